# SPDX-License-Identifier: GPL-2.0-or-later
"""What the Wireshark dissector reads in the demo's capture is what the routers show."""

import json
from ipaddress import IPv4Address

import pytest
from lab.topology import SRV6_ROUTERS, router_id
from project import BUILDDIR
from tshark import decode

LOGS = BUILDDIR / "build/demo/latest"
LENGTHS = "block", "node", "function", "argument"


@pytest.fixture(scope="module")
def views():
    assert (LOGS / "views.json").exists(), "Run tools/demo first."
    return json.loads((LOGS / "views.json").read_text())


@pytest.fixture(scope="module")
def lsas(views):
    packets = decode(LOGS / "r1-ospf.pcap", "-Y", "ospf6sr")
    return [each for packet in packets for each in packet.children]


def pairs(view, lsas, name):
    """Each LSA of a view of r1's database, with the same instance from the capture."""
    captured = {
        (each["lsa.router"], int(each["lsa.id"]), int(each["lsa.sequence"], 16)): each
        for each in lsas
        if each.name == name
    }
    (area,) = view["areaScopedLinkStateDb"]
    assert {row["advertisingRouter"] for row in area["lsa"]} == set(
        map(router_id, SRV6_ROUTERS)
    )
    for row in area["lsa"]:
        lsid = int(IPv4Address(row["linkStateId"]))
        yield row, captured[row["advertisingRouter"], lsid, row["lsSequenceNumber"]]


def shown_sids(rows):
    return [
        (
            row["sid"],
            row["codePoint"],
            [row["structure"][length] for length in LENGTHS],
            row.get("algorithm"),
            row.get("lanNeighbor"),
        )
        for row in rows
    ]


def decoded_sids(parent):
    return [
        (
            sid["sid"],
            int(sid["behavior"]),
            [int(sid.children[0][f"structure.{length}"]) for length in LENGTHS],
            None if sid.name == "End SID" else int(sid["algorithm"]),
            sid["neighbor"] if sid.name == "LAN End.X SID" else None,
        )
        for sid in parent.children
        if sid.values("sid")
    ]


def test_every_octet_is_decoded(lsas):
    assert {"Router Information", "E-Router", "SRv6 Locator"} <= {e.name for e in lsas}
    assert [each.fields for each in lsas if each.experts()] == []


def test_locators_and_their_sids_are_those_of_the_database(views, lsas):
    for row, lsa in pairs(views["srv6-locator"], lsas, "SRv6 Locator"):
        assert [
            (
                f"{locator['locator']}/{locator['prefix_length']}",
                int(locator["algorithm"]),
                int(locator["metric"]),
                decoded_sids(locator),
            )
            for locator in lsa.children
        ] == [
            (one["prefix"], one["algorithm"], one["metric"], shown_sids(one["endSids"]))
            for one in row["locators"]
        ]


def test_links_and_their_sids_are_those_of_the_database(views, lsas):
    kinds = set()
    for row, lsa in pairs(views["e-router"], lsas, "E-Router"):
        assert [(link["neighbor"], decoded_sids(link)) for link in lsa.children] == [
            (link["neighborRouterId"], shown_sids(link["sids"]))
            for link in row["links"]
        ]
        kinds |= {item.name for item in lsa.walk()}
    assert {"End.X SID", "LAN End.X SID"} <= kinds


@pytest.mark.parametrize("name", SRV6_ROUTERS)
def test_a_routers_own_locators_and_sids_were_flooded(views, lsas, name):
    own = [each for each in lsas if each["lsa.router"] == router_id(name)]
    items = [item for each in own for item in each.walk()]

    assert {
        f"{item['locator']}/{item['prefix_length']}"
        for item in items
        if item.name == "Locator"
    } == {row["prefix"] for row in views[name]["ownLocators"]}
    shown = {
        (row["sid"], row["codePoint"])
        for row in views[name]["localSids"]
        if row["advertised"]
    }
    assert shown and shown <= {
        (item["sid"], int(item["behavior"])) for item in items if item.values("sid")
    }
