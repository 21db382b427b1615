# SPDX-License-Identifier: GPL-2.0-or-later
"""Adj-SIDs per algorithm in OSPFv2.

    r1 ---- r2              r1 names the algorithms 128 and 129.
     +-------+-- r3 -- r4   That one is a LAN, whose DR is r4.
"""

import re
import socket
import struct

import pytest
from lib.ospf6_sr import other_igps as igps
from lib.ospf6_sr.instance import fletcher_checksum
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.other_igps import OSPF, PER_ALGORITHM
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.release import IS_10_3
from lib.ospf6_sr.trace import inside
from lib.ospf6_sr.reloading import reload

pytestmark = [pytest.mark.ospfd]
__test__ = not IS_10_3

ALGORITHM = "segment-routing adjacency-sid algorithm"
R1, R2, R3, R4 = (f"{n}.{n}.{n}.{n}" for n in range(1, 5))
# The interface, the neighbor, and whether it takes the LAN form
LINK = "r1-r2", R2, False
USUAL = {LINK, ("r1-lan1", R2, True), ("r1-lan1", R3, True), ("r1-lan1", R4, False)}


@lab_fixture
def lab(topology):
    priorities = {"r1": 0, "r2": 0, "r3": 1, "r4": 2}
    topology.router(*priorities, daemons=["ospfd"], **igps.WITHOUT_OSPF6)
    topology.link("r1", "r2")
    topology.lan(*priorities, priority=priorities)
    for spec in topology.nodes.values():
        spec.config = igps.ipv4_config(spec.interfaces)
        spec.config += igps.ospf_config(spec.number, spec.interfaces)
        spec.config += f"{OSPF.section}\n{PER_ALGORITHM}\n"
    topology.nodes["r1"].config += f"{ALGORITHM} 128\n{ALGORITHM} 129"


def own(lab):
    keys = "interface", "neighbor", "lan", "algorithm"
    return OSPF.labels(lab.r1, "localSids", *keys, state="advertised")


def heard(lab):
    keys = "linkId", "neighbor", "algorithm"
    found = OSPF.labels(lab.r2, "receivedSids", *keys, router=R1)

    def key(link, neighbor, algorithm):
        if link == R2:
            return *LINK, algorithm
        dr = ".".join([link[-1]] * 4)
        return "r1-lan1", neighbor or dr, bool(neighbor), algorithm

    return {key(*each): label for each, label in found.items()}


def expect(lab, adjacencies, algorithms=(128, 129)):
    __tracebackhide__ = True
    wanted = {(*each, it) for each in adjacencies for it in algorithms}
    eventually(lambda: set(own(lab)), wanted)
    eventually(lambda: heard(lab), own(lab))


@pytest.fixture(autouse=True)
def settled(lab):
    expect(lab, USUAL)


def test_each_has_a_label_of_its_own_and_is_shown(lab):
    labels = set(own(lab).values())
    label = own(lab)[(*LINK, 129)]

    assert len(labels) == 8 and all(31000 <= it <= 31999 for it in labels)
    database = lab.r2.show("show ip ospf database opaque-area")
    assert f" Adj-SID per Algorithm Sub-TLV: label {label}, Algorithm 129," in database
    assert "LAN-Adj-SID per Algorithm" in database
    assert "algorithmAdjSids" in lab.r2.show("show ip ospf database opaque-area json")
    for router in lab.r1, lab.r2:
        assert str(label) in router.show(OSPF.view)


@pytest.mark.parametrize("types", ["8002 8003", "0064 0065"])
def test_the_sub_tlvs_are_those_of_figures_3_and_4(lab, types):
    plain, lan = types.split()
    line = f"{PER_ALGORITHM} sub-tlv-types {int(plain, 16)} {int(lan, 16)}"

    def wanted():
        on_link, on_lan = own(lab)[(*LINK, 129)], own(lab)["r1-lan1", R3, True, 128]
        texts = (
            f"{plain} 0007 60 81 00 00 {on_link:06x} 00",
            f"{lan} 000b 60 80 00 00 03030303 {on_lan:06x} 00",
        )
        return map(bytes.fromhex, texts)

    OSPF.configure(lab.r1, f"no {PER_ALGORITHM}")
    try:
        eventually(lambda: heard(lab), {})
        igps.wait_on_the_wire(lab.r2, lambda: OSPF.configure(lab.r1, line), wanted)
    finally:
        OSPF.configure(lab.r1, PER_ALGORITHM)


def test_an_algorithm_goes_and_the_other_keeps_its_labels(lab):
    kept = {key: label for key, label in own(lab).items() if key[-1] == 129}
    OSPF.configure(lab.r1, f"no {ALGORITHM} 128")
    try:
        expect(lab, USUAL, [129])
        assert own(lab) == kept
    finally:
        OSPF.configure(lab.r1, f"{ALGORITHM} 128")


def test_they_follow_the_local_block(lab):
    blocks = "segment-routing global-block 30000 30999 local-block"
    OSPF.configure(lab.r1, f"{blocks} 32000 32999")

    eventually(lambda: min(heard(lab).values()) >= 32000)
    expect(lab, USUAL)


def test_they_take_half_of_the_block_and_wait_for_a_free_label(lab):
    def waiting():
        keys = "interface", "neighbor", "algorithm"
        return len(OSPF.labels(lab.r1, "localSids", *keys, state="srlb-full"))

    blocks = "segment-routing global-block 30000 30999 local-block"
    OSPF.configure(lab.r1, f"{blocks} 33000 33019\n{ALGORITHM} 130")
    try:
        eventually(waiting, 2)
        OSPF.configure(lab.r1, f"no {ALGORITHM} 128\nno {ALGORITHM} 130")
        expect(lab, USUAL, [129])
    finally:
        OSPF.configure(lab.r1, f"{blocks} 31000 31999\n{ALGORITHM} 128")


def test_those_that_do_not_fit_an_lsa_are_left_out(lab):
    lines = [f"{ALGORITHM} {each}" for each in range(130, 180)]
    OSPF.configure(lab.r1, "\n".join(lines))
    try:
        left_out = {"state": "not-in-lsa"}
        eventually(
            lambda: set(OSPF.labels(lab.r1, "localSids", "interface", **left_out)),
            {("r1-lan1",)},
        )
        eventually(lambda: (*LINK, 179) in heard(lab) and heard(lab) == own(lab))
    finally:
        OSPF.configure(lab.r1, "\n".join(f"no {each}" for each in lines))


def flood(lab, sub_tlvs):
    """r2's end of the link sends an LSA of router 9, which has a link to r1."""
    link = bytes.fromhex("01000000 01010101 0a090909") + sub_tlvs
    head = bytes.fromhex("0001 42 0a 08000001 09090909 80000001")
    rest = struct.pack("!3H", 24 + len(link), 1, len(link)) + link
    lsa = head + struct.pack("!H", fletcher_checksum(head + bytes(2) + rest)) + rest

    head = struct.pack("!BBH4s4x", 2, 4, 28 + len(lsa), socket.inet_aton(R2))
    rest = bytes(10) + struct.pack("!I", 1) + lsa
    checksum = -int.from_bytes(head + rest, "big") % 0xFFFF
    with inside(lab.r2), socket.socket(socket.AF_INET, socket.SOCK_RAW, 89) as sender:
        sender.sendto(head + struct.pack("!H", checksum) + rest, ("10.0.1.1", 0))


def test_a_wrong_length_is_counted_and_ignored(lab):
    valid = "8002 0008 00800005 00000007", "8003 000b 60810000 02020202 f03a99 00"
    wrong = "8002 0006 60800000 3a98 0000", "8002 0008 60800000 00003a98"
    wrong += "8002 0007 00800000 003a98 00", "8003 0007 60800000 003a98 00"
    # The last reaches beyond the LSA.
    wrong += "8002 0000", "8002 0007"

    flood(lab, bytes.fromhex("".join([wrong[0], *valid, *wrong[1:]])))

    eventually(lambda: OSPF.show(lab.r1)["malformedSubTlvs"], len(wrong))
    keys = "neighbor", "algorithm", "weight"
    found = OSPF.labels(lab.r1, "receivedSids", *keys, router="9.9.9.9")
    assert found == {(None, 128, 5): 7, (R2, 129, 0): 15001}
    database = lab.r1.show("show ip ospf database opaque-area")
    assert "wrong length 6, ignored" in database


@pytest.mark.parametrize("types", ["99 99", "32768 99"])
def test_types_that_clash_are_refused(lab, types):
    line = f"{OSPF.section}\n{PER_ALGORITHM} sub-tlv-types {types}"

    assert "must differ" in lab.r1.refusal(line)
    assert f" {PER_ALGORITHM}\n" in lab.r1.show("show running-config")


def test_a_reload_adds_changes_and_removes_the_lines(lab):
    usual = lab.r1.show("show running-config no-header")
    changed = usual.replace(PER_ALGORITHM, f"{PER_ALGORITHM} sub-tlv-types 100 101")
    changed = changed.replace(f"{ALGORITHM} 129", f"{ALGORITHM} 130")

    for text in changed, usual.replace(f" {PER_ALGORITHM}\n", ""), usual:
        succeeded, output = reload(lab.r1, text.encode())
        assert succeeded, output
        assert lab.r1.show("show running-config no-header") == text


def test_a_router_keeps_its_labels_when_it_becomes_the_dr_and_back(lab):
    def from_r3(dr):
        wanted = {"router": R3, "linkId": f"10.0.2.{dr}"}
        return OSPF.labels(lab.r2, "receivedSids", "neighbor", **wanted)

    OSPF.configure(lab.r3, f"{ALGORITHM} 128")
    eventually(lambda: set(from_r3(4)), {(R1,), (R2,), (None,)})
    before = from_r3(4)
    as_dr = {(R4,) if key == (None,) else key: it for key, it in before.items()}

    lab.r4.configure("interface r4-lan1\nip ospf priority 0")
    eventually(lambda: from_r3(3), as_dr)
    lab.r4.configure("interface r4-lan1\nip ospf priority 2")
    eventually(lambda: "State Backup" in lab.r4.show("show ip ospf interface r4-lan1"))
    lab.r3.configure("interface r3-lan1\nip ospf priority 0")
    eventually(lambda: from_r3(4), before)
    lab.r3.configure("interface r3-lan1\nip ospf priority 1")

    database = lab.r2.show(f"show ip ospf database opaque-area adv-router {R3}")
    labels = re.findall(r"[Ll]abel:? (3\d{4})", database.partition("Extended Link")[2])
    assert len(labels) == len(set(labels)) == 5


def test_the_other_neighbors_keep_theirs_when_the_dr_goes(lab):
    before = own(lab)

    lab.r4.configure(f"no {OSPF.section}")

    expect(lab, {LINK, ("r1-lan1", R2, True), ("r1-lan1", R3, False)})
    assert own(lab)["r1-lan1", R3, False, 128] == before["r1-lan1", R3, True, 128]
