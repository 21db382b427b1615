# SPDX-License-Identifier: GPL-2.0-or-later
"""A link is drained from one end and then cut, under a stream of pings."""

import json

from ..network import Network
from ..report import Failure, heading, quote, table
from ..stream import PINGS, TARGET, mend, pings_lost_in, pings_lost_in_a_cut
from ..topology import interface
from ..trace import Hop, await_path

DRAIN = "ipv6 ospf6 graceful-shutdown"
SHOW = "show ipv6 ospf6 maintenance"
OTHER_PATH = [Hop(node, TARGET) for node in ("r1", "r3", "r6", "h2")]


def _configure_avoidance(network: Network, no: str) -> None:
    for name in "r1", "r2", "r3", "r6":
        section = "configure", "router ospf6", "segment-routing srv6"
        network.routers[name].vtysh(*section, f"{no}microloop-avoidance")


def _not_drained(network: Network) -> str | None:
    links = json.loads(network.routers["r6"].vtysh(f"{SHOW} json"))["ownLinks"]
    return None if links and links[0]["bothDirections"] else "r6 still uses the link"


def play(network: Network) -> None:
    heading("A link is drained")
    r2, on_link = network.routers["r2"], f"interface {interface('r2', 'r6')}"
    _configure_avoidance(network, "")

    print("With microloop avoidance on, and under the same pings:")
    quote(f"r2(config-if)# {DRAIN}")
    drained = pings_lost_in(network, lambda: r2.vtysh("configure", on_link, DRAIN))
    network.wait_for(lambda: _not_drained(network))
    await_path(network, "h1", TARGET, OTHER_PATH)
    print("The other end follows by itself:")
    quote(f"r6# {SHOW}\n{network.routers['r6'].vtysh(SHOW)}")

    cut = pings_lost_in_a_cut(network)
    table(
        [
            ["", "Pings lost"],
            ["The link is drained", f"{drained} of {PINGS}"],
            ["The link is cut", f"{cut} of {PINGS}"],
        ]
    )
    if drained or cut:
        raise Failure("the maintenance lost pings")
    print("OK: the link was taken out of service without a loss.")

    _configure_avoidance(network, "no ")
    r2.vtysh("configure", on_link, f"no {DRAIN}")
    mend(network)
