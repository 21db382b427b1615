# SPDX-License-Identifier: GPL-2.0-or-later
"""Whatever comes and goes, in whatever order, leaves no stale SID, route or LSA.

    r1 ------- r2 ------- n9

r2 runs no SRv6. It holds on to r1's LSAs across r1's restarts, and n9 hears them.
"""

import signal
from ipaddress import IPv6Network

import pytest
from lib.ospf6_sr import heard_prefixes, heard_sids, lsa, sid_manager, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.release import after_10_3, only_after_10_3

pytestmark = [pytest.mark.ospf6d]

R1 = "1.1.1.1"
LOCATOR, OTHER_LOCATOR = "fc00:0:1::/48", "fc00:7:1::/48"
NEW_TYPES = {lsa.ROUTER_INFORMATION, lsa.SRV6_LOCATOR, lsa.E_ROUTER}
SRV6_LINES = "locator main\n advertise-uninstalled-sids"

# Where End.X points, so as to reach a link-local address
INDIRECT = IPv6Network("100::/64")


@lab_fixture
def lab(topology):
    topology.router("r1")
    topology.router("r2", srv6=False, locator=None)
    topology.neighbor("n9")
    topology.link("r1", "r2")
    topology.link("r2", "n9")


@pytest.fixture(autouse=True)
def running_before_and_after(lab):
    runs_srv6(lab)
    yield
    runs_srv6(lab)


def ours(prefixes):
    return {prefix for prefix in prefixes if prefix.startswith("fc00:")}


def traces(lab, router_id):
    """All that SRv6 on r1 leaves in the network, in zebra and in the kernel."""
    rib = lab.r1.show_json("show ipv6 route ospf6")
    twins = heard_prefixes.legacy_options(lab.n9, router_id, lsa.INTRA_AREA_PREFIX)
    return {
        "LSAs": {(e.router, e.type) for e in lab.n9.heard() if e.type in NEW_TYPES},
        "locators": set(heard_prefixes.locators(lab.n9, router_id)),
        "twins": ours(twins),
        "advertised": heard_sids.values(lab.n9, router_id),
        "allocated": sid_manager.allocated(lab.r1),
        "RIB": ours(rib),
        "indirect": sum(IPv6Network(prefix).subnet_of(INDIRECT) for prefix in rib),
        "discarded": ours(e["dst"] for e in lab.r1.kernel_routes("type blackhole")),
        "routed by r2": ours(each["dst"] for each in lab.r2.kernel_routes()),
    }


def expect(lab, router_id, types, locators, sids):
    __tracebackhide__ = True
    wanted = {
        "LSAs": {(router_id, type) for type in types},
        **dict.fromkeys(["locators", "twins", "discarded", "routed by r2"], locators),
        **dict.fromkeys(["advertised", "allocated"], sids),
        "RIB": locators | {f"{sid}/128" for sid in sids},
        "indirect": len(locators),
    }
    eventually(lambda: traces(lab, router_id), wanted)


def runs_srv6(lab, locator=LOCATOR, router_id=R1):
    __tracebackhide__ = True
    end = IPv6Network(locator).network_address
    end_dt6_and_end_x = {str(end + (function << 64)) for function in (1, 2)}
    expect(lab, router_id, NEW_TYPES, {locator}, {str(end), *end_dt6_and_end_x})


def has_no_locator(lab):
    __tracebackhide__ = True
    expect(lab, R1, {lsa.ROUTER_INFORMATION}, set(), set())


def runs_no_srv6(lab):
    __tracebackhide__ = True
    expect(lab, R1, set(), set(), set())


def define(lab, prefix=LOCATOR):
    sid_manager.configure_locator(lab.r1, "main", f"prefix {prefix} block-len 32")


def instance_section(lab):
    config = lab.r1.show("show running-config ospf6d")
    start = config.index("router ospf6")
    return config[start:config.index("\nexit", start)]


def test_the_locator_is_deleted_in_use_and_defined_afterwards(lab):
    sid_manager.delete_locator(lab.r1, "main")
    has_no_locator(lab)
    define(lab)


@only_after_10_3
def test_the_locator_loses_its_prefix_in_use(lab):
    sid_manager.configure_locator(lab.r1, "main", "no prefix")
    has_no_locator(lab)
    define(lab)


def test_the_locator_gets_another_prefix(lab):
    define(lab, OTHER_LOCATOR)
    runs_srv6(lab, OTHER_LOCATOR)
    define(lab)


def test_the_locator_changes_faster_than_zebra_answers(lab):
    lines = [
        f"prefix {OTHER_LOCATOR}",
        *after_10_3("no prefix"),
        f"prefix {LOCATOR} block-len 32",
    ]
    last = f"prefix {OTHER_LOCATOR} block-len 32"
    sid_manager.configure_locator(lab.r1, "main", "\n".join([*lines * 10, last]))
    runs_srv6(lab, OTHER_LOCATOR)
    define(lab)


def test_zebra_drops_all_of_srv6(lab):
    lab.r1.configure("segment-routing\n no srv6")
    has_no_locator(lab)
    define(lab)


def test_the_locator_is_named_after_it_is_defined(lab):
    srv6.configure(lab.r1, "no locator main")
    has_no_locator(lab)
    srv6.configure(lab.r1, "locator main")


def test_no_segment_routing_srv6(lab):
    lab.r1.configure("router ospf6\n no segment-routing srv6")
    runs_no_srv6(lab)
    assert "segment-routing" not in instance_section(lab)
    srv6.configure(lab.r1, SRV6_LINES)


def test_srv6_is_switched_off_and_on_at_once(lab):
    cycle = f"no segment-routing srv6\n segment-routing srv6\n {SRV6_LINES}\n exit\n"
    lab.r1.configure("router ospf6\n" + cycle * 10)
    srv6.configure(lab.r1, "locator main metric 3")
    eventually(lambda: heard_prefixes.locators(lab.n9, R1)[LOCATOR].metric, 3)
    srv6.configure(lab.r1, "locator main")


def test_no_router_ospf6_takes_srv6_with_it(lab):
    section = instance_section(lab)

    lab.r1.configure("no router ospf6")
    runs_no_srv6(lab)

    lab.r1.configure(section[:section.index(" segment-routing")])
    eventually(lambda: lab.r2.out_interfaces(lab.r1.loopback), ["r2-r1"])
    assert srv6.show(lab.r1) == {"enabled": False}
    runs_no_srv6(lab)
    lab.r1.configure(section)


def test_the_interface_leaves_ospf_and_returns(lab):
    lab.r1.configure("interface r1-r2\n no ipv6 ospf6 area 0.0.0.0")
    eventually(lambda: sid_manager.allocated(lab.r1), {"fc00:0:1::", "fc00:0:1:1::"})
    lab.r1.configure("interface r1-r2\n ipv6 ospf6 area 0.0.0.0")


def change_router_id(lab, router_id):
    lab.r1.configure(f"router ospf6\n ospf6 router-id {router_id}")
    lab.r1.show("clear ipv6 ospf6 process")


def test_a_new_router_id(lab):
    change_router_id(lab, "1.1.1.7")
    runs_srv6(lab, router_id="1.1.1.7")
    change_router_id(lab, R1)


def test_a_new_router_id_from_zebra_before_any_adjacency(lab):
    def advertisers():
        return set(srv6.column(lab.r1, "locators", "router")) - {R1}

    lab.r2.link_down("r2-r1")
    eventually(lab.r1.neighbor_states, {})
    lab.r1.configure("ip router-id 1.1.1.8")
    lab.r1.configure("router ospf6\n no ospf6 router-id")
    eventually(advertisers, {"1.1.1.8"})

    lab.r1.configure("ip router-id 1.1.1.9")
    eventually(lambda: srv6.show(lab.r1)["routerId"], "1.1.1.9")
    lab.r2.link_up("r2-r1")

    eventually(advertisers, {"1.1.1.9"})
    eventually(lambda: lab.n9.heard(lsa.E_ROUTER, "1.1.1.9"))
    change_router_id(lab, R1)
    lab.r1.configure("no ip router-id")


def test_clear_ipv6_ospf6_process(lab):
    def instances():
        return len(lab.n9.history(lsa.E_ROUTER, R1))

    before = instances()
    lab.r1.show("clear ipv6 ospf6 process")
    eventually(lambda: instances() > before)


def test_ospf6d_withdraws_everything_when_it_stops(lab):
    lab.r1.stop_daemon("ospf6d")
    runs_no_srv6(lab)
    lab.r1.start_daemon("ospf6d")


def test_what_a_killed_ospf6d_advertised_is_replaced(lab):
    lab.r1.kill_daemon("ospf6d")
    define(lab, OTHER_LOCATOR)
    lab.r1.start_daemon("ospf6d")
    runs_srv6(lab, OTHER_LOCATOR)
    define(lab)


def test_a_daemon_without_segment_routing_originates_nothing_new(lab):
    """It also flushes what its killed predecessor has left behind."""
    section = instance_section(lab)
    plain = section[:section.index("\n segment-routing")]
    config = lab.r1.show("show running-config ospf6d no-header").replace(section, plain)

    lab.r1.kill_daemon("ospf6d")
    lab.r1.start_daemon("ospf6d", config)

    eventually(lab.r1.neighbor_states, {("r1-r2", "2.2.2.2"): "Full"})
    runs_no_srv6(lab)
    types = {each.type for each in lab.n9.heard(router=R1)}
    assert types == {lsa.ROUTER, lsa.INTRA_AREA_PREFIX}
    srv6.configure(lab.r1, SRV6_LINES)


def test_a_graceful_restart_withdraws_no_locator_twin_or_sid(lab):
    def bodies():
        return {each.key: each.body for each in lab.n9.heard(router=R1)}

    def twins():
        return list(heard_prefixes.legacy_options(lab.n9, R1, lsa.AS_EXTERNAL))

    def externals():
        return heard_prefixes.locators(lab.n9, R1, heard_prefixes.LOCATOR_AS_SCOPE)

    lab.r2.configure("router ospf6\n graceful-restart helper enable")
    lab.r1.configure("router ospf6\n graceful-restart")
    prefix = f"prefix {OTHER_LOCATOR} block-len 32"
    sid_manager.configure_locator(lab.r1, "outer", prefix)
    srv6.configure(lab.r1, "locator outer external")
    eventually(twins, [OTHER_LOCATOR])
    eventually(lambda: len(heard_sids.adjacency_sids(lab.n9, R1)), 2)
    eventually(lambda: externals()[OTHER_LOCATOR].sids)
    # r2 would stop helping when it misses one of r1's former router IDs.
    eventually(lambda: len(lab.r2.neighbor_states()), 2)
    # A Router-LSA that still lacked this link would end the restart (RFC 3623 2.2).
    eventually(lambda: lab.r1.out_interfaces(f"{lab.r2.loopback}/128"), ["r1-r2"])
    eventually(lambda: lab.r2.out_interfaces(lab.r1.locator), ["r2-r1"])
    before, known = bodies(), set(lab.n9.history(router=R1))

    def since():
        return [each for each in lab.n9.history(router=R1) if each not in known]

    lab.r1.show("graceful-restart prepare ipv6 ospf")
    helped = "show ipv6 ospf6 graceful-restart helper detail"
    eventually(lambda: R1 in lab.r2.show(helped))
    lab.r1.restart_daemon("ospf6d")

    eventually(lambda: {each.key for each in since()}, set(before))
    assert [e for e in since() if e.flushed or e.body != before[e.key]] == []

    srv6.configure(lab.r1, "no locator outer")
    sid_manager.delete_locator(lab.r1, "outer")
    lab.r1.configure("router ospf6\n no graceful-restart")


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL], ids=["term", "kill"])
def test_zebra_restarts(lab, how):
    lab.r1.stop_daemon("zebra", how)
    eventually(lambda: srv6.rows(lab.r1, "problems", kind="noZebra"))
    lab.r1.start_daemon("zebra")


def test_zebra_starts_after_ospf6d(lab):
    lab.r1.stop_daemon("ospf6d")
    lab.r1.stop_daemon("zebra")

    lab.r1.start_daemon("ospf6d")
    assert srv6.rows(lab.r1, "problems", kind="noZebra")
    lab.r1.start_daemon("zebra")
