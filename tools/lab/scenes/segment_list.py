# SPDX-License-Identifier: GPL-2.0-or-later
"""An SR Policy takes the same packets the long way round."""

from ..network import Network
from ..report import heading, quote, table
from ..router import SHOW_SRV6
from ..sids import LearnedSids
from ..steering import ENDPOINT, TARGET, steering
from ..trace import Hop, prove_path

COLOR = 10
CONSTRAINT = "exclude-srlg 7"


def play(network: Network) -> None:
    heading("An SR Policy takes them the long way round")
    r1 = network.routers["r1"]
    sids = LearnedSids(r1)
    across = sids.get("r5", "End.X", towards="r6")
    deliver = sids.get("r6", "End.DT6")
    hops = [
        Hop("r1", TARGET),
        Hop("r3", across, segments_left=1),
        Hop("r4", across, segments_left=1),
        Hop("r5", across, segments_left=1),
        Hop("r6", deliver, segments_left=0),
        Hop("h2", TARGET),
    ]

    print("The links from r2 and r3 to r6 share a duct. r1 is asked for another way:")
    command = f"{SHOW_SRV6} path {ENDPOINT} {CONSTRAINT}"
    quote(f"r1# {command}\n{r1.vtysh(command)}")
    table(
        [
            [across, "End.X of r5", "go to r5, then over the costly unnumbered link"],
            [deliver, "End.DT6 of r6", "decapsulate and deliver"],
        ]
    )

    print("A policy keeps that path up to date, and a color steers a route onto it:")
    with steering(
        network,
        COLOR,
        f"policy color {COLOR} endpoint {ENDPOINT}",
        f"candidate-path preference 100 dynamic {CONSTRAINT}",
    ):
        print("h1 pings h2 again. r4 knows nothing of SRv6, and forwards as usual.")
        prove_path(network, "segment-list", "h1", TARGET, hops)
