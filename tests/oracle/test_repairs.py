# SPDX-License-Identifier: GPL-2.0-or-later
"""The repairs of ospf6d/path deliver packets, on seeded random networks."""

from collections import Counter
from dataclasses import replace
from math import inf

import pytest

from events import random_changes, random_failures, random_router_changes
from fewest import Search
from repair_driver import NO_WAY, Repair, answers, raw_answers
from simulate import Mishap, Simulation

SEEDS = range(1200)
NOT_ONE = "not one link or router"


@pytest.fixture(scope="module")
def failures():
    """For the destinations whose route has the failed next hop, and for its End.X."""
    events = [event for seed in SEEDS for event in random_failures(seed)]
    for event in events:
        event.destinations = [
            each
            for each in event.destinations
            if each.exact or event.hop in event.before.next_hops(event.root, each)
        ]
    return answers(events)


@pytest.fixture(scope="module")
def changes():
    return answers([event for seed in SEEDS for event in random_changes(seed)])


@pytest.fixture(scope="module")
def router_changes():
    """Those that change anything: the router may have no link in the plane."""
    events = [event for seed in SEEDS for event in random_router_changes(seed)]
    bare = raw_answers([replace(it, sids=[], destinations=[]) for it in events])
    covered = [event for event, found in zip(events, bare) if found != NOT_ONE]
    assert len(covered) > 0.95 * len(events)
    return answers(covered)


@pytest.fixture(params=["failures", "changes", "router_changes"])
def runs(request):
    return request.getfixturevalue(request.param)


def mishap(event, destination, repair, **options):
    """What goes wrong with the packet, or None."""
    simulation = Simulation(event, destination, **options)
    try:
        simulation.send(repair)
    except Mishap as error:
        return str(error)
    if simulation.sids_used != {repair.sid_count}:
        return f"it passed {simulation.sids_used} SIDs"


def test_a_repaired_packet_arrives_on_a_post_convergence_path(runs):
    for event, destination, answer in runs:
        if isinstance(answer.repair, Repair):
            assert not mishap(event, destination, answer.repair), (
                str(event),
                destination,
            )


def test_a_next_hop_that_counts_as_safe_delivers_without_a_sid(runs):
    for event, destination, answer in runs:
        for hop in answer.safe_hops:
            assert not mishap(event, destination, Repair(hop)), (
                str(event),
                destination,
            )


def test_there_is_a_repair_wherever_there_is_a_path(runs):
    for event, destination, answer in runs:
        where = str(event), destination
        is_reachable = event.after.distance(event.root, destination) < inf
        assert (answer.repair != NO_WAY) == is_reachable, where
        if is_reachable and event.fully_equipped:
            assert isinstance(answer.repair, Repair), where


def test_no_list_with_fewer_sids_would_do(failures):
    """Nor any, where there is no repair. Ties over cost 0 are left to the safe side."""
    for event, destination, answer in failures:
        if answer.repair != NO_WAY and 0 not in event.before.costs.values():
            fewest = Search(event, destination).fewest_sids()
            found = getattr(answer.repair, "sid_count", None)
            assert found == fewest, (str(event), destination)


def test_a_path_that_keeps_off_a_new_link_arrives_too(changes, router_changes):
    for event, destination, answer in changes + router_changes:
        if isinstance(answer.fallback, Repair):
            found = mishap(event, destination, answer.fallback, on_new_path=False)
            assert not found, (str(event), destination)


def test_a_change_of_two_links_that_share_no_router_is_not_taken_for_one():
    events = []
    for seed in SEEDS:
        event = next(random_changes(seed))
        (gone, *_) = event.before.costs.keys() - event.after.costs.keys()
        others = [
            port
            for port, cost in event.after.costs.items()
            if cost is not None
            and event.after.far_ends(port)
            and not {port.router, port.to} & {gone.router, gone.to}
        ]
        if others:
            after = event.after.without(others[:1])
            events.append(replace(event, after=after, sids=[], destinations=[]))
    assert len(events) > 900
    assert set(raw_answers(events)) == {NOT_ONE}


def features(event, destination, answer):
    repair, network = answer.repair, event.before
    if not isinstance(repair, Repair):
        yield repair
        if isinstance(answer.fallback, Repair):
            yield "only a fallback"
        return

    yield f"{min(repair.sid_count, 3)} SIDs"
    if not repair.sid_count:
        return
    yield " and ".join(event.scope) or event.name
    (node, _), *further = destination.origins
    flags = {
        "packed": len(repair.segments) < repair.sid_count,
        "with an SRH": len(repair.segments) > 1,
        "anycast": further,
        "to a LAN": node in network.lans,
        "to a stub router": node in network.stubs,
        "over a LAN": repair.hop.out.to in network.lans,
        "End.X": destination.exact,
        "pruned plane": None in network.costs.values(),
        "cost 0": 0 in network.costs.values(),
        "limited": not event.fully_equipped,
        "ECMP": len(network.next_hops(event.root, destination)) > 1,
    }
    yield from (name for name, applies in flags.items() if applies)
    for hop in event.after.next_hops(event.root, destination):
        found = mishap(event, destination, Repair(hop))
        if found:
            yield f"plain next hop: {found.split()[0]}"


def test_every_kind_of_repair_occurs_in_many_networks(
    failures, changes, router_changes
):
    """That includes those without which the simulator sees the packet lost."""
    common = ["no way", "no SIDs", *(f"{count} SIDs" for count in range(4))]
    common += ["packed", "with an SRH", "anycast", "to a LAN", "to a stub router"]
    common += ["over a LAN", "pruned plane", "cost 0", "limited", "ECMP"]
    common += ["plain next hop: loops", "plain next hop: dropped"]
    of_failures = ["End.X", "interface", "adjacency", "adjacency and node"]
    of_failures += [f"interface and {each}" for each in ("lan", "node", "srlg")]
    of_changes = ["down", "up", "dearer", "cheaper", "only a fallback"]
    of_routers = ["fails", "returns", "drained", "undrained", "only a fallback"]

    for runs, wanted in [
        (failures, of_failures),
        (changes, of_changes),
        (router_changes, of_routers),
    ]:
        seen = {(run[0].seed, each) for run in runs for each in features(*run)}
        counts = Counter(each for _, each in seen)
        assert not {each: counts[each] for each in common + wanted if counts[each] < 10}
