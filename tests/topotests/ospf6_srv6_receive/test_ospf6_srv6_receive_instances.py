# SPDX-License-Identifier: GPL-2.0-or-later
"""Instances of an LSA that come out of order (RFC 2328 section 13).

    n1 ------- r5 ------- n9
"""

import re

import pytest
from lib.ospf6_sr import lsa, srv6
from lib.ospf6_sr.instance import INITIAL_SEQUENCE, MAX_AGE
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.lsa import locator, locator_lsa
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, routes, stage_fixture

pytestmark = [pytest.mark.ospf6d]

R5, N9 = "5.5.5.5", "9.9.9.9"
MAX_SEQUENCE, RESERVED_SEQUENCE = 0x7FFFFFFF, 0x80000000
GRACE = 0x000B


@lab_fixture
def lab(topology):
    topology.router("r5")
    for name in "n1", "n9":
        topology.neighbor(name)
        topology.link("r5", name)


stage = stage_fixture()


def sent_back(lab, instance):
    return lab.n9.history(instance.type, instance.router, instance.lsid)


def latest_of_r5(lab, type=lsa.SRV6_LOCATOR):
    return eventually(lambda: lab.n9.history(type, R5)[-1])


@pytest.mark.parametrize("behind", (0, 1), ids=("same-instance", "earlier-instance"))
def test_a_late_copy_does_not_bring_a_flushed_locator_back(lab, stage, behind):
    live = locator_lsa(N9, locator(A), lsid=10 + behind, sequence=0x80000005)
    stage.flood(lab.n9, live, verbatim=True)
    eventually(lambda: routes(lab.r5), {A: ["r5-n9"]})
    lab.n9.forget(live)

    # In one packet, so that the flushed copy is still in r5's LSDB
    flushed, late = live.with_age(MAX_AGE), live.with_sequence(live.sequence - behind)
    marker = locator_lsa(N9, locator(B), lsid=20 + behind)
    lab.n9.send_once(flushed, late, marker, verbatim=True)
    stage.flood(lab.n9, marker, verbatim=True)

    eventually(lambda: routes(lab.r5), {B: ["r5-n9"]})
    eventually(lambda: sent_back(lab, live), [flushed])


def test_the_greater_checksum_decides_between_equal_numbers(lab, stage):
    """Only when told of the other instance can a restarted router outnumber it."""
    older, newer = sorted(
        (locator_lsa(N9, locator(each), lsid=30) for each in (A, B)),
        key=lambda each: each.checksum,
    )
    stage.flood(lab.n9, newer, verbatim=True)
    lab.n9.forget(newer)

    lab.n9.send_once(older, verbatim=True)

    eventually(lambda: [each.body for each in sent_back(lab, older)], [newer.body])
    assert not lab.n9.acknowledged(older)
    stage.flood(lab.n9, older)


def test_the_newer_instance_does_not_wait_for_a_retransmission(lab, stage):
    def timer():
        (shown,) = lab.r5.show_json(f"show ipv6 ospf6 neighbor {N9}").values()
        return shown["lsUpdateSendThread"]

    eventually(timer, "off")
    interval, cost = "ipv6 ospf6 retransmit-interval", "ipv6 ospf6 cost"
    stage.configure(lab.r5, "interface r5-n9", f"{interval} 600", undo=f"{interval} 2")
    newer = locator_lsa(N9, locator(A), lsid=40, sequence=0x80000005)
    stage.flood(lab.n9, newer, verbatim=True)
    lab.n9.forget(newer)

    # What r5 floods now starts the timer.
    before = latest_of_r5(lab, lsa.E_ROUTER)
    stage.configure(lab.r5, "interface r5-n9", f"{cost} 11", undo=f"{cost} 10")
    eventually(lambda: latest_of_r5(lab, lsa.E_ROUTER) != before)
    lab.n9.send_once(newer.with_sequence(INITIAL_SEQUENCE), verbatim=True)

    eventually(lambda: sent_back(lab, newer)[-1].sequence, newer.sequence)
    stage.flood(lab.n9, newer)


def test_our_own_flush_from_before_a_restart_is_outnumbered_at_once(lab, stage):
    arrival = "timers lsa min-arrival"
    stage.configure(lab.r5, "router ospf6", f"{arrival} 600000", undo=f"{arrival} 0")
    own = latest_of_r5(lab)

    flushed = own.with_sequence(own.sequence + 5).with_age(MAX_AGE)
    lab.n9.send_once(flushed, verbatim=True)

    eventually(lambda: latest_of_r5(lab).sequence, flushed.sequence + 1)
    assert not latest_of_r5(lab).flushed and latest_of_r5(lab).body == own.body


def with_the_reserved_number(router):
    return locator_lsa(router, locator(A), lsid=50, sequence=RESERVED_SEQUENCE)


def asking_for_help(router):
    """r5 is no helper. The TLVs are the period and the reason (RFC 5187 2.2)."""
    return lsa.lsa(GRACE, router, bytes.fromhex("0001000400000078 0002000101000000"))


@pytest.mark.parametrize("refused", (with_the_reserved_number, asking_for_help))
@pytest.mark.parametrize("name", ("n1", "n9"), ids=("as master", "as slave"))
def test_an_lsa_that_is_refused_does_not_stall_an_exchange(lab, name, refused):
    neighbor = getattr(lab, name)
    instance = refused(neighbor.router_id)
    neighbor.preload(instance, verbatim=True)

    neighbor.restart()
    lab.wait_for_adjacencies()

    neighbor.forget(instance)
    assert routes(lab.r5) == {}


def test_a_grace_lsa_that_is_refused_is_freed(lab, stage):
    def allocated():
        shown = lab.r5.show("show memory ospf6d")
        return int(re.search(r"OSPF6 LSA +: +(\d+)", shown)[1])

    before = allocated()
    lab.n9.send_once(*[asking_for_help(N9)] * 200, verbatim=True)
    stage.flood(lab.n9, locator_lsa(N9, locator(A), lsid=60))

    eventually(lambda: allocated() < before + 100)


def test_the_last_number_is_flushed_as_it_is_before_the_first_follows(lab, stage):
    """RFC 2328 section 12.1.6. With another body, the flush could count as older."""

    def wrap(instance):
        last = instance.with_sequence(MAX_SEQUENCE)
        lab.n9.send_once(last, verbatim=True)
        eventually(lambda: last.with_age(MAX_AGE) in sent_back(lab, last))

    # The locator is withdrawn meanwhile, so its LSA has no successor.
    wrap(latest_of_r5(lab))
    stage.configure(lab.r5, srv6.section(""), "no locator main", undo="locator main")

    stage.configure(lab.r5, "debug ospf6 segment-routing")
    wrap(latest_of_r5(lab, lsa.ROUTER_INFORMATION))
    stage.configure(lab.r5, "router ospf6", "default-information originate always")
    own = latest_of_r5(lab, lsa.AS_EXTERNAL)
    wrap(lsa.as_external_lsa(R5, A, lsid=own.lsid))

    # ospf6d keeps a flushed LSA for a minute.
    (again,) = eventually(lambda: lab.n9.heard(own.type, R5), timeout=150)
    assert (again.sequence, again.body) == (INITIAL_SEQUENCE, own.body)
    assert latest_of_r5(lab).sequence == MAX_SEQUENCE
    assert lab.n9.heard(lsa.ROUTER_INFORMATION, R5)[0].sequence == INITIAL_SEQUENCE
    assert lab.r5.log().count("SR: originating") < 10, "flushed again and again"
    database = lab.r5.show("show ipv6 ospf6 database")
    assert f"{INITIAL_SEQUENCE:x}" in database
    assert not any(f"{it:x}" in database for it in (MAX_SEQUENCE, RESERVED_SEQUENCE))
