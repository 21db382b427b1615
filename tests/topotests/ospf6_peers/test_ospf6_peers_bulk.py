# SPDX-License-Identifier: GPL-2.0-or-later
"""What LSAs share: one timer for their ages, and a list of acknowledgments.

    n2 ------ r1 ------ n3
"""

import re

import pytest
from lib.ospf6_sr import lsa
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

from .details import exchange_again, stored

pytestmark = [pytest.mark.ospf6d]

FLOODED = 0xA100
MAX_AGE = 3600


@lab_fixture
def lab(topology):
    topology.dead_interval = 40
    config = "router ospf6\ntimers lsa min-arrival 0"
    topology.router("r1", srv6=False, locator=None, config=config)
    for name in "n2", "n3":
        topology.neighbor(name)
        topology.link("r1", name)


def test_each_lsa_is_flushed_at_its_own_age_whichever_came_first(lab):
    origin = "10.0.0.1"

    def send(lsid, seconds_left):
        age = MAX_AGE - seconds_left
        lab.n2.send_once(lsa.lsa(FLOODED, origin, lsid=lsid, age=age))
        eventually(lambda: lab.n3.history(router=origin, lsid=lsid))

    def flushed():
        return {each.lsid for each in lab.n2.history(router=origin) if each.flushed}

    send(1, 1000)
    send(2, 5)
    send(3, 4)
    # The timer is set for this one, which is then refreshed.
    send(4, 3)
    send(4, 1000)

    eventually(flushed, {2, 3})
    eventually(lambda: {each.lsid for each in lab.n3.heard(router=origin)}, {1, 4})


def test_acknowledgments_do_not_pile_up_in_a_large_exchange(lab):
    origin, count = "10.0.0.2", 12000
    lab.n3.disconnect()
    lab.n2.preload(*(lsa.lsa(FLOODED, origin, lsid=each) for each in range(count)))
    exchange_again(lab.r1, lab.n2)

    memory = lab.r1.show("show memory ospf6d")
    most = int(re.search(r"(?m)^OSPF6 LSA +: .* (\d+) +\d+$", memory)[1])
    assert most < 1.25 * count
    assert stored(lab.r1, origin)["area"] == count

    lab.n3.connect()
    assert len(lab.n3.described(router=origin)) == count
