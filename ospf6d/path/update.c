// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Bringing a tree up to date by visiting only the nodes that a change affects.
 *
 * First the nodes that have lost every path of their length are cut off. Then Dijkstra's search
 * runs from the edge of what is left, and goes on only past the nodes that it changes.
 */

#include <zebra.h>

#include "ospf6d/path/heap.h"
#include "ospf6d/path/spf.h"

struct update {
	const struct path_graph *graph;
	const struct path_query *query;
	struct path_tree *tree;
	struct path_heap heap;

	/* Their first hops are their own, not those of the nodes before them. */
	struct path_nodes near_root;
	struct path_nodes suspects;
	struct path_nodes *moved;
	uint64_t *hops;

	/* How many more edges may be looked at before a whole search is the cheaper way */
	int64_t budget;
};

static uint64_t length_over(const struct update *update, uint32_t from,
			    const struct path_edge *edge)
{
	const struct path_node *node = &update->graph->nodes[from];
	uint32_t weight = path_edge_weight(update->graph, update->query->weights, edge);
	uint64_t length = update->tree->length[from];

	if (weight == PATH_INFINITE || length == PATH_LENGTH_INFINITE || node->no_transit)
		return PATH_LENGTH_INFINITE;
	return length + path_edge_length(node, weight);
}

static void give_up(struct update *update)
{
	update->budget = -1;
}

/* The shortest path in from the neighbors, whose first hops go into update->hops */
static uint64_t best_edge_in(struct update *update, uint32_t node)
{
	const struct path_graph *graph = update->graph;
	const struct path_tree *tree = update->tree;
	uint64_t best = PATH_LENGTH_INFINITE;

	memset(update->hops, 0, tree->set_words * sizeof(*update->hops));
	for (uint32_t i = 0; i < graph->nodes[node].edge_count && update->budget >= 0; i++) {
		uint32_t from = path_graph_edge(graph, node, i)->to;

		update->budget -= graph->nodes[from].edge_count;
		for (uint32_t j = 0; j < graph->nodes[from].edge_count; j++) {
			const struct path_edge *edge = path_graph_edge(graph, from, j);
			uint64_t length = edge->to == node ? length_over(update, from, edge)
							   : PATH_LENGTH_INFINITE;

			if (length > best || length == PATH_LENGTH_INFINITE)
				continue;
			for (uint32_t word = 0; word < tree->set_words; word++)
				update->hops[word] = (length == best ? update->hops[word] : 0) |
						     path_tree_hop_set(tree, from)[word];
			best = length;
		}
	}

	/* Saturated lengths could hold each other up. */
	if (path_nodes_have(&update->near_root, node) ||
	    (best >= PATH_LENGTH_MAX && best != PATH_LENGTH_INFINITE))
		give_up(update);
	return best;
}

static void cut_off(struct update *update, const struct path_nodes *touched)
{
	const struct path_graph *graph = update->graph;
	struct path_tree *tree = update->tree;
	struct path_nodes rounds[2] = {};

	for (uint32_t i = 0; i < touched->count; i++)
		path_nodes_add(&rounds[0], touched->items[i]);

	for (int now = 0; rounds[now].count && update->budget >= 0; now = !now) {
		for (uint32_t i = 0; i < rounds[now].count && update->budget >= 0; i++) {
			uint32_t node = rounds[now].items[i];
			uint64_t length = tree->length[node];

			path_nodes_add(&update->suspects, node);
			if (best_edge_in(update, node) <= length || update->budget < 0)
				continue;

			for (uint32_t j = 0; j < graph->nodes[node].edge_count; j++) {
				const struct path_edge *edge = path_graph_edge(graph, node, j);

				if (length_over(update, node, edge) <= tree->length[edge->to])
					path_nodes_add(&rounds[!now], edge->to);
			}
			tree->length[node] = PATH_LENGTH_INFINITE;
			memset(path_tree_hop_set(tree, node), 0,
			       tree->set_words * sizeof(*update->hops));
			path_nodes_add(update->moved, node);
		}
		path_nodes_clear(&rounds[now]);
	}
	path_nodes_fini(&rounds[0]);
	path_nodes_fini(&rounds[1]);
}

static void candidate(struct update *update, uint32_t node, uint64_t length)
{
	if (length == PATH_LENGTH_INFINITE || length > update->tree->length[node] ||
	    update->budget < 0)
		return;

	if (length < update->tree->length[node]) {
		update->tree->length[node] = length;
		path_nodes_add(update->moved, node);
	}
	path_heap_push(&update->heap, node, !update->graph->nodes[node].network);
}

static void settle(struct update *update, uint32_t node)
{
	const struct path_graph *graph = update->graph;
	uint64_t *hops = path_tree_hop_set(update->tree, node);
	size_t size = update->tree->set_words * sizeof(*hops);

	best_edge_in(update, node);
	if (update->budget >= 0 && memcmp(hops, update->hops, size) != 0) {
		memcpy(hops, update->hops, size);
		path_nodes_add(update->moved, node);
	}
	if (!path_nodes_have(update->moved, node))
		return;

	for (uint32_t i = 0; i < graph->nodes[node].edge_count; i++) {
		const struct path_edge *edge = path_graph_edge(graph, node, i);

		candidate(update, edge->to, length_over(update, node, edge));
	}
}

static void find_near_root(struct update *update)
{
	const struct path_graph *graph = update->graph;
	uint32_t root = update->query->root;

	path_nodes_add_around(&update->near_root, graph, root);
	for (uint32_t i = 0; i < graph->nodes[root].edge_count; i++) {
		uint32_t to = path_graph_edge(graph, root, i)->to;

		if (graph->nodes[to].network)
			path_nodes_add_around(&update->near_root, graph, to);
	}
}

/* The graph may have more nodes by now, which start as not reached. */
static void make_room(struct path_tree *tree, size_t nodes)
{
	size_t words = tree->set_words, known = tree->node_count;

	if (nodes > known) {
		path_tree_compact(tree);
		tree->node_count = nodes;
		tree->length = XREALLOC(MTYPE_OSPF6_GRAPH, tree->length,
					nodes * sizeof(*tree->length));
		tree->hop_sets = XREALLOC(MTYPE_OSPF6_GRAPH, tree->hop_sets,
					  (nodes * words + 1) * sizeof(*tree->hop_sets));
		memset(&tree->length[known], 0xff, (nodes - known) * sizeof(*tree->length));
		memset(path_tree_hop_set(tree, known), 0, (nodes - known) * words * sizeof(uint64_t));
	}
	if (!tree->heap) {
		tree->heap = XMALLOC(MTYPE_OSPF6_GRAPH, nodes * sizeof(*tree->heap));
		tree->heap_position = XMALLOC(MTYPE_OSPF6_GRAPH,
					      nodes * sizeof(*tree->heap_position));
		memset(tree->heap_position, 0xff, nodes * sizeof(*tree->heap_position));
	}
}

static bool try_update(struct update *update, const struct path_nodes *touched)
{
	struct path_tree *tree = update->tree;

	if (tree->node_count > update->graph->node_count ||
	    path_tree_length(tree, update->query->root))
		return false;

	make_room(tree, update->graph->node_count);
	update->hops = XMALLOC(MTYPE_TMP, (tree->set_words + 1) * sizeof(*update->hops));
	find_near_root(update);
	cut_off(update, touched);
	for (uint32_t i = 0; i < update->suspects.count && update->budget >= 0; i++)
		candidate(update, update->suspects.items[i],
			  best_edge_in(update, update->suspects.items[i]));
	while (update->heap.count && update->budget >= 0)
		settle(update, path_heap_take(&update->heap));

	XFREE(MTYPE_TMP, update->hops);
	path_nodes_fini(&update->near_root);
	path_nodes_fini(&update->suspects);
	return update->budget >= 0;
}

bool path_spf_update(const struct path_graph *graph, const struct path_query *query,
		     struct path_tree *tree, const struct path_nodes *touched,
		     struct path_nodes *moved)
{
	struct update update = { .graph = graph,
				 .query = query,
				 .tree = tree,
				 .heap = { .tree = tree },
				 .moved = moved,
				 .budget = 2 * (int64_t)graph->edges_used };

	if (try_update(&update, touched))
		return true;

	path_spf_again(graph, query, tree, moved);
	return false;
}

static bool same_hops(const struct path_tree *a, const struct path_tree *b)
{
	return a->set_words == b->set_words && a->hop_count == b->hop_count &&
	       !memcmp(a->hops, b->hops, a->hop_count * sizeof(*a->hops));
}

void path_spf_again(const struct path_graph *graph, const struct path_query *query,
		    struct path_tree *tree, struct path_nodes *moved)
{
	struct path_tree old = *tree;
	bool comparable;

	memset(tree, 0, sizeof(*tree));
	path_spf(graph, query, tree);
	comparable = same_hops(&old, tree);

	for (uint32_t node = 0; node < tree->node_count; node++) {
		bool same = tree->length[node] == path_tree_length(&old, node);

		if (same && tree->length[node] != PATH_LENGTH_INFINITE)
			same = comparable &&
			       !memcmp(path_tree_hop_set(tree, node), path_tree_hop_set(&old, node),
				       tree->set_words * sizeof(uint64_t));
		if (!same)
			path_nodes_add(moved, node);
	}
	path_tree_fini(&old);
}
