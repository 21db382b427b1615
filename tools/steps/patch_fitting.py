# SPDX-License-Identifier: GPL-2.0-or-later
"""Chooses among the forms of a patch, which were written for different releases."""

import re
from dataclasses import dataclass, field
from itertools import chain
from operator import add
from pathlib import Path

from patch_names import functions_defined_by, names_in, names_needed_by, names_used_by
from patch_placing import Change, Place, Text, changes_in

ZCLIENT = re.compile(r"\bzclient\b(?!\.h)")

# A file and a function in it
Part = tuple[str, str]
Form = dict[Part, list[Change]]


def read(path: Path) -> str:
    return path.read_bytes().decode(errors="surrogateescape") if path.exists() else ""


def form_in(patch: str) -> Form:
    form: Form = {}
    for diff in re.split(r"^diff --git a/", patch, flags=re.MULTILINE)[1:]:
        for change in changes_in(diff.removesuffix("\n").split("\n")):
            form.setdefault((diff.split()[0], change.function), []).append(change)
    return form


@dataclass
class Fit:
    """What becomes of some changes"""

    placed: list[tuple[str, Change, Place]] = field(default_factory=list)
    missing: list[tuple[str, Change]] = field(default_factory=list)

    # The tree has them, or lacks the function that only this form changes.
    needless: list[tuple[str, Change]] = field(default_factory=list)

    # Of the names that only this form needs, how many the tree lacks and has
    unknown: int = 0
    known: int = 0

    def loose(self) -> list[tuple[str, Change]]:
        return [(name, it) for name, it, place in self.placed if not place.is_exact]

    def faults(self) -> tuple[int, int, int]:
        return len(self.missing), len(self.needless), self.unknown

    def is_at_home(self) -> bool:
        """For the newest form, it means that the tree has moved on from the others."""
        return bool(self.known) and not self.unknown

    def shape(self) -> tuple[list[str], int, set[str]]:
        """Forms of the same shape only spell a change differently."""
        changes = [change for _, change, _ in self.placed]
        removed = [it for each in changes for it in each.removed]
        statements = sum(it.count(";") for each in changes for it in each.added)
        return removed, statements, functions_defined_by(changes)

    def __add__(self, other: "Fit") -> "Fit":
        return Fit(*map(add, vars(self).values(), vars(other).values()))


def mix(own: dict[Part, Fit], all_forms: list[dict[Part, Fit]]) -> Fit:
    """A function takes another form's changes where its own fail."""
    mixed = Fit()
    for part, fit in own.items():
        others = [it[part] for it in all_forms if part in it]
        if not fit.missing:
            others = [it for it in others if it.shape() == fit.shape()]
        # The function may have the name that it has in another release.
        left = [(file, it.added) for file, it in fit.needless]
        others += [
            it
            for form in all_forms
            for key, it in form.items()
            if key not in own and left and not fit.placed
            if left == [(file, change.added) for file, change, _ in it.placed]
        ]
        newest = all_forms[0].get(part)
        first = [it for it in others if it is newest and it.is_at_home()]
        mixed += min([*first, fit, *others], key=Fit.faults)
    return mixed


class Tree:
    """FRR's files, with the changes so far. Nothing is written."""

    def __init__(self, top: Path) -> None:
        self.top = top
        self._texts: dict[str, Text] = {}
        self._names = names_in("\n".join(map(read, top.glob("*/*.h"))))

    def text(self, name: str) -> Text:
        if name not in self._texts:
            text = read(self.top / name)
            lines = text.removesuffix("\n").split("\n") if text else []
            self._texts[name] = Text(lines)
        return self._texts[name]

    def rename_zclient(self, form: Form) -> None:
        """Since FRR 10.4, a daemon's variable has a name such as bgp_zclient."""
        for (name, _), changes in form.items():
            daemon = name.partition("/")[0]
            known = {f"{it}_zclient" for it in (daemon, daemon.removesuffix("d"))}
            for new in known & self._names:
                for change in changes:
                    change.added = [
                        it if "zclient *" in it else ZCLIENT.sub(new, it)
                        for it in change.added
                    ]

    def _fit_part(self, name: str, changes: list[Change], needed: set[str]) -> Fit:
        text, fit = self.text(name), Fit()
        moved = {line for change in changes for line in change.removed}
        for change, place in zip(changes, text.places(changes)):
            if not (place and place.is_exact) and text.has(change, moved):
                fit.needless.append((name, change))
            elif place:
                fit.placed.append((name, change, place))
            else:
                fit.missing.append((name, change))
        used = names_used_by(changes) & needed
        unknown = used - self._names
        fit.unknown = len(unknown and unknown - names_in("\n".join(text.lines)))
        fit.known = len(used) - fit.unknown
        return fit

    def fit(self, forms: list[Form]) -> Fit:
        """The newest form comes first."""
        needed = [names_needed_by(list(chain(*it.values()))) for it in forms]
        needed = [it - it.intersection(*needed) for it in needed]
        fits: list[dict[Part, Fit]] = [{} for _ in forms]
        for form, names, own in zip(forms, needed, fits):
            for part, changes in form.items():
                # What one release needs in a function of its own, others do not.
                file, function = part
                if all(part in it for it in forms) or self.text(file).defines(function):
                    own[part] = self._fit_part(file, changes, names)
                else:
                    own[part] = Fit(needless=[(file, it) for it in changes])

        def rank(own: dict[Part, Fit]) -> tuple[int, ...]:
            whole = sum(own.values(), Fit())
            is_newer = own is fits[0] and whole.is_at_home()
            faults = *mix(own, fits).faults()[:2], *whole.faults()[:2]
            likeness = -len(whole.shape()[0]), whole.unknown, not is_newer
            return *faults, *likeness, len(whole.loose())

        return mix(min(fits, key=rank), fits)

    def change(self, fit: Fit) -> None:
        for name, change, place in sorted(fit.placed, key=lambda it: -it[2].line):
            self.text(name).make(change, place)
            self._names |= names_used_by([change]) if name.endswith(".h") else set()
