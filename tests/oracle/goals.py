# SPDX-License-Identifier: GPL-2.0-or-later
"""Seeded random requests for a path under constraints, and changes under them."""

from dataclasses import dataclass, field, replace

from events import Generator
from network import Network

NO_BOUND = 1 << 40
MOST_SIDS = 48


@dataclass(eq=False)
class Goal:
    seed: int
    network: Network
    root: int
    target: int
    sids: list
    limits: dict
    # What is minimized, by Port, with None where the constraints prune
    costs: dict
    # A second metric, on which the bound then is, or None
    loads: dict
    bound: int
    via: tuple
    excluded: set
    max_sids: int
    # The same after one change each, and the nodes at which that is
    changes: list = field(default_factory=list)

    def __str__(self):
        return f"seed {self.seed}, from {self.root} to {self.target} via {self.via}"

    def weight(self, weights, port):
        is_pruned = self.network.costs[port] is None or self.costs[port] is None
        return None if is_pruned or port.to in self.excluded else weights[port]


class GoalGenerator(Generator):
    def metrics(self, network, pruned):
        pool = self.choice([None, [1], [1, 2, 3], range(1, 20), [0, 1, 2]])
        return {
            port: None if self.chance(pruned) else self.choice(pool) if pool else cost
            for port, cost in network.costs.items()
        }

    def goal(self, setting, target):
        network = setting.before
        others = [it for it in network.routers if it not in (setting.root, target)]
        loads = self.metrics(network, 0.02) if self.chance(0.3) else None
        is_bounded = loads or self.chance(0.1)
        return Goal(
            setting.seed,
            network,
            setting.root,
            target,
            [sid for sid in setting.sids if sid.passes],
            setting.limits,
            self.metrics(network, self.choice([0, 0.1, 0.2])),
            loads,
            self.choice([2, 3, 4, 6, 10, 20, 40, 80]) if is_bounded else NO_BOUND,
            tuple(self.choices(network.routers, k=self.choice([0, 0, 0, 1, 1, 2]))),
            set(self.sample(others, self.chance(0.2))),
            self.choice([1, 2, 3] + 12 * [MOST_SIDS]),
        )

    def changed(self, goal):
        """One link's metrics, the link itself, or one router's SIDs"""
        network = goal.network
        port = self.choice(list(network.costs))
        kind = self.choice(["igp", "costs", "loads", "link", "sids"])
        value = self.choice([None, 1, 1, 2, 3, 50])
        if kind == "sids":
            kept = [it for it in goal.sids if it.router != port.router]
            return replace(goal, sids=kept), {port.router}
        if kind == "link":
            far_ends = [] if port.to in network.lans else network.far_ends(port)
            after = network.without([port, *far_ends])
            kept = [it for it in goal.sids if not it.hop or after.carries(it.hop)]
            goal = replace(goal, network=after, sids=kept)
        elif kind == "igp":
            after = network.with_costs({**network.costs, port: value})
            goal = replace(goal, network=after)
        elif kind == "loads" and goal.loads:
            goal = replace(goal, loads={**goal.loads, port: value})
        else:
            goal = replace(goal, costs={**goal.costs, port: value})
        return goal, {port.router, port.to}


def random_goals(seed):
    """Three on one network, and each also from after its first change back to before"""
    generator = GoalGenerator(seed)
    setting = generator.setting(seed)
    targets = [it for it in setting.before.routers if it != setting.root]
    for target in generator.choices(targets, k=3):
        goal = generator.goal(setting, target)
        goal.changes = [generator.changed(goal) for _ in range(6)]
        first, nodes = goal.changes[0]
        yield goal
        yield replace(first, changes=[(goal, nodes)])
