# SPDX-License-Identifier: GPL-2.0-or-later
"""A running FRR router of a lab: its daemons, configuration and show commands."""

import json
import os
import signal
import time
from contextlib import contextmanager
from pathlib import Path

from .node import Node
from .poll import TIMEOUT, eventually

# mgmtd's remark whenever an interface that it knows is entered again
_NOTHING_CHANGED = (
    "% Configuration applied with notes:\nNo changes found to be committed!"
)
# As FRR's packages start it. It exits if the kernel's news overflows this buffer.
_ZEBRA_OPTIONS = "-s 90000000"


class Router(Node):
    def __init__(self, gear, spec):
        super().__init__(gear, spec)
        self.router_id = spec.router_id
        self.loopback = spec.loopback
        self.locator = spec.locator
        self._daemons = ["mgmtd", "zebra", "ospf6d", *spec.daemons]
        self._namespace_vrfs = spec.namespace_vrfs
        self._options = {"zebra": f"{_ZEBRA_OPTIONS} {spec.zebra_options}"}
        self._saved_configs = {}

    def start(self, config):
        Path(self.gear.gearlogdir, "frr.conf").write_text(config)
        if self._namespace_vrfs:
            self.gear.use_netns_vrf()
            # In FRR 10.3's framework, the routers share this directory.
            self.run("mkdir -p /run/netns && mount -t tmpfs tmpfs /run/netns")
        for name in self._namespace_vrfs:
            self.run(f"ip netns add {name} && ip -netns {name} link set lo up")
        numbers = {name: number for number, name in self.gear.RD.items()}
        daemons = [(numbers[each], self._options.get(each)) for each in self._daemons]
        # The framework would load the file without noticing a refused command.
        self.gear.load_frr_config(os.devnull, daemons)
        self.gear.net.skip_unified_vtysh = True
        self.gear.net.daemons["staticd"] = int("staticd" in self._daemons)
        # FRR 10.3's framework has no skip_remove_ips.
        self.gear.net.removeIPs = lambda: None
        error = self.gear.start()
        assert not error, f"{self.name}: {error}"
        self.configure(config)

    def stop(self):
        """Stop the daemons. Returns a report of those that crashed or leaked."""
        died = self.gear.check_router_running()
        return died + self.gear.stop()

    # vtysh

    def _vtysh(self, *arguments):
        status, output, errors = self.gear.net.cmd_status(
            ["vtysh", *arguments], warn=False, timeout=TIMEOUT
        )
        return status == 0, output + errors

    def show(self, command):
        """The output of any command outside configuration mode, which must succeed."""
        __tracebackhide__ = True
        succeeded, output = self._vtysh("-c", command)
        assert succeeded, f"{self.name}: `{command}` failed:\n{output}"
        return output

    def show_json(self, command):
        """The parsed output of `command` followed by "json"."""
        __tracebackhide__ = True
        output = self.show(f"{command} json")
        try:
            return json.loads(output)
        except ValueError:
            raise AssertionError(f"{self.name}: `{command} json` gave:\n{output}")

    def refusal(self, text):
        """Type `text` in configuration mode, up to the first command that fails.

        Returns the complaint, or "" if there was none. A warning that starts with
        "%" counts as a complaint, though vtysh carries on after it.
        """
        lines = ["configure terminal", *filter(None, map(str.strip, text.splitlines()))]
        succeeded, output = self._vtysh("-c", "\n".join(lines))
        output = output.replace(_NOTHING_CHANGED, "")
        if succeeded and not any(line[:1] == "%" for line in output.splitlines()):
            return ""
        return output.strip() or "vtysh failed without a message"

    def configure(self, text):
        """Type `text` in configuration mode; a refusal fails the test."""
        __tracebackhide__ = True
        refusal = self.refusal(text)
        assert not refusal, f"{self.name} refused:\n{refusal}\nin:\n{text}"

    def load(self, text, *options):
        """Feed `text` to `vtysh -f`. Returns whether that succeeded, and its output."""
        path = Path(self.gear.gearlogdir, "loaded.conf")
        path.write_text(text)
        return self._vtysh(*options, "-f", str(path))

    def boot(self, config):
        """Give all daemons a whole configuration, as `vtysh -b` does."""
        __tracebackhide__ = True
        succeeded, output = self.load(config)
        assert succeeded, f"{self.name} refused its configuration:\n{output}"

    def neighbor_states(self):
        """The state of each OSPFv3 neighbour, by (interface, router ID)."""
        states = {}
        for vrf in ["", *(f"vrf {name} " for name in self._vrfs)]:
            shown = self.show(f"show ipv6 ospf6 {vrf}neighbor json")
            for each in json.loads(shown or "{}").get("neighbors", []):
                states[each["interfaceName"], each["neighborId"]] = each["state"]
        return states

    # Daemons

    def log(self, daemon="ospf6d"):
        return self.gear.net.getLog("log", daemon)

    def pid(self, daemon):
        return int(self.run(f"cat /var/run/frr/{daemon}.pid"))

    @contextmanager
    def stalled(self, daemon):
        """The daemon gets all that happens meanwhile at once."""
        pid = self.pid(daemon)
        os.kill(pid, signal.SIGSTOP)
        try:
            yield
        finally:
            os.kill(pid, signal.SIGCONT)

    def stop_daemon(self, daemon, how=signal.SIGTERM):
        """Stop a daemon, which must neither crash nor leak on its way out."""
        self._saved_configs[daemon] = self.show(
            f"show running-config {daemon} no-header"
        )
        pid = self.pid(daemon)
        os.kill(pid, how)
        eventually(lambda: _has_ended(pid), what=f"the end of {daemon}")
        self.run(f"rm -f /var/run/frr/{daemon}.pid")
        self.gear.net.daemons[daemon] = 0
        # FRR 10.3's framework returns no text.
        report = self.gear.net.check_daemon(daemon)
        assert report in (False, (False, "")), f"{self.name}: {daemon}: {report}"

    def kill_daemon(self, daemon):
        """Stop a daemon without letting it clean up."""
        self.stop_daemon(daemon, signal.SIGKILL)

    def start_daemon(self, daemon, config=None):
        """Start a daemon again, by default configured as it was when stopped."""
        # The new process would overwrite what a sanitizer said of the old one.
        errors = Path(self.gear.gearlogdir, f"{daemon}.err")
        errors.rename(errors.with_suffix(f".{time.time_ns()}.err"))
        self.gear.net.daemons[daemon] = 1
        self.gear.startDaemons([daemon])
        path = Path(self.gear.gearlogdir, f"{daemon}.saved.conf")
        saved = self._saved_configs.pop(daemon)
        path.write_text(saved if config is None else config)
        succeeded, output = self._vtysh("-d", daemon, "-f", str(path))
        assert succeeded, f"{self.name}: {daemon} refused its own lines:\n{output}"

    def restart_daemon(self, daemon, how=signal.SIGTERM):
        self.stop_daemon(daemon, how)
        self.start_daemon(daemon)


def _has_ended(pid):
    try:
        return "State:\tZ" in Path(f"/proc/{pid}/status").read_text()
    except (FileNotFoundError, ProcessLookupError):
        return True
