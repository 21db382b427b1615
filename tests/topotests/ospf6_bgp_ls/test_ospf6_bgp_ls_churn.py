# SPDX-License-Identifier: GPL-2.0-or-later
"""After any change and any restart, the consumers have what the LSDB has.

    area 0:  n2 ===== r1 ===== n3  area 1, each with a dozen routers behind it
                    / |  \\
    both:    r4 -- LAN   h5, a controller
"""

import os
import random
import signal

import pytest
from lib.ospf6_sr import controller, restart
from lib.ospf6_sr.controller import LINK, NODE, PREFIX, SID, Controller, exported
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.release import IS_10_3

from . import lsdb
from .churn import FAR_ASBR, Churn

pytestmark = [pytest.mark.ospf6d, pytest.mark.bgpd, pytest.mark.sharpd]
__test__ = not IS_10_3

SEED = int(os.environ.get("OSPF6_CHURN_SEED", 1))
BURSTS = int(os.environ.get("OSPF6_CHURN_BURSTS", 25))
QUICK = """
router ospf6
timers throttle spf 0 50 200
timers lsa min-arrival 0
exit
"""


@lab_fixture
def lab(topology):
    topology.router("r1", daemons=("bgpd", "sharpd"), config=QUICK)
    topology.router("r4")
    topology.neighbor("n2")
    topology.neighbor("n3")
    topology.host("h5")
    topology.link("r1", "n2", numbered=False)
    topology.link("r1", "n3", area=1)
    topology.lan("r1", "r4", area=1)
    # A graceful restart ends early only with a helper in each area.
    topology.link("r1", "r4")
    topology.link("r1", "h5", ospf=False)


@pytest.fixture(scope="module")
def consumer(lab):
    lab.r1.configure(controller.bgp_config(lab.r1, lab.h5.loopback))
    lab.r1.show("sharp import-te")
    lab.r1.configure(controller.EXPORT)
    consumer = Controller(lab.h5, lab.r1.interfaces["r1-h5"].address)
    yield consumer
    consumer.close()


@pytest.fixture(scope="module")
def burst(lab):
    rng = random.Random(SEED)
    areas = Churn(lab.n2, 0, rng), Churn(lab.n3, 1, rng)

    def burst(count=8):
        for area in areas:
            area.burst(count)

    return burst


def difference(lab, consumer):
    wanted, got = lsdb.of_database(lab.r1), lsdb.of_routes(consumer.routes())
    names = wanted.keys() | got.keys()
    pairs = {name: (wanted.get(name), got.get(name)) for name in names}
    return {name: pair for name, pair in pairs.items() if pair[0] != pair[1]}


def settle(lab, consumer):
    __tracebackhide__ = True
    eventually(lambda: difference(lab, consumer), {}, what="(LSDB, BGP-LS) to agree")


def counts_agree(lab, consumer):
    """Of ospf6d, of BGP-LS and of a TE database"""
    counts = [len(consumer.find(kind=it)) for it in (NODE, LINK, PREFIX, SID)]
    shown = exported(lab.r1)
    assert [shown[it] for it in ("nodes", "links", "prefixes", "sids")] == counts
    ted = lab.r1.show_json("show sharp ted")["ted"]
    in_ted = ted["verticesCount"], ted["edgesCount"], ted["subnetsCount"]
    return in_ted == (counts[0], counts[1], counts[2] + counts[3])


def test_each_burst_arrives(lab, consumer, burst):
    seen = set()
    for _ in range(BURSTS):
        burst()
        settle(lab, consumer)
        eventually(lambda: counts_agree(lab, consumer))
        seen |= consumer.routes().keys()

    assert exported(lab.r1)["wholeExports"] == 1
    assert len(consumer.withdrawn) > BURSTS
    assert sum(":" in it.node and it.kind == PREFIX for it in seen) > 3
    assert any(it.node == FAR_ASBR for it in seen)


@pytest.mark.parametrize("daemon", ["bgpd", "ospf6d"])
@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL], ids=["stop", "kill"])
def test_what_changes_while_a_daemon_is_away_arrives(lab, consumer, burst, daemon, how):
    lab.r1.stop_daemon(daemon, how)
    if (daemon, how) == ("ospf6d", signal.SIGTERM):
        eventually(consumer.routes, {}, timeout=10)
    loopback = f"fd00:4::{how:d}:{len(daemon)}/128"
    lab.r4.run(f"ip address flush lo to fd00:4::/32; ip address add {loopback} dev lo")

    lab.r1.start_daemon(daemon)
    eventually(lambda: consumer.find(node=lab.r4.router_id, what=loopback))
    lab.wait_for_adjacencies()
    burst()
    settle(lab, consumer)
    eventually(lambda: counts_agree(lab, consumer))


def test_a_graceful_restart_withdraws_nothing(lab, consumer):
    lab.r4.configure(restart.GRACEFUL)
    lab.r1.configure(restart.GRACEFUL)
    # The test neighbours do not help.
    for neighbor in lab.n2, lab.n3:
        neighbor.disconnect()
    eventually(lambda: not consumer.find(kind=LINK, what=lab.n3.router_id))
    eventually(lambda: not consumer.find(kind=LINK, what=lab.n2.router_id))
    settle(lab, consumer)
    consumer.withdrawn.clear()

    restart.stop_gracefully(lab.r1)
    lab.r1.start_daemon("ospf6d")
    eventually(lambda: exported(lab.r1)["state"], "up to date")
    settle(lab, consumer)

    assert consumer.routes().keys().isdisjoint(consumer.withdrawn)
    assert consumer.find(node=lab.r4.router_id, kind=SID)
    lab.r1.configure("router ospf6\nno graceful-restart")
    for neighbor in lab.n2, lab.n3:
        neighbor.connect()


def test_what_changes_while_zebra_is_away_arrives(lab, consumer, burst):
    settle(lab, consumer)
    lab.r1.kill_daemon("zebra")
    burst(20)
    eventually(lambda: exported(lab.r1)["state"], "no zebra")
    assert difference(lab, consumer)

    lab.r1.start_daemon("zebra")
    settle(lab, consumer)
    burst()
    settle(lab, consumer)
