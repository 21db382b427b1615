# SPDX-License-Identifier: GPL-2.0-or-later
"""Steers the packets for h2 onto an SR Policy of r1."""

from collections.abc import Iterator
from contextlib import contextmanager
from textwrap import indent

from .network import Network
from .report import quote
from .topology import HOSTS

ENDPOINT = "2001:db8::6"
TARGET = HOSTS["h2"].address
_NODE = "configure", "router ospf6", "segment-routing srv6"


@contextmanager
def steering(network: Network, color: int, *policy: str) -> Iterator[None]:
    """`policy` has the lines that make the policy of that color."""
    r1 = network.routers["r1"]
    route = f"ipv6 route {TARGET}/128 {ENDPOINT} color {color}"
    lines = indent("\n ".join(policy), "  ")
    quote(f"router ospf6\n segment-routing srv6\n{lines}\n{route}")
    r1.vtysh(*_NODE, *policy)
    r1.vtysh("configure", route)
    yield
    r1.vtysh("configure", f"no {route}")
    r1.vtysh(*_NODE, f"no {policy[0]}")
