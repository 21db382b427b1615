# SPDX-License-Identifier: GPL-2.0-or-later
"""The series of `make patchset`. tests/release and build-series compile it."""

import re
from email import message_from_bytes

import pytest
from project import BUILDDIR, TOP, apply_patchset, run

FRR = BUILDDIR / "build/frr"
SUBSYSTEMS = "bgpd|doc|isisd|lib|mgmtd|ospf6d|ospfd|pathd|tests|tools|vtysh|yang|zebra"
SERIES = "isisd-ospfd", "fixes", "features"
MAKEFILES = "ospf6d/sr.am", "tests/ospf6d/unit/subdir.am"


@pytest.fixture(scope="module")
def patches():
    run("make", "patchset", cwd=BUILDDIR)
    directory = BUILDDIR / "build/patchset"
    return [directory / name for name in (directory / "series").read_text().split()]


@pytest.fixture(scope="module")
def tree(patches, tmp_path_factory):
    return apply_patchset(tmp_path_factory.mktemp("frr"))


def test_it_gives_the_tree_that_we_build_without_links(tree):
    names = run("git", "diff", "--name-only", "upstream", cwd=tree).stdout.split()
    ours = (FRR / ".git/overlay").read_text().split()
    patched = run("git", "diff", "--name-only", "pristine", cwd=FRR).stdout.split()

    others = set(names) - {*ours, *patched}
    assert all(name.startswith("doc/") for name in others), others
    assert set(names) - others == {*ours, *patched}
    for name in [*ours, *patched]:
        assert not (tree / name).is_symlink()
        assert (tree / name).read_bytes() == (FRR / name).read_bytes()


def test_each_message_follows_frrs_commit_guidelines(patches):
    for patch in patches:
        mail = message_from_bytes(patch.read_bytes())
        title = " ".join(mail["Subject"].split()).partition("] ")[2]
        *lines, sign_off = mail.get_payload().partition("\n---\n")[0].splitlines()

        assert re.fullmatch(rf"({SUBSYSTEMS}): [a-z].*[^.]", title) and len(title) <= 72
        assert any(lines) and max(map(len, lines)) <= 72, title
        assert sign_off == "Signed-off-by: " + " ".join(mail["From"].split())


def test_nothing_names_our_sources_before_they_are_there(patches):
    first = next(each for each in patches if "yang-add-the-models" in each.name)

    for patch in patches[: patches.index(first)]:
        assert not re.search(r"(?m)^\+.*(ospf6_sr\w*\.h|sr\.am)", patch.read_text())


def test_three_series_have_the_same_commits_and_two_stand_alone(patches, tmp_path):
    def changes(files):
        return [each.read_bytes().partition(b"\n\n")[2] for each in files]

    others, fixes, features = (
        sorted(patches[0].parent.glob(f"{name}/*.patch")) for name in SERIES
    )

    assert changes(others + fixes + features) == changes(patches)
    assert "mgmtd-let-a-command-wait" in " ".join(each.name for each in fixes)
    for each in fixes:
        assert not re.search(r"(?m)^\+.*(DEFINE_K?[OH]OOK|ospf6_sr)", each.read_text())
    for series in others, fixes:
        index = {"GIT_INDEX_FILE": tmp_path / "index"}
        run("git", "read-tree", "upstream", cwd=FRR, **index)
        for each in series:
            run("git", "apply", "--cached", each, cwd=FRR, **index)


def test_each_commit_has_what_it_includes_and_builds_what_it_has(tree):
    def git(*arguments):
        return run("git", *arguments, cwd=tree, check=False).stdout

    ours = set((FRR / ".git/overlay").read_text().split())
    commits = git("log", "--format=%h", "upstream..", "--", *MAKEFILES).split()
    assert len(commits) > 20
    for commit in commits:
        files = ours & set(git("ls-tree", "-r", "--name-only", commit).split())
        sources = {it for it in files if re.fullmatch(r"(tests/)?ospf6d/.*\.[ch]", it)}
        makefiles = git("show", *(f"{commit}:{name}" for name in MAKEFILES))
        includes = git("grep", "-h", '^#include "', commit, "--", *sources)

        assert sources <= set(makefiles.split()), commit
        assert ours & {*makefiles.split(), *includes.split('"')} <= files, commit


def test_the_chapter_refers_only_to_itself(tree):
    chapter = tree / "doc/user/ospf6-sr"
    text = "".join(page.read_text() for page in chapter.iterdir())

    labels = set(re.findall(r"(?m)^\.\. _(\S+):$", text))
    targets = set(re.findall(r":ref:`(?:[^`<]*<)?([^`>]+)>?`", text))
    assert targets and targets <= labels
    assert all(label.startswith("ospf6-sr-") for label in labels)
    assert (chapter / "configuration.rst").exists()
    assert "ospf6-sr/index" in (tree / "doc/user/protocols.rst").read_text()


def test_both_bases_end_with_the_patch_that_starts_the_build():
    last = [each.read_text().split()[-1] for each in TOP.glob("patches/*/series")]
    assert len(last) == 2 and all("build-and-start" in each for each in last)


def test_an_option_adds_the_sign_off_of_whoever_runs_it(patches):
    user = dict(GIT_COMMITTER_NAME="Tester", GIT_COMMITTER_EMAIL="tester@example.com")
    line = b"\nSigned-off-by: Tester <tester@example.com>\n"
    before = [each.read_bytes() for each in patches]
    try:
        run("make", "patchset", "SIGNOFF=yes", cwd=BUILDDIR, **user)
        after = [each.read_bytes() for each in patches]
    finally:
        for each, text in zip(patches, before):
            each.write_bytes(text)

    assert after == [it.replace(b"\n---\n", line + b"---\n", 1) for it in before]
