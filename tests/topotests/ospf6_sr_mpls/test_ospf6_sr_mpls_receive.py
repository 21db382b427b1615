# SPDX-License-Identifier: GPL-2.0-or-later
"""The labels that r1 derives from what other routers advertise.

    r1 ------ n2 ------ FAR        n2's block begins at 20000, and n3's at 30000.
     +------- n3
"""

import pytest
from lib.ospf6_sr import flex, lsa, mpls, tlv
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.mpls import (
    EXTERNAL,
    INTER,
    INTRA,
    POP,
    e_prefix_lsa,
    fapm,
    prefix_sid,
)
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, routes, stage_fixture

pytestmark = [pytest.mark.ospf6d]

N2, N3, FAR = "2.2.2.2", "3.3.3.3", "10.0.0.9"
ALGORITHMS = 0, 1, 128
BORDER = lsa.ROUTER_B | lsa.ROUTER_E


@lab_fixture
def lab(topology):
    config = f"{mpls.ENABLED}adjacency-sid per-algorithm\nexit\nflex-algo 128"
    topology.router("r1", srv6=False, locator=None, config=config)
    topology.neighbor("n2")
    topology.neighbor("n3")
    topology.link("r1", "n2")
    topology.link("r1", "n3")


stage = stage_fixture()


@pytest.fixture(autouse=True)
def flood(lab, stage):
    def flood(*lsas):
        for each in lsas:
            stage.flood(lab.n3 if each.router == N3 else lab.n2, each)

    lab.n2.network.connect(N2, FAR)
    stage.pose(lab.n2, BORDER)
    stage.pose(lab.n3, BORDER)
    for router, first in (N2, 20000), (N3, 30000), (FAR, 40000):
        flood(mpls.information_lsa(router, mpls.block(first), algorithms=ALGORITHMS))
    return flood


@pytest.fixture
def counted(lab):
    before = mpls.counters(lab.r1)
    return lambda reason: mpls.counters(lab.r1)[reason] - before[reason]


def own(router, prefix, *sids, lsid=0):
    """An intra-area prefix, and its SIDs."""
    return (
        lsa.intra_area_prefix_lsa(router, prefix, lsid=lsid),
        e_prefix_lsa(INTRA, router, prefix, *sids, lsid=lsid),
    )


def expect(lab, wanted, algorithm=0, prefix=A):
    __tracebackhide__ = True
    eventually(lambda: mpls.path(lab.r1, prefix, algorithm), wanted)


def statuses(lab, prefix=A):
    return mpls.column(lab.r1, "prefixSids", "status", prefix=prefix)


def test_an_index_counts_in_the_next_hops_block(lab, flood):
    flood(*own(FAR, A, prefix_sid(5), prefix_sid(6, 1)))
    expect(lab, (16005, {"r1-n2": 20005}))
    expect(lab, (16006, {"r1-n2": 20006}), algorithm=1)


@pytest.mark.parametrize(
    "flags, label",
    [
        (0, POP),
        (mpls.EXPLICIT_NULL, POP),
        (mpls.NO_PHP, 20005),
        (mpls.NO_PHP | mpls.EXPLICIT_NULL, mpls.NULL),
    ],
)
def test_the_last_hop_follows_the_flags(lab, flood, flags, label):
    flood(*own(N2, A, prefix_sid(5, flags=flags)))
    expect(lab, (16005, {"r1-n2": label}))


def test_a_next_hops_flags_count_though_its_advertisement_is_not_the_best(lab, flood):
    flood(*own(FAR, A, prefix_sid(5)), e_prefix_lsa(INTRA, N2, A, prefix_sid(5)))
    expect(lab, (16005, {"r1-n2": POP}))


def test_each_of_equal_next_hops_gets_its_own_label(lab, flood):
    flood(*own(N2, A, prefix_sid(5, flags=mpls.NO_PHP)), *own(N3, A, prefix_sid(5)))
    expect(lab, (16005, {"r1-n2": 20005, "r1-n3": POP}))


def test_a_block_of_several_ranges_counts_in_their_order(lab, flood):
    ranges = (
        mpls.block(100, 100),
        mpls.block(1000, 100, sub_type=7),
        mpls.block(500, 100),
    )
    flood(mpls.information_lsa(N2, *ranges))
    for index, label in (99, 199), (100, 1000), (200, 500):
        flood(*own(FAR, A, prefix_sid(index)))
        expect(lab, (16000 + index, {"r1-n2": label}))


@pytest.mark.parametrize(
    "blocks",
    [
        [],
        [mpls.block(20000, 5)],
        [mpls.block(100, 0), mpls.block(20000)],
        [mpls.block(20000), mpls.block(27999, 2)],
    ],
    ids=["none", "too small", "an empty range", "overlapping ranges"],
)
def test_a_next_hop_without_the_label_gets_plain_packets(lab, flood, blocks):
    flood(mpls.information_lsa(N2, *blocks), *own(FAR, A, prefix_sid(5)))
    expect(lab, "noLabelAtNextHop")
    assert routes(lab.r1) == {A: ["r1-n2"]}


def test_an_index_outside_our_block_is_reported_and_not_installed(lab, flood, counted):
    flood(
        mpls.information_lsa(N2, mpls.block(20000, 9000)),
        *own(FAR, A, prefix_sid(8000)),
    )
    expect(lab, "indexOutsideBlock")
    eventually(lambda: counted("indexOutsideBlock"), 1)
    (problem,) = mpls.rows(lab.r1, "problems", kind="indexOutsideBlock")
    assert all(each in problem["problem"] for each in ("8000", A, FAR))

    flood(*own(FAR, A, prefix_sid(7999)))
    expect(lab, (23999, {"r1-n2": 27999}))


def test_an_index_claimed_twice_is_reported_and_not_installed(lab, flood, counted):
    flood(*own(FAR, A, prefix_sid(5)), *own(N3, B, prefix_sid(5)))
    for prefix in A, B:
        expect(lab, "indexConflict", prefix=prefix)
    eventually(lambda: counted("indexConflict"), 2)

    flood(*own(N3, B, prefix_sid(6)))
    expect(lab, (16005, {"r1-n2": 20005}))


def test_a_prefix_with_two_indexes_is_not_installed(lab, flood):
    flood(*own(FAR, A, prefix_sid(5)), *own(N3, A, prefix_sid(6)))
    expect(lab, "indexMismatch")


@pytest.mark.parametrize("apart", [False, True], ids=["in one TLV", "in two LSAs"])
def test_a_routers_repeated_sids_are_all_ignored(lab, flood, counted, apart):
    flood(*own(FAR, A, prefix_sid(5), prefix_sid(7, 1), *[prefix_sid(6)] * (not apart)))
    if apart:
        flood(e_prefix_lsa(INTRA, FAR, A, prefix_sid(6), lsid=1))
    expect(lab, (16007, {"r1-n2": 20007}), algorithm=1)
    expect(lab, None)
    eventually(lambda: counted("repeatedSid"), 2)


def test_a_prefix_that_a_router_repeats_endlessly_has_no_sid(lab, flood):
    copies = [mpls.prefix_tlv(INTRA, A)] * 64
    flood(*own(FAR, A, prefix_sid(5), lsid=1))
    expect(lab, (16005, {"r1-n2": 20005}))
    flood(
        mpls.e_lsa(INTRA, FAR, *copies[:32]),
        mpls.e_lsa(INTRA, FAR, *copies[32:], lsid=2),
    )
    expect(lab, None)
    assert statuses(lab) == ["repeatedSid"]


def test_a_sid_for_an_algorithm_that_its_router_lacks_is_ignored(lab, flood, counted):
    flood(mpls.information_lsa(FAR, mpls.block(40000)))
    flood(*own(FAR, A, prefix_sid(5), prefix_sid(6, 1)))
    expect(lab, (16005, {"r1-n2": 20005}))
    assert mpls.path(lab.r1, A, 1) is None
    eventually(lambda: counted("unannouncedAlgorithm"), 1)


def test_a_sid_with_only_one_of_v_and_l_is_ignored(lab, flood, counted):
    flood(*own(FAR, A, prefix_sid(5, flags=mpls.LOCAL), prefix_sid(6, 1)))
    expect(lab, (16006, {"r1-n2": 20006}), algorithm=1)
    assert (statuses(lab), counted("badLabel")) == (["ok"], 1)


def test_an_extended_lsa_alone_gives_no_path(lab, flood):
    flood(e_prefix_lsa(INTRA, FAR, A, prefix_sid(5)), *own(N3, B, prefix_sid(6)))
    expect(lab, (16006, {"r1-n3": POP}), prefix=B)
    assert mpls.path(lab.r1, A) is None


def test_ranges_and_mapping_servers_are_shown_and_not_used(lab, flood):
    mapped = prefix_sid(51, flags=mpls.MAPPED)
    preference = tlv.tlv(mpls.SRMS_PREFERENCE, bytes([200, 0, 0, 0]))
    ranges = mpls.prefix_range(A, 7, mapped), mpls.prefix_range(
        "192.0.2.0/24", 1, mapped
    )
    flood(
        mpls.information_lsa(N3, preference),
        mpls.e_lsa(EXTERNAL, N3, *ranges),
        e_prefix_lsa(INTRA, N3, A, mapped, options=lsa.PREFIX_NU),
        *own(FAR, A, prefix_sid(70000, flags=mpls.VALUE | mpls.LOCAL)),
    )
    eventually(lambda: routes(lab.r1), {A: ["r1-n2"]})
    assert statuses(lab) == ["notUsed"] * 3
    assert mpls.column(lab.r1, "prefixSids", "prefix", rangeSize=1) == ["192.0.2.0/24"]
    assert mpls.rows(lab.r1, "nodes", router=N3, mappingServerPreference=200)
    assert mpls.path(lab.r1, A) is None

    text = lab.r1.show("show ipv6 ospf6 database e-as-external detail")
    assert all(each in text for each in (f"Prefix: {A}", "Range Size: 7", "Index: 51"))


@pytest.mark.parametrize(
    "malformed",
    [
        e_prefix_lsa(INTRA, N2, A, tlv.tlv(4, bytes(6))),
        e_prefix_lsa(INTER, N2, A, tlv.tlv(4, bytes(9))),
        mpls.e_lsa(INTER, N2),
        mpls.e_lsa(EXTERNAL, N2, tlv.tlv(5, bytes.fromhex("00000000 80000000 fd00"))),
        lsa.lsa(INTRA, N2, bytes(8)),
        lsa.e_router_lsa(
            N2, lsa.router_link(lsa.Link(FAR, 1, 1), tlv.tlv(6, bytes(8)))
        ),
    ],
    ids=[
        "short SID",
        "long SID",
        "no prefix",
        "short prefix",
        "no reference",
        "Adj-SID",
    ],
)
def test_a_malformed_lsa_is_counted_and_goes_no_further(lab, flood, counted, malformed):
    (sent,) = lab.n2.send_once(malformed)
    eventually(lambda: counted("malformedLsa"), 1)
    flood(lsa.intra_area_prefix_lsa(N2, B))
    eventually(lambda: lab.n3.heard(lsa.INTRA_AREA_PREFIX, N2))
    assert sent.body not in [each.body for each in lab.n3.heard(sent.type, N2)]


def test_another_experiments_sub_tlv_does_not_spoil_the_lsa(lab, flood, counted):
    other = tlv.tlv(mpls.PER_ALGORITHM_TYPES[0], bytes(2))
    link = lsa.router_link(lab.n2.link_to_daemon(), other, mpls.adj_sid(9, flags=0))
    flood(lsa.e_router_lsa(N2, link))
    eventually(lambda: mpls.column(lab.r1, "adjacencySids", "index", router=N2), [9])
    assert counted("badLabel") == 1


def defined(*sub_tlvs):
    return lsa.router_information_lsa(N2, flex.definition(128, *sub_tlvs), lsid=1)


def test_a_flexible_sid_follows_its_plane(lab, flood):
    red = lsa.router_link(lab.n2.network[N2].links[0], flex.asla(flex.admin_group(0)))
    sids = prefix_sid(5), prefix_sid(6, 128)
    flood(defined(), lsa.e_router_lsa(N2, red), *own(FAR, A, *sids))
    flood(
        lsa.intra_area_prefix_lsa(N3, lsa.prefix(A, metric=100)),
        e_prefix_lsa(INTRA, N3, A, *sids, metric=100),
    )
    expect(lab, (16006, {"r1-n2": 20006}), algorithm=128)

    flood(defined(flex.exclude_any(0)))
    expect(lab, (16006, {"r1-n3": POP}), algorithm=128)
    assert mpls.path(lab.r1, A) == (16005, {"r1-n2": 20005})


def test_without_srv6_a_planes_locators_are_routed_all_the_same(lab, flood):
    flood(
        defined(), lsa.locator_lsa(FAR, lsa.locator(A, algorithm=128), lsa.locator(B))
    )
    eventually(lambda: routes(lab.r1), {A: ["r1-n2"]})


def beyond(type, router, metric, *sub_tlvs):
    """An inter-area or a type 1 external prefix, with SIDs in 0 and 128."""
    sids = (prefix_sid(*each, flags=mpls.NO_PHP) for each in ((5, 0), (6, 128)))
    if type == INTER:
        yield lsa.inter_area_prefix_lsa(router, A, metric=metric)
    else:
        yield lsa.as_external_lsa(router, A, metric=metric, metric_type=1)
    yield e_prefix_lsa(type, router, A, *sids, *sub_tlvs, metric=metric)


@pytest.mark.parametrize("type", [INTER, EXTERNAL], ids=["inter-area", "external"])
def test_the_fapm_counts_only_under_the_m_flag_and_is_then_needed(lab, flood, type):
    flood(
        defined(),
        *beyond(type, N2, 1, fapm(128, 50)),
        *beyond(type, N3, 2, fapm(128, 7)),
    )
    expect(lab, (16005, {"r1-n2": 20005}))
    expect(lab, (16006, {"r1-n2": 20006}), algorithm=128)

    flood(defined(flex.flags(flex.M_FLAG)))
    expect(lab, (16006, {"r1-n3": 30006}), algorithm=128)
    assert mpls.column(lab.r1, "routes", "cost", prefix=A) == [11, 17]

    flood(*beyond(type, N3, 2))
    expect(lab, (16006, {"r1-n2": 20006}), algorithm=128)
    flood(*beyond(type, N2, 1))
    expect(lab, None, algorithm=128)


def test_a_fapm_can_make_an_external_type_2(lab, flood):
    flood(defined(flex.flags(flex.M_FLAG)))
    flood(*beyond(EXTERNAL, N2, 1, fapm(128, 1, type_2=True)))
    flood(*beyond(EXTERNAL, N3, 2, fapm(128, 900)))
    expect(lab, (16006, {"r1-n3": 30006}), algorithm=128)


def test_an_asbr_of_another_area_is_reached_by_its_faam(lab, flood):
    asbr, lsid = "10.0.0.77", 0x0A00004D
    for abr, metric, faam in (N2, 1, 90), (N3, 2, 5):
        legacy = lsa.inter_area_router_lsa(abr, asbr, metric=metric, lsid=lsid)
        sub_tlv = tlv.tlv(33, bytes([128, 0, 0, 0, 0, 0, 0, faam]))
        flood(legacy, lsa.lsa(0xA024, abr, tlv.tlv(4, legacy.body + sub_tlv)))
    flood(defined(flex.flags(flex.M_FLAG)), *beyond(EXTERNAL, asbr, 1, fapm(128, 3)))

    expect(lab, (16005, {"r1-n2": 20005}))
    expect(lab, (16006, {"r1-n3": 30006}), algorithm=128)
    assert mpls.column(lab.r1, "routes", "cost", prefix=A, algorithm=128) == [18]


def test_a_forwarding_address_needs_a_sid_in_the_algorithm(lab, flood):
    sids = (prefix_sid(*each, flags=mpls.NO_PHP) for each in ((5, 0), (6, 128)))
    flood(defined(), *own(FAR, B, prefix_sid(7)))
    flood(
        lsa.as_external_lsa(N3, A, forward="fd00:0:b::1"),
        e_prefix_lsa(EXTERNAL, N3, A, *sids),
    )
    expect(lab, (16005, {"r1-n2": 20005}))
    assert mpls.path(lab.r1, A, 128) is None

    flood(*own(FAR, B, prefix_sid(8, 128)))
    expect(lab, (16006, {"r1-n2": 20006}), algorithm=128)


@pytest.mark.parametrize(
    "form, line",
    [
        ("", "Per Algorithm Adjacency Sids: yes"),
        ("node", f"{N2} 0.0.0.0 yes 0, 1, 128 20000 27999 -"),
        ("prefix-sid", f"{A} {FAR} 0.0.0.0 E-Intra-Prefix 0 5 NP ok"),
        ("route", f"{A} 0 5 16005 intra-area 20 ok"),
    ],
)
def test_the_views_in_text(lab, flood, form, line):
    flood(*own(FAR, A, prefix_sid(5, flags=mpls.NO_PHP)))
    expect(lab, (16005, {"r1-n2": 20005}))
    text = lab.r1.show(f"show ipv6 ospf6 segment-routing mpls {form}")
    assert line.lower() in " ".join(text.split()).lower()
