# SPDX-License-Identifier: GPL-2.0-or-later
"""The LSAs of an ABR and ASBR without segment routing, across its graceful restart.

    r3 ------- r1 ------- r2 ------- n9
     backbone     area 1     area 1
"""

import pytest
from lib.ospf6_sr import lsa, restart
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, routes

pytestmark = [pytest.mark.ospf6d]

R1 = "1.1.1.1"


@lab_fixture
def lab(topology):
    topology.dead_interval = 40
    topology.router("r1", "r2", "r3", srv6=False, locator=None, config=restart.GRACEFUL)
    topology.neighbor("n9")
    topology.link("r1", "r3")
    topology.link("r2", "n9", area=1)
    topology.link("r1", "r2", area=1)


def test_only_the_lsa_of_a_route_that_has_gone_is_flushed(lab):
    def flushed_summaries():
        return [it for it in lab.n9.history(lsa.INTER_AREA_PREFIX, R1) if it.flushed]

    def is_pending(*names):
        timers = lab.r1.show("show event timers")
        return any(each in timers for each in names)

    lab.r1.configure("router ospf6\nredistribute kernel")
    for prefix in A, B:
        lab.r1.run(f"ip route add {prefix} dev r1-r3 proto 99")
        eventually(lambda: prefix in routes(lab.r2))
    eventually(lambda: lab.r2.out_interfaces(f"{lab.r3.loopback}/128"))
    eventually(lambda: not is_pending("abr_task", "spf_calc"))
    before = flushed_summaries()

    # While r3 is silent, the restart lasts through an SPF and an ABR task.
    restart.stop_gracefully(lab.r1)
    lab.r1.run(f"ip route del {B}")
    with lab.r3.stalled("ospf6d"):
        lab.r1.start_daemon("ospf6d")
        eventually(lambda: lab.r1.neighbor_states(), {("r1-r2", "2.2.2.2"): "Full"})
        eventually(lambda: not is_pending("abr_task", "spf_calc"))
        assert is_pending("grace_period_expired")
        assert flushed_summaries() == before

    eventually(lambda: list(routes(lab.r2)), [A])
    assert lab.r2.out_interfaces(f"{lab.r3.loopback}/128")
