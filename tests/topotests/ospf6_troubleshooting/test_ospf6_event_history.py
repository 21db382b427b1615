# SPDX-License-Identifier: GPL-2.0-or-later
"""r1 keeps an account of what has happened and why, and logs the same.

    n9 ---- r1 ------ r2
             +-- r3 ---+
"""

import pytest
from lib.ospf6_sr import flex, lsa, mpls, repairs, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.operation import clear_history, history, texts
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, routes, stage_fixture

pytestmark = [pytest.mark.ospf6d, pytest.mark.bfdd]

PER_KIND = 256
COST_10 = "ipv6 ospf6 cost 10"


@lab_fixture
def lab(topology):
    protected = f"interface r1-r2\n{repairs.TI_LFA}\nexit\nrouter ospf6\nflex-algo 128"
    topology.router("r1", daemons=("bfdd",), config=protected)
    topology.router("r2", daemons=("bfdd",))
    topology.router("r3")
    topology.neighbor("n9")
    for ends in ("r1", "r2"), ("r1", "r3"), ("r3", "r2"), ("r1", "n9"):
        topology.link(*ends)


stage = stage_fixture()


@pytest.fixture(autouse=True)
def afresh(lab):
    """That also ends a pause of the log."""
    eventually(lambda: repairs.repair(lab.r1, lab.r2.locator), repairs.way("r1-r3"))
    eventually(lambda: not repairs.spf_is_pending(lab.r1))
    clear_history(lab.r1)


def expect_event(lab, kind, **wanted):
    __tracebackhide__ = True
    event = eventually(lambda: history(lab.r1, kind, **wanted)[0])
    line = f"SR: {kind} in VRF default: {event['text']}"
    eventually(lambda: line in lab.r1.log(), what=line)
    assert event["text"] in lab.r1.show("show ipv6 ospf6 segment-routing history")
    return event


def causes(event):
    return [(it["change"], it["type"], it["router"]) for it in event["lsas"]]


def test_a_prefix_that_comes_and_goes(lab, stage):
    sent = stage.flood(lab.n9, lsa.intra_area_prefix_lsa("9.9.9.9", A, lsid=7))
    event = expect_event(lab, "calculation", routes=[A], routesChanged=1)
    assert causes(event) == [("new", "Intra-Prefix", "9.9.9.9")]
    assert event["lsas"][0]["linkStateId"] == "0.0.0.7"
    assert 0 < event["busyUsec"] <= event["durationUsec"]

    lab.n9.flush(*sent)
    event = expect_event(lab, "calculation", routes=[A], routesRemoved=1)
    assert causes(event) == [("flushed", "Intra-Prefix", "9.9.9.9")]


def test_a_far_cost_names_its_router_lsa_and_the_routes_that_it_moved(lab, stage):
    stage.configure(lab.r1, "interface r1-r3", "ipv6 ospf6 cost 15", undo=COST_10)
    eventually(lambda: history(lab.r1, "calculation", spf=True))
    clear_history(lab.r1)

    stage.configure(lab.r2, "interface r2-r3", "ipv6 ospf6 cost 1", undo=COST_10)
    event = expect_event(lab, "calculation", spf=True)
    assert ("changed", "Router", "2.2.2.2") in causes(event)
    assert lab.r3.locator in event["routes"]


def test_a_switch_to_repairs_by_carrier(lab, stage):
    """r2's LSA may come before r1 notices, and SPF would leave nothing to switch."""
    stage.configure(lab.r1, "router ospf6", repairs.held_spf(3), undo=repairs.USUAL_SPF)
    protected = eventually(lambda: repairs.summary(lab.r1))["routes"]["protected"]
    lab.r2.link_down("r2-r1")
    try:
        event = expect_event(lab, "repair", cause="link down")
    finally:
        lab.r2.link_up("r2-r1")
    assert (event["interface"], event["neighbor"]) == ("r1-r2", "2.2.2.2")
    assert event["routesSwitched"] >= protected > 0


def test_a_switch_to_repairs_by_the_dead_interval(lab):
    with lab.r2.stalled("ospf6d"):
        expect_event(lab, "repair", cause="dead interval", interface="r1-r2")
    lab.wait_for_adjacencies()


def test_a_switch_to_repairs_by_bfd(lab, stage):
    stage.configure(lab.r1, "interface r1-r2", "ipv6 ospf6 bfd")
    stage.configure(lab.r2, "interface r2-r1", "ipv6 ospf6 bfd")
    eventually(lambda: lab.r1.show_json("show bfd peers")[0]["status"], "up")
    with lab.r2.stalled("bfdd"):
        expect_event(lab, "repair", cause="BFD down", interface="r1-r2")


def test_a_definition_that_wins_changes_and_goes(lab, stage):
    def define(*rules):
        information = flex.definition(128, *rules), lsa.sr_algorithm(0, 128)
        return stage.flood(lab.n9, lsa.router_information_lsa("9.9.9.9", *information))

    define()
    assert expect_event(lab, "definition", definedBy="9.9.9.9")["participating"]
    sent = define(flex.exclude_any(3))
    eventually(lambda: len(texts(lab.r1, "definition")), 2)
    lab.n9.flush(*sent)
    expect_event(lab, "definition", participating=False)
    assert [it.split(": ")[1] for it in texts(lab.r1, "definition")] == [
        "9.9.9.9 wins with a new definition",
        "9.9.9.9 has changed its definition",
        "the definition of 9.9.9.9 is gone",
    ]


def test_a_sid_that_comes_and_goes(lab):
    sid = "fc00:0:1:700::"
    srv6.configure(lab.r1, f"sid {sid} behavior end")
    expect_event(lab, "sid", sid=sid, behavior="End", locator="main")
    srv6.configure(lab.r1, f"no sid {sid}")
    expect_event(lab, "sid", sid=sid, state="removed")


def test_an_adjacency_label_that_comes_and_goes(lab):
    lab.r1.configure(mpls.ENABLED)
    try:
        event = expect_event(lab, "sid", neighbor="9.9.9.9", algorithm=0)
    finally:
        lab.r1.configure("router ospf6\nno segment-routing mpls")
    expect_event(lab, "sid", label=event["label"], state="removed")


def test_a_flapping_prefix_pushes_out_neither_other_kinds_nor_the_log(lab, stage):
    def lines():
        return lab.r1.log().count("SR: calculation")

    def flap():
        for metric in range(1, 60):
            prefix = lsa.prefix(A, metric=metric)
            stage.flood(lab.n9, lsa.intra_area_prefix_lsa("9.9.9.9", prefix, lsid=7))
        events = history(lab.r1, "calculation")
        return len(events) == PER_KIND and events[0]["number"] > first["number"] + 20

    stage.configure(lab.r1, srv6.section(""), "sid fc00:0:1:701:: behavior end")
    first, logged = expect_event(lab, "sid", sid="fc00:0:1:701::"), lines()
    eventually(flap, timeout=120)
    assert A in routes(lab.r1)
    assert first in history(lab.r1)
    assert lines() - logged < PER_KIND
    assert "the next few are only in the history" in lab.r1.log()
