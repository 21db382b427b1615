// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Views of the network: its routers, links, locators, SIDs, routes and prefixes.
 */

#include <zebra.h>

#include "ospf6d/fib/slots.h"
#include "ospf6d/mgmt/describe.h"
#include "ospf6d/mgmt/views.h"
#include "ospf6d/spf/rules.h"
#include "ospf6d/wire/behavior.h"
#include "ospf6d/spf/trees.h"

json_object *ospf6_view_row(json_object *rows, const struct ospf6_sr_router *router,
			    const struct ospf6_area *area)
{
	json_object *row = ospf6_json_row(rows);

	json_object_string_addf(row, "router", "%pI4", &router->id);
	if (area)
		json_object_string_addf(row, "area", "%pI4", &area->area_id);
	return row;
}

static void add_status(json_object *row, struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa,
		       enum ospf6_fault fault)
{
	const char *status = fault ? ospf6_fault_key(fault) : "ok";

	json_object_string_add(row, "status",
			       ospf6_sr_lsa_is_live(sr, lsa) ? status : "unreachableRouter");
}

/* A router without an RI LSA may still advertise locators. */
static bool is_node_in(struct ospf6_sr_router *router, struct ospf6_area *area)
{
	static const uint16_t fcodes[] = { OSPF6_FCODE_RI, OSPF6_FCODE_LOCATOR };
	struct ospf6_sr_lsa *lsa;

	for (size_t i = 0; i < array_size(fcodes); i++)
		ospf6_sr_each_lsa(router, fcodes[i], lsa)
			if (ospf6_sr_lsa_covers(lsa, area) &&
			    (lsa->area || ospf6_sr_tree_reach(area, router->id, NULL)))
				return true;
	return false;
}

static bool has_algorithm(const struct ospf6_filter *filter, const struct ospf6_ri *ri)
{
	return !filter->by_algorithm || ospf6_algorithms_have(&ri->algorithms, filter->algorithm);
}

bool ospf6_view_nodes(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	struct ospf6_sr_router *router = ospf6_walk_router(sr, walk);
	struct ospf6_area *area;
	struct listnode *node;

	if (!router)
		return false;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		struct ospf6_ri ri;
		json_object *row;

		if (!is_node_in(router, area))
			continue;
		ospf6_sr_router_ri(router, area, &ri);
		if (!has_algorithm(&walk->filter, &ri))
			continue;

		row = ospf6_view_row(rows, router, area);
		json_object_boolean_add(row, "reachable",
					ospf6_sr_tree_reach(area, router->id, NULL));
		ospf6_describe_ri(row, &ri);
	}
	return true;
}

/* The link's depths, and the router's where it gives none (RFC 8476 section 4) */
static void add_link(const struct ospf6_filter *filter, json_object *rows, struct ospf6_sr_lsa *lsa,
		     const struct ospf6_e_link *link)
{
	struct ospf6_ri ri;
	json_object *row;

	ospf6_sr_router_ri(lsa->router, lsa->area, &ri);
	if (!has_algorithm(filter, &ri))
		return;

	row = ospf6_view_row(rows, lsa->router, lsa->area);
	ri.msd.advertised = true;
	for (int kind = 0; kind < OSPF6_MSD_COUNT; kind++) {
		if (!link->msd.present[kind])
			continue;
		ri.msd.present[kind] = true;
		ri.msd.value[kind] = link->msd.value[kind];
	}
	ospf6_describe_link(row, &link->link);
	ospf6_describe_msd(row, &ri.msd);
}

bool ospf6_view_links(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	static const uint16_t fcodes[] = { OSPF6_FCODE_E_ROUTER, 0 };
	struct ospf6_sr_lsa *lsa = ospf6_walk_lsa(sr, walk, fcodes);

	for (size_t i = 0; lsa && lsa->area && i < lsa->e_router.link_count; i++) {
		const struct ospf6_e_link *link = &lsa->e_router.links[i];

		if (link->msd.advertised && ospf6_sr_link_msd(lsa, link) == &link->msd &&
		    ospf6_sr_topology_has_link(lsa->area, lsa->router->id, &link->link))
			add_link(&walk->filter, rows, lsa, link);
	}
	return lsa;
}

bool ospf6_view_locators(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	struct ospf6_sr_dest *dest = ospf6_walk_locator(sr, walk);
	struct ospf6_sr_advert *advert;
	bool anycast;

	if (!dest)
		return false;

	anycast = ospf6_sr_dest_is_anycast(sr, dest);
	ospf6_walk_each_advert(walk, &dest->locators, advert) {
		json_object *row;

		if (!ospf6_filter_router(&walk->filter, advert->lsa->router->id) ||
		    !ospf6_filter_algorithm(&walk->filter, advert->locator->algorithm))
			continue;
		row = ospf6_view_row(rows, advert->lsa->router, advert->lsa->area);
		ospf6_describe_locator(row, advert->locator, ospf6_sr_advert_options(advert));
		json_object_boolean_add(row, "anycast", anycast);
		add_status(row, sr, advert->lsa, ospf6_sr_locator_fault(advert));
	}
	return true;
}

static enum ospf6_fault sid_fault(const struct ospf6_sid *sid, enum ospf6_fault otherwise)
{
	return ospf6_behavior_name(sid->behavior) ? otherwise : OSPF6_FAULT_UNKNOWN_BEHAVIOR;
}

static void add_end_sids(struct ospf6_sr *sr, const struct ospf6_filter *filter, json_object *rows,
			 struct ospf6_sr_advert *advert)
{
	const struct ospf6_locator *locator = advert->locator;

	for (size_t i = 0; i < locator->sid_count; i++) {
		json_object *row;

		if (!ospf6_filter_algorithm(filter, locator->algorithm) ||
		    !ospf6_filter_sid(filter, &locator->sids[i].value))
			continue;
		row = ospf6_view_row(rows, advert->lsa->router, advert->lsa->area);
		ospf6_describe_sid(row, &locator->sids[i]);
		json_object_int_add(row, "algorithm", locator->algorithm);
		json_object_string_addf(row, "locator", "%pFX", &locator->prefix);
		add_status(row, sr, advert->lsa,
			   sid_fault(&locator->sids[i], ospf6_sr_locator_fault(advert)));
	}
}

static void add_end_x_sids(struct ospf6_sr *sr, const struct ospf6_filter *filter,
			   json_object *rows, struct ospf6_sr_lsa *lsa,
			   const struct ospf6_e_link *link)
{
	for (size_t i = 0; i < link->sid_count; i++) {
		const struct ospf6_sid *sid = &link->sids[i];
		json_object *row;

		if (!ospf6_filter_algorithm(filter, sid->algorithm) ||
		    !ospf6_filter_sid(filter, &sid->value))
			continue;
		row = ospf6_view_row(rows, lsa->router, lsa->area);
		ospf6_describe_sid(row, sid);
		json_object_string_addf(row, "neighbor", "%pI4",
					sid->kind == OSPF6_SID_LAN_END_X ? &sid->neighbor
									 : &link->link.neighbor);
		json_object_int_add(row, "interfaceId", link->link.interface_id);
		add_status(row, sr, lsa, sid_fault(sid, ospf6_sr_end_x_fault(sr, lsa, link, sid)));
	}
}

bool ospf6_view_sids(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	static const uint16_t fcodes[] = { OSPF6_FCODE_LOCATOR, OSPF6_FCODE_E_ROUTER, 0 };
	struct ospf6_sr_lsa *lsa = ospf6_walk_lsa(sr, walk, fcodes);

	if (!lsa)
		return false;

	if (ospf6_sr_lsa_fcode(lsa) == OSPF6_FCODE_LOCATOR)
		for (size_t i = 0; i < lsa->advert_count; i++)
			add_end_sids(sr, &walk->filter, rows, &lsa->adverts[i]);
	else
		for (size_t i = 0; i < lsa->e_router.link_count; i++)
			add_end_x_sids(sr, &walk->filter, rows, lsa, &lsa->e_router.links[i]);
	return true;
}

static const char *forwarded_by(struct ospf6_sr *sr, const struct ospf6_sr_dest *dest)
{
	enum ospf6_sr_layer holder = ospf6_sr_fib_holder(sr, &dest->prefix);

	if (holder == OSPF6_SR_LAYER_ROUTE)
		return "locator";
	return holder == OSPF6_SR_LAYER_BASE ? "legacy" : "local";
}

static bool leads_to(struct ospf6_sr *sr, struct ospf6_sr_dest *dest, in_addr_t id)
{
	struct ospf6_sr_router *router = ospf6_sr_db_router(sr, id);
	struct ospf6_sr_advert *advert;

	ospf6_sr_each_advert_of(&dest->locators, router, 0, advert)
		if (advert->best)
			return true;
	return false;
}

void ospf6_view_route(struct ospf6_sr *sr, const struct ospf6_filter *filter, json_object *rows,
		      struct ospf6_sr_dest *dest)
{
	const struct ospf6_locator_route *route = &dest->route;
	struct ospf6_sr_nexthops nexthops = {};
	json_object *row, *array;

	if (!route->type || !ospf6_filter_algorithm(filter, route->algorithm) ||
	    (filter->by_router && !leads_to(sr, dest, filter->router)))
		return;

	row = ospf6_json_row(rows);
	json_object_string_addf(row, "prefix", "%pFX", &dest->prefix);
	json_object_string_add(row, "routeType", ospf6_locator_type_name(route->type));
	json_object_int_add(row, "algorithm", route->algorithm);
	json_object_string_addf(row, "area", "%pI4", &route->area_id);
	json_object_int_add(row, "cost", route->cost);
	if (ospf6_locator_is_type_2(route->type))
		json_object_int_add(row, "type2Cost", route->type_2_cost);
	if (route->tag)
		json_object_int_add(row, "tag", route->tag);
	json_object_string_add(row, "forwardedBy", forwarded_by(sr, dest));

	array = ospf6_json_array(row, "nexthops");
	ospf6_sr_fib_route_nexthops(sr, &dest->prefix, &nexthops);
	for (size_t i = 0; i < nexthops.count; i++) {
		json_object *nexthop = ospf6_json_row(array);

		json_object_string_addf(nexthop, "address", "%pI6", &nexthops.items[i].address);
		json_object_string_add(nexthop, "interface",
				       ifindex2ifname(nexthops.items[i].ifindex,
						      sr->ospf6->vrf_id));
	}
}

bool ospf6_view_routes(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	struct ospf6_sr_dest *dest = ospf6_walk_locator(sr, walk);

	if (dest)
		ospf6_view_route(sr, &walk->filter, rows, dest);
	return dest;
}

static void add_prefix(json_object *rows, struct ospf6_sr_advert *advert, bool anycast)
{
	uint8_t options = ospf6_sr_advert_options(advert);
	json_object *row;

	if (!anycast && !(options & OSPF6_PREFIX_OPTION_N))
		return;

	row = ospf6_view_row(rows, advert->lsa->router, advert->lsa->area);
	json_object_string_addf(row, "prefix", "%pFX", &advert->dest->prefix);
	json_object_string_add(row, "lsaType", ospf6_lstype_name(htons(advert->lsa->type)));
	json_object_boolean_add(row, "anycast", anycast);
	ospf6_describe_prefix_options(row, options);
}

/* The first advert of a prefix brings all the others, unless just its router is wanted. */
static void add_prefixes(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows,
			 struct ospf6_sr_advert *advert)
{
	struct ospf6_sr_dest *dest = advert->dest;
	bool anycast;

	if (advert->locator || advert->extended ||
	    !ospf6_filter_prefix(&walk->filter, &dest->prefix))
		return;

	if (walk->filter.by_router) {
		add_prefix(rows, advert, ospf6_sr_dest_is_anycast(sr, dest));
	} else if (advert == ospf6_sr_adverts_first(&dest->legacy)) {
		anycast = ospf6_sr_dest_is_anycast(sr, dest);
		ospf6_walk_each_advert(walk, &dest->legacy, advert)
			add_prefix(rows, advert, anycast);
	}
}

bool ospf6_view_prefixes(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	struct ospf6_sr_lsa *lsa = ospf6_walk_lsa(sr, walk, NULL);
	struct ospf6_place *place = &walk->place;

	if (!lsa || place->index >= lsa->advert_count)
		return lsa;

	add_prefixes(sr, walk, rows, &lsa->adverts[place->index]);
	if (!place->stays) {
		place->advertiser = 0;
		place->stays = ++place->index < lsa->advert_count;
	}
	return true;
}
