# SPDX-License-Identifier: GPL-2.0-or-later
"""Events that touch very many routes at once. See doc/benchmarks.rst.

    r1 ------ n2 ------ an ASBR
              |
              +-------- an ABR
"""

import pytest
from common.options import scaled
from lib.ospf6_sr import lsa
from lib.ospf6_sr.lab import lab_fixture

from . import grid

pytestmark = [pytest.mark.ospf6d]


class Border:
    """A router behind n2, and the prefixes that it brings into the area."""

    def __init__(self, name, number, flags, make_lsa, count):
        self.name = f"{name} with {count:,} prefixes"
        self._id, self._block = f"10.0.0.{number}", f"fd00:{number}"
        self._flags, self._make_lsa, self._count = flags, make_lsa, count
        self._loaded = False

    def _prefix(self, number):
        return f"{self._block}:{number >> 16:x}:{number & 0xFFFF:x}::/64"

    def load(self, lab, watch):
        if self._loaded:
            return
        self._loaded = True
        lab.r1.configure("router ospf6\nmax-lsa 1000000")
        lab.n2.disconnect()
        lab.n2.network[self._id].flags = self._flags
        numbers = range(self._count)
        lab.n2.preload(
            *(self._make_lsa(self._id, self._prefix(it), lsid=it) for it in numbers)
        )
        self.attach(lab, True)
        grid.connect(lab.n2)
        watch.settle(lambda: self.routes(lab) == self._count)

    def attach(self, lab, attached):
        network = lab.n2.network
        change = network.connect if attached else network.disconnect
        change(lab.n2.router_id, self._id)
        lab.n2.announce(wait=False)

    def routes(self, lab):
        return int(lab.r1.run(f"ip -6 route show root {self._block}::/32 | wc -l"))

    def is_routed(self, lab, attached=True):
        return self.routes(lab) == self._count * attached


BORDERS = {
    "asbr": Border("ASBR", 1, lsa.ROUTER_E, lsa.as_external_lsa, scaled(100000)),
    "abr": Border("ABR", 2, lsa.ROUTER_B, lsa.inter_area_prefix_lsa, scaled(50000)),
}


@lab_fixture
def lab(topology):
    grid.declare(topology, neighbors=1)


@pytest.mark.parametrize("kind", ["abr", "asbr"])
def test_lose_and_regain(lab, watch, report, kind):
    border = BORDERS[kind]
    border.load(lab, watch)

    def event(attached):
        border.attach(lab, attached)
        return watch.until(lambda: border.is_routed(lab, attached))

    report(f"{border.name}: lost", watch.measure(lambda: event(False)))
    report(f"{border.name}: regained", watch.measure(lambda: event(True)))


def test_srv6_off(lab, watch, report):
    for border in BORDERS.values():
        border.load(lab, watch)

    def event():
        lab.r1.configure("router ospf6\nno segment-routing srv6")
        return watch.until(lambda: all(it.is_routed(lab) for it in BORDERS.values()))

    report("With both: SRv6 turned off", watch.measure(event, is_command=True))
