# SPDX-License-Identifier: GPL-2.0-or-later
"""Which release of FRR the build takes, against a mock of Debian's archive."""

import hashlib
import os
import shutil

import pytest
from project import TOY_FRR, run, write

APT_GET = """\
#!/bin/bash
case " $* " in
*" indextargets "*) echo file:/mock ;;
*" source "*) suite=${*: -1} && cp "$MOCK_ARCHIVE/${suite#*/}"/* . ;;
esac
"""

PATCH = """\
From: Tester <tester@example.com>
Date: Sun, 20 Dec 2026 07:00:00 +0000
Subject: [PATCH] Add a hook

--- a/ospf6d/ospf6_top.c
+++ b/ospf6d/ospf6_top.c
@@ -1 +1,2 @@
 int top;
+int hook_for_{series};
"""


class Archive:
    def __init__(self, project, directory):
        self.project, self.directory = project, directory
        write(directory / "bin/apt-get", APT_GET)
        (directory / "bin/apt-get").chmod(0o755)
        listed = [self.publish("forky", "10.7.1"), self.publish("trixie", "10.3")]
        write(project.top / "tools/lib/releases.txt", "".join(listed))
        for series in ("10.7", "10.3"):
            write(project.patches / series / "hook.patch", PATCH.format(series=series))
            write(project.patches / series / "series", f"{series}/hook.patch\n")

    def publish(self, suite, version, top="int top;\n"):
        """Replaces the suite's release, and returns its line for releases.txt."""
        tree = self.directory / f"frr-{version}"
        for name, text in (TOY_FRR | {"ospf6d/ospf6_top.c": top}).items():
            write(tree / name, text)
        self.withdraw(suite)
        tarball = self.directory / suite / f"frr_{version}.orig.tar.xz"
        run("tar", "-cJf", tarball, tree.name, cwd=self.directory)
        digest = hashlib.sha256(tarball.read_bytes()).hexdigest()
        return f"frr {version} {suite} {digest}\n"

    def withdraw(self, suite):
        shutil.rmtree(self.directory / suite, ignore_errors=True)
        (self.directory / suite).mkdir()

    def prepare(self, *options):
        run(self.project.top / "configure", *options, cwd=self.project.builddir)
        return run(
            *("make", "source"),
            cwd=self.project.builddir,
            check=False,
            PATH=f"{self.directory}/bin:{os.environ['PATH']}",
            MOCK_ARCHIVE=self.directory,
            XDG_CACHE_HOME=self.directory / "cache",
        )

    def taken(self):
        """The release in build/frr, and the series that was applied to it"""
        hook = (self.project.frr / "ospf6d/ospf6_top.c").read_text()
        release = self.project.git("log", "-1", "--format=%s", "pristine").split()[1]
        return release, hook.partition("hook_for_")[2].rstrip(";\n")


@pytest.fixture
def archive(project, tmp_path):
    return Archive(project, tmp_path / "archive")


def test_the_listed_release_comes_first_and_the_option_overrides(archive):
    assert "note:" not in archive.prepare().stderr
    assert archive.taken() == ("10.7.1", "10.7")

    archive.prepare("--with-frr=10.3")
    assert archive.taken() == ("10.3", "10.3")


def test_a_later_release_of_the_series_is_next(archive):
    archive.publish("forky", "10.7.2")

    notes = archive.prepare().stderr

    assert "FRR 10.7.1 cannot be had" in notes and "taking FRR 10.7.2" in notes
    assert archive.taken() == ("10.7.2", "10.7")


@pytest.mark.parametrize(
    "change",
    [
        lambda archive: archive.publish("forky", "10.8"),
        lambda archive: archive.publish("forky", "10.7.2", top="int other;\n"),
        lambda archive: archive.withdraw("forky"),
    ],
    ids=["next series", "patches do not apply", "no suite"],
)
def test_otherwise_it_is_10_3_and_stays_so(archive, change):
    change(archive)

    assert "taking FRR 10.3 instead" in archive.prepare().stderr
    assert "note:" not in archive.prepare().stderr
    assert archive.taken() == ("10.3", "10.3")


def test_a_series_that_was_asked_for_is_not_replaced(archive):
    archive.withdraw("forky")

    result = archive.prepare("--with-frr=10.7")

    assert result.returncode != 0
    assert "no release of FRR could be fetched" in result.stderr


def test_a_tampered_release_stops_the_build(archive):
    archive.publish("forky", "10.7.1", top="int tampered;\n")

    result = archive.prepare()

    assert result.returncode != 0 and "checksum mismatch" in result.stderr
    assert "taking FRR" not in result.stderr
