// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Shortest paths over a path_graph, with every equal-cost first hop.
 */

#include <zebra.h>

#include "ospf6d/path/heap.h"
#include "ospf6d/path/spf.h"

struct search {
	const struct path_graph *graph;
	const struct path_query *query;
	struct path_tree *tree;
	struct path_heap heap;
};

static inline uint32_t own_weight(const struct search *search, const struct path_edge *edge)
{
	const uint32_t *weights = search->query->weights;

	return weights ? weights[edge - search->graph->edges] : edge->metric;
}

/* A router may have several interfaces on a LAN, and "back" is the best by metric only. */
static uint32_t weight_onto_lan(const struct search *search, uint32_t router, uint32_t lan)
{
	uint32_t least = PATH_INFINITE;

	for (uint32_t i = 0; i < search->graph->nodes[router].edge_count; i++) {
		const struct path_edge *edge = path_graph_edge(search->graph, router, i);

		if (edge->to == lan && own_weight(search, edge) < least)
			least = own_weight(search, edge);
	}
	return least;
}

static inline uint32_t weight_of(const struct search *search, uint32_t from,
				 const struct path_edge *edge)
{
	if (edge->back == PATH_NONE)
		return PATH_INFINITE;
	if (!search->query->reverse)
		return own_weight(search, edge);
	if (search->query->weights && search->graph->nodes[from].network)
		return weight_onto_lan(search, edge->to, from);
	return own_weight(search, path_graph_edge(search->graph, edge->to, edge->back));
}

static inline uint64_t extend(const struct search *search, uint64_t length, uint32_t from,
			      const struct path_edge *edge, uint32_t weight)
{
	uint32_t sender = search->query->reverse ? edge->to : from;

	length += path_edge_length(&search->graph->nodes[sender], weight);
	return length < PATH_LENGTH_MAX ? length : PATH_LENGTH_MAX;
}

/* True if this is a shortest path to the node so far; the caller then adds its hops. */
static inline bool reach(struct search *search, uint32_t node, uint64_t length)
{
	struct path_tree *tree = search->tree;

	if (length > tree->length[node] || tree->heap_position[node] == PATH_SETTLED)
		return false;

	if (length < tree->length[node]) {
		if (tree->length[node] != PATH_LENGTH_INFINITE)
			memset(path_tree_hop_set(tree, node), 0,
			       tree->set_words * sizeof(uint64_t));
		tree->length[node] = length;
		path_heap_push(&search->heap, node,
			       search->graph->nodes[node].network == search->query->reverse);
	}
	return true;
}

static uint32_t count_hops(const struct path_graph *graph, uint32_t root)
{
	uint32_t count = 0;

	for (uint32_t i = 0; i < graph->nodes[root].edge_count; i++) {
		const struct path_node *to = &graph->nodes[path_graph_edge(graph, root, i)->to];

		count += to->network ? to->edge_count : 1;
	}
	return count;
}

static void reset_tree(struct path_tree *tree, size_t nodes, size_t words)
{
	if (nodes != tree->node_count || words != tree->set_words || !tree->heap) {
		path_tree_fini(tree);
		tree->node_count = nodes;
		tree->set_words = words;
		tree->length = XMALLOC(MTYPE_OSPF6_GRAPH, nodes * sizeof(*tree->length));
		tree->hops = XMALLOC(MTYPE_OSPF6_GRAPH, (words * 64 + 1) * sizeof(*tree->hops));
		tree->hop_sets = XMALLOC(MTYPE_OSPF6_GRAPH,
					 (nodes * words + 1) * sizeof(*tree->hop_sets));
		tree->heap = XMALLOC(MTYPE_OSPF6_GRAPH, nodes * sizeof(*tree->heap));
		tree->heap_position = XMALLOC(MTYPE_OSPF6_GRAPH,
					      nodes * sizeof(*tree->heap_position));
	}
	tree->hop_count = 0;
	memset(tree->length, 0xff, nodes * sizeof(*tree->length));
	memset(tree->heap_position, 0xff, nodes * sizeof(*tree->heap_position));
	memset(tree->hop_sets, 0, nodes * words * sizeof(*tree->hop_sets));
}

static void add_hop(struct search *search, uint32_t edge, uint32_t router, uint64_t length)
{
	struct path_tree *tree = search->tree;
	uint32_t hop = tree->hop_count;

	if (!reach(search, router, length) || !tree->set_words)
		return;

	tree->hops[tree->hop_count++] = (struct path_hop){ .edge = edge, .router = router };
	path_tree_hop_set(tree, router)[hop / 64] |= 1ULL << (hop % 64);
}

/* Across one of the root's own LANs, the first hop is the router on the far side. */
static void leave_root(struct search *search, uint32_t index)
{
	const struct path_graph *graph = search->graph;
	const struct path_edge *edge = path_graph_edge(graph, search->query->root, index);
	uint32_t weight = weight_of(search, search->query->root, edge);
	uint64_t length = extend(search, 0, search->query->root, edge, weight);

	if (weight == PATH_INFINITE)
		return;
	if (!graph->nodes[edge->to].network) {
		add_hop(search, index, edge->to, length);
		return;
	}

	reach(search, edge->to, length);
	if (graph->nodes[edge->to].no_transit)
		return;
	for (uint32_t i = 0; i < graph->nodes[edge->to].edge_count; i++) {
		const struct path_edge *across = path_graph_edge(graph, edge->to, i);
		uint32_t further = weight_of(search, edge->to, across);

		if (further != PATH_INFINITE)
			add_hop(search, index, across->to,
				extend(search, length, edge->to, across, further));
	}
}

static void leave_node(struct search *search, uint32_t node)
{
	const struct path_graph *graph = search->graph;
	struct path_tree *tree = search->tree;
	const uint64_t *hops = path_tree_hop_set(tree, node);
	uint64_t length = tree->length[node];

	for (uint32_t i = 0; i < graph->nodes[node].edge_count; i++) {
		const struct path_edge *edge = path_graph_edge(graph, node, i);
		uint32_t weight = weight_of(search, node, edge);

		if (weight == PATH_INFINITE ||
		    !reach(search, edge->to, extend(search, length, node, edge, weight)))
			continue;
		for (uint32_t word = 0; word < tree->set_words; word++)
			path_tree_hop_set(tree, edge->to)[word] |= hops[word];
	}
}

void path_spf(const struct path_graph *graph, const struct path_query *query,
	      struct path_tree *tree)
{
	struct search search = { graph, query, tree, { .tree = tree } };

	reset_tree(tree, graph->node_count,
		   query->lengths_only ? 0 : count_hops(graph, query->root) / 64 + 1);
	tree->length[query->root] = 0;
	tree->heap_position[query->root] = PATH_SETTLED;
	for (uint32_t i = 0; i < graph->nodes[query->root].edge_count; i++)
		leave_root(&search, i);

	while (search.heap.count) {
		uint32_t node = path_heap_take(&search.heap);

		if (!graph->nodes[node].no_transit)
			leave_node(&search, node);
	}
}

uint32_t *path_weights_copy(const struct path_graph *graph, const uint32_t *weights)
{
	uint32_t *copy = XMALLOC(MTYPE_OSPF6_GRAPH, (graph->edges_used + 1) * sizeof(*copy));

	for (uint32_t i = 0; i < graph->edges_used; i++)
		copy[i] = path_edge_weight(graph, weights, &graph->edges[i]);
	return copy;
}

uint32_t *path_weights_transpose(const struct path_graph *graph, const uint32_t *weights)
{
	uint32_t *result = XMALLOC(MTYPE_OSPF6_GRAPH, (graph->edges_used + 1) * sizeof(*result));
	struct path_query query = { .reverse = true, .weights = weights };
	struct search search = { .graph = graph, .query = &query };

	memset(result, 0xff, graph->edges_used * sizeof(*result));
	for (uint32_t node = 0; node < graph->node_count; node++)
		for (uint32_t i = 0; i < graph->nodes[node].edge_count; i++)
			result[graph->nodes[node].first_edge + i] =
				weight_of(&search, node, path_graph_edge(graph, node, i));
	return result;
}

void path_tree_compact(struct path_tree *tree)
{
	XFREE(MTYPE_OSPF6_GRAPH, tree->heap);
	XFREE(MTYPE_OSPF6_GRAPH, tree->heap_position);
}

void path_tree_fini(struct path_tree *tree)
{
	XFREE(MTYPE_OSPF6_GRAPH, tree->length);
	XFREE(MTYPE_OSPF6_GRAPH, tree->hops);
	XFREE(MTYPE_OSPF6_GRAPH, tree->hop_sets);
	XFREE(MTYPE_OSPF6_GRAPH, tree->heap);
	XFREE(MTYPE_OSPF6_GRAPH, tree->heap_position);
	memset(tree, 0, sizeof(*tree));
}
