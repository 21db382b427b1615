// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A link-state graph in flat arrays, with dense node numbers, and sets of its nodes.
 */

#include <zebra.h>

#include "ospf6d/path/graph.h"

DEFINE_MGROUP(OSPF6_PATHS, "ospf6d path computation");
DEFINE_MTYPE(OSPF6_PATHS, OSPF6_GRAPH, "OSPF6 graph and trees");

void path_graph_fini(struct path_graph *graph)
{
	XFREE(MTYPE_OSPF6_GRAPH, graph->nodes);
	XFREE(MTYPE_OSPF6_GRAPH, graph->spare);
	XFREE(MTYPE_OSPF6_GRAPH, graph->edges);
	memset(graph, 0, sizeof(*graph));
}

static void *duplicate(const void *items, size_t size)
{
	return size ? memcpy(XMALLOC(MTYPE_OSPF6_GRAPH, size), items, size) : NULL;
}

void path_graph_copy(struct path_graph *copy, const struct path_graph *graph)
{
	*copy = (struct path_graph){
		.nodes = duplicate(graph->nodes, graph->node_count * sizeof(*graph->nodes)),
		.node_count = graph->node_count,
		.edges = duplicate(graph->edges, graph->edges_used * sizeof(*graph->edges)),
		.edges_used = graph->edges_used,
	};
}

uint32_t path_graph_add_node(struct path_graph *graph, bool network)
{
	uint32_t node;

	if (!graph->spare_count && graph->node_count == graph->node_room) {
		graph->node_room = graph->node_room * 2 + 16;
		graph->nodes = XREALLOC(MTYPE_OSPF6_GRAPH, graph->nodes,
					graph->node_room * sizeof(*graph->nodes));
		graph->spare = XREALLOC(MTYPE_OSPF6_GRAPH, graph->spare,
					graph->node_room * sizeof(*graph->spare));
	}
	node = graph->spare_count ? graph->spare[--graph->spare_count] : graph->node_count++;
	graph->nodes[node] = (struct path_node){ .network = network };
	return node;
}

void path_graph_remove_node(struct path_graph *graph, uint32_t node)
{
	assert(!graph->nodes[node].edge_count && !graph->nodes[node].references);
	graph->spare[graph->spare_count++] = node;
}

/* Moves every run into a new pool without holes, with room for "extra" edges and to grow. */
static void repack(struct path_graph *graph, uint32_t extra)
{
	struct path_edge *pool;
	uint32_t live = 0, used = 0;

	for (uint32_t i = 0; i < graph->node_count; i++)
		live += graph->nodes[i].edge_count;

	graph->edges_room = 2 * (live + extra) + graph->node_count;
	pool = XCALLOC(MTYPE_OSPF6_GRAPH, graph->edges_room * sizeof(*pool));
	for (uint32_t i = 0; i < graph->node_count; i++) {
		struct path_node *node = &graph->nodes[i];

		if (node->edge_count)
			memcpy(&pool[used], &graph->edges[node->first_edge],
			       node->edge_count * sizeof(*pool));
		node->first_edge = used;
		node->edge_room = node->edge_count;
		used += node->edge_count;
	}
	XFREE(MTYPE_OSPF6_GRAPH, graph->edges);
	graph->edges = pool;
	graph->edges_used = used;
	graph->repacks++;
}

static void make_room(struct path_graph *graph, struct path_node *node, uint32_t count)
{
	if (count <= node->edge_room)
		return;
	if (count > graph->edges_room - graph->edges_used)
		repack(graph, count);

	node->first_edge = graph->edges_used;
	node->edge_room = count;
	graph->edges_used += count;
}

/* The two-way check of RFC 2328 section 16.1. A LAN does not name its links. */
static bool is_edge_back(const struct path_graph *graph, uint32_t from,
			 const struct path_edge *edge, const struct path_edge *back)
{
	if (back->to != from || edge->to == from)
		return false;
	if (graph->nodes[from].network || graph->nodes[edge->to].network)
		return true;
	return back->local_id == edge->remote_id && back->remote_id == edge->local_id;
}

/* Of several paths back, keeps the cheapest. */
static void add_edge_back(const struct path_graph *graph, struct path_edge *edge, uint32_t index)
{
	if (edge->back == PATH_NONE || path_graph_edge(graph, edge->to, index)->metric <
					       path_graph_edge(graph, edge->to, edge->back)->metric)
		edge->back = index;
}

static void drop_edges(struct path_graph *graph, uint32_t node)
{
	for (uint32_t i = 0; i < graph->nodes[node].edge_count; i++) {
		uint32_t to = path_graph_edge(graph, node, i)->to;

		graph->nodes[to].references--;
		for (uint32_t j = 0; j < graph->nodes[to].edge_count; j++)
			if (path_graph_edge(graph, to, j)->to == node)
				path_graph_edge(graph, to, j)->back = PATH_NONE;
	}
	graph->nodes[node].edge_count = 0;
}

void path_graph_set_edges(struct path_graph *graph, uint32_t node, const struct path_edge *edges,
			  uint32_t count)
{
	drop_edges(graph, node);
	make_room(graph, &graph->nodes[node], count);

	for (uint32_t i = 0; i < count; i++) {
		struct path_edge *edge = path_graph_edge(graph, node, i);

		*edge = edges[i];
		edge->back = PATH_NONE;
		graph->nodes[edge->to].references++;
		for (uint32_t j = 0; j < graph->nodes[edge->to].edge_count; j++) {
			struct path_edge *back = path_graph_edge(graph, edge->to, j);

			if (!is_edge_back(graph, node, edge, back))
				continue;
			add_edge_back(graph, edge, j);
			add_edge_back(graph, back, i);
		}
	}
	graph->nodes[node].edge_count = count;
}

void path_nodes_add(struct path_nodes *set, uint32_t node)
{
	if (path_nodes_have(set, node))
		return;

	if (node >= set->room) {
		size_t room = 2 * (size_t)node + 16;

		set->items = XREALLOC(MTYPE_OSPF6_GRAPH, set->items, room * sizeof(*set->items));
		set->members = XREALLOC(MTYPE_OSPF6_GRAPH, set->members,
					room * sizeof(*set->members));
		memset(&set->members[set->room], 0, (room - set->room) * sizeof(*set->members));
		set->room = room;
	}
	set->members[node] = true;
	set->items[set->count++] = node;
}

void path_nodes_add_all(struct path_nodes *set, const struct path_nodes *more)
{
	for (uint32_t i = 0; i < more->count; i++)
		path_nodes_add(set, more->items[i]);
}

void path_nodes_add_around(struct path_nodes *set, const struct path_graph *graph, uint32_t node)
{
	path_nodes_add(set, node);
	for (uint32_t i = 0; i < graph->nodes[node].edge_count; i++)
		path_nodes_add(set, path_graph_edge(graph, node, i)->to);
}

void path_nodes_clear(struct path_nodes *set)
{
	while (set->count)
		set->members[set->items[--set->count]] = false;
}

void path_nodes_fini(struct path_nodes *set)
{
	XFREE(MTYPE_OSPF6_GRAPH, set->items);
	XFREE(MTYPE_OSPF6_GRAPH, set->members);
	memset(set, 0, sizeof(*set));
}
