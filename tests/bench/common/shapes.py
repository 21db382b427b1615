# SPDX-License-Identifier: GPL-2.0-or-later
"""Graphs of a given number of routers, as (a, b, cost). Router 0 is a corner."""

import random
from math import isqrt

_POD_SPINES, _POD_LEAVES, _FAN_IN = 4, 16, 16


def grid(count):
    side = isqrt(count)
    for each in range(count):
        if each % side:
            yield each - 1, each, 10
        if each >= side:
            yield each - side, each, 10


def clos(count):
    """Pods of leaves and spines. Above them, each spine's plane is a tree.

    A flat core would have Router-LSAs too large for a packet.
    """
    pod_size = _POD_SPINES + _POD_LEAVES
    pods = count * _FAN_IN // (pod_size * _FAN_IN + 2 * _POD_SPINES)
    free = pods * pod_size
    for plane in range(_POD_SPINES):
        tier = [pod * pod_size + _POD_LEAVES + plane for pod in range(pods)]
        for pod, spine in enumerate(tier):
            for leaf in range(_POD_LEAVES):
                yield pod * pod_size + leaf, spine, 10
        while len(tier) > 1:
            for place, each in enumerate(tier):
                yield each, free + place // _FAN_IN, 10
            tier = range(free, free + (len(tier) - 1) // _FAN_IN + 1)
            free = tier.stop

    # The rest are more leaves, so that the count is exact.
    for place, leaf in enumerate(range(free, count)):
        for plane in range(_POD_SPINES):
            yield leaf, place % pods * pod_size + _POD_LEAVES + plane, 10


def isp(count):
    """Sparse, with uneven costs: each router joins one or two recent ones."""
    chance = random.Random(count)
    for each in range(1, count):
        recent = range(max(0, each - 2 * isqrt(count)), each)
        for other in chance.sample(recent, min(len(recent), chance.choice((1, 2)))):
            yield other, each, chance.randint(1, 100)


SHAPES = {"grid": grid, "clos": clos, "isp": isp}
