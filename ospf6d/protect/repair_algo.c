// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One algorithm in one area as a repair sees it: our first hops, and the SIDs that it may use.
 */

#include <zebra.h>

#include "ospf6d/protect/repair_algo.h"
#include "ospf6d/spf/trees.h"

/* Of one router in one algorithm */
#define SIDS_MAX 2048

/* Steps through the root's first hops. Start with "position" at zero. */
static bool next_hop(const struct path_repair_query *query, struct path_hop *position,
		     struct path_hop *hop)
{
	const struct path_graph *graph = query->graph;

	while (position->edge < graph->nodes[query->root].edge_count) {
		const struct path_edge *out = path_graph_edge(graph, query->root, position->edge);
		const struct path_node *to = &graph->nodes[out->to];

		if (out->back == PATH_NONE ||
		    position->router >= (to->network ? to->edge_count : 1)) {
			*position = (struct path_hop){ .edge = position->edge + 1 };
			continue;
		}
		hop->edge = position->edge;
		hop->router = to->network ? path_graph_edge(graph, out->to, position->router)->to
					  : out->to;
		position->router++;
		if (hop->router != query->root)
			return true;
	}
	return false;
}

bool ospf6_repair_algo_hop(const struct ospf6_repair_algo *algo,
			   const struct ospf6_sr_nexthop *nexthop, struct path_hop *hop)
{
	struct path_hop position = {};

	while (next_hop(&algo->query, &position, hop)) {
		struct ospf6_sr_nexthop found = ospf6_sr_tree_nexthop(algo->area, hop);

		if (ospf6_sr_nexthop_same(&found, nexthop))
			return true;
	}
	return false;
}

uint32_t ospf6_repair_algo_exit(const struct ospf6_repair_algo *algo,
				const struct ospf6_sr_nexthop *nexthop)
{
	for (uint32_t i = 0; i < algo->query.exit_count; i++)
		if (ospf6_sr_nexthop_same(&algo->nexthops[i], nexthop))
			return i;
	return PATH_NONE;
}

static void add_exit(struct ospf6_repair_algo *algo, const struct path_hop *hop)
{
	struct ospf6_sr_nexthop nexthop = ospf6_sr_tree_nexthop(algo->area, hop);
	struct ospf6_sr *sr = algo->area->ospf6->sr;
	uint8_t most;

	if (ospf6_nexthop_is_lost(sr, &nexthop))
		return;

	/* One segment needs no SRH, so every router can add it (RFC 9513 section 4.3). */
	most = ospf6_msd_depth(&ospf6_nexthop_interface(sr, &nexthop)->sr_config.msd,
			       &sr->config.msd, OSPF6_MSD_H_ENCAPS);
	if (algo->mpls)
		most = PATH_SEGMENTS_MAX;
	*darr_append(algo->exits) = (struct path_exit){ *hop, most ? most : 1 };
	darr_push(algo->nexthops, nexthop);
	algo->query.exits = algo->exits;
	algo->query.exit_count++;
}

void ospf6_repair_algo_find_exits(struct ospf6_repair_algo *algo)
{
	struct path_hop position = {}, hop;

	while (next_hop(&algo->query, &position, &hop))
		add_exit(algo, &hop);
}

void ospf6_repair_algo_add(struct ospf6_repair_algo *algo, const struct path_sid *sid)
{
	if (darr_len(algo->sids) < SIDS_MAX)
		darr_push(algo->sids, *sid);
}

void ospf6_repair_algo_close(struct ospf6_repair_algo *algo)
{
	for (uint32_t node = 0; node < algo->node_count; node++)
		darr_free(algo->node_sids[node]);
	XFREE(MTYPE_OSPF6_REPAIR, algo->node_sids);
	darr_free(algo->exits);
	darr_free(algo->nexthops);
	XFREE(MTYPE_OSPF6_REPAIR, algo->closed);
	memset(algo, 0, sizeof(*algo));
}
