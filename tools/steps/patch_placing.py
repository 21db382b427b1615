# SPDX-License-Identifier: GPL-2.0-or-later
"""Finds the place of a patch's changes in a file that it was not written for.

git needs the lines around a hunk, or the file that the patch was written against.
Here each change is placed by itself. The lines that it removes have to be there. If
the lines around it are not, it has to be in the same function and have one best place.
"""

import re
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from itertools import groupby

HUNK = re.compile(r"@@ -(\d+)\S* \S+ @@ ?(.*)")
DEFINITION = re.compile(
    r"(?:DEF|ALIAS)\w* ?\((\w+)"  # a command or a hook
    r"|(?:def|class) (\w+)"
    r"|(?=[A-Za-z_])(?:[^(=]*\W)?(\w+) ?\("  # a function
    r"|(?=[A-Za-z_]).*?(\w+)(?:\[\w*\])?(?: \+?=| \{$)"  # a type or a variable
)

# Evidence, by weight(): for a place in the right function, for lines to count as there
# already, for a place between definitions, and for a function that has been renamed
LEAST, TELLING, ENOUGH, PLENTY = 4, 12, 20, 40

# Of so many removed lines a tenth may differ: such a change removes whole functions.
LONG_REMOVAL = 20


@dataclass
class Change:
    """A run of removed and added lines, with the unchanged lines around it"""

    line: int
    function: str
    before: list[str]
    removed: list[str]
    added: list[str]
    after: list[str] = field(default_factory=list)

    def reversed(self) -> "Change":
        ends = self.before, self.added, self.removed, self.after
        return Change(self.line, self.function, *ends)


@dataclass(frozen=True)
class Place:
    line: int
    size: int
    is_exact: bool
    evidence: int


def defined_by(line: str) -> str:
    found = DEFINITION.match(line)
    return found[found.lastindex or 0] if found else ""


def changes_in(diff: list[str]) -> list[Change]:
    """`diff` has the hunks of one file."""
    changes: list[Change] = []
    starts = [number for number, line in enumerate(diff) if HUNK.match(line)]
    for start, end in zip(starts, [*starts[1:], len(diff)]):
        header = HUNK.match(diff[start])
        assert header
        line, function = max(int(header[1]) - 1, 0), defined_by(header[2])
        context: list[str] = []
        previous = None
        for is_context, run in groupby(diff[start + 1 : end], lambda it: it[:1] in " "):
            lines = list(run)
            old = [it[1:] for it in lines if it[:1] in " -"]
            if is_context:
                context = old
                if previous:
                    previous.after = old
            else:
                new = [it[1:] for it in lines if it[:1] == "+"]
                previous = Change(line, function, context, old, new)
                changes.append(previous)
            line += len(old)
            function = next(filter(None, map(defined_by, reversed(old))), function)
    return changes


def weight(lines: list[str]) -> int:
    """Blank lines, inner braces and short statements tell no place."""
    words = re.findall(r"\w+", " ".join(lines))
    common = {"return", "break", "continue", "else", "endif", "NULL", "0"}
    ends_of_functions = sum(line in ("{", "}") for line in lines)
    return 4 * ends_of_functions + sum(len(it) for it in words if it not in common)


def tabs(lines: list[str]) -> int:
    first = next(filter(None, lines), "")
    return len(first) - len(first.lstrip("\t"))


def indented(lines: list[str], more: int) -> list[str]:
    less = "\t" * -more
    return [it and "\t" * more + it.removeprefix(less) for it in lines]


def common_start(ours: list[str], theirs: list[str]) -> list[str]:
    same = 0
    while same < min(len(ours), len(theirs)) and ours[same] == theirs[same]:
        same += 1
    return ours[:same]


class Text:
    def __init__(self, lines: list[str]) -> None:
        self.lines = lines

    def defines(self, function: str) -> bool:
        return any(function in it and defined_by(it) == function for it in self.lines)

    def function_at(self, line: int) -> str:
        names = (defined_by(self.lines[each]) for each in range(line - 1, -1, -1))
        return next(filter(None, names), "")

    def shift(self, change: Change, line: int) -> int:
        """By how many tabs the removed lines stand further in, at `line`"""
        here = self.lines[line : line + len(change.removed)]
        return tabs(here) - tabs(change.removed)

    def size_at(self, change: Change, line: int) -> int | None:
        """How many lines the change would remove from `line` on, if they are there"""
        removed = change.removed
        size = len(removed)
        shifted = indented(removed, self.shift(change, line))
        if self.lines[line : line + size] == shifted:
            return size
        if size < LONG_REMOVAL or self.lines[line : line + 3] != removed[:3]:
            return None
        here = self.lines[line : line + size + size // 10]
        blocks = SequenceMatcher(None, removed, here, False).get_matching_blocks()[:-1]
        ours, theirs, length = blocks[-1]
        is_alike = sum(it.size for it in blocks) >= 0.9 * size
        return theirs + length if is_alike and ours + length == size else None

    def starts_of(self, change: Change, first: int) -> list[int]:
        lines = self.lines
        if change.removed:
            start = change.removed[0].lstrip()
            numbers = range(first, len(lines))
            return [it for it in numbers if lines[it].lstrip() == start]
        above, below = change.before[-1:], change.after[:1]
        return [
            it
            for it in range(first, len(lines) + 1)
            if lines[max(it - 1, 0) : it] == above or lines[it : it + 1] == below
        ]

    def place_at(self, change: Change, line: int) -> Place | None:
        size = self.size_at(change, line)
        if size is None:
            return None
        above = self.lines[max(line - len(change.before), 0) : line]
        before = common_start(change.before[::-1], above[::-1])[::-1]
        below = self.lines[line + size : line + size + len(change.after)]
        after = common_start(change.after, below)
        is_same = self.lines[line : line + size] == change.removed
        is_exact = is_same and (before, after) == (change.before, change.after)
        evidence = weight(before + change.removed + after)
        evidence += LEAST if is_same and size else 0
        return Place(line, size, is_exact, evidence)

    def is_renamed(self, change: Change, place: Place) -> bool:
        is_plain = place.is_exact and place.evidence >= PLENTY
        return is_plain and not self.defines(change.function)

    def place(self, change: Change, first: int = 0, drift: int = 0) -> Place | None:
        """At line `first` or later. `drift` is how far the last change had moved."""
        exact, loose = [], []
        for line in self.starts_of(change, first):
            place = self.place_at(change, line)
            if not place or not place.is_exact and place.evidence < LEAST:
                continue
            is_inside = self.function_at(line) == change.function
            # The head of a hunk may be a line that names no function.
            is_free = is_top_level(change) or place.is_exact and not change.function
            is_anywhere = is_free and place.evidence >= ENOUGH
            if place.is_exact and (is_inside or is_anywhere):
                exact.append(((not is_inside, abs(line - change.line - drift)), place))
            elif is_inside or is_anywhere or self.is_renamed(change, place):
                loose.append(replace(place, is_exact=False))
        if exact:
            return min(exact, key=lambda it: it[0])[1]
        most = max((it.evidence for it in loose), default=0)
        best = [it for it in loose if it.evidence == most]
        return best[0] if len(best) == 1 else None

    def has(self, change: Change, moved: set[str]) -> bool:
        """Whether it has been made. The lines in `moved` are there in any case."""
        if change.removed and self.place(change):
            return False
        undone = change.reversed()
        place = self.place(undone)
        if place and place.is_exact:
            return True
        undone.removed = "\n".join(change.added).strip("\n").split("\n")
        is_telling = weight([it for it in change.added if it not in moved]) >= TELLING
        return is_telling and bool(self.place(undone))

    def make(self, change: Change, place: Place) -> None:
        added = indented(change.added, self.shift(change, place.line))
        self.lines[place.line : place.line + place.size] = added

    def places(self, changes: list[Change]) -> list[Place | None]:
        places = []
        first = drift = 0
        for change in changes:
            place = self.place(change, first, drift) or self.place(change, 0, drift)
            if place:
                first = place.line + place.size + 1
                drift = place.line - change.line
            places.append(place)
        return places


def is_top_level(change: Change) -> bool:
    """The function above it may then be any."""
    code = [line for line in change.removed + change.added if line]
    return bool(code) and not code[0][0].isspace() and code[0][0] not in "{}"
