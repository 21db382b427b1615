// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An area's graph under one set of constraints, with the shortest paths through it. The policies
 * that have those constraints share it.
 */

#ifndef OSPF6_POLICY_TOPOLOGY_H
#define OSPF6_POLICY_TOPOLOGY_H

#include "ospf6d/policy/constraints.h"
#include "ospf6d/policy/verdict.h"

struct ospf6_pruned_topology {
	struct ospf6_area *area;
	in_addr_t root;
	struct ospf6_link_constraints links;

	/* For each place in the graph's edges. "loads" is NULL unless it is another metric. */
	uint32_t *costs;
	uint32_t *loads;
	uint32_t repacks;
	struct path_tree tree;
	/* The algorithm's own, if the root is another router */
	struct path_tree foreign_tree;

	/* What it has yet to follow */
	struct ospf6_path_news news;
};

/* False, with a verdict, if the constraints mean nothing in the area. */
extern bool ospf6_pruned_topology_check(struct ospf6_area *area,
					const struct ospf6_link_constraints *links,
					struct ospf6_verdict *verdict);

/* Set the first three members, and check. Each call does a part, and the last is false. */
extern bool ospf6_pruned_topology_build(struct ospf6_pruned_topology *topology);
/* Follows the news, and empties them. False if it is no longer built, and all has changed. */
extern bool ospf6_pruned_topology_follow(struct ospf6_pruned_topology *topology,
					 struct path_impact *impact);
/* Leaves the first three members. It does not look at the area, which may be gone. */
extern void ospf6_pruned_topology_clear(struct ospf6_pruned_topology *topology);

static inline bool ospf6_pruned_topology_is_built(const struct ospf6_pruned_topology *topology)
{
	return topology->tree.length;
}

/* The root's tree by the weights that routers forward by */
extern const struct path_tree *
ospf6_pruned_topology_routes(const struct ospf6_pruned_topology *topology);
/* The type of the metric that is minimized */
extern uint8_t ospf6_minimized_metric(struct ospf6_area *area,
				      const struct ospf6_link_constraints *links);

#endif /* OSPF6_POLICY_TOPOLOGY_H */
