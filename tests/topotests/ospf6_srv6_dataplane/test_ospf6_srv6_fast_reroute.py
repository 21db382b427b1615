# SPDX-License-Identifier: GPL-2.0-or-later
"""Packets survive a cut link and a dead router while SPF is held back on every router.

             +----- r2 -----+---------+
             |      |       |         |
    h7 ---- r1 ==== r3 ---- r4        |         h8 is on r3, r4 and r6.
                    +------ r5 ----- r6

r1 reaches all through r2, and r3 reaches r4 and r6 through r1. So r1's repairs need
no SID to r3, one to r6, and two to r4. The cheaper link r1=r3 is red, and algorithm
128 excludes it. h8 has SRv6 turned off.
"""

import re
from ipaddress import IPv6Address
from typing import NamedTuple

import pytest
from lib.ospf6_sr import repairs, srv6
from lib.ospf6_sr.dataplane import learned_sid
from lib.ospf6_sr.emulated import HOLD_SECONDS
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.probe import Probe
from lib.ospf6_sr.release import IS_10_3
from lib.ospf6_sr.repairs import TI_LFA
from lib.ospf6_sr.trace import expect_path, follow_all, follow_repeatedly

pytestmark = [pytest.mark.ospf6d]

LOCATORS = {0: "main", 128: "fast"}
FIRST_HOP = {0: "r1-r3", 128: "r1-r3-2"}
AT_H8 = {"r3": "2001:db8:11::f:8", "r4": "2001:db8:12::f:8", "r6": "2001:db8:13::f:8"}

# With an MTU of its own, ospf6d keeps its neighbours when a test changes these.
RESIZED = "r1-r3", "r3-r1", "r3-r5", "r5-r3"

ON_R1 = f"""
    interface r1-r2
     {TI_LFA}
    interface r1-r3
     link-params
      affinity red
     exit-link-params
    router ospf6
     flex-algo 128
      advertise-definition
      affinity exclude-any red
"""


def locator(name, algorithm):
    return f"fc00:{algorithm}:{name[1]}::/48"


def in_both_planes(name):
    return f"""
        affinity-map red bit-position 0
        segment-routing
         srv6
          locators
           locator fast
            prefix {locator(name, 128)} block-len 32 node-len 16
        router ospf6
         segment-routing srv6
          locator fast algorithm 128
         flex-algo 128
    """


@lab_fixture
def lab(topology):
    topology.dead_interval = 30
    for name in "r1", "r2", "r3", "r4", "r5", "r6":
        config = in_both_planes(name) + (ON_R1 if name == "r1" else "")
        for each in RESIZED:
            config += f"interface {each}\nipv6 ospf6 ifmtu 1500\n" * (each[:2] == name)
        topology.router(name, advertise_uninstalled_sids=False, config=config)
    topology.host("h7", "h8")
    for a, b, there, back in [
        ("r1", "r2", 10, 10),
        ("r2", "r3", 1, 100),
        ("r2", "r4", 1, 100),
        ("r2", "r6", 1, 100),
        ("r1", "r3", 20, 5),
        ("r1", "r3", 21, 5),
        ("r3", "r4", 30, 30),
        ("r3", "r5", 10, 30),
        ("r5", "r6", 10, 10),
    ]:
        topology.link(a, b, numbered=False, cost={a: there, b: back})
    topology.link("r1", "h7")
    for name in AT_H8:
        topology.link(name, "h8")


class Flow(NamedTuple):
    probe: Probe
    # What a capture shows: each link, with "*" where a repair's header is on the packet
    usual: str
    repaired: str
    # The SIDs of that header, as (router, behavior, link)
    sids: tuple = ()
    algorithm: int = 0


class Scene:
    """The lab with one kind of SID."""

    def __init__(self, lab, usid):
        self.lab, self.usid = lab, usid
        self._known = {}

    def sid(self, algorithm, name, behavior, over=None):
        if self.usid:
            behavior = behavior.replace("End.X", "uA")
        key = algorithm, name, behavior, over
        if key not in self._known:
            within = locator(name, algorithm)
            row = learned_sid(
                self.lab.r1, self.lab[name], behavior, over=over, within=within
            )
            self._known[key] = row["sid"]
        return self._known[key]

    def segments(self, flow):
        sids = [self.sid(flow.algorithm, *each) for each in flow.sids]
        if not self.usid or len(sids) < 2:
            return sids
        first, second = (int(IPv6Address(each)) for each in sids)
        return [str(IPv6Address(first | second >> 32 & 0xFFFFFFFF << 32))]

    def flows(self):
        """In algorithm 128, h7 sends to a service SID as a headend would."""
        for algorithm, hop in FIRST_HOP.items():
            for name, repaired, sids in [
                ("r3", hop, ()),
                ("r6", f"{hop}* r3-r5* r5-r6", [("r5", "End.DT6")]),
                ("r4", f"{hop}* r3-r4*", [("r3", "End.X", "r3-r4"), ("r4", "End.DT6")]),
            ]:
                via = [self.sid(algorithm, name, "End.DT6")] if algorithm else []
                probe = Probe(self.lab.h7, AT_H8[name], via, encapsulate=bool(via))
                paths = (
                    f"h7-r1 {each} {name}-h8" for each in (f"r1-r2 r2-{name}", repaired)
                )
                yield Flow(probe, *paths, sids, algorithm)

    def adjacency_flow(self):
        """Over r1's End.X SID for the link to r2, and from there to h8."""
        own = srv6.rows(self.lab.r1, "localSids", locator="main")
        (sid,) = (
            row["sid"]
            for row in own
            if [each["interface"] for each in row.get("adjacencies", ())] == ["r1-r2"]
        )
        probe = Probe(
            self.lab.h7, AT_H8["r4"], [sid, self.sid(0, "r2", "End.DT6")], True
        )
        sids = ("r3", "End.X", "r3-r2"), ("r2", "End.DT6")
        paths = (f"h7-r1 {each} r2-r4 r4-h8" for each in ("r1-r2", "r1-r3* r3-r2*"))
        return Flow(probe, *paths, sids)


@pytest.fixture(scope="module", params=["full SIDs", "uSID"])
def scene(request, lab):
    usid = request.param == "uSID"
    lab.h8.run("sysctl -w net.ipv6.conf.all.seg6_enabled=0")
    for router in lab.routers if usid else ():
        lines = (
            f"locator {name}\nformat usid-f3216\nexit" for name in LOCATORS.values()
        )
        router.configure("\n".join(["segment-routing\nsrv6\nlocators", *lines]))
    return Scene(lab, usid)


def captured(flow, trace):
    """The links of a packet that h8 got without any header; else None."""
    if trace.receiver != "h8" or trace.hops[-1].headers[1:] != (None, None, 0):
        return None
    own = bool(flow.probe.via)
    return " ".join(
        hop.interface + "*" * (hop.headers.encapsulations > own) for hop in trace.hops
    )


def seen(flows, traces):
    return [captured(*each) for each in zip(flows, traces)]


def settle(lab, flows):
    """Waits until the flows take their usual paths, and no SPF run is pending."""
    probes = [flow.probe for flow in flows]
    eventually(
        lambda: seen(flows, follow_all(lab, probes)), [flow.usual for flow in flows]
    )
    for router in lab.routers:
        eventually(lambda: not router.show_json("show ipv6 ospf6")["spfTimerActive"])


def expect_repairs(scene, flows):
    def prepared():
        repairs.summary(scene.lab.r1)
        return {repairs.way_of(row) for row in repairs.show(scene.lab.r1)["repairs"]}

    wanted = {
        repairs.way(FIRST_HOP[flow.algorithm], *scene.segments(flow)) for flow in flows
    }
    eventually(lambda: wanted - prepared(), set())


def expect_survival(scene, flows, event):
    """From the first repaired packet until SPF may run, each arrives by its repair."""
    probes = [flow.probe for flow in flows]
    rounds = follow_repeatedly(scene.lab, probes, event, HOLD_SECONDS)
    outcomes = [seen(flows, traces) for traces in rounds]
    for index, flow in enumerate(flows):
        paths = [outcome[index] for outcome in outcomes]
        assert flow.repaired in paths, (flow.repaired, paths)
        first = paths.index(flow.repaired)
        assert set(paths[first:]) == {flow.repaired}, paths

        headers = rounds[first][index].hops[1].headers
        if flow.sids:
            (destination, *listed) = scene.segments(flow)
            assert headers.destination == destination
            # FRR 10.3 has no reduced SRH.
            assert not listed or headers.segments == [destination] * IS_10_3 + listed


def test_traffic_survives_a_cut_link(lab, scene, hold_spf):
    flows = [*scene.flows(), scene.adjacency_flow()]
    settle(lab, flows)
    expect_repairs(scene, flows)
    hold_spf(lab.routers)
    try:
        expect_survival(scene, flows, lambda: lab.r2.link_down("r2-r1"))

        # The End.X SID is held for headends that have not moved yet.
        eventually(lambda: lab.r1.out_interfaces(lab.r4.locator), ["r1-r3"])
        eventually(lambda: follow_all(lab, [flows[-1].probe])[0].receiver, "h8")
    finally:
        lab.r2.link_up("r2-r1")


def test_traffic_survives_a_dead_router(lab, scene, hold_spf):
    """With r2 so near to r3, a repair for the link alone would lead into it."""
    lab.r3.configure("interface r3-r2\nipv6 ospf6 cost 12")
    lab.r1.configure(f"interface r1-r2\n{TI_LFA} node-protection")
    flows = list(scene.flows())
    settle(lab, flows)
    expect_repairs(scene, flows)
    hold_spf(lab.routers)

    def set_links(state):
        lines = "".join(f"link set {name} {state}\\n" for name in lab.r2.interfaces)
        lab.r2.run(f"printf '{lines}' | ip -batch -")

    try:
        expect_survival(scene, flows, lambda: set_links("down"))
    finally:
        set_links("up")
        lab.r3.configure("interface r3-r2\nipv6 ospf6 cost 100")
        lab.r1.configure(f"interface r1-r2\n{TI_LFA}")


def test_an_explicit_path_keeps_traffic_from_looping(lab, scene, hold_spf):
    """r1 converges at once on a dearer link, and r3 would send its packets back."""
    flows = [flow for flow in scene.flows() if flow.sids]
    settle(lab, flows)
    hold_spf(lab.routers[1:])
    srv6.configure(lab.r1, "microloop-avoidance delay 30000")
    try:
        expect_survival(
            scene,
            flows,
            lambda: lab.r1.configure("interface r1-r2\nipv6 ospf6 cost 200"),
        )
    finally:
        srv6.configure(lab.r1, "no microloop-avoidance")
        lab.r1.configure("interface r1-r2\nipv6 ospf6 cost 10")


TO_R6 = "h7-r1 r1-r3 r3-r5 r5-r6 r6-h8"


@pytest.fixture
def steered(lab):
    """For a minute r1 encapsulates what h7 sends to r6, as during a repair."""
    probe = Probe(lab.h7, AT_H8["r6"])
    settle(lab, [Flow(probe, "h7-r1 r1-r2 r2-r6 r6-h8", TO_R6)])
    srv6.configure(lab.r1, "microloop-avoidance delay 60000")
    lab.r1.configure("interface r1-r2\nipv6 ospf6 cost 200")
    try:
        trace = expect_path(lab, probe, TO_R6, receiver="h8")
        assert trace.hops[1].headers.encapsulations == 1
        yield probe
        assert follow_all(lab, [probe])[0].hops[1].headers.encapsulations == 1
    finally:
        srv6.configure(lab.r1, "no microloop-avoidance")
        lab.r1.configure("interface r1-r2\nipv6 ospf6 cost 10")


def test_full_size_packets_are_lost_until_the_mtu_is_raised(lab, steered):
    def remedies():
        rows = srv6.rows(lab.r1, "problems", kind="repairMtu")
        return [row["remedy"] for row in rows if " of r1-r3, " in row["problem"]]

    def answers(size):
        ping = f"ping -n -c 1 -W 2 -M do -s {size - 48} {steered.to}"
        return " 1 received" in lab.h7.run(f"{ping} || true")

    def set_mtu(mtu):
        for name in RESIZED:
            lab[name[:2]].run(f"ip link set {name} mtu {mtu}")

    (remedy,) = remedies()
    eventually(lambda: answers(1400))
    assert not answers(1500)
    try:
        set_mtu(re.search(r"to (\d+)", remedy)[1])
        eventually(remedies, [])
        eventually(lambda: answers(1500))
    finally:
        set_mtu(1500)


def test_repairs_are_lost_without_a_global_source_address(lab, steered):
    """An address on any interface will do."""
    encapsulation = "segment-routing\nsrv6\nencapsulation\n"
    addresses = {
        "lo": f"{lab.r1.loopback}/128",
        "r1-h7": f"{lab.r1.interfaces['r1-h7'].address}/64",
    }

    def expect(problem=None):
        def found():
            return [problem in it for it in srv6.problems(lab.r1, "noSourceAddress")]

        if problem:
            eventually(found, [True])
            expect_path(lab, steered, "h7-r1", receiver=None)
        else:
            eventually(lambda: srv6.problems(lab.r1, "noSourceAddress"), [])
            expect_path(lab, steered, TO_R6, receiver="h8")

    def configure(name, prefix=""):
        lab.r1.configure(f"interface {name}\n{prefix}ipv6 address {addresses[name]}")

    gateway = lab.r1.link_local("r1-h7")
    lab.h7.run(f"ip -6 route replace default via {gateway} dev h7-r1")
    try:
        configure("lo", "no ")
        expect()
        configure("r1-h7", "no ")
        expect("no interface of VRF default has a global address")
        lab.r1.configure(f"{encapsulation}source-address fe80::1")
        expect("from their source, fe80::1")
        lab.r1.configure(f"{encapsulation}source-address 2001:db8::1")
        expect()
    finally:
        lab.r1.configure(f"{encapsulation}no source-address")
        for name in addresses:
            configure(name)
