# SPDX-License-Identifier: GPL-2.0-or-later
"""Sound segment routing LSAs with all their TLVs, and seeded damage to them."""

from itertools import product

from lib.ospf6_sr import lsa

_TELLING_OCTETS = [0, 1, 2, 3, 4, 5, 6, 10, 16, 20, 30, 31, 32, 48, 127, 128, 129, 255]


def _sound_lsas(router, link, number):
    sid = f"fd00:{number:x}:0:1::"
    depths = [(type, 5) for type in (41, 42, 44, 45)]
    structure = lsa.end_x_sid_structure(32, 16, 16)
    locator = lsa.locator(
        f"fd00:{number:x}::/48",
        lsa.end_sid(sid, lsa.sid_structure(32, 16, 16)),
        lsa.forwarding_address("2001:db8:1::8"),
        lsa.route_tag(7),
        lsa.source_router_id(router),
        lsa.source_address("2001:db8::9"),
        route_type=1 + number % 6,
    )
    yield lsa.locator_lsa(router, locator, lsa.locator(f"fd00:{number:x}:1::/64"))
    yield lsa.router_information_lsa(
        router,
        lsa.informational_capabilities(),
        lsa.sr_algorithm(0, 1),
        lsa.node_msd(*depths),
        lsa.srv6_capabilities(),
    )
    yield lsa.e_router_lsa(
        router,
        lsa.router_link(
            link,
            lsa.end_x_sid(sid, structure),
            lsa.lan_end_x_sid("10.0.0.1", sid, structure),
            lsa.link_msd(*depths),
        ),
    )


def _damage(random, body):
    body = bytearray(body)
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(body))
        word = at - at % 4
        how = random.random()
        if how < 0.5:
            body[at] = random.choice(_TELLING_OCTETS)
        elif how < 0.7:
            body[at] ^= 1 << random.randrange(8)
        elif how < 0.8:
            del body[word + 4:]
        elif how < 0.9:
            body[word:word] = random.randbytes(4)
        else:
            body += body[word:]
    return bytes(body)


def mutated_lsas(random, router, link, rounds):
    """Nine LSAs a round: each of the three kinds in each scope."""
    scopes = [lsa.LINK_SCOPE, lsa.AREA_SCOPE, lsa.AS_SCOPE]
    return [
        lsa.lsa(
            sound.type,
            router,
            _damage(random, sound.body),
            lsid=number,
            scope=scope,
            u_bit=random.random() < 0.9,
        )
        for number, scope in product(range(1, rounds + 1), scopes)
        for sound in _sound_lsas(router, link, number)
    ]
