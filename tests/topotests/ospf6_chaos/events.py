# SPDX-License-Identifier: GPL-2.0-or-later
"""Things that happen to a lab. Each does the same to the model."""

import signal

from lib.ospf6_sr import restart, sid_manager, srv6
from lib.ospf6_sr.repairs import TI_LFA

from .model import PLANE

FLEX_ALGO = f"flex-algo {PLANE}\nadvertise-definition\naffinity exclude-any red"
AFFINITY_MAP = "affinity-map red bit-position 0"
_DOWN_AT_MOST = 4


class Events:
    def __init__(self, lab, model, chance):
        self._lab, self._model, self._chance = lab, model, chance

    def happen(self):
        weights = {
            self._cut_or_mend: 6,
            self._flap: 3,
            self._cost: 3,
            self._color: 2,
            self._kill: 3,
            self._restart_gracefully: 1,
            self._move_locator: 1,
            self._toggle_locator: 1,
            self._toggle_plane: 1,
            self._toggle_protection: 1,
            self._renew_srv6: 1,
        }
        (event,) = self._chance.choices(list(weights), weights.values())
        port = self._chance.choice(self._model.ports)
        return (
            event(self._lab[port.router.name], port) or f"{port.name}{event.__name__}"
        )

    def _cut_or_mend(self, router, port):
        down = [each for each in self._model.ports if not each.up]
        if len(down) >= self._chance.randint(1, _DOWN_AT_MOST):
            port = self._chance.choice(down)
            router = self._lab[port.router.name]
        port.up = not port.up
        (router.link_up if port.up else router.link_down)(port.name)
        return f"{port.name} goes {'up' if port.up else 'down'}"

    def _flap(self, router, port):
        port.up = True
        router.link_down(port.name)
        router.link_up(port.name)

    def _cost(self, router, port):
        port.cost = self._chance.choice((10, 10, 20, 30))
        router.configure(f"interface {port.name}\nipv6 ospf6 cost {port.cost}")

    def _color(self, router, port):
        port.red = not port.red
        line = "link-params\naffinity red" if port.red else "no link-params"
        router.configure(f"interface {port.name}\n{line}")

    def _kill(self, router, port):
        daemon = self._chance.choice(("ospf6d", "ospf6d", "zebra"))
        how = self._chance.choice((signal.SIGKILL, signal.SIGKILL, signal.SIGTERM))
        router.restart_daemon(daemon, how)
        return f"{router.name}'s {daemon} gets {how.name}"

    def _restart_gracefully(self, router, port):
        """Only for this once, so that the other kills find it off."""
        config = router.show("show running-config ospf6d no-header")
        router.configure("router ospf6\ngraceful-restart grace-period 15")
        router.show("graceful-restart prepare ipv6 ospf")
        restart.stop_gracefully(router, planned=False)
        router.start_daemon("ospf6d", config)

    def _move_locator(self, router, port):
        port.router.block ^= 1
        prefix = f"prefix {port.router.locator(0)} block-len 32 node-len 16"
        sid_manager.configure_locator(router, "main", prefix)

    def _toggle_locator(self, router, port):
        port.router.has_locator ^= True
        srv6.configure(
            router, f"{'' if port.router.has_locator else 'no '}locator main"
        )

    def _toggle_plane(self, router, port):
        port.router.in_plane ^= True
        lines = FLEX_ALGO if port.router.in_plane else f"no flex-algo {PLANE}"
        router.configure(f"router ospf6\n{lines}")

    def _toggle_protection(self, router, port):
        port.router.protects ^= True
        line = TI_LFA if port.router.protects else f"no {TI_LFA}"
        ports = self._model.ports_of(router.name)
        router.configure("\n".join(f"interface {it.name}\n{line}" for it in ports))

    def _renew_srv6(self, router, port):
        config = router.show("show running-config ospf6d no-header")
        section = config[config.index(" segment-routing srv6") :].split(" exit\n")[0]
        router.configure(f"router ospf6\nno segment-routing srv6\n{section}")
