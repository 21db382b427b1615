// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Microloop avoidance.
 *
 * A route that has not changed cannot start a loop, so only those on their way to zebra are
 * looked at. They are sent again when the time is up.
 */

#include <zebra.h>

#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/protect/microloop.h"
#include "ospf6d/spf/trees.h"

/* Gathers the LSAs that come together. */
#define SIDS_DELAY_MSEC 50

static void detour_delete(struct ospf6_sr *sr, struct ospf6_detour *detour)
{
	ospf6_detours_del(&sr->microloop->detours, detour);
	XFREE(MTYPE_OSPF6_REPAIR, detour->repair);
	XFREE(MTYPE_OSPF6_REPAIR, detour);
}

void ospf6_microloop_forget(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct ospf6_detour key = { .prefix = *prefix };
	struct ospf6_detour *detour = ospf6_detours_find(&sr->microloop->detours, &key);

	if (!detour)
		return;

	detour_delete(sr, detour);
	ospf6_sr_schedule(sr, 0);
}

static struct ospf6_watch *watch_find(struct ospf6_sr *sr, const struct ospf6_area *area,
				      uint8_t algorithm)
{
	struct ospf6_watch *watch;

	frr_each (ospf6_watches, &sr->microloop->watches, watch)
		if (watch->area == area && watch->algorithm == algorithm)
			return watch;
	return NULL;
}

/* The routes go out again with the next reconcile step. */
static void drop_paths(struct ospf6_watch *watch)
{
	struct ospf6_sr *sr = watch->sr;
	struct ospf6_detour *detour;

	frr_each_safe (ospf6_detours, &sr->microloop->detours, detour) {
		if (detour->watch != watch)
			continue;
		ospf6_sr_fib_resend(sr, &detour->prefix);
		detour_delete(sr, detour);
	}
	ospf6_sr_schedule(sr, 0);

	path_repairs_free(&watch->repairs);
	path_repairs_free(&watch->fallback);
	ospf6_repair_algo_close(&watch->algo);
	path_change_fini(&watch->change);
}

static void time_is_up(struct event *event)
{
	struct ospf6_watch *watch = EVENT_ARG(event);

	drop_paths(watch);
	path_snapshot_fini(&watch->settled);
	watch->state = OSPF6_WATCH_CALM;
}

static void enter(struct ospf6_watch *watch, enum ospf6_watch_state state)
{
	struct ospf6_sr *sr = watch->sr;

	if (state != watch->state) {
		ospf6_sr_debug("algorithm %u in area %s: %s", watch->algorithm, watch->area->name,
			       state == OSPF6_WATCH_AVOIDING ? "avoiding microloops"
							     : "more than one link has changed");
		sr->microloop->started += state == OSPF6_WATCH_AVOIDING;
		sr->microloop->ended_early += watch->state == OSPF6_WATCH_AVOIDING;
	}
	watch->state = state;
	event_cancel(&watch->t_end);
	event_add_timer_msec(master, time_is_up, watch, sr->config.microloop_msec, &watch->t_end);
}

static struct path_repairs *search(struct ospf6_watch *watch, const uint32_t *weights)
{
	struct path_repair_query query = watch->algo.query;

	query.weights = weights;
	return path_repairs_prepare(&query, watch->change.hazards);
}

/* False unless the change is one link's, of that many edges. */
static bool prepare_paths(struct ospf6_watch *watch, size_t changed_edges)
{
	struct ospf6_first_hop *first_hops;
	bool is_open;

	watch->has_new_sids = false;
	path_change_find(&watch->change, &watch->settled, &watch->latest);
	if (!watch->change.single || watch->change.count != changed_edges)
		return false;

	first_hops = ospf6_first_hops(watch->area);
	is_open = ospf6_repair_algo_open(&watch->algo, watch->area, watch->algorithm, false,
					 &watch->latest.graph, watch->latest.weights, first_hops);
	darr_free(first_hops);
	return is_open;
}

/* The two ends of a link report at different times, which is still one event. */
static void topology_changed(struct ospf6_watch *watch, const struct path_snapshot *now,
			     size_t changed_edges)
{
	size_t so_far = watch->state == OSPF6_WATCH_AVOIDING ? watch->change.count : 0;

	drop_paths(watch);

	if (watch->state == OSPF6_WATCH_CALM)
		watch->settled = watch->latest;
	else
		path_snapshot_fini(&watch->latest);
	watch->latest = *now;

	if (watch->state == OSPF6_WATCH_UNSETTLED || !prepare_paths(watch, so_far + changed_edges))
		enter(watch, OSPF6_WATCH_UNSETTLED);
	else if (changed_edges)
		enter(watch, OSPF6_WATCH_AVOIDING);
}

static bool is_wanted(const struct ospf6_sr *sr, const struct ospf6_area *area, uint8_t algorithm)
{
	return sr->config.microloop_msec && ospf6_sr_runs_algorithm(sr, area, algorithm);
}

void ospf6_microloop_observe(struct ospf6_area *area, uint8_t algorithm)
{
	struct ospf6_sr *sr = area->ospf6->sr;
	struct ospf6_watch *watch = watch_find(sr, area, algorithm);
	struct path_snapshot now;
	struct path_change step;

	if (!is_wanted(sr, area, algorithm))
		return;

	path_snapshot_take(&now, ospf6_sr_topology_graph(area),
			   ospf6_sr_tree_weights(area, algorithm));
	if (!watch) {
		watch = XCALLOC(MTYPE_OSPF6_REPAIR, sizeof(*watch));
		*watch = (struct ospf6_watch){ .sr = sr, .area = area, .algorithm = algorithm };
		watch->latest = now;
		ospf6_watches_add_tail(&sr->microloop->watches, watch);
		return;
	}

	path_change_find(&step, &watch->latest, &now);
	path_change_fini(&step);
	if (step.count || (watch->state == OSPF6_WATCH_AVOIDING && watch->has_new_sids))
		topology_changed(watch, &now, step.count);
	else
		path_snapshot_fini(&now);
}

/* A pending SPF run observes anyway, and with a graph that fits the LSAs. */
static void read_sids_again(struct event *event)
{
	struct ospf6_watch *watch = EVENT_ARG(event);

	if (!watch->sr->ospf6->t_spf_calc && !watch->sr->t_algos)
		ospf6_microloop_observe(watch->area, watch->algorithm);
}

void ospf6_microloop_lsa_changed(struct ospf6_sr *sr, const struct ospf6_lsa *lsa)
{
	uint16_t fcode = ospf6_lsa_fcode(lsa);
	struct ospf6_watch *watch;

	if (fcode != OSPF6_FCODE_LOCATOR && fcode != OSPF6_FCODE_E_ROUTER)
		return;

	frr_each (ospf6_watches, &sr->microloop->watches, watch) {
		if (watch->state != OSPF6_WATCH_AVOIDING || lsa->lsdb != watch->area->lsdb)
			continue;
		watch->has_new_sids = true;
		event_add_timer_msec(master, read_sids_again, watch, SIDS_DELAY_MSEC,
				     &watch->t_sids);
	}
}

/* Most changes leave every route a safe next hop, and then no search is needed. */
static enum path_outcome find_in(struct path_repairs *repairs,
				 const struct path_destination *destination,
				 struct path_repair *found)
{
	while (path_repairs_advance(repairs))
		continue;
	return path_repairs_find(repairs, destination, found);
}

static struct ospf6_repair *find_path(struct ospf6_watch *watch,
				      const struct path_destination *destination)
{
	enum path_outcome outcome;
	struct path_repair found;

	outcome = find_in(watch->repairs, destination, &found);
	if (outcome == PATH_NO_SIDS && watch->change.unimproved) {
		if (!watch->fallback)
			watch->fallback = search(watch, watch->change.unimproved);
		outcome = find_in(watch->fallback, destination, &found);
	}
	if (outcome != PATH_REPAIRED)
		return NULL;
	return ospf6_repair_new(&watch->algo.nexthops[found.exit], &found, 0);
}

static struct ospf6_watch *watch_of(struct ospf6_sr *sr, enum ospf6_sr_layer layer,
				    const struct zapi_route *api)
{
	struct ospf6_sr_nexthop first = ospf6_nexthop_of_zapi(&api->nexthops[0]);
	struct ospf6_interface *oi = ospf6_nexthop_interface(sr, &first);
	const struct ospf6_sr_dest *dest =
		ospf6_sr_db_dest(sr, (const struct prefix_ipv6 *)&api->prefix);

	/* A next hop that is no router is a forwarding address, and the end of the path. */
	if (!oi || !dest || !IN6_IS_ADDR_LINKLOCAL(&first.address))
		return NULL;
	if (layer == OSPF6_SR_LAYER_ROUTE)
		return watch_find(sr, oi->area, ospf6_algorithm_for_spf(dest->route.algorithm));
	return layer == OSPF6_SR_LAYER_BASE ? watch_find(sr, oi->area, SR_ALGORITHM_SPF) : NULL;
}

bool ospf6_microloop_amend(struct ospf6_sr *sr, enum ospf6_sr_layer layer, struct zapi_route *api)
{
	const struct prefix_ipv6 *prefix = (const struct prefix_ipv6 *)&api->prefix;
	struct ospf6_watch *watch = NULL;
	struct path_destination destination;
	struct ospf6_repair *repair = NULL;
	size_t count = api->nexthop_num, kept;
	struct ospf6_detour *detour;
	bool safe[MULTIPATH_NUM];

	/* An explicit path is SRv6, and would take the place of the route's label. */
	if (sr->config.microloop_msec && count &&
	    !CHECK_FLAG(api->nexthops[0].flags, ZAPI_NEXTHOP_FLAG_LABEL))
		watch = watch_of(sr, layer, api);
	if (!watch || watch->state != OSPF6_WATCH_AVOIDING)
		return false;

	if (!watch->repairs)
		watch->repairs = search(watch, watch->latest.weights);
	destination = ospf6_origins_find(&sr->microloop->origins, watch->area, watch->algorithm,
					 layer, prefix);
	for (size_t i = 0; i < count; i++) {
		struct ospf6_sr_nexthop nexthop = ospf6_nexthop_of_zapi(&api->nexthops[i]);
		uint32_t exit = ospf6_repair_algo_exit(&watch->algo, &nexthop);

		safe[i] = exit != PATH_NONE &&
			  path_repairs_exit_is_safe(watch->repairs, &destination, exit);
	}

	kept = ospf6_repair_narrow(api, safe);
	if (!kept)
		repair = find_path(watch, &destination);
	if (kept == count || (!kept && !repair))
		return false;

	detour = XCALLOC(MTYPE_OSPF6_REPAIR, sizeof(*detour));
	*detour = (struct ospf6_detour){ .prefix = *prefix, .watch = watch, .repair = repair };
	ospf6_detours_add(&sr->microloop->detours, detour);
	if (repair)
		ospf6_repair_steer(sr, repair, api);
	return true;
}

void ospf6_microloop_renew_first_segments(struct ospf6_sr *sr)
{
	struct ospf6_detour *detour;

	frr_each (ospf6_detours, &sr->microloop->detours, detour)
		if (detour->repair)
			ospf6_repair_route_first_segment(sr, detour->repair);
}

static bool has_lost_an_exit(const struct ospf6_watch *watch)
{
	for (uint32_t i = 0; i < watch->algo.query.exit_count; i++)
		if (ospf6_nexthop_is_lost(watch->sr, &watch->algo.nexthops[i]))
			return true;
	return false;
}

/* That is a second event, and it cannot wait for SPF. */
void ospf6_microloop_follow_adjacencies(struct ospf6_sr *sr)
{
	struct ospf6_watch *watch;

	frr_each (ospf6_watches, &sr->microloop->watches, watch) {
		if (!has_lost_an_exit(watch))
			continue;
		drop_paths(watch);
		enter(watch, OSPF6_WATCH_UNSETTLED);
	}
}

static void watch_delete(struct ospf6_watch *watch)
{
	drop_paths(watch);
	event_cancel(&watch->t_end);
	event_cancel(&watch->t_sids);
	path_snapshot_fini(&watch->settled);
	path_snapshot_fini(&watch->latest);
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

	frr_each_safe (ospf6_watches, &sr->microloop->watches, watch)
		watch_delete(watch);
	ospf6_watches_fini(&sr->microloop->watches);
	ospf6_detours_fini(&sr->microloop->detours);
	darr_free(sr->microloop->origins.items);
	XFREE(MTYPE_OSPF6_REPAIR, sr->microloop);
}
