# SPDX-License-Identifier: GPL-2.0-or-later
"""A list of learned SIDs takes the same packets the long way round."""

from ..network import Network
from ..report import heading, quote, table
from ..sids import LearnedSids
from ..topology import HOSTS, LAN_INTERFACE
from ..trace import Hop, prove_path


def play(network: Network) -> None:
    heading("A segment list takes them the long way round")
    r1, target = network.routers["r1"], HOSTS["h2"].address

    sids = LearnedSids(r1)
    to_r3 = sids.get("r3", "End")
    across = sids.get("r5", "End.X", towards="r6")
    deliver = sids.get("r6", "End.DT6")
    print("r1 encapsulates the packets for h2 with three of the SIDs that it learned:")
    table(
        [
            [to_r3, "End of r3", "cross the LAN to r3"],
            [across, "End.X of r5", "go to r5, then over the costly unnumbered link"],
            [deliver, "End.DT6 of r6", "decapsulate and deliver"],
        ]
    )

    route = (
        f"{target} dev {LAN_INTERFACE}"
        f" encap seg6 mode encap segs {to_r3},{across},{deliver}"
    )
    print("That takes one route, in r1's kernel:")
    quote(f"ip netns exec r1 ip route add {route}")
    r1.ip(f"route add {route}")

    print("h1 pings h2 again. r4 knows nothing of SRv6, and forwards by destination.")
    hops = [
        Hop("r1", target),
        Hop("r3", to_r3, segments_left=2),
        Hop("r4", across, segments_left=1),
        Hop("r5", across, segments_left=1),
        Hop("r6", deliver, segments_left=0),
        Hop("h2", target),
    ]
    prove_path(network, "segment-list", "h1", target, hops)
    r1.ip(f"route del {target}")
