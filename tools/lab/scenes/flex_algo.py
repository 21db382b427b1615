# SPDX-License-Identifier: GPL-2.0-or-later
"""Packets to two locators of one router take two paths, and one follows the delay."""

from ..network import Network
from ..report import heading, quote
from ..sids import LearnedSids
from ..steering import TARGET, steering
from ..topology import DELAYS
from ..trace import Hop, prove_path

LOW_DELAY = 128
FAST_LINK = "r3", "r6"
LONG_DELAY_MSEC = 50


def _service_sid(network: Network, algorithm: int) -> str:
    r1 = network.routers["r1"]
    network.wait_for(
        lambda: None
        if LearnedSids(r1).find("r6", "End.DT6", algorithm=algorithm)
        else f"r1 has not learned the End.DT6 SID of r6 in algorithm {algorithm}"
    )
    return LearnedSids(r1).get("r6", "End.DT6", algorithm=algorithm)


def _prove(network: Network, name: str, sid: str, via: str) -> None:
    hops = [
        Hop("r1", TARGET),
        Hop(via, sid),
        Hop("r6", sid),
        Hop("h2", TARGET),
    ]
    prove_path(network, name, "h1", TARGET, hops)


def _show(network: Network, router: str, command: str) -> None:
    quote(f"{router}# {command}\n{network.routers[router].vtysh(command)}")


def play(network: Network) -> None:
    heading("Two locators of r6, two paths")
    shortest, fastest = _service_sid(network, 0), _service_sid(network, LOW_DELAY)
    print(f"r6 has a second locator in algorithm {LOW_DELAY}, the lowest delay.")
    print("Its link from r2 is cheap and takes 20 ms; that from r3 takes 2 ms.")
    print("Nobody has typed that in. The routers measure these links.")

    print(f"\nr1 sends the packets for h2 to {shortest}, in the first locator:")
    with steering(network, 1, "on-demand color 1"):
        _prove(network, "lowest-cost", shortest, via="r2")
    print(f"\nr1 sends them to {fastest}, in the second. That is the only SID:")
    line = f"on-demand color {LOW_DELAY} algorithm {LOW_DELAY}"
    with steering(network, LOW_DELAY, line):
        _prove(network, "lowest-delay", fastest, via="r3")
        _show(network, "r1", f"show ipv6 ospf6 flex-algo {LOW_DELAY}")

        heading("The delay changes, and the path follows")
        print(f"netem makes r3-r6 take {LONG_DELAY_MSEC} ms. No command is typed.")
        network.set_delay(FAST_LINK, LONG_DELAY_MSEC)
        _prove(network, "delay-changed", fastest, via="r2")
        _show(network, "r3", "show ipv6 ospf6 delay-measurement")
    network.set_delay(FAST_LINK, DELAYS[FAST_LINK])
