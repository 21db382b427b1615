# SPDX-License-Identifier: GPL-2.0-or-later
"""Numbered probes at a steady rate, to find the shortest gap in forwarding."""

import select
import socket
import threading
import time
from contextlib import ExitStack, contextmanager

from .probe import PORT
from .trace import inside

_INTERVAL_SECONDS = 0.02
_LAST_SECONDS = 2
_SO_RCVBUFFORCE = 33


class Stream:
    def __init__(self, probes):
        self._probes = probes
        self._rounds = 0
        self._arrived = set()

    def lost(self):
        """For each probe that has lost any, the rounds in which it has."""
        assert self._rounds, "nothing was sent"
        lost = {
            name: [it for it in range(self._rounds) if (index, it) not in self._arrived]
            for index, name in enumerate(self._probes)
        }
        return {name: rounds for name, rounds in lost.items() if rounds}

    def _send(self, senders):
        for index, (probe, sender) in enumerate(zip(self._probes.values(), senders)):
            payload = bytes([0, index]) + self._rounds.to_bytes(4, "big")
            sender.sendto(probe.packet(payload), (probe.first_destination, 0))
        self._rounds += 1

    def _receive(self, listener, seconds):
        deadline = time.monotonic() + seconds
        while select.select([listener], [], [], max(deadline - time.monotonic(), 0))[0]:
            payload = listener.recv(6)
            self._arrived.add((payload[1], int.from_bytes(payload[2:], "big")))

    def run(self, senders, listener, stop):
        while not stop.is_set():
            self._send(senders)
            self._receive(listener, _INTERVAL_SECONDS)
        self._receive(listener, _LAST_SECONDS)


@contextmanager
def streaming(probes, receiver):
    """Sends each of `probes`, a dict by name, over and over. Gives the Stream."""
    with ExitStack() as sockets:

        def open_in(node, *kind):
            with inside(node):
                return sockets.enter_context(socket.socket(socket.AF_INET6, *kind))

        raw = socket.SOCK_RAW, socket.IPPROTO_RAW
        senders = [open_in(each.sender, *raw) for each in probes.values()]
        listener = open_in(receiver, socket.SOCK_DGRAM)
        listener.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, 1 << 24)
        listener.bind(("::", PORT))

        stream, stop = Stream(probes), threading.Event()
        thread = threading.Thread(target=stream.run, args=(senders, listener, stop))
        thread.start()
        try:
            yield stream
            assert thread.is_alive(), "the stream has broken off"
        finally:
            stop.set()
            thread.join()
