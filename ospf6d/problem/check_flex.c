// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Flexible Algorithms that work, but probably not as they were meant to.
 */

#include <zebra.h>

#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/problem/problem.h"
#include "ospf6d/spf/trees.h"

struct winner {
	const struct ospf6_definition *definition;
	in_addr_t router;
	const struct ospf6_area *area;
};

/* As of the last computation. The definition is NULL if there was none, or it has gone since. */
static struct winner winner_of(struct ospf6_area *area, const struct ospf6_area_algo *algo)
{
	struct winner winner = { .router = algo->basis.winner, .area = area };
	struct ospf6_sr_router *router = ospf6_sr_db_router(area->ospf6->sr, winner.router);

	if (router && (algo->state == OSPF6_ALGO_ACTIVE || algo->state == OSPF6_ALGO_UNSUPPORTED))
		winner.definition = ospf6_flex_algo_definition_by(router, area, algo->algorithm);
	return winner;
}

/* The algorithm's topology would change the moment that the winner fails. */
static void check_loser(struct ospf6_area *area, const struct ospf6_sr_lsa *lsa,
			const struct ospf6_definition *definition, const struct winner *winner,
			struct ospf6_problems *problems)
{
	const char *what = ospf6_definition_difference(definition, winner->definition);

	if (!what ||
	    ospf6_flex_algo_definition_by(lsa->router, area, definition->algorithm) != definition)
		return;

	ospf6_problem_add(problems, "definitionMismatch",
			  "Make them the same but for the priority, or withdraw one.",
			  "In area %s, the definition of algorithm %u by %pI4 differs in its %s from the winning one by %pI4",
			  area->name, definition->algorithm, &lsa->router->id, what,
			  &winner->router);
}

static void check_losers(struct ospf6_area *area, const struct winner *winners,
			 struct ospf6_problems *problems)
{
	struct ospf6_sr_fad_source *fad_source;

	frr_each (ospf6_sr_fad_sources, &area->ospf6->sr->db->fad_sources, fad_source) {
		const struct ospf6_sr_lsa *lsa = fad_source->lsa;

		if (ospf6_problems_overflow(problems, "definitionMismatch"))
			return;
		if (!ospf6_sr_lsa_covers(lsa, area))
			continue;

		for (size_t i = 0; i < lsa->ri->definition_count; i++) {
			const struct ospf6_definition *definition = &lsa->ri->definitions[i];
			const struct winner *winner =
				&winners[definition->algorithm - SR_ALGORITHM_FLEX_MIN];

			if (winner->definition)
				check_loser(area, lsa, definition, winner, problems);
		}
	}
}

/* Each area elects its own, and an ABR adds up their metrics whatever those measure. */
static void check_areas(const struct winner *first, const struct winner *other,
			struct ospf6_problems *problems)
{
	const char *what = ospf6_definition_difference(first->definition, other->definition);

	if (what)
		ospf6_problem_add(problems, "definitionMismatch",
				  "Advertise the same definition in every area.",
				  "The definition of algorithm %u differs in its %s between area %s, by %pI4, and area %s, by %pI4",
				  first->definition->algorithm, what, first->area->name,
				  &first->router, other->area->name, &other->router);
}

void ospf6_check_definitions(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	struct winner firsts[OSPF6_ALGORITHM_FLEXIBLE_COUNT] = {};
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		struct winner winners[OSPF6_ALGORITHM_FLEXIBLE_COUNT] = {};

		if (!area->sr || !area->sr->algo_count)
			continue;

		for (size_t i = 0; i < area->sr->algo_count; i++) {
			const struct ospf6_area_algo *algo = &area->sr->algos[i];
			size_t index = algo->algorithm - SR_ALGORITHM_FLEX_MIN;

			winners[index] = winner_of(area, algo);
			if (!firsts[index].definition)
				firsts[index] = winners[index];
			else if (winners[index].definition)
				check_areas(&firsts[index], &winners[index], problems);
		}
		check_losers(area, winners, problems);
	}
}

static const char *remedy_for(uint8_t metric_type)
{
	if (metric_type == OSPF6_METRIC_DELAY)
		return "Configure 'ipv6 ospf6 delay-measurement' on it or 'delay' in its 'link-params', or exclude it by an affinity.";
	if (metric_type == OSPF6_METRIC_TE)
		return "Configure 'metric' in its 'link-params', or exclude it by an affinity.";
	return "Configure 'ipv6 ospf6 generic-metric' on it, or exclude it by an affinity.";
}

static void check_links(struct ospf6_area *area, const struct ospf6_definition *definition,
			struct ospf6_problems *problems)
{
	const bool *lacks_metric = ospf6_sr_tree_lacks_metric(area, definition->algorithm);
	const struct path_graph *graph = ospf6_sr_topology_graph(area);
	char near[OSPF6_SR_NODE_NAME_SIZE], far[OSPF6_SR_NODE_NAME_SIZE];

	for (uint32_t from = 0; lacks_metric && from < graph->node_count; from++) {
		for (uint32_t i = 0; i < graph->nodes[from].edge_count; i++) {
			const struct path_edge *edge = path_graph_edge(graph, from, i);

			/* The LSAs of routers that are gone stay for up to an hour. */
			if (!lacks_metric[edge - graph->edges] ||
			    ospf6_sr_tree_distance(area, SR_ALGORITHM_SPF, from) == PATH_INFINITE)
				continue;

			ospf6_problem_add(problems, "missingMetric",
					  remedy_for(definition->metric_type),
					  "In area %s, algorithm %u leaves out the link from %s to %s, interface ID %u, only because it lacks the metric",
					  area->name, definition->algorithm,
					  ospf6_sr_topology_label(area, from, near),
					  ospf6_sr_topology_label(area, edge->to, far),
					  edge->local_id);
			if (ospf6_problems_overflow(problems, "missingMetric"))
				return;
		}
	}
}

void ospf6_check_link_metrics(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		for (size_t i = 0; area->sr && i < area->sr->algo_count; i++) {
			struct winner winner = winner_of(area, &area->sr->algos[i]);

			if (winner.definition && winner.definition->metric_type != OSPF6_METRIC_IGP)
				check_links(area, winner.definition, problems);
		}
	}
}
