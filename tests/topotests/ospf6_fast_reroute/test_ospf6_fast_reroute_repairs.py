# SPDX-License-Identifier: GPL-2.0-or-later
"""Which repair r1 prepares for each kind of route, and from which SIDs."""

import re

import pytest
from lib.ospf6_sr import flex, lsa, repairs, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.release import IS_10_3
from lib.ospf6_sr.repairs import TI_LFA, way
from lib.ospf6_sr.stage import A, B, C, stage_fixture

from .area import (
    END_X_USD,
    LOPSIDED,
    SQUARE,
    TO_N2,
    TO_N3,
    TRIANGLE,
    UN,
    area_fixture,
    by_n3,
    declare,
    dt6,
    end,
    end_x,
    expect_in_zebra,
    expect_repair,
    locator,
    prefix,
    risks,
    router_id,
)

pytestmark = [pytest.mark.ospf6d]

TWO_SIDS = by_n3(end_x(4, 2), dt6(2))

# With an MTU of its own, ospf6d keeps its neighbours when the link's changes.
CONFIG = f"""
    affinity-map red bit-position 0
    interface r1-n2
     {TI_LFA}
     ipv6 ospf6 ifmtu 1500
    interface r1-n3
     ipv6 ospf6 ifmtu 1500
"""


@lab_fixture
def lab(topology):
    declare(topology, CONFIG)


stage = stage_fixture()
area = area_fixture()


def protect(lab, stage, options):
    stage.configure(lab.r1, "interface r1-n2", f"{TI_LFA} {options}", undo=TI_LFA)


def avoided(lab, destination):
    return repairs.rows(lab.r1, destination)[0]["avoids"]


@pytest.mark.parametrize(
    "links, wanted",
    [(TRIANGLE, TO_N3), (SQUARE, by_n3(dt6(4))), (LOPSIDED, TWO_SIDS)],
    ids=["no SID", "one SID", "two SIDs"],
)
def test_zebra_gets_the_shortest_repair_as_a_backup(lab, area, links, wanted):
    area.connect(links)[2].has_twin = False
    area.announce()
    for destination in prefix(2), locator(2):
        expect_repair(lab, destination, wanted)
        expect_in_zebra(lab, destination, {TO_N2: wanted})


@pytest.fixture
def set_mtu(lab):
    def set_mtu(mtu, *interfaces):
        for each in interfaces:
            lab.r1.run(f"ip link set {each} mtu {mtu}")
            command = f"show interface {each}"
            eventually(lambda: lab.r1.show_json(command)[each]["mtu"], mtu)

    yield set_mtu
    set_mtu(1500, "r1-n2", "r1-n3")


def expect_wanted_mtus(lab, *wanted):
    def asked():
        rows = srv6.rows(lab.r1, "problems", kind="repairMtu")
        assert all("MTU of r1-n3" in row["problem"] for row in rows)
        return tuple(int(re.search(r"to (\d+)", row["remedy"])[1]) for row in rows)

    __tracebackhide__ = True
    eventually(asked, wanted)


# What a repair of two SIDs adds, and what a headend has added to a packet for a locator
OVERHEAD, SERVICE = 40 + 8 + 16 * (1 + IS_10_3), 40 + 8 + 16


def test_a_repair_needs_room_for_a_full_size_packet(lab, area, set_mtu):
    area.connect(LOPSIDED).announce()
    expect_repair(lab, prefix(2), TWO_SIDS)
    enough = 1500 + SERVICE + OVERHEAD
    expect_wanted_mtus(lab, enough)

    # Nothing larger than the protected link's MTU comes this way.
    set_mtu(1500 + OVERHEAD, "r1-n3")
    expect_wanted_mtus(lab)

    set_mtu(enough - 1, "r1-n2", "r1-n3")
    expect_wanted_mtus(lab, enough)
    for mtu in enough, 9000:
        set_mtu(mtu, "r1-n2", "r1-n3")
        expect_wanted_mtus(lab)


def test_jumbo_hosts_need_more_than_a_jumbo_core(lab, stage, area, set_mtu):
    set_mtu(9000, "r1-n2", "r1-n3")
    area.connect(LOPSIDED).announce()
    expect_repair(lab, prefix(2), TWO_SIDS)
    lab.r1.run("ip link add edge up mtu 9000 type veth peer name host")
    try:
        lab.r1.run("ip link set host up")
        stage.configure(lab.r1, "interface edge", "ipv6 ospf6 passive")
        stage.configure(lab.r1, "interface edge", "ipv6 ospf6 area 0")
        expect_wanted_mtus(lab, 9000 + SERVICE + OVERHEAD)
        set_mtu(1500, "edge")
        expect_wanted_mtus(lab)
    finally:
        lab.r1.run("ip link del edge")


def test_a_repair_follows_the_topology_and_goes_with_the_last_other_path(lab, area):
    area.connect(SQUARE).announce()
    expect_in_zebra(lab, prefix(2), {TO_N2: by_n3(dt6(4))})
    area.set_cost(4, 2, 100).announce()
    expect_in_zebra(lab, prefix(2), {TO_N2: TWO_SIDS})
    area.cut(4, 2).announce()
    expect_in_zebra(lab, prefix(2), {TO_N2: None})
    expect_repair(lab, prefix(2), "noPath")


def test_a_repair_ends_as_soon_as_it_safely_can(lab, area):
    """Both 4 and 5 are safe to reach, and to go on from."""
    area.connect("3-4:10 4-5:10 5-6:5 6-2:1 2-7:1").announce()
    for number in 2, 7:
        expect_repair(lab, prefix(number), by_n3(dt6(4)))


def test_usids_share_a_container(lab, area):
    area.connect(LOPSIDED).all_have(usid=True).announce()
    expect_in_zebra(lab, prefix(2), {TO_N2: by_n3("fd00:0:4:e002:2:e0d6::")})
    assert repairs.rows(lab.r1, prefix(2))[0]["sidCount"] == 2


def need_two_node_sids(lab, area):
    """Without End.X SIDs, the repair is the uN of 4 and the uDT6 of 5."""
    area.connect("3-4:15 4-5:21 5-2:25").all_have(usid=True, end_x=None)
    area.set_cost(4, 3, 1).set_cost(2, 5, 1).announce()
    expect_repair(lab, prefix(2), by_n3("fd00:0:4:5:e0d6::"))


def test_no_container_is_built_that_its_router_would_misread(lab, area):
    need_two_node_sids(lab, area)
    area[4].more_sids = [lsa.end_sid("fd00:0:4:5::", behavior=lsa.END_DT4)]
    area.announce()
    expect_repair(lab, prefix(2), by_n3(end(4), dt6(5)))


def test_a_usid_with_a_bad_structure_is_not_packed(lab, area):
    need_two_node_sids(lab, area)
    short = lsa.end_sid(end(4), lsa.sid_structure(32, 16, 0, 16), behavior=UN)
    area.flood(lsa.locator_lsa(router_id(4), lsa.locator(locator(4), short)))
    expect_repair(lab, prefix(2), by_n3(end(4), dt6(5)))


def test_usd_saves_the_last_sid(lab, area):
    area.connect(LOPSIDED)[4].end_x = {"behavior": END_X_USD}
    area.announce()
    expect_repair(lab, prefix(2), by_n3(end_x(4, 2)))


def test_an_end_sid_with_replace_csid_or_an_unknown_behavior_is_not_used(lab, area):
    area.connect(LOPSIDED).announce()
    expect_repair(lab, prefix(2), TWO_SIDS)
    sids = (lsa.end_sid(f"{end(2)}{n}", behavior=n) for n in (118, 131, 9999))
    area[2].has_dt6, area[2].more_sids = False, list(sids)
    area.announce()
    expect_repair(lab, prefix(2), "noSids")


def test_only_the_first_end_dt6_of_a_locator_is_used(lab, area):
    area.connect(SQUARE)[4].more_sids = [
        lsa.end_sid("fd00:0:4:1::", behavior=lsa.END_DT6)
    ]
    area.announce()
    expect_repair(lab, prefix(2), by_n3(dt6(4)))


@pytest.mark.parametrize(
    "number, trait, value",
    [
        (2, "has_dt6", False),
        (2, "options", lsa.PREFIX_AC),
        (4, "end_x", None),
        (4, "end_x", {"flags": lsa.S_FLAG}),
        (4, "end_x", {"algorithm": 128}),
        (4, "end_x", {"behavior": lsa.END_DX6}),
        (4, "end_x", {"behavior": 135}),
        (4, "end_x", {"behavior": 0x8001}),
        (4, "end_x_value", end_x(3, 9)),
        (3, "prefixes", [locator(4)]),
    ],
    ids=[
        "nothing decapsulates",
        "anycast locator",
        "no End.X",
        "End.X for a set",
        "End.X of another plane",
        "End.DX6",
        "End.X with REPLACE-CSID",
        "unknown behavior",
        "End.X outside its locator",
        "locator claimed by another",
    ],
)
def test_unfit_sids_are_not_used(lab, area, number, trait, value):
    area.connect(LOPSIDED).announce()
    expect_repair(lab, prefix(2), TWO_SIDS)
    setattr(area[number], trait, value)
    area.announce()
    expect_repair(lab, prefix(2), "noSids")
    expect_in_zebra(lab, prefix(2), {TO_N2: None})


def test_a_locator_needs_its_twin_to_pass_a_router_without_srv6(lab, area):
    area.connect(LOPSIDED)[3].has_srv6 = False
    area.announce()
    expect_repair(lab, prefix(2), TWO_SIDS)
    area[4].has_twin = False
    area.announce()
    expect_repair(lab, prefix(2), "noSids")
    area[3].has_srv6 = True
    area.announce()
    expect_repair(lab, prefix(2), TWO_SIDS)


@pytest.mark.parametrize(
    "number, msd", [(4, lsa.MAX_SEGMENTS_LEFT), (2, lsa.MAX_END_D)]
)
def test_other_routers_msds_are_respected(lab, area, number, msd):
    area.connect(LOPSIDED)[number].msd[msd] = 0
    area.announce()
    expect_repair(lab, prefix(2), "tooManySegments")
    # Without H.Encaps.Red, the SRH has the first SID too.
    area[number].msd[msd] = 2 if IS_10_3 and msd == lsa.MAX_END_D else 1
    area.announce()
    expect_repair(lab, prefix(2), TWO_SIDS)


def test_a_links_msd_goes_before_its_routers(lab, area):
    area.connect(LOPSIDED)[4].attributes[2] = [lsa.link_msd((lsa.MAX_SEGMENTS_LEFT, 0))]
    area.announce()
    expect_repair(lab, prefix(2), "tooManySegments")


def test_our_own_msd_is_respected_and_counts_containers(lab, stage, area):
    stage.configure(lab.r1, srv6.section("node-msd"), "max-h-encaps 1")
    area.connect(LOPSIDED).announce()
    expect_repair(lab, prefix(2), "tooManySegments")
    area.all_have(usid=True).announce()
    expect_repair(lab, prefix(2), by_n3("fd00:0:4:e002:2:e0d6::"))


def test_node_protection_avoids_the_neighbor_and_falls_back_to_the_link(
    lab, stage, area
):
    area.connect("2-3:10 2-4:10 2-5:10 3-4:100").announce()
    expect_repair(lab, prefix(4), TO_N3)
    assert avoided(lab, prefix(4)) == ["link"]

    protect(lab, stage, "node-protection")
    expect_repair(lab, prefix(4), by_n3(end_x(3, 4), dt6(4)))
    assert avoided(lab, prefix(4)) == ["link", "node"]
    for only_through_2 in prefix(2), prefix(5):
        expect_repair(lab, only_through_2, TO_N3)
        assert avoided(lab, only_through_2) == ["link"]


@pytest.mark.parametrize("standard", [flex.LFA, b""], ids=["F-bit", "no application"])
def test_srlg_protection_avoids_remote_links_and_falls_back(lab, stage, area, standard):
    stage.configure(lab.r1, "interface r1-n2", "ipv6 ospf6 srlg 7 8")
    area.connect(f"{TRIANGLE} {SQUARE}")[2].attributes[3] = risks(
        6, 8, standard=standard
    )
    area[4].attributes[2] = risks(7, standard=flex.RSVP_TE)
    area.announce()
    expect_repair(lab, prefix(2), TO_N3)

    protect(lab, stage, "srlg-protection")
    expect_repair(lab, prefix(2), by_n3(dt6(4)))
    assert avoided(lab, prefix(2)) == ["link", "srlg"]

    area[4].attributes[2] = risks(7)
    area.announce()
    expect_repair(lab, prefix(2), TO_N3)
    assert avoided(lab, prefix(2)) == ["link"]


def test_srlg_protection_avoids_our_own_links(lab, stage, area):
    area.connect(TRIANGLE).announce()
    protect(lab, stage, "srlg-protection")
    stage.configure(lab.r1, "interface r1-n2", "ipv6 ospf6 srlg 7")
    eventually(lambda: avoided(lab, prefix(2)), ["link", "srlg"])
    stage.configure(lab.r1, "interface r1-n3", "ipv6 ospf6 srlg 7")
    eventually(lambda: avoided(lab, prefix(2)), ["link"])

    (heard,) = lab.n3.heard(lsa.E_ROUTER, lab.r1.router_id)
    assert heard.body.count(risks(7)[0]) == 2


def test_each_of_equal_next_hops_backs_up_the_other(lab, stage, area):
    stage.configure(lab.r1, "interface r1-n3", TI_LFA)
    area.connect(SQUARE).announce()
    expect_in_zebra(lab, prefix(4), {TO_N2: TO_N3, TO_N3: TO_N2})


def test_an_anycast_prefix_is_repaired_to_its_next_nearest_origin(lab, area):
    area.connect("3-4:10 4-5:100 5-2:200")
    area[2].prefixes = area[5].prefixes = [A]
    area.announce()
    expect_in_zebra(lab, A, {TO_N2: by_n3(dt6(5))})


def test_an_anycast_route_follows_an_origin_that_overtakes_the_other(lab, area):
    area.connect("2-4:100")[3].prefixes = [lsa.prefix(prefix(4), metric=50)]
    area.announce()
    expect_in_zebra(lab, prefix(4), {TO_N3: None})
    area.set_cost(2, 4, 10).announce()
    expect_in_zebra(lab, prefix(4), {TO_N2: TO_N3})


def test_inter_area_routes_are_repaired_to_another_abr(lab, area):
    area.connect("3-4:10 4-2:200")
    area[2].flags = area[4].flags = lsa.ROUTER_B
    area.announce()
    for number, metric in (2, 1), (4, 100):
        summary = lsa.locator(B, route_type=lsa.INTER_AREA, metric=metric)
        area.flood(
            lsa.inter_area_prefix_lsa(router_id(number), A, metric=metric),
            lsa.locator_lsa(router_id(number), summary, lsid=1),
        )
    for destination in A, B:
        expect_in_zebra(lab, destination, {TO_N2: by_n3(dt6(4))})


def test_external_routes_are_repaired_to_an_asbr_or_a_forwarding_address(lab, area):
    area.connect(LOPSIDED)
    area[2].flags = area[3].flags = lsa.ROUTER_E
    area.announce()
    external = lsa.locator(C, route_type=lsa.EXTERNAL_1)
    area.flood(
        lsa.as_external_lsa(router_id(2), A, metric=20),
        lsa.as_external_lsa(router_id(3), A, metric=21),
        lsa.as_external_lsa(router_id(3), B, forward="fd00:aaaa:2::1", lsid=1),
        lsa.locator_lsa(router_id(2), external, scope=lsa.AS_SCOPE),
    )
    for destination in A, B, C:
        expect_in_zebra(lab, destination, {TO_N2: TWO_SIDS})


def test_an_external_route_of_another_area_is_repaired_to_another_abr(lab, area):
    area.connect("3-4:10 4-2:200")
    area[2].flags = area[4].flags = lsa.ROUTER_B
    area.announce()
    area.flood(
        lsa.inter_area_router_lsa(
            router_id(2), router_id(9), metric=1, lsid=0x09090909
        ),
        lsa.inter_area_router_lsa(
            router_id(4), router_id(9), metric=100, lsid=0x09090909
        ),
        lsa.as_external_lsa(router_id(9), A),
    )
    expect_in_zebra(lab, A, {TO_N2: by_n3(dt6(4))})


def test_a_repair_stays_in_its_plane_and_uses_its_sids(lab, stage, area):
    definition = "flex-algo 128\nadvertise-definition\naffinity exclude-any red"
    stage.configure(lab.r1, "router ospf6", definition, undo="no flex-algo 128")
    area.connect(f"{TRIANGLE} {LOPSIDED}").all_have(algorithms=(0, 128))
    area[3].attributes[2] = [flex.asla(flex.admin_group(0))]
    area.announce()
    in_plane = by_n3(end_x(4, 2, 128), dt6(2, 128))
    expect_in_zebra(lab, locator(2, 128), {TO_N2: in_plane})
    expect_in_zebra(lab, locator(2), {TO_N2: TO_N3})

    area[4].end_x = {"algorithm": 0}
    area.announce()
    expect_repair(lab, locator(2, 128), "noSids")
    area[4].algorithms = (0,)
    area.announce()
    expect_repair(lab, locator(2, 128), "noPath")


def test_show_gives_the_share_of_protected_routes_and_the_reasons(lab, area):
    area.connect("2-3:10 2-4:10").announce()
    expect_repair(lab, prefix(3), "notConfigured")
    expect_repair(lab, prefix(4), TO_N3)
    routes = eventually(lambda: repairs.summary(lab.r1))["routes"]
    assert (routes["total"], routes["protected"], routes["protectedPercent"]) == (
        6,
        4,
        66,
    )
    assert routes["unprotected"]["notConfigured"] == 2

    text = lab.r1.show("show ipv6 ospf6 fast-reroute")
    (line,) = [each for each in text.splitlines() if prefix(3) in each]
    assert "TI-LFA is off on the interface" in line
    only = repairs.show(lab.r1, prefix(4))["repairs"]
    assert [row["destination"] for row in only] == [prefix(4)]


def test_turning_it_off_takes_the_backups_away(lab, stage, area):
    area.connect(SQUARE).announce()
    expect_in_zebra(lab, prefix(2), {TO_N2: way("r1-n3", dt6(4))})
    stage.configure(lab.r1, "interface r1-n2", f"no {TI_LFA}", undo=TI_LFA)
    expect_in_zebra(lab, prefix(2), {TO_N2: None})
    assert repairs.show(lab.r1)["tiLfa"] == {"enabled": False}


def test_many_repairs_are_computed_after_the_routes_and_in_slices(lab, stage, area):
    """The log is read outside the two readings of the counter, lest a run be missed."""

    def slices():
        return eventually(lambda: repairs.summary(lab.r1))["slices"]

    area.connect(SQUARE).announce()
    expect_repair(lab, prefix(2), by_n3(dt6(4)))
    for debug in "segment-routing", "zebra send":
        stage.configure(lab.r1, f"debug ospf6 {debug}")
    exchanges, logged = lab.n3.exchanges(), len(lab.r1.log())
    slices_before = slices()

    many = [f"fd00:bbbb:{each:x}::/48" for each in range(1, 2001)]
    area.flood(
        *(
            lsa.intra_area_prefix_lsa(router_id(2), *many[at:at + 100], lsid=1 + at)
            for at in range(0, len(many), 100)
        )
    )
    eventually(lambda: repairs.summary(lab.r1)["routes"]["protected"] > len(many))
    expect_in_zebra(lab, many[-1], {TO_N2: by_n3(dt6(4))})

    slices_after = slices()
    log = lab.r1.log()[logged:]
    assert slices_after - slices_before > log.count("computing the repairs")
    assert log.count(f"add route: {many[-1]}") > 1, "first without its repair"
    assert log.index(many[-1]) < log.rindex("computing the repairs")
    assert lab.n3.exchanges() == exchanges
