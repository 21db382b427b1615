# SPDX-License-Identifier: GPL-2.0-or-later
"""Numbered probes at a steady rate, to find the shortest gap in forwarding."""

import select
import socket
import threading
import time
from contextlib import ExitStack, contextmanager

from .probe import PORT
from .trace import open_listener, open_sender

# Not that of single probes, whose listeners would take the stream's packets.
_PORT = PORT + 1
_LAST_SECONDS = 2
_SO_RCVBUFFORCE = 33


def _readable(sockets, until):
    return select.select(sockets, [], [], max(until - time.monotonic(), 0))[0]


class Stream:
    def __init__(self, probes, interval):
        self._probes = probes
        self._interval = interval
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
            sender.sendto(probe.packet(payload, _PORT), (probe.first_destination, 0))
        self._rounds += 1

    def _receive(self, listeners, seconds):
        end = time.monotonic() + seconds
        while ready := _readable(listeners, until=end):
            payload = ready[0].recv(6)
            self._arrived.add((payload[1], int.from_bytes(payload[2:], "big")))

    def run(self, senders, listeners, stop):
        while not stop.is_set():
            self._send(senders)
            self._receive(listeners, self._interval)
        self._receive(listeners, _LAST_SECONDS)


@contextmanager
def streaming(probes, receiver, interval=0.02):
    """Sends each of `probes`, a dict by name, over and over. Gives the Stream.

    The receiver listens in VRFs of the same names as those that they are sent in.
    """
    with ExitStack() as sockets:
        senders = [sockets.enter_context(open_sender(it)) for it in probes.values()]
        listeners = [
            sockets.enter_context(open_listener(receiver, vrf, _PORT))
            for vrf in {each.vrf for each in probes.values()}
        ]
        for listener in listeners:
            listener.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, 1 << 24)

        stream, stop = Stream(probes, interval), threading.Event()
        thread = threading.Thread(target=stream.run, args=(senders, listeners, stop))
        thread.start()
        try:
            yield stream
            assert thread.is_alive(), "the stream has broken off"
        finally:
            stop.set()
            thread.join()
