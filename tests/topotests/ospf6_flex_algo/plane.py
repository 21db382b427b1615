# SPDX-License-Identifier: GPL-2.0-or-later
"""Configuring algorithm 128 on a router, and reading what came of it."""

from lib.ospf6_sr import lsa

NODE = "router ospf6\nflex-algo 128"


def link_params(interface, *lines):
    return "\n".join(
        [f"interface {interface}", "link-params", *lines, "exit-link-params", "exit\n"]
    )


def own_locator(prefix):
    """Binds a locator named "fast" to the algorithm, and takes part in it."""
    return f"""
        segment-routing
         srv6
          locators
           locator fast
            prefix {prefix} block-len 32 node-len 16
           exit
          exit
         exit
        exit
        router ospf6
         segment-routing srv6
          locator fast algorithm 128
         exit
         flex-algo 128
         exit
        exit
    """


def participation(router, *algorithms):
    """A fake router's first Router Information LSA."""
    tlvs = lsa.srv6_capabilities(), lsa.sr_algorithm(0, *algorithms)
    return lsa.router_information_lsa(router, *tlvs)


def defining(router, *definitions, lsid=1, **header):
    """A further one, with definitions."""
    return lsa.router_information_lsa(router, *definitions, lsid=lsid, **header)


def shown(router, algorithm=128):
    """Raises IndexError while there is nothing to show."""
    return router.show_json(f"show ipv6 ospf6 flex-algo {algorithm}")["flexAlgos"][0]
