# SPDX-License-Identifier: GPL-2.0-or-later
"""We help each other make with a graceful restart; diamond.py draws the network.

r1's links are LANs, and r2's are point-to-point. There are no parallel links, since
unpatched FRR ends its restart as soon as one of them is back.
"""

import pytest
from lib.ospf6_sr import makes, restart
from lib.ospf6_sr.bird import Bird
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

from . import checks, diamond

pytestmark = [pytest.mark.ospf6d]


@lab_fixture
def lab(topology):
    diamond.declare_routers(topology)
    for make, name in diamond.PEERS.items():
        # BIRD starts its cryptographic sequence numbers anew, so that to a neighbour
        # that has kept the adjacency its packets are replays.
        key = checks.KEY if make is makes.FRR_10_3 else None
        # The others cannot restart as the DR of such a LAN: BIRD 2.0 hangs, BIRD 2.17
        # waits for the end of the grace period, and FRR 8.4 stays in 2-Way.
        ineligible = "r1" if make is makes.FRR_10_3 else name
        topology.lan("r1", name, priority={ineligible: 0}, key=key)
        topology.link("r2", name, key=key)


@pytest.mark.parametrize("make", makes.ALL, ids=str)
def test_our_routes_and_sids_outlast_its_graceful_restart(lab, make):
    peer = lab[diamond.PEERS[make]]
    sids = diamond.settle(lab)

    def our_sids():
        return [restart.sid_values(router) for router in lab.routers]

    with diamond.changed_routes(lab, lab.routers) as changes_while_down:
        peer.stop_gracefully()
        for router in lab.routers:
            eventually(lambda: list(restart.helped(router)), [peer.router_id])
        beyond_the_dead_interval = lab.topology.dead_interval + 1
        with pytest.raises(AssertionError, match="gave up"):
            eventually(lambda: our_sids() != sids, timeout=beyond_the_dead_interval)
    assert changes_while_down == []

    with diamond.changed_routes(lab, lab.routers) as changes_on_return:
        peer.start_ospf(graceful=True)
        for router in lab.routers:
            eventually(lambda: restart.helped(router), {})
        assert diamond.settle(lab) == sids
    for router in lab.routers:
        assert all("-> ExStart" in each for each in checks.lost_adjacencies(router))
    # If it is done within MinLSInterval, BIRD flushes its Router-LSA for a moment.
    assert changes_on_return == [] or make.kind is Bird
