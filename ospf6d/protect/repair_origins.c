// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Where packets for a prefix leave an area's graph.
 */

#include <zebra.h>

#include "ospf6d/protect/repair_algo.h"
#include "ospf6d/protect/repair_origins.h"
#include "ospf6d/route/flex_asbr.h"
#include "ospf6d/route/path.h"
#include "ospf6d/route/prefix_label.h"
#include "ospf6d/spf/prefix_sid.h"
#include "ospf6d/spf/rules.h"
#include "ospf6d/spf/trees.h"

struct search {
	struct ospf6_sr *sr;
	struct ospf6_area *area;
	uint8_t algorithm;
	struct ospf6_origins *origins;

	/* The routes are those of a Flexible Algorithm's Prefix-SIDs. */
	bool by_label;
};

/* What a Locator TLV and a legacy LSA both say */
struct advertised {
	enum ospf6_locator_type type;
	uint32_t metric;
	const struct in6_addr *forwarding_address;
};

/* An external route's part in the choice and in the cost of its origins */
struct external {
	struct search *search;
	uint64_t rank;
	uint32_t cost;
};

static uint64_t rank_of(uint8_t path_type, uint32_t type_2_metric)
{
	return (uint64_t)path_type << 40 | (uint64_t)type_2_metric << 1;
}

static void add(struct search *search, uint64_t rank, uint32_t node, uint32_t cost)
{
	struct ospf6_origins *origins = search->origins;

	if (origins->count && rank > origins->rank)
		return;
	if (rank < origins->rank)
		origins->count = 0;
	if (origins->count == origins->room) {
		origins->room = origins->room * 2 + 4;
		origins->items = XREALLOC(MTYPE_OSPF6_REPAIR, origins->items,
					  origins->room * sizeof(*origins->items));
	}
	origins->rank = rank;
	origins->items[origins->count++] = (struct path_origin){ node, cost };
}

static bool add_router(struct search *search, uint64_t rank, in_addr_t router, uint8_t needed_bits,
		       uint32_t cost)
{
	struct ospf6_sr_path path;

	if (router == search->sr->ospf6->router_id ||
	    !ospf6_sr_path_to_router(search->area, search->algorithm, router, needed_bits, &path))
		return false;
	add(search, rank, path.node, cost);
	return true;
}

/* False if no route follows it. */
static bool read_advert(const struct search *search, struct ospf6_sr_advert *advert,
			struct advertised *advertised)
{
	const struct ospf6_locator *locator = advert->locator;
	const struct ospf6_sr_lsa *lsa = advert->lsa;
	struct ospf6_prefix_cost flexible;

	if (lsa->area ? lsa->area != search->area : !ospf6_area_has_externals(search->area))
		return false;

	if (locator) {
		*advertised = (struct advertised){ locator->type, locator->metric,
						   &locator->forwarding_address };
		return ospf6_algorithm_for_spf(locator->algorithm) == search->algorithm &&
		       !ospf6_sr_locator_fault(advert);
	}
	*advertised = (struct advertised){ ospf6_legacy_route_type(lsa, lsa->legacy.type_2),
					   advert->metric, &lsa->legacy.forwarding_address };
	if (search->by_label) {
		if (!ospf6_prefix_cost_in(advert, search->area, search->algorithm, &flexible))
			return false;
		advertised->type = flexible.type;
		advertised->metric = flexible.metric;
		return true;
	}
	return advertised->metric != OSPF_LS_INFINITY &&
	       !(advert->options & OSPF6_PREFIX_OPTION_NU) && !ospf6_sr_is_barred_default(advert);
}

static void add_intra_area(struct search *search, const struct ospf6_sr_advert *advert,
			   uint32_t metric)
{
	const struct ospf6_sr_lsa *lsa = advert->lsa;
	uint64_t rank = rank_of(OSPF6_PATH_TYPE_INTRA, 0);
	struct ospf6_sr_path path;

	if (advert->locator || search->by_label)
		add_router(search, rank, lsa->router->id, 0, metric);
	else if (lsa->legacy.of_router)
		add_router(search, rank, lsa->legacy.owner, 0, metric);
	else if (lsa->legacy.of_lan &&
		 ospf6_sr_path_to_lan(search->area, lsa->legacy.owner, lsa->legacy.lan_id, &path))
		add(search, rank, path.node, metric);
}

static struct ospf6_sr_adverts_head *adverts_of(struct ospf6_sr_dest *dest, bool as_locator)
{
	return as_locator ? &dest->locators : &dest->legacy;
}

static void find_internal(struct search *search, struct ospf6_sr_adverts_head *adverts)
{
	struct ospf6_sr_advert *advert;
	struct advertised advertised;

	frr_each (ospf6_sr_adverts, adverts, advert) {
		if (!read_advert(search, advert, &advertised))
			continue;
		if (advertised.type == OSPF6_LOCATOR_INTRA_AREA)
			add_intra_area(search, advert, advertised.metric);
		else if (advertised.type == OSPF6_LOCATOR_INTER_AREA)
			add_router(search, rank_of(OSPF6_PATH_TYPE_INTER, 0),
				   advert->lsa->router->id, OSPF6_ROUTER_BIT_B, advertised.metric);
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

static void add_forwarding_address(const struct external *external, const struct ospf6_sr_lsa *lsa,
				   const struct advertised *advertised)
{
	struct search *search = external->search, inner = *search;
	struct ospf6_origins origins = {};
	struct ospf6_sr_path path = {};
	struct ospf6_sr_dest *dest = dest_covering(search, advertised->forwarding_address, &path);

	if (!dest || !path.area || !ospf6_sr_path_suits_address(&path, lsa, advertised->type))
		return;

	inner.origins = &origins;
	find_internal(&inner, adverts_of(dest, path.kind == OSPF6_SR_PATH_LOCATOR_ROUTE));
	for (size_t i = 0; i < origins.count; i++)
		add(search, external->rank, origins.items[i].node,
		    path_sum(origins.items[i].cost, external->cost));
	ospf6_origins_fini(&origins);
}

static void add_abr(void *arg, in_addr_t abr, uint32_t metric)
{
	const struct external *external = arg;

	add_router(external->search, external->rank, abr, OSPF6_ROUTER_BIT_B,
		   path_sum(metric, external->cost));
}

static void add_external(struct search *search, const struct ospf6_sr_advert *advert,
			 const struct advertised *advertised)
{
	bool type_2 = ospf6_locator_is_type_2(advertised->type);
	uint8_t path_type = ospf6_locator_path_type(advertised->type);
	struct external external = { search, rank_of(path_type, type_2 ? advertised->metric : 0),
				     type_2 ? 0 : advertised->metric };
	in_addr_t asbr = advert->lsa->router->id;
	struct ospf6_sr_path path;

	if (asbr == search->sr->ospf6->router_id)
		return;

	if (!IN6_IS_ADDR_UNSPECIFIED(advertised->forwarding_address)) {
		if (advert->lsa->area
			    ? ospf6_sr_path_to_router(search->area, search->algorithm, asbr,
						      OSPF6_ROUTER_BIT_E, &path)
			    : ospf6_sr_path_to_asbr(search->sr, search->algorithm, asbr, &path))
			add_forwarding_address(&external, advert->lsa, advertised);
		return;
	}
	if (add_router(search, external.rank, asbr, OSPF6_ROUTER_BIT_E, external.cost) ||
	    advert->lsa->area)
		return;

	/* Our routes follow RFC 2328 section 16.4.1, which ospf6d's own do not. */
	if ((advert->locator || search->by_label) && search->area->area_id != OSPF_AREA_BACKBONE)
		external.rank++;
	ospf6_asbr_each_summary(search->area, search->algorithm, asbr, add_abr, &external);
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
	struct advertised advertised;

	origins->count = 0;
	if (!dest)
		return (struct path_destination){};

	adverts = adverts_of(dest, layer == OSPF6_SR_LAYER_ROUTE);
	find_internal(&search, adverts);
	if (!origins->count)
		frr_each (ospf6_sr_adverts, adverts, advert)
			if (read_advert(&search, advert, &advertised) &&
			    ospf6_locator_is_external(advertised.type))
				add_external(&search, advert, &advertised);
	return (struct path_destination){ .origins = origins->items, .count = origins->count };
}

void ospf6_origins_fini(struct ospf6_origins *origins)
{
	XFREE(MTYPE_OSPF6_REPAIR, origins->items);
	memset(origins, 0, sizeof(*origins));
}
