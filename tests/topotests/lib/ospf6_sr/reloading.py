# SPDX-License-Identifier: GPL-2.0-or-later
"""Giving a file to frr-reload.py or another program of a router."""

from pathlib import Path

RELOAD = '/usr/lib/frr/frr-reload.py --bindir "$(dirname "$(command -v vtysh)")"'


def run_on(router, command, content):
    """Whether `command FILE` succeeded, and its output"""
    path = Path(router.gear.gearlogdir, "given.conf")
    path.write_bytes(content)
    # The output may quote bytes of the file that are no UTF-8.
    output = path.with_suffix(".out")
    status, _, _ = router.gear.net.cmd_status(
        f"{command} {path} >{output} 2>&1", warn=False
    )
    return status == 0, output.read_text(errors="replace")


def reload(router, content):
    return run_on(router, f"{RELOAD} --stdout --reload", content)
