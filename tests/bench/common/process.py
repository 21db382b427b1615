# SPDX-License-Identifier: GPL-2.0-or-later
"""What the kernel knows of a daemon's CPU time and memory."""

import ctypes
import re
import time
from pathlib import Path


class Process:
    def __init__(self, pid):
        self.pid = pid
        clock = ctypes.c_int()
        assert ctypes.CDLL(None).clock_getcpuclockid(pid, ctypes.byref(clock)) == 0
        self._clock = clock.value

    def cpu_seconds(self):
        """Of all its threads."""
        return time.clock_gettime(self._clock)

    def is_running(self):
        """Also if it only waits for a processor, or for the disk."""
        status = Path(f"/proc/{self.pid}/stat").read_text()
        return status.rpartition(") ")[2][0] in "RD"

    def megabytes(self):
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(re.search(r"VmRSS:\s*(\d+)", status).group(1)) / 1024
