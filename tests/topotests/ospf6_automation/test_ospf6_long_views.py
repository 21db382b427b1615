# SPDX-License-Identifier: GPL-2.0-or-later
"""Views that are too long for one event, and their filters.

    r1 ------ n2 --- a hub --- 600 spokes
                 \\-- a router with 48,000 SIDs, for readers that fall behind

The even spokes take part in algorithm 128. All share an anycast prefix and locator.
"""

import json
import re
import socket
from contextlib import closing
from ipaddress import IPv4Address, IPv6Network
from xml.etree import ElementTree

import pytest
from lib.ospf6_sr import heaps, lsa, mpls
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import TIMEOUT, eventually

pytestmark = [pytest.mark.ospf6d]

HUB = "10.1.0.0"
SPOKES = {number: str(IPv4Address(HUB) + number) for number in range(1, 601)}
EVEN = {number: router for number, router in SPOKES.items() if number % 2 == 0}
ANYCAST = "fd0a::/48"
SRGB = mpls.block(16000)
# Their JSON is more than ospf6d puts into a socket.
HEAP = 48000

SHOW = "show ipv6 ospf6"
SRV6 = f"{SHOW} segment-routing srv6"
MPLS = f"{SHOW} segment-routing mpls"
DATABASE = f"{SHOW} database detail json"
MODULE = "frr-ospf6-sr-state:ospf6"
STATE = f"show yang operational-data /{MODULE}"

CONFIG = f"""
    {mpls.ENABLED}
    exit
    flex-algo 128
    advertise-definition
    interface r1-n2
    ipv6 ospf6 fast-reroute ti-lfa
"""


class Session:
    """ospf6d's end of vtysh, with a reader that can pause"""

    def __init__(self, router, command):
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.settimeout(TIMEOUT)
        self._socket.connect(f"/proc/{router.pid('ospf6d')}/root/run/frr/ospf6d.vty")
        self.send("enable").read()
        self.send(command)

    def send(self, command):
        self._socket.sendall(command.encode() + b"\0")
        self._socket.recv(1, socket.MSG_PEEK)
        return self

    def read(self):
        data = bytearray()
        while data[-4:-1] != bytes(3):
            more = self._socket.recv(1 << 20)
            assert more, "ospf6d has closed the session"
            data += more
        assert data[-1] == 0, data
        return data[:-4].decode()

    def close(self):
        self._socket.close()


def show(lab, command):
    with closing(Session(lab.r1, command)) as session:
        return session.read()


def parsed(text, colon=":"):
    """Also checks the layout. That of [] and {} depends on json-c's version."""
    data = json.loads(text)
    laid_out = json.dumps(data, indent=2, separators=(",", colon)) + "\n"
    assert re.sub(r"([\[{])\s+([\]}])", r"\1\2", text) == laid_out
    return data


def rows(lab, command, key):
    return parsed(show(lab, f"{command} json"))[key]


def in_progress(lab):
    lines = show(lab, "show memory").splitlines()
    ours = (it for it in lines if re.match("OSPF6 show|VTY deferred|VTY filter", it))
    return sum(int(line.split(":")[1].split()[0]) for line in ours)


def block(number, algorithm=0):
    return f"fd00:{algorithm:x}:{number:x}"


def algorithms(number):
    return (0,) if number % 2 else (0, 128)


def spoke_lsas(number, router, link):
    def locator(algorithm):
        sid = lsa.end_sid(f"{block(number, algorithm)}::")
        return lsa.locator(f"{block(number, algorithm)}::/48", sid, algorithm=algorithm)

    taken = algorithms(number)
    yield lsa.router_information_lsa(
        router, lsa.srv6_capabilities(), lsa.sr_algorithm(*taken), SRGB
    )
    yield lsa.locator_lsa(router, *map(locator, taken), lsa.locator(ANYCAST))
    sids = lsa.end_x_sid(f"{block(number)}:1::"), mpls.adj_sid(15000)
    yield lsa.e_router_lsa(router, lsa.router_link(link, *sids))
    index = mpls.prefix_sid(number)
    yield mpls.e_prefix_lsa(mpls.INTRA, router, f"{block(number)}::/48", index)


@lab_fixture
def lab(topology):
    topology.dead_interval = 40
    topology.router("r1", config=CONFIG)
    topology.neighbor("n2")
    topology.link("r1", "n2", mtu=10000)


@pytest.fixture(scope="module", autouse=True)
def network(lab):
    network, lsas = lab.n2.network, []
    network.connect(lab.n2.router_id, HUB)
    for router in lab.n2.router_id, HUB:
        lsas.append(mpls.information_lsa(router, SRGB, algorithms=(0, 128)))
    for number, router in SPOKES.items():
        lsas += spoke_lsas(number, router, network.connect(router, HUB))
        shared = lsa.prefix(ANYCAST, options=lsa.PREFIX_AC)
        network[router].prefixes = [f"{block(number)}::/48", shared]
    lab.n2.announce()
    lab.n2.flood(*lsas)
    count = len(SPOKES) + len(EVEN) + 1
    eventually(lambda: len(rows(lab, f"{SRV6} route", "routes")), count)
    eventually(lambda: len(rows(lab, f"{MPLS} route", "routes")), len(SPOKES))
    summary = f"{SHOW} fast-reroute summary"
    eventually(lambda: rows(lab, summary, "tiLfa")["upToDate"])


@pytest.fixture(autouse=True)
def nothing_is_left(lab):
    yield
    eventually(lambda: in_progress(lab), 0)


def of_spokes(values):
    return [it for it in values if it.startswith(("10.1.", "fd0")) and it != HUB]


ROUTERS = list(SPOKES.values())
PREFIXES = [f"{block(number)}::/48" for number in SPOKES]
LOCATORS = PREFIXES + [f"{block(number, 128)}::/48" for number in EVEN]
SIDS = [
    sid
    for number in SPOKES
    for sid in (
        *(f"{block(number, each)}::" for each in algorithms(number)),
        f"{block(number)}:1::",
    )
]

# The command, its list, the first column's key, and the spokes' values in it
LISTS = [
    (f"{SRV6} node", "nodes", "router", ROUTERS),
    (f"{SRV6} locator", "locators", "prefix", LOCATORS + [ANYCAST] * len(SPOKES)),
    (f"{SRV6} sid", "sids", "sid", SIDS),
    (f"{SRV6} route", "routes", "prefix", LOCATORS + [ANYCAST]),
    (f"{SRV6} prefix", "prefixes", "prefix", [ANYCAST] * len(SPOKES)),
    (f"{MPLS} prefix-sid", "prefixSids", "prefix", PREFIXES),
    (f"{MPLS} adjacency-sid", "adjacencySids", "router", ROUTERS),
    (f"{MPLS} route", "routes", "prefix", PREFIXES),
    (f"{SHOW} fast-reroute", "repairs", "destination", None),
]


@pytest.mark.parametrize(
    "command, key, column, expected", LISTS, ids=[each[1] for each in LISTS]
)
def test_each_row_comes_once_and_in_order(lab, command, key, column, expected):
    values = of_spokes(row[column] for row in rows(lab, command, key))
    assert values == expected if expected else set(LOCATORS) <= set(values)

    table = [it for it in show(lab, command).splitlines() if of_spokes(it.split()[:1])]
    assert [line.split()[0] for line in table] == values
    assert len({re.match(r" \S+ +", line).end() for line in table}) == 1


def within(row, prefix):
    value = row.get("sid") or row.get("prefix") or row["destination"]
    return ":" in value and IPv6Network(value).subnet_of(IPv6Network(prefix))


FILTERS = {
    f"router {SPOKES[300]}": lambda row: row["router"] == SPOKES[300],
    "prefix fd00:0:100::/40": lambda row: within(row, "fd00:0:100::/40"),
    f"prefix {ANYCAST}": lambda row: within(row, ANYCAST),
    "algorithm 128": lambda row: 128 in row.get("algorithms", [row.get("algorithm")]),
    "algorithm 0": lambda row: row.get("algorithm", 0) == 0,
}
ROUTER, RANGE, SHARED, FLEXIBLE, PLAIN = FILTERS


@pytest.mark.parametrize(
    "command, key, choices",
    [
        (f"{SRV6} node", "nodes", [[ROUTER], [FLEXIBLE], [FLEXIBLE, ROUTER]]),
        (f"{SRV6} locator", "locators", [[ROUTER], [RANGE], [SHARED], [FLEXIBLE]]),
        (f"{SRV6} sid", "sids", [[RANGE], [FLEXIBLE], [RANGE, PLAIN, ROUTER]]),
        (f"{SRV6} route", "routes", [[RANGE], [FLEXIBLE]]),
        (f"{SRV6} prefix", "prefixes", [[ROUTER], [SHARED]]),
        (f"{MPLS} prefix-sid", "prefixSids", [[ROUTER], [RANGE, PLAIN]]),
        (f"{MPLS} adjacency-sid", "adjacencySids", [[ROUTER, PLAIN]]),
        (f"{MPLS} route", "routes", [[RANGE, PLAIN]]),
        (f"{SHOW} fast-reroute", "repairs", [[RANGE], [FLEXIBLE]]),
    ],
)
def test_a_filter_picks_from_the_whole_list(lab, command, key, choices):
    whole = rows(lab, command, key)
    for choice in choices:
        wanted = [row for row in whole if all(FILTERS[it](row) for it in choice)]
        assert wanted and rows(lab, " ".join([command, *choice]), key) == wanted


def test_routes_by_the_router_that_they_lead_to(lab):
    found = rows(lab, f"{SRV6} route {ROUTER}", "routes")
    own = [f"{block(300, each)}::/48" for each in algorithms(300)]
    assert [row["prefix"] for row in found] == [*own, ANYCAST]


def test_a_flexible_algorithm(lab):
    (whole,) = rows(lab, f"{SHOW} flex-algo", "flexAlgos")
    assert of_spokes(it["router"] for it in whole["participants"]) == [*EVEN.values()]
    assert len(whole["prunedLinks"]) == 2 * (len(SPOKES) - len(EVEN))
    assert len(whole["routes"]) == len(EVEN)

    (odd,) = rows(lab, f"{SHOW} flex-algo 128 router {SPOKES[7]}", "flexAlgos")
    assert not odd["participants"] and not odd["routes"]
    assert [SPOKES[7] in link.values() for link in odd["prunedLinks"]] == [True] * 2

    drawing = show(lab, f"{SHOW} segment-routing topology algorithm 128 dot")
    assert drawing.count("->") == 2 * (len(SPOKES) + 2) and drawing.endswith("}\n")


def check_stock_views(lab):
    def routers(form):
        (area,) = rows(lab, f"{SHOW} database {form}", "areaScopedLinkStateDb")
        return of_spokes(each["advertisingRouter"] for each in area["lsa"])

    assert routers("detail") == ROUTERS * 6
    assert routers("router detail") == routers("srv6-locator detail") == ROUTERS
    assert routers(f"* * {SPOKES[9]} detail") == [SPOKES[9]] * 6
    assert routers(f"router adv-router {SPOKES[9]} detail") == [SPOKES[9]]

    routes = rows(lab, f"{SHOW} route detail", "routes")
    assert of_spokes(routes) == [*PREFIXES, ANYCAST]
    matching = rows(lab, f"{SHOW} route fd00:0:100::/40 match", "routes")
    assert list(matching) == PREFIXES[0xFF:0x1FF]

    tree = rows(lab, f"{SHOW} spf tree", "0.0.0.0")[lab.r1.router_id]
    hub = tree["children"][lab.n2.router_id]["children"][HUB]
    assert list(hub["children"]) == ROUTERS
    assert of_spokes(re.findall(r"\+-(\S+)", show(lab, f"{SHOW} spf tree"))) == ROUTERS
    states = show(lab, f"{SHOW} linkstate detail")
    assert of_spokes(re.findall(r"^Destination: (\S+)", states, re.M)) == ROUTERS


def test_the_views_of_ospf6d_itself(lab):
    check_stock_views(lab)


@pytest.mark.parametrize("command", [f"{SRV6} sid", f"{SRV6} sid json", STATE])
def test_include_lasts_as_long_as_its_command(lab, command):
    wanted = [it for it in show(lab, command).splitlines() if "fd00:80:" in it]
    with closing(Session(lab.r1, f"{command} | include fd00:80:")) as session:
        assert wanted and session.read().splitlines() == wanted
        assert "Routers:" in session.send(f"{SRV6} node").read()


def test_yang_state(lab):
    def read(path):
        (instance,) = parsed(show(lab, f"{STATE}{path}"), ": ")[MODULE]["instance"]
        return instance

    whole = read("")
    sids = [row["sid"] for row in whole["sid"]]
    assert of_spokes(sids) == SIDS
    assert [row["position"] for row in whole["sid"]] == [*range(1, len(sids) + 1)]
    (algorithm,) = whole["flex-algo"]
    participants = [it["router"] for it in algorithm["participant"]]
    assert of_spokes(participants) == [*EVEN.values()]

    ours = "/instance[vrf='default']"
    assert read(f"{ours}/sid[position='1200']")["sid"] == [whole["sid"][1199]]
    assert read("/instance/sid[position='1200']")["sid"] == [whole["sid"][1199]]
    assert read(f"{ours}/route[prefix='{ANYCAST}']")["route"] == whole["route"][-1:]

    xml = ElementTree.fromstring(show(lab, f"{STATE} format xml"))
    assert [it.text for it in xml.iterfind("./{*}instance/{*}sid/{*}sid")] == sids


@pytest.fixture
def stalled(lab):
    """Makes sessions that ask for the heap of SIDs and do not read."""
    sessions = []

    def start(command=f"{SRV6} sid json"):
        sessions.append(Session(lab.r1, command))
        assert in_progress(lab)
        return sessions[-1]

    lab.n2.flood(*heaps.sids(HEAP))
    yield start
    for session in sessions:
        session.close()


def test_readers_that_stall_or_leave_hold_up_nobody(lab, stalled):
    slow, gone = stalled(), stalled(f"{STATE} | include .")
    assert len(rows(lab, f"{SRV6} sid prefix fd66::/16", "sids")) == HEAP
    assert lab.r1.neighbor_states() == {("r1-n2", lab.n2.router_id): "Full"}
    gone.close()
    assert in_progress(lab)
    assert of_spokes(row["sid"] for row in json.loads(slow.read())["sids"]) == SIDS


def test_lsas_go_while_they_are_shown(lab, stalled):
    session = stalled()
    lab.n2.flush(*heaps.sids(HEAP))
    sids = [row["sid"] for row in json.loads(session.read())["sids"]]
    assert of_spokes(sids) == SIDS
    assert len(set(sids)) == len(sids) < HEAP + len(SIDS)


def test_segment_routing_goes_while_it_is_shown(lab, stalled):
    config = lab.r1.show("show running-config ospf6d no-header")
    sessions = stalled(), stalled(STATE)
    lines = "segment-routing srv6", "segment-routing mpls", "flex-algo 128"
    lab.r1.configure("\nno ".join(["router ospf6", *lines]))
    sids, state = (json.loads(session.read()) for session in sessions)
    assert len(sids["sids"]) < HEAP + len(SIDS) and state[MODULE]["instance"]

    eventually(lambda: check_stock_views(lab), None)
    lab.r1.boot(config)


def test_the_daemon_exits_while_it_shows(lab, stalled):
    for command in f"{SRV6} sid json | include .", STATE, DATABASE:
        stalled(command)
    lab.r1.restart_daemon("ospf6d")
    eventually(lambda: rows(lab, f"{SRV6} sid prefix fd66:89::/32", "sids"))
    lab.wait_for_adjacencies()


def test_the_instance_goes_while_it_is_shown(lab, stalled):
    commands = f"{SRV6} sid json", STATE, DATABASE
    sessions = [stalled(command) for command in commands]
    lab.r1.configure("no router ospf6")
    sids, state, database = (json.loads(session.read()) for session in sessions)
    assert len(sids["sids"]) < HEAP + len(SIDS)
    assert state[MODULE]["instance"] and database["areaScopedLinkStateDb"]
