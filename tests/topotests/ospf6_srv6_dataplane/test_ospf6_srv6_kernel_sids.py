# SPDX-License-Identifier: GPL-2.0-or-later
"""r2's SIDs enter and leave its kernel, and are advertised only while they work.

    r1 ====== r2 ------ h3
              |
              +-------- h4, in VRF red

h3 and h4 have one IPv4 address, 192.0.2.9. Behind h3, on its loopback, are two
addresses that r2 has no route to. OSPFv3 runs only between r1 and r2.
"""

import json
from contextlib import ExitStack, contextmanager

import pytest
from lib.ospf6_sr import srv6
from lib.ospf6_sr.dataplane import kernel_sids, learned_sid
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.probe import Probe
from lib.ospf6_sr.trace import expect_path

pytestmark = [pytest.mark.ospf6d]

END = "fc00:0:2::"
SERVICE = "fc00:0:2:100::"
H3, H4, HOST_IPV4 = "2001:db8:3::f:3", "2001:db8:4::f:4", "192.0.2.9"
BEHIND_H3, BEHIND_H3_IPV4 = "2001:db8:ff::3", "198.51.100.3"


@lab_fixture
def lab(topology):
    topology.dead_interval = 20
    topology.router("r1")
    topology.router(
        "r2",
        advertise_uninstalled_sids=False,
        config="""
            interface r2-h3
             ip address 192.0.2.2/24
            interface r2-h4
             ip address 192.0.2.2/24
        """,
    )
    topology.host("h3", "h4")
    topology.link("r1", "r2", numbered=False)
    topology.link("r1", "r2", numbered=False, cost=20)
    topology.link("r2", "h3", ospf=False, link_local={"h3": "fe80::3"})
    topology.link("r2", "h4", ospf=False, vrf={"r2": "red"})


@pytest.fixture(scope="module", autouse=True)
def hosts_and_strict_mode(lab):
    lab.h3.run(
        f"ip address add {HOST_IPV4}/24 dev h3-r2"
        f" && ip address add {BEHIND_H3}/128 dev lo"
        f" && ip address add {BEHIND_H3_IPV4}/32 dev lo"
    )
    lab.h4.run(f"ip address add {HOST_IPV4}/24 dev h4-r2")
    set_strict_mode(lab, 1)


def set_strict_mode(lab, value):
    lab.r2.run(f"sysctl -w net.vrf.strict_mode={value}")


def advertised(lab):
    return set(srv6.column(lab.r1, "sids", "sid", router=lab.r2.router_id))


def expect_end_on(lab, interface, path="r1-r2 r2-h3"):
    eventually(lambda: kernel_sids(lab.r2)[END]["dev"], interface)
    expect_path(lab, Probe(lab.r1, H3, [END]), path, receiver="h3")


def expect_all_sids(lab):
    """End, End.DT6 and two End.X are in the kernel and advertised, and no more."""
    def count():
        installed = set(kernel_sids(lab.r2))
        assert installed == advertised(lab)
        return len(installed)

    eventually(count, 4)


@contextmanager
def service_sid(lab, behavior):
    srv6.configure(lab.r2, f"sid {SERVICE} behavior {behavior}")
    try:
        yield
    finally:
        srv6.configure(lab.r2, f"no sid {SERVICE}")
    expect_all_sids(lab)


@pytest.fixture
def sr0(lab):
    lab.r2.run("ip link add sr0 up type dummy")
    expect_end_on(lab, "sr0")
    yield
    lab.r2.run("ip link del sr0")
    expect_all_sids(lab)


def tunnelled(lab, to):
    source = None if ":" in to else "203.0.113.1"
    return Probe(lab.r1, to, [END, SERVICE], encapsulate=True, source=source)


def test_end_is_on_sid_interface_else_sr0_else_an_ospf_interface(lab):
    expect_all_sids(lab)
    assert kernel_sids(lab.r2)[END]["dev"] in ("r2-r1", "r2-r1-2")

    lab.r2.run("ip link add sr0 up type dummy && ip link add mine up type dummy")
    expect_end_on(lab, "sr0")
    srv6.configure(lab.r2, "sid-interface mine")
    expect_end_on(lab, "mine")

    lab.r2.run("ip link set mine down")
    expect_end_on(lab, "sr0")
    assert srv6.column(lab.r2, "problems", "kind") == ["sidInterface"]
    lab.r2.run("ip link set mine up")
    expect_end_on(lab, "mine")

    lab.r2.run("ip link del mine")
    expect_end_on(lab, "sr0")
    lab.r2.run("ip link del sr0")
    expect_end_on(lab, "r2-r1")
    srv6.configure(lab.r2, "no sid-interface")
    expect_all_sids(lab)


def test_end_moves_when_its_ospf_interface_goes_down(lab):
    expect_end_on(lab, "r2-r1")
    lab.r2.link_down("r2-r1")
    try:
        expect_end_on(lab, "r2-r1-2", "r1-r2-2 r2-h3")
        eventually(lambda: len(advertised(lab)), 3)
    finally:
        lab.r2.link_up("r2-r1")
    expect_all_sids(lab)


def flap_sr0(lab):
    lab.r2.run(r"printf 'link set sr0 down\nlink set sr0 up\n' | ip -batch -")


def test_sids_outlast_a_flap_that_ospf6d_hardly_sees(lab, sr0):
    """The kernel removes an interface's routes the moment that it goes down."""
    flap_sr0(lab)
    expect_end_on(lab, "sr0")


def test_sids_outlast_a_flap_when_zebra_reads_both_moves_at_once(lab, sr0):
    """zebra puts back what the kernel has dropped, and then gets the same route."""

    def ups():
        shown = lab.r2.run("vtysh -d zebra -c 'show interface sr0 json'")
        return json.loads(shown)["sr0"]["linkUps"]

    def sends():
        return lab.r2.log().count(f"SR: add {END}/128")

    lab.r2.configure("debug ospf6 segment-routing")
    ups_before, sends_before = ups(), sends()
    with ExitStack() as stalled_ospf6d:
        stalled_ospf6d.enter_context(lab.r2.stalled("ospf6d"))
        # In this mode the kernel does not report the routes that go.
        lab.r2.run("sysctl -w net.ipv4.nexthop_compat_mode=0")
        flap_sr0(lab)
        lab.r2.run("sysctl -w net.ipv4.nexthop_compat_mode=1")
        eventually(lambda: ups() > ups_before)
        eventually(lambda: END in kernel_sids(lab.r2))

        with lab.r2.stalled("zebra"):
            stalled_ospf6d.close()
            eventually(sends, sends_before + 2)
    lab.r2.configure("no debug ospf6 segment-routing")
    expect_end_on(lab, "sr0")


@pytest.mark.parametrize(
    "behavior, name, code_point, in_kernel, deliveries",
    [
        ("end-dt6", "End.DT6", 18, {}, {H3: "h3"}),
        ("end-dt6 vrf red", "End.DT6", 18, {"table": "10"}, {H4: "h4"}),
        ("end-dt4 vrf red", "End.DT4", 19, {"vrftable": "10"}, {HOST_IPV4: "h4"}),
        (
            "end-dt46 vrf red",
            *("End.DT46", 20, {"vrftable": "10"}, {H4: "h4", HOST_IPV4: "h4"}),
        ),
        (
            f"end-dx6 interface r2-h3 nexthop {H3}",
            *("End.DX6", 16, {"nh6": H3}, {BEHIND_H3: "h3"}),
        ),
        (
            "end-dx6 interface r2-h3 nexthop fe80::3",
            *("End.DX6", 16, {}, {BEHIND_H3: "h3"}),
        ),
        (
            f"end-dx4 interface r2-h3 nexthop {HOST_IPV4}",
            *("End.DX4", 17, {"nh4": HOST_IPV4}, {BEHIND_H3_IPV4: "h3"}),
        ),
    ],
    ids=["dt6", "dt6-vrf", "dt4", "dt46", "dx6", "dx6-link-local", "dx4"],
)
def test_a_service_sid_decapsulates(
    lab, behavior, name, code_point, in_kernel, deliveries
):
    with service_sid(lab, behavior):
        route = eventually(lambda: kernel_sids(lab.r2)[SERVICE])
        assert route["action"] == name
        assert {key: str(route[key]) for key in in_kernel} == in_kernel
        for to, host in deliveries.items():
            path = f"r1-r2 r2-{host}"
            trace = expect_path(lab, tunnelled(lab, to), path, receiver=host)
            assert trace.hops[-1].headers == (to, None, None, 0)

        # A cross-connect is advertised with an adjacency, and the hosts have none.
        if name.startswith("End.DT"):
            row = learned_sid(lab.r1, lab.r2, name, sid=SERVICE)
            assert row["codePoint"] == code_point
            vrf = "red" if "red" in behavior else "default"
            shown = lab.r2.show(f"show segment-routing srv6 sid {SERVICE}")
            assert f"VRF '{vrf}'" in shown


@pytest.mark.parametrize(
    "behavior, name, code_point, to",
    [
        ("end-dx6 interface r2-r1-2", "End.DX6", 16, "2001:db8::1"),
        ("end-dx4 interface r2-r1-2 nexthop 10.0.0.1", "End.DX4", 17, "10.0.0.1"),
    ],
    ids=["dx6", "dx4"],
)
def test_a_cross_connect_to_a_neighbour_is_advertised_on_its_link(
    lab, behavior, name, code_point, to
):
    lab.r1.run("ip address replace 10.0.0.1/24 dev r1-r2-2")
    lab.r2.run("ip address replace 10.0.0.2/24 dev r2-r1-2")
    with service_sid(lab, behavior):
        row = learned_sid(lab.r1, lab.r2, name, over="r2-r1-2", to=lab.r1)
        assert (row["sid"], row["codePoint"]) == (SERVICE, code_point)
        assert kernel_sids(lab.r2)[SERVICE]["action"] == name
        expect_path(lab, tunnelled(lab, to), "r1-r2 r2-r1-2", receiver="r1")


def test_a_refused_sid_is_explained_and_advertised_only_once_mended(lab, sr0):
    """On a new device, as zebra keeps the next hops that the kernel took earlier."""
    set_strict_mode(lab, 0)
    try:
        with service_sid(lab, "end-dt4 vrf red"):
            (problem,) = eventually(lambda: srv6.rows(lab.r2, "problems"))
            assert f"End.DT4 SID {SERVICE}" in problem["problem"]
            assert "the kernel refused it" in problem["problem"]
            assert "net.vrf.strict_mode=1" in problem["remedy"]

            # A later SID shows that r1 is up to date.
            srv6.configure(lab.r2, "sid fc00:0:2:200:: behavior end-dt6")
            learned_sid(lab.r1, lab.r2, "End.DT6", sid="fc00:0:2:200::")
            srv6.configure(lab.r2, "no sid fc00:0:2:200::")
            assert SERVICE not in advertised(lab) | set(kernel_sids(lab.r2))

            set_strict_mode(lab, 1)
            assert learned_sid(lab.r1, lab.r2, "End.DT4")["sid"] == SERVICE
            expect_path(lab, tunnelled(lab, HOST_IPV4), "r1-r2 r2-h4", receiver="h4")
            assert srv6.rows(lab.r2, "problems") == []
    finally:
        set_strict_mode(lab, 1)


@pytest.mark.parametrize(
    "behavior, to, host, device",
    [
        ("end-dt46 vrf red", HOST_IPV4, "h4", "red"),
        (f"end-dx4 interface r2-h3 nexthop {HOST_IPV4}", BEHIND_H3_IPV4, "h3", "r2-r1"),
    ],
    ids=["dt46", "dx4"],
)
def test_rp_filter_drops_ipv4_until_the_remedy_is_run(lab, behavior, to, host, device):
    """systemd's default is loose mode, which needs an IPv4 address on the device."""
    def remedies():
        rows = srv6.rows(lab.r2, "problems", kind="rpFilter")
        return [row["remedy"] for row in rows if f" on {device} " in row["problem"]]

    def expect(arrives):
        eventually(lambda: not remedies(), arrives)
        path = f"r1-r2 r2-{host}" if arrives else "r1-r2"
        expect_path(lab, tunnelled(lab, to), path, receiver=host if arrives else None)

    # The route back to the source is by the other link to r1, as a VPN's may be.
    table = "vrf red" if device == "red" else ""
    route = f"203.0.113.0/24 dev r2-r1-2 {table}"
    address = f"10.9.9.9/32 dev {device}"
    lab.r2.run(f"ip address flush to 10.0.0.0/8 && ip route add {route}")
    lab.r2.run("sysctl -w net.ipv4.conf.all.rp_filter=2")
    try:
        with service_sid(lab, behavior):
            expect(arrives=False)
            lab.r2.run(f"ip address add {address}")
            expect(arrives=True)
            lab.r2.run("sysctl -w net.ipv4.conf.all.rp_filter=1")
            expect(arrives=False)

            lab.r2.run(remedies()[0].split("'")[1])
            expect(arrives=True)
    finally:
        lab.r2.run("sysctl -w net.ipv4.conf.all.rp_filter=0")
        lab.r2.run(f"ip address flush to 10.0.0.0/8 && ip route del {route}")
    if table:
        assert f"SID {SERVICE}/128: rp_filter on red drops" in lab.r2.log("zebra")


def test_a_service_sid_goes_and_returns_with_its_vrf(lab):
    probe = tunnelled(lab, HOST_IPV4)
    with service_sid(lab, "end-dt4 vrf red"):
        learned_sid(lab.r1, lab.r2, "End.DT4")
        lab.r2.run("ip link del red")
        try:
            expect_all_sids(lab)
            assert srv6.column(lab.r2, "localSids", "state", sid=SERVICE) == ["no-vrf"]
        finally:
            lab.r2.run("ip link add red up type vrf table 10")
            lab.r2.run("ip link set r2-h4 master red")
        learned_sid(lab.r1, lab.r2, "End.DT4")
        expect_path(lab, probe, "r1-r2 r2-h4", receiver="h4")
        listed = lab.r2.show_json("show segment-routing srv6 sid")[SERVICE]
        assert listed["context"]["vrfName"] == "red"


def routes_of_srv6(lab):
    """The SIDs, the locator's discard route and the next hops of the End.X SIDs."""
    routes = lab.r2.kernel_routes()
    return [each for each in routes if each["dst"].startswith((END[:-1], "100::"))]


@pytest.mark.parametrize("line", ["locator main", "segment-routing srv6"])
def test_everything_leaves_the_kernel_with_its_configuration(lab, line):
    expect_all_sids(lab)
    srv6.configure(lab.r2, f"no {line}")
    try:
        eventually(lambda: routes_of_srv6(lab), [])
        eventually(lambda: advertised(lab), set())
    finally:
        srv6.configure(lab.r2, "locator main")
    expect_all_sids(lab)


def test_sids_return_after_zebra_restarts(lab):
    expect_all_sids(lab)
    lab.r2.stop_daemon("zebra")
    assert kernel_sids(lab.r2) == {}
    lab.r2.start_daemon("zebra")
    expect_all_sids(lab)

    sid = learned_sid(lab.r1, lab.r2, "End.X", over="r2-r1-2")["sid"]
    probe = Probe(lab.r1, lab.r1.loopback, [END, sid])
    expect_path(lab, probe, "r1-r2 r2-r1-2", receiver="r1")


def test_everything_leaves_the_kernel_with_ospf6d(lab):
    expect_all_sids(lab)
    lab.r2.stop_daemon("ospf6d")
    try:
        eventually(lambda: routes_of_srv6(lab), [])
    finally:
        lab.r2.start_daemon("ospf6d")
    expect_all_sids(lab)
