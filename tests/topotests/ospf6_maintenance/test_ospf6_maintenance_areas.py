# SPDX-License-Identifier: GPL-2.0-or-later
"""Traffic leaves a drained ABR, or its last link in an area, without a loop.

        area 1       |   area 0
    r1 ----- r2 ---- r3 ---- r5
     |               |       |
     +------50------ r4 -----+

The link r3-r4 is in area 1.
"""

import pytest
from lib.ospf6_sr import repairs, sid_manager, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.operation import DRAIN_LINK, DRAIN_ROUTER, is_calm
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import rib_entry, stage_fixture

pytestmark = [pytest.mark.ospf6d]

EXTERNAL = "2001:db8:e5::/48"
PLANE = "router ospf6\nflex-algo 128\nadvertise-definition"
IN_PLANE = "fc00:128:5::/48"
R5 = sid_manager.locator_section("plane", IN_PLANE) + srv6.section(
    "locator plane algorithm 128\nexit\nredistribute kernel"
)
COST_10 = "ipv6 ospf6 cost 10"


@lab_fixture
def lab(topology):
    topology.router("r1", "r2", "r3", "r4", config=PLANE)
    topology.router("r5", config=f"{R5}\n{PLANE}")
    for ends in ("r1", "r2"), ("r2", "r3"), ("r3", "r4"):
        topology.link(*ends, area=1)
    topology.link("r1", "r4", area=1, cost=50)
    topology.link("r3", "r5")
    topology.link("r4", "r5")


stage = stage_fixture()


def way(source, to):
    return source.out_interfaces(to.locator)


@pytest.fixture(autouse=True)
def in_service(lab):
    eventually(lambda: way(lab.r3, lab.r5), ["r3-r5"])
    eventually(lambda: way(lab.r2, lab.r5), ["r2-r3"])
    eventually(lambda: way(lab.r5, lab.r1), ["r5-r3"])


def test_an_abr_whose_backbone_link_is_drained_goes_by_the_other_abr(lab, stage):
    """r2 still sends through r3, which would prefer its own backbone at any cost."""
    lab.r5.run(f"ip route add blackhole {EXTERNAL}")
    for prefix in EXTERNAL, IN_PLANE:
        eventually(lambda: lab.r3.out_interfaces(prefix), ["r3-r5"])
    stage.configure(lab.r5, "interface r5-r3", DRAIN_LINK)
    eventually(lambda: way(lab.r3, lab.r5), ["r3-r4"])
    for prefix in EXTERNAL, IN_PLANE:
        eventually(lambda: lab.r3.out_interfaces(prefix), ["r3-r4"])
    eventually(lambda: way(lab.r5, lab.r1), ["r5-r4"])

    lab.r4.link_down("r4-r5")
    try:
        eventually(lambda: way(lab.r3, lab.r5), ["r3-r5"])
        eventually(lambda: way(lab.r4, lab.r5), ["r4-r3"])
    finally:
        lab.r4.link_up("r4-r5")
    eventually(lambda: way(lab.r3, lab.r5), ["r3-r4"])


def test_two_abrs_with_drained_backbone_links_do_not_send_to_each_other(lab, stage):
    for interface in "r5-r3", "r5-r4":
        stage.configure(lab.r5, f"interface {interface}", DRAIN_LINK)
    for router in lab.r3, lab.r4:
        eventually(lambda: rib_entry(router, lab.r5.locator)["metric"], 65535)
        eventually(lambda: way(router, lab.r5), [f"{router.name}-r5"])


def test_a_route_is_taken_to_its_new_abr_for_a_while(lab, stage):
    """Only a summary changes in r2's area, and r1 may still prefer r3."""
    stage.configure(lab.r3, "interface r3-r4", "ipv6 ospf6 cost 100", undo=COST_10)
    eventually(lambda: lab.r2.out_interfaces("2001:db8:4::4/128"), ["r2-r1"])
    stage.configure(lab.r2, srv6.section(""), "microloop-avoidance delay 5000")
    eventually(lambda: is_calm(lab.r2))
    stage.configure(lab.r3, "interface r3-r5", "ipv6 ospf6 cost 100", undo=COST_10)

    def path():
        return repairs.way_of(repairs.show(lab.r2, lab.r5.locator)["explicitPaths"][0])

    def end_of_r4():
        rows = srv6.rows(lab.r2, "sids", router="4.4.4.4", behavior="End.DT6")
        return rows[0]["sid"]

    eventually(path, repairs.way("r2-r1", end_of_r4()))
    eventually(lambda: is_calm(lab.r2))


def test_a_drained_abr_is_left_and_still_reached(lab, stage):
    stage.configure(lab.r3, "router ospf6", DRAIN_ROUTER)
    eventually(lambda: way(lab.r2, lab.r5), ["r2-r1"])
    eventually(lambda: way(lab.r5, lab.r1), ["r5-r4"])
    eventually(lambda: lab.r1.out_interfaces(f"{lab.r3.loopback}/128"), ["r1-r4"])
