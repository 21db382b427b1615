# SPDX-License-Identifier: GPL-2.0-or-later
"""Adjacencies over links that duplicate, delay and lose packets.

    n1 ------- r5 ------- n9

r5 is master of n1 and slave of n9. Each neighbour has more LSAs than fit into one
packet of any type.
"""

import socket
import struct

import pytest
from lib.ospf6_sr import lsa, packet
from lib.ospf6_sr.impairment import Delay, Duplicate, Lose, Mix
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.release import IS_10_3

from .details import detail, wait_until_full

pytestmark = [pytest.mark.ospf6d]

R5 = "5.5.5.5"
OPAQUE, OPAQUE_IN_AREA = 0x8100, 0xA100
COUNT = 125
TYPES = {
    "hello": packet.HELLO,
    "description": packet.DESCRIPTION,
    "request": packet.REQUEST,
    "update": packet.UPDATE,
    "acknowledgment": packet.ACKNOWLEDGMENT,
}
# The delay is longer than either end waits before it retransmits.
FAULTS = {"duplicated": Duplicate, "delayed": lambda it: Delay(it, 1.2), "lost": Lose}
ROLES = pytest.mark.parametrize("name", ["n1", "n9"], ids=["as master", "as slave"])


@lab_fixture
def lab(topology):
    names = "n1", "n9"
    config = "".join(
        f"interface r5-{name}\nipv6 ospf6 retransmit-interval 1\n" for name in names
    )
    topology.router("r5", srv6=False, locator=None, config=config)
    for name in names:
        topology.neighbor(name)
        topology.link("r5", name)


def sequence_numbers(lab, neighbor):
    """Of the LSAs from renew(), as r5 has them"""
    shown = lab.r5.show_json("show ipv6 ospf6 database")
    return [
        it["seqNum"]
        for each in shown["interfaceScopedLinkStateDb"]
        for it in each["lsa"]
        if (it["type"], it["advRouter"]) == ("Unk", neighbor.router_id)
    ]


def renew(neighbor):
    """Disconnect, and hold newer instances than r5's. They stay on their link."""
    neighbor.disconnect()
    lsas = (lsa.lsa(OPAQUE, neighbor.router_id, lsid=it) for it in range(COUNT))
    return neighbor.preload(*lsas)


def assert_synchronized(lab, neighbor, offered):
    wait_until_full(lab.r5, neighbor)
    assert sequence_numbers(lab, neighbor) == [each.sequence for each in offered]

    # r5 has described all that it had, and sent what the neighbour lacked.
    eventually(lambda: len(neighbor.described(OPAQUE)), COUNT)
    for type in lsa.ROUTER, lsa.LINK:
        eventually(lambda: neighbor.described(type, R5) and neighbor.heard(type, R5))
    eventually(lambda: detail(lab.r5, neighbor)["reTransListCount"], 0)


@pytest.fixture(scope="module", autouse=True)
def first_instances(lab):
    for neighbor in lab.neighbors:
        neighbor.flood(*renew(neighbor), wait=False)
        neighbor.connect()
        wait_until_full(lab.r5, neighbor)


def exchange_and_flood(lab, make_impairment):
    """Returns how many exchanges each adjacency took."""
    offered = {each: renew(each) for each in lab.neighbors}
    before = {each: each.exchanges() for each in lab.neighbors}
    try:
        for each in lab.neighbors:
            each.impair(make_impairment())
            each.connect(wait=False)
        for each in lab.neighbors:
            assert_synchronized(lab, each, offered[each])
        for sender, receiver in (lab.n1, lab.n9), (lab.n9, lab.n1):
            (sent,) = sender.flood(lsa.lsa(OPAQUE_IN_AREA, sender.router_id))
            eventually(
                lambda: receiver.heard(sent.type, sent.router)[0].recency, sent.recency
            )
            eventually(lambda: detail(lab.r5, receiver)["reTransListCount"], 0)
    finally:
        for each in lab.neighbors:
            each.impair(None)
    return [each.exchanges() - before[each] for each in lab.neighbors]


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("type", TYPES)
def test_one_exchange_is_enough(lab, type, fault):
    assert exchange_and_flood(lab, lambda: FAULTS[fault](TYPES[type])) == [1, 1]


def test_the_databases_agree_after_all_faults_at_once(lab):
    """A description that is two behind rightly starts the exchange again."""
    exchange_and_flood(lab, lambda: Mix(list(TYPES.values()), seed=1))


def test_a_slave_repeats_its_last_description_with_the_headers(lab):
    """n9 has little to describe, so r5's last packet is not an empty one."""
    lab.n9.forget(*renew(lab.n9))
    lab.n9.impair(Lose(packet.DESCRIPTION))
    lab.n9.connect()
    lab.n9.impair(None)
    eventually(lambda: len(lab.n9.heard(OPAQUE)), COUNT)


def step_until_full(lab, neighbor, held):
    """r5 reads each of the neighbour's packets together with its duplicate."""

    def step():
        if packets := held():
            with lab.r5.stalled("ospf6d"):
                neighbor.transmit(*(it for each in packets for it in (each, each)))
        return neighbor.state(), detail(lab.r5, neighbor)["neighborState"]

    eventually(step, ("Full", "Full"))


@ROLES
def test_a_busy_daemon_reads_each_packet_twice_in_one_go(lab, name):
    """Among the LSAs is one of r5's own, as after a restart."""
    neighbor = lab[name]
    (own,) = eventually(lambda: neighbor.heard(lsa.LINK, R5))
    offered, exchanges = renew(neighbor), neighbor.exchanges()
    (newer,) = neighbor.preload(own)

    with neighbor.holding() as held:
        neighbor.connect(wait=False)
        step_until_full(lab, neighbor, held)

    assert_synchronized(lab, neighbor, offered)
    eventually(lambda: neighbor.heard(lsa.LINK, R5)[0].sequence, newer.sequence + 1)
    assert neighbor.exchanges() == exchanges + 1


def description(neighbor, flags, sequence, *headers):
    fixed = struct.pack("!IHxBI", lsa.NORMAL_OPTIONS, 1500, flags, sequence)
    body = fixed + b"".join(each.header for each in headers)
    return packet.Packet(packet.DESCRIPTION, neighbor.router_id, body)


def test_a_description_after_the_last_one_does_not_abort_the_daemon(lab):
    """It adds a request when ExchangeDone and LoadingDone are already scheduled."""
    n1 = lab.n1
    first, second = (lsa.lsa(0x8101, n1.router_id, lsid=it) for it in (1, 2))
    update = packet.Packet(packet.UPDATE, n1.router_id, struct.pack("!I", 1) + first)

    def shown():
        return detail(lab.r5, n1)

    n1.disconnect()
    with n1.holding():
        n1.connect(wait=False)
        eventually(lambda: shown()["neighborState"], "ExStart")
        while "More" in (now := shown())["dbDescStatus"]:
            number = now["dbDescSeqNumber"]
            if IS_10_3:
                number = socket.ntohl(number)
            n1.transmit(description(n1, packet.MORE, number))
            eventually(lambda: shown()["dbDescSeqNumber"] != now["dbDescSeqNumber"])
        with lab.r5.stalled("ospf6d"):
            n1.transmit(
                description(n1, 0, number + 1, first),
                update,
                description(n1, 0, number + 2, second),
            )
        eventually(lambda: shown()["neighborState"], "Loading")
    n1.restart()
    wait_until_full(lab.r5, n1)


def test_a_mismatch_is_overtaken_by_the_loss_of_the_link(lab):
    """Only a sanitizer is sure to notice the use of the freed neighbour."""
    with lab.r5.stalled("ospf6d"):
        lab.n9.transmit(description(lab.n9, 0, 0))
        lab.r5.link_down("r5-n9")
        eventually(lambda: "is down" in lab.r5.run("vtysh -d zebra -c 'sh int r5-n9'"))
    eventually(lambda: list(lab.r5.neighbor_states()), [("r5-n1", "1.1.1.1")])
