# SPDX-License-Identifier: GPL-2.0-or-later
"""Routers and links that exist only in the LSAs of a test neighbour."""

from dataclasses import dataclass, field
from itertools import count

from . import lsa

# Clear of the kernel's interface indexes, one of which the real link uses.
_FIRST_INTERFACE_ID = 1000


@dataclass
class FakeRouter:
    """A test may change these fields at will, and then announce the network."""

    prefixes: list = field(default_factory=list)  # strings, or from lsa.prefix()
    links: list = field(default_factory=list)  # lsa.Link
    flags: int = 0  # lsa.ROUTER_B and the like
    is_stub: bool = False


class FakeNetwork:
    """A graph of router IDs, among them the neighbour's own.

    A router comes into being when first named. Nothing is sent before
    Neighbor.announce().

        network.connect(neighbor.router_id, "10.0.0.1", cost=5)
        network["10.0.0.1"].prefixes.append("2001:db8:a::/48")
    """

    def __init__(self, options):
        self._options = options
        self._routers = {}
        self._lans = []
        self._interface_ids = count(_FIRST_INTERFACE_ID)

    def __getitem__(self, router):
        return self._routers.setdefault(router, FakeRouter())

    def connect(self, a, b, cost=10, *, one_way=False):
        """Add a point-to-point link, which `b` does not confirm if `one_way`.

        Returns it as `a` sees it, ready for lsa.router_link().
        """
        a_id, b_id = next(self._interface_ids), next(self._interface_ids)
        self[a].links.append(lsa.Link(b, a_id, b_id, cost))
        if not one_way:
            self[b].links.append(lsa.Link(a, b_id, a_id, cost))
        return self[a].links[-1]

    def lan(self, designated, *others, cost=10):
        """Add a transit network. Returns each router's link to it, by router ID."""
        ids = {router: next(self._interface_ids) for router in (designated, *others)}
        self._lans.append(
            lsa.network_lsa(
                designated, *ids, options=self._options, lsid=ids[designated]
            )
        )
        for router, own_id in ids.items():
            link = lsa.Link(designated, own_id, ids[designated], cost, lsa.TRANSIT)
            self[router].links.append(link)
        return {router: self[router].links[-1] for router in ids}

    def set_cost(self, a, b, cost):
        """Change the cost of the links from `a` to `b`, in that direction only."""
        self[a].links = [
            link._replace(metric=cost) if link.neighbor == b else link
            for link in self[a].links
        ]

    def disconnect(self, a, b):
        """Remove the point-to-point links between two routers."""
        for near, far in ((a, b), (b, a)):
            self[near].links = [
                link
                for link in self[near].links
                if (link.type, link.neighbor) != (lsa.POINT_TO_POINT, far)
            ]

    def remove(self, router):
        """Withdraw a router's own LSAs. Links that others have to it remain."""
        del self._routers[router]
        self._lans = [each for each in self._lans if each.router != router]

    def clear(self):
        self._routers.clear()
        self._lans.clear()

    def lsas(self):
        """The Router-, Network- and Intra-Area-Prefix-LSAs, by key."""
        lsas = list(self._lans)
        for router_id, router in self._routers.items():
            options = self._options & ~(lsa.OPTION_R * router.is_stub)
            lsas.append(
                lsa.router_lsa(
                    router_id, *router.links, flags=router.flags, options=options
                )
            )
            if router.prefixes:
                lsas.append(lsa.intra_area_prefix_lsa(router_id, *router.prefixes))
        return {each.key: each for each in lsas}
