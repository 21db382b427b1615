# SPDX-License-Identifier: GPL-2.0-or-later
"""Flexible Algorithm on the wire: definitions and link attributes, built and heard.

As in `lsa`, nothing is validated, and further keywords go to tlv.tlv(). Colors are bit
positions, delays microseconds and bandwidths Mbit/s.

    lsa.router_information_lsa(N9, definition(128, exclude_any(0), metric=DELAY))
    lsa.e_router_lsa(N9, lsa.router_link(link, asla(delay(2000), admin_group(0))))
"""

import struct
from socket import inet_ntoa
from typing import NamedTuple

from . import lsa
from .tlv import split, tlv, values

# The definition and its sub-TLVs (RFC 9350 sections 5.2 and 7, RFC 9843, RFC 9917)
TLV_DEFINITION = 16
EXCLUDE_ANY, INCLUDE_ANY, INCLUDE_ALL, FLAGS, EXCLUDE_SRLG = range(1, 6)
MINIMUM_BANDWIDTH, MAXIMUM_DELAY, REFERENCE_BANDWIDTH, THRESHOLDS = range(6, 10)
REVERSE_EXCLUDE_ANY, REVERSE_INCLUDE_ANY, REVERSE_INCLUDE_ALL = range(10, 13)
M_FLAG = 0x80000000
G_FLAG = 0x80

# Metric types
IGP, DELAY, TE, BANDWIDTH = range(4)

# Sub-TLVs of the Router-Link TLV and of ASLA (RFC 9492, RFC 9843 section 2.2)
SUB_ASLA = 11
SUB_SRLG = 12
SUB_AVERAGE_DELAY = 13
SUB_MIN_MAX_DELAY = 14
SUB_ADMIN_GROUP = 20
SUB_EXTENDED_ADMIN_GROUP = 21
SUB_TE_METRIC = 22
SUB_MAXIMUM_BANDWIDTH = 23
SUB_GENERIC_METRIC = 34
ANOMALOUS = 0x80000000

# Standard application masks (RFC 9492 section 5, RFC 9350 section 12)
RSVP_TE, SR_POLICY, LFA, FLEX_ALGO = (bytes([0x80 >> bit, 0, 0, 0]) for bit in range(4))
FLEX_ALGO_AND_POLICY = bytes([0x50, 0, 0, 0])

_BYTES_PER_MEGABIT = 125000


def _words(*numbers):
    return struct.pack(f"!{len(numbers)}I", *numbers)


def _mask(colors):
    """Color 0 is the least significant bit of the first word, and 32 of the second."""
    words = [0] * (max(colors, default=0) // 32 + 1)
    for color in colors:
        words[color // 32] |= 1 << color % 32
    return _words(*words)


def _bandwidth(megabits):
    return struct.pack("!f", megabits * _BYTES_PER_MEGABIT)


# The definition


def definition(
    algorithm, *sub_tlvs, metric=IGP, calculation=0, priority=128, **overrides
):
    """RFC 9350 section 5.2"""
    fixed = bytes([algorithm, metric, calculation, priority])
    return tlv(TLV_DEFINITION, b"".join([fixed, *sub_tlvs]), **overrides)


def exclude_any(*colors, reverse=False, **overrides):
    """RFC 9350 section 7.1, RFC 9917 section 8"""
    type = REVERSE_EXCLUDE_ANY if reverse else EXCLUDE_ANY
    return tlv(type, _mask(colors), **overrides)


def include_any(*colors, reverse=False, **overrides):
    """RFC 9350 section 7.2, RFC 9917 section 9"""
    type = REVERSE_INCLUDE_ANY if reverse else INCLUDE_ANY
    return tlv(type, _mask(colors), **overrides)


def include_all(*colors, reverse=False, **overrides):
    """RFC 9350 section 7.3, RFC 9917 section 10"""
    type = REVERSE_INCLUDE_ALL if reverse else INCLUDE_ALL
    return tlv(type, _mask(colors), **overrides)


def flags(*words, **overrides):
    """RFC 9350 section 7.4"""
    return tlv(FLAGS, _words(*words), **overrides)


def exclude_srlg(*groups, **overrides):
    """RFC 9350 section 7.5"""
    return tlv(EXCLUDE_SRLG, _words(*groups), **overrides)


def minimum_bandwidth(megabits, **overrides):
    """RFC 9843 section 3.2.1"""
    return tlv(MINIMUM_BANDWIDTH, _bandwidth(megabits), **overrides)


def maximum_delay(microseconds, **overrides):
    """RFC 9843 section 3.2.2"""
    return tlv(MAXIMUM_DELAY, _words(microseconds), **overrides)


def _group_flag(group):
    return struct.pack("!B3x", G_FLAG if group else 0)


def reference_bandwidth(megabits, granularity=0, *, group=False, **overrides):
    """RFC 9843 figure 10"""
    value = _group_flag(group) + _bandwidth(megabits) + _bandwidth(granularity)
    return tlv(REFERENCE_BANDWIDTH, value, **overrides)


def thresholds(*steps, group=False, **overrides):
    """RFC 9843 figure 11; a step is (bandwidth, metric)."""
    parts = [_bandwidth(megabits) + _words(metric) for megabits, metric in steps]
    return tlv(THRESHOLDS, b"".join([_group_flag(group), *parts]), **overrides)


# Link attributes


def asla(*attributes, standard=FLEX_ALGO, user=b"", **overrides):
    """RFC 9492 section 5; `standard` and `user` are the octets of the two masks."""
    fixed = struct.pack("!BB2x", len(standard), len(user))
    return tlv(SUB_ASLA, b"".join([fixed, standard, user, *attributes]), **overrides)


def srlg(*groups, **overrides):
    """RFC 9492 section 6.1"""
    return tlv(SUB_SRLG, _words(*groups), **overrides)


def average_delay(microseconds, **overrides):
    """RFC 9492 section 6.2"""
    return tlv(SUB_AVERAGE_DELAY, _words(microseconds), **overrides)


def delay(minimum, maximum=None, **overrides):
    """RFC 9492 section 6.2"""
    value = _words(minimum, minimum if maximum is None else maximum)
    return tlv(SUB_MIN_MAX_DELAY, value, **overrides)


def admin_group(*colors, **overrides):
    """RFC 9492 section 6.3; the colors are below 32."""
    return tlv(SUB_ADMIN_GROUP, _mask(colors), **overrides)


def extended_admin_group(*colors, **overrides):
    """RFC 9492 section 6.3"""
    return tlv(SUB_EXTENDED_ADMIN_GROUP, _mask(colors), **overrides)


def te_metric(metric, **overrides):
    """RFC 9492 section 6.4"""
    return tlv(SUB_TE_METRIC, _words(metric), **overrides)


def generic_metric(type, metric, **overrides):
    """RFC 9843 section 2.2"""
    return tlv(SUB_GENERIC_METRIC, struct.pack("!B3xI", type, metric), **overrides)


def maximum_bandwidth(megabits, **overrides):
    """RFC 9492 section 7; it goes beside ASLA, not in it."""
    return tlv(SUB_MAXIMUM_BANDWIDTH, _bandwidth(megabits), **overrides)


# What a test neighbour has heard from a router


class Attributes(NamedTuple):
    """A link's attributes for Flexible Algorithm, and None for those left out."""

    delay: tuple = None  # minimum and maximum
    te_metric: int = None
    admin_group: set = None
    extended_admin_group: set = None
    srlgs: set = None
    generic_metrics: dict = None
    bandwidth: float = None


def _information(neighbor, router, type):
    heard = neighbor.heard(lsa.ROUTER_INFORMATION, router)
    return [value for each in heard for value in values(each.body, type)]


def algorithms(neighbor, router):
    """The list in the SR-Algorithm TLV, or None without one."""
    (found,) = _information(neighbor, router, lsa.TLV_SR_ALGORITHM) or [None]
    return found and list(found)


def definitions(neighbor, router):
    """The area-scoped definitions by algorithm, as definition() would build them."""
    found = _information(neighbor, router, TLV_DEFINITION)
    by_algorithm = {value[0]: tlv(TLV_DEFINITION, value) for value in found}
    assert len(by_algorithm) == len(found), found
    return by_algorithm


def _numbers(data):
    return tuple(word for (word,) in struct.iter_unpack("!I", data))


def _colors(data):
    words = _numbers(data)
    return {bit for bit in range(32 * len(words)) if words[bit // 32] >> bit % 32 & 1}


_READERS = {
    SUB_MIN_MAX_DELAY: ("delay", _numbers),
    SUB_TE_METRIC: ("te_metric", lambda data: struct.unpack("!I", data)[0]),
    SUB_ADMIN_GROUP: ("admin_group", _colors),
    SUB_EXTENDED_ADMIN_GROUP: ("extended_admin_group", _colors),
    SUB_SRLG: ("srlgs", lambda data: set(_numbers(data))),
}


def _read_asla(value, fields):
    assert value[:4] == bytes([4, 0, 0, 0]), value.hex()
    assert value[4:8] in (FLEX_ALGO, FLEX_ALGO_AND_POLICY), value.hex()
    for type, data in split(value[8:]):
        if type == SUB_GENERIC_METRIC:
            metric_type, metric = struct.unpack("!B3xI", data)
            fields.setdefault("generic_metrics", {})[metric_type] = metric
        else:
            name, read = _READERS[type]
            assert name not in fields, value.hex()
            fields[name] = read(data)


def link_attributes(neighbor, router):
    """The links' Attributes for Flexible Algorithm, by (neighbour, interface ID)."""
    found = {}
    for each in neighbor.heard(lsa.E_ROUTER, router):
        for link in values(each.body[4:], lsa.TLV_ROUTER_LINK):
            key = inet_ntoa(link[12:16]), int.from_bytes(link[4:8], "big")
            for value in values(link[16:], SUB_ASLA):
                if value[4:8] not in (LFA, SR_POLICY):
                    _read_asla(value, found.setdefault(key, {}))
            for value in values(link[16:], SUB_MAXIMUM_BANDWIDTH):
                megabits = struct.unpack("!f", value)[0] / _BYTES_PER_MEGABIT
                found.setdefault(key, {})["bandwidth"] = megabits
    return {key: Attributes(**fields) for key, fields in found.items()}
