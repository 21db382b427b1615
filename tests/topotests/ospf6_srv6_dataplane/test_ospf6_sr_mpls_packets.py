# SPDX-License-Identifier: GPL-2.0-or-later
"""Labelled packets, on the example in section 5 of the draft on per-algorithm Adj-SIDs.

    h8 -- s1 ------ d6 ------ s2 -- h9        r7 is behind s1, in area 1.
          |         | 100     |
          a3 ------ b4 ------ c5

Other links cost 1. Plane 128 is s1, a3, b4, d6 and r7, and plane 129 is s2, c5, b4 and
d6. All run SR-MPLS, and all but r7 SRv6 too. Router N's block begins at N0000, and its
loopback has index N, or 100 + N in plane 128 and 200 + N in plane 129.
"""

import json

import pytest
from lib.ospf6_sr import mpls, repairs
from lib.ospf6_sr.dataplane import learned_sid
from lib.ospf6_sr.emulated import HOLD_SECONDS
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.probe import Probe
from lib.ospf6_sr.repairs import TI_LFA
from lib.ospf6_sr.trace import follow, follow_all, follow_repeatedly

pytestmark = [pytest.mark.ospf6d]

PLANES = {
    "s1": [128],
    "s2": [129],
    "a3": [128],
    "b4": [128, 129],
    "c5": [129],
    "d6": [128, 129],
    "r7": [128],
}
FIRST_INDEX = {0: 0, 128: 100, 129: 200}
# d6 has these, and advertises none. Each flow that a host labels has its own.
AT_D6 = [f"2001:db8:d::{each}" for each in range(1, 4)]


def label(reader, owner, algorithm=0):
    return 10000 * int(reader[1]) + FIRST_INDEX[algorithm] + int(owner[1])


def locator(name, algorithm):
    return f"fc00:{algorithm}:{name[1]}::/48"


def config_of(name, interfaces):
    number, planes = name[1], PLANES[name]
    lines = [f"interface {each}\nmpls enable\nexit" for each in ("lo", *interfaces)]
    lines += [mpls.SECTION, "adjacency-sid per-algorithm"]
    lines.append(
        f"global-block {number}0000 {number}0999 local-block {number}000 {number}099"
    )
    for algorithm in 0, *planes:
        index = FIRST_INDEX[algorithm] + int(number)
        lines.append(
            f"prefix 2001:db8::{number}/128 index {index} algorithm {algorithm}"
        )
    for algorithm in planes:
        lines.append(f"router ospf6\nflex-algo {algorithm}")
        if name[0] == "s":
            lines.append(
                f"advertise-definition\nprefix-metric\ninterface {name}-d6\n{TI_LFA}"
            )
        if name != "r7":
            lines += [
                f"segment-routing\nsrv6\nlocators\nlocator plane{algorithm}",
                f"prefix {locator(name, algorithm)} block-len 32 node-len 16",
                "router ospf6\nsegment-routing srv6",
                f"locator plane{algorithm} algorithm {algorithm}",
            ]
    return "\n".join(lines)


@lab_fixture
def lab(topology):
    topology.dead_interval = 30
    for name in PLANES:
        topology.router(name, srv6=name != "r7", advertise_uninstalled_sids=False)
    topology.host("h8", "h9")
    for link in "s1-d6 s1-a3 a3-b4 b4-d6 s2-d6 s2-c5 c5-b4".split():
        topology.link(
            *link.split("-"), numbered=False, cost=100 if link == "b4-d6" else 1
        )
    topology.link("s1", "r7", numbered=False, cost=1, area=1)
    topology.link("s1", "h8")
    topology.link("s2", "h9")
    for name in PLANES:
        spec = topology.nodes[name]
        spec.config = config_of(name, [each.name for each in spec.interfaces])


@pytest.fixture(scope="module", autouse=True)
def with_room_for_labels(lab):
    """This comes after the routers have started, and they have to notice."""
    for router in lab.routers:
        router.run("sysctl -w net.mpls.platform_labels=100000")
    lab.d6.run(" && ".join(f"ip address add {each}/128 dev lo" for each in AT_D6))


def labelled(host, to, *labels):
    (interface,) = host.interfaces.values()
    stack = "/".join(map(str, labels))
    host.run(f"ip -6 route replace {to} encap mpls {stack} via {interface.gateway}")
    return Probe(host, to)


def stacks(trace):
    """Each link with the labels on it, and the receiver."""
    hops = [" ".join([hop.interface, *map(str, hop.labels)]) for hop in trace.hops]
    return [*hops, trace.receiver]


def expect(lab, probe, *wanted):
    __tracebackhide__ = True
    eventually(lambda: stacks(follow(lab, probe)), list(wanted))


def adj_sid(lab, owner, to, algorithm=None):
    wanted = {"router": lab[owner].router_id, "neighbor": lab[to].router_id}

    def only():
        found = mpls.column(
            lab.s1, "adjacencySids", "label", algorithm=algorithm, **wanted
        )
        assert len(found) == 1
        return found[0]

    return eventually(only)


def kernel_labels(router):
    return json.loads(router.run("ip -json -M route show") or "[]")


@pytest.mark.parametrize(
    "option, last_hop",
    [("no-php-flag", "d6-s2 20002"), ("explicit-null", "d6-s2 2"), ("", "d6-s2")],
)
def test_a_plain_packet_is_labelled_on_entry(lab, option, last_hop):
    lab.s2.configure(f"{mpls.SECTION}\nprefix 2001:db8::2/128 index 2 {option}")
    expect(lab, Probe(lab.h8, lab.s2.loopback), "h8-s1", "s1-d6 60002", last_hop, "s2")
    assert mpls.rows(lab.s2, "problems") == []


def test_a_path_goes_on_through_an_abr_also_in_a_plane(lab):
    hops = "h9-s2", "s2-d6 60007", "d6-s1 10007", "s1-r7", "r7"
    expect(lab, Probe(lab.h9, lab.r7.loopback), *hops)

    # a3 takes part in the plane, and has a path by the ABR's FAPM.
    probe = labelled(
        lab.h8, lab.r7.loopback, adj_sid(lab, "s1", "a3"), label("a3", "r7", 128)
    )
    eventually(
        lambda: stacks(follow(lab, probe))[1:],
        ["s1-a3 30107", "a3-s1 10107", "s1-r7", "r7"],
    )


def test_an_adj_sid_takes_its_link_whatever_the_cost(lab):
    over = adj_sid(lab, "b4", "d6")
    probe = labelled(lab.h8, AT_D6[0], label("s1", "b4"), over)
    hops = f"h8-s1 10004 {over}", f"s1-a3 30004 {over}", f"a3-b4 {over}", "b4-d6"
    expect(lab, probe, *hops, "d6")


def srv6_probe(lab, host, algorithm):
    within = locator("d6", algorithm)
    sid = learned_sid(lab.b4, lab.d6, "End.DT6", within=within)
    return Probe(host, lab.d6.loopback, [sid["sid"]], encapsulate=True)


def test_the_repairs_of_two_planes_reach_b_with_different_sids(lab, hold_spf):
    in_128, in_129 = (adj_sid(lab, "b4", "d6", plane) for plane in (128, 129))
    assert len({in_128, in_129, adj_sid(lab, "b4", "d6")}) == 3
    probes = [
        labelled(lab.h8, AT_D6[0], label("s1", "d6", 128)),
        labelled(lab.h9, AT_D6[1], label("s2", "d6", 129)),
        labelled(lab.h8, AT_D6[2], adj_sid(lab, "s1", "d6", 128)),
        srv6_probe(lab, lab.h8, 128),
        srv6_probe(lab, lab.h9, 129),
    ]
    by_s1, by_s2 = "h8-s1 s1-d6", "h9-s2 s2-d6"
    usual = [(path, "d6") for path in (by_s1, by_s2, by_s1, by_s1, by_s2)]
    eventually(
        lambda: [(it.path, it.receiver) for it in follow_all(lab, probes)], usual
    )
    for router in lab.s1, lab.s2:
        eventually(
            lambda: repairs.summary(router)["routes"]["unprotected"]["noSids"], 0
        )

    def backups(router, incoming):
        shown = router.show_json(f"show mpls table {incoming}")
        return [each["outLabelStack"] for each in shown["backupNexthops"]]

    eventually(lambda: backups(lab.s1, 10106), [[30104, in_128]])
    eventually(lambda: backups(lab.s2, 20206), [[50204, in_129]])

    hold_spf(lab.routers)
    cut = "ip link set d6-s1 down && ip link set d6-s2 down"
    try:
        rounds = follow_repeatedly(lab, probes, lambda: lab.d6.run(cut), HOLD_SECONDS)
    finally:
        lab.d6.run(cut.replace("down", "up"))

    assert rounds
    *over_mpls, srv6_128, srv6_129 = rounds[-1]
    repair_128 = [f"s1-a3 30104 {in_128}", f"a3-b4 {in_128}", "b4-d6", "d6"]
    repair_129 = [f"s2-c5 50204 {in_129}", f"c5-b4 {in_129}", "b4-d6", "d6"]
    assert [stacks(each)[1:] for each in over_mpls] == [
        repair_128,
        repair_129,
        repair_128,
    ]

    for trace, path, source, algorithm in [
        (srv6_128, "h8-s1 s1-a3 a3-b4 b4-d6", lab.s1, 128),
        (srv6_129, "h9-s2 s2-c5 c5-b4 b4-d6", lab.s2, 129),
    ]:
        within = locator("b4", algorithm)
        end_x = learned_sid(source, lab.b4, "End.X", over="b4-d6", within=within)["sid"]
        assert (trace.path, trace.receiver) == (path, "d6")
        assert trace.hops[2].headers.destination == end_x


def test_a_path_ends_before_a_router_without_sr_mpls_and_ipv6_goes_on(lab):
    probe = Probe(lab.r7, lab.s2.loopback)
    expect(lab, probe, "r7-s1 10002", "s1-d6 60002", "d6-s2", "s2")
    lab.d6.run("sysctl -w net.mpls.platform_labels=0")
    try:
        eventually(
            lambda: mpls.path(lab.s1, f"{lab.s2.loopback}/128"), "noLabelAtNextHop"
        )
        expect(lab, probe, "r7-s1 10002", "s1-d6", "d6-s2", "s2")
    finally:
        lab.d6.run("sysctl -w net.mpls.platform_labels=100000")
    expect(lab, probe, "r7-s1 10002", "s1-d6 60002", "d6-s2", "s2")


def test_no_label_outlives_its_configuration_or_its_daemon(lab):
    def route_labels():
        return "encap" in lab.r7.kernel_routes(f"exact {lab.d6.loopback}")[0]

    eventually(route_labels, True)
    assert kernel_labels(lab.r7)
    lab.r7.configure("router ospf6\nno segment-routing mpls")
    eventually(lambda: kernel_labels(lab.r7), [])
    eventually(route_labels, False)

    assert kernel_labels(lab.c5)
    lab.c5.kill_daemon("ospf6d")
    eventually(lambda: kernel_labels(lab.c5), [])
