// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How a graph has changed since a snapshot of it, and the hazards of that change.
 */

#include <zebra.h>

#include "ospf6d/path/change.h"

/* Each hazard costs two searches, and a LAN that comes or goes has two for each router. */
#define CHANGED_EDGES_MAX 32

/* The same from both ends */
struct link_name {
	uint32_t nodes[2];
	uint32_t ids[2];
};

struct comparison {
	struct path_change *change;
	struct link_name link;
};

void path_snapshot_take(struct path_snapshot *snapshot, const struct path_graph *graph,
			const uint32_t *weights)
{
	path_graph_copy(&snapshot->graph, graph);
	snapshot->weights = path_weights_copy(graph, weights);
}

void path_snapshot_fini(struct path_snapshot *snapshot)
{
	path_graph_fini(&snapshot->graph);
	XFREE(MTYPE_OSPF6_GRAPH, snapshot->weights);
}

static struct link_name name_of(const struct path_graph *graph, uint32_t from,
				const struct path_edge *edge)
{
	if (graph->nodes[from].network)
		return (struct link_name){ .nodes = { from, from } };
	if (graph->nodes[edge->to].network)
		return (struct link_name){ .nodes = { edge->to, edge->to } };
	if (from < edge->to)
		return (struct link_name){ { from, edge->to },
					   { edge->local_id, edge->remote_id } };
	return (struct link_name){ { edge->to, from }, { edge->remote_id, edge->local_id } };
}

/* Starts to look at "index", where the edge is unless its node has changed. */
static uint32_t weight_in(const struct path_snapshot *snapshot, uint32_t from, uint32_t index,
			  const struct path_edge *wanted)
{
	const struct path_graph *graph = &snapshot->graph;
	uint32_t count = from < graph->node_count ? graph->nodes[from].edge_count : 0;

	for (uint32_t i = 0; i < count; i++) {
		const struct path_edge *edge = path_graph_edge(graph, from, (index + i) % count);

		if (edge->to == wanted->to && edge->local_id == wanted->local_id &&
		    edge->remote_id == wanted->remote_id)
			return snapshot->weights[edge - graph->edges];
	}
	return PATH_INFINITE;
}

static bool note_edge(struct comparison *comparison, const struct path_snapshot *snapshot,
		      uint32_t from, const struct path_edge *edge)
{
	struct link_name link = name_of(&snapshot->graph, from, edge);
	struct path_hazard hazard = { &snapshot->graph, snapshot->weights, from, edge->to,
				      snapshot->weights[edge - snapshot->graph.edges] };
	struct path_change *change = comparison->change;

	if (!change->count++)
		comparison->link = link;
	if (change->count > CHANGED_EDGES_MAX ||
	    memcmp(&link, &comparison->link, sizeof(link)) != 0)
		change->single = false;
	if (change->single)
		darr_push(change->hazards, hazard);
	return change->single;
}

/* An edge is a hazard in the snapshot where it is cheaper, as more paths use it there. */
static void find_cheaper(struct comparison *comparison, const struct path_snapshot *snapshot,
			 const struct path_snapshot *other, uint32_t **without)
{
	const struct path_graph *graph = &snapshot->graph;

	for (uint32_t from = 0; from < graph->node_count; from++) {
		for (uint32_t i = 0; i < graph->nodes[from].edge_count; i++) {
			const struct path_edge *edge = path_graph_edge(graph, from, i);

			if (snapshot->weights[edge - graph->edges] >=
			    weight_in(other, from, i, edge))
				continue;
			if (!note_edge(comparison, snapshot, from, edge) || !without)
				continue;
			if (!*without)
				*without = path_weights_copy(graph, snapshot->weights);
			(*without)[edge - graph->edges] = PATH_INFINITE;
		}
	}
}

/* A router that starts or stops carrying transit traffic changes all its links. */
static void find_new_roles(struct path_change *change, const struct path_graph *before,
			   const struct path_graph *after)
{
	for (uint32_t i = 0; i < before->node_count && i < after->node_count; i++) {
		if (!before->nodes[i].edge_count || !after->nodes[i].edge_count ||
		    before->nodes[i].no_transit == after->nodes[i].no_transit)
			continue;
		change->count += after->nodes[i].edge_count;
		change->single = false;
	}
}

void path_change_find(struct path_change *change, const struct path_snapshot *before,
		      const struct path_snapshot *after)
{
	struct comparison comparison = { .change = change };

	*change = (struct path_change){ .single = true };
	find_cheaper(&comparison, before, after, NULL);
	find_cheaper(&comparison, after, before, &change->unimproved);
	find_new_roles(change, &before->graph, &after->graph);
	change->single = change->single && change->count;
	if (!change->single)
		path_change_fini(change);
}

void path_change_fini(struct path_change *change)
{
	darr_free(change->hazards);
	XFREE(MTYPE_OSPF6_GRAPH, change->unimproved);
}
