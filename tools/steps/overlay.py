# SPDX-License-Identifier: GPL-2.0-or-later
"""Lays the project's files over an FRR tree as symbolic links.

Usage: overlay.py PROJECT FRR_TREE
"""

import os
import re
import subprocess
import sys
from pathlib import Path

# Our directory, and where its files go in FRR's tree.
DESTINATIONS = {
    "bgpd": "bgpd",
    "isisd": "isisd",
    "lib": "lib",
    "ospf6d": "ospf6d",
    "ospfd": "ospfd",
    "yang": "yang",
    "zebra": "zebra",
    "tests/topotests": "tests/topotests",
    "tests/unit": "tests/ospf6d/unit",
}


def is_litter(path: Path) -> bool:
    """Whether an editor or Python left the file behind."""
    return path.name.endswith("~") or any(
        part.startswith(".") or part == "__pycache__" for part in path.parts
    )


def wanted_links(project: Path) -> dict[str, Path]:
    """Maps each link's name, relative to FRR's tree, to our file."""
    links = {}
    for ours, theirs in DESTINATIONS.items():
        for source in (project / ours).rglob("*"):
            relative = source.relative_to(project / ours)
            if source.is_file() and not is_litter(relative):
                links[f"{theirs}/{relative}"] = source
    return links


def tracked_files(tree: Path) -> set[str]:
    command = ["git", f"--git-dir={tree}/.git", "ls-files", "-z"]
    return set(subprocess.check_output(command, text=True).split("\0"))


def remove_link(link: Path) -> None:
    if link.is_symlink():
        link.unlink()
        if not any(link.parent.iterdir()):
            os.removedirs(link.parent)


def place_link(link: Path, source: Path) -> None:
    target = os.path.relpath(source, link.parent)
    if link.is_symlink():
        if os.readlink(link) == target:
            return
        link.unlink()
    elif link.exists():
        sys.exit(f"error: {link} should be a link to {source}; move it away")
    link.parent.mkdir(parents=True, exist_ok=True)
    link.symlink_to(target)


def exclude_pattern(name: str) -> str:
    return "/" + re.sub(r"([\[\]*?\\ ])", r"\\\1", name)


def overlay(project: Path, tree: Path) -> None:
    links = wanted_links(project)
    tracked = tracked_files(tree)
    for name in sorted(links.keys() & tracked):
        sys.exit(f"error: {links[name]} would replace FRR's {name}; patch it instead")

    manifest = tree / ".git/overlay"
    previous = set(manifest.read_text().splitlines()) if manifest.exists() else set()
    for name in previous - links.keys() - tracked:
        remove_link(tree / name)

    names = sorted(links)
    manifest.write_text("".join(f"{name}\n" for name in names))
    exclude = tree / ".git/info/exclude"
    exclude.parent.mkdir(exist_ok=True)
    exclude.write_text("".join(f"{exclude_pattern(name)}\n" for name in names))
    for name in names:
        place_link(tree / name, links[name])


if __name__ == "__main__":
    overlay(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())
