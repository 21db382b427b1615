# SPDX-License-Identifier: GPL-2.0-or-later
"""Where our routes differ from ospf6d's own, because those are wrong.

r1 has segment routing and r2 has not. Each has the test neighbours A and B in the
backbone, and C in an NSSA. The cases are listed in doc/route-calculation.rst.
"""

import pytest
from lib.ospf6_sr import lsa
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

pytestmark = [pytest.mark.ospf6d]

A, B, C = "9.0.0.1", "9.0.0.2", "9.0.1.1"
NAMES = {A: 1, B: 2, C: 3}
PREFIX = "fd00:1::/48"


@lab_fixture
def lab(topology):
    topology.area(1, "nssa")
    for number in (1, 2):
        topology.router(f"r{number}", srv6=number == 1)
        for router_id, place in NAMES.items():
            topology.neighbor(f"n{number}{place}", router_id=router_id)
            topology.link(f"r{number}", f"n{number}{place}", area=int(router_id == C))


def copies(lab, router_id):
    return [lab[f"n{number}{NAMES[router_id]}"] for number in (1, 2)]


@pytest.fixture(scope="module", autouse=True)
def borders(lab):
    for router_id in NAMES:
        for neighbor in copies(lab, router_id):
            neighbor.network[router_id].flags = lsa.ROUTER_B | lsa.ROUTER_E
            neighbor.announce()


@pytest.fixture
def tell(lab):
    """Floods an LSA to both routers, from the neighbour whose it is."""
    told = {}

    def tell(*lsas):
        for each in lsas:
            told[each.key] = each
            for neighbor in copies(lab, each.router):
                neighbor.flood(each)

    yield tell
    for each in told.values():
        for neighbor in copies(lab, each.router):
            neighbor.flush(each)


def expect(lab, prefix, *, ours, stock):
    def by_way_of(router):
        places = [int(each[-1]) for each in router.out_interfaces(prefix)]
        return [name for name, place in NAMES.items() if place in places]

    eventually(lambda: (by_way_of(lab.r1), by_way_of(lab.r2)), (ours, stock))


def test_a_forwarding_address_decides_the_way_after_an_spf_run_too(lab, tell):
    """RFC 2328 section 16.4, step 3. Our patches mend ospf6d's own calculation too."""
    tell(
        lsa.intra_area_prefix_lsa(B, "fd00:b::/64", lsid=9),
        lsa.as_external_lsa(A, PREFIX, forward="fd00:b::1"),
    )
    tell(lsa.network_lsa(A, A, lsid=9))
    eventually(lambda: "_calc" not in lab.r2.show("show event timers"))
    expect(lab, PREFIX, ours=[B], stock=[B])


def test_an_external_route_leads_to_no_forwarding_address(lab, tell):
    """The same step"""
    tell(lsa.as_external_lsa(B, "fd00:b::/64"))
    expect(lab, "fd00:b::/64", ours=[B], stock=[B])
    tell(lsa.as_external_lsa(B, PREFIX, forward="fd00:b::1", lsid=1))
    eventually(lambda: "_calc" not in lab.r2.show("show event timers"))
    expect(lab, PREFIX, ours=[], stock=[])


@pytest.mark.parametrize(
    "make, asbr, inside, outside",
    [(lsa.nssa_lsa, C, C, B), (lsa.as_external_lsa, A, B, C)],
    ids=["nssa", "as-external"],
)
def test_a_forwarding_address_must_be_in_an_area_that_has_the_lsa(
    lab, tell, make, asbr, inside, outside
):
    """RFC 3101 section 2.5, step 3. The address moves, and the LSA stays as it is."""
    def offer(router_id, *prefixes):
        return lsa.intra_area_prefix_lsa(router_id, *prefixes, lsid=9)

    tell(offer(inside, "fd00:b::/64"), make(asbr, PREFIX, forward="fd00:b::1"))
    eventually(lambda: lab.r1.out_interfaces(PREFIX), [f"r1-n1{NAMES[inside]}"])

    tell(offer(outside, "fd00:b::/64"), offer(inside))
    expect(lab, "fd00:b::/64", ours=[outside], stock=[outside])
    eventually(lambda: lab.r1.out_interfaces(PREFIX), [], timeout=20)
    eventually(lambda: lab.r2.out_interfaces(PREFIX))


def test_an_as_external_route_does_not_cross_an_nssa(lab):
    """The same step. The ASBR is the NSSA's other ABR, and nearer through the NSSA."""
    asbr = "9.0.2.1"
    external = lsa.as_external_lsa(asbr, PREFIX)
    for router_id, cost in (A, 50), (C, 1):
        for neighbor in copies(lab, router_id):
            neighbor.network.connect(router_id, asbr, cost)
            neighbor.network[asbr].flags = lsa.ROUTER_B | lsa.ROUTER_E
            neighbor.network[asbr].prefixes = ["fd00:b::/64"]
            neighbor.announce()
    try:
        expect(lab, "fd00:b::/64", ours=[C], stock=[C])
        for neighbor in copies(lab, A):
            neighbor.flood(external)
        expect(lab, PREFIX, ours=[A], stock=[C])
    finally:
        for neighbor in copies(lab, A):
            neighbor.flush(external)
        for router_id in A, C:
            for neighbor in copies(lab, router_id):
                neighbor.network.clear()
                neighbor.network[router_id].flags = lsa.ROUTER_B | lsa.ROUTER_E
                neighbor.announce()


def test_an_abr_follows_an_nssa_default_only_with_the_p_bit(lab, tell):
    """RFC 3101 section 2.5, step 3"""
    for options, way in (lsa.PREFIX_P, [C]), (0, []):
        tell(lsa.nssa_lsa(C, lsa.prefix("::/0", options=options)))
        expect(lab, "::/0", ours=way, stock=way)


def test_an_abr_s_summaries_count_only_in_the_area_where_it_is_nearest(lab):
    """ospf6d means the same, but keeps the routes from an area that was nearer."""
    abr, ours = "10.0.0.1", [copies(lab, each)[0] for each in (A, C)]
    summary = lsa.inter_area_prefix_lsa(abr, PREFIX)
    for neighbor, cost, metric in zip(ours, (5, 10), (100, 1)):
        neighbor.network.connect(neighbor.router_id, abr, cost)
        neighbor.network[abr].flags = lsa.ROUTER_B
        neighbor.announce()
        neighbor.flood(lsa.inter_area_prefix_lsa(abr, PREFIX, metric=metric))
    try:
        expect(lab, PREFIX, ours=[A], stock=[])
        for cost, way in (20, C), (5, A):
            ours[0].network.set_cost(A, abr, cost)
            ours[0].announce()
            expect(lab, PREFIX, ours=[way], stock=[])
    finally:
        for neighbor in ours:
            neighbor.flush(summary)


def test_an_asbr_counts_in_any_area_where_it_has_the_e_bit(lab):
    """RFC 2328 section 16.4, step 3. ospf6d asks only where the router is nearest."""
    asbr = "10.0.0.2"
    external = lsa.as_external_lsa(asbr, PREFIX)
    for router_id, cost, flags in (C, 5, lsa.ROUTER_B), (A, 10, lsa.ROUTER_E):
        for neighbor in copies(lab, router_id):
            neighbor.network.connect(router_id, asbr, cost)
            neighbor.network[asbr].flags = flags
            neighbor.network[asbr].prefixes = [f"fd00:a:{cost}::/48"]
            neighbor.announce()
        expect(lab, f"fd00:a:{cost}::/48", ours=[router_id], stock=[router_id])
    try:
        for neighbor in copies(lab, A):
            neighbor.flood(external)
        expect(lab, PREFIX, ours=[A], stock=[])
    finally:
        for neighbor in copies(lab, A):
            neighbor.flush(external)


def test_equal_ways_onto_a_lan_both_lead_beyond_it(lab):
    """RFC 2328 section 16.1, step 3. ospf6d loses the one with more hops."""
    near, beyond, *far = (f"10.0.1.{each}" for each in range(1, 6))
    for a, b in zip(copies(lab, A), copies(lab, B)):
        a.network.connect(A, near, 9)
        for pair in zip(far, far[1:]):
            a.network.connect(*pair, 3)
        a.network.lan(near, beyond, far[-1])
        a.network[beyond].prefixes = ["fd00:c::/48"]
        a.network[far[0]].links.append(lsa.Link(B, 7, 8))
        b.network[B].links.append(lsa.Link(far[0], 8, 7, 3))
        b.announce()
        a.announce()
    expect(lab, "fd00:c::/48", ours=[A, B], stock=[A])


def test_a_stub_router_has_routes(lab, tell):
    """RFC 5340 appendix A.2: the R-bit only keeps transit traffic away."""
    tell(lsa.intra_area_prefix_lsa(B, PREFIX, lsid=9))
    expect(lab, PREFIX, ours=[B], stock=[B])
    try:
        for router in lab.routers:
            router.configure("router ospf6\nstub-router administrative")
        expect(lab, PREFIX, ours=[B], stock=[])
    finally:
        for router in lab.routers:
            router.configure("router ospf6\nno stub-router administrative")
