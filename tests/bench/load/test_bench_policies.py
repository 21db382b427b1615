# SPDX-License-Identifier: GPL-2.0-or-later
"""Many dynamic policies in a large area. See doc/benchmarks.rst.

    r1 ====== n2 to n9 ====== a grid
"""

import random
from itertools import cycle

import pytest
from common.area import block, router_id
from common.options import scaled
from lib.ospf6_sr import flex, lsa, policy, repairs, srv6
from lib.ospf6_sr.lab import lab_fixture

from . import grid

pytestmark = [pytest.mark.ospf6d]

COUNT = scaled(10000, least=100)
POLICIES = scaled(1000, least=10)
CHANGES = 10
# Each kind prunes or penalizes other links, so that its lists have to steer.
CONSTRAINTS = [
    "metric-type delay",
    "exclude-any red",
    f"exclude-node {router_id(COUNT // 2)}",
    f"algorithm {grid.FIRST_ALGORITHM} metric-type delay",
]
SLOW_PERIOD = 47


class GridWithDelays(grid.Grid):
    def link_attributes(self, function, link):
        is_slow = link.interface_id // 2 % SLOW_PERIOD == 0
        yield from super().link_attributes(function, link)
        yield flex.asla(flex.delay(5000 if is_slow else 100))

    def _lsas(self):
        yield from super()._lsas()
        for each in self.neighbors:
            (uplink,) = self.network[each.router_id].links
            link = lsa.router_link(uplink, flex.asla(flex.delay(100)))
            yield lsa.e_router_lsa(each.router_id, link)


@lab_fixture
def lab(topology):
    grid.declare(topology, neighbors=8)


@pytest.fixture(scope="module")
def area(lab, watch):
    area = GridWithDelays(lab.neighbors, COUNT, planes=1)
    area.load()
    delays = (policy.link_params(f"r1-{it.name}", "delay 100") for it in lab.neighbors)
    lab.r1.configure("affinity-map red bit-position 0\n" + "".join(delays))
    lab.r1.configure(grid.flex_config(1))
    watch.settle(lambda: not repairs.spf_is_pending(watch.vty))
    return area


def computed(watch):
    return srv6.show(watch.vty, "counters")["computed"]["policies"]


def is_done(watch):
    return not repairs.spf_is_pending(watch.vty)


def far_changes(area, watch):
    """In the last corner, where no policy ends"""

    def event():
        for count in range(CHANGES):
            area.set_metric(COUNT - 2, 10 if count % 2 else 5)
            end = watch.until(lambda: is_done(watch))
        return end

    return watch.measure(event)


def configuration():
    ends = random.Random(1).sample(range(COUNT * 9 // 10), POLICIES)
    lines = [
        f"policy color {color} endpoint {block(end)}::1\n"
        f"candidate-path preference 1 dynamic {constraints}\nexit"
        for end, (color, constraints) in zip(ends, cycle(enumerate(CONSTRAINTS, 1)))
    ]
    return srv6.section("\n".join(lines))


def test_policies(lab, area, watch, report, say):
    name = f"{POLICIES:,} policies, {COUNT:,} routers"

    def measure(title, change, **options):
        before = computed(watch)
        cost = watch.measure(
            lambda: (change(), watch.until(lambda: is_done(watch)))[1], **options
        )
        cost.notes.append(f"policies computed: {computed(watch) - before}")
        report(f"{name}: {title}", cost)

    without = far_changes(area, watch)
    measure("configured", lambda: lab.r1.boot(configuration()), is_command=True)
    rows = policy.rows(watch.vty)
    up = [row for row in rows if row["state"] == "up"]
    assert len(up) > 0.9 * POLICIES, {row.get("explanation") for row in rows}
    say(f"{len(up)} are up, {sum(len(it['segments']) > 1 for it in up)} with an SRH")

    before = computed(watch)
    with_all = far_changes(area, watch)
    with_all.notes.append(f"policies computed: {computed(watch) - before}")
    assert policy.rows(watch.vty) == rows
    report(f"No policies, {COUNT:,} routers: {CHANGES} far changes", without)
    report(f"{name}: {CHANGES} far changes", with_all)
    costs = [each.cpu + each.later_cpu for each in (with_all, without)]
    say(f"With the policies, such a change costs {costs[0] / costs[1]:.2f} as much.")

    measure("a link in the middle", lambda: area.set_metric(COUNT // 2 + 5, 50))
    own_link = "interface r1-n3\nipv6 ospf6 cost 99"
    measure("an own link", lambda: lab.r1.configure(own_link))
    measure("shown", lambda: policy.rows(watch.vty, "detail"), is_command=True)
