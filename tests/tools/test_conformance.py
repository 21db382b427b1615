# SPDX-License-Identifier: GPL-2.0-or-later
"""The conformance page against the tests that it names."""

import re

from project import TOP

PAGE = (TOP / "doc/conformance.rst").read_text()
REFERENCE = re.compile(r"``(\w+\.(?:py|c))::(\w+)``")


def exists(file, name):
    if file.endswith(".c"):
        paths, definition = TOP.glob(f"tests/unit/{file}"), f"TAP_TEST({name})"
    else:
        paths, definition = TOP.glob(f"tests/topotests/*/{file}"), f"\ndef {name}("
    return any(definition in path.read_text() for path in paths)


def test_every_named_test_exists():
    references = REFERENCE.findall(PAGE)

    assert references
    assert [each for each in references if not exists(*each)] == []


def test_every_requirement_has_a_test_or_a_reason():
    rows = [row for row in PAGE.split("\n   * - ")[1:] if not row.startswith("Level")]

    assert rows
    for row in rows:
        assert REFERENCE.search(row) or "Does not apply: " in row, row
