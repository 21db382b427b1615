# SPDX-License-Identifier: GPL-2.0-or-later
"""Well-formed LSAs that strain FRR's own route calculation, and a crowded link.

    spokes ~~~ n6 --- r1 --- n9 ~~~ FAR ~~~ FARTHER

Without segment routing, r1 computes its routes with FRR's code.
"""

import socket
import struct

import pytest
from lib.ospf6_sr import lsa
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.packet import INIT, MASTER, MORE
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, routes, stage_fixture

from . import by_hand

pytestmark = [pytest.mark.ospf6d]

FAR, FARTHER = "10.0.0.20", "10.0.0.21"
# Neighbours that are made by hand outlast the module.
DEAD = 3000
REACHED = {A: ["r1-n9"]}

stage = stage_fixture()


@lab_fixture
def lab(topology):
    timers = (f"ipv6 ospf6 {each}-interval {DEAD}" for each in ("dead", "retransmit"))
    topology.router("r1", srv6=False, config="\n".join(["interface r1-n6", *timers]))
    topology.neighbor("n6", connect=False)
    topology.link("r1", "n6")
    topology.neighbor("n9")
    topology.link("r1", "n9")


def links_of_far(n9):
    """Announces all but the Router-LSA of FAR, and returns the links for that."""
    n9.network.connect(n9.router_id, FAR)
    n9.network.connect(FAR, FARTHER)
    n9.network[FARTHER].prefixes.append(A)
    links = n9.network[FAR].links
    n9.network.remove(FAR)
    n9.announce()
    return links


def test_a_router_may_be_a_candidate_hundreds_of_times(lab, stage):
    for _ in range(300):
        lab.n9.network.connect(lab.n9.router_id, FAR)
    lab.n9.network[FAR].prefixes.append(A)

    lab.n9.announce()

    eventually(lambda: routes(lab.r1), REACHED)


def test_router_lsas_may_add_up_to_more_than_an_lsa_holds(lab, stage):
    dead_ends = [lsa.Link("10.0.0.99", 5000 + each, 1) for each in range(2100)]
    large = [lsa.router_lsa(FAR, *dead_ends, lsid=lsid) for lsid in (1, 2)]
    stage.flood(lab.n9, *large)

    stage.flood(lab.n9, lsa.router_lsa(FAR, *links_of_far(lab.n9)))

    eventually(lambda: routes(lab.r1), REACHED)


@pytest.mark.parametrize("live, flushed", [([1, 2], 0), ([0], 1)])
def test_a_flushed_router_lsa_does_not_count(lab, stage, live, flushed):
    links = links_of_far(lab.n9)
    gone = lsa.router_lsa(FAR, lsid=flushed)
    stage.flood(lab.n9, gone)
    parts = [lsa.router_lsa(FAR, *links, lsid=lsid) for lsid in live]
    stage.flood(lab.n9, *parts)
    eventually(lambda: routes(lab.r1), REACHED)
    # It stays in the database until the remover's timer.
    lab.n9.flush(gone)

    lab.n9.network.connect(FARTHER, "10.0.0.22")
    lab.n9.network["10.0.0.22"].prefixes.append(B)
    lab.n9.announce(wait=False)

    eventually(lambda: routes(lab.r1), REACHED | {B: ["r1-n9"]})


def test_an_lsa_may_list_a_prefix_twice(lab, stage):
    router = lab.n9.router_id
    stage.flood(lab.n9, lsa.intra_area_prefix_lsa(router, B, lsid=1))
    eventually(lambda: routes(lab.r1), {B: ["r1-n9"]})
    twice = [lsa.prefix(A, metric=metric) for metric in (20, 5)]

    stage.flood(lab.n9, lsa.intra_area_prefix_lsa(router, *twice, lsid=2))

    eventually(lambda: routes(lab.r1), REACHED | {B: ["r1-n9"]})


def test_a_hub_may_have_hundreds_of_spokes_on_one_link(lab):
    spokes = [f"10.1.{number // 200}.{number % 200}" for number in range(300)]
    hub = socket.inet_aton(lab.r1.router_id)

    def description(spoke, flags, sequence):
        body = struct.pack("!IHxBI", by_hand.OPTIONS, 1500, flags, sequence)
        return by_hand.packet(by_hand.DESCRIPTION, spoke, body)

    def hello(spoke):
        body = by_hand.hello(spoke, DEAD)[16:] + hub
        return by_hand.packet(by_hand.HELLO, spoke, body)

    # As the master with an empty database, a spoke needs only these three packets.
    steps = {
        None: hello,
        "ExStart": lambda spoke: description(spoke, INIT | MORE | MASTER, 1),
        "ExChange": lambda spoke: description(spoke, MASTER, 2),
    }

    def advance():
        states = lab.r1.neighbor_states()
        late = {each: states.get(("r1-n6", each)) for each in spokes}
        late = {each: state for each, state in late.items() if state != "Full"}
        packets = [steps[state](each) for each, state in late.items()]
        by_hand.send(lab.node("n6"), *packets[:100])
        return late

    def links():
        lsas = lab.n9.heard(lsa.ROUTER, lab.r1.router_id)
        return sum((len(each) - 24) // 16 for each in lsas)

    eventually(advance, {}, what="the spokes' adjacencies")
    eventually(links, len(spokes) + 1)
