# SPDX-License-Identifier: GPL-2.0-or-later
"""STAMP on the wire, with scapy's packets; and what the reflector refuses.

    n9 ==== r1 ---- h8, on a link of OSPFv3 that is not measured
"""

import select
import socket
import time
from decimal import Decimal

import pytest
from lib.ospf6_sr import delay, srv6
from lib.ospf6_sr.delay import PORT, Reflector
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually
from scapy.contrib.stamp import ErrorEstimate
from scapy.contrib.stamp import STAMPSessionReflectorTestUnauthenticated as Reply
from scapy.contrib.stamp import STAMPSessionSenderTestUnauthenticated as Probe
from scapy.layers.inet import UDP

pytestmark = [pytest.mark.ospf6d]

LINK, FAR_END = "r1-n9", "n9-r1"
QUICK = "probe-interval 100 advertise-interval 2"
NTP_EPOCH = 2208988800


@lab_fixture
def lab(topology):
    topology.router("r1")
    topology.neighbor("n9")
    topology.host("h8")
    topology.link("r1", "n9")
    topology.link("r1", "h8")


@pytest.fixture(autouse=True)
def afresh(lab):
    lab.r1.configure(f"interface {LINK}\nno {delay.MEASURE}")
    delay.measure(lab.r1, LINK, QUICK)
    eventually(lambda: delay.counters(lab.r1, LINK)["listening"])


def dissect(kind, payload):
    """scapy takes the length of the TLVs from the UDP header."""
    return kind(payload, _parent=UDP(len=8 + len(payload)))


def sender(lab, port=0, address="::", to=None, to_port=PORT):
    opened = delay.open_socket(lab.node("n9"), FAR_END, port, address)
    opened.settimeout(10)
    opened.connect((to or lab.r1.link_local(LINK), to_port))
    return opened


def counted(lab, key, count):
    __tracebackhide__ = True
    eventually(lambda: delay.counters(lab.r1, LINK)[key], count)


def test_scapy_reads_the_reply_to_its_probe(lab):
    estimate = ErrorEstimate(S=1, scale=3, multiplier=9)
    probe = bytes(Probe(seq=77, ts=1234.5, err_estimate=estimate, ssid=5))
    with sender(lab) as far:
        far.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_UNICAST_HOPS, 200)
        before = time.time() + NTP_EPOCH
        far.send(probe)
        answer = far.recv(100)
        after = time.time() + NTP_EPOCH

    reply = dissect(Reply, answer)
    assert len(answer) == len(probe) == 44
    assert (reply.seq, reply.seq_sender) == (77, 77)
    assert (reply.ssid, reply.ttl_sender) == (5, 200)
    assert reply.ts_sender == 1234.5
    assert bytes(reply.err_estimate_sender) == bytes(estimate)
    assert (reply.err_estimate.Z, reply.mbz1, reply.mbz2) == (0, 0, 0)
    assert reply.err_estimate.multiplier
    assert before <= reply.ts_rx <= reply.ts <= after


def scapys_reply(probe, received, sent):
    def seconds(nanoseconds):
        return Decimal(nanoseconds) / 10**9 + NTP_EPOCH

    probe = dissect(Probe, probe)
    reply = Reply(seq=probe.seq, ts=seconds(sent), ts_rx=seconds(received))
    reply.seq_sender, reply.ts_sender = probe.seq, probe.ts
    reply.err_estimate_sender = probe.err_estimate
    return [bytes(reply)]


def ptp_reply(probe, received, sent):
    def ptp(nanoseconds):
        return b"".join(it.to_bytes(4, "big") for it in divmod(nanoseconds, 10**9))

    head = probe[:4] + ptp(sent) + b"\x40\x01\0\0" + ptp(received)
    return [head + probe[:14] + b"\0\0\xff\0\0\0"]


def expect_delay(lab, microseconds):
    """Nothing can make a sample too short."""
    __tracebackhide__ = True

    def least():
        return min(delay.link(lab.r1, LINK)["lastSamples"], default=0)

    eventually(lambda: microseconds <= least() < microseconds + 1000)


@pytest.mark.parametrize("answer", [scapys_reply, delay.twamp_light, ptp_reply])
def test_the_delay_is_half_the_round_trip_less_the_reflectors_time(lab, answer):
    with Reflector(lab.node("n9"), FAR_END, 7000, answer=answer) as far:
        expect_delay(lab, 7000)
        eventually(lambda: len(far.probes) > 2)

    assert not delay.counters(lab.r1, LINK)["unmatchedReplies"]
    probes = [dissect(Probe, packet) for packet, _ in far.probes]
    assert [it.seq - probes[0].seq for it in probes] == list(range(len(probes)))
    assert abs(float(probes[-1].ts) - NTP_EPOCH - time.time()) < 60
    assert (probes[0].ssid, probes[0].mbz, probes[0].err_estimate.Z) == (0, 0, 0)
    assert far.probes[0][1][0] == lab.r1.link_local(LINK)


def test_a_busy_daemon_owns_up_to_its_time(lab):
    with sender(lab) as far:
        with lab.r1.stalled("ospf6d"):
            far.send(bytes(Probe()))
            sent = time.time() + NTP_EPOCH
            time.sleep(0.3)
        reply = dissect(Reply, far.recv(100))
    assert float(reply.ts_rx) < sent + 0.1 and reply.ts - reply.ts_rx >= 0.2


def test_a_reply_that_waits_for_the_daemon_reads_no_slower(lab):
    delay.measure(lab.r1, LINK, "probe-interval 1000")
    with Reflector(lab.node("n9"), FAR_END, 2000):
        expect_delay(lab, 2000)
        eventually(lambda: delay.link(lab.r1, LINK)["answered"] > 6)
        expect_delay(lab, 2000)


@pytest.mark.parametrize("length", [41, 44, 1400])
def test_the_answer_is_as_long_as_the_probe(lab, length):
    probe = (bytes(Probe()) + bytes(range(256)) * 6)[:length]
    with sender(lab) as far:
        far.send(probe)
        answer = far.recv(9000)
    assert len(answer) == length and answer[44:] == probe[44:]


def expect_no_answer(lab, far):
    far.setblocking(False)
    with pytest.raises(BlockingIOError):
        far.recv(100)
    assert not delay.counters(lab.r1, LINK)["answered"]


def test_a_short_packet_is_counted_and_logged(lab):
    with sender(lab) as far:
        for length in 0, 14, 40:
            far.send(bytes(length))
        counted(lab, "tooShort", 3)
        expect_no_answer(lab, far)
    assert lab.r1.log().count("shorter than its answer would be") == 1


def test_a_source_that_is_not_link_local_gets_no_answer(lab):
    lab.node("n9").run(f"ip address replace fd00:9::9/128 dev {FAR_END} nodad")
    with sender(lab, address="fd00:9::9") as far:
        far.send(bytes(Probe()))
        counted(lab, "offLink", 1)
        expect_no_answer(lab, far)


def test_another_reflectors_answer_is_not_answered(lab):
    with sender(lab, port=PORT) as far:
        far.send(bytes(Reply(ts_rx=5)))
        counted(lab, "looped", 1)
        far.send(bytes(Probe())[:14] + b"padding " * 4)
        counted(lab, "answered", 1)


def expect_closed(far):
    with far, pytest.raises(ConnectionRefusedError):
        far.send(bytes(Probe()))
        far.recv(100)


def test_it_listens_only_where_it_is_configured(lab):
    for address in lab.r1.link_local("r1-h8"), lab.r1.interfaces[LINK].address:
        host = delay.open_socket(lab.h8, "h8-r1")
        host.settimeout(10)
        host.connect((address, PORT))
        expect_closed(host)

    lab.r1.configure(f"interface {LINK}\nno {delay.MEASURE}")
    expect_closed(sender(lab))
    assert delay.show(lab.r1) == dict(links=[], interfaces=[], problems=[])


def test_a_flood_is_answered_at_a_limited_rate_and_leaves_the_neighbor_its_share(lab):
    probe, own = bytes(Probe()), lab.node("n9").link_local(FAR_END)
    stranger = f"fe80::bad/64 dev {FAR_END} nodad preferred_lft 0"
    lab.node("n9").run(f"ip address replace {stranger}")

    def is_answered_after_a_burst():
        for _ in range(120):
            far.send(probe)
        neighbor.send(probe)
        return bool(select.select([neighbor], [], [], 2)[0])

    with sender(lab, address="fe80::bad") as far, sender(lab, address=own) as neighbor:
        start = time.monotonic()
        while delay.counters(lab.r1, LINK)["overRate"] < 300:
            for _ in range(150):
                far.send(probe)
        # The kernel drops a probe while the flood still fills the socket.
        eventually(is_answered_after_a_burst)
        answered = delay.counters(lab.r1, LINK)["answered"]
    lab.node("n9").run(f"ip address del fe80::bad/64 dev {FAR_END}")

    assert 100 < answered <= 100 * (time.monotonic() - start + 2)
    assert lab.n9.state() == "Full"


def test_replies_that_match_no_probe_are_counted_and_ignored(lab):
    def false_replies(probe, received, sent):
        (true,) = delay.twamp_light(probe, received, sent)
        other = probe[:11] + bytes([probe[11] ^ 1])
        (wrong_time,) = delay.twamp_light(other, received, sent)
        return [true[:37], true[:24] + b"\xff" + true[25:], wrong_time + bytes(2), b""]

    with Reflector(lab.node("n9"), FAR_END, 0, answer=false_replies) as far:
        eventually(lambda: len(far.probes) > 3)
    counted(lab, "unmatchedReplies", 4 * len(far.probes))
    assert not delay.link(lab.r1, LINK)["answered"]


def test_a_reflector_that_overstates_its_time_gives_no_sample(lab):
    def overstated(probe, received, sent):
        return delay.twamp_light(probe, received, received + 900_000_000)

    with Reflector(lab.node("n9"), FAR_END, 0, answer=overstated):
        text = "no usable answer"
        eventually(lambda: text in delay.problems(lab.r1)["delayUnanswered"])
    assert delay.counters(lab.r1, LINK)["repliesWithBadTimes"] > 10
    assert delay.advertised(lab.r1, LINK)["source"] == "nothing"


def test_a_port_that_is_taken_is_a_problem_until_it_is_free(lab):
    delay.measure(lab.r1, LINK, f"{QUICK} reflector-port 20001 port 20002")
    counted(lab, "reflectorPort", 20001)
    with Reflector(lab.node("n9"), FAR_END, 3000, port=20002):
        with sender(lab, to_port=20001) as far:
            far.send(bytes(Probe()))
            assert far.recv(100)

        with delay.open_socket(lab.r1, "", PORT):
            delay.measure(lab.r1, LINK, f"{QUICK} port 20002")
            (text,) = eventually(lambda: srv6.problems(lab.r1, "delayReflector"))
            assert f"port 862 on {LINK}" in text and "in use" in text
            expect_delay(lab, 3000)
        counted(lab, "listening", True)
        eventually(lambda: delay.problems(lab.r1), {})


@pytest.mark.parametrize(
    "options, cause",
    [
        ("anomaly-bounds 9 8", "the lower bound, 9, is above the upper one, 8"),
        ("probe-interval 31000", "longer than advertise-interval 30 s"),
    ],
)
def test_a_wrong_line_changes_nothing(lab, options, cause):
    assert cause in lab.r1.refusal(f"interface {LINK}\n{delay.MEASURE} {options}")
    assert f" {delay.MEASURE} {QUICK}\n" in lab.r1.show("show running-config")
