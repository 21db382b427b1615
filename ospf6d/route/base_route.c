// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ospf6d's routes to the prefixes of the legacy LSAs (RFC 5340 section 4.8).
 *
 * A prefix's entries follow from its LSAs and from the paths as they are now, never from the
 * entries that it had before.
 */

#include <zebra.h>

#include "ospf6d/core/calculation.h"
#include "ospf6d/route/base_route.h"
#include "ospf6d/route/border_route.h"
#include "ospf6d/spf/prefix_sid.h"
#include "ospf6d/spf/rules.h"
#include "ospf6d/spf/trees.h"

static struct ospf6_table_candidate *add_candidate(const struct ospf6_sr_advert *advert,
						   uint8_t path_type,
						   const struct ospf6_sr_path *path,
						   uint32_t metric,
						   struct ospf6_table_candidates *candidates)
{
	const struct ospf6_sr_lsa *lsa = advert->lsa;
	struct ospf6_table_candidate *candidate =
		ospf6_table_candidates_add(candidates, lsa->type, lsa->id, lsa->router->id);

	ospf6_table_candidate_set_path(candidate, path_type, path, metric);
	candidate->prefix_options = advert->options;
	return candidate;
}

/* zebra has no connected route to a prefix that only the other routers on a LAN have. */
static bool has_prefix(const struct ospf6_area *area, struct ospf6_sr_dest *dest)
{
	struct ospf6_interface *oi;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(area->if_list, node, oi))
		if (oi->state > OSPF6_INTERFACE_DOWN &&
		    ospf6_route_lookup((struct prefix *)&dest->prefix, oi->route_connected))
			return true;
	return false;
}

static void add_intra_area(struct ospf6 *ospf6, const struct ospf6_sr_advert *advert,
			   struct ospf6_table_candidates *candidates)
{
	const struct ospf6_legacy_source *source = &advert->lsa->legacy;
	struct ospf6_area *area = advert->lsa->area;
	bool ours = source->owner == ospf6->router_id;
	struct interface *ifp = NULL;
	struct ospf6_table_candidate *candidate;
	struct ospf6_sr_path path;

	if (source->of_lan
		    ? !ospf6_sr_path_to_lan(area, source->owner, source->lan_id, &path)
		    : !source->of_router || !ospf6_sr_path_to_router(area, SR_ALGORITHM_SPF,
								     source->owner, 0, &path))
		return;

	candidate = add_candidate(advert, OSPF6_PATH_TYPE_INTRA, &path, advert->metric, candidates);
	candidate->on_link = source->of_lan && ospf6_sr_tree_add_own_lan(area, path.node, NULL);
	candidate->connected = source->of_lan ? candidate->on_link && has_prefix(area, advert->dest)
					      : ours;
	if (ours)
		ifp = if_lookup_prefix((struct prefix *)&advert->dest->prefix, ospf6->vrf_id);
	if (ifp)
		candidate->ifindex = ifp->ifindex;
}

static void add_inter_area(const struct ospf6_sr_advert *advert,
			   struct ospf6_table_candidates *candidates)
{
	struct ospf6_sr_path path;

	if (ospf6_border_path_to_abr(advert->lsa, &path) &&
	    !ospf6_route_lookup((struct prefix *)&advert->dest->prefix, path.area->range_table))
		add_candidate(advert, OSPF6_PATH_TYPE_INTER, &path, advert->metric, candidates);
}

static void add_external(struct ospf6_sr *sr, const struct ospf6_sr_advert *advert,
			 struct ospf6_table_candidates *candidates)
{
	const struct ospf6_sr_lsa *lsa = advert->lsa;
	const struct in6_addr *address = &lsa->legacy.forwarding_address;
	struct ospf6_table_candidate *candidate;
	struct ospf6_sr_path path;

	if (!ospf6_border_path_to_asbr(sr->ospf6, lsa, &path))
		return;
	if (!IN6_IS_ADDR_UNSPECIFIED(address) &&
	    (!ospf6_sr_path_to_address(sr, SR_ALGORITHM_SPF, address, &path) ||
	     !ospf6_sr_path_suits_address(&path, lsa, advert->type)))
		return;

	if (lsa->legacy.type_2) {
		candidate = add_candidate(advert, OSPF6_PATH_TYPE_EXTERNAL2, &path, 0, candidates);
		candidate->path.u.cost_e2 = advert->metric;
		candidate->path.metric_type = 2;
	} else {
		candidate = add_candidate(advert, OSPF6_PATH_TYPE_EXTERNAL1, &path, advert->metric,
					  candidates);
	}
	candidate->path.tag = lsa->legacy.tag;
}

/* ospf6d's table has room for one entry from each LSA. */
static void drop_repeat(struct ospf6_table_candidates *candidates)
{
	struct ospf6_table_candidate *last = darr_last(candidates->items), *before = last - 1;

	if (!ospf6_route_is_same_origin(last, before))
		return;
	if (last->path.cost < before->path.cost)
		*before = *last;
	darr_setlen(candidates->items, darr_len(candidates->items) - 1);
}

static void collect(struct ospf6_sr *sr, struct ospf6_sr_dest *dest,
		    struct ospf6_table_candidates *candidates)
{
	struct ospf6_sr_advert *advert;

	frr_each (ospf6_sr_adverts, &dest->legacy, advert) {
		if (!ospf6_sr_advert_is_usable(advert))
			continue;

		if (advert->lsa->type == OSPF6_LSTYPE_INTRA_PREFIX)
			add_intra_area(sr->ospf6, advert, candidates);
		else if (advert->lsa->type == OSPF6_LSTYPE_INTER_PREFIX)
			add_inter_area(advert, candidates);
		else
			add_external(sr, advert, candidates);
		if (darr_len(candidates->items) > 1)
			drop_repeat(candidates);
	}
	ospf6_table_candidates_drop_drained(candidates);
}

enum ospf6_table_change ospf6_base_route_compute(struct ospf6_sr *sr, struct ospf6_sr_dest *dest,
						 struct ospf6_table_candidates *candidates)
{
	struct ospf6_route_table *table = sr->ospf6->route_table;
	struct ospf6_route gone = { .prefix = { .family = AF_INET6,
						.prefixlen = dest->prefix.prefixlen,
						.u.prefix6 = dest->prefix.prefix } };
	struct ospf6_route *route = ospf6_route_lookup(&gone.prefix, table);
	bool was_in_zebra = route && !route->connected;
	enum ospf6_table_change change;

	collect(sr, dest, candidates);
	if (!route && !darr_len(candidates->items))
		return OSPF6_TABLE_SAME;

	change = ospf6_base_table_set(sr, table, &gone.prefix, candidates);
	if (change != OSPF6_TABLE_FORWARDING)
		return change;

	route = ospf6_route_lookup(&gone.prefix, table);
	ospf6_calculation_note_route(sr, &dest->prefix, !route);
	if (ospf6_base_route_is_for_zebra(route))
		ospf6_zebra_route_update_add(route, sr->ospf6);
	else if (was_in_zebra)
		ospf6_zebra_route_delete_prefix(&gone, sr->ospf6);

	/* A connected route that comes or goes changes whose turn it is. */
	if (!ospf6_base_route_is_for_zebra(route))
		ospf6_sr_fib_reconsider(sr, &dest->prefix);
	return change;
}
