# SPDX-License-Identifier: GPL-2.0-or-later
"""Puts cases to ospf6d/path, through tests/unit/plane_driver.c."""

import json
import os
import subprocess

from model import Lan, Outcome, Router, Tree

INFINITE = 0xFFFFFFFF

# enum path_metric
METRIC_KINDS = {"igp": 0, "delay": 1, "te": 1, "bandwidth": 2}


def optional(value):
    return [value is not None, value or 0]


def words(values):
    return [values is not None, len(values or ()), *(values or ())]


def mask(colors):
    """Color 0 is the lowest bit of the first word."""
    if colors is None:
        return None
    bits = sum(1 << color for color in colors)
    return [bits >> at & 0xFFFFFFFF for at in range(0, bits.bit_length(), 32)]


def definition_numbers(definition):
    yield METRIC_KINDS[definition.metric_type]
    for affinity in definition.forward, definition.reverse:
        for rule in affinity.exclude_any, affinity.include_any, affinity.include_all:
            yield from words(mask(rule))
    srlgs = definition.exclude_srlgs
    yield from words(None if srlgs is None else sorted(srlgs))
    yield from optional(definition.minimum_bandwidth)
    yield from optional(definition.maximum_delay)
    yield definition.group_mode
    yield definition.reference_bandwidth or 0
    yield definition.granularity
    yield len(definition.thresholds)
    for step in definition.thresholds:
        yield from step


def interface_numbers(link, metric_type):
    yield from (link.to.number, link.metrics["igp"], link.id)
    yield link.peer.id if link.peer else 0
    first, *further = mask(link.colors) or [0]
    yield first
    # The first word of the extended group contradicts, and must not be read.
    yield from words([first ^ 0xFFFFFFFF, *further] if further else None)
    yield from words(sorted(link.srlgs, reverse=True) or None)
    yield from optional(None if metric_type == "igp" else link.metrics.get(metric_type))
    yield from optional(link.metrics.get("delay"))
    yield from optional(link.bandwidth)


def lan_edge_numbers(router):
    """No metric, link IDs or attributes."""
    return [router.number, 0, 0, 0, 0] + 2 * words(None) + 3 * optional(None)


def edges_of(node):
    if isinstance(node, Lan):
        return [(node, router) for router in node.listed]
    return node.interfaces


def case_numbers(case):
    yield from definition_numbers(case.definition)
    yield len(case.nodes)
    for node in case.nodes:
        is_lan = isinstance(node, Lan)
        yield from (1, 0, 0) if is_lan else (0, node.stub, node.takes_part)
    for node in case.nodes:
        yield len(edges_of(node))
        if isinstance(node, Lan):
            for router in node.listed:
                yield from lan_edge_numbers(router)
        else:
            for link in node.interfaces:
                yield from interface_numbers(link, case.definition.metric_type)
    yield len(case.roots)
    yield from (root.number for root in case.roots)


def read_tree(nodes, root, answer):
    def reached(distances):
        return {node: at for node, at in zip(nodes, distances) if at != INFINITE}

    hops = {}
    for node, edge, router in answer["hops"]:
        if isinstance(nodes[node], Router):
            hop = root.interfaces[edge], nodes[router]
            hops.setdefault(nodes[node], set()).add(hop)
    return Tree(reached(answer["from"]), reached(answer["to"]), hops)


def read_outcome(case, answer):
    nodes = case.nodes
    outcome = Outcome({}, {}, {})
    for node, index, verdict, weight in answer["edges"]:
        edge = edges_of(nodes[node])[index]
        outcome.verdicts[edge] = verdict
        if weight != INFINITE:
            outcome.weights[edge] = weight
    for root, tree in zip(case.roots, answer["trees"], strict=True):
        outcome.trees[root] = read_tree(nodes, root, tree)
    return outcome


def ask(driver, questions):
    """Each question is a series of numbers. Returns the answers, parsed."""
    lines = [" ".join(str(int(each)) for each in numbers) for numbers in questions]
    output = subprocess.check_output(
        [os.path.join(os.environ["DRIVERS"], driver)],
        input="\n".join([str(len(lines)), *lines]),
        text=True,
        timeout=300,
    )
    return [json.loads(line) for line in output.splitlines()]


def actual_outcomes(cases):
    answers = ask("plane_driver", map(case_numbers, cases))
    return [read_outcome(*each) for each in zip(cases, answers, strict=True)]
