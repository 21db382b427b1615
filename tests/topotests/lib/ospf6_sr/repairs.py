# SPDX-License-Identifier: GPL-2.0-or-later
"""A router's repairs: as ospf6d shows them, and as zebra has them."""

from typing import NamedTuple

from .stage import rib_entry

TI_LFA = "ipv6 ospf6 fast-reroute ti-lfa"
USUAL_SPF = "timers throttle spf 10 50 500"


class Way(NamedTuple):
    """A first hop's interface, and the segments or labels, in the order of travel."""

    interface: str
    segments: tuple = ()


def way(interface, *segments):
    return Way(interface, segments)


def held_spf(seconds):
    return "timers throttle spf " + " ".join([str(1000 * seconds)] * 3)


def spf_is_pending(router):
    return router.show_json("show ipv6 ospf6")["spfTimerActive"]


def show(router, form=""):
    return router.show_json(f"show ipv6 ospf6 fast-reroute {form}")


def summary(router):
    """That of TI-LFA. Fails an assertion while the repairs are behind the LSAs."""
    shown = show(router, "summary")["tiLfa"]
    assert shown["upToDate"]
    return shown


def rows(router, destination, **wanted):
    """Those of a prefix or an End.X SID that have the wanted values."""
    wanted["destination"] = destination
    return [
        row
        for row in show(router)["repairs"]
        if all(row.get(key) == value for key, value in wanted.items())
    ]


def way_of(row):
    """A row's Way, or the reason that it has none."""
    if "via" not in row:
        return row.get("reason")
    return Way(
        row["via"]["interface"], tuple(row.get("labels") or row.get("segments", ()))
    )


def repair(router, destination, **wanted):
    """way_of() the one such row."""
    found = rows(router, destination, **wanted)
    assert len(found) == 1, found
    return way_of(found[0])


def _zebra_way(nexthop):
    """zebra shows one segment as an object, and several as a list."""
    segments = nexthop.get("seg6", [])
    if isinstance(segments, dict):
        segments = [segments["segs"]]
    return way(nexthop["interfaceName"], *segments)


def in_zebra(router, prefix):
    """The Way of each next hop, with that of its backup or None."""
    entry = rib_entry(router, prefix)
    backups = [_zebra_way(each) for each in entry.get("backupNexthops", [])]
    return {
        _zebra_way(each): backups[each["backupIndex"][0]]
        if "backupIndex" in each
        else None
        for each in entry["nexthops"]
    }
