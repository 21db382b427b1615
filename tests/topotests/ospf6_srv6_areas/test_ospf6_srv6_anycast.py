# SPDX-License-Identifier: GPL-2.0-or-later
"""The anycast property of locators and prefixes (RFC 9513 section 6).

              area 1          backbone
    n9 ------- r1 ------- r2 ------- n8
                          |
                          | area 2
                          n7
"""

import pytest
from lib.ospf6_sr import lsa, srv6
from lib.ospf6_sr.heard_prefixes import legacy_options, locators, staged_locators
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.lsa import PREFIX_AC, PREFIX_N, end_sid, locator, locator_lsa
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, stage_fixture, view

pytestmark = [pytest.mark.ospf6d]

R1, R2, N8, N9, FAR = "1.1.1.1", "2.2.2.2", "8.8.8.8", "9.9.9.9", "10.0.0.1"
HOST, OTHER_HOST = "fd00::1/128", "fd00::2/128"
SHARED = "fc00:0:100::/48"


@lab_fixture
def lab(topology):
    shared = f"""
        segment-routing
         srv6
          locators
           locator shared
            prefix {SHARED} block-len 32 node-len 16
    """
    topology.router("r1", config=shared)
    topology.router("r2")
    for name in ("n7", "n8", "n9"):
        topology.neighbor(name)
    topology.link("n9", "r1", area=1)
    topology.link("r1", "r2", area=1)
    topology.link("r2", "n8")
    topology.link("r2", "n7", area=2)


stage = stage_fixture()


@pytest.fixture
def far_router(lab, stage):
    lab.n9.network.connect(N9, FAR)
    lab.n9.announce()


def add_shared_locator(lab, stage, attribute):
    lines = "router ospf6", "segment-routing srv6", f"locator shared {attribute}"
    stage.configure(lab.r1, *lines, undo="no locator shared")


def attributes(options):
    return options & (PREFIX_AC | PREFIX_N)


def prefix_bits(neighbor, router, type, prefix):
    return attributes(legacy_options(neighbor, router, type)[prefix])


def summary_bits(neighbor, prefix):
    return prefix_bits(neighbor, R2, lsa.INTER_AREA_PREFIX, prefix)


def conflicts(router):
    kinds = srv6.column(router, "problems", "kind")
    return [kind for kind in kinds if kind in ("anycastMismatch", "locatorConflict")]


def test_the_ac_bit_follows_the_configuration_on_locator_and_twin_in_all_areas(
    lab, stage
):
    def bits():
        return [
            attributes(locators(lab.n9, R1)[SHARED].options),
            prefix_bits(lab.n9, R1, lsa.INTRA_AREA_PREFIX, SHARED),
            attributes(locators(lab.n8, R2)[SHARED].options),
            summary_bits(lab.n8, SHARED),
        ]

    add_shared_locator(lab, stage, "anycast")
    eventually(bits, [PREFIX_AC] * 4)
    assert locators(lab.n9, R1)[lab.r1.locator].options == 0
    assert srv6.rows(lab.r2, "locators", prefix=SHARED, router=R1, anycast=True)

    srv6.configure(lab.r1, "locator shared")
    eventually(bits, [0] * 4)


def test_an_anycast_locator_holds_an_end_sid_and_no_end_x_sid(lab, stage):
    def behaviors(block):
        rows = srv6.rows(lab.r2, "sids", router=R1)
        return sorted(row["behavior"] for row in rows if row["sid"].startswith(block))

    add_shared_locator(lab, stage, "")
    eventually(lambda: behaviors("fc00:0:100:"), ["End", "End.DT6", "End.X", "End.X"])

    srv6.configure(lab.r1, "locator shared anycast")
    eventually(lambda: behaviors("fc00:0:100:"), ["End"])
    assert behaviors("fc00:0:1:") == ["End", "End.DT6", "End.X", "End.X"]


def test_an_interfaces_attribute_is_advertised_kept_across_areas_and_shown(lab, stage):
    loopback = f"{lab.r1.loopback}/128"

    def bits():
        own = prefix_bits(lab.n9, R1, lsa.INTRA_AREA_PREFIX, loopback)
        return own, summary_bits(lab.n8, loopback)

    def shown():
        rows = srv6.rows(lab.r2, "prefixes", prefix=loopback, router=R1)
        return [(row["anycast"], {"AC", "N"} & {*row["prefixOptions"]}) for row in rows]

    stage.configure(lab.r1, "interface lo", "ipv6 ospf6 prefix-attribute anycast")
    eventually(bits, (PREFIX_AC, PREFIX_AC))
    assert shown() == [(True, {"AC"})]

    lab.r1.configure("interface lo\n ipv6 ospf6 prefix-attribute node")
    eventually(bits, (PREFIX_N, PREFIX_N))
    assert shown() == [(False, {"N"})]

    lab.r1.configure("interface lo\n no ipv6 ospf6 prefix-attribute")
    eventually(bits, (0, 0))
    assert shown() == []


def test_the_bits_are_kept_from_the_backbone_into_other_areas(lab, stage):
    stage.pose(lab.n8, lsa.ROUTER_B)
    bits = {A: PREFIX_AC, HOST: PREFIX_N}

    for lsid, (prefix, options) in enumerate(bits.items()):
        summary = locator(prefix, route_type=lsa.INTER_AREA, options=options)
        stage.flood(lab.n8, locator_lsa(N8, summary, lsid=lsid))
    eventually(
        lambda: {p: each.options for p, each in staged_locators(lab.n7, R2).items()},
        bits,
    )

    for lsid, (prefix, options) in enumerate(bits.items()):
        twin = lsa.prefix(prefix, options=options)
        stage.flood(lab.n8, lsa.inter_area_prefix_lsa(N8, twin, lsid=lsid))
    eventually(lambda: {prefix: summary_bits(lab.n7, prefix) for prefix in bits}, bits)


def test_the_n_bit_is_ignored_beside_the_ac_bit(lab, stage):
    both = PREFIX_AC | PREFIX_N
    stage.flood(
        lab.n9,
        locator_lsa(N9, locator(HOST, options=both)),
        lsa.intra_area_prefix_lsa(N9, lsa.prefix(OTHER_HOST, options=both)),
    )

    assert view(lab.r1, "locators", "prefix", "prefixOptions") == {HOST: ["AC"]}
    assert view(lab.r1, "prefixes", "prefix", "prefixOptions") == {OTHER_HOST: ["AC"]}
    eventually(lambda: staged_locators(lab.n8, R2)[HOST].options, PREFIX_AC)
    eventually(lambda: summary_bits(lab.n8, OTHER_HOST), PREFIX_AC)


def test_one_ac_bit_is_enough_even_off_the_shortest_path(lab, stage, far_router):
    def relayed_bits():
        return staged_locators(lab.n8, R2)[A].options, summary_bits(lab.n8, B)

    stage.flood(lab.n9, locator_lsa(N9, locator(A)), lsa.intra_area_prefix_lsa(N9, B))
    eventually(relayed_bits, (0, 0))

    anycast = [
        locator_lsa(FAR, locator(A, options=PREFIX_AC)),
        lsa.intra_area_prefix_lsa(FAR, lsa.prefix(B, options=PREFIX_AC)),
    ]
    stage.flood(lab.n9, *anycast)
    eventually(relayed_bits, (PREFIX_AC, PREFIX_AC))
    assert srv6.column(lab.r1, "locators", "anycast", prefix=A) == [True, True]
    assert srv6.column(lab.r1, "prefixes", "anycast", prefix=B) == [True, True]

    lab.n9.flush(*anycast)
    eventually(relayed_bits, (0, 0))
    assert srv6.column(lab.r1, "locators", "anycast", prefix=A) == [False]


def test_differing_sids_under_an_anycast_locator_are_warned_of(lab, stage, far_router):
    def advertise(router, *sids):
        shared = locator(A, *sids, options=PREFIX_AC)
        stage.flood(lab.n9, locator_lsa(router, shared))

    one, two = end_sid("fd00:0:a:1::"), end_sid("fd00:0:a:2::")
    advertise(N9, one, two)

    advertise(FAR, one)
    eventually(lambda: conflicts(lab.r1), ["anycastMismatch"])
    eventually(lambda: f"SIDs: locator {A} on {N9} and {FAR}" in lab.r1.log())

    advertise(FAR, two, one)
    assert conflicts(lab.r1) == []

    advertise(FAR, one, end_sid("fd00:0:a:2::", behavior=lsa.END_DT6))
    assert conflicts(lab.r1) == ["anycastMismatch"]


def test_our_own_sids_are_compared_with_those_from_another_area(lab, stage):
    def advertise(*sids):
        shared = locator(SHARED, *map(end_sid, sids), options=PREFIX_AC)
        stage.flood(lab.n8, locator_lsa(N8, shared))

    add_shared_locator(lab, stage, "anycast")
    ((own, _),) = eventually(lambda: locators(lab.n9, R1)[SHARED].sids)

    advertise("fc00:0:100:99::")
    eventually(lambda: conflicts(lab.r1), ["anycastMismatch"])

    advertise(own)
    eventually(lambda: conflicts(lab.r1), [])


def test_a_shared_locator_without_the_ac_bit_is_a_conflict(lab, stage, far_router):
    stage.flood(lab.n9, *(locator_lsa(router, locator(A)) for router in (N9, FAR)))
    eventually(lambda: conflicts(lab.r1), ["locatorConflict"])

    lab.n9.network.disconnect(N9, FAR)
    lab.n9.announce()
    eventually(lambda: conflicts(lab.r1), [])
