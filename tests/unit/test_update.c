// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A tree that is kept up to date through random edits, against a whole search after each.
 */

#include <zebra.h>

#include "ospf6d/path/spf.h"

#include "seeded.h"
#include "tap.h"

#define SEEDS	   60
#define ROUNDS	   300
#define NODES	   200
#define MOST_EDGES 8
#define ROOT	   0

static struct {
	uint32_t count;
	struct path_edge edges[MOST_EDGES];
} model[NODES];

static struct path_graph graph;
static struct path_tree kept, before, fresh;
static struct path_nodes touched, moved;
static uint32_t least_metric, partial_updates;

static void publish(uint32_t node)
{
	path_nodes_add_around(&touched, &graph, node);
	path_graph_set_edges(&graph, node, model[node].edges, model[node].count);
	path_nodes_add_around(&touched, &graph, node);
}

static uint32_t random_metric(uint32_t from)
{
	return graph.nodes[from].network ? 0 : least_metric + random_below(3);
}

static void add_edge(uint32_t from, uint32_t to, uint32_t link)
{
	if (model[from].count == MOST_EDGES)
		return;

	model[from].edges[model[from].count++] = (struct path_edge){
		.to = to, .metric = random_metric(from), .local_id = link, .remote_id = link
	};
	publish(from);
}

/* Links are short, so that most nodes are far from the root. */
static void add_link(uint32_t node)
{
	uint32_t other = (node + 1 + random_below(8)) % NODES, link = random_below(4);

	if (graph.nodes[node].network && graph.nodes[other].network)
		return;

	add_edge(node, other, link);
	if (!one_in(20))
		add_edge(other, node, link);
}

static void edit_at_random(void)
{
	uint32_t node = random_below(NODES);
	struct path_edge *edge = &model[node].edges[random_below(MAX(model[node].count, 1U))];

	if (one_in(30))
		graph.nodes[node].no_transit = !graph.nodes[node].no_transit && one_in(4);
	else if (one_in(3) || !model[node].count)
		add_link(node);
	else if (one_in(2))
		*edge = model[node].edges[--model[node].count];
	else
		edge->metric = random_metric(node);
	publish(node);
}

static bool is_alike(const struct path_tree *a, const struct path_tree *b, uint32_t node)
{
	for (uint32_t hop = 0; hop < MAX(a->hop_count, b->hop_count); hop++) {
		bool in_a = hop < a->hop_count && path_tree_uses_hop(a, node, hop);
		bool in_b = hop < b->hop_count && path_tree_uses_hop(b, node, hop);

		if (in_a != in_b || (in_a && (a->hops[hop].edge != b->hops[hop].edge ||
					      a->hops[hop].router != b->hops[hop].router)))
			return false;
	}
	return path_tree_length(a, node) == path_tree_length(b, node);
}

static void update_and_compare(void)
{
	const struct path_query query = { .root = ROOT };
	struct path_tree spare = before;

	before = fresh;
	fresh = spare;
	path_spf(&graph, &query, &fresh);
	partial_updates += path_spf_update(&graph, &query, &kept, &touched, &moved);

	for (uint32_t node = 0; node < NODES; node++) {
		EXPECT(is_alike(&kept, &fresh, node));
		EXPECT(is_alike(&before, &fresh, node) || path_nodes_have(&moved, node));
	}
	path_nodes_clear(&touched);
	path_nodes_clear(&moved);
}

static void cleanup(void)
{
	path_tree_fini(&kept);
	path_tree_fini(&before);
	path_tree_fini(&fresh);
	path_nodes_fini(&touched);
	path_nodes_fini(&moved);
	path_graph_fini(&graph);
	memset(model, 0, sizeof(model));
}

static void edit_and_compare(void)
{
	for (uint32_t node = 0; node < NODES; node++)
		path_graph_add_node(&graph, node != ROOT && one_in(6));
	for (uint32_t i = 0; i < 2 * NODES; i++)
		add_link(i % NODES);

	for (int round = 0; round < ROUNDS; round++) {
		update_and_compare();
		for (uint32_t edits = 1 + random_below(3); edits; edits--)
			edit_at_random();
	}
	cleanup();
}

static void run_with_metrics_from(uint32_t metric)
{
	least_metric = metric;
	partial_updates = 0;
	for_seeds(SEEDS, edit_and_compare);
	EXPECT(partial_updates > SEEDS * ROUNDS / 2);
}

static void an_update_gives_the_tree_of_a_whole_search(void)
{
	run_with_metrics_from(1);
}

static void so_it_does_with_zero_metrics(void)
{
	run_with_metrics_from(0);
}

static void a_change_at_the_end_of_a_chain_moves_only_that_end(void)
{
	const struct path_query query = { .root = ROOT };

	least_metric = 1;
	path_graph_add_node(&graph, false);
	for (uint32_t node = 1; node < NODES; node++) {
		path_graph_add_node(&graph, false);
		add_edge(node - 1, node, 0);
		add_edge(node, node - 1, 0);
	}
	update_and_compare();

	model[NODES - 2].edges[1].metric += 5;
	publish(NODES - 2);
	EXPECT(path_spf_update(&graph, &query, &kept, &touched, &moved));
	EXPECT_EQ(moved.count, 1);
	EXPECT(path_nodes_have(&moved, NODES - 1));
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(an_update_gives_the_tree_of_a_whole_search),
		TAP_TEST(so_it_does_with_zero_metrics),
		TAP_TEST(a_change_at_the_end_of_a_chain_moves_only_that_end),
	};

	return tap_run(tests, array_size(tests), cleanup);
}
