# SPDX-License-Identifier: GPL-2.0-or-later
"""External locators from other routers (RFC 2328 section 16.4, RFC 3101).

               n10   n20   backbone
                  \\  /
    n11, area 1 -- r5 -- n12, area 2, stub
                   |
                  n13, area 3, NSSA

Each link costs 10. No locator has a legacy twin.
"""

import pytest
from lib.ospf6_sr import lsa
from lib.ospf6_sr.heard_prefixes import LOCATOR_AS_SCOPE, Locator, staged_locators
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.lsa import EXTERNAL_1, EXTERNAL_2, NSSA_1, NSSA_2, locator
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, C, D, rib_entry, routes, stage_fixture, view

pytestmark = [pytest.mark.ospf6d]

R5, N10, N13, FAR = "5.5.5.5", "10.10.10.10", "13.13.13.13", "10.0.0.1"
ON_LINK_TO_N13, ON_LINK_TO_N20 = "2001:db8:4::13", "2001:db8:5::20"
BEYOND = "2001:db8:f::/64"
RANGE = "fd00::/32"


@lab_fixture
def lab(topology):
    topology.router("r5")
    topology.area(2, "stub")
    topology.area(3, "nssa")
    for name, area in {"n10": 0, "n11": 1, "n12": 2, "n13": 3, "n20": 0}.items():
        topology.neighbor(name)
        topology.link("r5", name, area=area)


stage = stage_fixture()


@pytest.fixture(autouse=True)
def all_are_asbrs(lab, stage):
    for neighbor in lab.neighbors:
        stage.pose(neighbor, lsa.ROUTER_E)


def external(prefix, route_type, *sub_tlvs, **fields):
    return locator(prefix, *sub_tlvs, route_type=route_type, **fields)


def advertise(stage, neighbor, *locators, router=None):
    """In the scope that suits the neighbour's area."""
    scope = lsa.AREA_SCOPE if neighbor.name == "n13" else lsa.AS_SCOPE
    router = router or neighbor.router_id
    stage.flood(neighbor, lsa.locator_lsa(router, *locators, scope=scope))


def translatable(prefix, route_type, *sub_tlvs, **fields):
    sub_tlvs += (lsa.forwarding_address(ON_LINK_TO_N13),)
    return external(prefix, route_type, *sub_tlvs, options=lsa.PREFIX_P, **fields)


def translated(lab):
    return staged_locators(lab.n10, R5, LOCATOR_AS_SCOPE)


def leaves_by(lab, *neighbors):
    __tracebackhide__ = True
    eventually(lambda: routes(lab.r5).get(A, []), [f"r5-{name}" for name in neighbors])


def test_each_external_route_type_is_routed_with_its_cost_and_tag(lab, stage):
    def both(one, two, type_1, type_2):
        tagged = external(one, type_1, lsa.route_tag(77), metric=5)
        return tagged, external(two, type_2, metric=5)

    advertise(stage, lab.n10, *both(A, B, EXTERNAL_1, EXTERNAL_2))
    advertise(stage, lab.n13, *both(C, D, NSSA_1, NSSA_2))

    eventually(
        lambda: routes(lab.r5),
        {A: ["r5-n10"], B: ["r5-n10"], C: ["r5-n13"], D: ["r5-n13"]},
    )
    members = "routeType", "cost", "type2Cost", "tag"
    assert view(lab.r5, "routes", "prefix", *members) == {
        A: ("external-1", 15, None, 77),
        B: ("external-2", 10, 5, None),
        C: ("nssa-1", 15, None, 77),
        D: ("nssa-2", 10, 5, None),
    }
    assert [rib_entry(lab.r5, prefix).get("tag") for prefix in (A, B)] == [77, None]


@pytest.mark.parametrize(
    "winner, loser",
    [
        ((lsa.INTRA_AREA, 500), (EXTERNAL_1, 1)),
        ((lsa.INTER_AREA, 500), (EXTERNAL_1, 1)),
        ((EXTERNAL_1, 500), (EXTERNAL_2, 1)),
        ((EXTERNAL_1, 1), (EXTERNAL_1, 2)),
        ((EXTERNAL_2, 1), (EXTERNAL_2, 2)),
    ],
    ids=["intra-area", "inter-area", "type-1", "type-1-cost", "type-2-metric"],
)
def test_routes_are_preferred_in_ospfs_order(lab, stage, winner, loser):
    advertise(stage, lab.n10, external(A, loser[0], metric=loser[1]))
    leaves_by(lab, "n10")

    stage.pose(lab.n20, lsa.ROUTER_B | lsa.ROUTER_E)
    scope = lsa.AS_SCOPE if winner[0] >= EXTERNAL_1 else lsa.AREA_SCOPE
    better = locator(A, route_type=winner[0], metric=winner[1])
    stage.flood(lab.n20, lsa.locator_lsa("20.20.20.20", better, scope=scope))
    leaves_by(lab, "n20")


def test_the_distance_to_the_asbr_only_breaks_ties_between_type_2_routes(lab, stage):
    lab.n10.network.connect(N10, FAR, cost=100)
    lab.n10.network[FAR].flags = lsa.ROUTER_E
    lab.n10.announce()
    advertise(stage, lab.n10, external(A, EXTERNAL_2, metric=5), router=FAR)

    advertise(stage, lab.n20, external(A, EXTERNAL_2, metric=5))
    leaves_by(lab, "n20")

    advertise(stage, lab.n20, external(A, EXTERNAL_2, metric=6))
    leaves_by(lab, "n10")


def test_equal_externals_share_the_traffic(lab, stage):
    for neighbor in (lab.n10, lab.n20):
        advertise(stage, neighbor, external(A, EXTERNAL_1))

    leaves_by(lab, "n10", "n20")


def test_an_asbr_in_a_non_backbone_area_is_preferred_to_a_nearer_one(lab, stage):
    advertise(stage, lab.n10, external(A, EXTERNAL_1))
    leaves_by(lab, "n10")

    advertise(stage, lab.n11, external(A, EXTERNAL_1, metric=500))
    leaves_by(lab, "n11")


def test_an_external_counts_only_from_a_router_with_the_e_bit(lab, stage):
    advertise(stage, lab.n10, external(A, EXTERNAL_2))
    leaves_by(lab, "n10")

    stage.pose(lab.n10, 0)
    leaves_by(lab)


def test_a_border_router_without_the_r_bit_leads_only_to_its_own_locator(lab, stage):
    flags = lsa.ROUTER_B | lsa.ROUTER_E
    lab.n10.network.connect(N10, FAR)
    lab.n10.network[FAR].flags = flags
    lab.n10.announce()
    advertise(stage, lab.n10, external(A, EXTERNAL_2), router=FAR)
    summary = locator(B, route_type=lsa.INTER_AREA)
    stage.flood(lab.n10, lsa.locator_lsa(FAR, summary, locator(C)))
    eventually(lambda: sorted(routes(lab.r5)), [A, B, C])

    drained = lsa.NORMAL_OPTIONS & ~lsa.OPTION_R
    links = lab.n10.network[FAR].links
    stage.flood(lab.n10, lsa.router_lsa(FAR, *links, flags=flags, options=drained))

    eventually(lambda: sorted(routes(lab.r5)), [C])


def test_an_asbr_in_another_area_is_reached_through_its_summary(lab, stage):
    advertise(stage, lab.n10, external(A, EXTERNAL_1, metric=1), router=FAR)
    stage.pose(lab.n20, lsa.ROUTER_B)
    summary = lsa.inter_area_router_lsa("20.20.20.20", FAR, metric=30)

    stage.flood(lab.n20, summary)
    leaves_by(lab, "n20")
    assert view(lab.r5, "routes", "prefix", "cost") == {A: 41}

    lab.n20.flush(summary)
    leaves_by(lab)


def test_a_forwarding_address_is_followed_while_ospf_has_a_route_to_it(lab, stage):
    forward = lsa.forwarding_address("2001:db8:f::1")
    advertise(stage, lab.n10, external(A, EXTERNAL_1, forward), external(B, EXTERNAL_1))
    eventually(lambda: routes(lab.r5), {B: ["r5-n10"]})

    way = lsa.intra_area_prefix_lsa("20.20.20.20", lsa.prefix(BEYOND, metric=7))
    stage.flood(lab.n20, way)
    leaves_by(lab, "n20")
    assert view(lab.r5, "routes", "prefix", "cost")[A] == 17

    # An external route will not do (RFC 2328 section 16.4, step 3).
    stage.flood(lab.n20, lsa.as_external_lsa("20.20.20.20", BEYOND))
    lab.n20.flush(way)
    leaves_by(lab)
    eventually(lambda: lab.r5.out_interfaces(BEYOND), ["r5-n20"])
    assert A not in routes(lab.r5)


def test_a_forwarding_address_on_our_own_link_is_the_next_hop(lab, stage):
    forward = lsa.forwarding_address(ON_LINK_TO_N20)
    advertise(stage, lab.n10, external(A, EXTERNAL_2, forward))

    eventually(lambda: lab.r5.kernel_routes(A)[0]["gateway"], ON_LINK_TO_N20)


def test_a_forwarding_address_must_lie_in_the_right_kind_of_area(lab, stage):
    in_nssa, in_backbone = map(lsa.forwarding_address, (ON_LINK_TO_N13, ON_LINK_TO_N20))

    advertise(stage, lab.n10, external(A, EXTERNAL_1, in_nssa), external(B, EXTERNAL_1))
    advertise(
        stage, lab.n13, external(C, NSSA_1, in_backbone), external(D, NSSA_1, in_nssa)
    )

    eventually(lambda: routes(lab.r5), {B: ["r5-n10"], D: ["r5-n13"]})


def test_a_route_type_in_the_wrong_scope_is_not_routed(lab, stage):
    advertise(stage, lab.n10, external(A, NSSA_1), external(D, EXTERNAL_1))
    advertise(stage, lab.n13, external(B, EXTERNAL_1))
    stage.flood(lab.n12, lsa.locator_lsa("12.12.12.12", external(C, EXTERNAL_1)))

    eventually(lambda: routes(lab.r5), {D: ["r5-n10"]})
    assert view(lab.r5, "locators", "prefix", "status") == {
        **dict.fromkeys([A, B, C], "wrongScope"),
        D: "ok",
    }


@pytest.mark.parametrize("name", ["n12", "n13"], ids=["stub", "nssa"])
def test_as_scoped_lsas_stay_out_of_stub_areas_and_nssas(lab, stage, name):
    def as_scoped(lsas):
        scoped = (each for each in lsas if each.type & lsa.SCOPE_MASK == lsa.AS_SCOPE)
        return [each for each in scoped if not each.flushed]

    inside = lab[name]
    advertise(stage, lab.n10, external(A, EXTERNAL_2))
    stage.flood(lab.n10, lsa.router_information_lsa(N10, scope=lsa.AS_SCOPE))
    stage.flood(lab.n10, lsa.locator_lsa(N10, locator(B)))
    eventually(lambda: len(as_scoped(lab.n11.heard(router=N10))), 2)
    eventually(lambda: B in staged_locators(inside, R5))
    assert as_scoped(inside.history()) == []

    inside.restart()
    assert inside.described(lsa.SRV6_LOCATOR) and not as_scoped(inside.described())

    leak = external(C, EXTERNAL_2)
    inside.send_once(lsa.locator_lsa(inside.router_id, leak, scope=lsa.AS_SCOPE))
    stage.flood(inside, lsa.locator_lsa(inside.router_id, locator(D)))
    eventually(lambda: sorted(routes(lab.r5)), [A, B, D])
    assert C not in view(lab.r5, "locators", "prefix", "status")


def test_an_area_that_turns_stub_takes_only_its_own_asbrs_away(lab, stage):
    advertise(stage, lab.n10, external(A, EXTERNAL_2))
    advertise(stage, lab.n11, external(B, EXTERNAL_2))
    eventually(lambda: sorted(routes(lab.r5)), [A, B])

    lab.r5.configure("router ospf6\n area 1 stub")
    try:
        eventually(lambda: routes(lab.r5), {A: ["r5-n10"]})
    finally:
        lab.r5.configure("router ospf6\n no area 1 stub")
        lab.n11.restart()

    eventually(lambda: sorted(routes(lab.r5)), [A, B])


def test_nssa_locators_are_translated_if_they_ask_and_have_an_address(lab, stage):
    sub_tlvs = lsa.end_sid("fd00:0:a::"), lsa.route_tag(77)
    advertise(
        stage,
        lab.n13,
        translatable(A, NSSA_1, *sub_tlvs, metric=5, algorithm=1),
        translatable(B, NSSA_2, metric=6),
        external(C, NSSA_2, lsa.forwarding_address(ON_LINK_TO_N13)),
        external(D, NSSA_2, options=lsa.PREFIX_P),
    )

    kept = {"sources": (N13,), "forward": ON_LINK_TO_N13}
    eventually(
        lambda: translated(lab),
        {
            A: Locator(EXTERNAL_1, 5, 1, sids=(("fd00:0:a::", 1),), tag=77, **kept),
            B: Locator(EXTERNAL_2, 6, **kept),
        },
    )
    eventually(lambda: lab.n10.heard(lsa.ROUTER, R5)[0].body[0] & lsa.ROUTER_E)

    advertise(stage, lab.n13)
    eventually(lambda: translated(lab), {})


def test_the_end_x_sids_of_an_nssas_abr_may_lie_in_its_external_locator(lab, stage):
    sid = "fd00:0:a:1::"
    link = lab.n10.network.connect(N13, N10)
    lab.n10.announce()
    stage.flood(
        lab.n10, lsa.e_router_lsa(N13, lsa.router_link(link, lsa.end_x_sid(sid)))
    )

    advertise(stage, lab.n10, external(A, EXTERNAL_2), router=N13)
    advertise(stage, lab.n13, external(A, NSSA_2))

    leaves_by(lab, "n13")
    eventually(lambda: view(lab.r5, "sids", "sid", "status"), {sid: "ok"})


def test_only_the_elected_abr_translates(lab, stage):
    advertise(stage, lab.n13, translatable(A, NSSA_2))
    eventually(lambda: list(translated(lab)), [A])

    # n13 has the higher router ID, and an ABR must be reached in the backbone too.
    lab.n10.network.connect(N10, N13)
    lab.n10.network[N13].flags = lsa.ROUTER_B | lsa.ROUTER_E
    lab.n10.announce()
    stage.pose(lab.n13, lsa.ROUTER_B | lsa.ROUTER_E)
    eventually(lambda: translated(lab), {})

    stage.pose(lab.n13, lsa.ROUTER_E)
    eventually(lambda: list(translated(lab)), [A])


def test_an_nssa_range_aggregates_or_hides_translations(lab, stage):
    def advertise_members(second_type):
        second = translatable(B, second_type, metric=5)
        advertise(stage, lab.n13, translatable(A, NSSA_1, metric=11), second)

    stage.configure(lab.r5, "router ospf6", f"area 3 nssa range {RANGE}")

    # RFC 3101 section 3.2, step 3: the highest cost, or the highest type 2 cost plus 1
    advertise_members(NSSA_1)
    eventually(lambda: translated(lab), {RANGE: Locator(EXTERNAL_1, 21)})
    advertise_members(NSSA_2)
    eventually(lambda: translated(lab), {RANGE: Locator(EXTERNAL_2, 6)})

    lab.r5.configure(f"router ospf6\n area 3 nssa range {RANGE} not-advertise")
    eventually(lambda: translated(lab), {})


def test_another_abrs_translation_of_our_active_range_is_not_followed(lab, stage):
    stage.configure(lab.r5, "router ospf6", f"area 3 nssa range {RANGE}")
    advertise(stage, lab.n10, external(RANGE, EXTERNAL_2, metric=1))
    eventually(lambda: routes(lab.r5), {RANGE: ["r5-n10"]})

    advertise(stage, lab.n13, translatable(A, NSSA_2))
    eventually(lambda: routes(lab.r5), {RANGE: ["lo"], A: ["r5-n13"]})

    advertise(stage, lab.n13)
    eventually(lambda: routes(lab.r5), {RANGE: ["r5-n10"]})


def test_an_inter_area_route_beats_our_active_nssa_range(lab, stage):
    stage.configure(lab.r5, "router ospf6", f"area 3 nssa range {RANGE}")
    stage.pose(lab.n10, lsa.ROUTER_B)
    advertise(stage, lab.n13, translatable(A, NSSA_2))
    eventually(lambda: routes(lab.r5)[RANGE], ["lo"])

    for summary in (
        lsa.locator_lsa(N10, locator(RANGE, route_type=lsa.INTER_AREA)),
        lsa.inter_area_prefix_lsa(N10, RANGE),
    ):
        stage.flood(lab.n10, summary)
        eventually(lambda: routes(lab.r5)[RANGE], ["r5-n10"])
        lab.n10.flush(summary)
        eventually(lambda: routes(lab.r5)[RANGE], ["lo"])
