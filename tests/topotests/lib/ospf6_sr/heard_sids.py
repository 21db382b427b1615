# SPDX-License-Identifier: GPL-2.0-or-later
"""The SIDs that a test neighbour has heard from a router, read from their bytes."""

import struct
from ipaddress import IPv6Address
from socket import inet_ntoa
from typing import NamedTuple

from . import lsa, tlv

_LINK = struct.Struct("!BxHII4s")
_ADJACENCY = struct.Struct("!HBxBB2x")


class EndSid(NamedTuple):
    """RFC 9513 section 8"""

    value: str
    behavior: int
    structure: tuple


class AdjacencySid(NamedTuple):
    """RFC 9513 sections 9.1 and 9.2, with the link that it is advertised under."""

    value: str
    behavior: int
    structure: tuple
    flags: int
    algorithm: int
    weight: int
    lan: bool
    neighbor: str
    link: lsa.Link


def _value_and_structure(data, structure_type):
    (structure,) = tlv.values(data[16:], structure_type)
    return str(IPv6Address(data[:16])), tuple(structure)


def _end_sid(data):
    value, lengths = _value_and_structure(data[4:], lsa.SUB_END_SID_STRUCTURE)
    return EndSid(value, int.from_bytes(data[2:4], "big"), lengths)


def end_sids(neighbor, router):
    """The End SIDs of all of a router's area-scoped locators, sorted."""
    found = []
    for each in neighbor.heard(lsa.SRV6_LOCATOR, router):
        for locator in tlv.values(each.body, lsa.TLV_LOCATOR):
            sub_tlvs = locator[8 + (locator[2] + 31) // 32 * 4:]
            for sid in tlv.values(sub_tlvs, lsa.SUB_END_SID):
                found.append(_end_sid(sid))
    return sorted(found)


def _adjacency_sid(link, type, data):
    behavior, *fields = _ADJACENCY.unpack_from(data)
    data = data[_ADJACENCY.size:]
    lan = type == lsa.SUB_LAN_END_X_SID
    neighbor, data = (inet_ntoa(data[:4]), data[4:]) if lan else (link.neighbor, data)
    value, lengths = _value_and_structure(data, lsa.SUB_END_X_SID_STRUCTURE)
    return AdjacencySid(value, behavior, lengths, *fields, lan, neighbor, link)


def adjacency_sids_in(e_router_lsa):
    """The End.X and LAN End.X SIDs of one E-Router-LSA."""
    for data in tlv.values(e_router_lsa.body[4:], lsa.TLV_ROUTER_LINK):
        type, metric, ours, theirs, neighbor = _LINK.unpack_from(data)
        link = lsa.Link(inet_ntoa(neighbor), ours, theirs, metric, type)
        for sub_tlv in tlv.split(data[_LINK.size:]):
            if sub_tlv.type in (lsa.SUB_END_X_SID, lsa.SUB_LAN_END_X_SID):
                yield _adjacency_sid(link, *sub_tlv)


def adjacency_sids(on, router, **wanted):
    """Those of a router's End.X and LAN End.X SIDs with the wanted fields, sorted."""
    return sorted(
        sid
        for each in on.heard(lsa.E_ROUTER, router)
        for sid in adjacency_sids_in(each)
        if all(getattr(sid, field) == value for field, value in wanted.items())
    )


def values(neighbor, router):
    """The values of all of a router's SIDs, as a set."""
    sids = end_sids(neighbor, router) + adjacency_sids(neighbor, router)
    return {sid.value for sid in sids}
