# SPDX-License-Identifier: GPL-2.0-or-later
"""A refused line in a file leaves ospf6d in step with the running configuration.

    r1 ------- n9
"""

from pathlib import Path

import pytest
from lib.ospf6_sr import flex
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

pytestmark = [pytest.mark.ospf6d]

R1 = "1.1.1.1"
MAPS = "affinity-map red bit-position 0\naffinity-map blue bit-position 1\n"
CONFIG = f"""\
{MAPS}\
interface r1-n9
 link-params
  affinity-mode standard
  affinity red
 exit-link-params
exit
router ospf6
 flex-algo 128
  advertise-definition
  affinity exclude-any red
  affinity include-any blue
 exit
exit
"""
# The link has that color.
REFUSED_BY_MGMTD = "no affinity-map red\n"
# A link has at most 32.
REFUSED_BY_OSPF6D = "interface r1-n9\n ipv6 ospf6 srlg " + " ".join(map(str, range(33)))


@lab_fixture
def lab(topology):
    topology.router("r1", config=CONFIG)
    topology.neighbor("n9")
    topology.link("r1", "n9")


@pytest.fixture(autouse=True)
def maps(lab):
    assert lab.r1.load(MAPS)[0]
    defines(lab, red=0, blue=1)


def defines(lab, red, blue, priority=128):
    __tracebackhide__ = True
    wanted = flex.exclude_any(red), flex.include_any(blue)
    lab.r1.configure(f"router ospf6\n flex-algo 128\n priority {priority}")
    eventually(
        lambda: list(flex.definitions(lab.n9, R1).values()),
        [flex.definition(128, *wanted, priority=priority)],
    )


def lines(lab, start, daemon=""):
    shown = lab.r1.show(f"show running-config {daemon}")
    return {line for line in shown.splitlines() if line.startswith(start)}


@pytest.mark.parametrize(
    "line", ["no affinity-map red", "affinity-map red bit-position 40"]
)
def test_a_refused_affinity_map_leaves_the_definition(lab, line):
    succeeded, _ = lab.r1.load(f"{line}\n")

    assert not succeeded
    assert lines(lab, "affinity-map") == set(MAPS.splitlines())
    defines(lab, red=0, blue=1, priority=1)


@pytest.mark.parametrize("options", [(), ("--no-fork",)], ids=["forking", "no fork"])
def test_the_other_lines_of_a_file_that_mgmtd_refuses_apply(lab, options):
    old, new = (f"ipv6 prefix-list {name} seq 5 permit any" for name in "ab")
    lab.r1.configure(f"{new}\nno {new}\n{old}")
    text = f"no {old}\n{REFUSED_BY_MGMTD}{new}\naffinity-map blue bit-position 5\n"

    succeeded, _ = lab.r1.load(text, *options)

    assert not succeeded
    for daemon in ("mgmtd", "ospf6d"):
        assert lines(lab, "ipv6 prefix-list", daemon) == {new}
    assert "affinity-map blue bit-position 5" in lines(lab, "affinity-map")
    defines(lab, red=0, blue=5, priority=1)


def test_a_line_that_ospf6d_refuses_takes_no_shared_line_with_it(lab):
    line = "ipv6 access-list c seq 5 permit any"

    succeeded, _ = lab.r1.load(f"{line}\n{REFUSED_BY_OSPF6D}\n")

    assert not succeeded
    for daemon in ("mgmtd", "ospf6d"):
        assert lines(lab, "ipv6 access-list", daemon) == {line}


@pytest.mark.parametrize("how", ["typed", "loaded"])
def test_a_name_that_is_too_long_leaves_no_half_of_its_line(lab, how):
    text = f"route-map m permit 1\n match ipv6 address {'n' * 129}\n"

    output = lab.r1.refusal(text) if how == "typed" else lab.r1.load(text)[1]

    assert "length" in output
    lab.r1.configure("route-map m permit 1\n set tag 1")
    for daemon in ("mgmtd", "ospf6d"):
        assert lines(lab, (" match", " set"), daemon) == {" set tag 1"}
    lab.r1.configure("no route-map m")


def test_two_colors_swap_around_a_line_of_ospf6d(lab):
    succeeded, output = lab.r1.load(
        "affinity-map red bit-position 1\nrouter ospf6\nexit\n"
        "affinity-map blue bit-position 0\n"
    )

    assert succeeded, output
    defines(lab, red=1, blue=0)


def test_ospf6d_has_the_maps_after_a_restart_without_them_in_its_file(lab):
    lab.r1.restart_daemon("ospf6d")

    defines(lab, red=0, blue=1, priority=2)


def test_beside_a_refused_line_a_color_may_still_come_before_its_map(lab):
    link = "interface r1-n9\n link-params\n  affinity {}\n exit-link-params\nexit\n"
    late_map = "affinity-map late bit-position 9\n"
    clash = "affinity-map clash bit-position 0\n"

    assert not lab.r1.load(link.format("red late") + late_map + clash)[0]

    (colors,) = lines(lab, "  affinity ", "mgmtd")
    assert set(colors.split()) == {"affinity", "red", "late"}
    lab.r1.configure(link.replace("  ", "  no ").format("late") + f"no {late_map}")


def test_the_largest_table_of_colors_reaches_ospf6d(lab):
    names = {f"{bit:031}": bit for bit in range(2, 1023)}
    text = "".join(f"affinity-map {n} bit-position {bit}\n" for n, bit in names.items())

    assert lab.r1.load(f"{text}affinity-map blue bit-position 1023\n")[0]

    defines(lab, red=0, blue=1023)


def test_the_maps_outlast_a_zebra_that_has_none_only_briefly(lab):
    lab.r1.stop_daemon("zebra")
    lab.r1.stop_daemon("mgmtd")
    lab.r1.start_daemon("mgmtd", "!\n")
    lab.r1.start_daemon("zebra")
    eventually(lambda: "Client: ospf6" in lab.r1.show("show zebra client"))

    defines(lab, red=0, blue=1, priority=3)

    assert not lines(lab, "affinity-map")
    eventually(lambda: flex.definitions(lab.n9, R1), {})


def test_maps_in_ospf6ds_own_file_count_beside_those_of_zebra(lab):
    own = lab.r1.show("show running-config ospf6d no-header")
    own = own.replace("include-any blue", "include-any own")
    lab.r1.stop_daemon("ospf6d")
    lab.r1.run("rm -f /etc/frr/frr.conf")
    path = Path(lab.r1.gear.gearlogdir, "own.conf")
    path.write_text(f"affinity-map own bit-position 9\n{own}")
    lab.r1.run(f"install -m 644 {path} /etc/frr/ospf6d.conf")
    lab.r1.start_daemon("ospf6d", "")

    defines(lab, red=0, blue=9)
