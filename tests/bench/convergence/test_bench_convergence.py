# SPDX-License-Identifier: GPL-2.0-or-later
"""What a change costs us, stock ospf6d, BIRD and isisd. See doc/benchmarks.rst.

    r1 ====== n2, n3, n4, n5 ====== a generated area
"""

import os
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import pytest
from common.area import Area
from common.meter import Meter
from common.shapes import SHAPES
from lib.ospf6_sr import repairs
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import TIMEOUT, eventually

from . import choices, daemons, report

pytestmark = [pytest.mark.ospf6d]

PLANE = 128
NEIGHBORS = "n2", "n3", "n4", "n5"
# The pause before the next change outlasts SPF's hold time, and the wait for repairs.
PAUSE, PAUSE_WITH_FEATURES = 0.06, 0.13


@lab_fixture
def lab(topology):
    topology.dead_interval = 120
    topology.router("r1", config="router ospf6\ntimers throttle spf 0 50 500")
    for name in NEIGHBORS:
        topology.neighbor(name, **daemons.NEIGHBOR, time_limit=3500)
        topology.link("r1", name)


@pytest.fixture(scope="module")
def results(say):
    results = {}
    yield results
    if results:
        say(*report.tables(results))
        path = Path(os.environ["SRV6_BUILDDIR"], "build/convergence.svg")
        report.chart(results, path)


def route_count(lab):
    return len(lab.r1.kernel_routes("root fd00::/16"))


def summary_count(lab):
    areas = lab.r1.show_json("show ipv6 ospf6")["areas"]
    return areas["1"]["numberOfAreaScopedLsa"]


@contextmanager
def with_ti_lfa(lab, area):
    def protect(no=""):
        lines = (f"interface r1-{each}\n{no}{repairs.TI_LFA}" for each in NEIGHBORS)
        lab.r1.configure("\n".join(lines))

    protect()
    eventually(lambda: repairs.summary(lab.r1)["routes"]["protected"], timeout=600)
    yield
    protect("no ")


@contextmanager
def as_abr(lab, area):
    lab.r1.run("ip link add spare up type veth && ip link set veth0 up")
    lab.r1.configure("interface spare\nipv6 ospf6 passive\nipv6 ospf6 area 1")
    eventually(lambda: summary_count(lab) > area.count, timeout=600)
    yield
    lab.r1.configure("interface spare\nno ipv6 ospf6 area\nno ipv6 ospf6 passive")
    lab.r1.run("ip link del spare")


@contextmanager
def with_flex_algo(lab, area):
    """It stays, so it comes last."""
    lab.r1.configure(f"router ospf6\nflex-algo {PLANE}\nadvertise-definition")
    lab.n2.flood(*area.srv6_lsas((0, PLANE)), wait=False)
    eventually(lambda: route_count(lab), 2 * area.count, timeout=600)
    yield


FEATURES = {"ti-lfa": with_ti_lfa, "abr": as_abr, "flex-algo": with_flex_algo}


def series(meter, turn, kind, pause):
    make, undo = (partial(turn.change, kind, each) for each in (True, False))
    return meter.series(make, undo, choices.SECONDS, pause, turn.spacing)


def run(lab, config, area, rival):
    with daemons.RIVALS[rival](lab, config, area) as turn:
        meter = Meter(lab.r1, turn.pid)
        meter.measure()
        first = meter.measure(turn.connect_first, routes=area.count, limit=TIMEOUT)
        assert route_count(lab) == area.count

        turn.connect_others()
        meter.settle()
        figures = report.Figures(meter.megabytes(), {"sync": first})
        for kind in choices.CHANGES:
            figures.costs[kind] = series(meter, turn, kind, PAUSE)
        for feature in choices.FEATURES if rival == "ours" else ():
            with FEATURES[feature](lab, area):
                meter.settle()
                cost = series(meter, turn, "far-link", PAUSE_WITH_FEATURES)
                figures.costs[feature] = cost
    return figures


@pytest.mark.parametrize("count", choices.SIZES, ids="{}_routers".format)
@pytest.mark.parametrize("shape", list(filter(choices.rivals_on, choices.SHAPES)))
def test_convergence(lab, config, results, say, shape, count):
    area = Area(lab.neighbors, SHAPES[shape](count), count)
    rivals = {each: run(lab, config, area, each) for each in choices.rivals_on(shape)}
    results[shape, count] = rivals
    say(*report.details(shape, count, rivals))
