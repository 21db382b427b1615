# SPDX-License-Identifier: GPL-2.0-or-later
"""Seeded random networks, with failures next to one router and changes anywhere."""

import itertools
import random
from dataclasses import dataclass, replace

from network import Destination, Hop, Limits, Network, Port, Sid, just

BLOCKS = [0xFC000000, 0xFC000001]
# A function must not look like the next router's node number.
FIRST_FUNCTION = 0xE000
UNLIMITED = Limits(127, 127, 8)


@dataclass
class Event:
    seed: int
    before: Network
    root: int
    sids: list
    limits: dict
    destinations: list
    # Every router has every SID and no limit.
    fully_equipped: bool
    after: Network = None
    name: str = ""
    # For a failure: the root's hop, what goes with it, and the SRLG's ports.
    hop: Hop = None
    scope: tuple = ()
    shared_risks: tuple = ()
    # What other routers may know while the links of one are reported one by one
    between: tuple = ()

    def __str__(self):
        return f"seed {self.seed}, root {self.root}, {self.name}"

    @property
    def known(self):
        """The topology that the root computes on."""
        return self.before if self.hop else self.after


class Generator(random.Random):
    def __init__(self, seed):
        super().__init__(seed)
        self.pool = self.choice([[1], [1, 2], [1, 1, 1, 9], range(1, 50), [0, 1, 2]])
        self.asymmetric = self.choice([0, 0.3])
        self.pruned = self.choice([0, 0, 0.1])
        self.ids = itertools.count(1)
        self.costs = {}

    def chance(self, probability):
        return self.random() < probability

    def add(self, *ports):
        cost = self.choice(self.pool)
        for port in ports:
            if self.chance(self.asymmetric):
                cost = self.choice(self.pool)
            self.costs[port] = None if self.chance(self.pruned) else cost

    def interface_id(self, router, to):
        """Now and then that of another link, as on a multipoint interface."""
        own = [port for port in self.costs if port.router == router and port.far_id]
        free = {port.id for port in own} - {port.id for port in own if port.to == to}
        return (
            self.choice(sorted(free)) if free and self.chance(0.08) else next(self.ids)
        )

    def connect(self, a, b):
        near, far = self.interface_id(a, b), self.interface_id(b, a)
        self.add(Port(a, near, b, far), Port(b, far, a, near))

    def network(self):
        """A ring or a tree, with chords and LANs. Long rings need the most SIDs."""
        count = self.randint(3, 12)
        nodes = list(range(count + self.choice([0, 0, 1, 2])))
        self.shuffle(nodes)
        routers, lans = nodes[:count], nodes[count:]
        is_ring = self.chance(0.7)
        for index in range(0 if is_ring else 1, count):
            other = index - 1 if is_ring else self.randrange(index)
            self.connect(routers[index], routers[other])
        for _ in range(self.choice([0, 1, 2, count // 2, count])):
            self.connect(*self.sample(routers, 2))
        for lan in lans:
            for router in self.sample(routers, self.randint(2, min(count, 4))):
                self.add(Port(router, next(self.ids), lan, 0))
        odds = self.choice([0, 0, 0.15])
        stubs = {router for router in routers if self.chance(odds)}
        return Network(routers, lans, stubs, self.costs)

    def sids(self, network, missing):
        compressed_share = self.choice([0, 0.7, 1, 1])
        usd_share = self.choice([0, 0, 0.5])
        blocks = BLOCKS[:self.choice([1, 1, 2])]
        for router in network.routers:
            locator = self.choice(blocks) << 96 | router + 1 << 80
            values = (locator | each << 64 for each in itertools.count(FIRST_FUNCTION))
            compressed, usd = self.chance(compressed_share), self.chance(usd_share)
            sids = [Sid(locator, router, None, True, usd, compressed)]
            sids.append(Sid(next(values), router, None, False, True, compressed))
            for hop in network.adjacencies[router]:
                sids.append(Sid(next(values), router, hop, True, usd, compressed))
            if not self.chance(missing):
                yield from (sid for sid in sids if not self.chance(missing))

    def destinations(self, network, root):
        """Each router, each LAN that the root is not on, and two anycast prefixes."""
        routers = [each for each in network.routers if each != root]
        own_lans = {port.to for port in network.ports(root)}
        yield from map(just, routers)
        yield from (just(lan) for lan in network.lans if lan not in own_lans)
        for _ in range(2):
            origins = self.sample(routers, self.randint(2, min(len(routers), 3)))
            yield Destination(tuple((each, self.choice(self.pool)) for each in origins))

    def setting(self, seed):
        network = self.network()
        root = self.choice(network.routers)
        missing, limited = self.choice([0, 0, 0, 0.2]), self.chance(0.25)
        limits = {
            router: Limits(
                *(self.choice(pool) for pool in ([0, 1, 2], [0, 1, 9], [1, 2, 8]))
            )
            if limited and self.chance(0.6)
            else UNLIMITED
            for router in network.routers
        }
        sids = list(self.sids(network, missing))
        destinations = list(self.destinations(network, root))
        return Event(
            seed, network, root, sids, limits, destinations, not (missing or limited)
        )


def dead_ports(network, hop, scope, shared_risks):
    on_lan = hop.out.to in network.lans
    dead = set(shared_risks)
    if "interface" in scope:
        dead |= {
            port for port in network.ports(hop.out.router) if port.id == hop.out.id
        }
    if "adjacency" in scope:
        dead.add(hop.into)
    if "lan" in scope and on_lan:
        dead.update(network.ports(hop.out.to))
    if "node" in scope:
        dead.update(network.ports(hop.neighbor))
    return dead


def random_failures(seed):
    """For up to two of the root's hops, each failure that the daemon plans for."""
    generator = Generator(seed)
    setting = generator.setting(seed)
    network = setting.before
    hops = network.adjacencies[setting.root]
    for hop in generator.sample(hops, min(len(hops), 2)):
        scopes = [("interface",), ("interface", "node"), ("interface", "srlg")]
        scopes.append(generator.choice([("adjacency",), ("interface", "node", "srlg")]))
        if hop.out.to in network.lans:
            scopes += [("interface", "lan"), ("adjacency", "node")]
        for scope in scopes:
            risks = generator.sample(list(network.costs), 2) if "srlg" in scope else ()
            destinations = list(setting.destinations)
            if "node" not in scope:
                destinations.append(just(hop.neighbor)._replace(exact=True))
            yield replace(
                setting,
                after=network.without(dead_ports(network, hop, scope, risks)),
                name=f"{' and '.join(scope)} of {hop}",
                destinations=destinations,
                hop=hop,
                scope=scope,
                shared_risks=risks,
            )


def random_changes(seed):
    """One link goes down, comes up, gets dearer and gets cheaper."""
    generator = Generator(seed)
    setting = generator.setting(seed)
    whole = setting.before
    port = generator.choice(
        [each for each in whole.costs if whole.costs[each] is not None]
    )
    ends = [port] if port.to in whole.lans else [port, *whole.far_ends(port)]
    rise = generator.choice([1, 2, 50])
    raised = {
        each: whole.costs[each] + rise
        for each in ends[:generator.randint(1, 2)]
        if whole.costs[each] is not None
    }
    dearer, cut = whole.with_costs(whole.costs | raised), whole.without(ends)
    for name, before, after in [
        ("down", whole, cut),
        ("up", cut, whole),
        ("dearer", whole, dearer),
        ("cheaper", dearer, whole),
    ]:
        sids = [sid for sid in setting.sids if not sid.hop or after.carries(sid.hop)]
        yield replace(setting, before=before, after=after, name=name, sids=sids)


def _without_links(network, ports):
    """A link counts only while both ends report it."""
    links = [port for port in ports if port.to not in network.lans]
    return network.without(set(ports).union(*map(network.far_ends, links)))


def random_router_changes(seed):
    """One other router fails, returns, is drained and is undrained."""
    generator = Generator(seed)
    setting = generator.setting(seed)
    stubs, own = setting.before.stubs, setting.root
    router = generator.choice([it for it in setting.before.routers if it != own])
    whole = setting.before.with_stubs(stubs - {router})
    drained = whole.with_stubs(stubs | {router})
    ports = whole.ports(router)
    gone = _without_links(whole, ports)
    between = tuple(
        _without_links(whole, [it for it in ports if generator.chance(0.5)])
        for _ in range(3)
    )
    for name, before, after, partly in [
        ("fails", whole, gone, between),
        ("returns", gone, whole, between),
        ("drained", whole, drained, ()),
        ("undrained", drained, whole, ()),
    ]:
        sids = [sid for sid in setting.sids if not sid.hop or after.carries(sid.hop)]
        yield replace(
            setting, before=before, after=after, name=name, sids=sids, between=partly
        )
