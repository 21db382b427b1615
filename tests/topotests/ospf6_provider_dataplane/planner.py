# SPDX-License-Identifier: GPL-2.0-or-later
"""A controller's path computation, which knows nothing but the BGP-LS routes."""

import heapq
from ipaddress import IPv6Address

from lib.ospf6_sr import controller, lsa
from lib.ospf6_sr.controller import LINK, SID, number, split, values


def _delay(tlvs):
    (asla,) = values(tlvs, controller.ASLA)
    (delays,) = values(split(asla[4 + asla[0] + asla[1]:]), controller.MIN_MAX_DELAY)
    return number(delays[1:4])


def _decapsulating_sid(routes, router):
    return [
        name.what
        for name, tlvs in routes.items()
        if (name.kind, name.node) == (SID, router)
        and number(values(tlvs, controller.BEHAVIOR)[0][:2]) == lsa.END_DT6
    ][0]


def least_delay(routes, source, end):
    """The End.X SID of each link after the first, and the end's End.DT6 SID.

    The first link has to be the source's shortest path to its far end.
    """
    todo, seen = [(0, source, ())], set()
    while True:
        delay, node, sids = heapq.heappop(todo)
        if node == end:
            return *sids[1:], _decapsulating_sid(routes, end)
        seen.add(node)
        for name, tlvs in routes.items():
            if (name.kind, name.node) == (LINK, node) and name.what not in seen:
                sid = str(IPv6Address(values(tlvs, controller.END_X)[0][6:22]))
                heapq.heappush(todo, (delay + _delay(tlvs), name.what, (*sids, sid)))
