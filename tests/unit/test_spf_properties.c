// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Random graphs under random edits, against Bellman-Ford on a plain copy of the edges.
 */

#include <zebra.h>

#include "ospf6d/path/spf.h"

#include "seeded.h"
#include "tap.h"

#define SEEDS	   150
#define EDITS	   200
#define MOST_NODES 24
#define MOST_EDGES 12

/* The same graph, kept without any help from the code under test */
static struct model_node {
	bool exists, network, no_transit;
	uint32_t edge_count;
	struct path_edge edges[MOST_EDGES];
	uint32_t weights[MOST_EDGES];
} model[MOST_NODES];

/* For each of the root's edges, the set of routers that are first hops over it */
struct hops {
	uint32_t routers[MOST_EDGES];
};

static struct path_graph graph;
static struct path_tree tree;
static uint32_t pool_weights[4 * MOST_NODES * MOST_EDGES];

/* With zero metrics, the search promises only some of the equal-cost hops. */
static uint32_t least_metric;

static uint32_t random_metric(uint32_t from)
{
	return model[from].network ? 0 : least_metric + random_below(3);
}

static void publish(uint32_t node)
{
	path_graph_set_edges(&graph, node, model[node].edges, model[node].edge_count);
}

static void add_node(void)
{
	bool network = one_in(4);
	uint32_t node;

	if (graph.node_count == MOST_NODES && !graph.spare_count)
		return;

	node = path_graph_add_node(&graph, network);
	EXPECT(node < MOST_NODES && !model[node].exists);
	model[node] = (struct model_node){ .exists = true, .network = network };
}

static void add_edge(uint32_t from, uint32_t to, uint32_t local_id, uint32_t remote_id)
{
	struct model_node *node = &model[from];

	if (node->edge_count == MOST_EDGES)
		return;

	node->weights[node->edge_count] = one_in(8) ? PATH_INFINITE : random_metric(from);
	node->edges[node->edge_count++] = (struct path_edge){
		.to = to,
		.metric = random_metric(from),
		.local_id = local_id,
		.remote_id = remote_id,
	};
	publish(from);
}

static bool has_edge(uint32_t from, uint32_t to)
{
	for (uint32_t i = 0; i < model[from].edge_count; i++)
		if (model[from].edges[i].to == to)
			return true;
	return false;
}

/* A LAN lists a router once, however many interfaces the router has on it. */
static void add_link(uint32_t router, uint32_t other)
{
	uint32_t local_id = random32(), remote_id = random32();

	add_edge(router, other, local_id, remote_id);
	if (!one_in(10) && !(model[other].network && has_edge(other, router)))
		add_edge(other, router, remote_id, local_id);
}

static void remove_edge(uint32_t from, uint32_t index)
{
	struct model_node *node = &model[from];

	node->edge_count--;
	node->edges[index] = node->edges[node->edge_count];
	node->weights[index] = node->weights[node->edge_count];
	publish(from);
}

static void remove_node(uint32_t node)
{
	for (uint32_t from = 0; from < MOST_NODES; from++)
		for (uint32_t i = model[from].edge_count; i-- > 0;)
			if (from == node || model[from].edges[i].to == node)
				remove_edge(from, i);
	path_graph_remove_node(&graph, node);
	model[node].exists = false;
}

static void edit_at_random(void)
{
	uint32_t node = random_below(MOST_NODES), other = random_below(MOST_NODES);

	if (!model[node].exists || !model[other].exists) {
		add_node();
	} else if (one_in(25)) {
		remove_node(node);
	} else if (one_in(20)) {
		model[node].no_transit = !model[node].no_transit;
		graph.nodes[node].no_transit = model[node].no_transit;
	} else if (one_in(6) && model[node].edge_count) {
		remove_edge(node, random_below(model[node].edge_count));
	} else if (!model[node].network) {
		add_link(node, other);
	}
}

/* What the query pays to go from a node over one of its edges */
static uint32_t step_cost(const struct path_query *query, uint32_t from, uint32_t index)
{
	const struct path_edge *edge = &model[from].edges[index];
	const struct model_node *far = &model[edge->to];
	uint32_t least = PATH_INFINITE;

	for (uint32_t i = 0; i < far->edge_count && edge->to != from; i++) {
		const struct model_node *payer = query->reverse ? far : &model[from];
		uint32_t paid = query->reverse ? i : index;
		uint32_t cost = query->weights ? payer->weights[paid] : payer->edges[paid].metric;
		bool lan = model[from].network || far->network;

		if (far->edges[i].to != from || (!lan && far->edges[i].local_id != edge->remote_id))
			continue;
		if (cost < least)
			least = cost;
	}
	return least;
}

/* Bellman-Ford. Paths start with "distance" at "start", and never return to the root. */
static void find_distances(const struct path_query *query, uint32_t start, uint32_t distance,
			   uint32_t distances[MOST_NODES])
{
	bool changed = true;

	memset(distances, 0xff, MOST_NODES * sizeof(*distances));
	distances[start] = distance;
	while (changed) {
		changed = false;
		for (uint32_t from = 0; from < MOST_NODES; from++) {
			if (distances[from] == PATH_INFINITE ||
			    (model[from].no_transit && from != query->root))
				continue;
			for (uint32_t i = 0; i < model[from].edge_count; i++) {
				uint64_t sum = (uint64_t)distances[from] +
					       step_cost(query, from, i);
				uint32_t to = model[from].edges[i].to;

				if (to == query->root || sum >= distances[to])
					continue;
				distances[to] = sum;
				changed = true;
			}
		}
	}
}

/* A hop serves the nodes that are no farther when paths are made to start with it. */
static void try_hop(const struct path_query *query, struct path_hop hop, uint64_t cost,
		    const uint32_t *distances, struct hops *hops)
{
	uint32_t through[MOST_NODES];

	if (cost >= PATH_INFINITE || hop.router == query->root)
		return;

	find_distances(query, hop.router, cost, through);
	for (uint32_t node = 0; node < MOST_NODES; node++)
		if (through[node] != PATH_INFINITE && through[node] == distances[node])
			hops[node].routers[hop.edge] |= 1U << hop.router;
}

static void find_hops(const struct path_query *query, const uint32_t *distances, struct hops *hops)
{
	for (uint32_t edge = 0; edge < model[query->root].edge_count; edge++) {
		uint32_t to = model[query->root].edges[edge].to;
		uint64_t cost = step_cost(query, query->root, edge);

		if (!model[to].network)
			try_hop(query, (struct path_hop){ edge, to }, cost, distances, hops);
		else if (!model[to].no_transit)
			for (uint32_t i = 0; i < model[to].edge_count; i++)
				try_hop(query, (struct path_hop){ edge, model[to].edges[i].to },
					cost + step_cost(query, to, i), distances, hops);
	}
}

static void expect_hops(uint32_t node, const struct hops *wanted)
{
	struct hops found = {};
	bool any_found = false, any_wanted = false;

	for (uint32_t hop = 0; hop < tree.hop_count; hop++)
		if (path_tree_uses_hop(&tree, node, hop))
			found.routers[tree.hops[hop].edge] |= 1U << tree.hops[hop].router;

	for (uint32_t edge = 0; edge < MOST_EDGES; edge++) {
		if (least_metric)
			EXPECT_EQ(found.routers[edge], wanted->routers[edge]);
		else
			EXPECT_EQ(found.routers[edge] & ~wanted->routers[edge], 0);
		any_found |= !!found.routers[edge];
		any_wanted |= !!wanted->routers[edge];
	}
	if (!model[node].network)
		EXPECT_EQ(any_found, any_wanted);
}

static const uint32_t *lay_out_weights(void)
{
	EXPECT(graph.edges_used <= array_size(pool_weights));
	for (uint32_t node = 0; node < graph.node_count; node++)
		for (uint32_t i = 0; i < model[node].edge_count; i++)
			pool_weights[graph.nodes[node].first_edge + i] = model[node].weights[i];
	return pool_weights;
}

static void compare_random_search(void)
{
	struct path_query query = { .root = random_below(MOST_NODES) };
	struct hops hops[MOST_NODES] = {};
	uint32_t distances[MOST_NODES];

	if (!model[query.root].exists || model[query.root].network)
		return;

	query.reverse = one_in(2);
	query.weights = one_in(2) ? lay_out_weights() : NULL;
	path_spf(&graph, &query, &tree);
	find_distances(&query, query.root, 0, distances);
	find_hops(&query, distances, hops);
	for (uint32_t node = 0; node < MOST_NODES; node++) {
		EXPECT_EQ(path_tree_distance(&tree, node), distances[node]);
		expect_hops(node, &hops[node]);
	}
}

static void cleanup(void)
{
	path_tree_fini(&tree);
	path_graph_fini(&graph);
	memset(model, 0, sizeof(model));
}

static void edit_and_compare(void)
{
	for (int i = 0; i < EDITS; i++) {
		edit_at_random();
		compare_random_search();
	}
	cleanup();
}

static void distances_and_first_hops_match(void)
{
	least_metric = 1;
	for_seeds(SEEDS, edit_and_compare);
}

static void with_zero_metrics_distances_match_and_hops_are_shortest(void)
{
	least_metric = 0;
	for_seeds(SEEDS, edit_and_compare);
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(distances_and_first_hops_match),
		TAP_TEST(with_zero_metrics_distances_match_and_hops_are_shortest),
	};

	return tap_run(tests, array_size(tests), cleanup);
}
