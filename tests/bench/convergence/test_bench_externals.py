# SPDX-License-Identifier: GPL-2.0-or-later
"""The first synchronization with many external routes. See doc/benchmarks.rst.

    r1 --- n2 --- a generated area, whose last router is an ASBR
"""

import pytest
from common.area import Area
from common.meter import Meter
from common.shapes import grid
from common.table import number, table
from lib.ospf6_sr.lab import lab_fixture

from . import choices, daemons, report

pytestmark = [pytest.mark.ospf6d]

COUNT = 5000
MOST_SECONDS = 90


@lab_fixture
def lab(topology):
    topology.dead_interval = 4
    topology.router("r1", config="router ospf6\ntimers throttle spf 0 50 500")
    topology.neighbor("n2", **daemons.NEIGHBOR)
    topology.link("r1", "n2")


def run(lab, config, area, rival):
    """The first synchronization's cost, the routes, and the adjacencies lost."""
    with daemons.RIVALS[rival](lab, config, area) as turn:
        meter = Meter(lab.r1, turn.pid)
        meter.measure()
        exchanges = lab.n2.exchanges()
        cost = meter.measure(turn.connect_first, routes=2 * COUNT, limit=MOST_SECONDS)
        lost = lab.n2.exchanges() - exchanges - (lab.n2.state() == "Full")
        return cost, len(lab.r1.kernel_routes("root fd00::/16")), lost


def test_externals(lab, config, say):
    area = Area(lab.neighbors, grid(COUNT), COUNT, externals=COUNT)
    results = {it: run(lab, config, area, it) for it in choices.rivals_with_externals()}
    header = f"{COUNT:,} externals", "CPU (ms)", "Kernel (ms)", "Routes", "Resets"
    rows = [
        (report.NAMES[rival], number(cost.cpu, 0), number(cost.kernel, 0), *counts)
        for rival, (cost, *counts) in results.items()
    ]
    say(*table(header, rows))
    assert "ours" not in results or results["ours"][1:] == (2 * COUNT, 0)
