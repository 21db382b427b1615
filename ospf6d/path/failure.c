// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A failure next to the root (RFC 9855 section 1): the graph after it, and its hazards.
 */

#include <zebra.h>

#include "ospf6d/path/failure.h"

static void add_hazard(struct path_failure *failure, const struct path_failure_query *query,
		       uint32_t from, uint32_t to, uint32_t weight)
{
	*darr_append(failure->hazards) =
		(struct path_hazard){ query->graph, query->weights, from, to, weight };
}

static void fail_node(struct path_failure *failure, const struct path_failure_query *query,
		      uint32_t node)
{
	const struct path_graph *graph = query->graph;

	for (uint32_t i = 0; i < graph->nodes[node].edge_count; i++) {
		const struct path_edge *out = path_graph_edge(graph, node, i);

		failure->weights[out - graph->edges] = PATH_INFINITE;
		for (uint32_t j = 0; j < graph->nodes[out->to].edge_count; j++)
			if (path_graph_edge(graph, out->to, j)->to == node)
				failure->weights[graph->nodes[out->to].first_edge + j] =
					PATH_INFINITE;
	}
	add_hazard(failure, query, node, node, 0);
}

static void fail_edge(struct path_failure *failure, const struct path_failure_query *query,
		      uint32_t node, uint32_t index)
{
	const struct path_edge *edge = path_graph_edge(query->graph, node, index);
	uint32_t *weight = &failure->weights[edge - query->graph->edges];

	/* A path back through the root is too long to matter, unless it meets another hazard. */
	if (*weight != PATH_INFINITE && edge->to != query->root)
		add_hazard(failure, query, node, edge->to, *weight);
	*weight = PATH_INFINITE;
}

static void fail_link(struct path_failure *failure, const struct path_failure_query *query,
		      uint32_t node, uint32_t index)
{
	const struct path_edge *edge = path_graph_edge(query->graph, node, index);

	if (edge->back == PATH_NONE)
		return;
	fail_edge(failure, query, node, index);
	fail_edge(failure, query, edge->to, edge->back);
}

static void fail_attachment(struct path_failure *failure, const struct path_failure_query *query,
			    uint32_t router, uint32_t lan)
{
	for (uint32_t i = 0; i < query->graph->nodes[router].edge_count; i++)
		if (path_graph_edge(query->graph, router, i)->to == lan)
			fail_link(failure, query, router, i);
}

static void fail_scope(struct path_failure *failure, const struct path_failure_query *query)
{
	const struct path_graph *graph = query->graph;
	const struct path_edge *out = path_graph_edge(graph, query->root, query->hop.edge);
	bool on_lan = graph->nodes[out->to].network;

	/* Nodes go first, since their edges then need no hazards of their own. */
	if (query->scope & PATH_FAILS_NODE)
		fail_node(failure, query, query->hop.router);
	if ((query->scope & PATH_FAILS_LAN) && on_lan)
		fail_node(failure, query, out->to);

	if ((query->scope & PATH_FAILS_ADJACENCY) && on_lan)
		fail_attachment(failure, query, query->hop.router, out->to);
	else if (query->scope & PATH_FAILS_ADJACENCY)
		fail_link(failure, query, query->root, query->hop.edge);

	for (uint32_t i = 0; i < graph->nodes[query->root].edge_count; i++)
		if ((query->scope & PATH_FAILS_INTERFACE) &&
		    path_graph_edge(graph, query->root, i)->local_id == out->local_id)
			fail_link(failure, query, query->root, i);

	for (size_t i = 0; (query->scope & PATH_FAILS_SRLG) && i < query->shared_risk_count; i++)
		fail_link(failure, query, query->shared_risks[i].node, query->shared_risks[i].edge);
}

void path_failure_init(struct path_failure *failure, const struct path_failure_query *query)
{
	size_t size = query->graph->edges_used * sizeof(*failure->weights);

	*failure = (struct path_failure){};
	if (query->weights)
		failure->weights = memcpy(XMALLOC(MTYPE_OSPF6_GRAPH, size + 1), query->weights, size);
	else
		failure->weights = path_weights_copy(query->graph, NULL);
	if (query->scope)
		fail_scope(failure, query);
}

void path_failure_fini(struct path_failure *failure)
{
	XFREE(MTYPE_OSPF6_GRAPH, failure->weights);
	darr_free(failure->hazards);
}
