// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ospf6d's routes to ABRs and ASBRs (RFC 2328 sections 16.1 and 16.2).
 */

#include <zebra.h>

#include "ospf6d/route/border_route.h"
#include "ospf6d/spf/trees.h"

static const struct ospf6_sr_router_info *border_in(struct ospf6_area *area, in_addr_t router,
						    struct ospf6_sr_path *path)
{
	const struct ospf6_sr_router_info *router_info;

	if (!ospf6_sr_path_to_router(area, SR_ALGORITHM_SPF, router, 0, path))
		return NULL;

	router_info = ospf6_sr_topology_router_info(area, path->node);
	return router_info->bits & OSPF6_BORDER_BITS ? router_info : NULL;
}

/*
 * As in ospf6d, an ABR's summaries count in the area where it is nearest, backbone or not. Next
 * to a router with that rule, RFC 2328's would count a withdrawn prefix up to infinity.
 */
bool ospf6_border_path_to_abr(const struct ospf6_sr_lsa *summary, struct ospf6_sr_path *path)
{
	struct ospf6 *ospf6 = summary->area->ospf6;
	uint32_t least = PATH_INFINITE;
	struct ospf6_area *area;
	struct listnode *node;
	bool counts = false;

	if (summary->router->id == ospf6->router_id)
		return false;

	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area)) {
		struct ospf6_sr_path found;
		const struct ospf6_sr_router_info *router_info =
			border_in(area, summary->router->id, &found);

		if (!router_info || path_distance(found.length) >= least)
			continue;
		least = path_distance(found.length);
		counts = area == summary->area && (router_info->bits & OSPF6_ROUTER_BIT_B);
		*path = found;
	}
	return counts;
}

bool ospf6_border_path_to_asbr(struct ospf6 *ospf6, const struct ospf6_sr_lsa *external,
			       struct ospf6_sr_path *path)
{
	struct ospf6_route *route;
	struct prefix name;

	if (external->router->id == ospf6->router_id)
		return false;

	/* The routers on the path must have the LSA too (RFC 3101 section 2.5, step 3). */
	ospf6_linkstate_prefix(external->router->id, 0, &name);
	ospf6_each_entry(ospf6->brouter_table, &name, route)
		if ((route->path.router_bits & OSPF6_ROUTER_BIT_E) &&
		    ospf6_sr_path_of_route(ospf6, route, path) &&
		    ospf6_sr_lsa_covers(external, path->area) &&
		    (!external->area || path->intra_area))
			return true;
	return false;
}

static void add_intra_area(struct ospf6_area *area, in_addr_t router,
			   struct ospf6_table_candidates *candidates)
{
	struct ospf6_sr_path path;
	const struct ospf6_sr_router_info *router_info = border_in(area, router, &path);
	struct ospf6_table_candidate *candidate;

	if (!router_info)
		return;

	candidate = ospf6_table_candidates_add(candidates, OSPF6_LSTYPE_ROUTER,
					       ntohl(router_info->lsa_id), router);
	ospf6_table_candidate_set_path(candidate, OSPF6_PATH_TYPE_INTRA, &path, 0);
	candidate->connected = router == area->ospf6->router_id;
	candidate->path.router_bits = router_info->bits;
	memcpy(candidate->path.options, router_info->options, sizeof(router_info->options));
}

static void add_inter_area(const struct ospf6_sr_asbr *entry,
			   struct ospf6_table_candidates *candidates)
{
	const struct ospf6_asbr_summary *summary = &entry->summary;
	const struct ospf6_sr_lsa *lsa = entry->lsa;
	struct ospf6_table_candidate *candidate;
	struct ospf6_sr_path path;

	if (lsa->type != OSPF6_LSTYPE_INTER_ROUTER || summary->metric == OSPF_LS_INFINITY ||
	    summary->asbr == lsa->router->id || !OSPF6_OPT_ISSET(summary->options, OSPF6_OPT_R) ||
	    !OSPF6_OPT_ISSET(summary->options, OSPF6_OPT_V6) ||
	    !ospf6_border_path_to_abr(lsa, &path))
		return;

	candidate = ospf6_table_candidates_add(candidates, lsa->type, lsa->id, lsa->router->id);
	ospf6_table_candidate_set_path(candidate, OSPF6_PATH_TYPE_INTER, &path, summary->metric);
	candidate->path.router_bits = OSPF6_ROUTER_BIT_E;
	memcpy(candidate->path.options, summary->options, sizeof(summary->options));
}

enum ospf6_table_change ospf6_border_route_compute(struct ospf6_sr *sr, in_addr_t router,
						   struct ospf6_table_candidates *candidates)
{
	struct ospf6_sr_asbr *entry;
	struct ospf6_area *area;
	struct listnode *node;
	struct prefix name;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		add_intra_area(area, router, candidates);
	ospf6_sr_each_summary(sr, router, entry)
		add_inter_area(entry, candidates);
	ospf6_table_candidates_drop_drained(candidates);

	ospf6_linkstate_prefix(router, 0, &name);
	return ospf6_base_table_set(sr, sr->ospf6->brouter_table, &name, candidates);
}
