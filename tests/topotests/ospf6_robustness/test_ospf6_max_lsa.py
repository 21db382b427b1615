# SPDX-License-Identifier: GPL-2.0-or-later
"""max-lsa holds one router to its share of the LSDB, and harms no other.

    n2 ------ r1 ------ n3

r1 has no segment routing until the last test. n2 speaks for a greedy ASBR, for a
modest router behind that one, and each test starts with both of them reachable.
"""

import re
from pathlib import Path

import pytest
from lib.ospf6_sr import lsa, packet, srv6
from lib.ospf6_sr.impairment import Delay
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, routes

pytestmark = [pytest.mark.ospf6d]

N2, GREEDY, MODEST = "2.2.2.2", "10.0.0.66", "10.0.0.1"
LIMIT, DEFAULT = 100, 50000
# Its Router-LSA counts too.
ROOM = LIMIT - 1
UNKNOWN = 0xA0FF
PROBLEM = (
    f"Router {GREEDY} advertises more than max-lsa {LIMIT} allows,"
    " so further LSAs are refused"
)
RELOAD = '/usr/lib/frr/frr-reload.py --bindir "$(dirname "$(command -v vtysh)")"'


@lab_fixture
def lab(topology):
    topology.dead_interval = 40
    topology.router("r1", srv6=False, locator=None)
    for name in "n2", "n3":
        topology.neighbor(name, retransmit_interval=0.5)
        topology.link("r1", name, mtu=9000)


@pytest.fixture(autouse=True)
def sent(lab):
    """A test lists here what n2 has to forget afterwards."""
    set_limit(lab, LIMIT)
    lab.n2.network.clear()
    lab.n2.network.connect(N2, GREEDY)
    lab.n2.network.connect(GREEDY, MODEST)
    lab.n2.network[GREEDY].flags = lab.n2.network[MODEST].flags = lsa.ROUTER_E
    lab.n2.network[MODEST].prefixes.append(A)
    lab.n2.announce()
    eventually(lambda: routes(lab.r1), {A: ["r1-n2"]})
    lsas = []
    yield lsas

    # Flushed LSAs would stay for a minute, and count.
    lab.n2.forget(*lsas)
    lab.n2.network.clear()
    lab.n2.announce()
    reset(lab)


def reset(lab):
    for each in lab.neighbors:
        each.disconnect()
    lab.r1.show("clear ipv6 ospf6 process")
    for each in lab.neighbors:
        each.connect()
    eventually(lambda: set(lab.r1.neighbor_states().values()), {"Full"})


def set_limit(lab, limit):
    lab.r1.configure(f"router ospf6\n max-lsa {limit}")


def externals(count, first=0):
    return [
        lsa.as_external_lsa(GREEDY, f"fd66:{each:x}::/48", lsid=each)
        for each in range(first, first + count)
    ]


def flood(lab, sent, lsas):
    sent += lsas
    lab.n2.flood(*lsas)


def shown(lab):
    return lab.r1.show_json("show ipv6 ospf6 max-lsa")


def offenders(lab):
    return {it["router"]: (it["held"], it["waiting"]) for it in shown(lab)["routers"]}


def routed(lab):
    return len(lab.r1.kernel_routes("root fd66::/16"))


def allocations(lab, name):
    """How many there are now, and the most that there have been."""
    line = re.search(rf"(?m)^{name} +: +(\d+) .* (\d+) +\d+$", memory(lab))
    return int(line[1]), int(line[2])


def memory(lab):
    return lab.r1.show("show memory ospf6d")


def test_lsas_past_the_limit_are_refused_counted_logged_and_named(lab, sent):
    exchanges = lab.n2.exchanges()
    flood(lab, sent, externals(ROOM))
    assert shown(lab) == {"limit": LIMIT, "refused": 0, "routers": [], "problems": []}

    flood(lab, sent, externals(500, ROOM))

    assert offenders(lab) == {GREEDY: (LIMIT, 500)}
    assert shown(lab)["refused"] >= 500
    (problem,) = shown(lab)["problems"]
    assert (problem["kind"], problem["problem"]) == ("maxLsa", PROBLEM)
    assert "raise 'max-lsa'" in problem["remedy"]
    assert PROBLEM in lab.r1.show("show ipv6 ospf6 max-lsa")
    assert 1 <= lab.r1.log().count(f"Router {GREEDY} is past max-lsa {LIMIT}") < 10
    eventually(lambda: routed(lab), ROOM)
    eventually(lambda: len(lab.n3.heard(lsa.AS_EXTERNAL, GREEDY)), ROOM)

    flood(lab, sent, [lsa.as_external_lsa(MODEST, B)])
    eventually(lambda: routes(lab.r1), {A: ["r1-n2"], B: ["r1-n2"]})
    assert lab.n2.exchanges() == exchanges


def test_the_offender_still_carries_transit_and_changes_what_we_hold(lab, sent):
    flood(lab, sent, externals(300))

    lab.n2.network.lan(GREEDY, "10.0.0.2")
    lab.n2.network["10.0.0.2"].prefixes.append(B)
    lab.n2.network[GREEDY].prefixes.append("fd00:66::/48")
    lab.n2.announce()
    eventually(lambda: set(routes(lab.r1)), {A, B, "fd00:66::/48"})

    lab.n2.flood(lsa.as_external_lsa(GREEDY, "fd00:67::/48", lsid=0))
    eventually(lambda: "fd00:67::/48" in routes(lab.r1))
    lab.n2.flush(sent[0])
    eventually(lambda: "fd00:67::/48" not in routes(lab.r1))


def test_refused_lsas_come_when_there_is_room_and_no_adjacency_flaps(lab, sent):
    exchanges = lab.n2.exchanges()
    flood(lab, sent, externals(ROOM + 3000))

    # n2 forgets these, and would reset the adjacency if it were asked for them.
    lab.n2.flush(*sent[ROOM:][:20])
    assert offenders(lab) == {GREEDY: (LIMIT, 2980)}

    lab.n2.flush(*sent[:30])
    eventually(lambda: offenders(lab), {GREEDY: (LIMIT, 2950)})

    lab.r1.configure("router ospf6\n no max-lsa")
    eventually(lambda: routed(lab), len(sent) - 50)
    assert (offenders(lab), shown(lab)["problems"]) == ({}, [])
    eventually(lambda: len(lab.n3.heard(lsa.AS_EXTERNAL, GREEDY)), len(sent) - 50)
    assert lab.n2.exchanges() == exchanges

    set_limit(lab, LIMIT)
    assert offenders(lab) == {GREEDY: (1 + len(sent) - 50, 0)}


@pytest.mark.parametrize("router_id", ["1.1.1.1", "9.9.9.9"], ids=["slave", "master"])
def test_an_exchange_ends_in_full_and_leaves_out_the_excess(lab, sent, router_id):
    lab.n2.disconnect()
    lab.r1.configure(f"router ospf6\n ospf6 router-id {router_id}")
    reset(lab)
    lab.n2.disconnect()
    lab.r1.restart_daemon("ospf6d")
    sent += externals(5000) + [lsa.as_external_lsa(MODEST, B)]
    lab.n2.preload(*sent)

    # All are described before one arrives, which must not fill the request list.
    lab.n2.impair(Delay(packet.UPDATE, 2))
    lab.n2.connect()

    eventually(lambda: lab.r1.neighbor_states()["r1-n2", N2], "Full")
    lab.n2.impair(None)
    eventually(lambda: routes(lab.r1), {A: ["r1-n2"], B: ["r1-n2"]})
    eventually(lambda: offenders(lab), {GREEDY: (LIMIT, 5000 - ROOM)})
    assert allocations(lab, "OSPF6 LSA")[1] < 2000

    exchanges = lab.n2.exchanges()
    set_limit(lab, 5001)
    eventually(lambda: routed(lab), 5000)
    assert lab.n2.exchanges() == exchanges


def test_what_a_lost_neighbor_had_is_forgotten(lab, sent):
    flood(lab, sent, externals(200))
    assert allocations(lab, "OSPF6 refused LSA")[0] == 200 - ROOM

    lab.n2.disconnect()

    eventually(lambda: offenders(lab), {})
    assert allocations(lab, "OSPF6 refused LSA")[0] == 0
    lab.n2.connect()


def test_what_came_over_a_link_that_goes_down_is_forgotten(lab, sent):
    flood(lab, sent, externals(200))
    assert offenders(lab) == {GREEDY: (LIMIT, 200 - ROOM)}

    lab.r1.configure("interface r1-n2\n no ipv6 ospf6 area 0")

    eventually(lambda: offenders(lab), {})
    lab.r1.configure("interface r1-n2\n ipv6 ospf6 area 0")


def test_our_instance_is_not_repeated_to_one_whose_newer_is_refused(lab, sent):
    def unacknowledged():
        shown = lab.r1.show_json("show ipv6 ospf6 neighbor detail")
        return shown["3.3.3.3%r1-n3"]["reTransListCount"]

    flood(lab, sent, externals(ROOM - 1))
    eventually(unacknowledged, 0)
    with lab.n3.holding():
        flood(lab, sent, [lsa.lsa(UNKNOWN, GREEDY, bytes(4))])
        eventually(unacknowledged, 1)
        (held,) = eventually(lambda: lab.n3.heard(UNKNOWN, GREEDY))
        grown = lsa.lsa(UNKNOWN, GREEDY, bytes(2000)).with_sequence(held.sequence + 1)

        update = packet.Packet(packet.UPDATE, "3.3.3.3", b"\0\0\0\1" + grown)
        lab.n3.transmit(update)

        eventually(unacknowledged, 0)


def test_large_lsas_count_by_their_size_and_may_not_grow_past_the_limit(lab, sent):
    def unknown(lsid, size):
        return lsa.lsa(UNKNOWN, GREEDY, bytes(size - 20), lsid=lsid)

    def sizes():
        return [len(each) for each in lab.n3.heard(UNKNOWN, GREEDY)]

    flood(lab, sent, [unknown(0, 512), *(unknown(n, 5120) for n in range(1, 21))])
    assert offenders(lab) == {GREEDY: (92, 11)}

    lab.n2.flood(unknown(0, 4608))
    lab.n2.flood(unknown(1, 5124))
    assert offenders(lab) == {GREEDY: (100, 12)}
    eventually(sizes, [4608] + 9 * [5120])

    lab.n2.flush(sent[1])
    eventually(lambda: offenders(lab), {GREEDY: (100, 10)})


def test_each_intra_area_prefix_counts_and_each_reserve_is_bounded(lab, sent):
    def prefixes(lsid):
        texts = (f"fd66:{lsid:x}:{each:x}::/48" for each in range(30))
        return lsa.intra_area_prefix_lsa(GREEDY, *texts, lsid=lsid)

    flood(lab, sent, [prefixes(lsid) for lsid in range(1, 11)])
    assert offenders(lab) == {GREEDY: (91, 7)}
    eventually(lambda: routed(lab), 90)

    flood(lab, sent, [lsa.network_lsa(GREEDY, GREEDY, lsid=n) for n in range(200)])
    reserve = LIMIT // 2 + 1
    assert offenders(lab) == {GREEDY: (91 + reserve, 7 + 200 - reserve)}


def test_flushed_lsas_do_not_pile_up(lab, sent):
    for turn in range(5):
        flood(lab, sent, externals(ROOM, turn * ROOM))
        lab.n2.flush(*sent[-ROOM:])

    listing = lab.r1.show(f"show ipv6 ospf6 database as-external adv-router {GREEDY}")
    assert listing.count(GREEDY) == 2 * LIMIT - 1


def test_the_command_is_saved_and_reloaded(lab):
    def running():
        return lab.r1.show("show running-config no-header")

    before, line = running(), f" max-lsa {LIMIT}\n"
    assert line in before
    path = Path(lab.r1.gear.gearlogdir, "reloaded.conf")
    highest = 2**32 - 1
    for new, limit in (f" max-lsa {highest}\n", highest), ("", DEFAULT), (line, LIMIT):
        path.write_text(before.replace(line, new))
        lab.r1.run(f"{RELOAD} --stdout --reload {path}")
        assert (running(), shown(lab)["limit"]) == (path.read_text(), limit)

    assert lab.r1.refusal("router ospf6\n max-lsa 0")


def test_segment_routing_lists_the_problem_and_has_the_counter(lab, sent):
    srv6.configure(lab.r1, "")
    refused = shown(lab)["refused"]

    flood(lab, sent, externals(200))

    assert srv6.problems(lab.r1, "maxLsa") == [PROBLEM]
    assert srv6.counters(lab.r1)["maxLsa"] == shown(lab)["refused"] - refused > 100
    eventually(lambda: f"SR: problem maxLsa in VRF default: {PROBLEM}" in lab.r1.log())
    eventually(lambda: routed(lab), ROOM)
    config = lab.r1.show("show running-config")
    assert config.index("max-lsa") < config.index("segment-routing srv6")
