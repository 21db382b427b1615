// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An area's graph under one set of constraints.
 */

#include <zebra.h>

#include "ospf6d/db/topology.h"
#include "ospf6d/link/flex_local.h"
#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/policy/topology.h"
#include "ospf6d/spf/flex_weights.h"
#include "ospf6d/spf/trees.h"

/* The definition points into this and into the constraints. Returns an unknown color, if any. */
static const char *define(const struct ospf6_link_constraints *links,
			  struct ospf6_own_definition *own)
{
	struct path_rules *rules = &own->definition.rules;
	const char *unknown = NULL;

	own->definition = (struct ospf6_definition){};
	rules->excluded_srlgs = (struct path_words){ links->srlg_count, links->srlg_count,
						     (uint32_t *)links->srlgs };
	rules->has_minimum_bandwidth = links->minimum_bandwidth;
	rules->minimum_bandwidth = (float)(links->minimum_bandwidth * OSPF6_BYTES_PER_MEGABIT);

	for (int kind = 0; !unknown && kind < PATH_AFFINITY_COUNT; kind++) {
		const char *names[OSPF6_PATH_COLORS_MAX];

		for (size_t i = 0; i < links->color_counts[kind]; i++)
			names[i] = links->colors[kind][i];
		unknown = ospf6_resolve_colors(names, links->color_counts[kind],
					       own->colors[PATH_FORWARD][kind],
					       &rules->affinity[PATH_FORWARD][kind]);
	}
	return unknown;
}

bool ospf6_pruned_topology_check(struct ospf6_area *area, const struct ospf6_link_constraints *links,
				 struct ospf6_verdict *verdict)
{
	struct ospf6_own_definition own;
	const char *color = define(links, &own);

	if (color)
		return ospf6_verdict_set(verdict, OSPF6_VERDICT_UNKNOWN_COLOR,
					 "there is no affinity-map %s", color);
	if (!ospf6_sr_runs_algorithm(area->ospf6->sr, area, links->algorithm))
		return ospf6_verdict_set(verdict, OSPF6_VERDICT_NO_ALGORITHM,
					 "this router takes no part in algorithm %u in area %pI4",
					 links->algorithm, &area->area_id);
	return true;
}

uint8_t ospf6_minimized_metric(struct ospf6_area *area, const struct ospf6_link_constraints *links)
{
	const struct ospf6_definition *definition = NULL;
	in_addr_t winner;

	if (links->metric_type != OSPF6_METRIC_UNSET)
		return links->metric_type;
	if (ospf6_algorithm_is_flexible(links->algorithm))
		definition = ospf6_flex_algo_elect(area->ospf6->sr, area, links->algorithm, &winner);
	return definition ? definition->metric_type : OSPF6_METRIC_IGP;
}

/* The links' metrics of one type, where the constraints keep them. NULL stands for all nodes. */
static void read_metrics(const struct ospf6_pruned_topology *topology, uint8_t type,
			 const struct path_nodes *nodes, uint32_t *weights)
{
	const struct path_graph *graph = ospf6_sr_topology_graph(topology->area);
	struct ospf6_own_definition own;

	if (type != OSPF6_METRIC_IGP || ospf6_constraints_read_links(&topology->links)) {
		define(&topology->links, &own);
		own.definition.metric_type = type;
		ospf6_flex_weights_update(topology->area, &own.definition, nodes, weights, NULL);
		return;
	}

	for (uint32_t i = 0; i < (nodes ? nodes->count : graph->node_count); i++) {
		const struct path_node *run = &graph->nodes[nodes ? nodes->items[i] : i];

		for (uint32_t at = run->first_edge; at < run->first_edge + run->edge_count; at++)
			weights[at] = path_edge_weight(graph, NULL, &graph->edges[at]);
	}
}

static void weigh(struct ospf6_pruned_topology *topology, const struct path_nodes *nodes)
{
	const struct ospf6_link_constraints *links = &topology->links;
	const struct path_graph *graph = ospf6_sr_topology_graph(topology->area);
	const uint32_t *plane = ospf6_sr_tree_weights(topology->area, links->algorithm);
	bool is_planes_own = links->metric_type == OSPF6_METRIC_UNSET;
	struct path_nodes excluded = {};

	read_metrics(topology, is_planes_own ? OSPF6_METRIC_IGP : links->metric_type, nodes,
		     topology->costs);
	for (size_t i = 0; i < links->excluded_count; i++)
		if (ospf6_sr_topology_node(topology->area, links->excluded[i]) != PATH_NONE)
			path_nodes_add(&excluded,
				       ospf6_sr_topology_node(topology->area, links->excluded[i]));

	for (uint32_t i = 0; i < (nodes ? nodes->count : graph->node_count); i++) {
		const struct path_node *run = &graph->nodes[nodes ? nodes->items[i] : i];

		for (uint32_t at = run->first_edge; at < run->first_edge + run->edge_count; at++) {
			if (path_nodes_have(&excluded, graph->edges[at].to))
				topology->costs[at] = PATH_INFINITE;
			else if (plane && topology->costs[at] != PATH_INFINITE &&
				 (is_planes_own || plane[at] == PATH_INFINITE))
				topology->costs[at] = plane[at];
		}
	}
	path_nodes_fini(&excluded);
}

static struct path_query query_of(const struct ospf6_pruned_topology *topology)
{
	return (struct path_query){ ospf6_sr_topology_node(topology->area, topology->root),
				    .weights = topology->costs, .lengths_only = true };
}

static uint32_t *new_weights(const struct path_graph *graph)
{
	return XMALLOC(MTYPE_OSPF6_GRAPH, (graph->edges_room + 1) * sizeof(uint32_t));
}

bool ospf6_pruned_topology_build(struct ospf6_pruned_topology *topology)
{
	const struct ospf6_link_constraints *links = &topology->links;
	const struct path_graph *graph = ospf6_sr_topology_graph(topology->area);
	struct path_query query = query_of(topology);

	if (ospf6_pruned_topology_is_built(topology))
		return false;

	if (!topology->costs) {
		topology->costs = new_weights(graph);
		topology->repacks = graph->repacks;
		weigh(topology, NULL);
		return true;
	}
	if (!topology->loads && links->bounded_type != OSPF6_METRIC_UNSET &&
	    links->bounded_type != ospf6_minimized_metric(topology->area, links)) {
		topology->loads = new_weights(graph);
		read_metrics(topology, links->bounded_type, NULL, topology->loads);
		return true;
	}

	path_spf(graph, &query, &topology->tree);
	query.weights = ospf6_sr_tree_weights(topology->area, links->algorithm);
	if (topology->root != topology->area->ospf6->router_id)
		path_spf(graph, &query, &topology->foreign_tree);
	return false;
}

const struct path_tree *ospf6_pruned_topology_routes(const struct ospf6_pruned_topology *topology)
{
	return topology->foreign_tree.length
		       ? &topology->foreign_tree
		       : ospf6_sr_tree(topology->area, topology->links.algorithm);
}

bool ospf6_pruned_topology_follow(struct ospf6_pruned_topology *topology,
				  struct path_impact *impact)
{
	const struct path_graph *graph = ospf6_sr_topology_graph(topology->area);
	struct ospf6_path_news *news = &topology->news;
	struct path_query query = query_of(topology);
	struct ospf6_verdict verdict;

	if (!ospf6_pruned_topology_is_built(topology) || topology->repacks != graph->repacks ||
	    query.root == PATH_NONE ||
	    !ospf6_pruned_topology_check(topology->area, &topology->links, &verdict)) {
		ospf6_pruned_topology_clear(topology);
		return false;
	}

	if (news->touched.count) {
		weigh(topology, &news->touched);
		if (topology->loads)
			read_metrics(topology, topology->links.bounded_type, &news->touched,
				     topology->loads);
		path_spf_update(graph, &query, &topology->tree, &news->touched, &news->relisted);
		path_nodes_add_all(&news->relisted, &news->touched);
	}
	path_impact_init(impact, graph, &news->relisted, &topology->tree, &news->moved,
			 ospf6_pruned_topology_routes(topology));
	ospf6_path_news_clear(news);
	return true;
}

void ospf6_pruned_topology_clear(struct ospf6_pruned_topology *topology)
{
	XFREE(MTYPE_OSPF6_GRAPH, topology->costs);
	XFREE(MTYPE_OSPF6_GRAPH, topology->loads);
	path_tree_fini(&topology->tree);
	path_tree_fini(&topology->foreign_tree);
	ospf6_path_news_fini(&topology->news);
}
