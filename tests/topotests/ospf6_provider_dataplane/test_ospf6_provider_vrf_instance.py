# SPDX-License-Identifier: GPL-2.0-or-later
"""An OSPFv3 instance in a VRF repairs the router's own packets and forwarded ones.

    h4 ---- r1 ------ r2        All in VRF blue, and unnumbered. The link r3-r2 is
             \\       /          so dear that r1's repair needs a SID to cross it.
              - r3 -
"""

import pytest
from lib.ospf6_sr import delay, repairs, restart, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.probe import Probe
from lib.ospf6_sr.trace import expect_path

pytestmark = [pytest.mark.ospf6d]

VRF = "blue"
INSTANCE = f"router ospf6 vrf {VRF}\n"
HOLD_SECONDS = 15


@lab_fixture
def lab(topology):
    topology.dead_interval = 30
    config = f"{INSTANCE}graceful-restart helper enable"
    topology.router("r1", "r2", "r3", advertise_uninstalled_sids=False, config=config)
    topology.host("h4")
    for a, b, cost in ("r1", "r2", 10), ("r1", "r3", 10), ("r3", "r2", 100):
        topology.link(a, b, numbered=False, vrf=VRF, cost=cost, mtu=9000)
    topology.link("r1", "h4", vrf={"r1": VRF})


def own_packet(lab):
    return Probe(lab.r1, lab.r2.loopback, vrf=VRF)


def in_main_table(router):
    return [each["dst"] for each in router.kernel_routes("proto ospf")]


def is_prepared(lab):
    shown = lab.r1.show_json(f"show ipv6 ospf6 vrf {VRF} fast-reroute")
    (row,) = (it for it in shown["repairs"] if it["destination"] == "2001:db8::2/128")
    return row["segments"] and not any(
        each.show_json(f"show ipv6 ospf6 vrf {VRF}")["spfTimerActive"]
        for each in (lab.r1, lab.r3)
    )


@pytest.fixture
def cut(lab):
    """Cuts r1-r2, while r1 and r3 keep their routes."""
    def set_spf(line):
        for router in lab.r1, lab.r3:
            router.configure(INSTANCE + line)

    def cut():
        eventually(lambda: is_prepared(lab))
        set_spf(repairs.held_spf(HOLD_SECONDS))
        lab.r2.link_down("r2-r1")

    lab.r1.configure(f"interface r1-r2\n{repairs.TI_LFA}")
    expect_path(lab, own_packet(lab), "r1-r2", receiver=f"r2 vrf {VRF}")
    yield cut
    set_spf(repairs.USUAL_SPF)
    lab.r2.link_up("r2-r1")


def expect_repair(lab, probe, path):
    trace = expect_path(lab, probe, path, receiver=f"r2 vrf {VRF}")
    assert trace.hops[-1].headers.encapsulations == 1


def test_own_and_forwarded_packets_take_the_repair(lab, cut):
    assert srv6.rows(lab.r1, "problems", vrf=VRF) == []
    cut()
    expect_repair(lab, own_packet(lab), "r1-r3 r3-r2")
    expect_repair(lab, Probe(lab.h4, lab.r2.loopback), "h4-r1 r1-r3 r3-r2")
    assert in_main_table(lab.r1)
    eventually(lambda: in_main_table(lab.r1), [])


def test_a_delay_is_measured_in_the_vrf(lab):
    def minimum(router, interface):
        return delay.advertised(router, interface, vrf=VRF)["minimum"]

    ends = (lab.r2, "r2-r3"), (lab.r3, "r3-r2")
    delay.netem(*ends[0], "20ms")
    for end in ends:
        delay.measure(*end, "probe-interval 200 advertise-interval 2")
    for end in ends:
        eventually(lambda: 10000 <= minimum(*end) < 15000)
    lab.r2.run("tc qdisc del dev r2-r3 root")


def test_an_address_of_another_instance_is_left_alone_and_reported(lab, cut):
    lab.r1.configure(
        """
        router ospf6
         ospf6 router-id 1.1.1.1
        interface lo
         ipv6 address fc00:0:3::1/48
         ipv6 ospf6 area 0
        """
    )
    try:
        (problem,) = eventually(lambda: srv6.problems(lab.r1, "sharedAddresses", VRF))
        assert lab.r3.locator in problem
        cut()
        expect_repair(lab, Probe(lab.h4, lab.r2.loopback), "h4-r1 r1-r3 r3-r2")
        assert not [it for it in in_main_table(lab.r1) if it.startswith("fc00:0:3:")]
    finally:
        lab.r1.configure("interface lo\nno ipv6 address fc00:0:3::1/48")
    eventually(lambda: srv6.rows(lab.r1, "problems", vrf=VRF), [])


def test_a_crash_amid_a_repair_leaves_nothing_in_the_main_table(lab, cut):
    lab.r1.configure(f"{INSTANCE}graceful-restart grace-period 30")
    config = lab.r1.show("show running-config ospf6d no-header")
    cut()
    eventually(lambda: in_main_table(lab.r1))
    restart.stop_gracefully(lab.r1, planned=False)
    assert in_main_table(lab.r1)
    lab.r1.start_daemon("ospf6d", config)
    eventually(lambda: in_main_table(lab.r1), [], timeout=90)
