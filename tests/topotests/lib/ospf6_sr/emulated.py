# SPDX-License-Identifier: GPL-2.0-or-later
"""Fixtures for tests that may run on an emulated processor."""

from unittest.mock import DEFAULT, patch

import pytest
from lib.topogen import Topogen

from .repairs import USUAL_SPF, held_spf

HOLD_SECONDS = 5


@pytest.fixture(scope="module", autouse=True)
def without_log_markers():
    """Marking a test in the logs runs vtysh three times in each router."""
    markers = ("log_test_start", "log_test_result", "log_test_end")
    with patch.multiple(Topogen, create=True, **dict.fromkeys(markers, DEFAULT)):
        yield


def set_spf(routers, line):
    for router in routers:
        router.configure(f"router ospf6\n{line}")


@pytest.fixture
def hold_spf(lab):
    held = []

    def hold(routers, seconds=HOLD_SECONDS):
        held.extend(routers)
        set_spf(routers, held_spf(seconds))

    yield hold
    set_spf(held, USUAL_SPF)
