# SPDX-License-Identifier: GPL-2.0-or-later
"""The lab helper, with routers that run no SRv6.

    h1 --- r1 ======= r2 --+-- r3 --+-- r6
                           |        |
              lan1: r4 ----+-- r5   +-- r7   lan2: point-to-multipoint, NSSA

The two links between r1 and r2 are unnumbered, and r2 is fe80::2 on both.
"""

import signal
from pathlib import Path
from unittest.mock import patch

import pytest
from lib.micronet_compat import Node
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

pytestmark = [pytest.mark.ospf6d]


@lab_fixture
def lab(topology):
    topology.router("r1", "r2", "r3", "r4", "r5", "r6", "r7", srv6=False)
    topology.host("h1")
    topology.area(1, "nssa")
    topology.link("h1", "r1")
    for _ in range(2):
        topology.link("r1", "r2", numbered=False, link_local={"r2": "fe80::2"})
    topology.lan("r2", "r3", "r4", "r5")
    topology.multipoint("r3", "r6", "r7", area=1)


def r1_reaches_r2_by(lab, *interfaces):
    __tracebackhide__ = True
    eventually(lambda: lab.r1.out_interfaces(lab.r2.loopback), list(interfaces))


def test_a_node_that_is_slow_to_start_keeps_its_mounts_to_itself(lab):
    net = lab.tgen.net

    def popen(command, **options):
        late = ["sh", "-c", 'sleep 2; exec "$@"', "-", *net._get_pre_cmd(False, False)]
        return net.rootcmd.popen([*late, *command], **options)

    with patch.object(net, "popen", popen):
        node = Node("late", unet=net, private_mounts=["/run/late"])
    try:
        assert "/run/late" in node.cmd_raises("cat /proc/self/mounts")
        assert "/run/late" not in Path("/proc/self/mounts").read_text()
    finally:
        node.delete()


def test_the_host_reaches_the_far_end(lab):
    eventually(lambda: lab.h1.run(f"ping -c 1 -W 1 {lab.r7.loopback}"))


def test_a_fixed_link_local_address_survives_a_flap(lab):
    def gateways():
        routes = lab.r1.kernel_routes(lab.r2.loopback)
        hops = (hop for route in routes for hop in route.get("nexthops", ()))
        return {hop["dev"]: hop["gateway"] for hop in hops}

    lab.r2.link_down("r2-r1")
    # The kernel thins the group out at once; only ospf6d's new route has none.
    eventually(gateways, {})
    r1_reaches_r2_by(lab, "r1-r2-2")

    lab.r2.link_up("r2-r1")
    eventually(gateways, {"r1-r2": "fe80::2", "r1-r2-2": "fe80::2"})


def test_a_refused_command_is_noticed(lab):
    assert "Unknown command" in lab.r1.refusal("router ospf6\n no such thing")
    with pytest.raises(AssertionError, match="refused"):
        lab.r1.configure("interface r1-r2\n ipv6 ospf6 cost 0")


@pytest.mark.parametrize(
    "daemon, how", [("ospf6d", signal.SIGTERM), ("zebra", signal.SIGKILL)]
)
def test_a_restarted_daemon_keeps_its_configuration(lab, daemon, how):
    lab.r1.configure("router ospf6\n maximum-paths 8")
    before = lab.r1.show("show running-config")

    lab.r1.restart_daemon(daemon, how)

    eventually(lambda: lab.r1.show("show running-config"), before)
    lab.wait_for_adjacencies()
    r1_reaches_r2_by(lab, "r1-r2", "r1-r2-2")
    assert lab.r1.show_json("show segment-routing srv6 locator")["locators"]
