# SPDX-License-Identifier: GPL-2.0-or-later
"""Containers of compressed SIDs (RFC 9800 NEXT-CSID) are forwarded as they are meant.

    r1 ------ r2 ====== r3 ------ h4

The links r2=r3 have only link-local addresses. The second costs more, so only a uA
takes it. r2 and r3 have a locator in each of zebra's uSID formats and a plain one.
r1 builds its containers from nothing but the SIDs and structures that it has learned.
"""

from ipaddress import IPv6Address

import pytest
from lib.ospf6_sr import srv6
from lib.ospf6_sr.dataplane import kernel_sids, learned_sid
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.probe import Probe
from lib.ospf6_sr.release import IS_10_3, after_10_3, only_after_10_3
from lib.ospf6_sr.trace import expect_path

pytestmark = [pytest.mark.ospf6d]

H4 = "2001:db8:4::f:4"

# A plain locator's functions count up from 1, so its node numbers keep clear of them.
PREFIXES = {
    "f3216": "fc00:1:{}::/48",
    "f4816": "fc00:2:0:{}::/64",
    "plain": "fc00:3:{}00::/48",
}
BLOCK_BITS = {"f3216": 32, "f4816": 48, "plain": 32}

FORMATS = "f3216", *after_10_3("f4816")

each_locator = pytest.mark.parametrize("locator", [*FORMATS, "plain"])


def locators(number):
    prefix = {name: each.format(number) for name, each in PREFIXES.items()}
    return f"""
        segment-routing
         srv6
          locators
           locator f3216
            prefix {prefix["f3216"]}
            format usid-f3216
           exit
           locator f4816
            prefix {prefix["f4816"]}
            {"" if IS_10_3 else "format usid-f4816"}
           exit
           locator plain
            prefix {prefix["plain"]} block-len 32 node-len 16 func-bits 16
            behavior usid
           exit
          exit
         exit
        exit
        router ospf6
         segment-routing srv6
          locator f3216
          locator f4816
          locator plain
    """


@lab_fixture
def lab(topology):
    topology.dead_interval = 20
    topology.router("r1")
    topology.router("r2", advertise_uninstalled_sids=False, config=locators(2))
    topology.router("r3", advertise_uninstalled_sids=False, config=locators(3))
    topology.host("h4")
    topology.link("r1", "r2")
    topology.link("r2", "r3", numbered=False)
    topology.link("r2", "r3", numbered=False, cost=20)
    topology.link("r3", "h4")


def un(lab, owner, locator):
    within = PREFIXES[locator].format(owner.name[1:])
    return learned_sid(lab.r1, owner, "uN", within=within)


def ua(lab, owner, over, locator):
    within = PREFIXES[locator].format(owner.name[1:])
    return learned_sid(lab.r1, owner, "uA", over=over, within=within)


def bits(row, *fields):
    """Those fields of a SID, as binary digits."""
    digits, parts = f"{int(IPv6Address(row['sid'])):0128b}", {}
    for field in ("block", "node", "function"):
        length = row["structure"][field]
        parts[field], digits = digits[:length], digits[length:]
    return "".join(parts[field] for field in fields)


def address(digits):
    assert len(digits) <= 128
    return str(IPv6Address(int(digits.ljust(128, "0"), 2)))


def container(*rows):
    """RFC 9800 section 6.2"""
    csids = "".join(bits(row, "node", "function") for row in rows)
    return address(bits(rows[0], "block") + csids)


def expect_to_h4(lab, sid, path):
    return expect_path(lab, Probe(lab.r1, H4, [sid]), path, receiver="h4")


@each_locator
def test_the_kernel_matches_and_shifts_by_the_advertised_structure(lab, locator):
    block = BLOCK_BITS[locator]
    for row, action, function in [
        (un(lab, lab.r2, locator), "End", 0),
        (ua(lab, lab.r2, "r2-r3", locator), "End.X", 16),
    ]:
        length = block + 16 + function
        assert row["structure"] == dict(
            block=block, node=16, function=function, argument=128 - length
        )
        route = kernel_sids(lab.r2)[f"{row['sid']}/{length}"]
        assert (route["action"], route["flavors"]) == (action, ["next-csid"])
        assert (route["lblen"], route["nflen"]) == (block, 16 + function)


@each_locator
def test_un_shifts_to_the_next_router(lab, locator):
    r2, r3 = un(lab, lab.r2, locator), un(lab, lab.r3, locator)
    sid = container(r3, r2)
    trace = expect_to_h4(lab, sid, "r1-r2 r2-r3 r3-r2 r2-r3 r3-h4")
    destinations = [hop.headers.destination for hop in trace.hops]
    assert destinations == [sid, sid, r2["sid"], H4, H4]


@each_locator
def test_ua_first_in_a_container(lab, locator):
    r3 = un(lab, lab.r3, locator)
    sid = container(ua(lab, lab.r2, "r2-r3-2", locator), r3)
    trace = expect_to_h4(lab, sid, "r1-r2 r2-r3-2 r3-h4")
    assert trace.hops[1].headers.destination == r3["sid"]


@each_locator
def test_ua_in_the_middle_of_a_container(lab, locator):
    r3 = un(lab, lab.r3, locator)
    sid = container(r3, ua(lab, lab.r2, "r2-r3-2", locator), r3)
    trace = expect_to_h4(lab, sid, "r1-r2 r2-r3 r3-r2 r2-r3-2 r3-h4")
    assert trace.hops[3].headers.destination == r3["sid"]


@each_locator
def test_ua_last_in_a_container(lab, locator):
    sid = container(un(lab, lab.r3, locator), ua(lab, lab.r2, "r2-r3-2", locator))
    trace = expect_to_h4(lab, sid, "r1-r2 r2-r3 r3-r2 r2-r3-2 r3-h4")
    assert trace.hops[3].headers.destination == H4


@pytest.mark.parametrize("locator", FORMATS)
def test_ua_after_another_needs_only_its_function(lab, locator):
    """The first uA leads to r3, where the next is a local CSID (section 5.2)."""
    there = ua(lab, lab.r2, "r2-r3-2", locator)
    back = ua(lab, lab.r3, "r3-r2-2", locator)
    sid = address(bits(there, "block", "node", "function") + bits(back, "function"))
    expect_to_h4(lab, sid, "r1-r2 r2-r3-2 r3-r2-2 r2-r3 r3-h4")


def test_a_container_that_ends_in_a_service_sid_needs_no_srh(lab):
    srv6.configure(lab.r3, "sid fc00:1:3:fe00:: behavior end-dt6")
    try:
        dt6 = learned_sid(lab.r1, lab.r3, "End.DT6", sid="fc00:1:3:fe00::")
        sid = container(ua(lab, lab.r2, "r2-r3-2", "f3216"), dt6)
        probe = Probe(lab.r1, H4, [sid], encapsulate=True)
        trace = expect_path(lab, probe, "r1-r2 r2-r3-2 r3-h4", receiver="h4")
    finally:
        srv6.configure(lab.r3, "no sid fc00:1:3:fe00::")
    assert trace.hops[0].headers.segments is None


def test_an_unknown_function_is_dropped(lab):
    expect_to_h4(lab, un(lab, lab.r2, "f3216")["sid"], "r1-r2 r2-r3 r3-h4")
    probe = Probe(lab.r1, H4, ["fc00:1:2:eeee::"])
    expect_path(lab, probe, "r1-r2", receiver=None)


def test_a_function_that_is_also_a_node_number_is_reported(lab):
    """Such a uA captures the container that goes from its router to that node."""
    sid = container(un(lab, lab.r2, "plain"), un(lab, lab.r3, "plain"))
    assert srv6.rows(lab.r2, "problems") == []
    srv6.configure(lab.r2, f"sid {sid} behavior end-x interface r2-r3-2")
    try:
        expect_to_h4(lab, sid, "r1-r2 r2-r3-2 r3-h4")
        (problem,) = srv6.rows(lab.r2, "problems", kind="csidOverlap")
    finally:
        srv6.configure(lab.r2, f"no sid {sid}")
    assert sid in problem["problem"] and "fc00:3:300::/48" in problem["problem"]


@only_after_10_3
def test_un_is_not_advertised_with_psp_because_linux_would_not_pop(lab):
    locator = "segment-routing\n srv6\n locators\n locator f3216"
    lab.r2.configure(f"{locator}\n flavor psp")
    try:
        eventually(lambda: srv6.rows(lab.r2, "problems", kind="flavorUnsupported"))
        expect_to_h4(lab, un(lab, lab.r2, "f3216")["sid"], "r1-r2 r2-r3 r3-h4")
    finally:
        lab.r2.configure(f"{locator}\n no flavor psp")

    # Should a kernel begin to pop, ospf6d can offer the flavor.
    by_hand = "fc00:0:2:9::/64 dev r2-r1"
    flavors = "flavors next-csid,psp lblen 48 nflen 16"
    lab.r2.run(f"ip -6 route add {by_hand} encap seg6local action End {flavors}")
    try:
        trace = expect_to_h4(lab, "fc00:0:2:9::", "r1-r2 r2-r3 r3-h4")
    finally:
        lab.r2.run(f"ip -6 route del {by_hand}")
    assert trace.hops[-1].headers.segments == ["fc00:0:2:9::", H4]
