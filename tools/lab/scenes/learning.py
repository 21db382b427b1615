# SPDX-License-Identifier: GPL-2.0-or-later
"""r1 learns a SID for every SRv6 router and for each of its adjacencies."""

import json

from .. import topology
from ..network import Network
from ..report import Failure, heading, quote
from ..router import SHOW_SRV6
from ..sids import LearnedSids


def _missing_sid(network: Network) -> str | None:
    sids = LearnedSids(network.routers["r1"])
    for owner in topology.SRV6_ROUTERS:
        if not sids.find(owner, "End"):
            return f"r1 has not learned the End SID of {owner}"
        for neighbor in topology.neighbors(owner):
            if not sids.find(owner, "End.X", neighbor):
                return f"r1 has not learned the End.X SID of {owner} towards {neighbor}"
    if not sids.find("r6", "End.DT6"):
        return "r1 has not learned the End.DT6 SID of r6"
    return None


def _problem(network: Network) -> str | None:
    for name in topology.SRV6_ROUTERS:
        for row in network.routers[name].srv6()["problems"]:
            return f"{name} reports: {row['problem']}. {row['remedy']}"
    return None


def _save_views(network: Network) -> None:
    """What the routers show, to compare with the capture of r1's OSPF packets."""
    views = {name: network.routers[name].srv6() for name in topology.SRV6_ROUTERS}
    for kind in ("srv6-locator", "e-router"):
        command = f"show ipv6 ospf6 database {kind} detail json"
        views[kind] = json.loads(network.routers["r1"].vtysh(command))
    (network.logs / "views.json").write_text(json.dumps(views, indent=1))


def play(network: Network) -> None:
    heading("The SIDs that r1 has learned")
    print("Waiting for OSPFv3 to converge ...")
    try:
        network.wait_for(lambda: _missing_sid(network))
    except Failure as failure:
        # A router's own diagnosis says more than the absence of its SIDs does.
        if not failure.log and (problem := _problem(network)):
            raise Failure(f"{failure}\n  {problem}") from failure
        raise
    network.wait_for(lambda: _problem(network))
    _save_views(network)

    command = f"{SHOW_SRV6} sid"
    quote(f"r1# {command}\n{network.routers['r1'].vtysh(command)}")
    print("OK: an End SID for each SRv6 router, an End.X SID for each adjacency.")
