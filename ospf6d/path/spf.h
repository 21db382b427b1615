// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Shortest paths over a path_graph, with every equal-cost first hop.
 */

#ifndef OSPF6_PATH_SPF_H
#define OSPF6_PATH_SPF_H

#include "ospf6d/path/tree.h"

struct path_query {
	uint32_t root;

	/* Distances to the root instead of from it */
	bool reverse;

	/* One weight for each place in graph->edges. NULL takes the edges' own metrics. */
	const uint32_t *weights;

	/* The tree gets no first hops. */
	bool lengths_only;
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

/* The same with each edge weighing what the way back does: a search under them is in reverse. */
extern uint32_t *path_weights_transpose(const struct path_graph *graph, const uint32_t *weights);

/* The root's own LANs have no first hop for the direct way. */
extern void path_spf(const struct path_graph *graph, const struct path_query *query,
		     struct path_tree *tree);
extern void path_tree_fini(struct path_tree *tree);

/* Frees what only a search needs. The next one gets it back. */
extern void path_tree_compact(struct path_tree *tree);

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

/*
 * These two, in update.c, leave the tree as path_spf() would for a forward query, and add to
 * "moved" at least the nodes whose length or first hops have changed.
 */
extern void path_spf_again(const struct path_graph *graph, const struct path_query *query,
			   struct path_tree *tree, struct path_nodes *moved);

/*
 * "touched" has both ends of every edge that has come, gone or changed weight since the last
 * search, and of the edges of a node whose "no_transit" has changed. False if it took a whole
 * search, which is for changes next to the root and those that reach far.
 */
extern bool path_spf_update(const struct path_graph *graph, const struct path_query *query,
			    struct path_tree *tree, const struct path_nodes *touched,
			    struct path_nodes *moved);

#endif /* OSPF6_PATH_SPF_H */
