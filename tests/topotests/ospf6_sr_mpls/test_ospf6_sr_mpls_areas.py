# SPDX-License-Identifier: GPL-2.0-or-later
"""The Prefix-SIDs that an ABR, an ASBR and an NSSA translator pass on.

    n2 -- area 0 -- r1 -- area 1 -- n3
                     +--- NSSA 2 -- n4

r1 defines algorithm 128, with the M-flag.
"""

import pytest
from lib.ospf6_sr import lsa, mpls, tlv
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.mpls import EXTERNAL, INTER, INTRA, NO_PHP, NSSA, SECTION
from lib.ospf6_sr.mpls import e_prefix_lsa, fapm, prefix_sid
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, stage_fixture

pytestmark = [pytest.mark.ospf6d]

R1, N2, N3, N4 = "1.1.1.1", "2.2.2.2", "3.3.3.3", "4.4.4.4"
HOST = "fd00:0:a::3/128"
PLANE = "router ospf6\nflex-algo 128"
SIDS = prefix_sid(5), prefix_sid(6, 128)
KEPT = prefix_sid(5, flags=NO_PHP), prefix_sid(6, 128, flags=NO_PHP)


@lab_fixture
def lab(topology):
    config = f"{PLANE}\nadvertise-definition\nprefix-metric\nexit\nexit\n{mpls.ENABLED}"
    topology.router("r1", srv6=False, locator=None, config=config, daemons=["staticd"])
    topology.area(2, "nssa")
    for name, area in ("n2", 0), ("n3", 1), ("n4", 2):
        topology.neighbor(name)
        topology.link("r1", name, area=area)


stage = stage_fixture()


@pytest.fixture(scope="module", autouse=True)
def all_take_part(lab):
    for each in lab.neighbors:
        block = mpls.block(20000)
        each.flood(mpls.information_lsa(each.router_id, block, algorithms=(0, 128)))


def expect(neighbor, type, *wanted):
    """r1's LSAs of a type are just one with each (prefix, sub-TLVs, fields)."""
    __tracebackhide__ = True
    bodies = [e_prefix_lsa(type, R1, it[0], *it[1], **it[2]).body for it in wanted]
    eventually(
        lambda: sorted(it.body for it in neighbor.heard(type, R1)), sorted(bodies)
    )


def in_area_1(lab, stage, prefix, *sids, lsid=0, **fields):
    stage.flood(
        lab.n3,
        lsa.intra_area_prefix_lsa(N3, lsa.prefix(prefix, metric=3), lsid=lsid),
        e_prefix_lsa(INTRA, N3, prefix, *sids, metric=3, lsid=lsid, **fields),
    )


def test_a_summary_keeps_the_indexes_and_the_n_bit_and_needs_the_label(lab, stage):
    with_null = prefix_sid(5, flags=NO_PHP | mpls.EXPLICIT_NULL)
    in_area_1(lab, stage, HOST, with_null, SIDS[1], options=lsa.PREFIX_N)
    summary = HOST, [*KEPT, fapm(128, 13)], {"metric": 13, "options": lsa.PREFIX_N}
    expect(lab.n2, INTER, summary)
    expect(lab.n4, INTER, summary)
    expect(lab.n3, INTER)


def test_each_summary_has_an_lsa_of_its_own_and_goes_with_its_sid(lab, stage):
    in_area_1(lab, stage, A, prefix_sid(5))
    in_area_1(lab, stage, B, prefix_sid(7), lsid=1)
    second = B, [prefix_sid(7, flags=NO_PHP)], {"metric": 13}
    expect(lab.n2, INTER, (A, KEPT[:1], {"metric": 13}), second)

    # Another ABR's summary of it must not keep ours alive.
    stage.pose(lab.n2, lsa.ROUTER_B)
    stage.flood(
        lab.n2, lsa.inter_area_prefix_lsa(N2, A), e_prefix_lsa(INTER, N2, A, KEPT[0])
    )
    in_area_1(lab, stage, A)
    expect(lab.n2, INTER, second)


def test_a_summary_follows_the_administrative_tags_of_its_prefix(lab, stage):
    for tags in mpls.admin_tags(9, 3), mpls.admin_tags(4):
        in_area_1(lab, stage, A, tags, SIDS[0])
        expect(lab.n2, INTER, (A, [KEPT[0], tags], {"metric": 13}))
    shown = lab.r1.show("show ipv6 ospf6 database e-inter-prefix detail")
    assert "Admin Tags: 4\n" in shown


def test_without_the_m_flag_there_is_no_fapm(lab, stage):
    stage.configure(lab.r1, PLANE, "no prefix-metric", undo="prefix-metric")
    in_area_1(lab, stage, A, *SIDS)
    expect(lab.n2, INTER, (A, KEPT, {"metric": 13}))


def test_an_algorithm_that_does_not_reach_the_prefix_is_left_out(lab, stage):
    in_area_1(lab, stage, A, *SIDS)
    expect(lab.n2, INTER, (A, [*KEPT, fapm(128, 13)], {"metric": 13}))
    stage.configure(lab.r1, PLANE, "metric-type te", undo="metric-type igp")
    expect(lab.n2, INTER, (A, KEPT[:1], {"metric": 13}))


def test_the_backbones_summary_goes_on_with_our_cost_in_the_algorithm(lab, stage):
    stage.pose(lab.n2, lsa.ROUTER_B)
    stage.flood(
        lab.n2,
        lsa.inter_area_prefix_lsa(N2, A, metric=1),
        e_prefix_lsa(INTER, N2, A, *KEPT, fapm(128, 500), metric=1),
    )
    expect(lab.n3, INTER, (A, [*KEPT, fapm(128, 510)], {"metric": 11}))


def test_a_range_hides_the_sids_of_its_prefixes(lab, stage):
    in_area_1(lab, stage, A, SIDS[0])
    expect(lab.n2, INTER, (A, KEPT[:1], {"metric": 13}))
    stage.configure(lab.r1, "router ospf6", "area 1 range fd00::/32")
    expect(lab.n2, INTER)


def test_our_own_prefix_keeps_its_flags_in_the_other_areas(lab, stage):
    stage.configure(lab.r1, SECTION, "prefix 2001:db8::1/128 index 1")
    options = lsa.PREFIX_N | lsa.PREFIX_LA
    own = "2001:db8::1/128", [prefix_sid(1)], {"options": options}
    expect(lab.n2, INTRA, own)
    expect(lab.n3, INTER, own)


def test_a_redistributed_prefix_needs_its_label(lab, stage):
    stage.configure(lab.r1, f"ipv6 route {A} blackhole tag 9")
    stage.configure(lab.r1, "router ospf6", "redistribute static metric 30")
    stage.configure(lab.r1, SECTION, f"prefix {A} index 5 explicit-null")
    stage.configure(lab.r1, SECTION, f"prefix {A} index 6 algorithm 128")

    def sub_tlvs(neighbor, type):
        heard = neighbor.heard(type, R1)
        assert len(heard) == 1
        (value,) = tlv.values(heard[0].body, 5)
        assert value[:4] == bytes([4, 0, 0, 30])
        return [tlv.tlv(*each) for each in tlv.split(value[16:]) if each.type != 1]

    wanted = [lsa.route_tag(9), *KEPT, fapm(128, 30, type_2=True)]
    eventually(lambda: sub_tlvs(lab.n2, EXTERNAL), wanted)
    eventually(lambda: sub_tlvs(lab.n4, NSSA), wanted)
    assert not lab.n4.heard(EXTERNAL)


def test_another_asbrs_sid_for_what_we_redistribute_ends_here(lab, stage):
    stage.pose(lab.n2, lsa.ROUTER_E)
    stage.flood(
        lab.n2, lsa.as_external_lsa(N2, A), e_prefix_lsa(EXTERNAL, N2, A, KEPT[0])
    )
    eventually(lambda: mpls.path(lab.r1, A), (16005, {"r1-n2": 20005}))

    stage.configure(lab.r1, f"ipv6 route {A} blackhole")
    stage.configure(lab.r1, "router ospf6", "redistribute static")
    eventually(lambda: mpls.path(lab.r1, A), (16005, {"lo": mpls.POP}))


def test_the_translator_passes_on_the_sids_and_every_fapm(lab, stage):
    address, metrics = "fd00:0:b::1", (fapm(128, 44), fapm(200, 55, type_2=True))
    tags = mpls.admin_tags(9, 3)
    stage.pose(lab.n4, lsa.ROUTER_E)
    stage.flood(
        lab.n4,
        lsa.intra_area_prefix_lsa(N4, B),
        lsa.nssa_lsa(N4, lsa.prefix(A, options=lsa.PREFIX_P), forward=address),
        e_prefix_lsa(NSSA, N4, A, *SIDS, *metrics, tags),
    )

    def sub_tlvs():
        (heard,) = lab.n2.heard(EXTERNAL, R1) or [None]
        return heard and heard.body[20:]

    forward = tlv.tlv(1, lsa.address(address))
    eventually(sub_tlvs, b"".join([forward, *KEPT, *metrics, tags]))
    eventually(lambda: mpls.path(lab.r1, A), (16005, {"r1-n4": mpls.POP}))


def test_the_translator_takes_another_routers_sid_if_the_best_has_none(lab, stage):
    def translated_sid():
        return lab.n2.heard(EXTERNAL, R1)[0].body[-len(KEPT[0]):]

    far = "10.0.0.9"
    lab.n4.network.connect(N4, far)
    stage.pose(lab.n4, lsa.ROUTER_E)
    stage.flood(
        lab.n4,
        lsa.intra_area_prefix_lsa(N4, B),
        lsa.nssa_lsa(N4, lsa.prefix(A, options=lsa.PREFIX_P), forward="fd00:0:b::1"),
        mpls.information_lsa(far, mpls.block(20000)),
        e_prefix_lsa(NSSA, N4, A),
        e_prefix_lsa(NSSA, far, A, prefix_sid(9)),
    )
    eventually(translated_sid, prefix_sid(9, flags=NO_PHP))

    stage.flood(lab.n4, e_prefix_lsa(NSSA, N4, A, SIDS[0]))
    eventually(translated_sid, KEPT[0])
