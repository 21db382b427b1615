// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The nodes from which every shortest path to a SID keeps a packet on an optimal path.
 *
 * This is a search in reverse, by the routers' own weights. A node is inside if all its next hops
 * are, and the worst of their tails is still part of an optimal path. The search ends when no node
 * that waits is inside, so it costs what the funnel is large, not what the graph is.
 */

#include <zebra.h>

#include "darr.h"

#include "ospf6d/path/funnel.h"
#include "ospf6d/path/heap.h"

void path_funnel_init(struct path_funnel *funnel)
{
	struct path_tree *tree = &funnel->tree;
	size_t count = funnel->goal->graph->node_count;

	tree->node_count = count;
	tree->length = XMALLOC(MTYPE_OSPF6_GRAPH, count * sizeof(*tree->length));
	tree->heap = XMALLOC(MTYPE_OSPF6_GRAPH, count * sizeof(*tree->heap));
	tree->heap_position = XMALLOC(MTYPE_OSPF6_GRAPH, count * sizeof(*tree->heap_position));
	funnel->cells = XMALLOC(MTYPE_OSPF6_GRAPH, count * sizeof(*funnel->cells));
	memset(tree->length, 0xff, count * sizeof(*tree->length));
	memset(tree->heap_position, 0xff, count * sizeof(*tree->heap_position));
}

void path_funnel_fini(struct path_funnel *funnel)
{
	path_tree_fini(&funnel->tree);
	XFREE(MTYPE_OSPF6_GRAPH, funnel->cells);
	darr_free(funnel->seen);
	darr_free(funnel->settled);
}

void path_funnel_open(struct path_funnel *funnel, uint32_t router, const struct path_tail *tail)
{
	for (size_t i = 0; i < darr_len(funnel->seen); i++) {
		funnel->tree.length[funnel->seen[i]] = PATH_LENGTH_INFINITE;
		funnel->tree.heap_position[funnel->seen[i]] = PATH_NONE;
	}
	darr_reset(funnel->seen);
	darr_reset(funnel->settled);
	darr_push(funnel->seen, router);
	darr_push(funnel->settled, router);

	funnel->tree.length[router] = 0;
	funnel->tree.heap_position[router] = PATH_SETTLED;
	funnel->cells[router] = (struct path_funnel_cell){ *tail, 1, true };
	funnel->horizon = 0;
	funnel->heap_count = 0;
	funnel->waiting_inside = 0;
}

static void merge(const struct path_funnel *funnel, uint32_t node, struct path_funnel_cell *cell,
		  const struct path_funnel_cell *other)
{
	cell->tail.cost = MAX(cell->tail.cost, other->tail.cost);
	cell->tail.load = MAX(cell->tail.load, other->tail.load);
	cell->tail.via_count = MAX(cell->tail.via_count, other->tail.via_count);
	cell->branches = path_sum(cell->branches, other->branches);
	cell->is_inside = cell->is_inside && other->is_inside &&
			  path_optimum_allows(funnel->optimum, node, &cell->tail);
}

static void weigh_edge(struct path_funnel *funnel, uint32_t node, const struct path_edge *edge)
{
	const struct path_graph *graph = funnel->goal->graph;
	uint32_t weight = path_edge_weight(graph, funnel->weights, edge);
	struct path_heap heap = { &funnel->tree, funnel->heap_count };
	struct path_funnel_cell cell = funnel->cells[edge->to];
	uint64_t *known = &funnel->tree.length[node];
	uint64_t length, before = path_tree_length(funnel->from_root, node);

	if (weight == PATH_INFINITE)
		return;

	length = funnel->tree.length[edge->to] + path_edge_length(&graph->nodes[node], weight);
	cell.is_inside = cell.is_inside &&
			 path_tail_extend(funnel->goal, &cell.tail, node, edge - graph->edges) &&
			 path_optimum_allows(funnel->optimum, node, &cell.tail);
	if (cell.is_inside && before != PATH_LENGTH_INFINITE)
		funnel->horizon = MAX(funnel->horizon, before + length);
	if (length > *known || funnel->tree.heap_position[node] == PATH_SETTLED)
		return;

	if (*known == PATH_LENGTH_INFINITE)
		darr_push(funnel->seen, node);
	else
		funnel->waiting_inside -= funnel->cells[node].is_inside;
	if (length == *known)
		merge(funnel, node, &cell, &funnel->cells[node]);

	funnel->cells[node] = cell;
	funnel->waiting_inside += cell.is_inside;
	*known = length;
	path_heap_push(&heap, node, graph->nodes[node].network);
	funnel->heap_count = heap.count;
}

/* A router may have several edges onto a LAN, and a LAN has one for each. */
static void weigh_edges_to(struct path_funnel *funnel, uint32_t node)
{
	const struct path_graph *graph = funnel->goal->graph;

	for (uint32_t i = 0; i < graph->nodes[node].edge_count; i++) {
		const struct path_edge *out = path_graph_edge(graph, node, i);

		if (out->back == PATH_NONE)
			continue;
		if (!graph->nodes[node].network) {
			weigh_edge(funnel, out->to, path_graph_edge(graph, out->to, out->back));
			continue;
		}
		for (uint32_t j = 0; j < graph->nodes[out->to].edge_count; j++)
			if (path_graph_edge(graph, out->to, j)->to == node)
				weigh_edge(funnel, out->to, path_graph_edge(graph, out->to, j));
	}
}

uint32_t path_funnel_next(struct path_funnel *funnel)
{
	uint32_t node = funnel->settled[darr_len(funnel->settled) - 1];

	do {
		struct path_heap heap = { .tree = &funnel->tree };

		if (node == funnel->settled[0] || !funnel->goal->graph->nodes[node].no_transit)
			weigh_edges_to(funnel, node);
		if (!funnel->waiting_inside)
			return PATH_NONE;

		heap.count = funnel->heap_count--;
		node = path_heap_take(&heap);
		darr_push(funnel->settled, node);
	} while (!funnel->cells[node].is_inside);

	funnel->waiting_inside--;
	return node;
}
