# SPDX-License-Identifier: GPL-2.0-or-later
"""The export of a large area in BGP-LS. See doc/benchmarks.rst.

    h20, a controller ------ r1 ====== n2 to n5 ====== a grid
"""

import pytest
from common.options import scaled
from common.process import Process
from common.vty import Vty
from common.watch import handlers_of
from lib.ospf6_sr import controller, repairs
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

from . import grid

pytestmark = [pytest.mark.ospf6d, pytest.mark.bgpd]

COUNT = scaled(10000, least=100)


@lab_fixture
def lab(topology):
    grid.declare(topology, neighbors=4, daemons=("bgpd",))
    topology.host("h20")
    topology.link("r1", "h20", ospf=False)


def test_bgp_ls(lab, watch, report, say):
    def is_sent():
        return (
            not repairs.spf_is_pending(watch.vty)
            and controller.exported(watch.vty).get("state") == "up to date"
        )

    def measure(title, change):
        before = controller.exported(watch.vty)
        bgpd.show("clear event cpu")
        cost = watch.measure(lambda: (change(), watch.until(is_sent))[1])
        after = controller.exported(watch.vty)
        for key in "updates", "withdrawals":
            cost.notes.append(f"{key}: {after[key] - before.get(key, 0):,}")
        longest = max(handlers_of(bgpd), key=lambda each: each.longest_cpu)
        cost.notes.append(f"bgpd's longest: {longest}")
        report(f"BGP-LS, {COUNT:,} routers: {title}", cost)

    def announced():
        """The number of routes that the controller gets until it has all"""
        eventually(
            lambda: len(consumer.routes()),
            controller.count_exported(lab.r1),
            timeout=300,
        )
        count = len(consumer.updated)
        consumer.updated.clear()
        return count

    area = grid.Grid(lab.neighbors, COUNT)
    area.load()
    watch.settle(lambda: not repairs.spf_is_pending(watch.vty))
    bgpd = Vty(lab.r1, "bgpd")
    lab.r1.configure(controller.bgp_config(lab.r1, lab.h20.loopback))
    daemons = {name: Process(lab.r1.pid(name)) for name in ("ospf6d", "zebra", "bgpd")}
    sizes = {name: each.megabytes() for name, each in daemons.items()}

    measure("first export", lambda: lab.r1.configure(controller.EXPORT))
    consumer = controller.Controller(lab.h20, lab.r1.interfaces["r1-h20"].address)
    say(f"The controller has {announced():,} routes.")
    for name, each in daemons.items():
        say(f"{name} has grown by {each.megabytes() - sizes[name]:.0f} MB.")

    measure("a link's metric", lambda: area.set_metric(COUNT // 2 + 5, 50))
    assert announced() == 1
    measure("a new prefix", area.add_prefix)
    assert announced() == 1
    assert not consumer.withdrawn
    consumer.close()
    bgpd.close()
