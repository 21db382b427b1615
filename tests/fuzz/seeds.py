# SPDX-License-Identifier: GPL-2.0-or-later
"""Writes the first inputs of a fuzz target. Usage: seeds.py TARGET DIRECTORY

An input of "decoders" is the body of an LSA. One of the others is LSAs with a separator
between them. Their first octet says which neighbour of router.c sends them and how.
Their checksums and lengths do not count, nor as a rule their sequence numbers.

    n5 --- area 1 ---+          +--- n2 ---+
                     r1 --------+--- n3 ---+--- r7 --- r8
    n6 --- NSSA 2 ---+          +--- n4 ---+
                                 LAN
"""

import sys
from pathlib import Path

from lib.ospf6_sr import flex, lsa, mpls

SEPARATOR = b"\nLSA"
PAUSE_AFTER, FLUSHED = 0x08, 0x10
BORDER = lsa.ROUTER_B | lsa.ROUTER_E


def router_id(number):
    return ".".join([str(number)] * 4)


def to(number, cost=10):
    """Each end of a link has the other's number as its interface ID."""
    return lambda own: lsa.Link(router_id(number), number, own, cost)


def lan(own):
    return lsa.Link(router_id(4), 1, 1, 10, lsa.TRANSIT)


def link_tlv(number, link):
    attributes = flex.delay(link.metric), flex.te_metric(5), flex.srlg(number)
    sids = (
        lsa.end_x_sid(f"fd00:{it}:{number}:{link.interface_id + 1}::", algorithm=it)
        for it in (0, 128)
    )
    labels = mpls.adj_sid(15000 + link.interface_id), mpls.adj_sid(15100, 128)
    asla = flex.asla(*attributes, flex.admin_group(1))
    return lsa.router_link(link, *sids, *labels, asla)


def own_locator(number, algorithm):
    block, structure = f"fd00:{algorithm}:{number}", lsa.sid_structure(32, 16, 16)
    sids = lsa.end_sid(f"{block}::", structure), lsa.end_sid(
        f"{block}:1::", structure, behavior=lsa.END_DT6
    )
    return lsa.locator(f"{block}::/48", *sids, algorithm=algorithm)


def router(number, *links, flags=0):
    name, host = router_id(number), f"2001:db8::{number}/128"
    links = [each(number) for each in links]
    yield lsa.router_lsa(name, *links, flags=flags)
    yield lsa.intra_area_prefix_lsa(name, f"fd00:0:{number}::/48", host)
    yield lsa.router_information_lsa(
        name,
        lsa.srv6_capabilities(),
        lsa.sr_algorithm(0, 128, 129),
        lsa.node_msd((lsa.MAX_SEGMENTS_LEFT, 4), (lsa.MAX_END_D, 4)),
        mpls.block(16000),
    )
    yield lsa.locator_lsa(name, *(own_locator(number, it) for it in (0, 128, 129)))
    yield lsa.e_router_lsa(name, *(link_tlv(number, each) for each in links))
    sids = mpls.prefix_sid(number), mpls.prefix_sid(100 + number, 128)
    yield mpls.e_prefix_lsa(mpls.INTRA, name, host, *sids)


def neighbor(number, *links, **fields):
    yield lsa.link_lsa(router_id(number), f"fe80::{number}", lsid=1)
    yield from router(number, *links, **fields)


def definitions(name):
    rules = (
        flex.exclude_any(2),
        flex.include_any(1, reverse=True),
        flex.exclude_srlg(99),
        flex.maximum_delay(50),
        flex.minimum_bandwidth(1),
    )
    tlvs = flex.definition(129, *rules), flex.definition(130, flex.thresholds((1, 9)))
    return lsa.router_information_lsa(name, *tlvs, lsid=1)


def beyond_the_border(name):
    asbr, prefix = router_id(9), "fd03:1::/48"
    yield lsa.inter_area_prefix_lsa(name, prefix)
    yield lsa.inter_area_router_lsa(name, asbr)
    faam = lsa.tlv(33, bytes([128, 0, 0, 0, 0, 0, 0, 5]))
    yield lsa.lsa(0xA024, name, lsa.tlv(4, bytes(8) + lsa.address(asbr) + faam))
    sids = mpls.prefix_sid(50), mpls.prefix_sid(150, 128), mpls.fapm(128, 5)
    yield mpls.e_prefix_lsa(mpls.INTER, name, prefix, *sids)
    source = lsa.source_router_id(asbr)
    summary = lsa.locator(prefix, source, route_type=lsa.INTER_AREA)
    yield lsa.locator_lsa(name, summary, lsid=1)
    yield from external(asbr, "fd04:1::/48", "fd00:0:7::1")


def external(name, prefix, forward, nssa=False):
    options = 0x08 * nssa
    make = lsa.nssa_lsa if nssa else lsa.as_external_lsa
    yield make(name, lsa.prefix(prefix, options=options), forward=forward, tag=1)
    tlv = lsa.locator(
        prefix,
        lsa.forwarding_address(forward),
        lsa.route_tag(1),
        route_type=lsa.NSSA_2 if nssa else lsa.EXTERNAL_2,
        options=options,
    )
    yield lsa.locator_lsa(name, tlv, lsid=2, scope=None if nssa else lsa.AS_SCOPE)
    type = mpls.NSSA if nssa else mpls.EXTERNAL
    yield mpls.e_prefix_lsa(type, name, prefix, mpls.prefix_sid(60 + nssa))


def sent(by, lsas, how=0):
    return [bytes([by - 2 | how]) + each[1:] for each in lsas]


def inputs():
    first = sent(2, neighbor(2, to(1), to(7)))
    second = sent(3, neighbor(3, to(1), to(7, 20)))
    network = lsa.network_lsa(router_id(4), router_id(4), router_id(1), lsid=1)
    third = sent(4, [network, *neighbor(4, lan, to(7, 30))])
    far = [*router(7, to(2), to(3), to(4), to(8)), *router(8, to(7), flags=BORDER)]
    backbone = first + second + sent(2, far) + sent(2, [definitions(router_id(7))])
    border = sent(2, beyond_the_border(router_id(8)))

    in_range = lsa.locator_lsa(router_id(5), lsa.locator("fd01:5::/48"), lsid=1)
    area = sent(5, [*neighbor(5, to(1)), in_range])
    nssa = sent(6, neighbor(6, to(1), flags=lsa.ROUTER_E))
    for prefix in "fd02:6::/48", "fd04:1::/48":
        nssa += sent(6, external(router_id(6), prefix, "2001:db8::6", nssa=True))

    pause = sent(2, far[:1], PAUSE_AFTER)
    cut = sent(2, [lsa.router_lsa(router_id(2), to(1)(2))], PAUSE_AFTER)
    yield from (first, third, area, nssa, first + area, backbone + border)
    yield backbone + third + pause + cut
    yield backbone + border + area + nssa + pause + cut + sent(2, far[:2], FLUSHED)


def main(target, directory):
    if target == "decoders":
        seeds = sorted({each[20:] for lsas in inputs() for each in lsas})
    else:
        seeds = map(SEPARATOR.join, inputs())
    for number, seed in enumerate(seeds):
        Path(directory, f"seed-{number}").write_bytes(seed)


if __name__ == "__main__":
    main(*sys.argv[1:])
