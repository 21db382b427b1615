// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A shortest-path tree: the length to each node, and its first hops.
 */

#ifndef OSPF6_PATH_TREE_H
#define OSPF6_PATH_TREE_H

#include "ospf6d/path/graph.h"

/* The distance of a node that is not reached, and the weight of an edge that is left out */
#define PATH_INFINITE UINT32_MAX

/*
 * Paths are compared by length: the exact sum of their weights, and below it the number of
 * routers' edges of weight 0. Paths that tie only by saturating, or over such edges, can loop.
 */
#define PATH_LENGTH_SHIFT    16
#define PATH_LENGTH_MAX	     (1ULL << 61)
#define PATH_LENGTH_INFINITE UINT64_MAX

/* A path out of the root: one of its edges, and the router reached over it or over its LAN */
struct path_hop {
	uint32_t edge;
	uint32_t router;
};

/* All zeros is an empty tree. Running it again reuses its memory. */
struct path_tree {
	uint32_t node_count;
	uint64_t *length;

	uint32_t hop_count;
	struct path_hop *hops;

	/* For each node, a set of hops in "set_words" words */
	uint32_t set_words;
	uint64_t *hop_sets;

	/* The search's own */
	struct path_heap_entry *heap;
	uint32_t *heap_position;
};

#endif /* OSPF6_PATH_TREE_H */
