// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * TI-LFA (RFC 9855): the table of each route's repairs.
 */

#include <zebra.h>

#include "ospf6d/protect/tilfa.h"
#include "ospf6d/sid/adj_label.h"
#include "ospf6d/sid/srv6_sid.h"

bool ospf6_tilfa_is_configured(const struct ospf6_sr *sr)
{
	struct listnode *area_node, *interface_node;
	struct ospf6_interface *oi;
	struct ospf6_area *area;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, area_node, area))
		for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi))
			if (oi->sr_config.ti_lfa.enabled)
				return ospf6_sr_has_data_plane(&sr->config);
	return false;
}

struct ospf6_protected_route *ospf6_tilfa_route(struct ospf6_sr *sr,
						const struct prefix_ipv6 *prefix)
{
	struct ospf6_protected_route key = { .prefix = *prefix };

	return ospf6_protected_routes_find(&sr->tilfa->routes, &key);
}

struct ospf6_protected_route *ospf6_tilfa_route_from(struct ospf6_sr *sr,
						     const struct prefix_ipv6 *prefix)
{
	struct ospf6_protected_route key = { .prefix = *prefix };

	return ospf6_protected_routes_find_gteq(&sr->tilfa->routes, &key);
}

struct ospf6_protected_route *ospf6_protected_route_new(const struct prefix_ipv6 *prefix,
							size_t hop_count)
{
	struct ospf6_protected_route *route =
		XCALLOC(MTYPE_OSPF6_REPAIR, sizeof(*route) + hop_count * sizeof(route->hops[0]));

	route->prefix = route->destination = *prefix;
	route->hop_count = hop_count;
	for (size_t i = 0; i < hop_count; i++)
		route->hops[i].loss = OSPF6_LOSS_NONE;
	return route;
}

void ospf6_protected_route_free(struct ospf6_protected_route **pointer)
{
	struct ospf6_protected_route *route = *pointer;

	for (size_t i = 0; route && i < route->hop_count; i++)
		for (int loss = 0; loss < OSPF6_LOSS_NONE; loss++)
			XFREE(MTYPE_OSPF6_REPAIR, route->hops[i].plans[loss].repair);
	XFREE(MTYPE_OSPF6_REPAIR, *pointer);
}

const struct ospf6_plan *ospf6_protected_hop_plan(const struct ospf6_protected_hop *hop,
						  enum ospf6_loss loss)
{
	if (loss == OSPF6_LOSS_NEIGHBOR && hop->plans[loss].repair)
		return &hop->plans[loss];
	return &hop->plans[OSPF6_LOSS_CARRIER];
}

const struct ospf6_repair *ospf6_protected_hop_backup(const struct ospf6_protected_hop *hop)
{
	const struct ospf6_repair *repair = hop->plans[OSPF6_LOSS_CARRIER].repair;

	return repair ? repair : hop->plans[OSPF6_LOSS_NEIGHBOR].repair;
}

static void mark_sid(struct ospf6_sr *sr, struct ospf6_sid_protection *protection)
{
	const struct ospf6_protected_route *route = NULL;

	if (protection->enabled && protection->route_count)
		route = ospf6_tilfa_route(sr, &protection->routes[0]);
	protection->has_repair = route && ospf6_protected_hop_backup(&route->hops[0]);
	protection->is_repaired = route && route->active;
}

void ospf6_tilfa_mark_sids(struct ospf6_sr *sr)
{
	struct ospf6_adj_label *label;
	struct ospf6_local_sid *sid;

	frr_each (ospf6_local_sids, &sr->sids->all, sid)
		mark_sid(sr, &sid->protection);
	frr_each (ospf6_adj_label_set, &sr->adj_labels->all, label)
		mark_sid(sr, &label->protection);
}

void ospf6_tilfa_start(struct ospf6_sr *sr)
{
	sr->tilfa = XCALLOC(MTYPE_OSPF6_REPAIR, sizeof(*sr->tilfa));
	ospf6_protected_routes_init(&sr->tilfa->routes);
}

void ospf6_tilfa_stop(struct ospf6_sr *sr)
{
	struct ospf6_protected_route *route;

	while ((route = ospf6_protected_routes_pop(&sr->tilfa->routes)))
		ospf6_protected_route_free(&route);
	ospf6_protected_routes_fini(&sr->tilfa->routes);
	XFREE(MTYPE_OSPF6_REPAIR, sr->tilfa);
}
