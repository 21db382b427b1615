# SPDX-License-Identifier: GPL-2.0-or-later
"""Forwards a repaired packet hop by hop, over every equal-cost branch.

Routers read its addresses as RFC 8986 and RFC 9800 section 4.1 say, and know nothing
of how they were chosen. Each may have its old routes, its new ones, or some in between.
"""

from math import inf
from typing import NamedTuple

from network import just

_ALL_BITS = (1 << 128) - 1
_AFTER_BLOCK = (1 << 96) - 1


class Mishap(Exception):
    pass


class Outer(NamedTuple):
    """The header of H.Encaps.Red, whose SRH lacks the first segment."""

    address: int
    remaining: tuple
    listed: int


class Simulation:
    def __init__(self, event, destination, *, on_new_path=True):
        self.event, self.destination = event, destination
        self.on_new_path = on_new_path
        self.sids_used = set()

    def send(self, repair):
        """Raises Mishap unless every copy arrives, as it was sent."""
        outer = None
        if repair.segments:
            first, *rest = repair.segments
            outer = Outer(first, tuple(rest), len(rest))
        if len(repair.segments) > self.event.limits[self.event.root].h_encaps:
            raise Mishap("more segments than the root can add")
        self._cross(repair.hop, outer, 0, 0, frozenset())

    def _cross(self, hop, outer, length, sids, visited):
        after = self.event.after
        if not after.carries(hop) or after.length(hop.out) == inf:
            raise Mishap(f"dropped on {hop}")
        if hop.neighbor == self.event.root or (hop.neighbor, outer) in visited:
            raise Mishap(f"loops at {hop.neighbor}")

        length += after.length(hop.out)
        shortest = after.distance(self.event.root, self.destination)
        left = after.onward(hop.neighbor, self.destination)
        if self.on_new_path and length + left != shortest:
            raise Mishap(f"leaves the post-convergence paths by {hop}")
        self._receive(
            hop.neighbor, outer, length, sids, visited | {(hop.neighbor, outer)}
        )

    def _receive(self, router, outer, length, sids, visited):
        hops = None
        while outer and not hops and owner(outer.address) == router:
            sid = match(self.event, router, outer.address)
            outer, hops, sids = (
                execute(self.event, sid, outer),
                sid.hop and [sid.hop],
                sids + 1,
            )

        if not hops and not outer and self._has_destination(router):
            self.sids_used.add(sids)
            return
        if not hops and not outer and self.destination.exact:
            raise Mishap(f"goes its own way from {router}")
        for hop in hops or self._route(router, outer):
            self._cross(hop, outer, length, sids, visited)

    def _has_destination(self, router):
        return router in dict(self.destination.origins) or self.event.after.ways_onto(
            router, self.destination
        )

    def _route(self, router, outer):
        target = just(owner(outer.address)) if outer else self.destination
        tables = [
            each.next_hops(router, target)
            for each in (self.event.before, self.event.after, *self.event.between)
        ]
        if not all(tables):
            raise Mishap(f"no route on {router}")
        return set().union(*tables)


def match(event, router, address):
    """The longest match. A compressed SID is followed by its argument."""
    matches = []
    for sid in event.sids:
        if sid.router == router:
            open_bits = 96 - sid.own_bits if sid.compressed and sid.passes else 0
            if address >> open_bits == sid.value >> open_bits:
                matches.append((open_bits, sid))
    if not matches:
        raise Mishap(f"{router} has no SID {address:#x}")
    return min(matches)[1]


def execute(event, sid, outer):
    limits = event.limits[sid.router]
    if len(outer.remaining) > limits.segments_left:
        raise Mishap(f"too many segments left for {sid.router}")

    if outer.address != sid.value:
        argument = outer.address << sid.own_bits & _AFTER_BLOCK
        return outer._replace(
            address=outer.address & ~_AFTER_BLOCK & _ALL_BITS | argument
        )
    if outer.remaining and sid.passes:
        return outer._replace(
            address=outer.remaining[0], remaining=outer.remaining[1:]
        )
    if outer.remaining or not sid.decapsulates:
        raise Mishap(f"{sid.value:#x} is out of place")
    if outer.listed > limits.end_d:
        raise Mishap(f"the SRH is too long for {sid.router} to remove")
    return None


def owner(address):
    return (address >> 80 & 0xFFFF) - 1
