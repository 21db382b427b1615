# SPDX-License-Identifier: GPL-2.0-or-later
"""What r1 sends after a crash, and the authentication trailer across restarts.

    n8 ------- r1 ======= n9
             // |
           r2   h3

The double lines are authenticated. The test neighbours fail on a wrong checksum or
trailer, and on a sequence number that does not grow. Both send LLS blocks.
"""

import json

import pytest
from lib.ospf6_sr import integrity, lsa, restart
from lib.ospf6_sr.instance import INITIAL_SEQUENCE
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

from .details import detail

pytestmark = [pytest.mark.ospf6d]

R1 = "1.1.1.1"
KEY = "open-sesame"
LOWER_HALF = 0xFFFFFFFF
# No checksum, three words, and Extended Options that are all clear (RFC 5613)
LLS = bytes.fromhex("0000 0003 0001 0004 00000000")
KEY_CHAIN = f"""
    key chain links
     key 7
      key-string {KEY}
      cryptographic-algorithm hmac-sha-256
"""


def interface(name, authentication=None):
    lines = [f"interface {name}", "ipv6 ospf6 graceful-restart hello-delay 1"]
    if authentication:
        lines.append(f"ipv6 ospf6 authentication {authentication}")
    return "\n".join(lines)


@lab_fixture
def lab(topology):
    manual = f"key-id {integrity.KEY_ID} hash-algo hmac-sha-256 key {KEY}"
    interfaces = {
        "r1": [
            interface("r1-r2", "keychain links"),
            interface("r1-n9", manual),
            interface("r1-n8"),
        ],
        "r2": [interface("r2-r1", "keychain links")],
    }
    topology.dead_interval = 20
    for name, lines in interfaces.items():
        config = "\n".join([KEY_CHAIN, restart.GRACEFUL, *lines])
        topology.router(name, srv6=False, locator=None, config=config)
    topology.neighbor("n8", lls=LLS)
    topology.neighbor("n9", lls=LLS, key=KEY, connect=False)
    topology.host("h3")
    topology.link("r1", "h3")
    topology.link("r1", "r2")
    topology.link("r1", "n8")
    topology.link("r1", "n9")


@pytest.fixture(scope="module", autouse=True)
def n9_comes_after_the_key(lab):
    lab.n9.connect()


def helper_exit(router):
    shown = router.show_json("show ipv6 ospf6 graceful-restart helper detail")
    return shown.get("lastExitReason")


def test_the_grace_lsa_has_its_checksum_or_trailer_and_is_obeyed(lab):
    eventually(lambda: lab.r2.out_interfaces(f"{lab.r1.loopback}/128"))
    eventually(lambda: lab.r1.out_interfaces(f"{lab.r2.loopback}/128"))
    restart.stop_gracefully(lab.r1, planned=False)
    before = lab.n9.daemons_trailer_sequence()
    lab.r1.start_daemon("ospf6d")

    for neighbor in lab.n8, lab.n9:
        eventually(lambda: neighbor.history(restart.GRACE_LSA, R1))
        # The flush of an earlier restart's Grace-LSA may still be about.
        assert neighbor.history(restart.GRACE_LSA, R1)[0].sequence != INITIAL_SEQUENCE
    eventually(lambda: helper_exit(lab.r2), "Successful graceful restart")
    lab.wait_for_adjacencies()

    passive = lab.r1.show_json("show ipv6 ospf6 interface traffic r1-h3")["r1-h3"]
    assert (passive["lsUpdateTx"], passive["helloTx"]) == (0, 0)

    # FRR up to 10.3 compares each half on its own.
    after = lab.n9.daemons_trailer_sequence()
    assert after >> 32 == (before >> 32) + 1
    assert after & LOWER_HALF > before & LOWER_HALF


def test_a_neighbor_may_begin_the_lower_half_anew(lab):
    lab.n9.wait_until_full()
    exchanges = lab.n9.exchanges()
    for upper, lower in (1, 1 << 20), (2, 0):
        lab.n9.set_trailer_sequence(upper << 32 | lower)
        lab.n9.flood(lsa.lsa(0xA100, lab.n9.router_id))
        assert detail(lab.r1, lab.n9)["recvdLSUpdHigherSeqNo"] == upper
    assert lab.n9.exchanges() == exchanges


def test_a_restart_ends_in_time_though_the_clock_was_set_back(lab):
    """Without r2, r1 learns none of its LSAs, and so waits for the whole period."""
    lab.r1.configure("router ospf6\ngraceful-restart grace-period 3")
    lab.r1.link_down("r1-r2")
    eventually(lambda: ("r1-r2", "2.2.2.2") not in lab.r1.neighbor_states())
    restart.stop_gracefully(lab.r1)
    state = json.loads(lab.r1.run(f"cat {restart.STATE_FILE}"))
    state["instances"]["default"]["timestamp"] += 86400
    lab.r1.run(f"echo '{json.dumps(state)}' > {restart.STATE_FILE}")
    exchanges = lab.n8.exchanges()
    lab.r1.start_daemon("ospf6d")

    eventually(lambda: lab.n8.exchanges() > exchanges and lab.n8.heard(lsa.ROUTER, R1))


def test_the_sequence_number_outlasts_no_graceful_restart(lab):
    lab.r1.configure("router ospf6\nno graceful-restart")
    lab.r1.kill_daemon("ospf6d")
    before = lab.n9.daemons_trailer_sequence()
    lab.r1.start_daemon("ospf6d")
    eventually(lambda: lab.n9.daemons_trailer_sequence() >> 32, (before >> 32) + 1)


def test_commands_take_effect_while_the_first_hello_is_delayed(lab):
    def hellos(name):
        shown = lab.r1.show_json(f"show ipv6 ospf6 interface traffic {name}")
        return shown[name]["helloTx"]

    delay = "ipv6 ospf6 graceful-restart hello-delay"
    lab.r1.configure("router ospf6\ngraceful-restart grace-period 120")
    lab.r1.configure(f"interface r1-n8\n{delay} 6\ninterface r1-n9\n{delay} 6")
    restart.stop_gracefully(lab.r1, planned=False)
    lab.r1.start_daemon("ospf6d")
    assert (hellos("r1-n8"), hellos("r1-n9")) == (0, 0)

    lab.r1.configure(f"interface r1-n8\nno {delay}")
    lab.r1.configure("interface r1-n9\nipv6 ospf6 passive")

    eventually(lambda: hellos("r1-n8") > 1)
    assert hellos("r1-n9") == 0
