// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Shortest paths over a path_graph, with every equal-cost first hop.
 */

#ifndef OSPF6_PATH_SPF_H
#define OSPF6_PATH_SPF_H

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

struct path_query {
	uint32_t root;

	/* Distances to the root instead of from it */
	bool reverse;

	/* One weight for each place in graph->edges. NULL takes the edges' own metrics. */
	const uint32_t *weights;
};

/* A way out of the root: one of its edges, and the router reached over it or over its LAN */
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

/* Sums stop at PATH_INFINITE - 1. */
static inline uint32_t path_sum(uint32_t a, uint32_t b)
{
	uint64_t sum = (uint64_t)a + b;

	return sum < PATH_INFINITE ? sum : PATH_INFINITE - 1;
}

static inline uint64_t path_edge_length(const struct path_node *from, uint32_t weight)
{
	return weight || from->network ? (uint64_t)weight << PATH_LENGTH_SHIFT : 1;
}

/* An edge's weight under "weights", which may be NULL as in a query */
static inline uint32_t path_edge_weight(const struct path_graph *graph, const uint32_t *weights,
					const struct path_edge *edge)
{
	if (edge->back == PATH_NONE)
		return PATH_INFINITE;
	return weights ? weights[edge - graph->edges] : edge->metric;
}

/* Those weights for each place in graph->edges, to be freed as MTYPE_OSPF6_GRAPH */
extern uint32_t *path_weights_copy(const struct path_graph *graph, const uint32_t *weights);

/* The root's own LANs have no first hop for the direct way. */
extern void path_spf(const struct path_graph *graph, const struct path_query *query,
		     struct path_tree *tree);
extern void path_tree_fini(struct path_tree *tree);

/* Nodes added since the search are not reached. */
static inline uint64_t path_tree_length(const struct path_tree *tree, uint32_t node)
{
	return node < tree->node_count ? tree->length[node] : PATH_LENGTH_INFINITE;
}

/* The length as a metric, which stops at PATH_INFINITE - 1 */
static inline uint32_t path_distance(uint64_t length)
{
	if (length == PATH_LENGTH_INFINITE)
		return PATH_INFINITE;
	length >>= PATH_LENGTH_SHIFT;
	return length < PATH_INFINITE ? length : PATH_INFINITE - 1;
}

static inline uint32_t path_tree_distance(const struct path_tree *tree, uint32_t node)
{
	return path_distance(path_tree_length(tree, node));
}

/* Whether a shortest path of a forward search under these weights can take the edge */
static inline bool path_tree_has_edge(const struct path_tree *tree, const struct path_graph *graph,
				      const uint32_t *weights, uint32_t from,
				      const struct path_edge *edge)
{
	uint32_t weight = path_edge_weight(graph, weights, edge);
	uint64_t length = path_tree_length(tree, from);

	return weight != PATH_INFINITE && length != PATH_LENGTH_INFINITE &&
	       length + path_edge_length(&graph->nodes[from], weight) ==
		       path_tree_length(tree, edge->to);
}

static inline uint64_t *path_tree_hop_set(const struct path_tree *tree, uint32_t node)
{
	return &tree->hop_sets[(size_t)node * tree->set_words];
}

/* Whether a shortest path to the node starts with tree->hops[hop]. */
static inline bool path_tree_uses_hop(const struct path_tree *tree, uint32_t node, uint32_t hop)
{
	if (node >= tree->node_count)
		return false;
	return path_tree_hop_set(tree, node)[hop / 64] & (1ULL << (hop % 64));
}

#endif /* OSPF6_PATH_SPF_H */
