# SPDX-License-Identifier: GPL-2.0-or-later
"""Nobody notices a graceful restart of r1, and nothing stale is left after it.

    r3 ------ r1 ------ r2 ------ n9
    NSSA 1    |         | DR
              +--- r4 --+ lan1

On the LAN, r1 and r4 are in 2-Way. r1 has a locator in algorithm 0, one in algorithm
128 and two external ones, and passes on those of r3 and of n9's fake routers.
"""

from collections import Counter
from contextlib import contextmanager

import pytest
from lib.ospf6_sr import heard_prefixes, lsa, mpls, restart, sid_manager, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.restart import sid_values

pytestmark = [pytest.mark.ospf6d]

R1, R3 = "1.1.1.1", "3.3.3.3"
LOCATORS = {"fast": "algorithm 128", "outer9": "external", "outer8": "external"}
PREFIXES = {"fast": "fc01:0:1::/48", "outer9": "fc09::/48", "outer8": "fc08::/48"}
FAKE = [f"fd00:0:{each:x}::/48" for each in range(1, 121)]
EVERYWHERE = f"""
    {restart.GRACEFUL}
    flex-algo 128
     advertise-definition
    {mpls.SECTION}
     advertise-uninstalled-sids
"""


@lab_fixture
def lab(topology):
    topology.dead_interval = 12
    topology.router("r1", "r2", "r3", "r4", config=EVERYWHERE)
    topology.neighbor("n9")
    topology.area(1, "nssa")
    # In the order of their names, which is that of the Router-LSA after a restart
    topology.lan("r1", "r2", "r4", priority={"r1": 0, "r4": 0})
    topology.link("r1", "r2")
    topology.link("r1", "r3", area=1)
    topology.link("r2", "n9")


def fake_locators(prefixes, lsid=0):
    return lsa.locator_lsa("9.9.9.9", *map(lsa.locator, prefixes), lsid=lsid)


def relayed(lab):
    return set(srv6.column(lab.r3, "routes", "prefix")) & set(FAKE)


@pytest.fixture(scope="module", autouse=True)
def lsas_out_of_order(lab):
    """A daemon that numbered them anew would move each prefix to another LSA."""
    srv6.configure(lab.r1, "sid-interface r1-r2")
    for name, options in LOCATORS.items():
        prefix = f"prefix {PREFIXES[name]} block-len 32"
        sid_manager.configure_locator(lab.r1, name, prefix)
        srv6.configure(lab.r1, f"locator {name} {options}")
        eventually(lambda: lab.r2.out_interfaces(PREFIXES[name]))
    lab.n9.flood(fake_locators(FAKE[60:], 1))
    eventually(lambda: relayed(lab), set(FAKE[60:]))
    lab.n9.flood(fake_locators(FAKE[:60]))
    eventually(lambda: relayed(lab), set(FAKE))
    lab.r3.configure(f"{mpls.SECTION}\nprefix {lab.r3.loopback}/128 index 3")
    eventually(lambda: lab.n9.heard(mpls.INTER, R1))


def databases(lab):
    """The content of each LSA that two routers have, in both areas."""
    return {
        (router.name, each["type"], each["lsId"], each["advRouter"], each["payload"])
        for router in (lab.r2, lab.r3)
        for scope in router.show_json("show ipv6 ospf6 database").values()
        for database in scope
        for each in database["lsa"]
        if each["age"] < 3600 and each["type"] != "GR"
    }


def rib(router):
    return {
        prefix: sorted(hop.get("interfaceName", "") for hop in entries[0]["nexthops"])
        for prefix, entries in router.show_json("show ipv6 route ospf6").items()
    }


def all_sids(lab):
    return [sid_values(router) for router in lab.routers]


def settled(lab):
    def outcome():
        assert [len(each) for each in all_sids(lab)] == [22, 6, 3, 4]
        return all_sids(lab), databases(lab), rib(lab.r1)

    seen = []
    eventually(lambda: seen.append(outcome()) or seen[-4:] == seen[-1:] * 4)
    return seen[-1]


@contextmanager
def deleted_routes(lab):
    """Gives a list that has, at the end, what has left any router's kernel."""
    monitors = [it.gear.popen(["ip", "-6", "monitor", "route"]) for it in lab.routers]
    deleted = []
    try:
        yield deleted
    finally:
        for monitor in monitors:
            monitor.terminate()
            lines = monitor.communicate()[0].splitlines()
            deleted += (line for line in lines if line.startswith("Deleted"))


@pytest.mark.parametrize("planned", [True, False], ids=["planned", "unplanned"])
def test_no_lsa_route_or_sid_changes(lab, planned):
    before = settled(lab)
    bodies = {each.key: each.body for each in lab.n9.heard()}
    known = set(lab.n9.history())

    with deleted_routes(lab) as deleted:
        restart.stop_gracefully(lab.r1, planned)
        assert rib(lab.r1) == before[2]
        lab.r1.start_daemon("ospf6d")
        assert not restart.is_over(lab.r1)
        eventually(lambda: restart.is_over(lab.r1))
        after = settled(lab)

    assert sorted(after[1] ^ before[1]) == []
    assert after[0] == before[0]
    assert after[2] == before[2]
    assert deleted == []
    since = [each for each in lab.n9.history() if each not in known]
    assert {each.key for each in since} >= {it for it in bodies if it.router == R1}
    for each in since:
        assert not each.flushed and each.body.hex() == bodies[each.key].hex(), each.key
    counts = Counter(each.key for each in since)
    assert {key: count for key, count in counts.items() if count > 1} == {}


def test_the_helpers_keep_their_sids_beyond_the_dead_interval(lab):
    sids, _, _ = settled(lab)
    restart.stop_gracefully(lab.r1)
    with pytest.raises(AssertionError, match="gave up"):
        helpers = lab.routers[1:]
        eventually(lambda: list(map(sid_values, helpers)) != sids[1:], timeout=14)
    lab.r1.start_daemon("ospf6d")
    eventually(lambda: restart.is_over(lab.r1))
    assert settled(lab)[0] == sids


def test_what_has_gone_meanwhile_leaves_the_network_and_the_kernel(lab):
    settled(lab)
    config = lab.r1.show("show running-config ospf6d no-header")
    gone = {PREFIXES["fast"], PREFIXES["outer9"], *FAKE[60:]}
    restart.stop_gracefully(lab.r1)
    lab.n9.flush(fake_locators([], 1))
    lines = (it for it in config.splitlines() if "fast" not in it and "r9" not in it)
    lab.r1.start_daemon("ospf6d", "\n".join(lines) + "\n")

    def traces():
        routes = {it["dst"] for each in lab.routers for it in each.kernel_routes()}
        twins = heard_prefixes.legacy_options(lab.n9, R1, lsa.AS_EXTERNAL)
        sids = {it for it in rib(lab.r1) if it.startswith(("fc01:", "fc09:"))}
        return (routes | twins.keys()) & gone | sids

    eventually(traces, set())
    assert lab.r2.out_interfaces(PREFIXES["outer8"])
    assert relayed(lab) == set(FAKE[:60])
