# SPDX-License-Identifier: GPL-2.0-or-later
"""The TE database in sharpd and pathd, a route reflector, and what is too large.

    n9 ==== r1 ---- r2, a route reflector without OSPFv3
            |       |
            h3      h4, controllers
"""

import os
import signal

import pytest
from lib.ospf6_sr import controller, flex, lsa, mpls
from lib.ospf6_sr.controller import END_X, LINK, NODE, PREFIX, Controller, values
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.release import IS_10_3, only_after_10_3
from lib.ospf6_sr.tlv import tlv

pytestmark = [pytest.mark.ospf6d, pytest.mark.bgpd, pytest.mark.pathd]

NEAR, FAR = "9.9.9.9", "10.0.0.1"
LOOPBACK = "2001:db8::a/128"
IMPORT = "segment-routing\ntraffic-eng\nmpls-te on\nmpls-te import ospfv3"


@lab_fixture
def lab(topology):
    daemons = "bgpd", "sharpd", "pathd"
    topology.router("r1", daemons=daemons, namespace_vrfs=("red",), srv6=False)
    topology.router("r2", daemons=("bgpd",), ospf=False)
    topology.neighbor("n9")
    topology.host("h3", "h4")
    topology.link("r1", "n9")
    topology.link("r1", "r2", ospf=False)
    topology.link("r1", "h3", ospf=False)
    topology.link("r2", "h4", ospf=False)


@pytest.fixture(scope="module", autouse=True)
def link(lab):
    """From FAR to NEAR"""
    link = lab.n9.network.connect(FAR, NEAR, cost=7)
    lab.n9.network[FAR].prefixes.append(lsa.prefix(LOOPBACK, metric=3))
    lab.n9.announce()
    lab.n9.flood(
        mpls.information_lsa(FAR, mpls.block(16000), algorithms=(0, 128)),
        lsa.router_information_lsa(FAR, flex.definition(128), lsid=1),
        lsa.locator_lsa(FAR, lsa.locator("fd00:a::/48", lsa.end_sid("fd00:a::"))),
        mpls.e_prefix_lsa(
            mpls.INTRA, FAR, LOOPBACK, mpls.prefix_sid(138, 128), mpls.prefix_sid(10)
        ),
    )
    describe(lab, link, 1)
    lab.r1.configure(controller.EXPORT)
    return link


def describe(lab, link, sid_count):
    sids = (lsa.end_x_sid(f"fd00:a:0:{n + 1:x}::") for n in range(sid_count))
    attributes = flex.te_metric(77), flex.srlg(5, 6), flex.average_delay(900)
    others = (
        flex.asla(flex.te_metric(1), standard=flex.FLEX_ALGO),
        flex.asla(*attributes, standard=flex.SR_POLICY),
        mpls.adj_sid(15001),
    )
    lab.n9.flood(lsa.e_router_lsa(FAR, lsa.router_link(link, *others, *sids)))


@pytest.fixture(scope="module")
def consumers(lab):
    """r1's, and r2's"""
    r1, r2 = lab.r1.interfaces["r1-r2"].address, lab.r2.interfaces["r2-r1"].address
    lab.r1.configure(controller.bgp_config(lab.r1, r2, lab.h3.loopback))
    client = f"neighbor {lab.h4.loopback} route-reflector-client"
    lab.r2.configure(controller.bgp_config(lab.r2, r1, lab.h4.loopback, more=client))
    both = (
        Controller(lab.h3, lab.r1.interfaces["r1-h3"].address),
        Controller(lab.h4, lab.r2.interfaces["r2-h4"].address, extended_messages=True),
    )
    yield both
    for each in both:
        each.close()


def element(ted, table, **wanted):
    rows = [it for it in ted[table] if wanted.items() <= it["object"].items()]
    assert len(rows) == 1, rows
    return rows[0]


@pytest.mark.parametrize(
    "start, show",
    [
        (lambda r1: r1.show("sharp import-te"), "show sharp ted"),
        (lambda r1: r1.configure(IMPORT), "show pathd ted database"),
    ],
    ids=["sharpd", "pathd"],
)
def test_a_daemon_that_comes_later_gets_the_database(lab, start, show):
    def ted():
        return lab.r1.show_json(show)["ted"]

    start(lab.r1)
    eventually(lambda: (ted()["edgesCount"], ted()["subnetsCount"]), (4, 6))

    far = element(ted(), "vertices", node=FAR)
    assert (far["origin"], far["router-id"]) == ("OSPFv3", FAR)
    assert far["segment-routing"]["srgb-lower"] == 16000
    algorithms = dict(type=1035, name="algorithms", algorithms=[0, 128])
    assert algorithms in far["object"]["tlvs"]

    edge = element(ted(), "edges", node=FAR, remote=NEAR)
    assert edge["metric"] == 7
    near = element(ted(), "vertices", node=NEAR)
    assert edge["remote-vertex-id"] == near["vertex-id"]
    assert edge["edge-attributes"]["te-metric"] == 77
    assert edge["edge-attributes"]["delay"] == 900
    assert edge["edge-attributes"]["srlgs"] == [{"srlg": 5}, {"srlg": 6}]
    assert edge["segment-routing"][0]["adj-sid"] == 15001
    assert edge["segment-routing-ipv6"][0]["adj-sid"] == "fd00:a:0:1::"

    (subnet,) = (it for it in ted()["subnets"] if it["subnet-id"] == LOOPBACK)
    assert (subnet["metric"], subnet["segment-routing"]["pref-sid"]) == (3, 10)
    assert "endXSid (1106): behavior 5," in lab.r1.show(f"{show} verbose")


def test_an_edge_without_its_reverse_has_no_destination(lab):
    def edge():
        ted = lab.r1.show_json("show sharp ted")["ted"]
        return element(ted, "edges", node=NEAR, remote="10.0.0.2")

    network = lab.n9.network
    network.connect(FAR, "10.0.0.2")
    network.connect(NEAR, "10.0.0.2")
    lab.n9.announce()
    eventually(lambda: "remote-vertex-id" in edge())
    del network["10.0.0.2"].links[-1]
    lab.n9.announce()
    eventually(lambda: "remote-vertex-id" not in edge())

    for router in NEAR, FAR:
        network.disconnect(router, "10.0.0.2")
    lab.n9.announce()


def numbered(link, *more):
    ends = tlv(24, lsa.address("fd00:7::1")), tlv(25, lsa.address("fd00:7::2"))
    return lsa.router_link(link, *ends, *more)


def test_pathd_finds_the_sids_of_a_prefix_and_of_a_link(lab, link):
    def finds(nai, sid):
        lab.r1.configure(f"{segment_list}\nindex 1 nai {nai}\nno index 1")
        return f"ted-sid ({sid})" in lab.r1.log("pathd")

    segment_list = "segment-routing\ntraffic-eng\nsegment-list a"
    addresses = lsa.e_router_lsa(FAR, numbered(link), lsid=1)
    lab.n9.flood(addresses)
    lab.r1.configure("debug pathd mpls-te")
    eventually(lambda: finds("adjacency fd00:7::1 fd00:7::2", 15001))
    assert finds(f"prefix {LOOPBACK} algorithm 0", 10)
    lab.r1.configure("no debug pathd mpls-te")
    lab.n9.flush(addresses)


def test_only_frr_10_3_has_no_bgp_ls(lab):
    assert ("link-state link-state" not in lab.r2.show("find link-state")) == IS_10_3


@only_after_10_3
def test_a_route_reflector_passes_on_and_shows_every_tlv(lab, consumers):
    direct, reflected = consumers
    eventually(lambda: len(direct.routes()), 13)
    eventually(reflected.routes, direct.routes())

    shown = lab.r2.show_json("show bgp link-state link-state")["routes"]
    assert len(shown) == 13
    (path,) = shown[f"[V][O3][I0x0][N[c65000][a0.0.0.0][r{FAR}]]"]
    assert [each["name"] for each in path["linkStateAttrs"]["tlvs"]] == (
        "nodeFlags globalBlock algorithms definition".split()
    )


@only_after_10_3
def test_only_what_changes_is_sent(lab, link, consumers):
    direct, _ = consumers
    direct.updated.clear()
    direct.withdrawn.clear()

    describe(lab, link, 2)
    eventually(lambda: len(values(direct.only(kind=LINK, node=FAR), END_X)), 2)
    assert [(it.kind, it.node) for it in direct.updated] == [(LINK, FAR)]
    assert not direct.withdrawn


@only_after_10_3
def test_parallel_links_with_the_same_addresses_stay_apart(lab, link, consumers):
    def names():
        return {it.detail for it in consumers[0].find(kind=LINK, node=FAR)}

    both = link, lab.n9.network.connect(FAR, NEAR)
    addresses = lsa.e_router_lsa(FAR, *map(numbered, both), lsid=2)
    lab.n9.flood(addresses)
    lab.n9.announce()
    eventually(names, {(it.interface_id, it.neighbor_interface_id) for it in both})

    for router in FAR, NEAR:
        del lab.n9.network[router].links[-1]
    lab.n9.announce()
    eventually(names, {("fd00:7::1", "fd00:7::2")})
    lab.n9.flush(addresses)
    eventually(names, {(link.interface_id, link.neighbor_interface_id)})


@only_after_10_3
def test_a_router_that_flaps_during_a_long_export_keeps_its_prefixes(lab, consumers):
    """zebra takes only a little at a time, so the export moves on in each state."""

    def step(reachable):
        router.links = links if reachable else []
        lab.n9.announce()
        tree = "vtysh -d ospf6d -c 'show ipv6 ospf6 spf tree'"
        eventually(lambda: FAR in lab.r1.run(tree), reachable)
        with lab.r1.stalled("ospf6d"):
            os.kill(zebra, signal.SIGCONT)
            lab.r1.run("vtysh -d zebra -c 'show zebra'")
            os.kill(zebra, signal.SIGSTOP)

    def many_of(owner):
        """They are no routes, which would go first."""
        for lsid in range(1, 11):
            texts = (f"fd00:c:{lsid:x}:{n:x}::/64" for n in range(1000))
            prefixes = (lsa.prefix(it, options=lsa.PREFIX_NU) for it in texts)
            yield lsa.intra_area_prefix_lsa(owner, *prefixes, lsid=lsid)

    zebra, router = lab.r1.pid("zebra"), lab.n9.network[NEAR]
    links, direct = router.links, consumers[0]
    many = [*many_of(FAR), *many_of(NEAR)]
    with lab.r1.stalled("zebra"):
        lab.n9.flood(*many)
        for reachable in False, True:
            step(reachable)
    eventually(lambda: len(direct.find(kind=PREFIX, node=FAR)), 10002)
    lab.n9.flush(*many)
    eventually(lambda: len(direct.find(kind=PREFIX, node=FAR)), 2)
    eventually(lambda: direct.find(kind=PREFIX, node=NEAR), {})


@only_after_10_3
@pytest.mark.parametrize("removed", ["peers", "instance", "hidden instance"])
def test_the_routes_return_when_bgp_is_configured_anew(lab, consumers, removed):
    direct, reflected = consumers
    before = dict(direct.routes())
    peers = lab.r2.interfaces["r2-r1"].address, lab.h3.loopback
    removal = "no router bgp\n"
    if removed == "peers":
        lines = "".join(f"no neighbor {it} activate\n" for it in peers)
        removal = f"router bgp\naddress-family link-state link-state\n{lines}end\n"
        removal += "configure\n"
    elif removed == "hidden instance":
        route = "network 10.0.0.0/8 rd 1:1 label 100"
        lab.r1.configure(f"router bgp\naddress-family ipv4 vpn\n{route}")

    exports = controller.exported(lab.r1)["wholeExports"]
    lab.r1.configure(removal + controller.bgp_config(lab.r1, *peers))
    eventually(lambda: controller.exported(lab.r1)["wholeExports"] > exports)
    direct.close()
    eventually(direct.routes, before)
    eventually(reflected.routes, before)
    assert "10.0.0.0/8" not in lab.r1.show("show running-config")


@only_after_10_3
def test_a_link_too_large_for_a_message_loses_only_its_last_sids(lab, link, consumers):
    def sids(consumer):
        return len(values(consumer.only(kind=LINK, node=FAR), END_X))

    direct, extended = consumers
    describe(lab, link, 300)
    eventually(lambda: sids(extended), 300)
    eventually(lambda: 100 < sids(direct) < 300)
    assert len(values(direct.only(kind=LINK, node=FAR), controller.ASLA)) == 2
    assert "needs extended messages" in lab.r1.log("bgpd")

    describe(lab, link, 700)
    eventually(lambda: 600 < sids(extended) < 700)
    assert controller.exported(lab.r1)["truncated"] == 1
    describe(lab, link, 1)
    eventually(lambda: controller.exported(lab.r1)["truncated"], 0)


@only_after_10_3
def test_many_routes_with_one_attribute_come_and_go_in_legal_messages(lab, consumers):
    direct, _ = consumers
    prefixes = (f"fd00:b:{n:x}::/48" for n in range(1000))
    many = lsa.intra_area_prefix_lsa(NEAR, *prefixes, lsid=1)

    lab.n9.flood(many)
    eventually(lambda: len(direct.find(kind=PREFIX, node=NEAR)), 1000)
    lab.n9.flush(many)
    eventually(lambda: direct.find(kind=PREFIX, node=NEAR), {})


@only_after_10_3
def test_the_routes_move_to_another_instance_id_and_go_with_the_command(lab, consumers):
    direct, _ = consumers
    before = dict(direct.routes())

    lab.r1.configure(f"{controller.EXPORT} instance-id 7")
    moved = {name._replace(instance=7): tlvs for name, tlvs in before.items()}
    eventually(direct.routes, moved)
    refusal = lab.r1.refusal("router ospf6 vrf red\nmpls-te export instance-id 7")
    assert "cannot both export with instance-id 7" in refusal

    lab.r1.configure("router ospf6\nno mpls-te export")
    eventually(direct.routes, {})
    eventually(lambda: lab.r1.show_json("show sharp ted")["ted"]["verticesCount"], 0)
    assert "Nothing is exported" in lab.r1.show("show ipv6 ospf6 mpls-te")
    lab.r1.configure(controller.EXPORT)
    eventually(direct.routes, before)


@only_after_10_3
def test_the_routes_outlive_the_export_of_bgps_own_topology(lab, consumers):
    direct, _ = consumers
    before = dict(direct.routes())
    exports = controller.exported(lab.r1)["wholeExports"]
    direct.close()

    family = f"router bgp {controller.AS}\naddress-family link-state link-state\n"
    lab.r1.configure(f"{family}distribute bgp-fabric-link-state")
    lab.r1.configure(f"{family}no distribute bgp-fabric-link-state")
    eventually(lambda: controller.exported(lab.r1)["wholeExports"] > exports)
    eventually(direct.routes, before)


@only_after_10_3
def test_a_silent_ospf6d_loses_its_routes_until_it_is_back(lab, consumers):
    direct, _ = consumers
    with lab.r1.stalled("ospf6d"):
        assert direct.find(kind=NODE)
        eventually(direct.routes, {})
    lab.wait_for_adjacencies()
    eventually(lambda: direct.find(kind=LINK, node=FAR))


def test_pathd_follows_a_restarted_zebra(lab):
    def vertices():
        return lab.r1.show_json("show pathd ted database")["ted"]["verticesCount"]

    lab.r1.restart_daemon("zebra", signal.SIGKILL)
    lab.n9.network.connect(NEAR, "10.0.0.3")
    lab.n9.announce(wait=False)
    eventually(vertices, 4)
