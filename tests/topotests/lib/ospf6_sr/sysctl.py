# SPDX-License-Identifier: GPL-2.0-or-later
"""The kernel settings of a lab's namespaces, written with a single command.

The framework reads and writes its settings one process at a time. In an emulated
guest that is over half of the time that a topology takes to build.
"""

import shlex
from unittest.mock import patch

from lib import topotest

# Written before any link exists, so that each inherits the defaults.
_LAB_SETTINGS = [
    "net.ipv6.conf.all.accept_dad=0",
    "net.ipv6.conf.default.accept_dad=0",
    "net.ipv6.conf.all.seg6_enabled=1",
    "net.ipv6.conf.default.seg6_enabled=1",
    "net.ipv6.conf.lo.seg6_enabled=1",
]

# What systemd's 50-default.conf changes of the kernel's defaults for a network
_SYSTEMD_SETTINGS = [
    "net.ipv4.conf.default.rp_filter=2",
    "net.ipv4.conf.lo.rp_filter=2",
    "net.ipv4.conf.default.accept_source_route=0",
    "net.ipv4.conf.default.promote_secondaries=1",
]

_fix_netns_limits = topotest.fix_netns_limits


def _configure_like_systemd(namespace):
    namespace.cmd_raises(shlex.join(["sysctl", "-w", *_SYSTEMD_SETTINGS]))


def _configure_namespace(namespace):
    settings = []

    def collect(_namespace, variable, value):
        settings.append(f"{variable}={value}")

    with patch.object(topotest, "sysctl_assure", collect):
        _fix_netns_limits(namespace)
    # -e, as a kernel without SRv6 serves for tests of the control plane.
    namespace.cmd_raises(shlex.join(["sysctl", "-e", "-w", *settings, *_LAB_SETTINGS]))


def lab_sysctls(like_systemd):
    """A context in which new namespaces get the framework's settings and ours.

    Those hide faults that a normal host has, so a lab can ask for systemd's instead.
    """
    configure = _configure_like_systemd if like_systemd else _configure_namespace
    return patch.object(topotest, "fix_netns_limits", configure)
