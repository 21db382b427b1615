# SPDX-License-Identifier: GPL-2.0-or-later
"""A daemon's CPU time and memory, and when its routes reach the kernel."""

import re
import select
import time
from pathlib import Path
from typing import NamedTuple

from lib.ospf6_sr import netlink

_STEP = 0.25
# BIRD computes once a second.
_LEAST_SECONDS = 1.25
_BUSY_SHARE = 0.05
_STEADY_SHARE = 0.0003


class Cost(NamedTuple):
    """In milliseconds"""

    cpu: float
    kernel: float  # until the last route; None if none has changed


class Meter:
    def __init__(self, router, pid):
        self._router, self._proc = router, Path(f"/proc/{pid}")
        self._idle_share = 0

    def _cpu_seconds(self):
        threads = self._proc.glob("task/*/schedstat")
        return sum(int(each.read_text().split()[0]) for each in threads) / 1e9

    def megabytes(self):
        status = (self._proc / "status").read_text()
        return int(re.search(r"VmRSS:\s*(\d+)", status).group(1)) / 1024

    def settle(self, seconds=3):
        """Waits for floods to die down. Later figures leave out hellos and timers."""
        last = None
        for _ in range(20):
            before = self._cpu_seconds()
            time.sleep(seconds)
            self._idle_share = (self._cpu_seconds() - before) / seconds
            if last and abs(self._idle_share - last) < _STEADY_SHARE:
                return
            last = self._idle_share

    def measure(self, action=lambda: None, routes=0, least=_LEAST_SECONDS, limit=600):
        """Until the daemon is idle, after at least so many routes have changed."""
        with netlink.listen(self._router, netlink.IPV6_ROUTES) as listener:
            start, first_cpu = time.monotonic(), self._cpu_seconds()
            action()
            last_route, cpu, busy = None, first_cpu, True
            while busy or routes > 0 or time.monotonic() < start + least:
                step_end, before, busy = time.monotonic() + _STEP, cpu, False
                if step_end > start + limit:
                    break
                while (left := step_end - time.monotonic()) > 0:
                    if select.select([listener], [], [], left)[0]:
                        listener.recv(4096)
                        last_route, busy, routes = time.monotonic(), True, routes - 1
                cpu = self._cpu_seconds()
                busy = busy or cpu - before > _BUSY_SHARE * _STEP

        idle = self._idle_share * (time.monotonic() - start)
        kernel = last_route and 1000 * (last_route - start)
        return Cost(1000 * (cpu - first_cpu - idle), kernel)
