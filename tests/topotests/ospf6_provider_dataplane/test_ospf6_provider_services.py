# SPDX-License-Identifier: GPL-2.0-or-later
"""Two VPNs and plain BGP routes survive failures, drains, restarts and changes.

model.py has the network. Each test ends with every flow back on its usual path.
"""

import os
import signal

import pytest
from lib.ospf6_sr import delay, policy, repairs, restart, sid_manager, srv6
from lib.ospf6_sr.dataplane import kernel_sids, learned_sid
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.probe import Probe
from lib.ospf6_sr.release import after_10_3, only_after_10_3
from lib.ospf6_sr.trace import expect_path, follow_all

from . import events, maintenance
from .model import SITES
from .network import BLOCKS, EASTWARD, attach, set_locator

pytestmark = [pytest.mark.ospf6d, pytest.mark.bgpd, pytest.mark.bfdd]

RED, BLUE, PLAIN = EASTWARD[:2], EASTWARD[2:4], EASTWARD[4:]
# pe1 has not converged, and only a SID takes a packet past it the second time.
DETOUR = "pe1-p2 p2-pe1 pe1-abr4 abr4-p7 p7-p5 p5-pe6"


@pytest.fixture(autouse=True)
def back_to_normal(network):
    yield
    for interface in list(network.model.shut):
        network.mend(interface)
    for name in list(network.model.drained):
        network.drain(network.lab[name], False)
    network.settle()


def expect_core_path(network, flows, path):
    """The flows take it at one time."""
    def paths():
        traces = follow_all(network.lab, [network.probe(each) for each in flows])
        return [(each.path.split()[1:-1], each.receiver) for each in traces]

    eventually(paths, [(path.split(), each.receiver) for each in flows])


def vpn_sids(router):
    routes = kernel_sids(router).items()
    return {value for value, route in routes if route["action"] == "End.DT46"}


@only_after_10_3
def test_each_vpn_takes_its_plane_and_nothing_is_wrong(lab, network):
    expect_core_path(network, RED, "pe1-p2 p2-abr3 abr3-p5 p5-pe6")
    expect_core_path(network, BLUE, "pe1-abr4 abr4-p7 p7-pe6")
    for router in lab.routers:
        eventually(lambda: srv6.rows(router, "problems"), [])


@only_after_10_3
def test_a_vpn_loses_nothing_with_a_link_that_only_its_bgp_session_uses(lab, network):
    assert lab.pe1.out_interfaces(lab.pe6.loopback) == ["pe1-p2"]
    with network.without_loss(BLUE):
        network.shut("p2-pe1")
        network.settle()
        network.mend("p2-pe1")
        network.settle()


@pytest.fixture
def set_delay(lab, network):
    """Of the link p7-pe6, which is measured with the default settings meanwhile"""

    def set_delay(text):
        for router, interface in ends:
            delay.netem(router, interface, text)

    ends = (lab.p7, "p7-pe6"), (lab.pe6, "pe6-p7")
    set_delay("1ms")
    for router, interface in ends:
        delay.measure(router, interface)
    for router, interface in ends:
        eventually(lambda: delay.link(router, interface)["answered"] >= 5)
        router.configure(policy.link_params(interface, "no delay"))
        eventually(lambda: delay.advertised(router, interface)["source"], "measured")
    yield set_delay
    for router, interface in ends:
        router.configure(policy.link_params(interface, "delay 1000"))
        router.configure(f"interface {interface}\nno {delay.MEASURE}")
        router.run(f"tc qdisc del dev {interface} root")


@only_after_10_3
def test_the_delay_plane_leaves_a_link_while_it_is_slow(lab, network, set_delay):
    """Its jitter is no news, for one review or for OSPF6_JITTER_SECONDS."""

    def sent():
        return delay.link(lab.p7, "p7-pe6")["sent"]

    def e_router_lsas():
        shown = lab.p7.show_json("show ipv6 ospf6 database e-router")
        (area,) = shown["areaScopedLinkStateDb"]
        return {(it["advRouter"], it["lsId"], it["seqNum"]) for it in area["lsa"]}

    seconds = int(os.environ.get("OSPF6_JITTER_SECONDS", 30))
    with network.without_loss(BLUE):
        set_delay("30ms 5ms")
        expect_core_path(network, BLUE, "pe1-abr4 abr4-p7 p7-p5 p5-pe6")
    eventually(lambda: delay.advertised(lab.pe6, "pe6-p7")["minimum"] >= 25000)

    start = sent()
    eventually(lambda: sent() > start + 2)
    before, start = e_router_lsas(), sent()
    eventually(lambda: sent() > start + seconds, timeout=2 * seconds + 60)
    assert e_router_lsas() == before

    with network.without_loss(BLUE):
        set_delay("1ms 0ms")
        expect_core_path(network, BLUE, "pe1-abr4 abr4-p7 p7-pe6")


def test_a_color_takes_a_vpn_into_a_plane_and_another_area(lab, network):
    """Only the service SID says which router the next hop is."""
    def inbound(no):
        return "router bgp 65000\n" + "".join(
            f"address-family {family} vpn\n"
            f"{no}neighbor {lab.pe6.loopback} route-map fast in\nexit-address-family\n"
            for family in ("ipv4", "ipv6")
        )

    srv6.configure(lab.pe1, "on-demand color 128 algorithm 128")
    lab.pe1.configure("route-map fast permit 1\nset sr-te color 128\nexit")
    try:
        with network.without_loss(RED):
            lab.pe1.configure(inbound(""))
            expect_core_path(network, RED, "pe1-abr4 abr4-p7 p7-pe6")
    finally:
        lab.pe1.configure(inbound("no ") + "exit\nno route-map fast")
        srv6.configure(lab.pe1, "no on-demand color 128")


@pytest.mark.parametrize("protected", [True, False], ids=["protected", "unprotected"])
def test_routes_return_from_a_flap_that_their_daemons_have_not_seen(
    lab, network, protected
):
    def flaps():
        return lab.pe1.show_json("show interface pe1-p2")["pe1-p2"]["linkUps"]

    def vpn_route():
        return lab.pe1.kernel_routes("vrf red exact fd00:6::/64")

    before = flaps()
    if not protected:
        lab.pe1.configure(f"interface pe1-p2\nno {repairs.TI_LFA}")
    eventually(lambda: "backup" in vpn_route()[0], protected)
    with lab.pe1.stalled("bgpd"), lab.pe1.stalled("ospf6d"):
        network.shut("p2-pe1")
        eventually(lambda: [it["dev"] for it in vpn_route()], ["pe1-abr4"] * protected)
        network.mend("p2-pe1")
        eventually(lambda: lab.pe1.out_interfaces("fd00:6::/64", "red"), ["pe1-p2"])
        assert lab.pe1.out_interfaces("2001:db8:c6::/64") == ["pe1-p2"]
    assert flaps() > before
    lab.pe1.configure(f"interface pe1-p2\n{repairs.TI_LFA}")


def prepare_detour(lab):
    """p2 can get around its link to abr3, and no SPF run is pending."""
    def first_hop():
        repairs.summary(lab.p2)
        repair = repairs.repair(lab.p2, f"{lab.pe6.loopback}/128")
        return repair.interface, bool(repair.segments)

    eventually(first_hop, ("p2-pe1", True))
    for router in lab.pe1, lab.p2:
        eventually(lambda: not repairs.spf_is_pending(router))


def test_bgp_routes_take_a_repair(lab, network, hold_spf):
    prepare_detour(lab)
    hold_spf([lab.pe1, lab.p2], 15)
    network.shut("abr3-p2")
    expect_core_path(network, RED + PLAIN, DETOUR)
    network.settle()


@pytest.mark.parametrize(
    "name, interface, path",
    [("p2", "abr3-p2", DETOUR), ("pe1", "p2-pe1", "pe1-abr4 abr4-p7 p7-p5 p5-pe6")],
    ids=["with SIDs", "at the headend"],
)
def test_bgp_routes_take_a_repair_while_the_daemons_are_stopped(
    lab, network, hold_spf, name, interface, path
):
    router = lab[name]
    prepare_detour(lab)
    for prefix in f"{lab.pe6.loopback}/128", "fc00:0:6::/48":
        eventually(lambda: repairs.rows(router, prefix, switchedBy="kernel"))
    hold_spf([lab.pe1], 15)
    with router.stalled("ospf6d"), router.stalled("zebra"):
        network.shut(interface)
        expect_core_path(network, RED + PLAIN, path)
    network.settle()


def test_bgp_routes_take_the_path_that_avoids_a_microloop(lab, network, hold_spf):
    """p2 converges at once on a dearer link, and pe1 would send its packets back."""
    prepare_detour(lab)
    srv6.configure(lab.p2, "microloop-avoidance delay 20000")
    hold_spf([lab.pe1], 15)
    lab.p2.configure("interface p2-abr3\nipv6 ospf6 cost 200")
    try:
        expect_core_path(network, RED + PLAIN, DETOUR)
    finally:
        srv6.configure(lab.p2, "microloop-avoidance delay 5000")
        lab.p2.configure("interface p2-abr3\nipv6 ospf6 cost 10")


@only_after_10_3
def test_an_abr_whose_backbone_neighbor_is_drained_goes_by_the_other(lab, network):
    network.drain(lab.p7)
    expect_core_path(network, BLUE, "pe1-abr4 abr4-abr3 abr3-p5 p5-pe6")
    network.settle()


@pytest.mark.parametrize("name", maintenance.cases(maintenance.ROUTERS))
@pytest.mark.parametrize("work", [maintenance.reboot, maintenance.drain_and_return])
def test_maintenance_of_a_router_loses_nothing(network, hold_spf, work, name):
    work(network, hold_spf, name)


@pytest.mark.parametrize("interface", maintenance.cases(maintenance.LINKS))
def test_maintenance_of_a_link_loses_nothing(network, hold_spf, interface):
    maintenance.replace_link(network, hold_spf, interface)


def test_a_new_vrf_gets_no_value_of_a_restarting_ospf6d(lab, network):
    """Its SID would replace one that still forwards, such as the end of a repair."""
    ours, theirs = sid_manager.reserved(lab.pe6), vpn_sids(lab.pe6)
    end = learned_sid(lab.p5, lab.pe6, "End.DT6", within="fc00:0:6::/48")["sid"]
    repaired = Probe(lab.p5, network.probe(PLAIN[1]).to, [end], encapsulate=True)
    config = events.running_config(lab.pe6)
    lab.pe6.configure("router ospf6\ngraceful-restart")
    lab.pe6.run("ip link add green up type vrf table 12")

    with network.without_loss(EASTWARD):
        restart.stop_gracefully(lab.pe6)
        try:
            lab.pe6.configure("router bgp 65000 vrf green\nsid vpn per-vrf export auto")
            (new,) = eventually(lambda: vpn_sids(lab.pe6) - theirs)
            assert new not in ours
            expect_path(lab, repaired, "p5-pe6 pe6-ce9-3", receiver="ce9")
        finally:
            lab.pe6.start_daemon("ospf6d", "")
            lab.pe6.boot(config)
        eventually(lambda: restart.is_over(lab.pe6), timeout=120)

    assert sid_manager.reserved(lab.pe6) == ours
    lab.pe6.configure("no router bgp 65000 vrf green")
    eventually(lambda: vpn_sids(lab.pe6), theirs)
    lab.pe6.run("ip link del green")


@pytest.mark.parametrize("name", ["main", *after_10_3("fast")])
def test_a_vpn_follows_its_locator_to_another_prefix(lab, network, name):
    old, new = (f"{BLOCKS[name]}:{node}:" for node in (6, 106))
    count = len(vpn_sids(lab.pe6))
    set_locator(lab.pe6, name, 106)
    try:
        eventually(lambda: [it for it in vpn_sids(lab.pe6) if it.startswith(new)])
        network.settle()
        assert not [each for each in kernel_sids(lab.pe6) if each.startswith(old)]
        assert len(vpn_sids(lab.pe6)) == count
    finally:
        set_locator(lab.pe6, name)


def test_loading_the_same_configuration_costs_no_packet(lab, network):
    with network.without_loss(EASTWARD):
        for router in lab.pe1, lab.abr3, lab.abr4, lab.pe6:
            router.boot(events.running_config(router))
        network.settle()


@only_after_10_3
def test_a_refused_file_leaves_the_plane_as_it_is(lab, network):
    """abr4's definition wins, and names a color that one of its interfaces has."""
    color = "affinity-map gold bit-position 7\n"
    users = (
        "interface sr0\nlink-params\n{0}affinity gold\nexit-link-params\nexit\n"
        "router ospf6\nflex-algo 128\n{0}affinity exclude-any gold\n"
    )

    def definition():
        return lab.abr4.show("show ipv6 ospf6 flex-algo 128")

    plain = definition()
    lab.abr4.configure(color + users.format(""))
    eventually(lambda: definition() != plain)
    network.settle()
    before = definition()
    with network.without_loss(BLUE):
        succeeded, _ = lab.abr4.load(f"no {color}")
        assert not succeeded
        network.settle()
    assert definition() == before
    lab.abr4.configure(users.format("no "))


def test_the_filter_that_the_example_turns_off_drops_ipv4(lab, network):
    """The SID is bgpd's."""
    def lost():
        return list(network.astray())

    def problems():
        return [row["kind"] for row in srv6.rows(lab.pe6, "problems")]

    lab.pe6.run("sysctl -w net.ipv4.conf.red.rp_filter=2")
    try:
        eventually(lost, [str(RED[0])])
        assert "rp_filter on red" in lab.pe6.show("show segment-routing srv6 sid")
        eventually(lambda: "rp_filter on red" in lab.pe6.log("zebra"))
        assert problems() == ["rpFilter"]
        eventually(lambda: "rp_filter on red" in lab.pe6.log("ospf6d"))
    finally:
        lab.pe6.run("sysctl -w net.ipv4.conf.red.rp_filter=0")
    eventually(lambda: "IPv4 packets pass again" in lab.pe6.log("zebra"))
    assert problems() == []


def test_a_filter_that_would_drop_repaired_ipv4_is_a_problem(lab, network):
    lab.pe6.run("sysctl -w net.ipv4.conf.pe6-p5.rp_filter=2")
    try:
        (problem,) = srv6.problems(lab.pe6, "rpFilter")
        assert "pe6-p5" in problem
    finally:
        lab.pe6.run("sysctl -w net.ipv4.conf.pe6-p5.rp_filter=0")


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL], ids=["term", "kill"])
def test_everything_returns_with_its_sids_after_zebra_restarts(lab, network, how):
    def reserved():
        return [sid_manager.reserved(lab.pe6, each) for each in ("ospf6", "bgp")]

    def reaches_new_subnet():
        return bool(lab.pe1.out_interfaces("fd00:66::/64", "red"))

    before = reserved()
    events.restart(lab.pe6, "zebra", how)
    eventually(reserved, before)
    network.settle()

    for verb in "add", "del":
        lab.pe6.run(f"ip address {verb} fd00:66::1/64 dev pe6-ce9")
        eventually(reaches_new_subnet, verb == "add")

    # bgpd's `network` lines still follow their routes.
    lab.ce9.link_down("ce9-pe6-3")
    try:
        eventually(lambda: lab.pe1.out_interfaces("2001:db8:c6::/64"), [])
    finally:
        lab.ce9.link_up("ce9-pe6-3")
        attach(lab.ce9, SITES[1])
