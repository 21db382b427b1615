# SPDX-License-Identifier: GPL-2.0-or-later
"""What the summary says is wrong, and what becomes of a SID that is not installed.

    h1 ------- r1 ------- n9

Nothing here depends on whether the kernel has SRv6.
"""

import re
from contextlib import contextmanager

import pytest
from lib.ospf6_sr import heard_prefixes, heard_sids, lsa, sid_manager, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, stage_fixture

pytestmark = [pytest.mark.ospf6d]

R1, N9 = "1.1.1.1", "9.9.9.9"
LOCATOR = "fc00:0:1::/48"
SID = "fc00:0:1:100::"
UN = 43
SUMMARY = "show ipv6 ospf6 segment-routing srv6"

FILTER = f"""
ipv6 prefix-list refused permit {SID}/128
route-map kernel deny 10
 match ipv6 address prefix-list refused
exit
route-map kernel permit 20
exit
ipv6 protocol ospf6 route-map kernel
"""


@lab_fixture
def lab(topology):
    topology.router("r1", advertise_uninstalled_sids=False, config=FILTER)
    topology.host("h1")
    topology.neighbor("n9")
    topology.link("h1", "r1")
    topology.link("r1", "n9")


stage = stage_fixture()


@contextmanager
def configured(lab, *lines):
    srv6.configure(lab.r1, "\n".join(lines))
    try:
        yield
    finally:
        srv6.configure(lab.r1, "\n".join(f"no {line}" for line in reversed(lines)))


def problems(lab, kind, about):
    rows = srv6.rows(lab.r1, "problems", kind=kind)
    return [row for row in rows if about in row["problem"]]


def reported(lab, kind, about):
    """Wait for a problem, which the text must show too. Returns its remedy."""
    __tracebackhide__ = True
    (row,) = eventually(lambda: problems(lab, kind, about), what=kind)
    assert f" {row['problem']}.\n   {row['remedy']}\n" in lab.r1.show(SUMMARY)
    return row["remedy"]


def mended(lab, kind, about):
    __tracebackhide__ = True
    eventually(lambda: problems(lab, kind, about), [])


def state_of(lab, value):
    (row,) = srv6.rows(lab.r1, "localSids", sid=value)
    return row["state"], row["advertised"]


def sid_interface(lab):
    (route,) = lab.r1.show_json("show ipv6 route fc00:0:1::/128")["fc00:0:1::/128"]
    (nexthop,) = route["nexthops"]
    assert srv6.show(lab.r1)["sidInterface"] == nexthop["interfaceName"]
    return nexthop["interfaceName"]


def test_an_unknown_locator(lab):
    with configured(lab, "locator later"):
        assert "'locators'" in reported(lab, "unknownLocator", "later")

        sid_manager.configure_locator(lab.r1, "later", "prefix fc00:1:1::/48")
        mended(lab, "unknownLocator", "later")
    sid_manager.delete_locator(lab.r1, "later")


def test_no_locator(lab):
    srv6.configure(lab.r1, "no locator main")
    assert "locator NAME" in reported(lab, "noLocator", "")
    srv6.configure(lab.r1, "locator main")
    mended(lab, "noLocator", "")


def test_a_sid_outside_the_locators(lab):
    with configured(lab, "sid fc00:9::1 behavior end"):
        reported(lab, "sidOutsideLocator", "fc00:9::1")
    mended(lab, "sidOutsideLocator", "")


@pytest.mark.parametrize("interface", ["all", "r1-n9"])
def test_seg6_enabled_is_off_until_the_remedy_is_run(lab, interface):
    lab.r1.run(f"sysctl -w net.ipv6.conf.{interface}.seg6_enabled=0")

    remedy = reported(lab, "seg6Disabled", interface)

    command = f"sysctl -w net/ipv6/conf/{interface}/seg6_enabled=1"
    assert command in remedy
    lab.r1.run(command)
    mended(lab, "seg6Disabled", "")


def test_the_same_locator_on_two_routers(lab):
    (theirs,) = lab.n9.flood(lsa.locator_lsa("9.9.9.9", lsa.locator(LOCATOR)))

    about = f"{LOCATOR} is on both 1.1.1.1 and 9.9.9.9"
    assert "anycast" in reported(lab, "locatorConflict", about)
    assert [route["type"] for route in lab.r1.kernel_routes(LOCATOR)] == ["blackhole"]

    lab.n9.flush(theirs)
    mended(lab, "locatorConflict", "")


INSIDE = "fc00:0:1:8000::/64"


def routed(lab, prefix):
    eventually(lambda: lab.r1.out_interfaces(prefix), ["r1-n9"])


@pytest.mark.parametrize(
    "theirs, about",
    [
        (lsa.locator_lsa(N9, lsa.locator(INSIDE)), f"Locator {INSIDE}"),
        (lsa.locator_lsa(N9, lsa.locator(INSIDE, algorithm=200)), f"Locator {INSIDE}"),
        (lsa.intra_area_prefix_lsa(N9, INSIDE), f"Prefix {INSIDE}"),
        (lsa.inter_area_prefix_lsa(N9, INSIDE), f"Prefix {INSIDE}"),
        (lsa.as_external_lsa(N9, INSIDE), f"Prefix {INSIDE}"),
        (lsa.intra_area_prefix_lsa(N9, LOCATOR), f"Prefix {LOCATOR}"),
    ],
    ids=["locator", "another plane's", "prefix", "summary", "external", "same prefix"],
)
def test_another_routers_prefix_within_our_locator(lab, stage, theirs, about):
    stage.pose(lab.n9, lsa.ROUTER_B | lsa.ROUTER_E)
    stage.flood(lab.n9, theirs)
    whole = f"{about} from {N9} lies within our locator main, {LOCATOR}"
    assert "Renumber" in reported(lab, "locatorOverlap", whole)

    lab.n9.flush(theirs)
    mended(lab, "locatorOverlap", "")


def test_our_own_prefixes_coming_back_are_no_overlap(lab, stage):
    """Nor is a range around our locator, or what a router that is gone has left."""
    own = "fc00:0:1:9000::1/128"
    stage.configure(lab.r1, "interface lo", f"ipv6 address {own}")
    eventually(
        lambda: own in heard_prefixes.legacy_options(lab.n9, R1, lsa.INTRA_AREA_PREFIX)
    )
    stage.pose(lab.n9, lsa.ROUTER_B | lsa.ROUTER_E)
    summaries = LOCATOR, own, "fc00::/32"
    stage.flood(
        lab.n9,
        *(lsa.inter_area_prefix_lsa(N9, it, lsid=n) for n, it in enumerate(summaries)),
        lsa.locator_lsa(
            N9, *(lsa.locator(it, route_type=lsa.INTER_AREA) for it in summaries)
        ),
        lsa.as_external_lsa(N9, LOCATOR),
        lsa.locator_lsa("8.8.8.8", lsa.locator(INSIDE)),
        lsa.intra_area_prefix_lsa("8.8.8.8", INSIDE, LOCATOR),
        lsa.intra_area_prefix_lsa(N9, A),
    )
    routed(lab, A)
    assert srv6.problems(lab.r1, "locatorOverlap") == []


def test_those_that_share_an_anycast_locator_do_not_overlap(lab, stage):
    line = "locator main"
    stage.configure(lab.r1, srv6.section(""), f"{line} anycast", undo=line)
    stage.flood(
        lab.n9,
        lsa.locator_lsa(N9, lsa.locator(LOCATOR, options=lsa.PREFIX_AC)),
        lsa.intra_area_prefix_lsa(N9, LOCATOR, INSIDE),
    )
    routed(lab, INSIDE)
    assert srv6.problems(lab.r1, "locatorOverlap") == []


def structured(prefix, block, node, behavior=UN):
    lengths = lsa.sid_structure(block, node, 0, 128 - block - node)
    sid = lsa.end_sid(prefix.split("/")[0], lengths, behavior=behavior)
    return lsa.locator(prefix, sid)


def test_lengths_that_differ_within_our_block(lab, stage):
    """They do not matter in another block, nor between SIDs that are not compressed."""
    harmless = (
        structured("fc00:0:7::/48", 32, 16),
        structured("fc00:0:8::/64", 40, 24, behavior=lsa.END),
        structured(B, 24, 24),
        structured("fc00:0:9::/64", 40, 24, behavior=0x8001),
    )
    clashing = structured("fc00:0:a::/48", 40, 8), structured("fc00:0:b::/64", 32, 32)
    stage.flood(lab.n9, lsa.locator_lsa(N9, *harmless, *clashing))
    ours = "in the block where our locator main has 32 and 16"
    eventually(
        lambda: srv6.problems(lab.r1, "structureMismatch"),
        [
            f"Locator {prefix} from {N9} has block and node lengths of {theirs}, {ours}"
            for prefix, theirs in [
                ("fc00:0:a::/48", "40 and 8"),
                ("fc00:0:b::/64", "32 and 32"),
            ]
        ],
    )

    stage.flood(lab.n9, lsa.locator_lsa(N9, *harmless))
    mended(lab, "structureMismatch", "")


def test_a_neighbor_in_full_extended_lsa_mode(lab, stage):
    """It has an E-Router-LSA in place of its Router-LSA, not beside it."""
    link = lab.n9.link_to_daemon()
    stage.flood(lab.n9, lsa.e_router_lsa(N9, lsa.router_link(link)))
    assert not problems(lab, "extendedLsaMode", "")

    text = f"Neighbor {N9} on r1-n9 is in full Extended-LSA mode"
    lab.n9.flush(lsa.router_lsa(N9))
    try:
        assert "sparse mode" in reported(lab, "extendedLsaMode", text)
        line = f"SR: problem extendedLsaMode in VRF default: {text}"
        eventually(lambda: line in lab.r1.log())
    finally:
        lab.n9.flood(lsa.router_lsa(N9, link))
    mended(lab, "extendedLsaMode", "")


def test_a_problem_is_logged_once_as_it_comes_and_as_it_goes(lab, stage):
    """Nobody looks at the view meanwhile. It lies behind thousands of locators."""
    prefix = "fc00:0:1:7000::/64"
    text = f"Locator {prefix} from {N9} lies within our locator main"
    others = [lsa.locator(f"fb00:{each:x}::/32", algorithm=200) for each in range(3000)]
    for start in range(0, len(others), 100):
        stage.flood(lab.n9, lsa.locator_lsa(N9, *others[start:][:100], lsid=1 + start))
    (theirs,) = stage.flood(lab.n9, lsa.locator_lsa(N9, lsa.locator(prefix)))
    come = f"SR: problem locatorOverlap in VRF default: {text}"
    eventually(lambda: re.search(f"{come}.*away. Renumber", lab.r1.log()))

    lab.n9.flush(theirs)
    gone = f"SR: problem locatorOverlap in VRF default is gone: {text}"
    eventually(lambda: gone in lab.r1.log())
    assert lab.r1.log().count(text) == 2


def test_many_problems_fill_neither_the_view_nor_the_log(lab, stage):
    prefixes = [f"fc00:0:1:a{each:03x}::/64" for each in range(100)]
    stage.flood(lab.n9, lsa.intra_area_prefix_lsa(N9, *prefixes))
    reported(lab, "notListed", "more problems of the kind locatorOverlap")
    assert len(srv6.problems(lab.r1, "locatorOverlap")) == 20

    # The lines of one burst are written together.
    lines = eventually(lambda: lab.r1.log().count("Prefix fc00:0:1:a0"))
    assert lines <= 10


def test_a_refused_sid_is_not_advertised_but_its_locator_is(lab):
    with configured(lab, f"sid {SID} behavior end"):
        reported(lab, "sidNotInstalled", SID)
        assert state_of(lab, SID) == ("refused", False)

        srv6.configure(lab.r1, "locator main metric 1")
        eventually(lambda: heard_prefixes.locators(lab.n9, R1)[LOCATOR].metric, 1)
        history = lab.n9.history(lsa.SRV6_LOCATOR, R1)
        assert not any(lsa.address(SID) in each.body for each in history)

        with configured(lab, "advertise-uninstalled-sids"):
            eventually(lambda: SID in heard_sids.values(lab.n9, R1))
            assert state_of(lab, SID) == ("refused", True)
        eventually(lambda: SID not in heard_sids.values(lab.n9, R1))
    srv6.configure(lab.r1, "locator main")


def test_a_retry_does_not_pass_for_an_installation(lab):
    """No kernel takes End.DT4 into the main table, and zebra lets it try."""
    value = "fc00:0:1:200::"
    lab.r1.show("debug ospf6 segment-routing")

    with configured(lab, "data-plane hardware", f"sid {value} behavior end-dt4"):
        eventually(lambda: lab.r1.log().count(f"SR: add {value}/128") >= 3)
        assert state_of(lab, value) == ("refused", False)

    lab.r1.show("no debug ospf6 segment-routing")
    assert f"{value} is installed" not in lab.r1.log()
    history = lab.n9.history(lsa.SRV6_LOCATOR, R1)
    assert history and not any(lsa.address(value) in each.body for each in history)


def test_just_the_sids_in_the_kernel_are_advertised(lab):
    def agree():
        rows = srv6.rows(lab.r1, "localSids")
        installed = {row["sid"] for row in rows if row["state"] == "installed"}
        routes = lab.r1.kernel_routes(f"root {LOCATOR}")
        assert [row["state"] in ("installed", "refused") for row in rows] == [True] * 3
        assert installed == {route["dst"] for route in routes} - {LOCATOR}
        return installed == heard_sids.values(lab.n9, R1)

    eventually(agree)


def test_the_sids_move_when_their_interface_goes_away(lab):
    with configured(lab, "sid-interface sids"):
        assert "bring it up" in reported(lab, "sidInterface", "sids")
        assert eventually(lambda: sid_interface(lab)) in ("r1-h1", "r1-n9")

        for name in ("sr0", "sids"):
            lab.r1.run(f"ip link add {name} up type veth peer name {name}-peer")
            lab.r1.run(f"ip link set {name}-peer up")
            eventually(lambda: sid_interface(lab), name)
        mended(lab, "sidInterface", "")

        lab.r1.run("ip link delete sids")
        eventually(lambda: sid_interface(lab), "sr0")
        lab.r1.run("ip link delete sr0")
        eventually(lambda: sid_interface(lab) in ("r1-h1", "r1-n9"))


def test_debugging_logs_only_while_it_is_on(lab):
    def switch(value):
        with configured(lab, f"sid {value} behavior end"):
            eventually(lambda: value in sid_manager.allocated(lab.r1))
        eventually(lambda: value not in sid_manager.allocated(lab.r1))

    lab.r1.show("debug ospf6 segment-routing")
    assert "debug ospf6 segment-routing" in lab.r1.show("show debugging")
    switch("fc00:0:1:301::")
    lab.r1.show("no debug ospf6 segment-routing")
    switch("fc00:0:1:302::")

    assert "SR: releasing End fc00:0:1:301::" in lab.r1.log()
    assert "SR: releasing End fc00:0:1:302::" not in lab.r1.log()
