# SPDX-License-Identifier: GPL-2.0-or-later
"""A new prefix gets its repair while a far link flaps. See doc/benchmarks.rst.

    r1 ====== n2 to n5 ====== a grid
"""

import pytest
from lib.ospf6_sr.lab import lab_fixture

from . import grid

pytestmark = [pytest.mark.ospf6d]

COUNT = 36


@lab_fixture
def lab(topology):
    grid.declare(topology, neighbors=4)


def test_small_flapping(lab, watch, report):
    area = grid.Grid(lab.neighbors, COUNT)
    area.load()
    lab.r1.configure(area.protection_config())
    watch.settle(lambda: grid.is_protected(watch, COUNT), later=0)
    calm = area.add_prefix()
    assert watch.poll(lambda: grid.has_repair(watch, calm), 10)
    cost = grid.repair_under_flapping(lab, watch, area)
    report(f"{COUNT} routers: repair under flapping", cost)
