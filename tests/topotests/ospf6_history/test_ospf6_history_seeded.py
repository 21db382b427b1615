# SPDX-License-Identifier: GPL-2.0-or-later
"""After any history, the LSAs and routes are those of a fresh start.

             backbone: an ABR and ASBR
            /
    host - rN - area 1, an NSSA: an ABR and ASBR
            \\
             area 2: an ASBR

There are four such networks. r1 and r3 live through the history, and after each
burst of changes r2 and r4 start a new ospf6d with the outcome. r3 and r4 have segment
routing. OSPF6_HISTORY_SEED and OSPF6_HISTORY_EVENTS choose the history and its length.
A small OSPF6_HISTORY_BURST finds the faults that a later change would hide.
"""

import json
import os
import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest
from lib.ospf6_sr import lsa
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

from .history import DEAD_INTERVAL, HELLO_INTERVAL, HOME_AREAS, History

pytestmark = [pytest.mark.ospf6d]

SEED = int(os.environ.get("OSPF6_HISTORY_SEED", 1))
EVENTS = int(os.environ.get("OSPF6_HISTORY_EVENTS", 90))
BURST = int(os.environ.get("OSPF6_HISTORY_BURST", 30))
TIMEOUT = 35

LOCATOR = "fc00:0:1::/48"
A, B, C = NEIGHBORS = "9.0.0.1", "9.0.1.1", "9.0.2.1"
FAR_ASBR = "9.9.9.9"

# The timers after which ospf6d may still change an LSA or a route
PENDING = re.compile(
    r"abr_task|routemap_update|summary_process|spf_calc|ase_calc|review"
)
# What differs by right: ages, and the numbers that are handed out in order of arrival
INCIDENTAL = {
    *("age", "lsSequenceNumber", "checksum", "duration", "linkStateId"),
    *("interfaceId", "neighborInterfaceId", "sid"),
}
WITHOUT_INTERFACE_IDS = (
    *(lsa.INTER_AREA_PREFIX, lsa.INTER_AREA_ROUTER, lsa.INTRA_AREA_PREFIX),
    *(lsa.AS_EXTERNAL, lsa.NSSA),
)


@lab_fixture
def lab(topology):
    topology.hello_interval, topology.dead_interval = HELLO_INTERVAL, DEAD_INTERVAL
    topology.area(1, "nssa")
    for number in range(1, 5):
        name = f"r{number}"
        topology.router(name, ospf=False, locator=LOCATOR)
        for place, router_id in enumerate([*NEIGHBORS, None]):
            far = f"n{number}{place}"
            if router_id:
                topology.neighbor(far, router_id=router_id, connect=False)
            else:
                topology.host(far)
            ends = {name: "fe80::1", far: "fe80::2"}
            topology.link(name, far, area=place, numbered=False, link_local=ends)


def numbered(*lsas):
    """Gives each a Link State ID of its own."""
    return [
        lsa.lsa(each.type, each.router, each.body, lsid=lsid)
        for lsid, each in enumerate(lsas)
    ]


def propagated(destination, **fields):
    prefix = lsa.prefix(destination, options=lsa.PREFIX_P)
    return lsa.nssa_lsa(B, prefix, forward="fd02:1::1", **fields)


LSAS = {
    A: numbered(
        lsa.inter_area_prefix_lsa(A, "fd03:1::/32"),
        lsa.inter_area_prefix_lsa(A, "fd03:2::/32"),
        lsa.inter_area_router_lsa(A, FAR_ASBR),
        lsa.as_external_lsa(A, "fd06:1::/32", metric_type=1),
        lsa.as_external_lsa(A, "fd06:2::/32", forward="fd02:2:1::1"),
        lsa.as_external_lsa(A, "fd06:3::/32", forward="fd01::7"),
        lsa.as_external_lsa(FAR_ASBR, "fd06:4::/32", tag=4),
    ),
    B: numbered(
        propagated("::/0"),
        propagated("fd07:1:1::/48", tag=258),
        propagated("fd07:2::/32", metric_type=1),
        lsa.nssa_lsa(B, "fd08::/32"),
    ),
    C: numbered(
        lsa.as_external_lsa(C, "fd06:1::/32", metric_type=1),
        lsa.as_external_lsa(C, "fd06:5::/32"),
    ),
}
PREFIXES = {
    A: ["fd02::/48", "fd02:0:1::/48"],
    B: ["fd02:1::/48"],
    C: ["fd02:2:1::/48", "fd02:2:2::/48"],
}


def essence(value):
    """Without what is incidental, and with lists in a fixed order"""
    if isinstance(value, dict):
        return {key: essence(value[key]) for key in sorted(value.keys() - INCIDENTAL)}
    if isinstance(value, list):
        return sorted(map(essence, value), key=str)
    return value


class Network:
    def __init__(self, lab, number):
        self.router = lab[f"r{number}"]
        self.srv6 = number > 2
        self._stem = f"r{number}-n{number}"
        self._neighbors = {name: lab[f"n{number}{name[1]}"] for name in HOME_AREAS}

        self.router.configure(
            f"interface lo\nno ipv6 address {self.router.loopback}/128"
        )
        for each in self._neighbors.values():
            itself = each.network[each.router_id]
            itself.flags = lsa.ROUTER_E | lsa.ROUTER_B * (each.router_id != C)
            itself.prefixes = PREFIXES[each.router_id]
            each.announce(wait=False)
            each.flood(*LSAS[each.router_id], wait=False)
            each.connect(wait=False)

    def take(self, steps, daemon=True):
        """Without `daemon`, only the steps that are not for ospf6d"""
        for to, text in steps:
            text = text.replace("@", self._stem)
            if to == "shell":
                self.router.run(text)
            elif to == "zebra" or (daemon and (to == "ospf6d" or self.srv6)):
                self.router.configure(text)

    def start_afresh(self, configuration):
        self.router.stop_daemon("ospf6d")
        self.router.start_daemon("ospf6d", configuration.replace("@", self._stem))

    def _show(self, command):
        return json.loads(self.router.show(f"{command} json").replace(self._stem, "@"))

    def has_settled(self, history):
        assert not PENDING.findall(self.router.show("show event timers"))
        states = {
            each["interfaceName"]: each["state"]
            for each in self._show("show ipv6 ospf6 neighbor").get("neighbors", [])
        }
        if self._show("show ipv6 ospf6")["routerId"] != history.router_id():
            # With a Full neighbour, a new router ID waits for this command.
            assert "Full" in states.values()
            self.router.show("clear ipv6 ospf6 process")
            return False
        assert states == dict.fromkeys(history.adjacencies(), "Full")
        return True

    def _own_lsas(self, router_id):
        for scopes in self._show("show ipv6 ospf6 database detail").values():
            for scope in scopes:
                place = scope.get("interface") or scope.get("areaId") or "AS"
                for each in scope["lsa"]:
                    if each["advertisingRouter"] == router_id and each["age"] < 3600:
                        yield "LSA", place, json.dumps(essence(each))

    def _heard_lsas(self, history):
        for name in history.adjacencies():
            for each in self._neighbors[name].heard(router=history.router_id()):
                # A router in the NSSA drops what we send while our area is ordinary.
                dropped = (each.type, HOME_AREAS[name]) == (lsa.AS_EXTERNAL, 1)
                if each.type in WITHOUT_INTERFACE_IDS and not dropped:
                    yield "heard", name, f"{each.type:x}: {each.body.hex(' ', -4)}"

    def _routes(self):
        for prefix, routes in self._show("show ipv6 route ospf6").items():
            # SIDs and their next hops are named by order of arrival, or by ifindex.
            if prefix.startswith(("fc00:", "100::")) and prefix != LOCATOR:
                continue
            for route in routes:
                hops = sorted(
                    (hop.get("interfaceName", "discard"), hop.get("ip", ""))
                    for hop in route["nexthops"]
                )
                values = [route.get(key) for key in ("distance", "metric", "tag")]
                yield "route", prefix, str([*values, hops])

    def outcome(self, history):
        lsas = [*self._own_lsas(history.router_id()), *self._heard_lsas(history)]
        return Counter([*lsas, *self._routes()])


@pytest.fixture(scope="module")
def networks(lab):
    return [Network(lab, number) for number in range(1, 5)]


def in_parallel(action, items):
    with ThreadPoolExecutor() as pool:
        return list(pool.map(action, items))


@pytest.fixture(scope="module")
def history(networks):
    history = History(SEED)
    steps = history.beginning()
    for each in networks:
        each.take(steps)
    for each in networks[::2]:
        each.start_afresh(history.configuration(each.srv6))
    for each in networks[::2]:
        eventually(lambda: each.has_settled(history))
    return history


def differences(history, old, fresh):
    assert old.has_settled(history) and fresh.has_settled(history)
    a, b = old.outcome(history), fresh.outcome(history)
    assert a and b
    return [
        " ".join((f"only {network.router.name}:", *item))
        for network, items in ((old, a - b), (fresh, b - a))
        for item in sorted(items.elements())
    ]


@pytest.mark.parametrize("burst", range(-(-EVENTS // BURST)))
def test_the_outcome_is_that_of_a_fresh_start(networks, history, burst):
    steps = [step for _ in range(BURST) for step in history.change()]
    files = {each: history.configuration(each.srv6) for each in networks}
    print("The steps:", *(text.replace("\n", "; ") for _, text in steps), sep="\n")
    print("The outcome:", *sorted(map(str, history.settings.values())), sep="\n")

    def go_through(network):
        lives_through = network in networks[::2]
        network.take(steps, daemon=lives_through)
        if not lives_through:
            network.start_afresh(files[network])

    in_parallel(go_through, networks)
    found = {}

    def compare(pair):
        found[pair] = differences(history, *pair)
        return found[pair]

    try:
        in_parallel(
            lambda pair: eventually(lambda: compare(pair), [], timeout=TIMEOUT),
            zip(networks[::2], networks[1::2]),
        )
    except AssertionError:
        # One fault is not to fail the later bursts too.
        print("The differences:", *sum(found.values(), []), sep="\n")
        in_parallel(lambda each: each.start_afresh(files[each]), networks[::2])
        raise
