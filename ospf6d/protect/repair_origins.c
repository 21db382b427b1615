// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Where packets for a prefix leave an area's graph.
 */

#include <zebra.h>

#include "ospf6d/protect/repair_origins.h"
#include "ospf6d/route/path.h"
#include "ospf6d/route/prefix_label.h"
#include "ospf6d/spf/prefix_sid.h"
#include "ospf6d/spf/rules.h"

struct search {
	struct ospf6_sr *sr;
	struct ospf6_area *area;
	uint8_t algorithm;
	struct ospf6_origins *origins;

	/* The routes are those of a Flexible Algorithm's Prefix-SIDs. */
	bool by_label;

	/* Those of the routes that are repaired */
	unsigned int departures;
};

/* The merit has no length, since the lengths that count are those after the failure. */
static void add(struct search *search, const struct ospf6_merit *merit, uint32_t node,
		uint32_t cost)
{
	struct ospf6_origins *origins = search->origins;
	int order = darr_len(origins->items)
			    ? ospf6_select_route(merit, &origins->merit, search->departures)
			    : 0;

	if (order > 0)
		return;
	if (order < 0)
		darr_reset(origins->items);
	origins->merit = *merit;
	*darr_append(origins->items) = (struct path_origin){ node, cost };
}

static struct ospf6_merit merit_of(const struct search *search,
				   const struct ospf6_prefix_cost *cost)
{
	return (struct ospf6_merit){
		.kind = ospf6_locator_path_type(cost->type),
		.area_id = ntohl(search->area->area_id),
		.intra_area = true,
		.type_2_metric = ospf6_locator_is_type_2(cost->type) ? cost->metric : 0,
	};
}

static bool add_router(struct search *search, const struct ospf6_merit *merit, in_addr_t router,
		       uint8_t needed_bits, uint32_t cost)
{
	struct ospf6_sr_path path;

	if (router == search->sr->ospf6->router_id ||
	    !ospf6_sr_path_to_router(search->area, search->algorithm, router, needed_bits, &path))
		return false;
	add(search, merit, path.node, cost);
	return true;
}

/* False if no route follows it. */
static bool read_advert(const struct search *search, struct ospf6_sr_advert *advert,
			struct ospf6_prefix_cost *cost)
{
	*cost = (struct ospf6_prefix_cost){ advert->type, advert->metric };
	if (!ospf6_sr_lsa_covers(advert->lsa, search->area))
		return false;
	if (advert->locator &&
	    ospf6_algorithm_for_spf(advert->locator->algorithm) != search->algorithm)
		return false;
	if (search->by_label)
		return ospf6_prefix_cost_in(advert, search->area, search->algorithm, cost);
	return ospf6_sr_advert_is_usable(advert);
}

static void add_intra_area(struct search *search, const struct ospf6_sr_advert *advert,
			   const struct ospf6_merit *merit, uint32_t metric)
{
	const struct ospf6_sr_lsa *lsa = advert->lsa;
	struct ospf6_sr_path path;

	if (advert->locator || search->by_label)
		add_router(search, merit, lsa->router->id, 0, metric);
	else if (lsa->legacy.of_router)
		add_router(search, merit, lsa->legacy.owner, 0, metric);
	else if (lsa->legacy.of_lan &&
		 ospf6_sr_path_to_lan(search->area, lsa->legacy.owner, lsa->legacy.lan_id, &path))
		add(search, merit, path.node, metric);
}

static struct ospf6_sr_adverts_head *adverts_of(struct ospf6_sr_dest *dest, bool as_locator)
{
	return as_locator ? &dest->locators : &dest->legacy;
}

static void find_internal(struct search *search, struct ospf6_sr_adverts_head *adverts)
{
	struct ospf6_sr_advert *advert;
	struct ospf6_prefix_cost cost;

	frr_each (ospf6_sr_adverts, adverts, advert) {
		struct ospf6_merit merit;

		if (!read_advert(search, advert, &cost))
			continue;
		merit = merit_of(search, &cost);
		if (merit.kind == OSPF6_INTRA_AREA)
			add_intra_area(search, advert, &merit, cost.metric);
		else if (merit.kind == OSPF6_INTER_AREA)
			add_router(search, &merit, advert->lsa->router->id, OSPF6_ROUTER_BIT_B,
				   cost.metric);
	}
}

/* Of a Prefix-SID's path, "path" gets just the area and the type. */
static struct ospf6_sr_dest *dest_covering(const struct search *search,
					   const struct in6_addr *address,
					   struct ospf6_sr_path *path)
{
	const struct ospf6_prefix_label *label;

	if (search->by_label) {
		label = ospf6_prefix_label_covering(search->sr, address, search->algorithm);
		if (!label)
			return NULL;
		path->area = ospf6_area_lookup(label->route.area_id, search->sr->ospf6);
		path->intra_area = label->route.type == OSPF6_LOCATOR_INTRA_AREA;
		return ospf6_sr_db_dest(search->sr, &label->prefix);
	}
	if (!ospf6_sr_path_to_address(search->sr, search->algorithm, address, path))
		return NULL;

	if (path->kind == OSPF6_SR_PATH_LOCATOR_ROUTE)
		return ospf6_sr_db_dest(search->sr, &path->locator->prefix);
	return ospf6_sr_db_dest(search->sr, (const struct prefix_ipv6 *)&path->base->prefix);
}

static void add_forwarding_address(struct search *search, const struct ospf6_sr_advert *advert,
				   const struct ospf6_merit *merit, uint32_t metric)
{
	struct search inner = *search;
	struct ospf6_origins origins = {};
	struct ospf6_sr_path path = {};
	struct ospf6_sr_dest *dest = dest_covering(search, ospf6_sr_advert_address(advert), &path);

	if (!dest || !path.area || !ospf6_sr_path_suits_address(&path, advert->lsa, advert->type))
		return;

	inner.origins = &origins;
	find_internal(&inner, adverts_of(dest, path.kind == OSPF6_SR_PATH_LOCATOR_ROUTE));
	for (size_t i = 0; i < darr_len(origins.items); i++)
		add(search, merit, origins.items[i].node, path_sum(origins.items[i].cost, metric));
	darr_free(origins.items);
}

static void add_external(struct search *search, const struct ospf6_sr_advert *advert,
			 const struct ospf6_prefix_cost *cost)
{
	uint32_t metric = ospf6_locator_is_type_2(cost->type) ? 0 : cost->metric, to_asbr;
	struct ospf6_merit merit = merit_of(search, cost);
	struct ospf6_sr_asbr *entry;
	in_addr_t asbr = advert->lsa->router->id;
	struct ospf6_sr_path path;

	if (asbr == search->sr->ospf6->router_id)
		return;

	if (!IN6_IS_ADDR_UNSPECIFIED(ospf6_sr_advert_address(advert))) {
		if (advert->lsa->area
			    ? ospf6_sr_path_to_router(search->area, search->algorithm, asbr,
						      OSPF6_ROUTER_BIT_E, &path)
			    : ospf6_sr_path_to_asbr(search->sr, search->algorithm, asbr, &path))
			add_forwarding_address(search, advert, &merit, metric);
		return;
	}
	if (add_router(search, &merit, asbr, OSPF6_ROUTER_BIT_E, metric) || advert->lsa->area)
		return;

	merit.intra_area = false;
	ospf6_sr_each_summary(search->sr, asbr, entry)
		if (ospf6_sr_asbr_metric(entry, search->area, search->algorithm, &to_asbr))
			add_router(search, &merit, entry->lsa->router->id, OSPF6_ROUTER_BIT_B,
				   path_sum(to_asbr, metric));
}

struct path_destination ospf6_origins_find(struct ospf6_origins *origins, struct ospf6_area *area,
					   uint8_t algorithm, enum ospf6_sr_layer layer,
					   const struct prefix_ipv6 *prefix)
{
	struct search search = { area->ospf6->sr, area, algorithm, origins,
				 layer == OSPF6_SR_LAYER_BASE &&
					 ospf6_algorithm_is_flexible(algorithm) };
	struct ospf6_sr_dest *dest = ospf6_sr_db_dest(search.sr, prefix);
	struct ospf6_sr_adverts_head *adverts;
	struct ospf6_sr_advert *advert;
	struct ospf6_prefix_cost cost;

	if (layer != OSPF6_SR_LAYER_ROUTE && !search.by_label)
		search.departures = OSPF6_LIKE_STOCK;
	darr_reset(origins->items);
	if (!dest)
		return (struct path_destination){};

	adverts = adverts_of(dest, layer == OSPF6_SR_LAYER_ROUTE);
	find_internal(&search, adverts);
	if (!darr_len(origins->items))
		frr_each (ospf6_sr_adverts, adverts, advert)
			if (read_advert(&search, advert, &cost) &&
			    ospf6_locator_is_external(cost.type))
				add_external(&search, advert, &cost);
	return (struct path_destination){ .origins = origins->items,
					  .count = darr_len(origins->items) };
}
