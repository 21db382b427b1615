# SPDX-License-Identifier: GPL-2.0-or-later
"""The bytes of a UDP packet that is steered along a segment list (RFC 8754)."""

import struct
from dataclasses import dataclass
from ipaddress import IPv6Address, ip_address
from socket import IPPROTO_IPIP, IPPROTO_IPV6, IPPROTO_ROUTING, IPPROTO_UDP
from typing import NamedTuple

PORT = 49513

_HOP_LIMIT = 255
_SRH_TYPE = 4
_IPV6 = struct.Struct("!IHBB16s16s")
_IPV4 = struct.Struct("!BxH4xBBH4s4s")
_SRH = struct.Struct("!BBBBB3x")
_UDP = struct.Struct("!HHHH")


@dataclass
class Probe:
    sender: object  # a node of the lab
    to: str  # IPv6, or IPv4 if `source` is
    via: tuple = ()  # SIDs, in the order of travel
    encapsulate: bool = False  # else the SRH is the packet's own, and ends in `to`
    reduced: bool = False  # the first segment stays out of the SRH (section 4.1.1)
    source: str = None  # by default the sender's loopback
    vrf: str = None
    flow: int = 0  # the flow label, by which routers choose among equal paths

    @property
    def first_destination(self):
        return str(self.via[0] if self.via else self.to)

    def packet(self, payload, port=PORT):
        source = ip_address(self.source or self.sender.loopback)
        to = ip_address(self.to)
        segments = [IPv6Address(each) for each in self.via]
        udp = _udp(source, to, port, payload)
        if to.version == 4:
            protocol, packet = IPPROTO_IPIP, _ipv4(source, to, udp)
        else:
            own = [to] if self.encapsulate else [*segments, to]
            protocol, packet = IPPROTO_IPV6, self._ipv6(source, own, IPPROTO_UDP, udp)
        if not self.encapsulate:
            return packet
        return self._ipv6(IPv6Address(self.sender.loopback), segments, protocol, packet)

    def _ipv6(self, source, segments, protocol, body):
        if len(segments) > 1:
            listed = segments[1:] if self.reduced else segments
            srh = _SRH.pack(
                protocol, 2 * len(listed), _SRH_TYPE, len(segments) - 1, len(listed) - 1
            )
            body = srh + b"".join(each.packed for each in reversed(listed)) + body
            protocol = IPPROTO_ROUTING
        addresses = source.packed, segments[0].packed
        fields = 6 << 28 | self.flow, len(body), protocol, _HOP_LIMIT
        return _IPV6.pack(*fields, *addresses) + body


def _checksum(data):
    """RFC 1071, of an even number of bytes. It is never zero."""
    return 0xFFFF - int.from_bytes(data, "big") % 0xFFFF


def _udp(source, to, port, payload):
    length = _UDP.size + len(payload)
    pseudo_header = source.packed + to.packed + struct.pack("!HH", IPPROTO_UDP, length)
    checksum = _checksum(pseudo_header + _UDP.pack(port, port, length, 0) + payload)
    return _UDP.pack(port, port, length, checksum) + payload


def _ipv4(source, to, udp):
    fields = 0x45, _IPV4.size + len(udp), _HOP_LIMIT, IPPROTO_UDP
    addresses = source.packed, to.packed
    checksum = _checksum(_IPV4.pack(*fields, 0, *addresses))
    return _IPV4.pack(*fields, checksum, *addresses) + udp


class Headers(NamedTuple):
    """How a probe looks on a link."""

    destination: str  # of the outermost header
    segments: list  # those of the outermost SRH in the order of travel, or None
    segments_left: int
    encapsulations: int


def decode(packet):
    """The Headers of a UDP packet; None for others, such as ICMP that quotes one."""
    destinations, routing = [], []
    protocol = IPPROTO_IPV6 if packet[0] >> 4 == 6 else IPPROTO_IPIP
    while protocol != IPPROTO_UDP:
        if protocol == IPPROTO_IPV6:
            _, _, protocol, _, _, destination = _IPV6.unpack_from(packet)
            destinations.append(destination)
            size = _IPV6.size
        elif protocol == IPPROTO_IPIP:
            _, _, _, protocol, _, _, destination = _IPV4.unpack_from(packet)
            destinations.append(destination)
            size = _IPV4.size
        elif protocol == IPPROTO_ROUTING:
            protocol, words, _, left, _ = _SRH.unpack_from(packet)
            size = _SRH.size + 8 * words
            ends = range(size, _SRH.size, -16)
            routing.append(([str(IPv6Address(packet[n - 16:n])) for n in ends], left))
        else:
            return None
        packet = packet[size:]

    srh = routing[0] if routing else (None, None)
    return Headers(str(ip_address(destinations[0])), *srh, len(destinations) - 1)
