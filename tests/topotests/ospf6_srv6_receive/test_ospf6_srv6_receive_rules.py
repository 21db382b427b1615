# SPDX-License-Identifier: GPL-2.0-or-later
"""Which capabilities and locators of another router count (RFC 9513 sections 2 to 7).

    r1 ------- n9 . . . fake routers

No locator here has a legacy twin unless the test says so.
"""

import pytest
from lib.ospf6_sr import lsa, srv6, tlv
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.lsa import locator, locator_lsa, router_information_lsa
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, C, D, E, counting, routes, stage_fixture, view

pytestmark = [pytest.mark.ospf6d]

N9 = "9.9.9.9"
VIA_N9 = ["r1-n9"]
WITH_O_FLAG = lsa.srv6_capabilities(flags=lsa.O_FLAG)
WITHOUT_O_FLAG = lsa.srv6_capabilities()


@lab_fixture
def lab(topology):
    topology.router("r1")
    topology.neighbor("n9")
    topology.link("r1", "n9", numbered=False)


stage = stage_fixture()


def node(lab, *members):
    row = srv6.rows(lab.r1, "nodes", router=N9)[0]
    return [row.get(member) for member in members]


def costs(lab):
    return view(lab.r1, "routes", "prefix", "cost")


def test_capabilities_algorithms_and_depths_are_learned(lab, stage):
    depths = lsa.node_msd((41, 3), (42, 4), (44, 5), (45, 6))
    algorithms = lsa.sr_algorithm(0, 128)
    stage.flood(lab.n9, router_information_lsa(N9, WITH_O_FLAG, algorithms, depths))

    assert node(lab, "srv6Capable", "oFlag", "algorithms", "msd") == [
        True,
        True,
        [0, 128],
        {"maxSegsLeft": 3, "maxEndPop": 4, "maxHEncaps": 5, "maxEndD": 6},
    ]


def test_the_first_capabilities_tlv_counts(lab, stage):
    counted = counting(lab.r1)

    stage.flood(lab.n9, router_information_lsa(N9, WITH_O_FLAG, WITHOUT_O_FLAG))
    assert node(lab, "oFlag") == [True]

    stage.flood(lab.n9, router_information_lsa(N9, WITHOUT_O_FLAG, WITH_O_FLAG))
    assert node(lab, "oFlag") == [False]
    assert counted() == {"repeatedTlv": 2}


@pytest.mark.parametrize("scope", [lsa.LINK_SCOPE, lsa.AS_SCOPE], ids=["link", "as"])
def test_capabilities_in_area_scope_beat_other_scopes(lab, stage, scope):
    in_area = router_information_lsa(N9, WITHOUT_O_FLAG, lsid=7)
    stage.flood(lab.n9, in_area, router_information_lsa(N9, WITH_O_FLAG, scope=scope))
    assert node(lab, "oFlag") == [False]

    lab.n9.flush(in_area)
    assert node(lab, "oFlag") == [True]


def test_capabilities_come_from_the_smallest_link_state_id_that_has_them(lab, stage):
    # In network byte order on a little-endian machine, 256 would be the smaller.
    smallest = router_information_lsa(N9, WITH_O_FLAG, lsid=2)
    stage.flood(
        lab.n9,
        router_information_lsa(N9, lsa.sr_algorithm(0, 1), lsid=0),
        router_information_lsa(N9, WITHOUT_O_FLAG, lsid=256),
        smallest,
        router_information_lsa(N9, WITHOUT_O_FLAG, lsid=0x80000000),
    )
    assert node(lab, "oFlag", "algorithms") == [True, [0, 1]]

    lab.n9.flush(smallest)
    assert node(lab, "srv6Capable", "oFlag") == [True, False]


def test_reserved_bits_of_the_capabilities_are_ignored(lab, stage):
    all_but_o = tlv.tlv(lsa.TLV_SRV6_CAPABILITIES, bytes.fromhex("bfff ffff"))
    stage.flood(lab.n9, router_information_lsa(N9, all_but_o))

    assert node(lab, "srv6Capable", "oFlag") == [True, False]


def test_a_locator_is_used_without_a_capabilities_tlv(lab, stage):
    stage.flood(lab.n9, locator_lsa(N9, locator(A)))

    eventually(lambda: routes(lab.r1), {A: VIA_N9})
    assert node(lab, "srv6Capable") == [False]


def test_the_first_occurrence_of_a_locator_counts(lab, stage):
    first, second = locator(A, metric=50), locator(A, metric=5)
    stage.flood(lab.n9, locator_lsa(N9, first, second))

    eventually(lambda: costs(lab), {A: 60})


@pytest.mark.parametrize("scope", [lsa.LINK_SCOPE, lsa.AS_SCOPE], ids=["link", "as"])
def test_a_locator_in_area_scope_beats_other_scopes(lab, stage, scope):
    in_area = locator_lsa(N9, locator(A, metric=50), lsid=7)
    stage.flood(lab.n9, locator_lsa(N9, locator(A, metric=5), scope=scope), in_area)
    eventually(lambda: costs(lab), {A: 60})

    lab.n9.flush(in_area)
    eventually(lambda: costs(lab), {A: 15})


def test_a_locator_comes_from_the_smallest_link_state_id(lab, stage):
    smallest = locator_lsa(N9, locator(A, metric=50), lsid=2)
    stage.flood(
        lab.n9,
        locator_lsa(N9, locator(A, metric=7), lsid=256),
        smallest,
        locator_lsa(N9, locator(A, metric=5), lsid=0x80000000),
    )
    eventually(lambda: costs(lab), {A: 60})

    lab.n9.flush(smallest)
    eventually(lambda: costs(lab), {A: 17})


def test_a_locator_of_unknown_route_type_is_ignored(lab, stage):
    stage.pose(lab.n9, lsa.ROUTER_B | lsa.ROUTER_E)
    counted = counting(lab.r1)

    unknown = [locator(A, route_type=type) for type in (0, 7, 255)]
    stage.flood(lab.n9, locator_lsa(N9, *unknown, locator(B)))

    eventually(lambda: routes(lab.r1), {B: VIA_N9})
    assert counted() == {"unknownRouteType": 3}


def test_the_highest_metric_alone_is_unreachable(lab, stage):
    def advertise(metric):
        stage.flood(lab.n9, locator_lsa(N9, locator(A, metric=metric), locator(B)))

    advertise(lsa.UNREACHABLE - 1)
    eventually(lambda: routes(lab.r1), {A: VIA_N9, B: VIA_N9})
    assert costs(lab)[A] >= lsa.UNREACHABLE - 1

    advertise(lsa.UNREACHABLE)
    eventually(lambda: routes(lab.r1), {B: VIA_N9})


def test_only_locators_of_supported_algorithms_are_routed(lab, stage):
    algorithms = {A: 2, B: 128, C: 0, D: 1}
    locators = (locator(each, algorithm=algorithms[each]) for each in algorithms)
    stage.flood(lab.n9, locator_lsa(N9, *locators))

    eventually(lambda: routes(lab.r1), {C: VIA_N9, D: VIA_N9})
    assert view(lab.r1, "locators", "prefix", "algorithm") == algorithms


def test_locators_of_any_length_are_routed_without_their_host_bits(lab, stage):
    sent = ["fd00:8000::/17", "fd00:0:aff::/41", "fd00:1::/64", "fd00:2::1/128"]
    stage.flood(lab.n9, locator_lsa(N9, *map(locator, sent)))

    eventually(
        lambda: sorted(routes(lab.r1)),
        ["fd00:0:a80::/41", "fd00:1::/64", "fd00:2::1", "fd00:8000::/17"],
    )


def test_a_locator_field_of_128_bits_is_accepted(lab, stage):
    counted = counting(lab.r1)

    wide = locator(A, lsa.end_sid("fd00:0:a::"), full_width=True)
    stage.flood(lab.n9, locator_lsa(N9, wide))

    eventually(lambda: routes(lab.r1), {A: VIA_N9})
    assert view(lab.r1, "sids", "sid", "status") == {"fd00:0:a::": "ok"}
    assert counted() == {}


def test_the_options_of_the_legacy_twin_are_preferred(lab, stage):
    stage.flood(
        lab.n9,
        locator_lsa(N9, locator(A, options=lsa.PREFIX_AC), locator(B)),
        lsa.intra_area_prefix_lsa(N9, A, lsa.prefix(B, options=lsa.PREFIX_AC)),
    )

    assert view(lab.r1, "locators", "prefix", "prefixOptions", "anycast") == {
        A: ([], False),
        B: (["AC"], True),
    }


def test_each_unused_locator_is_counted_once_by_its_reason(lab, stage):
    counted = counting(lab.r1)
    expected = {
        "repeatedLocator": 1,
        "unreachableMetric": 1,
        "unsupportedAlgorithm": 1,
        "noUnicast": 1,
        "wrongScope": 1,
    }

    stage.flood(
        lab.n9,
        locator_lsa(
            N9,
            locator(A),
            locator(A),
            locator(B, metric=lsa.UNREACHABLE),
            locator(C, algorithm=128),
            locator(D, options=lsa.PREFIX_NU),
            locator(E, route_type=lsa.NSSA_1),
        ),
    )
    eventually(counted, expected)
    assert routes(lab.r1) == {A: VIA_N9}

    # Another LSA has everything looked at again.
    stage.flood(lab.n9, locator_lsa(N9, locator(A), lsid=1))
    eventually(counted, expected | {"repeatedLocator": 2})
