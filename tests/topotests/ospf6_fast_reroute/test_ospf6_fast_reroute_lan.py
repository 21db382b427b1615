# SPDX-License-Identifier: GPL-2.0-or-later
"""On a LAN, losing a neighbour to BFD differs from losing the whole LAN.

    r1 ----- lan1 ----- r2        r4 is 100 from r2, and all else costs 10.
     |         +-- r3 --+|
     +------ r4 ---------+

The switch drops frames without dropping the carrier.
"""

import pytest
from lib.ospf6_sr import repairs, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.repairs import TI_LFA, USUAL_SPF, held_spf

pytestmark = [pytest.mark.ospf6d, pytest.mark.bfdd]

R2 = "2001:db8::2/128"


def on_lan(name, *lines):
    return "\n".join([f"interface {name}-lan1", "ipv6 ospf6 bfd", *lines])


@lab_fixture
def lab(topology):
    topology.router("r1", daemons=["bfdd"], config=on_lan("r1", TI_LFA))
    for name in "r2", "r3":
        topology.router(name, daemons=["bfdd"], config=on_lan(name))
    topology.router("r4")
    topology.lan("r1", "r2", "r3", priority={"r1": 9, "r2": 0, "r3": 0})
    topology.link("r3", "r2", cost=15)
    topology.link("r1", "r4")
    topology.link("r4", "r2", cost=100)


@pytest.fixture(scope="module", autouse=True)
def only_bfd_notices(lab):
    """The first election waits for the dead interval, so that grows only now."""
    for router in lab.r1, lab.r2, lab.r3:
        router.configure(on_lan(router.name, "ipv6 ospf6 dead-interval 300"))


def sid(lab, owner, behavior, **wanted):
    wanted.update(router=owner.router_id, behavior=behavior)
    return srv6.column(lab.r1, "sids", "sid", **wanted)


def wanted_repairs(lab):
    """For a lost carrier, and for a lost neighbour."""
    decapsulate = sid(lab, lab.r2, "End.DT6")[0]

    def over_link(owner, interface):
        return sid(lab, owner, "End.X", interfaceId=owner.ifindex(interface))[0]

    return (
        repairs.way("r1-r4", over_link(lab.r4, "r4-r2"), decapsulate),
        repairs.way("r1-lan1", over_link(lab.r3, "r3-r2"), decapsulate),
    )


@pytest.fixture
def ready(lab):
    def shown():
        found = [
            repairs.repair(lab.r1, R2, lossOf=each) for each in ("carrier", "neighbor")
        ]
        assert tuple(found) == wanted_repairs(lab)
        return found

    def sessions():
        return [peer["status"] for peer in lab.r1.show_json("show bfd peers")]

    eventually(sessions, ["up", "up"])
    found = eventually(shown)
    eventually(lambda: repairs.summary(lab.r1))
    return found


@pytest.fixture
def unplug(lab, ready):
    """Takes a router's port out of the bridge, with SPF held back on r1."""
    ports = []

    def unplug(name):
        lab.r1.configure(f"router ospf6\n{held_spf(10)}")
        ports.append(f"lan1-{name}")
        lab.tgen.net.cmd_raises(f"ip link set dev lan1-{name} nomaster")

    yield unplug
    lab.r1.configure(f"router ospf6\n{USUAL_SPF}")
    for port in ports:
        lab.tgen.net.cmd_raises(f"ip link set dev {port} master lan1")
    lab.wait_for_adjacencies()
    eventually(lambda: repairs.summary(lab.r1))


def test_zebras_backup_avoids_the_whole_lan(lab, ready):
    eventually(lambda: repairs.in_zebra(lab.r1, R2), {repairs.way("r1-lan1"): ready[0]})
    assert repairs.rows(lab.r1, R2, lossOf="carrier")[0]["avoids"] == ["link", "lan"]


@pytest.mark.parametrize("lost, plan", [("r2", 1), ("r1", 0)], ids=["one", "all"])
def test_bfd_switches_to_the_repair_for_the_neighbors_lost(
    lab, ready, unplug, lost, plan
):
    unplug(lost)
    eventually(lambda: repairs.in_zebra(lab.r1, R2), {ready[plan]: None})
