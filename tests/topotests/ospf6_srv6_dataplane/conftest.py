# SPDX-License-Identifier: GPL-2.0-or-later
"""What these tests do without, because they may run on an emulated processor."""

from unittest.mock import DEFAULT, patch

import pytest
from lib.topogen import Topogen


@pytest.fixture(scope="module", autouse=True)
def without_log_markers():
    """Marking a test in the logs runs vtysh three times in each router."""
    markers = ("log_test_start", "log_test_result", "log_test_end")
    with patch.multiple(Topogen, **dict.fromkeys(markers, DEFAULT)):
        yield
