// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One algorithm in one area as a repair sees it: our first hops, and the SIDs that it may use.
 */

#include <zebra.h>

#include "ospf6d/protect/repair_algo.h"
#include "ospf6d/spf/trees.h"

static void add_first_hop(struct ospf6_first_hop **all, struct ospf6_area *area, uint32_t edge,
			  uint32_t router)
{
	struct path_hop hop = { edge, router };

	*darr_append(*all) = (struct ospf6_first_hop){ hop, ospf6_sr_tree_nexthop(area, &hop) };
}

struct ospf6_first_hop *ospf6_first_hops(struct ospf6_area *area)
{
	const struct path_graph *graph = ospf6_sr_topology_graph(area);
	uint32_t root = ospf6_sr_topology_node(area, area->ospf6->router_id);
	struct ospf6_first_hop *all = NULL;

	for (uint32_t i = 0; root != PATH_NONE && i < graph->nodes[root].edge_count; i++) {
		const struct path_edge *out = path_graph_edge(graph, root, i);
		const struct path_node *to = &graph->nodes[out->to];

		if (out->back == PATH_NONE)
			continue;
		if (!to->network && out->to != root)
			add_first_hop(&all, area, i, out->to);
		for (uint32_t j = 0; to->network && j < to->edge_count; j++)
			if (path_graph_edge(graph, out->to, j)->to != root)
				add_first_hop(&all, area, i, path_graph_edge(graph, out->to, j)->to);
	}
	return all;
}

uint32_t ospf6_repair_algo_exit(const struct ospf6_repair_algo *algo,
				const struct ospf6_sr_nexthop *nexthop)
{
	for (uint32_t i = 0; i < algo->query.exit_count; i++)
		if (ospf6_sr_nexthop_same(&algo->nexthops[i], nexthop))
			return i;
	return PATH_NONE;
}

static void add_exit(struct ospf6_repair_algo *algo, const struct ospf6_first_hop *first)
{
	struct ospf6_sr_nexthop nexthop = first->nexthop;
	struct ospf6_sr *sr = algo->area->ospf6->sr;
	uint8_t most;

	if (ospf6_nexthop_is_lost(sr, &nexthop))
		return;

	/* One segment needs no SRH, so every router can add it (RFC 9513 section 4.3). */
	most = ospf6_msd_depth(&ospf6_nexthop_interface(sr, &nexthop)->sr_config.msd,
			       &sr->config.msd, OSPF6_MSD_H_ENCAPS);
	if (algo->mpls)
		most = PATH_SEGMENTS_MAX;
	*darr_append(algo->exits) = (struct path_exit){ first->hop, most ? most : 1 };
	darr_push(algo->nexthops, nexthop);
	algo->query.exits = algo->exits;
	algo->query.exit_count++;
}

void ospf6_repair_algo_add_exits(struct ospf6_repair_algo *algo,
				 const struct ospf6_first_hop *first_hops)
{
	for (size_t i = 0; i < darr_len(first_hops); i++)
		add_exit(algo, &first_hops[i]);
}

void ospf6_repair_algo_add(struct ospf6_repair_algo *algo, const struct path_sid *sid)
{
	if (darr_len(algo->sids) < OSPF6_USABLE_SIDS_MAX)
		darr_push(algo->sids, *sid);
}

void ospf6_repair_algo_close(struct ospf6_repair_algo *algo)
{
	for (uint32_t node = 0; node < algo->node_count; node++)
		darr_free(algo->node_sids[node]);
	XFREE(MTYPE_OSPF6_REPAIR, algo->node_sids);
	darr_free(algo->exits);
	darr_free(algo->nexthops);
	XFREE(MTYPE_OSPF6_REPAIR, algo->takes_labels);
	memset(algo, 0, sizeof(*algo));
}
