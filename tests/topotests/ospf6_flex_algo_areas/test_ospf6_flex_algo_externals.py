# SPDX-License-Identifier: GPL-2.0-or-later
"""Our own external locators in a Flexible Algorithm (RFC 9513 section 5).

               backbone       area 1, NSSA
        n10 ------------- r1 ============= r3 ------- n13

Each link has a delay of 100 and costs 10, but the second to r3 has none and costs 50.
r1 defines 128 as the lowest delay. Both routers have spare locators in zebra: r1 has
A, and r3 has D and E.
"""

import pytest
from lib.ospf6_sr import lsa, srv6
from lib.ospf6_sr.heard_prefixes import (
    LOCATOR_AS_SCOPE,
    legacy_options,
    staged_locators,
)
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.sid_manager import locator_section
from lib.ospf6_sr.stage import A, B, C, D, E, is_staged, routes, stage_fixture, view

from . import planes

pytestmark = [pytest.mark.ospf6d, pytest.mark.staticd]

R1, R3 = "1.1.1.1", "3.3.3.3"
SRV6 = "router ospf6", "segment-routing srv6"
LEGACY = lsa.INTRA_AREA_PREFIX, lsa.INTER_AREA_PREFIX, lsa.AS_EXTERNAL, lsa.NSSA
BESIDE_N10 = "2001:db8:1::10"
TWINS = {lsa.AS_EXTERNAL, lsa.NSSA}

DEFINITION = """
    router ospf6
     flex-algo 128
      advertise-definition
      metric-type delay
     exit
    exit
"""


@lab_fixture
def lab(topology):
    topology.router(
        "r1",
        daemons=("staticd",),
        config=planes.config("r1", "n10", "r3")
        + DEFINITION
        + locator_section("outer", A),
    )
    topology.router(
        "r3",
        config=planes.config("r3", "r1")
        + locator_section("inner", D)
        + locator_section("outer", E),
    )
    topology.neighbor("n10")
    topology.neighbor("n13")
    topology.area(1, "nssa")
    topology.link("n10", "r1")
    topology.link("r1", "r3", area=1)
    topology.link("r3", "n13", area=1)
    topology.link("r1", "r3", area=1, cost=50, numbered=False)


stage = stage_fixture()


def add_locator(stage, router, name, settings):
    line = f"locator {name} {settings}"
    stage.configure(router, *SRV6, line, undo=f"no locator {name}")


def externals(lab):
    return staged_locators(lab.n10, R1, LOCATOR_AS_SCOPE)


def kinds(locators):
    """The route type, the metric and the algorithm of each."""
    return {prefix: each[:3] for prefix, each in locators.items()}


def legacy(lab):
    """The types of the legacy LSAs that name each staged prefix, in either area."""
    found = {}
    for neighbor, router in (lab.n10, R1), (lab.n13, R1), (lab.n13, R3):
        for type in LEGACY:
            for prefix in filter(is_staged, legacy_options(neighbor, router, type)):
                found.setdefault(prefix, set()).add(type)
    return found


def legacy_history(lab):
    return lab.n10.history(lsa.AS_EXTERNAL) + lab.n13.history(lsa.NSSA)


@pytest.fixture(autouse=True)
def no_legacy_lsa_is_left(lab):
    eventually(lambda: legacy(lab), {})


def redistribute(lab, stage, *prefixes, via="blackhole"):
    """B is a locator of algorithm 128, and any other prefix an ordinary route."""
    stage.configure(lab.r1, f"ipv6 prefix-list LOCATORS seq 5 permit {B}")
    stage.configure(
        lab.r1, *SRV6, "external-locators prefix-list LOCATORS algorithm 128"
    )
    stage.configure(lab.r1, "router ospf6", "redistribute static metric 30")
    for prefix in prefixes:
        stage.configure(lab.r1, f"ipv6 route {prefix} {via}")


def test_an_external_locator_never_has_a_legacy_lsa(lab, stage):
    before = legacy_history(lab)

    add_locator(stage, lab.r1, "outer", "algorithm 128 metric 5 external metric-type 1")

    eventually(lambda: kinds(externals(lab)), {A: (lsa.EXTERNAL_1, 5, 128)})
    eventually(lambda: kinds(staged_locators(lab.n13, R1)), {A: (lsa.NSSA_1, 5, 128)})
    eventually(lambda: externals(lab)[A].sids, (("fd00:0:a::", lsa.END),))
    eventually(lambda: view(lab.r3, "routes", "prefix", "cost"), {A: 105})
    eventually(lambda: routes(lab.r3), {A: ["r3-r1"]})
    assert legacy(lab) == {}
    assert legacy_history(lab) == before


def test_an_external_locator_has_twins_only_outside_flexible_algorithms(lab, stage):
    add_locator(stage, lab.r1, "outer", "external")
    eventually(lambda: legacy(lab), {A: TWINS})

    srv6.configure(lab.r1, "locator outer algorithm 128 external")
    eventually(lambda: externals(lab)[A].algorithm, 128)
    eventually(lambda: legacy(lab), {})

    srv6.configure(lab.r1, "locator outer algorithm 0 external")
    eventually(lambda: externals(lab)[A].algorithm, 0)
    eventually(lambda: legacy(lab), {A: TWINS})


def test_a_redistributed_locator_follows_its_route_with_no_legacy_lsa(lab, stage):
    redistribute(lab, stage, C)
    eventually(lambda: legacy(lab), {C: TWINS})

    lab.r1.configure(f"ipv6 route {B} blackhole")
    try:
        eventually(lambda: kinds(externals(lab)), {B: (lsa.EXTERNAL_2, 30, 128)})
        eventually(lambda: view(lab.r3, "routes", "prefix", "cost"), {B: 100})

        lab.r1.configure(f"ipv6 route {B} blackhole tag 9")
        eventually(lambda: externals(lab)[B].tag, 9)
        assert legacy(lab) == {C: TWINS}
    finally:
        lab.r1.configure(f"no ipv6 route {B} blackhole")

    eventually(lambda: externals(lab), {})
    eventually(lambda: list(routes(lab.r3)), [C])


def test_an_abr_does_not_translate_its_own_nssa_lsa(lab, stage):
    redistribute(lab, stage, C)
    eventually(lambda: legacy(lab), {C: TWINS})

    # A new range starts the ABR task, which also goes through the NSSA-LSAs.
    stage.configure(lab.r1, "router ospf6", "area 1 range 2001:db8:2::/63")
    eventually(lambda: "2001:db8:2::/63" in legacy_options(lab.n10, R1, LEGACY[1]))
    assert len(lab.n10.heard(lsa.AS_EXTERNAL, R1)) == 1


def test_a_route_has_its_legacy_lsas_while_it_is_no_such_locator(lab, stage):
    def now(algorithms, twins):
        eventually(
            lambda: {p: it.algorithm for p, it in externals(lab).items()}, algorithms
        )
        eventually(lambda: legacy(lab), dict.fromkeys(twins, TWINS))

    redistribute(lab, stage, B, C)
    now({B: 128}, [C])

    lab.r1.configure(f"ipv6 prefix-list LOCATORS seq 10 permit {C}")
    now({B: 128, C: 128}, [])

    lab.r1.configure(f"no ipv6 prefix-list LOCATORS seq 10 permit {C}")
    now({B: 128}, [C])

    srv6.configure(lab.r1, "external-locators prefix-list LOCATORS algorithm 0")
    now({B: 0}, [B, C])

    srv6.configure(lab.r1, "external-locators prefix-list LOCATORS algorithm 128")
    now({B: 128}, [C])

    srv6.configure(lab.r1, "no external-locators")
    now({}, [B, C])


def test_a_hidden_summary_address_hides_a_redistributed_locator(lab, stage):
    redistribute(lab, stage, B)
    eventually(lambda: list(externals(lab)), [B])
    summary = "summary-address fd00::/32"

    lab.r1.configure(f"router ospf6\n {summary} no-advertise")
    try:
        eventually(lambda: externals(lab), {})
    finally:
        lab.r1.configure(f"router ospf6\n no {summary}")

    eventually(lambda: list(externals(lab)), [B])
    assert legacy(lab) == {}


def test_a_next_hop_on_a_link_is_no_forwarding_address_in_a_plane(lab, stage):
    redistribute(lab, stage, B, C, via=BESIDE_N10)

    eventually(lambda: externals(lab)[B].algorithm, 128)
    (ordinary,) = eventually(lambda: lab.n10.heard(lsa.AS_EXTERNAL, R1))
    assert lsa.address(BESIDE_N10) in ordinary.body
    assert externals(lab)[B].forward is None


def test_in_an_nssa_our_internal_locator_is_the_forwarding_address(lab, stage):
    def inside():
        found = staged_locators(lab.n13, R3)[E]
        return found.forward, found.options

    add_locator(stage, lab.r3, "outer", "algorithm 128 metric 5 external metric-type 1")
    eventually(inside, (None, 0))
    eventually(lambda: view(lab.r1, "routes", "prefix", "cost"), {E: 105})
    assert externals(lab) == {}

    add_locator(stage, lab.r3, "inner", "algorithm 128")
    eventually(inside, ("fd00:0:d::", lsa.PREFIX_P))
    eventually(lambda: kinds(externals(lab)), {E: (lsa.EXTERNAL_1, 5, 128)})
    assert externals(lab)[E].forward == "fd00:0:d::"
    eventually(
        lambda: kinds(staged_locators(lab.n10, R1)), {D: (lsa.INTER_AREA, 100, 128)}
    )
    assert legacy(lab) == {}

    srv6.configure(lab.r3, "locator inner algorithm 0")
    eventually(inside, (None, 0))
    eventually(lambda: externals(lab), {})


def test_an_nssas_abr_names_no_forwarding_address_in_a_plane(lab, stage):
    stage.configure(lab.r1, *SRV6, "locator main algorithm 128", undo="locator main")
    add_locator(stage, lab.r1, "outer", "algorithm 128 external")

    inside = eventually(lambda: staged_locators(lab.n13, R1)[A])
    assert (inside.route_type, inside.forward, inside.options) == (lsa.NSSA_2, None, 0)
    eventually(lambda: routes(lab.r3), {A: ["r3-r1"]})


def test_an_asbr_inside_an_nssa_loses_and_regains_its_nssa_lsa(lab, stage):
    add_locator(stage, lab.r3, "outer", "external")
    eventually(lambda: legacy(lab), {E: TWINS})

    srv6.configure(lab.r3, "locator outer algorithm 128 external")
    eventually(lambda: legacy(lab), {})
    eventually(lambda: view(lab.r1, "routes", "prefix", "cost"), {E: 100})
    eventually(lambda: routes(lab.r1), {E: ["r1-r3"]})

    srv6.configure(lab.r3, "locator outer algorithm 0 external")
    eventually(lambda: legacy(lab), {E: TWINS})


def test_sids_for_one_neighbor_in_two_planes_use_the_links_of_each(lab, stage):
    def links_of(sid):
        rib = lab.r1.show_json("show ipv6 route ospf6")
        indirect = rib[f"{sid}/128"][0]["nexthops"][0]["seg6localContext"]["nh6"]
        hops = rib[f"{indirect}/128"][0]["nexthops"]
        return sorted(hop["interfaceName"] for hop in hops)

    shortest, flexible = "fc00:0:1:100::", "fd00:0:a:100::"
    add_locator(stage, lab.r1, "outer", "algorithm 128")
    for sid in (shortest, flexible):
        stage.configure(lab.r1, *SRV6, f"sid {sid} behavior end-x neighbor {R3}")

    eventually(
        lambda: [links_of(shortest), links_of(flexible)],
        [["r1-r3", "r1-r3-2"], ["r1-r3"]],
    )


def test_shutting_down_releases_no_legacy_lsa(lab, stage):
    redistribute(lab, stage, B)
    eventually(lambda: list(externals(lab)), [B])
    before = lab.n10.history(lsa.AS_EXTERNAL)

    lab.r1.stop_daemon("ospf6d")
    try:
        eventually(lambda: lab.n10.heard(lsa.ROUTER, R1), [])
        assert lab.n10.history(lsa.AS_EXTERNAL) == before
    finally:
        lab.r1.start_daemon("ospf6d")
        lab.wait_for_adjacencies()

    eventually(lambda: list(externals(lab)), [B])
    assert legacy(lab) == {}
