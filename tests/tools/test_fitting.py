# SPDX-License-Identifier: GPL-2.0-or-later
"""Fitting patches/ to a user's tree."""

import re
import sys

import pytest
from project import BUILDDIR, TOP, run, write

FILE = "ospf6d/ospf6_top.c"
STOCK = """\
void start_area(void)
{
\tread_config();
\tjoin_groups();
\tsend_hellos();
}

void stop_area(void)
{
\tjoin_groups();
\tsend_hellos();
}
"""
HOOKED = STOCK.replace("\tsend_hellos", "\tcall_area_hook();\n\tsend_hellos", 1)


def release(project, version, text):
    write(project.user_frr / "configure.ac", f"AC_INIT([frr], [{version}], [])\n")
    write(project.user_frr / FILE, text)
    project.configure()


@pytest.fixture
def hooked(project):
    release(project, "10.7.1", STOCK)
    project.make("source")
    project.commit(FILE, HOOKED, "Hook")
    project.make("patches")
    return project


def fitted(project, text, version="10.5.1"):
    release(project, version, text)
    project.make("source")
    return (project.frr / FILE).read_text()


def report(project):
    return (project.builddir / "build/log/fit-patches.log").read_text()


@pytest.mark.parametrize("version", ["10.5.1", "10.7.2", "11.0-dev"])
def test_a_change_finds_its_function_among_other_lines(hooked, version):
    def vendors(text):
        return text.replace("\tjoin_groups();", "\tjoin_more();", 1)

    assert fitted(hooked, vendors(STOCK), version) == vendors(HOOKED)
    assert f"placed by fewer lines: Hook: start_area in {FILE}" in report(hooked)
    assert hooked.git("log", "-1", "--format=%s by %an") == "Hook by Tester\n"


def test_a_fix_that_the_tree_has_is_left_out(hooked):
    theirs = HOOKED.replace("\tsend_hellos", "\tlog_it();\n\tsend_hellos", 1)

    assert fitted(hooked, theirs) == theirs
    assert report(hooked).startswith("left out: Hook: the tree has it")


def test_a_change_never_goes_into_another_function(hooked):
    release(hooked, "10.5.1", STOCK.partition("\n\n")[2])

    assert f"cannot place: Hook: start_area in {FILE}" in hooked.refusal("source")
    assert "cannot place: Hook" in report(hooked)
    assert (hooked.frr / FILE).read_text() == HOOKED


def test_a_last_line_without_its_end_stays(hooked):
    assert fitted(hooked, STOCK + "int last;") == HOOKED + "int last;\n"


def test_a_function_takes_the_form_that_knows_its_name(hooked):
    def older(text):
        return text.replace("start_area", "begin_area").replace("read_", "load_")

    patch = (hooked.patches / "common/Hook.patch").read_text()
    write(hooked.patches / "10.3/Hook.patch", older(patch))
    write(hooked.patches / "10.3/series", "10.3/Hook.patch\n")

    assert fitted(hooked, older(STOCK)) == older(HOOKED)


def test_a_condition_leaves_a_patch_out(hooked):
    write(hooked.patches / "conditions", f"Hook\n\t{FILE} lacks stop_area\n")

    assert fitted(hooked, STOCK) == STOCK
    assert f"Hook: needed only if {FILE} lacks stop_area" in report(hooked)


@pytest.mark.parametrize("arguments", ["area", "area, flags"])
def test_the_form_is_the_one_whose_calls_the_tree_declares(hooked, arguments):
    def calling(what):
        return HOOKED.replace("call_area_hook()", f"call_area_hook({what})")

    hooked.git("reset", "--hard", "pristine")
    hooked.commit(FILE, calling("area, flags"), "Hook")
    hooked.make("patches")
    patch = (hooked.patches / "common/Hook.patch").read_text()
    write(hooked.patches / "10.3/Hook.patch", patch.replace(", flags", ""))
    write(hooked.patches / "10.3/series", "10.3/Hook.patch\n")
    write(hooked.user_frr / "lib/hook.h", f"void call_area_hook({arguments});\n")

    assert fitted(hooked, STOCK) == calling(arguments)


def test_fitted_patches_are_not_exported(hooked):
    fitted(hooked, STOCK)

    assert "cannot be written from there" in hooked.refusal("patches")


def test_each_condition_is_of_a_patch():
    text = (TOP / "patches/conditions").read_text()
    named = set(re.findall(r"^\w\S*", text, re.MULTILINE))

    assert named and named <= {it.stem for it in TOP.glob("patches/*/*.patch")}


def test_fitting_to_our_own_base_gives_what_its_series_gives(tmp_path):
    """Of both bases' patches, it has to pick the right ones in the right form."""
    git = ("git", "-C", tmp_path, "-c", "user.name=T", "-c", "user.email=t@example.com")
    run(*git, "clone", "--shared", "--branch=upstream", BUILDDIR / "build/frr", ".")
    version = re.search(r"FRR (\d+\.\d+)", run(*git, "log", "--format=%s").stdout)[1]
    series = (TOP / "patches" / version / "series").read_text().split()

    fit = TOP / "tools/steps/fit_patches.py"
    run(sys.executable, "-B", fit, TOP / "patches", tmp_path)
    run(*git, "tag", "fitted")
    run(*git, "checkout", "upstream")
    run(*git, "apply", "--index", "-C1", *(TOP / "patches" / it for it in series))

    assert run(*git, "diff", "--cached", "refs/tags/fitted").stdout == ""
