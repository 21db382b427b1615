# SPDX-License-Identifier: GPL-2.0-or-later
"""r1 restarts gracefully as the DR of a LAN that has no BDR.

    r2 ------ r1 ------ r3
       lan1
"""

import pytest
from lib.ospf6_sr import restart
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

pytestmark = [pytest.mark.ospf6d]


@lab_fixture
def lab(topology):
    topology.dead_interval = 12
    topology.router("r1", "r2", "r3", config=restart.GRACEFUL)
    topology.lan("r1", "r2", priority={"r2": 0})
    topology.link("r1", "r3")


def helper_status(router):
    shown = router.show_json("show ipv6 ospf6 graceful-restart helper")
    return shown.get("activeRestarterCnt", 0), shown.get("lastExitReason")


def state_on_the_lan(lab):
    return lab.r1.neighbor_states()["r1-lan1", lab.r2.router_id]


def wait_for_routes(lab):
    eventually(lambda: lab.r2.out_interfaces(lab.r3.locator), ["r2-lan1"])
    eventually(lambda: lab.r3.out_interfaces(lab.r2.locator), ["r3-r1"])


def test_its_network_lsa_stays_while_it_is_down(lab):
    wait_for_routes(lab)
    restart.stop_gracefully(lab.r1)
    lab.r1.start_daemon("ospf6d")
    assert helper_status(lab.r3) == (1, None)
    assert lab.r3.out_interfaces(lab.r2.locator) == ["r3-r1"]
    for helper in lab.r2, lab.r3:
        eventually(lambda: helper_status(helper), (0, "Successful graceful restart"))


def test_the_prefix_of_the_lan_outlasts_its_restart(lab):
    def sequence_numbers():
        command = "show ipv6 ospf6 database intra-prefix adv-router 1.1.1.1"
        (area,) = lab.r3.show_json(command)["areaScopedLinkStateDb"]
        return [
            each["seqNum"]
            for each in area["lsa"]
            if each["payload"] == prefix and each["age"] < 3600
        ]

    prefix = lab.r1.interfaces["r1-lan1"].link.prefix
    wait_for_routes(lab)
    eventually(lambda: restart.is_over(lab.r1))
    (before,) = eventually(sequence_numbers)
    restart.stop_gracefully(lab.r1)
    # The LAN is not to be the last link that comes back.
    with lab.r3.stalled("ospf6d"):
        lab.r1.start_daemon("ospf6d")
        eventually(lambda: state_on_the_lan(lab), "Full")
    eventually(lambda: restart.is_over(lab.r1))
    eventually(lambda: sequence_numbers()[0] > before)
    assert lab.r3.out_interfaces(prefix) == ["r3-r1"]


def test_the_lan_comes_back_if_the_restart_ends_before_the_election(lab):
    wait_for_routes(lab)
    restart.stop_gracefully(lab.r1)
    lab.r3.link_down("r3-r1")
    lab.r1.start_daemon("ospf6d")
    eventually(lambda: state_on_the_lan(lab), "Twoway")
    # Its Router-LSA no longer has r1, which ends the restart.
    lab.r3.link_up("r3-r1")
    eventually(lambda: restart.is_over(lab.r1))
    eventually(lambda: state_on_the_lan(lab), "Full")
    wait_for_routes(lab)
