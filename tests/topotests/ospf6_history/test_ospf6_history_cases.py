# SPDX-License-Identifier: GPL-2.0-or-later
"""Single changes, and the LSAs and routes that must follow from them.

    h6 - r3 -+- r1 -+            r7 is on a link of r1, at first without OSPFv3
             |      r4 - n8
        n9 - r2 ----+ \\
        backbone   NSSA h5

r1, r2 and r3 share a LAN, whose DR is r3. Only r1 has segment routing.
"""

import pytest
from lib.ospf6_sr import lsa
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, routes, stage_fixture

pytestmark = [pytest.mark.ospf6d]

R1, R2, R3, R4, N8, N9 = (".".join(digit * 4) for digit in "123489")
ROUTER = "router ospf6"
BESIDE_R3, BESIDE_R4 = "2001:db8:2::f:6", "2001:db8:3::f:5"

stage = stage_fixture()


@lab_fixture
def lab(topology):
    topology.area(1, "nssa")
    topology.router("r1")
    topology.router("r2", "r3", "r4", srv6=False, locator=None)
    topology.router("r7", ospf=False, locator=None)
    topology.host("h5", "h6")
    topology.neighbor("n8")
    topology.neighbor("n9")
    topology.lan("r1", "r2", "r3", priority={"r1": 0, "r2": 0})
    topology.link("r3", "h6")
    topology.link("r4", "h5", area=1)
    for name in "r1", "r2", "n8":
        topology.link("r4", name, area=1)
    topology.link("r2", "n9")
    topology.link("r1", "r7", numbered=False)


@pytest.fixture
def kernel(stage):
    """Adds kernel routes, which go before the stage is cleared."""
    routers = set()

    def add(router, *routes):
        routers.add(router)
        batch = "".join(f"route add {each} proto 99\\n" for each in routes)
        router.run(f"printf '{batch}' | ip -6 -batch -")

    yield add
    for router in routers:
        router.run("ip -6 route flush proto 99")


def bodies(neighbor, type, router):
    return sorted(each.body for each in neighbor.heard(type, router))


def hears(neighbor, type, router, *expected):
    wanted = sorted(each.body for each in expected)
    eventually(lambda: bodies(neighbor, type, router), wanted)


def payloads(router, type, advertiser):
    shown = router.show_json("show ipv6 ospf6 database")
    return [
        each["payload"]
        for scopes in shown.values()
        for scope in scopes
        for each in scope["lsa"]
        if (each["type"], each["advRouter"]) == (type, advertiser)
    ]


def test_the_database_lists_the_prefixes_that_an_lsa_has(lab, stage):
    stage.flood(
        lab.n9,
        lsa.intra_area_prefix_lsa("9.0.0.1"),
        lsa.intra_area_prefix_lsa("9.0.0.2", "::/0", A),
        lsa.link_lsa("9.0.0.1", "fe80::1"),
        lsa.link_lsa("9.0.0.2", "fe80::2", "::/0", B),
    )
    assert payloads(lab.r2, "INP", "9.0.0.1") == [""]
    assert payloads(lab.r2, "INP", "9.0.0.2") == ["::/0", A]
    assert payloads(lab.r2, "Lnk", "9.0.0.1") == ["fe80::1"]
    assert payloads(lab.r2, "Lnk", "9.0.0.2") == ["fe80::2", "::", "fd00:0:b::"]

    details = lab.r2.show("show ipv6 ospf6 database detail")
    assert details.count("Prefix: ::/0\n") == 2
    assert f"Prefix: {A}" in details and f"Prefix: {B}" in details


@pytest.mark.parametrize("name, owner", [("r1", "r3"), ("r2", "r3"), ("r3", "r2")])
def test_a_prefix_that_only_a_neighbor_has_is_on_link(lab, stage, name, owner):
    router, lan = lab[name], f"{name}-lan1"

    def in_kernel():
        found = router.kernel_routes(f"exact {A}")
        return [(each["protocol"], each["dev"], each.get("gateway")) for each in found]

    address = "ipv6 address fd00:0:a::3/48"
    stage.configure(lab[owner], f"interface {owner}-lan1", address)
    eventually(in_kernel, [("ospf", lan, None)])

    router.run(f"ip address add fd00:0:a::9/48 dev {lan}")
    eventually(in_kernel, [("kernel", lan, None)])
    router.run(f"ip address del fd00:0:a::9/48 dev {lan}")
    eventually(in_kernel, [("ospf", lan, None)])


def test_the_last_prefix_of_a_lan_is_withdrawn(lab, stage):
    def of_the_lan():
        return [each for each in lab.n9.heard(lsa.INTRA_AREA_PREFIX, R3) if each.lsid]

    eventually(of_the_lan)
    for number in 1, 2, 3:
        line = f"ipv6 address 2001:db8:1::{number}/64"
        interface = f"interface r{number}-lan1"
        stage.configure(lab[f"r{number}"], interface, f"no {line}", undo=line)
    eventually(of_the_lan, [])


def test_prefixes_that_filled_a_further_lsa_are_withdrawn(lab):
    def addresses(verb, numbers):
        batch = "".join(f"address {verb} fd00::{n}/128 dev lo\\n" for n in numbers)
        lab.r3.run(f"printf '{batch}' | ip -batch -")

    addresses("add", range(1, 81))
    eventually(lambda: len(routes(lab.r1)), 80)
    with lab.r3.stalled("ospf6d"):
        addresses("del", range(1, 81))
    eventually(lambda: routes(lab.r1), {})


def test_the_lsas_take_a_router_id_that_comes_late_from_zebra(lab):
    settings = "network point-to-point", "hello-interval 1", "dead-interval 8"
    lines = [f"ipv6 ospf6 {each}" for each in (*settings, "passive", "area 0")]
    lab.r7.configure("ip router-id 7.0.0.1\nrouter ospf6")
    lab.r7.configure("\n".join(["interface r7-r1", *lines]))
    lab.r7.configure("interface lo\nipv6 ospf6 area 0")
    eventually(lambda: payloads(lab.r7, "Lnk", "7.0.0.1"))

    lab.r7.configure("ip router-id 7.7.7.7")
    eventually(lambda: lab.r7.show_json("show ipv6 ospf6")["routerId"], "7.7.7.7")
    lab.r7.configure("interface r7-r1\nno ipv6 ospf6 passive")
    eventually(lambda: lab.r1.out_interfaces(lab.r7.loopback), ["r1-r7"])
    assert not payloads(lab.r1, "Lnk", "7.0.0.1")


def test_a_forwarding_address_goes_with_its_interface_s_area(lab, stage, kernel):
    kernel(lab.r3, f"{A} via {BESIDE_R3}")
    stage.configure(lab.r3, ROUTER, "redistribute kernel")
    hears(lab.n9, lsa.AS_EXTERNAL, R3, lsa.as_external_lsa(R3, A, forward=BESIDE_R3))

    area = "ipv6 ospf6 area 0"
    stage.configure(lab.r3, "interface r3-h6", f"no {area}", undo=area)
    hears(lab.n9, lsa.AS_EXTERNAL, R3, lsa.as_external_lsa(R3, A))
    for name in "r1", "r2":
        eventually(lambda: routes(lab[name]), {A: [f"{name}-lan1"]})


def test_a_forwarding_address_is_one_that_is_advertised(lab, stage, kernel):
    kernel(lab.r3, f"{A} via {BESIDE_R3}")
    stage.configure(lab.r3, ROUTER, "redistribute kernel")
    hears(lab.n9, lsa.AS_EXTERNAL, R3, lsa.as_external_lsa(R3, A, forward=BESIDE_R3))

    stage.configure(lab.r3, "ipv6 prefix-list none seq 5 deny any")
    stage.configure(lab.r3, "interface r3-h6", "ipv6 ospf6 advertise prefix-list none")
    hears(lab.n9, lsa.AS_EXTERNAL, R3, lsa.as_external_lsa(R3, A))
    eventually(lambda: routes(lab.r1), {A: ["r1-lan1"]})


def test_a_forwarding_address_on_our_link_is_the_next_hop(lab, stage):
    def gateways(router):
        return [each.get("gateway") for each in router.kernel_routes(f"exact {A}")]

    on_the_lan = "2001:db8:1::99"
    stage.pose(lab.n9, lsa.ROUTER_E)
    stage.flood(lab.n9, lsa.as_external_lsa(N9, A, forward=on_the_lan))
    for router in lab.r1, lab.r2, lab.r3:
        eventually(lambda: "_calc" not in router.show("show event timers"))
        eventually(lambda: gateways(router), [on_the_lan])


def test_an_external_comes_and_goes_with_its_forwarding_address(lab, stage):
    summary = lsa.inter_area_prefix_lsa(N9, "2001:db8:ff::/48")
    stage.pose(lab.n9, lsa.ROUTER_E | lsa.ROUTER_B)
    stage.flood(lab.n9, lsa.as_external_lsa(N9, A, forward="2001:db8:ff::1"))

    for _ in range(2):
        stage.flood(lab.n9, summary)
        eventually(lambda: routes(lab.r3), {A: ["r3-lan1"]})
        lab.n9.flush(summary)
        eventually(lambda: routes(lab.r3), {})


def test_an_external_with_a_forwarding_address_goes_with_its_asbr(lab, stage):
    far = "9.0.0.1"
    lab.n9.network.connect(N9, far)
    lab.n9.network[far].flags = lsa.ROUTER_E
    lab.n9.announce()
    stage.flood(lab.n9, lsa.as_external_lsa(far, A, forward=lab.r4.loopback))
    eventually(lambda: list(routes(lab.r3)), [A])

    lab.n9.network.clear()
    lab.n9.announce()
    eventually(lambda: routes(lab.r3), {})


def test_nssa_routes_follow_their_forwarding_address_and_each_other(lab, stage):
    def forwarding(metric):
        prefix = lsa.prefix("2001:db8:ff::/48", metric=metric)
        return lsa.intra_area_prefix_lsa(N8, prefix, lsid=9)

    def metrics():
        shown = lab.r4.show_json(f"show ipv6 route {A}").get(A, [])
        return [each["metric"] for each in shown]

    best, second = (
        lsa.nssa_lsa(N8, A, metric_type=1, metric=n, lsid=n, forward="2001:db8:ff::1")
        for n in (100, 200)
    )
    stage.pose(lab.n8, lsa.ROUTER_E)
    stage.flood(lab.n8, forwarding(0), best, second)
    (first,) = eventually(metrics)

    stage.flood(lab.n8, forwarding(5), lsa.network_lsa(N8, N8, lsid=9))
    eventually(metrics, [first + 5])
    stage.flood(lab.n8, forwarding(6))
    eventually(metrics, [first + 6])
    lab.n8.flush(best)
    eventually(metrics, [first + 106])
    lab.n8.flush(second)
    eventually(metrics, [])


def test_the_default_route_follows_its_route_map(lab, stage):
    def metrics():
        heard = lab.n9.heard(lsa.AS_EXTERNAL, R3)
        return [int.from_bytes(each.body[1:4], "big") for each in heard]

    line = "default-information originate"
    stage.configure(lab.r3, ROUTER, f"{line} always route-map later", undo=f"no {line}")
    for metric in 5, 6:
        lab.r3.configure(f"route-map later permit 10\nset metric {metric}")
        eventually(metrics, [metric])

    lab.r3.configure("no route-map later")
    eventually(metrics, [])


def test_a_review_reaches_every_route_and_floods_only_what_differs(lab, stage, kernel):
    """There are more routes than ospf6d takes in one event."""
    many = [f"fd00:1:{n:x}::/48 dev r3-h6" for n in range(1100)]
    last = "fd00:ffff::/48"
    kernel(lab.r3, *many, f"{last} via 2001:db8:aa::6 dev r3-h6 onlink")
    stage.configure(lab.r3, ROUTER, "redistribute kernel")
    eventually(lambda: len(lab.n9.heard(lsa.AS_EXTERNAL, R3)), len(many) + 1)
    before = set(lab.n9.heard(lsa.AS_EXTERNAL, R3))

    stage.configure(lab.r3, "interface r3-h6", "ipv6 address 2001:db8:aa::3/64")
    changed = lsa.as_external_lsa(R3, last, forward="2001:db8:aa::6")
    eventually(
        lambda: [it.body for it in set(lab.n9.heard(lsa.AS_EXTERNAL, R3)) - before],
        [changed.body],
    )


def test_an_asbr_in_an_nssa_advertises_its_default_route(lab, stage, kernel):
    """RFC 3101 section 2.4"""
    default = lsa.prefix("::/0", options=lsa.PREFIX_P)
    expected = lsa.nssa_lsa(R4, default, metric=7, forward=lab.r4.loopback)
    line = "area 1 nssa default-information-originate metric 7"

    kernel(lab.r4, f"default via {BESIDE_R4}")
    stage.configure(lab.r4, ROUTER, line, undo="area 1 nssa")
    stage.configure(lab.r4, ROUTER, "redistribute kernel")
    hears(lab.n8, lsa.NSSA, R4, expected)
    hears(lab.n9, lsa.AS_EXTERNAL, R2, expected)
    for name in "r1", "r2":
        eventually(lambda: lab[name].out_interfaces("::/0"), [f"{name}-r4"])

    lab.r4.run("ip -6 route del default")
    hears(lab.n8, lsa.NSSA, R4)
    hears(lab.n9, lsa.AS_EXTERNAL, R2)


def test_a_translation_follows_its_nssa_lsa(lab, stage):
    def external(destination, options, **fields):
        prefix = lsa.prefix(destination, options=options)
        return lsa.nssa_lsa(N8, prefix, forward=lab.r4.loopback, tag=258, **fields)

    stage.pose(lab.n8, lsa.ROUTER_E)
    for metric in 5, 6:
        translated = external(A, lsa.PREFIX_P, metric=metric)
        stage.flood(lab.n8, external(B, 0, lsid=1), translated)
        hears(lab.n9, lsa.AS_EXTERNAL, R2, translated)

    # It has kept its Link State ID, and the LSA without the P-bit never had one.
    history = lab.n9.history(lsa.AS_EXTERNAL, R2)
    assert len({it.lsid for it in history if it.body.endswith(b"\0\0\1\2")}) == 1

    stage.pose(lab.n8, 0)
    hears(lab.n9, lsa.AS_EXTERNAL, R2)


def test_a_border_router_that_has_lost_the_backbone_is_not_the_translator(lab, stage):
    """RFC 3101 section 3.1. r2 has the higher ID, and stays an ABR for n9."""
    def translators():
        return [each for each in (R1, R2) if payloads(lab.r3, "ASE", each) == [A]]

    stage.pose(lab.n8, lsa.ROUTER_E)
    prefix = lsa.prefix(A, options=lsa.PREFIX_P)
    stage.flood(lab.n8, lsa.nssa_lsa(N8, prefix, forward=lab.r4.loopback))
    eventually(translators, [R2])

    passive = "ipv6 ospf6 passive"
    stage.configure(lab.r2, "interface r2-lan1", passive)
    eventually(lambda: R1 in translators())
    eventually(lambda: routes(lab.r3), {A: ["r3-lan1"]})

    lab.r2.configure(f"interface r2-lan1\nno {passive}")
    eventually(lambda: lab.r3.out_interfaces(f"{lab.r2.loopback}/128"))
    eventually(lambda: lab.n9.heard(lsa.AS_EXTERNAL, R1), [])


def test_no_summary_ends_the_translation_of_a_default_route(lab, stage):
    default = lsa.prefix("::/0", options=lsa.PREFIX_P)
    expected = lsa.nssa_lsa(N8, default, forward=lab.r4.loopback)
    stage.pose(lab.n8, lsa.ROUTER_E)
    stage.flood(lab.n8, expected)
    hears(lab.n9, lsa.AS_EXTERNAL, R2, expected)

    lab.r2.configure(f"{ROUTER}\narea 1 nssa no-summary")
    hears(lab.n9, lsa.AS_EXTERNAL, R2)
    lab.r2.configure(f"{ROUTER}\narea 1 nssa")
    hears(lab.n9, lsa.AS_EXTERNAL, R2, expected)


def test_externals_return_to_an_area_that_was_stub_for_a_moment(lab, stage):
    stage.pose(lab.n9, lsa.ROUTER_E)
    stage.flood(lab.n9, lsa.as_external_lsa(N9, A))
    eventually(lambda: routes(lab.r3), {A: ["r3-lan1"]})

    lab.r3.configure(f"{ROUTER}\narea 0 stub")
    eventually(lambda: payloads(lab.r3, "ASE", N9), [])
    lab.r3.configure(f"{ROUTER}\nno area 0 stub")
    eventually(lambda: routes(lab.r3), {A: ["r3-lan1"]})
