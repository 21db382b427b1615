# SPDX-License-Identifier: GPL-2.0-or-later
"""A change costs what it affects, and ospf6d gets its routes back without a gap.

    n3 --- r1 --- n2 --- a chain of fake routers, in the backbone
    area 1
"""

import time

import pytest
from lib.ospf6_sr import heard_prefixes, lsa, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

pytestmark = [pytest.mark.ospf6d]

CHAIN = [f"10.0.0.{each}" for each in range(1, 101)]
ASBR, LAST = CHAIN[50], CHAIN[-1]
EXTERNALS = 40
PLANE = 128
PER_LOCATOR = {"prefixes", "locators", "relayedLocators", "sent"}


def prefix_of(router, block=0):
    return f"fd00:{block}:{router.split('.')[-1]}::/48"


def information(router):
    return lsa.router_information_lsa(router, lsa.sr_algorithm(0, PLANE))


def locators(router, metric=0):
    return lsa.locator_lsa(
        router,
        lsa.locator(prefix_of(router)),
        lsa.locator(prefix_of(router, PLANE), algorithm=PLANE, metric=metric),
    )


def external(number, **fields):
    return lsa.as_external_lsa(ASBR, f"fd03:{number}::/48", lsid=number, **fields)


@lab_fixture
def lab(topology):
    # Without a locator, no SIDs are among what zebra gets.
    config = f"router ospf6\nflex-algo {PLANE}\nadvertise-definition"
    topology.router("r1", locator=None, config=config)
    topology.neighbor("n2")
    topology.neighbor("n3")
    topology.link("r1", "n2")
    topology.link("r1", "n3", area=1)


@pytest.fixture(scope="module", autouse=True)
def chain(lab):
    network = lab.n2.network
    for near, far in zip([lab.n2.router_id, *CHAIN], CHAIN):
        network.connect(near, far)
        network[far].prefixes = [prefix_of(far)]
    network[ASBR].flags = lsa.ROUTER_E
    lab.n2.announce()
    lab.n2.flood(
        *map(information, [lab.n2.router_id, *CHAIN]),
        *map(locators, CHAIN),
        *map(external, range(1, EXTERNALS + 1)),
    )
    eventually(lambda: len(kernel(lab)), 2 * len(CHAIN) + EXTERNALS)
    # ospf6d's ABR task follows the configuration by 5 seconds.
    eventually(lambda: tallies_at_rest(lab, 6))


def kernel(lab):
    return {each["dst"] for each in lab.r1.kernel_routes("root fd00::/8")}


def metric(lab, prefix):
    ((route,),) = lab.r1.show_json(f"show ipv6 route {prefix}").values()
    return route["metric"]


def tallies(lab):
    """The work of ospf6d, and the routes that zebra has had from it."""
    counts = lab.r1.show_json("show ipv6 ospf6 segment-routing srv6 counters")
    clients = lab.r1.show("show zebra client").split("Client: ospf6")[1]
    (row,) = (
        it for it in clients.split("Client:")[0].splitlines() if it[:5] == "IPv6 "
    )
    return {**counts["computed"], "sent": sum(map(int, row.split()[1:]))}


def tallies_at_rest(lab, seconds=0.5):
    earlier = tallies(lab)
    time.sleep(seconds)
    return earlier == tallies(lab) and earlier


def effort(lab, action, done):
    """What has grown from the action until it has taken effect."""
    before = eventually(lambda: tallies_at_rest(lab))
    action()
    eventually(done)
    after = eventually(lambda: tallies_at_rest(lab))
    return {key: after[key] - before[key] for key in after if after[key] != before[key]}


def test_a_prefix_alone_runs_no_spf(lab):
    lab.n2.network[LAST].prefixes.append("fd04::/48")
    spent = effort(lab, lab.n2.announce, lambda: "fd04::/48" in kernel(lab))
    assert spent.keys() == PER_LOCATOR | {"summaries"}
    assert spent["sent"] == 1 and max(spent.values()) <= 4
    assert len(lab.n3.heard(lsa.INTER_AREA_PREFIX)) > len(CHAIN)


def test_a_locator_alone_runs_no_spf(lab):
    before = metric(lab, prefix_of(LAST, PLANE))
    spent = effort(
        lab,
        lambda: lab.n2.flood(locators(LAST, metric=7)),
        lambda: metric(lab, prefix_of(LAST, PLANE)) == before + 7,
    )
    assert spent.keys() - {"summaries"} == PER_LOCATOR
    assert spent["sent"] == 1 and max(spent.values()) <= 4


def test_a_far_link_costs_only_the_routers_behind_it_in_each_plane(lab):
    before = metric(lab, prefix_of(LAST, PLANE))
    lab.n2.network.set_cost(CHAIN[-2], LAST, 15)
    spent = effort(
        lab, lab.n2.announce, lambda: metric(lab, prefix_of(LAST, PLANE)) == before + 5
    )
    # The last router has its twin, its flexible locator and at most one more prefix.
    assert spent["sent"] == len(lab.n2.network[LAST].prefixes) + 1
    assert "wholeSearches" not in spent and max(spent.values()) <= 8


def test_an_external_is_computed_once_and_not_sent_if_it_looks_the_same(lab):
    """The metric of a type 2 route does not change with the way to the ASBR."""
    before = metric(lab, prefix_of(ASBR))
    lab.n2.network.set_cost(CHAIN[49], ASBR, 15)
    spent = effort(lab, lab.n2.announce, lambda: metric(lab, prefix_of(ASBR)) > before)

    moved = sum(len(lab.n2.network[each].prefixes) + 1 for each in CHAIN[50:])
    assert spent["sent"] == moved
    assert spent["prefixes"] == moved + EXTERNALS
    assert spent["borderRouters"] <= 2


def test_commands_that_no_route_depends_on_compute_nothing(lab):
    commands = """
        interface r1-n2
        description x
        ipv6 prefix-list unused permit fd09::/16
        router ospf6
        log-adjacency-changes detail
    """
    spent = effort(
        lab,
        lambda: lab.r1.configure(commands),
        lambda: "description x" in lab.r1.show("show running-config"),
    )
    assert spent == {}


def test_the_distance_of_a_route_type_reaches_the_locators(lab):
    def distance():
        shown = lab.r1.show_json(f"show ipv6 route {prefix_of(LAST, PLANE)}")
        return [route["distance"] for routes in shown.values() for route in routes]

    lab.r1.configure("router ospf6\ndistance ospf6 intra-area 77")
    eventually(distance, [77])
    lab.r1.configure("router ospf6\nno distance ospf6")
    eventually(distance, [110])


def test_a_change_inside_a_range_costs_that_range_alone(lab):
    def advertised():
        heard = heard_prefixes.locators(lab.n3, lab.r1.router_id)
        return {prefix: each.metric for prefix, each in heard.items()}

    def members(metric):
        prefixes = "fd05:1::/48", "fd05:2::/48"
        tlvs = (lsa.locator(each, metric=metric) for each in prefixes)
        return lsa.locator_lsa(CHAIN[0], *tlvs, lsid=1)

    lab.r1.configure("router ospf6\narea 0 range fd05::/16")
    lab.n2.flood(members(0))
    before = eventually(lambda: advertised().get("fd05::/16"))
    eventually(lambda: tallies_at_rest(lab, 6))
    spent = effort(
        lab,
        lambda: lab.n2.flood(members(7)),
        lambda: advertised()["fd05::/16"] == before + 7,
    )
    assert max(spent.values()) <= 4 and "fd05::/16" in kernel(lab)

    lab.n2.flush(members(7))
    eventually(lambda: "fd05::/16" not in advertised().keys() | kernel(lab))
    assert len(advertised()) >= len(CHAIN)


def test_the_spf_tree_is_still_shown(lab):
    assert f"+-{LAST} [" in lab.r1.show("show ipv6 ospf6 spf tree")
    assert LAST in lab.r1.show("show ipv6 ospf6 linkstate detail")


def test_no_ordinary_route_leaves_the_kernel_when_ospf6d_takes_over_or_back(lab):
    ordinary = {each for each in kernel(lab) if not each.startswith(f"fd00:{PLANE}:")}
    monitor = lab.r1.gear.popen(["ip", "-6", "monitor", "route"])
    try:
        lab.r1.configure(f"router ospf6\nno flex-algo {PLANE}\nno segment-routing srv6")
        eventually(lambda: kernel(lab), ordinary)
        lab.n2.flood(external(99))
        eventually(lambda: kernel(lab), ordinary | {"fd03:99::/48"})

        srv6.configure(lab.r1, "locator main")
        lab.n2.flush(external(99))
        eventually(lambda: kernel(lab), ordinary)
    finally:
        monitor.terminate()
    lines = map(str.split, monitor.communicate()[0].splitlines())
    deleted = {words[1] for words in lines if words[0] == "Deleted"}
    assert "fd03:99::/48" in deleted and not deleted & ordinary


def test_a_new_zebra_gets_every_route(lab):
    routes = kernel(lab)
    lab.r1.stop_daemon("zebra")
    eventually(lambda: kernel(lab), set())
    lab.r1.start_daemon("zebra")
    eventually(lambda: kernel(lab), routes)


def test_a_large_database_keeps_its_routes_while_srv6_is_turned_off(lab):
    def own_information():
        return lab.n2.heard(lsa.ROUTER_INFORMATION, lab.r1.router_id)

    many, before = [external(each) for each in range(100, 4200)], kernel(lab)
    lab.n2.flood(*many)
    eventually(lambda: len(kernel(lab)), len(before) + len(many))
    eventually(own_information)
    sent = eventually(lambda: tallies_at_rest(lab))["sent"]

    lab.r1.configure("router ospf6\nno segment-routing srv6")
    eventually(own_information, [])
    lab.n2.flush(many.pop())
    eventually(lambda: len(kernel(lab)), len(before) + len(many))

    srv6.configure(lab.r1, "locator main")
    eventually(own_information)
    assert eventually(lambda: tallies_at_rest(lab))["sent"] == sent + 1
    lab.n2.flush(*many)
    eventually(lambda: kernel(lab), before)
