# SPDX-License-Identifier: GPL-2.0-or-later
"""Paths and policies as ospf6d shows them and zebra resolves them.

The network is that of lib/ospf6_sr/policy.py, with r7 in another area behind r6.
All routers but r5 are in plane 128, which minimizes the delay. The link r1-r2 is
red, r2-r6 is in SRLG 7, and only the way over r5 has more than 10 Mbit/s. Packets are
sent in ospf6_provider_dataplane, and tests/oracle has the search on random networks.
"""

import json
import signal

import pytest
from lib.ospf6_sr import operation, policy, restart, sid_manager, srv6
from lib.ospf6_sr.dataplane import learned_sid
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.policy import ENDPOINT
from lib.ospf6_sr.poll import eventually

pytestmark = [pytest.mark.ospf6d, pytest.mark.staticd]

SHOW = "show ipv6 ospf6 segment-routing srv6"
PREFIX = "fd00:1::/64"
UNSTEERED = [("r1-r2", [])]
FAST = "candidate-path preference 100 dynamic metric-type delay"
PLANE = """
router ospf6
 segment-routing srv6
  locator fast algorithm 128
 flex-algo 128
  advertise-definition
  metric-type delay
"""


@lab_fixture
def lab(topology):
    topology.router("r1", "r2", daemons=("staticd",))
    topology.router("r3", "r4", "r5", "r6", "r7")
    policy.declare_links(topology)
    topology.link("r6", "r7", area=1)


@pytest.fixture(scope="module", autouse=True)
def network(lab):
    for router in lab.routers:
        router.configure(policy.delays(router.name) + restart.GRACEFUL)
        if router is not lab.r5:
            prefix = f"prefix fc00:128:{router.name[1]}::/48 block-len 32 node-len 16"
            sid_manager.configure_locator(router, "fast", prefix)
            router.configure(PLANE)
    lab.r6.configure(policy.link_params("r6-r7", "delay 100"))
    lab.r7.configure(policy.link_params("r7-r6", "delay 100"))
    lab.r1.configure(
        "affinity-map red bit-position 3\n"
        + policy.link_params("r1-r2", "affinity red", "metric 7")
    )
    lab.r2.configure(
        "interface r2-r6\nipv6 ospf6 srlg 7\n" + policy.link_params("r2-r6", "metric 8")
    )
    for router, far in (lab.r1, "r5"), (lab.r5, "r6"):
        router.configure(policy.link_params(f"{router.name}-{far}", "max-bw 1.25e9"))
    eventually(lambda: policy.path(lab.r1, "7.7.7.7 algorithm 128")["cost"], 3100)
    eventually(lambda: way(lab, "exclude-any red exclude-node 3.3.3.3"), "1 5 6")


@pytest.fixture(autouse=True)
def cleaned(lab):
    yield
    for row in policy.rows(lab.r1):
        if row.get("origin") == "configured":
            name = f"color {row['color']} endpoint {row['endpoint']}"
            srv6.configure(lab.r1, f"no policy {name}")


@pytest.fixture
def route(lab):
    """A static route of color 5"""
    line = f"ipv6 route {PREFIX} {ENDPOINT} color 5"
    lab.r1.configure(line)
    yield
    lab.r1.configure(f"no {line}")


def way(lab, constraints, to="6.6.6.6"):
    """The routers' numbers, or the reason"""
    shown = policy.path(lab.r1, f"{to} {constraints}")
    if not shown["found"]:
        assert shown["explanation"] and shown["segments"] == [] and "cost" not in shown
        return shown["reason"]
    return " ".join(row["router"][0] for row in shown["routers"])


def cross_connect(lab, near, far, within="fc00:0::/32"):
    return learned_sid(lab.r1, near, "End.X", to=far, within=within)["sid"]


def decapsulation(lab, router, algorithm=0):
    locator = f"fc00:{algorithm}:{router.name[1]}::/48"
    advertiser = lab.r6 if router is lab.r7 else router
    return learned_sid(lab.r1, advertiser, "End.DT6", within=locator)["sid"]


def fastest(lab):
    return [("r1-r3", [cross_connect(lab, lab.r3, lab.r4), decapsulation(lab, lab.r6)])]


def steered(lab):
    return policy.steered(lab.r1, PREFIX)


def configure(lab, *lines, **options):
    lab.r1.configure(policy.section(5, *lines, **options))


# Asking


@pytest.mark.parametrize(
    "constraints, expected",
    [
        ("", "1 2 6"),
        ("metric-type delay", "1 3 4 6"),
        ("metric-type te", "1 2 6"),
        ("metric-type te exclude-srlg 6,7", "noPath"),
        ("exclude-any red", "1 3 4 6"),
        ("include-any red", "noPath"),
        ("include-all blue", "unknownAffinity"),
        ("exclude-srlg 7", "1 3 4 6"),
        ("metric-type delay minimum-bandwidth 11", "1 5 6"),
        ("metric-type delay minimum-bandwidth 10", "1 3 4 6"),
        ("exclude-node 2.2.2.2", "1 3 4 6"),
        ("exclude-node 3.3.3.3,2.2.2.2", "1 5 6"),
        ("exclude-node 6.6.6.6", "noPath"),
        ("include-node 3.3.3.3", "1 3 1 2 6"),
        ("include-node 5.5.5.5,4.4.4.4", "1 2 6 5 6 4 6"),
        ("include-node 9.9.9.9", "unknownRouter"),
        ("max-metric igp 20", "1 2 6"),
        ("max-metric igp 19", "overBound"),
        ("max-metric delay 9999", "1 3 4 6"),
        ("metric-type delay max-metric igp 89", "1 2 6"),
        ("max-metric delay 2999", "overBound"),
        ("metric-type delay max-sids 2", "1 3 4 6"),
        ("metric-type delay max-sids 1", "tooManySegments"),
        ("algorithm 128", "1 3 4 6"),
        ("algorithm 128 exclude-node 3.3.3.3", "1 2 6"),
        ("algorithm 128 metric-type igp", "1 2 6"),
        ("algorithm 129", "noAlgorithm"),
        ("from 3.3.3.3", "3 1 2 6"),
        ("from 2.2.2.2 metric-type delay exclude-srlg 7", "2 1 3 4 6"),
        ("from 6.6.6.6", "ownEndpoint"),
    ],
)
def test_the_path_under_constraints(lab, constraints, expected):
    eventually(lambda: way(lab, constraints), expected)


def test_an_answer_has_the_costs_and_the_fewest_sids(lab):
    cross = cross_connect(lab, lab.r3, lab.r4)

    shortest = policy.path(lab.r1, ENDPOINT)
    fast = policy.path(lab.r1, "fc00:0:6::1 metric-type delay")
    plane = policy.path(lab.r1, "6.6.6.6 algorithm 128")

    assert (shortest["cost"], shortest["segments"]) == (20, ["fc00:0:6::"])
    assert shortest["costs"] == {"igp": 20, "te": 15, "delay": 10000}
    assert (fast["cost"], fast["segments"]) == (3000, [cross, "fc00:0:6::"])
    assert fast["costs"] == {"igp": 90, "delay": 3000}
    assert fast["sids"][0] == {"sid": cross, "router": "3.3.3.3", "neighbor": "4.4.4.4"}
    assert fast["ipv6Segments"] == [cross, decapsulation(lab, lab.r6)]
    assert (plane["cost"], plane["segments"]) == (3000, ["fc00:128:6::"])
    assert f"Segments: {cross}, fc00:0:6::" in lab.r1.show(
        f"{SHOW} path 6.6.6.6 metric-type delay"
    )


def test_a_list_uses_every_equal_branch_that_meets_the_constraints(lab):
    lab.r3.configure("interface r3-r4\nipv6 ospf6 cost 40")
    try:
        question = "4.4.4.4 from 3.3.3.3"
        eventually(lambda: policy.path(lab.r1, question)["cost"], 40)
        lab.r3.configure("interface r3-r4\nipv6 ospf6 cost 60")
        eventually(lambda: policy.path(lab.r1, question)["routerCount"], 5)
        both = policy.path(lab.r1, question)
        one = policy.path(lab.r1, f"{question} exclude-any red")
    finally:
        lab.r3.configure("interface r3-r4\nipv6 ospf6 cost 50")

    assert (both["segments"], both["costs"]["delay"]) == (["fc00:0:4::"], 12000)
    assert one["segments"] == [cross_connect(lab, lab.r3, lab.r4)]


def test_the_drawing_has_the_path_in_bold(lab):
    lines = lab.r1.show(f"{SHOW} path 6.6.6.6 exclude-any red dot").splitlines()

    assert (lines[0], lines[-1]) == ('digraph "path" {', "}")
    assert sorted(line.split()[:3:2] for line in lines if "bold" in line) == [
        ['"1.1.1.1"', '"3.3.3.3"'],
        ['"3.3.3.3"', '"4.4.4.4"'],
        ['"4.4.4.4"', '"6.6.6.6"'],
    ]
    assert [line.split()[0] for line in lines if "constraints" in line] == ['"1.1.1.1"']


@pytest.mark.parametrize(
    "question, reason",
    [
        ("9.9.9.9", "unknownRouter"),
        ("2001:db8:99::1", "unknownRouter"),
        ("1.1.1.1", "ownEndpoint"),
        ("7.7.7.7 metric-type delay", "otherArea"),
        ("fc00:0:7::1 exclude-node 2.2.2.2", "otherArea"),
        ("2001:db8::7", "otherArea"),
        ("5.5.5.5 algorithm 128", "noPath"),
    ],
)
def test_no_path_is_claimed(lab, question, reason):
    assert way(lab, "", question) == reason


def test_a_plane_reaches_another_area(lab):
    shown = policy.path(lab.r1, "fc00:0:7::1 algorithm 128")

    assert (shown["to"], shown["segments"]) == ("7.7.7.7", ["fc00:128:7::"])
    assert "routers" not in shown and "costs" not in shown


def test_a_list_respects_the_msds(lab):
    def limit(router, line):
        srv6.configure(router, f"node-msd\n{line}")

    def answer():
        return policy.path(lab.r1, "6.6.6.6 metric-type delay")

    try:
        limit(lab.r1, "max-h-encaps 2")
        eventually(lambda: answer()["takesServiceSid"], False)
        assert len(answer()["ipv6Segments"]) == 2
        limit(lab.r1, "max-h-encaps 1")
        eventually(lambda: answer()["reason"], "tooManySegments")
        limit(lab.r1, "no max-h-encaps")
        limit(lab.r3, "max-segs-left 0")
        links = (lab.r1, lab.r3), (lab.r4, lab.r6)
        around = [cross_connect(lab, *each) for each in links]
        eventually(lambda: answer()["segments"], around)
    finally:
        limit(lab.r1, "no max-h-encaps")
        limit(lab.r3, "no max-segs-left")
    eventually(lambda: answer()["takesServiceSid"], True)


# Policies


def test_a_static_route_takes_its_policy_and_leaves_it(lab, route):
    eventually(lambda: steered(lab), UNSTEERED)

    configure(lab, FAST)
    eventually(lambda: steered(lab), fastest(lab))
    eventually(lambda: policy.state(lab.r1, 5)["routes"]["ipv6"], 1)
    assert "3000" in lab.r1.show(f"{SHOW} policy")

    srv6.configure(lab.r1, f"no policy color 5 endpoint {ENDPOINT}")
    eventually(lambda: steered(lab), UNSTEERED)


def test_a_policy_falls_through_its_candidates_and_says_why(lab, route):
    cross = cross_connect(lab, lab.r3, lab.r4)
    configure(
        lab,
        f"candidate-path preference 200 explicit {cross}",
        "candidate-path preference 100 dynamic exclude-node 2.2.2.2,5.5.5.5",
    )

    def states():
        paths = policy.state(lab.r1, 5)["candidatePaths"]
        return [each.get("reason", each["state"]) for each in paths]

    eventually(states, ["active", "not-preferred"])
    eventually(lambda: steered(lab), fastest(lab))
    lab.r4.link_down("r4-r3")
    try:
        eventually(states, ["unknownSid", "noPath"])
        eventually(lambda: steered(lab), UNSTEERED)
        assert "take the shortest path" in srv6.problems(lab.r1, "policyDown")[0]
        configure(lab, "drop-upon-invalid")
        eventually(lambda: steered(lab), "drop")
        assert policy.state(lab.r1, 5)["state"] == "dropping"
    finally:
        lab.r4.link_up("r4-r3")

    eventually(states, ["active", "not-preferred"])
    eventually(lambda: steered(lab), fastest(lab))
    texts = [each["text"] for each in policy.state(lab.r1, 5)["history"]]
    assert f"down, and drops: 3.3.3.3 advertises no SID {cross}" in "".join(texts)
    assert texts[-1] == f"up on preference 200, by {cross}"
    assert operation.history(lab.r1, "policy", color=5)[-1]["text"].endswith(texts[-1])
    assert texts[-1] in lab.r1.show(f"{SHOW} policy color 5 detail")


def test_a_link_that_returns_does_not_take_the_policy_down(lab, route):
    """Its SID is advertised after the link."""
    configure(lab, FAST, "drop-upon-invalid")
    lab.r4.link_down("r4-r3")
    try:
        eventually(lambda: policy.state(lab.r1, 5)["cost"], 6000)
    finally:
        lab.r4.link_up("r4-r3")
    eventually(lambda: policy.state(lab.r1, 5)["cost"], 3000)

    events = [each["text"] for each in policy.state(lab.r1, 5)["history"]]
    assert all(text.startswith("up") for text in events[1:]), events


def test_only_a_change_that_bears_on_a_policy_has_it_computed(lab):
    def computed():
        return srv6.show(lab.r1, "counters")["computed"]["policies"]

    def set_delay(router, interface, delay):
        router.configure(policy.link_params(interface, f"delay {delay}"))

    configure(lab, FAST, endpoint="2001:db8::3")
    eventually(lambda: policy.state(lab.r1, 5, "2001:db8::3")["cost"], 1000)
    before = computed()
    lab.r7.configure("interface r7-r6\nipv6 ospf6 cost 11")
    lab.r6.configure("interface r6-r7\nipv6 ospf6 cost 11")
    eventually(lambda: policy.path(lab.r1, "7.7.7.7")["cost"], 31)
    assert computed() == before

    set_delay(lab.r1, "r1-r3", 1500)
    eventually(lambda: policy.state(lab.r1, 5, "2001:db8::3")["cost"], 1500)
    set_delay(lab.r1, "r1-r3", 1000)
    assert computed() > before


@pytest.mark.parametrize(
    "sids, reason",
    [
        ("fc00:0:3:: fc00:0:6::", None),
        ("fc00:0:3:: fc00:0:7:: fc00:0:7:99::", None),
        ("fc00:0:3:99:: fc00:0:6::", "unknownSid"),
        ("fc00:0:3:: fc00:0:99::", "unknownSid"),
        ("fc00:0:3:: 2001:db8::6", "unknownSid"),
        ("unchecked fc00:0:3:: fc00:0:99::", None),
        ("unchecked fc00:0:99:: fc00:0:6::", "unreachableSid"),
        ("unchecked fc00:0:1:99:: fc00:0:6::", "unreachableSid"),
        (" ".join(["fc00:0:3:: fc00:0:4::"] * 4), "tooManySegments"),
    ],
)
def test_an_explicit_list_is_checked(lab, sids, reason):
    configure(lab, f"candidate-path preference 1 explicit {sids}")

    def outcome():
        shown = policy.state(lab.r1, 5)
        return shown["state"], shown.get("reason")

    eventually(outcome, ("down" if reason else "up", reason))


def test_an_explicit_list_reaches_another_area(lab):
    line = f"ipv6 route {PREFIX} 2001:db8::7 color 5"
    explicit = "candidate-path preference 1 explicit fc00:0:3:: fc00:0:7::"
    configure(lab, explicit, endpoint="2001:db8::7")
    lab.r1.configure(line)
    try:
        expected = [("r1-r3", ["fc00:0:3::", decapsulation(lab, lab.r7)])]
        eventually(lambda: steered(lab), expected)
    finally:
        lab.r1.configure(f"no {line}")


def test_a_steered_route_follows_the_way_to_its_first_segment(lab, route):
    configure(lab, "candidate-path preference 1 explicit fc00:0:4:: fc00:0:6::")
    segments = ["fc00:0:4::", decapsulation(lab, lab.r6)]
    eventually(lambda: steered(lab), [("r1-r2", segments)])

    lab.r3.configure("interface r3-r4\nipv6 ospf6 cost 20")
    try:
        eventually(lambda: steered(lab), [("r1-r2", segments), ("r1-r3", segments)])
    finally:
        lab.r3.configure("interface r3-r4\nipv6 ospf6 cost 50")


def test_a_route_is_not_steered_into_itself_and_spoils_no_other(lab, route):
    line = f"ipv6 route fc00:0:3::/64 {ENDPOINT} color 5"
    passing = FAST.replace("metric-type delay", "include-node 3.3.3.3")
    configure(lab, passing, "drop-upon-invalid")
    lab.r1.configure(line)
    try:
        eventually(lambda: policy.state(lab.r1, 5)["routes"]["total"], 2)
        eventually(lambda: policy.steered(lab.r1, "fc00:0:3::/64"), UNSTEERED)
        segments = ["fc00:0:3::", decapsulation(lab, lab.r6)]
        eventually(lambda: steered(lab), [("r1-r2", segments)])
    finally:
        lab.r1.configure(f"no {line}")


def test_a_route_to_the_endpoint_itself_keeps_no_old_list(lab):
    host = f"{ENDPOINT}/128"
    line = f"ipv6 route {host} {ENDPOINT} color 5"

    def static():
        routes = lab.r1.show_json(f"show ipv6 route {host}")[host]
        hops = [hop for each in routes for hop in each["nexthops"]]
        return [each["interfaceName"] for each in hops if "seg6" in each]

    configure(lab, FAST)
    lab.r1.configure(line)
    try:
        eventually(static, ["r1-r3"])
        configure(lab, f"no {FAST}")
        eventually(static, [])
        eventually(lambda: lab.r1.out_interfaces(host), ["r1-r2"])
    finally:
        lab.r1.configure(f"no {line}")


def test_a_prefix_that_covers_the_endpoint_does_not_stand_in_for_it(lab):
    lines = (f"ipv6 route 2001:db8:77::{each} blackhole" for each in ("/48", "2/128"))
    lab.r2.configure("\n".join([*lines, "router ospf6\nredistribute static"]))
    try:
        eventually(lambda: way(lab, "", "2001:db8:77::2"), "1 2")
        eventually(lambda: way(lab, "", "2001:db8:77::1"), "otherArea")
    finally:
        lab.r2.configure("router ospf6\nno redistribute static")


def test_a_refused_line_of_a_file_takes_no_policy_with_it(lab):
    lines = [
        *(policy.section(color, FAST) for color in range(100, 160)),
        "policy color 160 endpoint ::",
        policy.section(161, "binding-sid fc00:0:1:c::", FAST),
        policy.section(162, FAST, "binding-sid fc00:0:1:c::"),
        policy.section(163, FAST, "candidate-path preference 1 explicit ff02::1"),
        "exit\nsid fc00:0:1:c:: behavior end",
    ]

    succeeded, _ = lab.r1.load("\n".join(lines))

    assert not succeeded
    eventually(
        lambda: [it["color"] for it in policy.rows(lab.r1) if it["state"] == "up"],
        [*range(100, 160), 161, 162, 163],
    )


def test_a_next_hop_that_went_while_it_dropped_does_not_come_back(lab, route):
    other = "2001:db8::5"
    line = f"ipv6 route {PREFIX} {other} color 6"
    configure(lab, FAST)
    lab.r1.configure(policy.section(6, "drop-upon-invalid", endpoint=other))
    lab.r1.configure(line)
    eventually(lambda: policy.state(lab.r1, 6, other)["routes"]["total"], 1)
    lab.r1.configure(f"no {line}")
    eventually(lambda: policy.state(lab.r1, 6, other)["routes"]["total"], 0)

    lab.r1.configure(policy.section(6, FAST, endpoint=other))
    eventually(lambda: policy.state(lab.r1, 6, other)["state"], "up")
    configure(lab, "candidate-path preference 200 dynamic")

    eventually(lambda: steered(lab), [("r1-r2", [decapsulation(lab, lab.r6)])])


def test_a_service_sid_names_an_endpoint_in_another_area(lab):
    endpoint, service = "2001:db8::7", decapsulation(lab, lab.r7)
    line = f"ipv6 route {PREFIX} {endpoint} color 5 segments "
    plane = "candidate-path preference 1 dynamic algorithm 128"
    configure(lab, plane, endpoint=endpoint)
    lab.r1.configure(line + "fd00:99::")
    try:
        eventually(lambda: policy.state(lab.r1, 5, endpoint)["routes"]["total"], 1)
        assert policy.state(lab.r1, 5, endpoint)["reason"] == "otherArea"
        lab.r1.configure(line + service)
        eventually(lambda: steered(lab), [("r1-r3", ["fc00:128:7::", service])])
    finally:
        lab.r1.configure(f"no {line}{service}")


def test_hardware_gets_a_next_hop_instead_of_our_own_sid(lab, route):
    configure(lab, "candidate-path preference 1 dynamic exclude-node 2.2.2.2,3.3.3.3")
    own = cross_connect(lab, lab.r1, lab.r5)
    eventually(lambda: policy.state(lab.r1, 5)["segments"], [own, "fc00:0:6::"])

    srv6.configure(lab.r1, "data-plane hardware")
    try:
        eventually(lambda: steered(lab), [("r1-r5", [decapsulation(lab, lab.r6)])])
    finally:
        srv6.configure(lab.r1, "no data-plane")


def test_one_line_makes_a_color_mean_a_plane(lab, route):
    srv6.configure(lab.r1, "on-demand color 5 algorithm 128")
    try:
        end = decapsulation(lab, lab.r6, 128)
        eventually(lambda: steered(lab), [("r1-r3", [end])])
        assert policy.state(lab.r1, 5)["origin"] == "on-demand"

        configure(lab, FAST)
        eventually(lambda: steered(lab), fastest(lab))
        srv6.configure(lab.r1, f"no policy color 5 endpoint {ENDPOINT}")
        eventually(lambda: steered(lab), [("r1-r3", [end])])
    finally:
        srv6.configure(lab.r1, "no on-demand color 5")
    eventually(lambda: steered(lab), UNSTEERED)
    eventually(lambda: policy.rows(lab.r1), [])


def test_a_color_that_drops_does_so_before_its_policy_is_there(lab):
    line = f"ipv6 route {PREFIX} {ENDPOINT} color 6"
    srv6.configure(lab.r1, "on-demand color 6 metric-type delay drop-upon-invalid")
    try:
        with lab.r1.stalled("ospf6d"):
            lab.r1.run(f"vtysh -d mgmtd -c configure -c '{line}'")
            shown = f"vtysh -d zebra -c 'show ipv6 route {PREFIX}'"
            eventually(lambda: "blackhole" in lab.r1.run(f"{shown} || true"))
        eventually(lambda: steered(lab), fastest(lab))
    finally:
        lab.r1.configure(f"no {line}")
        srv6.configure(lab.r1, "no on-demand color 6")


def test_routes_whose_color_has_no_policy_are_listed(lab, route):
    lab.r1.configure(policy.section(6, FAST))

    eventually(lambda: policy.state(lab.r1, 5)["reason"], "notConfigured")


def test_an_endpoint_that_cannot_decapsulate_is_a_problem(lab, route):
    configure(lab, FAST)
    srv6.configure(lab.r6, "no repair-sid")
    try:
        eventually(lambda: srv6.problems(lab.r1, "policyCannotEnd"))
        eventually(lambda: steered(lab), UNSTEERED)
    finally:
        srv6.configure(lab.r6, "repair-sid")
    eventually(lambda: steered(lab) == fastest(lab))


def binding(lab, color=5):
    return policy.state(lab.r1, color)["bindingSid"]


def test_a_chosen_binding_sid(lab):
    configure(lab, "binding-sid fc00:0:99::")
    eventually(lambda: binding(lab)["state"], "no-locator")
    assert srv6.problems(lab.r1, "bindingSidOutside")

    configure(lab, "binding-sid fc00:0:1:b::")
    eventually(lambda: binding(lab), {"sid": "fc00:0:1:b::", "state": "installed"})
    assert policy.steered(lab.r1, "fc00:0:1:b::/128") == "drop"
    configure(lab, "candidate-path preference 200 explicit unchecked fc00:0:1:b::")
    eventually(lambda: policy.state(lab.r1, 5)["reason"], "unreachableSid")
    configure(lab, FAST)

    def in_zebra():
        (entry,) = lab.r1.show_json("show ipv6 route fc00:0:1:b::/128").popitem()[1]
        (hop,) = entry["nexthops"]
        return hop["seg6local"]["action"], hop["seg6"]

    eventually(in_zebra, ("End.B6.Encap", fastest(lab)[0][1]))
    (row,) = srv6.rows(lab.r1, "localSids", behavior="End.B6.Encaps")
    assert (row["color"], row["advertised"]) == (5, False)


def test_binding_sids_keep_their_values_across_a_restart(lab):
    for color in 7, 6, 5:
        lab.r1.configure(policy.section(color, "binding-sid", FAST))
        eventually(lambda: binding(lab, color)["sid"])

    def values():
        return [binding(lab, color)["sid"] for color in (5, 6, 7)]

    before = values()
    for value in before:
        eventually(lambda: value in lab.r1.run(f"cat {restart.STATE_FILE}"))
    lab.r1.stop_daemon("ospf6d", signal.SIGKILL)
    lab.r1.restart_daemon("zebra")
    lab.r1.start_daemon("ospf6d")

    eventually(values, before)
    assert len(set(before)) == 3


def test_zebra_keeps_the_policies_only_through_a_graceful_restart(lab, route):
    configure(lab, FAST)
    eventually(lambda: steered(lab) == fastest(lab))
    expected = fastest(lab)
    config = lab.r1.show("show running-config ospf6d no-header")

    restart.stop_gracefully(lab.r1)
    assert steered(lab) == expected
    lab.r1.start_daemon("ospf6d", config.replace("color 5", "color 6"))
    eventually(lambda: restart.is_over(lab.r1))
    eventually(lambda: steered(lab), UNSTEERED)

    configure(lab, FAST)
    eventually(lambda: steered(lab), expected)
    lab.r1.restart_daemon("zebra")
    eventually(lambda: steered(lab), expected)


def test_the_state_in_yang(lab, route):
    invalid = "candidate-path preference 200 explicit fd00::1"
    configure(lab, FAST, "binding-sid", invalid)
    eventually(lambda: policy.state(lab.r1, 5)["cost"], 3000)
    root = "frr-ospf6-sr-state:ospf6"
    xpath = f"/{root}/instance[vrf='default']/policy[color='5'][endpoint='{ENDPOINT}']"

    shown = json.loads(lab.r1.show(f"show yang operational-data {xpath} ospf6d"))
    (entry,) = shown[root]["instance"][0]["policy"]
    paths = {each["preference"]: each for each in entry["candidate-path"]}

    assert (entry["state"], entry["preference"], entry["cost"]) == ("up", 100, "3000")
    assert entry["segment"] == policy.state(lab.r1, 5)["segments"]
    assert entry["event"][-1]["text"].startswith("up on preference 100")
    assert entry["binding-sid"]["state"] and entry["routes"]["ipv4"] == 0
    assert paths[200]["reason"] == "unknownSid"
    assert paths[100]["segment-list"][0]["ipv6-segment"] == fastest(lab)[0][1]


@pytest.mark.parametrize(
    "line, cause",
    [
        (f"{FAST} algorithm 5", "algorithm 5 is not supported"),
        (f"{FAST} exclude-node 2.2.2", '"2.2.2" is no router ID'),
        (f"{FAST} exclude-node 2.2.2.2,", "is empty"),
        (f"{FAST} exclude-srlg 4294967296", "no number"),
        (f"{FAST} exclude-any a,b,c,d,e,f,g,h,i", '"i" is one too many'),
        (f"{FAST} exclude-any it's", "no name"),
        (f"{FAST} exclude-node 2.2.2.2 include-node 2.2.2.2", "both pass and avoid"),
        (f"{FAST} exclude-any red include-all red", "both have and lack"),
        ("candidate-path preference 100 explicit fe80::1", "not a global"),
        ("candidate-path preference 100 explicit" + " fc00::" * 17, "at most 16"),
        ("binding-sid ff02::1", "not a global"),
        ("binding-sid fc00:0:1:b::", "is taken"),
        ("exit\npolicy color 9 endpoint ::", "not a global"),
        ("exit\non-demand color 9 algorithm 2", "not supported"),
    ],
)
def test_a_wrong_command_names_its_cause_and_changes_nothing(lab, line, cause):
    lab.r1.configure(policy.section(6, "binding-sid fc00:0:1:b::"))
    configure(lab, FAST, "binding-sid")
    before = lab.r1.show("show running-config ospf6d")

    assert cause in lab.r1.refusal(policy.section(5, line))
    configure(lab, "binding-sid")
    assert lab.r1.show("show running-config ospf6d") == before


def test_colors_that_nothing_defines_leave_room_for_the_others(lab):
    colors = range(1000, 2030)
    lab.r1.configure(policy.section(6, FAST))
    lab.r1.boot(
        "".join(f"ipv6 route fd01:{it}::/32 {ENDPOINT} color {it}\n" for it in colors)
    )

    def unlisted():
        return set(colors) - {row["color"] for row in policy.rows(lab.r1)}

    eventually(lambda: len(unlisted()), len(colors) - 1024)
    color = unlisted().pop()
    srv6.configure(lab.r1, f"on-demand color {color} metric-type delay")

    eventually(lambda: policy.steered(lab.r1, f"fd01:{color}::/32") == fastest(lab))
