# SPDX-License-Identifier: GPL-2.0-or-later
"""The network for restarts: every other make side by side, between two of our routers.

        +----- p3 -----+
    r1 -+----- p4 -----+- r2
        +----- p5 -----+
        +----- p6 -----+
"""

from contextlib import contextmanager

from lib.ospf6_sr import makes, restart
from lib.ospf6_sr.poll import eventually

from . import checks

PEERS = {make: f"p{number}" for number, make in enumerate(makes.ALL, 3)}


def declare_routers(topology):
    topology.router("r1", "r2", config=restart.GRACEFUL)
    for make, name in PEERS.items():
        topology.peer(name, make)


def _links_between(node, other):
    return sorted(
        name
        for name, interface in node.interfaces.items()
        if interface.peers[0].node.name == other.name
    )


def settle(lab):
    """Wait until all works, by every path. Returns the SIDs of r1 and r2."""
    lab.wait_for_adjacencies()
    for near, far in (lab.r1, lab.r2), (lab.r2, lab.r1):
        checks.answer_in(far, far.locator)
        for peer in lab.peers:
            eventually(
                lambda: peer.out_interfaces(far.locator),
                _links_between(peer, far),
                what=f"the route of {peer.make} to {far.name}",
            )
        eventually(lambda: near.out_interfaces(far.locator), sorted(near.interfaces))
        # End and End.DT6, and an End.X for each link
        eventually(lambda: len(checks.own_sids(far)), 2 + len(far.interfaces))
        eventually(lambda: checks.learned_sids(near, far), checks.own_sids(far))
        eventually(lambda: checks.routers_passed(near, far.locator), 1)
    # Nobody helps a neighbour that has yet to acknowledge a change.
    eventually(lambda: _differences(lab), set())
    checks.wait_until_acknowledged(lab)
    return [restart.sid_values(router) for router in lab.routers]


def _differences(lab):
    return checks.instances(lab.r1) ^ checks.instances(lab.r2)


@contextmanager
def changed_routes(lab, nodes):
    """Gives a list that has, in the end, each change of a kernel's route to a locator.

    An entry is the node and the line of `ip monitor`.
    """
    monitors = [it.gear.popen(["ip", "-6", "monitor", "route"]) for it in nodes]
    locators = [router.locator for router in lab.routers]
    changes = []
    try:
        yield changes
    finally:
        for node, monitor in zip(nodes, monitors):
            monitor.terminate()
            for line in monitor.communicate()[0].splitlines():
                if any(locator in line for locator in locators):
                    changes.append((node.name, line))
