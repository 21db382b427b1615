# SPDX-License-Identifier: GPL-2.0-or-later
"""Over a hundred neighbours, on small links with the authentication trailer.

    r1 ------ r2 ------ r3 in 2-Way with the crowd
    |                   |
    h7, the crowd ------+ lan1

r1 and r2 have 104 links. The crowd is 120 routers that only say Hello.
"""

import socket
import struct
import threading
from contextlib import contextmanager

import pytest
from lib.ospf6_sr import lsa, sid_manager, srv6
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from lib.ospf6_sr.restart import sid_values
from lib.ospf6_sr.trace import inside

pytestmark = [pytest.mark.ospf6d]

R1 = "1.1.1.1"
LINKS, CROWD = 104, range(1, 121)
HELLO_SECONDS, DEAD_SECONDS = 2, 20
TRAILER = "ipv6 ospf6 authentication key-id 1 hash-algo hmac-sha-256 key {}"


@lab_fixture
def lab(topology):
    topology.hello_interval, topology.dead_interval = HELLO_SECONDS, DEAD_SECONDS
    topology.router("r1", "r2", "r3")
    topology.host("h7")
    topology.lan("r1", "r3", "h7", priority={"r1": 0})
    for _ in range(LINKS):
        topology.link("r1", "r2", numbered=False, mtu=1280)
    for name in "r1", "r2":
        spec = topology.nodes[name]
        links = (each.name for each in spec.interfaces if not each.link.switch)
        spec.config = "".join(
            f"interface {it}\n{TRAILER.format('a')}\n" for it in links
        )


def usable(on, **wanted):
    return set(srv6.column(on, "sids", "sid", router=R1, status="ok", **wanted))


def own(lab, interface):
    sids = sid_values(lab.r1).items()
    return {sid for key, sid in sids if (key[2] or "").startswith(interface)}


def test_each_of_104_full_neighbors_has_a_sid_behind_the_trailer(lab):
    eventually(lambda: len(own(lab, "r1-r2")), LINKS)
    eventually(lambda: usable(lab.r2, neighbor="2.2.2.2"), own(lab, "r1-r2"))
    eventually(lambda: len(lab.r2.out_interfaces(lab.r1.locator)), 64)


def test_a_wrong_key_takes_one_sid_away(lab):
    sids = own(lab, "r1-r2")
    lab.r2.configure(f"interface r2-r1-7\n{TRAILER.format('b')}")
    eventually(lambda: len(sids - usable(lab.r2)), 1)
    lab.r2.configure(f"interface r2-r1-7\n{TRAILER.format('a')}")
    eventually(lambda: sids <= usable(lab.r2))


def hello(number):
    """RFC 5340 A.3.2, from a router that cannot be DR and has heard r1."""
    timers = HELLO_SECONDS, DEAD_SECONDS
    body = struct.pack("!IIHH8x", 1, lsa.NORMAL_OPTIONS, *timers) + lsa.address(R1)
    router = lsa.address(f"10.0.0.{number}")
    return struct.pack("!BBH4s8x", 3, 1, 16 + len(body), router) + body


@contextmanager
def crowd(host):
    index, stop = host.ifindex("h7-lan1"), threading.Event()
    added = (f"address add fe80::c:{each}/64 dev h7-lan1 nodad" for each in CROWD)
    host.run(f"printf '{chr(10).join(added)}\n' | ip -batch -")
    with inside(host):
        sender = socket.socket(socket.AF_INET6, socket.SOCK_RAW, 89)
    sender.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_CHECKSUM, 12)

    def greet():
        while not stop.wait(HELLO_SECONDS):
            for each in CROWD:
                source = lsa.address(f"fe80::c:{each}") + struct.pack("I", index)
                control = [(socket.IPPROTO_IPV6, socket.IPV6_PKTINFO, source)]
                sender.sendmsg([hello(each)], control, 0, ("ff02::5", 0, 0, index))

    thread = threading.Thread(target=greet)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
        sender.close()


def test_120_more_on_a_lan_share_what_is_left_of_the_functions(lab):
    """Then some leave, and their functions go to those that had none."""
    room = 1 + LINKS + 1 + 100
    with crowd(lab.h7):
        eventually(lambda: len(own(lab, "r1-lan1")), 1 + len(CROWD))
        eventually(lambda: own(lab, "r1-") <= usable(lab.r2))

        lab.r1.configure(
            "segment-routing\nsrv6\nformats\nformat usid-f3216\n"
            f"local-id-block explicit start {0xE000 + room} end 65000"
        )
        sid_manager.configure_locator(lab.r1, "main", "format usid-f3216")
        denied = len(CROWD) - 100
        eventually(lambda: len(srv6.rows(lab.r1, "localSids", state="denied")), denied)
        eventually(lambda: len(usable(lab.r2)), 1 + room)

        first = [f"r1-r2-{each}" for each in range(2, 2 + denied)]
        lab.r1.run(" && ".join(f"ip link set {each} down" for each in first))
        eventually(lambda: len(srv6.show(lab.r1, "sid")["restingSids"]), denied)
        assert len(srv6.rows(lab.r1, "localSids", state="denied")) == denied
        srv6.configure(lab.r1, "sid-reuse-delay 0")
        eventually(lambda: srv6.rows(lab.r1, "localSids", state="denied"), [])
        eventually(lambda: len(usable(lab.r2)), 1 + room)
