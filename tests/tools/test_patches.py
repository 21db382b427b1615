# SPDX-License-Identifier: GPL-2.0-or-later
"""The round trip between patches/ and the commits in build/frr."""

import shutil

import pytest
from project import contents, run, write

TOP_C = "ospf6d/ospf6_top.c"
LSA_C = "ospf6d/ospf6_lsa.c"
COMMON = ["common/First.patch", "common/Second.patch"]


@pytest.fixture
def patched(project):
    project.make("source")
    project.commit(TOP_C, "int first;\n", "First")
    project.commit(LSA_C, "int second;\n", "Second")
    project.make("patches")
    return project


def edit_first_patch(project, old="+int first;", new="+int edited;"):
    patch = project.patches / "common/First.patch"
    patch.write_text(patch.read_text().replace(old, new))


def test_regenerating_from_a_fresh_tree_changes_nothing(patched):
    before = contents(patched.patches)
    assert sorted(map(str, before)) == ["10.7/series", *COMMON]
    shutil.rmtree(patched.frr)

    patched.make("patches")

    assert contents(patched.patches) == before
    assert (patched.frr / TOP_C).read_text() == "int first;\n"


def test_changed_patch_touches_only_its_files(patched):
    untouched = (patched.frr / LSA_C).stat().st_mtime_ns
    edit_first_patch(patched)

    patched.make("source")

    assert (patched.frr / TOP_C).read_text() == "int edited;\n"
    assert (patched.frr / LSA_C).stat().st_mtime_ns == untouched


def test_patch_that_does_not_apply_changes_nothing(patched):
    edit_first_patch(patched, "-int top;", "-int absent;")

    assert "cannot place: First" in patched.refusal("source")
    assert (patched.frr / TOP_C).read_text() == "int first;\n"


def test_uncommitted_edit_is_never_discarded(patched):
    (patched.frr / LSA_C).write_text("int unsaved;\n")
    patched.make("source")
    edit_first_patch(patched)

    assert "uncommitted edits" in patched.refusal("source")
    assert "uncommitted edits" in patched.refusal("distclean")
    assert (patched.frr / LSA_C).read_text() == "int unsaved;\n"


def test_neither_side_is_lost_when_both_have_changed(patched):
    patched.commit(LSA_C, "int third;\n", "Third")
    edit_first_patch(patched)
    before = contents(patched.patches)

    assert "commits that are not exported" in patched.refusal("source")
    assert "have changed" in patched.refusal("patches")
    assert (patched.frr / LSA_C).read_text() == "int third;\n"
    assert contents(patched.patches) == before


def test_check_notices_a_commit_that_is_not_exported(patched):
    check = (patched.top / "tools/steps/export-patches", "--check")
    run(*check, SRV6_BUILDDIR=patched.builddir)

    patched.commit(LSA_C, "int third;\n", "Third")

    assert run(*check, check=False, SRV6_BUILDDIR=patched.builddir).returncode != 0


def series(project, base):
    return (project.patches / base / "series").read_text().split()


def test_a_patch_in_between_changes_no_other(patched):
    before = contents(patched.patches / "common")
    patched.git("reset", "--hard", "pristine")
    patched.commit("ospf6d/subdir.am", "# fixed\n", "Fix")
    patched.git("cherry-pick", "pristine..applied")

    patched.make("patches")

    assert series(patched, "10.7") == ["common/Fix.patch", *COMMON]
    assert before.items() < contents(patched.patches / "common").items()


def test_git_can_merge_a_patch_into_a_tree_that_has_moved_on(project):
    lines = [f"int line_{number};\n" for number in range(9)]
    write(project.user_frr / TOP_C, "".join(lines))
    project.make("source")
    project.commit(TOP_C, "".join(lines).replace("line_4", "ours"), "Ours")
    project.make("patches")

    project.git("reset", "--hard", "pristine")
    project.commit(TOP_C, "".join(lines).replace("line_2", "theirs"), "Theirs")
    project.git("am", "--3way", project.patches / "common/Ours.patch")

    assert {"ours;", "theirs;"} < set((project.frr / TOP_C).read_text().split())


def test_an_older_base_shares_a_patch_until_it_needs_another(patched):
    before = contents(patched.patches / "common")
    write(patched.patches / "10.3/series", "\n".join([*COMMON, ""]))
    write(patched.user_frr / "configure.ac", "AC_INIT([frr], [10.3], [])\n")
    patched.configure()
    patched.make("patches")
    assert series(patched, "10.3") == COMMON

    write(patched.frr / LSA_C, "int older;\n")
    patched.git("commit", "--all", "--amend", "--no-edit")
    patched.make("patches")

    assert series(patched, "10.3") == [COMMON[0], "10.3/Second.patch"]
    assert series(patched, "10.7") == COMMON
    assert contents(patched.patches / "common") == before
