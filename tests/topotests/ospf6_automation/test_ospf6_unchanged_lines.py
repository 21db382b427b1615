# SPDX-License-Identifier: GPL-2.0-or-later
"""Entering a line again changes nothing, in any daemon.

    r2 --- area 0 --- r1 --- area 1, stub --- n8
                      | \\--- area 2, NSSA --- n9
                      h4

r1 and r2 have BFD, iBGP and the VPN "red". provider.py has their configuration.
"""

import re
import socket
import struct
from ipaddress import IPv6Network
from itertools import count
from pathlib import Path

import pytest
from lib.ospf6_sr import lsa, sid_manager
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import TIMEOUT, eventually

from . import provider

pytestmark = [pytest.mark.ospf6d, pytest.mark.bgpd]

UNICAST = ("ipv6 unicast", "vrf red ipv4 unicast", "vrf red ipv6 unicast")
VPN = ("ipv4 vpn", "ipv6 vpn")
DEBUG = "debug ospf6 abr\ndebug zebra packet\n"
RED = "router bgp 65000 vrf red"
MARKS = count(1)
MARKED = "2001:db8:ff:"


@lab_fixture
def lab(topology):
    edge = dict(daemons=("staticd", "bfdd", "bgpd"), namespace_vrfs=("red",))
    topology.router("r1", config=provider.R1 + DEBUG, **edge)
    topology.router("r2", config=provider.R2, **edge)
    topology.neighbor("n8")
    topology.neighbor("n9")
    topology.host("h4")
    topology.area(1, "stub")
    topology.area(2, "nssa default-information-originate no-summary")
    topology.link("r1", "r2")
    topology.link("r1", "n8", area=1)
    topology.link("r1", "n9", area=2)
    topology.link("r1", "h4")


def own_lsas(lab):
    """The instance of each live LSA of r1"""
    shown = lab.r1.show_json("show ipv6 ospf6 database self-originated")
    return {
        (scope.get("areaId"), it["type"], it["lsId"], it["seqNum"])
        for scopes in shown.values()
        for scope in scopes
        for it in scope["lsa"]
        if it["age"] < 3600
    }


def bgp_versions(router, families=UNICAST + VPN):
    """A prefix gets a new version when it is withdrawn or its best path changes."""
    versions = {}
    for family in families:
        routes = router.show_json(f"show bgp {family}")["routes"]
        for table in routes.get("routeDistinguishers", {"": routes}).values():
            for prefix, (best, *_) in table.items():
                if MARKED not in prefix:
                    versions[family, prefix] = best["version"]
    return versions


def routes(router, table):
    """Each route's metric and next hops, with their labels and SIDs"""
    keys = "ip", "interfaceName", "labels", "seg6"
    return {
        prefix: (
            best["metric"],
            [[hop.get(key) for key in keys] for hop in best["nexthops"]],
        )
        for prefix, (best, *_) in router.show_json(f"show {table}").items()
        if MARKED not in prefix
    }


def deleted_routes(lab):
    """How many routes each daemon has taken out of zebra"""
    shown = lab.r1.show("show zebra client")
    return re.findall(r"(?m)^(?:Client: (\w+)|IPv[46] +\d+ +\d+ +(\d+))", shown)


def state(lab):
    peer = lab.r2.show_json("show bgp neighbors")[lab.r1.loopback]
    running = lab.r1.show("show running-config").splitlines()
    return {
        "configuration": [line for line in running if MARKED not in line],
        "adjacency changes": lab.r1.log().count("AdjChg"),
        "LSAs": own_lsas(lab),
        "BGP sessions": (peer["connectionsEstablished"], peer["connectionsDropped"]),
        # `router bgp` leaks r1's VPN routes anew, which may raise their versions.
        "BGP on r1": bgp_versions(lab.r1, ["ipv6 unicast"]),
        "routes": [
            routes(lab.r1, "ip route vrf red"),
            routes(lab.r1, "ipv6 route vrf red"),
            routes(lab.r2, "ipv6 route"),
        ],
        "BGP on r2": bgp_versions(lab.r2),
        "BFD": {
            it["peer"]: (it["session-up"], it["session-down"])
            for it in lab.r2.show_json("show bfd peers counters")
        },
        "SIDs": lab.r1.show_json("show segment-routing srv6 sid"),
        "released SIDs": lab.r1.log("zebra").count("RELEASE_SRV6_SID"),
        "deleted routes": deleted_routes(lab),
    }


def settle_bgp(lab):
    """Wait until r2 has what bgpd has put off, by exporting something new after it."""
    mark = f"{MARKED}{next(MARKS)}::/64"
    lab.r1.configure(f"{RED}\n address-family ipv6\n network {mark}")
    eventually(lambda: mark in lab.r2.show("show bgp vrf red ipv6"))


def settle(lab):
    """A range with nothing in it starts ospf6d's ABR task, the slowest of all."""
    lab.r1.configure(f"router ospf6\n area 0.0.0.1 range {MARKED}:/48")
    runs = lab.r1.log().count("Running ABR task")
    eventually(lambda: lab.r1.log().count("Running ABR task") > runs)
    settle_bgp(lab)


def externals(lab):
    """The prefixes of r1's AS-External-LSAs, as r2 has them"""
    (scope,) = lab.r2.show_json("show ipv6 ospf6 database")["asScopedLinkStateDb"]
    return sorted(it["payload"] for it in scope["lsa"] if it["age"] < 3600)


@pytest.fixture(scope="module")
def converged(lab):
    # From a file, so that no session starts before its peer is complete.
    for router, text in (lab.r1, provider.R1_BGP), (lab.r2, provider.R2_BGP):
        succeeded, output = router.load(text)
        assert succeeded, output
    lab.n9.network[lab.n9.router_id].flags |= lsa.ROUTER_E
    lab.n9.announce()
    for lsid, each in enumerate(("2001:db8:c:1::/64", "2001:db8:9::/64"), 1):
        prefix = lsa.prefix(each, options=lsa.PREFIX_P)
        fields = dict(lsid=lsid, forward="2001:db8:3::9")
        lab.n9.flood(lsa.nssa_lsa(lab.n9.router_id, prefix, **fields))

    eventually(lambda: len(bgp_versions(lab.r2, VPN)), 4)
    eventually(
        lambda: [it["status"] for it in lab.r2.show_json("show bfd peers")], ["up"] * 3
    )
    eventually(lambda: {"2001:db8:a::/48", "2001:db8:c::/48"} <= set(externals(lab)))
    settle(lab)


class Announcements(socket.socket):
    """A client of zebra, which tells every client when a locator comes or goes."""

    def __init__(self, router):
        super().__init__(socket.AF_UNIX)
        clients = router.show("show zebra client").count("Client:")
        self.settimeout(TIMEOUT)
        self.connect(f"/proc/{router.pid('zebra')}/root/run/frr/zserv.api")
        eventually(lambda: router.show("show zebra client").count("Client:") > clients)

    def prefixes_up_to(self, last):
        prefixes = []
        while last not in prefixes:
            (size,) = struct.unpack("!H8x", self.recv(10, socket.MSG_WAITALL))
            body = self.recv(size - 10, socket.MSG_WAITALL)
            found = re.match(rb"(?s)\x00\x04(?:main|fast|long)\x00(.)(.{16})", body)
            if found:
                prefixes.append(str(IPv6Network((found[2], ord(found[1])))))
        return prefixes


@pytest.fixture
def announcements(lab):
    with Announcements(lab.r1) as client:
        yield client


def move_locator(lab, announcements):
    """Returns the new prefix of "long", and those announced up to it."""
    prefix = f"fc00:2:0:{next(MARKS) + 1:x}::/64"
    sid_manager.configure_locator(lab.r1, "long", f"prefix {prefix}")
    return prefix, announcements.prefixes_up_to(prefix)


def prefix_of(lab, name):
    shown = lab.r1.show_json(f"show segment-routing srv6 locator {name} detail")
    return shown["prefix"]


def test_loading_it_all_again_changes_nothing(lab, converged, announcements):
    before = state(lab)
    written = Path(lab.r1.gear.gearlogdir, "frr.conf").read_text() + provider.R1_BGP
    # The framework gives each daemon its own log file.
    shown = re.sub("log file .*", "", lab.r1.show("show running-config no-header"))

    for text in (shown, written):
        succeeded, output = lab.r1.load(text)
        assert succeeded, output

    settle(lab)
    assert state(lab) == before
    old = prefix_of(lab, "long")
    new, announced = move_locator(lab, announcements)
    assert announced == [old, new]


def test_each_external_prefix_has_one_lsa(lab, converged):
    translated = ["2001:db8:9::/64", "2001:db8:c::/48"]
    own = ["::", "2001:db8:a::/48", "2001:db8:b:1::/64"]
    # FRR 10.3 redistributes staticd's SID too.
    found = [each for each in externals(lab) if each != "fc00:1:1:fe20::/64"]

    assert found == sorted(translated + own)


@pytest.mark.parametrize(
    "family, line",
    [
        ("ipv4", "rd vpn export 65000:1"),
        ("ipv4", "rt vpn both 65000:100"),
        ("ipv4", "nexthop vpn export 2001:db8::1"),
        ("ipv6", "route-map vpn import pass"),
        ("ipv6", "route-map vpn export pass"),
    ],
)
def test_a_vpn_line_on_its_own_touches_no_route(lab, converged, family, line):
    """In a file, the next line could put back what this one has withdrawn."""
    before = bgp_versions(lab.r1)

    lab.r1.configure(f"{RED}\n address-family {family} unicast\n {line}")

    settle_bgp(lab)
    assert bgp_versions(lab.r1) == before


def test_the_route_map_of_an_import_on_its_own_touches_no_route(lab, converged):
    def versions():
        settle_bgp(lab)
        return bgp_versions(lab.r1, ["vrf green ipv6 unicast"])

    green = "router bgp 65000 vrf green"
    line = f"{green}\n address-family ipv6 unicast\n import vrf route-map pass"
    lab.r1.run("ip netns add green && ip -netns green link set lo up")
    eventually(lambda: "green" in lab.r1.show("show vrf"))
    lab.r1.configure(f"{line}\n import vrf default")
    before = eventually(versions)

    lab.r1.configure(line)

    assert versions() == before
    lab.r1.configure(f"no {green}")


def test_a_locator_goes_under_its_old_prefix(lab, announcements):
    old = prefix_of(lab, "long")

    new, announced = move_locator(lab, announcements)

    assert announced == [old, new]
    eventually(lambda: lab.r2.out_interfaces(new), ["r2-r1"])
    eventually(lambda: lab.r2.out_interfaces(old), [])


@pytest.mark.parametrize(
    "name, line",
    [
        ("fast", "prefix fc00:9::/40"),
        ("main", "prefix fc00:9::/48 block-len 32 node-len 24"),
        ("main", "prefix fc00:9::/120 block-len 64"),
    ],
    ids=["against the format", "lengths that do not add up", "no room for functions"],
)
def test_a_refused_prefix_changes_nothing(lab, name, line):
    before = lab.r1.show("show running-config zebra")

    assert lab.r1.refusal(f"segment-routing\nsrv6\nlocators\nlocator {name}\n{line}")

    assert lab.r1.show("show running-config zebra") == before
