// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Metrics that are derived from a link's bandwidth (RFC 9843 section 4.1).
 */

#include <zebra.h>

#include "ospf6d/path/algo.h"

#include "tap.h"

#define MOST_EDGES 64

static struct path_graph graph;

static float megabits(uint32_t count)
{
	return (float)(count * 125000.0);
}

static void cleanup(void)
{
	path_graph_fini(&graph);
	memset(&graph, 0, sizeof(graph));
}

/* The weight of one of "count" parallel links of so many Mbit/s */
static uint32_t weight_of(const struct path_rules *rules, uint32_t bandwidth, uint32_t count)
{
	static const bool takes_part[] = { true, true };
	struct path_link links[MOST_EDGES];
	struct path_edge edges[MOST_EDGES];
	uint32_t weights[MOST_EDGES];
	uint8_t verdicts[MOST_EDGES];

	cleanup();
	path_graph_add_node(&graph, false);
	path_graph_add_node(&graph, false);
	for (uint32_t node = 0; node < 2; node++) {
		for (uint32_t i = 0; i < count; i++)
			edges[i] = (struct path_edge){ .to = !node, .local_id = i, .remote_id = i };
		path_graph_set_edges(&graph, node, edges, count);
	}
	EXPECT(graph.edges_used <= MOST_EDGES);

	for (size_t i = 0; i < MOST_EDGES; i++)
		links[i] = (struct path_link){ .has_bandwidth = true,
					       .bandwidth = megabits(bandwidth) };
	path_algo_weigh_node(&graph,
			     &(struct path_algo){ rules, PATH_METRIC_BANDWIDTH, takes_part, links },
			     0, weights, verdicts, NULL);
	return weights[graph.nodes[0].first_edge];
}

static void example_of_section_4_1_2_1(void)
{
	struct path_rules rules = { .reference_bandwidth = megabits(1000000),
				    .granularity = megabits(20000) };

	for (uint32_t gigabits = 100; gigabits <= 119; gigabits++)
		EXPECT_EQ(weight_of(&rules, gigabits * 1000, 1), 10);
	EXPECT_EQ(weight_of(&rules, 99000, 1), 12);
	EXPECT_EQ(weight_of(&rules, 120000, 1), 8);
}

static void whole_ratios_stay_whole(void)
{
	for (uint32_t bandwidth = 1; bandwidth <= 100000; bandwidth++) {
		struct path_rules rules = { .reference_bandwidth = megabits(10 * bandwidth) };

		EXPECT_EQ(weight_of(&rules, bandwidth, 1), 10);
	}
}

static void link_above_the_reference_weighs_1(void)
{
	struct path_rules rules = { .reference_bandwidth = megabits(1000) };

	EXPECT_EQ(weight_of(&rules, 10000, 1), 1);
}

static void group_reaches_the_threshold_of_its_sum(void)
{
	struct path_threshold steps[] = { { megabits(1000), 50 }, { megabits(300000), 5 } };
	struct path_rules rules = { .threshold_count = 2, .thresholds = steps, .group_mode = true };

	EXPECT_EQ(weight_of(&rules, 100000, 2), 50);
	EXPECT_EQ(weight_of(&rules, 100000, 3), 5);
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(example_of_section_4_1_2_1),
		TAP_TEST(whole_ratios_stay_whole),
		TAP_TEST(link_above_the_reference_weighs_1),
		TAP_TEST(group_reaches_the_threshold_of_its_sum),
	};

	return tap_run(tests, array_size(tests), cleanup);
}
