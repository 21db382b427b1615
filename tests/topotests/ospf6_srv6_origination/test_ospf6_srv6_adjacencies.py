# SPDX-License-Identifier: GPL-2.0-or-later
"""The SIDs of r1's adjacencies (RFC 9513 section 9), as n9 hears them.

                  lan1: broadcast, r2 is the DR, r3 the BDR
              +--------+--------+--------+
              |        |        |        |
    n9 ------ r1 ===== r2       r3       r4
              |                 |        |
              +-----------------+--------+
                  lan2: point-to-multipoint

r2 is fe80::2 on both of its point-to-point links to r1. Only r1 runs SRv6.
"""

import json

import pytest
from lib.ospf6_sr import heard_sids, lsa, sid_manager, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

pytestmark = [pytest.mark.ospf6d]

R1, R2, R3, R4, N9 = (".".join(digit * 4) for digit in "12349")
CHOSEN = "fc00:0:1:100::"
END_X, LAN_END_X = False, True
ADJACENCIES = 8


@lab_fixture
def lab(topology):
    topology.router("r1")
    topology.router("r2", "r3", "r4", srv6=False, locator=None)
    topology.neighbor("n9")
    topology.link("r1", "n9")
    topology.lan("r1", "r2", "r3", "r4", priority={"r1": 0, "r2": 9, "r3": 5, "r4": 0})
    topology.multipoint("r1", "r3", "r4")
    for _ in range(2):
        topology.link("r1", "r2", numbered=False, link_local={"r2": "fe80::2"})


@pytest.fixture(autouse=True)
def settled(lab):
    eventually(lambda: len(sids(lab)), ADJACENCIES)
    yield
    srv6.configure(lab.r1, f"no sid {CHOSEN}")


def sids(lab, **wanted):
    return heard_sids.adjacency_sids(lab.n9, R1, **wanted)


def sids_on(lab, interface, **wanted):
    index = json.loads(lab.r1.run(f"ip -json link show {interface}"))[0]["ifindex"]
    return [sid for sid in sids(lab, **wanted) if sid.link.interface_id == index]


def kinds_on(lab, interface, **wanted):
    return sorted((sid.neighbor, sid.lan) for sid in sids_on(lab, interface, **wanted))


def lan_values(lab):
    return {sid.neighbor: sid.value for sid in sids_on(lab, "r1-lan1")}


def zebra_holds_just_what_is_advertised(lab):
    __tracebackhide__ = True
    eventually(lambda: sid_manager.allocated(lab.r1) == heard_sids.values(lab.n9, R1))


def set_priority(router, priority):
    router.configure(f"interface {router.name}-lan1\n ipv6 ospf6 priority {priority}")


def test_each_adjacency_has_a_sid_of_its_own(lab):
    assert len({sid.value for sid in sids(lab)}) == ADJACENCIES
    assert {(sid.behavior, sid.flags) for sid in sids(lab)} == {(lsa.END_X, 0)}
    zebra_holds_just_what_is_advertised(lab)


def test_the_links_are_those_of_the_router_lsa(lab):
    (router_lsa,) = lab.n9.heard(lsa.ROUTER, R1)
    links = {router_lsa.body[at:at + 16] for at in range(4, len(router_lsa.body), 16)}
    assert {bytes(sid.link) for sid in sids(lab)} == links


def test_point_to_point_links_have_end_x(lab):
    assert kinds_on(lab, "r1-r2") == kinds_on(lab, "r1-r2-2") == [(R2, END_X)]


def test_point_to_multipoint_neighbors_have_end_x(lab):
    assert kinds_on(lab, "r1-lan2") == [(R3, END_X), (R4, END_X)]


def test_the_dr_has_end_x_and_neighbors_in_2_way_have_lan_end_x(lab):
    assert lab.r1.neighbor_states()["r1-lan1", R4] == "Twoway"
    assert kinds_on(lab, "r1-lan1") == [(R2, END_X), (R3, LAN_END_X), (R4, LAN_END_X)]


def test_the_bytes_of_lan_end_x(lab):
    sid = lsa.address(lan_values(lab)[R4]).hex()
    (heard,) = lab.n9.heard(lsa.E_ROUTER, R1)
    wanted = f"0020 0024 0005 00 00 00 00 0000 04040404 {sid} 001e 0004 20 10 10 00"
    assert bytes.fromhex(wanted) in heard.body


def test_the_sids_follow_the_dr_and_keep_their_values(lab):
    def elected(dr):
        wanted = [(each, each != dr) for each in (R2, R3, R4)]
        eventually(lambda: kinds_on(lab, "r1-lan1"), wanted)

    before = lan_values(lab)

    set_priority(lab.r2, 0)
    elected(R3)

    set_priority(lab.r1, 5)
    set_priority(lab.r3, 0)
    elected(R1)

    set_priority(lab.r2, 9)
    set_priority(lab.r1, 0)
    elected(R2)
    set_priority(lab.r3, 5)
    assert lan_values(lab) == before


def test_a_lost_neighbor_in_2_way_loses_its_sid(lab):
    lab.r4.link_down("r4-lan1")
    eventually(lambda: kinds_on(lab, "r1-lan1"), [(R2, END_X), (R3, LAN_END_X)])
    zebra_holds_just_what_is_advertised(lab)

    lab.r4.link_up("r4-lan1")
    eventually(lambda: set(lan_values(lab)), {R2, R3, R4})


def test_a_flap_releases_one_sid_and_leaves_the_others(lab):
    (lost,) = sids_on(lab, "r1-r2")
    others = [sid for sid in sids(lab) if sid != lost]

    lab.r2.link_down("r2-r1")
    eventually(lambda: sids(lab), others)
    zebra_holds_just_what_is_advertised(lab)
    assert f"{lost.value}/128" not in lab.r1.show_json("show ipv6 route ospf6")

    lab.r2.link_up("r2-r1")
    eventually(lambda: kinds_on(lab, "r1-r2"), [(R2, END_X)])


def test_a_neighbor_can_have_several_sids_and_a_weight(lab):
    srv6.configure(lab.r1, f"sid {CHOSEN} behavior end-x interface r1-r2 weight 9")

    eventually(
        lambda: {(s.value == CHOSEN, s.flags, s.weight) for s in sids_on(lab, "r1-r2")},
        {(False, 0, 0), (True, lsa.P_FLAG, 9)},
    )
    assert len(sids(lab, value=CHOSEN)) == 1


def test_a_chosen_sid_for_one_lan_neighbor(lab):
    line = f"sid {CHOSEN} behavior end-x interface r1-lan1 neighbor {R4}"
    srv6.configure(lab.r1, line)

    eventually(
        lambda: [(s.neighbor, s.lan, s.flags) for s in sids(lab, value=CHOSEN)],
        [(R4, LAN_END_X, lsa.P_FLAG)],
    )


def test_a_sid_for_parallel_links_has_the_s_flag_on_each(lab):
    def flags():
        return [
            [sid.flags for sid in sids_on(lab, interface, value=CHOSEN)]
            for interface in ("r1-r2", "r1-r2-2", "r1-lan1", "r1-lan2")
        ]

    both = [lsa.S_FLAG | lsa.P_FLAG]
    srv6.configure(lab.r1, f"sid {CHOSEN} behavior end-x neighbor {R2}")
    eventually(flags, [both, both, both, []])

    lab.r2.link_down("r2-r1")
    eventually(flags, [[], both, both, []])
    lab.r2.link_up("r2-r1")
    eventually(flags, [both, both, both, []])


def test_maximum_paths_does_not_cut_a_sids_links(lab):
    def links():
        rib = lab.r1.show_json("show ipv6 route ospf6")
        (route,) = rib["100::ffff:ffff:202:202/128"]
        return sorted(hop["interfaceName"] for hop in route["nexthops"])

    lab.r1.configure("router ospf6\n maximum-paths 1")
    try:
        srv6.configure(lab.r1, f"sid {CHOSEN} behavior end-x neighbor {R2}")
        eventually(links, ["r1-lan1", "r1-r2", "r1-r2-2"])
    finally:
        lab.r1.configure("router ospf6\n no maximum-paths")


def test_a_persistent_sid_survives_a_flap_and_a_restart(lab):
    def chosen():
        return [(sid.neighbor, sid.flags) for sid in sids(lab, value=CHOSEN)]

    srv6.configure(lab.r1, f"sid {CHOSEN} behavior end-x interface r1-r2")
    eventually(chosen, [(R2, lsa.P_FLAG)])

    lab.r2.link_down("r2-r1")
    eventually(chosen, [])
    assert CHOSEN in sid_manager.allocated(lab.r1)
    lab.r2.link_up("r2-r1")
    eventually(chosen, [(R2, lsa.P_FLAG)])

    lab.r1.stop_daemon("ospf6d")
    eventually(chosen, [])
    lab.r1.start_daemon("ospf6d")
    eventually(chosen, [(R2, lsa.P_FLAG)])


def test_an_automatic_sid_makes_way_for_a_chosen_value(lab):
    (taken,) = sids_on(lab, "r1-n9")

    srv6.configure(lab.r1, f"sid {taken.value} behavior end-x interface r1-r2")

    eventually(lambda: [sid.neighbor for sid in sids(lab, value=taken.value)], [R2])
    eventually(lambda: kinds_on(lab, "r1-n9"), [(N9, END_X)])
    zebra_holds_just_what_is_advertised(lab)
    srv6.configure(lab.r1, f"no sid {taken.value}")


def test_of_two_sids_that_need_one_forwarding_entry_the_second_is_held_back(lab):
    other = "fc00:0:1:101::"
    cross_connect = "behavior end-dx6 interface r1-r2 nexthop"

    def state():
        return srv6.rows(lab.r1, "localSids", sid=other)[0]["state"]

    # The two next hops hash to the same address in 100::/64.
    srv6.configure(lab.r1, f"sid {CHOSEN} {cross_connect} fe80::1022")
    srv6.configure(lab.r1, f"sid {other} {cross_connect} fe80::2:7df2")
    try:
        eventually(state, "clashing")
        assert f"{other}/128" not in lab.r1.show_json("show ipv6 route ospf6")

        srv6.configure(lab.r1, f"no sid {CHOSEN}")
        eventually(lambda: f"{other}/128" in lab.r1.show_json("show ipv6 route ospf6"))
    finally:
        srv6.configure(lab.r1, f"no sid {other}")
