# SPDX-License-Identifier: GPL-2.0-or-later
"""How soon after a lost carrier zebra has the last repair. See doc/benchmarks.rst.

    r1 ------ n2 ------ a tree of routers, each with a locator and a loopback
     |         |
     +------- n3
"""

from ipaddress import IPv4Address
from statistics import median

import pytest
from lib.ospf6_sr import lsa, repairs
from lib.ospf6_sr.fake_network import FakeNetwork
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.repairs import TI_LFA

from .stopwatch import time_loss

pytestmark = [pytest.mark.ospf6d]

RUNS = 5
FAN_OUT = 8
N2, N3 = 2, 3
UN, UA = 43, 52

# The cost of n3-n2, and whether TI-LFA is on. At 100, n3's own routes lead through r1.
SETTINGS = {"SPF alone": (100, False), "no SID": (10, True), "two SIDs": (100, True)}


@lab_fixture
def lab(topology):
    topology.dead_interval = 40
    topology.router("r1", config="router ospf6\nno timers throttle spf")
    topology.neighbor("n2")
    topology.neighbor("n3")
    topology.link("r1", "n2")
    topology.link("r1", "n3")


def router_id(number):
    return str(
        IPv4Address(0x01010101 * number if number <= N3 else 0x0A000000 + number)
    )


def prefixes(number):
    return [f"fd00:0:{number:x}::/48", f"fd00:1::{number:x}/128"]


def srv6_lsas(number, links):
    router, node = router_id(number), f"fd00:0:{number:x}"
    depths = (lsa.MAX_SEGMENTS_LEFT, 8), (lsa.MAX_END_D, 8)
    tlvs = lsa.srv6_capabilities(), lsa.sr_algorithm(0), lsa.node_msd(*depths)
    yield lsa.router_information_lsa(router, *tlvs)

    un = lsa.end_sid(f"{node}::", lsa.sid_structure(32, 16, 0, 80), behavior=UN)
    dt6 = lsa.end_sid(
        f"{node}:e000::", lsa.sid_structure(32, 16, 16), behavior=lsa.END_DT6
    )
    yield lsa.locator_lsa(router, lsa.locator(f"{node}::/48", un, dt6))

    structure = lsa.end_x_sid_structure(32, 16, 16, 64)
    tlvs = (
        lsa.router_link(
            link, lsa.end_x_sid(f"{node}:{function:x}::", structure, behavior=UA)
        )
        for function, link in enumerate(links, 0xE001)
    )
    yield lsa.e_router_lsa(router, *tlvs)


class Area:
    """It only grows, so only what differs is flooded."""

    def __init__(self, lab):
        self.lab, self._flooded = lab, {}

    def announce(self, route_count, cost):
        """Returns the prefixes that r1 reaches through n2."""
        behind = [N2, *range(N3 + 1, N3 + route_count // 2)]
        network = FakeNetwork(lsa.NORMAL_OPTIONS)
        network.connect(router_id(N3), router_id(N2), cost)
        for index, number in enumerate(behind[1:]):
            network.connect(router_id(behind[index // FAN_OUT]), router_id(number))

        lsas = []
        for number in N3, *behind:
            network[router_id(number)].prefixes = prefixes(number)
            lsas += srv6_lsas(number, network[router_id(number)].links)
        real = {each.router_id: each for each in self.lab.neighbors}
        for each in network.lsas().values():
            if each.type != lsa.ROUTER or each.router not in real:
                lsas.append(each)

        self.lab.n3.flood(
            *(each for each in lsas if self._flooded.get(each.key) != each)
        )
        self._flooded = {each.key: each for each in lsas}
        for router, neighbor in real.items():
            neighbor.network[router].links = network[router].links
            neighbor.announce()
        return [prefix for number in behind for prefix in prefixes(number)]


@pytest.fixture(scope="module")
def area(lab):
    return Area(lab)


@pytest.fixture(scope="module")
def report(request):
    lines = []
    yield lines.append
    header = "Routes  Repair      zebra (ms)  to SPF  kernel (ms)  longest slice (ms)"
    with request.config.pluginmanager.getplugin(
        "capturemanager"
    ).global_and_fixture_disabled():
        print("", "", header, *lines, sep="\n")


def wait_until_ready(lab, routes, protected):
    def is_ready():
        if protected:
            counts = repairs.summary(lab.r1)["routes"]
            assert (counts["protected"], counts["onRepair"]) == (len(routes), 0)
        assert not lab.r1.show_json("show ipv6 ospf6")["spfTimerActive"]
        return len(lab.r1.kernel_routes("root fd00::/16 dev r1-n2")) == len(routes)

    lab.wait_for_adjacencies()
    eventually(is_ready, timeout=300)

    # ospf6d's SPF holds back for 5 s after a run, and zebra has to drain its queues.
    def is_quiet():
        (area,) = lab.r1.show_json("show ipv6 ospf6")["areas"].values()
        return area["spfLastExecutedSecs"] >= 5

    eventually(is_quiet)


@pytest.mark.parametrize("route_count", [100, 1000, 10000])
def test_from_carrier_loss_to_the_last_route(lab, area, report, route_count):
    reference = None
    for name, (cost, protected) in SETTINGS.items():
        lab.r1.configure(f"interface r1-n2\n{'' if protected else 'no '}{TI_LFA}")
        routes = area.announce(route_count, cost)
        times = []
        for _ in range(RUNS):
            wait_until_ready(lab, routes, protected)
            # Not every kernel takes a route that encapsulates.
            in_kernel = () if name == "two SIDs" else routes
            # With SIDs, the host route for the first segment goes first.
            messages = len(routes) + 2 * (name == "two SIDs")
            times.append(
                time_loss(
                    lab.r1,
                    lambda: lab.node("n2").link_down("n2-r1"),
                    messages,
                    in_kernel,
                )
            )
            lab.node("n2").link_up("n2-r1")
            lab.n2.restart()

        zebra = median(each.zebra for each in times)
        reference = reference or zebra
        kernel = f"{median(each.kernel for each in times):.1f}" if in_kernel else "-"
        shown = repairs.show(lab.r1, "summary")["tiLfa"]
        slice = f"{shown['longestSliceUsec'] / 1000:.1f}" if protected else "-"
        report(
            f"{route_count:6}  {name:10}  {zebra:10.1f}  {zebra / reference:6.2f}"
            f"  {kernel:>11}  {slice:>18}"
        )
