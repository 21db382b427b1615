# SPDX-License-Identifier: GPL-2.0-or-later
"""The LSAs that a router originates, byte for byte, and when it sends them.

    r1 ------- n9
"""

import time
from contextlib import contextmanager

import pytest
from lib.ospf6_sr import heard_prefixes, heard_sids, lsa, sid_manager, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

pytestmark = [pytest.mark.ospf6d]

R1 = "1.1.1.1"
LOCATOR = "fc00:0:1::/48"
END, END_DT6, END_X = "fc00:0:1::", "fc00:0:1:1::", "fc00:0:1:2::"

# RFC 7770 section 2.5
RESTART_HELPER, STUB_ROUTER, P2P_OVER_LAN = 0x40000000, 0x20000000, 0x08000000

# Less the IPv6, OSPF and update headers and a SHA-512 authentication trailer
LARGEST_LSA = 1280 - 40 - 16 - 4 - 80


@lab_fixture
def lab(topology):
    topology.router("r1")
    topology.neighbor("n9")
    topology.link("r1", "n9", numbered=False)


@pytest.fixture(autouse=True)
def settled(lab):
    eventually(lambda: bodies(lab, lsa.ROUTER_INFORMATION), [information_body()])
    eventually(lambda: bodies(lab, lsa.SRV6_LOCATOR), [locator_body()])
    eventually(lambda: bodies(lab, lsa.E_ROUTER), [e_router_body(lab)])


@contextmanager
def configured(lab, *lines, under=srv6.section("")):
    lab.r1.configure("\n".join([under, *lines]))
    try:
        yield
    finally:
        lab.r1.configure("\n".join([under, *(f"no {line}" for line in lines)]))


def bodies(lab, type):
    return [each.body for each in lab.n9.heard(type, R1)]


def sequences(lab, *types):
    return {each.key: each.sequence for t in types for each in lab.n9.heard(t, R1)}


def information_body(bits=0, flags=0, depths=(127, 127, 8, 127)):
    types = (lsa.MAX_SEGMENTS_LEFT, lsa.MAX_END_POP, lsa.MAX_H_ENCAPS, lsa.MAX_END_D)
    return (
        lsa.informational_capabilities(STUB_ROUTER | P2P_OVER_LAN | bits)
        + lsa.sr_algorithm(0, 1)
        + lsa.node_msd(*zip(types, depths))
        + lsa.srv6_capabilities(flags=flags)
    )


def locator_body(**fields):
    structure = lsa.sid_structure(32, 16, 16)
    for_repairs = lsa.end_sid(END_DT6, structure, behavior=lsa.END_DT6)
    return lsa.locator(LOCATOR, lsa.end_sid(END, structure), for_repairs, **fields)


def e_router_body(lab, *before_the_sid, metric=10, **fields):
    back = lab.n9.link_to_daemon()
    link = lsa.Link("9.9.9.9", back.neighbor_interface_id, back.interface_id, metric)
    sid = lsa.end_x_sid(END_X, lsa.end_x_sid_structure(32, 16, 16), **fields)
    return lsa.e_router_lsa(R1, lsa.router_link(link, *before_the_sid, sid)).body


def twin_is_advertised(lab, metric):
    """RFC 9513 section 5: in the Intra-Area-Prefix-LSA of the Router-LSA."""
    (body,) = bodies(lab, lsa.INTRA_AREA_PREFIX)
    reference = lsa.intra_area_prefix_lsa(R1).body[2:]
    return body[2:12] == reference and lsa.prefix(LOCATOR, metric=metric) in body[12:]


def test_the_router_information_lsa(lab):
    (heard,) = lab.n9.heard(0xA00C, R1)
    assert heard.lsid == 0
    assert heard.body == bytes.fromhex(
        "0001 0004 28000000"  # stub router, point-to-point over LAN
        "0008 0002 0001 0000"  # algorithms 0 and 1
        "000c 0008 297f 2a7f 2c08 2d7f"  # MSD types 41, 42, 44 and 45
        "0014 0004 0000 0000"  # SRv6, without the O-flag
    )


def test_the_locator_lsa(lab):
    (heard,) = lab.n9.heard(0xA02A, R1)
    assert heard.body == bytes.fromhex(
        "0001 0050 01 00 30 00 00000000 fc000000 00010000"  # an intra-area /48
        "0001 001c 00 00 0001 fc000000 00010000 00000000 00000000"  # End
        "000a 0004 20 10 10 00"  # its structure
        "0001 001c 00 00 0012 fc000000 00010001 00000000 00000000"  # End.DT6
        "000a 0004 20 10 10 00"
    )


def test_the_e_router_lsa(lab):
    back = lab.n9.link_to_daemon()
    (heard,) = lab.n9.heard(0xA021, R1)
    assert heard.body == bytes.fromhex(
        "00 000013"  # the Router-LSA's flags and options
        "0001 0034 01 00 000a"  # a point-to-point link of metric 10
        f"{back.neighbor_interface_id:08x} {back.interface_id:08x} 09090909"
        "001f 0020 0005 00 00 00 00 0000 fc000000 00010002 00000000 00000000"  # End.X
        "001e 0004 20 10 10 00"  # its structure
    )


def test_the_locator_has_a_legacy_twin(lab):
    eventually(lambda: twin_is_advertised(lab, metric=0))


def test_the_sids_come_from_zebra(lab):
    assert sid_manager.allocated(lab.r1) == {END, END_DT6, END_X}


def test_our_own_locator_is_discarded(lab):
    eventually(
        lambda: [route.get("type") for route in lab.r1.kernel_routes(LOCATOR)],
        ["blackhole"],
    )


def test_the_o_flag(lab):
    with configured(lab, "o-flag"):
        wanted = information_body(flags=0x4000)
        eventually(lambda: bodies(lab, lsa.ROUTER_INFORMATION), [wanted])


def test_the_capabilities_follow_the_configuration(lab):
    with configured(lab, "graceful-restart helper enable", under="router ospf6"):
        wanted = information_body(bits=RESTART_HELPER)
        eventually(lambda: bodies(lab, lsa.ROUTER_INFORMATION), [wanted])


def test_node_msd(lab):
    lines = ("max-segs-left 1", "max-end-pop 0", "max-h-encaps 255", "max-end-d 4")
    with configured(lab, *lines, under=srv6.section("node-msd")):
        wanted = information_body(depths=(1, 0, 255, 4))
        eventually(lambda: bodies(lab, lsa.ROUTER_INFORMATION), [wanted])


def test_link_msd(lab):
    lines = [f"ipv6 ospf6 link-msd max-{each}" for each in ("h-encaps 3", "end-d 200")]
    with configured(lab, *lines, under="interface r1-n9"):
        wanted = e_router_body(lab, lsa.link_msd((44, 3), (45, 200)))
        eventually(lambda: bodies(lab, lsa.E_ROUTER), [wanted])

        # RFC 8476 section 2: the node's depth is the lowest of any link.
        lowered = information_body(depths=(127, 127, 3, 127))
        eventually(lambda: bodies(lab, lsa.ROUTER_INFORMATION), [lowered])


def test_the_weight_of_an_automatic_sid(lab):
    with configured(lab, "ipv6 ospf6 adjacency-weight 7", under="interface r1-n9"):
        eventually(lambda: bodies(lab, lsa.E_ROUTER), [e_router_body(lab, weight=7)])


def test_the_e_router_lsa_follows_the_cost(lab):
    lab.r1.configure("interface r1-n9\n ipv6 ospf6 cost 33")
    eventually(lambda: bodies(lab, lsa.E_ROUTER), [e_router_body(lab, metric=33)])
    lab.r1.configure("interface r1-n9\n ipv6 ospf6 cost 10")


def test_full_width_locators(lab):
    with configured(lab, "full-width-locators"):
        wanted = locator_body(full_width=True)
        eventually(lambda: bodies(lab, lsa.SRV6_LOCATOR), [wanted])


def test_algorithm_1_and_a_metric(lab):
    srv6.configure(lab.r1, "locator main algorithm 1 metric 300")

    wanted = locator_body(algorithm=1, metric=300)
    eventually(lambda: bodies(lab, lsa.SRV6_LOCATOR), [wanted])
    eventually(lambda: bodies(lab, lsa.E_ROUTER), [e_router_body(lab, algorithm=1)])
    eventually(lambda: twin_is_advertised(lab, metric=300))
    srv6.configure(lab.r1, "locator main")


def test_unchanged_lsas_are_not_sent_again(lab):
    before = sequences(lab, lsa.SRV6_LOCATOR, lsa.E_ROUTER)

    srv6.configure(lab.r1, "locator main")
    with configured(lab, "o-flag"):
        wanted = information_body(flags=lsa.O_FLAG)
        eventually(lambda: bodies(lab, lsa.ROUTER_INFORMATION), [wanted])
    eventually(lambda: bodies(lab, lsa.ROUTER_INFORMATION), [information_body()])

    assert sequences(lab, lsa.SRV6_LOCATOR, lsa.E_ROUTER) == before


def test_an_lsa_waits_for_min_ls_arrival(lab):
    def advertise(depth):
        srv6.configure(lab.r1, f"node-msd\n max-end-d {depth}")
        wanted = information_body(depths=(127, 127, 8, depth))
        eventually(lambda: bodies(lab, lsa.ROUTER_INFORMATION), [wanted])

    before_the_first = time.monotonic()
    advertise(1)
    lab.r1.configure("router ospf6\n timers lsa min-arrival 3000")
    advertise(2)

    assert time.monotonic() - before_the_first >= 3
    lab.r1.configure("router ospf6\n timers lsa min-arrival 0")
    srv6.configure(lab.r1, "no node-msd")


def test_many_sids_are_split_over_lsas_and_stay_in_theirs(lab):
    def line(value):
        return f"sid {value} behavior end-x interface r1-n9"

    def placement():
        return {
            sid.value: each.lsid
            for each in lab.n9.heard(lsa.E_ROUTER, R1)
            for sid in heard_sids.adjacency_sids_in(each)
        }

    first, *others = (f"fc00:0:1:{0x100 + n:x}::" for n in range(70))
    with configured(lab, *map(line, [first, *others])):
        eventually(lambda: set(placement()), {END_X, first, *others})
        placed, before = placement(), sequences(lab, lsa.E_ROUTER)
        assert len(before) == 3
        assert all(len(each) <= LARGEST_LSA for each in lab.n9.heard(lsa.E_ROUTER, R1))

        srv6.configure(lab.r1, f"no sid {first}")

        lsid = placed.pop(first)
        eventually(placement, placed)
        after = sequences(lab, lsa.E_ROUTER)
        assert [key.lsid for key in before if before[key] != after[key]] == [lsid]


def test_many_locators_are_split_over_lsas(lab):
    names = {f"l{n}": f"fc00:0:{0x100 + n:x}::/48" for n in range(25)}
    under = "segment-routing\n srv6\n locators\n"
    lab.r1.configure(
        under + "".join(f"locator {n}\n prefix {p}\n exit\n" for n, p in names.items())
    )

    with configured(lab, *(f"locator {name}" for name in names)):
        eventually(lambda: len(heard_sids.end_sids(lab.n9, R1)), 2 * 26)
        assert set(heard_prefixes.locators(lab.n9, R1)) == {LOCATOR, *names.values()}
        heard = lab.n9.heard(lsa.SRV6_LOCATOR, R1)
        assert len(heard) == 2 and all(len(each) <= LARGEST_LSA for each in heard)

    lab.r1.configure(under + "".join(f"no locator {name}\n" for name in names))


def test_the_most_end_sids_that_can_be_configured_fit_one_lsa(lab):
    lines = [f"sid fc00:0:1:{0x100 + n:x}:: behavior end" for n in range(30)]
    with configured(lab, "full-width-locators", *lines):
        eventually(lambda: len(heard_sids.end_sids(lab.n9, R1)), 32)
        (heard,) = lab.n9.heard(lsa.SRV6_LOCATOR, R1)
        assert len(heard) <= LARGEST_LSA

        one_more = srv6.section("sid fc00:0:1:200:: behavior end")
        assert "at most 30" in lab.r1.refusal(one_more)
