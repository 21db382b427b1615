# SPDX-License-Identifier: GPL-2.0-or-later
"""Two planes, 128 and 129, on a router and among its test neighbours."""

import struct
from lib.ospf6_sr import lsa
from lib.ospf6_sr.tlv import tlv

E_INTER_AREA_ROUTER, TLV_INTER_AREA_ROUTER, SUB_FAAM = 0xA024, 4, 33
DELAY, TE = 1, 2


def faam_lsa(router, asbr, *metrics, **header):
    subs = b"".join(tlv(SUB_FAAM, struct.pack("!B3xI", *each)) for each in metrics)
    fixed = struct.pack("!II", lsa.NORMAL_OPTIONS, 1) + lsa.address(asbr)
    return lsa.lsa(E_INTER_AREA_ROUTER, router, tlv(4, fixed + subs), **header)


def config(router, *peers):
    """Takes part in both. Each link to a peer has delay 100 and TE metric 7."""
    lines = ["router ospf6", "flex-algo 128", "exit", "flex-algo 129", "exit", "exit"]
    for peer in peers:
        lines += [f"interface {router}-{peer}", "link-params", "delay 100", "metric 7"]
        lines += ["exit-link-params", "exit"]
    return "\n".join([*lines, ""])


def take_part(stage, neighbor, router, *algorithms):
    tlvs = lsa.srv6_capabilities(), lsa.sr_algorithm(0, *algorithms)
    stage.flood(neighbor, lsa.router_information_lsa(router, *tlvs))


def join(stage, neighbor):
    take_part(stage, neighbor, neighbor.router_id, 128, 129)


def define(stage, neighbor, *, metric_of_128=DELAY, m_flag=False, only=None):
    """Replaces the neighbour's definitions, for its area."""
    flags = tlv(4, b"\x80\0\0\0") if m_flag else b""
    definitions = [
        tlv(16, bytes([algorithm, metric_type, 0, 128]) + flags)
        for algorithm, metric_type in ((128, metric_of_128), (129, TE))
        if only in (None, algorithm)
    ]
    stage.flood(
        neighbor, lsa.router_information_lsa(neighbor.router_id, *definitions, lsid=1)
    )


def describe(stage, neighbor, link, *, delay=None, te=None):
    """Replaces the attributes of the one link that attach() gave the neighbour."""
    value = bytes([4, 0, 0, 0, 0x10, 0, 0, 0])
    if delay is not None:
        value += tlv(14, struct.pack("!II", delay, delay))
    if te is not None:
        value += tlv(22, struct.pack("!I", te))
    described = lsa.router_link(link, tlv(11, value))
    stage.flood(neighbor, lsa.e_router_lsa(neighbor.router_id, described))


def attach(stage, neighbor, router, *, flags=0, cost=10, **attributes):
    """Puts a router that takes part behind the neighbour. Returns the link to it."""
    link = neighbor.network.connect(neighbor.router_id, router, cost)
    neighbor.network[router].flags = flags
    neighbor.announce()
    take_part(stage, neighbor, router, 128, 129)
    describe(stage, neighbor, link, **attributes)
    return link
