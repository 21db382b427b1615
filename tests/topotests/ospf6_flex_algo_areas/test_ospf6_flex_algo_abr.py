# SPDX-License-Identifier: GPL-2.0-or-later
"""The locators that an ABR passes on in a Flexible Algorithm (RFC 9350 section 13.1).

                       n10, backbone
                        |
    n11, area 1 ------- r1 ------- n12, area 2, stub
                        |
                       n13, area 3, NSSA

Each of r1's links costs 10, has a delay of 100 and a TE metric of 7. Unless a test
says otherwise, 128 is the lowest delay and 129 the lowest TE metric in every area.
"""

import pytest
from lib.ospf6_sr import lsa, srv6
from lib.ospf6_sr.heard_prefixes import (
    LOCATOR_AS_SCOPE,
    Locator,
    legacy_options,
    staged_locators,
)
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.lsa import INTER_AREA, NSSA_1, NSSA_2, locator, locator_lsa
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, C, D, DISCARD, routes, stage_fixture, view
from lib.ospf6_sr.tlv import tlv

from . import planes

pytestmark = [pytest.mark.ospf6d]

R1, N10, N11, N13 = "1.1.1.1", "10.10.10.10", "11.11.11.11", "13.13.13.13"
FAR = "10.0.0.1"
RANGE = "fd00::/32"
OUTSIDE = "fd00:1::/48"
IN_D = "fd00:0:d::"
SUB_FAPM = 26  # RFC 9350 section 9


@lab_fixture
def lab(topology):
    names = [f"n1{area}" for area in range(4)]
    topology.router("r1", config=planes.config("r1", *names))
    topology.area(2, "stub")
    topology.area(3, "nssa")
    for area, name in enumerate(names):
        topology.neighbor(name)
        topology.link("r1", name, area=area)


stage = stage_fixture()


@pytest.fixture(autouse=True)
def all_take_part(lab, stage):
    for neighbor in lab.neighbors:
        planes.join(stage, neighbor)
        planes.define(stage, neighbor)


def relayed(neighbor):
    return staged_locators(neighbor, R1)


def translated(lab):
    return staged_locators(lab.n10, R1, LOCATOR_AS_SCOPE)


def hears(neighbor, expected):
    """`expected` has the algorithm and the metric of each prefix."""
    __tracebackhide__ = True
    eventually(
        lambda: {p: (it.algorithm, it.metric) for p, it in relayed(neighbor).items()},
        expected,
        what=neighbor.name,
    )


def one_of_each(stage, neighbor, router=None):
    each = locator(A, algorithm=128), locator(B, algorithm=129), locator(C)
    stage.flood(neighbor, locator_lsa(router or neighbor.router_id, *each))


def test_definitions_that_differ_between_areas_are_a_problem(lab, stage):
    planes.define(stage, lab.n12, metric_of_128=planes.TE)
    text = (
        "The definition of algorithm 128 differs in its metric type between"
        f" area 0.0.0.0, by {N10}, and area 0.0.0.2, by 12.12.12.12"
    )
    eventually(lambda: srv6.problems(lab.r1, "definitionMismatch"), [text])

    planes.define(stage, lab.n12)
    eventually(lambda: srv6.problems(lab.r1, "definitionMismatch"), [])


def test_a_summary_adds_the_cost_in_its_algorithm_and_has_no_twin(lab, stage):
    link = planes.attach(stage, lab.n11, FAR, delay=2000, te=30)
    sent = locator(A, lsa.end_sid("fd00:0:a::"), algorithm=128, metric=3)
    stage.flood(
        lab.n11, locator_lsa(FAR, sent, locator(B, algorithm=129), locator(C))
    )

    for neighbor in (lab.n10, lab.n12, lab.n13):
        hears(neighbor, {A: (128, 2103), B: (129, 37), C: (0, 20)})
    assert relayed(lab.n10)[A] == Locator(
        INTER_AREA, 2103, 128, sids=(("fd00:0:a::", lsa.END),), sources=(FAR,)
    )

    planes.describe(stage, lab.n11, link, delay=500, te=30)
    hears(lab.n10, {A: (128, 603), B: (129, 37), C: (0, 20)})
    assert A not in legacy_options(lab.n10, R1, lsa.INTER_AREA_PREFIX)


@pytest.mark.parametrize("how", ["link-pruned", "router-left", "definition-gone"])
def test_a_summary_lasts_only_while_its_algorithm_reaches_it(lab, stage, how):
    link = planes.attach(stage, lab.n11, FAR, delay=1, te=1)
    one_of_each(stage, lab.n11, FAR)
    others = {B: (129, 8), C: (0, 20)}
    hears(lab.n10, {A: (128, 101), **others})

    if how == "link-pruned":
        planes.describe(stage, lab.n11, link, te=1)
    elif how == "router-left":
        planes.take_part(stage, lab.n11, FAR, 129)
    else:
        planes.define(stage, lab.n11, only=129)

    hears(lab.n10, others)
    eventually(lambda: sorted(routes(lab.r1)), [B, C])


def test_a_summary_enters_only_the_areas_where_the_abr_takes_part(lab, stage):
    one_of_each(stage, lab.n11)
    others = {B: (129, 7), C: (0, 10)}
    hears(lab.n12, {A: (128, 100), **others})

    planes.define(stage, lab.n12, only=129)
    hears(lab.n12, others)
    hears(lab.n10, {A: (128, 100), **others})

    planes.define(stage, lab.n12)
    hears(lab.n12, {A: (128, 100), **others})


def test_each_area_is_measured_by_its_own_definition(lab, stage):
    planes.define(stage, lab.n11, metric_of_128=planes.TE)

    stage.flood(lab.n10, locator_lsa(N10, locator(A, algorithm=128)))
    stage.flood(lab.n11, locator_lsa(N11, locator(B, algorithm=128)))

    hears(lab.n12, {A: (128, 100), B: (128, 7)})
    hears(lab.n11, {A: (128, 100)})
    hears(lab.n10, {B: (128, 7)})


@pytest.mark.parametrize("m_flag", [False, True], ids=["no-m-flag", "m-flag"])
def test_the_locators_own_metric_counts_and_never_a_prefix_metric(lab, stage, m_flag):
    planes.define(stage, lab.n10, m_flag=m_flag)
    stage.pose(lab.n10, lsa.ROUTER_B)
    fapm = tlv(SUB_FAPM, bytes([128, 0, 0, 0, 0, 0, 0, 1]))
    fields = {"route_type": INTER_AREA, "algorithm": 128, "metric": 5000}

    stage.flood(
        lab.n10, locator_lsa(N10, locator(A, **fields), locator(B, fapm, **fields))
    )

    hears(lab.n11, {A: (128, 5100), B: (128, 5100)})
    assert view(lab.r1, "routes", "prefix", "cost") == {A: 5100, B: 5100}


def test_a_summary_that_overflows_stops_short_of_unreachable(lab, stage):
    far_off = locator(A, algorithm=128, metric=lsa.UNREACHABLE - 5)
    stage.flood(lab.n11, locator_lsa(N11, far_off))

    hears(lab.n10, {A: (128, lsa.UNREACHABLE - 1)})


def test_an_abr_heeds_other_areas_summaries_where_the_backbones_fail(lab, stage):
    def summaries(metric):
        return (
            locator(prefix, route_type=INTER_AREA, algorithm=algorithm, metric=metric)
            for prefix, algorithm in ((A, 128), (B, 129))
        )

    for neighbor, router_id, metric in (lab.n10, N10, 500), (lab.n11, N11, 0):
        stage.pose(neighbor, lsa.ROUTER_B)
        stage.flood(neighbor, locator_lsa(router_id, *summaries(metric)))
    eventually(lambda: routes(lab.r1), {A: ["r1-n10"], B: ["r1-n10"]})

    planes.take_part(stage, lab.n10, N10, 129)
    eventually(lambda: routes(lab.r1), {A: ["r1-n11"], B: ["r1-n10"]})
    hears(lab.n12, {B: (129, 507)})

    # The backbone is in the plane again, but has lost its way to the locators.
    planes.join(stage, lab.n10)
    eventually(lambda: routes(lab.r1), {A: ["r1-n10"], B: ["r1-n10"]})
    stage.pose(lab.n10, 0)
    eventually(lambda: routes(lab.r1), {A: ["r1-n11"], B: ["r1-n11"]})
    hears(lab.n12, {})


def test_a_range_serves_its_members_lowest_algorithm(lab, stage):
    stage.configure(lab.r1, "router ospf6", f"area 1 range {RANGE}")
    in_128 = locator(A, algorithm=128), locator(D, algorithm=128, metric=9)
    in_129 = locator(B, algorithm=129)

    stage.flood(lab.n11, locator_lsa(N11, in_129))
    hears(lab.n10, {RANGE: (129, 7)})

    stage.flood(lab.n11, locator_lsa(N11, in_129, *in_128))
    hears(lab.n10, {RANGE: (128, 109), B: (129, 7)})
    eventually(lambda: routes(lab.r1)[RANGE], DISCARD)
    assert RANGE not in legacy_options(lab.n10, R1, lsa.INTER_AREA_PREFIX)

    stage.flood(lab.n11, locator_lsa(N11, in_129, *in_128, locator(C)))
    hears(lab.n10, {RANGE: (0, 10), A: (128, 100), D: (128, 109), B: (129, 7)})


def test_a_range_serves_the_shortest_paths_while_it_covers_a_prefix(lab, stage):
    stage.configure(lab.r1, "router ospf6", f"area 1 range {RANGE}")
    stage.flood(lab.n11, locator_lsa(N11, locator(A, algorithm=128)))
    hears(lab.n10, {RANGE: (128, 100)})

    lab.n11.network[N11].prefixes.append(C)
    lab.n11.announce()
    hears(lab.n10, {A: (128, 100)})
    eventually(lambda: RANGE in legacy_options(lab.n10, R1, lsa.INTER_AREA_PREFIX))

    lab.n11.network[N11].prefixes.clear()
    lab.n11.announce()
    hears(lab.n10, {RANGE: (128, 100)})
    eventually(lambda: RANGE not in legacy_options(lab.n10, R1, lsa.INTER_AREA_PREFIX))
    eventually(lambda: routes(lab.r1), {RANGE: DISCARD, A: ["r1-n11"]})


def test_a_range_yields_to_another_planes_locator_with_its_prefix(lab, stage):
    stage.configure(lab.r1, "router ospf6", f"area 1 range {RANGE}")
    stage.flood(lab.n11, locator_lsa(N11, locator(A, algorithm=128)))
    hears(lab.n10, {RANGE: (128, 100)})

    stage.flood(lab.n11, locator_lsa(N11, locator(RANGE, algorithm=129), lsid=1))

    hears(lab.n10, {RANGE: (129, 7), A: (128, 100)})
    eventually(lambda: routes(lab.r1), {RANGE: ["r1-n11"], A: ["r1-n11"]})


def test_a_hidden_range_hides_every_plane(lab, stage):
    one_of_each(stage, lab.n11)
    stage.flood(lab.n11, locator_lsa(N11, locator(OUTSIDE, algorithm=128), lsid=1))
    eventually(lambda: len(relayed(lab.n10)), 4)

    hidden = f"area 1 range {RANGE}"
    stage.configure(
        lab.r1, "router ospf6", f"{hidden} not-advertise", undo=f"no {hidden}"
    )

    hears(lab.n10, {OUTSIDE: (128, 100)})


def translatable(prefix, route_type, forward=IN_D, **fields):
    return locator(
        prefix,
        lsa.forwarding_address(forward),
        route_type=route_type,
        options=lsa.PREFIX_P,
        **{"algorithm": 128, **fields},
    )


def flood_from_nssa(lab, stage, *externals):
    stage.pose(lab.n13, lsa.ROUTER_E)
    stage.flood(
        lab.n13,
        locator_lsa(N13, *externals),
        locator_lsa(N13, locator(D, algorithm=128), lsid=1),
    )


def test_nssa_locators_are_translated_while_their_forwarding_address_is_reached(
    lab, stage
):
    flood_from_nssa(
        lab, stage, translatable(A, NSSA_1, metric=5), translatable(B, NSSA_2, metric=6)
    )

    kept = {"algorithm": 128, "sources": (N13,), "forward": IN_D}
    eventually(
        lambda: translated(lab),
        {A: Locator(lsa.EXTERNAL_1, 5, **kept), B: Locator(lsa.EXTERNAL_2, 6, **kept)},
    )
    hears(lab.n10, {D: (128, 100)})
    assert not lab.n10.heard(lsa.AS_EXTERNAL, R1)
    assert lab.n10.heard(lsa.ROUTER, R1)[0].body[0] & lsa.ROUTER_E

    lab.n13.flush(locator_lsa(N13, lsid=1))
    eventually(lambda: translated(lab), {})
    eventually(lambda: routes(lab.r1), {})


def test_nothing_is_translated_in_an_algorithm_that_ends_at_the_nssa(lab, stage):
    flood_from_nssa(lab, stage, translatable(A, NSSA_1))
    eventually(lambda: list(translated(lab)), [A])

    for neighbor in (lab.n10, lab.n11):
        planes.define(stage, neighbor, only=129)

    eventually(lambda: translated(lab), {})
    assert sorted(routes(lab.r1)) == [A, D]


def test_an_nssa_range_serves_one_plane_too(lab, stage):
    stage.configure(lab.r1, "router ospf6", f"area 3 nssa range {RANGE}")
    stage.flood(lab.n13, locator_lsa(N13, locator(OUTSIDE, algorithm=129), lsid=2))

    flood_from_nssa(
        lab,
        stage,
        translatable(A, NSSA_1, metric=5),
        translatable(B, NSSA_1, "fd00:1::", algorithm=129, metric=6),
    )

    eventually(
        lambda: {p: each[:3] for p, each in translated(lab).items()},
        {RANGE: (lsa.EXTERNAL_1, 105, 128), B: (lsa.EXTERNAL_1, 6, 129)},
    )


def flood_as_scoped_definition(stage, neighbor, router):
    """128 as the lowest TE metric, with a priority that beats each area's own."""
    definition = tlv(16, bytes([128, planes.TE, 0, 200]))
    stage.flood(
        neighbor,
        lsa.router_information_lsa(router, definition, lsid=2, scope=lsa.AS_SCOPE),
    )


def costs_from_each_area(lab, stage):
    for neighbor, prefix in zip(lab.neighbors, (A, B, C, D)):
        sent = locator(prefix, algorithm=128)
        stage.flood(neighbor, locator_lsa(neighbor.router_id, sent))
    return lambda: view(lab.r1, "routes", "prefix", "cost")


def test_an_as_scoped_definition_does_not_count_where_it_never_arrives(lab, stage):
    costs = costs_from_each_area(lab, stage)

    planes.attach(stage, lab.n10, FAR)
    flood_as_scoped_definition(stage, lab.n10, FAR)

    eventually(costs, {A: 7, B: 7, C: 100, D: 100})


def test_an_as_scoped_definition_counts_unless_the_area_has_lost_its_router(lab, stage):
    costs = costs_from_each_area(lab, stage)

    flood_as_scoped_definition(stage, lab.n10, FAR)
    eventually(costs, {A: 7, B: 7, C: 100, D: 100})

    lab.n10.network.connect(FAR, N10, one_way=True)
    lab.n10.announce()
    eventually(costs, {A: 100, B: 7, C: 100, D: 100})


def test_a_link_scoped_definition_is_ignored(lab, stage):
    def defining(algorithm, metric_type, **header):
        definition = tlv(16, bytes([algorithm, metric_type, 0, 200]))
        return lsa.router_information_lsa(FAR, definition, lsid=2, **header)

    planes.attach(stage, lab.n10, FAR)
    one_of_each(stage, lab.n10)

    stage.flood(
        lab.n10,
        defining(128, planes.TE, scope=lsa.LINK_SCOPE),
        defining(129, planes.DELAY),
    )

    hears(lab.n11, {A: (128, 100), B: (129, 100), C: (0, 10)})
