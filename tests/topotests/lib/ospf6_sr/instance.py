# SPDX-License-Identifier: GPL-2.0-or-later
"""One instance of an LSA: its header fields, its checksum and how recent it is."""

import struct
from socket import inet_ntoa
from typing import NamedTuple

HEADER = struct.Struct("!HHI4sIHH")  # RFC 5340 A.4.2
MAX_AGE = 3600
INITIAL_SEQUENCE = 0x80000001

_CHECKSUM_OFFSET = 16
_AGE_SIZE = 2
_KEY = struct.Struct("!2xHI4s")


class Key(NamedTuple):
    """What identifies an LSA (RFC 2328 section 12.1)."""

    type: int
    lsid: int
    router: str


def _field(start, size):
    return property(lambda self: int.from_bytes(self[start:start + size], "big"))


def signed(sequence):
    """Sequence numbers are ordered as signed integers (RFC 2328 section 12.1.6)."""
    return sequence - (1 << 32) if sequence >> 31 else sequence


def fletcher_checksum(lsa):
    """The LS checksum, which covers all but the age (RFC 2328 section 12.1.7)."""
    data = lsa[_AGE_SIZE:_CHECKSUM_OFFSET] + bytes(2) + lsa[_CHECKSUM_OFFSET + 2:]
    c0 = sum(data)
    # The sum of the running sums: 256**k equals 1 + 255 * k, modulo 255**2.
    c1 = c0 + (int.from_bytes(data, "big") - c0) % 255**2 // 255
    x = ((len(lsa) - _CHECKSUM_OFFSET - 1) * c0 - c1) % 255 or 255
    y = (-c0 - x) % 255 or 255
    return x << 8 | y


class Lsa(bytes):
    """The bytes of an LSA, or of its header alone."""

    age = _field(0, 2)
    type = _field(2, 2)
    lsid = _field(4, 4)
    sequence = _field(12, 4)
    checksum = _field(_CHECKSUM_OFFSET, 2)
    length = _field(18, 2)

    @property
    def router(self):
        return inet_ntoa(self[8:12])

    @property
    def key(self):
        type, lsid, router = _KEY.unpack_from(self)
        return Key(type, lsid, inet_ntoa(router))

    @property
    def header(self):
        return self[:HEADER.size]

    @property
    def body(self):
        return self[HEADER.size:]

    @property
    def flushed(self):
        return self.age >= MAX_AGE

    @property
    def recency(self):
        """Greater for the newer instance (RFC 2328 section 13.1, less MaxAgeDiff)."""
        return signed(self.sequence), self.checksum, self.flushed

    def with_age(self, age):
        return self._with(0, struct.pack("!H", age))

    def with_sequence(self, sequence):
        return self._with(12, struct.pack("!I", sequence)).with_checksum()

    def with_checksum(self, checksum=None):
        """A copy with the given checksum, by default the correct one."""
        if checksum is None:
            checksum = fletcher_checksum(self)
        return self._with(_CHECKSUM_OFFSET, struct.pack("!H", checksum))

    def _with(self, offset, field):
        return Lsa(self[:offset] + field + self[offset + len(field):])

    def __repr__(self):
        return (
            f"<LSA {self.type:#06x} {self.lsid} {self.router} "
            f"sequence {self.sequence:#x} age {self.age} {self.body.hex(' ', -4)}>"
        )

    __str__ = __repr__
