# SPDX-License-Identifier: GPL-2.0-or-later
"""An area and a Flexible Algorithm definition, in the RFCs' terms.

None stands for "not advertised". Bandwidths are in bytes per second.
"""

from __future__ import annotations

from dataclasses import dataclass, field

MAX_LINK_METRIC = 0xFFFFFFFF
MAX_DISTANCE = 0xFFFFFFFE


@dataclass(eq=False)
class Router:
    number: int
    takes_part: bool
    stub: bool
    interfaces: list[Interface] = field(default_factory=list, repr=False)

    def __repr__(self):
        return f"r{self.number}"


@dataclass(eq=False)
class Lan:
    number: int
    # Those in its Network-LSA, which need not be those that name the LAN.
    listed: list[Router] = field(default_factory=list)

    def __repr__(self):
        return f"lan{self.number}"


@dataclass(eq=False)
class Interface:
    """One direction of a link, as its router advertises it."""

    router: Router
    to: Router | Lan
    id: int
    # By metric type: "igp", "delay", "te" and "bandwidth".
    metrics: dict[str, int]
    colors: set[int]
    srlgs: set[int]
    bandwidth: int | None
    # The far end of a point-to-point link, if it is advertised.
    peer: Interface | None = None

    def __repr__(self):
        return f"{self.router}#{self.id}->{self.to}"


@dataclass
class Affinity:
    exclude_any: set[int] | None = None
    include_any: set[int] | None = None
    include_all: set[int] | None = None


@dataclass
class Definition:
    metric_type: str
    forward: Affinity
    reverse: Affinity
    exclude_srlgs: set[int] | None = None
    minimum_bandwidth: int | None = None
    maximum_delay: int | None = None
    reference_bandwidth: int | None = None
    granularity: int = 0
    # Bandwidth and metric, by rising bandwidth.
    thresholds: list[tuple[int, int]] = field(default_factory=list)
    group_mode: bool = False


@dataclass
class Case:
    seed: int
    definition: Definition
    routers: list[Router]
    lans: list[Lan]
    roots: list[Router]

    @property
    def nodes(self):
        return sorted(self.routers + self.lans, key=lambda node: node.number)

    @property
    def interfaces(self):
        return [each for router in self.routers for each in router.interfaces]


@dataclass
class Tree:
    """Distances hold only the nodes reached. A hop is (interface, next router)."""

    distances_from: dict[Router | Lan, int]
    distances_to: dict[Router | Lan, int]
    hops: dict[Router, set[tuple[Interface, Router]]]


@dataclass
class Outcome:
    """An edge is an Interface, or (lan, router) for the way out of a LAN."""

    verdicts: dict
    # Of the edges that are kept.
    weights: dict
    trees: dict[Router, Tree]
