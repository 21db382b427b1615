# SPDX-License-Identifier: GPL-2.0-or-later
"""A running node of a lab: its namespace, interfaces and kernel routes."""

import json
from ipaddress import IPv6Network

from .poll import eventually

_FIRST_VRF_TABLE = 10


def set_backup_apart(route):
    """Moves a group's member that waits for the others to fail to the key "backup"."""
    hops = route.get("nexthops", [])
    if {hop.get("weight") for hop in hops} == {1, 255}:
        (route["backup"],) = (hop for hop in hops if hop["weight"] == 1)
        hops.remove(route["backup"])
    if len(hops) == 1:
        route |= route.pop("nexthops")[0]
    return route


class Node:
    def __init__(self, gear, spec):
        self.gear = gear
        self.name = spec.name
        self.interfaces = {each.name: each for each in spec.interfaces}
        self._vrfs = spec.vrfs

    def run(self, command):
        """The output of a shell command, which must succeed."""
        __tracebackhide__ = True
        status, output, errors = self.gear.net.cmd_status(command, warn=False)
        assert status == 0, f"{self.name}: `{command}` failed:\n{output}{errors}"
        return output

    def prepare_interfaces(self):
        """Give the interfaces their VRF, MTU and link-local address."""
        commands = ["ip link set lo up"]
        for table, vrf in enumerate(self._vrfs, _FIRST_VRF_TABLE):
            commands.append(f"ip link add {vrf} up type vrf table {table}")
        for name, interface in self.interfaces.items():
            settings = f"down mtu {interface.link.mtu}"
            if interface.vrf:
                settings += f" master {interface.vrf}"
            if interface.link_local:
                settings += " addrgenmode none"
            commands += [f"ip link set dev {name} {settings}", self._up_command(name)]
        self.run(" && ".join(commands))

    def _up_command(self, name):
        command = f"ip link set dev {name} up"
        # The kernel drops link-local addresses when an interface goes down.
        if address := self.interfaces[name].link_local:
            command += f" && ip address replace {address}/64 dev {name}"
        return command

    def link_down(self, interface):
        """Shut an interface. The far end of a point-to-point link loses carrier."""
        self.run(f"ip link set dev {interface} down")

    def link_up(self, interface):
        self.run(self._up_command(interface))

    def ifindex(self, interface):
        return json.loads(self.run(f"ip -json link show dev {interface}"))[0]["ifindex"]

    def link_local(self, interface):
        """An interface's link-local address, once it has one."""
        def address():
            shown = self.run(f"ip -6 -json address show dev {interface}")
            addresses = json.loads(shown)[0]["addr_info"]
            return [each["local"] for each in addresses if each["scope"] == "link"][0]

        return eventually(address, what=f"the link-local address of {interface}")

    def kernel_routes(self, selector=""):
        """The IPv6 routes as JSON; `selector` is a prefix, "proto ospf", "vrf red"."""
        routes = json.loads(self.run(f"ip -6 -json route show {selector}") or "[]")
        return [set_backup_apart(each) for each in routes]

    def out_interfaces(self, prefix, vrf=None):
        """The interface of each next hop of the route for exactly `prefix`, sorted."""
        selector = f"exact {IPv6Network(prefix)}" + (f" vrf {vrf}" if vrf else "")
        return sorted(
            hop["dev"]
            for route in self.kernel_routes(selector)
            for hop in route.get("nexthops", [route])
        )


class Host(Node):
    @property
    def loopback(self):
        """It has none, so its packets come from its first interface."""
        return next(iter(self.interfaces.values())).address

    def prepare_interfaces(self):
        super().prepare_interfaces()
        for name, interface in self.interfaces.items():
            self.run(f"ip address add {interface.address}/64 dev {name}")
        first = next(each for each in self.interfaces.values() if not each.vrf)
        self.run(f"ip -6 route add default via {first.gateway}")
