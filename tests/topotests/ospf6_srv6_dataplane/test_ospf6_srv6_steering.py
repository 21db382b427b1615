# SPDX-License-Identifier: GPL-2.0-or-later
"""Packets follow the segment lists that r1 builds from the SIDs it has learned.

    r1 ------ r2 ------ r3 ====== r4 ------ h5
    |       no SRv6     |         | DR
    +-------------------+---------+ lan1, cost 100

The links r2-r3 and r3=r4 have only link-local addresses, and on all three of them r3's
neighbour is fe80::1. The second link from r3 to r4 costs more, so no shortest path
uses it, or the LAN.
"""

from contextlib import contextmanager

import pytest
from lib.ospf6_sr import srv6
from lib.ospf6_sr.dataplane import kernel_sids, learned_sid
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.probe import Probe
from lib.ospf6_sr.trace import expect_path, follow, follow_all

pytestmark = [pytest.mark.ospf6d, pytest.mark.staticd]

H5 = "2001:db8:6::f:5"
SHORTEST = "r1-r2 r2-r3 r3-r4 r4-h5"


@lab_fixture
def lab(topology):
    topology.dead_interval = 20
    topology.router("r1", advertise_uninstalled_sids=False, daemons=("staticd",))
    topology.router("r2", srv6=False, locator=None)
    topology.router("r3", "r4", advertise_uninstalled_sids=False)
    topology.host("h5")

    # An SRH of 127 SIDs takes 2040 bytes.
    unnumbered = dict(numbered=False, mtu=3000)
    topology.link("r1", "r2", mtu=3000)
    topology.link("r2", "r3", link_local={"r2": "fe80::1"}, **unnumbered)
    topology.link("r3", "r4", link_local={"r4": "fe80::1"}, **unnumbered)
    topology.link("r3", "r4", link_local={"r4": "fe80::1"}, cost=20, **unnumbered)
    topology.lan("r1", "r3", "r4", cost=100, priority={"r1": 0, "r3": 0})
    topology.link("r4", "h5", mtu=3000)


def end(lab, owner):
    return learned_sid(lab.r1, owner, "End", within=owner.locator)["sid"]


def end_x(lab, owner, over, to=None):
    return learned_sid(lab.r1, owner, "End.X", over=over, to=to, flags=[])["sid"]


@contextmanager
def chosen_sid(lab, owner, sid, behavior):
    srv6.configure(owner, f"sid {sid} behavior {behavior}")
    try:
        eventually(lambda: srv6.rows(lab.r1, "sids", sid=sid), what=f"{sid} on r1")
        yield sid
    finally:
        srv6.configure(owner, f"no sid {sid}")


def test_a_packet_without_segments_takes_the_shortest_path(lab):
    expect_path(lab, Probe(lab.r1, H5), SHORTEST, receiver="h5")


def test_the_advertised_sids_are_those_in_the_kernel(lab):
    def behaviors():
        learned = srv6.rows(lab.r1, "sids", router=lab.r3.router_id)
        installed = kernel_sids(lab.r3)
        assert {row["sid"]: row["behavior"] for row in learned} == {
            sid: route["action"] for sid, route in installed.items()
        }
        return sorted(row["behavior"] for row in learned)

    eventually(behaviors, ["End", "End.DT6"] + 5 * ["End.X"])
    assert srv6.rows(lab.r3, "problems") == []


def test_end_sids_are_visited_in_order_through_a_router_without_srv6(lab):
    r4, r3 = end(lab, lab.r4), end(lab, lab.r3)
    path = "r1-r2 r2-r3 r3-r4 r4-r3 r3-r4 r4-h5"
    trace = expect_path(lab, Probe(lab.r1, H5, [r4, r3]), path, receiver="h5")
    assert [hop.headers.destination for hop in trace.hops] == [r4, r4, r4, r3, H5, H5]


@pytest.mark.parametrize(
    "link, onward", [("r3-r2", "r2-r3 r3-r4 r4-h5"), ("r3-r4-2", "r4-h5")]
)
def test_end_x_tells_apart_neighbours_with_one_link_local_address(lab, link, onward):
    probe = Probe(lab.r1, H5, [end_x(lab, lab.r3, link)])
    expect_path(lab, probe, f"r1-r2 r2-r3 {link} {onward}", receiver="h5")


def test_end_x_reaches_the_designated_router(lab):
    probe = Probe(lab.r1, H5, [end_x(lab, lab.r3, "r3-lan1", lab.r4)])
    expect_path(lab, probe, "r1-r2 r2-r3 r3-lan1 r4-h5", receiver="h5")


def test_lan_end_x_reaches_a_neighbour_in_two_way(lab):
    probe = Probe(lab.r1, H5, [end_x(lab, lab.r3, "r3-lan1", lab.r1)])
    expect_path(lab, probe, f"r1-r2 r2-r3 r3-lan1 {SHORTEST}", receiver="h5")
    assert lab.r3.neighbor_states()["r3-lan1", lab.r1.router_id] == "Twoway"


def test_end_and_end_x_of_one_router_follow_each_other(lab):
    via = [end(lab, lab.r4), end_x(lab, lab.r4, "r4-r3-2"), end(lab, lab.r3)]
    path = "r1-r2 r2-r3 r3-r4 r4-r3-2 r3-r4 r4-h5"
    expect_path(lab, Probe(lab.r1, H5, via), path, receiver="h5")


def test_an_unknown_sid_is_dropped_and_does_not_follow_a_default_route(lab):
    lab.r3.run("ip -6 route add default via fe80::1 dev r3-r2")
    try:
        probe = Probe(lab.r1, H5, ["fc00:0:3:dead::"])
        expect_path(lab, probe, "r1-r2 r2-r3", receiver=None)
    finally:
        lab.r3.run("ip -6 route del default")


def test_psp_removes_the_srh_at_the_penultimate_segment_only(lab):
    with chosen_sid(lab, lab.r3, "fc00:0:3:100::", "end flavor psp") as psp:
        assert learned_sid(lab.r1, lab.r3, "End PSP")["codePoint"] == 2
        last = expect_path(lab, Probe(lab.r1, H5, [psp]), SHORTEST, receiver="h5")
        probe = Probe(lab.r1, H5, [psp, end(lab, lab.r4)])
        earlier = expect_path(lab, probe, SHORTEST, receiver="h5")

    assert [hop.headers.segments_left for hop in last.hops] == [1, 1, None, None]
    assert [hop.headers.segments_left for hop in earlier.hops] == [2, 2, 1, 0]


def test_a_set_of_parallel_links_shares_the_load_and_survives_losing_one(lab):
    def paths():
        # So many flows miss one of three links once in a hundred million times.
        probes = [Probe(lab.r1, H5, [sid], flow=flow) for flow in range(1, 49)]
        return {(trace.path, trace.receiver) for trace in follow_all(lab, probes)}

    def over(*links):
        return {(f"r1-r2 r2-r3 {link} r4-h5", "h5") for link in links}

    with chosen_sid(lab, lab.r3, "fc00:0:3:200::", "end-x neighbor 4.4.4.4") as sid:
        eventually(
            lambda: srv6.column(lab.r1, "sids", "flags", sid=sid), 3 * [["S", "P"]]
        )
        eventually(paths, over("r3-r4", "r3-r4-2", "r3-lan1"))

        lab.r3.link_down("r3-r4")
        try:
            eventually(paths, over("r3-r4-2", "r3-lan1"))
        finally:
            lab.r3.link_up("r3-r4")
        eventually(paths, over("r3-r4", "r3-r4-2", "r3-lan1"))


def test_end_x_forwards_again_after_its_link_has_flapped(lab):
    lab.r3.run("ip link set r3-r4-2 down && ip link set r3-r4-2 up")

    def outcome():
        trace = follow(lab, Probe(lab.r1, H5, [end_x(lab, lab.r3, "r3-r4-2")]))
        return trace.path, trace.receiver

    eventually(outcome, ("r1-r2 r2-r3 r3-r4-2 r4-h5", "h5"))


def advertised_depth(lab, owner, kind):
    (node,) = srv6.rows(lab.r1, "nodes", router=owner.router_id)
    return node["msd"][kind]


def shuttle(lab, count):
    """`count` End SIDs that alternate between r3 and r4 and end at r3; their path."""
    r3, r4 = end(lab, lab.r3), end(lab, lab.r4)
    if count % 2:
        via, path = [r3], "r1-r2 r2-r3"
    else:
        via, path = [r4, r3], "r1-r2 r2-r3 r3-r4 r4-r3"
    rounds = (count - len(via)) // 2
    return via + rounds * [r4, r3], path + rounds * " r3-r4 r4-r3"


def test_linux_takes_as_many_segments_left_as_advertised(lab):
    assert advertised_depth(lab, lab.r3, "maxSegsLeft") == 127
    via, path = shuttle(lab, 127)
    probe = Probe(lab.r1, H5, via, reduced=True)
    trace = expect_path(lab, probe, f"{path} r3-r4 r4-h5", receiver="h5")
    assert trace.hops[1].headers.segments_left == 127


def test_linux_pops_as_long_an_srh_as_advertised(lab):
    assert advertised_depth(lab, lab.r4, "maxEndPop") == 127
    via, path = shuttle(lab, 125)
    with chosen_sid(lab, lab.r4, "fc00:0:4:100::", "end flavor psp") as psp:
        probe = Probe(lab.r1, H5, [*via, psp])
        trace = expect_path(lab, probe, f"{path} r3-r4 r4-h5", receiver="h5")
    assert len(trace.hops[-2].headers.segments) == 127
    assert trace.hops[-1].headers.segments is None


def test_linux_decapsulates_as_long_an_srh_as_advertised(lab):
    assert advertised_depth(lab, lab.r4, "maxEndD") == 127
    via, path = shuttle(lab, 126)
    with chosen_sid(lab, lab.r4, "fc00:0:4:600::", "end-dt6") as dt6:
        probe = Probe(lab.r1, H5, [*via, dt6], encapsulate=True)
        trace = expect_path(lab, probe, f"{path} r3-r4 r4-h5", receiver="h5")
    assert len(trace.hops[-2].headers.segments) == 127
    assert trace.hops[-1].headers.encapsulations == 0


def test_zebra_encapsulates_with_as_many_sids_as_advertised(lab):
    assert advertised_depth(lab, lab.r1, "maxHEncaps") == 8
    via, path = shuttle(lab, 7)
    with chosen_sid(lab, lab.r4, "fc00:0:4:600::", "end-dt6") as dt6:
        route = f"ipv6 route {H5}/128 r1-r2 segments {'/'.join([*via, dt6])}"
        lab.r1.configure(route)
        try:
            probe = Probe(lab.r1, H5)
            trace = expect_path(lab, probe, f"{path} r3-r4 r4-h5", receiver="h5")
        finally:
            lab.r1.configure(f"no {route}")
    assert trace.hops[0].headers.segments == [*via, dt6]


@pytest.mark.parametrize("interface", ["all", "r4-r3"])
def test_seg6_enabled_off_drops_what_the_summary_says(lab, interface):
    to_r4 = Probe(lab.r1, lab.r4.loopback, [end(lab, lab.r3)])
    through_r4 = Probe(lab.r1, H5, [end(lab, lab.r4)])
    expect_path(lab, to_r4, "r1-r2 r2-r3 r3-r4", receiver="r4")

    lab.r4.run(f"sysctl -w net.ipv6.conf.{interface}.seg6_enabled=0")
    try:
        (problem,) = srv6.rows(lab.r4, "problems")
        assert f"seg6_enabled is off on {interface}," in problem["problem"]
        expect_path(lab, to_r4, "r1-r2 r2-r3 r3-r4", receiver=None)
        expect_path(lab, through_r4, SHORTEST, receiver="h5")

        lab.r4.run(problem["remedy"].split("'")[1])
        expect_path(lab, to_r4, "r1-r2 r2-r3 r3-r4", receiver="r4")
        assert srv6.rows(lab.r4, "problems") == []
    finally:
        lab.r4.run(f"sysctl -w net.ipv6.conf.{interface}.seg6_enabled=1")


def test_an_anycast_locator_delivers_to_the_nearest_router(lab):
    locators = "segment-routing\n srv6\n locators"
    for router in (lab.r3, lab.r4):
        router.configure(f"{locators}\n locator any\n prefix fc00:0:a::/48")
        srv6.configure(router, "locator any anycast")
    try:
        (sid,) = {
            learned_sid(lab.r1, router, "End", within="fc00:0:a::/48")["sid"]
            for router in (lab.r3, lab.r4)
        }
        probe = Probe(lab.r1, lab.r2.loopback, [sid])
        expect_path(lab, probe, "r1-r2 r2-r3 r3-r2", receiver="r2")

        srv6.configure(lab.r3, "no locator any")
        expect_path(lab, probe, "r1-r2 r2-r3 r3-r4 r4-r3 r3-r2", receiver="r2")
    finally:
        for router in (lab.r3, lab.r4):
            srv6.configure(router, "no locator any")
            router.configure(f"{locators}\n no locator any")
