# SPDX-License-Identifier: GPL-2.0-or-later
"""After one link or router changes, r1 takes an explicit path where it could loop.

    r1 --10-- 2 --10-- 4
     |                 | 50
     +---10-- 3 --10-- 5 --10-- 6

Routers 3 and 5 reach 4 through r1 for as long as they know of a cheap link 2-4.
"""

import pytest
from lib.ospf6_sr import lsa, mpls, repairs, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.operation import texts
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, routes, stage_fixture

from .area import (
    TO_N2,
    TO_N3,
    area_fixture,
    by_n3,
    declare,
    dt6,
    end_x,
    expect_in_zebra,
    locator,
    loopback,
    prefix,
    router_id,
)

pytestmark = [pytest.mark.ospf6d]

THE_REST = "2-7:10 3-5:10 5-4:50 5-6:10"
AROUND = by_n3(end_x(5, 4), dt6(4))
ACROSS = repairs.way("r1-n2", end_x(2, 4), dt6(4))


@lab_fixture
def lab(topology):
    declare(topology)


stage = stage_fixture()
area = area_fixture()


def state(lab):
    return repairs.show(lab.r1)["microloopAvoidance"]


@pytest.fixture
def begin(lab, stage, area):
    """Turns avoidance on once the area stands, so that building it is no event."""

    def begin(link="2-4:10", first=TO_N2, delay=60000, rest=THE_REST):
        area.connect(f"{rest} {link}").announce()
        expect_in_zebra(lab, prefix(4), {first: None})
        for leaf in 6, 7:
            eventually(lambda: routes(lab.r1)[prefix(leaf)])
        eventually(lambda: not lab.r1.show_json("show ipv6 ospf6")["spfTimerActive"])
        if delay:
            stage.configure(
                lab.r1, srv6.section(""), f"microloop-avoidance delay {delay}"
            )
            return state(lab)

    return begin


def test_it_is_off_by_default(lab, area, begin):
    begin(delay=None)
    area.cut(2, 4).announce()
    expect_in_zebra(lab, prefix(4), {TO_N3: None})
    assert repairs.show(lab.r1)["microloopAvoidance"]["enabled"] is False


def test_a_link_goes_down(lab, area, begin):
    begin()
    area.cut(2, 4).announce()
    for destination in prefix(4), locator(4):
        expect_in_zebra(lab, destination, {AROUND: None})
    expect_in_zebra(lab, prefix(5), {TO_N3: None})
    shown = repairs.show(lab.r1, prefix(4))["explicitPaths"]
    assert [repairs.way_of(row) for row in shown] == [AROUND]


def test_a_link_comes_up(lab, area, begin):
    begin("", TO_N3)
    area.connect("2-4:10").announce()
    expect_in_zebra(lab, prefix(4), {ACROSS: None})


def test_a_new_link_is_left_alone_until_it_has_a_sid(lab, area, begin):
    begin("", TO_N3)
    area[2].end_x = None
    area.connect("2-4:10").announce()
    expect_in_zebra(lab, prefix(4), {AROUND: None})
    area[2].end_x = {}
    area.announce()
    expect_in_zebra(lab, prefix(4), {ACROSS: None})


def test_a_path_is_found_after_a_router_has_listed_its_links_anew(lab, area, begin):
    """No link changes, but the SIDs of 5 now belong to other edges of the graph.

    The new link 2-4 has no SID, so r1 reads those of 5 only when it needs the old way.
    """
    def searches():
        computed = srv6.show(lab.r1, "counters")["computed"]
        return computed["wholeSearches"] + computed["partialSearches"]

    area.connect(THE_REST).set_cost(3, 5, 40).set_cost(4, 5, 1).all_have(end_x=None)
    begin("", TO_N3, rest="")
    area.connect("2-4:10").announce()
    expect_in_zebra(lab, prefix(4), {TO_N2: None})
    area[3].end_x = area[5].end_x = {}
    area.announce()
    for sid in end_x(3, 5), end_x(5, 4):
        eventually(lambda: srv6.rows(lab.r1, "sids", sid=sid, status="ok"))
    eventually(lambda: not repairs.spf_is_pending(lab.r1))

    before = searches()
    area.rotate_links(5)
    eventually(lambda: searches() > before)
    area.flood(lsa.intra_area_prefix_lsa(router_id(4), A, lsid=9))
    wanted = {by_n3(end_x(3, 5), end_x(5, 4), dt6(4)): None}
    eventually(lambda: repairs.in_zebra(lab.r1, A), wanted, timeout=20)


@pytest.mark.parametrize(
    "before, first, after, wanted",
    [(10, TO_N2, 200, AROUND), (200, TO_N3, 10, ACROSS)],
    ids=["dearer", "cheaper"],
)
def test_a_link_changes_its_cost(lab, area, begin, before, first, after, wanted):
    begin(f"2-4:{before}", first)
    area.set_cost(2, 4, after).announce()
    expect_in_zebra(lab, prefix(4), {wanted: None})


# Router 8 takes the place of the link 2-4.
VIA_8 = "2-8:5 8-4:5 8-9:5"


def test_a_router_fails_and_its_neighbors_tell_one_by_one(lab, area, begin):
    before = begin(VIA_8)
    for neighbor in 4, 9, 2:
        searches = srv6.show(lab.r1, "counters")["computed"]
        area.cut(8, neighbor).announce()
        eventually(lambda: srv6.show(lab.r1, "counters")["computed"] != searches)
        expect_in_zebra(lab, prefix(4), {AROUND: None})
    eventually(lambda: prefix(8) not in routes(lab.r1))
    expect_in_zebra(lab, prefix(4), {AROUND: None})
    assert state(lab)["endedEarly"] == before["endedEarly"]


def test_a_router_returns(lab, area, begin):
    begin("", TO_N3)
    area.connect("2-8:5 8-4:5").announce()
    wanted = repairs.way("r1-n2", end_x(2, 8), end_x(8, 4), dt6(4))
    expect_in_zebra(lab, prefix(4), {wanted: None})


def test_a_router_is_drained(lab, area, begin):
    begin(VIA_8)
    area[8].is_stub = True
    area.announce()
    expect_in_zebra(lab, prefix(4), {AROUND: None})
    expect_in_zebra(lab, prefix(8), {TO_N2: None})
    assert "around 8.8.8.8" in texts(lab.r1, "microloop")[-1]


def test_a_router_is_undrained(lab, area, begin):
    area[8].is_stub = True
    begin(VIA_8, TO_N3)
    area[8].is_stub = False
    area.announce()
    expect_in_zebra(lab, prefix(4), {repairs.way("r1-n2", dt6(8)): None})


def test_labels_avoid_a_microloop_too(lab, stage, area, begin):
    def explicit_labels():
        rows = repairs.show(lab.r1, loopback(4))["explicitPaths"]
        return [repairs.way_of(row) for row in rows if "label" in row]

    stage.configure(
        lab.r1, "router ospf6", "segment-routing mpls\nadvertise-uninstalled-sids",
        undo="no segment-routing mpls",
    )
    area.connect(f"{THE_REST} 2-4:10").all_have(has_mpls=True, per_algorithm=False)
    begin("", rest="", delay=None)
    eventually(lambda: mpls.path(lab.r1, loopback(4))[1], {"r1-n2": 20004})
    lab.r1.configure(f"{mpls.SECTION}\nmicroloop-avoidance delay 60000")
    area.cut(2, 4).announce()
    eventually(explicit_labels, [by_n3(30005, 9540)])


def test_a_link_that_comes_up_drained_may_be_undrained_at_once(lab, area, begin):
    before = begin("", TO_N3)
    area.connect("2-4:65535").announce()
    eventually(lambda: state(lab)["started"], before["started"] + 1)
    area.set_cost(2, 4, 10).announce()
    expect_in_zebra(lab, prefix(4), {ACROSS: None})


def test_our_own_link_changes_its_cost(lab, stage, begin):
    begin()
    stage.configure(
        lab.r1, "interface r1-n2", "ipv6 ospf6 cost 200", undo="ipv6 ospf6 cost 10"
    )
    expect_in_zebra(lab, prefix(4), {AROUND: None})


def test_the_timer_ends_it(lab, area, begin):
    before = begin(delay=6000)
    area.cut(2, 4).announce()
    expect_in_zebra(lab, prefix(4), {AROUND: None})
    expect_in_zebra(lab, prefix(4), {TO_N3: None})
    eventually(lambda: end_x(5, 4) not in routes(lab.r1))
    after = state(lab)
    assert (after["started"], after["endedEarly"]) == (
        before["started"] + 1,
        before["endedEarly"],
    )


@pytest.mark.parametrize(
    "event",
    [lambda area: area.cut(5, 6), lambda area: area.connect("2-4:500")],
    ids=["another link", "a parallel link"],
)
def test_a_second_event_ends_it_early(lab, area, begin, event):
    before = begin()
    area.cut(2, 4).announce()
    expect_in_zebra(lab, prefix(4), {AROUND: None})
    event(area).announce()
    eventually(lambda: state(lab)["endedEarly"], before["endedEarly"] + 1, timeout=30)
    expect_in_zebra(lab, prefix(4), {TO_N3: None})
    assert repairs.show(lab.r1)["explicitPaths"] == []


def test_a_path_does_not_outlive_its_sid(lab, area, begin):
    begin()
    area.cut(2, 4).announce()
    expect_in_zebra(lab, prefix(4), {AROUND: None})
    area[5].end_x_value = end_x(5, 9)
    area.announce()
    renumbered = {by_n3(end_x(5, 9), dt6(4)): None}
    eventually(lambda: repairs.in_zebra(lab.r1, prefix(4)), renumbered, timeout=30)
