# SPDX-License-Identifier: GPL-2.0-or-later
"""After each burst of flaps, kills and commands, 20 routers agree with a model.

r1 to r14 are a ring with chords in the backbone, and r14 to r20 another in area 1.
OSPF6_CHAOS_EVENTS and OSPF6_CHAOS_SEED choose the length and the history.
"""

import os
import random

import pytest
from lib.ospf6_sr import srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

from .events import AFFINITY_MAP, FLEX_ALGO, Events
from .model import PLANE, Model, Router
from .view import View

pytestmark = [pytest.mark.ospf6d]

EVENTS = int(os.environ.get("OSPF6_CHAOS_EVENTS", 40))
SEED = int(os.environ.get("OSPF6_CHAOS_SEED", 1))
BURST = 20
RINGS = {0: range(1, 15), 1: range(14, 21)}
CHORDS = {0: [(1, 8), (3, 10), (5, 12), (7, 14), (2, 5)], 1: [(14, 17), (16, 19)]}
BORDER = f"r{RINGS[1][0]}"


def config_of(name):
    return f"""
        {AFFINITY_MAP}
        segment-routing
         srv6
          locators
           locator fast
            prefix {Router(name).locator(PLANE)} block-len 32 node-len 16
        {srv6.section(f"locator fast algorithm {PLANE}")}
          sid-hold-time 1
          sid-reuse-delay 65535
        router ospf6
         graceful-restart helper enable
         {FLEX_ALGO}
    """


@lab_fixture
def lab(topology):
    for number in range(1, RINGS[1].stop):
        topology.router(f"r{number}", config=config_of(f"r{number}"))
    for area, ring in RINGS.items():
        for a, b in *zip(ring, [*ring[1:], ring[0]]), *CHORDS[area]:
            topology.link(f"r{a}", f"r{b}", area=area, numbered=False)


def expect(name, what, got, wanted):
    __tracebackhide__ = True
    if got != wanted:
        got, wanted = (
            set(map(str, getattr(it, "items", it.copy)())) for it in (got, wanted)
        )
        raise AssertionError(f"{name}, {what}: {got - wanted} and not {wanted - got}")


def check_router(model, name, view, kernel_has_srv6):
    expect(name, "routes in zebra", view.zebra_routes, model.routes(name))
    expect(name, "routes in the kernel", view.kernel_routes, model.routes(name))
    expect(name, "SIDs", set(view.own_sids), model.sids(name))

    values = set(view.own_sids.values())
    assert len(values) == view.own_sid_count, f"{name} has a value or a SID twice"
    has_a_device = any(port.works() for port in model.ports_of(name))
    expect(name, "SIDs in zebra", view.zebra_sids, values if has_a_device else set())
    wanted = {
        value: (behavior, [port] if port else [])
        for (_, behavior, port), value in view.own_sids.items()
        if has_a_device and kernel_has_srv6
    }
    expect(name, "SIDs in the kernel", view.kernel_sids, wanted)
    expect(name, "installed SIDs", view.installed, set(wanted))
    expect(name, "allocated SIDs", view.allocated, values | view.resting)


def check_databases(lab, model, views, name):
    """What a router that is cut off has left behind stays until it ages out."""
    view = views[name]
    for area, members in model.areas.items():
        for other in members & model.first_hops(name).keys() if name in members else ():
            owner, origin = model.routers[other], lab[other].router_id
            ours, theirs = (
                {each for each in it.lsas[area] if each[0] == origin}
                for it in (view, views[other])
            )
            expect(name, f"LSAs of {other}", ours, theirs)
            locators = set(map(owner.locator, model.algorithms(other)))
            expect(name, f"locators of {other}", view.locators_of(origin), locators)
            sids = {
                value
                for (_, _, port), value in views[other].own_sids.items()
                if not port or lab[other].interfaces[port].link.area in view.lsas
            }
            expect(name, f"SIDs of {other}", view.sids_of(origin), sids)


def check_summaries(lab, model, views, name):
    """The ABR passes on each locator that it reaches, with its End and End.DT6."""
    if name == BORDER or BORDER not in model.first_hops(name):
        return
    (beyond,) = (each for each in model.areas.values() if name not in each)
    wanted = {
        (locator, value)
        for algorithm in (0, PLANE)
        for other in beyond & model.first_hops(BORDER, algorithm).keys() - {BORDER}
        for (locator, _, port), value in views[other].own_sids.items()
        if locator == model.routers[other].locator(algorithm) and not port
    }
    expect(name, "summaries", views[name].summaries_of(lab[BORDER].router_id), wanted)


def agreed_views(lab, model, kernel_has_srv6):
    views = {}
    for name in model.routers:
        views[name] = View(lab[name])
        check_router(model, name, views[name], kernel_has_srv6)
    for name in views:
        check_databases(lab, model, views, name)
        check_summaries(lab, model, views, name)
    return views


def test_the_network_agrees_with_the_model_after_each_burst(lab):
    model = Model(lab.topology)
    probe = "2001:db8:ff::/48 encap seg6local action End dev lo table 9"
    kernel_has_srv6 = not lab.r1.run(f"ip -6 route add {probe} 2>&1 || true")
    events, history, values = Events(lab, model, random.Random(SEED)), [], {}
    while True:
        what = f"agreement after {len(history)} events, the last {history[-BURST:]}"
        views = eventually(
            lambda: agreed_views(lab, model, kernel_has_srv6), what=what, timeout=90
        )

        # No value ever changes its meaning.
        for view in views.values():
            for purpose, value in view.own_sids.items():
                assert values.setdefault(purpose, value) == value, (purpose, what)
        assert len(set(values.values())) == len(values), what

        if len(history) >= EVENTS:
            break
        history += (events.happen() for _ in range(BURST))
