# SPDX-License-Identifier: GPL-2.0-or-later
"""Routes to locators, and their legacy twins (RFC 9513 section 5).

         +--- r2 ------- n8 . . .
         |                      :
    r1 --+ lan1               10.0.0.1
    |    |                      :
    |    +--- r3 ------- n9 . . :
    |                           :
    +------------------- n7 . . :

r2 and r3 have no SRv6. Each neighbour is 20 away from r1.
"""

import pytest
from lib.ospf6_sr import lsa, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.lsa import locator, locator_lsa
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, rib_entry, routes, stage_fixture, view

pytestmark = [pytest.mark.ospf6d]

FAR = "10.0.0.1"


@lab_fixture
def lab(topology):
    topology.router("r1")
    topology.router("r2", "r3", srv6=False, locator=None)
    for name in ("n7", "n8", "n9"):
        topology.neighbor(name)
    topology.lan("r1", "r2", "r3")
    topology.link("r1", "n7", cost=20, numbered=False)
    topology.link("r2", "n8")
    topology.link("r3", "n9")


stage = stage_fixture()


def attach_far_router(lab, costs):
    """Link the far router to each neighbour named; n7 speaks for it."""
    far = lab.n7.network[FAR]
    far.links.clear()
    for number, neighbor in enumerate(lab.neighbors, 2000):
        own = neighbor.network[neighbor.router_id]
        own.links.clear()
        if neighbor.name in costs:
            own.links.append(lsa.Link(FAR, 2100, number, costs[neighbor.name]))
            far.links.append(lsa.Link(neighbor.router_id, number, 2100))
    for neighbor in lab.neighbors:
        neighbor.announce()


def first_hops(lab, prefix=A):
    """The routers that r1's kernel sends the prefix to."""
    names = {
        hop["gateway"]: hop["dev"]
        for route in lab.r1.kernel_routes(f"exact {prefix}")
        for hop in route.get("nexthops", [route])
    }
    on_lan = {lab[name].link_local(f"{name}-lan1"): name for name in ("r2", "r3")}
    return sorted(
        on_lan[gateway] if device == "r1-lan1" else device.removeprefix("r1-")
        for gateway, device in names.items()
    )


def forwarded_by(lab):
    return view(lab.r1, "routes", "prefix", "forwardedBy")


def test_a_locator_follows_all_shortest_paths_over_links_and_lans(lab, stage):
    stage.flood(lab.n7, locator_lsa(FAR, locator(A, metric=4)))

    attach_far_router(lab, {"n7": 5, "n8": 5, "n9": 5})
    eventually(lambda: first_hops(lab), ["n7", "r2", "r3"])
    assert rib_entry(lab.r1, A)["metric"] == 29

    attach_far_router(lab, {"n7": 6, "n8": 6, "n9": 5})
    eventually(lambda: first_hops(lab), ["r3"])

    attach_far_router(lab, {})
    eventually(lambda: routes(lab.r1), {})


def test_routers_without_srv6_pass_a_locator_on_and_do_not_route_it(lab, stage):
    stage.flood(lab.n8, locator_lsa("8.8.8.8", locator(A)))

    eventually(lambda: first_hops(lab), ["r2"])
    assert routes(lab.r2) == {}


def test_a_shared_locator_leads_to_its_nearest_routers(lab, stage):
    for neighbor, metric in ((lab.n7, 1), (lab.n8, 1), (lab.n9, 2)):
        shared = locator(A, metric=metric, options=lsa.PREFIX_AC)
        stage.flood(neighbor, locator_lsa(neighbor.router_id, shared))
    eventually(lambda: first_hops(lab), ["n7", "r2"])

    for neighbor in (lab.n7, lab.n8):
        neighbor.flush(locator_lsa(neighbor.router_id))
    eventually(lambda: first_hops(lab), ["r3"])


def test_a_one_way_link_and_a_router_without_the_r_bit_carry_no_traffic(lab, stage):
    network = lab.n7.network
    network.connect("7.7.7.7", "10.0.0.2", one_way=True)
    network["10.0.0.2"].links.clear()
    network.connect("7.7.7.7", "10.0.0.3")
    network.connect("10.0.0.3", FAR)
    lab.n7.announce()
    stage.flood(
        lab.n7, locator_lsa("10.0.0.2", locator(B)), locator_lsa(FAR, locator(A))
    )
    eventually(lambda: routes(lab.r1), {A: ["r1-n7"]})

    no_transit = lsa.NORMAL_OPTIONS & ~lsa.OPTION_R
    links = network["10.0.0.3"].links
    stage.flood(lab.n7, lsa.router_lsa("10.0.0.3", *links, options=no_transit))
    eventually(lambda: routes(lab.r1), {})


def test_maximum_paths_limits_the_next_hops(lab, stage):
    stage.flood(lab.n7, locator_lsa(FAR, locator(A)))
    attach_far_router(lab, {"n7": 5, "n8": 5, "n9": 5})
    eventually(lambda: len(first_hops(lab)), 3)

    stage.configure(lab.r1, "router ospf6", "maximum-paths 2")
    eventually(lambda: len(first_hops(lab)), 2)

    lab.r1.configure("router ospf6\n no maximum-paths")
    eventually(lambda: len(first_hops(lab)), 3)


def test_distance_applies_by_route_type(lab, stage):
    def distances():
        return [rib_entry(lab.r1, prefix)["distance"] for prefix in (A, B)]

    stage.pose(lab.n7, lsa.ROUTER_B)
    summary = locator(B, route_type=lsa.INTER_AREA)
    stage.flood(lab.n7, locator_lsa("7.7.7.7", locator(A), summary))
    eventually(distances, [110, 110])

    stage.configure(lab.r1, "router ospf6", "distance 90")
    eventually(distances, [90, 90])

    stage.configure(lab.r1, "router ospf6", "distance ospf6 inter-area 70")
    eventually(distances, [90, 70])


@pytest.mark.parametrize(
    "legacy",
    [
        lsa.intra_area_prefix_lsa("8.8.8.8", lsa.prefix(A, metric=500)),
        lsa.inter_area_prefix_lsa("8.8.8.8", A, metric=500),
        lsa.as_external_lsa("8.8.8.8", A, metric=500),
    ],
    ids=["intra-area", "inter-area", "external"],
)
def test_a_legacy_prefix_takes_over_from_a_locator_and_hands_back(lab, stage, legacy):
    stage.pose(lab.n8, lsa.ROUTER_B | lsa.ROUTER_E)
    stage.flood(lab.n7, locator_lsa("7.7.7.7", locator(A, lsa.end_sid("fd00:0:a::"))))
    eventually(lambda: first_hops(lab), ["n7"])

    stage.flood(lab.n8, legacy)
    eventually(lambda: first_hops(lab), ["r2"])
    assert forwarded_by(lab) == {A: "legacy"}
    assert view(lab.r1, "sids", "sid", "status") == {"fd00:0:a::": "ok"}

    lab.n8.flush(legacy)
    eventually(lambda: first_hops(lab), ["n7"])
    assert forwarded_by(lab) == {A: "locator"}


def test_a_locator_that_comes_and_goes_leaves_the_legacy_route_alone(lab, stage):
    stage.flood(lab.n8, lsa.intra_area_prefix_lsa("8.8.8.8", lsa.prefix(A, metric=500)))
    eventually(lambda: first_hops(lab), ["r2"])

    locators = locator_lsa("7.7.7.7", locator(A), locator(B))
    stage.flood(lab.n7, locators)
    eventually(lambda: routes(lab.r1), {A: ["r1-lan1"], B: ["r1-n7"]})

    lab.n7.flush(locators)
    eventually(lambda: routes(lab.r1), {A: ["r1-lan1"]})


def test_switching_srv6_on_uses_the_lsas_that_are_already_there(lab, stage):
    link = lsa.router_link(lab.n9.link_to_daemon(), lsa.end_x_sid("fd00:0:a:1::"))
    stage.flood(
        lab.n9,
        lsa.router_information_lsa("9.9.9.9", lsa.srv6_capabilities(flags=lsa.O_FLAG)),
        lsa.e_router_lsa("9.9.9.9", link),
        lsa.intra_area_prefix_lsa("9.9.9.9", B),
        locator_lsa("9.9.9.9", locator(A), locator(B)),
    )
    eventually(lambda: sorted(routes(lab.r1)), [A, B])
    eventually(lambda: list(routes(lab.r2)), [B])

    stage.configure(lab.r2, "router ospf6", "segment-routing srv6")
    eventually(lambda: routes(lab.r2), {A: ["r2-lan1"], B: ["r2-lan1"]})
    assert view(lab.r2, "sids", "sid", "status") == {"fd00:0:a:1::": "ok"}
    assert srv6.column(lab.r2, "nodes", "oFlag", router="9.9.9.9") == [True]

    lab.r2.configure("router ospf6\n no segment-routing srv6")
    eventually(lambda: list(routes(lab.r2)), [B])


def test_a_locator_that_went_while_zebra_was_dead_leaves_the_kernel(lab, stage):
    stage.flood(lab.n7, locator_lsa("7.7.7.7", locator(A), locator(B)))
    eventually(lambda: routes(lab.r1), {A: ["r1-n7"], B: ["r1-n7"]})

    lab.r1.kill_daemon("zebra")
    stage.flood(lab.n7, locator_lsa("7.7.7.7", locator(B)))
    assert A in routes(lab.r1)
    lab.r1.start_daemon("zebra")

    eventually(lambda: routes(lab.r1), {B: ["r1-n7"]})
