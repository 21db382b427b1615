# SPDX-License-Identifier: GPL-2.0-or-later
"""What many measured links cost. See doc/benchmarks.rst.

    r1 ====== 256 links ====== r2, with the benchmark as its sender and reflector
"""

import selectors
import threading
import time
from itertools import count

import pytest
from common.options import scaled
from common.watch import handlers_of
from lib.ospf6_sr import delay
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

pytestmark = [pytest.mark.ospf6d]

LINKS = {f"m{number}": number for number in range(scaled(256, least=8))}
SECONDS = 30


@lab_fixture
def lab(topology):
    topology.router("r1", "r2", locator=None)
    topology.link("r1", "r2")


def add_links(lab):
    def batch(router, commands):
        lines = (it.format(*link) for link in LINKS.items() for it in commands)
        router.run("printf '{}\\n' | ip -batch -".format("\\n".join(lines)))

    lab.r1.run(f"ip netns attach far {lab.r2.gear.net.pid}")
    batch(lab.r1, ["link add {0} type veth peer {0} netns far"])
    for router in lab.routers:
        address = f"address add fe80::{router.name[-1]}:{{1}}/64 dev {{0}} nodad"
        batch(router, ["link set {0} addrgenmode none", "link set {0} up", address])
        ospf = "ipv6 ospf6 network point-to-point\nipv6 ospf6 area 0"
        router.boot("".join(f"interface {it}\n{ospf}\nexit\n" for it in LINKS))


def play_far_ends(lab, stop):
    """Their probes are spread over each second, as those of so many routers are."""
    selector = selectors.DefaultSelector()
    senders = [delay.open_socket(lab.r2, it) for it in LINKS]
    for name in LINKS:
        selector.register(delay.open_socket(lab.r2, name, 862), selectors.EVENT_READ)

    start = time.monotonic()
    for number in count():
        while (left := start + number / len(LINKS) - time.monotonic()) > 0:
            for key, _ in selector.select(left):
                probe, sender, came = delay.receive(key.fileobj)
                (reply,) = delay.twamp_light(probe, came, time.time_ns())
                key.fileobj.sendto(reply, sender)
        if stop.is_set():
            return
        link = number % len(LINKS)
        senders[link].sendto(bytes(44), (f"fe80::1:{link}", delay.PORT))


def test_measured_links(lab, watch, say):
    def share_of_a_core():
        watch.until(lambda: True, limit=10)
        watch.vty.show("clear event cpu")
        before = watch.ospf6d.cpu_seconds()
        time.sleep(SECONDS)
        return (watch.ospf6d.cpu_seconds() - before) / SECONDS

    def measured():
        links = delay.show(watch.vty)["links"]
        return sum(it["advertised"]["source"] == "measured" for it in links)

    def full():
        return list(lab.r1.neighbor_states().values()).count("Full")

    add_links(lab)
    eventually(full, len(LINKS) + 1, timeout=300)
    time.sleep(15)
    without = share_of_a_core()

    stop = threading.Event()
    far_ends = threading.Thread(target=play_far_ends, args=(lab, stop))
    far_ends.start()
    try:
        lab.r1.boot("".join(f"interface {it}\n{delay.MEASURE}\nexit\n" for it in LINKS))
        eventually(measured, len(LINKS))
        time.sleep(35)
        with_all = share_of_a_core()
    finally:
        stop.set()
        far_ends.join()

    say(*map(str, sorted(handlers_of(watch.vty), key=lambda each: -each.cpu)[:4]))
    interfaces = delay.show(watch.vty)["interfaces"]
    assert all(it["answered"] >= 2 * SECONDS for it in interfaces)
    say(
        f"With {len(LINKS)} links, ospf6d takes {without:.2%} of a core,",
        f"and {with_all:.2%} while it measures them.",
    )
