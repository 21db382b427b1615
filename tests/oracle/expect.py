# SPDX-License-Identifier: GPL-2.0-or-later
"""What the RFCs ask for a case, in unbounded integers, with paths by networkx.

Where they leave a choice, the project's is:

- Of paths with the same sum, those with the fewest routers' links of metric 0 win.
- A link weighs at most MAX_DISTANCE. Sums are exact, and reported as at most that.
- Across a LAN the forward rules judge the way in, and the reverse rules the way
  out, by the cheapest interface that the router there has on the LAN.
"""

from fractions import Fraction

import networkx as nx

from model import MAX_DISTANCE, MAX_LINK_METRIC, Lan, Outcome, Router, Tree

# What a link of metric 0 adds: too little for a whole path of them to make up 1.
TIE_BREAK = Fraction(1, 1000)


def is_two_way(link):
    """RFC 2328 section 16.1"""
    if isinstance(link.to, Lan):
        return link.router in link.to.listed
    return link.peer is not None


def parallel_links(link):
    """RFC 9843 section 4.1.1.2. The link itself is among them."""
    return [
        each
        for each in link.router.interfaces
        if each.to is link.to and is_two_way(each)
    ]


def automatic_metric(definition, total):
    """RFC 9843 sections 4.1.4.1 and 4.1.4.2"""
    if definition.thresholds:
        reached = [step for step in definition.thresholds if total >= step[0]]
        return max(reached)[1] if reached else MAX_LINK_METRIC
    if total == 0:
        return MAX_LINK_METRIC
    if 0 < definition.granularity <= total:
        total = total // definition.granularity * definition.granularity
    return min(max(definition.reference_bandwidth // total, 1), MAX_LINK_METRIC)


def is_automatic(definition):
    return definition.metric_type == "bandwidth" and bool(
        definition.reference_bandwidth or definition.thresholds
    )


def link_metric(definition, link):
    """RFC 9843 section 5. None if the link has no metric."""
    if is_automatic(definition):
        group = parallel_links(link) if definition.group_mode else [link]
        if any("bandwidth" not in each.metrics for each in group):
            if link.bandwidth is None:
                return None
            total = sum(each.bandwidth or 0 for each in group)
            return automatic_metric(definition, total)
    return link.metrics.get(definition.metric_type)


def broken_affinities(affinity, colors):
    if affinity.exclude_any is not None and affinity.exclude_any & colors:
        yield "exclude-any"
    if affinity.include_any is not None and affinity.include_any.isdisjoint(colors):
        yield "include-any"
    if affinity.include_all is not None and not affinity.include_all <= colors:
        yield "include-all"


def broken_forward_rules(definition, link):
    """RFC 9350 section 13 and RFC 9843 section 6"""
    yield from broken_affinities(definition.forward, link.colors)
    if link.srlgs & (definition.exclude_srlgs or set()):
        yield "exclude-srlg"
    if link_metric(definition, link) is None:
        yield "no-metric"
    if None not in (definition.minimum_bandwidth, link.bandwidth):
        if link.bandwidth < definition.minimum_bandwidth:
            yield "minimum-bandwidth"
    if definition.maximum_delay is not None and "delay" in link.metrics:
        if link.metrics["delay"] > definition.maximum_delay:
            yield "maximum-delay"


def broken_reverse_rules(definition, reverse):
    """RFC 9917 section 11"""
    for rule in broken_affinities(definition.reverse, reverse.colors):
        yield f"reverse-{rule}"


# The first that applies is the verdict. From the third on: RFC 9917 table 1.
VERDICTS = [
    "one-way",
    "not-participating",
    "exclude-any",
    "exclude-srlg",
    "include-any",
    "include-all",
    "no-metric",
    "minimum-bandwidth",
    "maximum-delay",
    "reverse-exclude-any",
    "reverse-include-any",
    "reverse-include-all",
    "kept",
]


def verdict(definition, routers, forward, reverse):
    reasons = ["kept"]
    if not all(router.takes_part for router in routers):
        reasons.append("not-participating")
    if forward:
        reasons += broken_forward_rules(definition, forward)
    if reverse:
        reasons += broken_reverse_rules(definition, reverse)
    return min(reasons, key=VERDICTS.index)


def edge_verdicts(case):
    verdicts = {}
    for link in case.interfaces:
        ends = [end for end in (link.router, link.to) if isinstance(end, Router)]
        verdicts[link] = "one-way"
        if is_two_way(link):
            verdicts[link] = verdict(case.definition, ends, link, link.peer)
    for lan in case.lans:
        for router in lan.listed:
            ways_in = [each for each in router.interfaces if each.to is lan]
            verdicts[lan, router] = "one-way"
            if ways_in:
                back = min(ways_in, key=lambda each: each.metrics["igp"])
                verdicts[lan, router] = verdict(case.definition, [router], None, back)
    return verdicts


class Plane:
    """The pruned area, with each LAN turned into a mesh between its routers."""

    def __init__(self, case):
        self.case = case
        self.verdicts = edge_verdicts(case)
        self.metrics = {
            link: min(link_metric(case.definition, link), MAX_DISTANCE)
            for link in case.interfaces
            if self.verdicts[link] == "kept"
        }
        self.mesh = nx.MultiDiGraph()
        self.mesh.add_nodes_from(case.nodes)
        for link, metric in self.metrics.items():
            for end in self.ends(link):
                self.mesh.add_edge(link.router, end, link, weight=metric or TIE_BREAK)

    def ends(self, link):
        """A LAN stays in the mesh only as a destination."""
        yield link.to
        if isinstance(link.to, Lan):
            for router in link.to.listed:
                if self.verdicts[link.to, router] == "kept":
                    yield router

    def graph_from(self, root):
        """Each first hop is a node of its own, so that a path names it."""
        graph = nx.MultiDiGraph()
        graph.add_node(root)
        for near, far, link, metric in self.mesh.edges(keys=True, data="weight"):
            if far is root:
                continue
            if near is root:
                graph.add_edge(root, (link, far), weight=metric)
                graph.add_edge((link, far), far, weight=0)
            elif not near.stub:
                graph.add_edge(near, far, weight=metric)
        return graph

    def distances_to(self, root):
        graph = nx.MultiDiGraph()
        graph.add_node(root)
        edges = list(self.mesh.edges(data="weight"))
        edges += [(*edge, 0) for edge in self.ways_out_of_lans()]
        for near, far, metric in edges:
            if far is root or (isinstance(far, Router) and not far.stub):
                graph.add_edge(far, near, weight=metric)
        return nx.single_source_dijkstra_path_length(graph, root)

    def ways_out_of_lans(self):
        return [
            edge
            for edge, verdict in self.verdicts.items()
            if isinstance(edge, tuple) and verdict == "kept"
        ]

    def tree(self, root):
        graph = self.graph_from(root)
        before, distances = nx.dijkstra_predecessor_and_distance(graph, root)
        shortest = nx.DiGraph((near, far) for far in before for near in before[far])
        hops = {}
        for router in self.case.routers:
            if router is not root and router in distances:
                hops[router] = nx.ancestors(shortest, router) & set(graph[root])
        return Tree(self.capped(distances), self.capped(self.distances_to(root)), hops)

    def capped(self, distances):
        return {
            node: min(int(distances[node]), MAX_DISTANCE)
            for node in self.case.nodes
            if node in distances
        }


def expected_outcome(case):
    plane = Plane(case)
    weights = plane.metrics | dict.fromkeys(plane.ways_out_of_lans(), 0)
    trees = {root: plane.tree(root) for root in case.roots}
    return Outcome(plane.verdicts, weights, trees)
