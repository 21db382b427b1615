# SPDX-License-Identifier: GPL-2.0-or-later
"""Which keys authenticate with which make, as doc/interop.rst tells it.

r1 has a link to each peer for each length of key.
"""

import pytest
from lib.ospf6_sr import makes
from lib.ospf6_sr.bird import Bird
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

from .diamond import PEERS

pytestmark = [pytest.mark.ospf6d]

LENGTHS = 30, 31, 62, 63


def agrees(make, length):
    """With the protocol ID, the keys between are longer than a digest but fit a block.

    FRR hashes those first, and BIRD does not.
    """
    return make.authenticates and not (make.kind is Bird and 31 <= length <= 62)


@lab_fixture
def lab(topology):
    topology.router("r1")
    for make, name in PEERS.items():
        topology.peer(name, make)
        for length in LENGTHS:
            topology.link("r1", name, key="k" * length, awaited=agrees(make, length))


@pytest.mark.parametrize("make", makes.ALL, ids=str)
def test_an_adjacency_comes_up_only_where_the_digests_agree(lab, make):
    peer = lab[PEERS[make]]

    def dropped(name):
        shown = lab.r1.show_json(f"show ipv6 ospf6 interface {name}")
        return shown[name]["authInfo"]["rxPktDrop"]

    for interface in peer.interfaces.values():
        (ours,) = interface.peers
        state = None
        if agrees(make, len(interface.link.key)):
            state = "Full"
        else:
            eventually(lambda: dropped(ours.name), what=f"a drop on {ours.name}")
        assert lab.r1.neighbor_states().get((ours.name, peer.router_id)) == state
