# SPDX-License-Identifier: GPL-2.0-or-later
"""After zebra restarts, bgpd waits for its old locator only until it sees another."""

import pytest
from lib.ospf6_sr import sid_manager
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

pytestmark = [pytest.mark.ospf6d, pytest.mark.bgpd]

VPN = """
router bgp 65000
 segment-routing srv6
  locator main
 exit
exit
router bgp 65000 vrf red
 sid vpn per-vrf export auto
exit
"""


@lab_fixture
def lab(topology):
    topology.router("r1", daemons=("bgpd",), namespace_vrfs=("red",))


def test_a_vpn_follows_a_locator_that_moves_right_afterwards(lab):
    """The wait would last 30 seconds."""
    def nodes():
        return [each.split(":")[2] for each in sid_manager.reserved(lab.r1, "bgp")]

    lab.r1.configure(VPN)
    eventually(nodes, ["1"])
    lab.r1.restart_daemon("zebra")
    eventually(nodes, ["1"])

    sid_manager.configure_locator(lab.r1, "main", "prefix fc00:0:101::/48")
    eventually(nodes, ["101"], timeout=15)
