# SPDX-License-Identifier: GPL-2.0-or-later
"""Times a router's reaction to a lost carrier, from outside its daemons."""

import re
import select
import socket
import struct
import threading
import time
from ipaddress import IPv6Network
from typing import NamedTuple

from lib.ospf6_sr import netlink
from lib.ospf6_sr.poll import TIMEOUT

_RTM_NEWLINK, _RTM_NEWROUTE = 16, 24
# struct nlmsghdr and struct rtmsg, then the table and destination attributes
_ROUTE = struct.Struct("=4xH10xxB10x8x4x16s")
_POLL_SECONDS = 0.001


class Times(NamedTuple):
    """In milliseconds from the kernel's report of the loss."""

    zebra: float
    kernel: float  # None if it was not asked for


class _Zebra:
    """Its vty socket, since vtysh takes a tenth of a second to start."""

    def __init__(self, router):
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.connect(f"/proc/{router.pid('zebra')}/root/run/frr/zebra.vty")
        self.ask("enable")
        self._answer()

    def ask(self, command="show zebra client summary"):
        self.socket.sendall(command.encode() + b"\0")

    def _answer(self):
        answer = b""
        while answer[-4:-1] != b"\0\0\0":
            answer += self.socket.recv(4096)
        return answer.decode()

    def routes_taken(self):
        """How many additions and updates it has read from ospf6d."""
        return int(re.search(r"^ospf6 .* (\d+)/\d+ *$", self._answer(), re.M).group(1))


def time_loss(router, cut, messages, in_kernel):
    """Calls `cut`, and waits for zebra to have so many more routes from ospf6d.

    Also waits for the kernel to have a new route for each prefix `in_kernel`.
    """
    networks = map(IPv6Network, in_kernel)
    missing = {(each.prefixlen, each.network_address.packed) for each in networks}
    zebra, cutting = _Zebra(router), threading.Thread(target=cut)
    listener = netlink.listen(router, netlink.LINKS | netlink.IPV6_ROUTES)
    with zebra.socket, listener:
        listener.settimeout(TIMEOUT)
        zebra.ask()
        wanted = zebra.routes_taken() + messages
        cutting.start()
        while struct.unpack_from("=4xH", listener.recv(4096)) != (_RTM_NEWLINK,):
            pass

        start = time.monotonic()
        zebra_end = kernel_end = None
        next_poll = start
        while not zebra_end or missing:
            now = time.monotonic()
            assert now - start < TIMEOUT, f"{len(missing)} routes missing in the kernel"
            if next_poll and now >= next_poll:
                zebra.ask()
                next_poll = None

            ready, _, _ = select.select([zebra.socket, listener], [], [], _POLL_SECONDS)
            if zebra.socket in ready and zebra.routes_taken() >= wanted:
                zebra_end = time.monotonic()
            elif zebra.socket in ready:
                next_poll = time.monotonic() + _POLL_SECONDS
            if listener in ready:
                type, *key = _ROUTE.unpack_from(listener.recv(4096).ljust(_ROUTE.size))
                if type == _RTM_NEWROUTE and tuple(key) in missing:
                    missing.remove(tuple(key))
                    kernel_end = time.monotonic()
    cutting.join()
    return Times(1000 * (zebra_end - start), kernel_end and 1000 * (kernel_end - start))
