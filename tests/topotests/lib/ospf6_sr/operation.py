# SPDX-License-Identifier: GPL-2.0-or-later
"""A router's drains and its history."""

from . import repairs

DRAIN_LINK = "ipv6 ospf6 graceful-shutdown"
DRAIN_ROUTER = "stub-router administrative"


def maintenance(router):
    return router.show_json("show ipv6 ospf6 maintenance")


def drained_routers(router):
    """Those that it sees in any of its areas"""
    return sorted({row["router"] for row in maintenance(router)["routers"]})


def is_calm(router):
    """No calculation is pending, and no route avoids a microloop."""
    if repairs.spf_is_pending(router):
        return False
    shown = repairs.show(router)
    states = {row["state"] for row in shown["planes"]}
    return states == {"calm"} and not shown["explicitPaths"]


def history(router, kind="", **wanted):
    """The events that have the wanted values, the oldest first"""
    shown = router.show_json(f"show ipv6 ospf6 segment-routing history {kind}")
    return [
        event
        for event in shown["events"]
        if all(event.get(key) == value for key, value in wanted.items())
    ]


def texts(router, kind):
    return [event["text"] for event in history(router, kind)]


def clear_history(router):
    router.show("clear ipv6 ospf6 segment-routing history")
