# SPDX-License-Identifier: GPL-2.0-or-later
"""Pings from h1 to h2 at a steady rate, to count what an event loses."""

import re
import subprocess
from collections.abc import Callable

from .network import Network
from .topology import HOSTS, interface
from .trace import Hop, await_path

TARGET = HOSTS["h2"].address
SHORTEST_PATH = [Hop(node, TARGET) for node in ("r1", "r2", "r6", "h2")]
PINGS, PING_INTERVAL_MSEC = 150, 20


def pings_lost_in(network: Network, event: Callable[[], object]) -> int:
    interval = str(PING_INTERVAL_MSEC / 1000)
    command = ["ping", "-n", "-c", str(PINGS), "-i", interval, "-W", "1", TARGET]
    with network.hosts["h1"].inside():
        ping = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    with ping:
        assert ping.stdout
        output = ping.stdout.readline() + ping.stdout.readline()
        event()
        output += ping.stdout.read()
    return PINGS - len(set(re.findall(r"icmp_seq=(\d+) ttl=", output)))


def _set_link(network: Network, state: str) -> None:
    network.routers["r2"].ip(f"link set {interface('r2', 'r6')} {state}")


def pings_lost_in_a_cut(network: Network) -> int:
    """Of the link r2-r6, which is on their shortest path"""
    return pings_lost_in(network, lambda: _set_link(network, "down"))


def mend(network: Network) -> None:
    _set_link(network, "up")
    await_path(network, "h1", TARGET, SHORTEST_PATH)
