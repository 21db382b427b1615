# SPDX-License-Identifier: GPL-2.0-or-later
"""A network namespace, and commands run in it."""

import ctypes
import os
import shlex
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .report import Failure

CLONE_NEWNET = 0x40000000
COMMAND_SECONDS = 120
SYSCTLS = Path("/proc/sys/net/ipv6/conf")

# os.setns() needs Python 3.12.
_libc = ctypes.CDLL(None, use_errno=True)


def _enter(descriptor: int) -> None:
    if _libc.setns(descriptor, CLONE_NEWNET):
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))


def run(
    log: Path, where: str, command: list[str], stdin: str = "", check: bool = True
) -> str:
    """Returns the command's output, and appends both to the log."""
    line = shlex.join(command)
    try:
        result = subprocess.run(
            command,
            input=stdin,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=COMMAND_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise Failure(f"on {where}: {error}", log) from error

    with log.open("a") as file:
        file.write(f"{where}$ {line}\n{stdin}{result.stdout}\n")
    if check and result.returncode:
        raise Failure(f"on {where}, '{line}' failed:\n{result.stdout.rstrip()}", log)
    return result.stdout


class Node:
    def __init__(self, name: str, log: Path) -> None:
        self.name = name
        self.log = log

    @contextmanager
    def inside(self) -> Iterator[None]:
        """Sockets and processes made in this context belong to the node.

        Unlike "ip netns exec" it starts no process, which is slow under emulation.
        """
        with open("/proc/self/ns/net") as outer, open(f"/run/netns/{self.name}") as own:
            _enter(own.fileno())
            try:
                yield
            finally:
                _enter(outer.fileno())

    def run(self, *command: str, stdin: str = "", check: bool = True) -> str:
        with self.inside():
            return run(self.log, self.name, list(command), stdin, check)

    def ip(self, *commands: str) -> None:
        self.run("ip", "-6", "-batch", "-", stdin="\n".join([*commands, ""]))

    def set_on_all_interfaces(self, setting: str, value: int) -> None:
        """Those that are added later inherit it."""
        with self.inside():
            for interface in ("all", "default"):
                (SYSCTLS / interface / setting).write_text(str(value))
