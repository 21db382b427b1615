# SPDX-License-Identifier: GPL-2.0-or-later
"""A mock of Debian's archive, and a project that takes its toy FRR from there."""

import hashlib
import os
import shutil

from project import TOY_FRR, run, write

# A suite is a directory, with its revisions in the file "Sources". No .dsc is served.
APT_GET = """\
#!/bin/bash
last=${*: -1}
[[ $1 != indextargets ]] || exec echo "file:/${last#Label: }"
echo "$*" >>"$MOCK_ARCHIVE/calls"
read -r _ _ mirror suite _ <"$(dirname "$2")/sources.list"
pool=$MOCK_ARCHIVE/$suite
[[ $suite == *-security ]] && home=Debian-Security || home=Debian
case " $* " in
*" update "*) [[ $mirror == "file:/$home" && -d $pool ]] ;;
*" showsrc "*) cat "$pool/Sources" ;;
*" --tar-only "*) cp "$pool"/*.orig.tar.xz . ;;
*" --diff-only "*) cp "$pool/frr_${last#*=}.debian.tar.xz" . ;;
*) exit 100 ;;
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
        self.cache = directory / "cache/frr-ospf6-srv6"
        self.mock("apt-get", APT_GET)
        self.mock("apt-cache", APT_GET)
        self.list_releases()
        for series in ("10.7", "10.3"):
            write(project.patches / series / "hook.patch", PATCH.format(series=series))
            write(project.patches / series / "series", f"{series}/hook.patch\n")

    def mock(self, program, script):
        write(self.directory / "bin" / program, script)
        (self.directory / "bin" / program).chmod(0o755)

    def list_releases(self, **files):
        """Publishes both releases, and writes their checksums into the project."""
        listed = [
            self.publish("forky", "10.7.1", **files),
            self.publish("trixie", "10.3", **files),
        ]
        write(self.project.top / "tools/lib/releases.txt", "".join(listed))

    def publish(self, suite, version, top="int top;\n", lsa="int lsa;\n"):
        """Replaces the suite's release, and returns its line for releases.txt."""
        tree = self.directory / f"frr-{version}"
        files = TOY_FRR | {"ospf6d/ospf6_top.c": top, "ospf6d/ospf6_lsa.c": lsa}
        for name, text in files.items():
            write(tree / name, text)
        self.withdraw(suite)
        tarball = self.directory / suite / f"frr_{version}.orig.tar.xz"
        run("tar", "-cJf", tarball, tree.name, cwd=self.directory)
        self.revise(suite, f"{version}-1")
        digest = hashlib.sha256(tarball.read_bytes()).hexdigest()
        return f"frr {version} {suite} {digest}\n"

    def revise(self, suite, revision, *patches):
        """Replaces the suite's revision, and returns the file that has its patches."""
        debian = self.directory / "debian"
        shutil.rmtree(debian, ignore_errors=True)
        write(debian / "source/format", "3.0 (quilt)\n")
        names = [f"fixes/{number}.patch" for number in range(len(patches))]
        for name, text in zip(names, patches):
            write(debian / "patches" / name, text)
        if patches:
            series = ["# Security", "", *(f"{name} -p1" for name in names)]
            write(debian / "patches/series", "\n".join(series))
        write(self.directory / suite / "Sources", f"Version: {revision}\n")
        tarball = self.directory / suite / f"frr_{revision}.debian.tar.xz"
        run("tar", "-cJf", tarball, debian.name, cwd=self.directory)
        return tarball

    def withdraw(self, suite):
        for each in (suite, f"{suite}-security", f"{suite}-updates"):
            shutil.rmtree(self.directory / each, ignore_errors=True)
            (self.directory / each).mkdir()

    def run(self, *command, check=True):
        return run(
            *command,
            cwd=self.project.builddir,
            check=check,
            PATH=f"{self.directory}/bin:{os.environ['PATH']}",
            MOCK_ARCHIVE=self.directory,
            XDG_CACHE_HOME=self.cache.parent,
            SRV6_BUILDDIR=self.project.builddir,
        )

    def configure(self, *options):
        # With this pkg-config, no libyang needs building.
        self.run(self.project.top / "configure", "PKG_CONFIG=/bin/true", *options)

    def prepare(self, *options):
        self.configure(*options)
        return self.run("make", "source", check=False)

    def taken(self):
        """The release in build/frr, and the series that was applied to it"""
        hook = (self.project.frr / "ospf6d/ospf6_top.c").read_text()
        release = self.project.git("log", "-1", "--format=%s", "upstream").split()[1]
        return release, hook.partition("hook_for_")[2].rstrip(";\n")
