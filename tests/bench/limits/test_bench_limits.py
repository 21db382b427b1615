# SPDX-License-Identifier: GPL-2.0-or-later
"""How time and memory grow up to the limits per router. See doc/benchmarks.rst.

    r1 ------ n2 ------ the greedy router
"""

import pytest
from common.meter import Meter
from lib.ospf6_sr import heaps
from lib.ospf6_sr.lab import lab_fixture

pytestmark = [pytest.mark.ospf6d]

STEP = 8
# For the audit, which follows the LSAs by three seconds
AFTERMATH_SECONDS = 5


@lab_fixture
def lab(topology):
    topology.dead_interval = 120
    topology.router("r1")
    topology.neighbor("n2", retransmit_interval=5)
    topology.link("r1", "n2", mtu=heaps.MTU)


def cost_of(lab, lsas):
    """Milliseconds of CPU and megabytes, in a new daemon."""
    lab.n2.disconnect()
    lab.r1.restart_daemon("ospf6d")
    lab.n2.connect()
    meter = Meter(lab.r1, lab.r1.pid("ospf6d"))
    meter.measure()
    before = meter.megabytes()
    cpu = meter.measure(lambda: lab.n2.flood(*lsas)).cpu
    cpu += meter.measure(least=AFTERMATH_SECONDS).cpu
    lab.n2.forget(*lsas)
    return cpu, meter.megabytes() - before


@pytest.mark.parametrize("kind", ["locators", "SIDs"])
def test_growth(lab, capsys, kind):
    lab.n2.network.connect(lab.n2.router_id, heaps.GREEDY)
    lab.n2.announce()
    most, make = heaps.LIMITS[kind]
    few, many = cost_of(lab, make(most // STEP)), cost_of(lab, make(most))
    assert lab.r1.out_interfaces("fd66::/48") == ["r1-n2"]

    with capsys.disabled():
        print(f"\n\n{kind:12}{most // STEP:10}{most:10}{'growth':>10}")
        for name, small, large in zip(("CPU (ms)", "memory (MB)"), few, many):
            print(f"{name:12}{small:10.1f}{large:10.1f}{large / small:10.1f}")
