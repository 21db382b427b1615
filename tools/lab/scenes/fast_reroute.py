# SPDX-License-Identifier: GPL-2.0-or-later
"""The same link is cut twice under a stream of pings, without TI-LFA and with it."""

import json
from ipaddress import ip_network

from ..capture import Capture, write_pcap
from ..network import Network
from ..report import Failure, heading, quote, table
from ..sids import LearnedSids
from ..stream import (
    PING_INTERVAL_MSEC,
    PINGS,
    SHORTEST_PATH,
    TARGET,
    mend,
    pings_lost_in_a_cut,
)
from ..topology import interface
from ..trace import await_path

ENDS = [("r2", "r6"), ("r6", "r2")]
TARGET_PREFIX = str(ip_network(f"{TARGET}/64", strict=False))

SPF_DELAY_MSEC = 2000
PROTECTION = "ipv6 ospf6 fast-reroute ti-lfa"
SHOW = "show ipv6 ospf6 fast-reroute"


def _configure_spf(network: Network, command: str) -> None:
    for router in network.routers.values():
        router.vtysh("configure", "router ospf6", command)


def _configure_ends(network: Network, command: str) -> None:
    for near, far in ENDS:
        on_link = f"interface {interface(near, far)}"
        network.routers[near].vtysh("configure", on_link, command)


def _not_protected(network: Network) -> str | None:
    for near, far in ENDS:
        state = json.loads(network.routers[near].vtysh(f"{SHOW} json"))
        protected = [
            row["protected"]
            for row in state["repairs"]
            if row["nexthop"]["interface"] == interface(near, far)
            and row["algorithm"] == 0
        ]
        if not (state["tiLfa"]["upToDate"] and protected and all(protected)):
            return f"{near} does not protect all its routes through {far}"
    return None


def play(network: Network) -> None:
    heading("A link is cut")
    print(f"Every router now waits {SPF_DELAY_MSEC} ms before SPF, as a stand-in for")
    print("the time that a large network takes to converge.")
    throttle = f"timers throttle spf {SPF_DELAY_MSEC} {SPF_DELAY_MSEC} {SPF_DELAY_MSEC}"
    _configure_spf(network, throttle)
    await_path(network, "h1", TARGET, SHORTEST_PATH)

    print(f"\nh1 pings h2 every {PING_INTERVAL_MSEC} ms, and the link r2-r6 is cut ...")
    unprotected = pings_lost_in_a_cut(network)
    mend(network)

    print("The link is back, and both its ends get protection:")
    quote(f"r2(config-if)# {PROTECTION}")
    _configure_ends(network, PROTECTION)
    network.wait_for(lambda: _not_protected(network))
    command = f"{SHOW} {TARGET_PREFIX}"
    print("r3 would send the packets back to r2, so the repair takes two SIDs:")
    quote(f"r2# {command}\n{network.routers['r2'].vtysh(command)}")

    print("The same again ...")
    first_sid = LearnedSids(network.routers["r2"]).get("r3", "End.X", towards="r6")
    capture = Capture(network.routers["r3"])
    protected = pings_lost_in_a_cut(network)
    repaired = [each for each in capture.stop() if each.destination == first_sid]
    write_pcap(network.logs / "repair.pcap", repaired)

    table(
        [
            ["", "Pings lost", "Seen at r3 on the repair"],
            ["Without protection", f"{unprotected} of {PINGS}", "-"],
            ["With TI-LFA", f"{protected} of {PINGS}", str(len(repaired))],
        ]
    )
    if not repaired or protected >= unprotected:
        raise Failure("the repair did not carry the pings")
    print("OK: the repair carried the pings until SPF ran.")

    _configure_ends(network, f"no {PROTECTION}")
    _configure_spf(network, "no timers throttle spf")
    mend(network)
