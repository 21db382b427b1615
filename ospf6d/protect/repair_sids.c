// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each router's SIDs for the repairs of one algorithm, read when they are first needed.
 */

#include <zebra.h>

#include "ospf6d/protect/repair_algo.h"
#include "ospf6d/spf/trees.h"

/* NULL for a LAN, for this router, and for one that the algorithm does not reach */
static struct ospf6_sr_router *router_at(const struct ospf6_repair_algo *algo, uint32_t node)
{
	struct ospf6_area *area = algo->area;

	if (node == algo->query.root || algo->query.graph->nodes[node].network ||
	    ospf6_sr_tree_distance(area, algo->algorithm, node) == PATH_INFINITE)
		return NULL;
	return ospf6_sr_db_router(area->ospf6->sr, ospf6_sr_topology_name(area, node).router_id);
}

static void read_node(struct ospf6_repair_algo *algo, uint32_t node)
{
	struct ospf6_sr_router *router = router_at(algo, node);

	if (router && algo->mpls)
		ospf6_repair_labels_read(algo, router, node);
	else if (router)
		algo->sids = ospf6_usable_sids(&algo->source, router, node);

	/* Even an empty array says that the node has been read. */
	algo->node_sids[node] = darr_ensure_cap(algo->sids, 1);
	algo->sids = NULL;
}

static struct path_sid_list sids_of(void *arg, uint32_t node)
{
	struct ospf6_repair_algo *algo = arg;

	if (node >= algo->node_count)
		return (struct path_sid_list){};
	if (!algo->node_sids[node])
		read_node(algo, node);
	return (struct path_sid_list){ algo->node_sids[node], darr_len(algo->node_sids[node]) };
}

/* Every router on the way has to switch labels, whether its SIDs are used or not. */
static bool is_closed(void *arg, uint32_t node)
{
	struct ospf6_repair_algo *algo = arg;
	struct ospf6_sr_router *router;

	if (algo->query.graph->nodes[node].network)
		return false;

	if (algo->takes_labels[node] == OSPF6_LABELS_UNKNOWN) {
		router = router_at(algo, node);
		algo->takes_labels[node] = router && ospf6_repair_labels_are_taken(algo, router)
						   ? OSPF6_LABELS_TAKEN
						   : OSPF6_LABELS_DROPPED;
	}
	return algo->takes_labels[node] == OSPF6_LABELS_DROPPED;
}

bool ospf6_repair_algo_open(struct ospf6_repair_algo *algo, struct ospf6_area *area,
			    uint8_t algorithm, bool mpls, const struct path_graph *graph,
			    const uint32_t *weights, const struct ospf6_first_hop *first_hops)
{
	struct ospf6_sr_reached root;

	if (!ospf6_sr_tree_reach_in(area, algorithm, area->ospf6->router_id, &root) ||
	    root.node >= graph->node_count)
		return false;

	*algo = (struct ospf6_repair_algo){
		.area = area,
		.algorithm = algorithm,
		.mpls = mpls,
		.query = { .graph = graph,
			   .root = root.node,
			   .weights = weights,
			   .sids_of = sids_of,
			   .is_closed = mpls ? is_closed : NULL,
			   .arg = algo,
			   .is_followed = !mpls && area->ospf6->sr->config.hardware,
			   .exact = PATH_NONE },
		.node_count = graph->node_count,
		.source = { area, algorithm, graph },
	};
	algo->node_sids = XCALLOC(MTYPE_OSPF6_REPAIR, algo->node_count * sizeof(struct path_sid *));
	if (mpls)
		algo->takes_labels = XCALLOC(MTYPE_OSPF6_REPAIR,
					     algo->node_count * sizeof(*algo->takes_labels));
	ospf6_repair_algo_add_exits(algo, first_hops);
	return true;
}
