# SPDX-License-Identifier: GPL-2.0-or-later
"""Malformed LSAs (RFC 8362 section 5, RFC 9513 section 12).

    n8 ------- r5 ------- n9
               |
               | area 1
               n7

n9 sends them, and n8 hears what r5 floods. n7 makes r5 an ABR, which relays locators.
"""

import re
import time
from random import Random

import pytest
from lib.ospf6_sr import heard_prefixes, lsa, srv6, tlv
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.lsa import e_router_lsa, end_x_sid, locator, locator_lsa, router_link
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, C, counting, routes, stage_fixture, view

from .mutation import mutated_lsas

pytestmark = [pytest.mark.ospf6d]

N9 = "9.9.9.9"
SID = "fd00:0:a:1::"
ANY_LINK = lsa.Link("5.5.5.5", 1, 1)
LOG_INTERVAL = 10
SEED = 9513

MALFORMED = {
    "no-options": {"cut": 0},
    "tlv-overrun": {"tlv": router_link(ANY_LINK, length=200)},
    "short-link": {"tlv": router_link(ANY_LINK, cut=12)},
    "sub-tlv-overrun": {"tlv": router_link(ANY_LINK, end_x_sid(SID, length=28))},
    "short-sid": {"tlv": router_link(ANY_LINK, end_x_sid(SID, cut=22))},
}


@lab_fixture
def lab(topology):
    topology.router("r5")
    for name in ("n7", "n8", "n9"):
        topology.neighbor(name)
    topology.link("n8", "r5")
    topology.link("r5", "n9")
    topology.link("r5", "n7", area=1)


stage = stage_fixture()


def malformed(name, lsid):
    fault = MALFORMED[name]
    return e_router_lsa(N9, fault.get("tlv", b""), cut=fault.get("cut"), lsid=lsid)


def stored(lab, kind):
    """How many live LSAs of a kind r5's LSDB has from n9."""
    shown = lab.r5.show(f"show ipv6 ospf6 database {kind} adv-router {N9}")
    ages = re.findall(rf"^\S+ +\S+ +{N9} +(\d+) ", shown, re.MULTILINE)
    return sum(int(age) < 3600 for age in ages)


@pytest.mark.parametrize("name", MALFORMED)
def test_a_malformed_extended_lsa_is_dropped_and_its_packet_is_not(lab, stage, name):
    counted = counting(lab.r5)
    lsid = 100 + list(MALFORMED).index(name)

    bad, good = lab.n9.send_once(malformed(name, lsid), locator_lsa(N9, locator(A)))
    eventually(lambda: routes(lab.r5), {A: ["r5-n9"]})
    assert counted()["malformedLsa"] == 1

    # A retransmission is acknowledged at once, or as late as the first would be.
    stage.flood(lab.n9, bad, good, verbatim=True, wait=False)
    eventually(lambda: lab.n9.acknowledged(good))
    lab.n9.forget(bad)
    eventually(lambda: lab.n8.heard(lsa.SRV6_LOCATOR, N9))
    assert not lab.n9.acknowledged(bad)
    assert not lab.n8.history(lsa.E_ROUTER, N9, lsid)
    assert stored(lab, "e-router") == 0


def test_a_malformed_instance_leaves_the_sound_one_in_force(lab, stage):
    sound = e_router_lsa(N9, router_link(lab.n9.link_to_daemon(), end_x_sid(SID)))
    stage.flood(lab.n9, locator_lsa(N9, locator(A)), sound)
    counted = counting(lab.r5)

    lab.n9.send_once(malformed("short-sid", lsid=0))

    eventually(lambda: counted()["malformedLsa"], 1)
    assert view(lab.r5, "sids", "sid", "status") == {SID: "ok"}
    assert stored(lab, "e-router") == 1


def test_a_malformed_lsa_from_before_srv6_was_enabled_can_be_flushed(lab, stage):
    bad = malformed("short-sid", lsid=150)
    lab.r5.configure("router ospf6\n no segment-routing srv6")
    try:
        lab.n9.flood(bad)
    finally:
        srv6.configure(lab.r5, "locator main\n advertise-uninstalled-sids")
    assert stored(lab, "e-router") == 1

    lab.n9.flush(bad)

    assert stored(lab, "e-router") == 0


def test_unknown_and_longer_tlvs_do_not_make_an_lsa_malformed(lab, stage):
    unknown = tlv.tlv(0x7777, b"odd")
    link = router_link(lab.n9.link_to_daemon(), unknown, end_x_sid(SID, unknown))

    stage.flood(lab.n9, locator_lsa(N9, locator(A)), e_router_lsa(N9, unknown, link))

    assert view(lab.r5, "sids", "sid", "status") == {SID: "ok"}
    eventually(lambda: lab.n8.heard(lsa.E_ROUTER, N9))


def test_a_malformed_lsa_in_the_exchange_does_not_keep_it_from_full(lab, stage):
    bad = [malformed(name, lsid) for lsid, name in enumerate(MALFORMED, 200)]
    counted = counting(lab.r5)
    lab.n9.disconnect()
    eventually(lambda: lab.r5.neighbor_states().get(("r5-n9", N9)) != "Full")
    lab.n9.preload(*bad)
    stage.flood(lab.n9, locator_lsa(N9, locator(A)), wait=False)
    exchanges = lab.n9.exchanges()

    lab.n9.connect()

    eventually(lambda: routes(lab.r5), {A: ["r5-n9"]})
    lab.n9.forget(*bad)
    assert lab.r5.neighbor_states()["r5-n9", N9] == "Full"
    assert lab.n9.exchanges() == exchanges + 1
    assert counted()["malformedLsa"] >= len(bad)
    assert stored(lab, "e-router") == 0


def test_a_malformed_locator_lsa_is_flooded_and_only_the_broken_tlvs_lost(lab, stage):
    counted = counting(lab.r5)
    sids = lsa.end_sid("fd00:0:a:2::", cut=16), lsa.end_sid(SID)
    damaged = locator_lsa(
        N9, locator(B, cut=4), locator(A, *sids), locator(C, length=200)
    )

    stage.flood(lab.n9, damaged)

    eventually(lambda: routes(lab.r5), {A: ["r5-n9"]})
    eventually(lambda: lab.n8.heard(lsa.SRV6_LOCATOR, N9)[0].body, damaged.body)
    assert view(lab.r5, "sids", "sid", "status") == {SID: "ok"}
    assert stored(lab, "srv6-locator") == 1
    assert counted() == {"tlvLength": 2, "tlvOverrun": 1}


def test_a_malformed_ri_lsa_is_flooded_and_only_the_broken_tlvs_lost(lab, stage):
    counted = counting(lab.r5)
    damaged = lsa.router_information_lsa(
        N9, lsa.srv6_capabilities(cut=2), lsa.sr_algorithm(0, 1), lsa.node_msd(length=8)
    )

    stage.flood(lab.n9, damaged)

    eventually(lambda: lab.n8.heard(lsa.ROUTER_INFORMATION, N9)[0].body, damaged.body)
    (node,) = srv6.rows(lab.r5, "nodes", router=N9)
    assert (node["srv6Capable"], node["algorithms"]) == (False, [0, 1])
    assert counted() == {"tlvLength": 1, "tlvOverrun": 1}


def test_every_fault_is_counted_but_the_log_names_only_the_first_lsa(lab, stage):
    def lines():
        return re.findall(r".*unknown route type.*", lab.r5.log())

    counted = counting(lab.r5)
    started = time.monotonic()
    bad = locator(A, route_type=9)

    stage.flood(lab.n9, *(locator_lsa(N9, bad, lsid=n) for n in range(300, 400)))

    assert counted() == {"unknownRouteType": 100}
    logged = eventually(lines)
    assert re.search(rf"Locator.* Id:0\.0\.1\.44 Adv:{N9}\]", logged[0])
    assert len(logged) <= 2 + (time.monotonic() - started) // LOG_INTERVAL


def test_heaps_of_one_prefix_and_of_link_msds_leave_the_daemon_full(lab, stage):
    """From a router that is not reached, and in the order that is worst for a list."""
    exchanges = [each.exchanges() for each in lab.neighbors]
    counted = counting(lab.r5)
    lsids = range(1400, 1000, -1)

    def links(lsid):
        for number in range(50):
            link = lsa.Link("10.0.0.2", lsid, number % 49)
            yield router_link(link, lsa.link_msd((lsa.MAX_H_ENCAPS, 3)))

    defaults = [lsa.prefix("::/0")] * 340
    stage.configure(lab.r5, "router ospf6", "max-lsa 1000000")
    stage.flood(
        lab.n9,
        *(lsa.intra_area_prefix_lsa("10.0.0.1", *defaults, lsid=n) for n in lsids),
        *(e_router_lsa(N9, *links(n), lsid=n) for n in lsids),
    )

    eventually(counted, {"repeatedTlv": len(lsids)})
    assert srv6.rows(lab.r5, "prefixes") == []
    assert [each.exchanges() for each in lab.neighbors] == exchanges


def show_everything(router):
    for form in ("", "node", "locator", "sid", "route", "prefix", "counters"):
        router.show(f"show ipv6 ospf6 segment-routing srv6 {form}")
        assert srv6.show(router, form)["enabled"]
    for kind in ("", "router-information", "e-router", "srv6-locator"):
        for depth in ("", "detail", "dump", "internal"):
            command = f"show ipv6 ospf6 database {kind} {depth}"
            assert N9 in router.show(command)
            assert router.show_json(command)


def is_extended(instance):
    return (instance.type ^ lsa.E_ROUTER) & ~(lsa.U_BIT | lsa.SCOPE_MASK) == 0


def test_mutated_lsas_leave_the_daemon_up_and_full(lab, stage):
    exchanges = [each.exchanges() for each in lab.neighbors]
    counted = counting(lab.r5)
    stage.pose(lab.n9, lsa.ROUTER_B | lsa.ROUTER_E)
    random = Random(SEED)

    # The second batch replaces most LSAs of the first.
    for marker in (A, B):
        lsas = mutated_lsas(random, N9, lab.n9.link_to_daemon(), rounds=30)
        # Those that are malformed would be retransmitted for ever.
        extended = [each for each in lsas if is_extended(each)]
        stage.flood(lab.n9, *(each for each in lsas if each not in extended))
        for each in extended:
            lab.n9.send_once(each)
        stage.flood(lab.n9, locator_lsa(N9, locator(marker)))
        eventually(lambda: marker in heard_prefixes.locators(lab.n7, "5.5.5.5"))
    # This one is counted when the LSAs are judged together.
    eventually(lambda: counted()["wrongScope"])
    show_everything(lab.r5)

    assert {"malformedLsa", "tlvOverrun", "tlvLength", "unknownTlv"} < set(counted())
    assert list(lab.r5.neighbor_states().values()) == ["Full"] * 3
    assert [each.exchanges() for each in lab.neighbors] == exchanges

    # The stage flushes only what it has flooded.
    stage.flood(lab.n9, *(e_router_lsa(N9, type=e.type, lsid=e.lsid) for e in extended))
