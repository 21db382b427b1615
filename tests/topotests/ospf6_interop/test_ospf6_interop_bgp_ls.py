# SPDX-License-Identifier: GPL-2.0-or-later
"""BGP-LS, as tshark reads it and as gobgpd receives it.

    area 0:  X (10.0.0.1) ==== n9 ==== r1 ==== n8  area 1, an NSSA
              \\ LAN with n9 and Y     |   \\
                                      h3   h4, gobgpd
"""

import json
import re
import struct
import subprocess
from pathlib import Path

import pytest
from lib.ospf6_sr import controller, flex, lsa, mpls
from lib.ospf6_sr.controller import LINK, NODE, SID, Controller, count_exported
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.makes import fetched
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.release import IS_10_3
from lib.ospf6_sr.tlv import tlv

pytestmark = [pytest.mark.ospf6d, pytest.mark.bgpd]
__test__ = not IS_10_3

N9, N8, X, Y = "9.9.9.9", "8.8.8.8", "10.0.0.1", "10.0.0.2"
UA, UN = 52, 43
LAN_PREFIX, LOOPBACK, RANGE = "fd00:1a::/64", "2001:db8::a/128", "2001:db8:f::1/128"
GOBGP = """
[global.config]
as = 65000
router-id = "192.0.2.2"
port = -1
[[neighbors]]
[neighbors.config]
neighbor-address = "{}"
peer-as = 65000
[neighbors.timers.config]
connect-retry = 1
[[neighbors.afi-safis]]
[neighbors.afi-safis.config]
afi-safi-name = "ls"
"""


@lab_fixture
def lab(topology):
    topology.router("r1", daemons=("bgpd",))
    topology.neighbor("n9")
    topology.neighbor("n8")
    topology.host("h3", "h4")
    topology.area(1, "nssa")
    topology.link("r1", "n9")
    topology.link("r1", "n8", area=1)
    topology.link("r1", "h3", ospf=False)
    topology.link("r1", "h4", ospf=False)


def words(type, *numbers):
    return tlv(type, struct.pack(f"!{len(numbers)}I", *numbers))


def information():
    definition = flex.definition(
        128,
        flex.exclude_any(0),
        flex.include_any(1),
        flex.include_all(34),
        flex.flags(flex.M_FLAG),
        flex.exclude_srlg(11, 12),
        flex.maximum_delay(5000),
        metric=flex.DELAY,
        priority=200,
    )
    return lsa.router_information_lsa(
        X,
        tlv(7, b"border-x"),
        lsa.sr_algorithm(0, 128, 129),
        lsa.srv6_capabilities(flags=lsa.O_FLAG),
        lsa.node_msd((1, 10), (lsa.MAX_SEGMENTS_LEFT, 8), (lsa.MAX_H_ENCAPS, 3)),
        mpls.block(16000, 8000),
        mpls.block(30000, 100),
        mpls.block(15000, 1000, type=mpls.LOCAL_BLOCK),
        tlv(mpls.SRMS_PREFERENCE, bytes([99, 0, 0, 0])),
        definition,
    )


def links(plain, numbered, to_lan):
    structure = lsa.end_x_sid_structure(32, 16, 16, 64)
    measured = (
        flex.average_delay(1100 | flex.ANOMALOUS),
        flex.delay(1000, 1200),
        words(15, 30),
        words(16, 4),
        *(tlv(17 + n, struct.pack("!f", 125000 * (n + 1))) for n in range(3)),
    )
    colors = flex.admin_group(2), flex.extended_admin_group(33)
    return lsa.e_router_lsa(
        X,
        lsa.router_link(
            plain,
            lsa.link_msd((lsa.MAX_END_D, 5)),
            lsa.end_x_sid("fd00:0:a:1::", flags=lsa.B_FLAG, weight=3),
            lsa.end_x_sid("fd00:80:a:1::", structure, behavior=UA, algorithm=128),
            lsa.end_x_sid("fd00:bad::"),
            mpls.adj_sid(15001, weight=2),
            flex.asla(flex.te_metric(77), flex.srlg(5, 6), *colors, *measured),
            flex.maximum_bandwidth(1000),
            tlv(8),
        ),
        lsa.router_link(
            numbered,
            tlv(24, lsa.address("fe80::1") + lsa.address("fd00:77::1")),
            tlv(25, lsa.address("fd00:77::2")),
            flex.asla(flex.te_metric(88), standard=flex.RSVP_TE, user=b"\0\0\0\1"),
        ),
        lsa.router_link(
            to_lan,
            lsa.lan_end_x_sid(Y, "fd00:0:a:2::", structure, weight=4),
            mpls.adj_sid(15002, neighbor=Y),
        ),
    )


def prefixes(lan_id):
    un = lsa.end_sid("fd00:80:a::", lsa.sid_structure(32, 16, 0, 80), behavior=UN)
    sources = lsa.source_router_id("10.7.7.7"), lsa.source_address("2001:db8::77")
    relayed = lsa.end_sid("fd00:0:77::"), *sources
    yield lsa.locator_lsa(
        X,
        lsa.locator("fd00:0:a::/48", lsa.end_sid("fd00:0:a::"), metric=1),
        lsa.locator("fd00:80:a::/48", un, algorithm=128, options=lsa.PREFIX_AC),
        lsa.locator("fd00:0:77::/48", *relayed, route_type=lsa.INTER_AREA, metric=30),
    )
    sids = mpls.prefix_sid(10), mpls.prefix_sid(138, 128, flags=0x40)
    yield mpls.e_lsa(
        mpls.INTRA,
        X,
        mpls.prefix_tlv(mpls.INTRA, LOOPBACK, *sids, mpls.admin_tags(41, 42)),
        mpls.prefix_range(RANGE, 5, mpls.prefix_sid(500)),
    )
    yield lsa.intra_area_prefix_lsa(
        N9, LAN_PREFIX, reference=(lsa.NETWORK, lan_id, N9), lsid=1
    )
    yield lsa.inter_area_prefix_lsa(X, "fd00:2::/32", metric=22)
    yield mpls.e_prefix_lsa(mpls.INTER, X, "fd00:2::/32", mpls.fapm(128, 2200))
    yield lsa.as_external_lsa(X, "fd00:3::/32", metric=33, metric_type=1, tag=303)
    yield lsa.as_external_lsa(X, "fd00:4::/32", forward="2001:db8::a", lsid=1)


@pytest.fixture(scope="module")
def consumer(lab):
    network = lab.n9.network
    plain, numbered = network.connect(X, N9, cost=300), network.connect(X, N9)
    on_lan = network.lan(N9, X, Y)
    network[X].flags = lsa.ROUTER_B | lsa.ROUTER_E
    options = lsa.PREFIX_N | lsa.PREFIX_LA
    network[X].prefixes = [lsa.prefix(LOOPBACK, options=options, metric=3)]
    network[Y].is_stub = True
    lab.n9.announce()
    lab.n9.flood(
        information(),
        links(plain, numbered, on_lan[X]),
        *prefixes(on_lan[N9].interface_id),
    )
    lab.n8.network[N8].flags = lsa.ROUTER_E
    lab.n8.announce()
    lab.n8.flood(
        lsa.nssa_lsa(N8, "fd00:5::/32", metric_type=1),
        lsa.nssa_lsa(N8, "fd00:6::/32", lsid=1),
    )
    eventually(lambda: lab.r1.out_interfaces(LOOPBACK))
    eventually(lambda: lab.r1.out_interfaces("fd00:6::/32"))

    lab.r1.configure(controller.bgp_config(lab.r1, lab.h3.loopback, lab.h4.loopback))
    lab.r1.configure(f"{controller.EXPORT} instance-id 32")
    consumer = Controller(lab.h3, lab.r1.interfaces["r1-h3"].address)
    eventually(lambda: len(consumer.routes()) == count_exported(lab.r1) > 30)
    yield consumer
    consumer.close()


def write_capture(path, messages):
    """A pcap of raw IPv4, with one TCP segment for each message"""
    records, sequence = [struct.pack("=IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 101)], 0
    for message in messages:
        size = 40 + len(message)
        ip = struct.pack("!BxH4xBB2xII", 0x45, size, 64, 6, 0xC0000201, 0xC0000202)
        tcp = struct.pack("!HHI4xBBH4x", 179, 50000, sequence, 0x50, 8, 65535)
        records.append(struct.pack("=4I", 0, 0, size, size) + ip + tcp + message)
        sequence += len(message)
    path.write_bytes(b"".join(records))


@pytest.fixture(scope="module")
def dissected(lab, consumer):
    """tshark's lines for each UPDATE"""
    capture = Path(lab.h3.gear.gearlogdir, "bgp-ls.pcap")
    write_capture(capture, consumer.messages)
    command = [fetched("tshark", "trixie", "tshark"), "-r", capture, "-O", "bgp"]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    capture.with_suffix(".txt").write_text(text)
    return [[it.strip() for it in frame.splitlines()] for frame in text.split("\n\n")]


NODE_X = "Local Node Descriptors TLV | Area ID: 0 | IGP ID: 0a000001"
LINK_X = f"Link NLRI (2) | {NODE_X} | Remote Node Descriptors TLV | IGP ID: 09090909"
PREFIX_X = f"IPv6 Topology Prefix NLRI (4) | {NODE_X}"
STRUCTURE = "Block Length: 32 | Node Length: 16 | Function Length: {} | s Length: {}"

# What one UPDATE has to hold, in this order
READINGS = {
    "node": """Node NLRI (1) | Protocol ID: OSPFv3 (6) | Identifier: Unknown (32) |
        Local Node Descriptors TLV | AS ID: 65000 | Area ID: 0 | IGP ID: 0a000001 |
        Node MSD TLV | Base MPLS Imposition MSD | Value: 10 | SRH Max SL | Value: 8 |
        SRH Max H.Encaps | Value: 3 | External Bit: Set | ABR Bit: Set |
        Node name: border-x | SR Capabilities | Range Size: 8000 | Label: 16000 |
        Range Size: 100 | Label: 30000 | SR Algorithm: 0 | SR Algorithm: 128 |
        SR Algorithm: 129 | SR Local Block | Range Size: 1000 | Label: 15000 |
        SRv6 Capabilities TLV | Flags: 0x4000, OAM flag""",
    "definition": f"""{NODE_X} | Flex-Algorithm: 128 | Link Delay (1) | (SPF) (0) |
        Priority: 200 | Exclude Any | Group: 00000001 | Include Any | Group: 00000002 |
        Include All | Group: 00000000 | Group: 00000004""",
    "other area": "Node NLRI (1) | Area ID: 1 | IGP ID: 08080808",
    "pseudonode": "Node NLRI (1) | Area ID: 0 | IGP ID: 09090909000003ec",
    "link": f"""{LINK_X} | Local Identifier: 0x000003e8 |
        Remote Identifier: 0x000003e9 |
        Link MSD TLV | Type: 267 | SRH Max End D | Value: 5 | bandwidth: 1000.00 Mbps |
        Length: 2 | IGP Metric: 0x012c | Adjacency SID TLV | Flags: 0x60 | Weight: 2 |
        Label: 15001""",
    "End.X": f"""{LINK_X} | Behavior: End.X (5) | Flags: 0x80, Backup | Weight: 3 |
        SID: fd00:0:a:1:: | End.X with NEXT-CSID (52) | Algorithm: Unknown (128) |
        SID: fd00:80:a:1:: | {STRUCTURE.format(16, 64)}""",
    "attributes": f"""{LINK_X} | Mask: 0x10000000, Flexible Algorithm | Group Mask: 4 |
        TE Default Metric: 0x0000004d | Value: 0x00000005 | Value: 0x00000006 |
        Anomalous (A) bit: Set | Delay: 1100 | Min Delay: 1000 | Max Delay: 1200 |
        Delay Variation: 30 | Link Loss: 4 | Residual Bandwidth: {0x47F42400} |
        Available Bandwidth TLV | Bandwidth: {0x48742400} |
        Utilized Bandwidth: {0x48B71B00} |
        Extended Administrative Group TLV | Group: 00000000 | Group: 00000002""",
    "addresses": f"""{LINK_X} | Interface Address: fd00:77::1 |
        Neighbor Address: fd00:77::2 | TE Default Metric: 0x00000058 |
        RSVP-TE (R): Set | Mask: 00 00 00 01 | TE Default Metric: 0x00000058""",
    "link to a LAN": f"{LINK_X}000003ec | Local Identifier: 0x000003ed",
    "link from a LAN": """Link NLRI (2) | IGP ID: 09090909000003ec | IGP ID: 0a000002 |
        IGP Metric: 0x0000""",
    "prefix of a LAN": """IGP ID: 09090909000003ec | Intra-Area (1) | length: 64 |
        prefix: fd00:1a::""",
    "Prefix-SIDs": f"""{PREFIX_X} | Intra-Area (1) | prefix: 2001:db8::a |
        Tag Value: 0x00000029 | Tag Value: 0x0000002a | Prefix Metric: 0x00000003 |
        Algorithm: 0 | SID/Index: 10 | Flags: 0x40, No-PHP | Algorithm: 128 |
        SID/Index: 138 | Prefix Attribute Flags TLV | Flags: 0x22""",
    "inter-area": f"{PREFIX_X} | Inter Area (2) | fd00:2:: | Metric: 0x00000016",
    "external 1": """IGP ID: 0a000001 | External 1 (3) | fd00:3:: |
        Route Tag Value: 0x0000012f | Prefix Metric: 0x00000021""",
    "external 2": "External 2 (4) | fd00:4:: | forwarding IPv6 address: 2001:db8::a",
    "NSSA 1": "Area ID: 1 | IGP ID: 08080808 | NSSA 1 (5) | fd00:5::",
    "NSSA 2": "Area ID: 1 | IGP ID: 08080808 | NSSA 2 (6) | fd00:6::",
    "locator": f"""{PREFIX_X} | length: 48 | prefix: fd00:80:a:: | SRv6 Locator TLV |
        Flags: 0x80 | Algorithm: Unknown (128) | Metric: 0""",
    "relayed locator": f"""{PREFIX_X} | Inter Area (2) | fd00:0:77:: |
        SRv6 Locator TLV | Metric: 30 | IPv6 Router-ID: 2001:db8::77""",
    "SID": f"""SRv6 SID NLRI (6) | {NODE_X} | SID: fd00:80:a:: |
        End with NEXT-CSID (0x002b) | Algorithm: Unknown (128) |
        {STRUCTURE.format(0, 80)}""",
}


@pytest.mark.parametrize("what", READINGS)
def test_tshark_reads(dissected, what):
    wanted = [each.strip() for each in READINGS[what].split("|")]

    def missing(frame):
        lines = iter(frame)
        for count, text in enumerate(wanted):
            pattern = re.compile(re.escape(text) + r"(?!\w)")
            if not any(pattern.search(line) for line in lines):
                return wanted[count:]
        return []

    assert min(map(missing, dissected), key=len) == []


def test_tshark_finds_nothing_malformed(dissected):
    assert not [it for frame in dissected for it in frame if "Malformed" in it]


ON_LAN = dict(kind=LINK, node=X, what=f"{N9}:1004")
# tshark 4.4 does not know these, so their octets are from the RFCs' figures.
UNKNOWN_TO_TSHARK = {
    "SRMS preference": (dict(kind=NODE, node=X, area="0.0.0.0"), 1037, "63"),
    "definition": (
        dict(kind=NODE, node=X, area="0.0.0.0"),
        1039,
        """80 01 00 c8  0410 0004 00000001  0411 0004 00000002
        0412 0008 00000000 00000004  0413 0004 80000000
        0415 0008 0000000b 0000000c  0416 0003 06 0007""",
    ),
    "LAN Adj-SID": (ON_LAN, 1100, "60 00 0000 0a000002 003a9a"),
    "LAN End.X": (
        ON_LAN,
        1108,
        "0005 00 00 04 00 0a000002 fd000000000a00020000000000000000 04e4 0004 20101040",
    ),
    "drained link": (dict(kind=LINK, node=X, detail=(1000, 1001)), 1121, ""),
    "link IDs": (dict(detail=("fd00:77::1", "fd00:77::2")), 258, "000003ea 000003eb"),
    "FAPM": (dict(node=X, what="fd00:2::/32"), 1044, "80 00 0000 00000898"),
    "range": (dict(what=RANGE), 1159, "00 00 0005 0486 0008 00 00 0000 000001f4"),
    "source": (dict(node=X, what="fd00:0:77::/48"), 1174, "0a070707"),
    "stub router": (dict(kind=NODE, node=Y), 1024, "04"),
}


@pytest.mark.parametrize("what", UNKNOWN_TO_TSHARK)
def test_the_octets_of_the_rest(consumer, what):
    name, type, octets = UNKNOWN_TO_TSHARK[what]
    assert controller.values(consumer.only(**name), type) == [bytes.fromhex(octets)]


def test_frrs_own_decoder_reads_a_lan_end_x_sid(lab, consumer):
    routes = lab.r1.show_json("show bgp link-state link-state")["routes"]
    attributes = (paths[0].get("linkStateAttrs", {}) for paths in routes.values())
    (sid,) = (sid for each in attributes for sid in each.get("srv6LanEndxSids", ()))
    assert {"fd00:0:a:2::", Y} <= {str(value) for value in sid.values()}


def test_what_is_not_the_routers_own_is_left_out(consumer):
    """A SID outside its locators, and one that it only relays"""
    link = consumer.only(kind=LINK, node=X, detail=(1000, 1001))
    assert len(controller.values(link, controller.END_X)) == 2
    sids = {name.what for name in consumer.find(kind=SID, node=X)}
    assert sids == {"fd00:0:a::", "fd00:80:a::"}


def test_gobgpd_holds_the_session_and_the_routes(lab, consumer):
    def session():
        program = fetched("gobgp", "trixie-backports", "gobgpd")
        return json.loads(lab.h4.run(f"{program} --json neighbor {address}"))

    def accepted():
        return session()["afi_safis"][0]["state"]["accepted"]

    address = lab.r1.interfaces["r1-h4"].address
    config = Path(lab.h4.gear.gearlogdir, "gobgpd.toml")
    config.write_text(GOBGP.format(address))
    command = [fetched("gobgpd", "trixie-backports", "gobgpd"), "-f", str(config)]
    with config.with_suffix(".log").open("w") as log:
        gobgpd = lab.h4.gear.popen(command, stdout=log, stderr=log)
    try:
        before = eventually(accepted, count_exported(lab.r1))
        lab.n9.disconnect()
        eventually(lambda: before - 20 > accepted() == count_exported(lab.r1))
        assert session()["state"]["messages"]["received"]["open"] == 1
    finally:
        gobgpd.kill()
        gobgpd.wait()
