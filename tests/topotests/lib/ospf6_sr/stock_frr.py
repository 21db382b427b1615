# SPDX-License-Identifier: GPL-2.0-or-later
"""Debian's own FRR as a peer: its zebra and its ospf6d, without our patches."""

import json
import signal

from .config import router_config
from .peer import Peer
from .poll import eventually

_INSTANCE = """
debug ospf6 graceful-restart
router ospf6
 graceful-restart helper enable
 {more}
exit
"""


class StockFrr(Peer):
    daemon = "ospf6d"

    def _prepare(self):
        self._file("vtysh.conf").write_text("username root nopassword\n")
        self._file("zebra.conf").touch()
        for prefix in self._spec.externals:
            self.run(f"ip route add blackhole {prefix}")
        self._launch_daemon("zebra")
        # A daemon that finds no zebra at first takes long to try again.
        eventually(lambda: self.run("ls /run/frr/zserv.api"), what="the peer's zebra")

    def _config(self, graceful):
        """Ours, but for the addresses, which are no commands of ospf6d."""
        lines = router_config(self._topology, self._spec).splitlines()
        more = ["redistribute kernel"] if self._spec.externals else []
        if graceful:
            more.append("graceful-restart")
        lines = [each for each in lines if "ipv6 address" not in each]
        return "\n".join(lines) + _INSTANCE.format(more="\n ".join(more))

    def _launch_daemon(self, name):
        log = f"file:{self._file(f'{name}.log')}"
        config = self._file(f"{name}.conf")
        self._launch(name, "-f", config, "-P", 0, "--log", log, "--log-level", "debug")

    def start_ospf(self, graceful=False):
        self._file("ospf6d.conf").write_text(self._config(graceful))
        self._launch_daemon("ospf6d")

    def stop_gracefully(self):
        # Only now, since with this line FRR 10.3 takes every start for a graceful one.
        self.show("configure terminal\nrouter ospf6\ngraceful-restart")
        self.show("graceful-restart prepare ipv6 ospf")
        eventually(lambda: not self._unacknowledged(), what="the peer's Grace-LSAs")
        self.stop_ospf(signal.SIGTERM)

    def _unacknowledged(self):
        neighbors = json.loads(self.show("show ipv6 ospf6 neighbor detail json"))
        return sum(each["reTransListCount"] for each in neighbors.values())

    def show(self, command):
        options = "--config_dir", self.gear.gearlogdir, "-d", "ospf6d"
        return self._ask("vtysh", *options, "-c", command)

    def neighbor_states(self):
        shown = json.loads(self.show("show ipv6 ospf6 neighbor json") or "{}")
        return {
            (each["interfaceName"], each["neighborId"]): each["state"]
            for each in shown.get("neighbors", [])
        }

    def times_helped(self):
        return self.log().count("due to Successful graceful restart")
