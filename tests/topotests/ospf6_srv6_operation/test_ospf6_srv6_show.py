# SPDX-License-Identifier: GPL-2.0-or-later
"""The show commands, in text and in JSON.

    r1 ------- n9

n9 advertises one of everything, and r1 shows it next to its own.
"""

import pytest
from lib.ospf6_sr import lsa, srv6, tlv
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

pytestmark = [pytest.mark.ospf6d]

R1, N9 = "1.1.1.1", "9.9.9.9"
LOCATOR = "fc00:0:9::/48"
FORMS = ["", "node", "locator", "sid", "route", "prefix", "counters"]
DATABASE = "show ipv6 ospf6 database"
TYPES = {"router-information": "RI", "srv6-locator": "Loc", "e-router": "ERtr"}
STRUCTURE = {"block": 32, "node": 16, "function": 16, "argument": 0}


@lab_fixture
def lab(topology):
    topology.router("r1")
    topology.neighbor("n9")
    topology.link("r1", "n9")


@pytest.fixture(scope="module", autouse=True)
def advertised(lab):
    lab.n9.flood(
        lsa.router_information_lsa(
            N9,
            lsa.informational_capabilities(0x80000000),
            lsa.srv6_capabilities(flags=lsa.O_FLAG),
            lsa.sr_algorithm(0, 128),
            lsa.node_msd((41, 4), (42, 5), (44, 6), (45, 7)),
        ),
        lsa.locator_lsa(
            N9,
            lsa.locator(
                LOCATOR,
                lsa.end_sid("fc00:0:9::", lsa.sid_structure(32, 16, 16), behavior=2),
                metric=5,
            ),
            tlv.tlv(999, b"what"),
            lsid=7,
        ),
        lsa.e_router_lsa(
            N9,
            lsa.router_link(
                lab.n9.link_to_daemon(),
                lsa.link_msd((44, 2)),
                lsa.end_x_sid(
                    "fc00:0:9:1::",
                    lsa.end_x_sid_structure(32, 16, 16),
                    flags=lsa.P_FLAG,
                    weight=3,
                ),
            ),
        ),
        lsa.intra_area_prefix_lsa(N9, lsa.prefix("fd00::/64", options=lsa.PREFIX_AC)),
    )
    eventually(lambda: srv6.column(lab.r1, "sids", "status"), ["ok"] * 5)
    eventually(lambda: srv6.column(lab.r1, "routes", "prefix"), [LOCATOR])


def lines(lab, command):
    """The output, with each run of spaces made one."""
    return [" ".join(line.split()) for line in lab.r1.show(command).splitlines()]


def text(lab, form):
    return lines(lab, f"show ipv6 ospf6 segment-routing srv6 {form}")


def has_row(lab, table, **wanted):
    __tracebackhide__ = True
    assert srv6.rows(lab.r1, table, **wanted), srv6.rows(lab.r1, table)


def listed(lab, arguments):
    """The type, Link State ID and router of each of the new LSAs in a listing."""
    rows = [line.split() for line in lines(lab, f"{DATABASE} {arguments}")]
    return {tuple(row[:3]) for row in rows if row and row[0] in TYPES.values()}


def detail(lab, type):
    """n9's LSA of a type: the lines of its text, and its JSON."""
    command = f"{DATABASE} {type} adv-router {N9} detail"
    (area,) = lab.r1.show_json(command)["areaScopedLinkStateDb"]
    (decoded,) = area["lsa"]
    return set(lines(lab, command)), decoded


def test_the_summary(lab):
    assert srv6.show(lab.r1).items() >= {"enabled": True, "routerId": R1}.items()
    has_row(lab, "ownLocators", name="main", prefix="fc00:0:1::/48", state="active")
    has_row(lab, "localSids", sid="fc00:0:1::", behavior="End", advertised=True)
    adjacency = {"neighbor": N9, "interface": "r1-n9"}
    has_row(lab, "localSids", sid="fc00:0:1:2::", adjacencies=[adjacency])

    shown = text(lab, "")
    assert {
        "Router ID: 1.1.1.1",
        "SID Interface: r1-n9",
        "Max H Encaps: 8",
        f"main fc00:0:1::/48 0 0 {'no ' * 3}active",
    } <= set(shown)
    (end_x,) = [line for line in shown if line.startswith("fc00:0:1:2:: End.X main")]
    assert end_x.endswith("yes 9.9.9.9 r1-n9")


def test_node(lab):
    depths = {"maxSegsLeft": 4, "maxEndPop": 5, "maxHEncaps": 6, "maxEndD": 7}
    has_row(lab, "nodes", router=N9, oFlag=True, algorithms=[0, 128], msd=depths)
    has_row(lab, "nodes", router=R1, oFlag=False, algorithms=[0, 1], srv6Capable=True)
    has_row(lab, "links", router=N9, msd={**depths, "maxHEncaps": 2})

    interface_id = lab.n9.link_to_daemon().interface_id
    assert {
        f"9.9.9.9 0.0.0.0 {'yes ' * 3}0, 128 4 5 6 7",
        f"9.9.9.9 0.0.0.0 {interface_id} 1.1.1.1 4 5 2 7",
    } <= set(text(lab, "node"))


def test_locator(lab):
    has_row(lab, "locators", prefix=LOCATOR, router=N9, metric=5, status="ok")
    assert f"{LOCATOR} 9.9.9.9 0.0.0.0 intra-area 0 5 ok" in text(lab, "locator")


def test_sid(lab):
    has_row(lab, "sids", sid="fc00:0:9::", behavior="End PSP", structure=STRUCTURE)
    has_row(lab, "sids", sid="fc00:0:9:1::", neighbor=R1, flags=["P"], weight=3)
    assert {
        "fc00:0:9:: End PSP 9.9.9.9 - 0.0.0.0 0 - 32/16/16/0 ok",
        "fc00:0:9:1:: End.X 9.9.9.9 1.1.1.1 0.0.0.0 0 P 32/16/16/0 ok",
    } <= set(text(lab, "sid"))


def test_route(lab):
    (route,) = eventually(lambda: lab.r1.kernel_routes(LOCATOR))
    nexthop = {"address": route["gateway"], "interface": "r1-n9"}
    has_row(lab, "routes", prefix=LOCATOR, cost=15, nexthops=[nexthop])
    wanted = f"{LOCATOR} intra-area 0 15 locator {route['gateway']} r1-n9"
    assert wanted in text(lab, "route")


def test_prefix(lab):
    has_row(lab, "prefixes", prefix="fd00::/64", router=N9, anycast=True)
    assert "fd00::/64 9.9.9.9 0.0.0.0 Intra-Prefix AC yes" in text(lab, "prefix")


def test_counters(lab):
    counters = srv6.counters(lab.r1)
    assert {key: count for key, count in counters.items() if count} == {"unknownTlv": 1}

    lines = [line for line in text(lab, "counters")[1:] if line]
    shown, computed = lines[:len(counters)], lines[len(counters):]
    assert [int(line.split()[0]) for line in shown] == list(counters.values())
    assert computed[0] == "Computed so far:" and len(computed) == 9


@pytest.mark.parametrize("form", FORMS)
def test_each_form_takes_a_vrf(lab, form):
    shown = srv6.show(lab.r1, form)
    assert srv6.show(lab.r1, form, vrf="default") == shown
    assert srv6.show(lab.r1, form, vrf="all") == {"default": shown}
    assert srv6.show(lab.r1, form, vrf="absent") == {}


def test_the_database_lists_the_new_lsas(lab):
    own = {(short, "0.0.0.0", R1) for short in TYPES.values()}
    theirs = {("RI", "0.0.0.0", N9), ("Loc", "0.0.0.7", N9), ("ERtr", "0.0.0.0", N9)}

    assert listed(lab, "") == own | theirs
    assert listed(lab, "self-originated") == own
    assert listed(lab, "linkstate-id 0.0.0.7") == {("Loc", "0.0.0.7", N9)}
    payloads = {line.split()[-1] for line in lines(lab, DATABASE) if line}
    assert payloads >= {"SRv6", LOCATOR, "fc00:0:9:1::"}


@pytest.mark.parametrize("type, short", TYPES.items())
def test_the_database_filters_by_type_and_router(lab, type, short):
    both = {row for row in listed(lab, "") if row[0] == short}

    assert listed(lab, type) == both and len(both) == 2
    assert {row[2] for row in listed(lab, f"{type} self-originated")} == {R1}
    assert {row[2] for row in listed(lab, f"{type} adv-router {N9}")} == {N9}
    (area,) = lab.r1.show_json(f"{DATABASE} {type}")["areaScopedLinkStateDb"]
    assert [each["advRouter"] for each in area["lsa"]] == [R1, N9]


def test_the_database_filters_by_link_state_id(lab):
    assert listed(lab, "srv6-locator linkstate-id 0.0.0.7") == {("Loc", "0.0.0.7", N9)}
    assert not listed(lab, f"srv6-locator linkstate-id 0.0.0.7 adv-router {R1}")


def test_the_detail_of_a_router_information_lsa(lab):
    shown, decoded = detail(lab, "router-information")

    assert shown >= {
        "Capabilities: graceful-restart",
        "SRv6 Capable: yes",
        "O Flag: yes",
        "Algorithms: 0, 128",
        "Max Segs Left: 4",
    }
    assert decoded["algorithms"] == [0, 128] and decoded["msd"]["maxEndD"] == 7


def test_the_detail_of_a_locator_lsa(lab):
    shown, decoded = detail(lab, "srv6-locator")

    assert shown >= {
        f"- Prefix: {LOCATOR}",
        "Metric: 5",
        "- SID: fc00:0:9::",
        "Behavior: End PSP",
        "Block: 32",
        "- Reason: unknownTlv",
    }
    (locator,) = decoded["locators"]
    assert [sid["structure"] for sid in locator["endSids"]] == [STRUCTURE]
    assert [each["reason"] for each in decoded["ignored"]] == ["unknownTlv"]


def test_the_detail_of_an_e_router_lsa(lab):
    shown, decoded = detail(lab, "e-router")

    assert shown >= {
        "Neighbor Router ID: 1.1.1.1",
        "Max H Encaps: 2",
        "- SID: fc00:0:9:1::",
        "Weight: 3",
        "Flags: P",
    }
    (link,) = decoded["links"]
    assert [(sid["codePoint"], sid["flags"]) for sid in link["sids"]] == [(5, ["P"])]


def test_the_detail_of_the_whole_database_decodes_them_too(lab):
    assert "- SID: fc00:0:9:1::" in lines(lab, f"{DATABASE} detail")
    (area,) = lab.r1.show_json(f"{DATABASE} detail")["areaScopedLinkStateDb"]
    assert len([each for each in area["lsa"] if "locators" in each]) == 2


@pytest.mark.parametrize("level", ["dump", "internal"])
def test_the_other_levels_of_the_database(lab, level):
    command = f"{DATABASE} srv6-locator adv-router {N9} {level}"
    assert any("Locator" in line for line in lines(lab, command))
    (area,) = lab.r1.show_json(command)["areaScopedLinkStateDb"]
    assert len(area["lsa"]) == 1


def test_an_lsa_of_an_unknown_type_is_shown_in_hex(lab):
    (unknown,) = lab.n9.flood(lsa.lsa(0xA0FF, N9, bytes.fromhex("007f80ff fe800001")))
    assert "007f80ff fe800001" in lines(lab, f"{DATABASE} detail")
    lab.n9.flush(unknown)


def test_without_srv6_the_forms_say_so_and_the_database_still_decodes(lab):
    lab.r1.configure("router ospf6\n no segment-routing srv6")

    for form in FORMS:
        assert srv6.show(lab.r1, form) == {"enabled": False}
        assert "SRv6 is not enabled" in text(lab, form)[0]
    assert "- SID: fc00:0:9::" in detail(lab, "srv6-locator")[0]

    srv6.configure(lab.r1, "locator main\n advertise-uninstalled-sids")
    eventually(lambda: srv6.column(lab.r1, "sids", "status"), ["ok"] * 5)
