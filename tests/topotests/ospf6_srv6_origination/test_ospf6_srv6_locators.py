# SPDX-License-Identifier: GPL-2.0-or-later
"""The SIDs that come of each kind of locator, and of sharing zebra with staticd.

    r1 ------- n9

r1 keeps its locator "main" throughout; the tests work on a second one, "extra".
The End.DT6 SID for repairs is off, except in its own test.
"""

from ipaddress import IPv6Address, IPv6Network

import pytest
from lib.ospf6_sr import heard_prefixes, heard_sids, lsa, sid_manager, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.release import IS_10_3, after_10_3, only_after_10_3

pytestmark = [pytest.mark.ospf6d]

R1 = "1.1.1.1"
MAIN = "fc00:0:1::/48"
MAIN_SIDS = {"fc00:0:1::", "fc00:0:1:1::"}
STATIC_SIDS = "segment-routing\n srv6\n static-sids\n"

# RFC 8986 section 10.2.2 and RFC 9800 section 12.1
END, END_PSP, END_USD, END_X, END_X_PSP, END_X_PSP_USP = 1, 2, 28, 5, 6, 8
UN, UN_PSP, UA, UA_PSP = 43, 44, 52, 53


@lab_fixture
def lab(topology):
    config = srv6.section("sid-reuse-delay 0\nno repair-sid")
    topology.router("r1", daemons=["staticd"], config=config)
    topology.neighbor("n9")
    topology.link("r1", "n9")


@pytest.fixture(autouse=True)
def only_main(lab):
    def wait():
        eventually(lambda: heard_sids.values(lab.n9, R1), MAIN_SIDS)
        eventually(lambda: sid_manager.allocated(lab.r1), MAIN_SIDS)

    wait()
    yield
    lines = lab.r1.show("show running-config ospf6d").splitlines()
    undo = [f"no {line}" for line in lines if line.startswith("  sid ")]
    srv6.configure(lab.r1, "\n".join([*undo, "no locator extra", "no data-plane"]))
    wait()
    if "extra" in lab.r1.show("show segment-routing srv6 locator"):
        sid_manager.delete_locator(lab.r1, "extra")


def add_extra(lab, definition, *lines):
    sid_manager.configure_locator(lab.r1, "extra", definition)
    srv6.configure(lab.r1, "\n".join(["locator extra", *lines]))


def extra_sids(lab):
    """(behaviour, structure) by value, of all SIDs but the automatic ones of main."""
    sids = heard_sids.end_sids(lab.n9, R1) + heard_sids.adjacency_sids(lab.n9, R1)
    extra = (sid for sid in sids if sid.value not in MAIN_SIDS)
    return {sid.value: (sid.behavior, sid.structure) for sid in extra}


def extra_behaviors(lab):
    return {value: behavior for value, (behavior, _) in extra_sids(lab).items()}


def problems(lab, kind, about):
    texts = srv6.column(lab.r1, "problems", "problem", kind=kind)
    return [text for text in texts if about in text]


def local_state(lab, value):
    return srv6.column(lab.r1, "localSids", "state", sid=value)


@pytest.mark.parametrize("extra", ["fc00:0:11::/48", "fc00:1:1::/48"])
def test_a_locator_comes_and_goes_without_disturbing_another(lab, extra):
    def advertised():
        twins = heard_prefixes.legacy_options(lab.n9, R1, lsa.INTRA_AREA_PREFIX)
        return {
            prefix: (each.algorithm, each.metric, prefix in twins)
            for prefix, each in heard_prefixes.locators(lab.n9, R1).items()
        }

    instances = len(lab.n9.history(lsa.E_ROUTER, R1))
    add_extra(lab, f"prefix {extra} block-len 32", "locator extra algorithm 1 metric 5")

    eventually(advertised, {MAIN: (0, 0, True), extra: (1, 5, True)})
    (sid,) = eventually(lambda: heard_sids.adjacency_sids(lab.n9, R1, algorithm=1))
    assert IPv6Address(sid.value) in IPv6Network(extra)

    srv6.configure(lab.r1, "no locator extra")

    eventually(advertised, {MAIN: (0, 0, True)})
    eventually(lambda: extra_sids(lab), {})
    eventually(lambda: lab.r1.kernel_routes(f"root {extra}"), [])
    for instance in lab.n9.history(lsa.E_ROUTER, R1)[instances:]:
        assert lsa.address("fc00:0:1:1::") in instance.body


@pytest.mark.parametrize(
    "definition, wanted",
    [
        pytest.param(
            "prefix fc00:1:1::/48 block-len 32\n behavior usid",
            {
                "fc00:1:1::": (UN, (32, 16, 0, 80)),
                "fc00:1:1:1::": (UA, (32, 16, 16, 64)),
            },
            id="behavior usid",
        ),
        pytest.param(
            "prefix fc00:1:1::/48\n format usid-f3216",
            {
                "fc00:1:1::": (UN, (32, 16, 0, 80)),
                "fc00:1:1:e000::": (UA, (32, 16, 16, 64)),
            },
            id="usid-f3216",
        ),
        *after_10_3(
            pytest.param(
                "prefix fc00:1:1:1::/64\n format usid-f4816",
                {
                    "fc00:1:1:1::": (UN, (48, 16, 0, 64)),
                    "fc00:1:1:1:e000::": (UA, (48, 16, 16, 48)),
                },
                id="usid-f4816",
            ),
        ),
        pytest.param(
            "prefix fc00:1:1:1::/64\n format uncompressed-f4024",
            {
                "fc00:1:1:1:40::": (END, (40, 24, 16, 0)),
                "fc00:1:1:1:41::": (END_X, (40, 24, 16, 0)),
            },
            id="uncompressed-f4024",
        ),
        *after_10_3(
            pytest.param(
                "prefix fc00:1:1:1::/64 block-len 40 func-bits 64",
                {
                    "fc00:1:1:1::": (END, (40, 24, 64, 0)),
                    "fc00:1:1:1::1": (END_X, (40, 24, 64, 0)),
                },
                id="64 function bits",
            ),
        ),
    ],
)
def test_code_points_and_structures(lab, definition, wanted):
    add_extra(lab, definition)
    eventually(lambda: extra_sids(lab), wanted)


@pytest.mark.parametrize(
    "definition, value",
    [
        ("prefix fc00:1:1::/48 block-len 32", "fc00:1:1:1::"),
        ("prefix fc00:1:1::/48 block-len 32\n behavior usid", "fc00:1:1:1::"),
        *after_10_3(
            ("prefix fc00:1:1::/48 block-len 32\n flavor psp", "fc00:1:1:1::")
        ),
        ("prefix fc00:1:1::/48\n format usid-f3216", "fc00:1:1:e000::"),
    ],
)
def test_the_sid_for_repairs_gets_the_first_free_function(lab, definition, value):
    srv6.configure(lab.r1, "repair-sid")
    try:
        add_extra(lab, definition)
        eventually(lambda: extra_sids(lab)[value], (lsa.END_DT6, (32, 16, 16, 0)))
    finally:
        srv6.configure(lab.r1, "no repair-sid")


def test_a_locator_turns_to_usid_and_back_while_in_use(lab):
    add_extra(lab, "prefix fc00:1:1::/48 block-len 32")
    for line, wanted in [
        ("", {"fc00:1:1::": END, "fc00:1:1:1::": END_X}),
        ("behavior usid", {"fc00:1:1::": UN, "fc00:1:1:1::": UA}),
        ("format usid-f3216", {"fc00:1:1::": UN, "fc00:1:1:e000::": UA}),
        ("no format\n no behavior usid", {"fc00:1:1::": END, "fc00:1:1:1::": END_X}),
    ]:
        sid_manager.configure_locator(lab.r1, "extra", line)
        eventually(lambda: extra_behaviors(lab), wanted)
        eventually(lambda: sid_manager.allocated(lab.r1), MAIN_SIDS | set(wanted))


def test_chosen_usids_from_the_explicit_and_the_wide_range(lab):
    add_extra(
        lab,
        "prefix fc00:1:1::/48\n format usid-f3216",
        "sid fc00:1:1:fe00:: behavior end-x interface r1-n9",
        "sid fc00:1:1:fff7:5:: behavior end-x interface r1-n9",
    )
    eventually(lambda: extra_sids(lab)["fc00:1:1:fe00::"], (UA, (32, 16, 16, 64)))
    eventually(lambda: extra_sids(lab)["fc00:1:1:fff7:5::"], (UA, (32, 16, 32, 48)))


@pytest.mark.parametrize(
    "definition, end, end_x",
    [
        ("fc00:1:1::/48 block-len 32", "fc00:1:1:abc::", "fc00:1:1:abd::"),
        ("fc00:1:1::/48 block-len 32 func-bits 12", "fc00:1:1:abc0::", "fc00:1:1:50::"),
        ("fc00:1:10::/44 block-len 32", "fc00:1:1a:bcd0::", "fc00:1:10:50::"),
        *after_10_3(
            ("fc00:1:1:1::/64 func-bits 64", "fc00:1:1:1::a:b", "fc00:1:1:1::c")
        ),
    ],
)
def test_chosen_values(lab, definition, end, end_x):
    add_extra(
        lab,
        f"prefix {definition}",
        f"sid {end} behavior end",
        f"sid {end_x} behavior end-x interface r1-n9",
    )
    eventually(lambda: extra_behaviors(lab).items() >= {(end, END), (end_x, END_X)})
    assert sid_manager.allocated(lab.r1) >= {end, end_x}


@pytest.mark.parametrize("remove", [*after_10_3("no prefix"), "no locator"])
def test_a_chosen_value_returns_with_its_locator_in_a_shared_block(lab, remove):
    chosen, definition = "fc00:0:11:100::", "prefix fc00:0:11::/48 block-len 32"
    add_extra(lab, definition, f"sid {chosen} behavior end-x interface r1-n9")
    eventually(lambda: chosen in extra_sids(lab))

    if remove == "no prefix":
        sid_manager.configure_locator(lab.r1, "extra", "no prefix")
    else:
        sid_manager.delete_locator(lab.r1, "extra")
    eventually(lambda: extra_sids(lab), {})

    sid_manager.configure_locator(lab.r1, "extra", definition)
    eventually(lambda: chosen in extra_sids(lab))


def test_a_chosen_value_is_in_its_own_locator_inside_another(lab):
    chosen = "fc00:0:1:7000:a::"

    add_extra(lab, "prefix fc00:0:1:7000::/64", f"sid {chosen} behavior end-dt6")

    eventually(lambda: chosen in extra_sids(lab))


def test_a_chosen_value_returns_after_its_format_has_changed(lab):
    chosen, block = "fc00:1:1:fe00::", "local-id-block explicit"
    path = "segment-routing\nsrv6\nformats\nformat usid-f3216"
    definition = "prefix fc00:1:1::/48\n format usid-f3216"
    add_extra(lab, definition, f"sid {chosen} behavior end-dt6")
    eventually(lambda: chosen in extra_sids(lab))

    for line in f"{block} start 65000 end 65279", f"no {block}":
        lab.r1.configure(f"{path}\n{line}")
        eventually(lambda: chosen in sid_manager.allocated(lab.r1))


def test_an_explicit_wide_range_ends_with_the_wide_block(lab):
    path = "segment-routing\nsrv6\nformats\nformat usid-f3216"
    line, below = "wide-local-id-block explicit start 65500", "fc00:8:1:ffe0:1::"
    lab.r1.configure(f"{path}\n{line}")
    try:
        definition = "prefix fc00:8:1::/48\n format usid-f3216"
        add_extra(lab, definition, f"sid {below} behavior end-dt6")
        eventually(lambda: local_state(lab, below), ["denied"])
    finally:
        lab.r1.configure(f"{path}\nno {line}")


def test_new_ranges_of_a_format_apply_to_a_locator_that_is_in_use(lab):
    path = "segment-routing\nsrv6\nformats\nformat usid-f3216"
    add_extra(lab, "prefix fc00:7:1::/48\n format usid-f3216")
    eventually(lambda: "fc00:7:1:e000::" in extra_sids(lab))

    lines = "local-id-block start 57600", "wide-local-id-block start 65520 end 65535"
    lab.r1.configure("\n".join([path, *lines]))
    try:
        eventually(lambda: "fc00:7:1:e100::" in extra_sids(lab))
        backwards = "wide-local-id-block start 65520 end 65500"
        assert "before its start" in lab.r1.refusal(f"{path}\n{backwards}")
    finally:
        lab.r1.configure("\n".join([path, *(f"no {each}" for each in lines)]))


@pytest.mark.parametrize(
    "line",
    [
        "flavor psp",
        "format usid-f4816",
        "no prefix",
        "prefix fc00:1:1:1::/64 func-bits 21",
    ],
)
def test_zebra_has_the_newer_commands_or_refuses_them(lab, line):
    add_extra(lab, "prefix fc00:1:1:1::/64")
    before = lab.r1.show("show running-config")

    refusal = lab.r1.refusal(f"segment-routing\nsrv6\nlocators\nlocator extra\n{line}")

    assert refusal.startswith("% ") == IS_10_3
    assert (lab.r1.show("show running-config") == before) == IS_10_3


@only_after_10_3
def test_the_locators_psp_goes_to_the_sids_that_can_have_it(lab):
    add_extra(lab, "prefix fc00:1:1::/48 block-len 32\n flavor psp")
    on_linux = {"fc00:1:1::": END_PSP, "fc00:1:1:1::": END_X}
    eventually(lambda: extra_behaviors(lab), on_linux)

    srv6.configure(lab.r1, "data-plane hardware")
    eventually(lambda: extra_behaviors(lab), {**on_linux, "fc00:1:1:1::": END_X_PSP})


@only_after_10_3
def test_usids_have_psp_only_in_hardware(lab):
    add_extra(lab, "prefix fc00:1:1::/48 block-len 32\n behavior usid\n flavor psp")
    eventually(lambda: extra_behaviors(lab), {"fc00:1:1::": UN, "fc00:1:1:1::": UA})
    assert problems(lab, "flavorUnsupported", "extra")

    srv6.configure(lab.r1, "data-plane hardware")
    wanted = {"fc00:1:1::": UN_PSP, "fc00:1:1:1::": UA_PSP}
    eventually(lambda: extra_behaviors(lab), wanted)
    assert not problems(lab, "flavorUnsupported", "extra")


def test_the_automatic_end_sid_can_be_given_psp(lab):
    srv6.configure(lab.r1, "sid fc00:0:1:: behavior end flavor psp")
    eventually(
        lambda: [(sid.value, sid.behavior) for sid in heard_sids.end_sids(lab.n9, R1)],
        [("fc00:0:1::", END_PSP)],
    )


@pytest.mark.parametrize(
    "behavior, name, code_point",
    [
        ("end flavor usd", "End USD", END_USD),
        ("end-x interface r1-n9 flavor psp", "End.X PSP", END_X_PSP),
        ("end-x interface r1-n9 flavor usp psp", "End.X PSP/USP", END_X_PSP_USP),
    ],
)
def test_a_flavor_that_linux_lacks_needs_hardware(lab, behavior, name, code_point):
    line = f"sid fc00:0:1:100:: behavior {behavior}"
    assert f"Linux does not have {name};" in lab.r1.refusal(srv6.section(line))

    srv6.configure(lab.r1, f"data-plane hardware\n {line}")

    eventually(lambda: extra_behaviors(lab), {"fc00:0:1:100::": code_point})
    assert "Linux does not have" in lab.r1.refusal(srv6.section("no data-plane"))


def test_a_sid_waits_while_the_function_bits_are_used_up(lab):
    only_function = "fc00:1:1:8000::"
    srv6.configure(lab.r1, f"sid {only_function} behavior end")
    add_extra(lab, "prefix fc00:1:1::/48 block-len 32 func-bits 1")

    eventually(lambda: problems(lab, "sidNotInstalled", "End.X SID of locator extra"))
    eventually(lambda: extra_behaviors(lab), {"fc00:1:1::": END, only_function: END})

    srv6.configure(lab.r1, f"no sid {only_function}")
    wanted = {"fc00:1:1::": END, only_function: END_X}
    eventually(lambda: extra_behaviors(lab), wanted)


def static_sid(value, locator="main"):
    behavior = "uN" if IS_10_3 else "uA interface r1-n9 nexthop 2001:db8:1::9"
    return f"sid {value}/128 locator {locator} behavior {behavior}"


@pytest.fixture(scope="module")
def interface_for_static_sids(lab):
    if IS_10_3:
        lab.r1.run("ip link add sr0 up type veth && ip link set veth0 up")


def routes_to(lab, value):
    routes = lab.r1.show_json(f"show ipv6 route {value}/128")
    return [route["protocol"] for route in routes[f"{value}/128"]]


@pytest.mark.usefixtures("interface_for_static_sids")
@pytest.mark.parametrize("behavior", ["end", "end-x interface r1-n9"])
def test_a_value_that_staticd_holds_is_reported_and_left_alone(lab, behavior):
    value = "fc00:0:1:100::"
    lab.r1.configure(STATIC_SIDS + static_sid(value))
    eventually(lambda: sid_manager.allocated(lab.r1, "static"), {value})

    srv6.configure(lab.r1, f"sid {value} behavior {behavior}")

    eventually(lambda: local_state(lab, value), ["denied"])
    assert problems(lab, "sidNotInstalled", value)
    assert sid_manager.allocated(lab.r1, "static") == {value}
    assert sid_manager.allocated(lab.r1) == heard_sids.values(lab.n9, R1) == MAIN_SIDS
    eventually(lambda: routes_to(lab, value), ["static"])

    lab.r1.configure(f"{STATIC_SIDS} no sid {value}/128")
    eventually(lambda: value in extra_sids(lab))


@pytest.mark.parametrize("value", ["fc00:0:1:1::", "fc00:0:1:100::"])
def test_staticd_does_not_get_a_value_that_we_hold(lab, value):
    refusals = lab.r1.log("zebra").count(f"SID {value} is already in use")
    srv6.configure(lab.r1, "sid fc00:0:1:100:: behavior end")
    ours = MAIN_SIDS | {"fc00:0:1:100::"}
    eventually(lambda: heard_sids.values(lab.n9, R1), ours)

    lab.r1.configure(STATIC_SIDS + static_sid(value))

    eventually(
        lambda: lab.r1.log("zebra").count(f"SID {value} is already in use") > refusals
    )
    assert sid_manager.allocated(lab.r1, "static") == set()
    assert sid_manager.allocated(lab.r1) == ours
    assert routes_to(lab, value) == ["ospf6"]
    lab.r1.configure(f"{STATIC_SIDS} no sid {value}/128")


def test_an_automatic_sid_avoids_a_value_that_staticd_holds(lab):
    sid_manager.configure_locator(lab.r1, "extra", "prefix fc00:1:1::/48 block-len 32")
    lab.r1.configure(STATIC_SIDS + static_sid("fc00:1:1:1::", "extra"))
    eventually(lambda: sid_manager.allocated(lab.r1, "static"), {"fc00:1:1:1::"})

    srv6.configure(lab.r1, "locator extra")

    eventually(lambda: extra_behaviors(lab), {"fc00:1:1::": END, "fc00:1:1:2::": END_X})
    lab.r1.configure(f"{STATIC_SIDS} no sid fc00:1:1:1::/128")


@pytest.mark.parametrize("static_first", [True, False])
@pytest.mark.parametrize(
    "behavior", ["uN", *after_10_3("uA interface r1-n9 nexthop {n9}")]
)
def test_a_static_sid_just_like_ours_stays_apart(lab, behavior, static_first):
    value, ours = "fc00:1:1:100::", {"fc00:1:1::": END, "fc00:1:1:1::": END_X}
    (n9,) = lab.r1.show_json("show ipv6 ospf6 neighbor detail").values()
    behavior = behavior.format(n9=n9["linkLocalAddress"])

    def add_static():
        line = f"sid {value}/64 locator extra behavior {behavior}"
        lab.r1.configure(STATIC_SIDS + line)
        eventually(lambda: sid_manager.allocated(lab.r1, "static"), {value})

    def add_ours():
        srv6.configure(lab.r1, "locator extra")
        eventually(lambda: extra_behaviors(lab), ours)

    sid_manager.configure_locator(lab.r1, "extra", "prefix fc00:1:1::/48 block-len 32")
    for step in (add_static, add_ours) if static_first else (add_ours, add_static):
        step()

    assert sid_manager.allocated(lab.r1) == MAIN_SIDS | set(ours)
    lab.r1.configure(f"{STATIC_SIDS} no sid {value}/64")
