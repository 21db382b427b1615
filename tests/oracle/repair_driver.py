# SPDX-License-Identifier: GPL-2.0-or-later
"""Puts events to ospf6d/path, through tests/unit/repair_driver.c."""

from functools import cache
from ipaddress import IPv6Address
from typing import NamedTuple

from driver import INFINITE, ask
from network import Hop

# enum path_failure_scope
SCOPES = {"adjacency": 1, "interface": 2, "lan": 4, "node": 8, "srlg": 16}
NO_WAY, NO_SIDS = "no way", "no SIDs"


class Repair(NamedTuple):
    hop: Hop
    sid_count: int = 0
    segments: tuple = ()


class Answer(NamedTuple):
    repair: Repair  # or NO_WAY, or NO_SIDS
    fallback: Repair  # the same, or None if no link has come or got cheaper
    safe_hops: list


@cache
def graph_numbers(network):
    nodes = sorted(network.routers + network.lans)
    numbers = [len(nodes)]
    for node in nodes:
        numbers += node in network.lans, node in network.stubs
    for node in nodes:
        numbers.append(len(network.ports(node)))
        for port in network.ports(node):
            cost = network.costs[port]
            if node in network.lans:
                numbers += port.router, 0, 0, 0
            else:
                numbers += (
                    port.to,
                    INFINITE if cost is None else cost,
                    port.id,
                    port.far_id,
                )
    return numbers


@cache
def place(network, port):
    return network.ports(port.router).index(port)


def sid_numbers(network, all_limits, sid, decapsulates):
    limits = all_limits[sid.router]
    yield from (sid.value >> at & 0xFFFFFFFF for at in (96, 64, 32, 0))
    yield sid.router
    yield place(network, sid.hop.out) if sid.hop else INFINITE
    yield sid.hop.neighbor if sid.hop else INFINITE
    yield from (
        decapsulates,
        limits.segments_left,
        limits.end_d if decapsulates else 255,
    )
    yield from (32, sid.own_bits, sid.passes) if sid.compressed else (0, 0, False)


def query_numbers(event):
    hops = event.known.adjacencies[event.root]
    yield from (event.root, len(hops))
    for hop in hops:
        yield from (place(event.known, hop.out), hop.neighbor)
        yield event.limits[event.root].h_encaps
    uses = [
        (sid, decapsulates)
        for sid in event.sids
        for decapsulates, can in ((False, sid.passes), (True, sid.decapsulates))
        if can and sid.router != event.root
    ]
    yield len(uses)
    for use in uses:
        yield from sid_numbers(event.known, event.limits, *use)


def event_numbers(event):
    yield from graph_numbers(event.before)
    yield not event.hop
    if not event.hop:
        yield from graph_numbers(event.after)
    yield from query_numbers(event)
    if event.hop:
        yield from (place(event.before, event.hop.out), event.hop.neighbor)
        yield from (sum(SCOPES[each] for each in event.scope), len(event.shared_risks))
        for port in event.shared_risks:
            yield from (port.router, place(event.before, port))
    yield len(event.destinations)
    for destination in event.destinations:
        yield from (destination.exact, len(destination.origins))
        for origin in destination.origins:
            yield from origin


def read_answer(event, answer):
    hops = event.known.adjacencies[event.root]

    def repair(found):
        if not isinstance(found, dict):
            return found
        segments = tuple(int(IPv6Address(each)) for each in found["segments"])
        return Repair(hops[found["exit"]], found["sids"], segments)

    safe = [hops[each] for each in answer["safe"]]
    return Answer(repair(answer["repair"]), repair(answer.get("fallback")), safe)


def raw_answers(events):
    return ask("repair_driver", map(event_numbers, events))


def answers(events):
    """(event, destination, Answer) for each destination of each event."""
    return [
        (event, destination, read_answer(event, answer))
        for event, line in zip(events, raw_answers(events), strict=True)
        for destination, answer in zip(event.destinations, line, strict=True)
    ]
