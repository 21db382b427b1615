# SPDX-License-Identifier: GPL-2.0-or-later
"""A large area with every feature on. See doc/benchmarks.rst.

    n10 --- area 1 --- r1 ====== n2 to n9 ====== a grid
"""

import pytest
from common.options import scaled
from lib.ospf6_sr import mpls, repairs, srv6
from lib.ospf6_sr.lab import lab_fixture

from . import grid

pytestmark = [pytest.mark.ospf6d]

COUNT = scaled(10000, least=36)
PLANES = 4
LATER_SECONDS = grid.MICROLOOP_SECONDS + 0.5


@lab_fixture
def lab(topology):
    grid.declare(topology, neighbors=8)
    grid.declare_neighbor(topology, "n10", area=1)


def is_protected(watch):
    """A few routers at the rim have no second path in a plane."""
    return grid.is_protected(watch, 0.9 * COUNT * (PLANES + 2))


@pytest.fixture(scope="module")
def area(lab, watch):
    area = grid.Grid(lab.neighbors[:-1], COUNT, PLANES, labels=True)
    area.load()
    grid.connect(lab.n10)
    config = (
        grid.flex_config(PLANES),
        grid.mpls_config(lab.r1, PLANES),
        area.protection_config("node-protection srlg-protection"),
        srv6.section(f"microloop-avoidance delay {1000 * grid.MICROLOOP_SECONDS}"),
    )
    lab.r1.configure("\n".join(config))
    watch.settle(lambda: is_protected(watch), LATER_SECONDS)
    assert mpls.show(watch.vty)["localAdjacencySids"]
    return area


def test_everything_far_metric(area, watch, report):
    def event():
        area.lower_far_metric()
        return watch.until(lambda: is_protected(watch))

    cost = watch.measure(event, later=LATER_SECONDS)
    shown = repairs.show(watch.vty, "summary")["tiLfa"]["routes"]
    cost.notes.append(f"protected: {shown['protected']} of {shown['total']} routes")
    report(f"Everything, {COUNT:,} routers: far metric", cost)


def test_everything_flapping(lab, area, watch, report):
    cost = grid.repair_under_flapping(lab, watch, area)
    report(f"Everything, {COUNT:,} routers: repair under flapping", cost)
