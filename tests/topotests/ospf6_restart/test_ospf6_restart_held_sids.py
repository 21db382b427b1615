# SPDX-License-Identifier: GPL-2.0-or-later
"""zebra holds the SID values of an ospf6d that has gone, since others still use them.

staticd stands for another daemon that wants one of them.
"""

import pytest
from lib.ospf6_sr import restart, sid_manager
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

pytestmark = [pytest.mark.ospf6d, pytest.mark.staticd]

STATIC_SIDS = "segment-routing\nsrv6\nstatic-sids\n"
END_DT6 = "fc00:0:1:1::"


@lab_fixture
def lab(topology):
    topology.router("r1", daemons=("staticd",))
    topology.router("r2", config="router ospf6\ngraceful-restart helper enable")
    topology.link("r1", "r2")


@pytest.fixture
def values(lab):
    eventually(lambda: len(restart.sid_values(lab.r1)), 3)
    values = set(restart.sid_values(lab.r1).values())
    assert END_DT6 in values
    return values


def held(router):
    sids = router.show_json("show segment-routing srv6 sid")
    return {
        value: sid["heldSeconds"]
        for value, sid in sids.items()
        if sid.get("heldFor") == "ospf6"
    }


def ask_for(router, value):
    line = f"sid {value}/64 locator main behavior uDT6 vrf default"
    router.configure(STATIC_SIDS + line)


def give_up(router, value):
    router.configure(f"{STATIC_SIDS}no sid {value}/64")
    eventually(lambda: sid_manager.reserved(router, "static"), set())


def test_they_give_way_to_a_chosen_value_and_go_after_a_minute(lab, values):
    lab.r1.stop_daemon("ospf6d")
    eventually(lambda: set(held(lab.r1)), values)

    ask_for(lab.r1, END_DT6)
    eventually(lambda: sid_manager.reserved(lab.r1, "static"), {END_DT6})
    assert set(held(lab.r1)) == values - {END_DT6}
    give_up(lab.r1, END_DT6)

    eventually(lambda: held(lab.r1), {}, timeout=90)
    lab.r1.start_daemon("ospf6d")
    eventually(lambda: sid_manager.reserved(lab.r1), values)


def test_a_crash_holds_them_as_long(lab, values):
    lab.r1.kill_daemon("ospf6d")
    eventually(lambda: set(held(lab.r1)), values)
    assert max(held(lab.r1).values()) <= 60

    lab.r1.start_daemon("ospf6d")
    eventually(lambda: sid_manager.reserved(lab.r1), values)


def test_in_a_graceful_restart_nobody_else_gets_one(lab, values):
    config = lab.r1.show("show running-config ospf6d no-header")
    lab.r1.configure("router ospf6\ngraceful-restart grace-period 300")
    lab.r1.kill_daemon("ospf6d")
    eventually(lambda: set(held(lab.r1)), values)
    assert min(held(lab.r1).values()) > 300
    assert "held for ospf6" in lab.r1.show("show segment-routing srv6 sid")

    ask_for(lab.r1, END_DT6)
    eventually(lambda: f"SID {END_DT6} is already in use" in lab.r1.log("zebra"))
    assert sid_manager.reserved(lab.r1, "static") == set()
    give_up(lab.r1, END_DT6)

    lab.r1.start_daemon("ospf6d", config)
    eventually(lambda: sid_manager.reserved(lab.r1), values)
    assert held(lab.r1) == {}
