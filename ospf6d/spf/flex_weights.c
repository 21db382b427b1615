// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An area's graph under one definition: who takes part, and what each edge weighs.
 */

#include <zebra.h>

#include "ospf6d/db/topology.h"
#include "ospf6d/link/flex_local.h"
#include "ospf6d/path/algo.h"
#include "ospf6d/spf/flex_weights.h"

/*
 * Attributes count only while none of a higher rank are there. Those of Flexible Algorithm serve
 * SR Policy too, since many routers mark theirs for nothing else.
 */
enum rank { UNMARKED, FOR_FLEX_ALGO, FOR_POLICY };

/* A link's attributes may be spread over TLVs and LSAs. These say what has been seen of it. */
struct progress {
	enum rank rank;
	bool admin_group;
};

struct reading {
	struct ospf6_area *area;
	/* With algorithm 0, the constraints of an SR Policy */
	const struct ospf6_definition *definition;
	bool *takes_part;
	struct path_link *links;
	struct progress *progress;
};

/* Of each attribute the first counts (RFC 9492 section 5). */
static void take_asla(struct path_link *link, struct progress *progress,
		      const struct ospf6_asla *asla, uint8_t metric_type)
{
	if (!link->srlgs.present)
		link->srlgs = asla->srlgs;
	if (!link->has_metric)
		link->has_metric = ospf6_asla_metric(asla, metric_type, &link->metric);
	if (!link->has_delay)
		link->has_delay = ospf6_asla_metric(asla, OSPF6_METRIC_DELAY, &link->delay);

	/* Where both are sent, the plain admin group has the first 32 colors (RFC 7308). */
	if (!link->colors.present)
		link->colors = asla->extended_admin_group;
	if (!progress->admin_group && asla->has_admin_group)
		link->first_colors = asla->admin_group;
	else if (!progress->admin_group && link->colors.count)
		link->first_colors = link->colors.words[0];
	progress->admin_group = progress->admin_group || asla->has_admin_group;
}

static void take_ranked(struct reading *reading, uint32_t edge, const struct ospf6_asla *asla,
			enum rank rank)
{
	struct progress *progress = &reading->progress[edge];
	struct path_link *link = &reading->links[edge];

	if (!asla->present || rank < progress->rank)
		return;

	if (rank > progress->rank) {
		*link = (struct path_link){ .has_bandwidth = link->has_bandwidth,
					    .bandwidth = link->bandwidth };
		*progress = (struct progress){ .rank = rank };
	}
	take_asla(link, progress, asla, reading->definition->metric_type);
}

static void take_attributes(struct reading *reading, uint32_t edge,
			    const struct ospf6_link_attributes *attributes)
{
	bool for_policy = !reading->definition->algorithm;
	struct path_link *link = &reading->links[edge];

	if (!link->has_bandwidth) {
		link->has_bandwidth = attributes->has_bandwidth;
		link->bandwidth = attributes->bandwidth;
	}

	take_ranked(reading, edge, &attributes->unmarked, UNMARKED);
	take_ranked(reading, edge, &attributes->flex_algo,
		    for_policy && attributes->policy_shares_flex_algo ? FOR_POLICY : FOR_FLEX_ALGO);
	if (for_policy)
		take_ranked(reading, edge, &attributes->policy, FOR_POLICY);
}

static void read_links(struct reading *reading, struct ospf6_sr_router *router)
{
	struct ospf6_sr_lsa *lsa;

	ospf6_sr_each_lsa(router, OSPF6_FCODE_E_ROUTER, lsa) {
		if (lsa->lsdb != reading->area->lsdb)
			continue;

		for (size_t i = 0; i < lsa->e_router.link_count; i++) {
			const struct ospf6_e_link *link = &lsa->e_router.links[i];
			uint32_t edge;

			if (!link->attributes)
				continue;
			edge = ospf6_sr_topology_edge(reading->area, router->id, &link->link);
			if (edge != PATH_NONE)
				take_attributes(reading, edge, link->attributes);
		}
	}
}

/* We do not wait for our own LSA to say so. */
static bool takes_part(struct ospf6_sr *sr, struct ospf6_sr_router *router,
		       const struct ospf6_area *area, uint8_t algorithm)
{
	struct ospf6_ri ri;

	if (router->id == sr->ospf6->router_id)
		return ospf6_sr_has_data_plane(&sr->config) &&
		       ospf6_flex_algo_config(sr, algorithm);

	ospf6_sr_router_ri(router, area, &ri);
	return ospf6_algorithms_have(&ri.algorithms, algorithm);
}

static enum path_metric metric_kind(uint8_t metric_type)
{
	if (metric_type == OSPF6_METRIC_IGP)
		return PATH_METRIC_IGP;
	return metric_type == OSPF6_METRIC_BANDWIDTH ? PATH_METRIC_BANDWIDTH
						     : PATH_METRIC_ADVERTISED;
}

/* The arrays of the links are blank only for the nodes that have been read. */
static void read_node(struct reading *reading, uint32_t node)
{
	struct ospf6_area *area = reading->area;
	const struct path_node *run = &ospf6_sr_topology_graph(area)->nodes[node];
	uint8_t algorithm = reading->definition->algorithm;
	struct ospf6_sr *sr = area->ospf6->sr;
	struct ospf6_sr_router *router;

	memset(&reading->links[run->first_edge], 0, run->edge_count * sizeof(*reading->links));
	memset(&reading->progress[run->first_edge], 0,
	       run->edge_count * sizeof(*reading->progress));
	if (run->network || !ospf6_sr_topology_router_info(area, node))
		return;

	router = ospf6_sr_db_router(sr, ospf6_sr_topology_name(area, node).router_id);
	reading->takes_part[node] = !algorithm || (router && takes_part(sr, router, area, algorithm));
	if (router && reading->takes_part[node])
		read_links(reading, router);
}

/* The edges of those nodes, or with NULL of all. "lacks_metric" is optional. */
static void weigh(struct ospf6_area *area, const struct ospf6_definition *definition,
		  const struct path_nodes *nodes, const struct ospf6_flex_weights *out,
		  bool *lacks_metric)
{
	const struct path_graph *graph = ospf6_sr_topology_graph(area);
	uint32_t count = nodes ? nodes->count : graph->node_count;
	size_t edges = graph->edges_used + 1;
	struct reading reading = { area, definition, out->takes_part,
				   XMALLOC(MTYPE_TMP, edges * sizeof(struct path_link)),
				   XMALLOC(MTYPE_TMP, edges * sizeof(struct progress)) };
	struct path_algo algo = { &definition->rules, metric_kind(definition->metric_type),
				  reading.takes_part, reading.links };
	struct path_nodes around = {};

	for (uint32_t i = 0; i < count; i++)
		path_nodes_add_around(&around, graph, nodes ? nodes->items[i] : i);
	for (uint32_t i = 0; i < around.count; i++)
		read_node(&reading, around.items[i]);
	for (uint32_t i = 0; i < count; i++)
		path_algo_weigh_node(graph, &algo, nodes ? nodes->items[i] : i, out->weights,
				     out->verdicts, lacks_metric);

	path_nodes_fini(&around);
	XFREE(MTYPE_TMP, reading.links);
	XFREE(MTYPE_TMP, reading.progress);
}

void ospf6_flex_weights_update(struct ospf6_area *area, const struct ospf6_definition *definition,
			       const struct path_nodes *nodes, uint32_t *weights,
			       bool *lacks_metric)
{
	size_t size = (ospf6_sr_topology_graph(area)->node_count + 1) * sizeof(bool);
	struct ospf6_flex_weights out = { XCALLOC(MTYPE_TMP, size), weights };

	weigh(area, definition, nodes, &out, lacks_metric);
	XFREE(MTYPE_TMP, out.takes_part);
}

void ospf6_flex_weights_build(struct ospf6_area *area, const struct ospf6_definition *definition,
			      struct ospf6_flex_weights *out)
{
	const struct path_graph *graph = ospf6_sr_topology_graph(area);

	out->takes_part = XCALLOC(MTYPE_TMP, (graph->node_count + 1) * sizeof(*out->takes_part));
	out->weights = XCALLOC(MTYPE_TMP, (graph->edges_used + 1) * sizeof(*out->weights));
	out->verdicts = XCALLOC(MTYPE_TMP, (graph->edges_used + 1) * sizeof(*out->verdicts));
	weigh(area, definition, NULL, out, NULL);
}

void ospf6_flex_weights_free(struct ospf6_flex_weights *weights)
{
	XFREE(MTYPE_TMP, weights->takes_part);
	XFREE(MTYPE_TMP, weights->weights);
	XFREE(MTYPE_TMP, weights->verdicts);
}
