# SPDX-License-Identifier: GPL-2.0-or-later
"""A running router of another make: what bird.Bird and stock_frr.StockFrr share."""

import shlex
import signal
import subprocess
from abc import ABC, abstractmethod
from pathlib import Path

from .node import Node
from .poll import TIMEOUT


class Peer(Node, ABC):
    daemon = None  # the program that speaks OSPFv3

    def __init__(self, gear, spec, topology):
        super().__init__(gear, spec)
        self.make = spec.make
        self.router_id = spec.router_id
        self.loopback = spec.loopback
        self._spec = spec
        self._topology = topology
        self._processes = {}

    @abstractmethod
    def start_ospf(self, graceful=False):
        """Start the daemon, at first or again; `graceful` after stop_gracefully()."""

    @abstractmethod
    def stop_gracefully(self):
        """Send Grace-LSAs, and leave the routes in the kernel."""

    @abstractmethod
    def neighbor_states(self):
        """As router.Router has them."""

    @abstractmethod
    def times_helped(self):
        """How often it has helped a neighbour on a link to the end of a restart."""

    def start(self):
        commands = [
            "sysctl -w net.ipv6.conf.all.forwarding=1",
            "mount -t tmpfs peer /run/frr",
            "mount -t tmpfs peer /var/lib/frr",
            f"ip address add {self.loopback}/128 dev lo",
        ]
        for name, interface in self.interfaces.items():
            if interface.link.numbered:
                commands.append(f"ip address add {interface.address}/64 dev {name}")
        self.run(" && ".join(commands))
        self._prepare()
        self.start_ospf()

    @abstractmethod
    def _prepare(self):
        """Write the configuration, and start what the daemon needs."""

    def stop_ospf(self, how=signal.SIGTERM):
        self._processes[self.daemon].send_signal(how)
        self._wait_for_exit()

    def stop(self):
        """Returns a report of the programs that had ended by themselves."""
        died = [name for name, it in self._processes.items() if it.poll() is not None]
        for process in self._processes.values():
            process.kill()
            process.wait()
        return "\n".join(f"{self.name}: {it} of {self.make} has died" for it in died)

    def log(self):
        return self._file(f"{self.daemon}.log").read_text()

    def _file(self, name):
        return Path(self.gear.gearlogdir, name)

    def _launch(self, program, *arguments):
        with self._file(f"{program}.out").open("a") as output:
            self._processes[program] = self.gear.popen(
                [self.make.program(program), *map(str, arguments)],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
            )

    def _wait_for_exit(self):
        self._processes[self.daemon].wait(TIMEOUT)
        del self._processes[self.daemon]

    def _ask(self, program, *arguments):
        return self.run(shlex.join([self.make.program(program), *map(str, arguments)]))
