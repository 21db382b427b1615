# SPDX-License-Identifier: GPL-2.0-or-later
"""What an event costs ospf6d, and for how long it keeps the event loop at a time."""

import re
import signal
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from .options import option
from .process import Process
from .table import number
from .vty import Vty

HEADER = (
    "Event",
    "Time (ms)",
    "CPU (ms)",
    "Later CPU (ms)",
    "Longest (ms)",
    "Longest CPU (ms)",
    "Handler",
)
# For the audit and the acknowledgments, which follow an LSA by three seconds
LATER_SECONDS = 3.5
_LIMIT_SECONDS = 600
_STEP = 0.02
_BUSY_SHARE = 0.1
_IDLE_SHARE = 0.006
# Longer than the delays before SPF and before the repairs
_QUIET_SECONDS = 0.6
_POLL_SECONDS = 0.05
_ROW = re.compile(
    r"^ *\d+ +([\d.]+) +(\d+) +\d+ +(\d+) +\d+ +(\d+)[ \d]+[RWTEX ]+ (\S+)$", re.M
)


class Handler(NamedTuple):
    """A row of `show event cpu`, in milliseconds"""

    name: str
    calls: int
    cpu: float
    longest_cpu: float
    longest: float

    def __str__(self):
        return (
            f"{self.name}: {self.cpu:.1f} ms in {self.calls} calls, the longest "
            f"{self.longest:.1f} ms ({self.longest_cpu:.1f} of CPU)"
        )


def handlers_of(vty):
    rows = _ROW.findall(vty.show("show event cpu"))
    return [
        Handler(name, int(calls), float(cpu), int(most) / 1000, int(real) / 1000)
        for cpu, calls, most, real, name in rows
        if name != "TOTAL"
    ]


class Cost(NamedTuple):
    """In seconds"""

    time: float  # None if it has not finished
    cpu: float
    later_cpu: float
    zebra_cpu: float
    handlers: list
    notes: list

    def cells(self):
        """The handler is chosen by CPU time, which other processes do not lengthen."""
        worst = max(self.handlers, key=lambda each: each.longest_cpu)
        return (
            "never" if self.time is None else number(1000 * self.time, 0),
            number(1000 * self.cpu),
            number(1000 * self.later_cpu),
            number(max(each.longest for each in self.handlers)),
            number(worst.longest_cpu),
            worst.name,
        )

    def details(self):
        for each in sorted(self.handlers, key=lambda each: -each.cpu)[:4]:
            yield str(each)
        yield f"longest by the clock: {max(self.handlers, key=lambda it: it.longest)}"
        yield f"zebra: {1000 * self.zebra_cpu:.1f} ms of CPU"
        yield from self.notes


class Watch:
    def __init__(self, router):
        self.vty = Vty(router)
        self.ospf6d = Process(router.pid("ospf6d"))
        self._zebra = Process(router.pid("zebra"))
        self._router = router
        self._idle_share = 0
        self._profiles = 0
        router.configure("service cputime-stats")

    def _until_quiet(self, deadline):
        """Returns when ospf6d was last busy, or None. zebra has to be quiet too."""
        daemons = self.ospf6d, self._zebra
        last, quiet_since = None, time.monotonic()
        before = [each.cpu_seconds() for each in daemons]
        while (now := time.monotonic()) < min(quiet_since + _QUIET_SECONDS, deadline):
            time.sleep(_STEP)
            after = [each.cpu_seconds() for each in daemons]
            busy = [b - a > _BUSY_SHARE * _STEP for a, b in zip(before, after)]
            if any(busy):
                quiet_since = time.monotonic()
                last = quiet_since if busy[0] else last
            before = after
        return last if now < deadline else deadline

    def until(self, done, limit=_LIMIT_SECONDS):
        """Waits until the daemons are idle and `done`. Returns when the work ended.

        Asking only an idle daemon keeps the questions from delaying the work.
        """
        end = time.monotonic()
        deadline = end + limit
        while time.monotonic() < deadline:
            end = self._until_quiet(deadline) or end
            if end < deadline and done():
                return end
        return None

    def poll(self, done, limit):
        """Returns when `done` became true, however busy the daemon is."""
        deadline = time.monotonic() + limit
        while time.monotonic() < deadline:
            if done():
                return time.monotonic()
            time.sleep(_POLL_SECONDS)
        return None

    def settle(self, done, later=LATER_SECONDS):
        """Waits for the end of a set-up. Later figures leave out hellos and timers."""
        deadline = time.monotonic() + _LIMIT_SECONDS
        assert self.until(done), "the set-up has not finished"
        time.sleep(later)
        assert self.until(done), "the set-up has not finished"
        self._idle_share = 1
        while self._idle_share > _IDLE_SHARE:
            assert time.monotonic() < deadline, "the daemon does not come to rest"
            before = self.ospf6d.cpu_seconds()
            time.sleep(1)
            self._idle_share = self.ospf6d.cpu_seconds() - before

    def measure(self, event, *, later=LATER_SECONDS, is_command=False):
        """`event` makes a change, and returns when it was dealt with, or None.

        Commands count only if `is_command`; otherwise they are our own questions.
        """

        def reading():
            cpu, now = self.ospf6d.cpu_seconds(), time.monotonic()
            handlers = handlers_of(self.vty)
            ours = [it for it in handlers if "vtysh" in it.name and not is_command]
            cpu -= sum(each.cpu for each in ours) / 1000
            cpu -= first + self._idle_share * (now - start)
            return max(cpu, 0), [each for each in handlers if each not in ours]

        with self._profile() as notes:
            self.vty.show("clear event cpu")
            first, zebra = self.ospf6d.cpu_seconds(), self._zebra.cpu_seconds()
            start = time.monotonic()
            end = event()
            cpu, handlers = reading()
            total = cpu
            if later:
                time.sleep(later)
                self.until(lambda: True)
                total, handlers = reading()
        zebra = self._zebra.cpu_seconds() - zebra
        later_cpu = max(total - cpu, 0)
        return Cost(end and end - start, cpu, later_cpu, zebra, handlers, notes)

    @contextmanager
    def _profile(self):
        """Gives a list for notes, to which it adds where the profile is."""
        notes = []
        if not option("profile"):
            yield notes
            return
        self._profiles += 1
        data = Path(self._router.gear.gearlogdir, f"perf{self._profiles}.data")
        record = "perf record -q -e cpu-clock -F 2000 --call-graph dwarf -p".split()
        with subprocess.Popen([*record, str(self.ospf6d.pid), "-o", data]) as perf:
            try:
                time.sleep(1)
                yield notes
            finally:
                perf.send_signal(signal.SIGINT)
        # The daemon's binary is gone after the run, so the symbols are looked up now.
        report = "perf report --stdio --no-inline -g none --percent-limit 0.3".split()
        with data.with_suffix(".txt").open("w") as text:
            for order in "--no-children", "--children":
                subprocess.run([*report, order, "-i", data], stdout=text, check=True)
        notes.append(f"profile: {text.name}")
