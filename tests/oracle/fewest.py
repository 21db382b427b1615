# SPDX-License-Identifier: GPL-2.0-or-later
"""The fewest SIDs that a repair needs (RFC 9855 section 4), by trying every list."""

from collections import deque
from functools import cache
from math import inf

from network import just

MOST_SEGMENTS = 8


@cache
def is_untouched(before, after, router, destination):
    """Whether each old shortest path from the router survives the failure."""
    best = before.distance(router, destination)
    onto = before.ways_onto(router, destination)
    return all(port in after.costs for port in onto if onto[port] == best) and all(
        after.carries(hop)
        and (
            hop.neighbor in before.stubs
            or is_untouched(before, after, hop.neighbor, destination)
        )
        for hop in before.next_hops(router, destination)
    )


def segment_numbers(sids):
    """For each SID, which segment it is packed into (RFC 9800 section 6.2)."""
    number, free, block = 0, 0, None
    for sid in sids:
        if sid.compressed and sid.own_bits <= free and sid.value >> 96 == block:
            free -= sid.own_bits
        else:
            number += 1
            free, block = (96 - sid.own_bits if sid.compressed else 0), sid.value >> 96
        yield number


def is_within_limits(event, sids):
    numbers = list(segment_numbers(sids))
    count = numbers[-1]
    return count <= min(event.limits[event.root].h_encaps, MOST_SEGMENTS) and all(
        count - number <= event.limits[sid.router].segments_left
        for sid, number in zip(sids, numbers)
    )


class Search:
    def __init__(self, event, destination):
        self.event, self.destination = event, destination
        self.after = event.after
        self.reached = self.after.distances(event.root)
        self.shortest = self.after.distance(event.root, destination)

    def leads_on(self, router):
        left = self.after.onward(router, self.destination)
        return self.reached.get(router, inf) + left == self.shortest

    def follows_a_new_path(self, hop):
        router = hop.out.router
        return (
            self.after.carries(hop)
            and (router == self.event.root or router not in self.after.stubs)
            and self.leads_on(hop.neighbor)
            and self.reached[router] + self.after.length(hop.out)
            == self.reached[hop.neighbor]
        )

    def gets_to(self, anchor, router):
        if anchor == router:
            return True
        left = self.after.onward(anchor, just(router))
        return (
            self.leads_on(router)
            and self.reached[anchor] + left == self.reached[router]
            and is_untouched(self.event.before, self.after, anchor, just(router))
        )

    def delivers(self, anchor):
        left = self.after.onward(anchor, self.destination)
        own = self.destination._replace(
            origins=tuple(
                each for each in self.destination.origins if each[0] == anchor
            )
        )
        if own.origins and self.after.onward(anchor, own) == left:
            return True
        if left in self.after.ways_onto(anchor, self.destination).values():
            return True
        return not self.destination.exact and is_untouched(
            self.event.before, self.after, anchor, self.destination
        )

    def fewest_sids(self):
        """None if no list will do."""
        hops = filter(self.follows_a_new_path, self.after.adjacencies[self.event.root])
        queue = deque((anchor, ()) for anchor in {hop.neighbor for hop in hops})
        if any(self.delivers(anchor) for anchor, _ in queue):
            return 0

        while queue:
            anchor, so_far = queue.popleft()
            for sid in self.event.sids:
                if not self.gets_to(anchor, sid.router):
                    continue
                if sid.hop and not self.follows_a_new_path(sid.hop):
                    continue
                sids, end = (*so_far, sid), sid.hop.neighbor if sid.hop else sid.router
                if not is_within_limits(self.event, sids):
                    continue
                listed = max(segment_numbers(sids)) - 1
                if sid.decapsulates and listed <= self.event.limits[sid.router].end_d:
                    if self.delivers(end):
                        return len(sids)
                if sid.passes and end != anchor:
                    queue.append((end, sids))
        return None
