# SPDX-License-Identifier: GPL-2.0-or-later
"""A router that advertises too much is held to the limits, and harms no other.

    n2 ------ r1 ------ n3
              |
              n4, with a small MTU

n2 speaks for that router, which nothing leads to, and for a modest one.
"""

import re

import pytest
from lib.ospf6_sr import heaps, lsa, srv6
from lib.ospf6_sr.heaps import GREEDY, LIMITS
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, counting, routes

pytestmark = [pytest.mark.ospf6d]

MODEST = "10.0.0.1"


@lab_fixture
def lab(topology):
    topology.dead_interval = 40
    topology.router("r1", config="router ospf6\nflex-algo 128")
    for name, mtu in ("n2", heaps.MTU), ("n3", heaps.MTU), ("n4", 1280):
        topology.neighbor(name, retransmit_interval=2)
        topology.link("r1", name, mtu=mtu)


def allocations(router):
    """How many the segment routing database and its decoded LSAs have."""
    lines = router.show("show memory ospf6d").splitlines()
    ours = (it for it in lines if re.match("OSPF6 (SR database|decoded)", it))
    return [int(line.split(":")[1].split()[0]) for line in ours]


def offenders(router):
    return [it["problem"] for it in srv6.rows(router, "problems", kind="overLimit")]


@pytest.mark.parametrize("kind", LIMITS)
def test_the_limit_is_exact_and_lsas_past_it_wait_for_room(lab, kind):
    lab.n2.network.connect(lab.n2.router_id, MODEST)
    lab.n2.announce()
    exchanges, grown = lab.n2.exchanges(), counting(lab.r1)
    empty, logged = allocations(lab.r1), len(lab.r1.log())
    most, make = LIMITS[kind]

    within = make(most)
    lab.n2.flood(*within)
    assert "overLimit" not in grown()
    full = allocations(lab.r1)
    assert len(full) == 2 and full > empty

    past = [make(1, first=len(within) + each)[0] for each in range(20)]
    lab.n2.flood(*past)
    assert grown()["overLimit"] == len(past)
    assert allocations(lab.r1) == full
    assert offenders(lab.r1) == [
        f"20 LSAs of {GREEDY} are not used, as it advertises too much"
    ]
    log = lab.r1.log()[logged:]
    assert log.count("past a limit") == log.count(f"more than {most} {kind}") <= 1
    assert "past a limit" in lab.r1.log()
    eventually(lambda: lab.n3.heard(past[-1].type, GREEDY, past[-1].lsid))

    modest = lsa.locator_lsa(MODEST, lsa.locator(A))
    lab.n2.flood(modest)
    eventually(lambda: routes(lab.r1), {A: ["r1-n2"]})
    lab.n2.flush(modest)

    lab.n2.flush(*within[:20])
    eventually(lambda: offenders(lab.r1), [])
    lab.n2.flush(*within[20:], *past)
    eventually(lambda: allocations(lab.r1), empty)
    assert lab.n2.exchanges() == exchanges


def test_an_lsa_larger_than_the_mtu_leaves_in_one_update(lab):
    (large,) = heaps.locators(400, first=999)

    lab.n2.flood(large)

    eventually(lambda: lab.n4.heard(large.type, GREEDY, 999))
    assert lab.n4.empty_updates() == 0
