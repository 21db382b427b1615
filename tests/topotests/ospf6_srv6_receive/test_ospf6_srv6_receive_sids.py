# SPDX-License-Identifier: GPL-2.0-or-later
"""Which SIDs and link attributes of another router count (RFC 9513 sections 8 to 11).

    r1 ------- n9 . . . . . 10.0.0.1
                :
           . . . . . . LAN, with 10.0.0.2 as DR
           :         :
        10.0.0.2  10.0.0.3
"""

import struct
from types import SimpleNamespace

import pytest
from lib.ospf6_sr import lsa, srv6, tlv
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.lsa import (
    e_router_lsa,
    end_sid,
    end_x_sid,
    locator,
    locator_lsa,
    router_link,
)
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, C, counting, routes, stage_fixture, view

pytestmark = [pytest.mark.ospf6d]

N9 = "9.9.9.9"

# RFC 9513 table 1, with the flavours that RFC 8986 section 10.2 gives each code point
FLAVORS = ["", " PSP", " USP", " PSP/USP"]
FLAVORS += [" USD", " PSP/USD", " USP/USD", " PSP/USP/USD"]
OF_NODES = dict(zip([1, 2, 3, 4, 28, 29, 30, 31], (f"End{f}" for f in FLAVORS)))
OF_NODES |= {18: "End.DT6", 19: "End.DT4", 20: "End.DT46"}
OF_LINKS = dict(zip([5, 6, 7, 8, 32, 33, 34, 35], (f"End.X{f}" for f in FLAVORS)))
OF_LINKS |= {16: "End.DX6", 17: "End.DX4"}

# The same with REPLACE-CSID, from RFC 9800's part of the registry
for table, name, codes in (
    (OF_NODES, "End", [101, 102, 103, 104, 128, 129, 130, 131]),
    (OF_LINKS, "End.X", [105, 106, 107, 108, 132, 133, 134, 135]),
):
    table.update(zip(codes, (f"{name} REPLACE-CSID{f}" for f in FLAVORS)))
for code, name in enumerate(["DX6", "DX4", "DT6", "DT4", "DT46"], 116):
    (OF_LINKS if "X" in name else OF_NODES)[code] = f"End.{name} REPLACE-CSID"


@lab_fixture
def lab(topology):
    topology.router("r1")
    topology.neighbor("n9")
    topology.link("r1", "n9", numbered=False)


stage = stage_fixture()


@pytest.fixture
def links(lab, stage):
    """n9's links, once r1 has computed its paths over them."""
    network = lab.n9.network
    cable = network.connect(N9, "10.0.0.1")
    lan = network.lan("10.0.0.2", N9, "10.0.0.3")[N9]
    lab.n9.announce()
    markers = [locator_lsa("10.0.0.1", locator(B)), locator_lsa("10.0.0.3", locator(C))]
    stage.flood(lab.n9, *markers)
    eventually(lambda: sorted(routes(lab.r1)), [B, C])
    lab.n9.flush(*markers)
    return SimpleNamespace(cable=cable, lan=lan)


class Kind:
    """One of the three SID sub-TLVs, and the LSAs that carry it for locator A."""

    def __init__(self, name, links):
        self.name = name
        self._link = links.lan if name == "lan-end-x" else links.cable
        self.allowed, self.forbidden = OF_LINKS, OF_NODES
        self.structure = lsa.end_x_sid_structure
        if name == "end":
            self.allowed, self.forbidden = OF_NODES, OF_LINKS
            self.structure = lsa.sid_structure

    def sid(self, value, *sub_tlvs, **fields):
        if self.name == "lan-end-x":
            return lsa.lan_end_x_sid("10.0.0.3", value, *sub_tlvs, **fields)
        build = end_sid if self.name == "end" else end_x_sid
        return build(value, *sub_tlvs, **fields)

    def lsas(self, *sids):
        if self.name == "end":
            return [locator_lsa(N9, locator(A, *sids))]
        link = router_link(self._link, *sids)
        return [locator_lsa(N9, locator(A)), e_router_lsa(N9, link)]


@pytest.fixture(params=["end", "end-x", "lan-end-x"])
def kind(request, links):
    return Kind(request.param, links)


def sid(function):
    return f"fd00:0:a:{function}::"


def usable(lab, member="behavior"):
    rows = srv6.rows(lab.r1, "sids", router=N9, status="ok")
    assert len({row["sid"] for row in rows}) == len(rows), rows
    return {row["sid"]: row.get(member) for row in rows}


def test_every_behavior_is_named_in_its_own_sub_tlv_only(lab, stage, kind):
    counted = counting(lab.r1)

    codes = [*kind.forbidden, *kind.allowed]
    stage.flood(lab.n9, *kind.lsas(*(kind.sid(sid(n), behavior=n) for n in codes)))

    assert usable(lab) == {sid(code): name for code, name in kind.allowed.items()}
    assert counted() == {"misplacedBehavior": len(kind.forbidden)}
    text = lab.r1.show("show ipv6 ospf6 segment-routing srv6 sid")
    assert all(f" {name} " in text for name in kind.allowed.values())


def test_an_unknown_behavior_is_ignored(lab, stage, kind):
    counted = counting(lab.r1)

    codes = {sid(2): 0, sid(3): 0x7000, sid(4): 0xFFFF}
    unknown = [kind.sid(value, behavior=code) for value, code in codes.items()]
    stage.flood(lab.n9, *kind.lsas(*unknown, kind.sid(sid(1))))

    assert list(usable(lab)) == [sid(1)]
    assert counted() == {"unknownBehavior": 3}
    rows = srv6.rows(lab.r1, "sids", status="unknownBehavior")
    assert {row["sid"]: row["behavior"] for row in rows} == {
        value: f"unknown ({code})" for value, code in codes.items()
    }


def test_a_sid_outside_the_locator_is_ignored(lab, stage, kind):
    counted = counting(lab.r1)

    stage.flood(lab.n9, *kind.lsas(kind.sid("fd00:0:b:1::"), kind.sid(sid(1))))

    assert list(usable(lab)) == [sid(1)]
    eventually(counted, {"sidOutsideLocator": 1})


def test_a_bad_or_repeated_structure_voids_its_sid(lab, stage, kind):
    counted = counting(lab.r1)
    sound = kind.structure(32, 16, 16, 64)
    too_long = tlv.tlv(tlv.split(sound)[0].type, bytes([32, 16, 16, 0, 0, 0, 0, 0]))

    stage.flood(
        lab.n9,
        *kind.lsas(
            kind.sid(sid(2), kind.structure(32, 16, 16, 65)),
            kind.sid(sid(3), kind.structure(128, 128, 0, 0)),
            kind.sid(sid(4), too_long),
            kind.sid(sid(5), sound, sound),
            kind.sid(sid(1), sound),
        ),
    )

    assert usable(lab, "structure") == {
        sid(1): {"block": 32, "node": 16, "function": 16, "argument": 64}
    }
    assert counted() == {"badSidStructure": 3, "repeatedSidStructure": 1}


def test_a_structure_of_type_30_is_accepted_under_an_end_sid(lab, stage):
    sids = end_sid(sid(1), lsa.sid_structure(32, 16, 16, type=30))
    stage.flood(lab.n9, locator_lsa(N9, locator(A, sids)))

    assert usable(lab, "structure") == {
        sid(1): {"block": 32, "node": 16, "function": 16, "argument": 0}
    }


def test_the_first_occurrence_of_an_end_sid_counts(lab, stage):
    sids = end_sid(sid(1), behavior=lsa.END_DT6), end_sid(sid(1), behavior=lsa.END)
    stage.flood(lab.n9, locator_lsa(N9, locator(A, *sids)))

    assert usable(lab) == {sid(1): "End.DT6"}


def test_the_sids_of_a_repeated_locator_do_not_count(lab, stage):
    locators = (locator(A, end_sid(sid(n))) for n in (1, 2))
    stage.flood(lab.n9, locator_lsa(N9, *locators))

    assert list(usable(lab)) == [sid(1)]


def test_reserved_bits_of_sids_are_ignored(lab, stage, links):
    end = struct.pack("!HH", 0xFFFF, lsa.END) + lsa.address(sid(1))
    # Only the B-flag among the defined ones, algorithm 0 and weight 7
    fixed = struct.pack("!H", lsa.END_X) + bytes.fromhex("9fff 0007 ffff")
    end_x = fixed + lsa.address(sid(2))
    lan_end_x = fixed + lsa.address("10.0.0.3") + lsa.address(sid(3))

    stage.flood(
        lab.n9,
        locator_lsa(N9, locator(A, tlv.tlv(lsa.SUB_END_SID, end))),
        e_router_lsa(
            N9,
            router_link(links.cable, tlv.tlv(lsa.SUB_END_X_SID, end_x)),
            router_link(links.lan, tlv.tlv(lsa.SUB_LAN_END_X_SID, lan_end_x)),
        ),
    )

    assert view(lab.r1, "sids", "sid", "status", "flags", "weight", "neighbor") == {
        sid(1): ("ok", None, None, None),
        sid(2): ("ok", ["B"], 7, "10.0.0.1"),
        sid(3): ("ok", ["B"], 7, "10.0.0.3"),
    }


def test_an_end_x_sid_needs_its_own_routers_locator_of_its_algorithm(lab, stage, links):
    sids = [
        end_x_sid(sid(1), algorithm=1),
        end_x_sid(sid(2), algorithm=0),
        end_x_sid("fd00:0:b:1::", algorithm=1),
    ]
    own = locator_lsa(N9, locator(A, algorithm=1))
    stage.flood(
        lab.n9,
        e_router_lsa(N9, router_link(links.cable, *sids)),
        locator_lsa("10.0.0.1", locator(B, algorithm=1)),
        own,
    )
    assert list(usable(lab)) == [sid(1)]

    lab.n9.flush(own)
    assert usable(lab) == {}


def test_links_are_matched_across_several_e_router_lsas(lab, stage, links):
    cable = links.cable
    strangers = [
        cable._replace(type=lsa.TRANSIT),
        cable._replace(interface_id=1),
        cable._replace(neighbor_interface_id=1),
        cable._replace(neighbor="10.0.0.3"),
    ]
    stage.flood(
        lab.n9,
        locator_lsa(N9, locator(A)),
        e_router_lsa(N9, *(router_link(each, end_x_sid(sid(9))) for each in strangers)),
        e_router_lsa(N9, router_link(links.lan, end_x_sid(sid(1))), lsid=4),
        e_router_lsa(N9, router_link(cable, end_x_sid(sid(2))), lsid=5),
        e_router_lsa(
            N9, router_link(cable._replace(metric=1), end_x_sid(sid(3))), lsid=6
        ),
    )
    assert usable(lab, "neighbor") == {
        sid(1): "10.0.0.2",
        sid(2): "10.0.0.1",
        sid(3): "10.0.0.1",
    }

    lab.n9.network.disconnect(N9, "10.0.0.1")
    lab.n9.announce()
    eventually(lambda: list(usable(lab)), [sid(1)])


def test_remote_sids_are_never_installed(lab, stage, kind):
    stage.flood(lab.n9, *kind.lsas(kind.sid(sid(1), kind.structure(32, 16, 16))))

    assert list(usable(lab)) == [sid(1)]
    eventually(lambda: routes(lab.r1), {A: ["r1-n9"]})
    rib = lab.r1.show_json("show ipv6 route")
    assert [prefix for prefix in rib if prefix.startswith("fd00")] == [A]


def test_a_link_msd_overrides_the_node_msd_type_by_type(lab, stage, links):
    def with_depth(depth, lsid):
        link = router_link(links.cable, lsa.link_msd((lsa.MAX_H_ENCAPS, depth)))
        return e_router_lsa(N9, link, lsid=lsid)

    counted = counting(lab.r1)
    of_node = lsa.node_msd((lsa.MAX_SEGMENTS_LEFT, 8), (lsa.MAX_H_ENCAPS, 9))
    stage.flood(
        lab.n9,
        lsa.router_information_lsa(N9, of_node),
        with_depth(3, lsid=256),
        with_depth(2, lsid=1),
    )

    (row,) = srv6.rows(lab.r1, "links", router=N9)
    assert row["neighborRouterId"] == "10.0.0.1"
    assert row["msd"] == {"maxSegsLeft": 8, "maxHEncaps": 2}
    # RFC 8476 section 3: the smallest Link State ID counts, and the other is an error.
    eventually(counted, {"repeatedTlv": 1})
