# SPDX-License-Identifier: GPL-2.0-or-later
"""Locators from one area to another, across the backbone and a pair of ABRs.

            area 1     backbone     area 2
                  +-- r2 --+
    n9 ---- r1 ---+        +--- r4 ------- n8
                  +-- r3 --+

Each link costs 10. The locators of n8 and n9 have no legacy twin; the routers' have.
"""

import pytest
from lib.ospf6_sr import lsa, srv6
from lib.ospf6_sr.heard_prefixes import (
    Locator,
    legacy_options,
    locators,
    staged_locators,
)
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.lsa import locator, locator_lsa
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, DISCARD, routes, stage_fixture

pytestmark = [pytest.mark.ospf6d]

N8, N9 = "8.8.8.8", "9.9.9.9"
RANGE = "fd00::/32"


@lab_fixture
def lab(topology):
    topology.router("r1", "r2", "r3", "r4")
    topology.neighbor("n8")
    topology.neighbor("n9")
    topology.link("n9", "r1", area=1)
    for abr in ("r2", "r3"):
        topology.link("r1", abr, area=1, numbered=False)
        topology.link(abr, "r4", numbered=False)
    topology.link("r4", "n8", area=2)


stage = stage_fixture()


def test_a_routers_locator_and_end_sid_reach_the_far_area_with_their_source(lab):
    sids = ("fc00:0:1::", lsa.END), ("fc00:0:1:1::", lsa.END_DT6)

    eventually(
        lambda: locators(lab.n8, "4.4.4.4")[lab.r1.locator],
        Locator(lsa.INTER_AREA, 20, sids=sids, sources=("1.1.1.1",)),
    )
    eventually(lambda: lab.r4.out_interfaces(lab.r1.locator), ["r4-r2", "r4-r3"])
    eventually(lambda: lab.r1.out_interfaces(lab.r4.locator), ["r1-r2", "r1-r3"])


def test_a_locator_seen_through_two_abrs_is_no_conflict(lab):
    def advertisers(router, prefix):
        return srv6.column(router, "locators", "router", prefix=prefix, status="ok")

    eventually(lambda: advertisers(lab.r4, lab.r1.locator)[:2], ["2.2.2.2", "3.3.3.3"])
    eventually(lambda: advertisers(lab.r1, lab.r4.locator), ["2.2.2.2", "3.3.3.3"])

    for router in lab.routers:
        assert not srv6.rows(router, "problems", kind="locatorConflict")


def test_traffic_is_shared_between_the_abrs_and_follows_their_costs(lab, stage):
    stage.flood(lab.n9, locator_lsa(N9, locator(A)))
    stage.flood(lab.n8, locator_lsa(N8, locator(B)))
    eventually(lambda: routes(lab.r4), {A: ["r4-r2", "r4-r3"], B: ["r4-n8"]})
    eventually(lambda: routes(lab.r1), {A: ["r1-n9"], B: ["r1-r2", "r1-r3"]})

    stage.configure(
        lab.r2, "interface r2-r1", "ipv6 ospf6 cost 11", undo="ipv6 ospf6 cost 10"
    )
    eventually(lambda: routes(lab.r4)[A], ["r4-r3"])


def test_the_abrs_do_not_keep_a_withdrawn_locator_alive(lab, stage):
    stage.flood(lab.n9, locator_lsa(N9, locator(A), locator(B)))
    eventually(lambda: sorted(staged_locators(lab.n8, "4.4.4.4")), [A, B])

    stage.flood(lab.n9, locator_lsa(N9, locator(B)))

    eventually(lambda: list(staged_locators(lab.n8, "4.4.4.4")), [B])
    for router in lab.routers:
        eventually(lambda: list(routes(router)), [B])
        eventually(lambda: srv6.rows(router, "locators", prefix=A), [])


def test_the_abrs_do_not_keep_a_cleared_ac_bit_alive(lab, stage):
    def relayed_options():
        legacy = legacy_options(lab.n8, "4.4.4.4", lsa.INTER_AREA_PREFIX)
        return staged_locators(lab.n8, "4.4.4.4")[A].options, legacy[A]

    for options in (lsa.PREFIX_AC, 0):
        twin = lsa.intra_area_prefix_lsa(N9, lsa.prefix(A, options=options))
        stage.flood(lab.n9, locator_lsa(N9, locator(A, options=options)), twin)
        eventually(relayed_options, (options, options))


def test_a_range_on_both_abrs_discards_on_both(lab, stage):
    for abr in (lab.r2, lab.r3):
        stage.configure(abr, "router ospf6", f"area 1 range {RANGE}")

    stage.flood(lab.n9, locator_lsa(N9, locator(A)))

    eventually(lambda: routes(lab.r4), {RANGE: ["r4-r2", "r4-r3"]})
    eventually(lambda: routes(lab.r2), {RANGE: DISCARD, A: ["r2-r1"]})
    eventually(lambda: routes(lab.r3), {RANGE: DISCARD, A: ["r3-r1"]})
    eventually(lambda: routes(lab.r1), {A: ["r1-n9"]})


def test_a_range_acts_alike_on_a_locator_and_on_its_twin(lab, stage):
    for abr in (lab.r2, lab.r3):
        stage.configure(abr, "router ospf6", f"area 1 range {RANGE}")

    stage.flood(lab.n9, locator_lsa(N9, locator(A)), lsa.intra_area_prefix_lsa(N9, A))

    eventually(
        lambda: srv6.column(lab.r4, "routes", "forwardedBy", prefix=RANGE), ["legacy"]
    )
    eventually(lambda: routes(lab.r4), {RANGE: ["r4-r2", "r4-r3"]})
    for abr, other in ((lab.r2, lab.r3), (lab.r3, lab.r2)):
        summaries = f"database inter-prefix adv-router {other.router_id}"
        eventually(lambda: RANGE in abr.show(f"show ipv6 ospf6 {summaries}"))
        eventually(lambda: routes(abr), {RANGE: DISCARD, A: [f"{abr.name}-r1"]})


def test_an_abr_cut_off_from_the_area_goes_through_the_other(lab, stage):
    stage.flood(lab.n9, locator_lsa(N9, locator(A)))
    eventually(lambda: routes(lab.r4), {A: ["r4-r2", "r4-r3"]})

    lab.r2.link_down("r2-r1")
    try:
        eventually(lambda: routes(lab.r4), {A: ["r4-r3"]})
        eventually(lambda: routes(lab.r2), {A: ["r2-r4"]})
    finally:
        lab.r2.link_up("r2-r1")

    eventually(lambda: routes(lab.r4), {A: ["r4-r2", "r4-r3"]})
