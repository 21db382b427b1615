# SPDX-License-Identifier: GPL-2.0-or-later
"""Which definition a router follows, and when it follows none (RFC 9350 section 5).

    r5 ------- n9 . . . 2.0.0.200, 200.0.0.2

r5 takes part in 128, and n9 has locator A in it. The link to n9 costs 10, has a delay
of 100 and a TE metric of 7, so the metric of the route tells which definition won.
"""

from random import Random

import pytest
from lib.ospf6_sr import flex, heard_prefixes, heard_sids, lsa, sid_manager, srv6
from lib.ospf6_sr.flex import DELAY, IGP, TE, definition
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, counting, rib_entry, routes, stage_fixture
from lib.ospf6_sr.tlv import tlv

from .plane import NODE, defining, link_params, own_locator, participation, shown

pytestmark = [pytest.mark.ospf6d]

R5, N9 = "5.5.5.5", "9.9.9.9"
# In this order as numbers, but not with their octets swapped
LOW, HIGH = "2.0.0.200", "200.0.0.2"
FAST = "fc00:128:5::/48"
DISTANCE = {IGP: 10, DELAY: 100, TE: 7}
UNDEFINED = "not taking part: no router advertises a definition"
UNSUPPORTED = "not taking part: the winning definition is unsupported"
SEED = 9350


@lab_fixture
def lab(topology):
    config = own_locator(FAST) + link_params("r5-n9", "delay 100", "metric 7")
    topology.router("r5", config=config)
    topology.neighbor("n9")
    topology.link("r5", "n9")


stage = stage_fixture()


@pytest.fixture(autouse=True)
def network(lab, stage):
    eventually(lambda: shown(lab.r5)["state"], UNDEFINED)
    for router in (LOW, HIGH):
        lab.n9.network.connect(N9, router)
    lab.n9.announce()
    locator = lsa.locator_lsa(N9, lsa.locator(A, algorithm=128))
    stage.flood(lab.n9, participation(N9, 128), locator)


def follows(lab, router, metric):
    __tracebackhide__ = True
    eventually(
        lambda: (shown(lab.r5)["definedBy"], rib_entry(lab.r5, A)["metric"]),
        (router, DISTANCE[metric]),
    )
    eventually(lambda: routes(lab.r5), {A: ["r5-n9"]})


def traces(lab):
    """All that r5 advertises and holds for the algorithm."""
    def ours(values):
        return sum(value.startswith("fc00:128:") for value in values)

    found = {
        "algorithm": 128 in flex.algorithms(lab.n9, R5),
        "locator": FAST in heard_prefixes.locators(lab.n9, R5),
        "advertised SIDs": ours(heard_sids.values(lab.n9, R5)),
        "allocated SIDs": ours(sid_manager.allocated(lab.r5)),
        "routes": len(routes(lab.r5)),
    }
    return {what: int(count) for what, count in found.items() if count}


TAKING_PART = {
    "algorithm": 1,
    "locator": 1,
    "advertised SIDs": 3,
    "allocated SIDs": 3,
    "routes": 1,
}


def inactive_locators(lab):
    return srv6.column(lab.r5, "problems", "problem", kind="algorithmInactive")


def test_a_router_takes_part_only_while_there_is_a_definition(lab, stage):
    eventually(lambda: traces(lab), {})
    assert flex.algorithms(lab.n9, R5) == [0, 1]

    stage.flood(lab.n9, defining(N9, definition(128)))
    eventually(lambda: traces(lab), TAKING_PART)
    assert shown(lab.r5)["participating"]
    assert inactive_locators(lab) == []

    lab.n9.flush(defining(N9))
    eventually(lambda: traces(lab), {})
    assert not shown(lab.r5)["participating"]
    # Stray packets to our own locator must still not follow a default route.
    assert [route["type"] for route in lab.r5.kernel_routes(FAST)] == ["blackhole"]
    assert UNDEFINED in lab.r5.show("show ipv6 ospf6 flex-algo")
    assert f"algorithm 128 in area 0.0.0.0 of VRF default: {UNDEFINED}" in lab.r5.log()
    assert inactive_locators(lab) == [
        "Locator fast is not advertised: we take no part in algorithm 128"
    ]


def test_the_highest_priority_wins_and_then_the_highest_router_id(lab, stage):
    """Neither LOW nor HIGH takes part, which is no bar to defining."""
    stage.flood(lab.n9, defining(N9, definition(128, metric=IGP, priority=127)))
    follows(lab, N9, IGP)

    stage.flood(lab.n9, defining(LOW, definition(128, metric=DELAY, priority=128)))
    follows(lab, LOW, DELAY)

    stage.flood(lab.n9, defining(HIGH, definition(128, metric=TE, priority=128)))
    follows(lab, HIGH, TE)

    stage.flood(lab.n9, defining(HIGH, definition(128, metric=TE, priority=0)))
    follows(lab, LOW, DELAY)

    lab.n9.flush(defining(LOW))
    follows(lab, N9, IGP)


def mismatches(lab):
    return srv6.problems(lab.r5, "definitionMismatch")


def test_a_losing_definition_that_differs_is_a_problem(lab, stage):
    stage.flood(lab.n9, defining(HIGH, definition(128, priority=200)))
    follows(lab, HIGH, IGP)
    for what, loser in [
        ("metric type", definition(128, metric=TE)),
        ("calculation type", definition(128, calculation=1)),
        ("M-flag", definition(128, flex.flags(1 << 31))),
        ("affinities", definition(128, flex.exclude_any(40, reverse=True))),
        ("excluded SRLGs", definition(128, flex.exclude_srlg(7))),
        ("minimum bandwidth", definition(128, flex.minimum_bandwidth(10))),
        ("maximum delay", definition(128, flex.maximum_delay(0))),
        ("bandwidth metric", definition(128, flex.reference_bandwidth(1000))),
        ("unsupported parts", definition(128, tlv(999, b""))),
    ]:
        stage.flood(lab.n9, defining(LOW, loser))
        text = (
            f"In area 0.0.0.0, the definition of algorithm 128 by {LOW} differs in its"
            f" {what} from the winning one by {HIGH}"
        )
        eventually(lambda: mismatches(lab), [text])

    lab.n9.flush(defining(LOW))
    eventually(lambda: mismatches(lab), [])


def test_definitions_that_mean_the_same_are_no_problem(lab, stage):
    """Nor is one that does not stand for election: a router's second, a lost one's."""
    plain = flex.exclude_any(0), flex.exclude_srlg(7, 8)
    padded = tlv(flex.EXCLUDE_ANY, bytes([0, 0, 0, 1, 0, 0, 0, 0]))
    other = definition(128, metric=TE)
    stage.flood(
        lab.n9,
        defining(LOW, definition(128, padded, flex.exclude_srlg(8, 7, 8)), other),
        defining("3.3.3.3", other),
        defining(HIGH, definition(128, *plain, priority=200)),
    )
    follows(lab, HIGH, IGP)
    assert mismatches(lab) == []


def test_our_own_definition_stands_for_election_like_any_other(lab, stage):
    stage.flood(lab.n9, defining(LOW, definition(128, metric=DELAY)))
    stage.configure(lab.r5, NODE, "metric-type te")
    stage.configure(lab.r5, NODE, "priority 255")
    follows(lab, LOW, DELAY)

    stage.configure(lab.r5, NODE, "advertise-definition")
    lab.r5.configure(f"{NODE}\n no priority")
    follows(lab, R5, TE)

    stage.flood(lab.n9, defining(N9, definition(128, metric=IGP)))
    follows(lab, N9, IGP)
    assert flex.definitions(lab.n9, R5) == {128: definition(128, metric=TE)}

    lab.r5.configure(f"{NODE}\n priority 129")
    follows(lab, R5, TE)


def test_the_definition_of_an_unreachable_router_does_not_count(lab, stage):
    stage.flood(
        lab.n9,
        defining(LOW, definition(128, metric=DELAY)),
        defining(HIGH, definition(128, metric=TE)),
    )
    follows(lab, HIGH, TE)

    lab.n9.network.disconnect(N9, HIGH)
    lab.n9.announce()
    follows(lab, LOW, DELAY)

    lab.n9.network.connect(N9, HIGH)
    lab.n9.announce()
    follows(lab, HIGH, TE)


def test_of_two_definitions_in_one_lsa_the_first_counts(lab, stage):
    counted = counting(lab.r5)
    first, second = definition(128, priority=1), definition(128, metric=TE)

    stage.flood(lab.n9, defining(N9, definition(129, metric=DELAY), first, second))

    follows(lab, N9, IGP)
    assert counted()["repeatedTlv"] == 1


def test_of_a_routers_lsas_area_scope_counts_and_then_the_lowest_id(lab, stage):
    def flood(metric, priority, **header):
        sent = defining(N9, definition(128, metric=metric, priority=priority), **header)
        return stage.flood(lab.n9, sent)[0]

    flood(IGP, 255, scope=lsa.AS_SCOPE, lsid=1)
    follows(lab, N9, IGP)

    higher = flood(DELAY, 200, lsid=256)
    follows(lab, N9, DELAY)

    link_scoped = flood(IGP, 255, scope=lsa.LINK_SCOPE, lsid=1)
    lower = flood(TE, 100, lsid=2)
    follows(lab, N9, TE)

    lab.n9.flush(lower)
    follows(lab, N9, DELAY)

    lab.n9.flush(link_scoped, higher)
    follows(lab, N9, IGP)


def test_an_algorithm_that_is_not_configured_is_shown_but_not_followed(lab, stage):
    stage.flood(
        lab.n9,
        participation(N9, 128, 255),
        lsa.locator_lsa(N9, lsa.locator(B, algorithm=255), lsid=1),
        defining(N9, definition(255, metric=TE), definition(128)),
    )
    follows(lab, N9, IGP)
    eventually(lambda: flex.algorithms(lab.n9, R5), [0, 1, 128])
    assert "not configured on this router" in shown(lab.r5, 255)["state"]

    stage.configure(lab.r5, "router ospf6", "flex-algo 255")
    eventually(lambda: routes(lab.r5), {A: ["r5-n9"], B: ["r5-n9"]})
    eventually(lambda: flex.algorithms(lab.n9, R5), [0, 1, 128, 255])
    assert [rib_entry(lab.r5, each)["metric"] for each in (A, B)] == [10, 7]

    lab.r5.configure("router ospf6\n no flex-algo 255")
    eventually(lambda: routes(lab.r5), {A: ["r5-n9"]})
    eventually(lambda: flex.algorithms(lab.n9, R5), [0, 1, 128])


BEYOND_US = {
    "calculation type 2": definition(128, calculation=2),
    "metric type 127": definition(128, metric=127),
    "flag 1": definition(128, flex.flags(flex.M_FLAG | 0x40000000)),
    "flag 63": definition(128, flex.flags(0, 1)),
    "sub-TLV 999": definition(128, flex.exclude_any(0), tlv(999, b"odd")),
}


@pytest.mark.parametrize("reason", BEYOND_US)
def test_an_unsupported_winner_ends_our_part_despite_the_runner_up(lab, stage, reason):
    stage.flood(lab.n9, defining(LOW, definition(128)))
    eventually(lambda: traces(lab), TAKING_PART)
    logged = lab.r5.log().count(UNSUPPORTED)

    stage.flood(lab.n9, defining(HIGH, BEYOND_US[reason]))

    eventually(lambda: traces(lab), {})
    row = shown(lab.r5)
    assert (row["state"], row["definedBy"]) == (UNSUPPORTED, HIGH)
    assert row["definition"]["unsupported"] == reason
    assert f"Unsupported: {reason}\n" in lab.r5.show("show ipv6 ospf6 flex-algo 128")
    assert lab.r5.log().count(UNSUPPORTED) == logged + 1
    assert f"{UNSUPPORTED}: {reason}, from {HIGH}\n" in lab.r5.log()

    stage.flood(lab.n9, defining(LOW, definition(128, metric=TE, priority=129)))
    follows(lab, LOW, TE)


def test_what_the_rfcs_tell_a_receiver_to_overlook_is_overlooked(lab, stage):
    harmless = [
        flex.flags(flex.M_FLAG, 0),
        flex.maximum_delay(0xFF000000 | 100),
        # These two are void in themselves (RFC 9843 section 4.1.4.1, RFC 9917).
        flex.reference_bandwidth(0),
        flex.include_any(5, reverse=True, cut=3),
    ]

    stage.flood(lab.n9, defining(N9, definition(128, *harmless, calculation=1)))

    follows(lab, N9, IGP)
    assert shown(lab.r5)["definition"] == {
        "algorithm": 128,
        "priority": 128,
        "metricType": "igp",
        "calculationType": 1,
        "mFlag": True,
        "maximumDelay": 100,
    }


CONSTRAINTS = [
    flex.exclude_any(0, 70),
    flex.include_any(1, 31),
    flex.include_all(32),
    flex.flags(flex.M_FLAG),
    flex.exclude_srlg(4294967295, 7),
    flex.minimum_bandwidth(2.5),
    flex.maximum_delay(16777215),
    flex.exclude_any(2, reverse=True),
    flex.include_any(3, reverse=True),
    flex.include_all(4, 5, reverse=True),
]
REFERENCE = flex.reference_bandwidth(1000, 20, group=True)
THRESHOLDS = flex.thresholds((10, 100), (1000, 5))


def test_every_part_of_a_received_definition_is_shown(lab, stage):
    stage.flood(
        lab.n9,
        defining(
            N9,
            definition(128, *CONSTRAINTS, REFERENCE, metric=200, priority=3),
            definition(129, THRESHOLDS, metric=flex.BANDWIDTH),
        ),
    )

    assert shown(lab.r5)["definition"] == {
        "algorithm": 128,
        "priority": 3,
        "metricType": "200",
        "calculationType": 0,
        "mFlag": True,
        "excludeAny": [0, 70],
        "includeAny": [1, 31],
        "includeAll": [32],
        "reverseExcludeAny": [2],
        "reverseIncludeAny": [3],
        "reverseIncludeAll": [4, 5],
        "excludeSrlgs": [7, 4294967295],
        "minimumBandwidthMbps": 2.5,
        "maximumDelay": 16777215,
        "referenceBandwidthMbps": 1000,
        "granularityMbps": 20,
        "groupMode": True,
    }
    assert shown(lab.r5, 129)["definition"]["thresholds"] == [
        {"bandwidthMbps": 10, "metric": 100},
        {"bandwidthMbps": 1000, "metric": 5},
    ]
    in_database = lab.r5.show("show ipv6 ospf6 database router-information detail")
    assert "Exclude Any: 0, 70\n" in in_database


def test_an_invalid_definition_is_counted_and_leaves_the_runner_up_in_force(lab, stage):
    contents = [
        *([each, each] for each in (*CONSTRAINTS, REFERENCE, THRESHOLDS)),
        [REFERENCE, THRESHOLDS],
        [THRESHOLDS, REFERENCE],
        [flex.exclude_any(0, cut=3)],
        [flex.include_any(40, cut=6)],
        [flex.include_all(0, cut=1)],
        [flex.flags(0, cut=1)],
        [flex.exclude_srlg(1, 2, cut=7)],
        [flex.minimum_bandwidth(1, cut=0)],
        [flex.minimum_bandwidth(float("nan"))],
        [flex.maximum_delay(1, cut=3)],
        [flex.reference_bandwidth(1000, cut=8)],
        [flex.reference_bandwidth(-1)],
        [flex.thresholds()],
        [flex.thresholds((1, 1), (2, 2), cut=16)],
        [flex.exclude_any(0, length=8)],
    ]
    invalid = [definition(128, *each, priority=255) for each in contents]
    invalid += [definition(algorithm, priority=255) for algorithm in (0, 127)]
    counted = counting(lab.r5)

    stage.flood(
        lab.n9,
        *(defining(HIGH, each, lsid=lsid) for lsid, each in enumerate(invalid)),
        defining(HIGH, definition(128, cut=3), lsid=100),
        defining(HIGH, definition(128, priority=255, length=40), lsid=101),
    )
    stage.flood(lab.n9, defining(LOW, invalid[0], definition(128, metric=DELAY)))

    follows(lab, LOW, DELAY)
    grown = counted()
    assert grown["badDefinition"] == len(invalid) + 1
    assert (grown["tlvLength"], grown["tlvOverrun"]) == (1, 2)
    assert "invalid algorithm definition" in lab.r5.log()


def damaged(random, data, spare):
    data = bytearray(data)
    for _ in range(random.randint(1, 3)):
        octet = random.choice([0, 1, 3, 4, 8, 9, 12, 127, 128, 255])
        data[random.randrange(spare, len(data))] = octet
    return bytes(data)


def test_mutated_definitions_and_attributes_leave_the_daemon_up_and_full(lab, stage):
    random, exchanges = Random(SEED), lab.n9.exchanges()
    counted = counting(lab.r5)
    attributes = flex.maximum_bandwidth(10) + flex.asla(
        flex.delay(5),
        flex.srlg(1, 2),
        flex.admin_group(1),
        flex.extended_admin_group(1, 32),
        flex.generic_metric(flex.BANDWIDTH, 9),
    )
    links = [lab.n9.link_to_daemon(), *lab.n9.network[N9].links]

    for _ in range(12):
        for lsid in range(1, 11):
            subs = random.sample([*CONSTRAINTS, REFERENCE, THRESHOLDS], 3)
            sound = definition(128, *subs, metric=flex.BANDWIDTH)
            stage.flood(
                lab.n9, defining(N9, damaged(random, sound, 5), lsid=lsid), wait=False
            )
            link = lsa.router_link(random.choice(links), damaged(random, attributes, 0))
            # One that is malformed would be retransmitted for ever.
            lab.n9.send_once(lsa.e_router_lsa(N9, link, lsid=lsid))
        assert "Algorithm: 128" in lab.r5.show("show ipv6 ospf6 flex-algo")
        lab.r5.show("show ipv6 ospf6 segment-routing topology algorithm 128 dot")
    assert lab.r5.show_json("show ipv6 ospf6 database detail")

    # The stage flushes only what it has flooded.
    stage.flood(lab.n9, *(lsa.e_router_lsa(N9, lsid=lsid) for lsid in range(1, 11)))
    stage.flood(lab.n9, defining(HIGH, definition(128, metric=TE, priority=255)))
    follows(lab, HIGH, TE)
    assert {"badDefinition", "badLinkAttribute", "malformedLsa"} < set(counted())
    assert (lab.n9.state(), lab.n9.exchanges()) == ("Full", exchanges)
