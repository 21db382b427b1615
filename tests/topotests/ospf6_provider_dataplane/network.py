# SPDX-License-Identifier: GPL-2.0-or-later
"""The running network: its customers' packets, and whether it agrees with the model."""

import json
from contextlib import contextmanager
from ipaddress import ip_network
from typing import NamedTuple

from lib.ospf6_sr import sid_manager
from lib.ospf6_sr.node import set_backup_apart
from lib.ospf6_sr.operation import DRAIN_ROUTER
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.probe import Probe
from lib.ospf6_sr.stream import streaming
from lib.ospf6_sr.trace import follow_all

from .model import SITES, VPNS, Model, Site

# After a partition, TCP may wait long before it sends BGP's updates again.
SETTLE_SECONDS = 240
BLOCKS = {"main": "fc00:0", "fast": "fc00:128"}
_PROTOCOLS = {"ospf6": "188", "bgp": "186"}


class Flow(NamedTuple):
    source: Site
    destination: Site
    vrf: str
    family: int

    def __str__(self):
        return f"{self.vrf or 'plain'} IPv{self.family} to {self.destination.ce}"

    @property
    def receiver(self):
        return self.destination.ce + (f" vrf {self.vrf}" if self.vrf else "")


FLOWS = [
    Flow(*sites, vrf, family)
    for sites in (SITES, SITES[::-1])
    for vrf in (*VPNS, None)
    for family in (4, 6)
]
EASTWARD = FLOWS[:6]


def attach(ce, site):
    """Gives a customers' host its addresses and routes."""
    commands = []
    for vrf in *VPNS, None:
        device = site.interface(site.ce, vrf)
        for family in 4, 6:
            subnet = site.subnet(vrf, family)
            commands += [
                f"address replace {subnet[2]}/{subnet.prefixlen} dev {device}",
                f"route replace default via {subnet[1]} dev {device}"
                + (f" vrf {vrf}" if vrf else ""),
            ]
    ce.run("printf '{}\\n' | ip -batch -".format("\\n".join(commands)))


def set_locator(router, name, node=None):
    """Defines it as the example does, or with another node number."""
    prefix = f"{BLOCKS[name]}:{node or router.name[-1]}::/48"
    sid_manager.configure_locator(router, name, f"prefix {prefix}\nformat usid-f3216")


def _documents(text):
    decoder = json.JSONDecoder()
    while text := text.lstrip():
        document, end = decoder.raw_decode(text)
        text = text[end:]
        yield document


def _installed_by_zebra(router):
    shown = router.show("show ip route vrf all json\nshow ipv6 route vrf all json")
    return {
        (route["table"], ip_network(route["prefix"]), _PROTOCOLS[route["protocol"]]): {
            hop["interfaceName"]
            for hop in route["nexthops"]
            if hop.get("fib") and "interfaceName" in hop
        }
        for document in _documents(shown)
        for table in document.values()
        for routes in table.values()
        for route in routes
        if route.get("installed") and route["protocol"] in _PROTOCOLS
    }


def _in_the_kernel(router):
    routes = json.loads(router.run("ip -Numeric -json route show table all"))
    return {
        (int(route.get("table", 254)), ip_network(route["dst"]), route["protocol"]): {
            hop["dev"] for hop in route.get("nexthops", [route]) if hop["dev"] != "lo"
        }
        for route in map(set_backup_apart, routes)
        if route.get("protocol") in _PROTOCOLS.values()
    }


class Network:
    def __init__(self, lab):
        self.lab, self.model = lab, Model()

    def probe(self, flow):
        source, to = (
            str(site.subnet(flow.vrf, flow.family)[2])
            for site in (flow.source, flow.destination)
        )
        return Probe(self.lab[flow.source.ce], to, source=source, vrf=flow.vrf)

    def entrance(self, flow):
        return flow.source.interface(flow.source.ce, flow.vrf)

    def shut(self, interface):
        self.model.shut.add(interface)
        self.lab[interface.split("-")[0]].link_down(interface)

    def mend(self, interface):
        self.model.shut.discard(interface)
        self.lab[interface.split("-")[0]].link_up(interface)

    def drain(self, router, drained=True):
        (self.model.drained.add if drained else self.model.drained.discard)(router.name)
        no = "" if drained else "no "
        router.configure(f"router ospf6\n{no}{DRAIN_ROUTER}")

    def astray(self):
        """What became of each flow that does not do as the model says."""
        astray = {}
        traces = follow_all(self.lab, [self.probe(each) for each in FLOWS])
        for flow, trace in zip(FLOWS, traces):
            paths = self.model.paths(flow.source.pe, flow.destination, flow.vrf)
            wanted = [f"{self.entrance(flow)} {each}" for each in paths]
            arrived = trace.receiver == flow.receiver and trace.path in wanted
            if not (arrived if wanted else trace.receiver is None):
                astray[str(flow)] = f"{trace.path[:120]} -> {trace.receiver}"
        return astray

    def out_of_step(self):
        """The routes in which zebra and the kernel differ, with their interfaces."""
        differences = {}
        for router in self.lab.routers:
            zebra, kernel = _installed_by_zebra(router), _in_the_kernel(router)
            assert zebra, f"{router.name} has no routes"
            for key in zebra.keys() | kernel.keys():
                if zebra.get(key) != kernel.get(key):
                    differences[router.name, *key] = zebra.get(key), kernel.get(key)
        return differences

    def without_bfd(self):
        """The interfaces that work, but have no session that is up."""
        missing = set()
        for router in self.lab.routers:
            sessions = router.show_json("show bfd peers")
            up = {each["interface"] for each in sessions if each["status"] == "up"}
            missing |= self.model.working(router.name) - up
        return dict.fromkeys(missing, "no BFD")

    def _disagreement(self):
        """Packets are followed once more, since reading the routers takes a while."""
        checks = self.astray, self.out_of_step, self.without_bfd, self.astray
        return next(filter(None, (check() for check in checks)), {})

    def settle(self, what="agreement with the model"):
        __tracebackhide__ = True
        eventually(self._disagreement, {}, what=what, timeout=SETTLE_SECONDS)

    @contextmanager
    def without_loss(self, flows):
        """All of these must go to one site."""
        probes = {str(each): self.probe(each) for each in flows}
        with streaming(probes, self.lab[flows[0].destination.ce], 0.1) as stream:
            yield
        assert not stream.lost(), f"the rounds lost: {stream.lost()}"
