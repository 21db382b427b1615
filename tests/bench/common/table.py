# SPDX-License-Identifier: GPL-2.0-or-later
"""Figures as tables that can be pasted into the manual."""

import pytest


def number(value, digits=1):
    return "-" if value is None else f"{value:,.{digits}f}"


def table(header, rows):
    """The lines of a simple table of reStructuredText."""
    rows = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*rows)]
    rule = " ".join("=" * each for each in widths)
    head, *body = (" ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return [rule, head, rule, *body, rule]


@pytest.fixture(scope="session")
def say(request):
    """Prints lines at once."""
    capture = request.config.pluginmanager.getplugin("capturemanager")

    def say(*lines):
        with capture.global_and_fixture_disabled():
            print("", "", *lines, "", sep="\n")

    return say
