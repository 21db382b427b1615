# SPDX-License-Identifier: GPL-2.0-or-later
"""The LSAs of an ABR and ASBR without segment routing, across its graceful restart.

    n9 ------- r1 ------- r2
     backbone     area 1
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
    topology.router("r1", "r2", srv6=False, locator=None, config=restart.GRACEFUL)
    topology.neighbor("n9")
    topology.link("r1", "n9")
    topology.link("r1", "r2", area=1)


def test_only_the_lsa_of_a_route_that_has_gone_is_flushed(lab):
    def summaries():
        return sorted(each.body for each in lab.n9.heard(lsa.INTER_AREA_PREFIX, R1))

    def pending():
        return lab.r1.show("show event timers")

    for prefix in A, B:
        lab.r1.run(f"ip route add {prefix} dev r1-n9 proto 99")
        lab.r1.configure("router ospf6\nredistribute kernel")
        eventually(lambda: prefix in routes(lab.r2))
    eventually(lambda: "abr_task" not in pending())
    before = eventually(summaries)

    # While n9 is silent, the restart lasts through an SPF and an ABR task.
    restart.stop_gracefully(lab.r1)
    lab.n9.disconnect()
    lab.r1.run(f"ip route del {B}")
    lab.r1.start_daemon("ospf6d")
    eventually(lambda: lab.r1.neighbor_states(), {("r1-r2", "2.2.2.2"): "Full"})
    eventually(lambda: "abr_task" not in pending() and "spf_calc" not in pending())
    assert "gr_grace_period_expired" in pending()
    assert lab.r2.out_interfaces(f"{lab.r1.loopback}/128")
    lab.n9.connect()

    eventually(lambda: list(routes(lab.r2)), [A], timeout=30)
    eventually(summaries, before)
