# SPDX-License-Identifier: GPL-2.0-or-later
"""What a bad link does to the packets between the test neighbour and the daemon.

Each class decides a packet's fate: the delay in seconds of each copy that arrives.
`outbound` is true on the way to the daemon, and `packet` is a packet.Packet.
"""

import random
from collections import Counter

from .packet import DESCRIPTION, HELLO

_ONCE = [0]
_EMPTY_HELLO_SIZE = 20


class Duplicate:
    """Each packet of a type arrives twice, in both directions."""

    def __init__(self, type):
        self._type = type

    def fate(self, outbound, packet):
        return [0, 0] if packet.type == self._type else _ONCE


class Delay:
    """The neighbour's packets of a type are late, and packets of others overtake."""

    def __init__(self, type, seconds):
        self._type, self._seconds = type, seconds

    def fate(self, outbound, packet):
        # If it were late, a Hello that lists nobody would rightly end the adjacency.
        if packet.type == HELLO and len(packet.body) == _EMPTY_HELLO_SIZE:
            return _ONCE
        return [self._seconds] if outbound and packet.type == self._type else _ONCE


class Lose:
    """Every other packet of a type is lost, in both directions.

    Database Descriptions are counted by their flags and sequence number, so that
    each of them has to be repeated.
    """

    def __init__(self, type):
        self._type = type
        self._seen = Counter()

    def fate(self, outbound, packet):
        if packet.type != self._type:
            return _ONCE
        if packet.type == DESCRIPTION:
            key = outbound, packet.body[7:12]
            self._seen[key] += 1
            return [] if self._seen[key] == 1 else _ONCE
        self._seen[outbound] += 1
        return [] if self._seen[outbound] % 2 else _ONCE


class Mix:
    """One packet in four of these types is lost, doubled, or late and out of order."""

    def __init__(self, types, seed):
        self._types = types
        self._random = random.Random(seed)

    def fate(self, outbound, packet):
        if packet.type not in self._types or self._random.random() < 0.75:
            return _ONCE
        late = self._random.random()
        return self._random.choice([[], [0, 0], [late], [0, late]])


class Silence:
    """Nothing arrives, in either direction."""

    def fate(self, outbound, packet):
        return []
