// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Runs the repairs of ospf6d/path for tests/oracle. Reads questions as whole numbers, in the
 * order in which tests/oracle/repair_driver.py writes them, and answers each with a line of JSON.
 */

#include <zebra.h>

#include "ospf6d/path/change.h"
#include "ospf6d/path/failure.h"
#include "ospf6d/path/repair.h"

#include "network.h"
#include "numbers.h"

#define MOST_ORIGINS 8

static struct path_graph graph;

static void read_hop(struct path_hop *hop)
{
	hop->edge = read_number();
	hop->router = read_number();
}

/* Its arrays last until the next call. */
static struct path_repair_query read_query(void)
{
	static struct path_exit exits[MOST_EDGES];
	struct path_repair_query query = {
		.graph = &graph, .exits = exits, .sids_of = sids_of, .exact = PATH_NONE
	};

	query.root = read_count(graph.node_count - 1);
	query.exit_count = read_count(MOST_EDGES);
	for (uint32_t i = 0; i < query.exit_count; i++) {
		read_hop(&exits[i].hop);
		exits[i].max_segments = read_number();
	}
	read_sids(&graph);
	return query;
}

static struct path_repairs *search(struct path_repair_query query, const uint32_t *weights,
				   const struct path_hazard *hazards)
{
	struct path_repairs *repairs;

	query.weights = weights;
	repairs = path_repairs_prepare(&query, hazards);
	while (path_repairs_advance(repairs))
		continue;
	return repairs;
}

static void print_repair(const struct path_repairs *repairs,
			 const struct path_destination *destination)
{
	struct path_packing packing;
	struct path_repair repair;
	enum path_outcome outcome = path_repairs_find(repairs, destination, &repair);

	if (outcome != PATH_REPAIRED) {
		printf(outcome == PATH_UNREACHABLE ? "\"no way\"" : "\"no SIDs\"");
		return;
	}

	printf("{\"exit\":%u,\"sids\":%zu,\"segments\":[", repair.exit, repair.sid_count);
	packing.count = path_pack(repair.sids, repair.sid_count, packing.segments);
	print_segments(&packing);
	printf("]}");
}

static void print_safe_exits(const struct path_repairs *repairs, uint32_t exit_count,
			     const struct path_destination *destination)
{
	uint32_t count = 0;

	for (uint32_t exit = 0; exit < exit_count; exit++) {
		if (!path_repairs_exit_is_safe(repairs, destination, exit))
			continue;
		separate(count++);
		printf("%u", exit);
	}
}

/* "fallback" may be NULL. */
static void answer_destinations(const struct path_repairs *repairs,
				const struct path_repairs *fallback, uint32_t exit_count)
{
	uint32_t count = read_number();

	printf("[");
	for (uint32_t i = 0; i < count; i++) {
		struct path_origin origins[MOST_ORIGINS];
		struct path_destination destination = { .origins = origins };

		destination.exact = read_number();
		destination.count = read_count(MOST_ORIGINS);
		for (size_t j = 0; j < destination.count; j++) {
			origins[j].node = read_number();
			origins[j].cost = read_number();
		}

		separate(i);
		printf("{\"repair\":");
		print_repair(repairs, &destination);
		if (fallback) {
			printf(",\"fallback\":");
			print_repair(fallback, &destination);
		}
		printf(",\"safe\":[");
		print_safe_exits(repairs, exit_count, &destination);
		printf("]}");
	}
	printf("]\n");
}

static void answer_failure(void)
{
	struct path_link_name risks[MOST_EDGES];
	struct path_failure_query broken = { .graph = &graph, .shared_risks = risks };
	struct path_repair_query query = read_query();
	struct path_repairs *repairs;
	struct path_failure failure;

	broken.root = query.root;
	read_hop(&broken.hop);
	broken.scope = read_number();
	broken.shared_risk_count = read_count(MOST_EDGES);
	for (size_t i = 0; i < broken.shared_risk_count; i++) {
		risks[i].node = read_number();
		risks[i].edge = read_number();
	}

	path_failure_init(&failure, &broken);
	query.weights = failure.weights;
	query.exact = broken.hop.router;
	repairs = path_repairs_new(&query);
	for (size_t i = 0; i < darr_len(failure.hazards); i++)
		path_repairs_avoid(repairs, &failure.hazards[i], NULL);

	/* In the daemon, a new router's LSA can come between two slices. */
	do
		path_graph_add_node(&graph, false);
	while (path_repairs_advance(repairs));

	answer_destinations(repairs, NULL, query.exit_count);
	path_repairs_free(&repairs);
	path_failure_fini(&failure);
}

static void answer_change(void)
{
	struct path_repairs *repairs, *fallback = NULL;
	struct path_snapshot before, after;
	struct path_repair_query query;
	struct path_change change;

	path_snapshot_take(&before, &graph, NULL);
	read_graph(&graph);
	path_snapshot_take(&after, &graph, NULL);
	path_change_find(&change, &before, &after);

	query = read_query();
	if (change.single) {
		repairs = search(query, after.weights, change.hazards);
		if (change.unimproved)
			fallback = search(query, change.unimproved, change.hazards);
		answer_destinations(repairs, fallback, query.exit_count);
		path_repairs_free(&repairs);
		path_repairs_free(&fallback);
	} else {
		/* Such a question has no destinations. */
		read_count(0);
		printf("\"not one link or router\"\n");
	}
	path_change_fini(&change);
	path_snapshot_fini(&before);
	path_snapshot_fini(&after);
}

int main(void)
{
	for (int64_t left = read_number(); left > 0; left--) {
		read_graph(&graph);
		if (read_number())
			answer_change();
		else
			answer_failure();
	}
	path_graph_fini(&graph);
	return EXIT_SUCCESS;
}
