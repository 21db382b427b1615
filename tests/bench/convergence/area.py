# SPDX-License-Identifier: GPL-2.0-or-later
"""The LSAs of a generated area behind the test neighbours, and changes to it."""

from contextlib import contextmanager
from ipaddress import IPv4Address

from lib.ospf6_sr import lsa
from lib.ospf6_sr.fake_network import FakeNetwork
from lib.ospf6_sr.poll import eventually

from . import daemons

PLANE = 128
_MORE_COST = 1000


def _router_id(number):
    return str(IPv4Address(0x0A000001 + number))


def _block(number, algorithm=0):
    return f"fd00:{algorithm}:{number + 1:x}"


class Area:
    """The neighbours are attached at even distances. The first one floods it all."""

    def __init__(self, neighbors, links, count, externals=0):
        self.count = count
        self._externals = externals
        self._neighbors = neighbors
        self._network = FakeNetwork(lsa.NORMAL_OPTIONS)
        for a, b, cost in links:
            self._network.connect(_router_id(a), _router_id(b), cost)
        for number in range(count):
            self._network[_router_id(number)].prefixes = [f"{_block(number)}::/48"]
        self._network[_router_id(count - 1)].flags = lsa.ROUTER_E * bool(externals)
        for place, neighbor in enumerate(neighbors):
            entry = _router_id(place * count // len(neighbors))
            self._network.connect(neighbor.router_id, entry)

    @contextmanager
    def behind(self, lab, daemon, config):
        """Runs a daemon as r1, with the area ready for it. Gives its process ID."""
        lsas = list(self._legacy_lsas())
        if daemon is daemons.ours:
            lsas += self.srv6_lsas()
        self._neighbors[0].preload(*lsas)
        for neighbor in self._neighbors:
            own = self._network[neighbor.router_id]
            neighbor.network[neighbor.router_id].links = list(own.links)
            neighbor.announce(wait=False)
        try:
            with daemon(lab, config) as pid:
                yield pid
        finally:
            for neighbor in self._neighbors:
                neighbor.disconnect()
            self._neighbors[0].forget(*lsas)
        eventually(lambda: lab.r1.kernel_routes("root fd00::/16"), [])

    def _legacy_lsas(self):
        real = {each.router_id for each in self._neighbors}
        yield from (it for it in self._network.lsas().values() if it.router not in real)
        for number in range(self._externals):
            asbr, prefix = _router_id(self.count - 1), f"{_block(number, 2)}::/48"
            yield lsa.as_external_lsa(asbr, prefix, lsid=number)

    def srv6_lsas(self, algorithms=(0,)):
        depths = lsa.node_msd((lsa.MAX_SEGMENTS_LEFT, 8), (lsa.MAX_END_D, 8))
        tlvs = lsa.srv6_capabilities(), lsa.sr_algorithm(*algorithms), depths
        for neighbor in self._neighbors:
            yield lsa.router_information_lsa(neighbor.router_id, *tlvs)
        for number in range(self.count):
            yield lsa.router_information_lsa(_router_id(number), *tlvs)
            yield self._locators(number, algorithms)
            yield from self._adjacency_sids(number, algorithms)

    def _locators(self, number, algorithms):
        def locator(algorithm):
            block = _block(number, algorithm)
            last = lsa.end_sid(f"{block}:1::", behavior=lsa.END_DT6)
            sids = lsa.end_sid(f"{block}::"), last
            return lsa.locator(f"{block}::/48", *sids, algorithm=algorithm)

        return lsa.locator_lsa(_router_id(number), *map(locator, algorithms))

    def _adjacency_sids(self, number, algorithms, per_lsa=12):
        def tlv(function, link):
            sids = (
                lsa.end_x_sid(f"{_block(number, each)}:{function:x}::", algorithm=each)
                for each in algorithms
            )
            return lsa.router_link(link, *sids)

        router = _router_id(number)
        tlvs = [tlv(*each) for each in enumerate(self._network[router].links, 2)]
        for first in range(0, len(tlvs), per_lsa):
            yield lsa.e_router_lsa(router, *tlvs[first:][:per_lsa], lsid=first)

    def _change_links(self, number, changed):
        """The first router's get costly, and the last one's fail. Both move routes."""
        router = _router_id(number)
        links = self._network[router].links
        if number == 0:
            more = _MORE_COST * changed
            links = (each._replace(metric=each.metric + more) for each in links)
            return [lsa.router_lsa(router, *links)]

        def without_it(peer):
            links = self._network[peer].links
            return (it for it in links if not changed or it.neighbor != router)

        return [lsa.router_lsa(it.neighbor, *without_it(it.neighbor)) for it in links]

    def _change_prefixes(self, number, changed):
        router = _router_id(number)
        more = [f"{_block(number, 1)}::/48"] * changed
        prefixes = *self._network[router].prefixes, *more
        return [lsa.intra_area_prefix_lsa(router, *prefixes)]

    def change(self, kind, changed):
        """The LSAs that make a change such as "far link", or take it back."""
        where, what = kind.split()
        number = 0 if where == "near" else self.count - 1
        make = self._change_links if what == "link" else self._change_prefixes
        return make(number, changed)
