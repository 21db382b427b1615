# SPDX-License-Identifier: GPL-2.0-or-later
"""What one router's kernel, zebra and ospf6d have, in the model's terms."""

import json
from ipaddress import IPv6Network

from lib.ospf6_sr.dataplane import sids_among

_COMMANDS = (
    "show ipv6 route ospf6",
    "show segment-routing srv6 sid",
    "show ipv6 ospf6 segment-routing srv6 sid",
    "show ipv6 ospf6 segment-routing srv6 locator",
    "show ipv6 ospf6 database",
)
_MAX_AGE = 3600


def _documents(text):
    decoder = json.JSONDecoder()
    while text := text.lstrip():
        document, end = decoder.raw_decode(text)
        text = text[end:]
        yield document


def locator_of(sid):
    return str(IPv6Network(f"{sid}/48", strict=False))


def _is_locator(prefix):
    return prefix.startswith("fc00:") and prefix.endswith("/48")


def _interfaces(hops, key):
    return sorted({each.get(key, "lo") for each in hops} - {"lo"})


class View:
    def __init__(self, router):
        shown = router.show("\n".join(f"{each} json" for each in _COMMANDS))
        rib, manager, sids, locators, database = _documents(shown)

        routes = router.kernel_routes()
        ways_out = {
            each["dst"]: _interfaces(each.get("nexthops", [each]), "dev")
            for each in routes
        }
        self.kernel_routes = {
            prefix: ways for prefix, ways in ways_out.items() if _is_locator(prefix)
        }
        self.zebra_routes = {
            prefix: _interfaces(entries[0]["nexthops"], "interfaceName")
            for prefix, entries in rib.items()
            if _is_locator(prefix)
        }

        local = sids["localSids"]
        self.own_sids = {self._purpose(each): each["sid"] for each in local}
        self.own_sid_count = len(local)
        self.resting = {each["sid"] for each in sids["restingSids"]}
        self.allocated = set(manager)
        self.zebra_sids = {
            prefix.removesuffix("/128")
            for prefix in rib
            if prefix.startswith("fc00:") and not _is_locator(prefix)
        }
        self.installed = {it["sid"] for it in local if it["state"] == "installed"}
        # An End.X SID leaves by the route to its next hop, whatever device holds it.
        self.kernel_sids = {
            value: (it["action"], ways_out.get(it.get("nh6"), []))
            for value, it in sids_among(routes).items()
        }

        self._sids, self._locators = sids["sids"], locators["locators"]
        self.lsas = {
            area["areaId"]: {
                (each["advRouter"], each["type"], each["lsId"], each["seqNum"])
                for each in area["lsa"]
                if each["age"] < _MAX_AGE
            }
            for area in database["areaScopedLinkStateDb"]
        }

    @staticmethod
    def _purpose(row):
        (adjacency,) = row.get("adjacencies") or [{}]
        return locator_of(row["sid"]), row["behavior"], adjacency.get("interface")

    def sids_of(self, router):
        """The values in that router's LSAs, but for those that it passes on."""
        own = self.locators_of(router)
        values = (each["sid"] for each in self._sids if each["router"] == router)
        return {each for each in values if locator_of(each) in own}

    def summaries_of(self, router):
        """Pairs of a locator and a SID in it; None for a locator without any."""
        values = [each["sid"] for each in self._sids if each["router"] == router]
        return {
            (each["prefix"], value)
            for each in self._locators
            if (each["router"], each["routeType"]) == (router, "inter-area")
            for value in [it for it in values if locator_of(it) == each["prefix"]]
            or [None]
        }

    def locators_of(self, router):
        return {
            each["prefix"]
            for each in self._locators
            if (each["router"], each["routeType"]) == (router, "intra-area")
        }
