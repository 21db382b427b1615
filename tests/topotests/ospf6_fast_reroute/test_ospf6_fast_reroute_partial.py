# SPDX-License-Identifier: GPL-2.0-or-later
"""Repairs that follow a change in part are those of a computation from nothing.

    r1 ====== n2, n3, n4 ====== a seeded area with a plane, LANs and anycast prefixes
"""

import os
import random
from itertools import count

import pytest
from lib.ospf6_sr import lsa, repairs
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

pytestmark = [pytest.mark.ospf6d]

ROUTERS, PLANE = 40, 128
STEPS = int(os.environ.get("OSPF6_STEPS", 40))
ENTRIES = {"n2": 0, "n3": 3, "n4": 8}


@lab_fixture
def lab(topology):
    topology.dead_interval = 30
    config = f"""
        router ospf6
         timers throttle spf 0 0 0
         flex-algo {PLANE}
          advertise-definition
        interface r1-n2
         {repairs.TI_LFA}
        interface r1-n3
         {repairs.TI_LFA} node-protection
        interface r1-n4
         {repairs.TI_LFA}
    """
    topology.router("r1", config=config)
    for name in ENTRIES:
        topology.neighbor(name)
        topology.link("r1", name)


def router_id(number):
    return f"10.0.0.{number + 1}"


def block(router, algorithm=0):
    return f"fd00:{algorithm}:{router.split('.')[-1]}"


def information(router, algorithms=(0, PLANE)):
    depths = lsa.node_msd((lsa.MAX_SEGMENTS_LEFT, 8), (lsa.MAX_END_D, 8))
    tlvs = lsa.srv6_capabilities(), lsa.sr_algorithm(*algorithms), depths
    return lsa.router_information_lsa(router, *tlvs)


class Area:
    """A long ring of routers, each linked to the next and some to the one after."""

    def __init__(self, lab):
        self._lab, self._network = lab, lab.n2.network
        self._dice, self._flooded = random.Random(1), {}
        self._without_sids, self._outside_plane = set(), set()
        for number in range(ROUTERS):
            self._network[router_id(number)].prefixes = self._prefixes(
                router_id(number)
            )
            self._connect(number, 1)
            if number % 3 == 0:
                self._connect(number, 2)
        self._network.lan(*map(router_id, (15, 20, 30)), cost=20)
        for name, entry in ENTRIES.items():
            link = self._network.connect(lab[name].router_id, router_id(entry))
            if name != "n2":
                self._network.remove(lab[name].router_id)
                lab[name].network[lab[name].router_id].links = [link]
                lab[name].announce()
            lab[name].flood(information(lab[name].router_id))

    def _cost(self):
        return self._dice.choice((5, 10, 10, 20, 60))

    def _connect(self, number, distance):
        ends = router_id(number), router_id((number + distance) % ROUTERS)
        self._network.connect(*ends, self._cost())

    def _prefixes(self, router):
        shared = f"fd01:{self._dice.randrange(ROUTERS // 2)}::/48"
        return [f"{block(router)}::/48", shared]

    def change(self):
        number = self._dice.randrange(ROUTERS)
        router = router_id(number)
        other = router_id((number + self._dice.choice((1, 2))) % ROUTERS)
        kind = self._dice.choice(
            ("cost", "cost", "cut", "join", "prefix", "sids", "plane")
        )
        if kind == "cost":
            self._network.set_cost(router, other, self._cost())
        elif kind == "cut":
            self._network.disconnect(router, other)
        elif kind == "join":
            self._network.connect(router, other, self._cost())
        elif kind == "prefix":
            self._network[router].prefixes = self._prefixes(router)
        elif kind == "sids":
            self._without_sids ^= {router}
        else:
            self._outside_plane = {router}
        return kind, router, other

    def _srv6_lsas(self, router):
        def locator(algorithm):
            own = block(router, algorithm)
            last = lsa.end_sid(f"{own}:1::", behavior=lsa.END_DT6)
            sids = [lsa.end_sid(f"{own}::"), last] * (router not in self._without_sids)
            return lsa.locator(f"{own}::/48", *sids, algorithm=algorithm)

        def link(each):
            sids = (
                lsa.end_x_sid(
                    f"{block(router, it)}:{each.interface_id}::", algorithm=it
                )
                for it in (0, PLANE)
            )
            return lsa.router_link(each, *sids)

        yield information(router, (0,) if router in self._outside_plane else (0, PLANE))
        yield lsa.locator_lsa(router, locator(0), locator(PLANE))
        yield lsa.e_router_lsa(router, *map(link, self._network[router].links))

    def announce(self):
        """Only what has changed, which for n2's own Router-LSA is only at first."""
        if not self._flooded:
            self._lab.n2.announce()
        lsas = [
            it for it in self._network.lsas().values() if it.router.startswith("10.")
        ]
        for number in range(ROUTERS):
            lsas += self._srv6_lsas(router_id(number))
        self._lab.n2.flood(*(it for it in lsas if self._flooded.get(it.key) != it))
        self._flooded = {each.key: each for each in lsas}


def settled(lab):
    """Without the segments, since of equally good ones either may be chosen."""

    def rows():
        assert not repairs.spf_is_pending(lab.r1)
        shown = repairs.show(lab.r1)
        assert shown["tiLfa"]["upToDate"]
        return shown

    shown = eventually(rows)
    return shown["tiLfa"]["partialRuns"], {
        str(
            {key: value for key, value in row.items() if key not in ("segments", "via")}
        )
        for row in shown["repairs"]
    }


def test_a_partial_computation_gives_the_repairs_of_a_whole_one(lab):
    area, delays = Area(lab), count(100)
    area.announce()
    eventually(lambda: len(settled(lab)[1]) > 2 * ROUTERS)

    useful_parts = 0
    runs, before = settled(lab)
    for step in range(STEPS):
        what = area.change()
        area.announce()
        runs_after, in_part = settled(lab)
        useful_parts += runs_after > runs and in_part != before

        lab.r1.configure(
            f"router ospf6\nsegment-routing srv6\nsid-hold-time {next(delays)}"
        )
        lab.r1.run("sleep 0.3")
        runs, before = settled(lab)
        assert (in_part - before, before - in_part) == (set(), set()), (step, what)
    assert useful_parts >= STEPS // 10
