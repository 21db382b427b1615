// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our E-Inter-Area-Router-LSAs, with our distances to ASBRs (RFC 9350 section 10.2).
 */

#include <zebra.h>

#include "ospf6d/origin/originate.h"
#include "ospf6d/origin/own_lsas.h"
#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/path/spf.h"
#include "ospf6d/route/path.h"

/* A sum that overflowed is advertised as 0xffffffff (RFC 9350 section 13.1). */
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
	struct ospf6_sr_origin *origin = ospf6_sr_origin(sr, area, OSPF6_FCODE_E_INTER_ROUTER);
	struct ospf6_sr_area *state = ospf6_sr_area(area);

	for (size_t i = 0; i < state->algo_count; i++) {
		uint8_t algorithm = state->algos[i].algorithm;
		struct ospf6_sr_path path;

		/* As with any summary, only the backbone's go further. */
		if (state->algos[i].m_flag &&
		    ospf6_sr_path_to_asbr(sr, algorithm, summary.asbr, &path) &&
		    path.area != area && (path.intra_area || path.area == sr->ospf6->backbone))
			metrics[summary.metric_count++] = faam(algorithm, path.length);
	}
	if (!summary.metric_count)
		return;

	memcpy(summary.options, route->path.options, sizeof(summary.options));
	ospf6_asbr_summary_encode(ospf6_sr_origin_stream(origin), &summary);
	ospf6_sr_origin_add(origin, &key, 0);
}

void ospf6_asbr_lsa_originate(struct ospf6_sr *sr, struct ospf6_area *area)
{
	struct ospf6_sr_origin *origin = ospf6_sr_origin(sr, area, OSPF6_FCODE_E_INTER_ROUTER);
	struct ospf6_route *route;

	if (IS_OSPF6_ABR(sr->ospf6) && IS_AREA_ENABLED(area) && ospf6_area_has_externals(area))
		for (route = ospf6_route_head(sr->ospf6->brouter_table); route;
		     route = ospf6_route_next(route))
			if (CHECK_FLAG(route->path.router_bits, OSPF6_ROUTER_BIT_E) &&
			    ADV_ROUTER_IN_PREFIX(&route->prefix) != sr->ospf6->router_id)
				add_asbr(sr, area, route);
	ospf6_sr_origin_commit(origin, (struct ospf6_bytes){});
}
