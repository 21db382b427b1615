# SPDX-License-Identifier: GPL-2.0-or-later
"""What a network should come to, from its links and settings alone.

One ABR joins the two areas, so the shortest paths are those of the whole graph.
"""

import heapq
from dataclasses import dataclass

PLANE = 128


@dataclass
class Router:
    name: str
    block: int = 0
    has_locator: bool = True
    in_plane: bool = True
    protects: bool = False

    def locator(self, algorithm):
        return f"fc00:{algorithm or self.block}:{self.name[1:]}::/48"


@dataclass
class Port:
    router: Router
    name: str
    cost: int
    peer: "Port" = None
    up: bool = True
    red: bool = False

    def works(self):
        return self.up and self.peer.up

    def carries(self, algorithm):
        in_plane = self.router.in_plane and self.peer.router.in_plane and not self.red
        return self.works() and (algorithm != PLANE or in_plane)


class Model:
    def __init__(self, topology):
        self.routers = {name: Router(name) for name in topology.nodes}
        self.ports, self.areas = [], {}
        for link in topology.links:
            a, b = (
                Port(self.routers[each.node.name], each.name, each.cost)
                for each in link.interfaces
            )
            a.peer, b.peer = b, a
            self.ports += a, b
            self.areas.setdefault(link.area, set()).update(
                (a.router.name, b.router.name)
            )

    def ports_of(self, name):
        return [each for each in self.ports if each.router.name == name]

    def algorithms(self, name):
        """Those in which it has a locator"""
        router = self.routers[name]
        return [0] * router.has_locator + [PLANE] * router.in_plane

    def first_hops(self, root, algorithm=0):
        """The interfaces by which the shortest paths leave, for each router reached."""
        costs, hops, queue = {root: 0}, {root: set()}, [(0, root)]
        while queue:
            cost, name = heapq.heappop(queue)
            for port in self.ports_of(name):
                peer, further = port.peer.router.name, cost + port.cost
                if not port.carries(algorithm) or further > costs.get(peer, further):
                    continue
                if further < costs.get(peer, further + 1):
                    costs[peer], hops[peer] = further, set()
                    heapq.heappush(queue, (further, peer))
                hops[peer] |= hops[name] or {port.name}
        return hops

    def routes(self, root):
        """The outgoing interfaces for each locator; none for the root's own."""
        own = self.routers[root]
        routes = {own.locator(PLANE): []}
        for algorithm in 0, PLANE:
            for name, hops in self.first_hops(root, algorithm).items():
                if algorithm in self.algorithms(name):
                    routes[self.routers[name].locator(algorithm)] = sorted(hops)
        return routes

    def sids(self, name):
        """Each SID that a router should have, as (locator, behavior, interface)."""
        router, sids = self.routers[name], set()
        for algorithm in self.algorithms(name):
            locator = router.locator(algorithm)
            sids |= {(locator, "End", None), (locator, "End.DT6", None)}
            for port in self.ports_of(name):
                if port.carries(algorithm):
                    sids.add((locator, "End.X", port.name))
        return sids
