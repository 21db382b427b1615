# SPDX-License-Identifier: GPL-2.0-or-later
"""What BGP-LS should say of a router's LSDB, worked out from the LSAs' bytes.

Both functions give, by controller.Name, the facts that a path is computed from.
"""

import struct
from collections import defaultdict
from ipaddress import IPv6Address, IPv6Network
from socket import inet_ntoa

from lib.ospf6_sr import controller, lsa, tlv
from lib.ospf6_sr.controller import LINK, NODE, PREFIX, SID, Name, number, values
from lib.ospf6_sr.instance import Lsa


def of_routes(routes):
    def facts(name, tlvs):
        def numbers(type, start=0, end=None):
            return [number(each[start:end]) for each in values(tlvs, type)]

        if name.kind == NODE:
            return numbers(controller.NODE_FLAGS)
        if name.kind == LINK:
            sids = numbers(controller.END_X, 6, 22)
            sids += numbers(controller.LAN_END_X, 10, 26)
            return numbers(controller.IGP_METRIC), sorted(sids)
        if name.kind == PREFIX:
            return numbers(controller.PREFIX_METRIC), numbers(controller.LOCATOR, 4, 8)
        return numbers(controller.BEHAVIOR, 0, 2)

    return {name: facts(name, tlvs) for name, tlvs in routes.items()}


def _live(scope):
    lsas = (Lsa(bytes.fromhex(each["header"])) for each in scope["lsa"])
    by_type = defaultdict(list)
    for each in lsas:
        if not each.flushed:
            by_type[each.type].append(each)
    return by_type


def _prefix(data, at):
    """Returns it, the word after its options, and where it ends."""
    length, _, word = struct.unpack_from("!BBH", data, at)
    end = at + 4 + (length + 31) // 32 * 4
    return str(IPv6Network((data[at + 4:end].ljust(16, b"\0"), length))), word, end


def _link(data):
    type, metric, own_id, far_id, far = struct.unpack_from("!BxHII4s", data)
    node = inet_ntoa(far) + (f":{far_id}" if type == lsa.TRANSIT else "")
    return (node, (own_id, far_id)), metric


class _Area:
    def __init__(self, id, lsas, root):
        self.id, self.lsas = id, lsas
        self.links, self.flags = {}, {}
        for each in lsas[lsa.ROUTER]:
            places = range(4, len(each.body), 16)
            self.links[each.router] = dict(_link(each.body[at:]) for at in places)
            bits, options = each.body[0], each.body[3]
            self.flags[each.router] = (
                (bits & 3) << 4 | (options & lsa.OPTION_R) >> 1 | (options & 1) << 2
            )
        for each in lsas[lsa.NETWORK]:
            places = range(4, len(each.body), 4)
            routers = (inet_ntoa(each.body[at:at + 4]) for at in places)
            self.links[f"{each.router}:{each.lsid}"] = {(r, None): 0 for r in routers}
        self.reached = self._search(root)

    def _is_two_way(self, node, far, ids):
        return any(
            back == node and (":" in node + far or back_ids == ids[::-1])
            for back, back_ids in self.links.get(far, ())
        )

    def _search(self, root):
        reached, todo = {root}, [root]
        while todo:
            node = todo.pop()
            is_stub = node != root and not self.flags.get(node, 8) & 8
            for far, ids in () if is_stub else self.links[node]:
                if far not in reached and self._is_two_way(node, far, ids):
                    reached.add(far)
                    todo.append(far)
        return reached

    def of_type(self, type):
        return [each for each in self.lsas[type] if each.router in self.reached]

    def asbrs(self):
        near = {it for it in self.reached if self.flags.get(it, 0) & 0x20}
        far = self.of_type(lsa.INTER_AREA_ROUTER) if self.id == "0.0.0.0" else ()
        return near | {inet_ntoa(each.body[8:12]) for each in far}

    def add_graph(self, facts, locators):
        for node in self.reached:
            flags = [self.flags[node]] if node in self.flags else []
            facts[Name(NODE, self.id, node)] = flags
            for (far, ids), metric in self.links[node].items():
                facts[Name(LINK, self.id, node, far, ids)] = [metric], []

        for each in self.of_type(lsa.E_ROUTER):
            for link in tlv.values(each.body[4:], lsa.TLV_ROUTER_LINK):
                name = Name(LINK, self.id, each.router, *_link(link)[0])
                for type, start in (lsa.SUB_END_X_SID, 8), (lsa.SUB_LAN_END_X_SID, 12):
                    for value in tlv.values(link[16:], type):
                        sid = IPv6Address(value[start:start + 16])
                        is_valid = any(sid in it for it in locators[each.router])
                        if is_valid and name in facts:
                            facts[name][1].append(int(sid))
                            facts[name][1].sort()

    def add_prefixes(self, facts):
        for each in self.of_type(lsa.INTRA_AREA_PREFIX):
            count, type, lsid = struct.unpack_from("!HHI", each.body)
            node, at = each.router + (f":{lsid}" if type == lsa.NETWORK else ""), 12
            for _ in range(count if node in self.reached else 0):
                prefix, metric, at = _prefix(each.body, at)
                name = Name(PREFIX, self.id, node, prefix, lsa.INTRA_AREA)
                facts[name] = [metric], []
        for each in self.of_type(lsa.INTER_AREA_PREFIX):
            prefix, _, _ = _prefix(each.body, 4)
            name = Name(PREFIX, self.id, each.router, prefix, lsa.INTER_AREA)
            facts[name] = [number(each.body[1:4])], []

    def add_locators(self, facts):
        """Returns each router's."""
        locators = defaultdict(list)
        for each in self.of_type(lsa.SRV6_LOCATOR):
            for value in tlv.values(each.body, lsa.TLV_LOCATOR):
                type, metric = value[0], number(value[4:8])
                prefix, _, end = _prefix(value[2:3] + bytes(3) + value[8:], 0)
                locators[each.router].append(IPv6Network(prefix))
                name = Name(PREFIX, self.id, each.router, prefix, type)
                facts.setdefault(name, ([], []))[1].append(metric)
                sids = tlv.values(value[end + 4:], lsa.SUB_END_SID)
                for sid in sids if type == lsa.INTRA_AREA else ():
                    name = Name(SID, self.id, each.router, str(IPv6Address(sid[4:20])))
                    facts[name] = [number(sid[2:4])]
        return locators


def of_database(router):
    shown = router.show_json("show ipv6 ospf6 database dump")
    facts, known = {}, set()
    for scope in shown["areaScopedLinkStateDb"]:
        area = _Area(scope["areaId"], _live(scope), router.router_id)
        area.add_prefixes(facts)
        area.add_graph(facts, area.add_locators(facts))
        known |= area.asbrs() | area.reached

    (scope,) = shown["asScopedLinkStateDb"]
    for each in _live(scope)[lsa.AS_EXTERNAL]:
        if each.router in known:
            type = lsa.EXTERNAL_2 if each.body[0] & 4 else lsa.EXTERNAL_1
            name = Name(PREFIX, None, each.router, _prefix(each.body, 4)[0], type)
            facts[name] = [number(each.body[1:4])], []
            facts[Name(NODE, None, each.router)] = []
    return facts
