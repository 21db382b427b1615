# SPDX-License-Identifier: GPL-2.0-or-later
"""Captures the pings that a node receives, encapsulated or not.

A packet socket per node, because starting tcpdump on each is slow under emulation.
"""

import mmap
import socket
import struct
from dataclasses import dataclass
from ipaddress import IPv6Address
from pathlib import Path

from .node import Node

IPV6_HEADER_SIZE = 40
ICMPV6_ECHO_REQUEST = 128

# From packet(7): struct tpacket2_hdr, and the struct sockaddr_ll that follows it
ETH_P_ALL, ETH_P_IPV6 = 0x0003, 0x86DD
SOL_PACKET, PACKET_RX_RING, PACKET_VERSION, TPACKET_V2 = 263, 5, 10, 1
TP_STATUS_USER = 1
FRAME_HEADER = struct.Struct("=I4xI2xHII8x2xHi2xB")
FRAME_SIZE, FRAMES = 512, 512
RING_SIZE = FRAME_SIZE * FRAMES

PCAP_MAGIC_NANOSECONDS = 0xA1B23C4D
LINKTYPE_IPV6 = 229
SNAP_LENGTH = 65535


@dataclass(frozen=True)
class Sighting:
    """An echo request as it arrived, with the destination of its outer header."""

    node: str
    interface: str
    time: tuple[int, int]
    sequence: int
    destination: str
    segments_left: int | None
    packet: bytes


def _decode(
    node: str, interface: str, time: tuple[int, int], packet: bytes
) -> Sighting | None:
    protocol, rest = packet[6], packet[IPV6_HEADER_SIZE:]
    segments_left = None
    if protocol == socket.IPPROTO_ROUTING:
        protocol, segments_left, rest = rest[0], rest[3], rest[8 * (rest[1] + 1) :]
    if protocol == socket.IPPROTO_IPV6:
        protocol, rest = rest[6], rest[IPV6_HEADER_SIZE:]
    if protocol != socket.IPPROTO_ICMPV6 or rest[0] != ICMPV6_ECHO_REQUEST:
        return None

    sequence = int.from_bytes(rest[6:8], "big")
    destination = str(IPv6Address(packet[24:40]))
    return Sighting(node, interface, time, sequence, destination, segments_left, packet)


class Capture:
    """Listens on every interface of a node, from now until stop().

    Linux executes a SID in the very buffer that a plain packet socket would queue.
    Only a ring gets a copy of the packet as it arrived.
    """

    def __init__(self, node: Node) -> None:
        self._node = node.name
        with node.inside():
            self._interfaces = dict(socket.if_nameindex())
            self._socket = socket.socket(
                socket.AF_PACKET, socket.SOCK_DGRAM, socket.htons(ETH_P_ALL)
            )
        layout = struct.pack("=4I", RING_SIZE, 1, FRAME_SIZE, FRAMES)
        self._socket.setsockopt(SOL_PACKET, PACKET_VERSION, TPACKET_V2)
        self._socket.setsockopt(SOL_PACKET, PACKET_RX_RING, layout)
        self._ring = mmap.mmap(self._socket.fileno(), RING_SIZE)

    def stop(self) -> list[Sighting]:
        with self._socket, self._ring:
            frames = [
                self._ring[start : start + FRAME_SIZE]
                for start in range(0, RING_SIZE, FRAME_SIZE)
            ]
        return [sighting for frame in frames if (sighting := self._read(frame))]

    def _read(self, frame: bytes) -> Sighting | None:
        header = FRAME_HEADER.unpack_from(frame)
        status, size, start, seconds, nanoseconds, protocol, ifindex, kind = header
        if not status & TP_STATUS_USER or socket.ntohs(protocol) != ETH_P_IPV6:
            return None
        # Neither sent by this node, nor flooded to it by the LAN's switch
        if kind != socket.PACKET_HOST:
            return None
        interface, packet = self._interfaces[ifindex], frame[start : start + size]
        return _decode(self._node, interface, (seconds, nanoseconds), packet)


def pcap_header() -> bytes:
    header = (PCAP_MAGIC_NANOSECONDS, 2, 4, 0, 0, SNAP_LENGTH, LINKTYPE_IPV6)
    return struct.pack("=IHHiIII", *header)


def pcap_record(time: tuple[int, int], packet: bytes) -> bytes:
    return struct.pack("=4I", *time, len(packet), len(packet)) + packet


def write_pcap(path: Path, sightings: list[Sighting]) -> None:
    records = (pcap_record(each.time, each.packet) for each in sightings)
    path.write_bytes(pcap_header() + b"".join(records))
