# SPDX-License-Identifier: GPL-2.0-or-later
"""An LSA that arrives after its own flush (RFC 2328 section 13, step 8).

    r5 ------- n9
"""

import pytest
from lib.ospf6_sr import lsa
from lib.ospf6_sr.instance import MAX_AGE
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.lsa import locator, locator_lsa
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.stage import A, B, routes, stage_fixture

pytestmark = [pytest.mark.ospf6d]

N9 = "9.9.9.9"


@lab_fixture
def lab(topology):
    topology.router("r5")
    topology.neighbor("n9")
    topology.link("r5", "n9")


stage = stage_fixture()


@pytest.mark.parametrize("behind", (0, 1), ids=("same-instance", "earlier-instance"))
def test_a_late_copy_does_not_bring_a_flushed_locator_back(lab, stage, behind):
    live = locator_lsa(N9, locator(A), lsid=10 + behind, sequence=0x80000005)
    stage.flood(lab.n9, live, verbatim=True)
    eventually(lambda: routes(lab.r5), {A: ["r5-n9"]})
    lab.n9.forget(live)

    # In one packet, so that the flushed copy is still in r5's LSDB
    flushed, late = live.with_age(MAX_AGE), live.with_sequence(live.sequence - behind)
    marker = locator_lsa(N9, locator(B), lsid=20 + behind)
    lab.n9.send_once(flushed, late, marker, verbatim=True)
    stage.flood(lab.n9, marker, verbatim=True)

    eventually(lambda: routes(lab.r5), {B: ["r5-n9"]})
    eventually(lambda: lab.n9.history(lsa.SRV6_LOCATOR, N9, live.lsid), [flushed])
