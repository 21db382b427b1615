# SPDX-License-Identifier: GPL-2.0-or-later
"""Colors steer a customer's packets, in the network of lib/ospf6_sr/policy.py.

h8 is behind r1 and h9 behind r6, each in the VPN red and outside it. r6 sends
fd00:N::/64 and 10.N.0.0/24 with the color N and two lower ones. All locators but
r4's are compressed.
"""

from collections import Counter
from pathlib import Path

import pytest
from lib.ospf6_sr import controller, policy, repairs, restart, srv6
from lib.ospf6_sr.dataplane import learned_sid
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.operation import DRAIN_LINK
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.probe import Probe
from lib.ospf6_sr.release import only_after_10_3
from lib.ospf6_sr.stream import streaming
from lib.ospf6_sr.trace import follow_all

from . import planner

pytestmark = [pytest.mark.ospf6d, pytest.mark.bgpd, pytest.mark.staticd]

PREPARE_HOST = Path(__file__).with_name("l3vpn") / "prepare-host"
FAST, SOUTH, OWN = COLORS = 10, 20, 30
UNCOLORED = 9
SHORTEST, FASTEST, LOWER = "r1-r2 r2-r6", "r1-r3 r3-r4 r4-r6", "r1-r5 r5-r6"
AVOIDING = "exclude-node 2.2.2.2,3.3.3.3"
USID = "behavior usid\nformat usid-f3216"

BGP = """
ip forwarding
router bgp 65000
 bgp router-id {n}.{n}.{n}.{n}
 no bgp network import-check
 neighbor 2001:db8::{far} remote-as internal
 neighbor 2001:db8::{far} update-source lo
 neighbor 2001:db8::{far} timers connect 2
 neighbor 2001:db8::{far} capability extended-nexthop
 segment-routing srv6
  locator main
 exit
{families}
exit
router bgp 65000 vrf red
 bgp router-id {n}.{n}.{n}.{n}
 sid vpn per-vrf export auto
{vpn_families}
exit
"""
FAMILY = """
 address-family {0} unicast
  redistribute connected route-map customers
  neighbor 2001:db8::{far} activate
  neighbor 2001:db8::{far} route-map colors out
 exit-address-family
 address-family {0} vpn
  neighbor 2001:db8::{far} activate
  neighbor 2001:db8::{far} route-map colors out
 exit-address-family
"""
VPN_FAMILY = """
 address-family {0} unicast
  redistribute connected
  rd vpn export 65000:{n}
  rt vpn both 65000:100
  export vpn
  import vpn
 exit-address-family
"""
COLOR_MAP = """
ip prefix-list c{0} permit 10.{0}.0.0/24
ipv6 prefix-list c{0} permit fd00:{0}::/64
route-map colors permit {0}
 match ipv6 address prefix-list c{0}
 set extcommunity color 00:1 00:{0} 00:2
exit
route-map colors permit 1{0}
 match ip address prefix-list c{0}
 set extcommunity color 00:1 00:{0} 00:2
exit
"""
OTHER_MAPS = """
route-map colors permit 1000
exit
ipv6 prefix-list core permit 2001:db8::/32 le 128
route-map customers deny 10
 match ipv6 address prefix-list core
exit
route-map customers permit 20
exit
"""


@lab_fixture
def lab(topology):
    topology.dead_interval = 30
    topology.systemd_sysctls = True
    options = dict(advertise_uninstalled_sids=False, locator_config=USID)
    topology.router("r1", "r6", daemons=("bgpd", "staticd"), **options)
    topology.router("r2", daemons=("staticd",), **options)
    topology.router("r3", "r5", **options)
    topology.router("r4", advertise_uninstalled_sids=False)
    topology.host("h8", "h9")
    policy.declare_links(topology, mtu=9000)
    for pe, host in ("r1", "h8"), ("r6", "h9"):
        for vrf in None, "red":
            topology.link(pe, host, ospf=False, vrf=vrf)


def bgp(n, far):
    return BGP.format(
        n=n,
        far=far,
        families="".join(FAMILY.format(it, far=far) for it in ("ipv4", "ipv6")),
        vpn_families="".join(VPN_FAMILY.format(it, n=n) for it in ("ipv4", "ipv6")),
    )


def add_addresses(node, far, subnets, last):
    commands = [
        f"address add {address} dev {node.name}-{far}{suffix}"
        for suffix in ("", "-2")
        for n in subnets
        for address in (f"fd00:{n}::{last}/64 nodad", f"10.{n}.0.{last}/24")
    ]
    if last == 2:
        commands += [
            f"route replace default via {gateway} dev {node.name}-{far}{suffix}"
            for suffix in ("", "-2 vrf red")
            for gateway in (f"fd00:{subnets[0]}::1", f"10.{subnets[0]}.0.1")
        ]
    node.run("printf '{}\\n' | ip -batch -".format("\\n".join(commands)))


@pytest.fixture(scope="module", autouse=True)
def network(lab):
    for router in lab.routers:
        router.run(str(PREPARE_HOST))
        links = [name for name in router.interfaces if "-r" in name]
        router.boot(
            "ipv6 forwarding\n"
            + policy.delays(router.name)
            + "".join(f"interface {it}\n{repairs.TI_LFA}\nexit\n" for it in links)
            + f"{restart.GRACEFUL}\nsegment-routing srv6\nipv4-repair-sid\n"
        )
    for pe, host, subnets in (lab.r1, lab.h8, [8]), (lab.r6, lab.h9, [9, *COLORS]):
        pe.run("sysctl -w net.vrf.strict_mode=1")
        add_addresses(pe, host.name, subnets, 1)
        add_addresses(host, pe.name, subnets, 2)
    # Outside the VPN, only the shortest path needs routes in the core.
    lab.r2.configure(f"ip forwarding\nipv6 route fd00::/16 {policy.ENDPOINT}")
    # The staticd of FRR 10.3 has no IPv6 next hops for IPv4.
    r6 = lab.r6.link_local("r6-r2")
    lab.r2.run(f"ip route add 10.0.0.0/8 via inet6 {r6} dev r2-r6")
    maps = "".join(map(COLOR_MAP.format, COLORS)) + OTHER_MAPS
    lab.r1.boot(maps + bgp(1, 6))
    lab.r6.boot(maps + bgp(6, 1))
    expect(lab, {UNCOLORED: SHORTEST, FAST: SHORTEST, SOUTH: SHORTEST}, timeout=240)

    srv6.configure(lab.r1, f"on-demand color {FAST} metric-type delay")
    lab.r1.configure(
        policy.section(
            SOUTH,
            "binding-sid",
            f"candidate-path preference 200 dynamic {AVOIDING}",
            "candidate-path preference 100 dynamic metric-type delay",
        )
    )


@pytest.fixture(autouse=True)
def in_order(lab, network):
    expect(lab, {UNCOLORED: SHORTEST, FAST: FASTEST, SOUTH: LOWER})


def probes(lab, color):
    """In the VPN and outside it, in both families"""
    return {
        (color, vrf, to): Probe(lab.h8, to, source=source, vrf=vrf)
        for vrf in ("red", None)
        for source, to in [
            ("fd00:8::2", f"fd00:{color}::2"),
            ("10.8.0.2", f"10.{color}.0.2"),
        ]
    }


def core_path(trace):
    return " ".join(trace.path.split()[1:-1]) if trace.receiver else None


def expect(lab, paths, **options):
    """The path of each color's probes; None if they are to be dropped"""
    __tracebackhide__ = True
    sent = {key: probe for it in paths for key, probe in probes(lab, it).items()}

    def astray():
        traces = zip(sent, follow_all(lab, sent.values()))
        return {
            key: (trace.path, trace.receiver)
            for key, trace in traces
            if core_path(trace) != paths[key[0]]
            or trace.receiver not in (None, "h9 vrf red" if key[1] else "h9")
        }

    eventually(astray, {}, **options)


def without_loss(lab, *colors):
    sent = {key: probe for it in colors for key, probe in probes(lab, it).items()}
    return streaming(sent, lab.h9, 0.1)


def set_delay(router, interface, delay):
    router.configure(policy.link_params(interface, f"delay {delay}"))


def test_the_service_sid_is_last_and_nothing_is_wrong(lab):
    (trace,) = follow_all(lab, [probes(lab, FAST)[FAST, "red", "fd00:10::2"]])
    ((_, (service_sid,)),) = policy.steered(lab.r1, "fd00:9::/64", "red")
    ((_, segments),) = policy.steered(lab.r1, "fd00:10::/64", "red")
    shown = policy.state(lab.r1, FAST)

    assert segments == [*shown["segments"], service_sid]
    assert trace.hops[1].headers.destination == segments[0]
    assert trace.hops[1].headers.encapsulations == 1
    assert shown["routes"] == dict(total=4, withServiceSid=2, ipv6=1, ipv4=1)
    assert srv6.rows(lab.r1, "problems") == []


def test_a_path_follows_the_delays_without_loss(lab):
    with without_loss(lab, FAST) as stream:
        set_delay(lab.r3, "r3-r4", 30000)
        expect(lab, {FAST: LOWER})
        set_delay(lab.r3, "r3-r4", 1000)
        expect(lab, {FAST: FASTEST})
    assert not stream.lost()


def test_a_path_leaves_a_drained_link_and_a_failed_one(lab):
    with without_loss(lab, FAST) as stream:
        lab.r4.configure(f"interface r4-r3\n{DRAIN_LINK}")
        expect(lab, {FAST: LOWER})
        lab.r4.configure(f"interface r4-r3\nno {DRAIN_LINK}")
        expect(lab, {FAST: FASTEST})
    assert not stream.lost()

    lab.r4.link_down("r4-r3")
    expect(lab, {FAST: LOWER, SOUTH: LOWER})
    with without_loss(lab, FAST) as stream:
        lab.r4.link_up("r4-r3")
        expect(lab, {FAST: FASTEST})
    assert not stream.lost()


def test_a_policy_falls_to_its_next_candidate(lab):
    lab.r6.link_down("r6-r5")
    expect(lab, {SOUTH: FASTEST})
    assert policy.state(lab.r1, SOUTH)["preference"] == 100
    lab.r6.link_up("r6-r5")


def test_the_first_segment_is_repaired_while_the_daemons_are_stopped(lab):
    """The packets go around to r3, and from there as before."""
    route = "vrf red exact fd00:10::/64"
    eventually(lambda: "backup" in lab.r1.kernel_routes(route)[0])
    eventually(lambda: repairs.rows(lab.r1, "fc00:0:3::/48", switchedBy="kernel"))

    with lab.r1.stalled("ospf6d"), lab.r1.stalled("zebra"), lab.r3.stalled("ospf6d"):
        lab.r3.link_down("r3-r1")
        expect(lab, {FAST: "r1-r2 r2-r6 r6-r4 r4-r3 r3-r4 r4-r6"}, timeout=20)
    expect(lab, {FAST: LOWER})
    lab.r3.link_up("r3-r1")


def test_without_a_path_a_policy_takes_the_shortest_one_or_drops(lab):
    impossible = "candidate-path preference 1 dynamic max-metric delay 10"
    lab.r1.configure(policy.section(OWN, impossible, "drop-upon-invalid"))
    expect(lab, {OWN: None})
    assert "are dropped" in srv6.problems(lab.r1, "policyDown")[0]

    lab.r1.configure(policy.section(OWN, "no drop-upon-invalid"))
    expect(lab, {OWN: SHORTEST})
    srv6.configure(lab.r1, f"no policy color {OWN} endpoint {policy.ENDPOINT}")


def test_a_color_set_at_the_headend_steers_too(lab):
    lab.r1.configure(
        f"route-map local permit 1\nset sr-te color {SOUTH}\nexit\nrouter bgp 65000\n"
        + inbound("")
    )
    expect(lab, {UNCOLORED: LOWER, FAST: LOWER})
    lab.r1.configure("router bgp 65000\n" + inbound("no "))


def inbound(no):
    return "".join(
        f"address-family {family} {kind}\n"
        f"{no}neighbor {policy.ENDPOINT} route-map local in\nexit-address-family\n"
        for family in ("ipv4", "ipv6")
        for kind in ("unicast", "vpn")
    )


def bound_probe(lab):
    """From r2, whose own way to h9 is direct"""
    binding = policy.state(lab.r1, SOUTH)["bindingSid"]
    assert binding["state"] == "installed"
    end = learned_sid(lab.r2, lab.r6, "End.DT6")["sid"]
    return Probe(lab.r2, "fd00:9::2", [binding["sid"], end], encapsulate=True)


def test_a_binding_sid_follows_its_policy(lab):
    probe = eventually(lambda: bound_probe(lab))

    def taken():
        (trace,) = follow_all(lab, [probe])
        return core_path(trace)

    eventually(taken, LOWER)
    line = "candidate-path preference 300 dynamic metric-type delay"
    lab.r1.configure(policy.section(SOUTH, line))
    eventually(taken, FASTEST)
    lab.r1.configure(policy.section(SOUTH, f"no {line}"))


def test_a_graceful_restart_keeps_every_packet_on_its_path(lab):
    probe = eventually(lambda: bound_probe(lab))
    sent = {**probes(lab, FAST), **probes(lab, SOUTH), "bound": probe}
    # Whatever left its policy would be lost.
    lab.r2.run("ip -6 rule add iif r2-r1 blackhole && ip rule add iif r2-r1 blackhole")
    lab.r2.run("ip -6 rule add to fe80::/10 table main")
    lab.r2.run("ip -6 rule add ipproto tcp table main")

    with streaming(sent, lab.h9, 0.1) as stream:
        restart.stop_gracefully(lab.r1)
        expect(lab, {FAST: FASTEST, SOUTH: LOWER})
        lab.r1.start_daemon("ospf6d")
        eventually(lambda: restart.is_over(lab.r1), timeout=120)
        expect(lab, {FAST: FASTEST, SOUTH: LOWER})
    lab.r2.run("ip -6 rule del iif r2-r1 && ip rule del iif r2-r1")

    assert not stream.lost()
    assert bound_probe(lab).via == probe.via


@pytest.mark.parametrize("objects", ["", "no "], ids=["objects", "no objects"])
def test_explicit_lists_share_a_static_route_by_their_weights(lab, objects):
    south = learned_sid(lab.r1, lab.r1, "uA", over="r1-r5")["sid"]
    cross = learned_sid(lab.r1, lab.r3, "uA", over="r3-r4")["sid"]
    route = f"ipv6 route fd00:9::2/128 {policy.ENDPOINT} color 40"
    flows = [Probe(lab.h8, "fd00:9::2", source="fd00:8::2", flow=n) for n in range(80)]

    def shares():
        return Counter(map(core_path, follow_all(lab, flows)))

    lab.r1.configure(f"{objects}zebra nexthop kernel enable\n{route}")
    for weights, heavy, light in ((4, 1), LOWER, FASTEST), ((1, 4), FASTEST, LOWER):
        lab.r1.configure(
            policy.section(
                40,
                f"candidate-path preference 1 explicit weight {weights[0]} {south}",
                f"candidate-path preference 1 explicit list 2 weight {weights[1]} "
                f"{cross} fc00:0:4::",
            )
        )
        counted = eventually(lambda: (it := shares())[heavy] > 2 * it[light] and it)
        assert counted[light] and counted[heavy] + counted[light] == len(flows)
    lab.r1.configure(f"no {route}")
    srv6.configure(lab.r1, f"no policy color 40 endpoint {policy.ENDPOINT}")


@only_after_10_3
def test_a_list_built_from_bgp_ls_alone_carries_a_packet(lab):
    def taken():
        via = planner.least_delay(consumer.routes(), "2.2.2.2", "6.6.6.6")
        probe = Probe(lab.r2, "fd00:9::2", via, encapsulate=True)
        (trace,) = follow_all(lab, [probe])
        return trace.path if trace.receiver == "h9" else None

    lab.r1.configure(controller.bgp_config(lab.r1, "fd00:8::2") + controller.EXPORT)
    consumer = controller.Controller(lab.h8, "fd00:8::1")
    try:
        set_delay(lab.r2, "r2-r6", 50000)
        eventually(taken, f"r2-r1 {FASTEST} r6-h9")
        set_delay(lab.r3, "r3-r4", 30000)
        eventually(taken, f"r2-r1 {LOWER} r6-h9")
    finally:
        consumer.close()
        lab.r2.configure(policy.delays("r2"))
        lab.r3.configure(policy.delays("r3"))
