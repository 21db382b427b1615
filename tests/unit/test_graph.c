// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Editing the graph: node numbers, the edge pool and the two-way check.
 */

#include <zebra.h>

#include "ospf6d/path/graph.h"

#include "tap.h"

enum { A, B, LAN };

static struct path_graph graph;

static void add_nodes(void)
{
	EXPECT_EQ(path_graph_add_node(&graph, false), A);
	EXPECT_EQ(path_graph_add_node(&graph, false), B);
	EXPECT_EQ(path_graph_add_node(&graph, true), LAN);
}

static void set_one_edge(uint32_t from, struct path_edge edge)
{
	path_graph_set_edges(&graph, from, &edge, 1);
}

static uint32_t back_of(uint32_t node, uint32_t index)
{
	return path_graph_edge(&graph, node, index)->back;
}

static void removed_number_is_reused_for_a_clean_node(void)
{
	add_nodes();
	graph.nodes[B].no_transit = true;
	path_graph_remove_node(&graph, B);
	EXPECT_EQ(path_graph_add_node(&graph, true), B);
	EXPECT(graph.nodes[B].network && !graph.nodes[B].no_transit);
	EXPECT_EQ(path_graph_add_node(&graph, false), LAN + 1);
}

static void way_back_comes_and_goes_with_the_far_end(void)
{
	add_nodes();
	set_one_edge(A, (struct path_edge){ .to = B });
	EXPECT_EQ(back_of(A, 0), PATH_NONE);

	set_one_edge(B, (struct path_edge){ .to = A });
	EXPECT_EQ(back_of(A, 0), 0);
	EXPECT_EQ(back_of(B, 0), 0);
	EXPECT_EQ(graph.nodes[A].references, 1);

	path_graph_set_edges(&graph, B, NULL, 0);
	EXPECT_EQ(back_of(A, 0), PATH_NONE);
	EXPECT_EQ(graph.nodes[A].references, 0);
}

static void parallel_links_pair_up_by_both_ids(void)
{
	const struct path_edge from_a[] = {
		{ .to = B, .local_id = 1, .remote_id = 11 },
		{ .to = B, .local_id = 2, .remote_id = 12 },
		{ .to = B, .local_id = 3, .remote_id = 13 },
	};
	const struct path_edge from_b[] = {
		{ .to = A, .local_id = 12, .remote_id = 2 },
		{ .to = A, .local_id = 11, .remote_id = 1 },
		{ .to = A, .local_id = 13, .remote_id = 4 },
	};

	add_nodes();
	path_graph_set_edges(&graph, A, from_a, array_size(from_a));
	path_graph_set_edges(&graph, B, from_b, array_size(from_b));
	EXPECT_EQ(back_of(A, 0), 1);
	EXPECT_EQ(back_of(A, 1), 0);
	EXPECT_EQ(back_of(A, 2), PATH_NONE);
	EXPECT_EQ(back_of(B, 2), PATH_NONE);
}

static void lan_leads_back_over_the_cheapest_interface(void)
{
	const struct path_edge interfaces[] = {
		{ .to = LAN, .metric = 20, .local_id = 1 },
		{ .to = LAN, .metric = 10, .local_id = 2 },
		{ .to = LAN, .metric = 30, .local_id = 3 },
	};

	add_nodes();
	set_one_edge(LAN, (struct path_edge){ .to = A });
	path_graph_set_edges(&graph, A, interfaces, array_size(interfaces));
	EXPECT_EQ(back_of(LAN, 0), 1);
	for (size_t i = 0; i < array_size(interfaces); i++)
		EXPECT_EQ(back_of(A, i), 0);
}

static void edge_to_itself_is_never_two_way(void)
{
	add_nodes();
	set_one_edge(A, (struct path_edge){ .to = A });
	EXPECT_EQ(back_of(A, 0), PATH_NONE);
}

static void pool_stays_in_proportion_as_a_node_grows(void)
{
	static struct path_edge edges[1000];

	add_nodes();
	set_one_edge(B, (struct path_edge){ .to = A, .metric = 7 });
	for (size_t count = 1; count <= array_size(edges); count++) {
		edges[count - 1].to = LAN;
		path_graph_set_edges(&graph, A, edges, count);
	}
	EXPECT(graph.edges_room < 3 * array_size(edges));
	EXPECT_EQ(path_graph_edge(&graph, B, 0)->metric, 7);
}

static void cleanup(void)
{
	path_graph_fini(&graph);
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(removed_number_is_reused_for_a_clean_node),
		TAP_TEST(way_back_comes_and_goes_with_the_far_end),
		TAP_TEST(parallel_links_pair_up_by_both_ids),
		TAP_TEST(lan_leads_back_over_the_cheapest_interface),
		TAP_TEST(edge_to_itself_is_never_two_way),
		TAP_TEST(pool_stays_in_proportion_as_a_node_grows),
	};

	return tap_run(tests, array_size(tests), cleanup);
}
