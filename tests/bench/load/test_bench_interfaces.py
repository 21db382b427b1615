# SPDX-License-Identifier: GPL-2.0-or-later
"""One new prefix, with many protected interfaces. See doc/benchmarks.rst.

    r1 ====== n2 to n17 ====== a grid
"""

import pytest
from common.options import scaled
from lib.ospf6_sr.lab import lab_fixture

from . import grid

pytestmark = [pytest.mark.ospf6d]

COUNT = scaled(2025, least=36)
INTERFACES = 16


@lab_fixture
def lab(topology):
    grid.declare(topology, neighbors=INTERFACES)


def test_interfaces_new_prefix(lab, watch, report):
    area = grid.Grid(lab.neighbors, COUNT)
    area.load()
    lab.r1.configure(area.protection_config("node-protection srlg-protection"))
    watch.settle(lambda: grid.is_protected(watch, COUNT))

    def event():
        prefix = area.add_prefix()
        return watch.until(
            lambda: grid.is_protected(watch, COUNT) and grid.has_repair(watch, prefix)
        )

    cost = watch.measure(event)
    report(f"{INTERFACES} interfaces, {COUNT:,} routers: new prefix", cost)
