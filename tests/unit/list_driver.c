// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Runs ospf6d/path's search for a segment list for tests/oracle. Reads questions as whole numbers,
 * in the order in which tests/oracle/list_driver.py writes them, and answers each with a line of
 * JSON. A question ends with changes to its network, which are held against the list's footprint.
 */

#include <zebra.h>

#include "darr.h"

#include "ospf6d/path/list.h"

#include "network.h"
#include "numbers.h"

struct state {
	struct path_graph graph;
	uint32_t *costs;
	uint32_t *loads;
	struct path_tree by_cost;
	struct path_tree from_root;
};

static uint32_t *read_weights(const struct path_graph *graph)
{
	uint32_t *weights = path_weights_copy(graph, NULL);

	for (uint32_t node = 0; node < graph->node_count; node++)
		for (uint32_t i = 0; i < graph->nodes[node].edge_count; i++)
			weights[graph->nodes[node].first_edge + i] = read_number();
	return weights;
}

static void read_state(struct state *state, uint32_t root)
{
	memset(state, 0, sizeof(*state));
	read_graph(&state->graph);
	state->costs = read_weights(&state->graph);
	if (read_number())
		state->loads = read_weights(&state->graph);
	path_spf(&state->graph, &(struct path_query){ root, .weights = state->costs },
		 &state->by_cost);
	path_spf(&state->graph, &(struct path_query){ root }, &state->from_root);
}

static void state_fini(struct state *state)
{
	path_graph_fini(&state->graph);
	XFREE(MTYPE_OSPF6_GRAPH, state->costs);
	XFREE(MTYPE_OSPF6_GRAPH, state->loads);
	path_tree_fini(&state->by_cost);
	path_tree_fini(&state->from_root);
}

static struct path_list search(const struct state *state, uint32_t root)
{
	struct path_list_query query = { { &state->graph, root, .costs = state->costs,
					   .tree = &state->by_cost, .loads = state->loads },
					 .from_root = &state->from_root,
					 .sids_of = sids_of,
					 .reserved = 1 };
	struct path_list_search *running;
	struct path_list list;

	read_sids(&state->graph);
	query.goal.target = read_count(state->graph.node_count - 1);
	query.goal.max_load = read_number();
	query.goal.max_cost = state->loads ? PATH_COST_INFINITE : query.goal.max_load;
	query.goal.via_count = read_count(PATH_VIA_MAX);
	for (uint32_t i = 0; i < query.goal.via_count; i++)
		query.goal.via[i] = read_count(state->graph.node_count - 1);
	query.max_sids = read_count(UINT8_MAX);
	query.max_segments = read_count(UINT8_MAX);

	running = path_list_search_new(&query);
	while (path_list_search_advance(running))
		continue;
	list = path_list_search_take(running);
	path_list_search_free(&running);
	return list;
}

static void add_moved(struct path_nodes *nodes, const struct path_tree *before,
		      const struct path_tree *after)
{
	for (uint32_t node = 0; node < after->node_count; node++)
		if (path_tree_length(before, node) != path_tree_length(after, node))
			path_nodes_add(nodes, node);
}

static bool read_hit(const struct state *before, uint32_t root, const struct path_list *list)
{
	struct path_nodes changed = {}, moved = {};
	struct path_impact impact;
	struct state after;
	bool is_hit;

	read_state(&after, root);
	for (uint32_t left = read_count(MOST_NODES); left; left--)
		path_nodes_add(&changed, read_count(after.graph.node_count - 1));
	add_moved(&changed, &before->by_cost, &after.by_cost);
	add_moved(&moved, &before->from_root, &after.from_root);

	path_impact_init(&impact, &after.graph, &changed, &after.by_cost, &moved, &after.from_root);
	is_hit = path_impact_hits(&impact, &list->footprint);
	path_impact_fini(&impact);
	path_nodes_fini(&changed);
	path_nodes_fini(&moved);
	state_fini(&after);
	return is_hit;
}

static void answer(void)
{
	const struct path_sid *sids[PATH_LIST_SIDS_MAX];
	uint32_t root = read_count(MOST_NODES - 1);
	struct path_packing packing;
	struct path_list list;
	struct state state;

	read_state(&state, root);
	list = search(&state, root);
	for (size_t i = 0; i < darr_len(list.sids); i++)
		sids[i] = &list.sids[i];

	printf("{\"outcome\":%d,\"cost\":%" PRIu64 ",\"igp\":%" PRIu64 ",\"sids\":%u,\"segments\":[",
	       list.outcome, list.cost, path_list_cost(&list, &state.graph, NULL),
	       darr_len(list.sids));
	path_pack_within_limits(sids, darr_len(list.sids), 1, &packing);
	print_segments(&packing);
	printf("],\"hits\":[");
	for (uint32_t i = 0, count = read_number(); i < count; i++) {
		separate(i);
		printf("%d", read_hit(&state, root, &list));
	}
	printf("]}\n");

	path_list_fini(&list);
	state_fini(&state);
}

int main(void)
{
	for (int64_t left = read_number(); left > 0; left--)
		answer();
	return EXIT_SUCCESS;
}
