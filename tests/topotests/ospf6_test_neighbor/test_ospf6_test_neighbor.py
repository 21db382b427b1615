# SPDX-License-Identifier: GPL-2.0-or-later
"""The test neighbour, against an ospf6d without SRv6.

    n1 ------- r5 ------- n9 . . . fake routers
               |
               | area 1, stub
               n7

n1 has the lower router ID and is the slave of its exchange; n9 is the master.
"""

import pytest
from lib.ospf6_sr import lsa, tlv
from lib.ospf6_sr.instance import fletcher_checksum
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

pytestmark = [pytest.mark.ospf6d]

PREFIX = "2001:db8:a::/48"
UNKNOWN_TYPE = 0xBFF0


@lab_fixture
def lab(topology):
    topology.router("r5", srv6=False, locator=None)
    for name in ("n1", "n7", "n9"):
        topology.neighbor(name)
    topology.area(1, "stub")
    topology.link("n1", "r5")
    topology.link("r5", "n9", numbered=False)
    topology.link("r5", "n7", area=1)


@pytest.fixture(autouse=True)
def empty_networks(lab):
    yield
    for neighbor in lab.neighbors:
        neighbor.network.clear()
        neighbor.announce()


def route_leaves_by(lab, *interfaces):
    __tracebackhide__ = True
    eventually(lambda: lab.r5.out_interfaces(PREFIX), list(interfaces))


def test_full_as_master_and_as_slave(lab):
    assert lab.n9.is_master() and not lab.n1.is_master()
    assert list(lab.r5.neighbor_states().values()) == ["Full"] * 3


def test_the_daemons_lsas_are_heard(lab):
    def links_of_r5():
        (router_lsa,) = lab.n9.heard(lsa.ROUTER, "5.5.5.5")
        return router_lsa.body

    ours = lab.n9.link_to_daemon()
    theirs = lsa.Link("9.9.9.9", ours.neighbor_interface_id, ours.interface_id)
    eventually(lambda: bytes(theirs) in links_of_r5())
    assert all(each.checksum == fletcher_checksum(each) for each in lab.n9.heard())


def test_a_prefix_behind_fake_routers_is_routed_until_flushed(lab):
    lab.n9.network.connect("9.9.9.9", "10.0.0.1")
    lab.n9.network.lan("10.0.0.1", "10.0.0.2", "10.0.0.3")
    lab.n9.announce()
    prefix_lsa = lsa.intra_area_prefix_lsa("10.0.0.3", PREFIX)

    lab.n9.flood(prefix_lsa)
    route_leaves_by(lab, "r5-n9")

    lab.n9.flush(prefix_lsa)
    route_leaves_by(lab)


def test_fake_links_have_costs_and_can_be_cut(lab):
    for neighbor, fake in ((lab.n1, "10.0.0.1"), (lab.n9, "10.0.0.9")):
        neighbor.network.connect(neighbor.router_id, fake, cost=5)
        neighbor.network[fake].prefixes.append(PREFIX)
        neighbor.announce()
    route_leaves_by(lab, "r5-n1", "r5-n9")

    lab.n9.network.set_cost("9.9.9.9", "10.0.0.9", 6)
    lab.n9.announce()
    route_leaves_by(lab, "r5-n1")

    lab.n1.network.disconnect("1.1.1.1", "10.0.0.1")
    lab.n1.announce()
    route_leaves_by(lab, "r5-n9")


@pytest.mark.parametrize(
    "advertisement",
    [
        lsa.inter_area_prefix_lsa("9.9.9.9", PREFIX),
        lsa.as_external_lsa("9.9.9.9", PREFIX, tag=7),
    ],
    ids=["inter-area", "external"],
)
def test_the_neighbor_poses_as_a_border_router(lab, advertisement):
    lab.n9.network["9.9.9.9"].flags = lsa.ROUTER_B | lsa.ROUTER_E
    lab.n9.announce()

    lab.n9.flood(advertisement)
    route_leaves_by(lab, "r5-n9")

    lab.n9.flush(advertisement)
    route_leaves_by(lab)


def test_each_instance_is_flooded_on_despite_min_ls_arrival(lab):
    lab.r5.configure("router ospf6\n timers lsa min-arrival 1000")
    for value in (b"one", b"two"):
        lab.n9.flood(lsa.lsa(UNKNOWN_TYPE, "10.0.0.1", tlv.tlv(1, value)))
    lab.r5.configure("router ospf6\n timers lsa min-arrival 0")

    eventually(
        lambda: [
            tlv.split(each.body) for each in lab.n1.history(UNKNOWN_TYPE, "10.0.0.1")
        ],
        [[(1, b"one")], [(1, b"two")]],
    )


def test_a_corrupt_lsa_is_not_acknowledged(lab):
    corrupt = lsa.lsa(UNKNOWN_TYPE, "10.0.0.2", checksum=0xBAD)
    sound = lsa.lsa(UNKNOWN_TYPE, "10.0.0.3")

    lab.n9.flood(corrupt, sound, wait=False, verbatim=True)

    eventually(lambda: lab.n9.acknowledged(sound))
    assert not lab.n9.acknowledged(corrupt)
    lab.n9.forget(corrupt)


def test_a_stub_area_is_not_offered_externals(lab):
    lab.n9.flood(lsa.as_external_lsa("10.0.0.4", "2001:db8:e::/48"))

    lab.n1.restart()
    lab.n7.restart()

    assert lab.n1.described(lsa.AS_EXTERNAL, "10.0.0.4")
    assert lab.n7.described(lsa.ROUTER) and not lab.n7.described(lsa.AS_EXTERNAL)


@pytest.mark.parametrize("sender, receiver", [("n1", "n9"), ("n9", "n1")])
def test_thousands_of_preloaded_lsas_cross_both_exchanges(lab, sender, receiver):
    origin = lab[sender].router_id
    lsas = [lsa.lsa(UNKNOWN_TYPE, origin, lsid=lsid) for lsid in range(3000)]
    lab[receiver].disconnect()

    instances = lab[sender].preload(*lsas)
    lab[sender].restart()
    eventually(lambda: lab[sender].acknowledged(*instances))

    lab[receiver].connect()
    assert len(lab[receiver].heard(UNKNOWN_TYPE, origin)) == len(lsas)


def test_a_thousand_fake_routers_are_routed_without_a_flap(lab):
    exchanges = lab.n9.exchanges()
    routers = ["9.9.9.9"] + [f"10.1.{n // 256}.{n % 256}" for n in range(1, 1001)]
    for n, router in enumerate(routers[1:], 1):
        lab.n9.network.connect(routers[n // 10], router)
        lab.n9.network[router].prefixes.append(f"fd00:{n:x}::/32")

    lab.n9.announce()

    eventually(lambda: len(lab.r5.kernel_routes("root fd00::/16")), 1000)
    assert lab.n9.exchanges() == exchanges
