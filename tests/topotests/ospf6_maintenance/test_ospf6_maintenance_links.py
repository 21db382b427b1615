# SPDX-License-Identifier: GPL-2.0-or-later
"""One end drains a link in both directions and in every plane (RFC 8379).

    n9 ---- r1 ------ r2 ====lan1==== r4
             |         |               |
             +-- r3 ---+---------------+

Every link has the same metrics, and each plane minimizes another of them.
"""

import pytest
from lib.ospf6_sr import flex, lsa, mpls, sid_manager, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.operation import DRAIN_LINK, clear_history, maintenance, texts
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import counting, stage_fixture
from lib.ospf6_sr.tlv import tlv, values

pytestmark = [pytest.mark.ospf6d]

SUB_LINK_SHUTDOWN = 8
PLANES = {
    128: "metric-type delay",
    129: "metric-type te",
    130: "metric-type generic 200",
    131: "metric-type bandwidth\nreference-bandwidth 100000",
}
METRICS = """
    ipv6 ospf6 generic-metric 200 10
    link-params
     delay 100
     metric 10
     max-bw 1.25e8
    exit-link-params
"""


def locator(router, algorithm):
    return f"fc00:{algorithm}:{router.name[1]}::/48"


def planes_of(router):
    number = int(router.name[1])
    lines = [f"interface {name}{METRICS}exit" for name in router.interfaces]
    for algorithm, definition in PLANES.items():
        lines += [
            sid_manager.locator_section(f"p{algorithm}", locator(router, algorithm)),
            srv6.section(f"locator p{algorithm} algorithm {algorithm}\nexit"),
            f"flex-algo {algorithm}\nadvertise-definition\n{definition}\nexit\nexit",
        ]
    lines += [mpls.ENABLED, f"prefix {router.loopback}/128 index {number}"]
    lines.append(f"prefix {router.loopback}/128 index {100 + number} algorithm 128")
    return "\n".join(lines)


@lab_fixture
def lab(topology):
    topology.router("r1", "r2", "r3", "r4")
    topology.neighbor("n9")
    for ends in ("r1", "r2"), ("r1", "r3"), ("r3", "r2"), ("r3", "r4"), ("r1", "n9"):
        topology.link(*ends)
    topology.lan("r2", "r4", priority={"r4": 0})


stage = stage_fixture()


def ways(source, to):
    """The interfaces by which any of its planes leads to that router, or a label"""
    found = [source.out_interfaces(locator(to, each)) for each in (0, *PLANES)]
    found += [mpls.path(source, f"{to.loopback}/128", it) for it in (0, 128)]
    assert all(found) and all(isinstance(each, tuple) for each in found[-2:]), found
    labelled = [hops for _, hops in found[-2:]]
    return {name for each in found[:-2] + labelled for name in each}


def expect_ways(source, to, interface):
    __tracebackhide__ = True
    eventually(lambda: ways(source, to), {interface})


@pytest.fixture(scope="module", autouse=True)
def planes(lab):
    for router in lab.routers:
        router.configure(planes_of(router))


@pytest.fixture(autouse=True)
def in_service(lab, planes):
    expect_ways(lab.r1, lab.r2, "r1-r2")
    expect_ways(lab.r2, lab.r1, "r2-r1")
    expect_ways(lab.r2, lab.r4, "r2-lan1")


def heard_link(lab):
    """r1's metric towards n9, and whether it asks for a shutdown"""
    (router,) = lab.n9.heard(lsa.ROUTER, lab.r1.router_id)
    links = [router.body[at:at + 16] for at in range(4, len(router.body), 16)]
    (legacy,) = (each for each in links if each[12:] == bytes([9] * 4))
    (link,) = (
        link
        for each in lab.n9.heard(lsa.E_ROUTER, lab.r1.router_id)
        for link in values(each.body[4:], lsa.TLV_ROUTER_LINK)
        if link[12:16] == legacy[12:]
    )
    assert link[:16] == legacy
    return int.from_bytes(legacy[2:4], "big"), values(link[16:], SUB_LINK_SHUTDOWN)


def ask_for_shutdown(lab, stage, value=b"", **changes):
    link = lab.n9.link_to_daemon()._replace(**changes)
    request = lsa.router_link(link, tlv(SUB_LINK_SHUTDOWN, value))
    return stage.flood(lab.n9, lsa.e_router_lsa(lab.n9.router_id, request))


def test_both_directions_leave_the_link_in_every_plane(lab, stage):
    clear_history(lab.r2)
    stage.configure(lab.r1, "interface r1-r2", DRAIN_LINK)
    expect_ways(lab.r1, lab.r2, "r1-r3")
    expect_ways(lab.r2, lab.r1, "r2-r3")

    row = {"interface": "r2-r1", "neighbor": "1.1.1.1", "drainedBy": ["neighbor"]}
    assert maintenance(lab.r2)["ownLinks"] == [row | {"bothDirections": True}]
    (far,) = maintenance(lab.r4)["links"]
    assert (far["router"], far["neighborRouterId"]) == ("1.1.1.1", "2.2.2.2")
    assert texts(lab.r2, "drain") == [
        "the link to 1.1.1.1 on r2-r1 is drained by the neighbor"
    ]
    assert not srv6.problems(lab.r1, "drainedLinkInUse")
    eventually(lambda: srv6.problems(lab.r1, "drainedOneWay"), [])


def test_the_link_stays_the_last_resort_of_every_plane(lab, stage):
    stage.configure(lab.r1, "interface r1-r2", DRAIN_LINK)
    expect_ways(lab.r1, lab.r2, "r1-r3")
    lab.r3.link_down("r3-r1")
    try:
        expect_ways(lab.r1, lab.r2, "r1-r2")
        expect_ways(lab.r2, lab.r1, "r2-r1")
        assert len(srv6.problems(lab.r1, "drainedLinkInUse")) == 1 + len(PLANES)
    finally:
        lab.r3.link_up("r3-r1")
    expect_ways(lab.r1, lab.r2, "r1-r3")


def test_a_lan_of_two_is_drained_from_one_end(lab, stage):
    stage.configure(lab.r4, "interface r4-lan1", DRAIN_LINK)
    expect_ways(lab.r4, lab.r2, "r4-r3")
    expect_ways(lab.r2, lab.r4, "r2-r3")


def test_what_is_sent_and_a_neighbor_that_does_not_follow(lab, stage):
    def attributes():
        heard = flex.link_attributes(lab.n9, lab.r1.router_id)
        return heard[lab.n9.router_id, lab.r1.ifindex("r1-n9")]

    eventually(lambda: heard_link(lab), (10, []))
    stage.configure(lab.r1, "interface r1-n9", DRAIN_LINK)
    eventually(lambda: heard_link(lab), (0xFFFF, [b""]))

    # RFC 9350 section 15
    most = 0xFFFFFFFF
    assert attributes()[:2] == ((0xFFFFFF, 0xFFFFFF), most)
    assert attributes().generic_metrics == {3: most, 200: most}
    assert srv6.problems(lab.r1, "drainedOneWay") == [
        "9.9.9.9 still sends over the drained link r1-n9"
    ]


def test_a_request_raises_our_metric_until_it_is_flushed(lab, stage):
    """RFC 8379 section 5.1. We do not ask for a shutdown in turn."""
    request = ask_for_shutdown(lab, stage)
    eventually(lambda: heard_link(lab), (0xFFFF, []))
    lab.n9.flush(*request)
    eventually(lambda: heard_link(lab), (10, []))


def test_a_neighbor_that_leaves_its_delay_as_it_is_still_sends(lab, stage):
    def flood_link(delay):
        link = lab.n9.link_to_daemon()
        information = lsa.sr_algorithm(0, 128), lsa.srv6_capabilities()
        stage.flood(
            lab.n9,
            lsa.router_lsa("9.9.9.9", link._replace(metric=0xFFFF)),
            lsa.router_information_lsa("9.9.9.9", *information),
            lsa.e_router_lsa("9.9.9.9", lsa.router_link(link, flex.asla(delay))),
        )

    def is_two_way():
        return maintenance(lab.r1)["ownLinks"][0]["bothDirections"]

    stage.configure(lab.r1, "interface r1-n9", DRAIN_LINK)
    flood_link(flex.delay(0xFFFFFF))
    eventually(is_two_way, True)
    flood_link(flex.delay(100))
    eventually(is_two_way, False)


def test_a_request_for_another_link_is_not_for_us(lab, stage):
    ask_for_shutdown(lab, stage, neighbor_interface_id=999)
    eventually(lambda: maintenance(lab.r1)["links"])
    assert maintenance(lab.r1)["ownLinks"] == []
    eventually(lambda: heard_link(lab), (10, []))


def test_a_request_with_a_value_is_counted_and_ignored(lab, stage):
    counted = counting(lab.r1)
    ask_for_shutdown(lab, stage, b"four")
    eventually(counted, {"badLinkAttribute": 1})
    assert maintenance(lab.r1)["links"] == []
