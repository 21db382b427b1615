# SPDX-License-Identifier: GPL-2.0-or-later
"""Many neighbours come up at once, and each needs SIDs. See doc/benchmarks.rst.

    r1 ------ a LAN of test neighbours, in h2
"""

import pytest
from common.options import scaled
from lib.ospf6_sr import lsa, mpls
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.tlv import split, values

from . import grid
from .crowd import Crowd

pytestmark = [pytest.mark.ospf6d]

COUNT = scaled(64, least=2)
PLANES = 8
LIMIT_SECONDS = 120
# The sub-TLVs for a neighbour on a LAN: End.X, Adj-SID, and Adj-SID of an algorithm
SID_TYPES = lsa.SUB_LAN_END_X_SID, 6, mpls.PER_ALGORITHM_TYPES[1]


@lab_fixture
def lab(topology):
    topology.dead_interval = 600
    topology.router("r1", config="router ospf6\ntimers throttle spf 0 50 500")
    topology.host("h2")
    topology.link("r1", "h2")


def become_dr(lab, watch):
    """A short dead interval cuts the wait before the election."""
    interface = "interface r1-h2\nipv6 ospf6"
    lab.r1.configure(f"{interface} dead-interval 2\nno ipv6 ospf6 passive")
    lab.r1.configure(f"{interface} network broadcast")
    shown = "show ipv6 ospf6 interface r1-h2"
    assert watch.poll(lambda: "State DR," in watch.vty.show(shown), 30)
    lab.r1.configure(f"{interface} dead-interval {lab.topology.dead_interval}")


def advertised(lab, crowd):
    """How many SIDs for its adjacencies r1 has flooded."""
    return sum(
        sub_tlv.type in SID_TYPES
        for each in crowd.heard(lsa.E_ROUTER, lab.r1.router_id)
        for link in values(each.body[4:], lsa.TLV_ROUTER_LINK)
        for sub_tlv in split(link[16:])
    )


def test_lan_sids(lab, watch, report):
    algorithms = grid.algorithms(PLANES)
    tlvs = lsa.srv6_capabilities(), lsa.sr_algorithm(0, *algorithms), mpls.block(16000)
    crowd = Crowd(lab, lab.h2, COUNT, *tlvs)
    config = (
        grid.flex_config(PLANES),
        grid.mpls_config(lab.r1, PLANES),
        f"{mpls.SECTION}\nadjacency-sid per-algorithm\nexit",
        *(f"flex-algo {each}\nadvertise-definition\nexit" for each in algorithms),
    )
    lab.r1.configure("\n".join(config))
    become_dr(lab, watch)
    wanted = 2 * COUNT * (PLANES + 1)

    def event():
        crowd.connect()
        return watch.poll(lambda: advertised(lab, crowd) == wanted, LIMIT_SECONDS)

    with crowd.running():
        watch.settle(lambda: True, later=0)
        cost = watch.measure(event)
        cost.notes.append(f"advertised: {advertised(lab, crowd)} of {wanted} SIDs")
    report(f"LAN with {COUNT} neighbors: all SIDs advertised", cost)
