# SPDX-License-Identifier: GPL-2.0-or-later
"""SIDs as another router has learned them, and as their owner's kernel has them."""

from ipaddress import IPv6Address, ip_interface

from . import srv6
from .poll import eventually


def learned_sid(on, owner, behavior, *, over=None, to=None, within="::/0", **wanted):
    """The row of the one SID of `owner` that `on` can use, once there is just one.

    An adjacency SID is chosen by its owner's interface `over` and the router `to`.
    `within` is a locator; other keywords go to srv6.rows().
    """
    __tracebackhide__ = True
    if over:
        wanted["interfaceId"] = owner.ifindex(over)
    if to:
        wanted["neighbor"] = to.router_id
    wanted.update(router=owner.router_id, behavior=behavior, status="ok")

    def only_row():
        rows = [
            row
            for row in srv6.rows(on, "sids", **wanted)
            if IPv6Address(row["sid"]) in ip_interface(within).network
        ]
        assert len(rows) == 1, rows
        return rows[0]

    return eventually(only_row, what=f"the SID {wanted} on {on.name}")


def kernel_sids(router, vrf=None):
    """The seg6local routes by prefix, each with its "dev", "action" and parameters.

    A /128 is given without its length.
    """
    return sids_among(router.kernel_routes(f"vrf {vrf}" if vrf else ""))


def sids_among(routes):
    """The same, from routes that have been read already."""
    sids = {}
    for route in routes:
        # Recent versions of iproute2 nest what older ones put in the route itself.
        if isinstance(route.get("encap"), dict):
            route.update(route["encap"])
        if "action" in route:
            sids[route["dst"]] = route
    return sids
