# SPDX-License-Identifier: GPL-2.0-or-later
"""The names in C, by which to tell whether a patch would compile in a tree.

A function is also named with its number of arguments, as in "strcmp/2".
"""

import re
from collections.abc import Iterable

from patch_placing import Change, defined_by

COMMENT = re.compile(r'(?sm)/\*.*?\*/|^\s*\* .*?$|"(?:\\.|[^"\n])*"')
DECLARATION = re.compile(r"(?:#define |\w \**)(\w+)(?:$|[ ;,)\[])", re.MULTILINE)

# A plain word is more likely a local variable.
NAME = re.compile(r"\b\w+_\w+|(?<=\w\.)\w+")


def calls_in(code: str) -> set[str]:
    calls = set()
    opened: list[tuple[str, int]] = []
    for token in re.findall(r"\b\w+\(|[(),]", code):
        if token.endswith("("):
            opened.append((token[:-1], 1))
        elif opened:
            name, count = opened.pop()
            if token == ",":
                opened.append((name, count + 1))
            elif "_" in name:
                calls.add(f"{name}/{count}")
    return calls


def names_in(code: str) -> set[str]:
    return set(re.findall(r"\w+", code)) | calls_in(code)


def added_code(changes: Iterable[Change]) -> str:
    return COMMENT.sub("", "\n".join(it for each in changes for it in each.added))


def names_used_by(changes: Iterable[Change]) -> set[str]:
    code = added_code(changes)
    return set(NAME.findall(code)) | calls_in(code)


def functions_defined_by(changes: Iterable[Change]) -> set[str]:
    return set(map(defined_by, added_code(changes).split("\n"))) - {""}


def names_needed_by(changes: list[Change]) -> set[str]:
    """Those that they use and do not declare"""
    own = functions_defined_by(changes) | set(DECLARATION.findall(added_code(changes)))
    return {it for it in names_used_by(changes) if it.partition("/")[0] not in own}
