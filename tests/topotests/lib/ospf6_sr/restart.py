# SPDX-License-Identifier: GPL-2.0-or-later
"""Graceful restarts (RFC 5187), and the SID values that have to outlast any restart."""

import signal
import struct

from . import lsa, srv6
from .poll import eventually

GRACEFUL = "router ospf6\ngraceful-restart\ngraceful-restart helper enable"
STATE_FILE = "/var/lib/frr/ospf6d.json"
GRACE_LSA = 0x000B


def grace_lsa(router, period=120, **header):
    """With the reason "software restart" (RFC 5187 section 2.2)."""
    body = struct.pack("!HHI HHB3x", 1, 4, period, 2, 1, 1)
    return lsa.lsa(GRACE_LSA, router, body, **header)


def helped(router):
    """The seconds of grace that are left, by each neighbour that it is helping."""
    shown = router.show_json("show ipv6 ospf6 graceful-restart helper detail")
    return {
        each["routerid"]: each["remainGracetime"]
        for each in shown.get("neighbors", {}).values()
    }


def stop_gracefully(router, planned=True):
    """Planned, it returns once each Full neighbour has acknowledged the Grace-LSA."""
    if planned:
        router.show("graceful-restart prepare ipv6 ospf")
        eventually(lambda: not _unacknowledged(router))
    router.stop_daemon("ospf6d", signal.SIGTERM if planned else signal.SIGKILL)


def _unacknowledged(router):
    neighbors = router.show_json("show ipv6 ospf6 neighbor detail").values()
    return sum(each["reTransListCount"] for each in neighbors)


def is_over(router):
    """Whether the router has taken over, and has removed what was stale."""
    return "restarting" not in srv6.show(router)


def sid_values(router):
    """Its advertised SIDs, by (locator, behavior, interface, neighbour)."""
    return {
        (row["locator"], row["behavior"], *_adjacency(row)): row["sid"]
        for row in srv6.rows(router, "localSids", advertised=True)
    }


def _adjacency(row):
    (first, *_) = row.get("adjacencies") or [{}]
    return first.get("interface"), first.get("neighbor")
