# SPDX-License-Identifier: GPL-2.0-or-later
"""Host names (RFC 5642) are sent on request, and shown beside router IDs.

    n9 ---- r1 ---- r2
"""

import json

import pytest
from lib.ospf6_sr import lsa, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import counting, stage_fixture
from lib.ospf6_sr.tlv import tlv, values

pytestmark = [pytest.mark.ospf6d]

TLV_HOSTNAME = 7
SHOW = "show ipv6 ospf6"


@lab_fixture
def lab(topology):
    config = "router ospf6\nflex-algo 128\nadvertise-definition"
    topology.router("r1", "r2", config=config)
    topology.neighbor("n9")
    topology.link("r1", "r2")
    topology.link("r1", "n9")


stage = stage_fixture()


def sent_by_r1(lab):
    heard = lab.n9.heard(lsa.ROUTER_INFORMATION, lab.r1.router_id)
    assert heard
    return [name for each in heard for name in values(each.body, TLV_HOSTNAME)]


def name_of(lab, router):
    (row,) = srv6.rows(lab.r1, "nodes", router=router.router_id)
    return row.get("routerHostname")


def name_n9(lab, stage, name):
    tlvs = lsa.srv6_capabilities(), tlv(TLV_HOSTNAME, name)
    stage.flood(lab.n9, lsa.router_information_lsa(lab.n9.router_id, *tlvs))


def test_the_name_is_sent_on_request_and_follows_a_change(lab, stage):
    eventually(lambda: sent_by_r1(lab), [])
    stage.configure(lab.r1, "router ospf6", "hostname dynamic")
    eventually(lambda: sent_by_r1(lab), [b"r1"])
    lab.r1.configure("router ospf6\nhostname dynamic second")
    eventually(lambda: sent_by_r1(lab), [b"second"])
    lab.r1.configure("router ospf6\nno hostname dynamic")
    eventually(lambda: sent_by_r1(lab), [])


@pytest.mark.parametrize(
    "view",
    [
        "segment-routing srv6",
        "segment-routing srv6 node",
        "segment-routing srv6 locator",
        "segment-routing srv6 sid",
        "flex-algo 128",
    ],
)
def test_a_view_has_the_name_beside_the_id_and_keeps_its_values(lab, stage, view):
    def without_names(text):
        def strip(pairs):
            return {key: it for key, it in pairs if not key.endswith("Hostname")}

        return json.loads(text, object_pairs_hook=strip)

    def shown():
        return lab.r1.show(f"{SHOW} {view} json")

    eventually(lambda: len(srv6.rows(lab.r1, "sids", router="2.2.2.2")), 3)
    eventually(lambda: name_of(lab, lab.r2), None)
    before = json.loads(shown())
    stage.configure(lab.r2, "router ospf6", "hostname dynamic far-end")

    eventually(lambda: "2.2.2.2 (far-end)" in lab.r1.show(f"{SHOW} {view}"))
    assert '"far-end"' in shown()
    assert without_names(shown()) == before


def test_a_name_cannot_break_out_of_the_graph_or_the_json(lab, stage):
    name_n9(lab, stage, b'a"];b\\')
    eventually(lambda: name_of(lab, lab.n9), 'a"];b\\')
    graph = lab.r1.show(f"{SHOW} segment-routing topology dot")
    assert r'label="a\"];b\\\n9.9.9.9"' in graph


@pytest.mark.parametrize("name", [b"", b"\x1b[2J", b"a\nb", b"\xff", b"n" * 256])
def test_a_bad_name_is_counted_and_the_rest_is_used(lab, stage, name):
    counted = counting(lab.r1)
    name_n9(lab, stage, name)
    eventually(counted, {"badHostname": 1})
    assert name_of(lab, lab.n9) is None


def test_the_longest_name(lab, stage):
    name_n9(lab, stage, b"n" * 255)
    eventually(lambda: name_of(lab, lab.n9), "n" * 255)
    assert "n" * 255 in lab.r1.show(f"{SHOW} database router-information detail")
