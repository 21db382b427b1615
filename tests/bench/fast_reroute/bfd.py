# SPDX-License-Identifier: GPL-2.0-or-later
"""The passive end of one single-hop BFD session (RFC 5880, RFC 5881)."""

import select
import socket
import struct
import threading
from contextlib import contextmanager

from lib.ospf6_sr.trace import inside

_PORT, _SOURCE_PORT = 3784, 49152
_CONTROL = struct.Struct("!BBBBIIIII")
_VERSION = 1 << 5
_DOWN, _INIT, _UP = 1, 2, 3
_POLL, _FINAL = 0x20, 0x10
_PATH_DOWN = 5
_DISCRIMINATOR = 1
# It only answers, and may be slow to, so its packets are awaited for long.
_INTERVAL_USEC, _MULTIPLIER = 300000, 200


class Responder:
    def __init__(self, listener, sender):
        self._listener, self._sender = listener, sender
        self._peer = self._theirs = None
        self._failed = False
        self._lock = threading.Lock()

    def _send(self, state, flags=0, diagnostic=0):
        fields = _VERSION | diagnostic, state << 6 | flags, _MULTIPLIER, _CONTROL.size
        intervals = _INTERVAL_USEC, _INTERVAL_USEC, 0
        packet = _CONTROL.pack(*fields, _DISCRIMINATOR, self._theirs, *intervals)
        self._sender.sendto(packet, self._peer)

    def serve(self, stop):
        while not stop.is_set():
            if not select.select([self._listener], [], [], 0.1)[0]:
                continue
            packet, (address, _, *scope) = self._listener.recvfrom(128)
            with self._lock:
                self._peer = address, _PORT, *scope
                _, flags, _, _, self._theirs, *_ = _CONTROL.unpack_from(packet)
                if not self._failed:
                    state = _UP if flags >> 6 > _DOWN else _INIT
                    self._send(state, _FINAL if flags & _POLL else 0)

    def fail(self):
        """Says Down and falls silent, so that no detection time passes."""
        with self._lock:
            self._failed = True
            self._send(_DOWN, diagnostic=_PATH_DOWN)

    def recover(self):
        self._failed = False


@contextmanager
def responding(node):
    with inside(node):
        listener = socket.socket(socket.AF_INET6, socket.SOCK_DGRAM)
        sender = socket.socket(socket.AF_INET6, socket.SOCK_DGRAM)
    with listener, sender:
        listener.bind(("::", _PORT))
        sender.bind(("::", _SOURCE_PORT))
        sender.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_UNICAST_HOPS, 255)
        responder, stop = Responder(listener, sender), threading.Event()
        thread = threading.Thread(target=responder.serve, args=(stop,))
        thread.start()
        try:
            yield responder
        finally:
            stop.set()
            thread.join()
