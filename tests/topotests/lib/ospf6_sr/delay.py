# SPDX-License-Identifier: GPL-2.0-or-later
"""Measured delays: the view, netem, and a far end that speaks STAMP (RFC 8762)."""

import socket
import struct
import threading
import time

from .trace import inside

MEASURE = "ipv6 ospf6 delay-measurement"
PORT = 862
UNMEASURED = 0xFFFFFF

_SO_TIMESTAMPNS = 35
_NTP_EPOCH = 2208988800


def measure(router, interface, options=""):
    router.configure(f"interface {interface}\n{MEASURE} {options}")


def show(router, vrf="default"):
    return router.show_json(f"show ipv6 ospf6 vrf {vrf} delay-measurement")


def link(router, interface, vrf="default", **wanted):
    wanted = dict(wanted, interface=interface).items()
    return [it for it in show(router, vrf)["links"] if wanted <= it.items()][0]


def advertised(router, interface, **wanted):
    return link(router, interface, **wanted)["advertised"]


def counters(router, interface):
    return [it for it in show(router)["interfaces"] if it["interface"] == interface][0]


def problems(router):
    return {it["kind"]: it["problem"] for it in show(router)["problems"]}


def netem(node, interface, delay):
    node.run(f"tc qdisc replace dev {interface} root netem delay {delay}")


def open_socket(node, interface, port=0, address="::"):
    with inside(node):
        opened = socket.socket(socket.AF_INET6, socket.SOCK_DGRAM)
    opened.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, interface.encode())
    opened.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMPNS, 1)
    opened.bind((address, port))
    return opened


def receive(opened):
    """A packet, its sender, and the kernel's time for it in nanoseconds"""
    packet, ((_, _, stamp),), _, sender = opened.recvmsg(9216, 64)
    seconds, nanoseconds = struct.unpack("ll", stamp)
    return packet, sender, seconds * 10**9 + nanoseconds


def ntp(nanoseconds):
    return ((nanoseconds + _NTP_EPOCH * 10**9 << 32) // 10**9).to_bytes(8, "big")


def twamp_light(probe, received, sent):
    """The 41 octets of a stateful reflector (RFC 5357 section 4.2.1)"""
    own = struct.pack("!I8sH2x8s", 1 << 20, ntp(sent), 1, ntp(received))
    return [own + probe[:14] + b"\0\0\xff"]


class Reflector(threading.Thread):
    """Its link seems to take `delay` microseconds, and its clock is an hour slow.

    `answer` gives the replies to a probe, from the times at which it came and they go.
    """

    def __init__(self, node, interface, delay, port=PORT, answer=twamp_light):
        super().__init__()
        self.delay, self.answer, self.probes = delay, answer, []
        self._socket = open_socket(node, interface, port)
        self._socket.settimeout(0.1)
        self._ended = False

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self._ended = True
        self.join()
        self._socket.close()

    def run(self):
        slow = 3600 * 10**9
        while not self._ended:
            try:
                probe, sender, came = receive(self._socket)
            except TimeoutError:
                continue
            self.probes.append((probe, sender))
            # It owns up to a fixed time, after which it has all the replies ready.
            held = time.time_ns() - came + 10_000_000
            due = came + held + 2000 * self.delay
            replies = self.answer(probe, came - slow, came + held - slow)
            time.sleep(max(due - time.time_ns(), 0) / 10**9)
            for reply in replies:
                self._socket.sendto(reply, sender)
