# SPDX-License-Identifier: GPL-2.0-or-later
"""On an NSSA's ABR, a repair leads to no origin that the route may not use.

    n9 in the backbone ------ r1 ------ n2, n3 and the fake routers, in the NSSA

Router 2 is the rightful origin. Router 3 has a better metric, in an NSSA-LSA that
RFC 3101 section 2.5 rules out.
"""

import pytest
from lib.ospf6_sr import flex, lsa, mpls, repairs
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.repairs import TI_LFA
from lib.ospf6_sr.stage import A, B, stage_fixture

from .area import LOPSIDED, TO_N2, area_fixture, by_n3, dt6, end_x, router_id

pytestmark = [pytest.mark.ospf6d]

DEFAULT = "::/0"


@lab_fixture
def lab(topology):
    topology.area(1, "nssa")
    topology.router("r1", config=f"interface r1-n2\n{TI_LFA}")
    for name, area in ("n2", 1), ("n3", 1), ("n9", 0):
        topology.neighbor(name)
        topology.link("r1", name, area=area)


stage = stage_fixture()
area = area_fixture()


@pytest.fixture(autouse=True)
def borders(area):
    area.connect(LOPSIDED).all_have(flags=lsa.ROUTER_B | lsa.ROUTER_E).announce()


def external(number, prefix, metric, options=lsa.PREFIX_P, **fields):
    destination = lsa.prefix(prefix, options=options)
    return lsa.nssa_lsa(router_id(number), destination, metric=metric, **fields)


def expect_repair_to_2(lab, prefix):
    wanted = {TO_N2: by_n3(end_x(4, 2), dt6(2))}
    eventually(lambda: repairs.in_zebra(lab.r1, prefix), wanted, timeout=20)


def test_a_default_without_the_p_bit(lab, area):
    area.flood(external(3, DEFAULT, 1, options=0), external(2, DEFAULT, 20))
    expect_repair_to_2(lab, DEFAULT)


def test_a_forwarding_address_beyond_the_nssa(lab, area):
    area.flood(lsa.inter_area_prefix_lsa(router_id(3), B))
    eventually(lambda: lab.r1.out_interfaces(B), ["r1-n3"])
    area.flood(external(3, A, 1, forward="fd00:0:b::1"), external(2, A, 20))
    expect_repair_to_2(lab, A)


def test_a_forwarding_address_from_a_router_that_is_no_asbr(lab, area):
    area[3].flags, area[3].prefixes = 0, [B]
    area.announce()
    eventually(lambda: lab.r1.out_interfaces(B), ["r1-n3"])
    area.flood(external(3, A, 1, forward="fd00:0:b::1"), external(2, A, 20))
    expect_repair_to_2(lab, A)


def test_a_label_in_a_plane_follows_no_default_without_the_p_bit(lab, stage, area):
    def interfaces():
        row = mpls.rows(lab.r1, "routes", prefix=DEFAULT, algorithm=128)[0]
        return [each["interface"] for each in row["nexthops"]]

    stage.configure(lab.r1, "router ospf6", "segment-routing mpls")
    lab.r1.configure(mpls.ENABLED)
    stage.configure(lab.r1, "router ospf6", "flex-algo 128")
    area.all_have(has_mpls=True, algorithms=(0, 128)).announce()
    area.flood(lsa.router_information_lsa(router_id(3), flex.definition(128), lsid=1))
    for number, metric, options in (3, 1, 0), (2, 20, lsa.PREFIX_P):
        sid = mpls.prefix_sid(77, 128)
        area.flood(
            external(number, DEFAULT, metric, options),
            mpls.e_prefix_lsa(mpls.NSSA, router_id(number), DEFAULT, sid),
        )
    eventually(interfaces, ["r1-n2"], timeout=20)
