# SPDX-License-Identifier: GPL-2.0-or-later
"""The daemons that take turns as r1's OSPFv3. Each context gives a process ID."""

import os
import subprocess
from contextlib import contextmanager
from pathlib import Path

from lib.ospf6_sr.poll import TIMEOUT, eventually

_BIRD_CONFIG = """
    router id {router_id};
    protocol device {{}}
    protocol kernel {{ ipv6 {{ export all; }}; merge paths on; }}
    protocol ospf v3 {{
        area 0 {{ interface "r1-*" {{ type ptp; hello 1; dead {dead}; }}; }};
    }}
"""


@contextmanager
def _running(router, program, *arguments):
    path = Path(os.environ["SRV6_BUILDDIR"], "build/baselines/bin", program)
    assert path.exists(), f"{path} is missing; tools/bench provides it"
    with Path(router.gear.gearlogdir, f"baseline-{program}.out").open("a") as log:
        process = router.gear.popen(
            [str(path), *arguments], stdin=subprocess.DEVNULL, stdout=log, stderr=log
        )
    try:
        yield process.pid
    finally:
        process.terminate()
        try:
            process.wait(TIMEOUT / 6)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


@contextmanager
def bird(lab, config):
    path = Path(lab.r1.gear.gearlogdir, "bird.conf")
    dead = lab.topology.dead_interval
    path.write_text(_BIRD_CONFIG.format(router_id=lab.r1.router_id, dead=dead))
    with _running(lab.r1, "bird", "-f", "-c", str(path), "-s", "/run/bird.ctl") as pid:
        yield pid


@contextmanager
def stock(lab, config):
    path = Path(lab.r1.gear.gearlogdir, "stock.conf")
    start = config.index(" segment-routing srv6")
    path.write_text(config[:start] + config[start:].split(" exit\n", 1)[1])
    with _running(lab.r1, "ospf6d") as pid:
        eventually(lambda: lab.r1.run(f"vtysh -d ospf6d -f {path}") is not None)
        yield pid


@contextmanager
def ours(lab, config):
    """With the same logging as the others: none."""
    lab.r1.start_daemon("ospf6d", f"{config}\nno log file\n")
    try:
        yield lab.r1.pid("ospf6d")
    finally:
        lab.r1.stop_daemon("ospf6d")


RIVALS = ours, stock, bird


@contextmanager
def facing(area, lab, daemon, config):
    """Runs a daemon as r1, with the area ready for it. Gives its process ID."""
    lsas = list(area.legacy_lsas())
    if daemon is ours:
        lsas += area.srv6_lsas()
    area.preload(lsas)
    try:
        with daemon(lab, config) as pid:
            yield pid
    finally:
        for neighbor in lab.neighbors:
            neighbor.disconnect()
        lab.neighbors[0].forget(*lsas)
    eventually(lambda: lab.r1.kernel_routes("root fd00::/16"), [])
