# SPDX-License-Identifier: GPL-2.0-or-later
"""The label stacks of r1's repairs. It runs SR-MPLS beside SRv6.

Router N's block begins at N0000. In algorithm 0 its node SID has index N, and its
Adj-SID towards M is the label 9NM0; in 128 they are 100 + N and 9NM8.
"""

import pytest
from lib.ospf6_sr import flex, lsa, mpls, repairs
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.repairs import TI_LFA, USUAL_SPF, held_spf
from lib.ospf6_sr.stage import A, stage_fixture

from .area import (
    LOPSIDED,
    SQUARE,
    TRIANGLE,
    area_fixture,
    by_n3,
    declare,
    dt6,
    end_x,
    expect_repair,
    loopback,
    prefix,
    router_id,
)

pytestmark = [pytest.mark.ospf6d]

CONFIG = f"""
    affinity-map red bit-position 0
    interface r1-n2
     {TI_LFA}
    router ospf6
     flex-algo 128
      advertise-definition
      affinity exclude-any red
     exit
    exit
    {mpls.ENABLED}
    adjacency-sid per-algorithm
"""


@lab_fixture
def lab(topology):
    declare(topology, CONFIG)


stage = stage_fixture()
area = area_fixture()


def build(area, links):
    return area.connect(links).all_have(has_mpls=True, algorithms=(0, 128))


def with_red_shortcut(area):
    build(area, f"{TRIANGLE} {LOPSIDED}")
    area[3].attributes[2] = [flex.asla(flex.admin_group(0))]
    return area


def expect_label(lab, number, wanted, algorithm=0):
    __tracebackhide__ = True
    expect_repair(lab, loopback(number), wanted, kind="prefixSid", algorithm=algorithm)


@pytest.mark.parametrize(
    "links, wanted",
    [
        (TRIANGLE, by_n3(30002)),
        (SQUARE, by_n3(30004, 40002)),
        (LOPSIDED, by_n3(30004, 9420)),
        ("3-2:100", by_n3(9320)),
        (f"{LOPSIDED} 4-5:1 5-2:101", by_n3(30004, 9420)),
    ],
    ids=["no SID", "node", "node and adjacency", "adjacency", "no detour"],
)
def test_each_label_is_the_one_that_its_reader_expects(lab, area, links, wanted):
    build(area, links).announce()
    expect_label(lab, 2, wanted)
    expect_repair(lab, loopback(2), wanted, kind="route")


def test_the_destinations_label_follows_an_adjacency_unless_it_is_popped(lab, area):
    build(area, f"{LOPSIDED} 2-5:10").announce()
    expect_label(lab, 5, by_n3(30004, 9420, 20005))
    area[2].sid_flags = mpls.NO_PHP
    area.announce()
    expect_label(lab, 2, by_n3(30004, 9420, 20002))


def test_a_prefix_without_a_label_takes_srv6_or_else_labels(lab, stage, area):
    build(area, LOPSIDED).announce()
    expect_repair(lab, prefix(2), by_n3(end_x(4, 2), dt6(2)))
    undo = "segment-routing srv6\nlocator main\nadvertise-uninstalled-sids"
    stage.configure(lab.r1, "router ospf6", "no segment-routing srv6", undo=undo)
    expect_repair(lab, prefix(2), by_n3(30004, 9420))

    # It needs no label beyond the repair, so it may pass routers without SR-MPLS.
    area.connect("2-5:10")[5].has_mpls = False
    area.announce()
    expect_repair(lab, prefix(5), by_n3(30004, 9420))


def test_no_repair_has_labels_while_the_kernel_cannot_take_ours(lab, stage, area):
    undo = "segment-routing srv6\nlocator main\nadvertise-uninstalled-sids"
    stage.configure(lab.r1, "router ospf6", "no segment-routing srv6", undo=undo)
    build(area, LOPSIDED).announce()
    expect_repair(lab, prefix(2), by_n3(30004, 9420))

    flag = "advertise-uninstalled-sids"
    stage.configure(lab.r1, mpls.SECTION, "global-block 1040000 1048575")
    stage.configure(lab.r1, mpls.SECTION, f"no {flag}", undo=flag)
    expect_repair(lab, prefix(2), "noSids")


def test_labels_pass_no_router_without_sr_mpls(lab, area):
    build(area, "3-5:5 5-4:5 4-2:100").announce()
    expect_label(lab, 2, by_n3(30004, 9420))
    area[5].has_mpls = False
    area.announce()
    expect_label(lab, 2, "noSids")


def test_a_prefix_that_two_routers_have_is_no_node_sid(lab, area):
    build(area, LOPSIDED)[3].prefixes = [lsa.prefix(loopback(4), metric=50)]
    area.announce()
    expect_label(lab, 2, by_n3(9340, 9420))


def test_a_plane_uses_its_own_adj_sid_or_else_the_ordinary_one(lab, area):
    with_red_shortcut(area).announce()
    expect_label(lab, 2, by_n3(30104, 9428), algorithm=128)
    expect_label(lab, 2, by_n3(30002))

    area[4].per_algorithm = False
    area.announce()
    expect_label(lab, 2, by_n3(30104, 9420), algorithm=128)


def test_a_flexible_summary_is_repaired_by_its_fapm(lab, stage, area):
    stage.configure(lab.r1, "router ospf6\nflex-algo 128", "prefix-metric")
    build(area, "3-4:10 4-2:200")
    area[2].flags = area[3].flags = area[4].flags = lsa.ROUTER_B
    area.announce()
    sid = mpls.prefix_sid(77, 128, flags=mpls.NO_PHP)
    for number, metrics in (2, [mpls.fapm(128, 1)]), (3, []), (4, [mpls.fapm(128, 99)]):
        area.flood(
            lsa.inter_area_prefix_lsa(router_id(number), A, metric=1),
            mpls.e_prefix_lsa(mpls.INTER, router_id(number), A, sid, *metrics),
        )
    expect_repair(lab, A, by_n3(30104, 40077), kind="prefixSid")


def own_sids(lab):
    rows = mpls.rows(lab.r1, "localAdjacencySids", interface="r1-n2")
    return {row.get("algorithm", 0): row for row in rows}


def test_each_adj_sid_is_repaired_in_its_own_plane_and_held(lab, stage, area):
    def expect_repairs(**filters):
        for algorithm, wanted in (0, by_n3(30002)), (128, by_n3(30104, 9428)):
            label = sids[algorithm]["label"]
            expect_repair(lab, router_id(2), wanted, label=label, **filters)

    with_red_shortcut(area).announce()
    sids = eventually(lambda: own_sids(lab)[128] and own_sids(lab))
    assert all("B" in row["flags"] for row in sids.values())
    expect_repairs(active=False)

    eventually(lambda: repairs.summary(lab.r1))
    lab.r1.configure(f"router ospf6\n{held_spf(5)}")
    lab.r1.link_down("r1-n2")
    try:
        expect_repairs(active=True)
        expect_repair(lab, loopback(2), by_n3(30104, 9428), algorithm=128, active=True)
        assert [(it["held"], it["advertised"]) for it in own_sids(lab).values()] == [
            (True, False)
        ] * 2
        stage.configure(lab.r1, mpls.SECTION, "sid-hold-time 1")
        eventually(lambda: own_sids(lab), {})
    finally:
        lab.r1.configure(f"router ospf6\n{USUAL_SPF}")
        lab.r1.link_up("r1-n2")
        lab.n2.restart()
