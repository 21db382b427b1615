# SPDX-License-Identifier: GPL-2.0-or-later
"""Every form of ospf6d's commands and of zebra's for SRv6, as the daemons list them.

    r2 ------- r1 ---lan--- r3          r4 ------- h4
       area 0      NSSA 1               nothing configured

No form may crash or stall a daemon, or be saved as a line that is not understood.
The lab's teardown finds the leaks.
"""

from contextlib import closing

import pytest
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

from .grammar import forms
from .sweep import Sweep, Terminal

pytestmark = [pytest.mark.ospf6d]

SHARED = """\
affinity-map main bit-position 1
ipv6 prefix-list main seq 5 permit any
ipv6 access-list main seq 5 permit any
route-map main permit 10
exit
key chain main
 key 1
  key-string secret
  cryptographic-algorithm hmac-sha-256
 exit
exit
router ospf6
 redistribute kernel route-map main
 graceful-restart
 graceful-restart helper enable
 segment-routing mpls
  advertise-uninstalled-sids
 exit
 flex-algo 128
  advertise-definition
 exit
exit
"""
ABR = """\
interface r1-r2
 ipv6 ospf6 fast-reroute ti-lfa
exit
router ospf6
 area 0.0.0.1 range 2001:db8:2::/48
 summary-address 2001:db8:e1::/48
exit
router ospf6 vrf absent
exit
"""

# What r1 has
KNOWN = {
    "number": lambda low, high: min(low + 1, high) if low < 128 else low,
    "name": "main",
    "vrf": "default",
    "area": "0.0.0.1",
    "IFNAME": "r1-r2",
    "A.B.C.D": "2.2.2.2",
    "X:X::X:X": "2001:db8::2",
    "X:X::X:X/M": "2001:db8:e1::/48",
    "sid": "fc00:0:1:ff00::",
    "SRLGS": "7,8",
    "exclude-node": "3.3.3.3",
    "include-node": "2.2.2.2",
    "neighbor X:X::X:X": "fe80::2",
}
LOWEST = {
    "number": min,
    "name": "absent",
    "A.B.C.D": "0.0.0.0",
    "X:X::X:X": "::",
    "X:X::X:X/M": "::/0",
}
HIGHEST = {
    "number": max,
    "name": "n" * 300,
    "A.B.C.D": "255.255.255.255",
    "X:X::X:X": "ffff:" * 7 + "ffff",
    "X:X::X:X/M": "ffff:" * 7 + "ffff/128",
}
FILLINGS = [KNOWN, LOWEST, HIGHEST]

# `list` leaves these out.
HIDDEN_VIEWS = ["show ipv6 ospf6 [vrf <NAME|all>] database aggr adv-router A.B.C.D"]
HIDDEN_SETTINGS = ["ipv6 ospf6 bfd (2-255) (50-60000) (50-60000)"]


@lab_fixture
def lab(topology):
    topology.router("r1", config=SHARED + ABR, locator_config="format usid-f3216")
    topology.router("r2", "r3", config=SHARED)
    topology.router("r4", ospf=False, locator=None)
    topology.host("h4")
    topology.area(1, "nssa")
    topology.link("r1", "r2", link_local={"r2": "fe80::2"})
    topology.lan("r1", "r3", area=1, priority={"r1": 0})
    topology.link("r4", "h4")


@pytest.fixture(scope="module", autouse=True)
def externals(lab):
    for n in (1, 2, 3):
        lab[f"r{n}"].run(f"ip route add blackhole 2001:db8:e{n}:1::/64")
    for n in (2, 3):
        eventually(lambda: lab.r1.kernel_routes(f"2001:db8:e{n}:1::/64"))


def restorer(lab, terminal):
    """What brings back the daemon's lines of now, and the adjacency with r2"""
    terminal.go_to(["configure"])
    lines = terminal.configuration()

    def restore():
        terminal.go_to(["configure", *lines])
        with closing(Terminal(lab.r1, "ospf6d")) as ospf6d:
            command = "show ipv6 ospf6 neighbor 2.2.2.2"
            eventually(lambda: "State Full" in ospf6d.type(command)[1], what="r2")

    return restore


def sweep_views(sweep):
    sweep.node([], "ospf", HIDDEN_VIEWS)


def sweep_settings(sweep, interface):
    sweep.node(["configure", f"interface {interface}"], "ospf", HIDDEN_SETTINGS)
    sweep.node(["configure", "route-map main permit 20"], r"\b(match|set) ")
    sweep.node(["configure"], "ospf")


def sweep_zebra(sweep):
    sweep.node([], "srv6")
    sweep.node(["configure"], "segment-routing")


def assert_understood(router, sweep):
    __tracebackhide__ = True
    text = "".join("\n".join([*path, "hostname r", ""]) for path in sweep.saved)
    succeeded, output = router.load(text, "--dryrun")
    assert succeeded, output


def test_the_forms_of_a_command():
    found = {" ".join(each) for each in forms("[no] a ![<b|c N...>] [{d|e}]")}

    setting = ("a b", "a c N", "a c N N")
    starts = ("no a", *setting, *(f"no {each}" for each in setting))
    assert found == {a + b for a in starts for b in ("", " d", " e", " d e", " e d")}


@pytest.mark.parametrize(
    "node, line, removal",
    [
        ("", "debug ospf6 authentication tx", "no debug ospf6 authentication tx"),
        ("router ospf6", "aggregation timer 9", "no aggregation timer 9"),
        (
            "router ospf6",
            "graceful-restart grace-period 9",
            "no graceful-restart grace-period 9",
        ),
        ("interface lo", "ipv6 ospf6 dead-interval 9", "n ipv6 ospf6 dead-interval"),
        (
            "interface lo",
            "ipv6 ospf6 authentication key-id 9 hash-algo md5 key k",
            "no ipv6 ospf6 authentication key-id",
        ),
    ],
)
def test_a_no_form_removes_its_line(lab, node, line, removal):
    lab.r4.configure(f"{node}\n{line}")
    assert line in lab.r4.show("show running-config")

    lab.r4.configure(f"{node}\n{removal}")

    assert line.partition(" 9")[0] not in lab.r4.show("show running-config")


def test_two_ways_to_ask_show_the_same(lab):
    def shown(words):
        return lab.r1.show(f"show ipv6 ospf6 {words}")

    for words in ("route 2001:db8:e2::/48 match", "route 2001:db8:e2::/48 longer"):
        assert "2001:db8:e2:1::/64" in shown(words) and "e3" not in shown(words)
    for vrf in ("", "vrf default"):
        assert "2.2.2.2" in shown(f"{vrf} database linkstate-id 0.0.0.0")
        assert "2.2.2.2" not in shown(f"{vrf} database linkstate-id 9.9.9.9")


def test_the_smallest_ifmtu_carries_an_adjacency(lab):
    def configure(lines):
        for router, interface in ((lab.r1, "r1-r2"), (lab.r2, "r2-r1")):
            router.configure(f"interface {interface}\n{lines}")
        lab.wait_for_adjacencies()

    key = "ipv6 ospf6 authentication key-id 1 hash-algo hmac-sha-256 key k"

    configure(f"{key}\nipv6 ospf6 ifmtu 1")

    assert "ipv6 ospf6 ifmtu 168" in lab.r1.show("show running-config")
    configure(f"no {key}\nno ipv6 ospf6 ifmtu")


@pytest.mark.parametrize("interface, values", [("r4-h4", KNOWN), ("absent", LOWEST)])
def test_ospf6d_with_nothing_configured(lab, interface, values):
    with closing(Terminal(lab.r4, "ospf6d")) as terminal:
        sweep = Sweep(terminal, [{**values, "IFNAME": interface}], brief=True)
        terminal.go_to(["configure", "no router ospf6"])
        sweep_views(sweep)
        sweep_settings(sweep, interface)
        sweep.set_everything()
        sweep_views(sweep)

    assert "no ipv6 ospf6 authentication key-id" in sweep.typed
    assert_understood(lab.r4, sweep)


def test_zebra_with_nothing_configured(lab):
    with closing(Terminal(lab.r4, "zebra")) as terminal:
        sweep = Sweep(terminal, FILLINGS)
        sweep_zebra(sweep)
        sweep.set_everything()
        sweep.node([], "srv6")

    assert {"behavior usid", "no wide-local-id-block"} <= sweep.typed
    assert_understood(lab.r4, sweep)


def test_zebra_with_sids_in_use(lab):
    with closing(Terminal(lab.r1, "zebra")) as terminal:
        sweep = Sweep(terminal, FILLINGS, restorer(lab, terminal))
        sweep_zebra(sweep)

    assert_understood(lab.r1, sweep)


def test_ospf6d_with_neighbors(lab):
    with closing(Terminal(lab.r1, "ospf6d")) as terminal:
        sweep = Sweep(terminal, FILLINGS, restorer(lab, terminal))
        sweep_views(sweep)
        sweep_settings(sweep, "r1-r2")
        sweep.set_everything()
        sweep_views(Sweep(terminal, FILLINGS))

    assert {"no max-end-d", "no group-mode", "global-block 16 16"} <= sweep.typed
    assert_understood(lab.r1, sweep)
