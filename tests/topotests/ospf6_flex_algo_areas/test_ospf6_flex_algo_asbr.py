# SPDX-License-Identifier: GPL-2.0-or-later
"""ASBRs and their locators in a Flexible Algorithm (RFC 9350 sections 10.2 and 13.1).

               n10   n20   backbone
                  \\  /
    n11, area 1 -- r1 -- n12, area 2, stub
                   |
                  n13, area 3, NSSA

Each of r1's links costs 10, has a delay of 100 and a TE metric of 7. In every area,
128 is the lowest delay and 129 the lowest TE metric; the M-flag is clear at first.
"""

import struct
from socket import inet_ntoa

import pytest
from lib.ospf6_sr import lsa, tlv
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.lsa import EXTERNAL_1, EXTERNAL_2, locator, locator_lsa
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, C, D, counting, routes, stage_fixture, view

from . import planes
from .planes import E_INTER_AREA_ROUTER, SUB_FAAM, TLV_INTER_AREA_ROUTER, faam_lsa

pytestmark = [pytest.mark.ospf6d]

R1, N10, N11, N20 = "1.1.1.1", "10.10.10.10", "11.11.11.11", "20.20.20.20"
FAR, FARTHER = "10.0.0.1", "10.0.0.2"
IN_D = "fd00:0:d::1"
AREAS = {"n10": 0, "n11": 1, "n12": 2, "n13": 3, "n20": 0}


@lab_fixture
def lab(topology):
    topology.router("r1", config=planes.config("r1", *AREAS))
    topology.area(2, "stub")
    topology.area(3, "nssa")
    for name, area in AREAS.items():
        topology.neighbor(name)
        topology.link("r1", name, area=area)


stage = stage_fixture()


@pytest.fixture(autouse=True)
def all_take_part(lab, stage):
    for neighbor in lab.neighbors:
        planes.join(stage, neighbor)
        if neighbor is not lab.n20:
            planes.define(stage, neighbor)


def external(prefix, *sub_tlvs, route_type=EXTERNAL_1, algorithm=128, **fields):
    fields.update(route_type=route_type, algorithm=algorithm)
    return locator(prefix, *sub_tlvs, **fields)


def advertise(stage, neighbor, router, *locators):
    stage.flood(neighbor, locator_lsa(router, *locators, scope=lsa.AS_SCOPE))


def has_routes(lab, expected):
    """`expected` has the cost of each prefix, then the neighbours that it leaves by."""
    __tracebackhide__ = True

    def found():
        costs = view(lab.r1, "routes", "prefix", "cost")
        return {
            prefix: (costs[prefix], *(name.removeprefix("r1-") for name in names))
            for prefix, names in routes(lab.r1).items()
        }

    eventually(found, expected)


def asbr_behind_abrs(lab, stage, m_flag):
    """FAR is in another area, with locator A. n10 and n20 are ABRs."""
    planes.define(stage, lab.n10, m_flag=m_flag)
    for neighbor in (lab.n10, lab.n20):
        stage.pose(neighbor, lsa.ROUTER_B)
    advertise(stage, lab.n10, FAR, external(A, metric=5))


def faams(neighbor):
    """By ASBR, r1's ordinary metric and its metric in each algorithm."""
    found = {}
    for each in neighbor.heard(E_INTER_AREA_ROUTER, R1):
        ((type, value),) = tlv.split(each.body)
        _, metric, asbr = struct.unpack_from("!II4s", value)
        assert type == TLV_INTER_AREA_ROUTER and inet_ntoa(asbr) not in found
        subs = tlv.values(value[12:], SUB_FAAM)
        found[inet_ntoa(asbr)] = metric, dict(struct.unpack("!B3xI", s) for s in subs)
    return found


def test_both_external_types_use_the_distance_in_their_algorithm(lab, stage):
    planes.attach(stage, lab.n10, FAR, flags=lsa.ROUTER_E, delay=2000, te=30)
    advertise(
        stage,
        lab.n10,
        FAR,
        external(A, metric=5),
        external(B, route_type=EXTERNAL_2, metric=6),
        external(C, algorithm=129, metric=5),
    )

    members = "routeType", "cost", "type2Cost"
    eventually(
        lambda: view(lab.r1, "routes", "prefix", *members),
        {
            A: ("external-1", 2105, None),
            B: ("external-2", 2100, 6),
            C: ("external-1", 42, None),
        },
    )

    planes.take_part(stage, lab.n10, FAR, 129)
    has_routes(lab, {C: (42, "n10")})


def test_of_two_asbrs_with_one_type_2_metric_the_nearer_in_the_plane_wins(lab, stage):
    planes.attach(stage, lab.n10, FAR, flags=lsa.ROUTER_E, cost=1, delay=900)
    planes.attach(stage, lab.n20, FARTHER, flags=lsa.ROUTER_E, cost=90, delay=1)

    advertise(stage, lab.n10, FAR, external(A, route_type=EXTERNAL_2, metric=6))
    has_routes(lab, {A: (1000, "n10")})
    advertise(stage, lab.n20, FARTHER, external(A, route_type=EXTERNAL_2, metric=6))
    has_routes(lab, {A: (101, "n20")})
    advertise(stage, lab.n10, FAR, external(A, route_type=EXTERNAL_2, metric=5))
    has_routes(lab, {A: (1000, "n10")})


def test_the_m_flag_decides_between_the_faam_and_the_legacy_lsa(lab, stage):
    asbr_behind_abrs(lab, stage, m_flag=False)
    stage.flood(lab.n10, lsa.inter_area_router_lsa(N10, FAR, metric=20))
    stage.flood(lab.n20, faam_lsa(N20, FAR, (128, 3000)))
    has_routes(lab, {A: (125, "n10")})

    planes.define(stage, lab.n10, m_flag=True)
    has_routes(lab, {A: (3105, "n20")})

    planes.define(stage, lab.n10, m_flag=False)
    has_routes(lab, {A: (125, "n10")})

    lab.n10.flush(lsa.inter_area_router_lsa(N10, FAR))
    has_routes(lab, {})


def test_with_the_m_flag_an_asbr_without_a_faam_is_unreachable(lab, stage):
    asbr_behind_abrs(lab, stage, m_flag=True)
    stage.flood(lab.n10, lsa.inter_area_router_lsa(N10, FAR, metric=20))
    stage.flood(lab.n10, faam_lsa(N10, FAR, (128, 3000), (128, 1)))
    has_routes(lab, {A: (3105, "n10")})

    stage.flood(lab.n10, faam_lsa(N10, FAR, (129, 3000)))
    has_routes(lab, {})

    stage.flood(lab.n10, faam_lsa(N10, FAR, (128, 50)))
    has_routes(lab, {A: (155, "n10")})

    lab.n10.flush(faam_lsa(N10, FAR))
    has_routes(lab, {})


@pytest.mark.parametrize("m_flag", [False, True], ids=["legacy", "faam"])
def test_equally_near_abrs_share_the_traffic_while_in_the_plane(lab, stage, m_flag):
    def summarize(abr, metric):
        if m_flag:
            return stage.flood(abr, faam_lsa(abr.router_id, FAR, (128, metric)))
        stage.flood(abr, lsa.inter_area_router_lsa(abr.router_id, FAR, metric=metric))

    asbr_behind_abrs(lab, stage, m_flag)
    summarize(lab.n10, 21)
    summarize(lab.n20, 20)
    has_routes(lab, {A: (125, "n20")})

    summarize(lab.n10, 20)
    has_routes(lab, {A: (125, "n10", "n20")})

    planes.take_part(stage, lab.n20, N20, 129)
    has_routes(lab, {A: (125, "n10")})

    stage.pose(lab.n10, 0)
    has_routes(lab, {})


def test_sums_that_saturate_still_choose_the_nearer_border_router(lab, stage):
    asbr_behind_abrs(lab, stage, m_flag=True)
    for abr, metric in ((lab.n10, 0xFFFFFFFE), (lab.n20, 0xFFFFFFFD)):
        summary = locator(B, route_type=lsa.INTER_AREA, algorithm=128, metric=metric)
        stage.flood(
            abr,
            faam_lsa(abr.router_id, FAR, (128, metric)),
            locator_lsa(abr.router_id, summary),
        )

    has_routes(lab, dict.fromkeys([A, B], (0xFFFFFFFE, "n20")))


def test_a_prefix_in_two_algorithms_follows_the_lower_whatever_the_cost(lab, stage):
    stage.flood(lab.n20, locator_lsa(N20, locator(A, algorithm=129)))
    has_routes(lab, {A: (7, "n20")})

    stage.flood(lab.n10, locator_lsa(N10, locator(A, algorithm=128)))
    has_routes(lab, {A: (100, "n10")})


def test_an_abr_heeds_another_areas_faam_as_the_last_resort(lab, stage):
    asbr_behind_abrs(lab, stage, m_flag=True)
    planes.define(stage, lab.n11, m_flag=True)
    stage.pose(lab.n11, lsa.ROUTER_B)

    stage.flood(lab.n11, faam_lsa(N11, FAR, (128, 1)))
    stage.flood(lab.n10, faam_lsa(N10, FAR, (128, 3000)))

    has_routes(lab, {A: (3105, "n10")})

    stage.pose(lab.n10, 0)
    has_routes(lab, {A: (106, "n11")})


def test_an_nssa_copy_hides_the_as_scoped_one_only_from_inside_the_plane(lab, stage):
    abr = lab.n13.router_id
    planes.attach(stage, lab.n10, abr, flags=lsa.ROUTER_E, delay=5)
    stage.pose(lab.n13, lsa.ROUTER_E)
    advertise(stage, lab.n10, abr, external(A))
    stage.flood(lab.n13, locator_lsa(abr, external(A, route_type=lsa.NSSA_1)))
    has_routes(lab, {A: (100, "n13")})

    planes.take_part(stage, lab.n13, abr, 129)
    has_routes(lab, {A: (105, "n10")})


def test_a_forwarding_address_needs_an_internal_locator_of_the_algorithm(lab, stage):
    def d_is(**fields):
        scope = lsa.AS_SCOPE if fields.get("route_type") == EXTERNAL_1 else None
        sent = locator_lsa(N20, locator(D, **fields), scope=scope)
        stage.flood(lab.n20, sent)
        return sent

    stage.pose(lab.n10, lsa.ROUTER_E)
    lab.n20.network[N20].prefixes.append("fd00:0:d::/64")
    stage.pose(lab.n20, lsa.ROUTER_B | lsa.ROUTER_E)
    advertise(stage, lab.n10, N10, external(A, lsa.forwarding_address(IN_D), metric=5))

    def costs_are(expected):
        eventually(lambda: view(lab.r1, "routes", "prefix", "cost"), expected)

    d_is(algorithm=128, metric=20)
    costs_are({A: 125, D: 120})
    eventually(lambda: routes(lab.r1)[A], ["r1-n20"])

    d_is(algorithm=129)
    costs_are({D: 7})

    internal = d_is(algorithm=128, route_type=lsa.INTER_AREA, metric=40)
    costs_are({A: 145, D: 140})

    lab.n20.flush(internal)
    d_is(algorithm=128, route_type=EXTERNAL_1)
    costs_are({D: 100})


def test_a_forwarding_address_in_our_own_locator_leads_nowhere(lab, stage):
    stage.pose(lab.n10, lsa.ROUTER_E)
    stage.flood(lab.n20, locator_lsa(N20, locator("fc00::/16", algorithm=128)))

    advertise(
        stage,
        lab.n10,
        N10,
        external(A, lsa.forwarding_address("fc00:0:1::5")),
        external(B, lsa.forwarding_address("fc00:0:2::5")),
    )

    has_routes(lab, {B: (100, "n20")})


def test_we_send_one_lsa_for_each_asbr_that_an_algorithm_reaches(lab, stage):
    planes.define(stage, lab.n10, m_flag=True)
    link = planes.attach(stage, lab.n11, FAR, flags=lsa.ROUTER_E, delay=2000, te=30)
    stage.pose(lab.n11, lsa.ROUTER_E)
    of_n11 = {N11: (10, {128: 100, 129: 7})}
    eventually(lambda: faams(lab.n10), {FAR: (20, {128: 2100, 129: 37}), **of_n11})

    shown = lab.r1.show("show ipv6 ospf6 database e-inter-router detail")
    assert (
        f"ASBR: {FAR} Metric: 20 Algorithm Metrics: "
        "- Algorithm: 128 Metric: 2100 - Algorithm: 129 Metric: 37"
    ) in " ".join(shown.split())

    planes.describe(stage, lab.n11, link, delay=500)
    eventually(lambda: faams(lab.n10), {FAR: (20, {128: 600}), **of_n11})

    planes.describe(stage, lab.n11, link)
    eventually(lambda: faams(lab.n10), of_n11)
    assert len(lab.n10.heard(lsa.INTER_AREA_ROUTER, R1)) == 2

    stage.pose(lab.n11, 0)
    eventually(lambda: faams(lab.n10), {})


def test_we_send_faams_only_into_ordinary_areas_with_the_m_flag(lab, stage):
    for neighbor in (lab.n10, lab.n12, lab.n13, lab.n11):
        planes.define(stage, neighbor, m_flag=True)
    stage.pose(lab.n13, lsa.ROUTER_E)
    stage.pose(lab.n10, lsa.ROUTER_E)
    eventually(lambda: faams(lab.n11), {N10: (10, {128: 100, 129: 7})})
    assert faams(lab.n10) == {}

    planes.define(stage, lab.n11, m_flag=False)

    eventually(lambda: faams(lab.n11), {})
    assert not lab.n12.history(E_INTER_AREA_ROUTER)
    assert not lab.n13.history(E_INTER_AREA_ROUTER)


def test_the_backbones_faam_goes_further_with_our_distance_added(lab, stage):
    asbr_behind_abrs(lab, stage, m_flag=True)
    planes.define(stage, lab.n11, m_flag=True)
    stage.flood(lab.n10, lsa.inter_area_router_lsa(N10, FAR, metric=20))

    stage.flood(lab.n10, faam_lsa(N10, FAR, (128, 3000)))
    eventually(lambda: faams(lab.n11), {FAR: (30, {128: 3100})})
    assert faams(lab.n10) == {}

    stage.flood(lab.n10, faam_lsa(N10, FAR, (128, 0xFFFFFFF0)))
    eventually(lambda: faams(lab.n11), {FAR: (30, {128: 0xFFFFFFFF})})

    lab.n10.flush(faam_lsa(N10, FAR))
    eventually(lambda: faams(lab.n11), {})


def test_a_links_attributes_are_advertised_before_the_link_is(lab, stage):
    def names_n20(type):
        return any(lsa.address(N20) in each.body for each in lab.n10.heard(type, R1))

    lab.n20.disconnect()
    eventually(lambda: names_n20(lsa.ROUTER) or names_n20(lsa.E_ROUTER), False)

    # An MTU that differs keeps the adjacency in ExStart.
    lab.r1.configure("interface r1-n20\n ipv6 ospf6 ifmtu 1280")
    try:
        lab.n20.connect(wait=False)
        eventually(lambda: names_n20(lsa.E_ROUTER))
        assert not names_n20(lsa.ROUTER)
    finally:
        lab.r1.configure("interface r1-n20\n no ipv6 ospf6 ifmtu")
        lab.n20.restart()


MALFORMED = {
    "no-tlv": b"",
    "short-tlv": tlv.tlv(TLV_INTER_AREA_ROUTER, bytes(8)),
    "short-faam": tlv.tlv(
        TLV_INTER_AREA_ROUTER, bytes(12) + tlv.tlv(SUB_FAAM, bytes([128, 0, 0, 0]))
    ),
    "overrun": tlv.tlv(TLV_INTER_AREA_ROUTER, bytes(12), length=40),
}


@pytest.mark.parametrize("name", MALFORMED)
def test_a_malformed_lsa_is_neither_acknowledged_nor_flooded(lab, stage, name):
    counted = counting(lab.r1)
    lsid = 100 + list(MALFORMED).index(name)
    malformed = lsa.lsa(E_INTER_AREA_ROUTER, N10, MALFORMED[name], lsid=lsid)

    sound = faam_lsa(N10, FAR, (128, 1))
    bad, good = stage.flood(lab.n10, malformed, sound, wait=False)
    try:
        eventually(lambda: lab.n10.acknowledged(good))
        eventually(lambda: lab.n20.heard(E_INTER_AREA_ROUTER, N10, 0))
        assert counted()["malformedLsa"] >= 1
        assert not lab.n10.acknowledged(bad)
        assert not lab.n20.history(E_INTER_AREA_ROUTER, N10, lsid)
    finally:
        stage.flood(lab.n10, faam_lsa(N10, FAR, (128, 1), lsid=lsid))
