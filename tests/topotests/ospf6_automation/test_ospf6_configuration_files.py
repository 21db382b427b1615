# SPDX-License-Identifier: GPL-2.0-or-later
"""Whole files, through frr-reload.py and `vtysh -f`.

    h1 ------- r1 ------- n9
"""

import re
from itertools import permutations
from pathlib import Path

import pytest
from lib.ospf6_sr import srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

from .every_command import CHANGES, ROUTER, SECTIONS, changed
from lib.ospf6_sr.reloading import RELOAD

pytestmark = [pytest.mark.ospf6d]

NODES = ("segment-routing srv6", "segment-routing mpls", "flex-algo 128")
SUBNODES = ("node-msd", "policy color 8 endpoint 2001:db8::8")


@lab_fixture
def lab(topology):
    topology.router("r1", config="debug ospf6 segment-routing")
    topology.neighbor("n9")
    topology.host("h1")
    topology.link("r1", "n9")
    topology.link("r1", "h1")


def running(lab):
    return lab.r1.show("show running-config no-header")


def feed(lab, command, text):
    path = Path(lab.r1.gear.gearlogdir, "fed.conf")
    path.write_bytes(text.encode())
    return lab.r1.run(f"{command} {path}")


def reload(lab, text):
    feed(lab, f"{RELOAD} --stdout --reload", text)


def planned(lab, text):
    """The lines that a reload would delete, and those that it would add"""
    plan = feed(lab, f"{RELOAD} --test", text).partition("Lines To Add")
    return [
        [line.strip() for line in part.splitlines() if line.startswith(" ")]
        for part in plan[::2]
    ]


@pytest.fixture(scope="module")
def nothing(lab):
    return running(lab)


@pytest.fixture(scope="module")
def everything(lab, nothing):
    feed(lab, "vtysh -f", "".join(SECTIONS))
    return running(lab)


@pytest.fixture
def configured(lab, everything):
    if running(lab) != everything:
        reload(lab, everything)
    eventually(lambda: srv6.rows(lab.r1, "sids", sid="fc00:2:1:a::"))


def test_the_sections_have_every_command(lab, everything):
    def keywords(*path):
        entered = "\n".join(["configure", "router ospf6", *path, "list"])
        lines = lab.r1.show(entered).splitlines()
        first = (re.sub(r"^\s*(\[no\]|no) ", "", line).split()[0] for line in lines)
        return {word for each in first for word in re.findall(r"[a-z][a-z0-9-]+", each)}

    nodes = [[node] for node in NODES] + [[NODES[0], node] for node in SUBNODES]
    ours = set().union(*(keywords(*node) for node in nodes))
    in_every_node = set.intersection(*(keywords(*node) for node in nodes))

    assert "locator" in ours and ours - in_every_node <= set(ROUTER.split())
    assert ROUTER.removeprefix("router ospf6\n") in everything


def test_reload_removes_and_adds_every_line(lab, nothing, everything, configured):
    for text in (nothing, everything):
        reload(lab, text)

        assert running(lab) == text
        assert planned(lab, text) == [[], []]


@pytest.mark.parametrize("node", [*NODES, *SUBNODES])
def test_reload_removes_a_whole_node(lab, everything, configured, node):
    text = re.sub(rf"(?ms)^( +){node}\n.*?^\1exit\n", "", everything)
    assert text != everything

    reload(lab, text)

    assert running(lab) == text


def test_reload_changes_every_value_and_withdraws_nothing(lab, everything, configured):
    text = changed(everything, CHANGES)
    deletions = [line for line in planned(lab, text)[0] if line.startswith("no ")]
    logged = len(lab.r1.log())

    reload(lab, text)

    assert running(lab) == text
    assert sorted(deletions) == [
        "no adjacency-sid exclude-algorithm 129",
        "no affinity exclude-any blue",
        "no exclude-srlg 1",
        "no ipv6 ospf6 srlg 7",
        "no prefix 2001:db8:2::/64 index 2",
        "no prefix 2001:db8:3::/64 index 3",
    ]
    eventually(lambda: srv6.rows(lab.r1, "sids", sid="fc00:2:1:a::", weight=3))
    news = lab.r1.log()[logged:]
    assert "SR: add fc00:2:1:a::" in news
    # Only the labels of prefixes go, since their block has changed.
    assert not re.findall(r"SR: (?:delete (?!label [34]0)|releasing|locator).*", news)
    assert planned(lab, text) == [[], []]


@pytest.mark.parametrize(
    "changes",
    [
        {"  data-plane hardware\n": "", " flavor psp usd": ""},
        {"data-plane hardware": "data-plane linux", " flavor psp usd": ""},
        {"  global-block 30000 49999\n": "", "index 10000": "index 1"},
        {"30000 49999": "30000 30009", "index 10000": "index 1"},
        {"reference-bandwidth 1000": "bandwidth-threshold 1 metric 1"},
    ],
    ids=["no data plane", "linux", "no block", "smaller block", "thresholds"],
)
def test_reload_orders_lines_that_depend_on_each_other(
    lab, everything, configured, changes
):
    text = changed(everything, changes)

    for wanted in (text, everything):
        reload(lab, wanted)

        assert running(lab) == wanted.replace("  data-plane linux\n", "")


def test_reload_deletes_nothing_for_another_spelling(lab, everything, configured):
    spellings = {
        "second algorithm 1 metric 5": "second metric 5 algorithm 1",
        "fc00:2:1:a::": "FC00:2:1:000A::",
        "exclude-any blue red": "exclude-any red\n  affinity exclude-any blue",
        "index 2\n": "index 2 algorithm 0\n",
        "srlg 7 8": "srlg 8 7",
    }
    text = changed(everything, spellings)

    assert planned(lab, text)[0] == []
    reload(lab, text)
    assert running(lab) == everything


@pytest.mark.parametrize(
    "lengths", ["block-len 32", "node-len 16", "block-len 32 node-len 16 func-bits 16"]
)
def test_reload_keeps_a_locator_that_was_written_by_hand(
    lab, everything, configured, lengths
):
    text = re.sub(r"(?m)(^    prefix \S+) .*", rf"\1 {lengths}", everything)
    text = re.sub(r"(?ms)^  formats\n.*?^  exit\n", "", text)
    logged = len(lab.r1.log())

    assert planned(lab, text) == [[], []]
    reload(lab, text)

    assert running(lab) == everything and "SR: delete" not in lab.r1.log()[logged:]


def without_exits(text):
    return re.sub(r"(?m)^ *(exit|!)\n", "", text)


HABITS = {
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "no exits": without_exits,
    "flat": lambda text: re.sub(r"(?m)^ +", "", without_exits(text)).rstrip(),
}


@pytest.mark.parametrize("habit", HABITS)
def test_a_file_as_people_save_it_gives_the_same(lab, nothing, everything, habit):
    reload(lab, nothing)

    feed(lab, "vtysh -f", HABITS[habit]("".join(reversed(SECTIONS))))

    assert running(lab) == everything
    assert planned(lab, HABITS[habit](everything)) == [[], []]


def test_any_section_can_follow_any_other(lab, nothing, everything, configured):
    # Joined so, each ordered pair occurs once, with no `exit` between.
    pairs = without_exits("".join(a + b for a, b in permutations(SECTIONS, 2)))

    feed(lab, "vtysh -f", pairs)

    assert running(lab) == everything
    assert planned(lab, everything.replace("\nend", "\n") + pairs) == [[], []]
