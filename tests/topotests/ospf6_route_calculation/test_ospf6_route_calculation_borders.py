# SPDX-License-Identifier: GPL-2.0-or-later
"""An ABR's routes and summaries through changes of origin, of areas, and a restart.

    n2, n3 in the backbone --- r1 --- n4 in area 1, n5 in area 192.168.1.0

    r6, r9 in area 1 --- r7 --- r8 in the backbone
"""

import time

import pytest
from lib.ospf6_sr import lsa
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.release import IS_10_3

pytestmark = [pytest.mark.ospf6d]

HIGH_AREA = "192.168.1.0"
ASBR, PREFIX = "10.0.0.1", "fd00:1::/48"
ABR_TASK_SECONDS = 5


@lab_fixture
def lab(topology):
    topology.dead_interval = 30
    topology.router("r1")
    for name, area in ("n2", 0), ("n3", 0), ("n4", 1), ("n5", HIGH_AREA):
        topology.neighbor(name)
        topology.link("r1", name, area=area, numbered=False)

    helper = "router ospf6\ngraceful-restart helper enable"
    topology.router("r6", "r8", "r9", config=helper)
    topology.router("r7", config="router ospf6\ngraceful-restart")
    topology.link("r6", "r7", area=1)
    topology.link("r9", "r7", area=1)
    topology.link("r7", "r8")


@pytest.fixture(scope="module", autouse=True)
def borders(lab):
    for neighbor in lab.neighbors:
        neighbor.network[neighbor.router_id].flags = lsa.ROUTER_B | lsa.ROUTER_E
        neighbor.announce()


def offer(neighbor, prefix=PREFIX):
    return lsa.intra_area_prefix_lsa(neighbor.router_id, prefix, lsid=9)


def test_the_summary_of_an_asbr_outlasts_one_of_two_equal_ways(lab):
    def ours():
        return lab.n4.history(lsa.INTER_AREA_ROUTER, lab.r1.router_id, 0x0A000001)

    ways = [lsa.inter_area_router_lsa(it.router_id, ASBR) for it in (lab.n2, lab.n3)]
    lab.n2.flood(ways[0], lsa.as_external_lsa(ASBR, "fd03::/48"))
    lab.n3.flood(ways[1])
    eventually(lambda: lab.r1.out_interfaces("fd03::/48"), ["r1-n2", "r1-n3"])
    before = eventually(ours)

    lab.n2.flush(ways[0])
    eventually(lambda: lab.r1.out_interfaces("fd03::/48"), ["r1-n3"])
    time.sleep(0.5)
    assert ours() == before


def test_of_equal_routes_the_lower_area_s_is_used_however_high_the_other(lab):
    lab.n2.flood(offer(lab.n2))
    lab.n5.flood(offer(lab.n5))
    (entries,) = lab.r1.show_json(f"show ipv6 ospf6 route {PREFIX}")["routes"].values()
    if IS_10_3:
        assert entries["associatedArea"] == HIGH_AREA, "its JSON has only the last"
    else:
        assert [each["associatedArea"] for each in entries] == ["0.0.0.0", HIGH_AREA]
    eventually(lambda: lab.r1.out_interfaces(PREFIX), ["r1-n2"])

    lab.n2.flush(offer(lab.n2))
    eventually(lambda: lab.r1.out_interfaces(PREFIX), ["r1-n5"])


def test_an_area_with_border_routers_can_be_deleted(lab):
    def border_routers():
        return lab.r1.show("show ipv6 ospf6 border-routers")

    assert HIGH_AREA in border_routers()
    lab.r1.configure(f"interface r1-n5\nno ipv6 ospf6 area {HIGH_AREA}")
    # FRR 10.3 keeps the empty area.
    assert IS_10_3 or HIGH_AREA not in border_routers()
    eventually(lambda: lab.r1.out_interfaces(PREFIX), [])


def test_summaries_stay_through_a_slow_graceful_restart(lab):
    def has_route():
        return lab.r8.loopback in lab.r6.show("show ipv6 ospf6 route")

    eventually(has_route)
    lab.r7.show("graceful-restart prepare ipv6 ospf")
    for helper in lab.r6, lab.r8, lab.r9:
        command = "show ipv6 ospf6 graceful-restart helper detail"
        eventually(lambda: lab.r7.router_id in helper.show(command))

    with lab.r9.stalled("ospf6d"):
        lab.r7.restart_daemon("ospf6d")
        eventually(lambda: list(lab.r7.neighbor_states().values()), ["Full", "Full"])
        time.sleep(ABR_TASK_SECONDS + 1)
        assert has_route()

    eventually(lambda: lab.r8.loopback in lab.r7.show("show ipv6 ospf6 route"))
    assert has_route() and lab.r7.out_interfaces(lab.r8.loopback) == ["r7-r8"]
