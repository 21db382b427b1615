# SPDX-License-Identifier: GPL-2.0-or-later
"""The LSAs of a generated area behind the test neighbours, and changes to it."""

from dataclasses import replace
from socket import inet_ntoa

from lib.ospf6_sr import lsa
from lib.ospf6_sr.fake_network import FakeNetwork

_MORE_COST = 1000


def router_id(number):
    return inet_ntoa((0x0A000001 + number).to_bytes(4, "big"))


def block(number, algorithm=0):
    return f"fd00:{algorithm}:{number + 1:x}"


class Area:
    """The neighbours are attached at even distances. The first one floods it all."""

    def __init__(self, neighbors, links, count, externals=0):
        self.count = count
        self._externals = externals
        self.neighbors = neighbors
        self.network = FakeNetwork(lsa.NORMAL_OPTIONS)
        for a, b, cost in links:
            self.network.connect(router_id(a), router_id(b), cost)
        for number in range(count):
            self.network[router_id(number)].prefixes = [f"{block(number)}::/48"]
        self.network[router_id(count - 1)].flags = lsa.ROUTER_E * bool(externals)
        for place, neighbor in enumerate(neighbors):
            entry = router_id(place * count // len(neighbors))
            self.network.connect(neighbor.router_id, entry)

    def preload(self, lsas):
        """For the neighbours' next database exchange."""
        self.neighbors[0].preload(*lsas)
        for neighbor in self.neighbors:
            own = self.network[neighbor.router_id]
            neighbor.network[neighbor.router_id].links = list(own.links)
            neighbor.announce(wait=False)

    def legacy_lsas(self):
        real = {each.router_id for each in self.neighbors}
        yield from (it for it in self.network.lsas().values() if it.router not in real)
        for number in range(self._externals):
            asbr, prefix = router_id(self.count - 1), f"{block(number, 2)}::/48"
            yield lsa.as_external_lsa(asbr, prefix, lsid=number)

    def srv6_lsas(self, algorithms=(0,)):
        tlvs = self.capabilities(algorithms)
        for neighbor in self.neighbors:
            yield lsa.router_information_lsa(neighbor.router_id, *tlvs)
        for number in range(self.count):
            yield lsa.router_information_lsa(router_id(number), *tlvs)
            yield self._locators(number, algorithms)
            yield from self.adjacency_sids(number, algorithms)

    def capabilities(self, algorithms):
        depths = lsa.node_msd((lsa.MAX_SEGMENTS_LEFT, 8), (lsa.MAX_END_D, 8))
        return lsa.srv6_capabilities(), lsa.sr_algorithm(*algorithms), depths

    def link_attributes(self, function, link):
        """The sub-TLVs of a link, besides its End.X SIDs."""
        return ()

    def _locators(self, number, algorithms):
        def locator(algorithm):
            node = block(number, algorithm)
            last = lsa.end_sid(f"{node}:1::", behavior=lsa.END_DT6)
            sids = lsa.end_sid(f"{node}::"), last
            return lsa.locator(f"{node}::/48", *sids, algorithm=algorithm)

        return lsa.locator_lsa(router_id(number), *map(locator, algorithms))

    def adjacency_sids(self, number, algorithms, per_lsa=12):
        def tlv(function, link):
            sids = (
                lsa.end_x_sid(f"{block(number, each)}:{function:x}::", algorithm=each)
                for each in algorithms
            )
            return lsa.router_link(link, *sids, *self.link_attributes(function, link))

        router = router_id(number)
        tlvs = [tlv(*each) for each in enumerate(self.network[router].links, 2)]
        for first in range(0, len(tlvs), per_lsa):
            yield lsa.e_router_lsa(router, *tlvs[first:][:per_lsa], lsid=first)

    def _change_links(self, number, changed):
        """The first router's get costly, and the last one's fail. Both move routes."""
        router = router_id(number)
        links = self.network[router].links
        if number == 0:
            more = _MORE_COST * changed
            links = [each._replace(metric=each.metric + more) for each in links]
            yield router, replace(self.network[router], links=links)
            return
        for each in links:
            peer = self.network[each.neighbor]
            kept = [it for it in peer.links if not changed or it.neighbor != router]
            yield each.neighbor, replace(peer, links=kept)

    def _change_prefixes(self, number, changed):
        router = self.network[router_id(number)]
        more = [f"{block(number, 1)}::/48"] * changed
        yield router_id(number), replace(router, prefixes=router.prefixes + more)

    def changed_routers(self, kind, changed):
        """A FakeRouter by ID, for those that a change such as "far-link" touches.

        They are as usual again unless `changed`.
        """
        where, what = kind.split("-")
        number = 0 if where == "near" else self.count - 1
        make = self._change_links if what == "link" else self._change_prefixes
        return dict(make(number, changed))

    def change(self, kind, changed):
        """The LSAs of changed_routers()."""
        routers = self.changed_routers(kind, changed).items()
        if kind.endswith("link"):
            return [lsa.router_lsa(name, *each.links) for name, each in routers]
        return [lsa.intra_area_prefix_lsa(name, *it.prefixes) for name, it in routers]
