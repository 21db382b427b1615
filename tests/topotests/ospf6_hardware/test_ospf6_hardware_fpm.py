# SPDX-License-Identifier: GPL-2.0-or-later
"""With `data-plane hardware`, an FPM server gets every SID and repair, whole.

    r1 ---- r2         r1 has a server. So has r4, whose zebra waits for its answers.
    ||       |         r3's zebra lacks the module.
    r3 ---- r4         r3-r4 costs 1000, and the other links 10.
"""

import pytest
from lib.ospf6_sr import fpm, policy, repairs, srv6
from lib.ospf6_sr.fpm import Hop
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.repairs import TI_LFA, USUAL_SPF, held_spf

pytestmark = [pytest.mark.ospf6d, pytest.mark.staticd]

HARDWARE = srv6.section("data-plane hardware")
MAIN_TABLE = 254
MICRO = """
    segment-routing
     srv6
      locators
       locator micro
        prefix fcbb:bbbb:1::/48
        behavior usid
        format usid-f3216
"""
CHOSEN = """
    locator micro
    sid fc00:0:1:100:: behavior end flavor usd
    sid fc00:0:1:101:: behavior end-x neighbor 3.3.3.3 flavor psp
    sid fc00:0:1:102:: behavior end-dt4
    sid fc00:0:1:103:: behavior end-dt46
    sid fcbb:bbbb:1:: behavior end flavor psp usd
    sid fcbb:bbbb:1:fe01:: behavior end-x interface r1-r2 flavor psp
"""
# As a VPN route is: over r2's locator, with a SID of its own
SERVICE, SERVICE_SID = "fd77::/64", "fc00:0:2:d6::"
# Those of the manual
SONIC = "data-plane hardware\nadvertise-uninstalled-sids\nnode-msd\nmax-h-encaps 1"


@lab_fixture
def lab(topology):
    topology.router(
        "r1",
        advertise_uninstalled_sids=False,
        zebra_options=fpm.ZEBRA_OPTIONS,
        daemons=["staticd"],
        config=f"{MICRO}\n{HARDWARE}\ninterface r1-r2\n{TI_LFA}",
    )
    topology.router("r2", "r3")
    topology.router(
        "r4",
        advertise_uninstalled_sids=False,
        zebra_options=f"{fpm.ZEBRA_OPTIONS} --asic-offload=notify_on_offload",
        daemons=["staticd"],
        config=f"{HARDWARE}\ninterface r4-r2\n{TI_LFA}",
    )
    for link in "r1-r2", "r1-r3", "r1-r3", "r2-r4":
        topology.link(*link.split("-"))
    topology.link("r3", "r4", cost=1000)


def connect(router, config):
    server = fpm.Server(router)
    router.configure(f"{config}\n{fpm.CONNECT}")
    eventually(lambda: f"{router.loopback}/128" in server.routes())
    yield server
    router.configure("no fpm address")
    server.close()


@pytest.fixture(scope="module", params=["", "no "], ids=["objects", "no objects"])
def server(lab, request):
    yield from connect(lab.r1, f"{request.param}fpm use-next-hop-groups")


@pytest.fixture(scope="module")
def r4_server(lab):
    yield from connect(lab.r4, "no fpm use-next-hop-groups")


def to(lab, interface, behavior=None, segments=()):
    near, far, *number = interface.split("-")
    gateway = lab[far].link_local("-".join([far, near, *number]))
    return Hop(behavior, interface, gateway, tuple(segments))


def local_sids(router, **wanted):
    return set(srv6.column(router, "localSids", "sid", **wanted))


def heard_of(lab, router):
    return set(srv6.column(lab.r2, "sids", "sid", router=router.router_id))


def held_sids(server):
    routes = server.routes().items()
    return {it.split("/")[0] for it, hops in routes if hops and hops[0].behavior}


def test_every_advertised_sid_arrives_and_leaves(lab, server):
    micro_x = [to(lab, "r1-r2", "End.X PSP NEXT-CSID")]
    wanted = {
        "fc00:0:1::/48": [],
        "fc00:0:1:100::/128": [Hop("End USD")],
        "fc00:0:1:101::/128": [to(lab, it, "End.X PSP") for it in ("r1-r3", "r1-r3-2")],
        "fc00:0:1:102::/128": [Hop("End.DT4", table=MAIN_TABLE)],
        "fc00:0:1:103::/128": [Hop("End.DT46", table=MAIN_TABLE)],
        "fcbb:bbbb:1::/48": [Hop("End PSP USD NEXT-CSID")],
        "fcbb:bbbb:1:fe01::/64": micro_x,
        "fcbb:bbbb:fe01::/48": micro_x,
    }
    eventually(lambda: local_sids(lab.r1) == held_sids(server))
    before = held_sids(server)

    srv6.configure(lab.r1, CHOSEN)
    try:
        eventually(lambda: {it: server.routes().get(it) for it in wanted}, wanted)
        eventually(lambda: heard_of(lab, lab.r1) ^ local_sids(lab.r1), set())
        assert heard_of(lab, lab.r1) <= held_sids(server)
    finally:
        lines = reversed(CHOSEN.strip().splitlines())
        srv6.configure(lab.r1, "\n".join(f"no {it.strip()}" for it in lines))
    eventually(lambda: held_sids(server), before)


def test_repairs_arrive_with_their_segments(lab, server):
    (end_x,) = local_sids(lab.r1, behavior="End.X") & {
        row["destination"] for row in repairs.show(lab.r1)["repairs"]
    }
    route = f"ipv6 route {SERVICE} fc00:0:2:: segments {SERVICE_SID}"
    lab.r1.configure(route)
    usual = {
        lab.r2.locator: [to(lab, "r1-r2")],
        f"{end_x}/128": [to(lab, "r1-r2", "End.X")],
        SERVICE: [to(lab, "r1-r2", None, [SERVICE_SID])],
    }

    def held():
        return {prefix: server.routes().get(prefix) for prefix in usual}

    eventually(held, usual)
    eventually(lambda: repairs.spf_is_pending(lab.r1), False)
    eventually(lambda: repairs.summary(lab.r1))
    first, segments = repairs.repair(lab.r1, lab.r2.locator)
    x_first, x_segments = repairs.repair(lab.r1, end_x)
    assert len(segments) == len(x_segments) == 2

    lab.r1.configure(f"router ospf6\n{held_spf(8)}")
    lab.r2.link_down("r2-r1")
    try:
        repaired = {
            lab.r2.locator: [to(lab, first, None, segments)],
            f"{end_x}/128": [to(lab, x_first, "End.X", x_segments)],
            # With r2's End SID, since its End.DT6 cannot be followed by another
            SERVICE: [to(lab, first, None, [segments[0], "fc00:0:2::", SERVICE_SID])],
        }
        eventually(held, repaired, timeout=5)
    finally:
        lab.r2.link_up("r2-r1")
        lab.r1.configure(f"no {route}\nrouter ospf6\n{USUAL_SPF}")
        lab.wait_for_adjacencies()


def test_a_binding_sid_arrives_with_its_list(lab, server):
    lines = "binding-sid fc00:0:1:b6::", "candidate-path preference 1 explicit"
    segments = "fc00:0:3::", "fc00:0:2::"
    text = policy.section(5, *lines, endpoint=lab.r2.loopback)
    lab.r1.configure(f"{text} {' '.join(segments)}")
    try:
        (hop, *_) = eventually(lambda: server.routes().get("fc00:0:1:b6::/128"))
        assert hop.behavior == "End.B6.Encaps"
        assert hop.segments[0] == "fc00:0:3::" and "fc00:0:2:" in hop.segments[-1]
    finally:
        srv6.configure(lab.r1, f"no policy color 5 endpoint {lab.r2.loopback}")


def test_a_new_zebra_passes_them_on_too(lab, server):
    srv6.configure(lab.r1, "sid fc00:0:1:100:: behavior end flavor usd")
    try:
        lab.r1.restart_daemon("zebra")
        eventually(lambda: server.routes().get("fc00:0:1:100::/128"), [Hop("End USD")])
        eventually(lambda: local_sids(lab.r1, state="installed"), local_sids(lab.r1))
    finally:
        srv6.configure(lab.r1, "no sid fc00:0:1:100::")


def test_a_route_from_before_the_setting_arrives_too(lab, server):
    route = f"ipv6 route {SERVICE} fc00:0:2:: segments {SERVICE_SID}"
    srv6.configure(lab.r1, "no data-plane")
    lab.r1.configure(route)
    try:
        eventually(lambda: policy.steered(lab.r1, SERVICE))
        lab.r1.configure(HARDWARE)
        wanted = [to(lab, "r1-r2", None, [SERVICE_SID])]
        eventually(lambda: server.routes().get(SERVICE), wanted)
    finally:
        lab.r1.configure(f"no {route}")


def test_without_the_module_the_kernel_decides(lab):
    srv6.configure(lab.r3, "data-plane hardware\nsid fc00:0:3:100:: behavior end-dt4")

    eventually(lambda: "fc00:0:3:100::" in local_sids(lab.r3, state="refused"))


def test_a_refusal_from_before_the_setting_is_forgotten(lab, r4_server):
    sid = "fc00:0:4:101::"
    srv6.configure(lab.r4, f"no data-plane\nsid {sid} behavior end")
    try:
        eventually(lambda: sid in local_sids(lab.r4, state="refused"))
        lab.r4.configure(HARDWARE)

        eventually(lambda: local_sids(lab.r4, state="refused"), set())
        assert sid in local_sids(lab.r4, state="installing")
        eventually(lambda: sid in held_sids(r4_server))
    finally:
        srv6.configure(lab.r4, f"no sid {sid}")


def test_a_sid_is_advertised_once_the_hardware_has_acknowledged_it(lab, r4_server):
    sid = "fc00:0:4:100::"
    srv6.configure(lab.r4, f"sid {sid} behavior end flavor usd")
    eventually(lambda: sid in held_sids(r4_server))
    assert sid in local_sids(lab.r4, state="installing", advertised=False)

    r4_server.acknowledge(f"{sid}/128")

    eventually(lambda: heard_of(lab, lab.r4), {sid})


def test_the_settings_for_sonic_ask_for_one_segment_and_one_next_hop(lab, r4_server):
    def most():
        routes = r4_server.routes().values()
        sids = [hops for hops in routes if hops and hops[0].behavior]
        lists = [hop.segments for hops in routes for hop in hops]
        return max(map(len, sids)), max(map(len, lists))

    for prefix, hops in r4_server.routes().items():
        if not any(hop.behavior for hop in hops):
            r4_server.acknowledge(prefix)
    r4_server.acknowledges_routes = True
    srv6.configure(lab.r4, SONIC)
    lab.r4.configure(f"ipv6 route {SERVICE} fc00:0:2:: segments {SERVICE_SID}")
    eventually(lambda: heard_of(lab, lab.r4) ^ held_sids(r4_server), set())
    eventually(most, (1, 1))
    (end_x,) = local_sids(lab.r4, behavior="End.X") & {
        row["destination"] for row in repairs.show(lab.r4)["repairs"]
    }
    eventually(lambda: repairs.repair(lab.r4, end_x), "tooManySegments")

    lab.r2.link_down("r2-r4")
    detour = [to(lab, "r4-r3", None, [SERVICE_SID])]
    eventually(lambda: r4_server.routes().get(SERVICE), detour)
    assert most() == (1, 1)
