# SPDX-License-Identifier: GPL-2.0-or-later
"""A drain in planes with a limit on the delay, or with interface groups (RFC 9843).

    r1 ====== r2
"""

import pytest
from lib.ospf6_sr import sid_manager, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.operation import DRAIN_LINK, history, maintenance
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import stage_fixture

pytestmark = [pytest.mark.ospf6d]

PLANES = {
    128: "maximum-delay 500",
    129: "metric-type bandwidth\nreference-bandwidth 100000\ngroup-mode",
}
ATTRIBUTES = "link-params\ndelay 100\nmax-bw 1.25e8\nexit-link-params\nexit"
BOTH = ["r2-r1", "r2-r1-2"]


def config(number, peer):
    lines = [f"interface r{number}-{peer}{it}\n{ATTRIBUTES}" for it in ("", "-2")]
    for plane, definition in PLANES.items():
        lines += [
            sid_manager.locator_section(f"p{plane}", f"fc00:{plane}:{number}::/48"),
            srv6.section(f"locator p{plane} algorithm {plane}\nexit"),
            f"flex-algo {plane}\nadvertise-definition\n{definition}\nexit\nexit",
        ]
    return "\n".join(lines)


@lab_fixture
def lab(topology):
    topology.router("r1", config=config(1, "r2"))
    topology.router("r2", config=config(2, "r1"))
    topology.link("r1", "r2")
    topology.link("r1", "r2")


stage = stage_fixture()


def expect_from_r2(lab, interfaces):
    __tracebackhide__ = True
    for plane in PLANES:
        eventually(lambda: lab.r2.out_interfaces(f"fc00:{plane}:1::/48"), interfaces)


def test_one_of_two_parallel_links_is_left_and_both_are_a_last_resort(lab, stage):
    expect_from_r2(lab, BOTH)
    stage.configure(lab.r1, "interface r1-r2", DRAIN_LINK)
    expect_from_r2(lab, ["r2-r1-2"])
    stage.configure(lab.r1, "interface r1-r2-2", DRAIN_LINK)
    expect_from_r2(lab, BOTH)


def test_a_link_that_returns_drained_carries_nothing_for_a_moment(lab, stage):
    def links():
        return [row["bothDirections"] for row in maintenance(lab.r1)["ownLinks"]]

    def moves():
        events = history(lab.r2, "calculation")
        return [it for it in events if "fc00:129:1::/48" in it["routes"]]

    stage.configure(lab.r1, "interface r1-r2", DRAIN_LINK)
    expect_from_r2(lab, ["r2-r1-2"])
    lab.r1.link_down("r1-r2")
    eventually(links, [])
    eventually(lambda: maintenance(lab.r2)["ownLinks"], [])
    before = moves()
    lab.r1.link_up("r1-r2")
    eventually(links, [True])
    eventually(lambda: len(srv6.rows(lab.r2, "sids", behavior="End.X", algorithm=0)), 4)
    assert moves() == before
