// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our locators in the legacy LSAs, for routers without SRv6 (RFC 9513 section 5).
 *
 * An external locator enters ospf6d's table of redistributed routes, under the one route
 * type that cannot be redistributed, and ospf6d originates it like any other.
 * The locator of a Flexible Algorithm has no twin.
 */

#include <zebra.h>

#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/sid/locator_twin.h"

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

static struct ospf6_route *external_at(struct ospf6 *ospf6, const struct ospf6_own_locator *locator)
{
	struct prefix prefix = {};

	prefix_copy(&prefix, &locator->prefix);
	return ospf6_route_lookup(&prefix, ospf6->external_table);
}

static bool is_ours(const struct ospf6_route *route)
{
	const struct ospf6_external_info *info = route->route_option;

	return info->type == ZEBRA_ROUTE_OSPF6;
}

/* The end of a graceful restart originates the whole table. */
static void originate_external(struct ospf6 *ospf6, struct ospf6_route *route)
{
	if (ospf6->router_id && !ospf6->inst_shutdown && !ospf6->gr_info.restart_in_progress)
		ospf6_handle_external_lsa_origination(ospf6, route, &route->prefix);
}

/* Both return true if we have become an ASBR, or may have ceased to be one. */
static bool remove_external(struct ospf6 *ospf6, const struct ospf6_own_locator *locator)
{
	struct ospf6_route *route = external_at(ospf6, locator);
	struct prefix prefix = {};

	if (!route)
		return false;
	if (!is_ours(route)) {
		route->prefix_options = 0;
		originate_external(ospf6, route);
		return false;
	}

	prefix_copy(&prefix, &locator->prefix);
	ospf6_asbr_redistribute_remove(ZEBRA_ROUTE_OSPF6, 0, &prefix, ospf6);
	return true;
}

static bool update_external(struct ospf6 *ospf6, const struct ospf6_own_locator *locator)
{
	struct ospf6_route *route = external_at(ospf6, locator);
	struct ospf6_external_info *info;
	bool added = !route;

	if (added) {
		route = twin_route(ospf6, locator);
		info = XCALLOC(MTYPE_OSPF6_EXTERNAL_INFO, sizeof(*info));
		info->type = ZEBRA_ROUTE_OSPF6;
		route->route_option = info;
		route = ospf6_route_add(route, ospf6->external_table);
	}

	/* A redistributed route to the same prefix is twin enough, given the locator's options. */
	route->prefix_options = ospf6_own_locator_options(locator);
	if (is_ours(route)) {
		info = route->route_option;
		route->path.cost = locator->config.metric;
		route->path.metric_type = locator->config.external_type_2 ? 2 : 1;
		info->tag = locator->config.tag;
		info->forwarding = locator->config.forwarding_address;
	}
	originate_external(ospf6, route);
	return added;
}

/* Takes the twin out of the table, and leaves its LSAs. */
static void abandon_external(struct ospf6 *ospf6, const struct ospf6_own_locator *locator)
{
	struct ospf6_route *route = external_at(ospf6, locator);
	struct ospf6_external_info *info;

	if (!route || !is_ours(route))
		return;

	info = route->route_option;
	if (route->aggr_route)
		hash_release(route->aggr_route->match_extnl_hash, route);
	ospf6_route_remove(route, ospf6->external_table);
	XFREE(MTYPE_OSPF6_EXTERNAL_INFO, info);
}

void ospf6_locator_twin_update(struct ospf6 *ospf6, const struct ospf6_own_locator *locator)
{
	schedule_lsas(ospf6, locator->config.external ? update_external(ospf6, locator)
						      : remove_external(ospf6, locator));
}

void ospf6_locator_twin_withdraw(struct ospf6 *ospf6, const struct ospf6_own_locator *locator)
{
	/* Across a graceful restart the neighbors keep our LSAs. */
	if (ospf6->gr_info.prepare_in_progress)
		abandon_external(ospf6, locator);
	else
		schedule_lsas(ospf6, remove_external(ospf6, locator));
}

/* RFC 3101 section 2.4 */
bool ospf6_locator_twin_needs_no_translation(struct ospf6_sr *sr, const struct ospf6_route *route)
{
	const struct ospf6_own_locator *own =
		ospf6_srv6_locator_at(sr, (const struct prefix_ipv6 *)&route->prefix);

	return own && own->config.external &&
	       ospf6_sr_algorithm_reaches_the_as(sr, own->config.algorithm);
}
