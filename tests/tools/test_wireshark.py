# SPDX-License-Identifier: GPL-2.0-or-later
"""The Wireshark dissector, on packets that are built from the RFCs' figures."""

import re
import struct
import sys

from lab.capture import pcap_header
from project import TOP
from tshark import decode, tshark

sys.path.append(str(TOP / "tests/topotests/lib"))
from ospf6_sr import flex, lsa, mpls  # noqa: E402
from ospf6_sr.tlv import tlv  # noqa: E402

WIRE = TOP / "ospf6d/wire"
ROUTER, NEIGHBOR = "10.0.0.9", "10.0.0.8"
LINK = lsa.Link(NEIGHBOR, 3, 4, metric=25)
E_INTER_AREA_ROUTER = 0xA024
OSPF, FRAGMENT = 89, 44


def update(*lsas, count=None, type=4, trailer=b""):
    """RFC 5340 A.3.5, without a checksum"""
    body = struct.pack("!I", len(lsas) if count is None else count) + b"".join(lsas)
    header = struct.pack("!BBH4s8x", 3, type, 16 + len(body), lsa.address(ROUTER))
    return header + body + trailer


def ipv6(payload, protocol=OSPF):
    header = struct.pack("!IHBB", 6 << 28, len(payload), protocol, 1)
    return header + lsa.address("fe80::9") + lsa.address("ff02::5") + payload


def write_capture(path, packets, sizes=None):
    """`sizes` says how much of each packet was captured."""
    records = [
        struct.pack("=4I", 0, 0, size, len(packet)) + packet[:size]
        for packet, size in zip(packets, sizes or map(len, packets))
    ]
    path.write_bytes(pcap_header() + b"".join(records))
    return path


def decode_lsas(directory, lsas, *options):
    """Each goes into a packet of its own."""
    packets = [ipv6(update(each)) for each in lsas]
    decoded = decode(write_capture(directory / "lsas.pcap", packets), *options)
    assert len(decoded) == len(lsas)
    return decoded


# An LSA around TLVs, for each place where they can be


def in_information(*tlvs):
    return lsa.router_information_lsa(ROUTER, *tlvs)


def in_definition(*tlvs):
    return in_information(flex.definition(128, *tlvs))


def in_locator_lsa(*tlvs):
    return lsa.locator_lsa(ROUTER, *tlvs)


def in_locator(*tlvs):
    return in_locator_lsa(lsa.locator("fc00:0:9::/48", *tlvs))


def in_end_sid(*tlvs):
    return in_locator(lsa.end_sid("fc00:0:9::", *tlvs))


def in_e_router(*tlvs):
    return lsa.e_router_lsa(ROUTER, *tlvs)


def in_link(*tlvs):
    return in_e_router(lsa.router_link(LINK, *tlvs))


def in_end_x_sid(*tlvs):
    return in_link(lsa.end_x_sid("fc00:0:9:1::", *tlvs))


def in_asla(*tlvs):
    return in_link(flex.asla(*tlvs))


def in_block(*tlvs):
    return in_information(tlv(mpls.GLOBAL_BLOCK, b"\0\0\1\0" + b"".join(tlvs)))


def in_prefix_lsa(*tlvs):
    return mpls.e_lsa(mpls.INTRA, ROUTER, *tlvs)


def in_prefix(*tlvs):
    return mpls.e_prefix_lsa(mpls.EXTERNAL, ROUTER, "fd00::/64", *tlvs)


def in_asbr(*tlvs):
    fixed = struct.pack("!II", 0x13, 70000) + lsa.address(NEIGHBOR)
    return lsa.lsa(E_INTER_AREA_ROUTER, ROUTER, tlv(4, fixed + b"".join(tlvs)))


# An LSA; the name of its last TLV; and that TLV's fields in order, less the flags
# that are clear.
WELL_FORMED = [
    (
        in_locator_lsa(
            lsa.locator(
                "fc00:0:9:1:8000::/65",
                route_type=lsa.NSSA_2,
                algorithm=128,
                options=lsa.PREFIX_AC | lsa.PREFIX_P,
                metric=lsa.UNREACHABLE,
            )
        ),
        "Locator",
        "route_type=6 algorithm=128 prefix_length=65 prefix_options=0x88"
        " prefix_options.ac=1 prefix_options.p=1 metric=4294967295"
        " locator=fc00:0:9:1:8000::",
    ),
    (
        lsa.locator_lsa(
            ROUTER, lsa.locator("fc00:9::/32", full_width=True), scope=lsa.AS_SCOPE
        ),
        "Locator",
        "route_type=1 algorithm=0 prefix_length=32 prefix_options=0x00 metric=0"
        " locator=fc00:9::",
    ),
    (
        in_locator(lsa.end_sid("fc00:0:9:1::", behavior=lsa.END_DT46, flags=1)),
        "End SID",
        "end.flags=0x01 behavior=20 sid=fc00:0:9:1::",
    ),
    *(
        (
            place(lsa.sid_structure(32, 16, 24, 8, type=type)),
            "SID Structure",
            "structure.block=32 structure.node=16 structure.function=24"
            " structure.argument=8",
        )
        for place, type in [(in_end_sid, 10), (in_end_sid, 30), (in_end_x_sid, 30)]
    ),
    *(
        (place(build(value, type=type)), name, f"{field}={value}")
        for build, value, name, field, types in [
            (
                lsa.forwarding_address,
                "fd00::1",
                "Forwarding Address",
                "forwarding_address",
                (2, 1),
            ),
            (lsa.route_tag, 77, "Route Tag", "route_tag", (3, 3)),
            (
                lsa.source_router_id,
                NEIGHBOR,
                "Prefix Source Router-ID",
                "source_router",
                (4, 27),
            ),
            (
                lsa.source_address,
                "fd00::8",
                "Prefix Source Address",
                "source_address",
                (5, 28),
            ),
            (lsa.admin_tags, 5, "Administrative Tag", "admin_tag", (6, 39)),
        ]
        for place, type in zip((in_locator, in_prefix), types)
    ),
    (
        in_link(),
        "Router-Link",
        "link.type=1 metric=25 link.interface_id=3 link.neighbor_interface_id=4"
        " neighbor=10.0.0.8",
    ),
    (
        in_link(lsa.end_x_sid("fc00::1", flags=0xA0, algorithm=129, weight=7)),
        "End.X SID",
        "behavior=5 end_x.flags=0xa0 end_x.flags.b=1 end_x.flags.p=1 algorithm=129"
        " weight=7 sid=fc00::1",
    ),
    (
        in_link(lsa.lan_end_x_sid("10.0.0.7", "fc00::2", behavior=52, flags=0x40)),
        "LAN End.X SID",
        "behavior=52 end_x.flags=0x40 end_x.flags.s=1 algorithm=0 weight=0"
        " neighbor=10.0.0.7 sid=fc00::2",
    ),
    (in_link(tlv(8)), "Graceful-Link-Shutdown", ""),
    (in_link(lsa.link_msd((44, 3))), "Link MSD", "msd.type=44 msd.value=3"),
    (in_link(flex.maximum_bandwidth(1)), "Maximum Link Bandwidth", "bandwidth=125000"),
    (
        in_link(mpls.adj_sid(0xF03A98, weight=2)),
        "Adj-SID",
        "adj_sid.flags=0x60 adj_sid.flags.v=1 adj_sid.flags.l=1 weight=2 label=15000",
    ),
    (
        in_link(mpls.adj_sid(6, neighbor="10.0.0.7", flags=0x98)),
        "LAN Adj-SID",
        "adj_sid.flags=0x98 adj_sid.flags.b=1 adj_sid.flags.g=1 adj_sid.flags.p=1"
        " weight=0 neighbor=10.0.0.7 index=6",
    ),
    (
        in_link(mpls.adj_sid(6, 128, flags=0, weight=2)),
        "Adj-SID per Algorithm",
        "adj_sid.flags=0x00 weight=2 algorithm=128 index=6",
    ),
    (
        in_link(mpls.adj_sid(6, 129, neighbor="10.0.0.7", flags=0)),
        "LAN Adj-SID per Algorithm",
        "adj_sid.flags=0x00 weight=0 algorithm=129 neighbor=10.0.0.7 index=6",
    ),
    (
        in_link(flex.asla(standard=b"\x30" + bytes(7), user=b"\1\2\3\4")),
        "Application-Specific Link Attributes",
        "asla.standard_length=8 asla.user_length=4 asla.standard=0x30000000"
        " asla.standard.f=1 asla.standard.x=1 asla.user=0x01020304",
    ),
    (in_link(flex.asla(flex.srlg(1, 2), standard=b"")), "SRLG", "srlg=1 srlg=2"),
    (in_asla(flex.average_delay(9)), "Link Delay", "delay.flags=0x00 delay=9"),
    (
        in_asla(flex.delay(flex.ANOMALOUS | 100, 70000)),
        "Min/Max Link Delay",
        "delay.flags=0x80 delay.flags.a=1 min_delay=100 max_delay=70000",
    ),
    (in_asla(tlv(15, b"\0\0\1\2")), "Delay Variation", "delay_variation=258"),
    (in_asla(tlv(16, b"\0\0\0\3")), "Link Loss", "delay.flags=0x00 loss=3"),
    (in_asla(tlv(17, b"\x40\0\0\0")), "Residual Bandwidth", "bandwidth=2"),
    (in_asla(tlv(18, b"\x40\0\0\0")), "Available Bandwidth", "bandwidth=2"),
    (in_asla(tlv(19, b"\x40\0\0\0")), "Utilized Bandwidth", "bandwidth=2"),
    (
        in_link(tlv(24, lsa.address("fd00::1") + lsa.address("fd00::3"))),
        "Local Interface Address",
        "link.local_address=fd00::1 link.local_address=fd00::3",
    ),
    (
        in_link(tlv(25, lsa.address("fd00::2"))),
        "Remote Interface Address",
        "link.remote_address=fd00::2",
    ),
    (in_asla(flex.admin_group(4)), "Admin Group", "admin_group=0x00000010"),
    (
        in_asla(flex.extended_admin_group(0, 33)),
        "Extended Admin Group",
        "extended_admin_group=0x00000001 extended_admin_group=0x00000002",
    ),
    (in_asla(flex.te_metric(12)), "TE Metric", "te_metric=12"),
    (
        in_asla(flex.generic_metric(130, 8)),
        "Generic Metric",
        "metric_type=130 metric=8",
    ),
    (
        in_information(lsa.informational_capabilities(0x60000000)),
        "Informational Capabilities",
        "capabilities=0x60000000 capabilities.restart_helper=1"
        " capabilities.stub_router=1",
    ),
    (in_information(tlv(7, b"r9.example")), "Dynamic Hostname", "hostname=r9.example"),
    (
        in_information(tlv(7, b"r9"), lsa.sr_algorithm(0, 1, 128)),
        "SR-Algorithm",
        "algorithm=0 algorithm=1 algorithm=128",
    ),
    (
        in_information(lsa.node_msd((41, 8), (45, 2), (1, 9))),
        "Node MSD",
        "msd.type=41 msd.value=8 msd.type=45 msd.value=2 msd.type=1 msd.value=9",
    ),
    (
        in_information(lsa.srv6_capabilities(flags=lsa.O_FLAG)),
        "SRv6 Capabilities",
        "srv6.flags=0x4000 srv6.flags.o=1",
    ),
    (in_information(tlv(9, b"\1\0\0\0")), "SID/Label Range", "range_size=65536"),
    (in_information(tlv(14, b"\0\1\0\0")), "SR Local Block", "range_size=256"),
    (in_information(mpls.block(16000)), "SID/Label", "label=16000"),
    (in_information(mpls.block(17000, sub_type=7)), "SID/Label", "label=17000"),
    (in_information(tlv(15, b"\x09\0\0\0")), "SRMS Preference", "srms_preference=9"),
    (
        in_information(flex.definition(200, metric=2, calculation=1, priority=9)),
        "Flexible Algorithm Definition",
        "algorithm=200 metric_type=2 fad.calculation_type=1 fad.priority=9",
    ),
    *(
        (
            in_definition(build(8, reverse=reverse)),
            f"{name}{' Reverse' * reverse} Admin Group",
            "extended_admin_group=0x00000100",
        )
        for build, name in [
            (flex.exclude_any, "Exclude"),
            (flex.include_any, "Include-Any"),
            (flex.include_all, "Include-All"),
        ]
        for reverse in (False, True)
    ),
    (
        in_definition(flex.flags(flex.M_FLAG)),
        "Definition Flags",
        "fad.flags=0x80000000 fad.flags.m=1",
    ),
    (in_definition(flex.exclude_srlg(4, 5)), "Exclude SRLG", "srlg=4 srlg=5"),
    (
        in_definition(flex.minimum_bandwidth(2)),
        "Exclude Minimum Bandwidth",
        "bandwidth=250000",
    ),
    (in_definition(flex.maximum_delay(500)), "Exclude Maximum Delay", "max_delay=500"),
    (
        in_definition(flex.reference_bandwidth(4, 1, group=True)),
        "Reference Bandwidth",
        "bandwidth.flags=0x80 bandwidth.flags.g=1 bandwidth=500000 granularity=125000",
    ),
    (
        in_definition(flex.thresholds((1, 100), (2, 50))),
        "Bandwidth Thresholds",
        "bandwidth.flags=0x00 bandwidth=125000 metric=100 bandwidth=250000 metric=50",
    ),
    (
        mpls.e_prefix_lsa(mpls.INTRA, ROUTER, "fd00::9/128", options=0x22, metric=3),
        "Intra-Area-Prefix",
        "metric=3 prefix_length=128 prefix_options=0x22 prefix_options.n=1"
        " prefix_options.la=1 prefix=fd00::9",
    ),
    (
        mpls.e_prefix_lsa(mpls.INTER, ROUTER, "::/0", metric=70000),
        "Inter-Area-Prefix",
        "metric=70000 prefix_length=0 prefix_options=0x00 prefix=::",
    ),
    (
        mpls.e_prefix_lsa(mpls.NSSA, ROUTER, "fd00::/16", type_2=True),
        "External-Prefix",
        "external.flags=0x04 external.flags.e=1 metric=0 prefix_length=16"
        " prefix_options=0x00 prefix=fd00::",
    ),
    (
        in_prefix_lsa(mpls.prefix_range("fd00::1/128", 50)),
        "Extended Prefix Range",
        "prefix_length=128 family=1 range_size=50 prefix=fd00::1",
    ),
    (
        in_prefix_lsa(mpls.prefix_range("192.0.2.0/24", 2)),
        "Extended Prefix Range",
        "prefix_length=24 family=0 range_size=2 prefix_ipv4=192.0.2.0",
    ),
    (
        in_prefix(mpls.prefix_sid(9, 128, flags=mpls.NO_PHP | mpls.EXPLICIT_NULL)),
        "Prefix-SID",
        "prefix_sid.flags=0x50 prefix_sid.flags.np=1 prefix_sid.flags.e=1"
        " algorithm=128 index=9",
    ),
    (
        in_prefix(mpls.fapm(128, 40, type_2=True)),
        "Flexible Algorithm Prefix Metric",
        "algorithm=128 fapm.flags=0x80 fapm.flags.e=1 metric=40",
    ),
    (in_asbr(), "Inter-Area-Router", "options=0x000013 metric=70000 asbr=10.0.0.8"),
    (
        in_asbr(tlv(33, struct.pack("!B3xI", 129, 60))),
        "Flexible Algorithm ASBR Metric",
        "algorithm=129 metric=60",
    ),
]

MALFORMED = {
    "a TLV beyond its LSA": in_information(lsa.sr_algorithm(0, length=9)),
    "a sub-TLV beyond its TLV": in_locator(lsa.end_sid("fc00::", length=24)),
    "half a TLV header": in_locator(b"\0\1"),
    "a short SID": in_link(lsa.end_x_sid("fc00::", cut=22)),
    "a short structure": in_end_sid(lsa.sid_structure(32, 16, 16, cut=3)),
    "a short locator": in_locator_lsa(lsa.locator("fc00::/64", cut=12)),
    "a locator of 129 bits": in_locator_lsa(lsa.locator("fc00::/129", bytes(4))),
    "an MSD without a value": in_information(lsa.node_msd((41, 8), (42,))),
    "a label of two octets": in_link(mpls.adj_sid(16, cut=6)),
    "a mask of three octets": in_link(flex.asla(standard=bytes(3), user=bytes(1))),
    "half a threshold": in_definition(flex.thresholds((1, 100), cut=8)),
    "an empty hostname": in_information(tlv(7)),
    "no algorithm": in_information(lsa.sr_algorithm()),
    "an empty E-Router-LSA": lsa.lsa(lsa.E_ROUTER, ROUTER),
    "an LSA shorter than its header": lsa.locator_lsa(ROUTER, length=0),
    "an LSA beyond its packet": lsa.locator_lsa(ROUTER, length=24),
}


def last_tlv(packet):
    return list(packet.walk())[-1]


def summary(item):
    names = {name for name, _ in item.fields}
    return " ".join(
        f"{name}={value}"
        for name, value in item.fields
        if not name.startswith("tlv.")
        and not (value == "0" and name.rpartition(".")[0] in names)
    )


def test_each_tlv_has_its_name_and_fields(tmp_path):
    packets = decode_lsas(tmp_path, [each for each, _, _ in WELL_FORMED])

    found = [(last_tlv(each).name, summary(last_tlv(each))) for each in packets]
    assert found == [(name, fields) for _, name, fields in WELL_FORMED]
    assert [each.experts() for each in packets] == [set()] * len(packets)


def test_a_malformed_lsa_gets_an_expert_item(tmp_path):
    packets = decode_lsas(tmp_path, list(MALFORMED.values()))

    found = {name: packet.experts() for name, packet in zip(MALFORMED, packets)}
    assert found == {name: {"malformed"} for name in MALFORMED}


def test_decoding_goes_on_after_a_broken_or_unknown_tlv(tmp_path):
    sids = lsa.end_sid("fc00::1", cut=8), tlv(999, b"abc"), lsa.end_sid("fc00::2")

    (packet,) = decode_lsas(tmp_path, [in_locator(*sids)])

    broken, unknown, whole = packet.children[0].children[0].children
    assert broken.experts() == {"malformed"}
    assert (unknown["value"], unknown.experts()) == ("61:62:63", {"undecoded"})
    assert (whole["sid"], whole.experts()) == ("fc00::2", set())


def test_a_cut_capture_is_not_called_malformed(tmp_path):
    first = in_link(mpls.adj_sid(16), flex.asla(flex.srlg(1)))
    packet = ipv6(update(first, in_end_sid(lsa.sid_structure(32, 16, 16))))
    sizes = range(1, len(packet))
    capture = write_capture(tmp_path / "cut.pcap", [packet] * len(sizes), sizes)

    found = [each.experts() for each in decode(capture)]

    first_header_ends = len(ipv6(update(first.header)))
    assert found == [
        {"truncated"} if size >= first_header_ends else set() for size in sizes
    ]


def test_no_damaged_octet_causes_a_lua_error(tmp_path):
    """Damages each octet in turn, from the LSA's length on."""
    damaged = [
        each[:at] + bytes([octet]) + each[at + 1 :]
        for each, _, _ in WELL_FORMED
        for at in range(18, len(each))
        for octet in (0, 3, 255)
        if octet != each[at]
    ]
    capture = write_capture(tmp_path / "bad.pcap", [ipv6(update(d)) for d in damaged])

    fields = "-e", "ospf6sr.lsa", "-e", "_ws.lua.error", "-e", "ospf6sr.malformed"
    lines = tshark(capture, "-T", "fields", *fields).splitlines()

    names, errors, faults = zip(*(line.split("\t") for line in lines))
    assert len(names) == len(damaged) and all(names)
    assert not any(errors)
    assert any(faults) and not all(faults)


def test_our_lsas_are_found_in_any_update_and_nowhere_else(tmp_path):
    ours, legacy = in_end_sid(), lsa.router_lsa(ROUTER, LINK)
    whole = update(ours)
    packets = [
        ipv6(update(legacy, ours, legacy, in_link())),
        ipv6(update(ours, trailer=struct.pack("!HH44x", 1, 48))),
        ipv6(struct.pack("!BxHI", OSPF, 1, 7) + whole[:48], FRAGMENT),
        ipv6(struct.pack("!BxHI", OSPF, 48, 7) + whole[48:], FRAGMENT),
        ipv6(update(legacy)),
        ipv6(update(ours, type=5)),
        ipv6(update(ours, count=0xFFFFFFFF)),
    ]

    decoded = decode(write_capture(tmp_path / "mixed.pcap", packets))

    assert [([one.name for one in p.children], p.experts()) for p in decoded] == [
        (["SRv6 Locator", "E-Router"], set()),
        (["SRv6 Locator"], set()),
        ([], set()),
        (["SRv6 Locator"], set()),
        ([], set()),
        ([], set()),
        (["SRv6 Locator"], {"malformed"}),
    ]


def test_preferences_move_the_experimental_types(tmp_path):
    labels = [
        mpls.adj_sid(16, 128, neighbor=neighbor, types=types)
        for types in (mpls.PER_ALGORITHM_TYPES, (40, 41))
        for neighbor in (None, NEIGHBOR)
    ]
    options = "-oospf6sr.adj_sid_type:40", "-oospf6sr.lan_adj_sid_type:41"

    packets = decode_lsas(tmp_path, list(map(in_link, labels)), *options)

    assert [last_tlv(packet).name for packet in packets] == [
        "Unknown",
        "Unknown",
        "Adj-SID per Algorithm",
        "LAN Adj-SID per Algorithm",
    ]


def test_each_filter_of_the_manual_selects_packets(tmp_path):
    page = (TOP / "doc/wireshark.rst").read_text()
    filters = re.findall(r"(?m)^   \* - ``(ospf6sr.*)``$", page)
    lsas = [each for each, _, _ in WELL_FORMED] + list(MALFORMED.values())
    capture = write_capture(tmp_path / "all.pcap", [ipv6(update(e)) for e in lsas])

    counts = [tshark(capture, "-Y", each).count("\n") for each in filters]

    assert counts and all(0 < count < len(lsas) for count in counts), counts


# The dissector and the daemon agree


def test_behaviors_have_the_daemons_names(tmp_path):
    rows = re.findall(r'\{ "([^"]+)", (\d+),', (WIRE / "behavior.c").read_text())
    names = {int(codepoint): name for name, codepoint in rows}
    codepoints = range(max(names) + 100)
    sids = [lsa.end_sid("fc00::", behavior=each) for each in codepoints]

    (packet,) = decode_lsas(tmp_path, [in_locator(*sids)])

    assert [item.line for item in packet.walk() if item.name == "End SID"] == [
        f"TLV: End SID, {names.get(each, f'behavior {each}')}, fc00::"
        for each in codepoints
    ]


PLACES = {
    "RI_TLV": [in_information],
    "FAD_SUB": [in_definition],
    "RANGE_SUB": [in_block],
    "LOCATOR_TLV": [in_locator_lsa],
    "LOCATOR_SUB": [in_locator, in_end_sid],
    "EXT_TLV": [in_e_router],
    "EXT_SUB": [in_link, in_end_x_sid, in_asla, in_prefix, in_asbr, in_block],
}


def test_every_lsa_and_tlv_of_the_daemon_is_known(tmp_path):
    header = (WIRE / "codepoints.h").read_text()
    probes = []
    for name, text in re.findall(r"#define OSPF6_(\w+)\s+(\d+)\b", header):
        if name.startswith("FCODE") and name != "FCODE_EXTENDED_OFFSET":
            probes.append((name, lsa.lsa(0xA000 | int(text), ROUTER)))
        elif kind := re.match(r"\w+?_(TLV|SUB)", name):
            probes += [(name, place(tlv(int(text)))) for place in PLACES[kind[0]]]

    packets = decode_lsas(tmp_path, [probe for _, probe in probes])

    known = {
        name
        for (name, _), packet in zip(probes, packets)
        if last_tlv(packet).name not in (None, "Unknown")
    }
    assert len(known) > 50 and known == {name for name, _ in probes}
