# SPDX-License-Identifier: GPL-2.0-or-later
"""Two instances with the same locator prefixes and addresses keep their packets apart.

    r1 ------ r2    VRF blue, locator "main"
    r1 ------ r2    VRF red, locator "twin"

The link-local addresses are the same in both too.
"""

import pytest
from lib.ospf6_sr import sid_manager, srv6
from lib.ospf6_sr.dataplane import kernel_sids, learned_sid
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.probe import Probe
from lib.ospf6_sr.trace import expect_path

pytestmark = [pytest.mark.ospf6d]

ROUND_TRIP = {"blue": "r1-r2 r2-r1", "red": "r1-r2-2 r2-r1-2"}

each_vrf = pytest.mark.parametrize("vrf", ROUND_TRIP)


def red_like_blue(number):
    return f"""
        segment-routing
         srv6
          locators
           locator twin
            prefix fc00:0:{number}::/48 block-len 32 node-len 16
           exit
          exit
         exit
        exit
        interface red
         ipv6 address 2001:db8::{number}/128
         ipv6 ospf6 passive
         ipv6 ospf6 area 0
        exit
        router ospf6 vrf red
         segment-routing srv6
          locator twin
    """


@lab_fixture
def lab(topology):
    topology.dead_interval = 20
    topology.router("r1", advertise_uninstalled_sids=False, config=red_like_blue(1))
    topology.router("r2", advertise_uninstalled_sids=False, config=red_like_blue(2))
    addresses = {"r1": "fe80::1", "r2": "fe80::2"}
    for vrf in ROUND_TRIP:
        topology.link("r1", "r2", numbered=False, vrf=vrf, link_local=addresses)


def expect_round_trip(lab, vrf, behavior, within="::/0", **options):
    sid = learned_sid(lab.r1, lab.r2, behavior, within=within, vrf=vrf)["sid"]
    probe = Probe(lab.r1, lab.r1.loopback, [sid], vrf=vrf, **options)
    expect_path(lab, probe, ROUND_TRIP[vrf], receiver=f"r1 vrf {vrf}")


@each_vrf
@pytest.mark.parametrize("behavior", ["End", "End.X"])
def test_a_packet_stays_in_its_vrf(lab, vrf, behavior):
    expect_round_trip(lab, vrf, behavior)
    assert kernel_sids(lab.r2) == {}
    assert srv6.rows(lab.r2, "problems", vrf=vrf) == []


def test_a_sid_works_only_in_its_vrf_and_looks_up_that_vrfs_table(lab):
    sid = "fc00:0:2:600::"
    srv6.configure(lab.r2, f"sid {sid} behavior end-dt6", "red")
    try:
        expect_round_trip(lab, "red", "End.DT6", sid, encapsulate=True)
        probe = Probe(lab.r1, lab.r1.loopback, [sid], vrf="blue", encapsulate=True)
        expect_path(lab, probe, "r1-r2", receiver=None)
        assert srv6.rows(lab.r1, "sids", vrf="blue", sid=sid) == []
    finally:
        srv6.configure(lab.r2, f"no sid {sid}", "red")


@each_vrf
def test_the_sid_for_repairs_decapsulates_into_its_instances_vrf(lab, vrf):
    expect_round_trip(lab, vrf, "End.DT6", encapsulate=True)


def test_a_locator_cannot_serve_two_vrfs(lab):
    refusal = lab.r2.refusal(srv6.section("locator main", "red"))
    assert "locator main cannot serve both" in refusal
    assert srv6.column(lab.r2, "ownLocators", "name", vrf="red") == ["twin"]


def test_removing_srv6_from_one_vrf_leaves_the_other_forwarding(lab):
    expect_round_trip(lab, "red", "End.X")
    before = kernel_sids(lab.r2, "blue")
    srv6.configure(lab.r2, "no segment-routing srv6", "red")
    try:
        eventually(lambda: kernel_sids(lab.r2, "red"), {})
        expect_round_trip(lab, "blue", "End")
        expect_round_trip(lab, "blue", "End.X")
        assert kernel_sids(lab.r2, "blue") == before
    finally:
        srv6.configure(lab.r2, "locator twin", "red")
    expect_round_trip(lab, "red", "End")


def test_in_a_vrf_the_summary_names_the_seg6_enabled_that_counts(lab):
    """Linux consults that of the VRF device, and not that of the link."""
    sid = learned_sid(lab.r1, lab.r2, "End", vrf="blue")["sid"]
    probe = Probe(lab.r1, lab.r1.loopback, [sid], vrf="blue")
    try:
        lab.r1.run("sysctl -w net.ipv6.conf.r1-r2.seg6_enabled=0")
        expect_path(lab, probe, ROUND_TRIP["blue"], receiver="r1 vrf blue")
        with_link_off = srv6.rows(lab.r1, "problems", vrf="blue")

        lab.r1.run("sysctl -w net.ipv6.conf.{r1-r2.seg6_enabled=1,blue.seg6_enabled=0}")
        expect_path(lab, probe, ROUND_TRIP["blue"], receiver=None)
        (problem,) = srv6.rows(lab.r1, "problems", vrf="blue")
    finally:
        lab.r1.run("sysctl -w net.ipv6.conf.{r1-r2,blue}.seg6_enabled=1")
    assert with_link_off == []
    assert "seg6_enabled is off on blue," in problem["problem"]


def test_in_a_vrf_the_source_address_is_the_links_or_the_vrf_devices(lab):
    """r1 encapsulates as for a repair. Its other addresses are of no use to it.

    The packet enters blue by a link of its own, since Linux does not check the source
    of one that leaves as it came.
    """
    sid = learned_sid(lab.r1, lab.r2, "End.DT6", vrf="blue")["sid"]
    probe = Probe(lab.r1, lab.r2.loopback)
    route = f"{lab.r2.loopback} vrf blue metric 1 dev r1-r2"
    on_device = f"ipv6 address {lab.r1.loopback}/128"
    on_link = "2001:db8:99::1/128 dev r1-r2"

    def remedies():
        return srv6.column(
            lab.r1, "problems", "remedy", kind="noSourceAddress", vrf="blue"
        )

    def expect_arrival():
        eventually(remedies, [])
        trace = expect_path(lab, probe, "r1-r2", receiver="r2 vrf blue")
        assert trace.hops[0].headers.destination == sid

    srv6.configure(lab.r1, "microloop-avoidance", "blue")
    lab.r1.run(f"ip -6 route add {route} encap seg6 mode encap segs {sid}")
    lab.r1.run("ip link add other up master blue type veth peer name outside")
    try:
        lab.r1.run(
            "ip link set outside up"
            " && ip address add fe80::b/64 dev other"
            " && ip address add 2001:db8:98::1/128 dev other"
            f" && ip route add {lab.r2.loopback} via fe80::b dev outside"
        )
        lab.r1.configure(f"interface blue\nno {on_device}")
        (remedy,) = eventually(remedies)
        assert "Give blue a global address" in remedy
        expect_path(lab, probe, "", receiver=None)

        lab.r1.run(f"ip address add {on_link}")
        expect_arrival()
        lab.r1.run(f"ip address del {on_link}")
        eventually(remedies)

        lab.r1.configure(f"interface blue\n{on_device}")
        expect_arrival()
    finally:
        lab.r1.configure(f"interface blue\n{on_device}")
        lab.r1.run(f"ip link del other && ip -6 route del {route}")
        srv6.configure(lab.r1, "no microloop-avoidance", "blue")


def test_a_vrf_that_comes_later_or_anew_gets_the_discard_route(lab):
    prefix = "fc00:9:2::/48"

    def discarded():
        routes = lab.r2.kernel_routes("vrf green type blackhole")
        return [route["dst"] for route in routes]

    sid_manager.configure_locator(lab.r2, "late", f"prefix {prefix} block-len 32")
    instance = "router ospf6 vrf green\nospf6 router-id 2.2.2.2"
    lab.r2.configure(f"{instance}\nsegment-routing srv6\nlocator late")
    for table in 30, 31:
        lab.r2.run(f"ip link add green up type vrf table {table}")
        try:
            eventually(discarded, [prefix])
        finally:
            lab.r2.run("ip link del green")
    lab.r2.configure("no router ospf6 vrf green")
