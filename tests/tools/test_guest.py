# SPDX-License-Identifier: GPL-2.0-or-later
"""tools/guest, with a stand-in for QEMU."""

import os

import pytest
from project import BUILDDIR, TOP, run, write


@pytest.mark.parametrize(
    "qemu, message",
    [("exec sleep 600", "no kernel starts here within"), ("exit 1", "cannot use KVM")],
)
def test_it_gives_up_where_kvm_does_not_work(tmp_path, qemu, message):
    write(tmp_path / "qemu-system-x86_64", f"#!/bin/sh\n{qemu}\n")
    (tmp_path / "qemu-system-x86_64").chmod(0o755)
    variables = dict(PATH=f"{tmp_path}:{os.environ['PATH']}", SRV6_BUILDDIR=BUILDDIR)

    result = run(TOP / "tools/guest", "--kvm", "true", check=False, **variables)

    assert result.returncode == 1 and message in result.stderr
