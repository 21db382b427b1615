# SPDX-License-Identifier: GPL-2.0-or-later
"""Packets and LSAs with lengths that ospf6d must not trust.

    n6: no adjacency ---+--- r1 ---+--- n9
    n8: authenticated --+    |     +--- n7: r1 is the DR
                             r2: no OSPFv3

Without segment routing, r1 computes its routes with FRR's own code.
"""

import struct
from itertools import count

import pytest
from lib.ospf6_sr import lsa, tlv
from lib.ospf6_sr.integrity import KEY_ID
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, routes

from . import by_hand
from .by_hand import KEY, LLS_BLOCK, OPTION_AT, OPTION_L, send

pytestmark = [pytest.mark.ospf6d]

# Neighbours that are made by hand outlast the module.
DEAD = 3000
N8 = "fe80::8"
GRACE = 0x000B
LARGEST_OWN_LSA = 4096

CONFIG = f"""
    interface r1-n6
     ipv6 ospf6 dead-interval {DEAD}
    interface r1-n8
     ipv6 ospf6 dead-interval {DEAD}
     ipv6 ospf6 authentication key-id {KEY_ID} hash-algo hmac-sha-256 key {KEY}
    router ospf6
     graceful-restart helper enable
"""

new_ids = (f"10.1.0.{number}" for number in count(1))


@lab_fixture
def lab(topology):
    topology.router("r1", srv6=False, config=CONFIG)
    topology.neighbor("n6", connect=False)
    topology.link("r1", "n6")
    topology.neighbor("n8", connect=False, key=KEY)
    topology.link("r1", "n8", link_local={"n8": N8})
    topology.neighbor("n9")
    topology.link("r1", "n9")
    topology.neighbor("n7")
    topology.lan("r1", "n7", priority={"n7": 0})
    topology.router("r2", ospf=False, locator=None)
    topology.link("r1", "r2")


def hello(router, options=0, **fields):
    return by_hand.hello(router, DEAD, options=options, **fields)


def signed_hello(router, sequence, priority=1, **trailer):
    data = hello(router, OPTION_AT, priority=priority)
    return by_hand.signed(data, N8, sequence, **trailer)


def priorities_after(lab, name, *packets):
    """Each neighbour's priority, once r1 has read the packets."""
    last = next(new_ids)
    plain = name != "n8"
    marker = hello(last) if plain else signed_hello(last, 1)
    send(lab.node(name), *packets, marker, checksum=plain)

    def priorities():
        shown = lab.r1.show_json("show ipv6 ospf6 neighbor")["neighbors"]
        found = {each["neighborId"]: each["priority"] for each in shown}
        return found if last in found else None

    return eventually(priorities, what="the last Hello")


@pytest.mark.parametrize("padding", [0, 300, 16000])
def test_an_lls_block_is_found_behind_a_packet_of_any_size(lab, padding):
    router = next(new_ids)

    data = hello(router, OPTION_L, padding=padding) + LLS_BLOCK

    assert router in priorities_after(lab, "n6", data)


def test_an_lls_block_is_found_before_the_trailer(lab):
    router = next(new_ids)

    data = by_hand.signed(hello(router, OPTION_L | OPTION_AT) + LLS_BLOCK, N8, 1)

    assert router in priorities_after(lab, "n8", data)


def test_an_lls_block_that_is_cut_short_is_refused(lab):
    router = next(new_ids)

    cut = [hello(router, OPTION_L) + LLS_BLOCK[:size] for size in range(1, 12)]

    assert router not in priorities_after(lab, "n6", *cut)


def test_a_trailer_must_have_the_length_of_its_algorithm(lab):
    router = next(new_ids)
    good = signed_hello(router, 1)
    cut = [good[:size] for size in range(1, len(good))]
    # With a packet length of 0, the header reads as a trailer without a length.
    empty = hello(f"10.2.0.{KEY_ID}", OPTION_AT, length=0)

    found = priorities_after(lab, "n8", signed_hello(router, 1, length=52), *cut, empty)

    assert router not in found
    assert router in priorities_after(lab, "n8", good)


def test_a_wrong_digest_does_not_use_up_sequence_numbers(lab):
    router = next(new_ids)

    found = priorities_after(
        lab,
        "n8",
        signed_hello(router, 1),
        signed_hello(router, 2**64 - 1, priority=2, key="guess"),
        signed_hello(router, 2, priority=3),
    )

    assert found[router] == 3


def test_a_sequence_number_has_64_bits_and_must_grow(lab):
    router = next(new_ids)
    sequences = [1, 1000, 2**32, 2**32, 2000]

    hellos = (signed_hello(router, each, at) for at, each in enumerate(sequences))

    assert priorities_after(lab, "n8", *hellos)[router] == 2


def test_a_forged_hello_does_not_bar_the_packets_that_follow(lab):
    router = next(new_ids)
    forged = hello(router) + bytes(4)
    request = by_hand.signed(by_hand.packet(by_hand.REQUEST, router, b""), N8, 77)
    hellos = [signed_hello(router, each) for each in (1, 2)]

    priorities_after(lab, "n8", *hellos, forged, request)

    shown = lab.r1.show_json("show ipv6 ospf6 neighbor detail")
    assert shown[f"{router}%r1-n8"]["recvdLSReqLowerSeqNo"] == 77


def test_a_key_without_a_digest_is_not_used(lab):
    """FRR 10.3 refuses the algorithm, which leaves the key with none."""
    lab.r1.configure(f"key chain plain\nkey {KEY_ID}\nkey-string {KEY}")
    lab.r1.refusal(f"key chain plain\nkey {KEY_ID}\ncryptographic-algorithm cleartext")
    line = "ipv6 ospf6 authentication keychain plain"
    lab.r1.configure(f"interface r1-r2\n{line}\nno ipv6 ospf6 passive")

    sent = hellos_sent(lab, "r1-r2")
    eventually(lambda: hellos_sent(lab, "r1-r2") > sent + 1)


def hellos_sent(lab, interface):
    shown = lab.r1.show_json(f"show ipv6 ospf6 interface traffic {interface}")
    return shown[interface]["helloTx"]


def test_no_length_of_any_packet_harms_an_adjacency(lab):
    router, exchanges = lab.n9.router_id, lab.n9.exchanges()
    # None of these is the length of a whole number of entries.
    sizes = {
        by_hand.HELLO: (0, 19, 21, 23),
        by_hand.DESCRIPTION: (0, 11, 13, 31),
        by_hand.REQUEST: (1, 11, 13),
        by_hand.UPDATE: (0, 3, 5, 23, 24),
        by_hand.ACKNOWLEDGMENT: (1, 19, 21),
        0: (0, 20),
        6: (0, 20),
        255: (0, 20),
    }
    packets = [
        by_hand.packet(type, router, bytes(size), length)
        for type in sizes
        for size in sizes[type]
        for length in (None, 0, 0xFFFF)
    ]
    lab.r1.show("debug ospf6 message all")

    send(lab.node("n9"), *packets)
    lab.n9.flood(lsa.lsa(0xBFFF, router, bytes(4)))

    lab.r1.show("no debug ospf6 message all")
    assert (lab.n9.state(), lab.n9.exchanges()) == ("Full", exchanges)


def test_a_router_may_start_its_router_lsas_at_any_id(lab):
    n9, far, farther = lab.n9, "10.0.0.20", "10.0.0.21"
    for _ in range(2):
        n9.network.connect(n9.router_id, far)
    n9.network.connect(far, farther)
    n9.network[farther].prefixes.append(A)
    links = n9.network[far].links
    n9.network.remove(far)
    parts = [lsa.router_lsa(far, each, lsid=at) for at, each in enumerate(links, 1)]

    n9.flood(*parts)
    n9.announce()

    eventually(lambda: routes(lab.r1), {A: ["r1-n9"]})


def test_a_grace_lsa_may_end_in_less_than_a_tlv_header(lab):
    period, reason = tlv.tlv(1, struct.pack("!I", 600)), tlv.tlv(2, b"\1")
    lsid = lab.n9.link_to_daemon().interface_id
    grace = lsa.lsa(GRACE, lab.n9.router_id, period + reason + bytes(2), lsid=lsid)

    def helped():
        shown = lab.r1.show_json("show ipv6 ospf6 graceful-restart helper")
        return shown.get("activeRestarterCnt", 0)

    lab.n9.flood(grace, wait=False)
    eventually(helped, 1)

    lab.n9.flush(grace)
    eventually(helped, 0)


def test_a_default_route_is_counted_among_the_redistributed(lab):
    lab.r1.configure("router ospf6\n default-information originate always")

    eventually(lambda: "Total 1 routes" in lab.r1.show("show ipv6 ospf6 redistribute"))


def prefix_counts(neighbor, type, router, offset):
    """The count at `offset` in the body of each LSA, which must fit its buffer"""
    lsas = neighbor.heard(type, router)
    assert all(len(each) <= LARGEST_OWN_LSA for each in lsas)
    return [struct.unpack_from("!H", each, 20 + offset)[0] for each in lsas]


def test_a_dr_passes_on_as_many_prefixes_of_the_link_as_fit(lab):
    n7, node = lab.n7, lab.node("n7")
    (interface,) = node.interfaces
    prefixes = [f"fd01::{number:x}/128" for number in range(1, 1000)]
    address, lsid = node.link_local(interface), node.ifindex(interface)

    n7.flood(lsa.link_lsa(n7.router_id, address, *prefixes, lsid=lsid))

    # The link's own /64 comes first, and takes 12 octets.
    fitting = 1 + (LARGEST_OWN_LSA - 32 - 12) // 20
    type, router = lsa.INTRA_AREA_PREFIX, lab.r1.router_id
    eventually(lambda: max(prefix_counts(n7, type, router, 0)), fitting)


def test_a_link_lsa_has_as_many_of_our_prefixes_as_fit(lab):
    lab.r1.run(
        "for i in $(seq 300); do echo address add fd02::$i/128 dev r1-n9 nodad; done"
        " | ip -batch -"
    )

    fitting = 1 + (LARGEST_OWN_LSA - 44 - 12) // 20
    type, router = lsa.LINK, lab.r1.router_id
    eventually(lambda: prefix_counts(lab.n9, type, router, 22), [fitting])
