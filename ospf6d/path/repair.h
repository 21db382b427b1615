// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Segment lists that follow the new shortest paths, whichever routes the other routers have
 * (RFC 9855 sections 4 and 5). repair.c explains the method.
 */

#ifndef OSPF6_PATH_REPAIR_H
#define OSPF6_PATH_REPAIR_H

#include "ospf6d/path/cache.h"
#include "ospf6d/path/segments.h"

/* A first hop that a repair may take, and how many segments can be added on it */
struct path_exit {
	struct path_hop hop;
	uint8_t max_segments;
};

/* All that it points to must outlast the repairs. */
struct path_repair_query {
	const struct path_graph *graph;
	uint32_t root;

	/* Those of the new topology, for each place in graph->edges */
	const uint32_t *weights;

	const struct path_exit *exits;
	uint32_t exit_count;

	/* A router's SIDs. Most routers' are never asked for. */
	struct path_sid_list (*sids_of)(void *arg, uint32_t node);
	void *arg;

	/*
	 * The only nodes that will be asked for as origins, or NULL for any. Only for a failure, or
	 * if all are exact.
	 */
	const struct path_nodes *wanted;

	/* The one node that may be an exact destination, or PATH_NONE; unless any wanted one may */
	uint32_t exact;
	bool all_are_exact;

	/* Whether a router drops labelled packets. NULL if none does. */
	bool (*is_closed)(void *arg, uint32_t node);

	/* The search from the root under those weights, or NULL to have it made */
	const struct path_tree *tree;

	/* Much faster after a node's failure, but see path_repairs_can_serve(). */
	bool quick;

	/* Disregards the limits on segments, to tell whether they are the obstacle. */
	bool unlimited;

	/* Leave room for one more segment, a VPN's, and for an SRH that is not reduced. */
	bool is_followed;
};

/* A router or a LAN that has the destination, and delivers what it gets for it */
struct path_origin {
	uint32_t node;
	uint32_t cost;
};

struct path_destination {
	const struct path_origin *origins;
	size_t count;

	/* The packet has some other address, so the repair must take it all the way. */
	bool exact;

	/* It has a label of its own, also after the repair has ended. */
	bool labelled;
};

enum path_outcome {
	PATH_REPAIRED,
	PATH_UNREACHABLE,
	PATH_NO_SIDS,
};

/* Unless it has no SIDs, the last one decapsulates. */
struct path_repair {
	uint32_t exit;
	size_t sid_count;
	const struct path_sid *sids[PATH_SIDS_MAX];
};

struct path_repairs;

/*
 * Add each hazard, then advance a node at a time until that returns false, then ask. The graph
 * may gain nodes meanwhile, but its edges must stay. A hazard takes two searches' time, unless
 * the cache has them. Without a cache, the repairs keep their own.
 */
extern struct path_repairs *path_repairs_new(const struct path_repair_query *query);
extern void path_repairs_avoid(struct path_repairs *repairs, const struct path_hazard *hazard,
			       struct path_cache *cache);
extern bool path_repairs_advance(struct path_repairs *repairs);

/* The first two in one go, for a darr array of hazards. That is enough to ask about exits. */
extern struct path_repairs *path_repairs_prepare(const struct path_repair_query *query,
						 const struct path_hazard *hazards);
extern void path_repairs_free(struct path_repairs **pointer);

/* A quick search may miss the repair of a destination that has lost only some of its origins. */
extern bool path_repairs_can_serve(const struct path_repairs *repairs,
				   const struct path_destination *destination);

extern enum path_outcome path_repairs_find(const struct path_repairs *repairs,
					   const struct path_destination *destination,
					   struct path_repair *repair);

/* Whether the exit is on a new shortest path, and needs no SID */
extern bool path_repairs_exit_is_safe(const struct path_repairs *repairs,
				      const struct path_destination *destination, uint32_t exit);

#endif /* OSPF6_PATH_REPAIR_H */
