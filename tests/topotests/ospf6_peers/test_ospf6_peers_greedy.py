# SPDX-License-Identifier: GPL-2.0-or-later
"""A router that redistributes far too much takes neither memory nor routes from others.

    n2 ------- r1 ------- r3 ------- n4
        NSSA      backbone   backbone

Each test neighbour speaks for a modest ASBR too.
"""

import pytest
from lib.ospf6_sr import lsa
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, routes

pytestmark = [pytest.mark.ospf6d]

N2, N4 = "2.2.2.2", "4.4.4.4"
MODEST = {"n2": "10.0.0.2", "n4": "10.0.0.4"}
FORWARD = "2001:db8:f::1"


@lab_fixture
def lab(topology):
    topology.dead_interval = 120
    topology.area(1, "nssa")
    topology.router("r1", "r3", srv6=False, locator=None)
    topology.neighbor("n2")
    topology.neighbor("n4")
    topology.link("r1", "n2", area=1)
    topology.link("r1", "r3")
    topology.link("r3", "n4", mtu=9000)


@pytest.fixture(scope="module", autouse=True)
def asbrs(lab):
    lab.n2.network[N2].prefixes.append(f"{FORWARD}/128")
    for each in lab.neighbors:
        each.network.connect(each.router_id, MODEST[each.name])
        for router in each.router_id, MODEST[each.name]:
            each.network[router].flags = lsa.ROUTER_E
        each.announce()


def prefixes(count):
    return enumerate(f"fd66:{n >> 16:x}:{n & 0xFFFF:x}::/48" for n in range(count))


def offenders(router):
    shown = router.show_json("show ipv6 ospf6 max-lsa")
    return [each["router"] for each in shown["routers"]]


def test_an_abr_keeps_room_for_the_translations_of_others(lab):
    def nssa_lsa(router, text, lsid=0):
        prefix = lsa.prefix(text, options=lsa.PREFIX_P)
        return lsa.nssa_lsa(router, prefix, forward=FORWARD, lsid=lsid)

    for router in lab.routers:
        router.configure("router ospf6\nmax-lsa 100")
    lab.n2.flood(*(nssa_lsa(N2, text, lsid) for lsid, text in prefixes(300)))
    eventually(lambda: len(lab.r3.kernel_routes("root fd66::/16")) > 40)

    lab.n2.flood(nssa_lsa(MODEST["n2"], A))

    eventually(lambda: routes(lab.r3), {A: ["r3-r1"]})
    assert (offenders(lab.r1), offenders(lab.r3)) == ([N2], [])


def test_the_default_limit_fits_into_250_megabytes(lab):
    lab.r3.configure("router ospf6\nno max-lsa")
    lab.r3.run(f"prlimit --pid {lab.r3.pid('ospf6d')} --data=250000000")
    lsas = [lsa.as_external_lsa(N4, text, lsid=lsid) for lsid, text in prefixes(86000)]

    for first in range(0, len(lsas), 2000):
        lab.n4.flood(*lsas[first:first + 2000])
    lab.n4.flood(lsa.as_external_lsa(MODEST["n4"], B))

    eventually(lambda: routes(lab.r3).get(B), ["r3-n4"], timeout=120)
    assert offenders(lab.r3) == [N4]
