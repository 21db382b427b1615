// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The shortest segment list whose every branch is an optimal path (RFC 9256 section 5.2).
 * list.c explains the method.
 */

#ifndef OSPF6_PATH_LIST_H
#define OSPF6_PATH_LIST_H

#include "ospf6d/path/footprint.h"
#include "ospf6d/path/segments.h"

#define PATH_LIST_SIDS_MAX 48

/* All that it points to must outlast the search. */
struct path_list_query {
	struct path_goal goal;
	/* The weights by which the routers forward, as in a path_query; and the root's tree */
	const uint32_t *weights;
	const struct path_tree *from_root;

	/* A router's SIDs. Most routers' are never asked for. */
	struct path_sid_list (*sids_of)(void *arg, uint32_t node);
	void *arg;

	uint8_t max_sids;
	/* How many segments the root can add, and how many of those will follow the list's */
	uint8_t max_segments;
	uint8_t reserved;
};

/* An edge that packets take. Those of one leg lead from one node to another, in this order. */
struct path_list_edge {
	uint32_t from;
	uint32_t edge;
	uint32_t leg;
};

struct path_list {
	enum path_list_outcome outcome;
	/* Of the best path, even if no list follows it; or PATH_COST_INFINITE */
	uint64_t cost;
	/* darr arrays. No SID decapsulates. */
	struct path_sid *sids;
	struct path_list_edge *edges;
	struct path_footprint footprint;
};

struct path_list_search;

/* Advance until that returns false, then take. The graph's edges must stay meanwhile. */
extern struct path_list_search *path_list_search_new(const struct path_list_query *query);
extern bool path_list_search_advance(struct path_list_search *search);
extern struct path_list path_list_search_take(struct path_list_search *search);
extern void path_list_search_free(struct path_list_search **pointer);

/* Of the worst branch, under other weights. PATH_COST_INFINITE if they prune an edge. */
extern uint64_t path_list_cost(const struct path_list *list, const struct path_graph *graph,
			       const uint32_t *weights);
extern void path_list_fini(struct path_list *list);

#endif /* OSPF6_PATH_LIST_H */
