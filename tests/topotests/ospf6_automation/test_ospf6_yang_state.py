# SPDX-License-Identifier: GPL-2.0-or-later
"""Operational state, read through the northbound.

    r1 ======= r2    two links, of which the second is dear
"""

import json
import sys
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

import pytest
from lib.ospf6_sr import controller, repairs, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.release import only_after_10_3

pytestmark = [pytest.mark.ospf6d]

ROOT = "frr-ospf6-sr-state:ospf6"
INSTANCE = "/instance[vrf='default']"
NOTIFICATION = "frr-ospf6-sr-state:problem-change"
KIND = "sidInterface"

CONFIG = """
    affinity-map red bit-position 33
    router ospf6
     segment-routing mpls
      advertise-uninstalled-sids
      prefix {loopback}/128 index {number}
     flex-algo 128
      advertise-definition
      priority {number}
      affinity exclude-any red
      exclude-srlg 5 6
      bandwidth-threshold 10 metric 7
"""

# A list of the module, and the show command and JSON key that have the same
LISTS = {
    "own-locator": ("segment-routing srv6", "ownLocators"),
    "local-sid": ("segment-routing srv6", "localSids"),
    "node": ("segment-routing srv6 node", "nodes"),
    "locator": ("segment-routing srv6 locator", "locators"),
    "sid": ("segment-routing srv6 sid", "sids"),
    "route": ("segment-routing srv6 route", "routes"),
    "prefix-sid": ("segment-routing mpls prefix-sid", "prefixSids"),
    "adjacency-sid": ("segment-routing mpls adjacency-sid", "adjacencySids"),
    "flex-algo": ("flex-algo", "flexAlgos"),
    "repair": ("fast-reroute", "repairs"),
}


@lab_fixture
def lab(topology):
    topology.router("r1", "r2")
    topology.link("r1", "r2")
    topology.link("r1", "r2", cost=20)


@pytest.fixture(scope="module", autouse=True)
def converged(lab):
    for number, router in enumerate(lab.routers, 1):
        router.configure(CONFIG.format(loopback=router.loopback, number=number))
    lab.r1.configure(f"interface r1-r2\n{repairs.TI_LFA}")
    lab.r1.configure("router ospf6\nhostname dynamic")
    eventually(lambda: len(state(lab, "/adjacency-sid")["adjacency-sid"]), 4)
    eventually(lambda: len(state(lab, "/flex-algo")["flex-algo"][0]["participant"]), 2)
    eventually(lambda: len(state(lab, "/sid")["sid"]), 8)


def read(router, path, form="json"):
    return router.show(f"show yang operational-data /{ROOT}{path} format {form} ospf6d")


def state(lab, path=""):
    (instance,) = json.loads(read(lab.r1, INSTANCE + path))[ROOT]["instance"]
    return instance


def values(data):
    """Every value, whatever its name"""
    if isinstance(data, dict):
        data = [value for key, value in data.items() if key != "position"]
    if isinstance(data, list):
        return {value for each in data for value in values(each)}
    return {str(data)}


@pytest.mark.parametrize("name", LISTS)
def test_a_list_has_the_rows_of_its_show_command(lab, name):
    command, key = LISTS[name]

    def agree():
        entries = state(lab, f"/{name}")[name]
        rows = lab.r1.show_json(f"show ipv6 ospf6 {command}")[key]
        assert len(entries) == len(rows)
        for entry in entries:
            assert len(entry) >= 5
            assert any(values(entry) <= values(row) for row in rows), entry
        return True

    eventually(agree)


def test_a_node_by_its_keys(lab):
    assert state(lab, "/node[router='2.2.2.2'][area='0.0.0.0']")["node"] == [
        {
            "router": "2.2.2.2",
            "area": "0.0.0.0",
            "reachable": True,
            "srv6-capable": True,
            "o-flag": False,
            "algorithm": [0, 1, 128],
            "msd": {
                "max-segs-left": 127,
                "max-end-pop": 127,
                "max-h-encaps": 8,
                "max-end-d": 127,
            },
            "global-block": [{"position": 1, "first": 16000, "last": 23999}],
            "local-block": [{"position": 1, "first": 15000, "last": 15999}],
        }
    ]


def test_a_sid_with_its_structure(lab):
    sids = state(lab, "/sid")["sid"]

    (end,) = (sid for sid in sids if sid["sid"] == lab.r2.locator.removesuffix("/48"))
    del end["position"]
    assert end == {
        "sid": "fc00:0:2::",
        "behavior": "End",
        "code-point": 1,
        "algorithm": 0,
        "structure": {"block": 32, "node": 16, "function": 16, "argument": 0},
        "router": "2.2.2.2",
        "area": "0.0.0.0",
        "locator": lab.r2.locator,
        "status": "ok",
    }


def test_the_winning_definition(lab):
    (algorithm,) = state(lab, "/flex-algo[algorithm='128'][area='0.0.0.0']")[
        "flex-algo"
    ]

    assert algorithm["defined-by"] == "2.2.2.2"
    assert algorithm["definition"] == {
        "priority": 2,
        "metric-type": "igp",
        "calculation-type": 0,
        "m-flag": False,
        "exclude-any": [33],
        "exclude-srlg": [5, 6],
        "threshold": [{"position": 1, "bandwidth-mbps": "10", "metric": 7}],
        "group-mode": False,
    }


def test_the_counters_are_those_of_the_show_command(lab):
    def agree():
        counted = {row["reason"]: int(row["count"]) for row in state(lab)["counter"]}
        computed = state(lab, "/computed")["computed"]
        shown = srv6.show(lab.r1, "counters")
        assert counted == shown["counters"]
        assert list(map(int, computed.values())) == list(shown["computed"].values())
        return int(computed["whole-searches"])

    eventually(agree)


def test_a_nodes_name(lab):
    (node,) = state(lab, "/node[router='1.1.1.1'][area='0.0.0.0']")["node"]
    assert node["router-hostname"] == "r1"


def test_the_export_of_the_te_database(lab):
    lab.r1.configure(f"{controller.EXPORT} instance-id 9")
    eventually(lambda: controller.count_exported(lab.r1))
    found = state(lab, "/te-export")["te-export"]
    shown = controller.exported(lab.r1)
    lab.r1.configure("router ospf6\nno mpls-te export")

    assert (found["instance-id"], found["nodes"], found["links"]) == (9, 2, 4)
    assert values(found) == values(shown) - {"True"}


def test_a_repair_and_how_many_routes_have_one(lab):
    def repair():
        rows = state(lab, "/repair")["repair"]
        return [it for it in rows if it["destination"] == lab.r2.locator][0]

    found = eventually(lambda: repair()["protected"] and repair())
    assert found["nexthop"]["interface"] == "r1-r2"
    assert (found["via"]["interface"], found["avoid"]) == ("r1-r2-2", ["link"])

    shown = eventually(lambda: repairs.summary(lab.r1))["routes"]
    routes = state(lab, "/ti-lfa")["ti-lfa"]["routes"]
    assert routes["protected"] == shown["protected"] > 0
    assert values(routes["unprotected"]) == values(shown["unprotected"])


@contextmanager
def a_problem(lab):
    srv6.configure(lab.r1, "sid-interface absent")
    try:
        yield "SID interface absent is not usable"
    finally:
        srv6.configure(lab.r1, "no sid-interface")


def test_a_problem_is_listed_while_it_lasts(lab):
    def listed():
        rows = state(lab).get("problem", [])
        return [(it["problem"], it["remedy"]) for it in rows if it["kind"] == KIND]

    with a_problem(lab) as text:
        assert listed() == [(text, "Create it in this VRF and bring it up.")]
    assert listed() == []


# FRR 10.3's client needs Python bindings for protobuf.
@only_after_10_3
def test_a_subscriber_of_mgmtd_hears_a_problem_come_and_go(lab):
    def heard():
        found = [json.loads(it)[NOTIFICATION] for it in output.read_text().splitlines()]
        return [(it["present"], it["problem"]) for it in found if it["kind"] == KIND]

    output = Path(lab.r1.gear.gearlogdir, "notifications")
    client = Path(__file__).parents[1] / "lib/fe_client.py"
    options = "--notify-count", "0", "--listen", f"/{NOTIFICATION}"
    with output.open("w") as file:
        listener = lab.r1.gear.popen([sys.executable, client, *options], stdout=file)
    try:
        with a_problem(lab) as text:
            eventually(lambda: heard()[-1], (True, text))
        eventually(lambda: heard()[-1], (False, text))
    finally:
        listener.terminate()
        listener.wait()


def test_the_whole_module_as_xml(lab):
    with a_problem(lab):
        (instance,) = ElementTree.fromstring(read(lab.r1, "", "xml"))

    names = {child.tag.partition("}")[2] for child in instance}
    others = {"vrf", "counter", "computed", "ti-lfa", "probes", "problem"}
    assert names == others | set(LISTS)


def test_an_instance_without_segment_routing_has_no_entry(lab):
    lab.r2.configure("router ospf6 vrf blue\nrouter ospf6 vrf red\n flex-algo 129")

    instances = json.loads(read(lab.r2, ""))[ROOT]["instance"]

    assert [each["vrf"] for each in instances] == ["default", "red"]
