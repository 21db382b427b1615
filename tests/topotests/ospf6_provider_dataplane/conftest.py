# SPDX-License-Identifier: GPL-2.0-or-later
"""The network of examples/l3vpn, on hosts with systemd's sysctls."""

from pathlib import Path

import pytest
from lib.ospf6_sr.emulated import hold_spf, without_log_markers  # noqa: F401
from lib.ospf6_sr.lab import lab_fixture

from .model import LINKS, SITES, VPNS
from .network import Network, attach

CONFIGS = Path(__file__).with_name("l3vpn")
# An emulated processor cannot keep 18 sessions up at the example's pace.
SLOW_BFD = """
bfd
 profile core
  receive-interval 2000
  transmit-interval 2000
  detect-multiplier 10
"""


@lab_fixture
def lab(topology):
    topology.systemd_sysctls = True
    routers = "pe1", "p2", "abr3", "abr4", "p5", "pe6", "p7"
    topology.router(*routers, ospf=False, locator=None, daemons=("bgpd", "bfdd"))
    for link in LINKS:
        topology.link(*link.ends, numbered=False, mtu=9000)
    for site in SITES:
        topology.host(site.ce)
        for vrf in *VPNS, None:
            topology.link(site.pe, site.ce, numbered=False, vrf={site.ce: vrf})


@pytest.fixture(scope="module")
def network(lab):
    for router in lab.routers:
        customers = [
            f"{vrf}:{table}:{site.interface(site.pe, vrf)}"
            for site in SITES
            for table, vrf in enumerate(VPNS, 10)
            if site.pe == router.name
        ]
        router.run(f"{CONFIGS}/prepare-host {' '.join(customers)}")
        router.boot((CONFIGS / f"{router.name}.conf").read_text() + SLOW_BFD)
    for site in SITES:
        attach(lab[site.ce], site)

    network = Network(lab)
    network.settle()
    return network
