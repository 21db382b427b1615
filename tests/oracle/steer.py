# SPDX-License-Identifier: GPL-2.0-or-later
"""What becomes of a steered packet, and the best that could: by trying everything."""

import heapq
from collections import deque
from functools import cache
from math import inf
from typing import NamedTuple

from network import just
from simulate import Mishap, Outer, execute, match, owner

# Stands for the VPN's SID, which follows every list.
SERVICE = (1 << 128) - 1


class Branch(NamedTuple):
    """A packet so far"""

    cost: int
    load: int
    vias_passed: int
    router: int


def arrive(goal, cost, load, passed, router):
    while goal.via[passed:passed + 1] == (router,):
        passed += 1
    return Branch(cost, load, passed, router)


def start(goal):
    return arrive(goal, 0, 0, 0, goal.root)


def is_complete(goal, branch):
    return branch.router == goal.target and branch.vias_passed == len(goal.via)


def cross(goal, branch, hop):
    """Raises Mishap if the constraints forbid it."""
    if branch.router in goal.network.stubs and branch != start(goal):
        raise Mishap(f"passes the stub router {branch.router}")
    cost = goal.weight(goal.costs, hop.out)
    load = goal.weight(goal.loads, hop.out) if goal.loads else 0
    if None in (cost, load) or hop.neighbor in goal.excluded:
        raise Mishap(f"takes the pruned {hop}")
    cost, load = branch.cost + cost, branch.load + load
    if (load if goal.loads else cost) > goal.bound:
        raise Mishap("exceeds the bound")
    return arrive(goal, cost, load, branch.vias_passed, hop.neighbor)


@cache
def least_cost(goal, so_far=None):
    """Over all walks, whatever SIDs there are; or inf"""
    waiting, seen = [so_far or start(goal)], set()
    while waiting and not set(goal.via) & goal.network.stubs:
        branch = heapq.heappop(waiting)
        if is_complete(goal, branch):
            return branch.cost
        if branch[1:] in seen:
            continue
        seen.add(branch[1:])
        for hop in goal.network.adjacencies[branch.router]:
            try:
                heapq.heappush(waiting, cross(goal, branch, hop))
            except Mishap:
                pass
    return inf


def routed(goal, router, to):
    hops = goal.network.next_hops(router, just(to))
    if not hops:
        raise Mishap(f"no route on {router}")
    return hops


def send(goal, segments):
    """For each branch: its cost, its IGP cost, and how many SIDs it has met"""
    ends = set()

    def receive(branch, igp_cost, sids, outer):
        hops = None
        while not hops and owner(outer.address) == branch.router:
            sid = match(goal, branch.router, outer.address)
            outer, hops = execute(goal, sid, outer), sid.hop and [sid.hop]
            sids += 1
        if not hops and outer.address == SERVICE:
            if not is_complete(goal, branch):
                raise Mishap(f"ends as {branch}")
            ends.add((branch.cost, igp_cost, sids))
            return
        for hop in hops or routed(goal, branch.router, owner(outer.address)):
            if not goal.network.carries(hop):
                raise Mishap(f"dropped on {hop}")
            further = cross(goal, branch, hop)
            receive(further, igp_cost + goal.network.costs[hop.out], sids, outer)

    first, *rest = *segments, SERVICE
    if len(segments) + 1 > goal.limits[goal.root].h_encaps:
        raise Mishap("more segments than the root can add")
    receive(start(goal), 0, 0, Outer(first, tuple(rest), len(rest)))
    return ends


def follow(goal, branch, sid):
    """The branches that one makes on its way through the SID"""
    if least_cost(goal, branch) > least_cost(goal):
        raise Mishap("has left the best paths")
    if branch.router == sid.router:
        return {cross(goal, branch, sid.hop) if sid.hop else branch}
    hops = routed(goal, branch.router, sid.router)
    return set().union(*(follow(goal, cross(goal, branch, it), sid) for it in hops))


class Packing(NamedTuple):
    """Segments so far"""

    # How many more the routers' MSDs allow
    room: int
    # Of the last container
    free_bits: int = 0
    block: int = None


def packings(goal, packing, sid):
    """With the SID in a segment of its own, and in the last (RFC 9800 section 6.2)"""
    most, block = goal.limits[sid.router].segments_left, sid.value >> 96
    free_bits = 96 - sid.own_bits if sid.compressed else 0
    yield Packing(min(packing.room - 1, most), free_bits, block)
    if sid.compressed and block == packing.block and sid.own_bits <= packing.free_bits:
        yield Packing(min(packing.room, most), packing.free_bits - sid.own_bits, block)


@cache
def next_steps(goal, branches):
    """Each SID that keeps all the branches on best paths, and where it leaves them"""
    steps = []
    for sid in goal.sids:
        try:
            after = frozenset().union(*(follow(goal, it, sid) for it in branches))
        except Mishap:
            continue
        if all(least_cost(goal, it) == least_cost(goal) for it in after):
            steps.append((sid, after))
    return steps


def fewest_sids(goal, within_limits=True):
    """In a list whose every branch is optimal; or None"""
    first = frozenset([start(goal)]), Packing(goal.limits[goal.root].h_encaps)
    waiting, seen = deque([(*first, 1)]), set()
    while waiting:
        branches, so_far, count = waiting.popleft()
        if within_limits and count > goal.max_sids:
            break
        for sid, after in next_steps(goal, branches):
            for packing in packings(goal, so_far, sid) if within_limits else [so_far]:
                if within_limits and packing.room < 1 or (after, packing) in seen:
                    continue
                if all(is_complete(goal, it) for it in after):
                    return count
                seen.add((after, packing))
                waiting.append((after, packing, count + 1))
    return None
