# SPDX-License-Identifier: GPL-2.0-or-later
"""Debian's own patches, in the build and in the packages, against a mock archive."""

import difflib
import os
import shutil

import pytest
from project import contents, run, write

LSA_C = "ospf6d/ospf6_lsa.c"
RELEASED = "".join(f"int line_{number};\n" for number in range(20))
FIRST, SECOND = "10.3-3+deb13u1", "10.3-3+deb13u2"
NONE_OF_THEM = "warning: FRR 10.3 has none of Debian's patches"
ONLY_THE_FIRST = f"warning: FRR 10.3 has Debian's patches of {FIRST}, and may lack"

# The "package" is the file that would be compiled.
BUILDPACKAGE = f"""\
#!/bin/sh
cp {LSA_C} "../frr_$(sed -n '1s/.*(\\(.*\\)).*/\\1/p' debian/changelog).deb"
"""
DPKG_QUERY = """\
#!/bin/sh
case $* in *Version*) echo {version} ;; *) echo installed ;; esac
"""


def fix(name, line):
    """A patch that moves all later lines"""
    fixed = RELEASED.replace(f"line_{line};\n", f"line_{line};\nint {name};\n")
    lines = (text.splitlines(keepends=True) for text in (RELEASED, fixed))
    return "".join(difflib.unified_diff(*lines, f"a/{LSA_C}", f"b/{LSA_C}"))


ONE, TWO, CLASH = fix("fix_one", 1), fix("fix_two", 8), fix("fix_clash", 15)


class Build:
    """Of FRR 10.3, with a patch of ours to the file that Debian patches"""

    def __init__(self, archive):
        self.archive, self.project = archive, archive.project
        top = self.project.top
        archive.list_releases(lsa=RELEASED)
        archive.mock("dpkg-buildpackage", BUILDPACKAGE)
        archive.mock("dpkg-query", DPKG_QUERY.format(version="8.4.4-1"))
        for name in ("debian/control", "container/Containerfile", "container/run-frr"):
            write(top / "packaging" / name, "")
        write(top / "wireshark/ospf6-sr.lua", "")
        # The toy has no files of ours to add to the series.
        write(top / "tools/steps/write_series.py", "")
        archive.configure("--with-frr=10.3")
        self.make("source")
        self.project.commit(LSA_C, RELEASED.replace("line_15", "ours"), "Ours")
        self.make("patches")

    def make(self, target):
        return self.archive.run("make", target).stderr

    def make_later(self, hours=25):
        (report,) = self.archive.cache.glob("*.debian-report")
        then = report.stat().st_mtime - hours * 3600
        os.utime(report, (then, then))
        return self.make("source")

    def changes(self, path=None):
        text = (path or self.project.frr / LSA_C).read_text()
        return [word[:-1] for word in text.split() if word not in RELEASED.split()]

    def package(self):
        """The version, what is in the package, and the messages after it was built"""
        messages = self.make("deb").partition("The packages are in")[2]
        (deb,) = self.project.builddir.glob("build/deb/*.deb")
        return deb.stem.partition("_")[2], self.changes(deb), messages

    def go_offline(self):
        for suite in self.archive.directory.glob("trixie*"):
            shutil.rmtree(suite)


@pytest.fixture
def build(archive):
    return Build(archive)


@pytest.fixture
def fixed(build):
    build.archive.revise("trixie", FIRST, ONE)
    assert "warning" not in build.make_later()
    return build


def ascending(*versions):
    return all(
        run("dpkg", "--compare-versions", low, "lt", high, check=False).returncode == 0
        for low, high in zip(versions, versions[1:])
    )


def test_a_first_build_has_them_on_either_base(archive):
    archive.list_releases(lsa=RELEASED)
    archive.revise("forky", "10.7.1-6", ONE)
    archive.revise("trixie", "10.3-3", TWO)

    for series, name in (("10.7", "fix_one"), ("10.3", "fix_two")):
        assert "warning" not in archive.prepare(f"--with-frr={series}").stderr
        assert name in (archive.project.frr / LSA_C).read_text()
        assert archive.taken()[1] == series


def test_the_newest_revision_of_the_suite_and_its_updates_is_taken(fixed):
    fixed.archive.revise("trixie-security", SECOND, ONE, TWO)
    fixed.make_later()
    assert fixed.changes() == ["fix_one", "fix_two", "ours"]

    fixed.archive.revise("trixie-updates", "10.3-3+deb13u10", TWO)
    fixed.make_later()
    assert fixed.changes() == ["fix_two", "ours"]


def test_a_new_revision_changes_only_its_files_and_none_of_our_patches(build):
    project = build.project
    patches = contents(project.patches)
    untouched = (project.frr / "ospf6d/ospf6_top.c").stat().st_mtime_ns
    write(project.builddir / "build/obj/compiled", "")
    build.archive.revise("trixie-security", FIRST, ONE)

    build.make_later()

    assert build.changes() == ["fix_one", "ours"]
    assert (project.frr / "ospf6d/ospf6_top.c").stat().st_mtime_ns == untouched
    assert (project.builddir / "build/obj/compiled").exists()
    ours = project.git("log", "--format=%s", "pristine..applied")
    assert ours.splitlines() == ["Ours", "Add a hook"]
    build.archive.run(project.top / "tools/steps/export-patches", "--check")
    build.make("patches")
    assert contents(project.patches) == patches


def test_the_series_is_the_same_with_them_as_without(build):
    build.make("patchset")
    before = contents(build.project.builddir / "build/patchset")
    build.archive.revise("trixie", FIRST, ONE)
    build.make_later()

    build.make("patchset")

    assert contents(build.project.builddir / "build/patchset") == before


def test_a_commit_that_needs_them_is_not_exported(fixed):
    text = (fixed.project.frr / LSA_C).read_text()
    fixed.project.commit(LSA_C, text.replace("fix_one", "better"), "Improve")

    result = fixed.archive.run("make", "patches", check=False)

    assert result.returncode != 0 and "needs Debian's patches" in result.stderr


def test_a_new_revision_waits_for_work_in_progress(fixed):
    fixed.project.commit("ospf6d/subdir.am", "# unexported\n", "Work")
    fixed.archive.revise("trixie", SECOND, ONE, TWO)

    messages = fixed.make_later()
    assert ONLY_THE_FIRST in messages and f"{SECOND} waits" in messages

    fixed.make("patches")
    assert "warning" not in fixed.make("source")
    assert fixed.changes() == ["fix_one", "fix_two", "ours"]


def test_the_cache_serves_a_rebuild_without_a_network(fixed):
    calls = (fixed.archive.directory / "calls").read_text()
    fixed.go_offline()
    shutil.rmtree(fixed.project.builddir / "build")

    assert "warning" not in fixed.make("source")
    assert (fixed.archive.directory / "calls").read_text() == calls
    assert "index of Debian trixie could not be read" in fixed.make_later()
    assert fixed.changes() == ["fix_one", "ours"]

    shutil.rmtree(fixed.archive.cache)
    assert ONLY_THE_FIRST in fixed.make("source")
    assert fixed.changes() == ["fix_one", "ours"]


def test_a_revision_whose_own_patch_fails_stops_the_build(fixed):
    tarball = fixed.archive.revise("trixie", SECOND, ONE.replace("line_2", "absent"))

    result = fixed.archive.run("make", "deb", check=False)

    assert result.returncode != 0 and f"{tarball.name} is damaged" in result.stderr


def test_packaging_asks_at_once_and_sorts_next_to_the_revision(fixed):
    fixed.archive.revise("trixie-security", SECOND, ONE, TWO)

    version, changes, messages = fixed.package()

    assert changes == ["fix_one", "fix_two", "ours"]
    assert "warning" not in messages and "note" not in messages
    assert ascending(SECOND, f"{SECOND}+b2", version, "10.3-3+deb13u3~bpo12+1")

    fixed.archive.revise("trixie", "10.3-4", ONE)
    version, _, _ = fixed.package()
    for later in ("3-4+deb13u1", "3-4+nmu1", "3-4.1", "3-5~bpo13+1", "3.1-0+deb13u1"):
        assert ascending("10.3-4+b1", version, f"10.{later}")


def conflict(archive):
    archive.revise("trixie-security", SECOND, ONE, CLASH)
    return f"The patches of {SECOND} conflict with patches/10.3/Ours.patch"


def not_served(archive):
    archive.revise("trixie-security", SECOND, ONE, TWO).unlink()
    return f"The mirror did not deliver frr_{SECOND}.debian.tar.xz"


def no_security_suite(archive):
    shutil.rmtree(archive.directory / "trixie-security")
    return "The index of Debian trixie-security could not be read"


def moved_on(archive):
    archive.revise("trixie-security", "10.3.1-0+deb13u1", TWO)
    return "Debian trixie has moved on to 10.3.1-0+deb13u1"


@pytest.mark.parametrize("trouble", [conflict, not_served, no_security_suite, moved_on])
def test_fixes_that_may_be_missing_are_named_and_not_outranked(fixed, trouble):
    cause = trouble(fixed.archive)

    version, changes, messages = fixed.package()

    assert changes == ["fix_one", "ours"]
    assert ascending(FIRST, version, SECOND)
    for each in (messages, fixed.make("source")):
        assert ONLY_THE_FIRST in each and cause in each


def test_without_any_the_packages_sort_below_all_of_debians(build):
    tarball = build.archive.revise("trixie", FIRST, ONE)
    away = tarball.rename(tarball.with_suffix(".away"))
    shutil.rmtree(build.archive.cache)
    shutil.rmtree(build.project.builddir / "build")

    version, changes, messages = build.package()

    assert changes == ["ours"] and NONE_OF_THEM in messages
    assert ascending("10.2.9-9", version, "10.3-0+deb13u1", "10.3-1~exp1")

    away.rename(tarball)
    assert "warning" not in build.make_later(hours=2)
    assert build.changes() == ["fix_one", "ours"]


def test_a_tree_of_the_users_is_taken_as_it_is(fixed):
    write(fixed.project.user_frr / "configure.ac", "AC_INIT([frr], [10.3], [])\n")
    write(fixed.project.user_frr / LSA_C, RELEASED)
    fixed.archive.configure(f"--with-frr-src={fixed.project.user_frr}")

    version, changes, messages = fixed.package()

    assert changes == ["ours"] and "without Debian's patches" in messages
    assert ascending(version, "10.3-0+deb13u1")


def test_an_installed_package_that_sorts_higher_is_pointed_out(fixed):
    fixed.archive.mock("dpkg-query", DPKG_QUERY.format(version="10.3+srv6.0.1.0"))

    _, _, messages = fixed.package()

    assert "the installed frr 10.3+srv6.0.1.0 sorts above" in messages
