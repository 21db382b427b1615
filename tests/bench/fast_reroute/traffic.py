# SPDX-License-Identifier: GPL-2.0-or-later
"""Numbered packets from a host, and the neighbour at which each one arrives."""

import gc
import multiprocessing
import os
import select
import socket
import struct
import time
from contextlib import contextmanager, suppress

from lib.ospf6_sr.trace import inside

_ROUND_SECONDS = 0.001
_LONGEST_SECONDS = 300
_PORT = 7000
_NUMBER = struct.Struct("!I")
_SO_RCVBUFFORCE = 33
# For packets that wait for Neighbor Discovery
_LAST_SECONDS = 0.1


def _open(node):
    with inside(node):
        opened = socket.socket(socket.AF_INET6, socket.SOCK_DGRAM)
    opened.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, 1 << 24)
    opened.bind(("::", _PORT))
    return opened


class Traffic:
    def __init__(self, source, sinks, block):
        """Each node among `sinks` takes the packets for all of `block`."""
        self._sender = _open(source)
        self._listeners = {each.name: _open(each) for each in sinks}
        for sink in sinks:
            sink.run(f"ip -6 route add local {block} dev lo")
        self._sent, self._arrived = [], {}

    def close(self):
        for each in self._sender, *self._listeners.values():
            each.close()

    def _receive(self):
        for name, listener in self._listeners.items():
            with suppress(BlockingIOError):
                while True:
                    data = listener.recv(_NUMBER.size, socket.MSG_DONTWAIT)
                    self._arrived[_NUMBER.unpack(data)[0]] = name

    def _send(self, addresses):
        for address in addresses:
            self._sender.sendto(_NUMBER.pack(len(self._sent)), (address, _PORT))
            self._sent.append((address, time.monotonic()))
        self._receive()

    def _record(self, batches):
        """(address, when sent, sink or None) for each address of each batch"""
        self._receive()
        self._sent, self._arrived = [], {}
        for addresses in batches:
            self._send(addresses)
        time.sleep(_LAST_SECONDS)
        self._receive()
        return [(*it, self._arrived.get(place)) for place, it in enumerate(self._sent)]

    def sinks(self, addresses):
        """Where one packet to each address arrives."""
        batches = (addresses[it : it + 100] for it in range(0, len(addresses), 100))
        return [sink for _, _, sink in self._record(batches)]

    def _stream(self, addresses, control):
        def rounds():
            due = time.monotonic()
            end = due + _LONGEST_SECONDS
            control.send("started")
            while due < end and not select.select([control], [], [], 0)[0]:
                yield addresses
                due = max(due + _ROUND_SECONDS, time.monotonic())
                time.sleep(max(due - time.monotonic(), 0))

        # A sender that pauses loses fewer packets.
        gc.disable()
        with suppress(PermissionError):
            os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(1))
        control.send(self._record(rounds()))

    @contextmanager
    def streaming(self, addresses):
        """A process sends to each address once a round.

        Gives a list, which afterwards has what _record() returns.
        """
        context = multiprocessing.get_context("fork")
        (control, theirs), packets = context.Pipe(), []
        process = context.Process(target=self._stream, args=(addresses, theirs))
        with theirs:
            process.start()
        try:
            control.recv()
            time.sleep(_LAST_SECONDS)
            yield packets
            control.send("stop")
            packets += control.recv()
        finally:
            control.close()
            process.kill()
            process.join()
