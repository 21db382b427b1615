# SPDX-License-Identifier: GPL-2.0-or-later
"""Where FRR's source comes from, and our files over it."""

from project import TOP, contents, run, write


def test_tarball_with_wrong_checksum_is_refused(tmp_path):
    tarball = tmp_path / "frr-ospf6-srv6/frr_10.7.1.orig.tar.xz"
    write(tarball, "not FRR")

    result = run(
        TOP / "tools/steps/fetch-tarball",
        "frr",
        "10.7.1",
        check=False,
        XDG_CACHE_HOME=tmp_path,
    )

    assert result.returncode != 0
    assert f"checksum mismatch for {tarball}" in result.stderr
    assert result.stdout == ""


def test_users_tree_is_left_untouched(project):
    write(project.top / "ospf6d/ours.c", "int ours;\n")
    write(project.user_frr / "ospf6d/stale.o", "")
    before = contents(project.user_frr)

    project.make("source")
    project.commit("ospf6d/ospf6_top.c", "int hook;\n", "Add a hook")
    project.make("patches")

    assert contents(project.user_frr) == before
    assert not (project.frr / "ospf6d/stale.o").exists()


def test_change_in_users_tree_is_picked_up(project):
    project.make("source")
    write(project.user_frr / "ospf6d/ospf6_lsa.c", "int newer;\n")

    project.make("source")

    assert (project.frr / "ospf6d/ospf6_lsa.c").read_text() == "int newer;\n"


def test_tree_of_an_older_series_is_refused(project):
    write(project.user_frr / "configure.ac", "AC_INIT([frr], [9.1], [])\n")

    result = project.configure(check=False)

    assert result.returncode != 0
    assert "is FRR 9.1; the patches are for 10.3 and later" in result.stderr


def test_overlay_follows_new_and_deleted_files(project):
    ours = project.top / "tests/unit/test_new.c"
    link = project.frr / "tests/ospf6d/unit/test_new.c"
    project.make("source")

    write(ours, "")
    project.make("source")
    assert link.resolve() == ours
    assert project.git("status", "--porcelain") == ""

    ours.unlink()
    project.make("source")
    assert not link.is_symlink()


def test_overlay_never_replaces_a_file_of_frr(project):
    write(project.top / "ospf6d/ospf6_top.c", "int ours;\n")

    assert "would replace FRR's ospf6d/ospf6_top.c" in project.refusal("source")
    assert (project.frr / "ospf6d/ospf6_top.c").read_text() == "int top;\n"
