# SPDX-License-Identifier: GPL-2.0-or-later
"""The sandbox and the guest."""

import uuid
from pathlib import Path

from project import BUILDDIR, TOP, run


def tool(name, *arguments):
    path = TOP / "tools" / name
    return run(path, *arguments, cwd=TOP, check=False, SRV6_BUILDDIR=BUILDDIR)


def test_sandbox_leaves_no_trace():
    name = f"sandbox-test-{uuid.uuid4()}"
    places = ("/etc/frr", "/var/run/frr", "/usr/lib/frr", "/var/lib/frr", "/etc")
    markers = [Path(place, name) for place in places]
    accounts = Path("/etc/passwd").read_text()
    script = 'id frr && touch "$@" && exit 3'

    result = tool("sandbox", "sh", "-c", script, "-", *markers)

    assert result.returncode == 3, result.stderr
    assert not any(marker.exists() for marker in markers)
    assert Path("/etc/passwd").read_text() == accounts


def test_guest_runs_a_command_on_a_capable_kernel(tmp_path):
    script = """
        tools/sandbox sh -c 'tools/guest.d/probe-kernel && modprobe nf_tables'
        echo "$1"; echo complaint >&2; echo kept >"$2/result"; touch lost
        exit 3
    """

    result = tool(
        "guest", "--writable", tmp_path, "sh", "-ec", script, "-", "a 'b'", tmp_path
    )

    assert result.returncode == 3, result.stderr
    assert result.stdout == "a 'b'\n"
    assert result.stderr.endswith("complaint\n")
    assert (tmp_path / "result").read_text() == "kept\n"
    assert not (TOP / "lost").exists()


def test_guest_survives_its_kernel_rewriting_code_that_another_processor_runs():
    script = """
        while :; do busybox true; done &
        for _ in $(seq 300); do
            echo 1 >/proc/sys/kernel/sched_schedstats
            echo 0 >/proc/sys/kernel/sched_schedstats
        done
        nproc
    """

    result = tool("guest", "--cpus", 2, "sh", "-ec", script)

    assert (result.returncode, result.stdout) == (0, "2\n"), result.stderr


def test_guest_stops_at_the_time_limit():
    result = tool("guest", "--timeout", 1, "sleep", 60)

    assert result.returncode == 124
    assert "stopped after 1 s" in result.stderr
