// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A link-state graph in flat arrays, with dense node numbers, and sets of its nodes.
 *
 * Each node's edges are one run in a shared pool, so replacing them costs no more than
 * the node and its neighbors' degrees, and a search touches little memory.
 */

#ifndef OSPF6_PATH_GRAPH_H
#define OSPF6_PATH_GRAPH_H

#include "lib/memory.h"

DECLARE_MTYPE(OSPF6_GRAPH);

/* No node, or no edge */
#define PATH_NONE UINT32_MAX

struct path_edge {
	uint32_t to;
	uint32_t metric;

	/* Where the edge back is among the edges of "to". Without one, the edge is not used. */
	uint32_t back;

	/* The link's names at its two ends, which tell parallel links apart */
	uint32_t local_id;
	uint32_t remote_id;
};

struct path_node {
	uint32_t first_edge;
	uint32_t edge_count;
	uint32_t edge_room;

	/* How many edges lead here */
	uint32_t references;

	/* A LAN rather than a router */
	bool network;

	/* Paths may start or end here, but not pass through. */
	bool no_transit;
};

/* All zeros is an empty graph. */
struct path_graph {
	struct path_node *nodes;
	uint32_t node_count;
	uint32_t node_room;

	/* Numbers of removed nodes, to be used again */
	uint32_t *spare;
	uint32_t spare_count;

	struct path_edge *edges;
	uint32_t edges_used;
	uint32_t edges_room;

	/* How often the edges of all nodes have moved to other places */
	uint32_t repacks;
};

extern void path_graph_fini(struct path_graph *graph);

/* The copy is for searching only, and has its edges in the same places. */
extern void path_graph_copy(struct path_graph *copy, const struct path_graph *graph);

extern uint32_t path_graph_add_node(struct path_graph *graph, bool network);

/* The node must have no edges, in or out. */
extern void path_graph_remove_node(struct path_graph *graph, uint32_t node);

/*
 * Replaces a node's edges, and works out "back" for them and for the edges to it.
 * "edges" must not point into the graph.
 */
extern void path_graph_set_edges(struct path_graph *graph, uint32_t node,
				 const struct path_edge *edges, uint32_t count);

/* Valid until the graph changes */
static inline struct path_edge *path_graph_edge(const struct path_graph *graph, uint32_t node,
						uint32_t index)
{
	return &graph->edges[graph->nodes[node].first_edge + index];
}

/* A set of nodes, as cheap to walk or to clear as it is small. All zeros is an empty set. */
struct path_nodes {
	/* In the order in which they were added */
	uint32_t *items;
	uint32_t count;

	bool *members;
	uint32_t room;
};

extern void path_nodes_add(struct path_nodes *set, uint32_t node);

extern void path_nodes_add_all(struct path_nodes *set, const struct path_nodes *more);
/* Adds the node and the far ends of its edges. */
extern void path_nodes_add_around(struct path_nodes *set, const struct path_graph *graph,
				  uint32_t node);
extern void path_nodes_clear(struct path_nodes *set);
extern void path_nodes_fini(struct path_nodes *set);

static inline bool path_nodes_have(const struct path_nodes *set, uint32_t node)
{
	return node < set->room && set->members[node];
}

#endif /* OSPF6_PATH_GRAPH_H */
