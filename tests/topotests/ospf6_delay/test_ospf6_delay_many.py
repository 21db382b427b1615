# SPDX-License-Identifier: GPL-2.0-or-later
"""A reflector among many.

    n9 ==== r1, with 64 more interfaces
"""

import pytest
from lib.ospf6_sr import delay
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

pytestmark = [pytest.mark.ospf6d]

STRANGER = "fe80::bad"


@lab_fixture
def lab(topology):
    topology.router("r1")
    topology.neighbor("n9")
    topology.link("r1", "n9")


def test_it_answers_only_its_neighbor_while_that_is_probing(lab):
    def is_answered(address):
        with delay.open_socket(far, "n9-r1", address=address) as sender:
            sender.settimeout(10)
            sender.connect((reflector, delay.PORT))
            sender.send(bytes(44))
            try:
                return bool(sender.recv(100))
            except ConnectionRefusedError:
                return False

    def listening():
        return sum(it["listening"] for it in delay.show(lab.r1)["interfaces"])

    far, reflector = lab.node("n9"), lab.r1.link_local("r1-n9")
    neighbor = far.link_local("n9-r1")
    far.run(f"ip address add {STRANGER}/64 dev n9-r1 nodad preferred_lft 0")
    pair = "ip link add a$n up type veth peer b$n && ip link set b$n up"
    lab.r1.run(f"for n in $(seq 32); do {pair}; done")
    lines = f"ipv6 ospf6 passive\nipv6 ospf6 area 0\n{delay.MEASURE}\nexit\n"
    names = (f"{end}{number + 1}" for end in "ab" for number in range(32))
    lab.r1.boot("".join(f"interface {it}\n{lines}" for it in names))
    delay.measure(lab.r1, "r1-n9")
    eventually(listening, 65)
    assert is_answered(STRANGER)

    eventually(lambda: (is_answered(neighbor), is_answered(STRANGER)), (True, False))
    assert is_answered(neighbor)
    lab.n9.disconnect()
    eventually(lambda: is_answered(STRANGER))
