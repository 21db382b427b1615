# SPDX-License-Identifier: GPL-2.0-or-later
"""Commits patches/ on a tree of FRR that is neither of our bases.

Usage: fit_patches.py PATCHES WORK_TREE

Prints a line for each patch that did not go in as it is. If any cannot be placed, it
names them all, commits nothing and fails. doc/building.rst has the rules.
"""

import os
import re
import subprocess
import sys
from email import message_from_string, policy
from pathlib import Path

from patch_fitting import Fit, Form, Tree, form_in, read
from patch_placing import Change

BRANCH = "refs/fitted"
CONDITION = re.compile(r"((?:^\w.*\n)+)\t((\S+) (has|lacks) (.+))", re.MULTILINE)

# By patch, and by function, file or "": the condition if the tree does not meet it
Unmet = dict[tuple[str, str], str]


def merged_series(directory: Path) -> dict[str, dict[str, Path]]:
    """Each patch's file on each base that has it, in an order that suits all bases"""
    order: list[str] = []
    files: dict[str, dict[str, Path]] = {}
    for series in sorted(directory.glob("*/series"), reverse=True):
        lines = [directory / line for line in series.read_text().split()]
        position = len(order)
        for path in reversed(lines):
            if path.stem in order:
                position = order.index(path.stem)
            else:
                order.insert(position, path.stem)
            files.setdefault(path.stem, {})[series.parent.name] = path
    return {name: files[name] for name in order}


def unmet_conditions(directory: Path, top: Path) -> Unmet:
    unmet = {}
    entries = CONDITION.findall(read(directory / "conditions"))
    for patches, condition, file, verb, text in entries:
        holds = (text in read(top / file)) == (verb == "has")
        for line in patches.splitlines():
            patch, _, part = line.partition(" ")
            unmet[patch, part] = "" if holds else condition
    return unmet


def needed_parts(name: str, form: Form, unmet: Unmet) -> Form:
    def is_needed(file: str, function: str) -> bool:
        keys = (name, function or file), (name, file), (name, "")
        return not next((unmet[it] for it in keys if it in unmet), "")

    return {part: changes for part, changes in form.items() if is_needed(*part)}


def data(text: str) -> bytes:
    octets = text.encode(errors="surrogateescape")
    return b"data %d\n%s\n" % (len(octets), octets)


def commit_of(tree: Tree, fit: Fit, patch: str) -> bytes:
    """In the format of git fast-import"""
    head = patch.split("\n", 1)[1].split("\n---\n")[0] + "\n"
    mail = message_from_string(head, policy=policy.default)
    title = mail["Subject"].removeprefix("[PATCH] ")
    body = head.partition("\n\n")[2]
    (author,) = mail["From"].addresses
    who = f"{author.display_name} <{author.addr_spec}> {mail['Date']}"
    commit = f"commit {BRANCH}\nauthor {who}\ncommitter {who}\n".encode()
    commit += data(f"{title}\n\n{body}".rstrip() + "\n")
    for name in sorted({name for name, _, _ in fit.placed}):
        mode = 100755 if os.access(tree.top / name, os.X_OK) else 100644
        commit += f"M {mode} inline {name}\n".encode()
        commit += data("".join(f"{line}\n" for line in tree.text(name).lines))
    return commit


def where(changes: list[tuple[str, Change]]) -> str:
    places = (f"{it.function} in {name}".removeprefix(" in ") for name, it in changes)
    return ", ".join(dict.fromkeys(places))


def fit_patches(directory: Path, tree: Tree) -> list[bytes] | None:
    unmet = unmet_conditions(directory, tree.top)
    bases = sorted(it.parent.name for it in directory.glob("*/series"))
    commits, is_whole = [], True
    for name, files in merged_series(directory).items():
        patches = [read(path) for path in dict.fromkeys(files.values())]
        forms = [needed_parts(name, form_in(it), unmet) for it in patches]
        reasons = {text for (patch, _), text in unmet.items() if patch == name and text}
        if reasons:
            extent = " in part" if any(forms) else ""
            print(f"left out{extent}: {name}: needed only if {min(reasons)}")
        if not any(forms):
            continue

        if len(forms) > 1 or bases[-1] not in files:
            tree.rename_zclient(forms[-1])
        fit = tree.fit(forms)
        is_optional = len(files) < len(bases) and (name, "") not in unmet
        if not fit.placed and not fit.missing:
            print(f"left out: {name}: the tree has it, or not the code that it mends")
        elif is_optional and (fit.missing or fit.loose()):
            print(f"left out: {name}: it is for the code of FRR {', '.join(files)}")
        else:
            if fit.missing:
                print(f"cannot place: {name}: {where(fit.missing)}")
                is_whole = False
            elif fit.loose():
                print(f"placed by fewer lines: {name}: {where(fit.loose())}")
            if fit.needless:
                print(f"left out in part: {name}: {where(fit.needless)}")
            tree.change(fit)
            commits.append(commit_of(tree, fit, patches[0]))
    return commits if is_whole else None


def main(directory: Path, top: Path) -> bool:
    commits = fit_patches(directory, Tree(top))
    if commits is None:
        return False
    git = ["git", "-C", str(top)]
    head = subprocess.check_output([*git, "rev-parse", "HEAD"])
    stream = b"reset %s\nfrom %s\n" % (BRANCH.encode(), head) + b"".join(commits)
    importer = [*git, "fast-import", "--quiet", "--force", "--date-format=rfc2822"]
    subprocess.run(importer, input=stream, check=True)
    subprocess.run([*git, "checkout", "--quiet", "--detach", BRANCH], check=True)
    return True


if __name__ == "__main__":
    sys.exit(not main(Path(sys.argv[1]), Path(sys.argv[2])))
