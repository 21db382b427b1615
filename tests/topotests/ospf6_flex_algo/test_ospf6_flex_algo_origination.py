# SPDX-License-Identifier: GPL-2.0-or-later
"""The commands of Flexible Algorithm, and what a router advertises for them.

    r1 ------- n9

r1 advertises a definition of algorithm 128, with every default.
"""

import re
from pathlib import Path

import pytest
from lib.ospf6_sr import flex, lsa, srv6, tlv
from lib.ospf6_sr.flex import Attributes, definition
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.release import IS_10_3

from .plane import NODE, link_params, shown

pytestmark = [pytest.mark.ospf6d]

R1, N9 = "1.1.1.1", "9.9.9.9"
INTERFACE = "interface r1-n9"
COLORS = {"red": 0, "green": 31, "blue": 40, "black": 1023}
RED, GREEN, BLUE, BLACK = COLORS.values()
MAPS = "".join(f"affinity-map {n} bit-position {bit}\n" for n, bit in COLORS.items())
BARE = f"{NODE}\n advertise-definition\n exit\n exit\n"

# 1000 Mbit/s
MAX_BW = "max-bw 1.25e8"

EVERY_LINE = """\
 flex-algo 128
  advertise-definition
  priority 200
  metric-type bandwidth
  prefix-metric
  affinity exclude-any blue red
  affinity include-any green
  affinity include-all green red
  affinity reverse exclude-any green
  affinity reverse include-any blue
  affinity reverse include-all red
  exclude-srlg 7 4294967295
  minimum-bandwidth 8
  maximum-delay 5000
  reference-bandwidth 1000 granularity 16
  group-mode
 exit
"""

EVERY_ATTRIBUTE = f"""\
{INTERFACE}
 ipv6 ospf6 srlg 7 4294967295
 ipv6 ospf6 generic-metric 200 9
exit
""" + link_params(
    "r1-n9",
    MAX_BW,
    "metric 30",
    "delay 2500 min 2000 max 3000",
    "affinity-mode both",
    "affinity red green",
)


@lab_fixture
def lab(topology):
    topology.router("r1", config=MAPS + BARE)
    topology.neighbor("n9")
    topology.link("r1", "n9")


def running(lab):
    """Without the log files, which the framework gives to each daemon."""
    return re.sub(r"(?m)^log file .*\n", "", lab.r1.show("show running-config"))


@pytest.fixture(scope="module")
def baseline(lab):
    return running(lab)


def added(lab, baseline):
    lines = running(lab).splitlines()
    return [line.strip() for line in lines if line not in baseline.splitlines()]


@pytest.fixture
def reset(lab, baseline):
    yield
    lines = [INTERFACE, "no link-params", "no bandwidth"]
    lines += [f"no {it}" for it in added(lab, baseline) if it.startswith("ipv6 ospf6")]
    lines += ["exit", "router ospf6"]
    lines += [f"no {it}" for it in added(lab, baseline) if it.startswith("flex-algo")]
    lines += ["no flex-algo 128", "exit", MAPS, BARE]
    lab.r1.configure("\n".join(lines))
    assert running(lab) == baseline


def defines(lab, *wanted):
    __tracebackhide__ = True
    eventually(lambda: list(flex.definitions(lab.n9, R1).values()), list(wanted))


def describes(lab, **fields):
    """Without fields, the link has no attributes at all."""
    __tracebackhide__ = True
    link = N9, lab.n9.link_to_daemon().neighbor_interface_id
    wanted = {link: Attributes(**fields)} if fields else {}
    eventually(lambda: flex.link_attributes(lab.n9, R1), wanted)


def set_params(lab, *lines):
    lab.r1.configure(link_params("r1-n9", *lines))


def as_file(running_config):
    return running_config.partition("Current configuration:\n")[2]


def load(lab, text, command="vtysh -f"):
    path = Path(lab.r1.gear.gearlogdir, "loaded.conf")
    path.write_text(text)
    lab.r1.run(f"{command} {path}")


# The definition


def test_a_definition_with_every_line(lab, reset):
    defines(lab, bytes.fromhex("0010 0004 80 00 00 80"))

    lab.r1.configure(f"router ospf6\n{EVERY_LINE}")

    assert EVERY_LINE in running(lab)
    wanted = bytes.fromhex(
        "0010 0070 80 03 00 c8"  # the bandwidth metric, SPF, priority 200
        "0001 0008 00000001 00000100"  # exclude 0 and 40
        "0002 0004 80000000"  # include any of 31
        "0003 0004 80000001"  # include all of 0 and 31
        "0004 0004 80000000"  # the M-flag
        "0005 0008 00000007 ffffffff"  # SRLGs
        "0006 0004 49742400"  # at least 1e6 bytes a second
        "0007 0004 00001388"  # at most 5000 microseconds
        "0008 000c 80000000 4cee6b28 49f42400"  # the G-flag, 1.25e8 in steps of 2e6
        "000a 0004 80000000"  # in reverse: exclude 31
        "000b 0008 00000000 00000100"  # include any of 40
        "000c 0004 00000001"  # include all of 0
    )
    defines(lab, wanted)


def with_subs(*sub_tlvs):
    return definition(128, *sub_tlvs)


# A line, its shortest `no` form, and the definition that it makes
LINES = [
    ("priority 0", "no priority", definition(128, priority=0)),
    ("metric-type delay", "no metric-type", definition(128, metric=flex.DELAY)),
    ("metric-type te", "no metric-type", definition(128, metric=flex.TE)),
    ("metric-type generic 255", "no metric-type", definition(128, metric=255)),
    ("prefix-metric", None, with_subs(flex.flags(flex.M_FLAG))),
    ("affinity exclude-any black", None, with_subs(flex.exclude_any(BLACK))),
    (
        "affinity reverse include-all blue red",
        None,
        with_subs(flex.include_all(RED, BLUE, reverse=True)),
    ),
    ("exclude-srlg 0 5", None, with_subs(flex.exclude_srlg(0, 5))),
    (
        "minimum-bandwidth 4294967295",
        "no minimum-bandwidth",
        with_subs(flex.minimum_bandwidth(4294967295)),
    ),
    (
        "maximum-delay 16777215",
        "no maximum-delay",
        with_subs(flex.maximum_delay(16777215)),
    ),
    (
        "reference-bandwidth 100 granularity 10",
        "no reference-bandwidth",
        with_subs(flex.reference_bandwidth(100, 10)),
    ),
    (
        "bandwidth-threshold 10 metric 4294967295",
        "no bandwidth-threshold 10",
        with_subs(flex.thresholds((10, 4294967295))),
    ),
]


@pytest.mark.parametrize("line, short_no, fad", LINES, ids=[each[0] for each in LINES])
def test_a_line_is_sent_and_reads_back_until_its_no_form(
    lab, baseline, line, short_no, fad
):
    for no in filter(None, [short_no, f"no {line}"]):
        lab.r1.configure(f"{NODE}\n{line}")
        assert added(lab, baseline) == [line]
        defines(lab, fad)

        lab.r1.configure(f"{NODE}\n{no}")
        assert running(lab) == baseline
        defines(lab, definition(128))


def test_defaults_and_removing_what_is_not_there_change_nothing(lab, baseline):
    lines = ["priority 128", "metric-type igp", "no group-mode"]
    lines += [f"no {line}" for line, _, _ in LINES]
    lines += ["exit", "no flex-algo 129", "exit", INTERFACE]
    lines += ["no ipv6 ospf6 srlg 1", "no ipv6 ospf6 generic-metric bandwidth"]

    lab.r1.configure("\n".join([NODE, *lines]))

    assert running(lab) == baseline


def test_lists_add_up_and_other_lines_replace(lab, baseline, reset):
    lab.r1.configure(
        f"""{NODE}
        affinity include-any red green
        affinity include-any blue red blue
        no affinity include-any green
        exclude-srlg 1 02
        exclude-srlg 2 3
        no exclude-srlg 01
        reference-bandwidth 5 granularity 2
        reference-bandwidth 6
        """
    )

    assert added(lab, baseline) == [
        "affinity include-any blue red",
        "exclude-srlg 2 3",
        "reference-bandwidth 6",
    ]
    lists = flex.include_any(RED, BLUE), flex.exclude_srlg(2, 3)
    defines(lab, with_subs(*lists, flex.reference_bandwidth(6)))


def test_thresholds_are_sent_in_ascending_order(lab, reset):
    steps = [(1000, 5), (20, 1), (100, 50), (20, 300)]
    lines = [f"bandwidth-threshold {at} metric {metric}" for at, metric in steps]

    lab.r1.configure("\n".join([NODE, *lines, "group-mode"]))

    ascending = flex.thresholds((20, 300), (100, 50), (1000, 5), group=True)
    defines(lab, with_subs(ascending))


def test_a_definition_waits_for_its_colors_and_follows_them(lab, reset):
    lab.r1.configure(f"{NODE}\n affinity exclude-any red pink")
    defines(lab)
    assert "no affinity-map pink" in shown(lab.r1)["problem"]
    assert srv6.rows(lab.r1, "problems", kind="unknownAffinity")

    for position in (5, 70):
        lab.r1.configure(f"affinity-map pink bit-position {position}")
        defines(lab, with_subs(flex.exclude_any(RED, position)))
    assert "problem" not in shown(lab.r1)

    lab.r1.configure("no affinity-map pink")
    defines(lab)
    eventually(lambda: flex.algorithms(lab.n9, R1), [0, 1])


def test_all_128_definitions_are_sent_in_lsas_that_fit_a_packet(lab, reset):
    everyone = range(128, 256)
    block = "flex-algo {}\n advertise-definition\n affinity exclude-any black\n exit\n"

    load(lab, "router ospf6\n" + "".join(map(block.format, everyone)))

    eventually(
        lambda: flex.definitions(lab.n9, R1),
        {each: definition(each, flex.exclude_any(BLACK)) for each in everyone},
    )
    eventually(lambda: flex.algorithms(lab.n9, R1), [0, 1, *everyone])
    assert max(map(len, lab.n9.heard(lsa.ROUTER_INFORMATION, R1))) < 1280 - 60


# Link attributes


def test_a_link_with_every_attribute(lab, reset):
    def sub_tlvs():
        (heard,) = lab.n9.heard(lsa.E_ROUTER, R1)
        (link,) = tlv.values(heard.body[4:], lsa.TLV_ROUTER_LINK)
        return [it for it in tlv.split(link[16:]) if it.type != lsa.SUB_END_X_SID]

    lab.r1.configure(EVERY_ATTRIBUTE)

    asla = bytes.fromhex(
        "04 00 0000 50000000"  # only a standard mask, with the S-bit and the X-bit
        "000c 0008 00000007 ffffffff"  # SRLGs
        "000e 0008 000007d0 00000bb8"  # a delay from 2000 to 3000
        "0014 0004 80000001"  # colors 0 and 31
        "0015 0004 80000001"  # the same, extended
        "0016 0004 0000001e"  # TE metric 30
        "0022 0008 c8 000000 00000009"  # a metric of type 200
    )
    for_repairs = bytes.fromhex("04 00 0000 20000000 000c 0008 00000007 ffffffff")
    wanted = [(11, for_repairs), (11, asla), (23, bytes.fromhex("4cee6b28"))]
    eventually(lambda: sorted(sub_tlvs()), wanted)


def test_link_params_are_followed(lab, reset):
    describes(lab)
    steps = [
        ("delay 100", {"delay": (100, 100)}),
        ("delay 16777215", {"delay": (16777215, 16777215)}),
        ("delay 100 min 90 max 110", {"delay": (90, 110)}),
        ("no delay", {}),
        ("metric 4294967295", {"te_metric": 4294967295}),
        ("metric 0", {"te_metric": 0}),
        ("no metric", {}),
        ("admin-grp 0x80000002", {"admin_group": {1, 31}}),
        ("no admin-grp", {}),
        ("affinity red black", {"extended_admin_group": {RED, BLACK}}),
        ("no affinity black", {"extended_admin_group": {RED}}),
        ("affinity-mode standard", {"admin_group": {RED}}),
        ("affinity-mode extended", {"extended_admin_group": {RED}}),
        ("no affinity red", {}),
        ("max-bw 2.5e9", {"bandwidth": 20000}),
    ]
    set_params(lab, MAX_BW)
    for line, fields in steps:
        set_params(lab, line)
        describes(lab, **{"bandwidth": 1000, **fields})

    lab.r1.configure(f"{INTERFACE}\n no link-params")
    describes(lab)


def test_without_max_bw_the_bandwidth_is_zebras_default(lab, reset):
    """That is the interface's `bandwidth` or else 10 Mbit/s, whatever its speed."""
    set_params(lab, "metric 5")
    describes(lab, te_metric=5, bandwidth=10)

    lab.r1.configure(f"{INTERFACE}\n no link-params\n bandwidth 8000\n link-params")
    describes(lab, bandwidth=8000)


def test_a_color_that_moves_moves_in_the_link_and_the_definition(lab, reset):
    lab.r1.configure(f"{NODE}\n affinity include-all blue")
    set_params(lab, MAX_BW, "affinity blue")
    describes(lab, bandwidth=1000, extended_admin_group={BLUE})

    lab.r1.configure("affinity-map blue bit-position 3")

    describes(lab, bandwidth=1000, extended_admin_group={3})
    defines(lab, with_subs(flex.include_all(3)))


def test_a_color_that_moves_below_bit_32_is_in_both_groups(lab, reset):
    set_params(lab, MAX_BW, "affinity-mode both", "affinity red green")
    lab.r1.configure("affinity-map green bit-position 41")
    describes(lab, bandwidth=1000, admin_group={RED}, extended_admin_group={RED, 41})

    lab.r1.configure("affinity-map green bit-position 2")

    describes(lab, bandwidth=1000, admin_group={RED, 2}, extended_admin_group={RED, 2})


def test_a_color_that_zebra_refuses_to_drop_stays_in_the_definition(lab, reset):
    lab.r1.configure(f"{NODE}\n affinity include-all blue")
    set_params(lab, "affinity blue")

    assert lab.r1.refusal("no affinity-map blue")

    lab.r1.configure(f"{NODE}\n priority 1")
    defines(lab, definition(128, flex.include_all(BLUE), priority=1))


def test_our_interface_commands_need_no_link_params(lab, baseline, reset):
    steps = [
        ("srlg 1 2", {"srlgs": {1, 2}}),
        ("srlg 0", {"srlgs": {0, 1, 2}}),
        ("no srlg 1 2", {"srlgs": {0}}),
        ("no srlg 0", {}),
        ("generic-metric bandwidth 5", {"generic_metrics": {3: 5}}),
        ("generic-metric 255 1", {"generic_metrics": {3: 5, 255: 1}}),
        ("generic-metric 255 4294967295", {"generic_metrics": {3: 5, 255: 4294967295}}),
        ("no generic-metric 255", {"generic_metrics": {3: 5}}),
        ("no generic-metric bandwidth 5", {}),
    ]
    for step, fields in steps:
        _, no, line = step.rpartition("no ")
        lab.r1.configure(f"{INTERFACE}\n{no}ipv6 ospf6 {line}")
        describes(lab, **fields)
    assert running(lab) == baseline


def test_attributes_are_for_algorithms_only_while_one_is_configured(lab, reset):
    """The bandwidth is for no application, and policies need it."""
    set_params(lab, MAX_BW, "metric 5")
    describes(lab, bandwidth=1000, te_metric=5)

    lab.r1.configure("router ospf6\n no flex-algo 128")
    describes(lab, bandwidth=1000)
    defines(lab)
    eventually(lambda: flex.algorithms(lab.n9, R1), [0, 1])
    assert "Nothing to show" in lab.r1.show("show ipv6 ospf6 flex-algo")

    lab.r1.configure(NODE)
    describes(lab, bandwidth=1000, te_metric=5)
    defines(lab)


def test_attributes_changed_while_the_link_is_down_are_sent_later(lab, reset):
    set_params(lab, MAX_BW, "metric 5")
    describes(lab, bandwidth=1000, te_metric=5)
    lab.r1.link_down("r1-n9")
    eventually(lambda: not lab.r1.neighbor_states())

    set_params(lab, "no metric", "delay 6")
    lab.r1.link_up("r1-n9")

    describes(lab, bandwidth=1000, delay=(6, 6))


# Refusals


def each_of(line, first, last):
    return "\n".join(line.format(number) for number in range(first, last + 1))


THRESHOLD = "bandwidth-threshold {} metric 1"
GENERIC = "ipv6 ospf6 generic-metric {} 1"

# Where a line goes, what is there already, the line and the cause
REFUSED = [
    ("router ospf6", "", "flex-algo 127", "Unknown command"),
    (NODE, "", "metric-type generic 127", "Unknown command"),
    (NODE, "", "affinity exclude-any red it's", "apostrophe"),
    (NODE, "", "affinity exclude-any red " + "n" * 40, "longer than"),
    (NODE, "reference-bandwidth 5", THRESHOLD.format(1), "cannot have both"),
    (NODE, THRESHOLD.format(1), "reference-bandwidth 5", "cannot have both"),
    (NODE, each_of(THRESHOLD, 1, 8), THRESHOLD.format(9), "Too many"),
    (NODE, each_of("exclude-srlg {}", 1, 31), "exclude-srlg 32 33", "Too many"),
    (NODE, "", "exclude-srlg" + " 1" * 17, "takes at most 16"),
    (INTERFACE, each_of("ipv6 ospf6 srlg {}", 1, 32), "ipv6 ospf6 srlg 33", "Too many"),
    (INTERFACE, each_of(GENERIC, 128, 135), GENERIC.format(136), "Too many"),
]


@pytest.mark.parametrize(
    "node, before, line, cause", REFUSED, ids=[each[2][:30] for each in REFUSED]
)
def test_a_refused_line_names_the_cause_and_changes_nothing(
    lab, reset, node, before, line, cause
):
    lab.r1.configure(f"{node}\n{before}")
    accepted = running(lab)

    assert cause in lab.r1.refusal(f"{node}\n{line}")

    # The next change must not carry the refused one along.
    lab.r1.configure(f"{NODE}\n priority 1\n no priority")
    assert running(lab) == accepted


# The whole configuration


def test_frr_reload_adds_changes_and_removes_every_line(lab, reset):
    def reload(text):
        bindir = '--bindir "$(dirname "$(command -v vtysh)")"'
        command = f"/usr/lib/frr/frr-reload.py {bindir} --stdout --reload"
        load(lab, as_file(text), command)
        assert running(lab) == text

    # frr-reload.py empties zebra's link-params node, but never removes it.
    # FRR 10.3 has no `no max-bw`.
    set_params(lab, *[MAX_BW] * IS_10_3)
    nothing = running(lab)
    load(lab, f"{EVERY_ATTRIBUTE}router ospf6\n{EVERY_LINE}flex-algo 129\npriority 1\n")
    everything = running(lab)
    changed = (
        everything.replace("exclude-any blue red", "exclude-any black red")
        .replace("srlg 7 4294967295", "srlg 7 8")
        .replace("reference-bandwidth 1000 granularity 16", THRESHOLD.format(5))
    )

    for text in (nothing, everything, changed):
        reload(text)


@pytest.mark.parametrize("daemon", ["ospf6d", "zebra"])
def test_a_restarted_daemon_advertises_the_same(lab, reset, daemon):
    lab.r1.configure(f"{NODE}\n affinity exclude-any blue")
    set_params(lab, MAX_BW, "affinity red")
    lab.r1.configure(f"{INTERFACE}\n ipv6 ospf6 srlg 4")
    before = running(lab)

    lab.r1.restart_daemon(daemon)

    eventually(lambda: running(lab), before)
    # What the neighbour heard before the restart lacks these.
    lab.r1.configure(f"{NODE}\n priority 1\n{INTERFACE}\n ipv6 ospf6 srlg 5")
    defines(lab, definition(128, flex.exclude_any(BLUE), priority=1))
    describes(lab, bandwidth=1000, extended_admin_group={RED}, srlgs={4, 5})


def test_without_srv6_a_router_only_defines_and_describes(lab, reset):
    set_params(lab, MAX_BW, "metric 5")
    eventually(lambda: flex.algorithms(lab.n9, R1), [0, 1, 128])

    lab.r1.configure("router ospf6\n no segment-routing srv6")
    try:
        eventually(lambda: flex.algorithms(lab.n9, R1), None)
        eventually(lambda: lab.n9.heard(lsa.SRV6_LOCATOR, R1), [])
        lab.r1.configure(f"{NODE}\n metric-type te")
        set_params(lab, "metric 6")
        defines(lab, definition(128, metric=flex.TE))
        describes(lab, bandwidth=1000, te_metric=6)
        row = shown(lab.r1)
        assert (row["participating"], row["definedBy"]) == (False, R1)
        assert "SRv6 is not enabled" in row["state"]

        lab.r1.configure("router ospf6\n no flex-algo 128")
        for type in (lsa.ROUTER_INFORMATION, lsa.E_ROUTER):
            eventually(lambda: lab.n9.heard(type, R1), [])

        lab.r1.configure(BARE)
        defines(lab, definition(128))
        describes(lab, bandwidth=1000, te_metric=6)
    finally:
        srv6.configure(lab.r1, "locator main\n advertise-uninstalled-sids")
    eventually(lambda: flex.algorithms(lab.n9, R1), [0, 1, 128])
