// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Routes to other routers' locators.
 *
 * Each route type is calculated as its legacy LSA would be (RFC 9513 section 5): RFC 2328
 * sections 16.1 and 16.2, and RFC 3101 section 2.5 for externals.
 */

#include <zebra.h>

#include "ospf6d/ospf6_locator_route.h"
#include "ospf6d/ospf6_sr_rules.h"
#include "ospf6d/ospf6_sr_topology.h"
#include "ospf6d/ospf6_sr_way.h"

struct candidate {
	struct ospf6_sr_advert *advert;
	struct ospf6_way way;
	uint64_t length;
};

static bool way_external(struct ospf6_sr *sr, const struct ospf6_sr_advert *advert,
			 struct ospf6_way *way)
{
	const struct in6_addr *address = &advert->locator->forwarding_address;
	bool nssa = ospf6_locator_is_nssa(advert->locator->type);
	struct ospf6_area *area = advert->lsa->area;
	uint8_t algorithm = advert->locator->algorithm;
	in_addr_t asbr = advert->lsa->router->id;

	if (area ? !ospf6_way_to_router(area, algorithm, asbr, OSPF6_ROUTER_BIT_E, way)
		 : !ospf6_way_to_asbr(sr, algorithm, asbr, way))
		return false;
	if (IN6_IS_ADDR_UNSPECIFIED(address))
		return true;
	if (!ospf6_way_to_address(sr, algorithm, address, way))
		return false;
	return nssa ? way->intra_area && way->area == area : ospf6_area_has_externals(way->area);
}

static bool way_inter_area(struct ospf6_sr *sr, const struct ospf6_sr_advert *advert,
			   struct ospf6_way *way)
{
	if (!ospf6_area_has_summaries(advert->lsa->area, advert->locator->algorithm))
		return false;
	return ospf6_way_to_router(advert->lsa->area, advert->locator->algorithm,
				   advert->lsa->router->id, OSPF6_ROUTER_BIT_B, way);
}

static bool way_intra_area(struct ospf6 *ospf6, const struct ospf6_sr_advert *advert,
			   struct ospf6_way *best)
{
	struct ospf6_area *area;
	struct listnode *node;
	struct ospf6_way way;

	best->area = NULL;
	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area))
		if (ospf6_sr_lsa_covers(advert->lsa, area) &&
		    ospf6_way_to_router(area, advert->locator->algorithm, advert->lsa->router->id,
					0, &way) &&
		    (!best->area || way.length < best->length))
			*best = way;
	return best->area;
}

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

static bool consider(struct ospf6_sr *sr, struct ospf6_sr_advert *advert, struct candidate *out)
{
	const struct ospf6_locator *locator = advert->locator;
	bool found;

	if (!sr->config.srv6 || advert->lsa->router->id == sr->ospf6->router_id ||
	    ospf6_sr_locator_fault(advert) || echoes_our_range(sr, advert))
		return false;

	if (locator->type == OSPF6_LOCATOR_INTRA_AREA)
		found = way_intra_area(sr->ospf6, advert, &out->way);
	else if (locator->type == OSPF6_LOCATOR_INTER_AREA)
		found = way_inter_area(sr, advert, &out->way);
	else
		found = way_external(sr, advert, &out->way);
	if (!found)
		return false;

	out->advert = advert;
	out->length = out->way.length;
	if (!ospf6_locator_is_type_2(locator->type))
		out->length = ospf6_length_plus(out->length, locator->metric);
	return true;
}

/* Below zero if "a" is preferred; zero if the two share the traffic. */
static int compare(const struct candidate *a, const struct candidate *b)
{
	const struct ospf6_locator *x = a->advert->locator, *y = b->advert->locator;
	bool external = ospf6_locator_is_external(x->type);

	if (ospf6_locator_path_type(x->type) != ospf6_locator_path_type(y->type))
		return numcmp(ospf6_locator_path_type(x->type), ospf6_locator_path_type(y->type));
	if (ospf6_algorithm_plane(x->algorithm) != ospf6_algorithm_plane(y->algorithm))
		return numcmp(x->algorithm, y->algorithm);
	if (ospf6_locator_is_type_2(x->type) && x->metric != y->metric)
		return numcmp(x->metric, y->metric);
	if (external && ospf6_way_is_favored(&a->way) != ospf6_way_is_favored(&b->way))
		return ospf6_way_is_favored(&a->way) ? -1 : 1;
	if (a->length != b->length)
		return numcmp(a->length, b->length);
	if (x->algorithm != y->algorithm || external)
		return numcmp(x->algorithm, y->algorithm);
	return numcmp(ntohl(a->way.area->area_id), ntohl(b->way.area->area_id));
}

static void install(struct ospf6_sr *sr, struct ospf6_sr_dest *dest, const struct candidate *best,
		    const struct ospf6_sr_nexthops *nexthops)
{
	const struct ospf6_locator *locator = best->advert->locator;
	struct ospf6_route kind = { .path.type = ospf6_locator_path_type(locator->type) };
	bool type_2 = ospf6_locator_is_type_2(locator->type);
	struct ospf6_sr_entry entry;

	dest->route = (struct ospf6_locator_route){
		.type = locator->type,
		.algorithm = locator->algorithm,
		.area_id = best->way.area->area_id,
		.length = best->length,
		.cost = path_distance(best->length),
		.type_2_cost = type_2 ? locator->metric : 0,
		.tag = ospf6_locator_is_external(locator->type) ? locator->tag : 0,
	};

	memset(&entry, 0, sizeof(entry));
	entry.metric = type_2 ? locator->metric : dest->route.cost;
	entry.tag = dest->route.tag;
	entry.distance = ospf6_distance_apply(&dest->prefix, &kind, sr->ospf6);
	ospf6_sr_fib_set(sr, OSPF6_SR_LAYER_ROUTE, &dest->prefix, &entry, nexthops);
}

static void compute(struct ospf6_sr *sr, struct ospf6_sr_dest *dest)
{
	struct candidate best = {}, candidate;
	struct ospf6_sr_nexthops nexthops;
	struct ospf6_sr_advert *advert;

	nexthops.count = 0;
	frr_each (ospf6_sr_adverts, &dest->locators, advert) {
		int order;

		advert->best = false;
		if (!consider(sr, advert, &candidate))
			continue;
		order = best.advert ? compare(&candidate, &best) : -1;
		if (order > 0)
			continue;

		if (order < 0) {
			for (struct ospf6_sr_advert *beaten = best.advert;
			     beaten && beaten != advert;
			     beaten = ospf6_sr_adverts_next(&dest->locators, beaten))
				beaten->best = false;
			best = candidate;
			nexthops.count = 0;
		}
		advert->best = true;
		ospf6_way_add_nexthops(sr, &candidate.way, &nexthops);
	}

	if (best.advert && nexthops.count) {
		install(sr, dest, &best, &nexthops);
		return;
	}
	memset(&dest->route, 0, sizeof(dest->route));
	ospf6_sr_fib_unset(sr, OSPF6_SR_LAYER_ROUTE, &dest->prefix);
}

static bool crosses_a_border(struct ospf6_sr_dest *dest)
{
	struct ospf6_sr_advert *advert;

	frr_each (ospf6_sr_adverts, &dest->locators, advert)
		if (advert->locator->type != OSPF6_LOCATOR_INTRA_AREA)
			return true;
	return false;
}

static bool is_dependent(struct ospf6_sr_dest *dest)
{
	struct ospf6_sr_advert *advert;

	frr_each (ospf6_sr_adverts, &dest->locators, advert)
		if (ospf6_locator_is_dependent(advert->locator))
			return true;
	return false;
}

bool ospf6_locator_routes_reconcile(struct ospf6_sr *sr, unsigned int work)
{
	bool any = ospf6_sr_dest_queue_count(&sr->db->changed);
	struct ospf6_sr_dest *dest;

	while ((dest = ospf6_sr_dest_queue_pop(&sr->db->changed))) {
		compute(sr, dest);
		ospf6_sr_db_tidy(sr, dest);
	}
	if (work & (OSPF6_SR_ROUTES | OSPF6_SR_BORDER_ROUTES)) {
		any = true;
		frr_each (ospf6_sr_locator_dests, &sr->db->locators, dest)
			if ((work & OSPF6_SR_ROUTES) || crosses_a_border(dest))
				compute(sr, dest);
	}
	if (any && sr->db->dependents)
		frr_each (ospf6_sr_locator_dests, &sr->db->locators, dest)
			if (is_dependent(dest))
				compute(sr, dest);
	return any;
}
