# SPDX-License-Identifier: GPL-2.0-or-later
"""A low-delay plane among real routers: its routes, its SIDs and how it is shown.

                  +--- 100 ---+
    n9 ------- r1               r2 --- 100 --- r3
               |  +--- 100 ---+ |              |
              500              500            500
               +----------------+----lan1------+

The numbers are delays, and every link costs 10. r1 defines 128 as "lowest delay, avoid
red links", and each router has a second locator in it. n9 only listens. r2 is the DR.
"""

import re
from ipaddress import IPv6Address, IPv6Network

import pytest
from lib.ospf6_sr import heard_prefixes, heard_sids, lsa, sid_manager, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import rib_entry, stage_fixture

from .plane import NODE, link_params, own_locator, shown

pytestmark = [pytest.mark.ospf6d]

R1, R2, R3, N9 = "1.1.1.1", "2.2.2.2", "3.3.3.3", "9.9.9.9"
DELAYS = {
    "r1": {"r1-r2": 100, "r1-r2-2": 100, "r1-lan1": 500},
    "r2": {"r2-r1": 100, "r2-r1-2": 100, "r2-r3": 100, "r2-lan1": 500},
    "r3": {"r3-r2": 100, "r3-lan1": 500},
}
DEFINITION = f"""{NODE}
    advertise-definition
    metric-type delay
    affinity exclude-any red
"""

# A next hop is known by the interface that it leads to.
UPPER, LOWER, LAN_TO_R2, LAN_TO_R3 = "r2-r1", "r2-r1-2", "r2-lan1", "r3-lan1"
ALL_EXITS = {UPPER, LOWER, LAN_TO_R2, LAN_TO_R3}


def fast(name):
    return f"fc00:128:{name[1:]}::/48"


@lab_fixture
def lab(topology):
    for name, delays in DELAYS.items():
        config = "affinity-map red bit-position 0\n" + own_locator(fast(name))
        for interface, delay in delays.items():
            config += link_params(interface, f"delay {delay}")
        topology.router(name, config=config + (DEFINITION if name == "r1" else ""))
    topology.neighbor("n9")
    topology.link("r1", "r2", numbered=False)
    topology.link("r1", "r2", numbered=False)
    topology.link("r2", "r3")
    topology.lan("r1", "r2", "r3", priority={"r1": 0, "r2": 2, "r3": 1})
    topology.link("r1", "n9")


stage = stage_fixture()


@pytest.fixture(scope="module")
def hops(lab):
    """Gives the next hops of a router's kernel for a prefix."""
    names = {
        lab[router].link_local(interface): interface
        for router, interfaces in DELAYS.items()
        for interface in interfaces
    }
    return lambda router, prefix: {
        names[hop["gateway"]]
        for route in router.kernel_routes(f"exact {prefix}")
        for hop in route.get("nexthops", [route])
    }


@pytest.fixture
def goes(lab, hops):
    """Waits for the next hops from one router to another's locator in the plane."""

    def goes(source, destination, *wanted):
        __tracebackhide__ = True
        eventually(lambda: hops(lab[source], fast(destination)), set(wanted))

    return goes


@pytest.fixture(autouse=True)
def settled(lab, goes, stage):
    goes("r1", "r3", UPPER, LOWER)
    goes("r3", "r1", "r2-r3")
    eventually(lambda: end_x_sids(lab).keys(), ALL_EXITS)


def interface_ids(lab):
    shown = lab.r1.show_json("show ipv6 ospf6 interface")
    return {name: each["interfaceId"] for name, each in shown.items()}


def end_x_sids(lab, algorithm=128):
    """The End.X and LAN End.X SIDs that r1 advertises, by where they lead."""
    ids = interface_ids(lab)
    exits = {
        (ids["r1-r2"], R2): UPPER,
        (ids["r1-r2-2"], R2): LOWER,
        (ids["r1-lan1"], R2): LAN_TO_R2,
        (ids["r1-lan1"], R3): LAN_TO_R3,
        (ids["r1-n9"], N9): "n9-r1",
    }
    sids = heard_sids.adjacency_sids(lab.n9, R1, algorithm=algorithm)
    found = {exits[sid.link.interface_id, sid.neighbor]: sid for sid in sids}
    assert len(found) == len(sids), sids
    return found


def has_exits(lab, wanted):
    """The End.X SIDs are advertised, and zebra holds no others in the locator."""
    __tracebackhide__ = True
    eventually(lambda: end_x_sids(lab).keys(), wanted)
    of_links = (sid.value for sid in end_x_sids(lab).values())
    values = {"fc00:128:1::", "fc00:128:1:1::", *of_links}
    eventually(lambda: held_in_plane(lab.r1), values)


def held_in_plane(router):
    return {it for it in sid_manager.allocated(router) if it.startswith("fc00:128:")}


def set_param(lab, stage, interface, line, undo=None):
    router = lab[interface[:2]]
    stage.configure(router, f"interface {interface}", "link-params", line, undo=undo)


def set_delay(lab, stage, interface, delay):
    usual = DELAYS[interface[:2]][interface]
    set_param(lab, stage, interface, f"delay {delay}", undo=f"delay {usual}")


def test_one_routers_two_locators_take_two_paths(lab, hops):
    eventually(lambda: hops(lab.r1, lab.r3.locator), {LAN_TO_R3})

    assert hops(lab.r1, fast("r3")) == {UPPER, LOWER}
    assert rib_entry(lab.r1, fast("r3"))["metric"] == 200


def test_a_locator_has_its_algorithm_an_end_sid_and_no_legacy_twin(lab):
    for router in lab.routers:
        locator = fast(router.name)
        node = locator.removesuffix("::/48")
        sids = (f"{node}::", lsa.END), (f"{node}:1::", lsa.END_DT6)
        eventually(
            lambda: heard_prefixes.locators(lab.n9, router.router_id)[locator],
            heard_prefixes.Locator(lsa.INTRA_AREA, 0, 128, sids=sids),
        )
        legacy = heard_prefixes.legacy_options(
            lab.n9, router.router_id, lsa.INTRA_AREA_PREFIX
        )
        assert router.locator in legacy and locator not in legacy


def test_each_algorithm_has_end_x_sids_of_its_own(lab):
    """n9 takes no part, so the link to it has none in the plane."""
    ordinary, flexible = end_x_sids(lab, 0), end_x_sids(lab)

    assert ordinary.keys() == ALL_EXITS | {"n9-r1"}
    for sids, locator in ((ordinary, lab.r1.locator), (flexible, fast("r1"))):
        values = {IPv6Address(sid.value) for sid in sids.values()}
        assert len(values) == len(sids)
        assert all(value in IPv6Network(locator) for value in values)
    assert [exit for exit, sid in flexible.items() if sid.lan] == [LAN_TO_R3]
    for sid in flexible.values():
        eventually(lambda: srv6.column(lab.r3, "sids", "status", sid=sid.value), ["ok"])


def test_next_hops_follow_the_delays_over_parallel_links_and_the_lan(lab, stage, goes):
    set_delay(lab, stage, "r1-r2", 101)
    goes("r1", "r3", LOWER)

    set_delay(lab, stage, "r1-lan1", 200)
    goes("r1", "r3", LOWER, LAN_TO_R3)
    goes("r1", "r2", LOWER)

    set_delay(lab, stage, "r1-lan1", 100)
    goes("r1", "r3", LAN_TO_R3)
    goes("r1", "r2", LOWER, LAN_TO_R2)


def test_a_delay_counts_in_its_own_direction_only(lab, stage, goes, hops):
    set_delay(lab, stage, "r2-r3", 401)

    goes("r1", "r3", LAN_TO_R3)
    assert hops(lab.r3, fast("r1")) == {"r2-r3"}
    assert rib_entry(lab.r3, fast("r1"))["metric"] == 200


def test_the_igp_metric_follows_asymmetric_costs(lab, stage, goes):
    stage.configure(lab.r1, NODE, "metric-type igp", undo="metric-type delay")
    goes("r1", "r3", LAN_TO_R3)

    cost = "ipv6 ospf6 cost"
    stage.configure(lab.r1, "interface r1-lan1", f"{cost} 21", undo=f"{cost} 10")

    goes("r1", "r3", UPPER, LOWER)
    goes("r3", "r1", "r1-lan1")


def test_a_pruned_link_loses_its_traffic_and_its_end_x_sid(lab, stage, goes, hops):
    before, ordinary = end_x_sids(lab), end_x_sids(lab, 0)

    set_param(lab, stage, "r1-r2", "affinity red")

    goes("r1", "r3", LOWER)
    has_exits(lab, ALL_EXITS - {UPPER})
    assert end_x_sids(lab).items() < before.items()
    assert end_x_sids(lab, 0) == ordinary
    assert hops(lab.r2, fast("r1")) == {"r1-r2", "r1-r2-2"}

    set_param(lab, stage, "r1-lan1", "no delay", undo="delay 500")
    has_exits(lab, {LOWER})


def test_end_x_sids_come_and_go_with_the_definitions_rules(lab, stage, goes):
    set_param(lab, stage, "r2-r1-2", "affinity red")
    set_param(lab, stage, "r3-lan1", "affinity red")
    goes("r2", "r1", "r1-r2")
    has_exits(lab, ALL_EXITS)

    stage.configure(lab.r1, NODE, "affinity reverse exclude-any red")
    has_exits(lab, {UPPER, LAN_TO_R2})
    goes("r1", "r3", UPPER)

    stage.configure(lab.r1, NODE, "maximum-delay 499")
    has_exits(lab, {UPPER})

    lab.r1.configure(f"{NODE}\n no maximum-delay\n no affinity reverse exclude-any red")
    has_exits(lab, ALL_EXITS)


def test_a_router_outside_the_plane_is_avoided_and_has_no_way_in(lab, stage, goes):
    stage.configure(lab.r2, "router ospf6", "no flex-algo 128", undo="flex-algo 128")

    goes("r1", "r3", LAN_TO_R3)
    goes("r1", "r2")
    goes("r2", "r3")
    has_exits(lab, {LAN_TO_R3})
    assert lab.r2.out_interfaces(lab.r3.locator) == ["r2-lan1", "r2-r3"]


def test_a_stub_router_is_reached_but_not_crossed(lab, stage, goes):
    stage.configure(lab.r2, "router ospf6", "stub-router administrative")

    goes("r1", "r3", LAN_TO_R3)
    goes("r3", "r1", "r1-lan1")
    goes("r1", "r2", UPPER, LOWER)
    goes("r2", "r3", "r3-r2")


def test_a_second_definition_keeps_the_plane_alive(lab, stage, goes):
    stage.configure(lab.r3, NODE, "priority 1")
    advertise = "advertise-definition"
    stage.configure(lab.r3, NODE, advertise)
    stage.configure(lab.r1, NODE, f"no {advertise}", undo=advertise)
    goes("r1", "r3", LAN_TO_R3)
    assert shown(lab.r1)["definedBy"] == R3

    lab.r3.configure(f"{NODE}\n no {advertise}")

    for router in lab.routers:
        for other in DELAYS.keys() - {router.name}:
            goes(router.name, other)
        eventually(lambda: held_in_plane(router), set())
    eventually(lambda: end_x_sids(lab), {})


def test_a_failed_link_is_left(lab, goes):
    lab.r2.link_down("r2-r3")
    try:
        goes("r1", "r3", LAN_TO_R3)
    finally:
        lab.r2.link_up("r2-r3")
    goes("r1", "r3", UPPER, LOWER)


@pytest.fixture
def upper_is_red(lab, stage, goes):
    set_param(lab, stage, "r1-r2", "affinity red")
    goes("r1", "r3", LOWER)


def test_the_plane_in_json(lab, upper_is_red):
    def route(name, cost):
        hop = {"address": lab.r2.link_local(LOWER), "interface": "r1-r2-2"}
        return fast(name), cost, [hop]

    def link(*values):
        return dict(zip(("from", "to", "interfaceId", "rule"), values))

    ids, row = interface_ids(lab), shown(lab.r1)

    assert [row[key] for key in ("algorithm", "area", "state", "definedBy")] == [
        128,
        "0.0.0.0",
        "taking part",
        R1,
    ]
    assert row["participants"] == [
        {"router": router, "reachable": True, "distance": distance}
        for router, distance in ((R1, 0), (R2, 100), (R3, 200))
    ]
    assert sorted(row["prunedLinks"], key=lambda it: (it["from"], it["to"])) == [
        link(R1, R2, ids["r1-r2"], "exclude-any"),
        link(R1, N9, ids["r1-n9"], "not-participating"),
        link(N9, R1, lab.n9.link_to_daemon().interface_id, "not-participating"),
    ]
    assert [(it["prefix"], it["cost"], it["nexthops"]) for it in row["routes"]] == [
        route("r2", 100),
        route("r3", 200),
    ]
    everywhere = lab.r1.show_json("show ipv6 ospf6 vrf all flex-algo")
    assert everywhere["default"]["flexAlgos"] == [row]
    assert lab.r1.show_json("show ipv6 ospf6 flex-algo 129")["flexAlgos"] == []


def test_the_plane_in_text(lab, upper_is_red):
    text = lab.r1.show("show ipv6 ospf6 flex-algo 128")

    lines = [" ".join(line.split()) for line in text.splitlines()]
    assert {
        "State: taking part",
        f"Defined By: {R1}",
        "Metric Type: delay",
        "Exclude Any: 0",
        f"{R3} yes 200",
        f"{R1} {R2} {interface_ids(lab)['r1-r2']} exclude-any",
    } <= set(lines), text
    assert re.search(rf"{fast('r3')} .* 128 +200 .* r1-r2-2\n", text), text


def drawing(router, options):
    """Each node's style, and the sorted (tail, head, label, style) of the edges."""
    text = router.show(f"show ipv6 ospf6 segment-routing topology {options} dot")
    first, _, *statements, last = text.strip().splitlines()
    assert (first, last) == ('digraph "area 0.0.0.0" {', "}")
    nodes, edges = {}, []
    for line in statements:
        # A LAN is named for its DR and that router's interface ID.
        line = re.sub(rf'"{R2}:\d+"', '"lan"', line)
        tail, head, attributes = re.fullmatch(
            r' *"(.+?)"(?: -> "(.+?)")? \[(.*)\];', line
        ).groups()
        found = dict(re.findall(r'(\w+)="?([^",]+)', attributes))
        if head:
            edges.append((tail, head, found["label"], found.get("style", "")))
        else:
            nodes[tail] = found.get("style", "")
    return nodes, sorted(edges)


def test_the_plane_as_a_drawing(lab, upper_is_red):
    nodes, edges = drawing(lab.r1, "algorithm 128")

    assert nodes == {R1: "", R2: "", R3: "", "lan": "", N9: "dashed"}
    assert edges == [
        (R1, R2, "100", "bold"),
        (R1, R2, "exclude-any", "dashed"),
        (R1, N9, "not-participating", "dashed"),
        (R1, "lan", "500", "bold"),
        (R2, R1, "100", ""),
        (R2, R1, "100", ""),
        (R2, R3, "100", "bold"),
        (R2, "lan", "500", ""),
        (R3, R2, "100", ""),
        (R3, "lan", "500", ""),
        (N9, R1, "not-participating", "dashed"),
        ("lan", R1, "0", ""),
        ("lan", R2, "0", ""),
        ("lan", R3, "0", ""),
    ]


def test_the_shortest_paths_as_a_drawing(lab):
    def bold():
        return [edge[:3] for edge in drawing(lab.r1, "")[1] if edge[3] == "bold"]

    eventually(
        bold,
        [
            (R1, R2, "10"),
            (R1, R2, "10"),
            (R1, N9, "10"),
            (R1, "lan", "10"),
            ("lan", R2, "0"),
            ("lan", R3, "0"),
        ],
    )
    text = lab.r1.show("show ipv6 ospf6 segment-routing topology algorithm 129 dot")
    assert text.startswith("// Area 0.0.0.0 has no definition of algorithm 129")
