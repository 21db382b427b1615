# SPDX-License-Identifier: GPL-2.0-or-later
from common.table import say  # noqa: F401
