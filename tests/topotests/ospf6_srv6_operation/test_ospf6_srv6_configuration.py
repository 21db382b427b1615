# SPDX-License-Identifier: GPL-2.0-or-later
"""The commands: typed, read back, removed, loaded from a file, and refused.

    r1 ------- h1
"""

from pathlib import Path

import pytest
from lib.ospf6_sr import sid_manager, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

pytestmark = [pytest.mark.ospf6d]

SRV6 = srv6.section("")
NODE_MSD = srv6.section("node-msd")
INTERFACE = "interface r1-h1"

# Where a line goes, the line, and its shortest `no` form
COMMANDS = [
    (SRV6, "locator a", "no locator a"),
    (SRV6, "locator a algorithm 1 anycast metric 65535", "no locator a"),
    (
        SRV6,
        "locator a metric 70000 external metric-type 1 tag 4294967295"
        " forwarding-address 2001:db8::7",
        "no locator a",
    ),
    (SRV6, "external-locators prefix-list p algorithm 1", "no external-locators"),
    (SRV6, "sid fc00:0:1:a:: behavior end flavor psp", "no sid fc00:0:1:a::"),
    (
        SRV6,
        "sid fc00:0:1:a:: behavior end-x interface r1-h1 neighbor 2.2.2.2 weight 255",
        "no sid fc00:0:1:a::",
    ),
    (SRV6, "sid fc00:0:1:a:: behavior end-dt6", "no sid fc00:0:1:a::"),
    (SRV6, "sid fc00:0:1:a:: behavior end-dt4 vrf red", "no sid fc00:0:1:a::"),
    (SRV6, "sid fc00:0:1:a:: behavior end-dt46 vrf red", "no sid fc00:0:1:a::"),
    (
        SRV6,
        "sid fc00:0:1:a:: behavior end-dx4 interface r1-h1 nexthop 192.0.2.1",
        "no sid fc00:0:1:a::",
    ),
    (
        SRV6,
        "sid fc00:0:1:a:: behavior end-dx6 interface r1-h1 nexthop 2001:db8:1::9",
        "no sid fc00:0:1:a::",
    ),
    (SRV6, "sid-interface r1-h1", "no sid-interface"),
    (SRV6, "data-plane hardware", "no data-plane"),
    (SRV6, "advertise-uninstalled-sids", "no advertise-uninstalled-sids"),
    (SRV6, "o-flag", "no o-flag"),
    (SRV6, "full-width-locators", "no full-width-locators"),
    (NODE_MSD, "max-segs-left 0", "no max-segs-left"),
    (NODE_MSD, "max-end-pop 2", "no max-end-pop"),
    (NODE_MSD, "max-h-encaps 3", "no max-h-encaps"),
    (NODE_MSD, "max-end-d 255", "no max-end-d"),
    (INTERFACE, "ipv6 ospf6 adjacency-weight 5", "no ipv6 ospf6 adjacency-weight"),
    (INTERFACE, "ipv6 ospf6 prefix-attribute node", "no ipv6 ospf6 prefix-attribute"),
    (
        INTERFACE,
        "ipv6 ospf6 link-msd max-end-pop 0",
        "no ipv6 ospf6 link-msd max-end-pop",
    ),
    ("", "debug ospf6 segment-routing", "no debug ospf6 segment-routing"),
    ("", "debug ospf6 lsa srv6-locator", "no debug ospf6 lsa srv6-locator"),
    ("", "debug ospf6 lsa e-inter-router", "no debug ospf6 lsa e-inter-router"),
]

REFUSED = [
    ("locator main algorithm 2", "algorithm 2 is not supported"),
    ("locator main metric 65536", "only an external locator's metric"),
    ("locator a external forwarding-address fe80::1", "must be a global one"),
    ("locator it's", "apostrophe"),
    ("locator " + "n" * 256, "longer than 255"),
    ("external-locators prefix-list p algorithm 127", "algorithm 127 is not supported"),
    ("sid-interface lo", "does not forward through a SID on lo"),
    ("sid-interface " + "n" * 16, "longer than 15"),
    ("sid fe80::1 behavior end", "not a global unicast address"),
    ("sid fc00:0:1:a:: behavior end weight 1", "takes no interface"),
    ("sid fc00:0:1:a:: behavior end vrf red", "takes no VRF"),
    ("sid fc00:0:1:a:: behavior end flavor usp", "Linux does not have End USP"),
    ("sid fc00:0:1:a:: behavior end-x", "needs an interface or a neighbor"),
    ("sid fc00:0:1:a:: behavior end-x neighbor 0.0.0.0", "not a router ID"),
    ("sid fc00:0:1:a:: behavior end-dt6 flavor psp", "only End and End.X have flavors"),
    ("sid fc00:0:1:a:: behavior end-dt4", "needs a VRF device"),
    ("sid fc00:0:1:a:: behavior end-dx4 interface r1-h1", "needs an IPv4 next hop"),
]

ZEBRA_SECTION = """\
segment-routing
 srv6
  locators
   locator second
    prefix fc00:2:1::/48 block-len 32 node-len 16
   exit
  exit
 exit
exit
"""

ROUTER_SECTION = """\
router ospf6
 segment-routing srv6
  data-plane hardware
  locator main
  locator second algorithm 1 metric 5
  external-locators prefix-list p
  sid fc00:2:1:a:: behavior end-x interface r1-h1 weight 2 flavor psp usd
  sid-interface r1-h1
  advertise-uninstalled-sids
  o-flag
  full-width-locators
  node-msd
   max-h-encaps 3
  exit
 exit
exit
"""

INTERFACE_SECTION = """\
interface r1-h1
 ipv6 ospf6 adjacency-weight 5
 ipv6 ospf6 link-msd max-end-d 2
exit
"""


@lab_fixture
def lab(topology):
    topology.router("r1", advertise_uninstalled_sids=False)
    topology.host("h1")
    topology.link("r1", "h1")


@pytest.fixture(scope="module")
def baseline(lab):
    return running(lab)


def running(lab):
    return lab.r1.show("show running-config")


def added(lab, baseline):
    return [
        line.strip()
        for line in running(lab).splitlines()
        if line not in baseline.splitlines()
    ]


def load(lab, text):
    """Read a file with `vtysh -f`. Returns the exit status and the output."""
    path = Path(lab.r1.gear.gearlogdir, "loaded.conf")
    path.write_text(text)
    status, output, errors = lab.r1.gear.net.cmd_status(
        ["vtysh", "-f", str(path)], warn=False
    )
    return status, output + errors


@pytest.fixture
def reset(lab, baseline):
    yield
    lab.r1.configure(
        f"""
        router ospf6
         no segment-routing srv6
         segment-routing srv6
          locator main
        {INTERFACE}
         no ipv6 ospf6 adjacency-weight
         no ipv6 ospf6 link-msd max-end-d
        """
    )
    if "locator second" in running(lab):
        sid_manager.delete_locator(lab.r1, "second")
    assert running(lab) == baseline


@pytest.mark.parametrize("node, line, short_no", COMMANDS, ids=[c[1] for c in COMMANDS])
def test_a_line_reads_back_until_its_no_form(lab, baseline, node, line, short_no):
    for no in {short_no, f"no {line}"}:
        lab.r1.configure(f"{node}\n{line}")
        assert added(lab, baseline) in ([line], ["node-msd", line])

        lab.r1.configure(f"{node}\n{no}")
        assert running(lab) == baseline


def test_removing_what_is_not_there_changes_nothing(lab, baseline):
    for node, _, no in COMMANDS:
        lab.r1.configure(f"{node}\n{no}")
    assert running(lab) == baseline


def test_defaults_are_not_written(lab, baseline):
    srv6.configure(
        lab.r1, "locator main algorithm 0 metric 0\n data-plane linux\n"
        "node-msd\n max-h-encaps 8"
    )
    assert running(lab) == baseline


def test_no_node_msd_restores_every_default(lab, baseline):
    lab.r1.configure(f"{NODE_MSD}\n max-end-d 1\n max-end-pop 1\n exit\n no node-msd")
    assert running(lab) == baseline


def test_a_line_typed_again_replaces_its_options(lab, baseline, reset):
    srv6.configure(
        lab.r1,
        """
        locator main anycast metric 9 external tag 5
        locator main algorithm 1
        sid fc00:0:1:a:: behavior end-x interface r1-h1 weight 3
        sid fc00:0:1:a:: behavior end flavor psp
        sid fc00:0:1:a:: behavior end-dt6
        """,
    )
    assert added(lab, baseline) == [
        "locator main algorithm 1",
        "sid fc00:0:1:a:: behavior end-dt6",
    ]


@pytest.mark.parametrize("line, cause", REFUSED, ids=[cause for _, cause in REFUSED])
def test_a_refused_line_names_the_cause_and_changes_nothing(lab, baseline, line, cause):
    assert cause in lab.r1.refusal(srv6.section(line))

    # The next change must not carry the refused one along.
    srv6.configure(lab.r1, "o-flag\n no o-flag")
    assert running(lab) == baseline


def without_exits(text):
    return "".join(line for line in text.splitlines(True) if line.strip() != "exit")


@pytest.mark.parametrize("edit", [str, without_exits], ids=["exits", "no exits"])
@pytest.mark.parametrize(
    "sections",
    [
        (ZEBRA_SECTION, ROUTER_SECTION, INTERFACE_SECTION),
        (INTERFACE_SECTION, ROUTER_SECTION, ZEBRA_SECTION),
    ],
    ids=["zebra first", "zebra last"],
)
def test_a_file_loads(lab, reset, sections, edit):
    status, output = load(lab, edit("".join(sections)))

    assert status == 0, output
    shown = running(lab)
    assert ROUTER_SECTION.removeprefix("router ospf6\n") in shown
    assert set(INTERFACE_SECTION.splitlines()) <= set(shown.splitlines())
    eventually(lambda: "fc00:2:1:a::" in sid_manager.allocated(lab.r1))


def test_a_refused_line_in_a_file_takes_no_other_with_it(lab, baseline, reset):
    lines = "o-flag\n locator a algorithm 2\n full-width-locators\n"
    status, output = load(lab, INTERFACE_SECTION + srv6.section(lines))

    assert status != 0 and "algorithm 2 is not supported" in output
    assert added(lab, baseline) == [
        "ipv6 ospf6 adjacency-weight 5",
        "ipv6 ospf6 link-msd max-end-d 2",
        "o-flag",
        "full-width-locators",
    ]


def test_a_refused_interface_line_takes_no_other_with_it(lab, baseline, reset):
    *fitting, ninth = (f"ipv6 ospf6 generic-metric {n} 1" for n in range(128, 137))
    others = ["ipv6 ospf6 adjacency-weight 5", "ipv6 ospf6 link-msd max-end-d 2"]

    status, _ = load(lab, "\n".join([INTERFACE, *fitting, *others, ninth, "exit\n"]))
    kept = added(lab, baseline)
    lab.r1.configure("\n".join([INTERFACE, *(f"no {line}" for line in fitting)]))

    assert status != 0 and sorted(kept) == sorted(others + fitting)


def test_the_running_configuration_loads_into_a_new_daemon(lab, reset):
    assert load(lab, ZEBRA_SECTION + ROUTER_SECTION + INTERFACE_SECTION)[0] == 0
    before = running(lab)

    lab.r1.restart_daemon("ospf6d")

    assert running(lab) == before


def test_frr_reload_adds_and_removes_every_line(lab, baseline, reset):
    def reload(shown):
        path = Path(lab.r1.gear.gearlogdir, "reloaded.conf")
        path.write_text(shown.partition("Current configuration:\n")[2])
        bindir = '--bindir "$(dirname "$(command -v vtysh)")"'
        lab.r1.run(f"/usr/lib/frr/frr-reload.py {bindir} --stdout --reload {path}")
        assert running(lab) == shown

    assert load(lab, ROUTER_SECTION + INTERFACE_SECTION)[0] == 0
    everything = running(lab)

    reload(baseline)
    reload(everything)
