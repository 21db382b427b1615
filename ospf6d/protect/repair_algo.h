// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One algorithm in one area as a repair sees it: our first hops, and the SIDs that it may use.
 */

#ifndef OSPF6_PROTECT_REPAIR_ALGO_H
#define OSPF6_PROTECT_REPAIR_ALGO_H

#include "ospf6d/protect/backup.h"
#include "ospf6d/route/prefix_label.h"
#include "ospf6d/spf/usable_sids.h"

/* A way out of this router, and its next hop */
struct ospf6_first_hop {
	struct path_hop hop;
	struct ospf6_sr_nexthop nexthop;
};

struct ospf6_repair_algo {
	struct ospf6_area *area;
	uint8_t algorithm;
	bool mpls;

	struct path_repair_query query;

	/* The query's arrays, and the next hop of each exit. Both are darr arrays. */
	struct path_exit *exits;
	struct ospf6_sr_nexthop *nexthops;

	/* For each node, with labels: whether it takes them, once that is known */
	enum { OSPF6_LABELS_UNKNOWN, OSPF6_LABELS_TAKEN, OSPF6_LABELS_DROPPED } *takes_labels;

	/* For each node, once it has been read (darr) */
	struct path_sid **node_sids;
	uint32_t node_count;

	/* Those of the router that is being read (darr) */
	struct path_sid *sids;

	struct ospf6_sid_source source;
};

/* Those in the area's graph as it is now, lost or not, as a darr array */
extern struct ospf6_first_hop *ospf6_first_hops(struct ospf6_area *area);

/* Makes exits of those that are not lost. */
extern void ospf6_repair_algo_add_exits(struct ospf6_repair_algo *algo,
					const struct ospf6_first_hop *first_hops);
extern void ospf6_repair_algo_add(struct ospf6_repair_algo *algo, const struct path_sid *sid);
extern void ospf6_repair_algo_close(struct ospf6_repair_algo *algo);

/* PATH_NONE if the next hop is no router's, or is lost */
extern uint32_t ospf6_repair_algo_exit(const struct ospf6_repair_algo *algo,
				       const struct ospf6_sr_nexthop *nexthop);

/*
 * For a copy of the area's graph, with its weights and first hops. False, with nothing to close,
 * if we have no paths in the algorithm. Algorithms 0 and 1 count as one.
 */
extern bool ospf6_repair_algo_open(struct ospf6_repair_algo *algo, struct ospf6_area *area,
				   uint8_t algorithm, bool mpls, const struct path_graph *graph,
				   const uint32_t *weights,
				   const struct ospf6_first_hop *first_hops);

/* Whether the router has an SRGB, and we have too */
extern bool ospf6_repair_labels_are_taken(const struct ospf6_repair_algo *algo,
					  struct ospf6_sr_router *router);

/* Adds the router's node SID and Adj-SIDs to "algo". */
extern void ospf6_repair_labels_read(struct ospf6_repair_algo *algo,
				     struct ospf6_sr_router *router, uint32_t node);

/*
 * With "destination", which may be NULL, the stack ends in that prefix's label.
 * NULL if a router has no label for an index that it would get.
 */
extern struct ospf6_repair *ospf6_repair_labels_new(const struct ospf6_repair_algo *algo,
						    const struct path_repair *path,
						    const struct ospf6_prefix_label *destination,
						    unsigned int scope);

#endif /* OSPF6_PROTECT_REPAIR_ALGO_H */
