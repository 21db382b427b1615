# SPDX-License-Identifier: GPL-2.0-or-later
"""What happens to a provider's network. Each event returns its description."""

import signal

from lib.ospf6_sr import sid_manager

from .model import LINKS
from .network import BLOCKS, set_locator

DAEMONS = "ospf6d", "zebra", "bgpd", "bfdd", "mgmtd"
_SHUT_AT_MOST = 3
_DRAINED_AT_MOST = 2


def running_config(router):
    return router.show("show running-config no-header")


def restart(router, daemon, how=signal.SIGKILL):
    """As watchfrr does it: every daemon is given the whole configuration afterwards."""
    config = running_config(router)
    router.stop_daemon(daemon, how)
    router.start_daemon(daemon, "")
    router.boot(config)


def power_off(router):
    """ospf6d goes first, as in FRR's scripts."""
    for daemon in "ospf6d", "bgpd", "bfdd", "zebra", "mgmtd":
        router.stop_daemon(daemon)
    for interface in router.interfaces:
        router.link_down(interface)


def power_on(router, config):
    for interface in router.interfaces:
        router.link_up(interface)
    for daemon in "mgmtd", "zebra", "bfdd", "bgpd", "ospf6d":
        router.start_daemon(daemon, "")
    router.boot(config)


class Events:
    def __init__(self, network, chance):
        self._network, self._chance = network, chance
        self._moved = set()

    def happen(self):
        weights = {
            self._cut_or_mend: 6,
            self._flap: 3,
            self._drain_or_undrain: 3,
            self._restart: 6,
            self._restart_gracefully: 1,
            self._reload: 2,
            self._move_locator: 2,
            self._renew_locator: 1,
        }
        (event,) = self._chance.choices(list(weights), weights.values())
        return event()

    def _router(self):
        """Half of the time one at the edge, where most of the state is."""
        lab = self._network.lab
        routers = self._chance.choice((lab.routers, (lab.pe1, lab.pe6)))
        return self._chance.choice(routers)

    def _interface(self):
        return "-".join(self._chance.sample(self._chance.choice(LINKS).ends, 2))

    def _at_most(self, limit):
        """A network without a path has little to check, so it is mended first."""
        limit = self._chance.randint(1, limit)
        return limit if self._network.model.is_connected() else 1

    def _cut_or_mend(self):
        shut = sorted(self._network.model.shut)
        if len(shut) >= self._at_most(_SHUT_AT_MOST):
            self._network.mend(interface := self._chance.choice(shut))
            return f"{interface} goes up"
        self._network.shut(interface := self._interface())
        return f"{interface} goes down"

    def _flap(self):
        self._network.shut(interface := self._interface())
        self._network.mend(interface)
        return f"{interface} flaps"

    def _drain_or_undrain(self):
        lab, drained = self._network.lab, sorted(self._network.model.drained)
        if len(drained) >= self._at_most(_DRAINED_AT_MOST):
            self._network.drain(router := lab[self._chance.choice(drained)], False)
            return f"{router.name} is undrained"
        self._network.drain(router := self._chance.choice(lab.routers))
        return f"{router.name} is drained"

    def _restart(self):
        router, daemon = self._router(), self._chance.choice(DAEMONS)
        how = self._chance.choice((signal.SIGKILL, signal.SIGTERM))
        restart(router, daemon, how)
        return f"{router.name}'s {daemon} gets {how.name}"

    def _restart_gracefully(self):
        """Only for this once, so that the other restarts find it off."""
        router = self._router()
        config = running_config(router)
        router.configure("router ospf6\ngraceful-restart grace-period 60")
        router.show("graceful-restart prepare ipv6 ospf")
        router.stop_daemon("ospf6d")
        router.start_daemon("ospf6d", "")
        router.boot(config)
        return f"{router.name}'s ospf6d restarts gracefully"

    def _reload(self):
        router = self._router()
        router.boot(running_config(router))
        return f"{router.name} loads its configuration again"

    def _set_locator(self, router, name):
        is_moved = (router.name, name) in self._moved
        set_locator(router, name, f"10{router.name[-1]}" if is_moved else None)

    def _move_locator(self):
        router, name = self._router(), self._chance.choice(list(BLOCKS))
        self._moved ^= {(router.name, name)}
        self._set_locator(router, name)
        return f"{router.name}'s locator {name} gets another prefix"

    def _renew_locator(self):
        router, name = self._router(), self._chance.choice(list(BLOCKS))
        sid_manager.delete_locator(router, name)
        self._set_locator(router, name)
        return f"{router.name}'s locator {name} is deleted and made anew"
