# SPDX-License-Identifier: GPL-2.0-or-later
"""SR-MPLS: builders of its LSAs and TLVs, and a router's commands.

As in `lsa`, nothing is validated, and further keywords go to tlv.tlv() or lsa.lsa().

    e_prefix_lsa(INTRA, N9, "fd00::9/128", prefix_sid(9, flags=NO_PHP))
"""

import struct
from socket import inet_aton

from . import lsa
from .tlv import tlv

# LS types (RFC 8362 section 4), and the type of each one's prefix TLV
INTER, EXTERNAL, NSSA, INTRA = 0xA023, 0xC025, 0xA027, 0xA029
_PREFIX_TLVS = {INTER: 3, EXTERNAL: 5, NSSA: 5, INTRA: 6}

GLOBAL_BLOCK, LOCAL_BLOCK, SRMS_PREFERENCE = 9, 14, 15  # RFC 8665 section 3
NO_PHP, MAPPED, EXPLICIT_NULL, VALUE, LOCAL = 0x40, 0x20, 0x10, 0x08, 0x04
ADJ_B, ADJ_V, ADJ_L, ADJ_G, ADJ_P = 0x80, 0x40, 0x20, 0x10, 0x08
PER_ALGORITHM_TYPES = 32768, 32769

# Reserved labels
NULL, POP = 2, 3


def _label(value):
    return value.to_bytes(3, "big")


def block(first, size=8000, *, type=GLOBAL_BLOCK, sub_type=1, **overrides):
    """RFC 8665 sections 3.2 and 3.3"""
    return tlv(type, _label(size) + b"\0" + tlv(sub_type, _label(first)), **overrides)


def prefix_sid(value, algorithm=0, *, flags=0, **overrides):
    """RFC 8666 section 6"""
    sid = _label(value) if flags & VALUE else struct.pack("!I", value)
    return tlv(4, struct.pack("!BB2x", flags, algorithm) + sid, **overrides)


def adj_sid(
    value,
    algorithm=None,
    *,
    neighbor=None,
    flags=ADJ_V | ADJ_L,
    weight=0,
    types=PER_ALGORITHM_TYPES,
    **overrides,
):
    """RFC 8666 section 7; with an algorithm, section 4.3 of the draft."""
    type = ((5, 6) if algorithm is None else types)[bool(neighbor)]
    fixed = struct.pack("!BBBx", flags, weight, algorithm or 0)
    sid = _label(value) if flags & ADJ_V else struct.pack("!I", value)
    return tlv(
        type, fixed + (inet_aton(neighbor) if neighbor else b"") + sid, **overrides
    )


def fapm(algorithm, metric, *, type_2=False, **overrides):
    """RFC 9350 section 9"""
    return tlv(26, struct.pack("!BB2xI", algorithm, type_2 << 7, metric), **overrides)


def admin_tags(*tags):
    """RFC 9825, as a sub-TLV of a prefix."""
    return lsa.admin_tags(*tags, type=39)


def prefix_tlv(type, prefix, *sub_tlvs, metric=0, options=0, type_2=False, **overrides):
    """RFC 8362 sections 3.4, 3.6 and 3.7; `type` is the LSA's."""
    fixed = struct.pack("!I", type_2 << 26 | metric) + lsa.prefix(
        prefix, options=options
    )
    return tlv(_PREFIX_TLVS[type], b"".join([fixed, *sub_tlvs]), **overrides)


def prefix_range(prefix, size, *sub_tlvs, **overrides):
    """RFC 8666 section 5"""
    length, _, _, _, *words = lsa.prefix(prefix)
    fixed = struct.pack("!BBH4x", length, ":" in prefix, size) + bytes(words)
    return tlv(9, b"".join([fixed, *sub_tlvs]), **overrides)


def e_lsa(type, router, *tlvs, **header):
    reference = struct.pack("!II4s", lsa.E_ROUTER, 0, inet_aton(router))
    return lsa.lsa(
        type, router, b"".join([reference * (type == INTRA), *tlvs]), **header
    )


def e_prefix_lsa(type, router, prefix, *sub_tlvs, lsid=0, **fields):
    return e_lsa(type, router, prefix_tlv(type, prefix, *sub_tlvs, **fields), lsid=lsid)


def information_lsa(router, *blocks, algorithms=(0,)):
    return lsa.router_information_lsa(router, lsa.sr_algorithm(*algorithms), *blocks)


# A router's commands

SECTION = "router ospf6\nsegment-routing mpls"
# For a kernel without MPLS
ENABLED = f"{SECTION}\nadvertise-uninstalled-sids\n"

_FORM_OF = {
    "localAdjacencySids": "",
    "problems": "",
    "nodes": "node",
    "prefixSids": "prefix-sid",
    "adjacencySids": "adjacency-sid",
    "routes": "route",
}


def show(router, form=""):
    return router.show_json(f"show ipv6 ospf6 segment-routing mpls {form}")


def rows(on, table, **wanted):
    return [
        row
        for row in show(on, _FORM_OF[table])[table]
        if all(row.get(key) == value for key, value in wanted.items())
    ]


def column(on, table, key, **wanted):
    return sorted(row[key] for row in rows(on, table, **wanted))


def path(router, prefix, algorithm=0):
    """The incoming label and the outgoing one by interface; else why not, or None."""
    for row in rows(router, "routes", prefix=prefix, algorithm=algorithm):
        if row["status"] != "ok":
            return row["status"]
        return row["label"], {
            hop["interface"]: hop.get("label") for hop in row["nexthops"]
        }


def counters(router):
    return show(router, "counters")["counters"]
