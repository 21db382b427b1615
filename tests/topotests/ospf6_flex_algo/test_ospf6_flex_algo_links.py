# SPDX-License-Identifier: GPL-2.0-or-later
"""What a definition makes of other routers' links (RFC 9350 section 13, RFC 9492).

                  . . . 10.0.0.1
                  :
    r1 ------- n9 . . . 10.0.0.2
                  :
                  . . . and so on

Each case of a test is a leaf of this fan, with a locator in algorithm 128. It ends up
either in r1's kernel, with what the link to it weighs, or pruned by a rule. The link
between r1 and n9 is green and blue, and passes every rule.
"""

import re
from typing import NamedTuple

import pytest
from lib.ospf6_sr import flex, lsa, srv6
from lib.ospf6_sr.flex import (
    BANDWIDTH,
    DELAY,
    TE,
    admin_group,
    asla,
    definition,
    delay,
    extended_admin_group,
    generic_metric,
    maximum_bandwidth,
    srlg,
    te_metric,
)
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, counting, routes, stage_fixture, view
from lib.ospf6_sr.tlv import tlv

from .plane import defining, link_params, participation, shown

pytestmark = [pytest.mark.ospf6d]

N9 = "9.9.9.9"
RED, GREEN, BLUE, BLACK = 0, 31, 40, 1023
# The first link's cost, delay and metric of every other type
FIRST_HOP = 10
COST = 5
LARGEST = 0xFFFFFFFE

CONFIG = f"""
    affinity-map green bit-position {GREEN}
    affinity-map blue bit-position {BLUE}
    router ospf6
     flex-algo 128
     exit
    exit
    interface r1-n9
     ipv6 ospf6 generic-metric bandwidth {FIRST_HOP}
     ipv6 ospf6 generic-metric 200 {FIRST_HOP}
    exit
""" + link_params(
    "r1-n9",
    f"delay {FIRST_HOP}",
    f"metric {FIRST_HOP}",
    "max-bw 1.25e10",
    "affinity green blue",
)


@lab_fixture
def lab(topology):
    topology.router("r1", config=CONFIG)
    topology.neighbor("n9")
    topology.link("r1", "n9", cost=FIRST_HOP)


stage = stage_fixture()


class Leaf(NamedTuple):
    """The sub-TLVs of each parallel link to it, and of the links back."""

    links: list
    back: bytes = b""
    algorithms: tuple = (128,)


def leaf(*sub_tlvs, **fields):
    return Leaf([b"".join(sub_tlvs)], **fields)


def router_of(number):
    return f"10.0.0.{number}"


def prefix_of(number):
    return f"fd00:1:{number}::/48"


def link_to_r1(lab):
    colors = asla(extended_admin_group(GREEN, BLUE))
    return lsa.router_link(lab.n9.link_to_daemon(), colors)


def build_fan(lab, stage, leaves):
    """Returns n9's links to the leaves. Each is in an LSA with the leaf's number."""
    network, links = lab.n9.network, []
    lsas = [participation(N9, 128), lsa.e_router_lsa(N9, link_to_r1(lab))]
    for number, each in enumerate(leaves, 1):
        router, there = router_of(number), []
        for sub_tlvs in each.links:
            links.append(network.connect(N9, router, COST))
            there.append(lsa.router_link(links[-1], sub_tlvs))
        back = [lsa.router_link(link, each.back) for link in network[router].links]
        lsas += [
            lsa.e_router_lsa(N9, *there, lsid=number),
            lsa.e_router_lsa(router, *back),
            participation(router, *each.algorithms),
            lsa.locator_lsa(router, lsa.locator(prefix_of(number), algorithm=128)),
        ]
    lab.n9.announce(wait=False)
    stage.flood(lab.n9, *lsas)
    return links


def outcomes(lab, count):
    """For each leaf, the weight of its link or the rules that pruned it."""
    row, in_kernel, found = shown(lab.r1), routes(lab.r1), []
    costs = {route["prefix"]: route["cost"] for route in row["routes"]}
    assert in_kernel == dict.fromkeys(costs, ["r1-n9"])
    for number in range(1, count + 1):
        if cost := costs.get(prefix_of(number)):
            found.append(cost if cost == LARGEST else cost - FIRST_HOP)
        else:
            ends = N9, router_of(number)
            pruned = [it for it in row["prunedLinks"] if (it["from"], it["to"]) == ends]
            found.append(", ".join(sorted({it["rule"] for it in pruned})))
    return found


def expect(lab, *wanted):
    __tracebackhide__ = True
    eventually(lambda: outcomes(lab, len(wanted)), list(wanted))


@pytest.fixture
def check(lab, stage):
    """Takes a definition and pairs of a Leaf and its outcome."""

    def check(fad, *cases):
        __tracebackhide__ = True
        leaves, wanted = zip(*cases)
        links = build_fan(lab, stage, leaves)
        # This comes last, so that no half-built fan is ever judged.
        stage.flood(lab.n9, defining(N9, fad))
        expect(lab, *wanted)
        return links

    return check


# Metrics

EVERY_METRIC = asla(
    delay(2000, 3000),
    te_metric(30),
    generic_metric(BANDWIDTH, 40),
    generic_metric(199, 50),
    generic_metric(200, 60),
)


def test_a_link_that_only_lacks_the_metric_is_a_problem(lab, stage, check):
    """Not if another rule prunes it too, even one that applies later."""
    def reported():
        texts = srv6.problems(lab.r1, "missingMetric")
        return sorted(re.search(r"from (\S+) to (\S+),", it).groups() for it in texts)

    measured, red = asla(delay(20)), asla(admin_group(RED))
    rules = flex.exclude_any(RED), flex.exclude_any(RED, reverse=True)
    links = check(
        definition(128, *rules, metric=DELAY),
        (leaf(back=measured), "no-metric"),
        (leaf(measured, back=measured), 20),
        (leaf(red), "exclude-any"),
        (leaf(back=red), "no-metric"),
        (leaf(algorithms=()), "not-participating"),
    )
    to_r1 = N9, "1.1.1.1"
    eventually(reported, [to_r1, (N9, router_of(1))])
    row = srv6.rows(lab.r1, "problems", kind="missingMetric")[0]
    assert "'delay'" in row["remedy"]

    mended = lsa.router_link(links[0], measured)
    stage.flood(lab.n9, lsa.e_router_lsa(N9, mended, lsid=1))
    eventually(reported, [to_r1])


def test_the_definition_picks_the_metric_and_links_without_it_go(lab, stage, check):
    check(definition(128), (leaf(EVERY_METRIC), COST), (leaf(), COST))

    for metric, weight in ((DELAY, 2000), (TE, 30), (BANDWIDTH, 40), (200, 60)):
        stage.flood(lab.n9, defining(N9, definition(128, metric=metric)))
        expect(lab, weight, "no-metric")


def test_the_delay_is_the_minimum_delay(lab, check):
    counted = counting(lab.r1)
    check(
        definition(128, metric=DELAY),
        (leaf(asla(delay(flex.ANOMALOUS | 7, 9))), 7),
        (leaf(asla(delay(0xFFFFFF))), 0xFFFFFF),
        (leaf(asla(delay(0))), 0),
        (leaf(asla(flex.average_delay(7))), "no-metric"),
        (leaf(back=asla(delay(7))), "no-metric"),
        # RFC 9843 section 2.2
        (leaf(asla(generic_metric(DELAY, 7))), "no-metric"),
    )
    assert counted()["badLinkAttribute"] == 1


def test_sums_saturate_and_the_largest_metric_is_a_last_resort(check):
    check(
        definition(128, metric=TE),
        (leaf(asla(te_metric(LARGEST - FIRST_HOP - 1))), LARGEST - FIRST_HOP - 1),
        (leaf(asla(te_metric(LARGEST - 1))), LARGEST),
        (leaf(asla(te_metric(0xFFFFFFFF))), LARGEST),
        (Leaf([asla(te_metric(0xFFFFFFFF)), asla(te_metric(900))]), 900),
    )


def test_without_a_way_to_derive_it_the_bandwidth_metric_must_be_sent(check):
    check(
        definition(128, flex.reference_bandwidth(0), metric=BANDWIDTH),
        (leaf(maximum_bandwidth(100)), "no-metric"),
        (leaf(asla(generic_metric(BANDWIDTH, 3))), 3),
    )


def test_a_reference_bandwidth_is_divided_by_the_rounded_bandwidth(check):
    check(
        definition(128, flex.reference_bandwidth(1000, 20), metric=BANDWIDTH),
        (leaf(maximum_bandwidth(100)), 10),
        (leaf(maximum_bandwidth(119)), 10),
        (leaf(maximum_bandwidth(120)), 8),
        (leaf(maximum_bandwidth(8)), 125),
        (leaf(maximum_bandwidth(4000)), 1),
        (leaf(maximum_bandwidth(0)), LARGEST),
        (leaf(maximum_bandwidth(100), asla(generic_metric(BANDWIDTH, 77))), 77),
        (leaf(), "no-metric"),
        (Leaf([maximum_bandwidth(100)] * 2), 10),
    )


def test_thresholds_give_a_metric_to_each_range_of_bandwidths(check):
    check(
        definition(128, flex.thresholds((10, 100), (30, 50)), metric=BANDWIDTH),
        (leaf(maximum_bandwidth(9)), LARGEST),
        (leaf(maximum_bandwidth(10)), 100),
        (leaf(maximum_bandwidth(29)), 100),
        (leaf(maximum_bandwidth(30)), 50),
        (leaf(maximum_bandwidth(30), asla(generic_metric(BANDWIDTH, 77))), 77),
        (leaf(), "no-metric"),
    )


@pytest.mark.parametrize(
    "derivation",
    [
        flex.reference_bandwidth(1000, group=True),
        flex.thresholds((100, 10), (200, 5), group=True),
    ],
    ids=["reference", "thresholds"],
)
def test_in_group_mode_parallel_links_add_up(check, derivation):
    plain = maximum_bandwidth(100)
    with_metric = plain + asla(generic_metric(BANDWIDTH, 2))
    check(
        definition(128, derivation, metric=BANDWIDTH),
        (Leaf([plain]), 10),
        (Leaf([plain, plain]), 5),
        (Leaf([with_metric, plain]), 5),
        (Leaf([with_metric, with_metric]), 2),
    )


# Constraints


@pytest.mark.parametrize("reverse", [False, True], ids=["forward", "reverse"])
class TestColors:
    """RFC 9350 section 13, RFC 9917 section 11"""

    @pytest.fixture
    def judge(self, check, reverse):
        def judge(rule, colors, *cases):
            __tracebackhide__ = True
            name = "reverse-" * reverse + rule.__name__.replace("_", "-")
            fan = []
            for attributes, kept in cases:
                # The other direction has colors that would turn the verdict.
                turns = kept == (rule is flex.exclude_any)
                ends = asla(attributes), asla(extended_admin_group(*colors * turns))
                there, back = ends[::-1] if reverse else ends
                fan.append((leaf(there, back=back), COST if kept else name))
            check(definition(128, rule(*colors, reverse=reverse)), *fan)

        return judge

    def test_exclude_any(self, judge):
        judge(
            flex.exclude_any,
            [RED, BLACK],
            (b"", True),
            (admin_group(GREEN), True),
            (admin_group(RED, GREEN), False),
            (extended_admin_group(RED), False),
            (extended_admin_group(RED + 32, BLACK - 1, BLACK + 32), True),
            (extended_admin_group(BLACK), False),
            (admin_group(GREEN) + extended_admin_group(GREEN, BLACK), False),
        )

    def test_include_any(self, judge):
        judge(
            flex.include_any,
            [GREEN, BLUE],
            (b"", False),
            (admin_group(RED, BLUE - 32), False),
            (admin_group(GREEN), True),
            (extended_admin_group(RED, BLUE), True),
            (extended_admin_group(BLACK), False),
        )

    def test_include_all(self, judge):
        judge(
            flex.include_all,
            [GREEN, BLUE],
            (b"", False),
            (admin_group(GREEN), False),
            (extended_admin_group(BLUE), False),
            (extended_admin_group(RED, GREEN, BLUE, BLACK), True),
            (admin_group(GREEN) + extended_admin_group(GREEN, BLUE), True),
        )


def test_exclude_srlg(check):
    check(
        definition(128, flex.exclude_srlg(0xFFFFFFFF, 0, 70)),
        (leaf(), COST),
        (leaf(asla(srlg(1, 69, 71))), COST),
        (leaf(asla(srlg(1, 70))), "exclude-srlg"),
        (leaf(asla(srlg(0))), "exclude-srlg"),
        (leaf(asla(srlg(0xFFFFFFFF))), "exclude-srlg"),
        (leaf(back=asla(srlg(70))), COST),
    )


def test_minimum_bandwidth(check):
    check(
        definition(128, flex.minimum_bandwidth(100)),
        (leaf(maximum_bandwidth(99)), "minimum-bandwidth"),
        (leaf(maximum_bandwidth(100)), COST),
        (leaf(), COST),
        # It has no place there (RFC 9492 section 7).
        (leaf(asla(maximum_bandwidth(99))), COST),
    )


def test_maximum_delay(check):
    check(
        definition(128, flex.maximum_delay(100)),
        (leaf(asla(delay(101))), "maximum-delay"),
        (leaf(asla(delay(100, 5000))), COST),
        (leaf(), COST),
    )


def test_the_first_rule_that_a_link_breaks_is_named(check):
    rules = flex.exclude_any(RED), flex.exclude_srlg(1), flex.include_any(GREEN)
    check(
        definition(128, *rules, flex.maximum_delay(50), metric=TE),
        (leaf(asla(delay(51), srlg(1), admin_group(RED))), "exclude-any"),
        (leaf(asla(delay(51), srlg(1))), "exclude-srlg"),
        (leaf(asla(delay(51))), "include-any"),
        (leaf(asla(delay(51), admin_group(GREEN))), "no-metric"),
        (leaf(asla(delay(51), admin_group(GREEN), te_metric(1))), "maximum-delay"),
    )


def test_a_router_is_in_the_plane_only_while_it_says_so(lab, stage, check):
    outside = "not-participating"
    check(definition(128), (leaf(), COST), (leaf(algorithms=[129]), outside))

    stage.flood(lab.n9, participation(router_of(2), 128, 129))
    expect(lab, COST, COST)

    lab.n9.flush(participation(router_of(1)))
    expect(lab, outside, COST)

    stage.flood(lab.n9, participation(N9))
    expect(lab, outside, outside)


# Whose attributes count (RFC 9492 section 5)


def unmarked(*attributes):
    return asla(*attributes, standard=b"")


def test_only_attributes_marked_for_flexible_algorithm_count(lab, check):
    counted = counting(lab.r1)
    four = delay(4)
    check(
        definition(128, metric=DELAY),
        (leaf(asla(four, standard=b"\xff" * 8, user=b"\xff" * 8)), 4),
        (leaf(asla(four, user=bytes(4))), 4),
        (leaf(asla(delay(9), standard=flex.SR_POLICY), asla(four)), 4),
        (leaf(asla(four, standard=b"\xcf\xff\xff\xff")), "no-metric"),
        (leaf(asla(four, standard=bytes(4))), "no-metric"),
        (leaf(asla(four, standard=bytes(4) + flex.FLEX_ALGO)), "no-metric"),
        (leaf(asla(four, standard=b"", user=flex.FLEX_ALGO)), "no-metric"),
        (leaf(four), "no-metric"),
    )
    assert counted()["otherApplication"] == 3


def test_zero_length_masks_count_only_where_nothing_is_marked_for_us(check):
    check(
        definition(128, flex.exclude_any(RED), metric=DELAY),
        (leaf(unmarked(delay(4))), 4),
        (leaf(unmarked(delay(4), admin_group(RED))), "exclude-any"),
        (leaf(asla(delay(9), standard=flex.RSVP_TE), unmarked(delay(4))), 4),
        (leaf(unmarked(delay(4), admin_group(RED)), asla(delay(9))), 9),
        (leaf(asla(delay(9)), unmarked(delay(4), admin_group(RED))), 9),
        (leaf(unmarked(delay(4)), asla(te_metric(1))), "no-metric"),
    )


def test_attributes_add_up_and_the_first_of_each_counts(check):
    check(
        definition(128, flex.exclude_any(RED), metric=200),
        (leaf(asla(generic_metric(200, 4), generic_metric(200, 3))), 4),
        (leaf(asla(generic_metric(200, 4)), asla(generic_metric(200, 3))), 4),
        (leaf(asla(generic_metric(200, 4)), asla(admin_group(RED))), "exclude-any"),
        (leaf(asla(generic_metric(200, 4), admin_group()), asla(admin_group(RED))), 4),
    )


def test_they_do_so_across_lsas_from_the_lowest_id(lab, stage, check):
    def describe(lsid, *sub_tlvs):
        described = lsa.e_router_lsa(N9, lsa.router_link(link, *sub_tlvs), lsid=lsid)
        return stage.flood(lab.n9, described)[0]

    fad = definition(128, flex.exclude_srlg(1), metric=DELAY)
    (link,) = check(fad, (leaf(unmarked(delay(4))), 4))

    higher = describe(256, asla(delay(9)))
    expect(lab, 9)
    lower = describe(2, asla(delay(20)))
    expect(lab, 20)
    risky = describe(300, asla(srlg(1)))
    expect(lab, "exclude-srlg")
    lab.n9.flush(risky, lower, higher)
    expect(lab, 4)


def test_attributes_for_another_interface_id_do_not_count(lab, stage, check):
    (link,) = check(definition(128, metric=TE), (leaf(asla(te_metric(4))), 4))
    other = lsa.router_link(link._replace(interface_id=7), asla(te_metric(4)))

    stage.flood(lab.n9, lsa.e_router_lsa(N9, other, lsid=1))

    expect(lab, "no-metric")


def test_an_invalid_attribute_is_counted_and_the_rest_is_used(lab, check):
    counted = counting(lab.r1)
    four = asla(delay(4))
    rules = flex.minimum_bandwidth(100), flex.exclude_srlg(1)
    check(
        definition(128, *rules, metric=DELAY),
        (leaf(asla(srlg(1, 2, cut=6)), four), "exclude-srlg"),
        (leaf(asla(extended_admin_group(BLUE, cut=7)), four), 4),
        (leaf(asla(delay(9), standard=flex.FLEX_ALGO * 3), four), 4),
        (leaf(asla(delay(9), standard=b"\x10", user=bytes(3)), four), 4),
        (leaf(maximum_bandwidth(-1), four), 4),
        (leaf(maximum_bandwidth(float("nan")), four), 4),
        (leaf(asla(tlv(0x7777, b"odd"), delay(4))), 4),
    )
    grown = counted()
    assert (grown["badLinkAttribute"], grown["unknownTlv"]) == (6, 1)


def test_a_malformed_attribute_leaves_the_earlier_lsa_in_force(lab, stage, check):
    """RFC 8362 section 5"""
    nine = delay(9)
    malformed = [
        asla(cut=2),
        asla(cut=6),
        asla(nine, length=40),
        asla(delay(9, length=12)),
        asla(delay(9, cut=4)),
        asla(nine, te_metric(1, cut=3)),
        asla(nine, admin_group(RED, cut=0)),
        asla(nine, generic_metric(200, 1, cut=4)),
        asla(nine) + maximum_bandwidth(1, cut=2),
    ]
    fad = definition(128, metric=DELAY)
    link, marker = check(fad, (leaf(asla(delay(4))), 4), (leaf(), "no-metric"))
    counted = counting(lab.r1)

    for each in malformed:
        lab.n9.send_once(lsa.e_router_lsa(N9, lsa.router_link(link, each), lsid=1))
    sound = lsa.router_link(marker, asla(nine))
    stage.flood(lab.n9, lsa.e_router_lsa(N9, sound, lsid=2))

    expect(lab, 4, 9)
    assert counted()["malformedLsa"] == len(malformed)


# Beyond the fan


def test_a_remote_lan_is_judged_by_the_links_to_it(lab, stage):
    """n9 and two routers share it, and the second one's link to it is red."""
    near, far = router_of(1), router_of(2)
    links = lab.n9.network.lan(near, N9, far)
    lab.n9.announce()
    attributes = {N9: delay(30), near: delay(500), far: delay(600) + admin_group(RED)}
    for router, each in attributes.items():
        described = lsa.router_link(links[router], asla(each))
        stage.flood(
            lab.n9, participation(router, 128), lsa.e_router_lsa(router, described)
        )
    stage.flood(
        lab.n9,
        lsa.locator_lsa(near, lsa.locator(A, algorithm=128, metric=2)),
        lsa.locator_lsa(far, lsa.locator(B, algorithm=128)),
        defining(N9, definition(128, flex.exclude_any(RED), metric=DELAY)),
    )
    eventually(lambda: view(lab.r1, "routes", "prefix", "cost"), {A: 42, B: 40})
    eventually(lambda: sorted(routes(lab.r1)), [A, B])

    reverse = flex.exclude_any(RED, reverse=True)
    stage.flood(lab.n9, defining(N9, definition(128, reverse, metric=DELAY)))
    eventually(lambda: sorted(routes(lab.r1)), [A])
    lan = f"{near}:{links[near].interface_id}"
    pruned = {"from": lan, "to": far, "rule": "reverse-exclude-any"}
    assert pruned in shown(lab.r1)["prunedLinks"]


def test_a_link_that_its_far_end_does_not_confirm_is_pruned(lab, stage, check):
    check(definition(128), (leaf(), COST), (leaf(), COST))

    lab.n9.network[router_of(2)].links.clear()
    lab.n9.announce()

    expect(lab, COST, "one-way")
    drawn = lab.r1.show("show ipv6 ospf6 segment-routing topology algorithm 128 dot")
    assert f'"{N9}" -> "10.0.0.2" [label="one-way", style=dashed' in drawn
    assert '"10.0.0.2" [shape=box' in drawn


def test_received_attributes_are_shown_in_the_database(lab, check):
    colors = admin_group(RED), extended_admin_group(RED, BLUE), srlg(7, 8)
    sub_tlvs = maximum_bandwidth(100), EVERY_METRIC, unmarked(*colors)
    check(definition(128), (leaf(*sub_tlvs), COST))

    text = lab.r1.show(
        f"show ipv6 ospf6 database e-router adv-router {N9} linkstate-id 0.0.0.1 detail"
    )

    assert (
        "Maximum Bandwidth Mbps: 100 "
        "Flex Algo Attributes: TE Metric: 30 Minimum Delay: 2000 Maximum Delay: 3000 "
        "Generic Metrics: - Type: bandwidth Value: 40 - Type: 199 Value: 50 "
        "- Type: 200 Value: 60 "
        "Any Application Attributes: Admin Group: 0 Extended Admin Group: 0, 40 "
        "SRLGs: 7, 8"
    ) in re.sub(r"\s+", " ", text)
