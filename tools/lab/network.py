# SPDX-License-Identifier: GPL-2.0-or-later
"""The running lab: builds the topology, starts the routers, and waits on them."""

import time
from collections.abc import Callable
from pathlib import Path

from . import topology
from .flooding import record_ospf
from .node import Node, run
from .report import Failure
from .router import DAEMONS, SHOW_SRV6, Router

# Enough for an emulated guest on a busy machine
PATIENCE_SECONDS = 120
POLL_SECONDS = 0.5


class Network:
    def __init__(self, programs: Path, logs: Path) -> None:
        self.programs = programs
        self.logs = logs
        self.log = logs / "commands.log"
        self.routers = {
            name: Router(name, self.log, programs) for name in topology.ROUTERS
        }
        self.hosts = {name: Node(name, self.log) for name in topology.HOSTS}
        self.nodes: dict[str, Node] = {**self.routers, **self.hosts}

    def start(self) -> None:
        print("Laying the cables ...")
        self._add_namespaces()
        record_ospf(self.routers["r1"], self.logs / "r1-ospf.pcap")
        self._add_links()
        for ends, milliseconds in topology.DELAYS.items():
            self.set_delay(ends, milliseconds)
        self._address_hosts()
        print(f"Starting {', '.join(DAEMONS)} on each router ...")
        self._start_daemons()
        print("Loading tools/lab/configs/*.conf ...")
        for router in self.routers.values():
            router.load_config()

    def set_delay(self, ends: tuple[str, str], milliseconds: int) -> None:
        """Makes a cable take so long in each direction."""
        for near, far in ends, ends[::-1]:
            device = topology.interface(near, far)
            command = f"tc qdisc replace dev {device} root netem delay {milliseconds}ms"
            self.nodes[near].run(*command.split())

    def wait_for(self, obstacle: Callable[[], str | None]) -> None:
        """Polls until the function no longer names something that is amiss."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            self.check_running()
            amiss = obstacle()
            if not amiss:
                return
            if time.monotonic() > deadline:
                raise Failure(f"after {PATIENCE_SECONDS} s, {amiss}")
            time.sleep(POLL_SECONDS)

    def check_running(self) -> None:
        for router in self.routers.values():
            router.check_running()

    def save_state(self) -> Path:
        state = self.logs / "state.log"
        commands = ["show ipv6 ospf6 neighbor", SHOW_SRV6, "show ipv6 route"]
        with state.open("w") as file:
            for name, router in self.routers.items():
                try:
                    text = router.vtysh(*commands, check=False)
                    text += router.run("ip", "-6", "route", check=False)
                except Failure as failure:
                    text = str(failure)
                file.write(f"===== {name}\n{text}\n")
        return state

    def _ip(self, commands: list[str]) -> None:
        run(self.log, "the switch", ["ip", "-batch", "-"], "\n".join([*commands, ""]))

    def _add_namespaces(self) -> None:
        self._ip([f"netns add {name}" for name in self.nodes])
        for node in self.nodes.values():
            node.set_on_all_interfaces("accept_dad", 0)
        for name in topology.SRV6_ROUTERS:
            self.routers[name].set_on_all_interfaces("seg6_enabled", 1)

    def _add_links(self) -> None:
        lan = topology.LAN_INTERFACE
        ends = {name: ["lo"] for name in self.nodes}
        commands = ["link add switch up type bridge mcast_snooping 0"]
        for name in topology.LAN:
            commands.append(
                f"link add port-{name} up master switch"
                f" type veth peer {lan} netns {name}"
            )
            ends[name].append(lan)
        for a, b in topology.CABLES:
            near, far = topology.interface(a, b), topology.interface(b, a)
            commands.append(f"link add {near} netns {a} type veth peer {far} netns {b}")
            ends[a].append(near)
            ends[b].append(far)

        self._ip(commands)
        for name, interfaces in ends.items():
            self.nodes[name].ip(*(f"link set {each} up" for each in interfaces))

    def _address_hosts(self) -> None:
        for name, host in topology.HOSTS.items():
            (router,) = topology.neighbors(name)
            self.hosts[name].ip(
                f"address add {host.address}/64 dev {topology.interface(name, router)}",
                f"route add default via {host.gateway}",
            )

    def _start_daemons(self) -> None:
        for router in self.routers.values():
            router.install_config()
        # Each connects to those before it, and would pause after a failed attempt.
        for daemon in DAEMONS:
            for router in self.routers.values():
                router.start(daemon)
            self.wait_for(lambda: self._not_listening(daemon))

    def _not_listening(self, daemon: str) -> str | None:
        for name, router in self.routers.items():
            if not router.is_listening(daemon):
                return f"{daemon} on {name} has not started"
        return None
