# SPDX-License-Identifier: GPL-2.0-or-later
"""zebra's side of SRv6: its locators, and the SIDs that it has handed out."""

from . import srv6

_LOCATORS = "segment-routing\n srv6\n locators\n"


def locator_section(name, prefix):
    """One of zebra's locators, as part of a router's first configuration"""
    lines = f" locator {name}\n prefix {prefix} block-len 32 node-len 16\n"
    return f"\n{_LOCATORS}{lines}" + "exit\n" * 4


def configure_locator(router, name, text):
    """Type `text` under one of zebra's locators, which is created if need be."""
    __tracebackhide__ = True
    router.configure(f"{_LOCATORS} locator {name}\n{text}")


def delete_locator(router, name):
    __tracebackhide__ = True
    router.configure(f"{_LOCATORS} no locator {name}")


def reserved(router, protocol="ospf6"):
    """The values that one daemon holds, as a set."""
    return {
        value
        for value, sid in router.show_json("show segment-routing srv6 sid").items()
        if any(client["protocol"] == protocol for client in sid["clients"])
    }


def resting(router):
    """Those that ospf6d keeps for `sid-reuse-delay`, without a SID."""
    return {row["sid"] for row in srv6.show(router, "sid").get("restingSids", ())}


def allocated(router, protocol="ospf6"):
    """The others"""
    values = reserved(router, protocol)
    return values - resting(router) if values and protocol == "ospf6" else values
