// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An area's graph under one definition: who takes part, and what each edge weighs.
 */

#include <zebra.h>

#include "ospf6d/ospf6_flex_local.h"
#include "ospf6d/ospf6_flex_weights.h"
#include "ospf6d/ospf6_sr_rules.h"
#include "ospf6d/ospf6_sr_topology.h"

/* A link's attributes may be spread over TLVs and LSAs. These say what has been seen of it. */
struct progress {
	bool marked;
	bool admin_group;
};

struct reading {
	struct ospf6_area *area;
	uint8_t metric_type;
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

static void take_attributes(struct reading *reading, uint32_t edge,
			    const struct ospf6_link_attributes *attributes)
{
	struct progress *progress = &reading->progress[edge];
	struct path_link *link = &reading->links[edge];

	if (!link->has_bandwidth) {
		link->has_bandwidth = attributes->has_bandwidth;
		link->bandwidth = attributes->bandwidth;
	}

	/* Attributes marked for no application count only while none are marked for ours. */
	if (attributes->flex_algo.present && !progress->marked) {
		*link = (struct path_link){ .has_bandwidth = link->has_bandwidth,
					    .bandwidth = link->bandwidth };
		*progress = (struct progress){ .marked = true };
	}
	take_asla(link, progress, progress->marked ? &attributes->flex_algo : &attributes->unmarked,
		  reading->metric_type);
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

void ospf6_flex_weights_build(struct ospf6_sr *sr, struct ospf6_area *area,
			      const struct ospf6_definition *definition,
			      struct ospf6_flex_weights *out)
{
	const struct path_graph *graph = ospf6_sr_topology_graph(area);
	size_t edges = graph->edges_used + 1;
	struct reading reading = {
		.area = area,
		.metric_type = definition->metric_type,
		.links = XCALLOC(MTYPE_TMP, edges * sizeof(*reading.links)),
		.progress = XCALLOC(MTYPE_TMP, edges * sizeof(*reading.progress)),
	};
	struct ospf6_sr_router *router;

	out->takes_part = XCALLOC(MTYPE_TMP, (graph->node_count + 1) * sizeof(*out->takes_part));
	out->weights = XCALLOC(MTYPE_TMP, edges * sizeof(*out->weights));
	out->verdicts = XCALLOC(MTYPE_TMP, edges * sizeof(*out->verdicts));

	frr_each (ospf6_sr_routers, &sr->db->routers, router) {
		uint32_t node = ospf6_sr_topology_node(area, router->id);

		if (node == PATH_NONE || !takes_part(sr, router, area, definition->algorithm))
			continue;
		out->takes_part[node] = true;
		read_links(&reading, router);
	}

	path_plane_weigh(graph,
			 &(struct path_plane){ .rules = &definition->rules,
					       .metric = metric_kind(definition->metric_type),
					       .takes_part = out->takes_part,
					       .links = reading.links },
			 out->weights, out->verdicts);
	XFREE(MTYPE_TMP, reading.links);
	XFREE(MTYPE_TMP, reading.progress);
}

void ospf6_flex_weights_free(struct ospf6_flex_weights *weights)
{
	XFREE(MTYPE_TMP, weights->takes_part);
	XFREE(MTYPE_TMP, weights->weights);
	XFREE(MTYPE_TMP, weights->verdicts);
}
