# SPDX-License-Identifier: GPL-2.0-or-later
"""What zebra saves of SRv6 loads again, and a reload can remove all of it.

    r1 ------- h1
"""

import re

import pytest
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.release import after_10_3

from lib.ospf6_sr.reloading import reload

pytestmark = [pytest.mark.ospf6d, pytest.mark.bgpd]

LOCATORS = "segment-routing\nsrv6\nlocators\n"
LOCATOR = f"{LOCATORS}locator x\n"
LENGTHS = ("blockBitsLength", "nodeBitsLength", "functionBitsLength")


@lab_fixture
def lab(topology):
    topology.router("r1", srv6=False, locator=None, daemons=["bgpd", "staticd"])
    topology.host("h1")
    topology.link("r1", "h1")


@pytest.fixture
def r1(lab):
    yield lab.r1
    lab.r1.configure("segment-routing\nno srv6")


def running(r1):
    """Without the log files, of which each daemon has its own until they load one."""
    return re.sub(r"(?m)^log file .*\n", "", r1.show("show running-config no-header"))


def save_and_load(r1):
    saved = running(r1)
    r1.configure(f"{LOCATORS}no locator x")
    r1.boot(saved)
    return saved


def locator(r1):
    return r1.show_json("show segment-routing srv6 locator x detail")


@pytest.mark.parametrize(
    "words, cause",
    [
        ("fd00::/16", "node-len 24 is longer than the /16 prefix"),
        ("fd00::/48 node-len 64", "node-len 64 is longer than the /48 prefix"),
        ("fd00::/48 block-len 64", "block-len 64 is longer than the /48 prefix"),
    ],
)
def test_a_part_longer_than_its_prefix_is_refused(r1, words, cause):
    r1.configure(f"{LOCATOR}prefix fc00::/64")
    before = running(r1)

    assert cause in r1.refusal(f"{LOCATOR}prefix {words}")
    assert running(r1) == before


@pytest.mark.parametrize(
    "words, lengths",
    [
        ("fd00::/24", [0, 24, 16]),
        ("fd00::/32", [8, 24, 16]),
        ("fd00::/96", [72, 24, 16]),
        ("fd00::/16 block-len 16", [16, 0, 16]),
        ("fd00::/48 block-len 40", [40, 8, 16]),
        ("fd00::/48 node-len 40", [8, 40, 16]),
        ("fd00::/48 node-len 48", [0, 48, 16]),
        ("fd00::/112 block-len 16 func-bits 8", [16, 96, 8]),
        ("fd00::/112 node-len 16", [96, 16, 16]),
        *after_10_3(("fd00::/96 node-len 0 func-bits 0", [96, 0, 0])),
    ],
)
def test_any_other_lengths_are_saved_in_a_line_that_loads(r1, words, lengths):
    r1.configure(f"{LOCATOR}prefix {words}")

    assert save_and_load(r1) == running(r1)
    assert [locator(r1)[key] for key in LENGTHS] == lengths


@pytest.mark.parametrize(
    "lines",
    [
        "behavior usid",
        "format usid-f3216",
        *after_10_3("prefix fd00::/48\nformat usid-f3216\nno prefix"),
    ],
)
def test_a_locator_without_a_prefix_is_saved_in_lines_that_load(r1, lines):
    r1.configure(LOCATOR + lines)

    assert save_and_load(r1) == running(r1)
    r1.configure(f"{LOCATOR}prefix fd00::/48")
    assert "Behavior: uSID" in r1.show("show segment-routing srv6 locator x detail")


def test_what_frr_10_3_saved_for_a_locator_without_a_prefix_loads(r1):
    r1.boot(f"{LOCATOR}prefix ::/0\nbehavior usid\n")

    assert "behavior usid" in running(r1) and "::/0" not in running(r1)


ZEBRA = {
    "locators": "locators\nlocator x\nprefix fc00:0:1::/48\nformat usid-f3216\nexit\n"
    "locator y\nprefix fc00:1:1::/48\nexit\nexit\n",
    "formats": "formats\nformat usid-f3216\nlocal-id-block start 57400\nexit\nexit\n",
    "encapsulation": "encapsulation\nsource-address 2001:db8::1\nexit\n",
}
CLIENTS = """\
segment-routing
 srv6
  static-sids
   sid fc00:0:1:fff0::/64 locator x behavior uDT6 vrf default
router ospf6
 segment-routing srv6
  locator x
  node-msd
   max-end-d 4
router bgp 65000
 segment-routing srv6
  locator x
"""


def zebra(*nodes):
    return "".join(["segment-routing\nsrv6\n", *map(ZEBRA.get, nodes), "exit\nexit\n"])


@pytest.mark.parametrize(
    "kept",
    ["", "router bgp 65000\nexit\n", zebra("locators"), zebra("encapsulation")],
    ids=["nothing", "BGP", "locators", "encapsulation"],
)
def test_a_reload_removes_srv6(r1, kept):
    before = running(r1)
    r1.boot(kept)
    wanted = running(r1)
    r1.boot(zebra(*ZEBRA) + CLIENTS)

    for text in (wanted, before):
        succeeded, output = reload(r1, text.encode())

        assert succeeded and "Failed" not in output, output
        assert running(r1) == text
