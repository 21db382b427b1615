// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our locators in the legacy LSAs, for routers without SRv6 (RFC 9513 section 5).
 *
 * An external locator enters ospf6d's table of redistributed routes, under the one route
 * type that cannot be redistributed, and ospf6d originates it like any other.
 * The locator of a Flexible Algorithm has no twin.
 */

#include <zebra.h>

#include "ospf6d/ospf6_locator_twin.h"

static struct ospf6_route *twin_route(struct ospf6 *ospf6, const struct ospf6_own_locator *locator)
{
	struct ospf6_route *route = ospf6_route_create(ospf6);

	route->type = OSPF6_DEST_TYPE_NETWORK;
	prefix_copy(&route->prefix, &locator->prefix);
	route->prefix_options = ospf6_own_locator_options(locator);
	route->path.cost = locator->config.metric;
	return route;
}

void ospf6_locator_twins_add(struct ospf6_sr *sr, const struct ospf6_area *area,
			     struct ospf6_route_table *prefixes)
{
	struct ospf6_own_locator *locator;

	frr_each (ospf6_own_locators, &sr->srv6->locators, locator) {
		struct ospf6_route *route;

		if (!ospf6_own_locator_is_defined(locator) || locator->config.external ||
		    ospf6_algorithm_is_flexible(locator->config.algorithm))
			continue;
		route = twin_route(sr->ospf6, locator);
		route->path.type = OSPF6_PATH_TYPE_INTRA;
		route->path.area_id = area->area_id;
		ospf6_route_add(route, prefixes);
	}
}

/* ospf6d sends only those that turn out to differ. */
static void schedule_lsas(struct ospf6 *ospf6, bool asbr_changed)
{
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area)) {
		OSPF6_INTRA_PREFIX_LSA_SCHEDULE_STUB(area);
		if (asbr_changed)
			OSPF6_ROUTER_LSA_SCHEDULE(area);
	}
}

/* Both return true if we may have become an ASBR, or ceased to be one. */
static bool remove_external(struct ospf6 *ospf6, const struct ospf6_own_locator *locator)
{
	struct prefix prefix = {};
	uint32_t count = ospf6->external_table->count;

	prefix_copy(&prefix, &locator->prefix);
	if (ospf6_route_lookup(&prefix, ospf6->external_table))
		ospf6_asbr_redistribute_remove(ZEBRA_ROUTE_OSPF6, 0, &prefix, ospf6);
	return count != ospf6->external_table->count;
}

static bool update_external(struct ospf6 *ospf6, const struct ospf6_own_locator *locator)
{
	struct ospf6_external_info *info;
	struct ospf6_route *route;
	struct prefix prefix = {};
	bool added = false;

	prefix_copy(&prefix, &locator->prefix);
	route = ospf6_route_lookup(&prefix, ospf6->external_table);
	if (!route) {
		route = twin_route(ospf6, locator);
		info = XCALLOC(MTYPE_OSPF6_EXTERNAL_INFO, sizeof(*info));
		info->type = ZEBRA_ROUTE_OSPF6;
		route->route_option = info;
		route = ospf6_route_add(route, ospf6->external_table);
		added = true;
	}

	/* A redistributed route to the same prefix is twin enough. */
	info = route->route_option;
	if (info->type != ZEBRA_ROUTE_OSPF6)
		return false;

	route->prefix_options = ospf6_own_locator_options(locator);
	route->path.cost = locator->config.metric;
	route->path.metric_type = locator->config.external_type_2 ? 2 : 1;
	info->tag = locator->config.tag;
	info->forwarding = locator->config.forwarding_address;
	ospf6_handle_external_lsa_origination(ospf6, route, &prefix);
	return added;
}

void ospf6_locator_twin_update(struct ospf6 *ospf6, const struct ospf6_own_locator *locator)
{
	schedule_lsas(ospf6, locator->config.external ? update_external(ospf6, locator)
						      : remove_external(ospf6, locator));
}

void ospf6_locator_twin_withdraw(struct ospf6 *ospf6, const struct ospf6_own_locator *locator)
{
	/* Across a graceful restart the neighbors keep our LSAs. */
	if (!ospf6->gr_info.prepare_in_progress)
		schedule_lsas(ospf6, remove_external(ospf6, locator));
}
