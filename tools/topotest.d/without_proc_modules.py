# SPDX-License-Identifier: GPL-2.0-or-later
"""A pytest plugin that lets FRR's topotests run on a kernel without modules.

The framework reads /proc/modules at start-up, and such a kernel has none.
"""

import importlib
import os


def module_absent(module: str, load: bool = True) -> bool:
    return False


if not os.path.exists("/proc/modules"):
    setattr(importlib.import_module("lib.topotest"), "module_present", module_absent)
