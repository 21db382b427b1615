# SPDX-License-Identifier: GPL-2.0-or-later
"""The kernel has the repairs beforehand, so no route is sent again when a link fails.

    h8 ---- r1 ---- r2 ---- r4        All links cost 10.
             +----- r3 ------+        r2 and r3 are linked too.
"""

from contextlib import contextmanager

import pytest
from lib.ospf6_sr import repairs
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.probe import Probe
from lib.ospf6_sr.repairs import TI_LFA, USUAL_SPF, held_spf
from lib.ospf6_sr.trace import follow_all

pytestmark = [pytest.mark.ospf6d, pytest.mark.bfdd, pytest.mark.staticd]

# Behind r2, as a BGP route would be. r1 and r3 resolve it over r2's loopback.
RECURSIVE = "fd77::2"
USUAL = {"r2": {"r1-r2"}, "recursive": {"r1-r2"}, "r4": {"r1-r2", "r1-r3"}}
REPAIRED = dict.fromkeys(USUAL, {"r1-r3"})


@lab_fixture
def lab(topology):
    static = f"ipv6 route {RECURSIVE}/128 2001:db8::2\n"
    protected = f"interface r1-r2\n{TI_LFA}\nipv6 ospf6 bfd\ninterface r1-r3\n{TI_LFA}"
    topology.dead_interval = 30
    topology.router("r1", daemons=["bfdd", "staticd"], config=static + protected)
    topology.router("r2", daemons=["bfdd"], config="interface r2-r1\nipv6 ospf6 bfd")
    topology.router("r3", daemons=["staticd"], config=static)
    topology.router("r4")
    topology.host("h8")
    for link in "r1-r2", "r1-r3", "r2-r3", "r2-r4", "r3-r4", "r1-h8":
        topology.link(*link.split("-"))


def destinations(lab):
    return {"r2": lab.r2.loopback, "recursive": RECURSIVE, "r4": lab.r4.loopback}


def exits(lab):
    """By which links r1 sends 16 flows to each destination; None for a lost one."""
    found = {}
    for name, to in destinations(lab).items():
        traces = follow_all(lab, [Probe(lab.h8, to, flow=n) for n in range(1, 17)])
        found[name] = {it.receiver and it.path.split()[1] for it in traces}
    return found


def groups(lab):
    routes = (lab.r1.kernel_routes(each)[0] for each in destinations(lab).values())
    return [each["nhid"] for each in routes]


def backup(lab, destination):
    return lab.r1.kernel_routes(destination)[0].get("backup", {}).get("dev")


@pytest.fixture(autouse=True)
def settled(lab):
    lab.r2.run(f"ip address replace {RECURSIVE}/128 dev lo")
    eventually(lambda: exits(lab), USUAL)
    eventually(lambda: backup(lab, RECURSIVE), "r1-r3")
    eventually(lambda: lab.r1.show_json("show bfd peers")[0]["status"], "up")
    eventually(lambda: repairs.spf_is_pending(lab.r1), False)
    eventually(lambda: repairs.summary(lab.r1))


@contextmanager
def without_spf(lab):
    lab.r1.configure(f"router ospf6\n{held_spf(8)}")
    try:
        yield
        assert repairs.spf_is_pending(lab.r1)
    finally:
        lab.r1.configure(f"router ospf6\n{USUAL_SPF}")


def test_the_view_says_who_switches_a_route(lab):
    def switchers():
        rows = repairs.rows(lab.r1, f"{lab.r2.loopback}/128")
        return [row["switchedBy"] for row in rows], backup(lab, lab.r2.loopback)

    eventually(switchers, (["kernel"], "r1-r3"))
    lab.r1.configure("router ospf6\nsegment-routing srv6\ndata-plane hardware")
    try:
        eventually(switchers, (["ospf6d"], None))
    finally:
        lab.r1.configure("router ospf6\nsegment-routing srv6\nno data-plane")


def test_a_lost_carrier_needs_no_daemon(lab):
    try:
        with lab.r1.stalled("ospf6d"), lab.r1.stalled("zebra"):
            lab.r2.link_down("r2-r1")
            eventually(lambda: exits(lab), REPAIRED)
        eventually(lambda: lab.r1.out_interfaces(lab.r2.loopback), ["r1-r3"])
        assert exits(lab) == REPAIRED
    finally:
        lab.r2.link_up("r2-r1")
    eventually(lambda: exits(lab), USUAL)


def test_routes_return_from_a_flap_that_ospf6d_has_not_seen(lab):
    with lab.r1.stalled("ospf6d"):
        lab.r2.link_down("r2-r1")
        eventually(lambda: exits(lab), REPAIRED)
        lab.r2.link_up("r2-r1")
        eventually(lambda: exits(lab), USUAL)
        show = f"vtysh -d zebra -c 'show ipv6 route {lab.r2.loopback}/128 json'"
        eventually(lambda: '"fib":true' in lab.r1.run(show))


def test_a_dormant_link_is_left_although_the_kernel_keeps_its_next_hops(lab):
    try:
        with lab.r1.stalled("ospf6d"):
            lab.r1.run("ip link set r1-r2 mode dormant state dormant")
            eventually(lambda: exits(lab), REPAIRED)
    finally:
        lab.r1.run("ip link set r1-r2 mode default state up")


def test_bfd_changes_the_groups_and_no_route(lab):
    before = groups(lab)
    with lab.r2.stalled("ospf6d"), without_spf(lab), lab.r2.stalled("bfdd"):
        eventually(lambda: exits(lab), REPAIRED)
        assert groups(lab) == before
        assert repairs.rows(lab.r1, f"{lab.r2.loopback}/128", active=True)
    eventually(lambda: exits(lab), USUAL)


def test_a_restarted_zebra_installs_the_backups_again(lab):
    lab.r1.restart_daemon("zebra")
    eventually(lambda: backup(lab, lab.r2.loopback), "r1-r3")
    eventually(lambda: exits(lab)["r2"], USUAL["r2"])
