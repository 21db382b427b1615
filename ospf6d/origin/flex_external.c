// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeping the external locators of Flexible Algorithms out of the legacy LSAs.
 *
 * A legacy route would win over the algorithm's (RFC 9513 section 5). The routes stay in
 * ospf6d's table of redistributed routes, which is what makes us an ASBR.
 */

#include <zebra.h>

#include "ospf6d/core/prefix_set.h"
#include "ospf6d/origin/flex_external.h"
#include "ospf6d/ospf6_locator_lsa.h"

static bool is_flexible(struct ospf6_sr *sr, const struct ospf6_route *route)
{
	const struct ospf6_own_locator *own =
		ospf6_srv6_locator_at(sr, (const struct prefix_ipv6 *)&route->prefix);

	if (own)
		return ospf6_algorithm_is_flexible(own->config.algorithm);
	return ospf6_algorithm_is_flexible(sr->config.external_algorithm) &&
	       ospf6_locator_is_redistributed(sr, route);
}

static void withhold(struct ospf6_sr *sr, const struct ospf6_route *route)
{
	struct ospf6_lsa *lsa = ospf6_find_external_lsa(sr->ospf6, (struct prefix *)&route->prefix);

	ospf6_prefix_set_add(sr->withheld, &route->prefix);

	/* Even a listed route may have been an ordinary one for a moment. */
	if (lsa && !OSPF6_LSA_IS_MAXAGE(lsa))
		ospf6_external_lsa_purge(sr->ospf6, lsa);
}

/* With "all", also the routes that are still such locators */
static void release(struct ospf6_sr *sr, bool all)
{
	for (struct route_node *node = route_top(sr->withheld); node; node = route_next(node)) {
		struct ospf6_route *route;

		if (!node->info)
			continue;
		route = ospf6_route_lookup(&node->p, sr->ospf6->external_table);
		if (route && !all && is_flexible(sr, route))
			continue;

		node->info = NULL;
		route_unlock_node(node);
		if (route && !route->aggr_route && !sr->ospf6->inst_shutdown)
			ospf6_handle_external_lsa_origination(sr->ospf6, route, &route->prefix);
	}
}

void ospf6_flex_external_reconcile(struct ospf6_sr *sr)
{
	struct ospf6_route *route;

	release(sr, false);
	for (route = ospf6_route_head(sr->ospf6->external_table); route;
	     route = ospf6_route_next(route))
		if (is_flexible(sr, route))
			withhold(sr, route);
}

/* With no legacy LSA to change, this and the next are how we hear of the route. */
static int on_originate(struct ospf6 *ospf6, struct ospf6_route *route)
{
	/* Ranges, aggregates and default routes come this way too. */
	if (!ospf6->sr || ospf6_route_lookup(&route->prefix, ospf6->external_table) != route ||
	    !is_flexible(ospf6->sr, route))
		return 0;

	withhold(ospf6->sr, route);
	ospf6_sr_schedule(ospf6->sr, OSPF6_SR_LSAS);
	return 1;
}

static void on_remove(struct ospf6_route *route)
{
	struct ospf6_sr *sr = route->ospf6->sr;

	/* The route may have stood in for the twin of one of our locators. */
	if (sr && ospf6_srv6_locator_at(sr, (const struct prefix_ipv6 *)&route->prefix))
		ospf6_sr_schedule(sr, OSPF6_SR_SIDS);
	ospf6_sr_schedule(sr, OSPF6_SR_LSAS);
}

void ospf6_flex_external_start(struct ospf6_sr *sr)
{
	sr->withheld = route_table_init();
	sr->ospf6->external_table->hook_remove = on_remove;
}

void ospf6_flex_external_stop(struct ospf6_sr *sr)
{
	sr->ospf6->external_table->hook_remove = NULL;
	release(sr, true);
	route_table_finish(sr->withheld);
}

void ospf6_flex_external_init(void)
{
	hook_register(ospf6_external_withhold, on_originate);
}
