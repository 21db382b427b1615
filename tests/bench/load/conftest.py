# SPDX-License-Identifier: GPL-2.0-or-later
"""What the load benchmarks share."""

import pytest
from common.table import say, table  # noqa: F401
from common.watch import HEADER, Watch


@pytest.fixture(scope="package")
def report(say):  # noqa: F811
    """Prints a watch.Cost at once, and all of them again at the end."""
    rows = []

    def report(name, cost):
        rows.append((name, *cost.cells()))
        say(*table(HEADER, rows[-1:]), *cost.details())

    yield report
    if len(rows) > 1:
        say(*table(HEADER, rows))


@pytest.fixture(scope="module")
def watch(lab):
    watch = Watch(lab.r1)
    yield watch
    watch.vty.close()
