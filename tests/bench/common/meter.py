# SPDX-License-Identifier: GPL-2.0-or-later
"""A daemon's CPU time and memory, and when its routes reach the kernel."""

import select
import time
from bisect import bisect
from math import sqrt
from statistics import mean, median, stdev
from typing import NamedTuple

from lib.ospf6_sr import netlink

from .process import Process

_STEP = 0.25
# BIRD computes once a second.
_LEAST_SECONDS = 1.25
_BUSY_SHARE = 0.05
_FINE_STEP = 0.01
# Acknowledgments and the audit follow an LSA by three seconds.
_AFTERMATH_SECONDS = 3.25
# A whole number of seconds, as the daemons' periodic work comes once a second
_IDLE_SECONDS = 3
# More than this counts as idle only if it stays the same.
_IDLE_SHARE = 0.006
_LONGEST_CHANGE = 120


class Cost(NamedTuple):
    """In milliseconds"""

    cpu: float
    kernel: float  # until the last route; None if none has changed


class Series(NamedTuple):
    """What one change among many costs, in milliseconds"""

    cpu: float  # the mean of the middle half
    error: float  # the standard error of that mean
    plain_mean: float
    kernel: float  # the median
    changes: int


def _middle_mean(values):
    """The mean of the middle half, and its standard error (Tukey and McLaughlin)."""
    values = sorted(values)
    cut = len(values) // 4
    middle = values[cut : len(values) - cut]
    winsorized = [middle[0]] * cut + middle + [middle[-1]] * cut
    return mean(middle), stdev(winsorized) * sqrt(len(values)) / len(middle)


class Meter:
    def __init__(self, router, pid):
        self._router, self._daemon = router, Process(pid)
        self._zebra = Process(router.pid("zebra"))
        self._idle_share = 0
        self._idle_times, self._idle_cpu = [], []

    def megabytes(self):
        return self._daemon.megabytes()

    def settle(self):
        """Waits for floods to die down, and records what the idle daemon uses."""
        self.measure(least=0)
        self.measure(least=_AFTERMATH_SECONDS)
        last = 0
        for _ in range(10):
            self._record_idle()
            if self._idle_share < _IDLE_SHARE or 0.8 < last / self._idle_share < 1.25:
                return
            last = self._idle_share

    def _record_idle(self):
        start, first = time.monotonic(), self._daemon.cpu_seconds()
        self._idle_times, self._idle_cpu = [0], [0]
        while self._idle_times[-1] < _IDLE_SECONDS:
            time.sleep(_FINE_STEP)
            self._idle_times.append(time.monotonic() - start)
            self._idle_cpu.append(self._daemon.cpu_seconds() - first)
        self._idle_share = self._idle_cpu[-1] / self._idle_times[-1]

    def _idle_during(self, seconds):
        """The _middle_mean() of stretches of that length, with the record as a loop."""

        def used_by(moment):
            laps, rest = divmod(moment, self._idle_times[-1])
            place = bisect(self._idle_times, rest) - 1
            return laps * self._idle_cpu[-1] + self._idle_cpu[place]

        starts = self._idle_times
        return _middle_mean(used_by(it + seconds) - used_by(it) for it in starts)[0]

    def measure(self, action=lambda: None, routes=0, least=_LEAST_SECONDS, limit=600):
        """Until the daemon is idle, after at least so many routes have changed."""
        with netlink.listen(self._router, netlink.IPV6_ROUTES) as listener:
            start, first_cpu = time.monotonic(), self._daemon.cpu_seconds()
            action()
            last_route, cpu, busy = None, first_cpu, True
            while busy or routes > 0 or time.monotonic() < start + least:
                if time.monotonic() + _STEP > start + limit:
                    break
                count, when = _routes_during(listener, _STEP)
                last_route, routes = when or last_route, routes - count
                before, cpu = cpu, self._daemon.cpu_seconds()
                busy = count or cpu - before > _BUSY_SHARE * _STEP

        idle = self._idle_share * (time.monotonic() - start)
        kernel = last_route and 1000 * (last_route - start)
        return Cost(1000 * (cpu - first_cpu - idle), kernel)

    def _change(self, listener, action, pause, spacing):
        """Returns the seconds from the action to the last route."""
        start = busy_at = time.monotonic()
        action()
        daemons, last_route = (self._daemon, self._zebra), None
        cpu = sum(each.cpu_seconds() for each in daemons)
        while (now := time.monotonic()) < max(busy_at + pause, start + spacing) or (
            not last_route
        ):
            assert now < start + _LONGEST_CHANGE, "no route has moved, or no rest"
            _, when = _routes_during(listener, _FINE_STEP)
            last_route = when or last_route
            before, cpu = cpu, sum(each.cpu_seconds() for each in daemons)
            working = cpu - before > 0.2 * _FINE_STEP
            if when or working or any(each.is_running() for each in daemons):
                busy_at = time.monotonic()
        return last_route - start

    def series(self, make, undo, seconds, pause, spacing=0):
        """Makes and undoes a change for so many seconds, and at least twice.

        Each change follows the last by `spacing`, and the end of its work by `pause`.
        A sample is a change and its undoing, as the two may differ in cost.
        """
        cpu, lengths, kernel = [], [], []
        with netlink.listen(self._router, netlink.IPV6_ROUTES) as listener:
            while len(cpu) < 2 or sum(lengths) < seconds:
                start, before = time.monotonic(), self._daemon.cpu_seconds()
                for action in make, undo:
                    kernel.append(self._change(listener, action, pause, spacing))
                cpu.append(self._daemon.cpu_seconds() - before)
                lengths.append(time.monotonic() - start)

        middle, error = _middle_mean(cpu)
        middle -= self._idle_during(median(lengths))
        plain = mean(cpu) - self._idle_share * mean(lengths)
        per_change = (1000 * each / 2 for each in (middle, error, plain))
        return Series(*per_change, 1000 * median(kernel), len(kernel))


def _routes_during(listener, seconds):
    """How many routes change in that time, and when the last one does."""
    count, when, end = 0, None, time.monotonic() + seconds
    while (left := end - time.monotonic()) > 0:
        if select.select([listener], [], [], left)[0]:
            listener.recv(4096)
            count, when = count + 1, time.monotonic()
    return count, when
