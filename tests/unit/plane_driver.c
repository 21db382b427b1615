// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Runs ospf6d/path for tests/oracle. Reads cases as whole numbers, in the order in which
 * tests/oracle/driver.py writes them, and answers each with one line of JSON.
 */

#include <zebra.h>

#include "ospf6d/path/algo.h"

#include "numbers.h"

#define MOST_NODES 128
#define MOST_EDGES 128
#define MOST_WORDS 8

struct test_link {
	struct path_link link;
	uint32_t colors[MOST_WORDS];
	uint32_t srlgs[MOST_WORDS];
};

static struct path_graph graph;
static bool takes_part[MOST_NODES];
static struct test_link links[MOST_NODES][MOST_EDGES];

/* Kept from case to case, as the daemon keeps its trees */
static struct path_tree tree;

static void read_words(struct path_words *words, uint32_t room[MOST_WORDS])
{
	words->present = read_number();
	words->count = read_count(MOST_WORDS);
	words->words = room;
	for (size_t i = 0; i < words->count; i++)
		room[i] = read_number();
}

/* The rules' arrays last until the next call. */
static void read_rules(struct path_rules *rules)
{
	static uint32_t masks[PATH_DIRECTION_COUNT][PATH_AFFINITY_COUNT][MOST_WORDS];
	static struct path_threshold thresholds[MOST_WORDS];
	static uint32_t srlgs[MOST_WORDS];

	for (int direction = 0; direction < PATH_DIRECTION_COUNT; direction++)
		for (int kind = 0; kind < PATH_AFFINITY_COUNT; kind++)
			read_words(&rules->affinity[direction][kind], masks[direction][kind]);
	read_words(&rules->excluded_srlgs, srlgs);
	rules->has_minimum_bandwidth = read_number();
	rules->minimum_bandwidth = read_number();
	rules->has_maximum_delay = read_number();
	rules->maximum_delay = read_number();
	rules->group_mode = read_number();
	rules->reference_bandwidth = read_number();
	rules->granularity = read_number();
	rules->thresholds = thresholds;
	rules->threshold_count = read_count(MOST_WORDS);
	for (size_t i = 0; i < rules->threshold_count; i++) {
		thresholds[i].bandwidth = read_number();
		thresholds[i].metric = read_number();
	}
}

static void read_edge(struct path_edge *edge, struct test_link *test)
{
	struct path_link *link = &test->link;

	edge->to = read_count(graph.node_count - 1);
	edge->metric = read_number();
	edge->local_id = read_number();
	edge->remote_id = read_number();
	link->first_colors = read_number();
	read_words(&link->colors, test->colors);
	read_words(&link->srlgs, test->srlgs);
	link->has_metric = read_number();
	link->metric = read_number();
	link->has_delay = read_number();
	link->delay = read_number();
	link->has_bandwidth = read_number();
	link->bandwidth = read_number();
}

static void read_graph(void)
{
	uint32_t node_count = read_count(MOST_NODES);

	for (uint32_t node = 0; node < node_count; node++) {
		path_graph_add_node(&graph, read_number());
		graph.nodes[node].no_transit = read_number();
		takes_part[node] = read_number();
	}
	for (uint32_t node = 0; node < node_count; node++) {
		struct path_edge edges[MOST_EDGES] = {};
		uint32_t count = read_count(MOST_EDGES);

		for (uint32_t i = 0; i < count; i++)
			read_edge(&edges[i], &links[node][i]);
		path_graph_set_edges(&graph, node, edges, count);
	}
}

/* Edges have their final places only once the graph is complete. */
static struct path_link *place_links(void)
{
	struct path_link *placed = XCALLOC(MTYPE_TMP, (graph.edges_used + 1) * sizeof(*placed));

	for (uint32_t node = 0; node < graph.node_count; node++)
		for (uint32_t i = 0; i < graph.nodes[node].edge_count; i++)
			placed[graph.nodes[node].first_edge + i] = links[node][i].link;
	return placed;
}

static void print_edges(const uint32_t *weights, const uint8_t *verdicts)
{
	uint32_t count = 0;

	printf("\"edges\":[");
	for (uint32_t node = 0; node < graph.node_count; node++) {
		for (uint32_t i = 0; i < graph.nodes[node].edge_count; i++) {
			uint32_t at = graph.nodes[node].first_edge + i;

			separate(count++);
			printf("[%u,%u,\"%s\",%u]", node, i, path_verdict_name(verdicts[at]),
			       weights[at]);
		}
	}
	printf("]");
}

static void print_distances(const char *key)
{
	printf("\"%s\":[", key);
	for (uint32_t node = 0; node < graph.node_count; node++) {
		separate(node);
		printf("%u", path_tree_distance(&tree, node));
	}
	printf("]");
}

static void print_hops(void)
{
	uint32_t count = 0;

	printf("\"hops\":[");
	for (uint32_t node = 0; node < graph.node_count; node++) {
		for (uint32_t hop = 0; hop < tree.hop_count; hop++) {
			if (!path_tree_uses_hop(&tree, node, hop))
				continue;
			separate(count++);
			printf("[%u,%u,%u]", node, tree.hops[hop].edge, tree.hops[hop].router);
		}
	}
	printf("]");
}

static void print_trees(const uint32_t *weights)
{
	uint32_t root_count = read_count(MOST_NODES);

	printf("\"trees\":[");
	for (uint32_t i = 0; i < root_count; i++) {
		struct path_query query = { .root = read_count(graph.node_count - 1),
					    .weights = weights };

		separate(i);
		printf("{");
		path_spf(&graph, &query, &tree);
		print_distances("from");
		printf(",");
		print_hops();
		printf(",");
		query.reverse = true;
		path_spf(&graph, &query, &tree);
		print_distances("to");
		printf("}");
	}
	printf("]");
}

static void run_case(void)
{
	struct path_rules rules = {};
	struct path_algo algo = { .rules = &rules, .takes_part = takes_part };
	struct path_link *placed;
	uint32_t *weights;
	uint8_t *verdicts;

	algo.metric = read_count(PATH_METRIC_BANDWIDTH);
	read_rules(&rules);
	read_graph();
	placed = place_links();
	algo.links = placed;
	weights = XCALLOC(MTYPE_TMP, (graph.edges_used + 1) * sizeof(*weights));
	verdicts = XCALLOC(MTYPE_TMP, (graph.edges_used + 1) * sizeof(*verdicts));
	for (uint32_t node = 0; node < graph.node_count; node++)
		path_algo_weigh_node(&graph, &algo, node, weights, verdicts, NULL);

	printf("{");
	print_edges(weights, verdicts);
	printf(",");
	print_trees(weights);
	printf("}\n");

	XFREE(MTYPE_TMP, placed);
	XFREE(MTYPE_TMP, weights);
	XFREE(MTYPE_TMP, verdicts);
	path_graph_fini(&graph);
}

int main(void)
{
	for (int64_t left = read_number(); left > 0; left--)
		run_case();
	path_tree_fini(&tree);
	return EXIT_SUCCESS;
}
