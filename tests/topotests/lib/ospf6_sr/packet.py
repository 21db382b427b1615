# SPDX-License-Identifier: GPL-2.0-or-later
"""OSPFv3 packets (RFC 5340 A.3), and the raw socket that carries them on one link."""

import errno
import socket
import struct
import time
from bisect import insort
from typing import NamedTuple

from .instance import HEADER as LSA_HEADER
from .instance import Key, Lsa
from .integrity import PROTOCOL, Authentication, Damaged, verify_lsa, verify_packet

HELLO, DESCRIPTION, REQUEST, UPDATE, ACKNOWLEDGMENT = range(1, 6)
MASTER, MORE, INIT = 0x01, 0x02, 0x04

_VERSION = 3
_OPTION_L, _OPTION_AT = 0x200, 0x400
_ALL_SPF_ROUTERS = "ff02::5"
_IPV6_HEADER_SIZE = 40
_CHECKSUM_OFFSET = 12
_SO_RCVBUFFORCE = 33
_RECEIVE_BUFFER = 16 << 20
_LINK_IS_DOWN = (errno.ENETDOWN, errno.ENETUNREACH, errno.EADDRNOTAVAIL, errno.ENOBUFS)

_HEADER = struct.Struct("!BBH4s4s4x")
_HELLO = struct.Struct("!IIHH8x")
_DESCRIPTION = struct.Struct("!IHxBI")
_REQUEST = struct.Struct("!2xHI4s")
_LSA_COUNT = struct.Struct("!I")


class Packet(NamedTuple):
    type: int
    sender: str
    body: bytes


class Hello(NamedTuple):
    interface_id: int
    neighbors: list


class Description(NamedTuple):
    flags: int
    sequence: int
    headers: list


def _pieces(data, size):
    return [data[start:start + size] for start in range(0, len(data), size)]


def _read_hello(body):
    neighbors = map(socket.inet_ntoa, _pieces(body[_HELLO.size:], 4))
    return Hello(_HELLO.unpack_from(body)[0], list(neighbors))


def _read_headers(body):
    return [Lsa(header) for header in _pieces(body, LSA_HEADER.size)]


def _read_description(body):
    _, _, flags, sequence = _DESCRIPTION.unpack_from(body)
    return Description(flags, sequence, _read_headers(body[_DESCRIPTION.size:]))


def _read_request(body):
    return [
        Key(type, lsid, socket.inet_ntoa(router))
        for type, lsid, router in _REQUEST.iter_unpack(body)
    ]


def _read_update(body):
    lsas = []
    rest = body[_LSA_COUNT.size:]
    for _ in range(*_LSA_COUNT.unpack_from(body)):
        lsas.append(Lsa(rest[:Lsa(rest).length]))
        verify_lsa(lsas[-1])
        rest = rest[len(lsas[-1]):]
    return lsas


_READERS = {
    HELLO: _read_hello,
    DESCRIPTION: _read_description,
    REQUEST: _read_request,
    UPDATE: _read_update,
    ACKNOWLEDGMENT: _read_headers,
}


def _open_socket(interface, *options):
    sock = socket.socket(socket.AF_INET6, socket.SOCK_RAW, PROTOCOL)
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, interface.encode())
    for option, value in (socket.IPV6_MULTICAST_LOOP, 0), *options:
        sock.setsockopt(socket.IPPROTO_IPV6, option, value)
    return sock


def _address(text):
    return socket.inet_pton(socket.AF_INET6, text.partition("%")[0])


class Port:
    """The neighbour's end of the link. It sends to AllSPFRouters, within the MTU.

    It raises integrity.Damaged for a packet with a wrong checksum or trailer, and for
    a needlessly fragmented one. That ends the process, and so fails any test.
    """

    def __init__(self, settings):
        self.interface_id = socket.if_nametoindex(settings.interface)
        self.authentication = settings.key and Authentication(settings.key)
        self.impairment = None
        self.held = None
        self._settings = settings
        self._options = settings.options
        self._under_way = []

        # With IPV6_CHECKSUM, the kernel would drop a damaged packet without a word.
        group = _address(_ALL_SPF_ROUTERS) + struct.pack("I", self.interface_id)
        hops = socket.IPV6_MULTICAST_HOPS, settings.hop_limit
        self._socket = _open_socket(
            settings.interface,
            (socket.IPV6_JOIN_GROUP, group),
            (socket.IPV6_RECVPKTINFO, 1),
            hops,
        )
        self._socket.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, _RECEIVE_BUFFER)
        self._summing_socket = _open_socket(
            settings.interface, (socket.IPV6_CHECKSUM, _CHECKSUM_OFFSET), hops
        )
        self._summing_socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 0)

        self._room = settings.mtu - _IPV6_HEADER_SIZE - _HEADER.size
        if self.authentication:
            self._options |= _OPTION_AT
            self._room -= Authentication.size
        self._room_in_link = self._room
        if settings.lls:
            self._options |= _OPTION_L
            self._room -= len(settings.lls)
        self.headers_per_description = (
            self._room - _DESCRIPTION.size
        ) // LSA_HEADER.size
        self.keys_per_request = self._room // _REQUEST.size

    def fileno(self):
        return self._socket.fileno()

    def read(self):
        """Take the next packet from the socket, for arrivals() to hand out."""
        data, ((_, _, information),), _, source = self._socket.recvmsg(0xFFFF, 64)
        _, type, length, router, _ = _HEADER.unpack_from(data)
        source, destination = _address(source[0]), information[:16]
        if self.authentication:
            self.authentication.verify(source, data[:length], data[length:])
        else:
            verify_packet(source, destination, data)
        body = data[_HEADER.size:length]
        is_one_lsa = type == UPDATE and _LSA_COUNT.unpack_from(body) == (1,)
        is_too_long = len(body) > self._room_in_link and not is_one_lsa
        if is_too_long and self._settings.checks_mtu:
            raise Damaged(f"a packet of type {type} exceeds the MTU: {len(data)}")
        self._launch(False, Packet(type, socket.inet_ntoa(router), body))

    def arrivals(self):
        """The packets that are due, as (type, the sender's router ID, decoded body)."""
        while self._under_way and self._under_way[0][0] <= time.monotonic():
            _, outbound, packet = self._under_way.pop(0)
            if outbound:
                self.transmit(packet)
            else:
                yield packet.type, packet.sender, _READERS[packet.type](packet.body)

    def impair(self, impairment):
        self.impairment = impairment
        self._under_way = []

    def _launch(self, outbound, packet):
        for delay in self.impairment.fate(outbound, packet) if self.impairment else [0]:
            if outbound and not delay:
                self.transmit(packet)
            else:
                flight = time.monotonic() + delay, outbound, packet
                insort(self._under_way, flight, key=lambda each: each[0])

    def send_hello(self, neighbors):
        fixed = _HELLO.pack(
            self.interface_id,
            self._options,
            self._settings.hello_interval,
            self._settings.dead_interval,
        )
        self._send(HELLO, [fixed, *map(socket.inet_aton, neighbors)])

    def send_description(self, description):
        flags, sequence, headers = description
        fixed = _DESCRIPTION.pack(self._options, self._settings.mtu, flags, sequence)
        self._send(DESCRIPTION, [fixed, *headers])

    def send_request(self, keys):
        self._send(
            REQUEST,
            [_REQUEST.pack(k.type, k.lsid, socket.inet_aton(k.router)) for k in keys],
        )

    def send_updates(self, lsas):
        for batch in _batches(lsas, self._room - _LSA_COUNT.size):
            self._send(UPDATE, [_LSA_COUNT.pack(len(batch)), *batch])

    def send_acknowledgments(self, lsas):
        for batch in _batches([lsa.header for lsa in lsas], self._room):
            self._send(ACKNOWLEDGMENT, batch)

    def _send(self, type, parts):
        packet = Packet(type, self._settings.router_id, b"".join(parts))
        if self.held is None or type == HELLO:
            self._launch(True, packet)
        else:
            self.held.append(packet)

    def transmit(self, packet, checksum=True):
        header = _HEADER.pack(
            _VERSION,
            packet.type,
            _HEADER.size + len(packet.body),
            socket.inet_aton(packet.sender),
            socket.inet_aton(self._settings.area),
        )
        data = header + packet.body
        if packet.type in (HELLO, DESCRIPTION):
            data += self._settings.lls
        if self.authentication:
            data = self.authentication.sign(_address(self._settings.link_local), data)
        summing = checksum and not self.authentication
        sock = self._summing_socket if summing else self._socket
        try:
            sock.sendto(data, (_ALL_SPF_ROUTERS, 0, 0, self.interface_id))
        except OSError as error:
            if error.errno not in _LINK_IS_DOWN:
                raise


def _batches(items, room):
    """Runs of `items` that fit `room` octets. A larger item goes alone, fragmented."""
    batch, size = [], 0
    for item in items:
        if batch and size + len(item) > room:
            yield batch
            batch, size = [], 0
        batch.append(item)
        size += len(item)
    if batch:
        yield batch
