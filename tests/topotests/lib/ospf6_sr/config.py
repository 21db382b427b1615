# SPDX-License-Identifier: GPL-2.0-or-later
"""The FRR configuration of a declared router."""

from ipaddress import IPv6Network
from textwrap import dedent

from .topology import HostSpec

_NODE_BITS = 16


def router_config(topology, router):
    # None stands for the default VRF.
    vrfs = router.vrfs
    if not vrfs or any(not each.vrf for each in router.interfaces):
        vrfs = [None, *vrfs]

    lines = _locator(router) if router.locator else []
    if router.ospf:
        for vrf in vrfs:
            lines += _instance(topology, router, vrf, router.srv6 and vrf == vrfs[0])
    lines += _loopback(router, vrfs[0])
    for interface in router.interfaces:
        lines += _interface(topology, interface)
    return "\n".join([*lines, dedent(router.config).strip(), ""])


def _block(opening, lines):
    return [opening, *(f" {line}" for line in lines), "exit"]


def _areas(router, vrf):
    return sorted(
        {
            each.link.area
            for each in router.interfaces
            if each.runs_ospf and each.vrf == vrf
        }
    )


def _locator(router):
    block_bits = IPv6Network(router.locator).prefixlen - _NODE_BITS
    lines = [
        f"prefix {router.locator} block-len {block_bits} node-len {_NODE_BITS}",
        *dedent(router.locator_config).strip().splitlines(),
    ]
    for opening in ("locator main", "locators", "srv6", "segment-routing"):
        lines = _block(opening, lines)
    return lines


def _instance(topology, router, vrf, srv6):
    lines = [
        f"ospf6 router-id {router.router_id}",
        "log-adjacency-changes detail",
        "timers throttle spf 10 50 500",
        "timers lsa min-arrival 0",
    ]
    for area in _areas(router, vrf):
        if area in topology.area_types:
            lines.append(f"area {area} {topology.area_types[area]}")
    if srv6:
        settings = ["locator main"]
        if router.advertise_uninstalled_sids:
            settings.append("advertise-uninstalled-sids")
        lines += _block("segment-routing srv6", settings)
    return _block(f"router ospf6 vrf {vrf}" if vrf else "router ospf6", lines)


def _loopback(router, vrf):
    """The loopback is in the backbone if the router is, else in its first area."""
    lines = [f"ipv6 address {router.loopback}/128"]
    if router.ospf:
        area = min(_areas(router, vrf), default="0.0.0.0")
        lines += ["ipv6 ospf6 passive", f"ipv6 ospf6 area {area}"]
    return _block(f"interface {vrf or 'lo'}", lines)


def _interface(topology, interface):
    link = interface.link
    lines = [f"ipv6 address {interface.address}/64"] if link.numbered else []
    if interface.runs_ospf:
        settings = [
            f"network {link.network}",
            f"cost {interface.cost}",
            f"hello-interval {topology.hello_interval}",
            f"dead-interval {topology.dead_interval}",
            "retransmit-interval 2",
        ]
        if interface.priority is not None:
            settings.append(f"priority {interface.priority}")
        if link.key:
            algorithm = "hash-algo hmac-sha-256"
            settings.append(f"authentication key-id 1 {algorithm} key {link.key}")
        if all(isinstance(peer.node, HostSpec) for peer in interface.peers):
            settings.append("passive")
        # The area comes last because it starts the interface.
        lines += [f"ipv6 ospf6 {each}" for each in (*settings, f"area {link.area}")]
    return _block(f"interface {interface.name}", lines)
