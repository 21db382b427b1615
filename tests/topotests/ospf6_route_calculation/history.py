# SPDX-License-Identifier: GPL-2.0-or-later
"""A seeded random network behind the test neighbours, and its history of changes.

The network is a set of slots, each with a link, a LAN, a router's flags, a summary or
the like, or empty. A change rolls the dice again for one slot.
"""

import random
from collections import defaultdict
from itertools import product

from lib.ospf6_sr import lsa

BACKBONE, PLAIN, NSSA, STUB = 0, 1, 2, 3
OPTIONS = {
    BACKBONE: lsa.NORMAL_OPTIONS,
    PLAIN: lsa.NORMAL_OPTIONS,
    NSSA: lsa.NSSA_OPTIONS,
    STUB: lsa.STUB_OPTIONS,
}
# The router ID of each test neighbour, and its area
NEIGHBORS = {
    "9.0.0.1": BACKBONE,
    "9.0.0.2": BACKBONE,
    "9.0.1.1": PLAIN,
    "9.0.1.2": PLAIN,
    "9.0.2.1": NSSA,
    "9.0.3.1": STUB,
}
RANGE = "fd00:1::/32"

_SHARED_ROUTERS = ["10.9.0.1", "10.9.0.2"]
_FAR_ASBRS = ["10.8.0.1", "10.8.0.2"]
_ROUTERS_PER_AREA = 10
_SLOTS = {"link": 22, "lan": 2, "summary": 5, "asbr": 3, "external": 6}
_PREFIXES = [f"fd00:{high}:{low}::/48" for high in (0, 1, 2) for low in range(1, 9)]


def routers_of(area):
    own = [f"10.0.{area}.{each}" for each in range(1, _ROUTERS_PER_AREA + 1)]
    return own + (_SHARED_ROUTERS if area in (BACKBONE, PLAIN) else [])


def entry_links(neighbor):
    """A neighbour's links into its area, as it advertises them."""
    place = list(NEIGHBORS).index(neighbor)
    routers = routers_of(NEIGHBORS[neighbor])[place % 2 :][:2]
    return [
        lsa.Link(router, 500 + number, 600 + place, 1)
        for number, router in enumerate(routers)
    ]


def _loopback(router):
    return "fd01:{1}:{2}:{3}::".format(*router.split("."))


class History:
    def __init__(self, seed):
        self._dice = random.Random(seed)
        names = [
            (kind, area, number)
            for area, (kind, count) in product(OPTIONS, _SLOTS.items())
            for number in range(count)
            if (area, kind) not in ((STUB, "asbr"), (STUB, "external"), (NSSA, "asbr"))
        ]
        for area, kind in product(OPTIONS, ("router", "prefixes")):
            names += [(kind, area, router) for router in routers_of(area)]
        self._slots = {name: self._roll(name) for name in names}

    def change(self):
        """Returns the slots that it has changed, for a failure's message."""
        names = self._dice.sample(list(self._slots), self._dice.choice((1, 2, 4, 8)))
        changes = {name: self._roll(name) for name in names}
        self._slots.update(changes)
        return changes

    def _roll(self, name):
        kind, area, _ = name
        if self._dice.random() < (0.05 if kind == "router" else 0.2):
            return None
        return getattr(self, f"_roll_{kind}")(area)

    def _cost(self):
        return self._dice.randint(1, 3)

    def _roll_link(self, area):
        a, b = self._dice.sample(routers_of(area), 2)
        return a, b, self._cost(), self._cost() if self._dice.random() < 0.9 else None

    def _roll_lan(self, area):
        """Of two equal ways onto a LAN, stock ospf6d may lose one."""
        members = self._dice.sample(routers_of(area), self._dice.randint(2, 4))
        costs = {each: 20 * place + self._cost() for place, each in enumerate(members)}
        return costs, self._dice.choice(_PREFIXES)

    def _roll_router(self, area):
        both = lsa.ROUTER_B | lsa.ROUTER_E
        flags = self._dice.choice((0, lsa.ROUTER_B, lsa.ROUTER_E, both, both))
        stub_router = self._dice.random() < 0.1
        return flags, OPTIONS[area] & ~(lsa.OPTION_R * stub_router)

    def _prefix_options(self):
        return lsa.PREFIX_NU * (self._dice.random() < 0.05)

    def _roll_prefixes(self, area):
        return [
            (each, self._prefix_options(), self._cost() - 1)
            for each in self._dice.sample(_PREFIXES[area::2], self._dice.randint(0, 1))
        ]

    def _metric(self, band):
        """Of equal offers from two areas, stock ospf6d keeps whichever came first."""
        return 0xFFFFFF if self._dice.random() < 0.05 else 100 * band + self._cost()

    def _abr(self, area):
        """What stock ospf6d makes of an ABR in two of its areas depends on timing."""
        return self._dice.choice(routers_of(area)[:_ROUTERS_PER_AREA])

    def _roll_summary(self, area):
        number = self._dice.randrange(8)
        prefix = _PREFIXES[number] if number < 2 else f"fd02:{number}::/48"
        metric = self._metric((area + number) % len(OPTIONS))
        return self._abr(area), prefix, self._prefix_options(), metric

    def _roll_asbr(self, area):
        number = self._dice.randrange(len(_FAR_ASBRS))
        return self._abr(area), _FAR_ASBRS[number], self._metric((area + number) % 2)

    def _roll_external(self, area):
        asbr = self._dice.choice(routers_of(area) + _FAR_ASBRS * 2 * (area != NSSA))
        # Stock ospf6d is right about a forwarding address only if it is the ASBR's.
        forward = asbr.startswith("10.0.") and self._dice.random() < 0.4
        return asbr, {
            "destination": f"fd03:{self._dice.randrange(6)}::/48",
            "metric": self._metric(self._dice.choice((0, 6)) if area == NSSA else 3),
            "metric_type": self._dice.choice((1, 2)),
            "forward": _loopback(asbr) if forward else None,
        }

    def _filled(self, kind, area):
        for (its_kind, its_area, key), value in self._slots.items():
            if (its_kind, its_area) == (kind, area) and value is not None:
                yield key, value

    def _links(self, area):
        links = defaultdict(list)
        for neighbor in (each for each, its in NEIGHBORS.items() if its == area):
            for far, far_id, own_id, cost, _ in entry_links(neighbor):
                links[far].append(lsa.Link(neighbor, own_id, far_id, cost))
        for number, (a, b, there, back) in self._filled("link", area):
            a_id, b_id = 1000 + 2 * number, 1001 + 2 * number
            links[a].append(lsa.Link(b, a_id, b_id, there))
            if back:
                links[b].append(lsa.Link(a, b_id, a_id, back))
        for number, (members, _) in self._filled("lan", area):
            designated, lan_id = next(iter(members)), 2000 + number
            for each, cost in members.items():
                link = lsa.Link(designated, lan_id, lan_id, cost, lsa.TRANSIT)
                links[each].append(link)
        return links

    def _graph_lsas(self, area):
        links = self._links(area)
        for router, (flags, options) in self._filled("router", area):
            if router in _SHARED_ROUTERS:
                flags = lsa.ROUTER_B | lsa.ROUTER_E
            yield lsa.router_lsa(router, *links[router], flags=flags, options=options)
        for number, (members, prefix) in self._filled("lan", area):
            designated, lsid = next(iter(members)), 2000 + number
            network = lsa.network_lsa(designated, *members, lsid=lsid)
            yield network
            yield lsa.intra_area_prefix_lsa(
                designated, prefix, reference=network.key, lsid=lsid
            )

    def _prefix_lsas(self, area):
        for router, rolled in self._filled("prefixes", area):
            prefixes = (lsa.prefix(it, options=o, metric=m) for it, o, m in rolled)
            loopback = f"{_loopback(router)}/64"
            yield lsa.intra_area_prefix_lsa(router, *prefixes, loopback)
        for lsid, (abr, text, options, metric) in self._filled("summary", area):
            prefix = lsa.prefix(text, options=options)
            yield lsa.inter_area_prefix_lsa(abr, prefix, metric=metric, lsid=lsid)
        for lsid, (abr, asbr, metric) in self._filled("asbr", area):
            yield lsa.inter_area_router_lsa(abr, asbr, metric=metric, lsid=lsid)
        for number, (asbr, fields) in self._filled("external", area):
            make = lsa.nssa_lsa if area == NSSA else lsa.as_external_lsa
            yield make(asbr, lsid=100 * area + number, **fields)

    def lsas(self, area):
        """What the area's first neighbour floods, by key."""
        lsas = *self._graph_lsas(area), *self._prefix_lsas(area)
        return {each.key: each for each in lsas}
