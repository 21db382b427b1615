# SPDX-License-Identifier: GPL-2.0-or-later
"""Builders of OSPFv3 LSAs and of their TLVs, written from the RFC figures.

Router IDs, addresses and prefixes are strings. TLVs and sub-TLVs are bytes, so
tlv.tlv() or any literal can stand in for one. Nothing is validated. A builder of
an LSA passes further keywords to lsa(), and a builder of a TLV to tlv.tlv(); those
override types, lengths and the like.

    locator_lsa(
        "9.9.9.9",
        locator("fc00:0:9::/48", end_sid("fc00:0:9::", sid_structure(32, 16, 16))),
        scope=AS_SCOPE,
    )
"""

import struct
from socket import AF_INET, AF_INET6, inet_aton, inet_pton
from typing import NamedTuple

from .instance import HEADER, INITIAL_SEQUENCE, Lsa
from .tlv import tlv

# LS types and their parts (RFC 5340 A.4.2.1)
U_BIT = 0x8000
LINK_SCOPE, AREA_SCOPE, AS_SCOPE, RESERVED_SCOPE = 0x0000, 0x2000, 0x4000, 0x6000
SCOPE_MASK = 0x6000
ROUTER = 0x2001
NETWORK = 0x2002
INTER_AREA_PREFIX = 0x2003
INTER_AREA_ROUTER = 0x2004
AS_EXTERNAL = 0x4005
NSSA = 0x2007
LINK = 0x0008
INTRA_AREA_PREFIX = 0x2009
ROUTER_INFORMATION = 0xA00C  # RFC 7770 section 2.2
E_ROUTER = 0xA021  # RFC 8362 section 4.1
SRV6_LOCATOR = 0xA02A  # RFC 9513 section 7

# Options (RFC 5340 A.2)
OPTION_V6, OPTION_E, OPTION_N, OPTION_R = 0x01, 0x02, 0x08, 0x10
STUB_OPTIONS = OPTION_V6 | OPTION_R
NORMAL_OPTIONS = STUB_OPTIONS | OPTION_E
NSSA_OPTIONS = STUB_OPTIONS | OPTION_N

# Prefix options (RFC 5340 A.4.1.1, RFC 9513 section 6)
PREFIX_NU, PREFIX_LA, PREFIX_P, PREFIX_DN = 0x01, 0x02, 0x08, 0x10
PREFIX_N, PREFIX_AC = 0x20, 0x80

# Router-LSA flags and link types (RFC 5340 A.4.3)
ROUTER_B, ROUTER_E, ROUTER_V, ROUTER_NT = 0x01, 0x02, 0x04, 0x10
POINT_TO_POINT, TRANSIT, VIRTUAL = 1, 2, 4

# TLVs of the Router Information LSA
TLV_INFORMATIONAL_CAPABILITIES = 1
TLV_SR_ALGORITHM = 8
TLV_NODE_MSD = 12
TLV_SRV6_CAPABILITIES = 20

# The TLV of the SRv6 Locator LSA, and its sub-TLVs (RFC 9513 sections 13.8, 13.9)
TLV_LOCATOR = 1
SUB_END_SID = 1
SUB_FORWARDING_ADDRESS = 2
SUB_ROUTE_TAG = 3
SUB_SOURCE_ROUTER_ID = 4
SUB_SOURCE_ADDRESS = 5
SUB_ADMIN_TAG = 6
SUB_END_SID_STRUCTURE = 10

# The TLV of the E-Router-LSA, and its sub-TLVs (RFC 9513 section 13.7)
TLV_ROUTER_LINK = 1
SUB_LINK_MSD = 9
SUB_END_X_SID_STRUCTURE = 30
SUB_END_X_SID = 31
SUB_LAN_END_X_SID = 32

# Values of RFC 9513: sections 2, 4, 7.1, 9.1 and 11
O_FLAG = 0x4000
MAX_SEGMENTS_LEFT, MAX_END_POP, MAX_H_ENCAPS, MAX_END_D = 41, 42, 44, 45
INTRA_AREA, INTER_AREA, EXTERNAL_1, EXTERNAL_2, NSSA_1, NSSA_2 = range(1, 7)
UNREACHABLE = 0xFFFFFFFF
B_FLAG, S_FLAG, P_FLAG = 0x80, 0x40, 0x20
END, END_X, END_DX6, END_DX4, END_DT6, END_DT4, END_DT46 = 1, 5, 16, 17, 18, 19, 20


def lsa(
    type,
    router,
    body=b"",
    *,
    lsid=0,
    scope=None,
    u_bit=None,
    age=1,
    sequence=INITIAL_SEQUENCE,
    checksum=None,
    length=None,
    cut=None,
):
    """Any LSA (RFC 5340 A.4.2).

    `scope` and `u_bit` replace those bits of `type`. `length` overrides the Length
    field alone; `cut` keeps only so many octets of the body.
    """
    if scope is not None:
        type = type & ~SCOPE_MASK | scope
    if u_bit is not None:
        type = type & ~U_BIT | (U_BIT if u_bit else 0)
    body = body[:cut]
    if length is None:
        length = HEADER.size + len(body)
    header = HEADER.pack(age, type, lsid, inet_aton(router), sequence, 0, length)
    return Lsa(header + body).with_checksum(checksum)


def _lsa(default_type, router, parts, header):
    return lsa(router=router, body=b"".join(parts), **{"type": default_type, **header})


def _tlv(default_type, parts, overrides):
    return tlv(value=b"".join(parts), **{"type": default_type, **overrides})


def _octet_and_24_bits(octet, rest):
    return struct.pack("!I", octet << 24 | rest)


def address(text):
    """The octets of an IPv6 or IPv4 address."""
    return inet_pton(AF_INET6 if ":" in text else AF_INET, text)


def _prefix_words(text):
    """A prefix's length and its 32-bit words (RFC 5340 A.4.1). Host bits are kept."""
    network, length = text.split("/")
    return int(length), address(network)[:(int(length) + 31) // 32 * 4]


def prefix(text, *, options=0, metric=0):
    """A prefix of a legacy LSA. Only Intra-Area-Prefix-LSAs have a metric here."""
    length, words = _prefix_words(text)
    return struct.pack("!BBH", length, options, metric) + words


def _prefixes(items):
    return [prefix(item) if isinstance(item, str) else item for item in items]


class Link(NamedTuple):
    """A link of a Router-LSA (RFC 5340 A.4.3) or of a Router-Link TLV."""

    neighbor: str
    interface_id: int
    neighbor_interface_id: int
    metric: int = 10
    type: int = POINT_TO_POINT

    def __bytes__(self):
        return struct.pack(
            "!BxHII4s",
            self.type,
            self.metric,
            self.interface_id,
            self.neighbor_interface_id,
            inet_aton(self.neighbor),
        )


# Legacy LSAs. Where they take a prefix, it is a string or comes from prefix().


def router_lsa(router, *links, flags=0, options=NORMAL_OPTIONS, **header):
    """RFC 5340 A.4.3"""
    fixed = _octet_and_24_bits(flags, options)
    return _lsa(ROUTER, router, [fixed, *map(bytes, links)], header)


def network_lsa(router, *attached, options=NORMAL_OPTIONS, **header):
    """RFC 5340 A.4.4; `lsid` is the Designated Router's interface ID."""
    fixed = _octet_and_24_bits(0, options)
    return _lsa(NETWORK, router, [fixed, *map(inet_aton, attached)], header)


def inter_area_prefix_lsa(router, destination, *, metric=10, **header):
    """RFC 5340 A.4.5"""
    parts = [_octet_and_24_bits(0, metric), *_prefixes([destination])]
    return _lsa(INTER_AREA_PREFIX, router, parts, header)


def inter_area_router_lsa(
    router, destination, *, metric=10, options=NORMAL_OPTIONS, **header
):
    """RFC 5340 A.4.6"""
    body = struct.pack("!II4s", options, metric, inet_aton(destination))
    return _lsa(INTER_AREA_ROUTER, router, [body], header)


def as_external_lsa(
    router, destination, *, metric=20, metric_type=2, forward=None, tag=None, **header
):
    """RFC 5340 A.4.7; `forward` is the forwarding address."""
    flags = (metric_type == 2) << 2 | (forward is not None) << 1 | (tag is not None)
    parts = [_octet_and_24_bits(flags, metric), *_prefixes([destination])]
    if forward is not None:
        parts.append(address(forward))
    if tag is not None:
        parts.append(struct.pack("!I", tag))
    return _lsa(AS_EXTERNAL, router, parts, header)


def nssa_lsa(router, destination, **fields):
    """RFC 5340 A.4.8; the fields are those of as_external_lsa()."""
    return as_external_lsa(router, destination, **{"type": NSSA, **fields})


def link_lsa(
    router, link_local, *prefixes, priority=1, options=NORMAL_OPTIONS, **header
):
    """RFC 5340 A.4.9; `lsid` is the interface ID."""
    parts = [
        _octet_and_24_bits(priority, options),
        address(link_local),
        struct.pack("!I", len(prefixes)),
        *_prefixes(prefixes),
    ]
    return _lsa(LINK, router, parts, header)


def intra_area_prefix_lsa(router, *prefixes, reference=None, count=None, **header):
    """RFC 5340 A.4.10; `reference` is the key of an LSA, by default the Router-LSA."""
    type, lsid, referenced_router = reference or (ROUTER, 0, router)
    if count is None:
        count = len(prefixes)
    fixed = struct.pack("!HHI4s", count, type, lsid, inet_aton(referenced_router))
    return _lsa(INTRA_AREA_PREFIX, router, [fixed, *_prefixes(prefixes)], header)


# The Router Information LSA


def router_information_lsa(router, *tlvs, **header):
    """RFC 7770 section 2.2"""
    return _lsa(ROUTER_INFORMATION, router, tlvs, header)


def informational_capabilities(bits=0, **overrides):
    """RFC 7770 section 2.4; capability 0 is 0x80000000."""
    return _tlv(TLV_INFORMATIONAL_CAPABILITIES, [struct.pack("!I", bits)], overrides)


def srv6_capabilities(*sub_tlvs, flags=0, **overrides):
    """RFC 9513 section 2"""
    fixed = struct.pack("!H2x", flags)
    return _tlv(TLV_SRV6_CAPABILITIES, [fixed, *sub_tlvs], overrides)


def sr_algorithm(*algorithms, **overrides):
    """RFC 8665 section 3.1"""
    return _tlv(TLV_SR_ALGORITHM, [bytes(algorithms)], overrides)


def node_msd(*pairs, **overrides):
    """RFC 8476 section 2; a pair is (MSD type, value)."""
    return _tlv(TLV_NODE_MSD, map(bytes, pairs), overrides)


# The SRv6 Locator LSA


def locator_lsa(router, *tlvs, **header):
    """RFC 9513 section 7"""
    return _lsa(SRV6_LOCATOR, router, tlvs, header)


def locator(
    text,
    *sub_tlvs,
    route_type=INTRA_AREA,
    algorithm=0,
    options=0,
    metric=0,
    full_width=False,
    **overrides,
):
    """RFC 9513 section 7.1; `full_width` sends 128 bits, as early drafts did."""
    length, words = _prefix_words(text)
    if full_width:
        words = words.ljust(16, b"\0")
    fixed = struct.pack("!BBBBI", route_type, algorithm, length, options, metric)
    return _tlv(TLV_LOCATOR, [fixed, words, *sub_tlvs], overrides)


def end_sid(sid, *sub_tlvs, behavior=END, flags=0, **overrides):
    """RFC 9513 section 8"""
    fixed = struct.pack("!BxH", flags, behavior)
    return _tlv(SUB_END_SID, [fixed, address(sid), *sub_tlvs], overrides)


def sid_structure(block, node, function, argument=0, **overrides):
    """RFC 9513 section 10, with the type that it has under an End SID."""
    lengths = bytes([block, node, function, argument])
    return _tlv(SUB_END_SID_STRUCTURE, [lengths], overrides)


def forwarding_address(text, **overrides):
    """RFC 8362 section 3.10, as a sub-TLV of a locator."""
    return _tlv(SUB_FORWARDING_ADDRESS, [address(text)], overrides)


def route_tag(tag, **overrides):
    """RFC 8362 section 3.12, as a sub-TLV of a locator."""
    return _tlv(SUB_ROUTE_TAG, [struct.pack("!I", tag)], overrides)


def admin_tags(*tags, **overrides):
    """RFC 9825, as a sub-TLV of a locator."""
    return _tlv(SUB_ADMIN_TAG, [struct.pack("!I", tag) for tag in tags], overrides)


def source_router_id(router, **overrides):
    """RFC 9084 section 2.1, as a sub-TLV of a locator."""
    return _tlv(SUB_SOURCE_ROUTER_ID, [inet_aton(router)], overrides)


def source_address(text, **overrides):
    """RFC 9084 section 2.2, as a sub-TLV of a locator."""
    return _tlv(SUB_SOURCE_ADDRESS, [address(text)], overrides)


# The E-Router-LSA


def e_router_lsa(router, *tlvs, flags=0, options=NORMAL_OPTIONS, **header):
    """RFC 8362 section 4.1"""
    return _lsa(E_ROUTER, router, [_octet_and_24_bits(flags, options), *tlvs], header)


def router_link(link, *sub_tlvs, **overrides):
    """RFC 8362 section 3.2; `link` is a Link."""
    return _tlv(TLV_ROUTER_LINK, [bytes(link), *sub_tlvs], overrides)


def _adjacency_sid(
    default_type, parts, behavior=END_X, flags=0, algorithm=0, weight=0, **overrides
):
    fixed = struct.pack("!HBxBB2x", behavior, flags, algorithm, weight)
    return _tlv(default_type, [fixed, *parts], overrides)


def end_x_sid(sid, *sub_tlvs, **fields):
    """RFC 9513 section 9.1; the fields are behavior, flags, algorithm and weight."""
    return _adjacency_sid(SUB_END_X_SID, [address(sid), *sub_tlvs], **fields)


def lan_end_x_sid(neighbor, sid, *sub_tlvs, **fields):
    """RFC 9513 section 9.2; the fields are those of end_x_sid()."""
    parts = [inet_aton(neighbor), address(sid), *sub_tlvs]
    return _adjacency_sid(SUB_LAN_END_X_SID, parts, **fields)


def end_x_sid_structure(*lengths, **overrides):
    """sid_structure(), with the type that it has under an End.X or LAN End.X SID."""
    return sid_structure(*lengths, **{"type": SUB_END_X_SID_STRUCTURE, **overrides})


def link_msd(*pairs, **overrides):
    """RFC 8476 section 3; a pair is (MSD type, value)."""
    return _tlv(SUB_LINK_MSD, map(bytes, pairs), overrides)
