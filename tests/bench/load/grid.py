# SPDX-License-Identifier: GPL-2.0-or-later
"""A grid with Flexible Algorithms, SRLGs and SR-MPLS, and r1's settings for it."""

import threading
import time
from contextlib import contextmanager
from itertools import cycle

from common.area import Area, block, router_id
from common.shapes import grid
from lib.ospf6_sr import flex, lsa, mpls, repairs
from lib.ospf6_sr.poll import eventually

FIRST_ALGORITHM = 128
SRGB = 16000, 79999
MICROLOOP_SECONDS = 5
# One link in so many has the color that an algorithm excludes, so the planes differ.
_COLOR_PERIOD = 53
_FLAP_SECONDS = 0.05
# By then SPF holds back for over two seconds.
_FLAPPING_LEAD = 9
_FLAPPING_LIMIT = 20


def declare(topology, neighbors, **options):
    """r1, with so many neighbours in the backbone."""
    topology.dead_interval = 600
    timers = "router ospf6\ntimers throttle spf 0 50 500"
    topology.router("r1", config=timers, **options)
    for number in range(2, 2 + neighbors):
        declare_neighbor(topology, f"n{number}")


def declare_neighbor(topology, name, **link):
    topology.neighbor(name, connect=False, retransmit_interval=5, requests=False)
    topology.link("r1", name, **link)


def connect(*neighbors):
    for neighbor in neighbors:
        neighbor.connect(wait=False)
    for neighbor in neighbors:
        eventually(neighbor.state, "Full", timeout=600)


def algorithms(count):
    return range(FIRST_ALGORITHM, FIRST_ALGORITHM + count)


def flex_config(count):
    """r1 takes part in so many algorithms, with a locator in each."""
    lines = []
    for each in algorithms(count):
        lines += [
            f"segment-routing\nsrv6\nlocators\nlocator a{each}",
            f"prefix fc00:{each}:1::/48 block-len 32 node-len 16",
            *["exit"] * 4,
            f"router ospf6\nflex-algo {each}\nexit",
            f"segment-routing srv6\nlocator a{each} algorithm {each}\nexit\nexit",
        ]
    return "\n".join(lines)


def mpls_config(router, count):
    lines = [mpls.ENABLED, "global-block {} {}".format(*SRGB)]
    for index, each in enumerate((0, *algorithms(count))):
        lines.append(f"prefix {router.loopback}/128 index {index} algorithm {each}")
    return "\n".join([*lines, "exit", "exit"])


class Grid(Area):
    def __init__(self, neighbors, count, planes=0, labels=False):
        super().__init__(neighbors, grid(count), count)
        self._algorithms = 0, *algorithms(planes)
        self._labels = labels
        self._added = 0
        # A link near each neighbour shares a risk with r1's link to that neighbour.
        self._srlgs = {}
        for srlg, neighbor in enumerate(neighbors, 1):
            (uplink,) = self.network[neighbor.router_id].links
            link = self.network[uplink.neighbor].links[0]
            self._srlgs[link.interface_id] = srlg
            self._srlgs[link.neighbor_interface_id] = srlg
        for number in range(count if labels else 0):
            loopback = lsa.prefix(self._loopback(number), options=lsa.PREFIX_N)
            self.network[router_id(number)].prefixes.append(loopback)

    def _loopback(self, number):
        return f"{block(number, 3)}::1/128"

    def capabilities(self, algorithms):
        srgb = mpls.block(SRGB[0], SRGB[1] - SRGB[0] + 1)
        return *super().capabilities(algorithms), *[srgb] * self._labels

    def link_attributes(self, function, link):
        if self._labels:
            yield mpls.adj_sid(15000 + function)
        color = link.interface_id // 2 % _COLOR_PERIOD
        if color < len(self._algorithms) - 1:
            yield flex.asla(flex.admin_group(color))
        if srlg := self._srlgs.get(link.interface_id):
            yield flex.asla(flex.srlg(srlg), standard=flex.LFA)

    def _lsas(self):
        yield from self.legacy_lsas()
        yield from self.srv6_lsas(self._algorithms)
        planes = enumerate(self._algorithms[1:])
        if fads := [flex.definition(it, flex.exclude_any(n)) for n, it in planes]:
            yield lsa.router_information_lsa(router_id(0), *fads, lsid=1)
        for number in range(self.count if self._labels else 0):
            indexes = enumerate(self._algorithms, (number + 1) * len(self._algorithms))
            yield mpls.e_prefix_lsa(
                mpls.INTRA,
                router_id(number),
                self._loopback(number),
                *(mpls.prefix_sid(*each) for each in indexes),
                options=lsa.PREFIX_N,
            )

    def load(self):
        """Brings the adjacencies up, the first one before it could flood to others."""
        self.preload(self._lsas())
        connect(self.neighbors[0])
        connect(*self.neighbors[1:])

    def protection_config(self, kinds=""):
        return "\n".join(
            f"interface r1-{each.name}\n{repairs.TI_LFA} {kinds}\n"
            + f"ipv6 ospf6 srlg {srlg}\n" * ("srlg" in kinds)
            + "exit"
            for srlg, each in enumerate(self.neighbors, 1)
        )

    def _flood(self, *lsas):
        self.neighbors[0].flood(*lsas, wait=False)

    def lower_far_metric(self):
        """That of the link from the last router but one to the last."""
        self.set_metric(self.count - 2, 5)

    def set_metric(self, number, metric):
        """That of the link from a router to the next."""
        router = router_id(number)
        self.network.set_cost(router, router_id(number + 1), metric)
        self._flood(
            lsa.router_lsa(router, *self.network[router].links),
            *self.adjacency_sids(number, self._algorithms),
        )

    def add_prefix(self):
        """On a router next to the first neighbour's. Returns the prefix."""
        self._added += 1
        prefix = f"{block(self._added, 1)}::/48"
        self._flood(lsa.intra_area_prefix_lsa(router_id(1), prefix, lsid=self._added))
        return prefix

    @contextmanager
    def flapping(self):
        """The link between the last two routers goes and returns ten times a second."""
        ends = router_id(self.count - 2), router_id(self.count - 1)

        def state(up):
            for end in ends:
                links = self.network[end].links
                kept = (it for it in links if up or it.neighbor not in ends)
                yield lsa.router_lsa(end, *kept)

        def flap():
            for up in cycle((False, True)):
                if stop.wait(_FLAP_SECONDS):
                    break
                self.neighbors[1].flood(*state(up), wait=False)
            self.neighbors[1].flood(*state(True), wait=False)

        stop, thread = threading.Event(), threading.Thread(target=flap)
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()


def is_protected(watch, routes):
    """Whether the repairs are up to date, and at least so many routes have one."""
    shown = repairs.show(watch.vty, "summary")["tiLfa"]
    return (
        shown["upToDate"]
        and shown["routes"]["protected"] >= routes
        and not repairs.spf_is_pending(watch.vty)
    )


def has_repair(watch, prefix):
    rows = repairs.show(watch.vty, prefix).get("repairs")
    return rows and all(row["protected"] for row in rows)


def repair_under_flapping(lab, watch, area):
    """The time is the longest from a new prefix to its repair, among three in turn."""
    waits = []

    def event():
        for _ in range(3):
            start, prefix = time.monotonic(), area.add_prefix()
            end = watch.poll(lambda: has_repair(watch, prefix), _FLAPPING_LIMIT)
            if not end:
                return None
            waits.append(end - start)
        return end

    lab.r1.configure("router ospf6\ntimers throttle spf 200 400 10000")
    with area.flapping():
        time.sleep(_FLAPPING_LEAD)
        cost = watch.measure(event, later=0)
    cost.notes.append(f"repaired after (ms): {[round(1000 * it) for it in waits]}")
    return cost._replace(time=cost.time and max(waits))
