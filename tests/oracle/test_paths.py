# SPDX-License-Identifier: GPL-2.0-or-later
"""ospf6d/path agrees with networkx on seeded random areas and definitions."""

from collections import Counter
from dataclasses import replace

import networkx as nx
import pytest

from driver import actual_outcomes
from expect import VERDICTS, expected_outcome, is_automatic, parallel_links
from generate import random_case
from model import MAX_DISTANCE, Lan

SEEDS = range(2000)


@pytest.fixture(scope="module")
def runs():
    """Each case, with what path/ made of it and what it should have."""
    cases = [random_case(seed) for seed in SEEDS]
    actual = actual_outcomes(cases)
    return list(zip(cases, actual, map(expected_outcome, cases)))


def trees(runs):
    for case, actual, expected in runs:
        for root in case.roots:
            where = f"seed {case.seed}, root {root}"
            yield where, actual.trees[root], expected.trees[root]


def test_each_edge_is_pruned_by_the_first_rule_that_it_breaks(runs):
    for case, actual, expected in runs:
        assert actual.verdicts == expected.verdicts, f"seed {case.seed}"


def test_the_kept_edges_weigh_their_metric(runs):
    for case, actual, expected in runs:
        assert actual.weights == expected.weights, f"seed {case.seed}"


def test_distances_from_the_root_agree(runs):
    for where, actual, expected in trees(runs):
        assert actual.distances_from == expected.distances_from, where


def test_distances_to_the_root_agree(runs):
    for where, actual, expected in trees(runs):
        assert actual.distances_to == expected.distances_to, where


def test_next_hop_sets_agree(runs):
    for where, actual, expected in trees(runs):
        assert actual.hops == expected.hops, where


def test_hop_by_hop_forwarding_never_loops(runs):
    """Each router forwards by its own search, on any of its next hops."""
    cases = [replace(case, roots=case.routers) for case, *_ in runs]
    for case, actual in zip(cases, actual_outcomes(cases)):
        for target in case.routers:
            steps = nx.DiGraph(
                (router, neighbor)
                for router, tree in actual.trees.items()
                for _, neighbor in tree.hops.get(target, ())
            )
            where = f"seed {case.seed}, to {target}"
            assert nx.is_directed_acyclic_graph(steps), where
            assert {end for end in steps if not steps[end]} <= {target}, where


def link_features(definition, link, weight):
    """What is remarkable about a link that is kept."""
    if link.metrics.get(definition.metric_type) == 0:
        yield "metric 0"
    if weight == MAX_DISTANCE:
        yield "last-resort link"
    if any(color >= 32 for color in definition.forward.include_all or ()):
        yield "kept for an extended color"
    if definition.minimum_bandwidth is not None:
        if link.bandwidth == definition.minimum_bandwidth:
            yield "bandwidth at the limit"
        if link.bandwidth is None:
            yield "no bandwidth to limit"
    if definition.maximum_delay is not None:
        if link.metrics.get("delay") == definition.maximum_delay:
            yield "delay at the limit"
    if is_automatic(definition):
        method = "thresholds" if definition.thresholds else "reference"
        explicit = ["bandwidth" in each.metrics for each in parallel_links(link)]
        if definition.group_mode and len(explicit) > 1:
            share = "all" if all(explicit) else "some" if any(explicit) else "none"
            yield f"{method}, group, {share} explicit"
        elif "bandwidth" not in link.metrics:
            yield f"{method}, simple"


def tree_features(case, root, tree, weights):
    if root.stub and tree.hops:
        yield "stub root"
    if any(each.takes_part for each in set(case.routers) - set(tree.distances_from)):
        yield "unreachable router"
    for router, hops in tree.hops.items():
        distance = tree.distances_from[router]
        if distance == MAX_DISTANCE:
            if MAX_DISTANCE not in {weights[link] for link, _ in hops}:
                yield "saturated beyond the first hop"
            continue
        if router.stub:
            yield "stub destination"
        if distance != tree.distances_to.get(router, distance):
            yield "asymmetric distance"
        if len({neighbor for _, neighbor in hops}) > 1:
            yield f"ECMP by {case.definition.metric_type}"
        neighbors = [link.to for link, _ in hops if link.peer]
        if len(neighbors) > len(set(neighbors)):
            yield "ECMP over parallel links"
        if len(hops) > 1 and any(isinstance(link.to, Lan) for link, _ in hops):
            yield "ECMP over a LAN"


def features(case, expected):
    for edge, verdict in expected.verdicts.items():
        yield verdict
        if isinstance(edge, tuple):
            yield f"{verdict} out of a LAN"
        elif verdict == "kept":
            yield from link_features(case.definition, edge, expected.weights[edge])
    for root, tree in expected.trees.items():
        yield from tree_features(case, root, tree, expected.weights)


WANTED_FEATURES = [
    *VERDICTS,
    *(f"{each} out of a LAN" for each in VERDICTS if each.startswith("reverse")),
    "one-way out of a LAN",
    "not-participating out of a LAN",
    "metric 0",
    "last-resort link",
    "kept for an extended color",
    "bandwidth at the limit",
    "no bandwidth to limit",
    "delay at the limit",
    *(
        f"{method}, group, {share} explicit"
        for method in ("reference", "thresholds")
        for share in ("all", "some", "none")
    ),
    "reference, simple",
    "thresholds, simple",
    "stub root",
    "stub destination",
    "unreachable router",
    "saturated beyond the first hop",
    "asymmetric distance",
    *(f"ECMP by {each}" for each in ("igp", "delay", "te", "bandwidth")),
    "ECMP over parallel links",
    "ECMP over a LAN",
]


def test_every_verdict_and_feature_occurs_in_many_cases(runs):
    cases_with = Counter()
    for case, _, expected in runs:
        cases_with.update(set(features(case, expected)))
    rare = {each: cases_with[each] for each in WANTED_FEATURES if cases_with[each] < 10}
    assert not rare


def test_some_root_has_more_first_hops_than_a_word_has_bits(runs):
    assert any(len(set().union(*tree.hops.values())) > 64 for *_, tree in trees(runs))
