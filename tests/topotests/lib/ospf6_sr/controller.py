# SPDX-License-Identifier: GPL-2.0-or-later
"""A BGP-LS consumer, written from RFC 4271, RFC 4760 and RFC 9552.

It runs in the test, with a socket in a node's namespace, and reads only when asked.
"""

import socket
import struct
from ipaddress import IPv6Address, IPv6Network, ip_address
from typing import NamedTuple

import pytest

from .trace import inside

AS = 65000
EXPORT = "router ospf6\nmpls-te export"
OSPFV3 = 6
NODE, LINK, PREFIX, SID = 1, 2, 4, 6

# The attribute's TLVs
NODE_FLAGS, NODE_NAME, IGP_METRIC, PREFIX_METRIC = 1024, 1026, 1095, 1155
END_X, LAN_END_X, LOCATOR, BEHAVIOR = 1106, 1108, 1162, 1250
MIN_MAX_DELAY, LINK_SHUTDOWN, ASLA = 1115, 1121, 1122

_OPEN, _UPDATE, _NOTIFICATION, _KEEPALIVE = range(1, 5)
_MP_REACH, _MP_UNREACH, _LINK_STATE = 14, 15, 29
_HEADER = struct.Struct("!16sHB")
_FAMILY = struct.pack("!HxB", 16388, 71)


def bgp_config(router, *peers, more=""):
    """Peers by address. `more` goes into the address family."""
    sessions = "".join(
        f"neighbor {it} remote-as internal\nneighbor {it} timers connect 1\n"
        for it in peers
    )
    active = "".join(f"neighbor {it} activate\n" for it in peers)
    return (
        f"router bgp {AS}\nbgp router-id {router.router_id}\n"
        f"no bgp default ipv4-unicast\n{sessions}"
        f"address-family link-state link-state\n{active}{more}\n"
        "exit-address-family\nexit\n"
    )


def exported(router):
    return router.show_json("show ipv6 ospf6 mpls-te")


def count_exported(router):
    """Once all has been sent"""
    shown = exported(router)
    assert shown["state"] == "up to date"
    return sum(shown[it] for it in ("nodes", "links", "prefixes", "sids"))


def split(data):
    """The (type, value) of the TLVs, which have no padding and must fill `data`."""
    found, at = [], 0
    while at < len(data):
        type, length = struct.unpack_from("!HH", data, at)
        at += 4 + length
        assert at <= len(data), f"a TLV overruns {data.hex()}"
        found.append((type, data[at - length:at]))
    return found


def values(tlvs, type):
    return [value for each, value in tlvs if each == type]


def number(data):
    return int.from_bytes(data, "big")


class Name(NamedTuple):
    """An NLRI. A node is "1.1.1.1", or "1.1.1.1:7" for a LAN."""

    kind: int
    area: str  # None in AS scope
    node: str
    # A link's far node, and its IDs or addresses; a prefix and its route type; a SID
    what: str = None
    detail: object = None
    instance: int = 0


def _node(descriptors):
    fields = dict(split(descriptors))
    assert list(fields) in ([512, 514, 515], [512, 515]), fields
    assert number(fields[512]) == AS
    router, interface = fields[515][:4], fields[515][4:]
    name = socket.inet_ntoa(router) + (f":{number(interface)}" if interface else "")
    return 514 in fields and socket.inet_ntoa(fields[514]) or None, name


def _link_detail(fields):
    if 261 in fields:
        assert 258 not in fields
        return str(IPv6Address(fields[261])), str(IPv6Address(fields[262]))
    return struct.unpack("!II", fields[258]) if 258 in fields else None


def _name(kind, nlri):
    protocol, instance = struct.unpack_from("!BQ", nlri)
    fields = dict(split(nlri[9:]))
    assert protocol == OSPFV3 and list(fields) == sorted(fields)
    name = Name(kind, *_node(fields[256]), instance=instance)
    if kind == LINK:
        area, remote = _node(fields[257])
        assert area == name.area
        return name._replace(what=remote, detail=_link_detail(fields))
    if kind == PREFIX:
        prefix = IPv6Network((fields[265][1:].ljust(16, b"\0"), fields[265][0]))
        return name._replace(what=str(prefix), detail=number(fields[264]))
    return name._replace(what=str(IPv6Address(fields[518]))) if kind == SID else name


def _path_attributes(update):
    assert update[:2] == bytes(2), "it withdraws IPv4 routes"
    found, at = {}, 4
    while at < len(update):
        flags, type = update[at:at + 2]
        start = at + (4 if flags & 0x10 else 3)
        at = start + number(update[at + 2:start])
        found[type] = update[start:at]
    assert at == len(update)
    return found


class Controller:
    def __init__(self, node, router_address, *, extended_messages=False):
        self._node, self._address = node, router_address
        self._extended = extended_messages
        self._socket = None
        self._forget()
        # All that has come: the Names, and the messages
        self.updated, self.withdrawn, self.messages = [], [], []

    def _forget(self):
        self._unread = bytearray()
        self._routes = {}

    def close(self):
        if self._socket:
            self._socket.close()
        self._socket = None
        self._forget()

    def _send(self, type, body=b""):
        header = _HEADER.pack(b"\xff" * 16, _HEADER.size + len(body), type)
        self._socket.sendall(header + body)

    def _connect(self):
        with inside(self._node):
            self._socket = socket.socket(socket.AF_INET6)
        self._socket.settimeout(5)
        self._socket.connect((self._address, 179))
        capabilities = b"\x01\x04" + _FAMILY + b"\x41\x04" + struct.pack("!I", AS)
        capabilities += b"\x06\x00" * self._extended
        options = bytes([2, len(capabilities)]) + capabilities
        # Without a hold time, neither side needs keepalives.
        own_id = ip_address("192.0.2.1").packed
        fixed = struct.pack("!BHH4sB", 4, AS, 0, own_id, len(options))
        self._send(_OPEN, fixed + options)
        self._socket.setblocking(False)

    def _take_update(self, update):
        attributes = _path_attributes(update)
        for kind, nlri in split(attributes.get(_MP_UNREACH, b"")[3:]):
            self.withdrawn.append(_name(kind, nlri))
            self._routes.pop(self.withdrawn[-1], None)
        if reach := attributes.get(_MP_REACH):
            tlvs = split(attributes.get(_LINK_STATE, b""))
            for kind, nlri in split(reach[5 + reach[3]:]):
                self.updated.append(_name(kind, nlri))
                self._routes[self.updated[-1]] = tlvs

    def _take_messages(self):
        while len(self._unread) >= _HEADER.size:
            _, length, type = _HEADER.unpack_from(self._unread)
            if length > 4096 and not self._extended:
                pytest.fail(f"a message of {length} octets")
            if length > len(self._unread):
                return
            message = bytes(self._unread[:length])
            del self._unread[:length]
            self.messages.append(message)
            if type == _OPEN:
                self._send(_KEEPALIVE)
            elif type == _UPDATE:
                self._take_update(message[_HEADER.size:])

    def routes(self):
        """The split() attribute by Name. Without a session it tries to open one."""
        try:
            if not self._socket:
                self._connect()
            while data := self._socket.recv(1 << 16):
                self._unread += data
                self._take_messages()
            self.close()
        except BlockingIOError:
            pass
        except OSError:
            self.close()
        return self._routes

    def find(self, **wanted):
        """Those routes whose names have these fields."""
        return {
            name: tlvs
            for name, tlvs in self.routes().items()
            if all(getattr(name, key) == value for key, value in wanted.items())
        }

    def only(self, **wanted):
        found = list(self.find(**wanted).values())
        assert len(found) == 1, f"{len(found)} routes have {wanted}"
        return found[0]
