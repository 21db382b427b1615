# SPDX-License-Identifier: GPL-2.0-or-later
"""Typing every form of a daemon's commands, in each node that they lead to."""

import random
import re
import socket
from collections import defaultdict

from lib.ospf6_sr.poll import TIMEOUT

from .grammar import filled, forms

# CMD_ERR_NO_MATCH and CMD_ERR_INCOMPLETE
_NOT_UNDERSTOOD = (2, 4)
_END_OF_ANSWER = b"\0\0\0"
_SAMPLE_SIZE = 600


class Terminal:
    """One daemon's end of vtysh. vtysh itself would list the commands of all."""

    def __init__(self, router, daemon):
        self._name = f"{router.name}: {daemon}"
        self._recent = []
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.settimeout(TIMEOUT)
        self._socket.connect(f"/proc/{router.pid(daemon)}/root/run/frr/{daemon}.vty")
        self.type("enable")

    def close(self):
        self._socket.close()

    def type(self, line):
        """The status and the output"""
        self._recent = [*self._recent[-7:], line]
        answer = b""
        try:
            self._socket.sendall(f"{line}\0".encode())
            while answer[-4:-1] != _END_OF_ANSWER:
                received = self._socket.recv(1 << 16)
                if not received:
                    raise ConnectionResetError
                answer += received
        except OSError as error:
            raise AssertionError(f"{self._name}: {error!r} after {self._recent}")
        return answer[-1], answer[:-4].decode(errors="replace")

    def go_to(self, path):
        for line in ("end", *path):
            self.type(line)

    def commands(self):
        return self.type("list")[1]

    def configuration(self):
        return self.type("do write terminal")[1].splitlines()


class Sweep:
    """`fillings` are the values to try, and the first names the nodes to enter.

    `restore` is called before each group of commands that set one thing. A `brief`
    sweep takes only a sample of the largest groups in configuration mode.
    """

    def __init__(self, terminal, fillings, restore=lambda: None, brief=False):
        self.typed = set()
        # Each line that the daemon has written, after those that open its node
        self.saved = {}
        self._terminal = terminal
        self._fillings = fillings
        self._restore = restore
        self._brief = brief
        terminal.go_to(["configure", "line vty"])
        self._in_every_node = set(terminal.commands().splitlines())

    def node(self, path, pattern="", hidden=()):
        """The commands there that match, and all of the nodes below"""
        self._restore()
        self._terminal.go_to(path)
        listing = self._terminal.commands()
        commands = [
            line
            for line in listing.splitlines()
            if line not in self._in_every_node and re.search(pattern, line)
        ]
        assert commands, f"no commands in {path}"

        below = {}
        for group in _groups([*commands, *hidden]):
            self._restore()
            self._terminal.go_to(path)
            for values in self._fillings:
                first = values is self._fillings[0]
                whole = first and not (self._brief and path)
                chosen = group if whole else _sample(group)
                for line in _in_turn([filled(form, values) for form in chosen]):
                    if not self._type(line, bool(path)) or not path:
                        continue
                    if (entered := self._terminal.commands()) != listing:
                        if first:
                            below[entered] = line
                        self._terminal.go_to(path)
        for line in below.values():
            self.node([*path, line])

    def set_everything(self):
        """Type all the lines that were ever saved, and remove none."""
        for path in self.saved:
            self._terminal.go_to(["configure", *path])

    def _type(self, line, configures):
        status, output = self._terminal.type(line)
        assert status not in _NOT_UNDERSTOOD, f"{line}: {output}"
        if configures and status == 0 and line not in self.typed:
            self.saved.update(dict.fromkeys(_paths(self._terminal.configuration())))
        self.typed.add(line)
        return status == 0


def _groups(commands):
    """The forms by their first telling word, with `show` first"""
    groups = defaultdict(list, show=[])
    for command in commands:
        for form in forms(command):
            telling = (word for word in form if word not in ("no", "ipv6", "ospf6"))
            groups[next(telling)].append(form)
    return filter(None, groups.values())


def _sample(group):
    """`sid` and `show` have thousands of forms."""
    if len(group) <= _SAMPLE_SIZE:
        return group
    return random.Random(1).sample(group, _SAMPLE_SIZE)


def _in_turn(lines):
    """A `no` form comes once with something to remove, and once without."""
    setting = [line for line in lines if not line.startswith("no ")]
    yield from setting

    by_start = {start: line for line in setting for start in _starts(line)}
    by_start.update({line: line for line in setting})
    for line in lines:
        if line.startswith("no "):
            partners = list(filter(None, map(by_start.get, _starts(line[3:]))))
            yield from [*partners[-1:], line, line]


def _starts(line):
    words = line.split()
    return [" ".join(words[: n + 1]) for n in range(len(words))]


def _paths(lines):
    path = []
    for line in lines:
        if not re.match(r" *(!|exit|end|Current configuration|$)", line):
            depth = len(line) - len(line.lstrip())
            path[depth:] = [line]
            yield tuple(path)
