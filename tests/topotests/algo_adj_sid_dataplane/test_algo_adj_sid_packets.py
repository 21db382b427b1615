# SPDX-License-Identifier: GPL-2.0-or-later
"""The example in section 5 of the draft on Adj-SIDs per algorithm, over IS-IS.

    h8 -- s1 ------ d6 ------ s2 -- h9
          |         | 100     |
          a3 ------ b4 ------ c5

Other links cost 1. Plane 128 is s1, a3, b4 and d6, and plane 129 is s2, c5, b4 and d6.
Router N has the label 16100 + N in the first, and 16200 + N in the second. s1 and a3
run OSPFv2 too.
"""

import json

import pytest
from lib.ospf6_sr import other_igps as igps
from lib.ospf6_sr.emulated import without_log_markers  # noqa: F401
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.other_igps import ISIS, OSPF, PER_ALGORITHM, system_id
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.probe import Probe
from lib.ospf6_sr.release import IS_10_3
from lib.ospf6_sr.trace import follow

pytestmark = [pytest.mark.isisd, pytest.mark.ospfd]
__test__ = not IS_10_3

PLANES = {"s1": [128], "a3": [128], "s2": [129], "c5": [129]}
PLANES |= {"b4": [128, 129], "d6": [128, 129]}
FIRST_INDEX = {128: 100, 129: 200}
HELD_SPF = (
    "spf-delay-ietf init-delay 60000 short-delay 60000 long-delay 60000"
    " holddown 60000 time-to-learn 60000"
)


@lab_fixture
def lab(topology):
    for name in PLANES:
        daemons = ["isisd", "ospfd"] if name in ("s1", "a3") else ["isisd"]
        topology.router(name, daemons=daemons, **igps.WITHOUT_OSPF6)
    topology.host("h8", "h9")
    for link in "s1-d6 s1-a3 a3-b4 b4-d6 s2-d6 s2-c5 c5-b4".split():
        topology.link(*link.split("-"), cost=100 if link == "b4-d6" else 1)
    topology.link("s1", "h8")
    topology.link("s2", "h9")


def config_of(router):
    number = int(router.name[1])
    core = [it for name, it in router.interfaces.items() if "-h" not in name]
    text = "".join(f"interface {it}\nmpls enable\nexit\n" for it in router.interfaces)
    # Without a router ID, isisd advertises no capabilities.
    text += f"ip router-id {router.router_id}\n"
    text += igps.isis_config(number, core, ["ipv6"])
    text += f"{ISIS.section}\n{PER_ALGORITHM}\n"
    for algorithm in PLANES[router.name]:
        sid = f"algorithm {algorithm} index {FIRST_INDEX[algorithm] + number}"
        text += f"{ISIS.section}\nsegment-routing prefix {router.loopback}/128 {sid}\n"
        text += igps.plane_config(algorithm, "advertise-definition")
    if router.name[0] == "s":
        text += f"interface {router.name}-d6\nisis fast-reroute ti-lfa\nexit\n"
    if shared := [it for it in core if it.name in ("s1-a3", "a3-s1")]:
        text += igps.ipv4_config(shared) + igps.ospf_config(number, shared)
    return text


@pytest.fixture(scope="module", autouse=True)
def with_labels(lab):
    """isisd does not send a label again that the kernel had no room for."""
    for router in lab.routers:
        router.run("sysctl -w net.mpls.platform_labels=100000")
        router.configure(config_of(router))


def expect(lab, host, labels, to, *wanted):
    """Each link after the host's with the labels on it, and the receiver"""
    __tracebackhide__ = True
    (interface,) = host.interfaces.values()
    encap = f"encap mpls {'/'.join(map(str, labels))} via {interface.gateway}"
    host.run(f"ip -6 route replace {to.loopback} {encap}")

    def stacks():
        trace = follow(lab, Probe(host, to.loopback))
        hops = [(hop.interface, *hop.labels) for hop in trace.hops[1:]]
        return [*hops, trace.receiver]

    eventually(stacks, [*wanted, to.name])


def to_d6(router, algorithm, **wanted):
    key = system_id(6), algorithm
    keys = "neighbor", "algorithm"
    return eventually(lambda: ISIS.labels(router, "localSids", *keys, **wanted)[key])


def backup_of(router, label):
    entry = router.show_json(f"show mpls table {label}")
    return entry["backupNexthops"][0].get("outLabelStack")


def kernel_labels(router):
    return {int(it["dst"]) for it in json.loads(router.run("ip -json -M route show"))}


def test_over_ospfv2_the_labels_of_two_algorithms_cross_the_same_link(lab):
    lines = [f"segment-routing adjacency-sid algorithm {it}" for it in (128, 129)]
    OSPF.configure(lab.s1, "\n".join([PER_ALGORITHM, *lines]))
    OSPF.configure(lab.a3, PER_ALGORITHM)

    def heard():
        return set(OSPF.labels(lab.a3, "receivedSids", "algorithm").values())

    eventually(lambda: len(heard()), 2)
    labels = heard()
    for label in labels:
        expect(lab, lab.h8, [label], lab.a3, ("s1-a3",))

    OSPF.configure(lab.s1, f"no {PER_ALGORITHM}")
    eventually(lambda: labels & kernel_labels(lab.s1), set())


def test_a_repair_takes_the_ordinary_adj_sid_where_its_plane_has_none(lab):
    line = "segment-routing adjacency-sid exclude-algorithm 129"
    own = to_d6(lab.b4, 129)
    eventually(lambda: backup_of(lab.s2, 16206), [16204, own])

    ISIS.configure(lab.b4, line)
    try:
        eventually(lambda: own not in kernel_labels(lab.b4))
        eventually(lambda: backup_of(lab.s2, 16206) != [16204, own])
        node, ordinary = backup_of(lab.s2, 16206)
        hops = ("s2-c5", 16204, ordinary), ("c5-b4", ordinary), ("b4-d6",)
        expect(lab, lab.h9, [node, ordinary], lab.d6, *hops)
    finally:
        ISIS.configure(lab.b4, f"no {line}")


def test_the_repairs_of_the_two_planes_reach_b_with_different_labels(lab):
    in_128, in_129 = to_d6(lab.b4, 128), to_d6(lab.b4, 129)
    protected = to_d6(lab.s1, 128, protected=True)
    assert in_128 != in_129
    flagged = {"router": system_id(1), "protected": True}
    eventually(lambda: ISIS.labels(lab.a3, "receivedSids", **flagged), {(): protected})
    expect(lab, lab.h8, [16106], lab.d6, ("s1-d6",))
    expect(lab, lab.h8, [protected], lab.d6, ("s1-d6",))
    expect(lab, lab.h9, [16206], lab.d6, ("s2-d6",))
    eventually(lambda: backup_of(lab.s1, 16106), [16104, in_128])
    eventually(lambda: backup_of(lab.s1, protected), [16104, in_128])
    eventually(lambda: backup_of(lab.s2, 16206), [16204, in_129])

    for router in lab.s1, lab.s2:
        ISIS.configure(router, HELD_SPF)
        lab.d6.link_down(f"d6-{router.name}")

    by_a3 = ("s1-a3", 16104, in_128), ("a3-b4", in_128), ("b4-d6",)
    by_c5 = ("s2-c5", 16204, in_129), ("c5-b4", in_129), ("b4-d6",)
    expect(lab, lab.h8, [16106], lab.d6, *by_a3)
    expect(lab, lab.h9, [16206], lab.d6, *by_c5)
    expect(lab, lab.h8, [protected], lab.d6, *by_a3)
    assert to_d6(lab.s1, 128, state="held") == protected

    ISIS.configure(lab.s1, "segment-routing adjacency-sid exclude-algorithm 128")
    eventually(lambda: protected not in kernel_labels(lab.s1))
