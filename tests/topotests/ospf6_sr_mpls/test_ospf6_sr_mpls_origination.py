# SPDX-License-Identifier: GPL-2.0-or-later
"""What a router with SR-MPLS advertises, byte for byte, and its commands.

    n9 ------ r1 ---- lan1 ---- r2, r3        r2 is the DR.

All four take part in algorithms 128 and 129, and only r2 runs SRv6 too.
"""

import signal

import pytest
from lib.ospf6_sr import flex, lsa, mpls, srv6, tlv
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.mpls import ADJ_L, ADJ_P, ADJ_V, SECTION, adj_sid, prefix_sid
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import stage_fixture

pytestmark = [pytest.mark.ospf6d]

R1, R2, R3, N9 = "1.1.1.1", "2.2.2.2", "3.3.3.3", "9.9.9.9"
LOOPBACK = "2001:db8::1/128"
PER_ALGORITHM = "adjacency-sid per-algorithm"
PLANES = """
    affinity-map red bit-position 0
    router ospf6
     flex-algo 128
      advertise-definition
      affinity exclude-any red
     flex-algo 129
      advertise-definition
     exit
    exit
"""


@lab_fixture
def lab(topology):
    topology.router("r1", "r3", srv6=False, locator=None, config=PLANES + mpls.ENABLED)
    topology.router("r2", config=PLANES + mpls.ENABLED)
    topology.neighbor("n9")
    topology.link("r1", "n9")
    topology.lan("r1", "r2", "r3", priority={"r1": 0, "r2": 1, "r3": 0})


stage = stage_fixture()


@pytest.fixture(scope="module", autouse=True)
def n9_takes_part(lab):
    lab.n9.flood(mpls.information_lsa(N9, algorithms=(0, 128, 129)))


def bodies(lab, type):
    return [each.body for each in lab.n9.heard(type, R1)]


def blocks(lab):
    (body,) = bodies(lab, lsa.ROUTER_INFORMATION)
    kinds = mpls.GLOBAL_BLOCK, mpls.LOCAL_BLOCK
    return [tlv.tlv(*each) for each in tlv.split(body) if each.type in kinds]


def heard_adj_sids(lab):
    """All the sub-TLVs of r1's links but the attributes, sorted."""
    return sorted(
        tlv.tlv(*each)
        for body in bodies(lab, lsa.E_ROUTER)
        for link in tlv.values(body[4:], lsa.TLV_ROUTER_LINK)
        for each in tlv.split(link[16:])
        if each.type not in (flex.SUB_ASLA, flex.SUB_MAXIMUM_BANDWIDTH)
    )


def own_labels(lab):
    return {
        (row["neighbor"], row.get("algorithm")): row.get("label")
        for row in mpls.rows(lab.r1, "localAdjacencySids")
    }


def expect_adj_sids(lab, wanted, **fields):
    """`wanted` holds (neighbor, algorithm). r3 is on a LAN, and not its DR."""
    __tracebackhide__ = True

    def agree():
        labels = own_labels(lab)
        assert set(labels) == set(wanted)
        assert len(set(labels.values())) == len(labels)
        assert heard_adj_sids(lab) == sorted(
            adj_sid(label, algorithm, neighbor=R3 if neighbor == R3 else None, **fields)
            for (neighbor, algorithm), label in labels.items()
        )
        return labels

    return eventually(agree)


def each_link(*algorithms):
    return {(to, algorithm) for to in (R2, R3, N9) for algorithm in (None, *algorithms)}


def reserved(lab):
    chunks = lab.r1.show_json("show debugging label-table")["chunks"]
    return sorted(
        (it["start"], it["end"]) for it in chunks if it["protocol"] == "ospf6"
    )


def problems(lab):
    return mpls.column(lab.r1, "problems", "kind")


def test_the_blocks_come_from_zebra_and_go_into_the_information_lsa(lab):
    wanted = [
        bytes.fromhex("0009 000c 001f40 00  0001 0003 003e80 00"),
        bytes.fromhex("000e 000c 0003e8 00  0001 0003 003a98 00"),
    ]
    eventually(lambda: blocks(lab), wanted)
    assert reserved(lab) == [(15000, 15999), (16000, 23999)]
    eventually(lambda: flex.algorithms(lab.n9, R1), [0, 1, 128, 129])


def test_the_blocks_can_trade_places(lab, stage):
    stage.configure(lab.r1, SECTION, "global-block 15000 15999 local-block 16000 16099")
    local = mpls.block(16000, 100, type=mpls.LOCAL_BLOCK)
    eventually(lambda: blocks(lab), [mpls.block(15000, 1000), local])
    assert reserved(lab) == [(15000, 15999), (16000, 16099)]
    assert all(16000 <= it < 16100 for it in expect_adj_sids(lab, each_link()).values())


def test_a_block_that_zebra_denies_is_reported_and_asked_for_again(lab, stage):
    lab.r1.configure("mpls label dynamic-block 30000 39999")
    try:
        stage.configure(lab.r1, SECTION, "global-block 30000 30099")
        eventually(lambda: "blockDenied" in problems(lab))
        eventually(
            lambda: blocks(lab), [mpls.block(15000, 1000, type=mpls.LOCAL_BLOCK)]
        )
    finally:
        lab.r1.configure("no mpls label dynamic-block")
    eventually(lambda: blocks(lab)[0], mpls.block(30000, 100))
    assert "blockDenied" not in problems(lab)


def test_nothing_is_advertised_that_the_kernel_has_no_room_for(lab, stage):
    stage.configure(lab.r1, SECTION, f"prefix {LOOPBACK} index 1")
    stage.configure(lab.r1, SECTION, "global-block 1040000 1048575")
    eventually(lambda: bodies(lab, mpls.INTRA))
    flag = "advertise-uninstalled-sids"
    stage.configure(lab.r1, SECTION, f"no {flag}", undo=flag)

    eventually(lambda: blocks(lab) + heard_adj_sids(lab) + bodies(lab, mpls.INTRA), [])
    assert "noKernelLabels" in problems(lab)


def test_the_e_intra_area_prefix_lsa(lab, stage):
    stage.configure(lab.r1, SECTION, f"prefix {LOOPBACK} index 7")
    stage.configure(lab.r1, SECTION, f"prefix {LOOPBACK} index 135 algorithm 128")
    wanted = bytes.fromhex(
        "0000 a021 00000000 01010101"  # refers to the E-Router-LSA
        "0006 0030 00000000 80 22 0000"  # metric 0, a /128 with the N-bit and LA-bit
        "20010db8 00000000 00000000 00000001"
        "0004 0008 00 00 0000 00000007"
        "0004 0008 00 80 0000 00000087"
    )
    eventually(lambda: bodies(lab, mpls.INTRA), [wanted])
    assert mpls.path(lab.r1, LOOPBACK) == (16007, {"lo": mpls.POP})
    eventually(lambda: mpls.path(lab.r3, LOOPBACK, 128), (16135, {"r3-lan1": mpls.POP}))


@pytest.mark.parametrize(
    "option, flags, n_bit, at_r2",
    [
        ("no-php-flag", mpls.NO_PHP, lsa.PREFIX_N, 16001),
        ("explicit-null", mpls.NO_PHP | mpls.EXPLICIT_NULL, lsa.PREFIX_N, mpls.NULL),
        ("n-flag-clear", 0, 0, mpls.POP),
    ],
)
def test_the_options_of_a_prefix_sid(lab, stage, option, flags, n_bit, at_r2):
    stage.configure(lab.r1, SECTION, f"prefix {LOOPBACK} index 1 {option}")
    wanted = mpls.e_prefix_lsa(
        mpls.INTRA,
        R1,
        LOOPBACK,
        prefix_sid(1, flags=flags),
        options=lsa.PREFIX_LA | n_bit,
    )
    eventually(lambda: bodies(lab, mpls.INTRA), [wanted.body])
    eventually(lambda: mpls.path(lab.r2, LOOPBACK), (16001, {"r2-lan1": at_r2}))


def test_a_sid_waits_for_its_prefix_and_its_algorithm(lab, stage):
    stage.configure(lab.r1, SECTION, "prefix 2001:db8:77::/64 index 1")
    stage.configure(lab.r1, SECTION, f"prefix {LOOPBACK} index 2 algorithm 200")
    assert {"unknownPrefix", "algorithmInactive"} <= set(problems(lab))
    eventually(lambda: bodies(lab, mpls.INTRA), [])

    stage.configure(lab.r1, "interface r1-n9", "ipv6 address 2001:db8:77::1/64")
    wanted = mpls.e_prefix_lsa(
        mpls.INTRA, R1, "2001:db8:77::/64", prefix_sid(1), metric=10
    )
    eventually(lambda: bodies(lab, mpls.INTRA), [wanted.body])


def test_each_adjacency_has_one_sid_by_default(lab):
    labels = expect_adj_sids(lab, each_link())
    on_the_wire = "0006 000b 60 00 0000 03030303" f"{labels[R3, None]:06x} 00"
    assert bytes.fromhex(on_the_wire) in heard_adj_sids(lab)
    eventually(
        lambda: mpls.column(lab.r3, "adjacencySids", "status", router=R1), ["ok"] * 3
    )


def test_each_plane_gets_its_own_but_algorithm_1_none(lab, stage):
    ordinary = expect_adj_sids(lab, each_link())
    stage.configure(lab.r1, SECTION, PER_ALGORITHM)
    labels = expect_adj_sids(lab, each_link(128, 129))
    assert labels.items() >= ordinary.items()
    for on_the_wire in [
        f"8000 0007 60 00 80 00 {labels[N9, 128]:06x} 00",
        f"8001 000b 60 00 81 00 03030303 {labels[R3, 129]:06x} 00",
    ]:
        assert bytes.fromhex(on_the_wire) in heard_adj_sids(lab)


def test_they_follow_the_winning_definition(lab, stage):
    stage.configure(lab.r1, SECTION, PER_ALGORITHM)
    stage.configure(lab.r1, "interface r1-n9", "link-params", "affinity red")
    expect_adj_sids(lab, each_link(128, 129) - {(N9, 128)})

    swapped = (
        flex.definition(128, priority=200),
        flex.definition(129, flex.exclude_any(0), priority=200),
    )
    stage.flood(lab.n9, lsa.router_information_lsa(N9, *swapped, lsid=1))
    expect_adj_sids(lab, each_link(128, 129) - {(N9, 129)})


def test_an_algorithm_can_go_without(lab, stage):
    stage.configure(lab.r1, SECTION, PER_ALGORITHM)
    stage.configure(lab.r1, SECTION, "adjacency-sid exclude-algorithm 128")
    expect_adj_sids(lab, each_link(129))


def test_the_code_points_can_be_set_and_must_agree(lab, stage):
    def learned():
        return len(mpls.rows(lab.r3, "adjacencySids", router=R1, algorithm=128))

    line = f"{PER_ALGORITHM} sub-tlv-types 40 41"
    stage.configure(lab.r1, SECTION, line)
    expect_adj_sids(lab, each_link(128, 129), types=(40, 41))
    stage.configure(lab.r3, SECTION, line)
    eventually(learned, 3)
    lab.r3.configure(f"{SECTION}\n{PER_ALGORITHM}")
    assert learned() == 0


def test_a_chosen_label_is_persistent_and_taken_from_whoever_had_it(lab, stage):
    stage.configure(lab.r1, SECTION, PER_ALGORITHM)
    taken = expect_adj_sids(lab, each_link(128, 129))[R2, None]
    for line in [
        f"label {taken} interface r1-n9 algorithm 128",
        f"label 15900 interface r1-lan1 neighbor {R3}",
    ]:
        stage.configure(lab.r1, SECTION, f"adjacency-sid {line}")

    flags = ADJ_V | ADJ_L | ADJ_P
    wanted = {
        adj_sid(taken, 128, flags=flags),
        adj_sid(15900, neighbor=R3, flags=flags),
    }
    eventually(lambda: wanted <= set(heard_adj_sids(lab)))
    assert own_labels(lab)[R2, None] not in (taken, None)
    lab.n9.restart()
    eventually(lambda: own_labels(lab)[N9, 128], taken)


def test_a_lost_adjacencys_label_is_withdrawn_and_rests(lab):
    before = expect_adj_sids(lab, each_link())
    lab.n9.disconnect()
    eventually(lambda: set(own_labels(lab)), {(R2, None), (R3, None)})
    lab.n9.connect()
    assert expect_adj_sids(lab, each_link())[N9, None] not in before.values()


def test_a_full_local_block_is_reported(lab, stage):
    stage.configure(lab.r1, SECTION, "global-block 16000 23999 local-block 15000 15001")
    eventually(lambda: problems(lab).count("localBlockFull"), 1)
    eventually(lambda: len(heard_adj_sids(lab)), 2)


def test_both_data_planes_share_a_routers_lsas(lab):
    def sub_tlv_types():
        (heard,) = lab.n9.heard(lsa.E_ROUTER, R2)
        (link,) = tlv.values(heard.body[4:], lsa.TLV_ROUTER_LINK)
        return sorted(each.type for each in tlv.split(link[16:]))

    eventually(sub_tlv_types, [6, 6, lsa.SUB_LAN_END_X_SID, lsa.SUB_LAN_END_X_SID])
    assert srv6.show(lab.r1) == {"enabled": False}
    (node,) = mpls.rows(lab.r1, "nodes", router=R2)
    assert node["srv6Capable"] and node["globalBlock"] == [
        {"first": 16000, "last": 23999}
    ]


@pytest.mark.parametrize(
    "line",
    [
        "global-block 20000 20999",
        "global-block 16000 23999 local-block 100 199",
        f"prefix {LOOPBACK} index 5 algorithm 1 explicit-null n-flag-clear",
        PER_ALGORITHM,
        f"{PER_ALGORITHM} sub-tlv-types 32768 33000",
        "adjacency-sid exclude-algorithm 255",
        f"adjacency-sid label 15500 interface r1-lan1 neighbor {R2} algorithm 129",
        "sid-hold-time 9",
    ],
)
def test_a_line_reads_back_until_its_no_form(lab, line):
    def running():
        return lab.r1.show("show running-config ospf6d").splitlines()

    before = running()
    lab.r1.configure(f"{SECTION}\n{line}")
    added = [each.strip() for each in running() if each not in before]
    lab.r1.configure(f"{SECTION}\nno {line}")
    assert (added, running()) == ([line], before)


@pytest.mark.parametrize(
    "line, cause",
    [
        ("global-block 20000 19999", "ends before it begins"),
        ("global-block 15999 20000", "overlaps the local-block"),
        ("global-block 16000 16004", "outside the global-block of 5 labels"),
        ("global-block 16000 23999 local-block 100 199", "outside the local-block"),
        ("prefix 2001:db8:77::/64 index 5", "index 5 cannot serve both"),
        (f"prefix {LOOPBACK} index 6 algorithm 2", "algorithm 2 is not supported"),
        ("adjacency-sid label 15501 interface r1-n9", "for the same adjacency"),
        (f"{PER_ALGORITHM} sub-tlv-types 40 40", "must differ"),
    ],
)
def test_a_refused_line_names_the_cause_and_changes_nothing(lab, stage, line, cause):
    stage.configure(lab.r1, SECTION, f"prefix {LOOPBACK} index 5")
    stage.configure(lab.r1, SECTION, "adjacency-sid label 15500 interface r1-n9")
    before = lab.r1.show("show running-config")
    assert cause in lab.r1.refusal(f"{SECTION}\n{line}")
    assert lab.r1.show("show running-config") == before


def test_another_vrf_is_refused(lab):
    refusal = lab.r1.refusal("router ospf6 vrf red\nsegment-routing mpls")
    lab.r1.configure("no router ospf6 vrf red")
    assert "only in the default VRF" in refusal


def test_zebra_gives_the_blocks_again_after_its_restart(lab):
    before = expect_adj_sids(lab, each_link())
    lab.r1.restart_daemon("zebra", signal.SIGKILL)
    eventually(lambda: reserved(lab), [(15000, 15999), (16000, 23999)])
    assert expect_adj_sids(lab, each_link()) == before


def test_turning_it_off_withdraws_everything(lab):
    lab.r1.configure(f"{SECTION}\nprefix {LOOPBACK} index 1")
    eventually(lambda: bodies(lab, mpls.INTRA))
    lab.r1.configure("router ospf6\nno segment-routing mpls")
    try:
        eventually(
            lambda: blocks(lab) + heard_adj_sids(lab) + bodies(lab, mpls.INTRA), []
        )
        assert reserved(lab) == []
        assert mpls.show(lab.r1) == {"enabled": False}
    finally:
        lab.r1.configure(mpls.ENABLED)
