# SPDX-License-Identifier: GPL-2.0-or-later
"""What a measured link advertises, and when.

    n9 ==== r1 ---- r2
            ||
            |+----- LAN with r3, which has no segment routing, and r4
            +------ point-to-multipoint with r2 and r4

The tests play the reflectors of n9 and r4.
"""

import json

import pytest
from lib.ospf6_sr import controller, delay, lsa, operation, policy
from lib.ospf6_sr import repairs, restart, srv6
from lib.ospf6_sr.delay import UNMEASURED, Reflector
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

pytestmark = [pytest.mark.ospf6d, pytest.mark.sharpd]

QUICK = "probe-interval 100 advertise-interval 2 floor 2000"
R2, R4, N9 = "2.2.2.2", "4.4.4.4", "9.9.9.9"


@lab_fixture
def lab(topology):
    topology.router("r1", daemons=("sharpd",), config=restart.GRACEFUL)
    topology.router("r2", "r4", config=restart.GRACEFUL)
    topology.router("r3", srv6=False, config=restart.GRACEFUL)
    topology.neighbor("n9")
    topology.link("r1", "n9")
    topology.link("r1", "r2", numbered=False)
    topology.lan("r1", "r3", "r4")
    topology.multipoint("r1", "r2", "r4")


def heard(lab, interface="r1-n9", neighbor=None):
    """The attributes of r1's link in r2's database"""
    shown = lab.r2.show_json("show ipv6 ospf6 database e-router detail")
    index, found = lab.r1.ifindex(interface), {}

    def search(item, router):
        if isinstance(item, dict):
            router = item.get("advertisingRouter", router)
            if (router, item.get("interfaceId")) == (lab.r1.router_id, index):
                if neighbor in (None, item["neighborRouterId"]):
                    found.update(item.get("srPolicyAttributes", {}))
            item = list(item.values())
        for each in item if isinstance(item, list) else ():
            search(each, router)

    search(shown, None)
    return found


def expect(lab, microseconds, *link):
    __tracebackhide__ = True
    about = range(microseconds - 1, microseconds + 3000)
    return eventually(lambda: (it := heard(lab, *link))["minimumDelay"] in about and it)


def instances(neighbor, router):
    return len(neighbor.history(lsa.E_ROUTER, router.router_id))


def after_probes(lab, interface, count):
    goal = delay.link(lab.r1, interface)["sent"] + count
    eventually(lambda: delay.link(lab.r1, interface)["sent"] >= goal)


@pytest.fixture
def far(lab):
    with Reflector(lab.node("n9"), "n9-r1", 10000) as reflector:
        lab.r1.configure(f"interface r1-n9\nno {delay.MEASURE}")
        eventually(lambda: heard(lab), {})
        delay.measure(lab.r1, "r1-n9", QUICK)
        expect(lab, 10000)
        yield reflector


def test_a_link_in_service_goes_straight_to_its_value(lab, far):
    values = heard(lab)
    assert values["minimumDelay"] <= values["averageDelay"] <= values["maximumDelay"]
    assert values["delayVariation"] and "anomalousDelay" not in values
    greatest = UNMEASURED.to_bytes(3, "big")
    assert not any(greatest in it.body for it in lab.n9.history(lsa.E_ROUTER))
    assert not any(srv6.counters(lab.r2).values())

    assert delay.advertised(lab.r1, "r1-n9") == dict(
        source="measured",
        minimum=values["minimumDelay"],
        average=values["averageDelay"],
        maximum=values["maximumDelay"],
        variation=values["delayVariation"],
        anomalous=False,
    )
    text = lab.r1.show(f"show ipv6 ospf6 delay-measurement router {N9}")
    assert "Last samples" in text and f" {values['minimumDelay']} " in text


def test_a_policy_the_te_database_and_yang_have_the_value(lab, far):
    def in_ted():
        edges = lab.r1.show_json("show sharp ted")["ted"]["edges"]
        (edge,) = (it for it in edges if it["object"]["remote"] == N9)
        return edge["edge-attributes"]["min-delay"]

    minimum = heard(lab)["minimumDelay"]
    assert policy.path(lab.r1, f"{N9} metric-type delay")["cost"] == minimum

    lab.r1.show("sharp import-te")
    lab.r1.configure(controller.EXPORT)
    eventually(in_ted, minimum)

    root = "frr-ospf6-sr-state:ospf6"
    text = lab.r1.show(f"show yang operational-data /{root} ospf6d")
    (instance,) = json.loads(text)[root]["instance"]
    (link,), (interface,) = instance["measured-link"], instance["measured-interface"]
    assert (link["neighbor"], link["advertised"]["minimum"]) == (N9, minimum)
    assert (len(link["last-sample"]), link["state"]) == (5, "answering")
    assert (interface["reflector-port"], interface["listening"]) == (862, True)


def test_a_new_link_is_the_last_resort_until_it_has_answered(lab):
    lab.r1.configure(f"interface r1-n9\nno {delay.MEASURE}")
    delay.measure(lab.r1, "r1-n9", QUICK)
    eventually(lambda: delay.link(lab.r1, "r1-n9")["state"], "silent")
    assert heard(lab) == {}

    lab.n9.restart()
    greatest = dict(minimumDelay=UNMEASURED, maximumDelay=UNMEASURED)
    eventually(lambda: heard(lab), greatest)
    (text,) = eventually(lambda: srv6.problems(lab.r1, "delayUnanswered"))
    assert text.startswith(f"{N9} on r1-n9")
    eventually(lambda: delay.link(lab.r1, "r1-n9")["lossPercent"], 100)

    with Reflector(lab.node("n9"), "n9-r1", 4000):
        expect(lab, 4000)
        assert not delay.problems(lab.r1)


def test_a_small_change_and_silence_originate_nothing_and_a_large_change_does(lab, far):
    before, values = instances(lab.n9, lab.r1), heard(lab)
    far.delay = 10400
    after_probes(lab, "r1-n9", 45)
    far.answer = lambda *_: []
    eventually(lambda: delay.link(lab.r1, "r1-n9")["state"], "silent")
    assert (instances(lab.n9, lab.r1), heard(lab)) == (before, values)
    assert delay.link(lab.r1, "r1-n9")["lost"] > 10

    delay.measure(lab.r1, "r1-n9", "probe-interval 100 advertise-interval 3600")
    far.delay, far.answer = 30000, delay.twamp_light
    expect(lab, 30000)
    assert operation.history(lab.r1, "delay")[-1]["reason"] == "accelerated"


def test_the_a_bit_follows_its_bounds(lab, far):
    delay.measure(lab.r1, "r1-n9", f"{QUICK} anomaly-bounds 20000 25000")
    far.delay = 30000
    assert expect(lab, 30000)["anomalousDelay"]
    assert "exceeded 25000" in delay.problems(lab.r1)["delayAnomalous"]
    far.delay = 10000
    eventually(lambda: "anomalousDelay" not in expect(lab, 10000))


def test_a_configured_delay_and_a_drain_go_first(lab, far):
    def expect_only(value, source):
        eventually(lambda: heard(lab), dict(minimumDelay=value, maximumDelay=value))
        assert delay.advertised(lab.r1, "r1-n9")["source"] == source

    measured = heard(lab)
    lab.r1.configure(policy.link_params("r1-n9", "delay 77"))
    expect_only(77, "configured")
    lab.r1.configure(f"interface r1-n9\n{operation.DRAIN_LINK}\nno link-params")
    expect_only(UNMEASURED, "drained")
    lab.r1.configure(f"interface r1-n9\nno {operation.DRAIN_LINK}")
    eventually(lambda: heard(lab), measured)


def test_rounding_and_each_sub_tlv_take_effect_at_once(lab, far):
    options = "rounding 100000 omit-average omit-variation"
    delay.measure(lab.r1, "r1-n9", f"{QUICK} {options}")
    eventually(lambda: heard(lab), dict(minimumDelay=100000, maximumDelay=100000))
    delay.measure(lab.r1, "r1-n9", f"{QUICK} omit-min-max")
    eventually(lambda: set(heard(lab)), {"averageDelay", "delayVariation"})


def test_a_lan_has_its_slowest_neighbors_delay(lab):
    delay.measure(lab.r3, "r3-lan1", QUICK)
    delay.measure(lab.r1, "r1-lan1", QUICK)
    expect(lab, 1, "r1-lan1")
    with Reflector(lab.r4, "r4-lan1", 8000):
        expect(lab, 8000, "r1-lan1")
    lab.r4.link_down("r4-lan1")
    expect(lab, 1, "r1-lan1")

    assert delay.link(lab.r3, "r3-lan1", neighbor=lab.r1.router_id)["lastSamples"]
    assert delay.advertised(lab.r3, "r3-lan1") == dict(source="nothing")
    assert "Nothing is advertised" in lab.r3.show("show ipv6 ospf6 delay-measurement")


def test_each_link_of_a_multipoint_interface_has_its_own(lab):
    delay.measure(lab.r2, "r2-lan2", QUICK)
    delay.measure(lab.r1, "r1-lan2", QUICK)
    with Reflector(lab.r4, "r4-lan2", 8000):
        expect(lab, 8000, "r1-lan2", R4)
        expect(lab, 1, "r1-lan2", R2)


def test_it_follows_a_new_link_local_address_and_a_flap(lab):
    def probed_at():
        link = delay.link(lab.r2, "r2-r1")
        return link["state"] == "answering" and link["address"]

    delay.measure(lab.r2, "r2-r1", QUICK)
    delay.measure(lab.r1, "r1-r2", QUICK)
    old = eventually(probed_at, lab.r1.link_local("r1-r2"))
    lab.r1.run("ip address add fe80::12/64 dev r1-r2")
    lab.r1.run(f"ip address del {old}/64 dev r1-r2")
    eventually(probed_at, "fe80::12")
    answered = delay.link(lab.r2, "r2-r1")["answered"]
    eventually(lambda: delay.link(lab.r2, "r2-r1")["answered"] > answered + 5)

    lab.r1.link_down("r1-r2")
    eventually(lambda: "r1-r2" not in str(delay.show(lab.r1)))
    lab.r1.link_up("r1-r2")
    eventually(lambda: delay.advertised(lab.r1, "r1-r2")["source"], "measured")


@pytest.mark.parametrize("name", ["r1", "r2"])
def test_a_graceful_restart_of_either_end_changes_no_value(lab, name):
    def values():
        return [heard(lab, *it) for it in (["r1-r2"], ["r1-lan1"], ["r1-lan2", R2])]

    # It does not help. The LSA that it leaves behind must not end the restart.
    lab.n9.disconnect()
    eventually(lambda: N9 not in str(delay.show(lab.r1)))
    eventually(lambda: values() and all("averageDelay" in it for it in values()))
    before = values()
    eventually(lambda: not repairs.spf_is_pending(lab.r1))

    restart.stop_gracefully(lab[name])
    lab[name].start_daemon("ospf6d")
    eventually(lambda: restart.is_over(lab[name]))
    after_probes(lab, "r1-r2", 25)

    assert values() == before
    assert delay.link(lab.r1, "r1-r2")["state"] == "answering"
