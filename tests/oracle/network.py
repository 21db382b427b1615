# SPDX-License-Identifier: GPL-2.0-or-later
"""One algorithm's topology with its SIDs, and its routers' routes by networkx.

Routers and LANs are numbers. Addresses are whole numbers too: 32 bits of block, 16 of
node and 16 of function.
"""

from collections import defaultdict
from functools import cache, cached_property
from math import inf
from typing import NamedTuple

import networkx as nx

# Lengths are costs times this, so that a link of cost 0 can have length 1.
SCALE = 1000


class Port(NamedTuple):
    """A router's end of a link. Those of a multipoint interface share an ID."""

    router: int
    id: int
    to: int
    far_id: int  # 0 towards a LAN


class Hop(NamedTuple):
    out: Port
    into: Port

    @property
    def neighbor(self):
        return self.into.router


class Sid(NamedTuple):
    value: int
    router: int
    hop: Hop  # None unless it is an adjacency's
    passes: bool
    decapsulates: bool
    compressed: bool

    @property
    def own_bits(self):
        """Those of the node, and of the function unless that is 0."""
        return 32 if self.value >> 64 & 0xFFFF else 16


class Limits(NamedTuple):
    """A router's MSDs (RFC 9513 section 4)."""

    segments_left: int
    end_d: int
    h_encaps: int


class Destination(NamedTuple):
    origins: tuple  # of (router or LAN, cost)
    # The packet has some other address, as after an End.X SID.
    exact: bool = False


def just(router):
    return Destination(((router, 0),))


class Network:
    def __init__(self, routers, lans, stubs, costs):
        """`costs` is by Port, with None for one that is pruned from the plane."""
        self.routers, self.lans, self.stubs, self.costs = routers, lans, stubs, costs
        self.distances = cache(self._distances)
        self.distance = cache(self._distance)
        self.next_hops = cache(self._next_hops)

    def with_costs(self, costs):
        return Network(self.routers, self.lans, self.stubs, costs)

    def with_stubs(self, stubs):
        return Network(self.routers, self.lans, stubs, self.costs)

    def without(self, ports):
        kept = {port: cost for port, cost in self.costs.items() if port not in ports}
        return self.with_costs(kept)

    def ports(self, node):
        """A router's own, or those on a LAN."""
        side = "to" if node in self.lans else "router"
        return [port for port in self.costs if getattr(port, side) == node]

    def far_ends(self, port):
        if port.to in self.lans:
            return [each for each in self.ports(port.to) if each != port]
        far = Port(port.to, port.far_id, port.router, port.id)
        return [far] if far in self.costs else []

    @cached_property
    def adjacencies(self):
        """By router, also those that are pruned."""
        hops = defaultdict(list)
        for port in self.costs:
            hops[port.router] += [Hop(port, far) for far in self.far_ends(port)]
        return hops

    def length(self, port):
        cost = self.costs.get(port)
        return inf if cost is None else cost * SCALE or 1

    def carries(self, hop):
        return hop.out in self.costs and hop.into in self.costs

    @cached_property
    def _graph(self):
        """A LAN is a mesh, and a node only as a destination."""
        graph = nx.MultiDiGraph()
        graph.add_nodes_from(self.routers)
        for port in self.costs:
            ends = [far.router for far in self.far_ends(port)]
            if port.to in self.lans:
                ends.append(port.to)
            for end in ends if self.length(port) < inf else ():
                graph.add_edge(port.router, end, weight=self.length(port))
        return graph

    def _distances(self, source):
        def weight(near, _, parallel):
            if near == source or near not in self.stubs:
                return min(each["weight"] for each in parallel.values())

        return nx.single_source_dijkstra_path_length(self._graph, source, weight=weight)

    def _distance(self, source, destination):
        reached = self.distances(source)
        return min(
            reached.get(node, inf) + cost * SCALE for node, cost in destination.origins
        )

    def onward(self, router, destination):
        """The distance that is left to a packet that `router` has received."""
        if router in self.stubs:
            return dict(destination.origins).get(router, inf) * SCALE
        return self.distance(router, destination)

    def _next_hops(self, router, destination):
        best = self.distance(router, destination)
        return [
            hop
            for hop in self.adjacencies[router]
            if self.length(hop.out) + self.onward(hop.neighbor, destination)
            == best
            < inf
        ]

    def ways_onto(self, router, destination):
        """The router's ports on the destination's LANs, with their distances."""
        return {
            port: self.length(port) + cost * SCALE
            for node, cost in destination.origins
            if node in self.lans
            for port in self.ports(node)
            if port.router == router
        }
