# SPDX-License-Identifier: GPL-2.0-or-later
"""Our routers restart among all the other makes; diamond.py draws the network.

Each line there is a LAN and a point-to-point link. The peers are the DRs of r1's LANs,
and r2 is the DR of its own. Only r2's links are authenticated.
"""

import signal

import pytest
from lib.ospf6_sr import makes, restart
from lib.ospf6_sr.bird import Bird
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

from . import checks, diamond

pytestmark = [pytest.mark.ospf6d]

either_router = pytest.mark.parametrize("name", ["r1", "r2"], ids=["open", "keyed"])


@lab_fixture
def lab(topology):
    keys = {make: checks.KEY for make in makes.ALL if make.authenticates}
    diamond.declare_routers(topology)
    # In the order of their names, which is that of the Router-LSA after a restart
    for make, name in diamond.PEERS.items():
        topology.lan("r1", name, priority={"r1": 0})
        topology.lan("r2", name, priority={name: 0}, key=keys.get(make))
    for make, name in diamond.PEERS.items():
        topology.link("r1", name)
        topology.link("r2", name, key=keys.get(make))


def times_helped(lab):
    return {str(peer.make): peer.times_helped() for peer in lab.peers}


@either_router
@pytest.mark.parametrize("planned", [True, False], ids=["planned", "crash"])
def test_every_make_helps_with_a_graceful_restart(lab, name, planned):
    router = lab[name]
    sids = diamond.settle(lab)
    on_both_links = {make: count + 2 for make, count in times_helped(lab).items()}

    with diamond.changed_routes(lab, lab.routers + lab.peers) as changes:
        restart.stop_gracefully(router, planned)
        router.start_daemon("ospf6d")
        eventually(lambda: restart.is_over(router))
        eventually(lambda: times_helped(lab), on_both_links)
        assert diamond.settle(lab) == sids

    # If BIRD computes just while it exchanges databases on a point-to-point link, it
    # leaves out that next hop for a moment. The zebra of FRR 10.3 replaces each route
    # that the new ospf6d sends, even by the same.
    for node, line in changes:
        assert not line.startswith("Deleted"), changes
        assert node == name or isinstance(lab[node], Bird), changes


@either_router
def test_all_comes_back_after_a_plain_restart(lab, name):
    sids = diamond.settle(lab)
    lab[name].configure("router ospf6\nno graceful-restart")
    lab[name].stop_daemon("ospf6d", signal.SIGTERM)
    for peer in lab.peers:
        eventually(lambda: peer.out_interfaces(lab[name].locator), [])
    lab[name].start_daemon("ospf6d")
    assert diamond.settle(lab) == sids


def test_all_comes_back_after_a_plain_restart_of_the_peers(lab):
    """Here, where BIRD's links are authenticated too."""
    sids = diamond.settle(lab)
    for peer in lab.peers:
        peer.stop_ospf()
    eventually(lambda: lab.r1.out_interfaces(lab.r2.locator), [])
    for peer in lab.peers:
        peer.start_ospf()
    assert diamond.settle(lab) == sids
