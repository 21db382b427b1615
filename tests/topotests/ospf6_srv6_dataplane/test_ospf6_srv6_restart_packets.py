# SPDX-License-Identifier: GPL-2.0-or-later
"""No packet is lost while r2 restarts or its configuration changes.

    h7 ------ r1 ------ r2 ====== r3 ------ h8

Each router has the locator "main", the uSID locator "fast" in algorithm 128, and
labels. The second link from r2 to r3 costs more, so only a SID leads over it.
"""

import json
from pathlib import Path

import pytest
from lib.ospf6_sr import mpls, restart, sid_manager, srv6
from lib.ospf6_sr.dataplane import kernel_sids
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.probe import Probe
from lib.ospf6_sr.restart import sid_values
from lib.ospf6_sr.stream import streaming
from lib.ospf6_sr.trace import expect_path, follow

pytestmark = [pytest.mark.ospf6d]

H8 = "2001:db8:5::f:8"
LABELLED = {"Prefix-SID": "2001:db8:5::a", "Adj-SID": "2001:db8:5::b"}
SHORTEST, COSTLY = "h7-r1 r1-r2 r2-r3 r3-h8", "h7-r1 r1-r2 r2-r3-2 r3-h8"


def config_of(spec):
    interfaces = "lo", *(each.name for each in spec.interfaces)
    return (
        "\n".join(f"interface {it}\nmpls enable\nexit" for it in interfaces)
        + f"""
        segment-routing
         srv6
          locators
           locator fast
            prefix fc00:128:{spec.number}::/48
            format usid-f3216
        {restart.GRACEFUL}
        flex-algo 128
         advertise-definition
        {srv6.section("locator fast algorithm 128")}
        {mpls.SECTION}
         prefix {spec.loopback}/128 index {spec.number}
    """
    )


@lab_fixture
def lab(topology):
    topology.dead_interval = 60
    topology.router("r1", "r2", "r3", advertise_uninstalled_sids=False)
    topology.host("h7", "h8")
    topology.link("r1", "r2", numbered=False)
    topology.link("r2", "r3", numbered=False)
    topology.link("r2", "r3", numbered=False, cost=20)
    topology.link("r1", "h7")
    topology.link("r3", "h8")
    for name in "r1", "r2", "r3":
        topology.nodes[name].config = config_of(topology.nodes[name])


@pytest.fixture(scope="module", autouse=True)
def with_room_for_labels(lab):
    for router in lab.routers:
        router.run("sysctl -w net.mpls.platform_labels=100000")
    for address in LABELLED.values():
        lab.h8.run(f"ip address add {address}/64 dev h8-r3 nodad")


def sid(router, locator, behavior, interface=None):
    def value():
        sids = sid_values(router).items()
        return [it for key, it in sids if key[:3] == (locator, behavior, interface)][0]

    return eventually(value)


def via(lab, *sids):
    return Probe(lab.h7, H8, sids)


def costly_label(lab):
    table = "localAdjacencySids"
    return eventually(lambda: mpls.column(lab.r2, table, "label", interface="r2-r3-2"))[
        0
    ]


def labelled(lab, name, *labels):
    stack = "/".join(map(str, labels))
    gateway = lab.h7.interfaces["h7-r1"].gateway
    lab.h7.run(f"ip -6 route replace {LABELLED[name]} encap mpls {stack} via {gateway}")
    return Probe(lab.h7, LABELLED[name])


def checked(lab, flows):
    for probe, path in flows.values():
        expect_path(lab, probe, path, receiver="h8")
    return {name: probe for name, (probe, _) in flows.items()}


def flexible_flows(lab):
    last = sid(lab.r3, "fast", "uN")
    return {
        "uN": (via(lab, sid(lab.r2, "fast", "uN"), last), SHORTEST),
        "uA": (via(lab, sid(lab.r2, "fast", "uA", "r2-r3-2"), last), COSTLY),
    }


def all_flows(lab):
    return flexible_flows(lab) | {
        "no SID": (via(lab), SHORTEST),
        "End": (via(lab, sid(lab.r2, "main", "End")), SHORTEST),
        "End.X": (via(lab, sid(lab.r2, "main", "End.X", "r2-r3-2")), COSTLY),
        "a helper's End.X": (via(lab, sid(lab.r1, "main", "End.X", "r1-r2")), SHORTEST),
        "Prefix-SID": (labelled(lab, "Prefix-SID", 16003), SHORTEST),
        "Adj-SID": (labelled(lab, "Adj-SID", 16002, costly_label(lab)), COSTLY),
    }


def kernel_labels(router):
    return {each["dst"] for each in json.loads(router.run("ip -json -M route show"))}


@pytest.mark.parametrize("planned", [True, False], ids=["planned", "unplanned"])
def test_a_graceful_restart_loses_no_packet(lab, planned):
    flows = all_flows(lab)
    with streaming(checked(lab, flows), lab.h8) as stream:
        restart.stop_gracefully(lab.r2, planned)
        lab.r2.start_daemon("ospf6d")
        assert not restart.is_over(lab.r2)
        eventually(lambda: restart.is_over(lab.r2), timeout=120)
    assert stream.lost() == {}
    checked(lab, flows)


def test_a_label_that_has_gone_meanwhile_leaves_the_kernel(lab):
    config = lab.r2.show("show running-config ospf6d no-header")
    assert "16002" in kernel_labels(lab.r2)
    restart.stop_gracefully(lab.r2)
    lab.r2.start_daemon("ospf6d", config.replace("index 2", "index 22"))
    eventually(lambda: kernel_labels(lab.r2) & {"16002", "16022"}, {"16022"})
    eventually(lambda: restart.is_over(lab.r2), timeout=120)


def test_a_locator_is_changed_and_deleted_under_anothers_traffic(lab):
    old = via(lab, sid(lab.r2, "main", "End.X", "r2-r3-2"))
    with streaming(checked(lab, flexible_flows(lab)), lab.h8) as stream:
        sid_manager.configure_locator(lab.r2, "main", "prefix fc00:9:2::/48")
        eventually(lambda: sid(lab.r2, "main", "End"), "fc00:9:2::")
        new = via(lab, sid(lab.r2, "main", "End.X", "r2-r3-2"))
        eventually(lambda: lab.r1.out_interfaces(lab.r2.locator), [])
        eventually(lambda: lab.r1.out_interfaces("fc00:9:2::/48"))
    assert stream.lost() == {}
    expect_path(lab, new, COSTLY, receiver="h8")
    expect_path(lab, old, "h7-r1", receiver=None)

    with streaming(checked(lab, flexible_flows(lab)), lab.h8) as stream:
        sid_manager.delete_locator(lab.r2, "main")
        eventually(lambda: lab.r1.out_interfaces("fc00:9:2::/48"), [])
    assert stream.lost() == {}
    assert all(each.startswith("fc00:128:") for each in kernel_sids(lab.r2))

    # The segment lists from before are good again.
    prefix = f"prefix {lab.r2.locator} block-len 32 node-len 16"
    sid_manager.configure_locator(lab.r2, "main", prefix)
    expect_path(lab, old, COSTLY, receiver="h8")


def test_the_sid_interface_is_absent_then_late_then_made_anew(lab):
    end = sid(lab.r2, "main", "End")
    srv6.configure(lab.r2, "sid-interface sids")
    for _ in range(2):
        eventually(lambda: kernel_sids(lab.r2)[end]["dev"].startswith("r2-"))
        expect_path(lab, via(lab, end), SHORTEST, receiver="h8")
        lab.r2.run("ip link add sids up type dummy")
        eventually(lambda: kernel_sids(lab.r2)[end]["dev"], "sids")
        expect_path(lab, via(lab, end), SHORTEST, receiver="h8")
        lab.r2.run("ip link del sids")
    srv6.configure(lab.r2, "no sid-interface")


def test_a_fixed_end_x_sid_forwards_again_after_its_link_has_flapped(lab):
    fixed = "fc00:0:2:f00::"
    srv6.configure(lab.r2, f"sid {fixed} behavior end-x interface r2-r3-2")
    expect_path(lab, via(lab, fixed), COSTLY, receiver="h8")
    lab.r2.link_down("r2-r3-2")
    expect_path(lab, via(lab, fixed), "h7-r1 r1-r2", receiver=None)
    lab.r2.link_up("r2-r3-2")
    expect_path(lab, via(lab, fixed), COSTLY, receiver="h8")


def test_the_manuals_edge_filter_keeps_outsiders_from_the_sids(lab):
    far, near = (sid(each, "main", "End") for each in (lab.r2, lab.r1))
    from_outside = [
        via(lab, far),
        via(lab, near),
        via(lab, lab.r1.loopback, far),
        Probe(lab.h7, H8, [sid(lab.r3, "main", "End.DT6")], encapsulate=True),
        Probe(lab.h7, H8, source="2001:db8::99"),
    ]
    for probe in from_outside:
        expect_path(lab, probe, SHORTEST, receiver="h8")

    lab.r1.run(f"nft -f {Path(__file__).with_name('srv6-edge.nft')}")
    for probe in from_outside:
        trace = follow(lab, probe)
        assert (trace.path, trace.receiver) == ("h7-r1", None), probe
    expect_path(lab, via(lab), SHORTEST, receiver="h8")

    there_and_back = "r2-r1 r1-r2 r2-r3 r3-h8"
    expect_path(lab, Probe(lab.r2, H8, [near]), there_and_back, receiver="h8")
    forged = Probe(lab.r2, H8, [near], source="2001:db8:4::f:7")
    expect_path(lab, forged, "r2-r1", receiver=None)
