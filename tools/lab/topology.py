# SPDX-License-Identifier: GPL-2.0-or-later
"""The lab's nodes and cables. The routers' addresses and costs are in configs/."""

from dataclasses import dataclass
from itertools import permutations

DRAWING = """
                 |
                 +---- r2 --------------------- r6 ---- h2
                 |                             / :
  h1 ---- r1 ----+        .-------------------'  : unnumbered,
                 |       /       cost 30         : cost 100
                 +---- r3 -------- r4 --------- r5
                 |              no SRv6
                LAN

  Other links cost 10. Router rN has the ID 10.0.0.N and the locator fc00:0:N::/48.
"""


@dataclass(frozen=True)
class Host:
    address: str
    gateway: str


ROUTERS = ["r1", "r2", "r3", "r4", "r5", "r6"]
SRV6_ROUTERS = [name for name in ROUTERS if name != "r4"]
HOSTS = {
    "h1": Host("2001:db8:1::100", gateway="2001:db8:1::1"),
    "h2": Host("2001:db8:6::100", gateway="2001:db8:6::6"),
}

LAN = ["r1", "r2", "r3"]
LAN_INTERFACE = "lan0"
CABLES = [
    ("h1", "r1"),
    ("r2", "r6"),
    ("r3", "r4"),
    ("r3", "r6"),
    ("r4", "r5"),
    ("r5", "r6"),
    ("r6", "h2"),
]
# In milliseconds. The routers are not told; they measure them.
DELAYS = {("r2", "r6"): 20, ("r3", "r6"): 2}


def router_id(router: str) -> str:
    return f"10.0.0.{router.removeprefix('r')}"


def interface(node: str, neighbor: str) -> str:
    """The node's interface that faces the neighbor."""
    return LAN_INTERFACE if node in LAN and neighbor in LAN else f"to-{neighbor}"


def neighbors(router: str) -> list[str]:
    pairs = [*permutations(LAN, 2), *CABLES, *((b, a) for a, b in CABLES)]
    return [far for near, far in pairs if near == router and far in ROUTERS]
