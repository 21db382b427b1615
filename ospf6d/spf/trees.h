// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our shortest paths through an area's graph, in each algorithm.
 */

#ifndef OSPF6_SPF_TREES_H
#define OSPF6_SPF_TREES_H

#include "ospf6d/core/nexthop.h"
#include "ospf6d/db/topology.h"
#include "ospf6d/path/spf.h"

/* A router that the last SPF run reached */
struct ospf6_sr_reached {
	uint32_t node;
	uint64_t length;

	/* The bits of its Router-LSA */
	uint8_t bits;
};

/* Brings every area's graph and algorithm 0 up to date. */
extern void ospf6_sr_spf_run(struct ospf6_sr *sr);

/* One algorithm, after changes to the edges of "touched", or with NULL to any */
extern void ospf6_sr_spf_search(struct ospf6_area *area, uint8_t algorithm,
				const struct path_nodes *touched);
extern void ospf6_sr_tree_drop(struct ospf6_area *area, uint8_t algorithm);

/* A Flexible Algorithm's, for each place in the graph's edges. They last until it is repacked. */
extern uint32_t *ospf6_sr_tree_edit_weights(struct ospf6_area *area, uint8_t algorithm);

/* Beside those weights, whether an edge is pruned only for want of the metric; NULL without them */
extern bool *ospf6_sr_tree_lacks_metric(struct ospf6_area *area, uint8_t algorithm);

/* Valid until the next search */
extern const struct path_tree *ospf6_sr_tree(struct ospf6_area *area, uint8_t algorithm);
/* Those of the last search, as a path_query takes them */
extern const uint32_t *ospf6_sr_tree_weights(struct ospf6_area *area, uint8_t algorithm);

/* False if the router is not reached in the area and the algorithm. "reached" may be NULL. */
extern bool ospf6_sr_tree_reach_in(struct ospf6_area *area, uint8_t algorithm, in_addr_t router_id,
				   struct ospf6_sr_reached *reached);
extern uint32_t ospf6_sr_tree_distance(struct ospf6_area *area, uint8_t algorithm, uint32_t node);
extern void ospf6_sr_tree_add_nexthops(struct ospf6_area *area, uint8_t algorithm, uint32_t node,
				       struct ospf6_sr_nexthops *nexthops);

/* Our interfaces that are shortest paths onto a LAN. False if none is. "nexthops" may be NULL. */
extern bool ospf6_sr_tree_add_own_lan(struct ospf6_area *area, uint32_t lan,
				      struct ospf6_sr_nexthops *nexthops);

/* For any of our own hops. The interface is 0 if the neighbor has no Link-LSA. */
extern struct ospf6_sr_nexthop ospf6_sr_tree_nexthop(struct ospf6_area *area,
						     const struct path_hop *hop);

/* The router that a next hop led to in the last search, even if it has been lost since */
extern bool ospf6_sr_tree_neighbor(struct ospf6_area *area, uint8_t algorithm,
				   const struct ospf6_sr_nexthop *nexthop, in_addr_t *router_id);

/* Whether the router is a next hop in any algorithm */
extern bool ospf6_sr_tree_has_neighbor(struct ospf6_area *area, in_addr_t router_id);

static inline bool ospf6_sr_tree_reach(struct ospf6_area *area, in_addr_t router_id,
				       struct ospf6_sr_reached *reached)
{
	return ospf6_sr_tree_reach_in(area, SR_ALGORITHM_SPF, router_id, reached);
}

/* Paths beyond a border are compared exactly too, as path/tree.h explains. */
static inline uint64_t ospf6_length_plus(uint64_t length, uint32_t metric)
{
	return length + ((uint64_t)metric << PATH_LENGTH_SHIFT);
}

#endif /* OSPF6_SPF_TREES_H */
