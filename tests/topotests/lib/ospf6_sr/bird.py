# SPDX-License-Identifier: GPL-2.0-or-later
"""BIRD 2 as a peer."""

import re

from .peer import Peer
from .topology import BROADCAST, POINT_TO_POINT

_SOCKET = "/run/frr/bird.ctl"
_NETWORK_TYPES = {BROADCAST: "broadcast", POINT_TO_POINT: "ptp"}
_AREA_TYPES = {
    "normal": "",
    "stub": "stub yes; summary yes;",
    "nssa": "nssa; summary yes; translator yes;",
}
_CONFIG = """
log "{log}" all;
router id {router_id};
protocol device {{}}
protocol kernel {{ ipv6 {{ export all; }}; merge paths on; graceful restart on; }}
protocol static {{ ipv6; {externals} }}
protocol ospf v3 {{
    debug {{ states, events }};
    ipv6 {{ export where source = RTS_STATIC; }};
    graceful restart on;
    {areas}
}}
"""
_NEIGHBOR = re.compile(r"^([\d.]+)\s+\d+\s+([\w-]+)/\w+\s+\S+\s+(\S+)", re.MULTILINE)


class Bird(Peer):
    daemon = "bird"

    def _prepare(self):
        areas = sorted({each.link.area for each in self.interfaces.values()})
        config = _CONFIG.format(
            log=self._file("bird.log"),
            router_id=self.router_id,
            externals=" ".join(f"route {it} blackhole;" for it in self._spec.externals),
            areas="\n    ".join(self._area(each, each == areas[0]) for each in areas),
        )
        self._file("bird.conf").write_text(config)

    def _area(self, area, has_loopback):
        lines = [_AREA_TYPES[self._topology.area_types.get(area, "normal")]]
        if has_loopback:
            lines.append(f"stubnet {self.loopback}/128;")
        for interface in self.interfaces.values():
            if interface.link.area == area and interface.runs_ospf:
                lines.append(self._interface(interface))
        return "\n        ".join([f"area {area} {{", *lines, "};"])

    def _interface(self, interface):
        link = interface.link
        settings = [
            f"type {_NETWORK_TYPES[link.network]}",
            f"cost {interface.cost}",
            f"hello {self._topology.hello_interval}",
            f"dead {self._topology.dead_interval}",
            f"wait {self._topology.dead_interval}",
            "retransmit 2",
        ]
        if interface.priority is not None:
            settings.append(f"priority {interface.priority}")
        if link.key:
            settings += [
                "authentication cryptographic",
                f'password "{link.key}" {{ id 1; algorithm hmac sha256; }}',
            ]
        text = "".join(f"{each}; " for each in settings) + self._spec.interface_config
        return f'interface "{interface.name}" {{ {text} }};'

    def start_ospf(self, graceful=False):
        options = "-f", "-c", self._file("bird.conf"), "-s", _SOCKET
        self._launch("bird", *options, *(["-R"] if graceful else []))

    def stop_gracefully(self):
        self.show("graceful restart")
        self._wait_for_exit()

    def show(self, command):
        return self._ask("birdcl", "-s", _SOCKET, command)

    def neighbor_states(self):
        rows = _NEIGHBOR.findall(self.show("show ospf neighbors"))
        return {
            (interface, router_id): state.replace("2-Way", "Twoway")
            for router_id, state, interface in rows
        }

    def times_helped(self):
        return self.log().count("finished graceful restart")
