# SPDX-License-Identifier: GPL-2.0-or-later
"""What one test tells a shared lab, taken back when the test ends.

    stage = stage_fixture()

    def test_a_locator_is_routed(lab, stage):
        stage.flood(lab.n9, lsa.locator_lsa("9.9.9.9", lsa.locator(A)))
        eventually(lambda: routes(lab.r1), {A: ["r1-n9"]})

Staged prefixes come from fd00::/16, which sets them apart from the lab's own.
"""

from ipaddress import IPv6Network

import pytest

from . import srv6
from .poll import eventually

BLOCK = "fd00::/16"
A, B, C, D, E, F = (f"fd00:0:{digit}::/48" for digit in "abcdef")
DISCARD = ["lo"]


def is_staged(prefix):
    return IPv6Network(prefix).subnet_of(IPv6Network(BLOCK))


def routes(router):
    """The outgoing interfaces of each staged prefix in the router's kernel."""
    return {
        route["dst"]: sorted(hop["dev"] for hop in route.get("nexthops", [route]))
        for route in router.kernel_routes(f"root {BLOCK}")
    }


def view(router, table, key, *members):
    """A table's staged rows by `key`: one member of each, or a tuple of several."""
    found = {}
    for row in srv6.rows(router, table):
        if is_staged(row[key]):
            values = tuple(row.get(member) for member in members)
            found[row[key]] = values if len(values) > 1 else values[0]
    return found


def rib_entry(router, prefix):
    """What zebra has from ospf6d for exactly this prefix."""
    entries = router.show_json(f"show ipv6 route {prefix}")[prefix]
    return [each for each in entries if each["protocol"] == "ospf6"][0]


def counting(router):
    """Returns a probe for the counters that have grown from now on, and by how much."""
    before = srv6.counters(router)
    return lambda: {
        reason: count - before[reason]
        for reason, count in srv6.counters(router).items()
        if count != before[reason]
    }


class Stage:
    def __init__(self, lab):
        self._lab = lab
        self._flooded = {neighbor: {} for neighbor in lab.neighbors}
        self._undo = []

    def flood(self, neighbor, *lsas, **options):
        self._flooded[neighbor].update((each.key, each) for each in lsas)
        return neighbor.flood(*lsas, **options)

    def pose(self, neighbor, flags):
        """Set the bits of the neighbour's Router-LSA: lsa.ROUTER_B and the like."""
        neighbor.network[neighbor.router_id].flags = flags
        neighbor.announce()

    def configure(self, router, *lines, undo=None):
        """The last line is a setting, and those before it lead to its node."""
        *path, setting = lines
        router.configure("\n".join(lines))
        self._undo.append((router, "\n".join([*path, undo or f"no {setting}"])))

    def clear(self):
        for router, text in reversed(self._undo):
            router.configure(text)
        for neighbor, lsas in self._flooded.items():
            neighbor.flush(*lsas.values())
            neighbor.network.clear()
            neighbor.announce()
        for router in self._lab.routers:
            eventually(lambda: routes(router), {}, what=f"a clean {router.name}")


def stage_fixture():
    @pytest.fixture(name="stage")
    def fixture(lab):
        stage = Stage(lab)
        yield stage
        stage.clear()

    return fixture
