# SPDX-License-Identifier: GPL-2.0-or-later
"""The declaration of a lab, and the names and addresses that follow from it.

A node's name ends in its number N, from 1 to 255, and links are numbered L from 1 in
the order declared. Both are written in decimal digits:

    router ID       N.N.N.N, for routers, peers and test neighbours
    loopback        2001:db8::N/128
    locator         fc00:0:N::/48, named "main"
    link address    2001:db8:L::N/64; a host has 2001:db8:L::f:N/64
    interface       r1-r2 on r1, towards r2; then r1-r2-2 and so on; r1-lan1 on a LAN
"""

import re
from dataclasses import dataclass, field
from ipaddress import IPv4Address

POINT_TO_POINT = "point-to-point"
POINT_TO_MULTIPOINT = "point-to-multipoint"
BROADCAST = "broadcast"


@dataclass(eq=False)
class NodeSpec:
    name: str
    interfaces: list = field(default_factory=list, init=False, repr=False)

    @property
    def number(self):
        return int(re.search(r"\d+$", self.name).group())

    @property
    def router_id(self):
        return ".".join([str(self.number)] * 4)

    @property
    def host_part(self):
        return str(self.number)

    @property
    def vrfs(self):
        """The names of its VRFs, other than the default."""
        return sorted({each.vrf for each in self.interfaces if each.vrf})


class HostSpec(NodeSpec):
    @property
    def host_part(self):
        return f"f:{self.number}"


@dataclass(eq=False)
class NeighborSpec(NodeSpec):
    connect: bool
    settings: dict


@dataclass(eq=False)
class RouterSpec(NodeSpec):
    ospf: bool = True
    srv6: bool = True
    locator: object = True
    locator_config: str = ""
    advertise_uninstalled_sids: bool = True
    config: str = ""
    daemons: tuple = ()
    namespace_vrfs: tuple = ()
    zebra_options: str = ""

    def __post_init__(self):
        if self.locator is True:
            self.locator = f"fc00:0:{self.number}::/48"

    @property
    def loopback(self):
        return f"2001:db8::{self.number}"


@dataclass(eq=False)
class PeerSpec(RouterSpec):
    make: object = None
    externals: tuple = ()
    interface_config: str = ""


@dataclass(eq=False)
class Link:
    number: int
    switch: str  # the bridge, or None for a cable between two nodes
    network: str
    numbered: bool = True
    area: object = 0
    ospf: bool = True
    mtu: int = 1500
    key: str = None
    awaited: bool = True
    interfaces: list = field(default_factory=list, init=False, repr=False)

    def __post_init__(self):
        self.area = _area_id(self.area)

    @property
    def prefix(self):
        return f"2001:db8:{self.number}::/64"


@dataclass(eq=False)
class Interface:
    name: str
    node: NodeSpec
    link: Link
    cost: int = 10
    priority: int = None
    link_local: str = None  # None leaves the choice to the kernel
    vrf: str = None

    @property
    def address(self):
        return f"2001:db8:{self.link.number}::{self.node.host_part}"

    @property
    def peers(self):
        return [each for each in self.link.interfaces if each is not self]

    @property
    def gateway(self):
        """The address of the first router among the peers."""
        routers = (each for each in self.peers if isinstance(each.node, RouterSpec))
        return next(routers).address

    @property
    def runs_ospf(self):
        if isinstance(self.node, RouterSpec):
            return self.link.ospf and self.node.ospf
        return isinstance(self.node, NeighborSpec)


_PER_INTERFACE = ("cost", "priority", "link_local", "vrf")


def _area_id(area):
    return str(IPv4Address(area))


class Topology:
    def __init__(self):
        self.nodes = {}
        self.links = []
        self.area_types = {}
        self.hello_interval = 1
        # Also how long a LAN waits before it elects, so no longer than load demands.
        self.dead_interval = 8
        self.systemd_sysctls = False

    def router(self, *names, **options):
        """Declare FRR routers. The options, with their defaults:

        ospf=True           False generates no OSPFv3 configuration
        srv6=True           False leaves out `segment-routing srv6`
        locator=True        zebra's locator "main": another prefix, or None for none
        locator_config=""   more lines for that locator
        advertise_uninstalled_sids=True
        config=""           more configuration, applied last
        daemons=()          daemons besides mgmtd, zebra and ospf6d
        namespace_vrfs=()   VRFs without links, which need no VRFs in the kernel

        With links in several VRFs, a router has an OSPFv3 instance in each. The
        first, the default VRF's if there is one, has the loopback and SRv6.
        """
        for name in names:
            self.nodes[name] = RouterSpec(name, **options)

    def peer(self, name, make, **options):
        """Declare a router of another make, one of makes.ALL. The options:

        externals=()        prefixes that it redistributes
        interface_config="" for BIRD, more settings for each of its links
        """
        options.update(srv6=False, locator=None)
        self.nodes[name] = PeerSpec(name, make=make, **options)

    def host(self, *names):
        """Declare hosts. The first router on a host's first link is its gateway."""
        for name in names:
            self.nodes[name] = HostSpec(name)

    def neighbor(self, name, *, connect=True, **settings):
        """Declare a test neighbour, to be given one link() to a router.

        `settings` override the neighbor.Settings that follow from that link.
        """
        self.nodes[name] = NeighborSpec(name, connect, settings)

    def area(self, area, type):
        """Make an area "stub", "nssa", "stub no-summary" or the like."""
        self.area_types[_area_id(area)] = type

    def link(self, a, b, **options):
        """Declare a point-to-point link. The options, with their defaults:

        numbered=True       False leaves only link-local addresses
        area=0
        ospf=True
        mtu=1500
        key=None            authenticates routers and peers, with HMAC-SHA-256
        awaited=True        False starts the tests without waiting for its adjacencies
        cost=10, priority=None, link_local=None, vrf=None
                            one value for all ends, or a dict by node name
        """
        return self._join({a: b, b: a}, None, POINT_TO_POINT, options)

    def lan(self, *names, network=BROADCAST, **options):
        """Declare a broadcast network: lan1, lan2 and so on. Options as for link()."""
        switch = f"lan{1 + sum(bool(link.switch) for link in self.links)}"
        return self._join(dict.fromkeys(names, switch), switch, network, options)

    def multipoint(self, *names, **options):
        """Declare a lan() that OSPFv3 treats as point-to-multipoint."""
        return self.lan(*names, network=POINT_TO_MULTIPOINT, **options)

    def _join(self, far_ends, switch, network, options):
        ends = {key: options.pop(key) for key in _PER_INTERFACE if key in options}
        link = Link(len(self.links) + 1, switch, network, **options)
        self.links.append(link)
        for name, far_end in far_ends.items():
            node = self.nodes[name]
            interface = Interface(
                _interface_name(node, far_end), node, link, **_for_node(name, ends)
            )
            node.interfaces.append(interface)
            link.interfaces.append(interface)
        return link


def _interface_name(node, far_end):
    name = f"{node.name}-{far_end}"
    earlier = sum(f"{each.name}-".startswith(f"{name}-") for each in node.interfaces)
    return f"{name}-{earlier + 1}" if earlier else name


def _for_node(name, options):
    return {
        key: value[name] if isinstance(value, dict) else value
        for key, value in options.items()
        if not isinstance(value, dict) or name in value
    }
