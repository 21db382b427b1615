# SPDX-License-Identifier: GPL-2.0-or-later
"""What one ABR passes on, and what it routes (RFC 2328 sections 12.4.3 and 16.2).

                       n10, backbone
                        |
    n11, area 1 ------- r1 ------- n12, area 2, stub
                       /  \\
       n13, area 3, NSSA    n14, area 4, totally stubby

No staged locator has a legacy twin, so ospf6d's own ABR code does none of the work.
"""

import pytest
from lib.ospf6_sr import heard_sids, lsa, srv6, tlv
from lib.ospf6_sr.heard_prefixes import (
    LOCATOR_AS_SCOPE,
    Locator,
    legacy_options,
    locators,
    staged_locators,
)
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.lsa import INTER_AREA, locator, locator_lsa
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, C, DISCARD, counting, routes, stage_fixture, view

pytestmark = [pytest.mark.ospf6d]

R1, N10, N11 = "1.1.1.1", "10.10.10.10", "11.11.11.11"
RANGE = "fd00::/32"
OUTSIDE = "fd00:1::/48"


@lab_fixture
def lab(topology):
    topology.router("r1")
    topology.area(2, "stub")
    topology.area(3, "nssa")
    topology.area(4, "stub no-summary")
    for area in range(5):
        topology.neighbor(f"n1{area}")
        topology.link("r1", f"n1{area}", area=area)


stage = stage_fixture()


def relayed(neighbor):
    return staged_locators(neighbor, R1)


def hears(neighbor, *prefixes):
    __tracebackhide__ = True
    eventually(lambda: set(relayed(neighbor)), set(prefixes), what=neighbor.name)


def summary(prefix, *sub_tlvs, **fields):
    return locator(prefix, *sub_tlvs, route_type=INTER_AREA, **fields)


def test_a_summary_keeps_algorithm_and_sids_adds_the_cost_and_names_the_source(
    lab, stage
):
    lab.n11.network.connect(N11, "10.0.0.1", cost=5)
    lab.n11.announce()
    sent = locator(
        A,
        lsa.end_sid("fd00:0:a::"),
        lsa.end_sid("fd00:0:a:6::", behavior=lsa.END_DT6),
        lsa.source_address("2001:db8:a::1"),
        algorithm=1,
        metric=3,
    )
    stage.flood(lab.n11, locator_lsa("10.0.0.1", sent))

    expected = Locator(
        INTER_AREA,
        metric=18,
        algorithm=1,
        sids=(("fd00:0:a::", lsa.END), ("fd00:0:a:6::", lsa.END_DT6)),
        sources=("10.0.0.1",),
        source_addresses=("2001:db8:a::1",),
    )
    eventually(lambda: relayed(lab.n10), {A: expected})

    lab.n11.network.set_cost(N11, "10.0.0.1", 50)
    lab.n11.announce()
    eventually(lambda: relayed(lab.n10), {A: expected._replace(metric=63)})
    assert A not in legacy_options(lab.n10, R1, lsa.INTER_AREA_PREFIX)


# End with REPLACE-CSID, bare and with all flavors; one for private use; and ours
FOREIGN_SIDS = [
    lsa.end_sid(f"fd00:0:a:{code:x}::", lsa.sid_structure(32, 16, 16, 8), behavior=code)
    for code in (101, 131, 0x8001, lsa.END)
]


def sends(neighbor, wanted, type=lsa.SRV6_LOCATOR):
    """Wait for a Locator TLV of r1 with just these bytes."""
    __tracebackhide__ = True
    (found,) = tlv.split(wanted)
    eventually(
        lambda: any(found in tlv.split(it.body) for it in neighbor.heard(type, R1))
    )


def test_a_summary_keeps_sids_of_any_behavior_and_the_tags_in_order(lab, stage):
    tags, unknown = (lsa.admin_tags(9, 3), lsa.admin_tags(2**32 - 1)), tlv.tlv(99)
    stage.flood(lab.n11, locator_lsa(N11, locator(A, *tags, unknown, *FOREIGN_SIDS)))

    kept = *FOREIGN_SIDS, lsa.source_router_id(N11), lsa.admin_tags(9, 3, 2**32 - 1)
    sends(lab.n10, summary(A, *kept, metric=10))
    (row,) = srv6.rows(lab.r1, "locators", prefix=A, router=N11)
    assert row["adminTags"] == [9, 3, 2**32 - 1]

    stage.pose(lab.n10, lsa.ROUTER_B)
    stage.flood(lab.n10, locator_lsa(N10, summary(A, *kept)))
    lab.n11.flush(locator_lsa(N11))
    sends(lab.n11, summary(A, *kept, metric=10))


def test_a_translation_keeps_sids_of_any_behavior_and_both_kinds_of_tag(lab, stage):
    n13 = "13.13.13.13"
    first = lsa.forwarding_address("fd00:0:b::1"), lsa.route_tag(77), *FOREIGN_SIDS
    tags = lsa.admin_tags(9, 3)
    sent = locator(A, *first, tags, route_type=lsa.NSSA_2, options=lsa.PREFIX_P)
    stage.pose(lab.n13, lsa.ROUTER_E)
    stage.flood(lab.n13, lsa.intra_area_prefix_lsa(n13, B), locator_lsa(n13, sent))

    kept = *first, lsa.source_router_id(n13), tags
    sends(lab.n10, locator(A, *kept, route_type=lsa.EXTERNAL_2), LOCATOR_AS_SCOPE)


def test_a_range_has_tags_only_if_it_is_one_locator_and_nothing_else(lab, stage):
    tags, source = lsa.admin_tags(9), lsa.source_router_id(N11)
    stage.configure(lab.r1, "router ospf6", f"area 1 range {RANGE}")

    stage.flood(lab.n11, locator_lsa(N11, locator(RANGE, tags)))
    sends(lab.n10, summary(RANGE, source, tags, metric=10))

    stage.flood(lab.n11, locator_lsa(N11, locator(RANGE, tags), locator(A, tags)))
    sends(lab.n10, summary(RANGE, source, metric=10))


def test_summaries_enter_every_other_area_but_a_totally_stubby_one(lab, stage):
    stage.flood(lab.n11, locator_lsa(N11, locator(A)))
    stage.flood(lab.n13, locator_lsa("13.13.13.13", locator(B)))
    stage.flood(lab.n14, locator_lsa("14.14.14.14", locator(C)))

    hears(lab.n10, A, B, C)
    hears(lab.n11, B, C)
    hears(lab.n12, A, B, C)
    hears(lab.n13, A, C)
    hears(lab.n14)


def test_no_summary_takes_effect_at_once(lab, stage):
    stage.flood(lab.n10, locator_lsa(N10, locator(A)))
    hears(lab.n12, A)

    stub = "area 2 stub"
    stage.configure(lab.r1, "router ospf6", f"{stub} no-summary", undo=stub)
    hears(lab.n12)

    lab.r1.configure(f"router ospf6\n {stub}")
    hears(lab.n12, A)


@pytest.mark.parametrize("how", ["flushed", "unreachable-metric", "unreachable-router"])
def test_a_summary_is_withdrawn_with_its_locator(lab, stage, how):
    lab.n11.network.connect(N11, "10.0.0.1")
    lab.n11.announce()
    stage.flood(lab.n11, locator_lsa("10.0.0.1", locator(A)))
    hears(lab.n10, A)

    if how == "flushed":
        lab.n11.flush(locator_lsa("10.0.0.1"))
    elif how == "unreachable-metric":
        lab.n11.flood(locator_lsa("10.0.0.1", locator(A, metric=lsa.UNREACHABLE)))
    else:
        lab.n11.network.disconnect(N11, "10.0.0.1")
        lab.n11.announce()

    hears(lab.n10)


def test_only_the_backbones_summaries_are_passed_on(lab, stage):
    for neighbor in (lab.n10, lab.n11):
        stage.pose(neighbor, lsa.ROUTER_B)

    stage.flood(lab.n11, locator_lsa(N11, summary(A), locator(C)))
    source = lsa.source_router_id("10.0.0.7")
    stage.flood(lab.n10, locator_lsa(N10, summary(B, source, metric=7)))

    hears(lab.n12, B, C)
    hears(lab.n10, C)
    assert relayed(lab.n12)[B] == Locator(INTER_AREA, 17, sources=("10.0.0.7",))
    eventually(lambda: routes(lab.r1), {A: ["r1-n11"], B: ["r1-n10"], C: ["r1-n11"]})


def test_a_summary_counts_only_from_a_router_with_the_b_bit(lab, stage):
    stage.pose(lab.n10, lsa.ROUTER_B)
    stage.flood(lab.n10, locator_lsa(N10, summary(A), locator(B)))
    eventually(lambda: sorted(routes(lab.r1)), [A, B])

    stage.pose(lab.n10, 0)
    eventually(lambda: sorted(routes(lab.r1)), [B])


def test_an_intra_area_locator_beats_a_cheaper_summary(lab, stage):
    stage.pose(lab.n10, lsa.ROUTER_B)
    stage.flood(lab.n10, locator_lsa(N10, summary(A)))
    hears(lab.n11, A)

    stage.flood(lab.n11, locator_lsa(N11, locator(A, metric=500)))

    eventually(lambda: routes(lab.r1), {A: ["r1-n11"]})
    hears(lab.n11)
    hears(lab.n10, A)


def test_the_sources_are_those_of_the_shortest_paths_or_none(lab, stage):
    def advertise(abr, *sub_tlvs, metric=0):
        stage.flood(lab.n10, locator_lsa(abr, summary(A, *sub_tlvs, metric=metric)))

    abrs = ["10.0.0.1", "10.0.0.2", "10.0.0.3"]
    for abr in abrs:
        lab.n10.network.connect(N10, abr)
        lab.n10.network[abr].flags = lsa.ROUTER_B
    lab.n10.announce()

    advertise(abrs[0], lsa.source_router_id("10.1.0.1"), metric=1)
    advertise(abrs[1], lsa.source_router_id("10.1.0.2"))
    advertise(abrs[2], lsa.source_router_id("10.1.0.3"))
    eventually(lambda: sorted(relayed(lab.n11)[A].sources), ["10.1.0.2", "10.1.0.3"])

    advertise(abrs[2])
    eventually(lambda: relayed(lab.n11)[A].sources, ())


def test_the_abrs_own_locator_is_intra_area_in_each_of_its_areas(lab):
    sids = ("fc00:0:1::", lsa.END), ("fc00:0:1:1::", lsa.END_DT6)
    own = Locator(lsa.INTRA_AREA, 0, sids=sids)

    for neighbor in lab.neighbors:
        eventually(lambda: locators(neighbor, R1)[lab.r1.locator], own)
        eventually(
            lambda: legacy_options(neighbor, R1, lsa.INTRA_AREA_PREFIX)[lab.r1.locator],
            0,
        )
        eventually(lambda: neighbor.heard(lsa.ROUTER_INFORMATION, R1))
        eventually(lambda: neighbor.heard(lsa.E_ROUTER, R1))


def flood_range_members(lab, stage):
    sid = lsa.end_sid("fd00:0:a::")
    members = locator(A, sid, metric=1), locator(B, metric=7)
    stage.flood(
        lab.n11, locator_lsa(N11, *members), locator_lsa(N11, locator(OUTSIDE), lsid=1)
    )
    hears(lab.n10, A, B, OUTSIDE)


def test_a_range_replaces_its_locators_while_it_has_any(lab, stage):
    flood_range_members(lab, stage)

    stage.configure(lab.r1, "router ospf6", f"area 1 range {RANGE}")
    hears(lab.n10, RANGE, OUTSIDE)
    assert relayed(lab.n10)[RANGE] == Locator(INTER_AREA, 17)
    eventually(lambda: routes(lab.r1)[RANGE], DISCARD)

    lab.n11.flush(locator_lsa(N11))
    hears(lab.n10, OUTSIDE)
    eventually(lambda: list(routes(lab.r1)), [OUTSIDE])


def test_a_range_can_have_a_cost_or_hide_its_locators_until_removed(lab, stage):
    flood_range_members(lab, stage)

    lab.r1.configure(f"router ospf6\n area 1 range {RANGE} cost 99")
    eventually(lambda: relayed(lab.n10)[RANGE].metric, 99)

    lab.r1.configure(f"router ospf6\n area 1 range {RANGE} not-advertise")
    hears(lab.n10, OUTSIDE)

    lab.r1.configure(f"router ospf6\n no area 1 range {RANGE}")
    hears(lab.n10, A, B, OUTSIDE)
    eventually(lambda: sorted(routes(lab.r1)), [A, B, OUTSIDE])


def test_another_abrs_summary_of_our_active_range_is_not_followed(lab, stage):
    stage.pose(lab.n10, lsa.ROUTER_B)
    stage.flood(lab.n10, locator_lsa(N10, summary(RANGE)))
    stage.configure(lab.r1, "router ospf6", f"area 1 range {RANGE}")
    eventually(lambda: routes(lab.r1), {RANGE: ["r1-n10"]})

    stage.flood(lab.n11, locator_lsa(N11, locator(A)))
    eventually(lambda: routes(lab.r1), {RANGE: DISCARD, A: ["r1-n11"]})
    hears(lab.n11)

    lab.n11.flush(locator_lsa(N11))
    eventually(lambda: routes(lab.r1), {RANGE: ["r1-n10"]})


def test_a_range_does_not_take_in_summaries_or_other_areas_locators(lab, stage):
    stage.configure(lab.r1, "router ospf6", f"area 0 range {RANGE}")
    stage.pose(lab.n10, lsa.ROUTER_B)

    stage.flood(lab.n10, locator_lsa(N10, summary(A)))
    stage.flood(lab.n11, locator_lsa(N11, locator(B)))

    hears(lab.n12, A, B)


@pytest.mark.parametrize(
    "setting, kind, in_stub_area",
    [
        ("area 1 export-list ONLY", "access-list", [A]),
        ("area 1 filter-list prefix ONLY out", "prefix-list", [A]),
        ("area 0 import-list ONLY", "access-list", [A, B]),
        ("area 0 filter-list prefix ONLY in", "prefix-list", [A, B]),
    ],
    ids=["export-list", "filter-list-out", "import-list", "filter-list-in"],
)
def test_area_filters_act_on_locators(lab, stage, setting, kind, in_stub_area):
    stage.flood(lab.n11, locator_lsa(N11, locator(A), locator(B)))
    hears(lab.n10, A, B)

    stage.configure(lab.r1, f"ipv6 {kind} ONLY seq 5 permit {A}")
    stage.configure(lab.r1, "router ospf6", setting)
    hears(lab.n10, A)
    hears(lab.n12, *in_stub_area)
    assert sorted(view(lab.r1, "routes", "prefix", "cost")) == [A, B]

    stage.configure(lab.r1, f"ipv6 {kind} ONLY seq 10 permit {B}")
    hears(lab.n10, A, B)


def test_hundreds_of_summaries_are_split_over_small_lsas(lab, stage):
    prefixes = [f"fd00:{number:x}::/48" for number in range(1, 301)]
    tlvs = (locator(each, lsa.end_sid(each.removesuffix("/48"))) for each in prefixes)

    stage.flood(lab.n11, *(locator_lsa(N11, it, lsid=n) for n, it in enumerate(tlvs)))

    hears(lab.n10, *prefixes)
    assert max(map(len, lab.n10.heard(lsa.SRV6_LOCATOR, R1))) < 1280


def test_another_areas_summary_is_the_last_resort_and_is_not_passed_on(lab, stage):
    for neighbor in (lab.n10, lab.n11):
        stage.pose(neighbor, lsa.ROUTER_B)
    stage.flood(lab.n11, locator_lsa(N11, summary(A), locator(B)))
    stage.flood(lab.n10, locator_lsa(N10, summary(A, metric=500)))
    eventually(lambda: routes(lab.r1), {A: ["r1-n10"], B: ["r1-n11"]})
    hears(lab.n12, A, B)

    lab.n10.disconnect()
    try:
        eventually(lambda: routes(lab.r1), {A: ["r1-n11"], B: ["r1-n11"]})
        hears(lab.n12, B)
    finally:
        lab.n10.connect()

    eventually(lambda: routes(lab.r1), {A: ["r1-n10"], B: ["r1-n11"]})


def test_leaving_an_area_takes_its_locators_of_every_scope_away(lab, stage):
    on_link = locator_lsa(N11, locator(B), scope=lsa.LINK_SCOPE)
    stage.flood(lab.n11, locator_lsa(N11, locator(A)), on_link)
    eventually(lambda: sorted(routes(lab.r1)), [A, B])

    lab.r1.configure("interface r1-n11\n no ipv6 ospf6 area 0.0.0.1")
    try:
        hears(lab.n10)
        eventually(lambda: routes(lab.r1), {})
        assert B not in view(lab.r1, "locators", "prefix", "status")
    finally:
        lab.r1.configure("interface r1-n11\n ipv6 ospf6 area 0.0.0.1")
        lab.n11.restart()

    eventually(lambda: A in relayed(lab.n10))


def test_an_external_locator_has_no_end_x_sids_in_a_stub_area(lab, stage):
    def areas_with_sids():
        return [n.name for n in lab.neighbors if heard_sids.adjacency_sids(n, R1)]

    chosen = "sid fc00:0:1:100:: behavior end-x neighbor 12.12.12.12"
    stage.configure(lab.r1, srv6.section(""), chosen)
    eventually(lambda: len(heard_sids.adjacency_sids(lab.n12, R1)), 2)

    external = "locator main external"
    stage.configure(lab.r1, srv6.section(""), external, undo="locator main")

    eventually(areas_with_sids, ["n10", "n11", "n13"])
    assert not srv6.rows(lab.r1, "problems", kind="externalInStub")


def test_a_locator_too_large_for_our_lsas_is_passed_on_in_part_and_counted(lab, stage):
    def with_sids(prefix, count):
        values = (f"{prefix.removesuffix(':/48')}{n:x}::" for n in range(count))
        structure = lsa.sid_structure(32, 16, 16)
        return locator(prefix, *(lsa.end_sid(value, structure) for value in values))

    counted = counting(lab.r1)
    stage.flood(lab.n11, locator_lsa(N11, with_sids(A, 34)))
    stage.flood(lab.n11, locator_lsa(N11, with_sids(B, 35), lsid=1))
    hears(lab.n10, A, B)
    stage.flood(lab.n11, locator_lsa(N11, locator(C), lsid=2))
    hears(lab.n10, A, B, C)

    assert [len(relayed(lab.n10)[prefix].sids) for prefix in (A, B)] == [34, 34]
    assert counted() == {"relayedInPart": 1}
