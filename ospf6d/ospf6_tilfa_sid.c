// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Protected End.X SIDs (RFC 9855 section 6.2), and holding them after their link has failed.
 *
 * Headends go on using such a SID until they have chosen other paths, which takes longer than
 * our own convergence. It is no longer advertised meanwhile.
 */

#include <zebra.h>

#include "ospf6d/ospf6_tilfa.h"
#include "ospf6d/ospf6_tilfa_job.h"
#include "ospf6d/ospf6_tilfa_sid.h"

static void follow_adjacency(struct ospf6_sr *sr, struct ospf6_local_sid *sid)
{
	struct ospf6_interface *oi = ospf6_nexthop_interface(sr, &sid->adjacencies[0].nexthop);
	bool was_enabled = sid->guard.enabled;

	sid->guard.held = false;
	sid->guard.enabled = oi && oi->sr_config.ti_lfa.enabled &&
			     sid->behavior->action == ZEBRA_SEG6_LOCAL_ACTION_END_X &&
			     sid->config.interface[0] && sid->adjacency_count == 1;
	if (sid->guard.enabled != was_enabled)
		ospf6_tilfa_job_schedule(sr);
	if (!sid->guard.enabled)
		return;

	sid->guard.adjacency = sid->adjacencies[0];
	sid->guard.area_id = oi->area->area_id;
}

/* With another link-local address the neighbor has a new SID, which needs the same route. */
static bool is_replaced(struct ospf6_sr *sr, const struct ospf6_adjacency *adjacency)
{
	struct ospf6_interface *oi = ospf6_nexthop_interface(sr, &adjacency->nexthop);
	struct ospf6_neighbor *neighbor = oi ? ospf6_neighbor_lookup(adjacency->neighbor, oi)
					     : NULL;

	return neighbor && neighbor->state >= OSPF6_NEIGHBOR_TWOWAY &&
	       !IPV6_ADDR_SAME(&neighbor->linklocal_addr, &adjacency->nexthop.address);
}

/* The milliseconds for which a SID without its adjacency is still to be held */
static int64_t time_to_hold(struct ospf6_sr *sr, struct ospf6_local_sid *sid)
{
	struct ospf6_sid_guard *guard = &sid->guard;
	const struct ospf6_guarded_route *route;

	if (!guard->enabled || !guard->route_count || (sid->configured && !sid->wanted) ||
	    is_replaced(sr, &guard->adjacency))
		return 0;

	route = ospf6_tilfa_route(sr, &guard->routes[0]);
	if (!route || !ospf6_guarded_hop_is_protected(&route->hops[0]))
		return 0;
	if (!guard->held && !route->active)
		return 0;
	if (!guard->held)
		monotime(&guard->held_since);
	return sr->config.sid_hold_seconds * 1000LL -
	       monotime_since(&guard->held_since, NULL) / 1000;
}

static void hold_ends(struct event *event)
{
	ospf6_sr_schedule(EVENT_ARG(event), OSPF6_SR_SIDS);
}

void ospf6_tilfa_sids_reconcile(struct ospf6_sr *sr)
{
	struct ospf6_local_sid *sid;
	int64_t soonest = INT64_MAX;

	frr_each (ospf6_local_sids, &sr->sids->all, sid) {
		int64_t left;

		if (sid->wanted && sid->adjacency_count) {
			follow_adjacency(sr, sid);
			continue;
		}

		left = time_to_hold(sr, sid);
		sid->guard.enabled = sid->guard.held = left > 0;
		if (left <= 0)
			continue;
		sid->wanted = true;
		sid->adjacency_count = 0;
		soonest = MIN(soonest, left);
	}

	event_cancel(&sr->tilfa->t_hold);
	if (soonest != INT64_MAX)
		event_add_timer_msec(master, hold_ends, sr, soonest + 1, &sr->tilfa->t_hold);
}
