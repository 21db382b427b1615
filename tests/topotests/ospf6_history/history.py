# SPDX-License-Identifier: GPL-2.0-or-later
"""Seeded changes to a router's configuration, addresses and kernel routes.

"@0" to "@3" stand for the router's interfaces. The first three lead to neighbours, in
the backbone, in the NSSA 1 and in the ordinary area 2. The last leads to a host.

The histories leave out what is known to depend on the past:

- A summary-address or a range with the prefix of another, or of a route that ospf6d
  installs. zebra has one OSPFv3 route for a prefix, and keeps whichever came last.
- A LAN with other routers, whose DR is by design the one that was there first.
- Changes in the neighbours' LSAs; see ospf6_route_calculation.
"""

from random import Random
from typing import NamedTuple

HOME_AREAS = {"@0": 0, "@1": 1, "@2": 2}
STUB_LINK = "@3"
INTERFACES = [*HOME_AREAS, STUB_LINK, "lo"]
HELLO_INTERVAL, DEAD_INTERVAL = 1, 6
ROUTER = "router ospf6"

# Below and above that of the NSSA's other ABR
_ROUTER_IDS = ["1.1.1.1", "2.2.2.2", "99.9.9.9"]
_ADDRESSES = [
    *((f"@{n}", f"fd01:{n}::1/64") for n in range(4)),
    ("@1", "fd01:1:1::1/64"),
    ("@1", "fd01::7/64"),
    (STUB_LINK, "fd01:2::3/64"),
    (STUB_LINK, "fd05:1:1::1/64"),
    ("lo", "fd01:9::1/128"),
    ("lo", "fd01:9::2/128"),
]
_DESTINATIONS = ["::/0", "fd05::/32", "fd05:0:1::/48", "fd05:1::/32", "fd05:1:1::/64"]
_SUMMARY_ADDRESSES = ["fd05::/16", "fd05::/32", "fd05:1::/32", "fd01::/24"]
_RANGES = {
    0: ["fd01::/16", "fd02::/16", "fd03:1::/32"],
    1: ["fd01:1::/32", "fd02:1::/32"],
    2: ["fd01:2::/32", "fd02:2::/32"],
}
_NSSA_RANGES = ["fd07::/16", "fd07:1::/32"]
_LISTED = ["::/0", "fd00::/8", "fd01::/16", "fd01:1::/32", "fd02::/16", "fd05:1::/32"]
_NAMES = ["A", "B"]


class Step(NamedTuple):
    """`to` is "ospf6d", "zebra", "shell", or "srv6" for where that is in use."""

    to: str
    text: str


def _under(node, line):
    return f"{node}\n{line}\nexit" if node else line


class History:
    """`settings` has the present lines of ospf6d, by node and by what they set."""

    def __init__(self, seed):
        self._dice = Random(seed)
        self.settings = {}
        self.zebra_id = _ROUTER_IDS[0]
        self.locator = "locator main"
        self._addresses = set()

    def beginning(self):
        """The steps to an ABR with all its neighbours"""
        steps = [Step("zebra", f"ip router-id {self.zebra_id}")]
        self._set(ROUTER, "spf", "timers throttle spf 10 50 200")
        self._set(ROUTER, "arrival", "timers lsa min-arrival 0")
        self._set(ROUTER, (1, "type"), "area 1 nssa")
        self._set(ROUTER, "kernel", "redistribute kernel")
        for name, area in {**HOME_AREAS, STUB_LINK: 3, "lo": 0}.items():
            lines = {
                "hello": f"hello-interval {HELLO_INTERVAL}",
                "dead": f"dead-interval {DEAD_INTERVAL}",
                "retransmit": "retransmit-interval 2",
                "area": f"area {area}",
            }
            if name in HOME_AREAS:
                lines["network"] = "network point-to-point"
            for key, line in lines.items():
                self._set(f"interface {name}", key, f"ipv6 ospf6 {line}")
        for each in _ADDRESSES[:4]:
            steps += self._toggle_address(*each)
        for _ in _DESTINATIONS:
            steps += self._kernel_route()
        return steps

    def configuration(self, srv6):
        """The present state as a file, its lines in a new order each time"""
        lines = [_under(node, line) for (node, _), line in self.settings.items()]
        self._dice.shuffle(lines)
        # ospf6d refuses a range before its NSSA.
        lines.sort(key=lambda line: "nssa range" in line)
        if srv6:
            lines.append(self._srv6_lines())
        return "\n".join([*lines, ""])

    def router_id(self):
        return self.settings.get((ROUTER, "id"), self.zebra_id).split()[-1]

    def adjacencies(self):
        """The interfaces on which the neighbour is acceptable"""
        return [
            name
            for name, area in HOME_AREAS.items()
            if self._words(f"interface {name}", "area")[-1:] == [str(area)]
            and not self._words(f"interface {name}", "passive")
            and self._area_type(area) == ("nssa" if area == 1 else None)
        ]

    def change(self):
        """Makes one change, and returns its steps."""
        weights = {
            self._area: 3,
            self._range: 3,
            self._nssa_range: 2,
            self._area_filter: 2,
            self._redistribute: 3,
            self._default: 2,
            self._summary_address: 4,
            self._route_map: 4,
            self._list: 4,
            self._interface_area: 3,
            self._interface_setting: 3,
            self._router_setting: 1.5,
            self._router_id: 0.4,
            self._address: 3,
            self._kernel_route: 4,
            self._flap: 0.5,
            self._locator: 1,
        }
        return self._dice.choices(list(weights), list(weights.values()))[0]()

    # The lines

    def _pick(self, *choices):
        return self._dice.choice(choices)

    def _words(self, node, key):
        return self.settings.get((node, key), "").split()

    def _area_type(self, area):
        return next(iter(self._words(ROUTER, (area, "type"))[2:]), None)

    def _set(self, node, key, line):
        self.settings[node, key] = line
        return [Step("ospf6d", _under(node, line))]

    def _unset(self, node, key, undo=None):
        line = self.settings.pop((node, key), None)
        return [Step("ospf6d", _under(node, undo or f"no {line}"))] if line else []

    def _vary(self, node, key, line, undo=None, removal=0.4):
        """Sets or removes the line, or removes it and enters it again at once."""
        present = self.settings.get((node, key))
        if not present or self._dice.random() > removal:
            return self._set(node, key, line)
        steps = self._unset(node, key, undo)
        if self._dice.random() < 0.25:
            steps += self._set(node, key, present)
        return steps

    def _metric(self):
        return self._pick("", " metric 7", " metric 300") + self._pick(
            "", " metric-type 1"
        )

    def _map(self):
        return self._pick("", "", *(f" route-map {name}" for name in _NAMES))

    # The changes

    def _area(self):
        area = self._pick(1, 1, 2, 3)
        default = f" default-information-originate{self._metric()}"
        nssa = f"nssa{self._pick('', default)}{self._pick('', '', ' no-summary')}"
        home = {1: nssa, 2: None}.get(area, "stub")
        wanted = self._pick(*[home] * 6, nssa, None, "stub", "stub no-summary")
        passing = self._pick(wanted, wanted, wanted, None, "stub", "nssa")

        steps = []
        for type in passing, wanted:
            if not (type or "").startswith("nssa"):
                for prefix in _NSSA_RANGES:
                    self.settings.pop((ROUTER, (area, "nssa", prefix)), None)
            if type:
                steps += self._set(ROUTER, (area, "type"), f"area {area} {type}")
            else:
                steps += self._unset(ROUTER, (area, "type"))
        return steps

    def _range_line(self, area, words):
        return f"area {area} {words}" + self._pick("", "", " cost 9", " not-advertise")

    def _range(self):
        area = self._pick(*_RANGES)
        prefix = self._pick(*_RANGES[area])
        line = self._range_line(area, f"range {prefix}")
        return self._vary(ROUTER, (area, prefix), line)

    def _nssa_range(self):
        if self._area_type(1) != "nssa":
            return self._area()
        prefix = self._pick(*_NSSA_RANGES)
        line = self._range_line(1, f"nssa range {prefix}")
        return self._vary(ROUTER, (1, "nssa", prefix), line)

    def _area_filter(self):
        area = self._pick(0, 1, 2, 3)
        form = self._pick(
            "filter-list prefix {} in",
            "filter-list prefix {} out",
            "import-list {}",
            "export-list {}",
        )
        line = f"area {area} {form.format(self._pick(*_NAMES))}"
        return self._vary(ROUTER, (area, form), line, removal=0.8)

    def _redistribute(self):
        source = self._pick("kernel", "kernel", "connected")
        line = f"redistribute {source}{self._metric()}{self._map()}"
        return self._vary(ROUTER, source, line, removal=0.3)

    def _default(self):
        options = self._pick("", " always") + self._metric() + self._map()
        return self._vary(ROUTER, "default", f"default-information originate{options}")

    def _summary_address(self):
        line = f"summary-address {self._pick(*_SUMMARY_ADDRESSES)}"
        options = self._pick("", " tag 5") + self._metric()
        options = self._pick(options, options, " no-advertise")
        return self._vary(ROUTER, line, line + options, f"no {line}", removal=0.6)

    def _route_map(self):
        name, number = self._pick(*_NAMES), self._pick(10, 20)
        action = self._pick("permit", "permit", "permit", "deny")
        entries = [
            node
            for node, _ in self.settings
            if node.startswith(f"route-map {name} ") and node.endswith(f" {number}")
        ]
        node = entries[0] if entries else f"route-map {name} {action} {number}"

        if entries and self._dice.random() < 0.2:
            gone = self._pick(node, f"route-map {name}")
            for key in [key for key in self.settings if key[0].startswith(gone)]:
                del self.settings[key]
            return [Step("ospf6d", f"no {gone}")]

        clause, values = self._pick(
            ("match ipv6 address prefix-list", _NAMES),
            ("match interface", ["@0", "@1"]),
            ("set metric", [5, 60, "+3"]),
            ("set metric-type", ["type-1", "type-2"]),
            ("set tag", [1, 258]),
            ("set forwarding-address", ["fd01:2::99"]),
        )
        self._set(node, "entry", "description any")
        return self._vary(node, clause, f"{clause} {self._pick(*values)}")

    def _list(self):
        kind = self._pick("prefix-list", "prefix-list", "access-list")
        name, number = f"ipv6 {kind} {self._pick(*_NAMES)}", self._pick(0, 1, 2)
        keys = [key for _, key in self.settings if key[0] == name]
        if keys and self._dice.random() < 0.15:
            for key in keys:
                del self.settings["", key]
            return [Step("ospf6d", f"no {name}")]

        # FRR drops an entry that repeats another, so each has its own prefixes.
        prefix = self._pick(*_LISTED[::-1][2 * number:2 * number + 2])
        action = self._pick("permit", "permit", "deny")
        longer = " le 128" if kind == "prefix-list" else ""
        line = f"{name} seq {number + 1} {action} {prefix}{longer}"
        return self._vary("", (name, number), line)

    def _interface_area(self):
        name = self._pick(*INTERFACES)
        area = self._pick(*[HOME_AREAS.get(name, 1)] * 5, 0, 2, 3, None, None)
        steps = self._unset(f"interface {name}", "area")
        if area is not None:
            steps += self._set(f"interface {name}", "area", f"ipv6 ospf6 area {area}")
        return steps

    def _interface_setting(self):
        name = self._pick(*INTERFACES)
        node = f"interface {name}"
        key, values = self._pick(
            ("cost", [3, 25]),
            ("priority", [0, 9]),
            ("advertise prefix-list", _NAMES),
            ("p2p-p2mp connected-prefixes", ["include", "exclude"]),
            ("network", ["point-to-point", "point-to-multipoint"]),
            ("passive", [""]),
        )
        line = f"ipv6 ospf6 {key} {self._pick(*values)}".strip()
        if name in HOME_AREAS and key == "network":
            return self._set(node, key, line)
        return self._vary(node, key, line, removal=0.9 if key == "passive" else 0.6)

    def _router_setting(self):
        key, values = self._pick(
            ("auto-cost reference-bandwidth", [40000, 300000]),
            ("distance", [90, 120]),
            ("distance ospf6", ["intra-area 80", "inter-area 85 external 130"]),
            ("maximum-paths", [1, 2]),
            ("stub-router", ["administrative"]),
        )
        line = f"{key} {self._pick(*values)}"
        return self._vary(ROUTER, key, line, removal=0.9)

    def _router_id(self):
        router_id = self._pick(*_ROUTER_IDS)
        if self._pick(True, False):
            return self._vary(ROUTER, "id", f"ospf6 router-id {router_id}")
        self.zebra_id = router_id
        return [Step("zebra", f"ip router-id {router_id}")]

    def _toggle_address(self, name, address):
        self._addresses ^= {(name, address)}
        verb = "replace" if (name, address) in self._addresses else "del"
        return [Step("shell", f"ip -6 address {verb} {address} dev {name}")]

    def _address(self):
        return self._toggle_address(*self._pick(*_ADDRESSES))

    def _kernel_route(self):
        destination, n = self._pick(*_DESTINATIONS), self._pick(0, 1, 2, 3)
        steps = [Step("shell", f"ip -6 route flush exact {destination} proto boot")]
        way = self._pick(f"via fd01:{n}::99 dev @{n} onlink", f"dev @{n}", None)
        if way:
            steps.append(Step("shell", f"ip -6 route add {destination} {way}"))
        return steps

    def _flap(self):
        self._addresses = {each for each in self._addresses if each[0] != STUB_LINK}
        commands = [
            f"ip link set {STUB_LINK} down",
            f"ip -6 address flush dev {STUB_LINK}",
            f"ip link set {STUB_LINK} up",
            f"ip -6 address add fe80::1/64 dev {STUB_LINK}",
        ]
        return [Step("shell", each) for each in commands]

    def _srv6_lines(self):
        lines = f"{self.locator}\nadvertise-uninstalled-sids"
        return _under(ROUTER, _under("segment-routing srv6", lines))

    def _locator(self):
        self.locator = "locator main" + self._pick("", " metric 4", " external")
        steps = [Step("srv6", _under(ROUTER, "no segment-routing srv6"))]
        return steps * self._pick(0, 0, 1) + [Step("srv6", self._srv6_lines())]
