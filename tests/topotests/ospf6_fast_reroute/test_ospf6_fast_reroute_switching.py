# SPDX-License-Identifier: GPL-2.0-or-later
"""r1 switches to its repairs before SPF and off them after it, for End.X SIDs too.

A route that encapsulates can only be a repair, so finding one proves that SPF has not
run yet.
"""

from itertools import cycle

import pytest
from lib.ospf6_sr import heard_sids, lsa, repairs, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.repairs import TI_LFA, USUAL_SPF, held_spf
from lib.ospf6_sr.stage import routes, stage_fixture

from .area import (
    LOPSIDED,
    SQUARE,
    TO_N2,
    TO_N3,
    area_fixture,
    by_n3,
    declare,
    dt6,
    end_x,
    expect_in_zebra,
    expect_repair,
    locator,
    prefix,
)

pytestmark = [pytest.mark.ospf6d]

TWO_SIDS = by_n3(end_x(4, 2), dt6(2))
PIN = end_x(4, 2)


@lab_fixture
def lab(topology):
    declare(topology, f"interface r1-n2\n{TI_LFA}")


stage = stage_fixture()
area = area_fixture()


class Faults:
    def __init__(self, lab):
        self.lab = lab

    def hold_spf(self, seconds=8):
        eventually(lambda: repairs.summary(self.lab.r1))
        self.lab.r1.configure(f"router ospf6\n{held_spf(seconds)}")

    def carrier(self):
        self.lab.r1.link_down("r1-n2")

    def neighbor(self):
        self.lab.n2.disconnect()

    def mend(self):
        self.lab.r1.configure(f"router ospf6\n{USUAL_SPF}")
        self.lab.r1.link_up("r1-n2")
        self.lab.n2.restart()
        self.lab.wait_for_adjacencies()
        eventually(lambda: repairs.spf_is_pending(self.lab.r1), False)


@pytest.fixture
def faults(lab, area):
    faults = Faults(lab)
    yield faults
    faults.mend()


def own_end_x(lab):
    """The one that n3 has heard for the link to n2, or None."""
    sids = heard_sids.adjacency_sids(
        lab.n3, lab.r1.router_id, neighbor=lab.n2.router_id
    )
    return sids[0] if sids else None


@pytest.mark.parametrize("loss", ["carrier", "neighbor"])
def test_repairs_are_in_use_from_the_loss_until_spf(lab, area, faults, loss):
    area.connect(LOPSIDED)[2].has_twin = False
    area.announce()
    expect_in_zebra(lab, locator(2), {TO_N2: TWO_SIDS})
    faults.hold_spf()
    getattr(faults, loss)()

    for destination in prefix(2), locator(2):
        expect_in_zebra(lab, destination, {TWO_SIDS: None})
    eventually(lambda: routes(lab.r1)[PIN], ["r1-n3"])
    assert repairs.rows(lab.r1, prefix(2))[0]["active"]
    assert repairs.show(lab.r1)["tiLfa"]["lastActivation"]["routes"] >= 2

    for destination in prefix(2), locator(2):
        expect_in_zebra(lab, destination, {TO_N3: None})


def test_a_host_route_for_a_first_segment_is_sent_once_and_goes(
    lab, stage, area, faults
):
    area.connect(SQUARE).announce()
    expect_in_zebra(lab, prefix(2), {TO_N2: by_n3(dt6(4))})
    stage.configure(lab.r1, srv6.section(""), "sid-hold-time 1")
    stage.configure(lab.r1, "debug ospf6 segment-routing")
    logged = len(lab.r1.log())
    faults.hold_spf(4)
    faults.carrier()
    eventually(lambda: f"delete {dt6(4)}/128" in lab.r1.log()[logged:])
    assert lab.r1.log()[logged:].count(f"add {dt6(4)}/128") == 1
    eventually(lambda: dt6(4) not in routes(lab.r1))


@pytest.mark.parametrize("has_dt6", [True, False], ids=["with SIDs", "without"])
def test_a_route_with_equal_next_hops_just_loses_one(lab, area, faults, has_dt6):
    area.connect(SQUARE).all_have(has_dt6=has_dt6).announce()
    eventually(lambda: routes(lab.r1)[prefix(4)], ["r1-n2", "r1-n3"])
    faults.hold_spf()
    faults.neighbor()
    eventually(lambda: routes(lab.r1)[prefix(4)], ["r1-n3"])
    assert repairs.rows(lab.r1, prefix(4), active=True)


def test_a_neighbor_that_returns_gets_traffic_only_once_it_is_full(lab, area, faults):
    area.connect(LOPSIDED).announce()
    expect_in_zebra(lab, prefix(2), {TO_N2: TWO_SIDS})
    faults.hold_spf(15)
    faults.neighbor()
    expect_in_zebra(lab, prefix(2), {TWO_SIDS: None})

    # With a smaller MTU than the neighbour's, r1 stays in ExStart.
    lab.r1.configure("interface r1-n2\nipv6 ospf6 ifmtu 1400")
    try:
        lab.n2.connect(wait=False)
        eventually(
            lambda: lab.r1.neighbor_states()["r1-n2", lab.n2.router_id], "ExStart"
        )
        assert repairs.in_zebra(lab.r1, prefix(2)) == {TWO_SIDS: None}
    finally:
        lab.r1.configure("interface r1-n2\nno ipv6 ospf6 ifmtu")
    expect_in_zebra(lab, prefix(2), {TO_N2: TWO_SIDS})


def test_only_the_end_x_sids_of_a_protected_interface_have_the_b_flag(lab, stage):
    def flags():
        sids = heard_sids.adjacency_sids(lab.n3, lab.r1.router_id)
        return {sid.neighbor: sid.flags for sid in sids}

    eventually(flags, {lab.n2.router_id: lsa.B_FLAG, lab.n3.router_id: 0})
    stage.configure(lab.r1, "interface r1-n2", f"no {TI_LFA}", undo=TI_LFA)
    eventually(flags, {lab.n2.router_id: 0, lab.n3.router_id: 0})


def test_an_end_x_sid_is_repaired_to_its_neighbor_and_held(lab, stage, area, faults):
    area.connect(LOPSIDED).announce()
    sid = eventually(lambda: own_end_x(lab)).value
    expect_repair(lab, sid, TWO_SIDS, kind="endX")
    faults.carrier()

    # After our own SPF, others may still need the explicit path.
    expect_in_zebra(lab, prefix(2), {TO_N3: None})
    eventually(lambda: own_end_x(lab), None)
    eventually(lambda: repairs.summary(lab.r1))
    assert repairs.repair(lab.r1, sid, active=True) == TWO_SIDS
    assert srv6.rows(lab.r1, "localSids", sid=sid, held=True)

    expect_repair(lab, sid, by_n3(dt6(2)), active=True)
    stage.configure(lab.r1, srv6.section(""), "sid-hold-time 1")
    eventually(lambda: srv6.rows(lab.r1, "localSids", sid=sid), [])
    eventually(lambda: dt6(2) not in routes(lab.r1))


def test_a_held_sid_returns_with_its_link(lab, area, faults):
    area.connect(SQUARE).announce()
    sid = eventually(lambda: own_end_x(lab)).value
    expect_repair(lab, sid, TWO_SIDS)
    faults.carrier()
    eventually(lambda: own_end_x(lab), None)
    faults.mend()
    assert eventually(lambda: own_end_x(lab)).value == sid
    eventually(lambda: repairs.rows(lab.r1, sid, active=False))


def test_the_sid_that_ends_repairs_is_on_by_default_and_first(lab, stage):
    def decapsulating():
        sids = heard_sids.end_sids(lab.n3, lab.r1.router_id)
        return [sid.value for sid in sids if sid.behavior == lsa.END_DT6]

    eventually(lambda: len(decapsulating()), 1)
    stage.configure(lab.r1, srv6.section(""), "no repair-sid", undo="repair-sid")
    eventually(decapsulating, [])
    refusal = lab.r1.refusal(
        srv6.section("sid fc00:0:1:600:: behavior end-dt6 vrf red")
    )
    assert "repair-sid" in refusal


@pytest.mark.parametrize(
    "node, line",
    [
        ("interface r1-n3", TI_LFA),
        ("interface r1-n3", f"{TI_LFA} node-protection srlg-protection"),
        (srv6.section(""), "sid-hold-time 5"),
        (srv6.section(""), "microloop-avoidance"),
        (srv6.section(""), "microloop-avoidance delay 700"),
    ],
)
def test_each_command_reads_back_and_can_be_removed(lab, node, line):
    def lines():
        return [
            each.strip() for each in lab.r1.show("show running-config").splitlines()
        ]

    before = lines()
    lab.r1.configure(f"{node}\n{line}")
    added = lines().count(line) - before.count(line)
    lab.r1.configure(f"{node}\nno {line}")
    assert (added, lines()) == (1, before)


def test_a_new_route_gets_its_repair_while_a_far_link_flaps(lab, stage, area):
    area.connect(f"{SQUARE} 4-5:10 5-6:10 6-4:10").announce()
    expect_repair(lab, prefix(2), by_n3(dt6(4)))
    stage.configure(
        lab.r1, "router ospf6", "timers throttle spf 200 400 1000", undo=USUAL_SPF
    )
    costs = cycle((11, 10))

    def repair_amid_flaps():
        area.set_cost(5, 6, next(costs)).rotate_links(5)
        assert repairs.spf_is_pending(lab.r1)
        return repairs.repair(lab.r1, prefix(9))

    area[2].prefixes.append(prefix(9))
    area.announce()
    eventually(repair_amid_flaps, by_n3(dt6(4)))
