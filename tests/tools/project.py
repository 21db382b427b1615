# SPDX-License-Identifier: GPL-2.0-or-later
"""A copy of the build system around a toy FRR tree, which is never compiled."""

import os
import shutil
import subprocess
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
BUILDDIR = Path(os.environ.get("SRV6_BUILDDIR", TOP))

TOY_FRR = {
    ".gitignore": "*.o\n",
    "configure.ac": "AC_INIT([frr], [10.7.1], [])\n",
    "ospf6d/subdir.am": "# ospf6d\n",
    "ospf6d/ospf6_top.c": "int top;\n",
    "ospf6d/ospf6_lsa.c": "int lsa;\n",
}


def run(*command, cwd=None, check=True, **variables):
    """Runs a command as a user would, outside any build that started the tests."""
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("SRV6_", "MAKE", "GIT_"))
    }
    result = subprocess.run(
        [str(word) for word in command],
        cwd=cwd,
        env=inherited | {name: str(value) for name, value in variables.items()},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=3600,
    )
    assert not check or result.returncode == 0, result.stdout + result.stderr
    return result


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def contents(directory):
    return {
        path.relative_to(directory): path.read_bytes()
        for path in directory.rglob("*")
        if path.is_file()
    }


def apply_patchset(tree, builddir=BUILDDIR):
    """Makes `tree` plain FRR with the series of `make patchset`, as a user would."""
    git = ("git", "-c", "user.name=Tester", "-c", "user.email=tester@example.com")
    run(*git, "clone", "--shared", "--branch=upstream", builddir / "build/frr", tree)
    run(*git, "am", *sorted(builddir.glob("build/patchset/*.patch")), cwd=tree)
    return tree


class Project:
    """Configured out of tree, with --with-frr-src."""

    def __init__(self, build_system, directory):
        self.top = directory / "project"
        self.user_frr = directory / "frr"
        self.builddir = directory / "out"
        self.frr = self.builddir / "build/frr"
        self.patches = self.top / "patches"

        shutil.copytree(build_system, self.top)
        for name, text in TOY_FRR.items():
            write(self.user_frr / name, text)
        self.builddir.mkdir()
        self.configure()

    def configure(self, check=True):
        option = f"--with-frr-src={self.user_frr}"
        return run(self.top / "configure", option, cwd=self.builddir, check=check)

    def make(self, target, check=True):
        return run("make", target, cwd=self.builddir, check=check)

    def refusal(self, target):
        """Returns the message with which a target must fail."""
        result = self.make(target, check=False)
        assert result.returncode != 0
        return result.stderr

    def git(self, *arguments):
        identity = ("-c", "user.name=Tester", "-c", "user.email=tester@example.com")
        return run(
            "git", *identity, *arguments, cwd=self.frr, GIT_CONFIG_GLOBAL=os.devnull
        ).stdout

    def commit(self, name, text, subject):
        write(self.frr / name, text)
        self.git("add", name)
        self.git("commit", "--message", subject)
