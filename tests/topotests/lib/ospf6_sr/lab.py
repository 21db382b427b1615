# SPDX-License-Identifier: GPL-2.0-or-later
"""A declared topology, running on FRR's Topogen.

    @lab_fixture
    def lab(topology):
        topology.router("r1", "r2")
        topology.neighbor("n9")
        topology.link("r1", "r2", numbered=False)
        topology.link("r1", "n9")

    def test_r1_reaches_r2(lab):
        eventually(lambda: lab.r1.out_interfaces(lab.r2.locator), ["r1-r2"])

topology.Topology has the declarations and the addressing plan. Each node becomes an
attribute of the lab: a router.Router, a peer.Peer, a node.Host or a neighbor.Neighbor.
"""

import os
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import patch

import pytest
from lib.topogen import Topogen, TopoGear, TopoHost

from . import lsa
from .config import router_config
from .neighbor import Neighbor, Settings
from .node import Host, Node
from .poll import eventually
from .router import Router
from .sysctl import lab_sysctls
from .topology import BROADCAST, HostSpec, NeighborSpec, PeerSpec, RouterSpec, Topology

_AREA_OPTIONS = {"stub": lsa.STUB_OPTIONS, "nssa": lsa.NSSA_OPTIONS}
# More could starve an emulated guest of the 10 s that a daemon gets to start.
_ROUTERS_AT_ONCE = 4


def lab_fixture(declare, params=None):
    """Turn a function that fills in a Topology into a module's fixture.

    The fixture gives a Lab whose adjacencies are up. Its teardown fails if a daemon
    has died, crashes on exit or reports a memory leak.

    With `params`, the tests run in a new lab for each, which is the function's second
    argument.
    """
    @pytest.fixture(scope="module", name=declare.__name__, params=params, ids=str)
    def fixture(request):
        topology = Topology()
        module = request.node.nodeid
        if params:
            declare(topology, request.param)
            module = f"{module.removesuffix('.py')}.{request.param}.py"
        else:
            declare(topology)
        # FRR names the logs' directory by this, and an address in a test's
        # parameters would end up in it, and from there in ASAN_OPTIONS.
        with patch.dict(os.environ, PYTEST_CURRENT_TEST=f"{module}::lab"):
            lab = Lab(topology, request.module.__name__)
        request.addfinalizer(lab.stop)
        lab.start()
        lab.wait_for_adjacencies()
        return lab

    return fixture


class _BareHost(TopoHost):
    """A namespace without the address and the default route of a TopoHost."""

    __str__ = TopoGear.__str__


def _in_parallel(action, items):
    """The framework mostly sleeps while it starts or stops a router."""
    with ThreadPoolExecutor(_ROUTERS_AT_ONCE) as pool:
        return list(pool.map(action, items))


class Lab:
    def __init__(self, topology, name):
        self.topology = topology
        self.routers = []
        self.peers = []
        self.neighbors = []
        self._nodes = {}
        with lab_sysctls(topology.systemd_sysctls):
            self.tgen = Topogen(self._build, name)

    def __getitem__(self, name):
        return getattr(self, name)

    def node(self, name):
        """Also for a test neighbour, the node.Node of its namespace."""
        return self._nodes[name]

    def _build(self, tgen):
        for name, spec in self.topology.nodes.items():
            if isinstance(spec, PeerSpec):
                gear = tgen.gears[name] = _BareHost(tgen, name)
                node = spec.make.kind(gear, spec, self.topology)
                self.peers.append(node)
            elif isinstance(spec, RouterSpec):
                node = Router(tgen.add_router(name), spec)
                self.routers.append(node)
            else:
                gear = tgen.gears[name] = _BareHost(tgen, name)
                node = (Host if isinstance(spec, HostSpec) else Node)(gear, spec)
            self._nodes[name] = node
            setattr(self, name, node)

        for link in self.topology.links:
            ends = [(tgen.gears[each.node.name], each.name) for each in link.interfaces]
            if link.switch:
                switch = tgen.add_switch(link.switch)
                for gear, name in ends:
                    port = f"{link.switch}-{gear.name}"
                    tgen.add_link(switch, gear, port, name)
                    tgen.net.cmd_raises(f"ip link set dev {port} mtu {link.mtu}")
            else:
                (a, a_name), (b, b_name) = ends
                tgen.add_link(a, b, a_name, b_name)

    def start(self):
        self.tgen.start_topology()
        for node in self._nodes.values():
            node.prepare_interfaces()
        _in_parallel(self._start_router, self.routers)
        for peer in self.peers:
            peer.start()
        for spec in self.topology.nodes.values():
            if isinstance(spec, NeighborSpec):
                self._start_neighbor(spec)

    def _start_router(self, router):
        router.start(router_config(self.topology, self.topology.nodes[router.name]))

    def _start_neighbor(self, spec):
        node = self._nodes[spec.name]
        (interface,) = spec.interfaces
        link = interface.link
        area_type = self.topology.area_types.get(link.area, "normal").split()[0]
        settings = Settings(
            router_id=spec.router_id,
            interface=interface.name,
            link_local=node.link_local(interface.name),
            hello_interval=self.topology.hello_interval,
            dead_interval=self.topology.dead_interval,
            area=link.area,
            options=_AREA_OPTIONS.get(area_type, lsa.NORMAL_OPTIONS),
            cost=interface.cost,
            mtu=link.mtu,
        )
        neighbor = Neighbor(node.gear, settings._replace(**spec.settings))
        self.neighbors.append(neighbor)
        setattr(self, spec.name, neighbor)
        if spec.connect:
            neighbor.connect(wait=False)

    def stop(self):
        try:
            problems = [
                f"the process of {each.name} failed"
                for each in self.neighbors
                if each.stop() != 0
            ]
            problems += filter(None, [each.stop() for each in self.peers])
            problems += filter(None, _in_parallel(Router.stop, self.routers))
        finally:
            self.tgen.stop_topology()
        assert not problems, "\n".join(problems)

    def wait_for_adjacencies(self):
        """Wait until every declared adjacency is up, as at the start."""
        for router in self.routers + self.peers:
            eventually(
                lambda: self._missing_adjacencies(router),
                {},
                what=f"the adjacencies of {router.name}",
            )
        for neighbor in self.neighbors:
            if self.topology.nodes[neighbor.name].connect:
                neighbor.wait_until_full()

    def _missing_adjacencies(self, router):
        """The state of each neighbour that is not yet as far as it will get."""
        interfaces = [
            each
            for each in router.interfaces.values()
            if each.runs_ospf and each.link.awaited
        ]
        states = router.neighbor_states() if interfaces else {}
        missing = {}
        for interface in interfaces:
            found = {
                peer.name: states.get((interface.name, self[peer.node.name].router_id))
                for peer in interface.peers
                if peer.runs_ospf and getattr(peer.node, "connect", True)
            }
            # DR-Others stay in 2-Way, which is final once a DR and a BDR are Full.
            full = list(found.values()).count("Full")
            eligible = sum(each.priority != 0 for each in interface.link.interfaces)
            elected = interface.link.network == BROADCAST and full >= min(eligible, 2)
            final = ("Full", "Twoway") if elected else ("Full",)
            missing.update(item for item in found.items() if item[1] not in final)
        return missing
