# SPDX-License-Identifier: GPL-2.0-or-later
"""A test's handle on a test neighbour: a small OSPFv3 router that says what it is told.

The neighbour keeps one point-to-point adjacency with an ospf6d, "the daemon", and
originates its own Router-LSA and Link-LSA. All else comes from the test.

The calls that send LSAs return the instances sent, as instance.Lsa. They raise each
sequence number past the last one seen and mend the checksum, unless `verbatim`.
The calls that read LSAs filter by LS type, advertising router and Link State ID.

It verifies the checksums of all that it receives, and a wrong one fails the test.
"""

import os
import subprocess
import sys
from contextlib import contextmanager
from multiprocessing import Pipe
from pathlib import Path
from typing import NamedTuple

from . import lsa
from .fake_network import FakeNetwork
from .instance import Key, Lsa
from .poll import TIMEOUT, eventually

# The process sends no Hello while it serves a call, so long lists go in parts.
_LSAS_PER_CALL = 2000


class Settings(NamedTuple):
    router_id: str
    interface: str
    link_local: str
    hello_interval: int
    dead_interval: int
    area: str = "0.0.0.0"
    options: int = lsa.NORMAL_OPTIONS
    cost: int = 10
    mtu: int = 1500
    # ospf6d delays an acknowledgment by 3 s but answers a duplicate at once, so an
    # early retransmission saves time. It also repairs a loss to MinLSArrival.
    retransmit_interval: float = 0.1
    # In seconds. The process refreshes no LSA, so it must end before MaxAge.
    time_limit: int = 3000
    hop_limit: int = 1
    # For the authentication trailer: HMAC-SHA-256, with integrity.KEY_ID
    key: str = None
    # An LLS block for Hellos and Database Descriptions (RFC 5613)
    lls: bytes = b""
    # False asks for none of the daemon's LSAs in an exchange, which is much quicker.
    requests: bool = True
    # False takes fragmented packets, such as the requests of an unpatched ospf6d.
    checks_mtu: bool = True


class Neighbor:
    def __init__(self, gear, settings):
        """Start the process, not yet connected, in the namespace of a TopoGear."""
        self.name = gear.name
        self.router_id = settings.router_id
        self.network = FakeNetwork(settings.options)
        self._announced = {}
        self._log = Path(gear.gearlogdir, "neighbor.out")

        self._control, remote = Pipe()
        topotests = Path(os.path.abspath(__file__)).parents[2]
        command = [sys.executable, "-m", f"{__package__}.speaker"]
        with remote, self._log.open("a") as log:
            self._process = gear.popen(
                ["env", f"PYTHONPATH={topotests}", *command],
                stdin=remote.fileno(),
                stdout=log,
                stderr=log,
            )
        self._control.send(settings)

    def stop(self):
        """End the process without a word to the daemon. Returns its exit status."""
        self._control.close()
        try:
            return self._process.wait(TIMEOUT)
        except subprocess.TimeoutExpired:
            self._process.kill()
            return self._process.wait()

    def _call(self, method, *arguments):
        try:
            self._control.send((method, arguments))
            if not self._control.poll(TIMEOUT):
                raise TimeoutError
            return self._control.recv()
        except (EOFError, OSError) as error:
            log = self._log.read_text()[-2000:]
            raise RuntimeError(f"{self.name} does not answer:\n{log}") from error

    def _call_in_parts(self, method, items, *arguments):
        results = []
        for start in range(0, len(items), _LSAS_PER_CALL):
            part = items[start:start + _LSAS_PER_CALL]
            results += self._call(method, part, *arguments)
        return results

    # The adjacency

    def connect(self, wait=True):
        """Start sending Hellos, and wait until this end is Full."""
        self._call("connect")
        if wait:
            self.wait_until_full()

    def disconnect(self):
        """End the adjacency at once and fall silent. The LSAs are kept."""
        self._call("disconnect")

    def restart(self, wait=True):
        """Go through the database exchange again."""
        self.disconnect()
        self.connect(wait)

    def wait_until_full(self):
        eventually(self.state, "Full", what=f"the adjacency of {self.name}")

    def state(self):
        """Down, Init, ExStart, Exchange, Loading or Full."""
        return self._call("status")[0]

    def is_master(self):
        """The neighbour's role in the exchange: master if its router ID is higher."""
        return self._call("status")[1]

    def exchanges(self):
        """How many database exchanges have begun. It grows if the adjacency flaps."""
        return self._call("status")[2]

    def empty_updates(self):
        """How many Link State Updates have come without an LSA."""
        return self._call("empty_updates")

    def link_to_daemon(self):
        """The lsa.Link of the neighbour's Router-LSA that leads to the daemon."""
        return self._call("link_to_daemon")

    # The link

    def impair(self, impairment):
        """Pass all packets through an object of the module `impairment`, or None."""
        self._call("impair", impairment)

    @contextmanager
    def holding(self):
        """Keep back all packets but Hellos. Gives a probe that takes those so far."""
        self._call("hold", True)
        try:
            yield lambda: self._call("take_held")
        finally:
            self._call("hold", False)

    def transmit(self, *packets, checksum=True):
        """Send each packet.Packet at once, with a checksum of 0 unless `checksum`."""
        self._call("transmit", packets, checksum)

    def daemons_trailer_sequence(self):
        """The sequence number in the latest authentication trailer received."""
        return self._call("daemons_trailer_sequence")

    def set_trailer_sequence(self, sequence):
        """Number the following authentication trailers from just after this."""
        self._call("set_trailer_sequence", sequence)

    # Saying

    def flood(self, *lsas, wait=True, verbatim=False):
        """Flood LSAs reliably, in order and in as few packets as they fit.

        Unless `wait` is false, returns when the daemon has acknowledged them all.
        """
        instances = self._call_in_parts("flood", _as_lsas(lsas), verbatim)
        return self._settle(instances, wait)

    def send_once(self, *lsas, verbatim=False):
        """Send LSAs and forget them, so that the daemon sees each exactly once."""
        return self._call_in_parts("send_once", _as_lsas(lsas), verbatim)

    def preload(self, *lsas, verbatim=False):
        """Hold LSAs, unflooded, to offer them in the next database exchange."""
        return self._call_in_parts("preload", _as_lsas(lsas), verbatim)

    def flush(self, *lsas, wait=True):
        """Flood at MaxAge the latest instances of LSAs flooded or preloaded before."""
        return self._settle(self._call_in_parts("flush", _keys(lsas)), wait)

    def forget(self, *lsas):
        """Stop retransmitting and offering LSAs, without flushing them."""
        self._call("forget", _keys(lsas))

    def announce(self, wait=True):
        """Flood and flush whatever has changed in `network` since the last call."""
        wanted = self.network.lsas()
        # The process writes its own Router-LSA, as only it knows the real link.
        wanted.pop(Key(lsa.ROUTER, 0, self.router_id), None)
        own = self.network[self.router_id]

        before, self._announced = self._announced, wanted
        changed = (each for key, each in wanted.items() if before.get(key) != each)
        gone = (each for key, each in before.items() if key not in wanted)
        instances = self.flood(*changed, wait=False) + self.flush(*gone, wait=False)
        instances += self._call("describe_self", own.flags, own.links)
        return self._settle(instances, wait)

    def acknowledged(self, *instances):
        """Whether the daemon has acknowledged all of these instances."""
        return not self._call_in_parts("unacknowledged", instances)

    def _settle(self, instances, wait):
        missing = instances

        def still_missing():
            nonlocal missing
            missing = self._call_in_parts("unacknowledged", missing)
            return missing

        if wait:
            eventually(still_missing, [], what=f"acknowledgments to {self.name}")
        return instances

    # Hearing

    def heard(self, type=None, router=None, lsid=None):
        """The newest instance of each live LSA that the daemon has sent."""
        return self._call("heard", Key(type, lsid, router))

    def history(self, type=None, router=None, lsid=None):
        """Every instance that the daemon has sent, flushed ones too.

        They come by LSA, oldest first. A retransmission does not count.
        """
        return self._call("history", Key(type, lsid, router))

    def described(self, type=None, router=None, lsid=None):
        """The LSA headers that the daemon listed in the latest database exchange."""
        return self._call("described", Key(type, lsid, router))


def _as_lsas(lsas):
    return [Lsa(each) for each in lsas]


def _keys(lsas):
    return [Lsa(each).key for each in lsas]
