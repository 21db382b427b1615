# SPDX-License-Identifier: GPL-2.0-or-later
"""Where each customer's packets should go, from the links and the drains alone.

            area 1            |           area 0
    ce8 -- pe1 --- p2 ----- abr3 ----- p5 ----- pe6 -- ce9
            |                 |        |         |
            +-------------- abr4 ----- p7 -------+

The upper row is the cheaper, and the lower one the quicker.
"""

import heapq
from ipaddress import ip_network
from math import inf
from typing import NamedTuple

from lib.ospf6_sr.release import IS_10_3

VPNS = "red", "blue"
# FRR 10.3 has one locator for all VRFs.
METRIC = {"red": "cost", "blue": "cost" if IS_10_3 else "delay", None: "cost"}
BORDERS = {"abr3", "abr4"}


class Link(NamedTuple):
    ends: tuple
    area: int
    cost: int
    delay: int


LINKS = [
    Link(("pe1", "p2"), 1, 10, 5000),
    Link(("p2", "abr3"), 1, 10, 5000),
    Link(("abr3", "p5"), 0, 10, 5000),
    Link(("p5", "pe6"), 0, 10, 5000),
    Link(("pe1", "abr4"), 1, 50, 1000),
    Link(("abr4", "p7"), 0, 30, 1000),
    Link(("p7", "pe6"), 0, 30, 1000),
    Link(("abr3", "abr4"), 1, 10, 1000),
    Link(("p5", "p7"), 0, 10, 1000),
]


class Site(NamedTuple):
    """One host stands for three customers: two VPNs, which overlap, and plain BGP."""

    pe: str
    ce: str
    area: int
    public_ipv4: str

    def interface(self, node, vrf):
        far_end = self.ce if node == self.pe else self.pe
        return f"{node}-{far_end}" + {"red": "", "blue": "-2", None: "-3"}[vrf]

    def subnet(self, vrf, family):
        number = self.pe[-1]
        private = {4: f"10.0.{number}.0/24", 6: f"fd00:{number}::/64"}
        public = {4: self.public_ipv4, 6: f"2001:db8:c{number}::/64"}
        return ip_network((private if vrf else public)[family])


SITES = Site("pe1", "ce8", 1, "192.0.2.0/24"), Site("pe6", "ce9", 0, "198.51.100.0/24")


class Model:
    def __init__(self):
        self.shut = set()  # interfaces
        self.drained = set()  # routers

    def _links(self, router, area):
        """Each neighbor with its link."""
        for link in LINKS:
            for a, b in link.ends, link.ends[::-1]:
                is_up = not self.shut & {f"{a}-{b}", f"{b}-{a}"}
                if a == router and link.area == area and is_up:
                    yield b, link

    def working(self, router):
        """Its interfaces to other routers that are up at both ends."""
        links = *self._links(router, 0), *self._links(router, 1)
        return {f"{router}-{peer}" for peer, _ in links}

    def _search(self, root, area, metric):
        """The distance and the first hops to each router of the area."""
        found, queue = {root: (0, set())}, [(0, root)]
        while queue:
            distance, router = heapq.heappop(queue)
            if router in self.drained and router != root:
                continue
            for peer, link in self._links(router, area):
                further = distance + getattr(link, metric)
                if further < found.get(peer, [inf])[0]:
                    found[peer] = further, set()
                    heapq.heappush(queue, (further, peer))
                if further == found[peer][0]:
                    found[peer][1].update(found[router][1] or {peer})
        return found

    def next_hops(self, router, site, metric):
        """Within the site's area if it can, else by an ABR (RFC 2328 section 16.2)."""
        inside = self._search(router, site.area, metric)
        if site.pe in inside:
            return inside[site.pe][1]

        outside, by_distance = self._search(router, 1 - site.area, metric), {}
        for border in outside.keys() & (BORDERS - self.drained):
            beyond = self._search(border, site.area, metric)
            if site.pe in beyond:
                distance, hops = outside[border]
                total = distance + beyond[site.pe][0]
                by_distance.setdefault(total, set()).update(hops)
        return by_distance[min(by_distance)] if by_distance else set()

    def is_connected(self):
        return bool(self.next_hops(SITES[0].pe, SITES[1], "cost"))

    def paths(self, router, site, vrf):
        """Each right way to the site, as the interfaces that a packet leaves by."""
        if router == site.pe:
            return [site.interface(router, vrf)]
        return [
            f"{router}-{hop} {rest}"
            for hop in sorted(self.next_hops(router, site, METRIC[vrf]))
            for rest in self.paths(hop, site, vrf)
        ]
