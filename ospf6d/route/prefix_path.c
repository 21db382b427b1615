// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our path to a prefix in one algorithm, and the index that goes with that path.
 *
 * Algorithms 0 and 1 follow ospf6d's own route. A Flexible Algorithm chooses among the legacy
 * advertisements that have a SID for it, by the rules that locators follow.
 */

#include <zebra.h>

#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/route/path.h"
#include "ospf6d/route/prefix_label.h"
#include "ospf6d/route/prefix_path.h"
#include "ospf6d/spf/prefix_sid.h"
#include "ospf6d/spf/rules.h"
#include "ospf6d/spf/trees.h"

const struct ospf6_prefix_sid_config *
ospf6_prefix_sid_config(const struct ospf6_sr *sr, const struct prefix_ipv6 *prefix,
			uint8_t algorithm)
{
	for (size_t i = 0; i < sr->config.mpls.prefix_count; i++) {
		const struct ospf6_prefix_sid_config *config = &sr->config.mpls.prefixes[i];

		if (config->sid.algorithm == algorithm && prefix_same(&config->prefix, prefix))
			return config;
	}
	return NULL;
}

const struct ospf6_sr_advert *ospf6_prefix_own_advert(struct ospf6_sr *sr,
						      struct ospf6_sr_dest *dest)
{
	struct ospf6_sr_router *us = ospf6_sr_db_router(sr, sr->ospf6->router_id);
	struct ospf6_sr_advert *advert;

	ospf6_sr_each_advert_of(&dest->legacy, us, 0, advert)
		if (advert->lsa->type != OSPF6_LSTYPE_INTER_PREFIX)
			return advert;
	return NULL;
}

bool ospf6_prefix_is_redistributed(const struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	return ospf6_route_lookup((struct prefix *)prefix, sr->ospf6->external_table);
}

static void end_here(struct ospf6_sr *sr, struct ospf6_prefix_path *path)
{
	struct interface *loopback = if_get_vrf_loopback(sr->ospf6->vrf_id);

	path->nexthops.count = 0;
	if (loopback)
		ospf6_sr_nexthops_add(&path->nexthops,
				      &(struct ospf6_sr_nexthop){ .ifindex = loopback->ifindex });
}

static bool find_own(struct ospf6_sr *sr, struct ospf6_sr_dest *dest, uint8_t algorithm,
		     struct ospf6_prefix_path *path)
{
	const struct ospf6_prefix_sid_config *config = ospf6_prefix_sid_config(sr, &dest->prefix,
									       algorithm);
	const struct ospf6_sr_advert *advert = config ? ospf6_prefix_own_advert(sr, dest) : NULL;

	if (!advert || !ospf6_sr_runs_algorithm(sr, advert->lsa->area, algorithm))
		return false;

	path->route.type = advert->type;
	path->route.area_id = advert->lsa->area ? advert->lsa->area->area_id : 0;
	path->route.cost = advert->metric;
	path->route.length = ospf6_length_plus(0, advert->metric);
	path->index = config->sid.value;
	path->router = sr->ospf6->router_id;
	end_here(sr, path);
	return true;
}

static bool follow_base_route(struct ospf6_sr *sr, struct ospf6_sr_dest *dest,
			      struct ospf6_prefix_path *path)
{
	const struct ospf6_route *route = ospf6_route_lookup((struct prefix *)&dest->prefix,
							     sr->ospf6->route_table);
	bool type_2 = route && route->path.type == OSPF6_PATH_TYPE_EXTERNAL2;

	if (!route ||
	    ospf6_sr_fib_sent_nexthops(sr, &dest->prefix, &path->nexthops) != OSPF6_SR_LAYER_BASE)
		return false;

	path->route.type = ospf6_legacy_route_type(ntohs(route->path.origin.type), type_2);
	if (route->path.type == OSPF6_PATH_TYPE_INTRA)
		path->route.type = OSPF6_LOCATOR_INTRA_AREA;
	else if (route->path.type == OSPF6_PATH_TYPE_INTER)
		path->route.type = OSPF6_LOCATOR_INTER_AREA;
	path->route.area_id = route->path.area_id;
	path->route.cost = route->path.cost;
	path->route.type_2_cost = type_2 ? route->path.u.cost_e2 : 0;

	/* Others send us what we redistribute, with the SID that another ASBR has given it. */
	if (route->connected ||
	    (ospf6_locator_is_external(path->route.type) &&
	     ospf6_prefix_is_redistributed(sr, &dest->prefix)) ||
	    (path->nexthops.count && IN6_IS_ADDR_UNSPECIFIED(&path->nexthops.items[0].address)))
		end_here(sr, path);
	return true;
}

/* "via" is the path to the forwarding address, if there is one. */
static bool consider(struct ospf6_sr *sr, struct ospf6_sr_advert *legacy, uint8_t algorithm,
		     struct ospf6_candidate *out, const struct ospf6_prefix_label **via)
{
	const struct ospf6_sr_lsa *lsa = legacy->lsa;
	const struct in6_addr *address = &lsa->legacy.forwarding_address;
	struct ospf6_prefix_cost cost;

	*via = NULL;
	*out = (struct ospf6_candidate){ .type = legacy->type, .algorithm = algorithm };
	if (lsa->router->id == sr->ospf6->router_id ||
	    !ospf6_candidate_find_path(sr, lsa, &in6addr_any, out) ||
	    !ospf6_prefix_cost_in(legacy, out->path.area, algorithm, &cost))
		return false;

	out->type = cost.type;
	out->metric = cost.metric;
	if (IN6_IS_ADDR_UNSPECIFIED(address))
		return true;

	*via = ospf6_prefix_label_covering(sr, address, algorithm);
	if (!*via)
		return false;
	out->path.area = ospf6_area_lookup((*via)->route.area_id, sr->ospf6);
	out->path.length = (*via)->route.length;
	out->path.intra_area = (*via)->route.type == OSPF6_LOCATOR_INTRA_AREA;
	return out->path.area && ospf6_sr_path_suits_address(&out->path, lsa, cost.type);
}

static bool follow_algo(struct ospf6_sr *sr, struct ospf6_sr_dest *dest, uint8_t algorithm,
			struct ospf6_prefix_path *path)
{
	struct ospf6_candidate best = {}, candidate;
	const struct ospf6_prefix_label *via;
	struct ospf6_sr_advert *legacy;

	frr_each (ospf6_sr_adverts, &dest->legacy, legacy) {
		int order;

		if (!consider(sr, legacy, algorithm, &candidate, &via))
			continue;
		order = best.type ? ospf6_candidate_compare(&candidate, &best) : -1;
		if (order > 0)
			continue;
		if (order < 0) {
			best = candidate;
			path->nexthops.count = 0;
		}
		for (size_t i = 0; via && i < via->hop_count; i++)
			ospf6_sr_nexthops_add(&path->nexthops, &via->hops[i].nexthop);
		if (!via)
			ospf6_sr_path_add_nexthops(sr, &candidate.path, &path->nexthops);
	}
	if (best.type)
		path->route = ospf6_candidate_route(&best);
	return best.type;
}

/* RFC 8666 section 8.2. Were any other heeded, two ABRs would keep each other's SID alive. */
static bool is_of_the_path(const struct ospf6_sr_lsa *lsa, const struct ospf6_locator_route *route)
{
	uint16_t fcode = ospf6_sr_lsa_fcode(lsa);

	if (ospf6_locator_is_external(route->type))
		return fcode == OSPF6_FCODE_E_EXTERNAL || fcode == OSPF6_FCODE_E_NSSA;
	return lsa->area && lsa->area->area_id == route->area_id &&
	       fcode == (route->type == OSPF6_LOCATOR_INTRA_AREA ? OSPF6_FCODE_E_INTRA_PREFIX
								 : OSPF6_FCODE_E_INTER_PREFIX);
}

static bool find_index(struct ospf6_sr *sr, struct ospf6_sr_dest *dest, uint8_t algorithm,
		       struct ospf6_prefix_path *path)
{
	struct ospf6_sr_advert *advert;

	frr_each (ospf6_sr_adverts, &dest->labels, advert) {
		const struct ospf6_prefix_sid *sid = ospf6_prefix_sid_of(advert, algorithm);

		if (!sid || advert->lsa->router->id == sr->ospf6->router_id ||
		    !is_of_the_path(advert->lsa, &path->route) ||
		    !ospf6_sr_lsa_is_live(sr, advert->lsa))
			continue;
		if (!path->router) {
			path->index = sid->value;
			path->router = advert->lsa->router->id;
		}
		path->has_other_index = path->has_other_index || sid->value != path->index;
	}
	return path->router;
}

bool ospf6_prefix_path_find(struct ospf6_sr *sr, struct ospf6_sr_dest *dest, uint8_t algorithm,
			    struct ospf6_prefix_path *path)
{
	bool found;

	path->route = (struct ospf6_locator_route){ .algorithm = algorithm };
	path->nexthops.count = 0;
	path->router = 0;
	path->has_other_index = false;
	if (find_own(sr, dest, algorithm, path))
		return path->nexthops.count;

	found = ospf6_algorithm_is_flexible(algorithm) ? follow_algo(sr, dest, algorithm, path)
						       : follow_base_route(sr, dest, path);
	return found && path->nexthops.count && find_index(sr, dest, algorithm, path);
}
