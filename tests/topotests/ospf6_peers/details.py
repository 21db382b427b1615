# SPDX-License-Identifier: GPL-2.0-or-later
"""What a router shows of a test neighbour and of its LSAs."""

from lib.ospf6_sr.poll import eventually


def detail(router, neighbor):
    shown = router.show_json("show ipv6 ospf6 neighbor detail")
    return shown[f"{neighbor.router_id}%{router.name}-{neighbor.name}"]


def stored(router, originator):
    """The number of LSAs by `originator`, in the databases of each scope."""
    return {
        scope.removesuffix("ScopedLinkStateDb"): sum(
            it["advRouter"] == originator for each in databases for it in each["lsa"]
        )
        for scope, databases in router.show_json("show ipv6 ospf6 database").items()
    }


def exchange_again(router, neighbor):
    """Both ends must become Full in a single exchange."""
    exchanges = neighbor.exchanges()
    neighbor.restart()
    wait_until_full(router, neighbor)
    assert neighbor.exchanges() == exchanges + 1


def wait_until_full(router, neighbor):
    neighbor.wait_until_full()
    eventually(lambda: detail(router, neighbor)["neighborState"], "Full")
