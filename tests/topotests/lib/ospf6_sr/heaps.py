# SPDX-License-Identifier: GPL-2.0-or-later
"""As many locators, SIDs or definitions of one router as a test asks for.

Each function takes their number, and the Link State ID of its first LSA.
"""

from . import flex, lsa

GREEDY = "10.0.0.66"
MTU = 9000


def _spread(count, first, per_lsa, make):
    for lsid, start in enumerate(range(0, count, per_lsa), first):
        yield make(lsid, range(min(per_lsa, count - start)))


def locators(count, first=0):
    def make(lsid, numbers):
        tlvs = (lsa.locator(f"fd66:{lsid:x}:{each:x}::/48") for each in numbers)
        return lsa.locator_lsa(GREEDY, *tlvs, lsid=lsid)

    return list(_spread(count, first, 400, make))


def sids(count, first=0):
    def make(lsid, numbers):
        block = f"fd66:{lsid:x}:0"
        tlvs = (lsa.end_sid(f"{block}:{each:x}::") for each in numbers)
        return lsa.locator_lsa(GREEDY, lsa.locator(f"{block}::/48", *tlvs), lsid=lsid)

    return list(_spread(count, first, 350, make))


def definitions(count, first=0):
    def make(lsid, numbers):
        tlvs = (flex.definition(128 + each) for each in numbers)
        return lsa.router_information_lsa(GREEDY, *tlvs, lsid=lsid)

    return list(_spread(count, first, 32, make))


def information(count, first=0):
    def make(lsid, _):
        return lsa.router_information_lsa(GREEDY, lsa.sr_algorithm(0), lsid=lsid)

    return list(_spread(count, first, 1, make))


# As doc/limits.rst states them
LIMITS = {
    "locators": (131072, locators),
    "SIDs": (524288, sids),
    "definitions": (1024, definitions),
    "Router Information LSAs": (1024, information),
}
