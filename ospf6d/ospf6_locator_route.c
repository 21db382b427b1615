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

/* The way to the router, or the forwarding address, that an advertisement points at */
struct way {
	struct ospf6_area *area;
	uint32_t distance;
	bool intra_area;

	/* A node in the area's tree, unless it is one of ospf6d's own routes */
	uint32_t node;
	struct ospf6_route *base;
};

struct candidate {
	struct ospf6_sr_advert *advert;
	struct way way;
	uint32_t cost;
};

static bool carries_externals(const struct ospf6_area *area)
{
	return !IS_AREA_STUB(area) && !IS_AREA_NSSA(area);
}

static bool way_to_router(struct ospf6_area *area, in_addr_t router, uint8_t needed_bits,
			  struct way *way)
{
	struct ospf6_sr_reached reached;

	if (!ospf6_sr_topology_reach(area, router, &reached) ||
	    (reached.bits & needed_bits) != needed_bits)
		return false;

	*way = (struct way){ .area = area,
			     .distance = reached.distance,
			     .intra_area = true,
			     .node = reached.node };
	return true;
}

static bool way_of_route(struct ospf6 *ospf6, struct ospf6_route *route, struct way *way)
{
	*way = (struct way){ .area = ospf6_area_lookup(route->path.area_id, ospf6),
			     .distance = route->path.cost,
			     .intra_area = route->path.type == OSPF6_PATH_TYPE_INTRA,
			     .base = route };
	return way->area && (way->intra_area || route->path.type == OSPF6_PATH_TYPE_INTER);
}

/* RFC 2328 section 16.4.1 */
static bool is_favored(const struct way *way)
{
	return way->intra_area && way->area->area_id != OSPF_AREA_BACKBONE;
}

static bool is_better_to_asbr(const struct way *a, const struct way *b)
{
	if (!b->area || is_favored(a) != is_favored(b))
		return !b->area || is_favored(a);
	if (a->distance != b->distance)
		return a->distance < b->distance;
	return ntohl(a->area->area_id) > ntohl(b->area->area_id);
}

static bool way_to_asbr(struct ospf6 *ospf6, in_addr_t router, struct way *best)
{
	struct ospf6_route *route;
	struct ospf6_area *area;
	struct listnode *node;
	struct prefix name;
	struct way way;

	best->area = NULL;
	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area))
		if (carries_externals(area) &&
		    way_to_router(area, router, OSPF6_ROUTER_BIT_E, &way) &&
		    is_better_to_asbr(&way, best))
			*best = way;

	/* Within one area, a path of its own beats a summary. */
	ospf6_linkstate_prefix(router, 0, &name);
	for (route = ospf6_route_lookup(&name, ospf6->brouter_table);
	     route && ospf6_route_is_prefix(&name, route); route = route->next)
		if (way_of_route(ospf6, route, &way) && !way.intra_area &&
		    carries_externals(way.area) && !ospf6_sr_topology_reach(way.area, router, NULL) &&
		    is_better_to_asbr(&way, best))
			*best = way;
	return best->area;
}

static bool way_to_address(struct ospf6 *ospf6, const struct in6_addr *address, struct way *way)
{
	struct prefix host = { .family = AF_INET6,
			       .prefixlen = IPV6_MAX_BITLEN,
			       .u.prefix6 = *address };
	struct ospf6_route *route = ospf6_route_lookup_bestmatch(&host, ospf6->route_table);

	return route && !if_lookup_address_local(address, AF_INET6, ospf6->vrf_id) &&
	       way_of_route(ospf6, route, way);
}

static bool way_external(struct ospf6 *ospf6, const struct ospf6_sr_advert *advert, struct way *way)
{
	const struct in6_addr *address = &advert->locator->forwarding_address;
	bool nssa = ospf6_locator_is_nssa(advert->locator->type);
	struct ospf6_area *area = advert->lsa->area;
	in_addr_t asbr = advert->lsa->router->id;

	if (area ? !way_to_router(area, asbr, OSPF6_ROUTER_BIT_E, way)
		 : !way_to_asbr(ospf6, asbr, way))
		return false;
	if (IN6_IS_ADDR_UNSPECIFIED(address))
		return true;
	if (!way_to_address(ospf6, address, way))
		return false;
	return nssa ? way->intra_area && way->area == area : carries_externals(way->area);
}

/* An ABR heeds only the backbone's summaries, unless it is cut off from it (RFC 3509). */
static bool way_inter_area(struct ospf6_sr *sr, const struct ospf6_sr_advert *advert,
			   struct way *way)
{
	const struct ospf6_area *backbone = sr->ospf6->backbone;

	if (backbone && backbone->full_nbrs && advert->lsa->area != backbone)
		return false;
	return way_to_router(advert->lsa->area, advert->lsa->router->id, OSPF6_ROUTER_BIT_B, way);
}

static bool way_intra_area(struct ospf6 *ospf6, const struct ospf6_sr_advert *advert,
			   struct way *best)
{
	struct ospf6_area *area;
	struct listnode *node;
	struct way way;

	best->area = NULL;
	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area))
		if (ospf6_sr_lsa_covers(advert->lsa, area) &&
		    way_to_router(area, advert->lsa->router->id, 0, &way) &&
		    (!best->area || way.distance < best->distance))
			*best = way;
	return best->area;
}

/* Two ABRs with one range would send each other what it lacks (RFC 2328 section 16.2). */
static bool echoes_our_range(struct ospf6_sr *sr, const struct ospf6_sr_advert *advert)
{
	return advert->locator->type != OSPF6_LOCATOR_INTRA_AREA &&
	       !ospf6_locator_is_nssa(advert->locator->type) &&
	       ospf6_sr_fib_is_set(sr, OSPF6_SR_LAYER_RANGE, &advert->dest->prefix);
}

static bool consider(struct ospf6_sr *sr, struct ospf6_sr_advert *advert, struct candidate *out)
{
	const struct ospf6_locator *locator = advert->locator;
	bool found;

	if (advert->lsa->router->id == sr->ospf6->router_id || ospf6_sr_locator_fault(advert) ||
	    echoes_our_range(sr, advert))
		return false;

	if (locator->type == OSPF6_LOCATOR_INTRA_AREA)
		found = way_intra_area(sr->ospf6, advert, &out->way);
	else if (locator->type == OSPF6_LOCATOR_INTER_AREA)
		found = way_inter_area(sr, advert, &out->way);
	else
		found = way_external(sr->ospf6, advert, &out->way);
	if (!found)
		return false;

	out->advert = advert;
	out->cost = path_sum(out->way.distance,
			     ospf6_locator_is_type_2(locator->type) ? 0 : locator->metric);
	return true;
}

static uint8_t path_type_of(enum ospf6_locator_type type)
{
	if (ospf6_locator_is_external(type))
		return ospf6_locator_is_type_2(type) ? OSPF6_PATH_TYPE_EXTERNAL2
						     : OSPF6_PATH_TYPE_EXTERNAL1;
	return type == OSPF6_LOCATOR_INTRA_AREA ? OSPF6_PATH_TYPE_INTRA : OSPF6_PATH_TYPE_INTER;
}

/* Below zero if "a" is preferred; zero if the two share the traffic. */
static int compare(const struct candidate *a, const struct candidate *b)
{
	const struct ospf6_locator *x = a->advert->locator, *y = b->advert->locator;
	bool external = ospf6_locator_is_external(x->type);

	if (path_type_of(x->type) != path_type_of(y->type))
		return numcmp(path_type_of(x->type), path_type_of(y->type));
	if (ospf6_locator_is_type_2(x->type) && x->metric != y->metric)
		return numcmp(x->metric, y->metric);
	if (external && is_favored(&a->way) != is_favored(&b->way))
		return is_favored(&a->way) ? -1 : 1;
	if (a->cost != b->cost)
		return numcmp(a->cost, b->cost);
	if (x->algorithm != y->algorithm || external)
		return numcmp(x->algorithm, y->algorithm);
	return numcmp(ntohl(a->way.area->area_id), ntohl(b->way.area->area_id));
}

static void add_nexthops(struct ospf6 *ospf6, const struct candidate *candidate,
			 struct ospf6_sr_nexthops *nexthops)
{
	const struct in6_addr *forwarding = &candidate->advert->locator->forwarding_address;
	const struct way *way = &candidate->way;
	struct ospf6_nexthop *base;
	struct listnode *node;

	if (!way->base) {
		ospf6_sr_topology_add_nexthops(way->area, way->node, nexthops);
		return;
	}

	for (ALL_LIST_ELEMENTS_RO(way->base->nh_list, node, base)) {
		struct ospf6_sr_nexthop nexthop = { base->ifindex, base->address };

		/* On one of our own links, the forwarding address is the next hop. */
		if (IN6_IS_ADDR_UNSPECIFIED(&nexthop.address))
			nexthop.address = *forwarding;
		if (nexthop.ifindex)
			ospf6_sr_nexthops_add(nexthops, &nexthop);
	}
}

static void install(struct ospf6_sr *sr, struct ospf6_sr_dest *dest, const struct candidate *best,
		    const struct ospf6_sr_nexthops *nexthops)
{
	const struct ospf6_locator *locator = best->advert->locator;
	struct ospf6_route kind = { .path.type = path_type_of(locator->type) };
	bool type_2 = ospf6_locator_is_type_2(locator->type);
	struct ospf6_sr_entry entry;

	dest->route = (struct ospf6_locator_route){
		.type = locator->type,
		.algorithm = locator->algorithm,
		.area_id = best->way.area->area_id,
		.cost = best->cost,
		.type_2_cost = type_2 ? locator->metric : 0,
		.tag = ospf6_locator_is_external(locator->type) ? locator->tag : 0,
	};

	memset(&entry, 0, sizeof(entry));
	entry.metric = type_2 ? locator->metric : best->cost;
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
			for (struct ospf6_sr_advert *beaten = best.advert; beaten && beaten != advert;
			     beaten = ospf6_sr_adverts_next(&dest->locators, beaten))
				beaten->best = false;
			best = candidate;
			nexthops.count = 0;
		}
		advert->best = true;
		add_nexthops(sr->ospf6, &candidate, &nexthops);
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

bool ospf6_locator_routes_reconcile(struct ospf6_sr *sr, unsigned int work)
{
	bool any = ospf6_sr_dest_queue_count(&sr->db->changed);
	struct ospf6_sr_dest *dest;

	while ((dest = ospf6_sr_dest_queue_pop(&sr->db->changed))) {
		compute(sr, dest);
		ospf6_sr_db_tidy(sr, dest);
	}
	if (!(work & (OSPF6_SR_ROUTES | OSPF6_SR_BORDER_ROUTES)))
		return any;

	frr_each (ospf6_sr_locator_dests, &sr->db->locators, dest)
		if ((work & OSPF6_SR_ROUTES) || crosses_a_border(dest))
			compute(sr, dest);
	return true;
}
