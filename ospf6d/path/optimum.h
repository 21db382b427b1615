// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The least cost at which a path meets its constraints, and which ways are part of such a path.
 */

#ifndef OSPF6_PATH_OPTIMUM_H
#define OSPF6_PATH_OPTIMUM_H

#include "ospf6d/path/spf.h"

#define PATH_VIA_MAX 8

/* No limit, or no path */
#define PATH_COST_INFINITE UINT64_MAX

/* All that it points to must outlast the search. */
struct path_goal {
	const struct path_graph *graph;
	uint32_t root;
	uint32_t target;

	/* What is minimized, for each place in graph->edges; and the root's tree under it */
	const uint32_t *costs;
	const struct path_tree *tree;
	uint64_t max_cost;

	/* A second metric that is only bounded, or NULL */
	const uint32_t *loads;
	uint64_t max_load;

	/* The nodes to pass, in this order */
	uint32_t via_count;
	uint32_t via[PATH_VIA_MAX];
};

/* The rest of a path, from some node to the target. For several, the worst of each member. */
struct path_tail {
	uint64_t cost;
	uint64_t load;
	/* How many of the nodes to pass it leaves to the part before it */
	uint32_t via_count;
};

enum path_list_outcome {
	PATH_LIST_FOUND,
	PATH_LIST_NO_PATH,
	PATH_LIST_OVER_BOUND,
	PATH_LIST_TOO_HARD,
	PATH_LIST_NO_SIDS,
	PATH_LIST_TOO_LONG,
};

struct path_optimum;

extern struct path_optimum *path_optimum_new(const struct path_goal *goal);
extern void path_optimum_free(struct path_optimum **pointer);
/* Does about one search's work. False at the end, after which the rest may be asked. */
extern bool path_optimum_advance(struct path_optimum *optimum);
extern enum path_list_outcome path_optimum_outcome(const struct path_optimum *optimum);
extern uint64_t path_optimum_cost(const struct path_optimum *optimum);

extern struct path_tail path_tail_at_target(const struct path_goal *goal);
/* Puts an edge of the node before the tail. False if the edge is pruned. */
extern bool path_tail_extend(const struct path_goal *goal, struct path_tail *tail, uint32_t node,
			     uint32_t edge);
/* Whether some way from the root to the node makes an optimal path of the tail */
extern bool path_optimum_allows(const struct path_optimum *optimum, uint32_t node,
				const struct path_tail *tail);

#endif /* OSPF6_PATH_OPTIMUM_H */
