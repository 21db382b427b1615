# SPDX-License-Identifier: GPL-2.0-or-later
"""Our own external locators, and redistributed ones (RFC 9513 section 5).

                   IS-IS        backbone       area 1, NSSA
               r4 ------- r1 ------------- r2 ------------- r3 ------- n8
                          |
                          | backbone
                          n9

r4 runs IS-IS alone, with a locator. The others have a spare locator in zebra.
"""

import pytest
from lib.ospf6_sr import lsa, srv6
from lib.ospf6_sr.heard_prefixes import (
    LOCATOR_AS_SCOPE,
    Locator,
    legacy_options,
    locators,
    staged_locators,
)
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, C, rib_entry, routes, stage_fixture, view

pytestmark = [pytest.mark.ospf6d, pytest.mark.isisd, pytest.mark.staticd]

R1, R2, R3 = "1.1.1.1", "2.2.2.2", "3.3.3.3"
SRV6 = "router ospf6", "segment-routing srv6"

SPARE = f"""
    segment-routing
     srv6
      locators
       locator spare
        prefix {A} block-len 32 node-len 16
       exit
      exit
     exit
    exit
"""


def isis(number, interface, more=""):
    return f"""
    interface {interface}
     ipv6 router isis core
     isis network point-to-point
     isis hello-interval 1
    exit
    router isis core
     net 49.0001.0000.0000.000{number}.00
     is-type level-2-only
     lsp-gen-interval 1
     spf-interval 1
     {more}
    """


@lab_fixture
def lab(topology):
    topology.router("r1", daemons=("isisd", "staticd"), config=SPARE + isis(1, "r1-r4"))
    topology.router("r2", "r3", config=SPARE)
    topology.router(
        "r4",
        ospf=False,
        daemons=("isisd",),
        config=isis(4, "r4-r1", "segment-routing srv6\n locator main"),
    )
    topology.neighbor("n8")
    topology.neighbor("n9")
    topology.area(1, "nssa")
    topology.link("r4", "r1", ospf=False)
    topology.link("r1", "r2")
    topology.link("r2", "r3", area=1)
    topology.link("r3", "n8", area=1)
    topology.link("r1", "n9")


stage = stage_fixture()


def add_spare(stage, router, settings):
    stage.configure(router, *SRV6, f"locator spare {settings}", undo="no locator spare")


def externals(lab, router):
    return staged_locators(lab.n9, router, LOCATOR_AS_SCOPE)


def is_asbr(lab):
    return bool(lab.n9.heard(lsa.ROUTER, R1)[0].body[0] & lsa.ROUTER_E)


def route_of(router, *members):
    return view(router, "routes", "prefix", *members)


def test_an_external_locator_has_as_scope_its_sid_and_a_legacy_twin(lab, stage):
    add_spare(stage, lab.r1, "metric 5 external metric-type 1 tag 77")

    eventually(
        lambda: externals(lab, R1)[A]._replace(sources=()),
        Locator(lsa.EXTERNAL_1, 5, sids=(("fd00:0:a::", lsa.END),), tag=77),
    )
    twin = lsa.as_external_lsa(R1, A, metric=5, metric_type=1, tag=77)
    eventually(lambda: lab.n9.heard(lsa.AS_EXTERNAL, R1)[0].body, twin.body)
    eventually(
        lambda: route_of(lab.r2, "routeType", "cost", "tag", "forwardedBy"),
        {A: ("external-1", 15, 77, "legacy")},
    )
    eventually(lambda: rib_entry(lab.r2, A)["metric"], 15)
    assert staged_locators(lab.n9, R1) == {}
    assert A not in legacy_options(lab.n9, R1, lsa.INTRA_AREA_PREFIX)
    assert not srv6.rows(lab.r3, "locators", prefix=A)


def test_type_2_and_a_forwarding_address_can_be_configured(lab, stage):
    beside_n9 = "2001:db8:5::9"
    add_spare(stage, lab.r1, f"external metric-type 2 forwarding-address {beside_n9}")

    eventually(lambda: externals(lab, R1)[A].forward, beside_n9)
    twin = lsa.as_external_lsa(R1, A, metric=0, forward=beside_n9)
    eventually(lambda: lab.n9.heard(lsa.AS_EXTERNAL, R1)[0].body, twin.body)
    eventually(lambda: route_of(lab.r2, "routeType", "cost"), {A: ("external-2", 20)})


def test_a_locator_changes_between_external_and_intra_area(lab, stage):
    def advertised():
        return {
            "as": A in externals(lab, R1),
            "twin": A in legacy_options(lab.n9, R1, lsa.AS_EXTERNAL),
            "asbr": is_asbr(lab),
            "area": A in staged_locators(lab.n9, R1),
            "prefix": A in legacy_options(lab.n9, R1, lsa.INTRA_AREA_PREFIX),
        }

    def now_in(*places):
        eventually(lambda: {key for key, yes in advertised().items() if yes}, {*places})

    add_spare(stage, lab.r1, "")
    now_in("area", "prefix")

    srv6.configure(lab.r1, "locator spare external")
    now_in("as", "twin", "asbr")
    eventually(lambda: routes(lab.r2), {A: ["r2-r1"]})

    srv6.configure(lab.r1, "locator spare")
    now_in("area", "prefix")


def test_an_external_locator_in_an_nssa_is_translated_with_its_twin(lab, stage):
    add_spare(stage, lab.r3, "metric 5 anycast external metric-type 2 tag 77")

    eventually(lambda: staged_locators(lab.n8, R3)[A].sids)
    inside = staged_locators(lab.n8, R3)[A]
    assert (inside.route_type, inside.metric, inside.tag) == (lsa.NSSA_2, 5, 77)
    assert inside.options == lsa.PREFIX_P | lsa.PREFIX_AC
    assert inside.forward == lab.r3.loopback
    twin = lsa.nssa_lsa(
        R3,
        lsa.prefix(A, options=inside.options),
        metric=5,
        forward=inside.forward,
        tag=77,
    )
    eventually(lambda: lab.n8.heard(lsa.NSSA, R3)[0].body, twin.body)

    outside = inside._replace(
        route_type=lsa.EXTERNAL_2, options=lsa.PREFIX_AC, sources=(R3,)
    )
    eventually(lambda: externals(lab, R2), {A: outside})
    eventually(lambda: legacy_options(lab.n9, R2, lsa.AS_EXTERNAL)[A] & lsa.PREFIX_AC)
    eventually(
        lambda: route_of(lab.r1, "routeType", "forwardedBy"),
        {A: ("external-2", "legacy")},
    )
    eventually(lambda: routes(lab.r1), {A: ["r1-r2"]})


def test_an_nssas_abr_sends_its_external_locator_both_ways_itself(lab, stage):
    add_spare(stage, lab.r2, "external metric-type 1")

    eventually(lambda: externals(lab, R2)[A].route_type, lsa.EXTERNAL_1)
    eventually(lambda: staged_locators(lab.n8, R2)[A].route_type, lsa.NSSA_1)
    # RFC 3101 section 2.4: no P-bit, or another ABR would translate it.
    assert staged_locators(lab.n8, R2)[A].options == 0
    eventually(lambda: legacy_options(lab.n8, R2, lsa.NSSA)[A], 0)
    eventually(lambda: route_of(lab.r1, "routeType"), {A: "external-1"})
    eventually(lambda: route_of(lab.r3, "routeType"), {A: "nssa-1"})


def twin_of_r1(lab):
    """Its metric and its options."""
    (body,) = [e.body for e in lab.n9.heard(lsa.AS_EXTERNAL, R1)] or [None]
    return body and (int.from_bytes(body[1:4], "big"), body[5])


def test_a_redistributed_route_stands_in_for_the_twin_while_it_lasts(lab, stage):
    static = f"ipv6 route {A} blackhole"
    stage.configure(lab.r1, "router ospf6", "redistribute static metric 30")
    stage.configure(lab.r1, static)
    eventually(lambda: twin_of_r1(lab), (30, 0))

    add_spare(stage, lab.r1, "metric 5 anycast external")
    eventually(lambda: twin_of_r1(lab), (30, lsa.PREFIX_AC))

    lab.r1.configure(f"no {static}")
    eventually(lambda: twin_of_r1(lab), (5, lsa.PREFIX_AC))

    lab.r1.configure(static)
    eventually(lambda: twin_of_r1(lab), (30, lsa.PREFIX_AC))
    srv6.configure(lab.r1, "no locator spare")
    eventually(lambda: twin_of_r1(lab), (30, 0))


def test_the_twin_in_an_nssa_follows_the_forwarding_address(lab, stage):
    def both_name(address):
        eventually(lambda: staged_locators(lab.n8, R3)[A].forward, address)
        octets = lsa.address(address)
        eventually(lambda: lab.n8.heard(lsa.NSSA, R3)[0].body[-16:], octets)

    add_spare(stage, lab.r3, "external")
    both_name(lab.r3.loopback)

    old, new = f"ipv6 address {lab.r3.loopback}/128", "ipv6 address 2001:db8::33/128"
    stage.configure(lab.r3, "interface lo", new)
    stage.configure(lab.r3, "interface lo", f"no {old}", undo=old)
    both_name("2001:db8::33")


def test_after_a_reset_the_twin_and_a_route_have_an_lsa_each(lab, stage):
    def reset():
        lab.r1.show("clear ipv6 ospf6 process")
        lab.n9.restart()
        lab.wait_for_adjacencies()

    def prefixes():
        return sorted(legacy_options(lab.n9, R1, lsa.AS_EXTERNAL))

    # Makes the twin's the first Link State ID, which a reset gives out again.
    reset()
    add_spare(stage, lab.r1, "external")
    eventually(prefixes, [A])
    stage.configure(lab.r1, "router ospf6", "redistribute static")
    stage.configure(lab.r1, f"ipv6 route {B} blackhole")
    eventually(prefixes, [A, B])

    reset()

    srv6.configure(lab.r1, "locator spare metric 7 external")
    eventually(lambda: rib_entry(lab.r2, A)["metric"], 7)
    eventually(prefixes, [A, B])
    eventually(lambda: routes(lab.r2), {A: ["r2-r1"], B: ["r2-r1"]})


def test_a_twin_under_a_summary_address_outlasts_the_loss_of_its_lsa(lab, stage):
    def summarized():
        return list(legacy_options(lab.n9, R1, lsa.AS_EXTERNAL))

    stage.configure(lab.r1, "router ospf6", "summary-address fd00::/32")
    add_spare(stage, lab.r1, "external")
    eventually(summarized, ["fd00::/32"])

    # With no ordinary area left, ospf6d empties its AS-scoped database.
    lab.r1.configure("router ospf6\n area 0 stub")
    try:
        srv6.configure(lab.r1, "locator spare metric 7 external")
        eventually(lambda: srv6.rows(lab.r1, "problems", kind="externalInStub"))
    finally:
        lab.r1.configure("router ospf6\n no area 0 stub")
    lab.n9.restart()
    lab.wait_for_adjacencies()

    eventually(lambda: externals(lab, R1)[A].metric, 7)
    eventually(summarized, ["fd00::/32"])


def test_the_prefix_list_picks_the_locators_among_redistributed_routes(lab, stage):
    for prefix in (B, C):
        stage.configure(lab.r1, f"ipv6 route {prefix} 2001:db8:1::4 tag 9")
    redistribute = "redistribute static metric 30 metric-type 1"
    stage.configure(lab.r1, "router ospf6", redistribute)
    stage.configure(lab.r1, f"ipv6 prefix-list LOCATORS seq 5 permit {B}")
    stage.configure(lab.r1, *SRV6, "external-locators prefix-list LOCATORS algorithm 1")

    eventually(lambda: sorted(routes(lab.r2)), [B, C])
    eventually(
        lambda: {p: each[:3] + (each.tag,) for p, each in externals(lab, R1).items()},
        {B: (lsa.EXTERNAL_1, 30, 1, 9)},
    )

    stage.configure(lab.r1, f"ipv6 prefix-list LOCATORS seq 10 permit {C}")
    eventually(lambda: sorted(externals(lab, R1)), [B, C])

    lab.r1.configure("router ospf6\n no redistribute static")
    eventually(lambda: externals(lab, R1), {})


def test_a_locator_from_is_is_is_redistributed_while_is_is_has_it(lab, stage):
    def redistributed():
        return list(locators(lab.n9, R1, LOCATOR_AS_SCOPE))

    prefix = lab.r4.locator
    stage.configure(lab.r1, "ipv6 prefix-list LOCATORS seq 5 permit fc00::/32 le 48")
    stage.configure(lab.r1, *SRV6, "external-locators prefix-list LOCATORS")
    stage.configure(lab.r1, "router ospf6", "redistribute isis")

    eventually(redistributed, [prefix])
    eventually(
        lambda: srv6.rows(lab.r2, "routes", prefix=prefix)[0]["routeType"], "external-2"
    )
    eventually(lambda: lab.r2.out_interfaces(prefix), ["r2-r1"])

    in_isis = "router isis core", "segment-routing srv6"
    stage.configure(lab.r4, *in_isis, "no locator main", undo="locator main")
    eventually(redistributed, [])
    eventually(lambda: lab.r2.out_interfaces(prefix), [])
