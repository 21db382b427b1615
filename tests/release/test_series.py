# SPDX-License-Identifier: GPL-2.0-or-later
"""The series of `make patchset`, with nothing but FRR's own tools."""

import os
import re
import sys

import pytest
from project import BUILDDIR, TOP, apply_patchset, run
from roots import INSTALL

JOBS = f"-j{os.cpu_count()}"
TOPOTESTS = "ospf6_automation ospf6_srv6_operation/test_ospf6_srv6_configuration.py"


@pytest.fixture(scope="module")
def tree(workspace):
    run("make", "patchset", cwd=BUILDDIR)
    return apply_patchset(workspace / "frr")


def test_it_passes_checkpatch(tree):
    # Its reminder about a MAINTAINERS file is for Linux; FRR has none.
    command = f"""
        ls {BUILDDIR}/build/patchset/*.patch | xargs -P $(nproc) -n 4 \\
            perl tools/checkpatch.pl -q --terse --no-tree --no-summary \\
                --ignore FILE_PATH_CHANGES
    """

    assert run("sh", "-c", command, cwd=tree).stdout == ""


@pytest.mark.parametrize(
    "options", [[], ["--disable-ospf6d"]], ids=["all", "no ospf6d"]
)
def test_it_builds_with_configure_and_make(tree, options):
    libyang = BUILDDIR / "build/libyang"
    private = {
        "PKG_CONFIG_PATH": libyang / "lib/pkgconfig",
        "LD_LIBRARY_PATH": libyang / "lib",
        "CPPFLAGS": f"-I{libyang}/include",
        "LDFLAGS": f"-L{libyang}/lib",
    }
    variables = private if libyang.exists() else {}
    # Only to save time
    variables |= {"CC": "ccache cc", "CFLAGS": "-O0", "PYTHON": sys.executable}
    run("git", "clean", "-dfx", cwd=tree)

    run("./bootstrap.sh", cwd=tree)
    run("./configure", "--disable-doc", *options, cwd=tree, **variables)
    run("make", JOBS, cwd=tree, **variables)

    assert (tree / "ospf6d/ospf6d").exists() == (not options)
    commands = "".join(path.read_text() for path in tree.glob("vtysh/vtysh_cmd*.c"))
    assert ("full-width-locators" in commands) == (not options)


def test_frrs_user_guide_has_our_chapter(tree, workspace):
    sphinx = (sys.executable, "-m", "sphinx", "-q", "-b", "text", tree / "doc/user")

    warnings = run(*sphinx, workspace / "guide").stderr

    assert (
        "sid-interface" in (workspace / "guide/ospf6-sr/configuration.txt").read_text()
    )
    # FRR's guide describes a command once for each daemon that has it.
    assert not re.findall(r"(?m)^\S*/ospf6-sr/(?!.*duplicate).*", warnings)


def test_the_topotests_run_from_frrs_tree(tree, installed):
    root = installed.copy("topotests")
    root.online(f"{INSTALL} gdb kmod net-tools psmisc python3-pytest-xdist")
    root.put(tree / "tests/topotests", "/topotests")
    root.put(TOP / "tools/topotest.d", "/plugins")

    # The plugin is for a kernel without modules, where FRR's framework does not start.
    output = root.run(
        "cd /topotests; PYTHONPATH=/plugins"
        f" python3 -m pytest -p without_proc_modules -n 3 --dist=loadfile {TOPOTESTS}"
    )

    assert re.search(r"= \d+ passed(, \d+ warnings?)? in ", output)


def test_it_goes_on_top_of_debians_source_package(workspace):
    project = workspace / "for-debian"
    run("git", "clone", f"file://{TOP}", project)
    script = """
        autoreconf --install && ./configure --with-frr=10.3 && make patchset
        . tools/lib/common.sh && . tools/lib/suite.sh
        open_suite "$PWD/build/apt" deb-src trixie
        cd build && apt-get "${suite_options[@]}" source frr/trixie && cd frr-10.3*/

        mkdir -p debian/patches && cp ../patchset/*.patch debian/patches
        cat ../patchset/series >>debian/patches/series
        QUILT_PATCHES=debian/patches quilt push -a --fuzz=0
        dpkg-source --build .
    """

    run("bash", "-ec", script, cwd=project)

    assert len(list(project.glob("build/frr-10.3*/ospf6d/sr.am"))) == 1
