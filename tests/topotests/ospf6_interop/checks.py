# SPDX-License-Identifier: GPL-2.0-or-later
"""What a user would look at to see whether a network of several makes works."""

import re
from ipaddress import IPv6Network

from lib.ospf6_sr import restart, srv6
from lib.ospf6_sr.poll import eventually

KEY = "our-secret"
_FIRST_HOP_LIMIT = 64


def address_in(locator):
    return str(IPv6Network(locator)[0xFFFF << 64 | 1])


def answer_in(router, locator):
    """A local route, as an address would be advertised with a prefix of its own."""
    router.run(f"ip -6 route replace local {address_in(locator)} dev lo")


def routers_passed(source, locator):
    """Ping the address in a locator. Returns how many routers forwarded the answer."""
    reply = source.run(f"ping -c 1 -W 1 -I {source.loopback} {address_in(locator)}")
    return _FIRST_HOP_LIMIT - int(re.search(r"ttl=(\d+)", reply).group(1))


def learned_sids(router, owner):
    """The values of the owner's SIDs that a router would put into a segment list."""
    return srv6.column(router, "sids", "sid", router=owner.router_id, status="ok")


def own_sids(router):
    return sorted(restart.sid_values(router).values())


def instances(router, origin=None):
    """A router's LSAs, or those from `origin`, other than those of link scope."""
    shown = router.show_json("show ipv6 ospf6 database detail")
    keys = "type", "advertisingRouter", "linkStateId", "lsSequenceNumber", "checksum"
    return {
        tuple(each[key] for key in keys)
        for scope in ("areaScopedLinkStateDb", "asScopedLinkStateDb")
        for database in shown[scope]
        for each in database["lsa"]
        if each["age"] < 3600
        if not origin or each["advertisingRouter"] == origin.router_id
    }


def unacknowledged(router):
    """By neighbour, how many LSAs the router still retransmits."""
    neighbors = router.show_json("show ipv6 ospf6 neighbor detail")
    counts = {name: each["reTransListCount"] for name, each in neighbors.items()}
    return {name: count for name, count in counts.items() if count}


def lost_adjacencies(router):
    return re.findall(r"AdjChg: .* Full -> .*", router.log())


def wait_until_acknowledged(lab):
    for router in lab.routers:
        eventually(lambda: unacknowledged(router), {}, what=f"{router.name}'s flooding")
