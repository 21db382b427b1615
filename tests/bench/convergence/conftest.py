# SPDX-License-Identifier: GPL-2.0-or-later
"""What the convergence benchmarks share."""

import pytest
from common.table import say  # noqa: F401

from . import choices

# Not skipped, since a skipped test counts as a failure.
collect_ignore = []
if choices.EVENTS == ["externals"]:
    collect_ignore.append("test_bench_convergence.py")
if "externals" not in choices.EVENTS or not choices.rivals_with_externals():
    collect_ignore.append("test_bench_externals.py")


@pytest.fixture(scope="module")
def config(lab):
    """r1's configuration, for the daemons that take the place of its ospf6d."""
    text = lab.r1.show("show running-config ospf6d no-header")
    lab.r1.stop_daemon("ospf6d")
    return "\n".join(it for it in text.splitlines() if not it.startswith("log "))
