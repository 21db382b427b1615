# SPDX-License-Identifier: GPL-2.0-or-later
"""What these tests share."""

from lib.ospf6_sr.emulated import hold_spf, without_log_markers  # noqa: F401
