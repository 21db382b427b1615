# SPDX-License-Identifier: GPL-2.0-or-later
"""What a change costs us, stock ospf6d and BIRD. See doc/benchmarks.rst.

    r1 ====== n2, n3, n4, n5 ====== a generated area
"""

import os
from pathlib import Path
from statistics import median

import pytest
from common.area import Area
from common.meter import Meter
from common.shapes import SHAPES
from lib.ospf6_sr import repairs
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

from . import daemons, report

pytestmark = [pytest.mark.ospf6d]

PLANE = 128
RUNS = 4
# For work that a daemon puts off, such as acknowledging and counting faults
AFTERMATH_SECONDS = 2
NEIGHBORS = "n2", "n3", "n4", "n5"
CHANGES = "far link", "near link", "far prefix", "near prefix"


@lab_fixture
def lab(topology):
    topology.dead_interval = 120
    topology.router("r1", config="router ospf6\ntimers throttle spf 0 50 500")
    for name in NEIGHBORS:
        topology.neighbor(name, connect=False, retransmit_interval=5, time_limit=3500)
        topology.link("r1", name)


@pytest.fixture(scope="module")
def results():
    results = {}
    yield results
    if results:
        report.chart(
            results, Path(os.environ["SRV6_BUILDDIR"], "build/convergence.svg")
        )


def route_count(lab):
    return len(lab.r1.kernel_routes("root fd00::/16"))


def summary_count(lab):
    areas = lab.r1.show_json("show ipv6 ospf6")["areas"]
    return areas["1"]["numberOfAreaScopedLsa"]


def cost_of(lab, area, meter, kind):
    def once(changed):
        change = area.change(kind, changed)
        return meter.measure(lambda: lab.n2.flood(*change, wait=False))

    costs = [once(run % 2 == 0) for run in range(RUNS)]
    kernel = [each.kernel for each in costs]
    assert all(kernel), f"a {kind} change has moved no route"
    costs.append(meter.measure(least=AFTERMATH_SECONDS))
    return sum(each.cpu for each in costs) / RUNS, median(kernel)


def common_figures(lab, area, meter):
    first = meter.measure(lambda: lab.n2.connect(wait=False), routes=area.count)
    assert route_count(lab) == area.count
    figures = {"first sync, CPU": first.cpu, "first sync, kernel": first.kernel}

    for neighbor in lab.neighbors[1:]:
        neighbor.connect()
    meter.settle()
    figures["memory (MB)"] = meter.megabytes()
    for kind in CHANGES:
        cost = cost_of(lab, area, meter, kind)
        figures[f"{kind}, CPU"], figures[f"{kind}, kernel"] = cost
    return figures


def further_figures(lab, area, meter, plain):
    """What TI-LFA, being an ABR, and a plane each add to a far link change."""

    def protect(no=""):
        lines = (f"interface r1-{each}\n{no}{repairs.TI_LFA}" for each in NEIGHBORS)
        lab.r1.configure("\n".join(lines))

    def added():
        meter.settle()
        return cost_of(lab, area, meter, "far link")[0] - plain

    protect()
    eventually(lambda: repairs.summary(lab.r1)["routes"]["protected"], timeout=600)
    figures = {"+ TI-LFA, CPU": added()}
    protect("no ")

    lab.r1.run("ip link add spare up type veth && ip link set veth0 up")
    lab.r1.configure("interface spare\nipv6 ospf6 passive\nipv6 ospf6 area 1")
    eventually(lambda: summary_count(lab) > area.count, timeout=600)
    figures["+ an area, CPU"] = added()
    lab.r1.configure("interface spare\nno ipv6 ospf6 area\nno ipv6 ospf6 passive")
    lab.r1.run("ip link del spare")

    lab.r1.configure(f"router ospf6\nflex-algo {PLANE}\nadvertise-definition")
    lab.n2.flood(*area.srv6_lsas((0, PLANE)), wait=False)
    eventually(lambda: route_count(lab), 2 * area.count, timeout=600)
    return figures | {"+ a plane, CPU": added()}


def run(lab, config, area, daemon):
    with daemons.facing(area, lab, daemon, config) as pid:
        meter = Meter(lab.r1, pid)
        meter.measure()
        figures = common_figures(lab, area, meter)
        if daemon is daemons.ours:
            figures |= further_figures(lab, area, meter, figures[report.FAR_LINK])
    return figures


@pytest.mark.parametrize("count", [100, 1000, 10000], ids="{}_routers".format)
@pytest.mark.parametrize("shape", SHAPES)
def test_convergence(lab, config, results, say, shape, count):
    area = Area(lab.neighbors, SHAPES[shape](count), count)
    rivals = report.Rivals(*(run(lab, config, area, each) for each in daemons.RIVALS))
    results[shape, count] = rivals
    smaller = results.get((shape, count // 10))
    say(*report.table(f"{shape}, {count} (ms)", rivals, smaller))
