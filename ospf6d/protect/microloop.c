// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Microloop avoidance: what has changed in each topology, and the searches for explicit paths.
 */

#include <zebra.h>

#include "ospf6d/core/history.h"
#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/protect/microloop.h"
#include "ospf6d/spf/trees.h"

/* Gathers the LSAs that come together. */
#define SIDS_DELAY_MSEC 50

void ospf6_detour_delete(struct ospf6_sr *sr, struct ospf6_detour *detour)
{
	ospf6_detours_del(&sr->microloop->detours, detour);
	XFREE(MTYPE_OSPF6_REPAIR, detour->repair);
	XFREE(MTYPE_OSPF6_REPAIR, detour);
	ospf6_sr_schedule(sr, 0);
}

struct ospf6_watch *ospf6_watch_find(struct ospf6_sr *sr, const struct ospf6_area *area,
				     uint8_t algorithm)
{
	struct ospf6_watch *watch;

	frr_each (ospf6_watches, &sr->microloop->watches, watch)
		if (watch->area == area && watch->algorithm == algorithm)
			return watch;
	return NULL;
}

static bool has_paths(const struct ospf6_watch *watch)
{
	return watch->paths[0].algo.area || watch->paths[1].algo.area;
}

void ospf6_watch_drop_paths(struct ospf6_watch *watch)
{
	struct ospf6_sr *sr = watch->sr;
	struct ospf6_detour *detour;

	watch->has_new_sids = false;
	if (!has_paths(watch))
		return;

	frr_each_safe (ospf6_detours, &sr->microloop->detours, detour) {
		if (detour->watch != watch)
			continue;
		ospf6_sr_fib_resend(sr, &detour->prefix);
		ospf6_detour_delete(sr, detour);
	}
	for (size_t i = 0; i < array_size(watch->paths); i++) {
		for (int kind = 0; kind < OSPF6_SEARCH_COUNT; kind++)
			path_repairs_free(&watch->paths[i].searches[kind]);
		ospf6_repair_algo_close(&watch->paths[i].algo);
	}
	path_nodes_fini(&watch->borders);
}

static const struct path_nodes *borders_of(struct ospf6_watch *watch)
{
	for (uint32_t node = 0; node < watch->latest.graph.node_count; node++) {
		const struct ospf6_sr_router_info *router_info =
			ospf6_sr_topology_router_info(watch->area, node);

		if (router_info && (router_info->bits & OSPF6_BORDER_BITS))
			path_nodes_add(&watch->borders, node);
	}
	return &watch->borders;
}

struct path_repairs *ospf6_watch_search(struct ospf6_watch *watch, bool mpls,
					enum ospf6_watch_search kind)
{
	struct ospf6_watch_paths *paths = &watch->paths[mpls];
	struct path_repair_query query;

	if (paths->searches[kind] ||
	    (kind == OSPF6_SEARCH_AROUND_THE_NEW && !watch->change.unimproved))
		return paths->searches[kind];
	if (!paths->algo.area &&
	    !ospf6_repair_algo_open(&paths->algo, watch->area, watch->algorithm, mpls,
				    &watch->latest.graph, watch->latest.weights, watch->first_hops))
		return NULL;

	query = paths->algo.query;
	if (kind == OSPF6_SEARCH_AROUND_THE_NEW)
		query.weights = watch->change.unimproved;
	query.all_are_exact = kind == OSPF6_SEARCH_BORDERS;
	query.wanted = query.all_are_exact ? borders_of(watch) : NULL;
	paths->searches[kind] = path_repairs_prepare(&query, watch->change.hazards);
	return paths->searches[kind];
}

static void time_is_up(struct event *event)
{
	struct ospf6_watch *watch = EVENT_ARG(event);

	ospf6_watch_drop_paths(watch);
	path_change_fini(&watch->change);
	path_snapshot_fini(&watch->settled);
	watch->state = OSPF6_WATCH_CALM;
}

/* The graph may have lost a router that has failed. */
static const char *name_of(struct ospf6_watch *watch, uint32_t node,
			   char text[OSPF6_SR_NODE_NAME_SIZE])
{
	if (node == PATH_NONE)
		return "a LAN";
	if (!ospf6_sr_topology_router_info(watch->area, node))
		return "a router that is gone";
	return ospf6_sr_topology_label(watch->area, node, text);
}

static void record(struct ospf6_watch *watch, enum ospf6_watch_state state)
{
	char first[OSPF6_SR_NODE_NAME_SIZE], second[OSPF6_SR_NODE_NAME_SIZE], what[128];
	const uint32_t *routers = watch->change.routers;
	json_object *entry;

	if (state == OSPF6_WATCH_UNSETTLED)
		strlcpy(what, "no explicit paths, as more than one link or router has changed",
			sizeof(what));
	else if (watch->change.is_of_a_router)
		snprintf(what, sizeof(what), "avoiding microloops around %s",
			 name_of(watch, routers[0], first));
	else
		snprintf(what, sizeof(what), "avoiding microloops around the link from %s to %s",
			 name_of(watch, routers[0], first), name_of(watch, routers[1], second));

	entry = ospf6_history_log(watch->sr, OSPF6_HISTORY_MICROLOOP,
				  "algorithm %u in area %pI4: %s", watch->algorithm,
				  &watch->area->area_id, what);
	json_object_int_add(entry, "algorithm", watch->algorithm);
	json_object_string_addf(entry, "area", "%pI4", &watch->area->area_id);
}

static void enter(struct ospf6_watch *watch, enum ospf6_watch_state state)
{
	struct ospf6_sr *sr = watch->sr;

	if (state != watch->state) {
		record(watch, state);
		sr->microloop->started += state == OSPF6_WATCH_AVOIDING;
		sr->microloop->ended_early += watch->state == OSPF6_WATCH_AVOIDING;
	}
	if (state == OSPF6_WATCH_UNSETTLED)
		path_change_fini(&watch->change);
	watch->state = state;
	event_cancel(&watch->t_end);
	event_add_timer_msec(master, time_is_up, watch, ospf6_microloop_msec(sr), &watch->t_end);
}

static void take_first_hops(struct ospf6_watch *watch)
{
	darr_free(watch->first_hops);
	watch->first_hops = ospf6_first_hops(watch->area);
	for (size_t i = darr_len(watch->first_hops); i > 0; i--)
		if (ospf6_nexthop_is_lost(watch->sr, &watch->first_hops[i - 1].nexthop))
			darr_remove(watch->first_hops, i - 1);
}

static void topology_changed(struct ospf6_watch *watch, const struct path_snapshot *now,
			     const struct path_change *step)
{
	struct path_change so_far = {};

	ospf6_watch_drop_paths(watch);
	path_change_fini(&watch->change);
	if (watch->state == OSPF6_WATCH_AVOIDING)
		so_far = watch->change;
	if (watch->state == OSPF6_WATCH_CALM && step->count)
		watch->settled = watch->latest;
	else
		path_snapshot_fini(&watch->latest);
	watch->latest = *now;
	take_first_hops(watch);

	if (watch->state == OSPF6_WATCH_AVOIDING ||
	    (watch->state == OSPF6_WATCH_CALM && step->count))
		path_change_find(&watch->change, &watch->settled, &watch->latest);
	if (!step->count)
		return;

	if (watch->state != OSPF6_WATCH_UNSETTLED &&
	    path_change_goes_on(&watch->change, &so_far, step))
		enter(watch, OSPF6_WATCH_AVOIDING);
	else
		enter(watch, OSPF6_WATCH_UNSETTLED);
}

static bool is_wanted(const struct ospf6_sr *sr, const struct ospf6_area *area, uint8_t algorithm)
{
	return ospf6_microloop_msec(sr) && ospf6_sr_runs_algorithm(sr, area, algorithm);
}

void ospf6_microloop_observe(struct ospf6_area *area, uint8_t algorithm)
{
	struct ospf6_sr *sr = area->ospf6->sr;
	struct ospf6_watch *watch = ospf6_watch_find(sr, area, algorithm);
	struct path_change step = {};
	struct path_snapshot now;

	if (!is_wanted(sr, area, algorithm))
		return;

	path_snapshot_take(&now, ospf6_sr_topology_graph(area),
			   ospf6_sr_tree_weights(area, algorithm));
	if (watch) {
		path_change_find(&step, &watch->latest, &now);
		path_change_fini(&step);
	} else {
		watch = XCALLOC(MTYPE_OSPF6_REPAIR, sizeof(*watch));
		*watch = (struct ospf6_watch){ .sr = sr, .area = area, .algorithm = algorithm };
		ospf6_watches_add_tail(&sr->microloop->watches, watch);
	}

	if (step.count || watch->has_new_sids || !has_paths(watch))
		topology_changed(watch, &now, &step);
	else
		path_snapshot_fini(&now);
}

/* A pending SPF run observes anyway, and with a graph that fits the LSAs. */
static void read_sids_again(struct event *event)
{
	struct ospf6_watch *watch = EVENT_ARG(event);

	if (watch->has_new_sids && !watch->sr->ospf6->t_spf_calc && !watch->sr->t_algos)
		ospf6_watch_drop_paths(watch);
}

static bool has_sids(const struct ospf6_lsa *lsa, const struct ospf6_watch *watch)
{
	uint16_t fcode = ospf6_lsa_fcode(lsa);

	if (fcode == OSPF6_FCODE_RI || fcode == OSPF6_FCODE_E_INTRA_PREFIX)
		return watch->paths[true].algo.area;
	return fcode == OSPF6_FCODE_LOCATOR || fcode == OSPF6_FCODE_E_ROUTER;
}

void ospf6_microloop_lsa_changed(struct ospf6_sr *sr, const struct ospf6_lsa *lsa)
{
	struct ospf6_watch *watch;

	frr_each (ospf6_watches, &sr->microloop->watches, watch) {
		if (!has_paths(watch) || lsa->lsdb != watch->area->lsdb || !has_sids(lsa, watch))
			continue;
		watch->has_new_sids = true;
		event_add_timer_msec(master, read_sids_again, watch, SIDS_DELAY_MSEC,
				     &watch->t_sids);
	}
}

/* We may be the last to notice that a neighbor has failed. */
static bool belongs_to_the_event(const struct ospf6_watch *watch, const struct path_hop *hop)
{
	const struct path_change *change = &watch->change;

	return !change->has_gains &&
	       (hop->router == change->routers[0] || hop->router == change->routers[1]);
}

/* That cannot wait for SPF. */
static void follow_losses(struct ospf6_watch *watch)
{
	for (size_t i = darr_len(watch->first_hops); i > 0; i--) {
		const struct ospf6_first_hop *first = &watch->first_hops[i - 1];

		if (!ospf6_nexthop_is_lost(watch->sr, &first->nexthop))
			continue;
		ospf6_watch_drop_paths(watch);
		if (watch->state == OSPF6_WATCH_AVOIDING &&
		    !belongs_to_the_event(watch, &first->hop))
			enter(watch, OSPF6_WATCH_UNSETTLED);
		darr_remove(watch->first_hops, i - 1);
	}
}

void ospf6_microloop_follow_adjacencies(struct ospf6_sr *sr)
{
	struct ospf6_watch *watch;

	frr_each (ospf6_watches, &sr->microloop->watches, watch)
		follow_losses(watch);
}

static void watch_delete(struct ospf6_watch *watch)
{
	ospf6_watch_drop_paths(watch);
	event_cancel(&watch->t_end);
	event_cancel(&watch->t_sids);
	path_change_fini(&watch->change);
	path_snapshot_fini(&watch->settled);
	path_snapshot_fini(&watch->latest);
	darr_free(watch->first_hops);
	ospf6_watches_del(&watch->sr->microloop->watches, watch);
	XFREE(MTYPE_OSPF6_REPAIR, watch);
}

void ospf6_microloop_tidy(struct ospf6_sr *sr, const struct ospf6_area *gone)
{
	struct ospf6_watch *watch;

	frr_each_safe (ospf6_watches, &sr->microloop->watches, watch)
		if (watch->area == gone || !is_wanted(sr, watch->area, watch->algorithm))
			watch_delete(watch);
}

void ospf6_microloop_start(struct ospf6_sr *sr)
{
	sr->microloop = XCALLOC(MTYPE_OSPF6_REPAIR, sizeof(*sr->microloop));
	ospf6_watches_init(&sr->microloop->watches);
	ospf6_detours_init(&sr->microloop->detours);
}

void ospf6_microloop_stop(struct ospf6_sr *sr)
{
	struct ospf6_watch *watch;

	event_cancel(&sr->microloop->t_detours);
	frr_each_safe (ospf6_watches, &sr->microloop->watches, watch)
		watch_delete(watch);
	ospf6_watches_fini(&sr->microloop->watches);
	ospf6_detours_fini(&sr->microloop->detours);
	darr_free(sr->microloop->origins.items);
	XFREE(MTYPE_OSPF6_REPAIR, sr->microloop);
}
