# SPDX-License-Identifier: GPL-2.0-or-later
"""An FPM server, in the place of a switch's hardware, for FRR's dplane_fpm_nl.

The numbers are those of Linux's rtnetlink.h, nexthop.h, lwtunnel.h and seg6_local.h.
"""

import os
import socket
import struct
from ipaddress import ip_address
from typing import NamedTuple

from .trace import inside

_MODULES = "/usr/lib/frr/modules"
ZEBRA_OPTIONS = "-M dplane_fpm_nl"
if os.path.isdir(_MODULES):
    ZEBRA_OPTIONS += f" --moduledir {_MODULES}"
CONNECT = "fpm address 127.0.0.1"

_PORT = 2620
_FPM_HEADER, _NETLINK_HEADER = struct.Struct("!BBH"), struct.Struct("IHHII")
_RTMSG, _RTNEXTHOP, _NHMSG_SIZE = struct.Struct("8BI"), struct.Struct("HBBi"), 8
_NEWROUTE, _DELROUTE, _NEWNEXTHOP, _DELNEXTHOP = 24, 25, 104, 105
_RTA_DST, _RTA_OIF, _RTA_GATEWAY, _RTA_MULTIPATH = 1, 4, 5, 9
_RTA_ENCAP_TYPE, _RTA_ENCAP, _RTA_NH_ID = 21, 22, 30
_NHA_ID, _NHA_GROUP, _NHA_OIF, _NHA_GATEWAY = 1, 2, 5, 6
_NHA_ENCAP_TYPE, _NHA_ENCAP = 7, 8
_RTN_BLACKHOLE, _RTM_F_OFFLOAD = 6, 0x4000
_ENCAP_SEG6, _ENCAP_SEG6_LOCAL, _SEG6_SRH = 5, 7, 1
_ACTION, _SRH, _TABLE, _NH6, _VRFTABLE, _FLAVORS, _OPERATION = 1, 2, 3, 5, 9, 11, 1
_ACTIONS = {
    1: "End",
    2: "End.X",
    5: "End.DX6",
    6: "End.DX4",
    7: "End.DT6",
    8: "End.DT4",
    10: "End.B6.Encaps",
    16: "End.DT46",
}
_FLAVOR_BITS = {"PSP": 1, "USP": 2, "USD": 3, "NEXT-CSID": 4}


class Hop(NamedTuple):
    """`behavior` is an action followed by its flavors, or None for a plain route."""

    behavior: str = None
    interface: str = None
    gateway: str = None
    segments: tuple = ()
    table: int = None


def _attributes(data):
    found = {}
    while data:
        length, kind = struct.unpack_from("HH", data)
        found[kind & 0x3FFF] = data[4:length]
        data = data[(length + 3) & ~3 :]
    return found


def _number(data):
    return data and struct.unpack({2: "H", 4: "I"}[len(data)], data)[0]


def _address(data):
    return data and str(ip_address(data))


def _segments(srh):
    """In the order of travel"""
    return tuple(_address(srh[at : at + 16]) for at in range(len(srh) - 16, 0, -16))


class Server:
    """It reads what has arrived when it is asked."""

    # As SONiC does: every route but those of local SIDs
    acknowledges_routes = False

    def __init__(self, router):
        self._names = {router.ifindex(name): name for name in router.interfaces}
        with inside(router):
            self._listener = socket.create_server(("127.0.0.1", _PORT))
        self._listener.setblocking(False)
        self._connection = None
        self._forget()

    def _forget(self):
        self._unread, self._routes, self._nexthops = b"", {}, {}
        if self._connection:
            self._connection.close()

    def close(self):
        self._forget()
        self._listener.close()

    def routes(self):
        """The sorted Hops of each IPv6 prefix; none for a black hole."""
        self._read()
        return {prefix: sorted(self._hops(it)) for prefix, it in self._routes.items()}

    def acknowledge(self, prefix):
        """Tells a zebra that waits for the hardware that the route is in it."""
        message = bytearray(self._routes[prefix])
        struct.pack_into("I", message, _NETLINK_HEADER.size + 8, _RTM_F_OFFLOAD)
        header = _FPM_HEADER.pack(1, 1, _FPM_HEADER.size + len(message))
        self._connection.sendall(header + message)

    def _read(self):
        try:
            connection, _ = self._listener.accept()
            self._forget()
            self._connection = connection
        except BlockingIOError:
            pass
        try:
            while self._connection and (
                data := self._connection.recv(1 << 20, socket.MSG_DONTWAIT)
            ):
                self._unread += data
        except (BlockingIOError, ConnectionResetError):
            pass
        while len(self._unread) >= _FPM_HEADER.size:
            *_, length = _FPM_HEADER.unpack_from(self._unread)
            if len(self._unread) < length:
                break
            frame = self._unread[_FPM_HEADER.size : length]
            self._unread = self._unread[length:]
            while frame:
                size, kind, *_ = _NETLINK_HEADER.unpack_from(frame)
                self._take(kind, frame[:size])
                frame = frame[(size + 3) & ~3 :]

    def _take(self, kind, message):
        body = message[_NETLINK_HEADER.size :]
        if kind in (_NEWNEXTHOP, _DELNEXTHOP):
            found = _attributes(body[_NHMSG_SIZE:])
            self._nexthops[found[_NHA_ID]] = found if kind == _NEWNEXTHOP else None
        elif kind in (_NEWROUTE, _DELROUTE) and body[0] == socket.AF_INET6:
            address = _address(_attributes(body[_RTMSG.size :])[_RTA_DST])
            prefix = f"{address}/{body[1]}"
            self._routes[prefix] = message
            if kind == _DELROUTE:
                del self._routes[prefix]
            elif self.acknowledges_routes:
                if not any(hop.behavior for hop in self._hops(message)):
                    self.acknowledge(prefix)

    def _hops(self, message):
        body = message[_NETLINK_HEADER.size :]
        found = _attributes(body[_RTMSG.size :])
        if body[7] == _RTN_BLACKHOLE:
            return
        if _RTA_NH_ID in found:
            yield from self._hops_of_object(found[_RTA_NH_ID])
            return
        paths = found.get(_RTA_MULTIPATH)
        if paths is None:
            yield self._hop_of_route(_number(found[_RTA_OIF]), found)
        while paths:
            length, *_, ifindex = _RTNEXTHOP.unpack_from(paths)
            inner = _attributes(paths[_RTNEXTHOP.size : length])
            yield self._hop_of_route(ifindex, inner)
            paths = paths[length:]

    def _hop_of_route(self, ifindex, found):
        rest = map(found.get, (_RTA_GATEWAY, _RTA_ENCAP_TYPE, _RTA_ENCAP))
        return self._hop(ifindex, *rest)

    def _hops_of_object(self, number):
        found = self._nexthops.get(number)
        if not found:
            yield Hop("an unknown next hop")
        elif _NHA_GROUP in found:
            for at in range(0, len(found[_NHA_GROUP]), 8):
                yield from self._hops_of_object(found[_NHA_GROUP][at : at + 4])
        else:
            rest = map(found.get, (_NHA_GATEWAY, _NHA_ENCAP_TYPE, _NHA_ENCAP))
            yield self._hop(_number(found.get(_NHA_OIF)), *rest)

    def _hop(self, ifindex, gateway, encap_type, encap):
        hop = Hop(None, self._names.get(ifindex), _address(gateway))
        if _number(encap_type) == _ENCAP_SEG6:
            # After the mode
            return hop._replace(segments=_segments(_attributes(encap)[_SEG6_SRH][4:]))
        if _number(encap_type) != _ENCAP_SEG6_LOCAL:
            return hop

        found = _attributes(encap)
        bits = _number(_attributes(found.get(_FLAVORS)).get(_OPERATION)) or 0
        flavors = [name for name, bit in _FLAVOR_BITS.items() if bits >> bit & 1]
        return Hop(
            " ".join([_ACTIONS[_number(found[_ACTION])], *flavors]),
            # The other behaviors lie on any device.
            hop.interface if _NH6 in found else None,
            _address(found.get(_NH6)),
            _segments(found.get(_SRH, b"")),
            _number(found.get(_TABLE) or found.get(_VRFTABLE)),
        )
