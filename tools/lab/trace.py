# SPDX-License-Identifier: GPL-2.0-or-later
"""Sends pings and proves, from captures on every node, which path they took."""

from dataclasses import dataclass

from . import topology
from .capture import Capture, Sighting, write_pcap
from .network import Network
from .report import Failure, table

PACKETS = 5


@dataclass(frozen=True)
class Hop:
    """Where a packet is to arrive, and with what in its outer header."""

    node: str
    destination: str
    # No SRH counts as 0, since FRR 10.3 adds one to a lone segment and 10.7 does not.
    segments_left: int = 0


@dataclass(frozen=True)
class Journey:
    """The sightings of one ping, in the order of its path."""

    sightings: list[Sighting]
    answered: bool


def _ping(network: Network, source: str, target: str, count: int) -> list[Journey]:
    captures = [Capture(node) for node in network.nodes.values()]
    command = ["ping", "-n", "-c", str(count), "-i", "0.2", "-W", "3", target]
    output = network.nodes[source].run(*command, check=False)
    seen = [each for capture in captures for each in capture.stop()]
    seen.sort(key=lambda each: each.time)
    return [
        Journey(
            [each for each in seen if each.sequence == sequence],
            answered=f" icmp_seq={sequence} ttl=" in output,
        )
        for sequence in range(1, count + 1)
    ]


def _deviation(journey: Journey, source: str, hops: list[Hop]) -> str | None:
    path = [source, *(hop.node for hop in hops)]
    taken = [source, *(each.node for each in journey.sightings)]
    if taken != path:
        return f"a ping went {' > '.join(taken)}, not {' > '.join(path)}"

    for previous, hop, seen in zip(path, hops, journey.sightings):
        if seen.interface != topology.interface(hop.node, previous):
            return f"a ping reached {hop.node} on {seen.interface}, not from {previous}"
        if Hop(seen.node, seen.destination, seen.segments_left or 0) != hop:
            return (
                f"a ping reached {hop.node} for {seen.destination} with Segments Left"
                f" {seen.segments_left}, not for {hop.destination}"
                f" with {hop.segments_left}"
            )
    return None if journey.answered else f"a ping reached {path[-1]} but got no answer"


def _show(journeys: list[Journey]) -> None:
    rows = [["Captured at", "On", "Destination", "Segments Left", "Packets"]]
    for same_hop in zip(*(journey.sightings for journey in journeys)):
        seen = same_hop[0]
        left = "no SRH" if seen.segments_left is None else str(seen.segments_left)
        count = f"{len(same_hop)} of {len(journeys)}"
        rows.append([seen.node, seen.interface, seen.destination, left, count])
    table(rows)


def await_path(network: Network, source: str, target: str, hops: list[Hop]) -> None:
    network.wait_for(
        lambda: _deviation(_ping(network, source, target, 1)[0], source, hops)
    )


def prove_path(
    network: Network, name: str, source: str, target: str, hops: list[Hop]
) -> None:
    """Fails unless each ping is seen at these hops, at no other, and is answered.

    Single pings first wait out convergence. The captures go to NAME.pcap.
    """
    await_path(network, source, target, hops)

    journeys = _ping(network, source, target, PACKETS)
    sightings = [each for journey in journeys for each in journey.sightings]
    write_pcap(network.logs / f"{name}.pcap", sightings)
    network.check_running()
    for journey in journeys:
        if deviation := _deviation(journey, source, hops):
            raise Failure(deviation)

    _show(journeys)
    path = " > ".join([source, *(hop.node for hop in hops)])
    print(f"OK: all {PACKETS} pings went {path} and were answered.")
