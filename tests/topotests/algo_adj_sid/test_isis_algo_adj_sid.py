# SPDX-License-Identifier: GPL-2.0-or-later
"""Adj-SIDs per algorithm in IS-IS.

    r1 ---- r2        All take part in algorithm 128, and all but r3 in 129.
     +-------+-- r3   That one is a LAN.
"""

import socket
import struct
from contextlib import contextmanager

import pytest
from lib.ospf6_sr import other_igps as igps
from lib.ospf6_sr.instance import fletcher_checksum
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.other_igps import ISIS, PER_ALGORITHM, plane_config, system_id
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.release import IS_10_3
from lib.ospf6_sr.trace import inside
from lib.ospf6_sr.reloading import reload

pytestmark = [pytest.mark.isisd]
__test__ = not IS_10_3

EXCLUDE = "segment-routing adjacency-sid exclude-algorithm"
R1, R2, R3 = map(system_id, (1, 2, 3))
USUAL = {
    *((link, R2, it) for link in ("r1-r2", "r1-lan1") for it in (128, 129)),
    ("r1-lan1", R3, 128),
}


@lab_fixture
def lab(topology):
    topology.router("r1", "r2", "r3", daemons=["isisd"], **igps.WITHOUT_OSPF6)
    topology.link("r1", "r2")
    topology.lan("r1", "r2", "r3")
    for spec in topology.nodes.values():
        spec.config = igps.ipv4_config(spec.interfaces)
        spec.config += igps.isis_config(spec.number, spec.interfaces)
        spec.config += f"{ISIS.section}\nmpls-te on\n{PER_ALGORITHM}\nexit\n"
        spec.config += "affinity-map red bit-position 0\n"
        for algorithm in (128,) if spec.name == "r3" else (128, 129):
            more = ["advertise-definition"] if spec.name == "r2" else []
            spec.config += plane_config(algorithm, *more)


def own(lab, family="IPv4"):
    keys = "interface", "neighbor", "algorithm"
    return ISIS.labels(lab.r1, "localSids", *keys, family=family, state="advertised")


def heard(lab, family="IPv4"):
    keys = "lan", "neighbor", "algorithm"
    found = ISIS.labels(lab.r2, "receivedSids", *keys, family=family, router=R1)
    return {("r1-lan1" if k[0] else "r1-r2", *k[1:]): it for k, it in found.items()}


def expect(lab, wanted):
    __tracebackhide__ = True
    for family in "IPv4", "IPv6":
        eventually(lambda: set(own(lab, family)), wanted)
        eventually(lambda: heard(lab, family) == own(lab, family))


@pytest.fixture(autouse=True)
def settled(lab):
    expect(lab, USUAL)


@contextmanager
def configured(router, line, undo=None):
    ISIS.configure(router, line)
    try:
        yield
    finally:
        ISIS.configure(router, undo or f"no {line}")


def test_each_has_a_label_of_its_own_and_is_shown(lab):
    labels = [*own(lab).values(), *own(lab, "IPv6").values()]
    label = own(lab)["r1-r2", R2, 129]

    assert len(set(labels)) == 10 and all(15000 <= it <= 15999 for it in labels)
    database = lab.r2.show("show isis database detail")
    assert f" Adjacency-SID per algorithm: label {label}, Algorithm: 129," in database
    assert "Lan-Adjacency-SID per algorithm" in database
    assert "algorithmAdjSids" in lab.r2.show("show isis database detail json")
    for router in lab.r1, lab.r2:
        assert str(label) in router.show(ISIS.view)


@pytest.mark.parametrize("types", ["f0 f1", "64 65"])
def test_the_sub_tlvs_are_those_of_figures_1_and_2(lab, types):
    plain, lan = types.split()
    line = f"{PER_ALGORITHM} sub-tlv-types {int(plain, 16)} {int(lan, 16)}"

    def wanted():
        ipv4, ipv6 = own(lab), own(lab, "IPv6")
        texts = (
            f"{plain} 06 30 00 80 {ipv4['r1-r2', R2, 128]:06x}",
            f"{plain} 06 b0 00 81 {ipv6['r1-r2', R2, 129]:06x}",
            f"{lan} 0c 30 00 80 000000000003 {ipv4['r1-lan1', R3, 128]:06x}",
        )
        return map(bytes.fromhex, texts)

    ISIS.configure(lab.r1, f"no {PER_ALGORITHM}")
    try:
        eventually(lambda: heard(lab), {})
        igps.wait_on_the_wire(lab.r2, lambda: ISIS.configure(lab.r1, line), wanted)
    finally:
        ISIS.configure(lab.r1, PER_ALGORITHM)


def test_they_follow_the_definition(lab):
    rule = "flex-algo 129\n{}affinity exclude-any red"
    lab.r1.configure("interface r1-r2\nlink-params\naffinity red")
    kept = own(lab)["r1-r2", R2, 128]

    with configured(lab.r2, rule.format(""), rule.format("no ")):
        expect(lab, USUAL - {("r1-r2", R2, 129)})
    assert own(lab)["r1-r2", R2, 128] == kept

    line = "flex-algo 129\n{}advertise-definition"
    with configured(lab.r2, line.format("no "), line.format("")):
        expect(lab, {it for it in USUAL if it[2] == 128})


def test_an_algorithm_can_be_left_out(lab):
    with configured(lab.r1, f"{EXCLUDE} 128"):
        expect(lab, {it for it in USUAL if it[2] == 129})


def test_they_go_with_their_adjacency(lab):
    lab.r2.link_down("r2-r1")
    try:
        expect(lab, {it for it in USUAL if it[0] == "r1-lan1"})
    finally:
        lab.r2.link_up("r2-r1")


def test_they_follow_the_local_block_and_say_when_it_is_full(lab):
    blocks = "segment-routing global-block 16000 23999 local-block 14000 "

    with configured(lab.r1, blocks + "14007", "no segment-routing global-block"):
        full = {"state": "srlb-full"}
        keys = "interface", "neighbor", "family", "algorithm"
        eventually(lambda: len(ISIS.labels(lab.r1, "localSids", *keys, **full)), 8)
        ISIS.configure(lab.r1, blocks + "14017")
        eventually(lambda: len(ISIS.labels(lab.r1, "localSids", *keys, **full)), 1)
        ISIS.configure(lab.r1, blocks + "14099")
        expect(lab, USUAL)
        assert all(14000 <= it <= 14099 for it in own(lab).values())
    with configured(lab.r1, "no segment-routing on", "segment-routing on"):
        expect(lab, set())


def test_those_that_do_not_fit_a_tlv_are_left_out(lab):
    planes = range(130, 135)
    text = "".join(plane_config(each, "advertise-definition") for each in planes)
    for router in lab.r1, lab.r2:
        router.configure(text)
    try:
        left_out = {"state": "no-room-in-lsp"}
        eventually(
            lambda: set(ISIS.labels(lab.r1, "localSids", "interface", **left_out)),
            {("r1-lan1",)},
        )
        eventually(lambda: ("r1-r2", R2, 134) in heard(lab))
        eventually(lambda: heard(lab) == own(lab))
    finally:
        for router in lab.r1, lab.r2:
            ISIS.configure(router, "\n".join(f"no flex-algo {n}" for n in planes))


def test_a_small_lsp_still_holds_some(lab):
    with configured(lab.r1, "lsp-mtu 256"):
        ISIS.configure(lab.r1, f"{EXCLUDE} 129")
        eventually(lambda: {key[2] for key in heard(lab)}, {128})
        ISIS.configure(lab.r1, f"no {EXCLUDE} 129")
        eventually(lambda: ("r1-r2", R2, 129) in heard(lab))


def flood(lab, sub_tlvs):
    """r2's end of the link sends an LSP of router 9, which has a link to r1."""
    link = bytes.fromhex("000000000001 00 00000a") + bytes([len(sub_tlvs)]) + sub_tlvs
    head = bytes.fromhex("000000000009 0000 00000001")
    rest = bytes([1, 22, len(link)]) + link
    # At the offset at which OSPF has it
    checksum = fletcher_checksum(bytes(4) + head + bytes(2) + rest)
    body = head + struct.pack("!H", checksum) + rest
    pdu = bytes.fromhex("831b0100 12010000") + struct.pack("!HH", 12 + len(body), 900)
    frame = b"\xfe\xfe\x03" + pdu + body
    addresses = bytes.fromhex("09002b000005 020000000009")
    with inside(lab.r2), socket.socket(socket.AF_PACKET, socket.SOCK_RAW) as sender:
        sender.bind(("r2-r1", 0))
        sender.send(addresses + struct.pack("!H", len(frame)) + frame)


def test_a_wrong_length_is_counted_and_ignored(lab):
    valid = "f0 07 00 05 80 00000007", "f1 0c 30 00 81 000000000002 f03a99"
    wrong = "f0 05 30 00 80 003a", "f0 07 30 00 80 00003a98", "f0 06 00 00 80 003a98"
    wrong += "f1 06 30 00 80 003a98", "f0 01 30", "f1 00"

    flood(lab, bytes.fromhex("".join([wrong[0], *valid, *wrong[1:]])))

    eventually(lambda: ISIS.show(lab.r1)["malformedSubTlvs"], len(wrong))
    keys = "neighbor", "algorithm", "weight"
    found = ISIS.labels(lab.r1, "receivedSids", *keys, router=system_id(9))
    assert found == {(R1, 128, 5): 7, (R2, 129, 0): 15001}
    assert "wrong length 5, ignored" in lab.r1.show("show isis database detail")


def test_equal_types_are_refused(lab):
    line = f"{ISIS.section}\n{PER_ALGORITHM} sub-tlv-types 99 99"

    assert "must differ" in lab.r1.refusal(line)
    assert f" {PER_ALGORITHM}\n" in lab.r1.show("show running-config")


def test_a_reload_adds_changes_and_removes_the_lines(lab):
    usual = lab.r1.show("show running-config no-header")
    more = f" sub-tlv-types 100 101\n {EXCLUDE} 129"
    changed = usual.replace(PER_ALGORITHM, PER_ALGORITHM + more)

    for text in changed, usual.replace(f" {PER_ALGORITHM}\n", ""), usual:
        succeeded, output = reload(lab.r1, text.encode())
        assert succeeded, output
        assert lab.r1.show("show running-config no-header") == text


def test_the_instance_can_be_removed(lab):
    lab.r3.configure(f"no {ISIS.section}")

    assert lab.r3.show_json(ISIS.view) == {"areas": []}
