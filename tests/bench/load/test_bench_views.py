# SPDX-License-Identifier: GPL-2.0-or-later
"""The longest show commands, and the memory that they keep. See doc/benchmarks.rst.

    r1 ------ n2 ------ a grid
"""

import time

import pytest
from common.options import scaled
from lib.ospf6_sr import repairs
from lib.ospf6_sr.lab import lab_fixture

from . import grid

pytestmark = [pytest.mark.ospf6d]

COUNT = scaled(10000, least=36)
PLANES = 4
VIEWS = {
    "sid_text": "segment-routing srv6 sid",
    "sid_json": "segment-routing srv6 sid json",
    "database_json": "database detail json",
}


@lab_fixture
def lab(topology):
    grid.declare(topology, neighbors=1)


@pytest.fixture(scope="module")
def area(lab, watch):
    grid.Grid(lab.neighbors, COUNT, PLANES).load()
    lab.r1.configure(grid.flex_config(PLANES))
    last = f"root fd00:{grid.algorithms(PLANES)[-1]}::/32"
    watch.settle(
        lambda: not repairs.spf_is_pending(watch.vty) and lab.r1.kernel_routes(last)
    )


@pytest.mark.parametrize("view", VIEWS)
def test_view(lab, area, watch, report, view):
    command = f"vtysh -d ospf6d -c 'show ipv6 ospf6 {VIEWS[view]}' | wc -c"
    sizes = []

    def event():
        sizes.append(int(lab.r1.run(command)))
        return time.monotonic()

    before = watch.ospf6d.megabytes()
    cost = watch.measure(event, later=1, is_command=True)
    left = watch.ospf6d.megabytes() - before
    assert sizes[0] > 100 * COUNT, "the view is too short"
    cost.notes.append(f"output: {sizes[0] / 2**20:.1f} MB")
    cost.notes.append(f"memory: {before:.1f} MB before, {left:+.1f} MB afterwards")
    report(f"{COUNT:,} routers: ``{VIEWS[view]}``, {left:+.0f} MB", cost)
