# SPDX-License-Identifier: GPL-2.0-or-later
"""What shows that a packet or an LSA is intact: checksums and the trailer."""

import hashlib
import hmac
import struct
from itertools import accumulate

PROTOCOL = 89
KEY_ID = 1

_TRAILER = struct.Struct("!HH2xHQ")  # RFC 7166 section 4.1
_DIGEST_SIZE = hashlib.sha256().digest_size
_HMAC = 1
_PROTOCOL_ID = b"\0\1"
_APAD = bytes.fromhex("878fe1f3")


class Damaged(Exception):
    """The daemon has sent what any other router would drop."""


def verify_packet(source, destination, packet):
    """RFC 5340 A.3.1. A one's complement sum is a remainder by 0xFFFF."""
    pseudo_header = source + destination + struct.pack("!II", len(packet), PROTOCOL)
    padded = pseudo_header + packet + bytes(len(packet) % 2)
    if int.from_bytes(padded, "big") % 0xFFFF:
        raise Damaged(f"wrong packet checksum: {packet.hex()}")


def verify_lsa(lsa):
    """RFC 2328 section 12.1.7"""
    covered = lsa[2:]
    if sum(covered) % 255 or sum(accumulate(covered)) % 255:
        raise Damaged(f"wrong LS checksum: {lsa}")


class Authentication:
    """The trailer of RFC 7166, with HMAC-SHA-256."""

    size = _TRAILER.size + _DIGEST_SIZE

    def __init__(self, key):
        self.sent = 0
        self.received = 0
        self._key = key.encode() + _PROTOCOL_ID
        if len(self._key) > _DIGEST_SIZE:
            self._key = hashlib.sha256(self._key).digest()

    def _trailer(self, source, packet, sequence):
        header = _TRAILER.pack(_HMAC, self.size, KEY_ID, sequence)
        padding = (source + _APAD * _DIGEST_SIZE)[:_DIGEST_SIZE]
        return header + hmac.digest(self._key, packet + header + padding, "sha256")

    def sign(self, source, packet):
        self.sent += 1
        return packet + self._trailer(source, packet, self.sent)

    def verify(self, source, packet, trailer):
        if len(trailer) != self.size:
            raise Damaged(f"no trailer: {packet.hex()}")
        sequence = _TRAILER.unpack_from(trailer)[-1]
        if trailer != self._trailer(source, packet, sequence):
            raise Damaged(f"wrong trailer {trailer.hex()}: {packet.hex()}")
        if sequence <= self.received:
            raise Damaged(f"sequence number {sequence:#x} after {self.received:#x}")
        self.received = sequence
