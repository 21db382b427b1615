// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Shortest paths on small graphs, worked out by hand.
 */

#include <zebra.h>

#include "ospf6d/path/spf.h"

#include "tap.h"

#define MOST_EDGES 200

/* Upper-case letters name routers and lower-case letters LANs. Searches start at A. */
static const char names[] = "ABCDExy";

static struct path_graph graph;
static struct path_tree tree;
static uint32_t weights[8 * MOST_EDGES];
static uint32_t last_link_id;

static uint32_t node(char name)
{
	while (graph.node_count < strlen(names))
		path_graph_add_node(&graph, islower((unsigned char)names[graph.node_count]));
	return strchr(names, name) - names;
}

static void add_edge(char from, char to, uint32_t metric)
{
	uint32_t source = node(from), count = graph.nodes[source].edge_count;
	struct path_edge edges[MOST_EDGES];

	for (uint32_t i = 0; i < count; i++)
		edges[i] = *path_graph_edge(&graph, source, i);
	edges[count] = (struct path_edge){
		.to = node(to),
		.metric = metric,
		.local_id = last_link_id,
		.remote_id = last_link_id,
	};
	path_graph_set_edges(&graph, source, edges, count + 1);
}

static void add_uneven_link(char a, char b, uint32_t there, uint32_t back)
{
	last_link_id++;
	add_edge(a, b, there);
	add_edge(b, a, back);
}

static void add_link(char a, char b, uint32_t metric)
{
	add_uneven_link(a, b, metric, metric);
}

static void attach(char router, char lan, uint32_t metric)
{
	add_uneven_link(router, lan, metric, 0);
}

/* Weights start out as the metrics. */
static void copy_metrics(void)
{
	EXPECT(graph.edges_used <= array_size(weights));
	for (uint32_t i = 0; i < graph.edges_used; i++)
		weights[i] = graph.edges[i].metric;
}

static void weigh(char from, uint32_t index, uint32_t weight)
{
	weights[path_graph_edge(&graph, node(from), index) - graph.edges] = weight;
}

static void search(struct path_query query)
{
	query.root = node('A');
	path_spf(&graph, &query, &tree);
}

static void search_forward(void)
{
	search((struct path_query){});
}

/* Such as "20 B0 C1": distance 20, through B over the root's edge 0 and C over edge 1. */
static const char *route_to(char name)
{
	static char text[100];
	uint32_t distance = path_tree_distance(&tree, node(name));
	int length;

	if (distance == PATH_INFINITE)
		return "unreached";

	length = snprintf(text, sizeof(text), "%u", distance);
	for (uint32_t hop = 0; hop < tree.hop_count; hop++)
		if (path_tree_uses_hop(&tree, node(name), hop))
			length += snprintf(text + length, sizeof(text) - length, " %c%u",
					   names[tree.hops[hop].router], tree.hops[hop].edge);
	return text;
}

static void lone_root_reaches_only_itself(void)
{
	search_forward();
	EXPECT_STR(route_to('A'), "0");
	EXPECT_STR(route_to('B'), "unreached");
}

static void cheaper_detour_replaces_the_direct_link(void)
{
	add_link('A', 'B', 30);
	add_link('A', 'C', 10);
	add_link('C', 'B', 10);
	search_forward();
	EXPECT_STR(route_to('B'), "20 C1");
}

static void equal_cost_hops_are_merged_and_passed_on(void)
{
	add_link('A', 'B', 10);
	add_link('A', 'C', 15);
	add_link('B', 'D', 10);
	add_link('C', 'D', 5);
	add_link('D', 'E', 1);
	search_forward();
	EXPECT_STR(route_to('D'), "20 B0 C1");
	EXPECT_STR(route_to('E'), "21 B0 C1");
}

static void parallel_links_are_separate_hops(void)
{
	add_link('A', 'B', 20);
	add_link('A', 'B', 10);
	add_link('A', 'B', 10);
	search_forward();
	EXPECT_STR(route_to('B'), "10 B1 B2");
}

static void one_way_links_are_not_used(void)
{
	add_edge('A', 'B', 1);
	attach('A', 'x', 10);
	add_edge('x', 'C', 0);
	add_edge('D', 'x', 10);
	search_forward();
	EXPECT_STR(route_to('B'), "unreached");
	EXPECT_STR(route_to('C'), "unreached");
	EXPECT_STR(route_to('D'), "unreached");
}

static void first_hop_over_a_lan_is_the_router_beyond(void)
{
	attach('A', 'x', 10);
	attach('B', 'x', 99);
	attach('C', 'x', 99);
	add_link('C', 'D', 5);
	search_forward();
	EXPECT_STR(route_to('x'), "10");
	EXPECT_STR(route_to('B'), "10 B0");
	EXPECT_STR(route_to('D'), "15 C0");
}

static void own_lan_may_be_as_near_through_a_neighbor(void)
{
	attach('A', 'x', 10);
	add_link('A', 'B', 5);
	attach('B', 'x', 5);
	attach('C', 'x', 5);
	search_forward();
	EXPECT_STR(route_to('C'), "10 C0 B1");
}

/* RFC 2328 section 16.1, step 3 */
static void router_waits_for_a_lan_at_the_same_distance(void)
{
	add_link('A', 'B', 20);
	add_link('A', 'C', 10);
	attach('C', 'x', 10);
	attach('B', 'x', 10);
	add_link('B', 'D', 1);
	search_forward();
	EXPECT_STR(route_to('D'), "21 B0 C1");
}

static void no_transit_node_ends_or_starts_paths(void)
{
	add_link('A', 'B', 1);
	add_link('B', 'C', 1);
	add_link('A', 'C', 50);
	attach('A', 'x', 1);
	attach('D', 'x', 1);
	graph.nodes[node('A')].no_transit = true;
	graph.nodes[node('B')].no_transit = true;
	graph.nodes[node('x')].no_transit = true;
	search_forward();
	EXPECT_STR(route_to('B'), "1 B0");
	EXPECT_STR(route_to('C'), "50 C1");
	EXPECT_STR(route_to('D'), "unreached");
}

static void reverse_takes_the_metrics_towards_the_root(void)
{
	add_uneven_link('A', 'B', 1, 50);
	add_uneven_link('A', 'C', 70, 2);
	add_uneven_link('C', 'B', 70, 3);
	attach('A', 'x', 10);
	attach('D', 'x', 7);
	search((struct path_query){ .reverse = true });
	EXPECT_STR(route_to('B'), "5 C1");
	EXPECT_STR(route_to('D'), "7 D2");
}

static void in_reverse_a_lan_waits_for_routers_at_the_same_distance(void)
{
	add_link('A', 'B', 10);
	add_link('A', 'C', 10);
	attach('B', 'x', 10);
	attach('C', 'x', 10);
	attach('D', 'x', 10);
	search((struct path_query){ .reverse = true });
	EXPECT_STR(route_to('D'), "20 B0 C1");
}

static void weights_replace_metrics_and_leave_edges_out(void)
{
	add_link('A', 'B', 1);
	add_link('A', 'C', 50);
	add_link('C', 'B', 50);
	copy_metrics();
	weigh('A', 0, PATH_INFINITE);
	weigh('A', 1, 3);
	search((struct path_query){ .weights = weights });
	EXPECT_STR(route_to('B'), "53 C1");
	search((struct path_query){ .weights = weights, .reverse = true });
	EXPECT_STR(route_to('B'), "1 B0");
}

static void in_reverse_weights_choose_among_interfaces_on_a_lan(void)
{
	attach('A', 'x', 1);
	attach('B', 'x', 10);
	attach('B', 'x', 20);
	copy_metrics();
	weigh('B', 0, PATH_INFINITE);
	search((struct path_query){ .weights = weights, .reverse = true });
	EXPECT_EQ(path_tree_distance(&tree, node('B')), 20);
}

static void first_hops_may_outnumber_a_word(void)
{
	const uint32_t links = 150;

	for (uint32_t i = 0; i < links; i++)
		add_link('A', i % 3 ? 'B' : 'C', 10);
	add_link('B', 'D', 1);
	search_forward();
	EXPECT_EQ(tree.hop_count, links);
	for (uint32_t hop = 0; hop < links; hop++)
		EXPECT_EQ(path_tree_uses_hop(&tree, node('D'), hop), tree.hops[hop].edge % 3 != 0);
}

static void distances_saturate_and_stay_reachable(void)
{
	add_link('A', 'B', 0xf0000000);
	add_link('B', 'C', 0xf0000000);
	add_link('C', 'D', 1);
	search_forward();
	EXPECT_STR(route_to('C'), "4294967294 B0");
	EXPECT_STR(route_to('D'), "4294967294 B0");
}

static void saturated_distances_do_not_tie(void)
{
	add_link('A', 'B', 1);
	add_link('A', 'D', PATH_INFINITE - 1);
	add_link('B', 'D', PATH_INFINITE - 1);
	search_forward();
	EXPECT_STR(route_to('D'), "4294967294 D1");
}

static void zero_metrics_add_nothing(void)
{
	add_link('A', 'B', 0);
	add_link('B', 'C', 0);
	add_link('C', 'D', 0);
	add_link('A', 'D', 1);
	search_forward();
	EXPECT_STR(route_to('D'), "0 B0");
}

static void of_equal_paths_that_with_fewer_zero_metrics_wins(void)
{
	add_link('A', 'B', 0);
	add_link('A', 'D', 5);
	add_link('B', 'D', 5);
	search_forward();
	EXPECT_STR(route_to('D'), "5 D1");
}

static void loop_of_zero_metrics_ends(void)
{
	add_link('A', 'B', 0);
	add_link('B', 'C', 0);
	add_link('C', 'D', 0);
	add_link('D', 'B', 0);
	search_forward();
	EXPECT_STR(route_to('A'), "0");
	EXPECT_STR(route_to('D'), "0 B0");
}

static void node_added_since_the_search_is_not_reached(void)
{
	uint32_t late;

	add_link('A', 'B', 1);
	search_forward();
	late = path_graph_add_node(&graph, false);
	EXPECT_EQ(path_tree_distance(&tree, late), PATH_INFINITE);
	EXPECT(!path_tree_uses_hop(&tree, late, 0));
}

static void cleanup(void)
{
	path_tree_fini(&tree);
	path_graph_fini(&graph);
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(lone_root_reaches_only_itself),
		TAP_TEST(cheaper_detour_replaces_the_direct_link),
		TAP_TEST(equal_cost_hops_are_merged_and_passed_on),
		TAP_TEST(parallel_links_are_separate_hops),
		TAP_TEST(one_way_links_are_not_used),
		TAP_TEST(first_hop_over_a_lan_is_the_router_beyond),
		TAP_TEST(own_lan_may_be_as_near_through_a_neighbor),
		TAP_TEST(router_waits_for_a_lan_at_the_same_distance),
		TAP_TEST(no_transit_node_ends_or_starts_paths),
		TAP_TEST(reverse_takes_the_metrics_towards_the_root),
		TAP_TEST(in_reverse_a_lan_waits_for_routers_at_the_same_distance),
		TAP_TEST(weights_replace_metrics_and_leave_edges_out),
		TAP_TEST(in_reverse_weights_choose_among_interfaces_on_a_lan),
		TAP_TEST(first_hops_may_outnumber_a_word),
		TAP_TEST(distances_saturate_and_stay_reachable),
		TAP_TEST(saturated_distances_do_not_tie),
		TAP_TEST(zero_metrics_add_nothing),
		TAP_TEST(of_equal_paths_that_with_fewer_zero_metrics_wins),
		TAP_TEST(loop_of_zero_metrics_ends),
		TAP_TEST(node_added_since_the_search_is_not_reached),
	};

	return tap_run(tests, array_size(tests), cleanup);
}
