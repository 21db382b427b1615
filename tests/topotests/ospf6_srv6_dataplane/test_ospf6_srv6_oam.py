# SPDX-License-Identifier: GPL-2.0-or-later
"""Ping and traceroute to SIDs (RFC 9259), and what each SID has counted.

    r1 ------ r2 ------ r3 ------ h4
     +------------------+

The lower link is dear and quick, so plane 128 takes it. Locator "main" has whole
SIDs, and "fast" has uSIDs.
"""

import json
import re

import pytest
from lib.ospf6_sr import srv6
from lib.ospf6_sr.dataplane import learned_sid
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.operation import clear_history, history
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.probe import Probe
from lib.ospf6_sr.trace import expect_path, follow_all

pytestmark = [pytest.mark.ospf6d]

H4 = "2001:db8:4::f:4"
END_2, END_3, UN_2, UN_3 = "fc00:0:2::", "fc00:0:3::", "fc00:128:2::", "fc00:128:3::"
COUNTERS = "packets", "bytes", "errors", "probes"
CLEAR = "clear ipv6 ospf6 segment-routing srv6 traffic"


def plane(number, *peers):
    delays = (f"interface r{number}-{it}\nlink-params\ndelay 100" for it in peers)
    return "\n".join(f"{each}\nexit-link-params\nexit" for each in delays) + f"""
        segment-routing
         srv6
          locators
           locator fast
            prefix fc00:128:{number}::/48
            format usid-f3216
           exit
          exit
         exit
        exit
        router ospf6
         hostname dynamic
         flex-algo 128
          advertise-definition
          metric-type delay
         exit
         segment-routing srv6
          locator fast algorithm 128
    """


@lab_fixture
def lab(topology):
    topology.dead_interval = 20
    for number, *peers in (1, "r2", "r3"), (2, "r1", "r3"), (3, "r1", "r2"):
        config = plane(number, *peers)
        topology.router(f"r{number}", advertise_uninstalled_sids=False, config=config)
    topology.host("h4")
    topology.link("r1", "r2")
    topology.link("r2", "r3")
    topology.link("r1", "r3", cost=50)
    topology.link("r3", "h4")


@pytest.fixture(scope="module", autouse=True)
def converged(lab):
    for owner in lab.r2, lab.r3:
        learned_sid(lab.r1, owner, "End")
        learned_sid(lab.r1, owner, "uN")
    eventually(lambda: lab.r1.out_interfaces(f"{END_3}/48"), ["r1-r2"])
    eventually(lambda: lab.r1.out_interfaces(f"{UN_3}/48"), ["r1-r3"])
    eventually(lambda: lab.r3.out_interfaces(f"{lab.r1.loopback}/128"), ["r3-r2"])


def answerer(node, target, options=""):
    """Who answers a ping, or None"""
    command = f"ping -n -c 1 -W 3 -I {node.loopback} {options} {target} || true"
    found = re.search(r"bytes from (\S+): icmp_seq", node.run(command))
    return found and found[1]


def hops(lab, target, options=""):
    command = f"traceroute -6 -n -q 1 -N 1 -m 6 -s {lab.r1.loopback} {options} {target}"
    return re.findall(r"^ ?\d+ +(\S+)", lab.r1.run(command), re.MULTILINE)


def probes(router):
    return srv6.show(router, "traffic")["probes"]


def traffic(router, sid):
    rows = srv6.show(router, "traffic")["localSids"]
    return next(row["traffic"] for row in rows if row["sid"] == sid)


@pytest.mark.parametrize("sid", [END_2, END_3, UN_2, UN_3])
def test_a_ping_is_answered_by_the_sid(lab, sid):
    eventually(lambda: answerer(lab.r1, sid), sid)
    assert answerer(lab.r1, sid, "-s 1400") == sid


@pytest.mark.parametrize("options", ["", "-I"], ids=["UDP", "ICMP"])
@pytest.mark.parametrize(
    "sid, path", [(END_3, ["2001:db8:1::2", END_3]), (UN_3, [UN_3])], ids=["0", "128"]
)
def test_a_traceroute_shows_the_path_of_the_plane(lab, sid, path, options):
    eventually(lambda: hops(lab, sid, options), path)


@pytest.mark.parametrize("mode", ["inline", "encap"])
def test_along_a_segment_list(lab, mode):
    """It passes r2, and r3's End.X SID sends it back there."""
    back = learned_sid(lab.r1, lab.r3, "End.X", to=lab.r2)["sid"]
    segments = {"inline": back, "encap": f"{back},{UN_2}"}[mode]
    route = f"{UN_2}/128 encap seg6 mode {mode} segs {segments} dev r1-r2"
    before = traffic(lab.r3, back)["packets"]
    lab.r1.run(f"ip route add {route}")
    try:
        assert answerer(lab.r1, UN_2) == UN_2
        assert traffic(lab.r3, back)["packets"] == before + 1
        assert hops(lab, UN_2)[-1] == UN_2
    finally:
        lab.r1.run(f"ip route del {route}")


def test_a_ping_to_a_container_is_answered_by_its_last_usid(lab):
    assert answerer(lab.r1, "fc00:128:3:2::") == UN_2


def test_an_address_that_is_no_end_sid_is_not_answered(lab):
    end_x = learned_sid(lab.r1, lab.r2, "End.X", to=lab.r3)["sid"]
    before = probes(lab.r2)
    assert answerer(lab.r1, end_x) is None
    assert answerer(lab.r1, "fc00:0:2:9999::") is None
    assert probes(lab.r2) == before


def test_a_host_outside_the_core_gets_no_answer(lab):
    before = probes(lab.r3)
    assert answerer(lab.h4, END_3) is None
    assert probes(lab.r3) == before | {"ignored": before["ignored"] + 1}


def test_a_packet_that_passes_inside_another_is_not_even_read(lab):
    before = probes(lab.r2)
    repair_sid = learned_sid(lab.r1, lab.r3, "End.DT6", within=f"{END_3}/48")["sid"]
    follow_all(lab, [Probe(lab.r1, END_2, [repair_sid], encapsulate=True)])

    # It is answered when it comes back bare.
    wanted = before | {"answered": before["answered"] + 1}
    eventually(lambda: probes(lab.r2), wanted)


def test_it_can_be_turned_off(lab):
    srv6.configure(lab.r2, "no oam")
    try:
        eventually(lambda: answerer(lab.r1, END_2), None)
    finally:
        srv6.configure(lab.r2, "oam")
    eventually(lambda: answerer(lab.r1, END_2), END_2)


@pytest.mark.parametrize("behavior", ["End", "End.X", "uN", "uA"])
def test_a_sid_counts_its_own_packets_and_errors_until_it_is_cleared(lab, behavior):
    """The uN and the uA belong to plane 128."""
    to = lab.r3 if behavior in ("End.X", "uA") else None
    sid = learned_sid(lab.r1, lab.r2, behavior, to=to)["sid"]
    other = learned_sid(lab.r1, lab.r2, "End.X", to=lab.r1)["sid"]
    probe = Probe(lab.r1, H4, [sid])
    expect_path(lab, probe, "r1-r2 r2-r3 r3-h4", receiver="h4")
    follow_all(lab, [Probe(lab.r1, H4, [other])])
    others = traffic(lab.r2, other)

    lab.r2.show(f"{CLEAR} {sid}")
    assert traffic(lab.r2, sid) == dict.fromkeys(COUNTERS, 0)
    follow_all(lab, [probe] * 3)
    counted = traffic(lab.r2, sid)
    assert (counted["packets"], counted["errors"]) == (3, 0)
    assert counted["bytes"] > 3 * 80
    assert traffic(lab.r2, other) == others and others["packets"]

    # It has no segment left. An End SID takes it for a traceroute.
    follow_all(lab, [Probe(lab.r1, sid)])
    wanted = counted | {"errors" if to else "probes": 1}
    eventually(lambda: traffic(lab.r2, sid), wanted)


def test_the_counters_in_the_text_and_in_yang(lab):
    lab.r2.show(CLEAR)
    assert probes(lab.r2) == {"answered": 0, "ignored": 0, "overRate": 0}
    follow_all(lab, [Probe(lab.r1, H4, [END_2])] * 2)
    size = traffic(lab.r2, END_2)["bytes"]

    text = lab.r2.show("show ipv6 ospf6 segment-routing srv6 traffic")
    assert re.search(rf"{END_2} +End +0 +installed +2 +{size} +0", text), text
    root = "frr-ospf6-sr-state:ospf6"
    state = json.loads(lab.r2.show(f"show yang operational-data /{root} ospf6d"))
    sids = {it["sid"]: it for it in state[root]["instance"][0]["local-sid"]}
    assert sids[END_2]["traffic"] == dict(zip(COUNTERS, ["2", str(size), "0", "0"]))


def test_the_black_hole_of_the_manual(lab):
    """doc/black-hole.rst"""
    end_x = learned_sid(lab.r1, lab.r2, "uA", to=lab.r3)["sid"]
    steered = Probe(lab.r1, H4, [end_x])
    expect_path(lab, steered, "r1-r2 r2-r3 r3-h4", receiver="h4")
    clear_history(lab.r1)
    clear_history(lab.r2)
    lab.r2.configure(
        "affinity-map red bit-position 1\n"
        "interface r2-r3\nlink-params\naffinity red\nexit-link-params\nexit"
    )
    lab.r3.configure(
        "affinity-map red bit-position 1\n"
        "router ospf6\nflex-algo 128\naffinity exclude-any red"
    )

    before = traffic(lab.r2, UN_2)["packets"]
    expect_path(lab, steered, "r1-r2", receiver=None)
    assert answerer(lab.r1, UN_2) == UN_2
    assert hops(lab, UN_2) == [UN_2]
    assert end_x not in srv6.column(lab.r2, "localSids", "sid")
    assert history(lab.r2, "sid", sid=end_x, state="removed")
    (cause,) = history(lab.r2, "definition")
    assert cause["definedByHostname"] == "r3"
    assert traffic(lab.r2, UN_2)["packets"] > before
    assert "exclude-any" in lab.r2.show("show ipv6 ospf6 flex-algo 128")
