# SPDX-License-Identifier: GPL-2.0-or-later
"""Random changes to the routers behind a test neighbour."""

from lib.ospf6_sr import lsa

ROUTERS = 12
# In both areas, as an ABR is
SHARED = "10.9.9.9"
# Known only from summaries
FAR_ASBR = "10.8.8.8"
ANYCAST_PREFIX, ANYCAST_LOCATOR = "fd00:a::1/128", "fd00:ac::/48"


class Churn:
    def __init__(self, neighbor, area, rng):
        self._neighbor, self._area, self._rng = neighbor, area, rng
        self._network = neighbor.network
        self._routers = [f"10.{area}.0.{n}" for n in range(1, ROUTERS)] + [SHARED]
        self._features = {router: set() for router in self._routers}
        self._lans = {}
        self._flooded = {}
        for far, router in zip([neighbor.router_id, *self._routers], self._routers):
            self._network.connect(far, router)
            self._features[router] = {"locator", "sids", "prefix"}

    def _block(self, router):
        return f"fd00:{self._area + 1}:{self._routers.index(router) + 1:x}"

    def _link(self):
        self._network.connect(*self._rng.sample(self._routers, 2))

    def _parallel_link(self):
        router = self._rng.choice(self._routers)
        for link in self._network[router].links:
            if link.type == lsa.POINT_TO_POINT and link.neighbor in self._routers:
                return self._network.connect(router, link.neighbor)

    def _half_link(self):
        self._network.connect(*self._rng.sample(self._routers, 2), one_way=True)

    def _cut(self):
        router = self._rng.choice(self._routers)
        if links := self._network[router].links:
            far = self._rng.choice(links).neighbor
            if far in self._routers:
                self._network.disconnect(router, far)

    def _lan(self):
        designated, *others = self._rng.sample(self._routers, 3)
        link = self._network.lan(designated, *others)[designated]
        self._lans[link.interface_id] = designated

    def _leave_lans(self):
        router = self._network[self._rng.choice(self._routers)]
        router.links = [each for each in router.links if each.type != lsa.TRANSIT]

    def _cost(self):
        router = self._rng.choice(self._routers)
        for link in self._network[router].links[:1]:
            self._network.set_cost(router, link.neighbor, self._rng.randint(1, 65535))

    def _feature(self):
        names = "locator sids prefix anycast external summary stub".split()
        self._features[self._rng.choice(self._routers)] ^= {self._rng.choice(names)}

    def _sid_lsas(self, router, features):
        block, locators = self._block(router), []
        if "locator" in features:
            locators.append(lsa.locator(f"{block}::/48", lsa.end_sid(f"{block}::")))
        if "anycast" in features:
            sid = lsa.end_sid(ANYCAST_LOCATOR.removesuffix("/48"))
            locators.append(lsa.locator(ANYCAST_LOCATOR, sid, options=lsa.PREFIX_AC))
        if locators:
            yield lsa.locator_lsa(router, *locators)

        def sid(link):
            value = f"{block}:{link.interface_id:x}::"
            if link.type == lsa.TRANSIT:
                return lsa.lan_end_x_sid(SHARED, value)
            return lsa.end_x_sid(value)

        if "sids" in features:
            links = (lsa.router_link(it, sid(it)) for it in self._network[router].links)
            yield lsa.e_router_lsa(router, *links)

    def _lsas_of(self, router):
        features, fake = self._features[router], self._network[router]
        block = self._block(router)
        fake.is_stub = "stub" in features
        fake.prefixes = [f"{block}::/48"] * ("prefix" in features)
        fake.prefixes += [ANYCAST_PREFIX] * ("anycast" in features)
        fake.flags = lsa.ROUTER_B * ("summary" in features or router == SHARED)
        yield from self._sid_lsas(router, features)
        if "external" in features and router != SHARED:
            fake.flags |= lsa.ROUTER_E
            yield lsa.as_external_lsa(router, "fd00:e::/32", metric_type=1)
        if "summary" in features and not fake.is_stub:
            yield lsa.inter_area_prefix_lsa(router, "fd00:5::/32")
            yield lsa.inter_area_router_lsa(router, FAR_ASBR)

    def _lsas(self):
        for router in self._routers:
            yield from self._lsas_of(router)
        for id, router in self._lans.items():
            reference = lsa.NETWORK, id, router
            prefix = f"fd00:1a:{self._area}:{id:x}::/64"
            yield lsa.intra_area_prefix_lsa(
                router, prefix, reference=reference, lsid=id
            )
        if self._area == 0:
            yield lsa.as_external_lsa(FAR_ASBR, "fd00:e::/32")

    def burst(self, count):
        changes = [self._link, self._parallel_link, self._half_link, self._lan]
        changes += [self._leave_lans, self._cost]
        changes += 4 * [self._cut] + 5 * [self._feature]
        for change in self._rng.choices(changes, k=count):
            change()

        before, self._flooded = self._flooded, {it.key: it for it in self._lsas()}
        changed = (it for key, it in self._flooded.items() if before.get(key) != it)
        gone = (it for key, it in before.items() if key not in self._flooded)
        self._neighbor.flood(*changed, wait=False)
        self._neighbor.flush(*gone, wait=False)
        self._neighbor.announce()
