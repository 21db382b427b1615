# SPDX-License-Identifier: GPL-2.0-or-later
"""No kind of failure may be counted as a pass."""

import sys

import pytest
from project import TOP, run, write


def summary(commands):
    """Returns the last line and the status of a tool made of these commands."""
    libraries = "".join(
        f". {TOP}/tools/lib/{name}.sh\n" for name in ("common", "results", "tap")
    )
    result = run("bash", "-c", f"{libraries}{commands}\nfinish", check=False)
    return result.stdout.splitlines()[-1], result.returncode


@pytest.mark.parametrize(
    "program, passed, failed",
    [
        ("echo ok 1 - a; echo 1..1", 1, 0),
        ("echo ok 1 - a; echo not ok 2 - b; echo 1..2; exit 1", 1, 1),
        ("echo ok 1 - a; echo 1..1; exit 1", 1, 1),
        ("echo 1..2; echo ok 1 - a", 1, 1),
        ("echo ok 1 - a", 1, 1),
        ('echo "ok 1 - a # SKIP"; echo 1..1', 0, 1),
        ("echo 1..0", 0, 1),
    ],
    ids=["good", "not-ok", "bad-status", "cut-short", "no-plan", "skipped", "empty"],
)
def test_tap(tmp_path, program, passed, failed):
    assert summary(f"run_tap unit {tmp_path}/log sh -c '{program}'") == (
        f"{passed} passed, {failed} failed",
        int(failed > 0),
    )


@pytest.mark.parametrize("commands", ["run_suite false", "run_suite true"])
def test_suite_without_results_fails(commands):
    assert summary(commands) == ("0 passed, 1 failed", 1)


def test_suites_that_run_side_by_side_both_count():
    commands = "other() { run_suite false; }; run_suite_beside other false"

    assert summary(commands) == ("0 passed, 2 failed", 1)


def test_only_frrs_own_topotests_may_skip(tmp_path):
    (tmp_path / "ospf6_ours").mkdir()
    report = tmp_path / "report.xml"
    write(
        report,
        """<testsuite>
        <testcase classname="ospf6_ours.test_a" name="good"/>
        <testcase classname="ospf6_ours.test_a" name="skips"><skipped/></testcase>
        <testcase classname="ospf6_topo1.test_b" name="skips"><skipped/></testcase>
        <testcase classname="ospf6_topo1.test_b" name="breaks"><error/></testcase>
        </testsuite>""",
    )

    script = TOP / "tools/steps/junit_results.py"
    lines = run(sys.executable, script, report, "log", tmp_path).stdout.splitlines()

    assert [line.split()[0] for line in lines] == ["pass", "fail", "skip", "fail"]
