# SPDX-License-Identifier: GPL-2.0-or-later
"""A BGP L3VPN runs over the locators of OSPFv3, with the configurations in l3vpn/.

                  area 1                 area 0
    ce5 ---- pe1 ------ p2 ------ abr3 -------- pe4 ---- ce6
      VRF red        no SRv6                      VRF red

The provider's links have only link-local addresses.
"""

from ipaddress import IPv6Address, IPv6Network
from pathlib import Path

import pytest
from lib.ospf6_sr import srv6
from lib.ospf6_sr.dataplane import kernel_sids, learned_sid
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.probe import Probe
from lib.ospf6_sr.trace import expect_path

pytestmark = [pytest.mark.ospf6d, pytest.mark.bgpd]

CONFIGS = Path(__file__).with_name("l3vpn")
CE5 = {"ipv4": "192.0.2.5", "ipv6": "2001:db8:4::f:5"}
CE6 = {"ipv4": "198.51.100.6", "ipv6": "2001:db8:5::f:6"}
PE4_LOCATOR = "fc00:0:4::/48"
PE4_FUNCTIONS = {"full-sids": "fc00:0:4::/52", "usid": "fc00:0:4:e000::/52"}


@lab_fixture
def lab(topology):
    bare = dict(ospf=False, locator=None)
    topology.router("pe1", "pe4", daemons=("bgpd",), **bare)
    topology.router("p2", "abr3", **bare)
    topology.host("ce5", "ce6")
    topology.link("pe1", "p2", numbered=False)
    topology.link("p2", "abr3", numbered=False)
    topology.link("abr3", "pe4", numbered=False)
    topology.link("pe1", "ce5", numbered=False, vrf={"pe1": "red"})
    topology.link("pe4", "ce6", numbered=False, vrf={"pe4": "red"})


def load(router, name):
    router.run(f"vtysh -f {CONFIGS / name}.conf")


@pytest.fixture(scope="module")
def network(lab):
    for ce, address, pe, gateway in [
        (lab.ce5, CE5["ipv4"], lab.pe1, "192.0.2.1"),
        (lab.ce6, CE6["ipv4"], lab.pe4, "198.51.100.4"),
    ]:
        pe.run("sysctl -w net.vrf.strict_mode=1")
        ce.run(
            f"ip address add {address}/24 dev {ce.name}-{pe.name}"
            f" && ip route add default via {gateway}"
        )
    for router in lab.routers:
        load(router, router.name)


@pytest.fixture(scope="module", params=["full-sids", "usid"])
def sids(request, lab, network):
    routers = lab.pe1, lab.abr3, lab.pe4
    for router in routers:
        load(router, f"{router.name}-{request.param}")
    yield request.param
    for router in routers:
        router.configure("segment-routing\n srv6\n locators\n no locator main")
    for router in routers:
        eventually(lambda: kernel_sids(router), {})


def vpn_sid(pe):
    """The SID that bgpd has made for the VRF."""
    routes = kernel_sids(pe).values()
    (prefix,) = [route["dst"] for route in routes if route["action"] == "End.DT46"]
    return prefix.split("/")[0]


def test_the_far_locator_and_its_sid_cross_the_areas(lab, sids):
    behavior = {"full-sids": "End", "usid": "uN"}[sids]
    learned_sid(lab.pe1, lab.abr3, behavior, within=PE4_LOCATOR)
    (locator,) = srv6.rows(lab.pe1, "locators", prefix=PE4_LOCATOR)
    assert (locator["routeType"], locator["sources"]) == ("inter-area", ["4.4.4.4"])
    assert "segment-routing" not in lab.p2.show("show running-config")


@pytest.mark.parametrize("family", ["ipv4", "ipv6"])
def test_customers_ping_each_other_through_the_far_pes_sid(lab, sids, family):
    probe = Probe(lab.ce5, CE6[family], source=CE5[family])
    path = "ce5-pe1 pe1-p2 p2-abr3 abr3-pe4 pe4-ce6"
    trace = expect_path(lab, probe, path, receiver="ce6")

    sid = vpn_sid(lab.pe4)
    assert IPv6Address(sid) in IPv6Network(PE4_FUNCTIONS[sids])
    assert [hop.headers.destination for hop in trace.hops[1:4]] == 3 * [sid]
    assert [hop.headers.encapsulations for hop in trace.hops] == [0, 1, 1, 1, 0]

    eventually(lambda: lab.ce5.run(f"ping -n -c 3 -i 0.2 -w 5 {CE6[family]}"))
    for router in (lab.pe1, lab.abr3, lab.pe4):
        assert srv6.rows(router, "problems") == []


def test_zebra_shows_that_rp_filter_drops_what_bgpds_sid_decapsulates(lab, sids):
    def warnings():
        shown = lab.pe4.show_json("show segment-routing srv6 sid")
        return {sid: row["warning"] for sid, row in shown.items() if "warning" in row}

    probe = Probe(lab.ce5, CE6["ipv4"], source=CE5["ipv4"])
    path = "ce5-pe1 pe1-p2 p2-abr3 abr3-pe4"
    expect_path(lab, probe, f"{path} pe4-ce6", receiver="ce6")
    lab.pe4.run("sysctl -w net.ipv4.conf.all.rp_filter=2")
    try:
        expect_path(lab, probe, path, receiver=None)
        ((sid, warning),) = warnings().items()
        assert sid == vpn_sid(lab.pe4)
        assert f"SID {sid}: {warning}" in lab.pe4.show("show segment-routing srv6 sid")

        lab.pe4.run(warning.split("'")[1])
        expect_path(lab, probe, f"{path} pe4-ce6", receiver="ce6")
        assert warnings() == {}
    finally:
        lab.pe4.run("sysctl -w net.ipv4.conf.all.rp_filter=0")
