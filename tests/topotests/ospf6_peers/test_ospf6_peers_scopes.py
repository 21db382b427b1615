# SPDX-License-Identifier: GPL-2.0-or-later
"""What other routers may send, and how far it gets. r5 has no segment routing.

    n1 ----+          +---- n2    stub area 1
    n9 ----+--- r5 ---+---- n10   NSSA 2
    backbone          +---- n11   area 3

r5 is master of n1 and n2, and slave of the others. n9 sends with hop limit 255.
"""

import struct

import pytest
from lib.ospf6_sr import lsa, packet, restart
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, stage_fixture

from .details import detail, exchange_again, stored

pytestmark = [pytest.mark.ospf6d]

AREAS = {"n1": 0, "n9": 0, "n2": 1, "n10": 2, "n11": 3}
MARKER = 0xA1FF


@lab_fixture
def lab(topology):
    config = "router ospf6\ngraceful-restart helper enable"
    topology.router("r5", srv6=False, locator=None, config=config)
    topology.area(1, "stub")
    topology.area(2, "nssa")
    for name, area in AREAS.items():
        topology.neighbor(name, hop_limit=255 if name == "n9" else 1)
        topology.link("r5", name, area=area)


stage = stage_fixture()


def pass_marker(lab, stage, sender):
    """What r5 floods of the sender's earlier LSAs comes before this one."""
    (marker,) = stage.flood(sender, lsa.lsa(MARKER, sender.router_id))
    for each in lab.neighbors:
        if each is not sender and AREAS[each.name] == AREAS[sender.name]:
            eventually(lambda: marker.recency in (it.recency for it in each.heard()))


def test_multicast_with_hop_limit_255_is_accepted(lab, stage):
    stage.flood(lab.n9, lsa.intra_area_prefix_lsa(lab.n9.router_id, A))
    eventually(lambda: lab.r5.out_interfaces(A), ["r5-n9"])


def test_a_packet_with_a_wrong_checksum_is_dropped_and_counted(lab, stage):
    with lab.n1.holding() as held:
        (instance,) = lab.n1.send_once(lsa.lsa(0xA100, "10.0.0.1"))
        (update,) = (each for each in held() if instance in each.body)

    lab.n1.transmit(update, checksum=False)
    eventually(lambda: detail(lab.r5, lab.n1)["badChecksums"], 1)
    assert "Dropped 1 packets" in lab.r5.show("show ipv6 ospf6 neighbor detail")
    assert stored(lab.r5, "10.0.0.1")["area"] == 0

    lab.n1.transmit(update)
    eventually(lambda: stored(lab.r5, "10.0.0.1")["area"], 1)


@pytest.mark.parametrize("name", ["n2", "n10"], ids=["stub", "nssa"])
def test_as_scoped_lsas_that_leak_into_the_area_are_ignored_and_counted(lab, name):
    abr, origin = lab[name], "10.0.0.2"
    leaks = [
        lsa.locator_lsa(origin, lsa.locator(A), scope=lsa.AS_SCOPE),
        lsa.as_external_lsa(origin, A),
        lsa.lsa(0x4100, origin),
    ]
    abr.preload(*leaks)
    exchange_again(lab.r5, abr)
    assert detail(lab.r5, abr)["ignoredAsScopedLsas"] == len(leaks)

    abr.forget(*leaks)
    instances = abr.send_once(*leaks)
    eventually(lambda: abr.acknowledged(*instances))
    assert detail(lab.r5, abr)["ignoredAsScopedLsas"] == 2 * len(leaks)
    assert "Ignored 6 AS-scoped LSAs" in lab.r5.show("show ipv6 ospf6 neighbor detail")
    assert lab.r5.log().count(f"{abr.router_id}%r5-{name} leaks AS-scoped LSAs") == 1
    assert not any(stored(lab.r5, origin).values())


def request(neighbor, instance):
    body = bytes(2) + instance[2:12]
    neighbor.transmit(packet.Packet(packet.REQUEST, neighbor.router_id, body))


def test_an_as_scoped_lsa_cannot_be_requested_from_a_stub_area(lab, stage):
    (external,) = stage.flood(lab.n1, lsa.as_external_lsa("10.0.0.3", A))
    exchanges = lab.n2.exchanges()
    request(lab.n2, external)
    eventually(lab.n2.exchanges, exchanges + 1, what="BadLSReq")
    lab.wait_for_adjacencies()
    assert lab.n2.history(router="10.0.0.3") == []


@pytest.mark.parametrize("name", ["n1", "n9"], ids=["as master", "as slave"])
def test_unknown_types_without_the_u_bit_stay_on_their_link(lab, stage, name):
    sender, origin = lab[name], f"10.0.1.{name[1:]}"
    others = [each for each in lab.neighbors if each is not sender]
    # The last ones share a byte with known types, and are shorter than those.
    types = 0x0100, 0x2100, 0x4100, 0x2006, 0x2101, 0x4001, 0x2008
    sender.preload(*(lsa.lsa(type, origin, lsid=1) for type in types))
    exchange_again(lab.r5, sender)
    stage.flood(sender, *(lsa.lsa(type, origin, lsid=2) for type in types))
    pass_marker(lab, stage, sender)
    assert stored(lab.r5, origin) == {"area": 0, "interface": 2 * len(types), "as": 0}

    for each in others:
        exchange_again(lab.r5, each)
        assert each.history(router=origin) == each.described(router=origin) == []

    # On their own link they are described, served and acknowledged.
    sender.forget(*(lsa.lsa(type, origin, lsid=1) for type in types))
    exchange_again(lab.r5, sender)
    assert {each.type for each in sender.heard(router=origin, lsid=1)} == set(types)
    aged = lsa.lsa(0x2100, origin, lsid=3, age=3598)
    sender.send_once(aged)
    eventually(lambda: sender.history(router=origin, lsid=3)[-1].flushed)
    eventually(lambda: detail(lab.r5, sender)["reTransListCount"], 0)
    assert not any(each.history(router=origin) for each in others)


def test_unknown_types_with_the_u_bit_go_by_their_scope(lab, stage):
    origin = "10.0.0.4"
    stage.flood(lab.n1, *(lsa.lsa(it, origin) for it in (0x8101, 0xA101, 0xC101)))

    def reached():
        heard = {each.name: each.heard(router=origin) for each in lab.neighbors}
        return {name: [it.type for it in lsas] for name, lsas in heard.items() if lsas}

    eventually(reached, {"n9": [0xA101, 0xC101], "n11": [0xC101]})


@pytest.mark.parametrize("name", ["n1", "n9"], ids=["as master", "as slave"])
def test_the_reserved_scope_does_no_harm(lab, stage, name):
    sender, origin = lab[name], "10.0.0.5"
    types = 0x6001, 0x6008, 0x600B, 0x6100, 0xE005, 0xE02A
    reserved = [lsa.lsa(type, origin) for type in types]
    sender.preload(*reserved)
    exchange_again(lab.r5, sender)
    sender.forget(*reserved)

    exchanges = sender.exchanges()
    (beside,) = sender.send_once(*reserved, lsa.lsa(0xA100, sender.router_id))[-1:]
    request(sender, reserved[0])
    headers = b"".join(each.header for each in reserved)
    sender.transmit(packet.Packet(packet.ACKNOWLEDGMENT, sender.router_id, headers))
    eventually(lambda: sender.acknowledged(beside))
    pass_marker(lab, stage, sender)
    assert not any(stored(lab.r5, origin).values())
    assert (sender.state(), sender.exchanges()) == ("Full", exchanges)


def test_an_nssa_lsa_outside_an_nssa_does_not_restart_the_exchange(lab):
    (instance,) = lab.n11.preload(lsa.nssa_lsa("10.0.0.6", A))
    exchange_again(lab.r5, lab.n11)
    lab.n11.flush(instance)


@pytest.mark.parametrize(
    "difference, newer", [(900, False), (905, True)], ids=["MaxAgeDiff", "more"]
)
def test_an_lsa_is_newer_only_if_younger_by_more_than_max_age_diff(
    lab, stage, difference, newer
):
    """The two come in one packet, and three times over in case a second ends."""
    def age_of(lsid):
        command = f"show ipv6 ospf6 database adv-router 10.0.0.7 linkstate-id {lsid}"
        (area, *_) = lab.r5.show_json(command)["areaScopedLinkStateDb"]
        return area["lsa"][0]["age"]

    outcomes = []
    for number in range(3):
        lsid = difference << 8 | number
        young = lsa.lsa(0xA100, "10.0.0.7", lsid=lsid, age=1)
        lab.n1.send_once(young.with_age(1 + difference), young, verbatim=True)
        dotted = ".".join(map(str, struct.pack("!I", lsid)))
        outcomes.append(eventually(lambda: age_of(dotted)) < difference)
    assert outcomes.count(newer) >= 2


# r5 as a helper


@pytest.fixture
def restarting(lab):
    """Makes a neighbour ask for help, until the test ends."""
    asked = []

    def ask(neighbor, **fields):
        eventually(lambda: detail(lab.r5, neighbor)["reTransListCount"], 0)
        instance = restart.grace_lsa(neighbor.router_id, **fields)
        asked.append((neighbor, *neighbor.flood(instance)))
        assert neighbor.router_id in restart.helped(lab.r5)

    yield ask
    for neighbor, instance in asked:
        neighbor.flush(instance)


def test_a_helper_gives_up_only_where_a_change_is_flooded(lab, stage, restarting):
    def helped():
        return {it.name for it in lab.neighbors if it.router_id in restart.helped(r5)}

    # Their router is out of reach, so no summary follows from these LSAs.
    r5, origin = lab.r5, "10.0.0.8"
    for name in "n2", "n9", "n10", "n11":
        restarting(lab[name])

    stage.flood(lab.n1, lsa.router_lsa(origin))
    assert helped() == {"n2", "n10", "n11"}
    stage.flood(lab.n1, lsa.as_external_lsa(origin, A))
    assert helped() == {"n2", "n10"}
    stage.flood(lab.n10, lsa.nssa_lsa(origin, A))
    assert helped() == {"n2"}
    stage.flood(lab.n2, lsa.router_lsa(origin))
    assert helped() == set()


def test_the_grace_period_runs_from_the_origination_of_its_lsa(lab, restarting):
    restarting(lab.n2, period=1000, age=700)
    assert 0 < restart.helped(lab.r5)[lab.n2.router_id] <= 300


def test_an_earlier_ospf6d_is_helped_despite_its_wrong_checksum(lab):
    with lab.n2.holding() as held:
        (instance,) = lab.n2.send_once(restart.grace_lsa(lab.n2.router_id))
        (update,) = (each for each in held() if instance in each.body)
    lab.n2.transmit(update, checksum=False)
    eventually(lambda: list(restart.helped(lab.r5)), [lab.n2.router_id])
