# SPDX-License-Identifier: GPL-2.0-or-later
"""An area of fake routers behind r1's two test neighbours.

    r1 ------ n2      protected
     +------- n3

Both links cost 10. Router N has a locator and an ordinary prefix, and by default an
End SID, an End.DT6 SID and an End.X SID on each of its fake links.
"""

import re
from dataclasses import dataclass, field

import pytest
from lib.ospf6_sr import flex, lsa, mpls, repairs
from lib.ospf6_sr.fake_network import FakeNetwork
from lib.ospf6_sr.poll import eventually

TO_N2, TO_N3 = repairs.way("r1-n2"), repairs.way("r1-n3")

# Router 2 is reached again with no SID, with one, and with two.
TRIANGLE = "2-3:10"
SQUARE = "3-4:10 4-2:10"
LOPSIDED = "3-4:10 4-2:100"

UN, UA, UDT6, END_X_USD = 43, 52, 62, 32
ROOMY = {lsa.MAX_SEGMENTS_LEFT: 8, lsa.MAX_END_POP: 8, lsa.MAX_END_D: 8}


def router_id(number):
    return ".".join([str(number)] * 4)


def prefix(number):
    return f"fd00:aaaa:{number}::/48"


def loopback(number):
    return f"fd00:cccc::{number}/128"


def end(number, algorithm=0):
    return f"fd00:{algorithm}:{number}::"


def locator(number, algorithm=0):
    return f"{end(number, algorithm)}/48"


def dt6(number, algorithm=0):
    return f"fd00:{algorithm}:{number}:e0d6::"


def end_x(number, to, algorithm=0):
    return f"fd00:{algorithm}:{number}:e00{to}::"


def by_n3(*segments):
    return repairs.way("r1-n3", *segments)


@dataclass
class Traits:
    """What a test may change about a router, before Area.announce()."""

    usid: bool = False
    algorithms: tuple = (0,)
    msd: dict = field(default_factory=ROOMY.copy)
    has_srv6: bool = True
    has_twin: bool = True
    options: int = 0  # of its locators
    has_dt6: bool = True
    end_x: dict = field(default_factory=dict)  # fields for lsa.end_x_sid(), or None
    end_x_value: str = None
    flags: int = 0  # of its Router-LSA
    is_stub: bool = False
    prefixes: list = field(default_factory=list)
    more_sids: list = field(default_factory=list)
    has_mpls: bool = False
    per_algorithm: bool = True  # Adj-SIDs
    sid_flags: int = 0  # of its Prefix-SIDs
    # Sub-TLVs of its links, by the neighbour's number
    attributes: dict = field(default_factory=dict)


class Area:
    def __init__(self, lab, stage):
        self._lab, self._stage = lab, stage
        self._traits = {}
        self._network = FakeNetwork(lsa.NORMAL_OPTIONS)

    def __getitem__(self, number):
        return self._traits.setdefault(number, Traits())

    def connect(self, links):
        """`links` is such as "2-3:10 3-4:20"."""
        for a, b, cost in re.findall(r"(\d)-(\d):(\d+)", links):
            self._network.connect(router_id(a), router_id(b), int(cost))
            self._traits.setdefault(int(a), Traits())
            self._traits.setdefault(int(b), Traits())
        return self

    def cut(self, a, b):
        self._network.disconnect(router_id(a), router_id(b))
        return self

    def set_cost(self, a, b, cost):
        self._network.set_cost(router_id(a), router_id(b), cost)
        return self

    def rotate_links(self, number):
        """Floods the router's Router-LSA alone, with its first link last."""
        fake = self._network[router_id(number)]
        fake.links.append(fake.links.pop(0))
        self.flood(lsa.router_lsa(router_id(number), *fake.links, flags=fake.flags))

    def all_have(self, **traits):
        for each in self._traits.values():
            vars(each).update(traits)
        return self

    def flood(self, *lsas):
        self._stage.flood(self._lab.n3, *lsas)

    def announce(self):
        """n3 floods all but n2's Router-LSA, so that it works while n2 is cut off."""
        n2, n3 = self._lab.n2, self._lab.n3
        for number, traits in self._traits.items():
            own = [prefix(number), *traits.prefixes]
            if traits.has_twin:
                own.append(lsa.prefix(locator(number), options=traits.options))
            if traits.has_mpls:
                own.append(loopback(number))
                self.flood(self._node_sids(number))
            fake = self._network[router_id(number)]
            fake.prefixes, fake.flags = own, traits.flags
            fake.is_stub = traits.is_stub
            if traits.has_srv6:
                self.flood(*self._srv6_lsas(number, fake.links))

        self.flood(
            *(
                each
                for each in self._network.lsas().values()
                if each.type != lsa.ROUTER
                or each.router not in (n2.router_id, n3.router_id)
            )
        )
        for neighbor in n2, n3:
            neighbor.network[neighbor.router_id].links = self._network[
                neighbor.router_id
            ].links
            self._stage.pose(neighbor, self._network[neighbor.router_id].flags)
        return self

    def _srv6_lsas(self, number, links):
        traits, router = self[number], router_id(number)
        yield lsa.router_information_lsa(
            router,
            lsa.srv6_capabilities(),
            lsa.sr_algorithm(*traits.algorithms),
            lsa.node_msd(*traits.msd.items()),
            *[mpls.block(10000 * number)] * traits.has_mpls,
        )
        locators = (self._locator(number, each) for each in traits.algorithms)
        yield lsa.locator_lsa(router, *locators)
        yield lsa.e_router_lsa(router, *(self._link(number, link) for link in links))

    def _node_sids(self, number):
        traits = self[number]
        sids = (
            mpls.prefix_sid(number + 100 * bool(each), each, flags=traits.sid_flags)
            for each in traits.algorithms
        )
        return mpls.e_prefix_lsa(
            mpls.INTRA, router_id(number), loopback(number), *sids, options=lsa.PREFIX_N
        )

    def _locator(self, number, algorithm):
        traits = self[number]
        if traits.usid:
            node = lsa.sid_structure(32, 16, 0, 80)
            sids = [lsa.end_sid(end(number, algorithm), node, behavior=UN)]
            last = lsa.end_sid(
                dt6(number, algorithm), lsa.sid_structure(32, 16, 16), behavior=UDT6
            )
        else:
            sids = [lsa.end_sid(end(number, algorithm))]
            last = lsa.end_sid(dt6(number, algorithm), behavior=lsa.END_DT6)
        sids += [last] * traits.has_dt6 + traits.more_sids
        return lsa.locator(
            locator(number, algorithm),
            *sids,
            algorithm=algorithm,
            options=traits.options,
        )

    def _link(self, number, link):
        traits, to = self[number], int(link.neighbor.split(".")[0])
        sub_tlvs = list(traits.attributes.get(to, ()))
        for algorithm in traits.algorithms if traits.end_x is not None else ():
            fields = {
                "algorithm": algorithm,
                "behavior": UA if traits.usid else lsa.END_X,
            }
            structure = [lsa.end_x_sid_structure(32, 16, 16, 64)] * traits.usid
            value = traits.end_x_value or end_x(number, to, algorithm)
            sub_tlvs.append(lsa.end_x_sid(value, *structure, **fields | traits.end_x))
        if traits.has_mpls:
            sub_tlvs.append(mpls.adj_sid(int(f"9{number}{to}0")))
        if traits.has_mpls and traits.per_algorithm:
            sub_tlvs.append(mpls.adj_sid(int(f"9{number}{to}8"), 128))
        return lsa.router_link(link, *sub_tlvs)


def risks(*groups, standard=flex.LFA):
    return [flex.asla(flex.srlg(*groups), standard=standard)]


def declare(topology, config=""):
    topology.router("r1", config=config)
    topology.neighbor("n2")
    topology.neighbor("n3")
    topology.link("r1", "n2")
    topology.link("r1", "n3")


def area_fixture():
    @pytest.fixture(name="area")
    def fixture(lab, stage):
        return Area(lab, stage)

    return fixture


def expect_repair(lab, destination, wanted, **filters):
    __tracebackhide__ = True
    eventually(lambda: repairs.repair(lab.r1, destination, **filters), wanted)


def expect_in_zebra(lab, destination, wanted):
    __tracebackhide__ = True
    eventually(lambda: repairs.in_zebra(lab.r1, destination), wanted)
