# SPDX-License-Identifier: GPL-2.0-or-later
"""A node that runs FRR's daemons."""

import json
import shutil
import subprocess
from pathlib import Path
from typing import Any

from .node import Node
from .report import Failure

CONFIGS = Path(__file__).parent / "configs"
DAEMONS = ["mgmtd", "zebra", "staticd", "ospf6d"]
SHOW_SRV6 = "show ipv6 ospf6 segment-routing srv6"


class Router(Node):
    def __init__(self, name: str, log: Path, programs: Path) -> None:
        super().__init__(name, log)
        self.programs = programs
        self.processes: dict[str, subprocess.Popen[bytes]] = {}

    def daemon_log(self, daemon: str) -> Path:
        return self.log.with_name(f"{self.name}-{daemon}.log")

    def install_config(self) -> None:
        directory = Path("/etc/frr", self.name)
        directory.mkdir()
        shutil.copy(CONFIGS / f"{self.name}.conf", directory / "frr.conf")
        (directory / "vtysh.conf").write_text(
            f"hostname {self.name}\nservice integrated-vtysh-config\n"
        )

    def start(self, daemon: str) -> None:
        command = [str(self.programs / daemon), "-N", self.name, "--log", "stdout"]
        # In a session of its own, so that Ctrl-C in the shell spares it.
        with self.inside(), self.daemon_log(daemon).open("w") as log:
            self.processes[daemon] = subprocess.Popen(
                [*command, "--vty_port", "0"],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def is_listening(self, daemon: str) -> bool:
        return Path("/var/run/frr", self.name, f"{daemon}.vty").exists()

    def check_running(self) -> None:
        for daemon, process in self.processes.items():
            if process.poll() is not None:
                raise Failure(
                    f"{daemon} on {self.name} ended with status {process.returncode}",
                    self.daemon_log(daemon),
                )

    def _vtysh(self, *arguments: str, check: bool = True) -> str:
        vtysh = str(self.programs / "vtysh")
        return self.run(vtysh, "-N", self.name, *arguments, check=check)

    def load_config(self) -> None:
        self._vtysh("--boot")

    def vtysh(self, *commands: str, check: bool = True) -> str:
        return self._vtysh(*(f"--command={each}" for each in commands), check=check)

    def srv6(self, view: str = "") -> Any:
        """The JSON of one of the SRv6 views."""
        return json.loads(self.vtysh(f"{SHOW_SRV6} {view} json"))
