# SPDX-License-Identifier: GPL-2.0-or-later
"""The locators and prefixes that a test neighbour has heard, read from their bytes."""

import struct
from ipaddress import IPv6Address, IPv6Network
from socket import inet_ntoa
from typing import NamedTuple

from . import lsa, tlv
from .stage import is_staged

LOCATOR_AS_SCOPE = lsa.SRV6_LOCATOR & ~lsa.SCOPE_MASK | lsa.AS_SCOPE


class Locator(NamedTuple):
    """A Locator TLV (RFC 9513 section 7.1). An End SID is (value, behaviour)."""

    route_type: int
    metric: int
    algorithm: int = 0
    options: int = 0
    sids: tuple = ()
    sources: tuple = ()
    source_addresses: tuple = ()
    forward: str = None
    tag: int = None


def _prefix(length, data):
    """A prefix (RFC 5340 A.4.1) and what follows it."""
    size = (length + 31) // 32 * 4
    return str(IPv6Network((data[:size].ljust(16, b"\0"), length))), data[size:]


def _address(octets):
    return str(IPv6Address(octets))


def _end_sid(value):
    return _address(value[4:20]), int.from_bytes(value[2:4], "big")


def _locator(value):
    route_type, algorithm, length, options, metric = struct.unpack_from("!4BI", value)
    prefix, rest = _prefix(length, value[8:])

    def each(type, read):
        return tuple(map(read, tlv.values(rest, type)))

    (forward,) = each(lsa.SUB_FORWARDING_ADDRESS, _address) or [None]
    (tag,) = each(lsa.SUB_ROUTE_TAG, lambda tag: int.from_bytes(tag, "big")) or [None]
    return prefix, Locator(
        route_type,
        metric,
        algorithm,
        options,
        each(lsa.SUB_END_SID, _end_sid),
        each(lsa.SUB_SOURCE_ROUTER_ID, inet_ntoa),
        each(lsa.SUB_SOURCE_ADDRESS, _address),
        forward,
        tag,
    )


def locators(neighbor, router, type=lsa.SRV6_LOCATOR):
    """The locators that a router advertises, by prefix; none may come twice."""
    found = [
        _locator(value)
        for each in neighbor.heard(type, router)
        for value in tlv.values(each.body, lsa.TLV_LOCATOR)
    ]
    assert len(dict(found)) == len(found), found
    return dict(found)


def staged_locators(neighbor, router, type=lsa.SRV6_LOCATOR):
    found = locators(neighbor, router, type)
    return {prefix: each for prefix, each in found.items() if is_staged(prefix)}


def legacy_options(neighbor, router, type):
    """The PrefixOptions of each prefix in a router's legacy LSAs of one type."""
    found = {}
    for each in neighbor.heard(type, router):
        if type == lsa.INTRA_AREA_PREFIX:
            count, rest = int.from_bytes(each.body[:2], "big"), each.body[12:]
        else:
            count, rest = 1, each.body[4:]
        for _ in range(count):
            options = rest[1]
            prefix, rest = _prefix(rest[0], rest[4:])
            found[prefix] = options
    return found
