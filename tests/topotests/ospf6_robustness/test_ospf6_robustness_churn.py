# SPDX-License-Identifier: GPL-2.0-or-later
"""Ranges that change under churn, and LSAs of every scope and U-bit.

    n2 ------ r1 ------ n3 in area 1
              |
              n4
"""

import random
from ipaddress import IPv6Network
from itertools import product

import pytest
from lib.ospf6_sr import heard_prefixes, lsa, mpls
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import DISCARD, A, routes, stage_fixture

pytestmark = [pytest.mark.ospf6d]

R1, N2 = "1.1.1.1", "2.2.2.2"
LINK_COST = 10
LOCATORS = [f"fd00:{a}:{b}::/48" for a, b in product(range(1, 5), repeat=2)]
RANGES = ["fd00::/29", "fd00:1::/32", "fd00:2::/31", "fd00:3::/32", "fd00:4:4::/48"]
LINK_SCOPE, AREA_SCOPE, AS_SCOPE, RESERVED_SCOPE = SCOPES = range(0, 0x8000, 0x2000)

stage = stage_fixture()


@lab_fixture
def lab(topology):
    topology.router("r1")
    for name in "n2", "n3", "n4":
        topology.neighbor(name)
        topology.link("r1", name, area=int(name == "n3"))


def summaries(metrics, ranges):
    """RFC 2328 section 12.4.3: a range has its worst member's cost, if advertised."""
    costs = {}
    for prefix, metric in metrics.items():
        covering = [
            it for it in ranges if IPv6Network(prefix).subnet_of(IPv6Network(it))
        ]
        sent_as = max(covering, key=lambda it: int(it.split("/")[1]), default=prefix)
        if ranges.get(sent_as, True):
            costs[sent_as] = max(costs.get(sent_as, 0), metric + LINK_COST)
    return costs


def test_ranges_change_while_their_locators_come_and_go(lab):
    chance, metrics, ranges = random.Random(9513), {}, {}

    def set_locator(prefix, metric):
        each = lsa.locator(prefix, metric=metric or 0)
        each = lsa.locator_lsa(N2, each, lsid=LOCATORS.index(prefix))
        if metric:
            metrics[prefix] = metric
            lab.n2.flood(each, wait=False)
        elif metrics.pop(prefix, None):
            lab.n2.flush(each, wait=False)

    def set_range(prefix, advertised):
        if advertised is not None:
            ranges[prefix] = advertised
            how = "advertise" if advertised else "not-advertise"
            lab.r1.configure(f"router ospf6\narea 0 range {prefix} {how}")
        elif ranges.pop(prefix, None) is not None:
            lab.r1.configure(f"router ospf6\nno area 0 range {prefix}")

    def expect_summaries():
        wanted = summaries(metrics, ranges)
        in_kernel = {it: DISCARD for it in wanted} | {it: ["r1-n2"] for it in metrics}
        eventually(lambda: routes(lab.r1), in_kernel)
        heard = heard_prefixes.staged_locators
        eventually(lambda: {k: v.metric for k, v in heard(lab.n3, R1).items()}, wanted)

    for burst in range(24):
        for _ in range(6):
            set_locator(chance.choice(LOCATORS), chance.choice((None, *range(1, 4))))
            # A command has every locator looked at, so most bursts have none.
            if burst % 3 == 0:
                set_range(
                    chance.choice(RANGES), chance.choice((True, True, False, None))
                )
        expect_summaries()

    for prefix in RANGES:
        set_range(prefix, None)
    for prefix in LOCATORS:
        set_locator(prefix, None)
    expect_summaries()


def one_of_each_type():
    link = lsa.router_link(lsa.Link(R1, 1, 1), lsa.end_x_sid("fd00:0:a:1::"))
    asbr = lsa.tlv(4, bytes(8) + lsa.address("10.0.0.7"))
    yield lsa.router_information_lsa(N2, lsa.srv6_capabilities())
    yield lsa.locator_lsa(N2, lsa.locator(A, lsa.end_sid("fd00:0:a::")))
    yield lsa.e_router_lsa(N2, link)
    yield lsa.lsa(0xA024, N2, asbr)
    for type in mpls.INTRA, mpls.INTER, mpls.EXTERNAL, mpls.NSSA:
        yield mpls.e_prefix_lsa(type, N2, A, mpls.prefix_sid(1))


@pytest.mark.parametrize("u_bit", [False, True], ids=["U=0", "U=1"])
@pytest.mark.parametrize("scope", SCOPES, ids=["link", "area", "AS", "reserved"])
def test_each_of_our_lsas_is_flooded_by_its_scope_whatever_its_u_bit(
    lab, stage, scope, u_bit
):
    """The U-bit matters only to a router that does not know the type (RFC 5340 2.9)."""
    exchanges = lab.n2.exchanges()
    lsas = [
        lsa.lsa(each.type, N2, each.body, lsid=7, scope=scope, u_bit=u_bit)
        for each in one_of_each_type()
    ]
    if scope == RESERVED_SCOPE:
        lab.n2.send_once(*lsas)
    else:
        stage.flood(lab.n2, *lsas)

    # What r1 passes on of those comes before this.
    stage.flood(lab.n2, lsa.as_external_lsa(N2, "fd00:0:e::/48", lsid=8))
    reached = {}
    for neighbor in lab.n3, lab.n4:
        eventually(lambda: neighbor.heard(router=N2, lsid=8))
        reached[neighbor.name] = {it.type for it in neighbor.heard(router=N2, lsid=7)}
    types = {each.type for each in lsas}
    assert reached == {
        "n3": types if scope == AS_SCOPE else set(),
        "n4": types if scope in (AREA_SCOPE, AS_SCOPE) else set(),
    }

    routed = {} if scope == RESERVED_SCOPE else {A: ["r1-n2"]}
    eventually(lambda: routes(lab.r1), routed)
    lab.r1.show_json("show ipv6 ospf6 database detail")
    assert (lab.n2.state(), lab.n2.exchanges()) == ("Full", exchanges)
