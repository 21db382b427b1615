# SPDX-License-Identifier: GPL-2.0-or-later
"""An area as IS-IS LSPs, and a small level-2 neighbour that floods them.

The neighbour keeps one point-to-point adjacency (RFC 5303). It acknowledges every LSP
that it hears, but keeps none, and sends no CSNP.
"""

import select
import socket
import struct
import threading
import time
from collections import deque
from contextlib import contextmanager
from pathlib import Path

from common.area import block, router_id
from lib.ospf6_sr import lsa
from lib.ospf6_sr.instance import fletcher_checksum
from lib.ospf6_sr.trace import inside

AREA = "49.0001"

# ISO 10589 section 9: the type of each PDU, and its header after the common part
_HELLO, _LSP, _PSNP = 17, 20, 27
_HEADERS = {
    _HELLO: struct.Struct("!B6sHHB"),
    _LSP: struct.Struct("!HH8sIHB"),
    _PSNP: struct.Struct("!H7s"),
}
_COMMON = struct.Struct("!BBBxBBxx")
_DISCRIMINATOR, _LEVEL_2, _LEVEL_2_ROUTER = 0x83, 2, 3
_LIFETIME = 3600
# An LSP's lifetime, ID, sequence number and checksum, as a PSNP lists them
_ENTRY = slice(10, 26)
_ENTRY_SIZE, _ENTRIES_PER_TLV, _TLVS_PER_PSNP = 16, 15, 6

# TLVs (ISO 10589, RFC 1195, 5303, 5305, 5308, 7981 and 9352)
_AREAS, _LSP_ENTRIES, _IS_REACHABILITY, _LOCATOR, _PROTOCOLS = 1, 9, 22, 27, 129
_IPV6_ADDRESS, _IPV6_REACHABILITY, _THREE_WAY, _CAPABILITY = 232, 236, 240, 242
_END_SID, _ALGORITHMS, _NODE_MSD, _SRV6_CAPABILITIES, _END_X_SID = 5, 19, 23, 25, 43
_UP, _INITIALIZING, _DOWN = range(3)
_NLPID_IPV6 = b"\x8e"

_ALL_IS = bytes.fromhex("09002b000005")
_LLC = b"\xfe\xfe\x03"
_ETH_P_802_2 = 4
_SO_RCVBUFFORCE = 33
_RETRANSMIT_SECONDS = 5
# isisd's socket is small, so a burst goes out only when it has read the last one.
_BURST = 50


def _tlv(type, *parts):
    value = b"".join(parts)
    return bytes([type, len(value)]) + value


def _tlvs(data):
    while data:
        yield data[0], data[2 : 2 + data[1]]
        data = data[2 + data[1] :]


def _size(type):
    return _COMMON.size + _HEADERS[type].size


def _pdu(type, fields, body):
    common = _COMMON.pack(_DISCRIMINATOR, _size(type), 1, type, 1)
    return common + _HEADERS[type].pack(*fields) + body


def system_id(router):
    return bytes(2) + socket.inet_aton(router)


def _prefix(text):
    network, length = text.split("/")
    return bytes([int(length)]) + lsa.address(network)[: (int(length) + 7) // 8]


def _sid(behavior, text):
    """With no sub-sub-TLV"""
    return struct.pack("!H", behavior) + lsa.address(text) + b"\0"


def _identity():
    area = bytes.fromhex(AREA.replace(".", ""))
    return _tlv(_AREAS, bytes([len(area)]), area) + _tlv(_PROTOCOLS, _NLPID_IPV6)


class Lsps:
    """They say what the area's LSAs say to our ospf6d, SRv6 included."""

    def __init__(self, area):
        self._area = area
        self._blocks = {router_id(each): block(each) for each in range(area.count)}
        self._sequence = 0

    def _srv6(self, router, node):
        depths = bytes([lsa.MAX_SEGMENTS_LEFT, 8, lsa.MAX_END_D, 8])
        yield _tlv(
            _CAPABILITY,
            socket.inet_aton(router) + b"\0",
            _tlv(_SRV6_CAPABILITIES, bytes(2)),
            _tlv(_ALGORITHMS, b"\0"),
            _tlv(_NODE_MSD, depths),
        )
        if node:
            sids = _tlv(_END_SID, b"\0", _sid(lsa.END, f"{node}::"))
            sids += _tlv(_END_SID, b"\0", _sid(lsa.END_DT6, f"{node}:1::"))
            # The topology, metric, flags and algorithm are all 0.
            locator = bytes(8) + _prefix(f"{node}::/48")
            yield _tlv(_LOCATOR, locator, bytes([len(sids)]), sids)

    def _links(self, links, node):
        for function, link in enumerate(links, 2):
            sid = b""
            if node:
                value = _sid(lsa.END_X, f"{node}:{function:x}::")
                sid = _tlv(_END_X_SID, bytes(3), value)
            fixed = system_id(link.neighbor) + struct.pack("!IB", link.metric, len(sid))
            yield _tlv(_IS_REACHABILITY, fixed, sid)

    def make(self, router, links, prefixes=()):
        """A new instance of a router's one LSP."""
        node = self._blocks.get(router)
        tlvs = [_identity(), *self._srv6(router, node), *self._links(links, node)]
        tlvs += (_tlv(_IPV6_REACHABILITY, bytes(5), _prefix(it)) for it in prefixes)
        body = b"".join(tlvs)
        self._sequence += 1
        name = system_id(router) + bytes(2)
        fixed = _size(_LSP) + len(body), _LIFETIME, name, self._sequence
        # OSPF has the same checksum, four octets further in. Zeros do not change it.
        covered = _pdu(_LSP, (*fixed, 0, _LEVEL_2_ROUTER), body)[12:]
        checksum = fletcher_checksum(bytes(4) + covered)
        return _pdu(_LSP, (*fixed, checksum, _LEVEL_2_ROUTER), body)

    def all(self, daemon):
        """`daemon` is the router ID of the neighbours' other end."""
        for each in self._area.neighbors:
            links = self._area.network[each.router_id].links
            yield self.make(each.router_id, [*links, lsa.Link(daemon, 0, 0)])
        for router in self._blocks:
            fake = self._area.network[router]
            yield self.make(router, fake.links, fake.prefixes)

    def change(self, kind, changed):
        routers = self._area.changed_routers(kind, changed).items()
        return [self.make(name, each.links, each.prefixes) for name, each in routers]


class Neighbor:
    def __init__(self, node, router, holding_time, daemon_pid):
        (self._interface,) = node.interfaces
        self._address = lsa.address(node.link_local(self._interface))
        self._id, self._holding_time = system_id(router), holding_time
        self._daemons_sockets = Path(f"/proc/{daemon_pid}/net/packet")
        with inside(node):
            self._socket = socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM)
        self._socket.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, 1 << 26)
        self._socket.bind((self._interface, _ETH_P_802_2))

        self.state, self._enabled = _DOWN, False
        self._daemon = b""  # its system ID and its circuit ID
        self._hello_due = self._retransmit_due = 0
        self._queued, self._unacknowledged, self._to_acknowledge = deque(), {}, []
        self._lock = threading.Lock()

    def fileno(self):
        return self._socket.fileno()

    def close(self):
        self._socket.close()

    def connect(self):
        self._enabled = True

    def is_up(self):
        return self.state == _UP

    def flood(self, lsps):
        with self._lock:
            self._queued += lsps
            self._send_queued()

    def _send(self, pdu):
        # With this protocol, Linux writes the length into the Ethernet header.
        self._socket.sendto(_LLC + pdu, (self._interface, _ETH_P_802_2, 0, 0, _ALL_IS))

    def _send_hello(self):
        body = _identity() + _tlv(_IPV6_ADDRESS, self._address)
        body += _tlv(_THREE_WAY, struct.pack("!BI", self.state, 1), self._daemon)
        length = _size(_HELLO) + len(body)
        fields = _LEVEL_2, self._id, self._holding_time, length, 1
        self._send(_pdu(_HELLO, fields, body))
        self._hello_due = time.monotonic() + 1

    def _daemon_has_read_all(self):
        header, *rows = map(str.split, self._daemons_sockets.read_text().splitlines())
        return all(row[header.index("Rmem")] == "0" for row in rows)

    def _send_queued(self):
        if not self._queued or not self.is_up() or not self._daemon_has_read_all():
            return
        for _ in range(min(_BURST, len(self._queued))):
            lsp = self._queued.popleft()
            self._send(lsp)
            self._unacknowledged[lsp[_ENTRY][2:10]] = lsp
        self._retransmit_due = time.monotonic() + _RETRANSMIT_SECONDS

    def _send_acknowledgments(self):
        entries, self._to_acknowledge = self._to_acknowledge, []
        tlvs = [_tlv(_LSP_ENTRIES, *it) for it in _parts(entries, _ENTRIES_PER_TLV)]
        for body in map(b"".join, _parts(tlvs, _TLVS_PER_PSNP)):
            self._send(_pdu(_PSNP, (_size(_PSNP) + len(body), self._id + b"\0"), body))

    def _receive_hello(self, pdu):
        _, daemon, _, length, _ = _HEADERS[_HELLO].unpack_from(pdu, _COMMON.size)
        three_way = dict(_tlvs(pdu[_size(_HELLO) : length]))[_THREE_WAY]
        self._daemon = daemon + three_way[1:5]
        state = _INITIALIZING if three_way[0] == _DOWN else _UP
        if state != self.state:
            self.state = state
            self._send_hello()

    def _receive_psnp(self, pdu):
        for _, entries in _tlvs(pdu[_size(_PSNP) :]):
            for entry in _parts(entries, _ENTRY_SIZE):
                lsp = self._unacknowledged.get(entry[2:10])
                if lsp and lsp[_ENTRY][2:] == entry[2:]:
                    del self._unacknowledged[entry[2:10]]

    def receive(self):
        pdu = self._socket.recv(1 << 16)[len(_LLC) :]
        if not self._enabled or pdu[0] != _DISCRIMINATOR:
            return
        with self._lock:
            if pdu[4] == _HELLO:
                self._receive_hello(pdu)
            elif pdu[4] == _PSNP:
                self._receive_psnp(pdu)
            elif pdu[4] == _LSP:
                self._to_acknowledge.append(pdu[_ENTRY])

    def run_timers(self):
        with self._lock:
            now = time.monotonic()
            if self._enabled and now >= self._hello_due:
                self._send_hello()
            if now >= self._retransmit_due and not self._queued:
                self._queued += self._unacknowledged.values()
            self._send_queued()
            self._send_acknowledgments()

    def is_sending(self):
        return self._queued and self.is_up()


def _parts(items, size):
    return (items[start : start + size] for start in range(0, len(items), size))


@contextmanager
def serving(neighbors):
    def serve():
        next_tick = 0
        while not stop.is_set():
            tick = 0.002 if any(each.is_sending() for each in neighbors) else 0.05
            for neighbor in select.select(neighbors, [], [], tick)[0]:
                neighbor.receive()
            if time.monotonic() >= next_tick:
                for neighbor in neighbors:
                    neighbor.run_timers()
                next_tick = time.monotonic() + tick

    stop, thread = threading.Event(), threading.Thread(target=serve)
    thread.start()
    try:
        yield
        assert thread.is_alive(), "the IS-IS neighbours have failed"
    finally:
        stop.set()
        thread.join()
        for neighbor in neighbors:
            neighbor.close()
