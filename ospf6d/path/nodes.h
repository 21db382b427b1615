// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A set of a graph's nodes, which costs no more to walk or to clear than it has members.
 */

#ifndef OSPF6_PATH_NODES_H
#define OSPF6_PATH_NODES_H

#include "ospf6d/path/graph.h"

/* All zeros is an empty set. */
struct path_nodes {
	/* In the order in which they were added */
	uint32_t *items;
	uint32_t count;

	bool *members;
	uint32_t room;
};

extern void path_nodes_add(struct path_nodes *set, uint32_t node);

/* Adds the node and the far ends of its edges. */
extern void path_nodes_add_around(struct path_nodes *set, const struct path_graph *graph,
				  uint32_t node);
extern void path_nodes_clear(struct path_nodes *set);
extern void path_nodes_fini(struct path_nodes *set);

static inline bool path_nodes_have(const struct path_nodes *set, uint32_t node)
{
	return node < set->room && set->members[node];
}

#endif /* OSPF6_PATH_NODES_H */
