# SPDX-License-Identifier: GPL-2.0-or-later
"""The test neighbour's process, which runs inside the neighbour's namespace.

Its standard input is a connection to a neighbor.Neighbor, which sends the Settings
and then calls the methods of Speaker by name. The process ends when that
connection closes, as it does when the test dies, or at its time limit.
"""

import logging
import select
import signal
import sys
import time
from multiprocessing.connection import Connection

from . import lsa
from .adjacency import Adjacency
from .origination import Origination
from .packet import HELLO, Port

_TICK = 0.02


class Speaker:
    def __init__(self, settings):
        self._settings = settings
        self._port = Port(settings)
        self._origination = Origination(settings.retransmit_interval)
        self._adjacency = Adjacency(settings, self._port, self._origination)
        self._flags = 0
        self._fake_links = []
        self._router_lsa = None
        self._origination.store(
            lsa.link_lsa(
                settings.router_id,
                settings.link_local,
                options=settings.options,
                lsid=self._port.interface_id,
            )
        )

    def serve(self, control):
        next_tick = 0
        while True:
            ready, _, _ = select.select([control, self._port], [], [], _TICK)
            if self._port in ready:
                self._port.read()
            for type, sender, body in self._port.arrivals():
                self._adjacency.receive(type, sender, body)
                if type == HELLO:
                    self._originate_router_lsa()
            if control in ready:
                method, arguments = control.recv()
                control.send(getattr(self, method)(*arguments))
                self._adjacency.send_queued()
            if time.monotonic() >= next_tick:
                self._adjacency.run_timers()
                next_tick = time.monotonic() + _TICK

    def _originate_router_lsa(self):
        """Flood the Router-LSA if it has changed; return the instances flooded."""
        link = self.link_to_daemon()
        wanted = lsa.router_lsa(
            self._settings.router_id,
            *([link] if link else []),
            *self._fake_links,
            flags=self._flags,
            options=self._settings.options,
        )
        if wanted == self._router_lsa:
            return []
        self._router_lsa = wanted
        return self.flood([wanted], False)

    # The calls of neighbor.Neighbor, which describes them

    def connect(self):
        self._adjacency.enable()

    def disconnect(self):
        self._adjacency.disable()

    def status(self):
        adjacency = self._adjacency
        return adjacency.state.name, adjacency.is_master, adjacency.exchanges

    def empty_updates(self):
        return self._adjacency.empty_updates

    def impair(self, impairment):
        self._port.impair(impairment)

    def hold(self, holding):
        self._port.held = [] if holding else None

    def take_held(self):
        held, self._port.held = self._port.held, []
        return held

    def transmit(self, packets, checksum):
        for each in packets:
            self._port.transmit(each, checksum)

    def daemons_trailer_sequence(self):
        return self._port.authentication.received

    def set_trailer_sequence(self, sequence):
        self._port.authentication.sent = sequence

    def link_to_daemon(self):
        if self._adjacency.daemon_id is None:
            return None
        return lsa.Link(
            self._adjacency.daemon_id,
            self._port.interface_id,
            self._adjacency.daemon_interface_id,
            self._settings.cost,
        )

    def describe_self(self, flags, fake_links):
        self._flags, self._fake_links = flags, fake_links
        return self._originate_router_lsa()

    def preload(self, lsas, verbatim):
        return self._submit(self._origination.store, lsas, verbatim)

    def flood(self, lsas, verbatim):
        return self._submit(self._origination.flood, lsas, verbatim)

    def send_once(self, lsas, verbatim):
        instances = self._submit(self._origination.note_sequence, lsas, verbatim)
        self._port.send_updates(instances)
        return instances

    def _submit(self, action, lsas, verbatim):
        instances = []
        for each in lsas:
            instances.append(each if verbatim else self._origination.renumber(each))
            action(instances[-1])
        return instances

    def flush(self, keys):
        held = self._origination.lsas
        return [self._origination.flush(key) for key in keys if key in held]

    def forget(self, keys):
        for key in keys:
            self._origination.forget(key)

    def unacknowledged(self, lsas):
        return [each for each in lsas if not self._origination.is_acknowledged(each)]

    def heard(self, pattern):
        live = (each for each in self._adjacency.heard.values() if not each.flushed)
        return _matching(live, pattern)

    def history(self, pattern):
        history = self._adjacency.history.values()
        return _matching((each for lsas in history for each in lsas), pattern)

    def described(self, pattern):
        return _matching(self._adjacency.described, pattern)


def _matching(lsas, pattern):
    """The LSAs whose key has the fields of `pattern` that are not None, by key."""
    found = (
        each
        for each in lsas
        if all(wanted in (None, field) for wanted, field in zip(pattern, each.key))
    )
    return sorted(found, key=lambda each: each.key)


def main():
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s")
    control = Connection(sys.stdin.fileno())
    try:
        settings = control.recv()
        signal.alarm(settings.time_limit)
        Speaker(settings).serve(control)
    except (EOFError, ConnectionError):
        logging.info("the test has gone")


if __name__ == "__main__":
    main()
