// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The searches behind one failure's repairs, kept to tell which repairs a later change affects.
 */

#include <zebra.h>

#include "ospf6d/path/spf_cache.h"
#include "ospf6d/path/update.h"

static void add_all_beyond(const struct path_graph *graph, const uint32_t *weights,
			   const struct path_tree *tree, struct path_nodes *nodes)
{
	for (uint32_t done = 0; done < nodes->count; done++) {
		uint32_t node = nodes->items[done];

		for (uint32_t i = 0; i < graph->nodes[node].edge_count; i++) {
			const struct path_edge *edge = path_graph_edge(graph, node, i);

			if (path_tree_has_edge(tree, graph, weights, node, edge))
				path_nodes_add(nodes, edge->to);
		}
	}
}

void path_spf_cache_review(struct path_spf_cache *cache, const struct path_failure_query *query,
			   const struct path_nodes *touched, struct path_nodes *affected)
{
	const struct path_graph *graph = query->graph;
	struct path_nodes moved = {}, nodes = {};
	struct path_failure failure;

	path_failure_init(&failure, query);
	path_spf_update(graph,
			&(struct path_query){ .root = query->root, .weights = failure.weights },
			&cache->tree, touched, &moved);

	/* A node that has moved away is no longer before the neighbors that it was before. */
	for (uint32_t i = 0; i < moved.count; i++)
		path_nodes_add_around(&nodes, graph, moved.items[i]);
	for (uint32_t i = 0; i < touched->count; i++)
		path_nodes_add(&nodes, touched->items[i]);
	for (size_t i = 0; i < cache->hazard_count && i < darr_len(failure.hazards); i++)
		path_hazard_spf_update(&cache->hazard_spfs[i], &failure.hazards[i], touched,
				       &nodes);

	add_all_beyond(graph, failure.weights, &cache->tree, &nodes);
	for (uint32_t i = 0; i < nodes.count; i++)
		path_nodes_add(affected, nodes.items[i]);

	path_nodes_fini(&nodes);
	path_nodes_fini(&moved);
	path_failure_fini(&failure);
}

void path_spf_cache_fini(struct path_spf_cache *cache)
{
	for (size_t i = 0; i < cache->hazard_count; i++)
		path_hazard_spf_fini(&cache->hazard_spfs[i]);
	XFREE(MTYPE_OSPF6_GRAPH, cache->hazard_spfs);
	cache->hazard_count = 0;
	path_tree_fini(&cache->tree);
}
