# SPDX-License-Identifier: GPL-2.0-or-later
"""Debian systems in directories outside the checkout."""

import os
from pathlib import Path

from project import run

HERE = Path(__file__).resolve().parent
SUDO = ["sudo"] if os.geteuid() else []
INSTALL = "apt-get install -y --no-install-recommends"


def as_root(*command, **options):
    return run(*SUDO, *command, **options)


class Root:
    def __init__(self, path):
        self.path = path

    def copy(self, name):
        as_root("cp", "--archive", self.path, self.path.with_name(name))
        return Root(self.path.with_name(name))

    def put(self, source, name):
        as_root(
            "cp", "--recursive", "--no-target-directory", source, f"{self.path}{name}"
        )

    def write(self, name, text):
        script = 'mkdir -p "${1%/*}"; printf %s "$2" >"$1"'
        as_root("sh", "-ec", script, "sh", f"{self.path}{name}", text)

    def online(self, script):
        """For apt: on the machine's network, where no daemon is started."""
        return as_root(HERE / "in-root", self.path, script).stdout

    def run(self, script):
        return as_root(HERE / "in-root", "--net", self.path, script).stdout
