# SPDX-License-Identifier: GPL-2.0-or-later
"""The test neighbour's point-to-point adjacency (RFC 2328 sections 10 and 13).

Unlike a router, it keeps what it says apart from what it hears. It describes only
the LSAs in its Origination, and asks afresh for all others in each exchange, so
`heard` is the daemon's present view. It never ages an LSA or floods one back.
"""

import logging
import time
from collections import defaultdict, deque
from enum import IntEnum
from itertools import islice
from socket import inet_aton

from . import packet
from .packet import INIT, MASTER, MORE, Description

_EXCHANGE_RETRANSMIT_INTERVAL = 1


class State(IntEnum):
    Down = 0
    Init = 1
    ExStart = 2
    Exchange = 3
    Loading = 4
    Full = 5


class Adjacency:
    def __init__(self, settings, port, origination):
        self.state = State.Down
        self.is_master = None
        self.exchanges = 0
        self.empty_updates = 0
        self.daemon_id = None
        self.daemon_interface_id = None
        self.heard = {}
        self.history = defaultdict(list)
        self.described = []

        self._settings = settings
        self._port = port
        self._origination = origination
        self._enabled = False
        self._hello_due = 0
        self._dead_at = 0
        self._sequence = int(time.time()) & 0xFFFFFFF
        self._last_sent = None
        self._last_received = None
        self._description_due = 0
        self._to_describe = deque()
        self._to_request = {}
        self._requested = set()
        self._request_due = 0

    def enable(self):
        self._enabled = True
        self._send_hello()

    def disable(self):
        """Fall silent, after a one-way Hello that ends the adjacency at once."""
        self._enabled = False
        self._enter(State.Down)
        self._send_hello()

    def receive(self, type, sender, body):
        if not self._enabled:
            return
        if type == packet.HELLO:
            self._receive_hello(sender, body)
        elif type == packet.DESCRIPTION:
            self._receive_description(body)
        elif self.state < State.Exchange:
            return
        elif type == packet.REQUEST:
            self._receive_request(body)
        elif type == packet.UPDATE:
            self._receive_update(body)
        else:
            for header in body:
                self._origination.acknowledge(header)

    def run_timers(self):
        if not self._enabled:
            return
        now = time.monotonic()
        if self.state > State.Down and now >= self._dead_at:
            self._enter(State.Down)
        if now >= self._hello_due:
            self._send_hello()
        negotiating = self.state == State.ExStart
        polling = self.state == State.Exchange and self.is_master
        if (negotiating or polling) and now >= self._description_due:
            self._send_description(self._last_sent)
        if self.state >= State.Exchange:
            if self._requested and now >= self._request_due:
                self._send_request()
            self._port.send_updates(self._origination.take_retransmissions(now))
        self.send_queued()

    def send_queued(self):
        if self.state >= State.Exchange:
            self._port.send_updates(self._origination.take_queued(time.monotonic()))

    def _enter(self, state):
        if state != self.state:
            logging.info("%s -> %s", self.state.name, state.name)
        self.state = state

    # Hellos (section 10.5)

    def _send_hello(self):
        self._port.send_hello([self.daemon_id] if self.state > State.Down else [])
        self._hello_due = time.monotonic() + self._settings.hello_interval

    def _receive_hello(self, sender, hello):
        self._dead_at = time.monotonic() + self._settings.dead_interval
        self.daemon_interface_id = hello.interface_id
        if self.state == State.Down or sender != self.daemon_id:
            self.daemon_id = sender
            self._enter(State.Init)
            self._send_hello()
        if self._settings.router_id not in hello.neighbors:
            self._enter(State.Init)
        elif self.state == State.Init:
            self._negotiate()

    # The database exchange (sections 10.6 and 10.8)

    def _negotiate(self):
        self._enter(State.ExStart)
        self.is_master = inet_aton(self._settings.router_id) > inet_aton(self.daemon_id)
        self._sequence += 1
        self._last_received = None
        self._send_description(Description(INIT | MORE | MASTER, self._sequence, []))

    def _send_description(self, description):
        self._port.send_description(description)
        self._last_sent = description
        self._description_due = time.monotonic() + _EXCHANGE_RETRANSMIT_INTERVAL

    def _receive_description(self, description):
        if self.state == State.Down:
            return
        if self.state == State.Init:
            self._negotiate()
        if self.state == State.ExStart:
            if self._ends_negotiation(description):
                self._begin_exchange()
                self._accept(description)
        elif description[:2] == self._last_received:
            if not self.is_master:
                self._send_description(self._last_sent)
        elif self.state == State.Exchange and self._is_next(description):
            self._accept(description)
        else:
            logging.info("SeqNumberMismatch")
            self._negotiate()

    def _ends_negotiation(self, description):
        if self.is_master:
            return self._is_next(description)
        return description.flags == INIT | MORE | MASTER

    def _is_next(self, description):
        expected = (0, self._sequence)
        if not self.is_master:
            expected = (MASTER, self._sequence + 1)
        return (description.flags & ~MORE, description.sequence) == expected

    def _begin_exchange(self):
        self._enter(State.Exchange)
        self.exchanges += 1
        self.heard = {}
        self.described = []
        self._to_describe = deque(self._origination.lsas)
        self._to_request = {}
        self._requested = set()

    def _accept(self, description):
        self._last_received = description[:2]
        self.described += description.headers
        for header in description.headers:
            self._consider(header)

        if self.is_master:
            self._sequence += 1
        else:
            self._sequence = description.sequence
            self._describe_next()
        if not (self._last_sent.flags | description.flags) & MORE:
            self._enter(State.Loading)
        elif self.is_master:
            self._describe_next()
        self._continue_loading()

    def _consider(self, header):
        own = self._origination.lsas.get(header.key)
        if own is None and not self._settings.requests:
            return
        self._origination.note_sequence(header)
        if own is None or header.router == self.daemon_id:
            self._to_request[header.key] = None
        elif header.recency > own.recency:
            self._outrank(own)

    def _outrank(self, own):
        """Replace an instance left from an earlier life (section 13.4)."""
        self._origination.flood(self._origination.renumber(own))

    def _describe_next(self):
        count = min(self._port.headers_per_description, len(self._to_describe))
        keys = [self._to_describe.popleft() for _ in range(count)]
        lsas = map(self._origination.lsas.get, keys)
        headers = [lsa.header for lsa in lsas if lsa and not lsa.flushed]
        flags = (MASTER if self.is_master else 0) | (MORE if self._to_describe else 0)
        self._send_description(Description(flags, self._sequence, headers))

    # Requests (sections 10.7 and 10.9)

    def _continue_loading(self):
        if self._to_request and not self._requested:
            self._requested = set(islice(self._to_request, self._port.keys_per_request))
            self._send_request()
        elif not self._to_request and self.state == State.Loading:
            self._enter(State.Full)

    def _send_request(self):
        self._port.send_request(self._requested)
        self._request_due = time.monotonic() + _EXCHANGE_RETRANSMIT_INTERVAL

    def _receive_request(self, keys):
        lsas = [self._origination.lsas.get(key) for key in keys]
        if all(lsas):
            self._port.send_updates(lsas)
        else:
            logging.info("BadLSReq")
            self._negotiate()

    # Updates (section 13)

    def _receive_update(self, lsas):
        self.empty_updates += not lsas
        self._port.send_acknowledgments(lsas)
        for lsa in lsas:
            self._record(lsa)
            self._reconcile_with_own(lsa)
            self._to_request.pop(lsa.key, None)
            self._requested.discard(lsa.key)
        self._continue_loading()

    def _record(self, lsa):
        key = lsa.key
        if key in self.heard and lsa.recency <= self.heard[key].recency:
            # Only a flushed LSA makes way for a lower sequence number.
            if lsa.flushed or not self.heard[key].flushed:
                return
        self.heard[key] = lsa
        instances = self.history[key]
        if not instances or instances[-1].recency != lsa.recency:
            instances.append(lsa)

    def _reconcile_with_own(self, lsa):
        self._origination.note_sequence(lsa)
        own = self._origination.lsas.get(lsa.key)
        if own is None or lsa.recency < own.recency:
            return
        if lsa.recency == own.recency:
            self._origination.acknowledge(lsa)
        elif lsa.router == self._settings.router_id:
            self._outrank(own)
        else:
            # The real owner has answered an LSA that a test forged in its name.
            self._origination.forget(lsa.key)
