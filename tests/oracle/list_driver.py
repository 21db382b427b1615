# SPDX-License-Identifier: GPL-2.0-or-later
"""Puts goals to ospf6d/path, through tests/unit/list_driver.c."""

from ipaddress import IPv6Address
from typing import NamedTuple

from driver import INFINITE, ask
from repair_driver import graph_numbers, sid_numbers

# enum path_list_outcome
OUTCOMES = "found", "no path", "over the bound", "too hard", "no SIDs", "too long"


class Answer(NamedTuple):
    outcome: str
    cost: int
    # Of the worst branch
    igp_cost: int
    sid_count: int
    segments: tuple
    # For each of the goal's changes, whether the list would be searched for again
    hits: list


def weight_numbers(goal, weights):
    network = goal.network
    for node in sorted(network.routers + network.lans):
        for port in network.ports(node):
            if node in network.lans:
                yield INFINITE if port.router in goal.excluded else 0
            else:
                weight = goal.weight(weights, port)
                yield INFINITE if weight is None else weight


def state_numbers(goal):
    yield from graph_numbers(goal.network)
    yield from weight_numbers(goal, goal.costs)
    yield bool(goal.loads)
    if goal.loads:
        yield from weight_numbers(goal, goal.loads)


def goal_numbers(goal):
    yield goal.root
    yield from state_numbers(goal)
    yield len(goal.sids)
    for sid in goal.sids:
        yield from sid_numbers(goal.network, goal.limits, sid, False)
    yield from (goal.target, goal.bound, len(goal.via), *goal.via, goal.max_sids)
    yield from (goal.limits[goal.root].h_encaps, len(goal.changes))
    for after, nodes in goal.changes:
        yield from (*state_numbers(after), len(nodes), *nodes)


def read_answer(line):
    segments = tuple(int(IPv6Address(each)) for each in line["segments"])
    numbers = line["cost"], line["igp"], line["sids"]
    return Answer(OUTCOMES[line["outcome"]], *numbers, segments, line["hits"])


def answers(goals):
    lines = ask("list_driver", map(goal_numbers, goals))
    return list(zip(goals, map(read_answer, lines), strict=True))
