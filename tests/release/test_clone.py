# SPDX-License-Identifier: GPL-2.0-or-later
"""What is committed is all that a build needs."""

from project import TOP, run


def test_a_clone_from_a_local_url_builds_and_stays_clean(workspace):
    clone = workspace / "clone"
    run("git", "clone", f"file://{TOP}", clone)

    run(clone / "tools/build", cwd=clone)

    assert "ospf6d version" in run(clone / "build/bin/ospf6d", "--version").stdout
    assert b"full-width-locators" in (clone / "build/bin/vtysh").read_bytes()
    assert run("git", "status", "--porcelain", cwd=clone).stdout == ""
