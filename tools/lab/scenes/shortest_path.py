# SPDX-License-Identifier: GPL-2.0-or-later
"""Without a segment list, packets follow the shortest path."""

from ..network import Network
from ..report import heading
from ..topology import HOSTS
from ..trace import Hop, prove_path


def play(network: Network) -> None:
    heading("Plain packets take the shortest path")
    target = HOSTS["h2"].address
    print(f"h1 pings h2 ({target}), while every node captures what it receives.")
    hops = [Hop(node, target) for node in ("r1", "r2", "r6", "h2")]
    prove_path(network, "shortest-path", "h1", target, hops)
