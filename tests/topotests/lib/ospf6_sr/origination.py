# SPDX-License-Identifier: GPL-2.0-or-later
"""The LSAs that the test neighbour speaks for, and their reliable flooding."""

from itertools import islice
from typing import NamedTuple

from .instance import MAX_AGE, Lsa, signed

# At most so many LSAs await acknowledgment, lest they overflow the daemon's socket.
_WINDOW = 4096
# The retransmission interval doubles up to this many seconds.
_LONGEST_INTERVAL = 2


class _Flight(NamedTuple):
    lsa: Lsa
    due: float
    interval: float


class Origination:
    def __init__(self, retransmit_interval):
        self.lsas = {}
        self._first_interval = retransmit_interval
        self._last_sequence = {}
        self._queued = {}
        self._in_flight = {}
        self._acknowledged = set()

    def note_sequence(self, lsa):
        """Make later instances of the LSA newer than this one."""
        key, sequence = lsa.key, signed(lsa.sequence)
        self._last_sequence[key] = max(sequence, self._last_sequence.get(key, sequence))

    def renumber(self, lsa):
        """`lsa`, with its sequence number raised past every instance seen."""
        last = self._last_sequence.get(lsa.key)
        if last is None or signed(lsa.sequence) > last:
            return lsa
        return lsa.with_sequence((last + 1) & 0xFFFFFFFF)

    def store(self, lsa):
        """Hold `lsa` for the next database exchange."""
        self.forget(lsa.key)
        self.note_sequence(lsa)
        self.lsas[lsa.key] = lsa

    def flood(self, lsa):
        self.store(lsa)
        self._queued[lsa.key] = lsa

    def flush(self, key):
        """Age an LSA prematurely (RFC 2328 section 14.1)."""
        flushed = self.lsas[key].with_age(MAX_AGE)
        self.flood(flushed)
        return flushed

    def forget(self, key):
        for table in (self.lsas, self._queued, self._in_flight):
            table.pop(key, None)

    def acknowledge(self, header):
        key = header.key
        self._acknowledged.add((key, header.recency))
        flight = self._in_flight.get(key)
        if flight and flight.lsa.recency == header.recency:
            del self._in_flight[key]
            if header.flushed:
                self.forget(key)

    def is_acknowledged(self, lsa):
        return (lsa.key, lsa.recency) in self._acknowledged

    def take_retransmissions(self, now):
        """The LSAs whose acknowledgment is overdue (RFC 2328 section 13.6)."""
        late = [flight for flight in self._in_flight.values() if flight.due <= now]
        for lsa, _, interval in late:
            longest = max(_LONGEST_INTERVAL, self._first_interval)
            self._launch(lsa, now, min(2 * interval, longest))
        return [flight.lsa for flight in late]

    def take_queued(self, now):
        """The LSAs to send for the first time, as far as the window allows."""
        lsas = list(islice(self._queued.values(), _WINDOW - len(self._in_flight)))
        for lsa in lsas:
            del self._queued[lsa.key]
            self._launch(lsa, now, self._first_interval)
        return lsas

    def _launch(self, lsa, now, interval):
        self._in_flight[lsa.key] = _Flight(lsa, now + interval, interval)
