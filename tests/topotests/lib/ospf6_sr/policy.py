# SPDX-License-Identifier: GPL-2.0-or-later
"""A router's paths and SR Policies, and a network with three ways to choose from.

         +--------- r2 ---------+         cost         delay, each link
         |                      |         10, 10       5000    the shortest
        r1 ---- r3 ---- r4 ---- r6        20, 50, 20   1000    the fastest
         |                      |
         +--------- r5 ---------+         100, 15      3000

No route to r6 takes r3-r4, and none at all r1-r5, so their paths need End.X SIDs.
"""

from . import srv6

LINKS = {
    ("r1", "r2"): (10, 5000),
    ("r2", "r6"): (10, 5000),
    ("r1", "r3"): (20, 1000),
    ("r3", "r4"): (50, 1000),
    ("r4", "r6"): (20, 1000),
    ("r1", "r5"): (100, 3000),
    ("r5", "r6"): (15, 3000),
}
ENDPOINT = "2001:db8::6"


def declare_links(topology, **options):
    for ends, (cost, _) in LINKS.items():
        topology.link(*ends, cost=cost, numbered=False, **options)


def link_params(interface, *lines):
    return "\n".join(
        [f"interface {interface}", "link-params", *lines, "exit-link-params", "exit\n"]
    )


def delays(name):
    """The configuration of a router's delays"""
    return "".join(
        link_params(f"{name}-{far}", f"delay {delay}")
        for ends, (_, delay) in LINKS.items()
        if name in ends
        for far in set(ends) - {name}
    )


def section(color, *lines, endpoint=ENDPOINT):
    head = f"policy color {color} endpoint {endpoint}"
    return srv6.section("\n".join([head, *lines]))


def path(router, question):
    return srv6.show(router, f"path {question}")


def rows(router, selector=""):
    return srv6.show(router, f"policy {selector}")["policies"]


def state(router, color, endpoint=ENDPOINT):
    (row,) = rows(router, f"color {color} endpoint {endpoint}")
    return row


def steered(router, prefix, vrf="default"):
    """What zebra has resolved a route to: (interface, segments), or "drop"."""
    family = "ipv6" if ":" in prefix else "ip"
    (route,) = router.show_json(f"show {family} route vrf {vrf} {prefix}")[prefix]
    hops = [each for each in route["nexthops"] if not each.get("recursive")]
    if any(each.get("blackhole") for each in hops):
        return "drop"
    return sorted((each["interfaceName"], _segments(each)) for each in hops)


def _segments(nexthop):
    """zebra shows one segment as an object, and several as a list."""
    segments = nexthop.get("seg6", [])
    return [segments["segs"]] if isinstance(segments, dict) else segments
