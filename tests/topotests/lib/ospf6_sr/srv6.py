# SPDX-License-Identifier: GPL-2.0-or-later
"""A router's SRv6 configuration and show commands, in the terms that tests use."""

_FORM_OF = {
    "ownLocators": "",
    "localSids": "",
    "problems": "",
    "nodes": "node",
    "links": "node",
    "locators": "locator",
    "sids": "sid",
    "routes": "route",
    "prefixes": "prefix",
}


def _instance(vrf):
    return f"ospf6 vrf {vrf}" if vrf else "ospf6"


def section(text, vrf=None):
    """`text` as lines of `segment-routing srv6`."""
    return f"router {_instance(vrf)}\n segment-routing srv6\n{text}"


def configure(router, text, vrf=None):
    __tracebackhide__ = True
    router.configure(section(text, vrf))


def show(router, form="", vrf=None):
    return router.show_json(f"show ipv6 {_instance(vrf)} segment-routing srv6 {form}")


def rows(on, table, *, vrf=None, **wanted):
    """The rows of a table, such as "sids", on a router that have the wanted values."""
    return [
        row
        for row in show(on, _FORM_OF[table], vrf)[table]
        if all(row.get(key) == value for key, value in wanted.items())
    ]


def column(on, table, key, **wanted):
    """One member of each of those rows, sorted."""
    return sorted(row[key] for row in rows(on, table, **wanted))


def problems(on, kind, vrf=None):
    """The texts of the problems of one kind, sorted."""
    return column(on, "problems", "problem", kind=kind, vrf=vrf)


def counters(router, vrf=None):
    return show(router, "counters", vrf)["counters"]
