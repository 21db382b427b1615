# SPDX-License-Identifier: GPL-2.0-or-later
"""Commits our own files among the patches, as packaging/series.ini says.

Usage: write_series.py PROJECT WORK_TREE

WORK_TREE is a checkout of the patched FRR, and ends up at the end of the series.
Prints the last of the commits that mend FRR.
"""

import configparser
import re
import subprocess
import sys
import textwrap
from collections.abc import Collection
from fnmatch import fnmatch
from pathlib import Path

from manual import add_chapter, chapter_pages
from overlay import wanted_links

MESSAGE_WIDTH = 72
MAKEFILES = "ospf6d/sr.am", "tests/ospf6d/unit/subdir.am"

Part = configparser.SectionProxy


def makefile_without(text: str, absent: Collection[str]) -> str:
    """Leaves out the files and programs that are absent, and those programs' rules."""

    def is_absent(line: str) -> bool:
        name = line.strip(" \t\\")
        return name in absent or f"{name}.c" in absent

    paragraphs = [
        "\n".join(line for line in paragraph.split("\n") if not is_absent(line))
        for paragraph in text.split("\n\n")
        if not any(map(is_absent, re.findall(r"_SOURCES = (\S+)", paragraph)))
    ]
    return "\n\n".join(paragraphs).rstrip("\n") + "\n"


class Series:
    def __init__(self, project: Path, tree: Path) -> None:
        self.tree = tree
        links = wanted_links(project)
        self.makefiles = {name: links.pop(name).read_text() for name in MAKEFILES}
        documents = chapter_pages(project / "doc")
        documents |= add_chapter(tree, list(documents))
        # Those that no commit has yet
        self.files = {name: path.read_bytes() for name, path in links.items()}
        self.files |= {name: text.encode() for name, text in documents.items()}

    def git(self, *arguments: str) -> str:
        command = ["git", "-C", str(self.tree), "-c", "gc.auto=0", *arguments]
        return subprocess.check_output(command, text=True).strip()

    def find_patch(self, title: str) -> str:
        return self.git("log", "-1", "--format=%H", "-F", f"--grep={title}")

    def patch_titled(self, title: str) -> str:
        found = self.find_patch(title)
        if not found:
            sys.exit(f"error: no patch has the title '{title}'")
        return found

    def take(self, part: Part) -> dict[str, bytes]:
        patterns = part["files"].split()
        names = [it for it in self.files if any(fnmatch(it, p) for p in patterns)]
        if not names:
            sys.exit(f"error: no file is left for the commit '{part.name}'")
        return {name: self.files.pop(name) for name in names}

    def add(self, files: dict[str, bytes]) -> None:
        for name, octets in files.items():
            (self.tree / name).parent.mkdir(parents=True, exist_ok=True)
            (self.tree / name).write_bytes(octets)
        self.git("add", "--force", *files)

    def join_patch(self, part: Part) -> None:
        end, patch = self.git("rev-parse", "HEAD"), self.patch_titled(part.name)
        self.git("checkout", "--quiet", patch)
        self.add(self.take(part))
        self.git("commit", "--amend", "--no-edit")
        self.git("cherry-pick", f"{patch}..{end}")

    def commit(self, part: Part, last_patch: str) -> None:
        """Author and date are those of the last patch."""
        self.add(self.take(part))
        if "patched" in part:
            self.git("checkout", last_patch, "--", *part["patched"].split())
        if (self.tree / "ospf6d/sr.m4").exists():
            for name, text in self.makefiles.items():
                self.add({name: makefile_without(text, self.files).encode()})

        text = textwrap.fill(part["text"], MESSAGE_WIDTH, break_on_hyphens=False)
        self.git("commit", "--reuse-message", last_patch)
        self.git("commit", "--amend", "-m", part.name, "-m", text)


def write_series(project: Path, tree: Path) -> str:
    ini = configparser.ConfigParser(interpolation=None)
    ini.read(project / "packaging/series.ini")
    series = Series(project, tree)
    own = []
    for part in map(ini.__getitem__, ini.sections()):
        if part.getboolean("optional", False) and not series.find_patch(part.name):
            series.take(part)
        elif "text" in part:
            own.append(part)
        else:
            series.join_patch(part)

    last_patch = series.git("rev-parse", "HEAD")
    series.git("checkout", "--quiet", "HEAD~")
    for after_start in (False, True):
        if after_start:
            series.git("cherry-pick", last_patch)
        for part in own:
            if part.getboolean("after_start", fallback=False) == after_start:
                series.commit(part, last_patch)
    if series.files:
        names = ", ".join(series.files)
        sys.exit(f"error: packaging/series.ini has no commit for {names}")
    return series.patch_titled(ini.defaults()["first_feature"]) + "~"


if __name__ == "__main__":
    print(write_series(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()))
