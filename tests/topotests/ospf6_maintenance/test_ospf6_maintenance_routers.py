# SPDX-License-Identifier: GPL-2.0-or-later
"""r2 carries no transit traffic for a while after it starts, and before it stops.

    r1 --10-- r2 --10-- r3
     +--------50--------+

r2 and r3 are BGP peers.
"""

import os
import signal

import pytest
from lib.ospf6_sr import restart
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.operation import drained_routers, maintenance, texts
from lib.ospf6_sr.poll import eventually

pytestmark = [pytest.mark.ospf6d, pytest.mark.bgpd]

BGP = """
    router bgp 65000
     bgp router-id {0}.{0}.{0}.{0}
     no bgp default ipv4-unicast
     neighbor 2001:db8::{1} remote-as internal
     neighbor 2001:db8::{1} update-source lo
     neighbor 2001:db8::{1} timers connect 1
     address-family ipv6 unicast
      neighbor 2001:db8::{1} activate
     exit-address-family
    exit
"""
HELPER = "router ospf6\ngraceful-restart helper enable"
THROUGH, AROUND = ["r1-r2"], ["r1-r3"]


@lab_fixture
def lab(topology):
    topology.router("r1", config=HELPER)
    topology.router("r2", daemons=("bgpd",), config=BGP.format(2, 3))
    topology.router("r3", daemons=("bgpd",), config=BGP.format(3, 2) + HELPER)
    topology.link("r1", "r2")
    topology.link("r2", "r3")
    topology.link("r1", "r3", cost=50)


def way(lab):
    return lab.r1.out_interfaces(lab.r3.locator)


def state(lab):
    return maintenance(lab.r2)["stubRouter"]


@pytest.fixture(autouse=True)
def in_service(lab):
    eventually(lambda: way(lab), THROUGH)
    yield
    settings = "stub-router on-startup", "stub-router on-shutdown", "graceful-restart"
    lab.r2.configure("router ospf6" + "".join(f"\nno {each}" for each in settings))


def restart_with(lab, setting):
    """Returns once r2 is drained and yet reachable."""
    lab.r2.configure(f"router ospf6\nstub-router {setting}")
    lab.r2.restart_daemon("ospf6d")
    eventually(lambda: drained_routers(lab.r1), [lab.r2.router_id])
    eventually(lambda: lab.r1.out_interfaces(f"{lab.r2.loopback}/128"), THROUGH)
    assert way(lab) == AROUND


def test_it_is_drained_for_that_long_after_its_start(lab):
    restart_with(lab, "on-startup 10")
    shown = state(lab)
    assert 0 <= shown.pop("secondsLeft") <= 10
    assert shown == {"drained": True, "reason": "on-startup", "waitsForBgp": False}

    eventually(lambda: way(lab), THROUGH)
    assert state(lab) == {"drained": False}
    assert texts(lab.r2, "drain") == [
        "this router is drained while it starts",
        "this router carries transit traffic again",
    ]


def test_configuring_it_drains_no_router_in_service(lab):
    def uptime():
        shown = lab.r2.show_json("show ipv6 ospf6 neighbor")["neighbors"]
        return max(each["duration"] for each in shown)

    eventually(lambda: uptime() > "00:00:06")
    lab.r2.configure("router ospf6\nstub-router on-startup 600")
    assert state(lab) == {"drained": False}


def test_removing_it_ends_the_drain(lab):
    restart_with(lab, "on-startup 600")
    lab.r2.configure("router ospf6\nno stub-router on-startup")
    eventually(lambda: way(lab), THROUGH)


def test_it_waits_for_bgp_and_no_longer(lab):
    peer = "router bgp 65000\n{}neighbor 2001:db8::2 shutdown"
    lab.r3.configure(peer.format(""))
    try:
        restart_with(lab, "on-startup 600 wait-for-bgp")
        eventually(lambda: 500 < state(lab)["secondsLeft"] < 594)
        assert way(lab) == AROUND
    finally:
        lab.r3.configure(peer.format("no "))
    eventually(lambda: way(lab), THROUGH)


def test_the_time_ends_the_wait_for_a_bgpd_that_does_not_run(lab):
    lab.r2.stop_daemon("bgpd")
    try:
        restart_with(lab, "on-startup 10 wait-for-bgp")
        eventually(lambda: way(lab), THROUGH)
        assert "though BGP has not converged" in lab.r2.log()
    finally:
        lab.r2.start_daemon("bgpd")


def test_it_drains_before_it_stops_and_a_second_signal_stops_it_at_once(lab):
    lab.r2.configure("router ospf6\nstub-router on-shutdown 60")
    os.kill(lab.r2.pid("ospf6d"), signal.SIGTERM)
    eventually(lambda: way(lab), AROUND)
    assert state(lab)["reason"] == "on-shutdown"
    assert lab.r2.out_interfaces(lab.r3.locator) == ["r2-r3"]
    lab.r2.restart_daemon("ospf6d")


def test_it_stops_when_the_time_is_up(lab):
    before = lab.r2.log().count("drained before it stops")
    lab.r2.configure("router ospf6\nstub-router on-shutdown 2")
    lab.r2.stop_daemon("ospf6d")
    assert lab.r2.log().count("drained before it stops") == before + 1
    lab.r2.start_daemon("ospf6d")


def test_a_graceful_restart_is_no_reason_to_drain(lab):
    lines = "graceful-restart\nstub-router on-startup 600\nstub-router on-shutdown 60"
    eventually(lambda: not lab.r1.show_json("show ipv6 ospf6")["spfTimerActive"])
    lab.r2.configure(f"router ospf6\n{lines}")
    restart.stop_gracefully(lab.r2)
    lab.r2.start_daemon("ospf6d")
    eventually(lambda: restart.is_over(lab.r2))
    assert state(lab) == {"drained": False}
    assert texts(lab.r2, "drain") == []
    assert way(lab) == THROUGH


def test_a_graceful_restart_that_fails_is_a_start(lab):
    """As after a power cut, when the neighbors have given r2 up."""
    lab.r2.configure("router ospf6\ngraceful-restart\nstub-router on-startup 600")
    lab.r2.kill_daemon("ospf6d")
    eventually(lambda: way(lab), AROUND)
    lab.r2.start_daemon("ospf6d")
    eventually(lambda: restart.is_over(lab.r2))
    eventually(lambda: drained_routers(lab.r1), [lab.r2.router_id])
    assert way(lab) == AROUND
