# SPDX-License-Identifier: GPL-2.0-or-later
"""For tests of commands that the zebra and the bgpd of FRR 10.3 do not have.

test_zebra_has_the_newer_commands_or_refuses_them and test_only_frr_10_3_has_no_bgp_ls
check that they indeed have not.
"""

import subprocess

IS_10_3 = b" version 10.3" in subprocess.check_output(["/usr/lib/frr/zebra", "-v"])


def after_10_3(*cases):
    """Those of a test's parameters that need such a command"""
    return () if IS_10_3 else cases


def only_after_10_3(test):
    test.__test__ = not IS_10_3
    return test
