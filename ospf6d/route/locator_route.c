// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Routes to other routers' locators.
 */

#include <zebra.h>

#include "ospf6d/route/locator_route.h"
#include "ospf6d/route/path.h"
#include "ospf6d/spf/rules.h"

/* Two ABRs with one range would send each other what it lacks (RFC 2328 section 16.2). */
static bool echoes_our_range(struct ospf6_sr *sr, const struct ospf6_sr_advert *advert)
{
	enum ospf6_locator_type type = advert->locator->type;

	if (type == OSPF6_LOCATOR_INTRA_AREA || ospf6_locator_is_nssa(type))
		return false;

	/* An NSSA's range is an external route, which an inter-area one beats. */
	return ospf6_sr_fib_is_set(sr, OSPF6_SR_LAYER_RANGE, &advert->dest->prefix) ||
	       (ospf6_locator_is_external(type) &&
		ospf6_sr_fib_is_set(sr, OSPF6_SR_LAYER_NSSA_RANGE, &advert->dest->prefix));
}

static bool consider(struct ospf6_sr *sr, struct ospf6_sr_advert *advert,
		     struct ospf6_candidate *out)
{
	const struct ospf6_locator *locator = advert->locator;

	/* With SR-MPLS alone we take part in it all the same, and must carry its SRv6 traffic. */
	if (!sr->config.srv6 && !ospf6_algorithm_is_flexible(locator->algorithm))
		return false;
	if (advert->lsa->router->id == sr->ospf6->router_id ||
	    !ospf6_sr_advert_is_usable(advert) || echoes_our_range(sr, advert))
		return false;

	*out = (struct ospf6_candidate){ .type = locator->type,
					 .algorithm = locator->algorithm,
					 .metric = locator->metric };
	return ospf6_candidate_find_path(sr, advert->lsa, &locator->forwarding_address, out);
}

static void install(struct ospf6_sr *sr, const struct ospf6_sr_advert *advert,
		    const struct ospf6_candidate *best, const struct ospf6_sr_nexthops *nexthops)
{
	struct ospf6_route kind = { .path.type = ospf6_locator_path_type(best->type) };
	struct ospf6_sr_dest *dest = advert->dest;
	struct ospf6_sr_entry entry;

	dest->route = ospf6_candidate_route(best);
	if (ospf6_locator_is_external(best->type))
		dest->route.tag = advert->locator->tag;

	memset(&entry, 0, sizeof(entry));
	entry.metric = ospf6_locator_is_type_2(best->type) ? best->metric : dest->route.cost;
	entry.tag = dest->route.tag;
	entry.distance = ospf6_distance_apply(&dest->prefix, &kind, sr->ospf6);
	ospf6_sr_fib_set(sr, OSPF6_SR_LAYER_ROUTE, &dest->prefix, &entry, nexthops);
}

void ospf6_locator_route_compute(struct ospf6_sr *sr, struct ospf6_sr_dest *dest)
{
	struct ospf6_candidate best = {}, candidate;
	struct ospf6_sr_nexthops nexthops;
	struct ospf6_sr_advert *advert, *first_best = NULL;

	sr->stats.locators++;
	if (IS_OSPF6_ABR(sr->ospf6))
		darr_push(sr->changes.relayed, dest->prefix);
	nexthops.count = 0;
	frr_each (ospf6_sr_adverts, &dest->locators, advert) {
		int order;

		advert->best = false;
		if (!consider(sr, advert, &candidate))
			continue;
		order = first_best ? ospf6_candidate_compare(&candidate, &best) : -1;
		if (order > 0)
			continue;

		if (order < 0) {
			for (struct ospf6_sr_advert *beaten = first_best;
			     beaten && beaten != advert;
			     beaten = ospf6_sr_adverts_next(&dest->locators, beaten))
				beaten->best = false;
			best = candidate;
			first_best = advert;
			nexthops.count = 0;
		}
		advert->best = true;
		ospf6_sr_path_add_nexthops(sr, &candidate.path, &nexthops);
	}

	if (first_best && nexthops.count) {
		install(sr, first_best, &best, &nexthops);
		return;
	}
	memset(&dest->route, 0, sizeof(dest->route));
	ospf6_sr_fib_unset(sr, OSPF6_SR_LAYER_ROUTE, &dest->prefix);
}

static bool crosses_a_border(struct ospf6_sr_dest *dest)
{
	struct ospf6_sr_advert *advert;

	frr_each (ospf6_sr_adverts, &dest->locators, advert)
		if (advert->locator->type != OSPF6_LOCATOR_INTRA_AREA &&
		    !ospf6_sr_lsa_is_ours(advert->lsa))
			return true;
	return false;
}

bool ospf6_locator_route_is_dependent(struct ospf6_sr_dest *dest)
{
	struct ospf6_sr_advert *advert;

	frr_each (ospf6_sr_adverts, &dest->locators, advert)
		if (ospf6_locator_is_dependent(advert->locator))
			return true;
	return false;
}

bool ospf6_locator_route_is_forwarded(struct ospf6_sr_dest *dest)
{
	struct ospf6_sr_advert *advert;

	frr_each (ospf6_sr_adverts, &dest->locators, advert)
		if (!IN6_IS_ADDR_UNSPECIFIED(&advert->locator->forwarding_address))
			return true;
	return false;
}

/* With NULL, all */
static void queue_those(struct ospf6_sr *sr, bool (*is_wanted)(struct ospf6_sr_dest *))
{
	struct ospf6_sr_dest *dest;

	frr_each (ospf6_sr_locator_dests, &sr->db->locators, dest)
		if (!is_wanted || is_wanted(dest))
			ospf6_sr_db_queue(sr, dest);
}

void ospf6_locator_routes_queue_all(struct ospf6_sr *sr)
{
	queue_those(sr, NULL);
}

void ospf6_locator_routes_queue_crossing(struct ospf6_sr *sr)
{
	if (sr->db->crossing)
		queue_those(sr, crosses_a_border);
}

void ospf6_locator_routes_queue_dependent(struct ospf6_sr *sr)
{
	if (sr->db->dependents)
		queue_those(sr, ospf6_locator_route_is_dependent);
}
