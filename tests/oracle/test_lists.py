# SPDX-License-Identifier: GPL-2.0-or-later
"""The segment lists of policies are right and short, on seeded random networks."""

from collections import Counter
from math import inf

import pytest

from goals import random_goals
from list_driver import answers
from simulate import Mishap
from steer import fewest_sids, least_cost, send

SEEDS = range(1000)


@pytest.fixture(scope="module")
def runs():
    return answers([goal for seed in SEEDS for goal in random_goals(seed)])


def found(runs):
    return [(goal, answer) for goal, answer in runs if answer.outcome == "found"]


def fault(goal, answer):
    """Of the list's packets, or None"""
    try:
        ends = send(goal, answer.segments)
    except Mishap as error:
        return str(error)
    costs, _, sids = map(set, zip(*ends))
    if costs != {least_cost(goal)} or answer.cost != least_cost(goal):
        return f"costs {costs}, claims {answer.cost}, and could cost {least_cost(goal)}"
    if sids != {answer.sid_count} or answer.sid_count > goal.max_sids:
        return f"meets {sids} SIDs"


def wrong_length(goal, answer):
    fewest = fewest_sids(goal) if least_cost(goal) < inf else None
    if fewest != (answer.sid_count or None):
        return f"{answer.outcome} with {answer.sid_count} SIDs, and could have {fewest}"


def failures(check, runs):
    return [f"{goal}: {text}" for goal, it in runs if (text := check(goal, it))]


def test_every_branch_meets_the_constraints_at_the_least_cost(runs):
    assert failures(fault, found(runs)) == []


def test_no_shorter_list_does_and_none_is_missed(runs):
    assert failures(wrong_length, runs) == []


def test_another_metric_is_that_of_the_worst_branch(runs):
    for goal, answer in found(runs):
        worst = max(igp_cost for _, igp_cost, _ in send(goal, answer.segments))
        assert answer.igp_cost == worst, str(goal)


def test_the_reason_for_no_list_is_true(runs):
    def wrong_reason(goal, answer):
        if answer.outcome in ("no path", "over the bound"):
            return least_cost(goal) < inf and answer.outcome
        if answer.outcome == "no SIDs":
            return fewest_sids(goal, within_limits=False) and answer.outcome
        return answer.cost != least_cost(goal) and answer.outcome

    assert failures(wrong_reason, runs) == []


def test_a_change_that_misses_the_footprint_leaves_the_answer_right(runs):
    missed = [
        (after, answer)
        for goal, answer in runs
        for (after, _), is_hit in zip(goal.changes, answer.hits, strict=True)
        if not is_hit
    ]

    assert len(found(missed)) > 500
    assert failures(fault, found(missed)) == []
    assert failures(wrong_length, missed) == []


def test_the_networks_are_hard_enough(runs):
    lists = found(runs)
    outcomes = Counter(answer.outcome for _, answer in runs)

    assert min(outcomes.values()) > 50 and len(outcomes) == 5
    assert sum(it.sid_count >= 3 for _, it in lists) > 150
    assert sum(it.sid_count > len(it.segments) for _, it in lists) > 200
    assert sum(bool(goal.via and goal.loads) for goal, _ in lists) > 100


def test_the_simulator_notices_a_missing_segment(runs):
    longer = [(goal, it) for goal, it in found(runs) if len(it.segments) > 1]
    cut = [(goal, it._replace(segments=it.segments[1:])) for goal, it in longer]

    assert len(failures(fault, cut)) == len(longer) > 200
