# SPDX-License-Identifier: GPL-2.0-or-later
"""Our route calculation and ospf6d's own give the same answers to random histories.

r1 has segment routing and r2 has not. Each is the ABR of four areas, with six test
neighbours that tell both the same. OSPF6_HISTORIES=100 runs more than the first two.
"""

import os
import struct
from ipaddress import IPv4Address, IPv6Network

import pytest
from lib.ospf6_sr import lsa
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.release import IS_10_3

from .history import NEIGHBORS, NSSA, OPTIONS, RANGE, STUB, History, entry_links

pytestmark = [pytest.mark.ospf6d]

SEEDS = range(int(os.environ.get("OSPF6_HISTORIES", 2)))
STEPS = 25
# ospf6d computes external routes a second after each SPF run.
STOCK_SECONDS = 1.5


@lab_fixture
def lab(topology):
    topology.dead_interval = 30
    topology.area(NSSA, "nssa")
    topology.area(STUB, "stub")
    config = f"router ospf6\ntimers throttle spf 0 0 0\narea 1 range {RANGE}"
    for number in (1, 2):
        topology.router(f"r{number}", srv6=number == 1, config=config)
        for place, (router_id, area) in enumerate(NEIGHBORS.items()):
            name = f"n{number}{place}"
            topology.neighbor(name, router_id=router_id)
            topology.link(f"r{number}", name, area=area, numbered=False, cost=2)


def summarized(heard):
    if heard.type == lsa.INTER_AREA_ROUTER:
        _, metric, asbr = struct.unpack("!III", heard.body)
        return str(IPv4Address(asbr)), metric
    metric, length = struct.unpack_from("!IB", heard.body)
    return str(IPv6Network((heard.body[8:].ljust(16, b"\0"), length))), metric


def is_generated(destination):
    return destination.startswith(("fd0", "10."))


class Side:
    """One of the two routers, with its neighbours."""

    def __init__(self, lab, number):
        self.router = lab[f"r{number}"]
        self.speakers = {}
        self._flooded = dict.fromkeys(OPTIONS, {})
        for place, (router_id, area) in enumerate(NEIGHBORS.items()):
            neighbor = lab[f"n{number}{place}"]
            neighbor.network[router_id].links = entry_links(router_id)
            neighbor.announce()
            self.speakers.setdefault(area, neighbor)

    def tell(self, history):
        """Returns what is still to be acknowledged."""
        for area, speaker in self.speakers.items():
            before, now = self._flooded[area], history.lsas(area)
            self._flooded[area] = now
            changed = (each for key, each in now.items() if before.get(key) != each)
            gone = (each for key, each in before.items() if key not in now)
            yield speaker, speaker.flood(*changed, wait=False)
            yield speaker, speaker.flush(*gone, wait=False)

    def _routes(self):
        shown = self.router.show_json("show ipv6 ospf6 route detail")["routes"]
        for prefix, entries in shown.items():
            best = entries[0]
            hops = sorted(each["interfaceName"][-1] for each in best["nextHops"])
            costs = best["metricCost"], best["metricCostE2"]
            yield prefix, (best["pathType"], *costs, *hops)

    def _kernel(self):
        for route in self.router.kernel_routes("root fd00::/8"):
            hops = route.get("nexthops", [route])
            yield route["dst"], tuple(sorted(each["dev"][-1] for each in hops))

    def _summaries(self, area):
        for type in lsa.INTER_AREA_PREFIX, lsa.INTER_AREA_ROUTER:
            yield from map(
                summarized, self.speakers[area].heard(type, self.router.router_id)
            )

    def answers(self):
        # FRR 10.3's JSON has only the worst route to each prefix.
        tables = {"route": () if IS_10_3 else self._routes(), "kernel": self._kernel()}
        tables.update({f"into {area}": self._summaries(area) for area in OPTIONS})
        return {
            (destination, name, value)
            for name, table in tables.items()
            for destination, value in table
            if is_generated(destination)
        }

    def kinds_of_route(self):
        shown = self.router.show_json("show ipv6 ospf6 route detail")["routes"]
        routes = (each for prefix, each in shown.items() if is_generated(prefix))
        return {(each if IS_10_3 else each[0])["pathType"] for each in routes}

    def compute_afresh(self):
        """Taking the routes back from segment routing, ospf6d starts from nothing."""
        self.router.configure("router ospf6\nsegment-routing srv6")
        self.router.configure("router ospf6\nno segment-routing srv6")


@pytest.fixture(scope="module")
def sides(lab):
    return Side(lab, 1), Side(lab, 2)


def differences(ours, stock):
    a, b = ours.answers(), stock.answers()
    return sorted([(*it, "ours") for it in a - b] + [(*it, "stock") for it in b - a])


@pytest.mark.parametrize("seed", SEEDS)
def test_routes_and_summaries_are_those_of_stock_ospf6d(sides, seed, record_property):
    history, kinds, stale = History(seed), set(), 0
    ours, stock = sides
    for step in range(STEPS):
        what = f"step {step}: {history.change()}"
        for speaker, instances in [*ours.tell(history), *stock.tell(history)]:
            eventually(lambda: speaker.acknowledged(*instances), what=what)

        try:
            eventually(lambda: differences(*sides), [], timeout=STOCK_SECONDS)
        except AssertionError:
            # Its tables keep remains of their past; see doc/route-calculation.rst.
            stale += 1
            stock.compute_afresh()
            eventually(lambda: differences(*sides), [], what=what, timeout=20)
        kinds |= ours.kinds_of_route()

    record_property("steps at which stock had to compute afresh", stale)
    assert kinds == {"Intra-Area", "Inter-Area", "External-1", "External-2"}
