// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ASBRs of other areas in a Flexible Algorithm (RFC 9350 sections 10.2 and 13.1).
 */

#include <zebra.h>

#include "ospf6d/origin/own_lsas.h"
#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/route/flex_asbr.h"
#include "ospf6d/route/path.h"
#include "ospf6d/spf/trees.h"

/* With the M-flag only the FAAM counts, and without it only the legacy LSA. */
static bool advertised_metric(const struct ospf6_sr_asbr *entry, const struct ospf6_plane *plane,
			      uint32_t *metric)
{
	if (plane && plane->m_flag)
		return ospf6_asbr_summary_metric(&entry->summary, plane->algorithm, metric);

	*metric = entry->summary.metric;
	return entry->lsa->type == OSPF6_LSTYPE_INTER_ROUTER && *metric != OSPF_LS_INFINITY;
}

static uint64_t length_by(struct ospf6_sr *sr, const struct ospf6_sr_asbr *entry,
			  struct ospf6_area *area, const struct ospf6_plane *plane,
			  struct ospf6_sr_reached *abr)
{
	in_addr_t router = entry->lsa->router->id;
	uint32_t metric;

	if (entry->lsa->lsdb != area->lsdb || router == sr->ospf6->router_id ||
	    !advertised_metric(entry, plane, &metric) ||
	    !ospf6_sr_paths_reach_in(area, plane->algorithm, router, abr) ||
	    !CHECK_FLAG(abr->bits, OSPF6_ROUTER_BIT_B))
		return PATH_LENGTH_INFINITE;
	return ospf6_length_plus(abr->length, metric);
}

uint64_t ospf6_flex_asbr_length(struct ospf6_sr *sr, struct ospf6_area *area, uint8_t algorithm,
				in_addr_t asbr, struct ospf6_sr_nexthops *nexthops)
{
	const struct ospf6_plane *plane = ospf6_flex_algo_plane(area, algorithm);
	uint64_t best = PATH_LENGTH_INFINITE;
	struct ospf6_sr_reached abr;
	struct ospf6_sr_asbr *entry;

	if (!plane)
		return best;

	ospf6_sr_each_summary(sr, asbr, entry) {
		uint64_t length = length_by(sr, entry, area, plane, &abr);

		best = MIN(best, length);
	}
	if (!nexthops || best == PATH_LENGTH_INFINITE)
		return best;

	ospf6_sr_each_summary(sr, asbr, entry)
		if (length_by(sr, entry, area, plane, &abr) == best)
			ospf6_sr_paths_add_nexthops(area, algorithm, abr.node, nexthops);
	return best;
}

void ospf6_asbr_each_summary(struct ospf6_area *area, uint8_t algorithm, in_addr_t asbr,
			     void (*visit)(void *arg, in_addr_t abr, uint32_t metric), void *arg)
{
	const struct ospf6_plane *plane = ospf6_flex_algo_plane(area, algorithm);
	struct ospf6_sr_asbr *entry;
	uint32_t metric;

	ospf6_sr_each_summary(area->ospf6->sr, asbr, entry)
		if (entry->lsa->lsdb == area->lsdb && advertised_metric(entry, plane, &metric))
			visit(arg, entry->lsa->router->id, metric);
}

/* A sum that overflowed is advertised as 0xffffffff (section 13.1). */
static struct ospf6_asbr_metric faam(uint8_t algorithm, uint64_t length)
{
	uint32_t distance = path_distance(length);

	return (struct ospf6_asbr_metric){ algorithm,
					   distance < PATH_INFINITE - 1 ? distance : UINT32_MAX };
}

static void add_asbr(struct ospf6_sr *sr, struct ospf6_area *area, const struct ospf6_route *route)
{
	struct ospf6_asbr_metric metrics[OSPF6_ALGORITHM_FLEXIBLE_COUNT];
	struct ospf6_asbr_summary summary = { .asbr = ADV_ROUTER_IN_PREFIX(&route->prefix),
					      .metric = route->path.cost,
					      .metrics = metrics };
	struct ospf6_sr_item_key key = { .detail = summary.asbr };
	struct ospf6_sr_area *state = ospf6_sr_area(area);

	for (size_t i = 0; i < state->plane_count; i++) {
		uint8_t algorithm = state->planes[i].algorithm;
		struct ospf6_way way;

		/* As with any summary, only the backbone's go further. */
		if (state->planes[i].m_flag &&
		    ospf6_way_to_asbr(sr, algorithm, summary.asbr, &way) &&
		    way.area != area && (way.intra_area || way.area == sr->ospf6->backbone))
			metrics[summary.metric_count++] = faam(algorithm, way.length);
	}
	if (!summary.metric_count)
		return;

	memcpy(summary.options, route->path.options, sizeof(summary.options));
	ospf6_asbr_summary_encode(ospf6_sr_origin_stream(state->lsas[OSPF6_OWN_ASBR]), &summary);
	ospf6_sr_origin_add(state->lsas[OSPF6_OWN_ASBR], &key, 0);
}

void ospf6_flex_asbr_originate(struct ospf6_sr *sr, struct ospf6_area *area)
{
	struct ospf6_route *route;

	if (IS_OSPF6_ABR(sr->ospf6) && IS_AREA_ENABLED(area) && ospf6_area_has_externals(area))
		for (route = ospf6_route_head(sr->ospf6->brouter_table); route;
		     route = ospf6_route_next(route))
			if (CHECK_FLAG(route->path.router_bits, OSPF6_ROUTER_BIT_E) &&
			    ADV_ROUTER_IN_PREFIX(&route->prefix) != sr->ospf6->router_id)
				add_asbr(sr, area, route);
	ospf6_sr_origin_commit(ospf6_sr_area(area)->lsas[OSPF6_OWN_ASBR], (struct ospf6_bytes){});
}
