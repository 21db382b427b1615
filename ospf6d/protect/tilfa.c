// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * TI-LFA (RFC 9855): each route's repairs, and switching to them when a next hop is lost.
 *
 * A repair is in use for as long as its route still names the lost next hop, so it does not
 * matter which comes first: the loss, an SPF run, or the neighbor's return.
 */

#include <zebra.h>

#include "ospf6d/protect/tilfa.h"
#include "ospf6d/sid/adj_label.h"
#include "ospf6d/sid/srv6_sid.h"

/* How long the other routers may take to converge: twice the longest default SPF hold time */
#define SETTLE_MSEC 10000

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

/* zebra takes one backup for all failures. */
static const struct ospf6_repair *backup_of(const struct ospf6_protected_hop *hop)
{
	const struct ospf6_repair *repair = hop->plans[OSPF6_LOSS_CARRIER].repair;

	return repair ? repair : hop->plans[OSPF6_LOSS_NEIGHBOR].repair;
}

static bool has_backups(const struct ospf6_protected_route *route)
{
	for (size_t i = 0; i < route->hop_count; i++)
		if (backup_of(&route->hops[i]))
			return true;
	return false;
}

static struct ospf6_protected_hop *find_hop(struct ospf6_protected_route *route,
					    const struct ospf6_sr_nexthop *nexthop)
{
	for (size_t i = 0; i < route->hop_count; i++)
		if (ospf6_sr_nexthop_same(&route->hops[i].nexthop, nexthop))
			return &route->hops[i];
	return NULL;
}

static struct ospf6_protected_hop *hop_of(struct ospf6_protected_route *route,
					  const struct zapi_nexthop *nexthop)
{
	struct ospf6_sr_nexthop wanted = ospf6_nexthop_of_zapi(nexthop);

	return find_hop(route, &wanted);
}

/* Even without a repair, a route can do without one of several next hops. */
static bool is_watched(const struct ospf6_protected_route *route,
		       const struct ospf6_protected_hop *hop)
{
	return backup_of(hop) ||
	       (route->hop_count > 1 && hop->obstacle != OSPF6_OBSTACLE_NOT_CONFIGURED);
}

void ospf6_tilfa_forget(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct ospf6_protected_route *route = ospf6_tilfa_route(sr, prefix);

	if (route && route->in_use)
		ospf6_sr_schedule(sr, 0);
	if (route) {
		route->active = false;
		route->in_use = NULL;
	}
}

/* Keeps the next hops that are not lost and, with "survivors", that are among those. */
static bool narrow(struct ospf6_protected_route *route, struct zapi_route *api,
		   const uint64_t *survivors)
{
	bool keep[MULTIPATH_NUM];

	for (size_t i = 0; i < api->nexthop_num; i++) {
		const struct ospf6_protected_hop *hop = hop_of(route, &api->nexthops[i]);
		size_t index = hop ? (size_t)(hop - route->hops) : SIZE_MAX;

		keep[i] = (!hop || hop->loss == OSPF6_LOSS_NONE) &&
			  (!survivors || (index < 64 && (*survivors >> index & 1)));
	}
	return ospf6_repair_narrow(api, keep);
}

bool ospf6_tilfa_activate(struct ospf6_sr *sr, struct zapi_route *api)
{
	struct ospf6_protected_route *route =
		ospf6_tilfa_route(sr, (struct prefix_ipv6 *)&api->prefix);
	const struct ospf6_repair *repair = NULL;
	uint64_t survivors = UINT64_MAX;
	bool planned = false;

	for (size_t i = 0; route && i < api->nexthop_num; i++) {
		const struct ospf6_protected_hop *hop = hop_of(route, &api->nexthops[i]);
		const struct ospf6_plan *plan;

		if (!hop || hop->loss == OSPF6_LOSS_NONE || !is_watched(route, hop))
			continue;
		planned = true;
		plan = ospf6_protected_hop_plan(hop, hop->loss);
		if (!plan->repair)
			continue;

		survivors &= plan->survivors;
		if (!repair && !ospf6_nexthop_is_lost(sr, &plan->repair->nexthop))
			repair = plan->repair;
	}
	if (!planned)
		return false;

	/* The last resort is for more failures than were planned for. */
	route->active = narrow(route, api, &survivors);
	if (!route->active && repair) {
		route->in_use = repair;
		ospf6_repair_steer(sr, repair, api);
	}
	route->active = route->active || repair || narrow(route, api, NULL);
	return route->active;
}

void ospf6_tilfa_add_backups(struct ospf6_sr *sr, struct zapi_route *api)
{
	struct ospf6_protected_route *route =
		ospf6_tilfa_route(sr, (struct prefix_ipv6 *)&api->prefix);
	const struct ospf6_repair *backups[MULTIPATH_NUM];
	size_t count = 0;

	for (size_t i = 0; route && i < api->nexthop_num && i <= UINT8_MAX; i++) {
		struct zapi_nexthop *primary = &api->nexthops[i];
		const struct ospf6_protected_hop *hop = hop_of(route, primary);
		size_t index = 0;

		if (!hop || !backup_of(hop))
			continue;

		while (index < count && !ospf6_repair_same(backups[index], backup_of(hop)))
			index++;
		if (index == count) {
			backups[count++] = backup_of(hop);
			api->backup_nexthop_num = count;
			api->backup_nexthops[index] = *primary;
			ospf6_repair_fill(backups[index], &api->backup_nexthops[index]);
		}
		SET_FLAG(api->message, ZAPI_MESSAGE_BACKUP_NEXTHOPS);
		SET_FLAG(primary->flags, ZAPI_NEXTHOP_FLAG_HAS_BACKUP);
		primary->backup_num = 1;
		primary->backup_idx[0] = index;
	}
}

void ospf6_tilfa_renew_first_segments(struct ospf6_sr *sr)
{
	struct ospf6_protected_route *route;

	frr_each (ospf6_protected_routes, &sr->tilfa->routes, route)
		if (route->in_use)
			ospf6_repair_route_first_segment(sr, route->in_use);
}

static void resend(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	sr->tilfa->resending = true;
	ospf6_sr_fib_resend(sr, prefix);
	ospf6_sr_fib_send_now(sr, prefix);
	sr->tilfa->resending = false;
	ospf6_sr_schedule(sr, 0);
}

/* True if zebra may have to hear of it. */
static bool note_losses(struct ospf6_sr *sr, struct ospf6_protected_route *route)
{
	bool changed = false;

	for (size_t i = 0; i < route->hop_count; i++) {
		struct ospf6_protected_hop *hop = &route->hops[i];
		const struct ospf6_repair *across = hop->plans[OSPF6_LOSS_NEIGHBOR].repair;
		enum ospf6_loss loss = ospf6_nexthop_loss(sr, &hop->nexthop, hop->loss);

		if (loss == OSPF6_LOSS_NEIGHBOR && across &&
		    ospf6_nexthop_is_lost(sr, &across->nexthop))
			loss = OSPF6_LOSS_CARRIER;
		if (hop->loss == OSPF6_LOSS_NONE && loss != OSPF6_LOSS_NONE)
			monotime(&route->lost_since);

		changed |= loss != hop->loss && (route->active || is_watched(route, hop));
		hop->loss = loss;
	}
	return changed || (route->in_use && ospf6_nexthop_is_lost(sr, &route->in_use->nexthop));
}

void ospf6_tilfa_follow_adjacencies(struct ospf6_sr *sr)
{
	struct ospf6_tilfa *tilfa = sr->tilfa;
	struct ospf6_protected_route *route;
	size_t activated = 0;
	struct timeval start;

	monotime(&start);
	frr_each (ospf6_protected_routes, &tilfa->routes, route) {
		bool was_active = route->active;

		if (!note_losses(sr, route))
			continue;
		resend(sr, &route->prefix);
		activated += route->active && !was_active;
	}
	if (!activated)
		return;

	tilfa->activations++;
	tilfa->last_activated_routes = activated;
	tilfa->last_activation_usec = monotime_since(&start, NULL);
	zlog_info("SR: %zu routes of VRF %s switched to their repairs", activated, sr->ospf6->name);
}

static bool same_for_zebra(const struct ospf6_protected_route *a,
			   const struct ospf6_protected_route *b)
{
	if (a->hop_count != b->hop_count)
		return !has_backups(a) && !has_backups(b);

	for (size_t i = 0; i < a->hop_count; i++)
		if (!ospf6_repair_same(backup_of(&a->hops[i]), backup_of(&b->hops[i])) ||
		    (backup_of(&a->hops[i]) &&
		     !ospf6_sr_nexthop_same(&a->hops[i].nexthop, &b->hops[i].nexthop)))
			return false;
	return true;
}

static void have_settled(struct event *event)
{
	ospf6_sr_changed(EVENT_ARG(event), OSPF6_CHANGED_SID_PROTECTION);
}

/*
 * "route" may have been computed without the lost link. Then it has no repair, or for a held
 * SID one that counts on the other routers having converged.
 */
static bool stays_in_use(struct ospf6_sr *sr, const struct ospf6_protected_route *old,
			 const struct ospf6_protected_route *route)
{
	int64_t left = SETTLE_MSEC - monotime_since(&old->lost_since, NULL) / 1000;

	if (route->layer != OSPF6_SR_LAYER_SID)
		return old->active && has_backups(old) && !has_backups(route);
	if (!old->in_use || left <= 0)
		return false;

	event_add_timer_msec(master, have_settled, sr, left, &sr->tilfa->t_settle);
	return true;
}

static void inherit_losses(struct ospf6_protected_route *route, struct ospf6_protected_route *old)
{
	route->lost_since = old->lost_since;
	for (size_t i = 0; i < route->hop_count; i++) {
		const struct ospf6_protected_hop *hop = find_hop(old, &route->hops[i].nexthop);

		if (hop)
			route->hops[i].loss = hop->loss;
	}
}

static bool has_lost_a_hop(const struct ospf6_protected_route *route)
{
	for (size_t i = 0; i < route->hop_count; i++)
		if (route->hops[i].loss != OSPF6_LOSS_NONE && is_watched(route, &route->hops[i]))
			return true;
	return false;
}

void ospf6_tilfa_store(struct ospf6_sr *sr, struct ospf6_protected_route *route)
{
	struct ospf6_protected_route *old = ospf6_tilfa_route(sr, &route->prefix);
	bool is_sid = route->layer == OSPF6_SR_LAYER_SID;
	bool differs;

	if (old && stays_in_use(sr, old, route)) {
		old->renewed = true;
		ospf6_protected_route_free(&route);
		return;
	}

	if (old)
		inherit_losses(route, old);
	note_losses(sr, route);
	differs = has_lost_a_hop(route) ||
		  (old ? old->active || !same_for_zebra(old, route) : has_backups(route));
	if (old)
		ospf6_protected_routes_del(&sr->tilfa->routes, old);
	ospf6_protected_route_free(&old);

	route->renewed = true;
	ospf6_protected_routes_add(&sr->tilfa->routes, route);
	if (differs)
		resend(sr, &route->prefix);
	if (differs && is_sid)
		ospf6_sr_schedule(sr, OSPF6_SR_SIDS);
}

void ospf6_tilfa_sweep(struct ospf6_sr *sr)
{
	struct ospf6_protected_route *route;

	frr_each_safe (ospf6_protected_routes, &sr->tilfa->routes, route) {
		if (route->renewed)
			continue;

		ospf6_protected_routes_del(&sr->tilfa->routes, route);
		if (route->active || has_backups(route))
			resend(sr, &route->prefix);
		if (route->layer == OSPF6_SR_LAYER_SID)
			ospf6_sr_schedule(sr, OSPF6_SR_SIDS);
		ospf6_protected_route_free(&route);
	}
}

static void mark_sid(struct ospf6_sr *sr, struct ospf6_sid_protection *protection)
{
	const struct ospf6_protected_route *route = NULL;

	if (protection->enabled && protection->route_count)
		route = ospf6_tilfa_route(sr, &protection->routes[0]);
	protection->has_repair = route && backup_of(&route->hops[0]);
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

	event_cancel(&sr->tilfa->t_settle);
	while ((route = ospf6_protected_routes_pop(&sr->tilfa->routes))) {
		if ((route->active || has_backups(route)) && route->prefix.family == AF_INET6)
			ospf6_sr_fib_resend(sr, &route->prefix);
		ospf6_protected_route_free(&route);
	}
	ospf6_protected_routes_fini(&sr->tilfa->routes);
	XFREE(MTYPE_OSPF6_REPAIR, sr->tilfa);
}
