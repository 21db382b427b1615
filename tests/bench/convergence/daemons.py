# SPDX-License-Identifier: GPL-2.0-or-later
"""The daemons that take turns as r1's IGP.

Each rival is a context, which runs the daemon with an area ready behind its neighbours
and gives a Turn.
"""

import os
import subprocess
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from common.area import router_id
from common.vty import Vty
from lib.ospf6_sr.poll import TIMEOUT, eventually

from . import isis

# The settings of a test neighbour that suit every rival
NEIGHBOR = dict(connect=False, retransmit_interval=5, requests=False, checks_mtu=False)

_BIRD_CONFIG = """
    router id {router_id};
    protocol device {{}}
    protocol kernel {{ ipv6 {{ export all; }}; merge paths on; }}
    protocol ospf v3 {{
        area 0 {{ interface "r1-*" {{ type ptp; hello 1; dead {dead}; }}; }};
    }}
"""
# SPF waits 5 ms, for the other LSPs of the same change.
_ISIS_CONFIG = """
router isis bench
 lsp-gen-interval 1
 net {area}.{system_id}.00
 is-type level-2-only
 spf-delay-ietf init-delay 5 short-delay 50 long-delay 500 holddown 500 time-to-learn 50
 segment-routing srv6
  locator main
 exit
exit
"""
_ISIS_INTERFACE = """
interface {name}
 ipv6 router isis bench
 isis network point-to-point
 isis hello-interval 1
 isis hello-multiplier 100
exit
"""
# BIRD computes once a second, and takes an LSA's instances only a second apart.
# isisd would back off from changes that came much faster.
_SLOW_SPACING = 1.1


class Turn:
    """A running OSPFv3 daemon, whose adjacencies have yet to come up."""

    def __init__(self, area, pid, spacing):
        self._area, self.pid = area, pid
        self.spacing = spacing  # the least time between two changes, in seconds

    def connect_first(self):
        self._area.neighbors[0].connect(wait=False)

    def connect_others(self):
        for neighbor in self._area.neighbors[1:]:
            neighbor.connect()

    def change(self, kind, changed):
        self._area.neighbors[0].flood(*self._area.change(kind, changed), wait=False)


class IsisTurn:
    """The same for IS-IS."""

    spacing = _SLOW_SPACING

    def __init__(self, lsps, pid, neighbors):
        self._lsps, self.pid, self._neighbors = lsps, pid, neighbors

    def connect_first(self):
        self._neighbors[0].connect()

    def connect_others(self):
        for neighbor in self._neighbors[1:]:
            neighbor.connect()
            eventually(neighbor.is_up, what="an IS-IS adjacency")

    def change(self, kind, changed):
        self._neighbors[0].flood(self._lsps.change(kind, changed))


def _write(lab, name, text):
    path = Path(lab.r1.gear.gearlogdir, name)
    path.write_text(text)
    return str(path)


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


def _wait_for_no_routes(lab):
    eventually(lambda: lab.r1.kernel_routes("root fd00::/16"), [])


@contextmanager
def _offering(lab, area, lsas):
    area.preload(lsas)
    try:
        yield
    finally:
        for neighbor in area.neighbors:
            neighbor.disconnect()
        area.neighbors[0].forget(*lsas)
    _wait_for_no_routes(lab)


@contextmanager
def ours(lab, config, area):
    """With the same logging as the others: none."""
    with _offering(lab, area, [*area.legacy_lsas(), *area.srv6_lsas()]):
        lab.r1.start_daemon("ospf6d", f"{config}\nno log file\n")
        try:
            yield Turn(area, lab.r1.pid("ospf6d"), spacing=0)
        finally:
            lab.r1.stop_daemon("ospf6d")


@contextmanager
def stock(lab, config, area):
    start = config.index(" segment-routing srv6")
    text = config[:start] + config[start:].split(" exit\n", 1)[1]
    path = _write(lab, "stock.conf", text)
    with _offering(lab, area, list(area.legacy_lsas())):
        with _running(lab.r1, "ospf6d") as pid:
            eventually(lambda: lab.r1.run(f"vtysh -d ospf6d -f {path}") is not None)
            yield Turn(area, pid, spacing=0)


@contextmanager
def _bird(program, lab, config, area):
    dead = lab.topology.dead_interval
    text = _BIRD_CONFIG.format(router_id=lab.r1.router_id, dead=dead)
    options = "-f", "-c", _write(lab, "bird.conf", text), "-s", "/run/bird.ctl"
    with _offering(lab, area, list(area.legacy_lsas())):
        with _running(lab.r1, program, *options) as pid:
            yield Turn(area, pid, _SLOW_SPACING)


def _configure_isisd(router, text):
    """Line by line. Read from a file, it would hold its first LSP back for 30 s."""
    eventually(lambda: router.run("grep isisd.vty /proc/net/unix"))
    with closing(Vty(router, "isisd")) as vty:
        for line in "configure terminal", *filter(None, text.splitlines()):
            vty.show(line)


def _check_srv6(router):
    """isisd would ignore a malformed TLV, and so have less to do."""

    def shown(owner):
        name = isis.system_id(owner).hex(".", 2)
        return vty.show(f"show isis database detail {name}.00-00")

    with closing(Vty(router, "isisd")) as vty:
        own, other = shown(router.router_id), shown(router_id(0))
    assert "SRv6 Locator" in own, own
    assert all(f"SRv6 {it}" in other for it in ("Locator", "End SID", "End.X")), other


@contextmanager
def isisd(lab, config, area):
    system_id = isis.system_id(lab.r1.router_id).hex(".", 2)
    text = _ISIS_CONFIG.format(area=isis.AREA, system_id=system_id)
    text += "".join(_ISIS_INTERFACE.format(name=each) for each in lab.r1.interfaces)
    lsps, dead = isis.Lsps(area), lab.topology.dead_interval
    with _running(lab.r1, "isisd") as pid:
        _configure_isisd(lab.r1, text)
        neighbors = [
            isis.Neighbor(lab.node(each.name), each.router_id, dead, pid)
            for each in area.neighbors
        ]
        neighbors[0].flood(lsps.all(lab.r1.router_id))
        with isis.serving(neighbors):
            yield IsisTurn(lsps, pid, neighbors)
            _check_srv6(lab.r1)
    _wait_for_no_routes(lab)


RIVALS = {
    "ours": ours,
    "stock": stock,
    "bird": partial(_bird, "bird"),
    "bird3": partial(_bird, "bird3"),
    "isisd": isisd,
}
