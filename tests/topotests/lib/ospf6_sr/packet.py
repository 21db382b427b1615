# SPDX-License-Identifier: GPL-2.0-or-later
"""OSPFv3 packets (RFC 5340 A.3), and the raw socket that carries them on one link."""

import errno
import socket
import struct
from typing import NamedTuple

from .instance import HEADER as LSA_HEADER
from .instance import Key, Lsa

HELLO, DESCRIPTION, REQUEST, UPDATE, ACKNOWLEDGMENT = range(1, 6)
MASTER, MORE, INIT = 0x01, 0x02, 0x04

_VERSION = 3
_PROTOCOL = 89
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
        rest = rest[len(lsas[-1]):]
    return lsas


_READERS = {
    HELLO: _read_hello,
    DESCRIPTION: _read_description,
    REQUEST: _read_request,
    UPDATE: _read_update,
    ACKNOWLEDGMENT: _read_headers,
}


def _open_socket(interface, index):
    sock = socket.socket(socket.AF_INET6, socket.SOCK_RAW, _PROTOCOL)
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, interface.encode())
    sock.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, _RECEIVE_BUFFER)
    group = socket.inet_pton(socket.AF_INET6, _ALL_SPF_ROUTERS)
    for option, value in (
        (socket.IPV6_CHECKSUM, _CHECKSUM_OFFSET),
        (socket.IPV6_MULTICAST_LOOP, 0),
        (socket.IPV6_JOIN_GROUP, group + struct.pack("I", index)),
    ):
        sock.setsockopt(socket.IPPROTO_IPV6, option, value)
    return sock


class Port:
    """The neighbour's end of the link. It sends to AllSPFRouters, within the MTU."""

    def __init__(self, settings):
        self.interface_id = socket.if_nametoindex(settings.interface)
        self._settings = settings
        self._socket = _open_socket(settings.interface, self.interface_id)
        self._room = settings.mtu - _IPV6_HEADER_SIZE - _HEADER.size
        self.headers_per_description = (
            self._room - _DESCRIPTION.size
        ) // LSA_HEADER.size
        self.keys_per_request = self._room // _REQUEST.size

    def fileno(self):
        return self._socket.fileno()

    def receive(self):
        """The next packet, as (type, the sender's router ID, decoded body)."""
        data = self._socket.recv(0xFFFF)
        _, type, length, router, _ = _HEADER.unpack_from(data)
        return type, socket.inet_ntoa(router), _READERS[type](data[_HEADER.size:length])

    def send_hello(self, neighbors):
        fixed = _HELLO.pack(
            self.interface_id,
            self._settings.options,
            self._settings.hello_interval,
            self._settings.dead_interval,
        )
        self._send(HELLO, [fixed, *map(socket.inet_aton, neighbors)])

    def send_description(self, description):
        flags, sequence, headers = description
        settings = self._settings
        fixed = _DESCRIPTION.pack(settings.options, settings.mtu, flags, sequence)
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
        body = b"".join(parts)
        header = _HEADER.pack(
            _VERSION,
            type,
            _HEADER.size + len(body),
            socket.inet_aton(self._settings.router_id),
            socket.inet_aton(self._settings.area),
        )
        destination = (_ALL_SPF_ROUTERS, 0, 0, self.interface_id)
        try:
            self._socket.sendto(header + body, destination)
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
