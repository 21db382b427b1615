# SPDX-License-Identifier: GPL-2.0-or-later
"""How many packets a failure loses. See doc/benchmarks.rst.

    h9 ------ r1 ------ n2 --10-- an ASBR
              |                     |
              +-------- n3 --20-----+

n3's own path to the ASBR avoids r1, so the repairs need no SID.
"""

import time
from collections import Counter, defaultdict
from statistics import median
from typing import NamedTuple

import pytest
from common.options import option, scaled
from common.table import number, table
from common.watch import Watch
from lib.ospf6_sr import impairment, lsa, repairs
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

from .bfd import responding
from .traffic import Traffic

pytestmark = [pytest.mark.ospf6d, pytest.mark.bfdd]

RUNS = int(option("runs", 3))
COUNTS = 100, scaled(100000, least=200)
PROBES = 8
ASBR = "10.0.0.1"
FAILURES = {"carrier": "Carrier loss", "bfd_down": "BFD down"}
REPAIRS = {"tilfa": "TI-LFA", "spf_alone": "SPF alone"}


@lab_fixture
def lab(topology):
    topology.dead_interval = 600
    config = "router ospf6\ntimers throttle spf 0 50 500\nmax-lsa 1000000"
    topology.router("r1", config=config, daemons=["bfdd"])
    topology.host("h9")
    for name in "n2", "n3":
        topology.neighbor(name, retransmit_interval=5, requests=False)
        topology.link("r1", name)
    topology.link("r1", "h9")


def network(route):
    return f"fd00:1:{route >> 16:x}:{route & 0xFFFF:x}::"


class Loss(NamedTuple):
    worst: int  # the packets of one destination
    total: int
    gap: float  # the longest between two arrivals for one destination, in ms
    pause: float  # the sender's longest, in ms

    @classmethod
    def of(cls, packets, dead_since=float("inf")):
        """What reaches n2 after `dead_since` is lost too."""
        lost, arrivals = Counter(), defaultdict(list)
        for address, sent, sink in packets:
            if not sink or (sink == "n2" and sent > dead_since):
                lost[address] += 1
            else:
                arrivals[address].append(sent)
        gap = max(map(longest_step, arrivals.values()))
        pause = longest_step([sent for _, sent, _ in packets])
        return cls(max(lost.values(), default=0), sum(lost.values()), gap, pause)


def longest_step(times):
    return 1000 * max(after - before for before, after in zip(times, times[1:]))


class Bench:
    def __init__(self, lab, traffic, bfd):
        self.lab, self.traffic, self.bfd = lab, traffic, bfd
        self.watch = Watch(lab.r1)
        self.addresses, self.probes = [], []
        self.protected = self.has_bfd = False

    def _announce(self):
        """n3 speaks for the ASBR."""
        n2, n3 = self.lab.n2, self.lab.n3
        links = []
        for port, (neighbor, cost) in enumerate([(n2, 10), (n3, 20)], 1):
            neighbor.network[neighbor.router_id].links = [
                lsa.Link(ASBR, 1000, port, cost)
            ]
            neighbor.announce(wait=False)
            links.append(lsa.Link(neighbor.router_id, port, 1000, cost))
        n3.flood(lsa.router_lsa(ASBR, *links, flags=lsa.ROUTER_E), wait=False)

    def _grow(self, count):
        """The probes are evenly spread, from the first route to the last."""
        assert count > len(self.addresses), "the cases have to run in their order"
        new = range(len(self.addresses), count)
        self.addresses += (f"{network(each)}1" for each in new)
        places = (each * (count - 1) // (PROBES - 1) for each in range(PROBES))
        self.probes = [self.addresses[each] for each in places]

        n3 = self.lab.n3
        n3.disconnect()
        n3.preload(
            *(lsa.as_external_lsa(ASBR, f"{network(it)}/64", lsid=it) for it in new)
        )
        n3.connect(wait=False)
        eventually(n3.state, "Full", timeout=600)

    def prepare(self, count, protected, has_bfd=False):
        if not self.addresses:
            self._announce()
        if count != len(self.addresses):
            self._grow(count)
        self.protected, self.has_bfd = protected, has_bfd
        self.lab.r1.configure(
            f"interface r1-n2\n{'no ' * (not protected)}{repairs.TI_LFA}\n"
            f"{'no ' * (not has_bfd)}ipv6 ospf6 bfd"
        )
        self.watch.settle(self._is_ready)
        assert set(self.traffic.sinks(self.addresses)) == {"n2"}

    def _leaves_by(self, interface):
        commands = "".join(f"route get {each}\n" for each in self.probes)
        shown = self.lab.r1.run(f"ip -force -batch - <<END || true\n{commands}END")
        return shown.count(f" dev {interface} ") == len(self.probes)

    def _is_ready(self):
        if self.protected:
            shown = repairs.show(self.watch.vty, "summary")["tiLfa"]
            counts = shown["routes"]
            if not shown["upToDate"] or counts["onRepair"]:
                return False
            if counts["protected"] < len(self.addresses):
                return False
        if self.has_bfd:
            peers = self.lab.r1.show_json("show bfd peers")
            if [each["status"] for each in peers] != ["up"]:
                return False
        return not repairs.spf_is_pending(self.watch.vty) and self._leaves_by("r1-n2")

    def cut(self):
        self.lab.node("n2").link_down("n2-r1")

    def fail(self, failure):
        """The Loss until the network has converged and the daemons are idle."""
        dead_since = float("inf")
        self.lab.n2.impair(impairment.Silence())
        with self.traffic.streaming(self.probes) as packets:
            if failure == "carrier":
                self.cut()
            else:
                dead_since = time.monotonic()
                self.bfd.fail()
            assert self.watch.until(lambda: self._leaves_by("r1-n3"), 120)
        assert {sink for _, _, sink in packets[:PROBES]} == {"n2"}
        assert {sink for _, _, sink in packets[-PROBES:]} == {"n3"}
        return Loss.of(packets, dead_since)

    def restore(self):
        """The Loss on the way back."""
        with self.traffic.streaming(self.probes) as packets:
            self.lab.node("n2").link_up("n2-r1")
            self.bfd.recover()
            self.lab.n2.impair(None)
            self.lab.n2.restart()
            assert self.watch.until(self._is_ready, 120)
        return Loss.of(packets)


@pytest.fixture(scope="module")
def bench(lab):
    traffic = Traffic(lab.h9, [lab.node("n2"), lab.node("n3")], "fd00::/16")
    with responding(lab.node("n2")) as bfd:
        bench = Bench(lab, traffic, bfd)
        yield bench
    bench.watch.vty.close()
    traffic.close()


@pytest.fixture(scope="module", params=COUNTS, ids="{}_routes".format)
def count(request):
    return request.param


class Results:
    def __init__(self):
        self.losses, self.moved = {}, {}

    def tables(self):
        header = "Failure", "Repair", "Routes", "Lost", "Lost in all", "Growth"
        rows = []
        for (failure, repair, count), (down, back) in sorted(self.losses.items()):
            few, _ = self.losses.get((failure, repair, COUNTS[0]), (None, None))
            base = few.total if few and count != COUNTS[0] else 0
            growth = down.total / base if base else None
            figures = down.worst, down.total, number(growth, 2), down.gap, back.total
            rows.append((FAILURES[failure], REPAIRS[repair], f"{count:,}", *figures))
        if rows:
            yield from [*table((*header, "Gap (ms)", "Lost on return"), rows), ""]
        if self.moved:
            rows = [(f"{n:,}", number(100 * share)) for n, share in self.moved.items()]
            yield from table(("Routes", "Moved with the daemons stopped (%)"), rows)


@pytest.fixture(scope="module")
def results(say):
    results = Results()
    yield results
    say(*results.tables())


def middle(losses):
    return Loss(*(round(median(each)) for each in zip(*losses)))


@pytest.mark.parametrize("repair", REPAIRS)
@pytest.mark.parametrize("failure", FAILURES)
def test_loss(bench, results, say, count, failure, repair):
    bench.prepare(count, repair == "tilfa", failure == "bfd_down")
    runs = [(bench.fail(failure), bench.restore()) for _ in range(RUNS)]
    results.losses[failure, repair, count] = [middle(each) for each in zip(*runs)]
    header = "Lost", "Lost in all", "Gap (ms)", "Sender's pause (ms)", "Lost on return"
    rows = [
        (down.worst, down.total, number(down.gap), number(down.pause), back.total)
        for down, back in runs
    ]
    say(*table(header, rows))


def test_stopped_daemons(lab, bench, results, count):
    bench.prepare(count, protected=True)
    with lab.r1.stalled("ospf6d"), lab.r1.stalled("zebra"):
        bench.cut()
        # Linux may put off the handling of a lost carrier for a second.
        time.sleep(1.5)
        results.moved[count] = bench.traffic.sinks(bench.addresses).count("n3") / count
    assert bench.watch.until(lambda: True)
    bench.restore()
