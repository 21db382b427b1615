# SPDX-License-Identifier: GPL-2.0-or-later
"""Seeded random areas and definitions.

Values come from small pools, so that ties and exact limits are common.
"""

import itertools
import random

from model import MAX_LINK_METRIC, Affinity, Case, Definition, Interface, Lan, Router

# Both ends of the first word, and colors in three further words.
COLORS = [0, 1, 31, 32, 33, 63, 64, 127]
SRLGS = [0, 1, 7, 100, 65536, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF]
HUGE_METRICS = [1, 2, 0x7FFFFFFF, 0x80000000] + [MAX_LINK_METRIC - n for n in range(4)]
DELAYS = [0, 1, 1, 2, 2, 3, 4, 0xFFFFFF]


def gbits(count):
    """In bytes per second. The driver rounds it to a float, as the wire does."""
    return count * 125_000_000


BANDWIDTHS = [0, 3] + [gbits(n) for n in (1, 1, 2, 10, 10, 10, 20, 25, 40, 100, 119)]


class Generator(random.Random):
    def __init__(self, seed):
        super().__init__(seed)
        self.interface_ids = itertools.count(1)
        self.metric_pool = self.choice([[1], [1, 2], [0, 1, 2, 3], range(1, 50)])
        self.huge = self.chance(0.2)
        self.color_density = self.choice([0.15, 0.5, 0.85])
        self.missing = self.choice([0, 0.05, 0.2])
        self.one_way = self.choice([0, 0.1])
        self.explicit_bandwidth_metrics = self.choice([0, 0.3, 0.9])

    def chance(self, probability):
        return self.random() < probability

    def maybe(self, probability, value):
        return value if self.chance(probability) else None

    def subset(self, pool, density):
        return {each for each in pool if self.chance(density)}

    def wide_metric(self):
        return self.choice(HUGE_METRICS if self.huge else self.metric_pool)

    def affinity(self, odds):
        def rule(sizes):
            return self.maybe(odds, set(self.sample(COLORS, self.choice(sizes))))

        return Affinity(
            exclude_any=rule([0, 1, 1, 1, 2]),
            include_any=rule([0, 1, 2, 3, 4, 4, 5, 6]),
            include_all=rule([0, 1, 1, 2, 2]),
        )

    def definition(self):
        odds = self.choice([0, 0.1, 0.2, 0.4])
        definition = Definition(
            metric_type=self.choice(["igp", "delay", "te", "bandwidth", "bandwidth"]),
            forward=self.affinity(odds),
            reverse=self.affinity(odds),
            exclude_srlgs=self.maybe(odds, self.subset(SRLGS, 0.4)),
            minimum_bandwidth=self.maybe(odds, self.choice(BANDWIDTHS[:8])),
            maximum_delay=self.maybe(odds, self.choice(DELAYS)),
            group_mode=self.chance(0.5),
        )
        # Under the other metric types too, where it must have no effect.
        method = self.choice([None, "reference", "reference", "thresholds"])
        if method == "reference":
            definition.reference_bandwidth = gbits(self.choice([10, 100, 1000]))
            definition.granularity = gbits(self.choice([0, 1, 3, 20]))
        elif method == "thresholds":
            steps = sorted(self.sample(sorted(set(BANDWIDTHS)), self.randint(1, 4)))
            definition.thresholds = [(at, self.wide_metric() or 1) for at in steps]
        return definition

    def interface(self, router, to):
        metrics = {"igp": self.choice(self.metric_pool)}
        if not self.chance(self.missing):
            metrics["delay"] = self.choice(DELAYS)
        if not self.chance(self.missing):
            metrics["te"] = self.wide_metric()
        if self.chance(self.explicit_bandwidth_metrics):
            metrics["bandwidth"] = self.wide_metric()
        interface = Interface(
            router=router,
            to=to,
            id=next(self.interface_ids),
            metrics=metrics,
            colors=self.subset(COLORS, self.color_density),
            srlgs=self.subset(SRLGS, 0.1),
            bandwidth=self.maybe(1 - self.missing, self.choice(BANDWIDTHS)),
        )
        router.interfaces.append(interface)
        return interface

    def connect(self, near, far):
        out = self.interface(near, far)
        if not self.chance(self.one_way):
            back = self.interface(far, near)
            out.peer, back.peer = back, out

    def attach(self, router, lan):
        if not self.chance(self.one_way):
            lan.listed.append(router)
        if self.chance(self.one_way):
            return
        first = self.interface(router, lan)
        if self.chance(0.1):
            # Never a tie, which would leave open which is the reverse direction.
            second = self.interface(router, lan)
            second.metrics["igp"] = first.metrics["igp"] + 1

    def area(self):
        # Now and then a LAN with more first hops than one machine word has bits.
        crowded = self.chance(0.004)
        count = 80 if crowded else self.randint(2, 14)
        numbers = list(range(count + (1 if crowded else self.randint(0, 3))))
        self.shuffle(numbers)
        bystanders, stubs = self.choice([0, 0.15]), self.choice([0, 0.2])
        routers = [
            Router(number, not self.chance(bystanders), self.chance(stubs))
            for number in numbers[:count]
        ]
        lans = [Lan(number) for number in numbers[count:]]

        for _ in range(self.randint(count - 1, 2 * count)):
            ends = self.sample(routers, 2)
            for _ in range(self.choice([1, 1, 1, 2, 3])):
                self.shuffle(ends)
                self.connect(*ends)
        for lan in lans:
            size = count if crowded else self.randint(1, min(count, 5))
            for router in self.sample(routers, size):
                self.attach(router, lan)
        for router in routers:
            self.shuffle(router.interfaces)
        return routers, lans


def random_case(seed):
    generator = Generator(seed)
    routers, lans = generator.area()
    roots = generator.sample(routers, 2)
    return Case(seed, generator.definition(), routers, lans, roots)
