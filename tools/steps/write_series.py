# SPDX-License-Identifier: GPL-2.0-or-later
"""Commits our own files among the patches, as packaging/series.ini says.

Usage: write_series.py PROJECT WORK_TREE

WORK_TREE is a checkout of the patched FRR, and ends up at the end of the series.
"""

import configparser
import subprocess
import sys
import textwrap
from fnmatch import fnmatch
from pathlib import Path

from manual import add_chapter, chapter_pages
from overlay import wanted_links

MESSAGE_WIDTH = 72


def git(tree: Path, *arguments: str) -> str:
    command = ["git", "-C", str(tree), "-c", "gc.auto=0", *arguments]
    return subprocess.check_output(command, text=True)


def files_of(part: configparser.SectionProxy, files: dict[str, bytes]) -> list[str]:
    patterns = part["files"].split()
    return [name for name in files if any(fnmatch(name, each) for each in patterns)]


def commit(
    tree: Path, part: configparser.SectionProxy, files: dict[str, bytes], like: str
) -> None:
    """Takes the part's files out of `files`. Author and date are those of `like`."""
    names = files_of(part, files)
    if not names:
        sys.exit(f"error: no file is left for the commit '{part.name}'")
    for name in names:
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        (tree / name).write_bytes(files.pop(name))

    text = textwrap.fill(part["text"], MESSAGE_WIDTH, break_on_hyphens=False)
    author, date = git(tree, "log", "-1", "--format=%an <%ae>%n%aD", like).splitlines()
    git(tree, "add", "--force", *names)
    git(tree, "commit", "--author", author, "--date", date, "-m", part.name, "-m", text)


def insert(
    tree: Path, part: configparser.SectionProxy, files: dict[str, bytes]
) -> None:
    end = git(tree, "rev-parse", "HEAD").strip()
    grep = f"--grep={part['before']}"
    patch = git(tree, "log", "-1", "--format=%H", "--fixed-strings", grep).strip()
    if not patch:
        sys.exit(f"error: no patch has the title '{part['before']}'")
    git(tree, "checkout", "--quiet", f"{patch}~")
    commit(tree, part, files, patch)
    git(tree, "cherry-pick", f"{patch}~..{end}")


def write_series(project: Path, tree: Path) -> None:
    parts = configparser.ConfigParser(interpolation=None)
    parts.read(project / "packaging/series.ini")
    files = {name: path.read_bytes() for name, path in wanted_links(project).items()}
    documents = chapter_pages(project / "doc")
    documents |= add_chapter(tree, list(documents))
    files |= {name: text.encode() for name, text in documents.items()}

    for title in parts.sections():
        if not (tree / parts[title].get("needs", ".")).exists():
            for name in files_of(parts[title], files):
                del files[name]
            parts.remove_section(title)
        elif "before" in parts[title]:
            insert(tree, parts[title], files)
            parts.remove_section(title)

    last_patch = git(tree, "rev-parse", "HEAD").strip()
    git(tree, "checkout", "--quiet", "HEAD~")
    for after_build in (False, True):
        if after_build:
            git(tree, "cherry-pick", last_patch)
        for title in parts.sections():
            if parts.getboolean(title, "after_build", fallback=False) == after_build:
                commit(tree, parts[title], files, last_patch)
    if files:
        sys.exit(f"error: packaging/series.ini has no commit for {', '.join(files)}")


if __name__ == "__main__":
    write_series(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())
