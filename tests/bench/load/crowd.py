# SPDX-License-Identifier: GPL-2.0-or-later
"""Many test neighbours on one LAN, all served by one thread.

Each has an isolated port of a bridge, so that it hears only the daemon. Their priority
is 0, which makes the daemon the Designated Router and adjacent to them all.
"""

import select
import threading
import time
from contextlib import contextmanager

from common.area import router_id
from lib.ospf6_sr import lsa
from lib.ospf6_sr.neighbor import Settings
from lib.ospf6_sr.packet import HELLO
from lib.ospf6_sr.speaker import Speaker
from lib.ospf6_sr.trace import inside

_TICK = 0.02


class _Member(Speaker):
    def link_to_daemon(self):
        link = super().link_to_daemon()
        return link and link._replace(type=lsa.TRANSIT)

    def fileno(self):
        return self._port.fileno()

    def receive(self):
        self._port.read()
        for type, sender, body in self._port.arrivals():
            self._adjacency.receive(type, sender, body)
            if type == HELLO:
                self._originate_router_lsa()

    def run_timers(self):
        self._adjacency.run_timers()


class Crowd:
    def __init__(self, lab, host, count, *tlvs):
        """`tlvs` go into each member's Router Information LSA."""
        (uplink,) = host.interfaces
        commands = [
            "link add lan up type bridge mcast_snooping 0",
            f"link set {uplink} master lan",
        ]
        for each in range(count):
            commands += [
                f"link add m{each} type veth peer name p{each}",
                f"link set m{each} addrgenmode none",
                f"link set p{each} addrgenmode none master lan up",
                f"link set p{each} type bridge_slave isolated on",
                f"link set m{each} up",
                f"address add fe80::1:{each}/64 dev m{each} nodad",
            ]
        host.run("ip -batch - <<END\n{}\nEND".format("\n".join(commands)))

        intervals = lab.topology.hello_interval, lab.topology.dead_interval
        self._members = []
        self._lock = threading.Lock()
        for each in range(count):
            names = router_id(each), f"m{each}", f"fe80::1:{each}"
            with inside(host):
                member = _Member(Settings(*names, *intervals, retransmit_interval=5))
            member.preload([lsa.router_information_lsa(names[0], *tlvs)], False)
            self._members.append(member)

    def heard(self, type, router):
        """As neighbor.Neighbor has it, for the first member."""
        with self._lock:
            return self._members[0].heard((type, None, router))

    def connect(self):
        with self._lock:
            for member in self._members:
                member.connect()

    def _serve(self, stop):
        next_tick = 0
        while not stop.is_set():
            ready = select.select(self._members, [], [], _TICK)[0]
            with self._lock:
                for member in ready:
                    member.receive()
                if time.monotonic() >= next_tick:
                    for member in self._members:
                        member.run_timers()
                    next_tick = time.monotonic() + _TICK

    @contextmanager
    def running(self):
        stop = threading.Event()
        thread = threading.Thread(target=self._serve, args=(stop,))
        thread.start()
        try:
            yield
            assert thread.is_alive(), "the neighbours have failed"
        finally:
            stop.set()
            thread.join()
