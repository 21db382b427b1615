// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How a graph has changed since a snapshot of it, and the hazards of that change.
 *
 * The links of a router that fails or returns are reported one by one, so the other routers may
 * have any subset of those changes. If they all go one way, a path through that router is shortest
 * in the graph that has the most of its links. The router itself is then the one hazard.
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
	bool is_one_link;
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

/* Either end may be PATH_NONE. */
static void note_ends(struct path_change *change, uint32_t from, uint32_t to)
{
	uint32_t *routers = change->routers;

	if (!change->count++) {
		routers[0] = from;
		routers[1] = to;
	}
	if (routers[1] != from && routers[1] != to)
		routers[1] = PATH_NONE;
	if (routers[0] == PATH_NONE || (routers[0] != from && routers[0] != to)) {
		routers[0] = routers[1];
		routers[1] = PATH_NONE;
	}
}

static uint32_t if_router(const struct path_graph *graph, uint32_t node)
{
	return graph->nodes[node].network ? PATH_NONE : node;
}

/* False once the change can be neither one link's nor one router's. */
static bool note_edge(struct comparison *comparison, const struct path_snapshot *snapshot,
		      uint32_t from, const struct path_edge *edge)
{
	const struct path_graph *graph = &snapshot->graph;
	struct link_name link = name_of(graph, from, edge);
	struct path_hazard hazard = { graph, snapshot->weights, from, edge->to,
				      snapshot->weights[edge - graph->edges] };
	struct path_change *change = comparison->change;

	if (!change->count)
		comparison->link = link;
	note_ends(change, if_router(graph, from), if_router(graph, edge->to));
	if (change->count > CHANGED_EDGES_MAX ||
	    memcmp(&link, &comparison->link, sizeof(link)) != 0)
		comparison->is_one_link = false;
	if (comparison->is_one_link)
		darr_push(change->hazards, hazard);
	return comparison->is_one_link || change->routers[0] != PATH_NONE;
}

static void leave_out(uint32_t **weights, const struct path_snapshot *snapshot, uint32_t edge)
{
	if (!*weights)
		*weights = path_weights_copy(&snapshot->graph, snapshot->weights);
	(*weights)[edge] = PATH_INFINITE;
}

/* An edge is a hazard in the snapshot where it is cheaper, as more paths use it there. */
static bool find_cheaper(struct comparison *comparison, const struct path_snapshot *snapshot,
			 const struct path_snapshot *other, uint32_t **without)
{
	const struct path_graph *graph = &snapshot->graph;
	size_t so_far = comparison->change->count;

	for (uint32_t from = 0; from < graph->node_count; from++) {
		for (uint32_t i = 0; i < graph->nodes[from].edge_count; i++) {
			const struct path_edge *edge = path_graph_edge(graph, from, i);

			if (snapshot->weights[edge - graph->edges] <
				    weight_in(other, from, i, edge) &&
			    note_edge(comparison, snapshot, from, edge) && without)
				leave_out(without, snapshot, edge - graph->edges);
		}
	}
	return comparison->change->count > so_far;
}

static bool has_a_way_out(const struct path_snapshot *snapshot, uint32_t node)
{
	const struct path_node *run = &snapshot->graph.nodes[node];

	for (uint32_t i = 0; i < run->edge_count; i++)
		if (snapshot->weights[run->first_edge + i] != PATH_INFINITE)
			return true;
	return false;
}

/* Whether a router without links is a stub makes no difference. */
static void find_new_roles(struct comparison *comparison, const struct path_snapshot *before,
			   const struct path_snapshot *after)
{
	struct path_change *change = comparison->change;

	for (uint32_t i = 0; i < before->graph.node_count && i < after->graph.node_count; i++) {
		const struct path_node *node = &after->graph.nodes[i];

		if (node->no_transit == before->graph.nodes[i].no_transit ||
		    !has_a_way_out(before, i) || !has_a_way_out(after, i))
			continue;

		note_ends(change, i, PATH_NONE);
		comparison->is_one_link = false;
		change->has_losses |= node->no_transit;
		change->has_gains |= !node->no_transit;
		for (uint32_t j = 0; !node->no_transit && j < node->edge_count; j++)
			leave_out(&change->unimproved, after, node->first_edge + j);
	}
}

void path_change_find(struct path_change *change, const struct path_snapshot *before,
		      const struct path_snapshot *after)
{
	struct comparison comparison = { .change = change, .is_one_link = true };
	const struct path_snapshot *fuller;
	size_t edges;

	*change = (struct path_change){ .routers = { PATH_NONE, PATH_NONE } };
	change->has_losses = find_cheaper(&comparison, before, after, NULL);
	change->has_gains = find_cheaper(&comparison, after, before, &change->unimproved);
	edges = change->count;
	find_new_roles(&comparison, before, after);

	change->is_of_a_router = !comparison.is_one_link && change->routers[0] != PATH_NONE &&
				 change->has_gains != change->has_losses;
	change->single = change->is_of_a_router || (comparison.is_one_link && change->count);
	if (!change->single)
		path_change_fini(change);
	if (!change->is_of_a_router)
		return;

	fuller = change->has_gains ? after : before;
	darr_reset(change->hazards);
	*darr_append(change->hazards) =
		(struct path_hazard){ &fuller->graph, fuller->weights, change->routers[0],
				      change->routers[0], .only_through = !edges };
}

bool path_change_goes_on(const struct path_change *change, const struct path_change *so_far,
			 const struct path_change *step)
{
	bool has_gains = so_far->has_gains || step->has_gains;
	bool has_losses = so_far->has_losses || step->has_losses;

	/* The hazards have to be where each edge was cheapest, so none may go back and forth. */
	if (has_gains != has_losses)
		return change->single;
	return change->single && !change->is_of_a_router &&
	       change->count == so_far->count + step->count;
}

void path_change_fini(struct path_change *change)
{
	darr_free(change->hazards);
	XFREE(MTYPE_OSPF6_GRAPH, change->unimproved);
}
