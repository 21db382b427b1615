# SPDX-License-Identifier: GPL-2.0-or-later
"""An automatic SID's value stays with its adjacency, whatever restarts or flaps.

    n2, n3, n4 ------ r1 ------ n9

r1 has a plain locator, one with a uSID format, and Adj-SIDs. n9 hears its LSAs.
"""

import json
import signal
from pathlib import Path

import pytest
from lib.ospf6_sr import heard_sids, lsa, mpls, sid_manager, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.restart import STATE_FILE, sid_values
from lib.ospf6_sr.sid_manager import resting

pytestmark = [pytest.mark.ospf6d]

R1 = "1.1.1.1"
MICRO = "prefix fc01:0:1::/48\nformat usid-f3216"
SID_COUNT = 2 * (2 + 4)


@lab_fixture
def lab(topology):
    topology.dead_interval = 20
    topology.router("r1", config=f"{mpls.SECTION}\nadvertise-uninstalled-sids")
    for name in "n2", "n3", "n4", "n9":
        topology.neighbor(name, connect=False)
        topology.link("r1", name, link_local={name: f"fe80::{name[1]}"})


@pytest.fixture(scope="module", autouse=True)
def values_out_of_order(lab):
    """A daemon that forgot them would hand them out the other way round."""
    sid_manager.configure_locator(lab.r1, "micro", MICRO)
    srv6.configure(lab.r1, "locator micro")
    for count, neighbor in enumerate(reversed(lab.neighbors), 3):
        neighbor.connect()
        eventually(lambda: len(sid_values(lab.r1)), 2 * count)


def labels(router):
    rows = mpls.rows(router, "localAdjacencySids", advertised=True)
    return {row["interface"]: row["label"] for row in rows}


def values(lab):
    """Once the daemon, zebra and the network agree on them."""
    sids = sid_values(lab.r1)
    assert len(sids) == SID_COUNT and len(labels(lab.r1)) == 4
    assert heard_sids.values(lab.n9, R1) == set(sids.values())
    assert sid_manager.reserved(lab.r1) == set(sids.values())
    return sids, labels(lab.r1)


def on_link(sids, interface):
    return {value for key, value in sids.items() if key[2] == interface}


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL], ids=["term", "kill"])
@pytest.mark.parametrize("daemon", ["ospf6d", "zebra"])
def test_a_restart_keeps_every_value(lab, daemon, how):
    before = eventually(lambda: values(lab))
    lab.r1.restart_daemon(daemon, how)
    eventually(lambda: values(lab), before)


def test_a_restart_of_zebra_changes_no_lsa(lab):
    before = eventually(lambda: values(lab))
    known = lab.n9.history(lsa.SRV6_LOCATOR, R1) + lab.n9.history(lsa.E_ROUTER, R1)
    lab.r1.restart_daemon("zebra", signal.SIGKILL)
    eventually(lambda: values(lab), before)
    assert known == lab.n9.history(lsa.SRV6_LOCATOR, R1) + lab.n9.history(
        lsa.E_ROUTER, R1
    )


def test_a_locator_that_the_new_zebra_lacks_goes_and_returns_with_its_values(lab):
    before = eventually(lambda: values(lab))
    config = lab.r1.show("show running-config zebra no-header")
    lab.r1.stop_daemon("zebra")
    lab.r1.start_daemon("zebra", config.replace("fc01:0:1::", "fc02:0:1::"))

    def blocks():
        return {each[:4] for each in heard_sids.values(lab.n9, R1)}

    eventually(blocks, {"fc00", "fc02"})
    sid_manager.delete_locator(lab.r1, "micro")
    sid_manager.configure_locator(lab.r1, "micro", MICRO)
    eventually(lambda: values(lab), before)


def test_a_freed_value_rests_and_then_goes_back_to_zebra(lab):
    sids, _ = eventually(lambda: values(lab))
    freed = on_link(sids, "r1-n3") | on_link(sids, "r1-n4")
    lab.n3.disconnect()
    lab.n4.disconnect()
    eventually(lambda: resting(lab.r1), freed)
    eventually(lambda: not heard_sids.values(lab.n9, R1) & freed)
    rib = lab.r1.show_json("show ipv6 route ospf6")
    assert not {prefix.split("/")[0] for prefix in rib} & freed

    # It lasts through a restart. zebra alone would give n3 the lower value, n4's.
    lab.r1.restart_daemon("ospf6d", signal.SIGKILL)
    lab.n3.connect()
    eventually(lambda: on_link(sid_values(lab.r1), "r1-n3"), on_link(sids, "r1-n3"))
    eventually(lambda: resting(lab.r1), on_link(sids, "r1-n4"))

    srv6.configure(lab.r1, "sid-reuse-delay 1")
    lab.n3.disconnect()
    eventually(lambda: sid_manager.reserved(lab.r1) & freed, on_link(sids, "r1-n4"))
    srv6.configure(lab.r1, "no sid-reuse-delay")
    lab.n3.connect()
    lab.n4.connect()
    eventually(lambda: values(lab))


def test_a_resting_value_makes_way_for_a_chosen_one(lab):
    sids, _ = eventually(lambda: values(lab))
    value = sids["main", "End.X", "r1-n2", "2.2.2.2"]
    lab.n2.disconnect()
    eventually(lambda: value in resting(lab.r1))
    srv6.configure(lab.r1, f"sid {value} behavior end")
    eventually(lambda: srv6.rows(lab.r1, "localSids", sid=value, advertised=True))
    srv6.configure(lab.r1, f"no sid {value}")
    lab.n2.connect()
    eventually(lambda: values(lab))


def restart_with_state(lab, text):
    """Returns what the new daemon has logged."""
    lab.r1.kill_daemon("ospf6d")
    path = Path(lab.r1.gear.gearlogdir, "state.json")
    path.write_text(text)
    lab.r1.run(f"cp {path} {STATE_FILE}")
    logged = len(lab.r1.log())
    lab.r1.start_daemon("ospf6d")
    eventually(lambda: len(sid_values(lab.r1)), SID_COUNT)
    eventually(lambda: len(labels(lab.r1)), 4)
    return lab.r1.log()[logged:]


def version_1(lab):
    text = Path(__file__).with_name("state-version-1.json").read_text()
    return text.replace("9999", str(lab.r1.ifindex("r1-n2")))


def test_a_state_file_of_version_1_is_read_whole(lab):
    assert "ignoring" not in restart_with_state(lab, version_1(lab))
    sids = sid_values(lab.r1)
    assert sids["main", "End.DT6", None, None] == "fc00:0:1:77::"
    assert sids["main", "End.X", "r1-n2", "2.2.2.2"] == "fc00:0:1:78::"
    assert labels(lab.r1)["r1-n2"] == 15079


@pytest.mark.parametrize(
    "sound, damaged, complaint",
    [
        ('"labels": [', '"labels', "ignoring damaged daemon state file"),
        ('"version": 1', '"version": 2', '"version" is damaged or from a later'),
        ('"fe80::2"', '"fe80::z"', '"nexthop" is damaged'),
        ("15079", "1048576", '"label" is damaged'),
        ('"sids": [', '"sids": [7, ', "is damaged"),
    ],
    ids=["cut off", "later version", "address", "range", "type"],
)
def test_a_damaged_state_is_reported_ignored_and_replaced(
    lab, sound, damaged, complaint
):
    # zebra may hold the file's own value for us, from the test that has read it.
    text = version_1(lab).replace("fc00:0:1:77::", "fc00:0:1:7a::")
    assert complaint in restart_with_state(lab, text.replace(sound, damaged))
    assert "fc00:0:1:7a::" not in sid_values(lab.r1).values()

    saved = json.loads(lab.r1.run(f"cat {STATE_FILE}"))["segmentRouting"]
    sids = {each["sid"] for each in saved["instances"]["default"]["sids"]}
    assert saved["version"] == 1 and sids < set(sid_values(lab.r1).values())


@pytest.mark.parametrize(
    "text", ["[]", '{"instances": 1}', '{"instances": {"default": []}}']
)
def test_a_state_file_of_the_wrong_shape_does_not_stop_the_daemon(lab, text):
    assert "damaged" in restart_with_state(lab, text)


def test_a_failed_write_is_logged_and_tried_again(lab):
    logged = len(lab.r1.log())
    lab.r1.run(f"rm {STATE_FILE} && mkdir {STATE_FILE}")
    srv6.configure(lab.r1, "sid-reuse-delay 0\nno repair-sid")
    eventually(lambda: "daemon state" in lab.r1.log()[logged:])

    lab.r1.run(f"rmdir {STATE_FILE}")

    eventually(lambda: "fc00:0:1:" in lab.r1.run(f"cat {STATE_FILE}"), timeout=150)
