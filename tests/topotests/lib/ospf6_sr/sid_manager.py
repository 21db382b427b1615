# SPDX-License-Identifier: GPL-2.0-or-later
"""zebra's side of SRv6: its locators, and the SIDs that it has handed out."""

_LOCATORS = "segment-routing\n srv6\n locators\n"


def configure_locator(router, name, text):
    """Type `text` under one of zebra's locators, which is created if need be."""
    __tracebackhide__ = True
    router.configure(f"{_LOCATORS} locator {name}\n{text}")


def delete_locator(router, name):
    __tracebackhide__ = True
    router.configure(f"{_LOCATORS} no locator {name}")


def allocated(router, protocol="ospf6"):
    """The values of the SIDs that one daemon holds, as a set."""
    return {
        value
        for value, sid in router.show_json("show segment-routing srv6 sid").items()
        if any(client["protocol"] == protocol for client in sid["clients"])
    }
