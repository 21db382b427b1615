// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Switching routes to their repairs when a next hop is lost, and back.
 *
 * A repair is in use for as long as its route still names the lost next hop, so it does not
 * matter which comes first: the loss, an SPF run, or the neighbor's return.
 *
 * zebra puts a route onto a kernel group with its next hops and one backup. After a loss that
 * group forwards by the next hops that are left, or with none by the backup. Where that is what
 * the plan says, the route is not sent again. Its first segment needs no route of its own in
 * time: that segment is on the new path, so its locator's repair needs no segments, or has a
 * stronger protection and so cannot lead back to this one.
 */

#include <zebra.h>

#include "ospf6d/core/slice.h"
#include "ospf6d/db/database.h"
#include "ospf6d/protect/gateways.h"
#include "ospf6d/protect/switchover.h"
#include "ospf6d/sid/adj_label.h"
#include "ospf6d/sid/srv6_sid.h"

/* How long the other routers may take to converge: twice the longest default SPF hold time */
#define SETTLE_MSEC 10000

/* What a route forwards by while some of its next hops are lost */
struct outcome {
	/* False if none is lost that we watch */
	bool is_planned;
	uint64_t survivors;
	const struct ospf6_repair *repair;
};

static bool has_backups(const struct ospf6_protected_route *route)
{
	for (size_t i = 0; i < route->hop_count; i++)
		if (ospf6_protected_hop_backup(&route->hops[i]))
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

static bool has_the_hops_of(struct ospf6_protected_route *route, const struct zapi_route *api)
{
	for (size_t i = 0; i < api->nexthop_num; i++)
		if (!hop_of(route, &api->nexthops[i]))
			return false;
	return route->hop_count == api->nexthop_num;
}

/* Even without a repair, a route can do without one of several next hops. */
static bool is_watched(const struct ospf6_protected_route *route,
		       const struct ospf6_protected_hop *hop)
{
	return ospf6_protected_hop_backup(hop) ||
	       (route->hop_count > 1 && hop->obstacle != OSPF6_OBSTACLE_NOT_CONFIGURED);
}

static bool is_survivor(uint64_t survivors, size_t index)
{
	return index < 64 && (survivors >> index & 1);
}

static void add_loss(const struct ospf6_sr *sr, struct outcome *outcome,
		     const struct ospf6_protected_route *route,
		     const struct ospf6_protected_hop *hop)
{
	const struct ospf6_plan *plan;

	if (!hop || hop->loss == OSPF6_LOSS_NONE || !is_watched(route, hop))
		return;

	outcome->is_planned = true;
	plan = ospf6_protected_hop_plan(hop, hop->loss);
	if (!plan->repair)
		return;

	outcome->survivors &= plan->survivors;
	if (!outcome->repair && !ospf6_nexthop_is_lost(sr, &plan->repair->nexthop))
		outcome->repair = plan->repair;
}

/* True if zebra may have to hear of it. */
static bool note_losses(struct ospf6_sr *sr, struct ospf6_protected_route *route)
{
	bool changed = false;

	for (size_t i = 0; i < route->hop_count; i++) {
		struct ospf6_protected_hop *hop = &route->hops[i];
		const struct ospf6_repair *across = hop->plans[OSPF6_LOSS_NEIGHBOR].repair;
		enum ospf6_loss loss = ospf6_gateway_loss(sr, &hop->nexthop, hop->loss);

		if (loss == OSPF6_LOSS_NEIGHBOR && across &&
		    ospf6_nexthop_is_lost(sr, &across->nexthop))
			loss = OSPF6_LOSS_CARRIER;
		if (hop->loss == OSPF6_LOSS_NONE && loss != OSPF6_LOSS_NONE)
			monotime(&route->lost_since);
		changed |= loss != hop->loss && (route->active || is_watched(route, hop));
		hop->loss = loss;
	}
	return changed ||
	       (route->in_use &&
		ospf6_gateway_loss(sr, &route->in_use->nexthop, OSPF6_LOSS_NONE) != OSPF6_LOSS_NONE);
}

/*
 * As zebra chooses it: among several next hops, the first that is on none of their links. zebra
 * sorts next hops by address, and we by interface.
 */
static const struct ospf6_repair *backup_of_group(const struct ospf6_protected_route *route)
{
	const struct ospf6_protected_hop *first = NULL;

	for (size_t i = 0; i < route->hop_count; i++) {
		const struct ospf6_protected_hop *hop = &route->hops[i];
		const struct ospf6_repair *backup = ospf6_protected_hop_backup(hop);
		size_t other = 0;

		while (backup && other < route->hop_count &&
		       route->hops[other].nexthop.ifindex != backup->nexthop.ifindex)
			other++;
		if (backup && (other == route->hop_count || route->hop_count == 1) &&
		    (!first || IPV6_ADDR_CMP(&hop->nexthop.address, &first->nexthop.address) < 0))
			first = hop;
	}
	return first ? ospf6_protected_hop_backup(first) : NULL;
}

static bool is_on_a_group(const struct ospf6_protected_route *route)
{
	return route->group_needs && !(route->group_needs & ~ospf6_sr_zebra_backup_support());
}

bool ospf6_switchover_is_by_kernel(const struct ospf6_protected_route *route,
				   const struct ospf6_protected_hop *hop)
{
	const struct ospf6_plan *plan = &hop->plans[OSPF6_LOSS_CARRIER];
	bool has_others = false;

	if (!is_on_a_group(route) || !plan->repair)
		return false;

	for (size_t i = 0; i < route->hop_count; i++) {
		if (route->hops[i].nexthop.ifindex == hop->nexthop.ifindex)
			continue;
		if (!is_survivor(plan->survivors, i))
			return false;
		has_others = true;
	}
	return has_others || ospf6_repair_same(plan->repair, backup_of_group(route));
}

static void use_repair(struct ospf6_sr *sr, struct ospf6_protected_route *route,
		       const struct ospf6_repair *repair)
{
	if (route->in_use && route->in_use != repair)
		ospf6_sr_schedule(sr, 0);
	route->in_use = repair;
	sr->tilfa->has_repairs_in_use |= !!repair;
}

/* If the route's group does as the plans say, notes what that is. */
static bool follow_group(struct ospf6_sr *sr, struct ospf6_protected_route *route)
{
	struct outcome outcome = { .survivors = UINT64_MAX };
	const struct ospf6_repair *repair = NULL;
	size_t left = 0;

	if (!is_on_a_group(route))
		return false;

	for (size_t i = 0; i < route->hop_count; i++)
		add_loss(sr, &outcome, route, &route->hops[i]);
	for (size_t i = 0; outcome.is_planned && i < route->hop_count; i++) {
		const struct ospf6_protected_hop *hop = &route->hops[i];

		if (hop->loss != OSPF6_LOSS_NONE ? !ospf6_gateway_is_reported(sr, &hop->nexthop)
						 : !is_survivor(outcome.survivors, i))
			return false;
		left += hop->loss == OSPF6_LOSS_NONE;
	}
	if (outcome.is_planned && !left) {
		repair = outcome.repair;
		if (!repair || !ospf6_repair_same(repair, backup_of_group(route)) ||
		    ospf6_gateway_is_reported(sr, &repair->nexthop))
			return false;
		ospf6_repair_send_first_segments(sr, repair, &route->prefix);
	}
	route->active = outcome.is_planned;
	use_repair(sr, route, repair);
	return true;
}

static void resend(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	sr->tilfa->resending = true;
	ospf6_sr_fib_resend(sr, prefix);
	ospf6_sr_fib_send_now(sr, prefix);
	sr->tilfa->resending = false;
	ospf6_sr_schedule(sr, 0);
}

void ospf6_switchover_forget(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct ospf6_protected_route *route = ospf6_tilfa_route(sr, prefix);

	if (!route)
		return;
	use_repair(sr, route, NULL);
	route->active = route->is_for_groups = false;
	route->group_needs = 0;
}

/* Labels and SIDs have no groups in Linux, and a packet must not be routed into its own repair. */
static bool suits_groups(const struct ospf6_sr *sr, const struct ospf6_protected_route *route)
{
	bool is_protected = false;

	if (sr->config.hardware || route->prefix.family != AF_INET6)
		return false;

	for (size_t i = 0; i < route->hop_count; i++) {
		const struct ospf6_repair *backup = ospf6_protected_hop_backup(&route->hops[i]);

		if (backup && backup->segment_count &&
		    ospf6_sid_is_within(&backup->segments[0], &route->prefix))
			return false;
		is_protected |= route->hops[i].obstacle != OSPF6_OBSTACLE_NOT_CONFIGURED;
	}
	return is_protected;
}

/* Until its repairs are computed, a new route counts as one without. */
static struct ospf6_protected_route *list_as_pending(struct ospf6_sr *sr, enum ospf6_sr_layer layer,
						     const struct zapi_route *api)
{
	const struct prefix_ipv6 *prefix = (const struct prefix_ipv6 *)&api->prefix;
	const struct ospf6_sr_dest *dest = NULL;
	struct ospf6_protected_route *route;

	if (!sr->tilfa->is_on || sr->tilfa->resending || !api->nexthop_num ||
	    api->nexthops[0].type != NEXTHOP_TYPE_IPV6_IFINDEX ||
	    (layer != OSPF6_SR_LAYER_BASE && layer != OSPF6_SR_LAYER_ROUTE))
		return NULL;

	if (layer == OSPF6_SR_LAYER_ROUTE)
		dest = ospf6_sr_db_dest(sr, prefix);
	route = ospf6_protected_route_new(prefix, api->nexthop_num);
	route->layer = layer;
	route->algorithm = dest ? dest->route.algorithm : SR_ALGORITHM_SPF;
	route->renewed = true;
	for (size_t i = 0; i < api->nexthop_num; i++) {
		struct ospf6_protected_hop *hop = &route->hops[i];
		const struct ospf6_interface *oi;

		hop->nexthop = ospf6_nexthop_of_zapi(&api->nexthops[i]);
		oi = ospf6_nexthop_interface(sr, &hop->nexthop);
		if (oi && oi->sr_config.ti_lfa.enabled)
			hop->obstacle = OSPF6_OBSTACLE_PENDING;
	}
	ospf6_protected_routes_add(&sr->tilfa->routes, route);
	return route;
}

/* Keeps the next hops that are not lost and, with "survivors", that are among those. */
static bool narrow(struct ospf6_protected_route *route, struct zapi_route *api,
		   const uint64_t *survivors)
{
	bool keep[MULTIPATH_NUM];

	for (size_t i = 0; i < api->nexthop_num; i++) {
		const struct ospf6_protected_hop *hop = hop_of(route, &api->nexthops[i]);

		keep[i] = (!hop || hop->loss == OSPF6_LOSS_NONE) &&
			  (!survivors || (hop && is_survivor(*survivors, hop - route->hops)));
	}
	return ospf6_repair_narrow(api, keep);
}

bool ospf6_switchover_activate(struct ospf6_sr *sr, enum ospf6_sr_layer layer,
			       struct zapi_route *api)
{
	struct ospf6_protected_route *route =
		ospf6_tilfa_route(sr, (struct prefix_ipv6 *)&api->prefix);
	struct outcome outcome = { .survivors = UINT64_MAX };

	if (!route)
		route = list_as_pending(sr, layer, api);
	if (!route)
		return false;

	route->has_moved = !has_the_hops_of(route, api);
	route->is_for_groups = suits_groups(sr, route);
	COND_FLAG(api->flags, ZEBRA_FLAG_INSTALL_BACKUPS, route->is_for_groups);

	note_losses(sr, route);
	for (size_t i = 0; i < api->nexthop_num; i++)
		add_loss(sr, &outcome, route, hop_of(route, &api->nexthops[i]));
	if (!outcome.is_planned)
		return false;

	/* The last resort is for more failures than were planned for. */
	route->active = narrow(route, api, &outcome.survivors);
	if (!route->active && outcome.repair) {
		use_repair(sr, route, outcome.repair);
		ospf6_repair_steer(sr, outcome.repair, api);
	}
	route->active = route->active || outcome.repair || narrow(route, api, NULL);
	return route->active;
}

static uint8_t needs_of(const struct zapi_nexthop *nexthop)
{
	if (CHECK_FLAG(nexthop->flags, ZAPI_NEXTHOP_FLAG_SEG6))
		return ZAPI_BACKUPS_GROUPS | ZAPI_BACKUPS_SEGMENTS;
	if (nexthop->label_num && nexthop->labels[0] != MPLS_LABEL_IMPLICIT_NULL)
		return ZAPI_BACKUPS_GROUPS | ZAPI_BACKUPS_LABELS;
	return ZAPI_BACKUPS_GROUPS;
}

void ospf6_switchover_add_backups(struct ospf6_sr *sr, struct zapi_route *api)
{
	struct ospf6_protected_route *route =
		ospf6_tilfa_route(sr, (struct prefix_ipv6 *)&api->prefix);
	const struct ospf6_repair *backups[MULTIPATH_NUM];
	const struct ospf6_repair *of_group = route ? backup_of_group(route) : NULL;
	bool is_plain = true;
	uint8_t needs = 0;
	size_t count = 0;

	for (size_t i = 0; route && i < api->nexthop_num && i <= UINT8_MAX; i++) {
		struct zapi_nexthop *primary = &api->nexthops[i];
		const struct ospf6_protected_hop *hop = hop_of(route, primary);
		const struct ospf6_repair *backup = hop ? ospf6_protected_hop_backup(hop) : NULL;
		size_t index = 0;

		needs |= needs_of(primary);
		is_plain = is_plain && primary->type == NEXTHOP_TYPE_IPV6_IFINDEX;
		if (!backup)
			continue;

		while (index < count && !ospf6_repair_same(backups[index], backup))
			index++;
		if (index == count) {
			backups[count++] = backup;
			api->backup_nexthop_num = count;
			api->backup_nexthops[index] = *primary;
			ospf6_repair_fill(backup, &api->backup_nexthops[index]);
		}
		if (backup == of_group)
			needs |= needs_of(&api->backup_nexthops[index]);
		SET_FLAG(api->message, ZAPI_MESSAGE_BACKUP_NEXTHOPS);
		SET_FLAG(primary->flags, ZAPI_NEXTHOP_FLAG_HAS_BACKUP);
		primary->backup_num = 1;
		primary->backup_idx[0] = index;
	}

	/* zebra leaves out a backup whose link is down, and does not look at it again. */
	if (route && route->is_for_groups && !route->has_moved && is_plain &&
	    !(of_group && ospf6_nexthop_is_lost(sr, &of_group->nexthop)))
		route->group_needs = needs;
}

void ospf6_switchover_renew_first_segments(struct ospf6_sr *sr)
{
	const struct ospf6_repair *last = NULL;
	struct ospf6_protected_route *route;

	if (!sr->tilfa->has_repairs_in_use)
		return;

	frr_each (ospf6_protected_routes, &sr->tilfa->routes, route) {
		if (!route->in_use ||
		    (last && ospf6_repair_same(route->in_use, last) &&
		     route->in_use->scope == last->scope))
			continue;
		last = route->in_use;
		ospf6_repair_route_first_segment(sr, last);
	}
	sr->tilfa->has_repairs_in_use = last;
}

static void follow_losses(struct ospf6_sr *sr, struct ospf6_protected_route *route)
{
	bool was_active = route && route->active;

	if (!route || !note_losses(sr, route))
		return;
	if (!follow_group(sr, route))
		resend(sr, &route->prefix);
	sr->tilfa->walk.activated += route->active && !was_active;
}

static void finish_walk(struct ospf6_sr *sr)
{
	struct ospf6_tilfa *tilfa = sr->tilfa;
	int64_t usec = monotime_since(&tilfa->walk.start, NULL);

	ospf6_gateways_record_losses(sr, tilfa->walk.activated, usec);
	if (!tilfa->walk.activated)
		return;

	tilfa->activations++;
	tilfa->last_activated_routes = tilfa->walk.activated;
	tilfa->last_activation_usec = usec;
	tilfa->walk.activated = 0;
}

static void walk_is_due(struct event *event);

static void walk_from(struct ospf6_sr *sr, struct ospf6_protected_route *route)
{
	struct ospf6_slice slice = ospf6_slice_begin();
	struct ospf6_tilfa *tilfa = sr->tilfa;

	for (; route; route = ospf6_protected_routes_next(&tilfa->routes, route)) {
		if (ospf6_slice_is_over(&slice)) {
			tilfa->walk.next = route->prefix;
			event_add_timer_msec(master, walk_is_due, sr, 0, &tilfa->walk.t_slice);
			return;
		}
		follow_losses(sr, route);
	}
	finish_walk(sr);
}

static void walk_is_due(struct event *event)
{
	struct ospf6_sr *sr = EVENT_ARG(event);

	ospf6_sr_zebra_gather();
	walk_from(sr, ospf6_tilfa_route_from(sr, &sr->tilfa->walk.next));
	ospf6_sr_zebra_send_gathered();
}

static void follow_sid(struct ospf6_sr *sr, const struct ospf6_sid_protection *protection)
{
	for (size_t i = 0; protection->enabled && i < protection->route_count; i++)
		follow_losses(sr, ospf6_tilfa_route(sr, &protection->routes[i]));
}

/* Our own SIDs go first: one that is not repaired by the next reconcile step is not held. */
void ospf6_switchover_follow_adjacencies(struct ospf6_sr *sr)
{
	struct ospf6_tilfa *tilfa = sr->tilfa;
	struct ospf6_adj_label *label;
	struct ospf6_local_sid *sid;

	if (!tilfa->walk.t_slice)
		monotime(&tilfa->walk.start);
	event_cancel(&tilfa->walk.t_slice);

	frr_each (ospf6_local_sids, &sr->sids->all, sid)
		follow_sid(sr, &sid->protection);
	frr_each (ospf6_adj_label_set, &sr->adj_labels->all, label)
		follow_sid(sr, &label->protection);
	walk_from(sr, ospf6_protected_routes_first(&tilfa->routes));
}

static bool same_hops(const struct ospf6_protected_route *a, const struct ospf6_protected_route *b)
{
	for (size_t i = 0; i < a->hop_count && i < b->hop_count; i++)
		if (!ospf6_sr_nexthop_same(&a->hops[i].nexthop, &b->hops[i].nexthop))
			return false;
	return a->hop_count == b->hop_count;
}

static bool same_for_zebra(const struct ospf6_protected_route *a,
			   const struct ospf6_protected_route *b)
{
	if (!same_hops(a, b))
		return !has_backups(a) && !has_backups(b);

	for (size_t i = 0; i < a->hop_count; i++)
		if (!ospf6_repair_same(ospf6_protected_hop_backup(&a->hops[i]),
				       ospf6_protected_hop_backup(&b->hops[i])))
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

static void inherit(struct ospf6_protected_route *route, struct ospf6_protected_route *old)
{
	route->lost_since = old->lost_since;
	route->is_for_groups = old->is_for_groups;
	route->group_needs = same_hops(old, route) ? old->group_needs : 0;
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

void ospf6_switchover_store(struct ospf6_sr *sr, struct ospf6_protected_route *route)
{
	struct ospf6_protected_route *old = ospf6_tilfa_route(sr, &route->prefix);
	bool was_active, differs;

	/* The walk after a loss may not have got here yet. */
	follow_losses(sr, old);
	if (old && stays_in_use(sr, old, route)) {
		old->renewed = true;
		ospf6_protected_route_free(&route);
		return;
	}

	if (old)
		inherit(route, old);
	note_losses(sr, route);
	was_active = old && old->active;
	differs = route->is_for_groups != suits_groups(sr, route) ||
		  (old ? !same_for_zebra(old, route) : has_backups(route));
	if (old) {
		use_repair(sr, old, NULL);
		ospf6_protected_routes_del(&sr->tilfa->routes, old);
	}
	ospf6_protected_route_free(&old);
	route->renewed = true;
	ospf6_protected_routes_add(&sr->tilfa->routes, route);

	if (!differs && !was_active && !has_lost_a_hop(route))
		return;
	if (differs || !follow_group(sr, route))
		resend(sr, &route->prefix);
	if (route->layer == OSPF6_SR_LAYER_SID)
		ospf6_sr_schedule(sr, OSPF6_SR_SIDS);
}

static bool zebra_has_more_than_usual(const struct ospf6_protected_route *route)
{
	return route->active || route->is_for_groups || has_backups(route);
}

void ospf6_switchover_remove(struct ospf6_sr *sr, struct ospf6_protected_route *route)
{
	ospf6_protected_routes_del(&sr->tilfa->routes, route);
	if (zebra_has_more_than_usual(route))
		resend(sr, &route->prefix);
	if (route->layer == OSPF6_SR_LAYER_SID)
		ospf6_sr_schedule(sr, OSPF6_SR_SIDS);
	ospf6_protected_route_free(&route);
}

void ospf6_switchover_stop(struct ospf6_sr *sr)
{
	struct ospf6_protected_route *route;

	event_cancel(&sr->tilfa->t_settle);
	event_cancel(&sr->tilfa->walk.t_slice);
	frr_each (ospf6_protected_routes, &sr->tilfa->routes, route)
		if (zebra_has_more_than_usual(route) && route->prefix.family == AF_INET6)
			ospf6_sr_fib_resend(sr, &route->prefix);
}
