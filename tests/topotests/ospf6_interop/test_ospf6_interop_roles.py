# SPDX-License-Identifier: GPL-2.0-or-later
"""Each other make as p9, the transit router, DR, ABR and NSSA ABR among our routers.

          backbone          +------- r4   area 1
    r1 ---------------- p9 -+------- r5   NSSA 2
                     DR |   +------- r6   stub area 3, unnumbered
             r2 --------+-------- r3
                      lan1

r2 and r3 stay in 2-Way, so every LSA has to cross p9. r1 and r5 each have an
external locator, and p9 redistributes a route. All links but r1's are authenticated.
"""

import re
from functools import partial

import pytest
from lib.ospf6_sr import makes, sid_manager, srv6
from lib.ospf6_sr.bird import Bird
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.operation import DRAIN_ROUTER, drained_routers
from lib.ospf6_sr.poll import eventually

from . import checks

pytestmark = [pytest.mark.ospf6d]

OUTER = {"r1": "fc09:0:1::/48", "r5": "fc09:0:5::/48"}
PEERS_EXTERNAL = "2001:db8:e9::/48"


def locator(name, prefix, options):
    named = srv6.section(f"locator {name} {options}")
    return f"{sid_manager.locator_section(name, prefix)}{named}\n"


@partial(lab_fixture, params=makes.ALL)
def lab(topology, make):
    key = checks.KEY if make.authenticates else None
    outer = {name: locator("outer", it, "external") for name, it in OUTER.items()}
    topology.router("r1", config=outer["r1"])
    topology.router("r5", config=outer["r5"])
    topology.router("r2", "r3", "r4", "r6")
    # With "yes", BIRD would also demand a hop limit of 255, which RFC 5340 does not.
    hop_limit = "ttl security tx only;" if make.kind is Bird else ""
    topology.peer("p9", make, externals=[PEERS_EXTERNAL], interface_config=hop_limit)
    topology.area(2, "nssa")
    topology.area(3, "stub")
    topology.link("r1", "p9")
    topology.lan("r2", "r3", "p9", priority={"r2": 0, "r3": 0}, key=key)
    topology.link("r4", "p9", area=1, key=key)
    topology.link("r5", "p9", area=2, key=key)
    topology.link("r6", "p9", area=3, key=key, numbered=False)


def route(router, prefix):
    """The type and the interfaces of its OSPFv3 route for an ordinary prefix"""
    types = re.findall(rf"\*N (\w+) {prefix}", router.show("show ipv6 ospf6 route"))
    return types[0], router.out_interfaces(prefix)


def test_our_lsas_cross_it_unchanged(lab):
    def differences(origin, far):
        sent = checks.instances(origin, origin)
        types = {each[0] for each in sent}
        assert types >= {"SRv6-Locator", "E-Router", "Router-Information"}
        return sent ^ checks.instances(far, origin)

    for origin, far in (lab.r1, lab.r2), (lab.r2, lab.r1), (lab.r2, lab.r3):
        eventually(lambda: differences(origin, far), set())


def test_the_sids_are_learned_behind_it(lab):
    def behaviors(router, owner):
        assert checks.learned_sids(router, owner) == checks.own_sids(owner)
        rows = srv6.rows(router, "sids", router=owner.router_id)
        return sorted((row["behavior"], row.get("neighbor")) for row in rows)

    on_the_lan = [("End.X", lab.r3.router_id), ("End.X", lab.p9.router_id)]
    end = [("End", None), ("End.DT6", None)]
    eventually(lambda: behaviors(lab.r1, lab.r2), end + on_the_lan)
    eventually(lambda: checks.learned_sids(lab.r3, lab.r1), checks.own_sids(lab.r1))


def test_it_still_reaches_a_drained_router(lab):
    """BIRD leaves out a router that clears the V6-bit too."""
    address = "2001:db8:d1::1/128"
    lab.r1.configure(f"router ospf6\n{DRAIN_ROUTER}")
    try:
        eventually(lambda: drained_routers(lab.r2), [lab.r1.router_id])
        lab.r1.configure(f"interface lo\nipv6 address {address}")
        eventually(lambda: lab.p9.out_interfaces(address), ["p9-r1"])
    finally:
        lab.r1.configure(f"router ospf6\nno {DRAIN_ROUTER}")
    eventually(lambda: drained_routers(lab.r2), [])


def test_it_is_the_dr(lab):
    for router in lab.r2, lab.r3:
        neighbors = router.show_json("show ipv6 ospf6 neighbor")["neighbors"]
        roles = {each["neighborId"]: each["ifState"] for each in neighbors}
        assert roles[lab.p9.router_id] == "DR"


def test_every_locator_answers_from_every_area(lab):
    for target in lab.routers:
        checks.answer_in(target, target.locator)
    for target in lab.routers:
        towards = [f"p9-{'lan1' if target in (lab.r2, lab.r3) else target.name}"]
        eventually(lambda: lab.p9.out_interfaces(target.locator), towards)
        for source in set(lab.routers) - {target}:
            direct = {source, target} == {lab.r2, lab.r3}
            eventually(
                lambda: checks.routers_passed(source, target.locator),
                0 if direct else 1,
                what=f"a ping from {source.name} to {target.name}",
            )


def test_as_an_abr_it_passes_on_a_locator_as_a_plain_prefix(lab):
    eventually(lambda: route(lab.r4, lab.r1.locator), ("IE", ["r4-p9"]))
    eventually(lambda: route(lab.r1, lab.r4.locator), ("IE", ["r1-p9"]))
    assert srv6.rows(lab.r1, "locators", prefix=lab.r4.locator) == []


def test_an_external_locator_reaches_another_area_with_its_sids(lab):
    def sids():
        return srv6.column(lab.r4, "sids", "sid", locator=OUTER["r1"], status="ok")

    checks.answer_in(lab.r1, OUTER["r1"])
    eventually(sids, ["fc09:0:1::"])
    eventually(lambda: checks.routers_passed(lab.r4, OUTER["r1"]), 1)


def test_stub_areas_and_nssas_make_no_use_of_an_external_locator(lab):
    """Unpatched FRR floods its AS-scoped LSA into them."""
    for router in lab.r5, lab.r6:
        assert router.neighbor_states() == {(f"{router.name}-p9", "9.9.9.9"): "Full"}
        assert checks.instances(router, lab.r1) == set()
        assert router.out_interfaces(OUTER["r1"]) == []
        (neighbor,) = router.show_json("show ipv6 ospf6 neighbor detail").values()
        assert bool(neighbor["ignoredAsScopedLsas"]) != isinstance(lab.p9, Bird)
    eventually(lambda: lab.r6.out_interfaces("::/0"), ["r6-p9"])
    eventually(lambda: checks.routers_passed(lab.r6, OUTER["r1"]), 1)


def test_it_translates_the_external_locator_of_an_nssa(lab):
    checks.answer_in(lab.r5, OUTER["r5"])
    for router in lab.r1, lab.r4:
        eventually(lambda: route(router, OUTER["r5"])[0] in ("E1", "E2"))
        eventually(lambda: checks.routers_passed(router, OUTER["r5"]), 1)


def test_its_own_external_is_routed(lab):
    for router in lab.r1, lab.r2, lab.r4:
        expected = "E2", list(router.interfaces)
        eventually(lambda: route(router, PEERS_EXTERNAL), expected)


def test_its_lsas_show_only_the_prefixes_that_they_have(lab):
    """Where it has no prefix, BIRD sends an Intra-Area-Prefix-LSA without any."""
    command = "show ipv6 ospf6 database intra-prefix adv-router 9.9.9.9"

    def rows(form=""):
        (area,) = lab.r6.show_json(f"{command} {form}")["areaScopedLinkStateDb"]
        return area["lsa"]

    if isinstance(lab.p9, Bird):
        eventually(lambda: [each["numberOfPrefix"] for each in rows("detail")], [0])
    assert [each["payload"] for each in rows() if each.get("payload")] == []
    assert "/" not in lab.r6.show(command).replace("I/F", "")


def test_a_withdrawn_locator_goes_behind_it(lab):
    for name, prefix in OUTER.items():
        srv6.configure(lab[name], "no locator outer")
        sid_manager.delete_locator(lab[name], "outer")
        eventually(lambda: lab.r4.out_interfaces(prefix), [])
        eventually(lambda: srv6.rows(lab.r4, "locators", prefix=prefix), [])


def test_no_adjacency_has_flapped_and_no_lsa_is_left_unacknowledged(lab):
    checks.wait_until_acknowledged(lab)
    assert set(lab.p9.neighbor_states().values()) == {"Full"}
    for router in lab.routers:
        assert checks.lost_adjacencies(router) == []
