# SPDX-License-Identifier: GPL-2.0-or-later
"""Debian's own isisd and ospfd flood the Adj-SIDs per algorithm that they do not know.

    r1 ---- p2 ---- r3
     +====== r4     A link and a LAN, so that r1 has both forms in a plane
"""

import re

import pytest
from lib.ospf6_sr import makes
from lib.ospf6_sr import other_igps as igps
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.other_igps import ISIS, OSPF, PER_ALGORITHM
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.release import IS_10_3
from lib.ospf6_sr.stock_frr import StockFrr

pytestmark = [pytest.mark.isisd, pytest.mark.ospfd]
__test__ = not IS_10_3


class OtherIgps(StockFrr):
    def start_ospf(self, graceful=False):
        interfaces = self.interfaces.values()
        for each in interfaces:
            self.run(f"ip address add {igps.ipv4_address(each)}/24 dev {each.name}")
        for name, config in ("isisd", igps.isis_config), ("ospfd", igps.ospf_config):
            self._file(f"{name}.conf").write_text(config(2, interfaces))
            self._launch_daemon(name)


@lab_fixture
def lab(topology):
    topology.router("r1", "r3", "r4", daemons=["isisd", "ospfd"], **igps.WITHOUT_OSPF6)
    topology.peer("p2", makes.FRR_10_3._replace(kind=OtherIgps))
    topology.link("r1", "p2", ospf=False)
    topology.link("p2", "r3", ospf=False)
    topology.link("r1", "r4")
    topology.lan("r1", "r4")
    for name in "r1", "r3", "r4":
        spec = topology.nodes[name]
        spec.config = igps.ipv4_config(spec.interfaces)
        spec.config += igps.isis_config(spec.number, spec.interfaces)
        spec.config += igps.plane_config(128, "advertise-definition")
        spec.config += igps.ospf_config(spec.number, spec.interfaces)
        spec.config += f"{ISIS.section}\n{PER_ALGORITHM}\n{OSPF.section}\n"
        spec.config += f"{PER_ALGORITHM}\nsegment-routing adjacency-sid algorithm 128"


def is_adjacent(router, igp):
    """In OSPFv2 the peer must also have acknowledged every LSA."""
    if igp is ISIS:
        shown = router.show("show isis neighbor")
        return bool(re.search(rf"{router.name}-p2 +1 +Up", shown))
    (peer,) = router.show_json("show ip ospf neighbor")["neighbors"]["2.2.2.2"]
    unacknowledged = peer["linkStateRetransmissionListCounter"]
    return peer["converged"] == "Full" and not unacknowledged


@pytest.mark.parametrize("igp", [ISIS, OSPF], ids=lambda it: it.daemon)
def test_both_forms_get_through_and_the_adjacencies_stay(lab, igp):
    def forms():
        return set(igp.labels(lab.r3, "receivedSids", "lan"))

    eventually(forms, {(True,), (False,)})

    for router in lab.r1, lab.r3:
        eventually(lambda: is_adjacent(router, igp))
