# SPDX-License-Identifier: GPL-2.0-or-later
"""The TLV format of RFC 7770 section 2.3, RFC 8362 section 3 and RFC 9513 section 7."""

import struct
from typing import NamedTuple

_HEADER = struct.Struct("!HH")


class Tlv(NamedTuple):
    type: int
    value: bytes


def _padding(length):
    return -length % 4


def tlv(type, value=b"", *, length=None, cut=None, pad=True):
    """A TLV, padded to 32 bits.

    To malform it: `length` overrides the Length field alone, `cut` keeps only so
    many octets of the value, and `pad=False` leaves the padding out.
    """
    value = value[:cut]
    header = _HEADER.pack(type, len(value) if length is None else length)
    return header + value + bytes(_padding(len(value)) if pad else 0)


def split(data):
    """The TLVs that fill `data`. Raises ValueError unless they fill it exactly."""
    tlvs = []
    offset = 0
    while offset < len(data):
        start = offset + _HEADER.size
        if start > len(data):
            raise ValueError(f"no room for a TLV at {offset} of {data.hex()}")
        type, length = _HEADER.unpack_from(data, offset)
        end = start + length + _padding(length)
        if end > len(data):
            raise ValueError(f"the TLV at {offset} overruns {data.hex()}")
        tlvs.append(Tlv(type, data[start:start + length]))
        offset = end
    return tlvs


def values(data, type):
    """The values of the TLVs of one type in `data`."""
    return [found.value for found in split(data) if found.type == type]
