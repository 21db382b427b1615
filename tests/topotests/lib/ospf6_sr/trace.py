# SPDX-License-Identifier: GPL-2.0-or-later
"""The path that a packet really takes through a lab, from captures in every node.

    probe = Probe(lab.r1, lab.r3.loopback, via=[sid])
    trace = expect_path(lab, probe, "r1-r2 r2-r3", receiver="r3")
    assert trace.hops[-1].headers.segments is None

A hop is a frame that one node sent and another received, and the receiver is the node
in which a UDP socket got the payload. The sockets belong to the test's own process,
because starting tcpdump takes seconds in an emulated guest.
"""

import os
import select
import socket
import time
from collections import defaultdict
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

from munet.linux import CLONE_NEWNET, setns

from .poll import eventually
from .probe import PORT, Headers, decode
from .tap import Tap

# A probe that has not been seen anywhere for this long counts as dropped.
_QUIET_SECONDS = 1
_ROUND_SECONDS = 0.3
_PAYLOAD_SIZE = 16
_ETHERNET_SIZE = 14
_MPLS_ETHERTYPE = b"\x88\x47"


class Hop(NamedTuple):
    interface: str  # the one it left by
    node: str  # the one it reached
    headers: Headers
    labels: tuple  # the top one first


class Trace(NamedTuple):
    hops: list
    receiver: str  # "r3", "r3 vrf red", or None if it was dropped

    @property
    def path(self):
        return " ".join(hop.interface for hop in self.hops)


@contextmanager
def inside(node):
    """A socket stays in the namespace in which it was made."""
    with open("/proc/thread-self/ns/net") as ours:
        with open(f"/proc/{node.gear.net.pid}/ns/net") as theirs:
            setns(theirs.fileno(), CLONE_NEWNET)
        try:
            yield
        finally:
            setns(ours.fileno(), CLONE_NEWNET)


def _open(node, vrf, *kind):
    with inside(node):
        opened = socket.socket(*kind)
    if vrf:
        opened.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, vrf.encode())
    return opened


def open_sender(probe):
    family = socket.AF_INET6 if ":" in probe.first_destination else socket.AF_INET
    return _open(probe.sender, probe.vrf, family, socket.SOCK_RAW, socket.IPPROTO_RAW)


def open_listener(node, vrf, port=PORT):
    """It gets the probes of both families that end in that VRF."""
    listener = _open(node, vrf, socket.AF_INET6, socket.SOCK_DGRAM)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    listener.bind(("::", port))
    return listener


def _without_labels(frame):
    """A frame's MPLS labels (RFC 3032 section 2.1), and the packet under them."""
    labels, packet = [], frame[_ETHERNET_SIZE:]
    is_bottom = not frame[:_ETHERNET_SIZE].endswith(_MPLS_ETHERTYPE)
    while not is_bottom:
        entry, packet = int.from_bytes(packet[:4], "big"), packet[4:]
        labels.append(entry >> 12)
        is_bottom = entry & 0x100
    return tuple(labels), packet


class _Sightings:
    """Where one probe has been seen."""

    def __init__(self):
        self.sent = defaultdict(list)  # by node: (interface, frame, headers, labels)
        self.reached = {}  # by frame: the node
        self.receiver = None

    def trace(self, node):
        """Chain the frames from `node` on. No two have the same bytes."""
        hops = []
        while self.sent[node]:
            interface, frame, *content = self.sent[node].pop(0)
            node = self.reached.get(frame)
            hops.append(Hop(interface, node, *content))
        return Trace(hops, self.receiver)


class _Capture(ExitStack):
    def __init__(self):
        super().__init__()
        self._taps = {}
        self._listeners = {}
        self._by_payload = {}

    def watch(self, node, vrfs):
        with inside(node):
            self._taps[self.enter_context(Tap())] = node
        for vrf in (None, *vrfs):
            listener = self.enter_context(open_listener(node, vrf))
            self._listeners[listener] = f"{node.name} vrf {vrf}" if vrf else node.name

    def send(self, probe):
        payload = os.urandom(_PAYLOAD_SIZE)
        destination = probe.first_destination
        sender = self.enter_context(open_sender(probe))
        try:
            sender.sendto(probe.packet(payload), (destination, 0))
        except OSError as error:
            raise AssertionError(f"{probe.sender.name} to {destination}: {error}")
        return self._by_payload.setdefault(payload, _Sightings())

    def _read(self, ready):
        """Take in what a socket has, and tell whether there was a probe among it."""
        if ready in self._taps:
            node = self._taps[ready]
            return any([self._note(node, *each) for each in ready.frames()])
        seen = self._by_payload.get(ready.recv(_PAYLOAD_SIZE))
        if seen:
            seen.receiver = self._listeners[ready]
        return bool(seen)

    def _note(self, node, interface, direction, frame):
        seen = self._by_payload.get(frame[-_PAYLOAD_SIZE:])
        if not seen or interface not in node.interfaces:
            return False
        labels, packet = _without_labels(frame)
        headers = decode(packet)
        if headers and direction == socket.PACKET_OUTGOING:
            seen.sent[node.name].append((interface, frame, headers, labels))
        elif headers and direction == socket.PACKET_HOST:
            seen.reached[frame] = node.name
        return bool(headers)

    def read_until(self, deadline):
        sockets = [*self._taps, *self._listeners]
        while (left := deadline - time.monotonic()) > 0:
            for each in select.select(sockets, [], [], left)[0]:
                self._read(each)

    def wait(self):
        """Read until each probe has been received or dropped."""
        sockets = [*self._taps, *self._listeners]
        deadline = time.monotonic() + _QUIET_SECONDS
        while True:
            received = all(each.receiver for each in self._by_payload.values())
            left = 0 if received else max(deadline - time.monotonic(), 0)
            readable, _, _ = select.select(sockets, [], [], left)
            if not readable:
                return
            if any([self._read(each) for each in readable]):
                deadline = time.monotonic() + _QUIET_SECONDS


@contextmanager
def _capturing(lab):
    with _Capture() as capture:
        for name, spec in lab.topology.nodes.items():
            capture.watch(lab[name], spec.vrfs)
        yield capture
        capture.wait()


def _send_all(capture, probes):
    return [(probe.sender.name, capture.send(probe)) for probe in probes]


def _traces(sent):
    return [seen.trace(sender) for sender, seen in sent]


def follow_all(lab, probes):
    """Send each probe.Probe once, and return their Traces."""
    with _capturing(lab) as capture:
        sent = _send_all(capture, probes)
    return _traces(sent)


def follow_repeatedly(lab, probes, event, seconds):
    """Call `event`, and send rounds of probes until so long after it began.

    Returns the Traces of each round that was sent in time.
    """
    rounds = []
    with _capturing(lab) as capture:
        deadline = time.monotonic() + seconds
        event()
        while time.monotonic() < deadline:
            sent = _send_all(capture, probes)
            capture.read_until(time.monotonic() + _ROUND_SECONDS)
            if time.monotonic() < deadline:
                rounds.append(sent)
    return [_traces(sent) for sent in rounds]


def follow(lab, probe):
    return follow_all(lab, [probe])[0]


def expect_path(lab, probe, path, *, receiver):
    """Send a probe until it leaves by the interfaces in `path`; return that Trace.

    With a `receiver` of None, it must be dropped at the end of that path.
    """
    __tracebackhide__ = True
    traces = []

    def outcome():
        traces.append(follow(lab, probe))
        return traces[-1].path, traces[-1].receiver

    via = " ".join(map(str, probe.via[:8])) or "no SID"
    eventually(outcome, (path, receiver), what=f"the probe to {probe.to} via {via}")
    return traces[-1]
