# SPDX-License-Identifier: GPL-2.0-or-later
"""What the convergence benchmarks share."""

import pytest


@pytest.fixture(scope="module")
def config(lab):
    """r1's configuration, for the daemons that take the place of its ospf6d."""
    text = lab.r1.show("show running-config ospf6d no-header")
    lab.r1.stop_daemon("ospf6d")
    return "\n".join(it for it in text.splitlines() if not it.startswith("log "))


@pytest.fixture
def say(capsys):
    def say(*lines):
        with capsys.disabled():
            print("", "", *lines, "", sep="\n")

    return say
