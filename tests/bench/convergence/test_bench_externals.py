# SPDX-License-Identifier: GPL-2.0-or-later
"""The first synchronization with many external routes. See doc/benchmarks.rst.

    r1 --- n2 --- a generated area, whose last router is an ASBR
"""

import pytest
from common.area import Area
from common.meter import Meter
from common.shapes import grid
from lib.ospf6_sr.lab import lab_fixture

from . import daemons, report

pytestmark = [pytest.mark.ospf6d]

COUNT = 5000
MOST_SECONDS = 90


@lab_fixture
def lab(topology):
    topology.dead_interval = 4
    topology.router("r1", config="router ospf6\ntimers throttle spf 0 50 500")
    topology.neighbor("n2", connect=False, retransmit_interval=5)
    topology.link("r1", "n2")


def run(lab, config, area, daemon):
    with daemons.facing(area, lab, daemon, config) as pid:
        meter = Meter(lab.r1, pid)
        meter.measure()
        exchanges = lab.n2.exchanges()
        cost = meter.measure(
            lambda: lab.n2.connect(wait=False), routes=2 * COUNT, limit=MOST_SECONDS
        )
        return {
            "first sync, CPU": cost.cpu,
            "first sync, kernel": cost.kernel,
            "routes": len(lab.r1.kernel_routes("root fd00::/16")),
            "adjacencies lost": lab.n2.exchanges()
            - exchanges
            - (lab.n2.state() == "Full"),
        }


def test_externals(lab, config, say):
    area = Area(lab.neighbors, grid(COUNT), COUNT, externals=COUNT)
    rivals = report.Rivals(*(run(lab, config, area, each) for each in daemons.RIVALS))
    say(*report.table(f"{COUNT} externals (ms)", rivals))
    assert rivals.ours["routes"] == 2 * COUNT and not rivals.ours["adjacencies lost"]
