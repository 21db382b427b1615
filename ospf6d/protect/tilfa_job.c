// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Computing every route's repairs, in slices, after the routes themselves are out.
 *
 * The routes are first sorted by algorithm and next hop, so that each failure is worked out once
 * for all that it hits. LSAs and routes may change between slices, so none is pointed to. The
 * graph is a copy, so a computation always ends; what has changed meanwhile goes to the next.
 */

#include <zebra.h>

#include "ospf6d/core/prefix_set.h"
#include "ospf6d/protect/gateways.h"
#include "ospf6d/protect/switchover.h"
#include "ospf6d/protect/tilfa_scope.h"
#include "ospf6d/protect/tilfa_solver.h"
#include "ospf6d/sid/adj_label.h"
#include "ospf6d/sid/srv6_sid.h"

/* Lets the LSAs that follow a change arrive. */
#define START_DELAY_MSEC 100U
#define WAIT_MSEC	 500U
#define SLICE_USEC	 2000
#define LIST_BATCH	 64

enum phase {
	REVIEW,
	LIST_PART,
	AGE,
	LIST_BASE_ROUTES,
	LIST_LOCATORS,
	LIST_LABELS,
	LIST_SIDS,
	SOLVE,
	STORE,
	SWEEP,
	DONE,
};

/* The routes of one algorithm that share a next hop */
struct group {
	struct ospf6_area *area;
	uint8_t algorithm;
	bool mpls;
	struct ospf6_tilfa_case failure;
};

struct ospf6_tilfa_job {
	struct ospf6_sr *sr;
	enum phase phase;

	struct ospf6_tilfa_part part;

	/* Unless the part is all: the routes that go if they are not stored again (darr) */
	struct prefix_ipv6 *aged;

	/* The last prefix listed in this phase, if its family is set */
	struct prefix cursor;

	/* In a walk of the table of repairs, once it has begun */
	bool has_next;
	struct prefix_ipv6 next;
	struct ospf6_protected_routes_head routes;

	/* A darr array */
	struct group *groups;

	size_t next_group;
	struct ospf6_repair_algo algo;
	struct ospf6_tilfa_solver *solver;
};

/* An algorithm's groups stay next to each other. */
static struct group *group_get(struct ospf6_tilfa_job *job, struct ospf6_area *area,
			       uint8_t algorithm, bool mpls, const struct ospf6_sr_nexthop *nexthop)
{
	struct ospf6_interface *oi = ospf6_nexthop_interface(job->sr, nexthop);
	size_t at = darr_len(job->groups);

	for (size_t i = 0; i < darr_len(job->groups); i++) {
		if (job->groups[i].area != area || job->groups[i].algorithm != algorithm ||
		    job->groups[i].mpls != mpls)
			continue;
		if (ospf6_sr_nexthop_same(&job->groups[i].failure.nexthop, nexthop))
			return &job->groups[i];
		at = i;
	}

	*darr_insert(job->groups, at) =
		(struct group){ area, algorithm, mpls, { .nexthop = *nexthop } };
	if (oi)
		job->groups[at].failure.config = oi->sr_config;
	return &job->groups[at];
}

/* A route with a label has to keep it. Of the others, SRv6 repairs those that it can. */
static bool takes_labels(struct ospf6_sr *sr, const struct ospf6_protected_route *route)
{
	return ospf6_key_label(&route->prefix) != MPLS_INVALID_LABEL || !sr->config.srv6 ||
	       (route->layer == OSPF6_SR_LAYER_BASE &&
		ospf6_prefix_label_find(sr, &route->prefix, SR_ALGORITHM_SPF));
}

static void add_task(struct ospf6_tilfa_job *job, struct ospf6_area *area,
		     struct ospf6_protected_route *route, struct ospf6_protected_hop *hop)
{
	struct group *group = group_get(job, area, ospf6_algorithm_for_spf(route->algorithm),
					takes_labels(job->sr, route), &hop->nexthop);

	*darr_append(group->failure.tasks) = (struct ospf6_tilfa_task){ route, hop };
	hop->obstacle = OSPF6_OBSTACLE_NO_ROUTER;
}

/* NULL if the prefix is listed already */
static struct ospf6_protected_route *route_new(struct ospf6_tilfa_job *job,
					       const struct prefix_ipv6 *prefix, size_t hop_count)
{
	struct ospf6_protected_route *route = ospf6_protected_route_new(prefix, hop_count);

	if (ospf6_protected_routes_add(&job->routes, route))
		ospf6_protected_route_free(&route);
	return route;
}

static void add_tasks(struct ospf6_tilfa_job *job, struct ospf6_protected_route *route,
		      const struct ospf6_sr_nexthops *nexthops)
{
	for (size_t i = 0; i < nexthops->count; i++) {
		struct ospf6_interface *oi = ospf6_nexthop_interface(job->sr, &nexthops->items[i]);

		route->hops[i].nexthop = nexthops->items[i];
		if (oi && oi->sr_config.ti_lfa.enabled)
			add_task(job, oi->area, route, &route->hops[i]);
	}
}

static void list_route(struct ospf6_tilfa_job *job, const struct prefix_ipv6 *prefix,
		       enum ospf6_sr_layer layer, uint8_t algorithm)
{
	struct ospf6_protected_route *route = NULL;
	struct ospf6_sr_nexthops nexthops;

	if (ospf6_sr_fib_sent_nexthops(job->sr, prefix, &nexthops) == layer && nexthops.count)
		route = route_new(job, prefix, nexthops.count);
	if (!route)
		return;

	route->layer = layer;
	route->algorithm = algorithm;
	add_tasks(job, route, &nexthops);
}

static void list_label(struct ospf6_tilfa_job *job, const struct ospf6_prefix_label *label)
{
	struct prefix_ipv6 key = ospf6_label_key(label->label);
	struct ospf6_protected_route *route = NULL;
	struct ospf6_sr_nexthops nexthops;

	nexthops.count = 0;
	for (size_t i = 0; !label->fault && i < label->hop_count; i++)
		if (label->hops[i].label != MPLS_INVALID_LABEL &&
		    !IN6_IS_ADDR_UNSPECIFIED(&label->hops[i].nexthop.address))
			ospf6_sr_nexthops_add(&nexthops, &label->hops[i].nexthop);
	if (nexthops.count)
		route = route_new(job, &key, nexthops.count);
	if (!route)
		return;

	route->destination = label->prefix;
	route->layer = OSPF6_SR_LAYER_BASE;
	route->algorithm = label->algorithm;
	add_tasks(job, route, &nexthops);
}

/* Those of one prefix, in every algorithm */
static void list_labels(struct ospf6_tilfa_job *job, const struct prefix_ipv6 *prefix)
{
	struct ospf6_prefix_label *label = ospf6_prefix_label_seek(job->sr, prefix, 0);

	for (; label && prefix_same(&label->prefix, prefix);
	     label = ospf6_prefix_label_set_next(&job->sr->prefix_labels->all, label))
		list_label(job, label);
}

static struct ospf6_protected_route *age(struct ospf6_tilfa_job *job, const struct prefix_ipv6 *key)
{
	struct ospf6_protected_route *old = ospf6_tilfa_route(job->sr, key);

	if (old) {
		old->renewed = false;
		darr_push(job->aged, *key);
	}
	return old;
}

static bool review(struct ospf6_tilfa_job *job)
{
	struct ospf6_protected_route *old;

	if (ospf6_tilfa_part_review(job->sr, &job->part))
		return true;

	job->sr->tilfa->partial_runs += !job->part.all;
	for (size_t i = 0; !job->part.all && i < darr_len(job->part.labels); i++) {
		old = age(job, &job->part.labels[i]);
		if (old && old->layer != OSPF6_SR_LAYER_SID)
			ospf6_prefix_set_add(job->part.prefixes, &old->destination);
	}
	return false;
}

static bool list_next_of_part(struct ospf6_tilfa_job *job)
{
	struct ospf6_sr_dest *dest;
	struct prefix_ipv6 prefix;
	struct prefix popped;

	if (!ospf6_prefix_set_pop(job->part.prefixes, &popped))
		return false;

	prefix_copy(&prefix, &popped);
	age(job, &prefix);
	dest = ospf6_sr_db_dest(job->sr, &prefix);
	list_route(job, &prefix, OSPF6_SR_LAYER_BASE, SR_ALGORITHM_SPF);
	if (dest)
		list_route(job, &prefix, OSPF6_SR_LAYER_ROUTE, dest->route.algorithm);
	list_labels(job, &prefix);
	return true;
}

/* Visits the next few of the table's routes, which "visit" may free. */
static bool walk_table(struct ospf6_tilfa_job *job,
		       void (*visit)(struct ospf6_sr *, struct ospf6_protected_route *))
{
	struct ospf6_protected_routes_head *table = &job->sr->tilfa->routes;
	struct ospf6_protected_route *route = job->has_next
						      ? ospf6_tilfa_route_from(job->sr, &job->next)
						      : ospf6_protected_routes_first(table);

	for (int left = LIST_BATCH; route && left; left--) {
		struct ospf6_protected_route *next = ospf6_protected_routes_next(table, route);

		visit(job->sr, route);
		route = next;
	}
	job->has_next = route;
	if (route)
		job->next = route->prefix;
	return route;
}

static void age_route(struct ospf6_sr *sr, struct ospf6_protected_route *route)
{
	route->renewed = false;
}

static bool age_some(struct ospf6_tilfa_job *job)
{
	return walk_table(job, age_route);
}

static bool list_some_base_routes(struct ospf6_tilfa_job *job)
{
	struct route_table *table = job->sr->ospf6->route_table->table;
	struct route_node *node = job->cursor.family ? route_table_get_next(table, &job->cursor)
						     : route_top(table);

	for (int left = LIST_BATCH; node; node = route_next(node)) {
		prefix_copy(&job->cursor, &node->p);
		if (node->info && node->p.family == AF_INET6)
			list_route(job, (struct prefix_ipv6 *)&job->cursor, OSPF6_SR_LAYER_BASE,
				   SR_ALGORITHM_SPF);
		if (!--left) {
			route_unlock_node(node);
			return true;
		}
	}
	return false;
}

/* Prefixes are sorted by address and then by length, so this is the least that can follow. */
static struct prefix_ipv6 prefix_after_cursor(const struct ospf6_tilfa_job *job)
{
	return (struct prefix_ipv6){ AF_INET6,
				     job->cursor.prefixlen + (job->cursor.family == AF_INET6),
				     job->cursor.u.prefix6 };
}

static bool list_some_locators(struct ospf6_tilfa_job *job)
{
	struct ospf6_sr_dest key = { .prefix = prefix_after_cursor(job) };
	struct ospf6_sr_dest *dest = ospf6_sr_locator_dests_find_gteq(&job->sr->db->locators, &key);

	for (int left = LIST_BATCH; dest && left; left--) {
		prefix_copy(&job->cursor, &dest->prefix);
		if (ospf6_sr_fib_holder(job->sr, &dest->prefix) != OSPF6_SR_LAYER_BASE)
			list_route(job, &dest->prefix, OSPF6_SR_LAYER_ROUTE, dest->route.algorithm);
		dest = ospf6_sr_locator_dests_next(&job->sr->db->locators, dest);
	}
	return dest;
}

static bool list_next_labels(struct ospf6_tilfa_job *job)
{
	struct ospf6_prefix_label_set_head *all = &job->sr->prefix_labels->all;
	struct ospf6_prefix_label key = { .prefix = prefix_after_cursor(job) };
	struct ospf6_prefix_label *label = ospf6_prefix_label_set_find_gteq(all, &key);

	if (!label)
		return false;

	prefix_copy(&job->cursor, &label->prefix);
	list_labels(job, &label->prefix);
	return true;
}

static bool is_in_part(struct ospf6_tilfa_job *job, struct ospf6_area *area,
		       const struct ospf6_sid_protection *protection,
		       const struct prefix_ipv6 *prefix)
{
	const struct ospf6_protected_route *old = ospf6_tilfa_route(job->sr, prefix);

	return job->part.all || job->part.all_sids || !old || !old->renewed ||
	       ospf6_tilfa_part_has_router(job->sr, area, protection->adjacency.neighbor);
}

static void list_sid(struct ospf6_tilfa_job *job, const struct ospf6_sid_protection *protection,
		     uint8_t algorithm, const struct in6_addr *value)
{
	struct ospf6_area *area = ospf6_area_lookup(protection->area_id, job->sr->ospf6);

	for (size_t i = 0; area && protection->enabled && i < protection->route_count; i++) {
		struct ospf6_protected_route *route = NULL;

		if (is_in_part(job, area, protection, &protection->routes[i]))
			route = route_new(job, &protection->routes[i], 1);
		if (!route)
			continue;
		route->layer = OSPF6_SR_LAYER_SID;
		route->algorithm = algorithm;
		route->neighbor = protection->adjacency.neighbor;
		route->sid = *value;
		route->hops[0].nexthop = protection->adjacency.nexthop;
		add_task(job, area, route, &route->hops[0]);
	}
}

static bool list_sids(struct ospf6_tilfa_job *job)
{
	struct ospf6_adj_label *label;
	struct ospf6_local_sid *sid;

	frr_each (ospf6_local_sids, &job->sr->sids->all, sid)
		list_sid(job, &sid->protection, sid->locator->config.algorithm, &sid->sid.value);
	frr_each (ospf6_adj_label_set, &job->sr->adj_labels->all, label)
		list_sid(job, &label->protection, label->algorithm, &in6addr_any);
	return false;
}

static bool open_algo(struct ospf6_tilfa_job *job, const struct group *group)
{
	struct ospf6_scene *scene = ospf6_tilfa_scene(job->sr, group->area);
	const struct ospf6_scene_algo *in = scene ? ospf6_scene_algo(scene, group->algorithm) : NULL;

	ospf6_repair_algo_close(&job->algo);
	return in && ospf6_repair_algo_open(&job->algo, group->area, group->algorithm, group->mpls,
					    &scene->graph, in->weights, scene->first_hops);
}

static bool solve_some(struct ospf6_tilfa_job *job)
{
	struct ospf6_repair_algo *algo = &job->algo;
	struct group *group;

	if (job->next_group == darr_len(job->groups))
		return false;

	group = &job->groups[job->next_group];
	if (algo->area != group->area || algo->algorithm != group->algorithm ||
	    algo->mpls != group->mpls) {
		if (!open_algo(job, group))
			job->next_group++;
	} else if (!job->solver) {
		job->solver = ospf6_tilfa_solver_new(ospf6_tilfa_scene(job->sr, group->area), algo,
						     &group->failure);
	} else if (!ospf6_tilfa_solver_step(job->solver)) {
		/* Whether all routers have SRv6 can change anywhere. */
		if (algo->source.coverage != OSPF6_SRV6_UNKNOWN)
			ospf6_tilfa_touch_all(job->sr);
		ospf6_tilfa_solver_free(&job->solver);
		job->next_group++;
	}
	return true;
}

static bool store_next(struct ospf6_tilfa_job *job)
{
	struct ospf6_protected_route *route = ospf6_protected_routes_pop(&job->routes);

	if (route)
		ospf6_switchover_store(job->sr, route);
	return route;
}

static void sweep_route(struct ospf6_sr *sr, struct ospf6_protected_route *route)
{
	if (route && !route->renewed)
		ospf6_switchover_remove(sr, route);
}

static bool sweep_some(struct ospf6_tilfa_job *job)
{
	struct prefix_ipv6 key;

	if (job->part.all)
		return walk_table(job, sweep_route);
	if (!darr_len(job->aged))
		return false;

	key = darr_pop(job->aged);
	sweep_route(job->sr, ospf6_tilfa_route(job->sr, &key));
	return true;
}

static void job_free(struct ospf6_tilfa_job **pointer)
{
	struct ospf6_tilfa_job *job = *pointer;
	struct ospf6_protected_route *route;

	if (!job)
		return;

	ospf6_tilfa_part_fini(&job->part);
	darr_free(job->aged);
	ospf6_tilfa_solver_free(&job->solver);
	ospf6_repair_algo_close(&job->algo);
	for (size_t i = 0; i < darr_len(job->groups); i++)
		darr_free(job->groups[i].failure.tasks);
	darr_free(job->groups);
	while ((route = ospf6_protected_routes_pop(&job->routes)))
		ospf6_protected_route_free(&route);
	ospf6_protected_routes_fini(&job->routes);
	XFREE(MTYPE_OSPF6_REPAIR, *pointer);
}

static enum phase next_phase(const struct ospf6_tilfa_job *job)
{
	if (job->phase == REVIEW && job->part.all)
		return AGE;
	if (job->phase == AGE && !job->sr->tilfa->is_on)
		return SWEEP;
	return job->phase == LIST_PART ? LIST_SIDS : job->phase + 1;
}

static void run_slice(struct ospf6_tilfa_job *job)
{
	static bool (*const steps[])(struct ospf6_tilfa_job *) = {
		[REVIEW] = review,
		[LIST_PART] = list_next_of_part,
		[AGE] = age_some,
		[LIST_BASE_ROUTES] = list_some_base_routes,
		[LIST_LOCATORS] = list_some_locators,
		[LIST_LABELS] = list_next_labels,
		[LIST_SIDS] = list_sids,
		[SOLVE] = solve_some,
		[STORE] = store_next,
		[SWEEP] = sweep_some,
	};
	struct ospf6_tilfa *tilfa = job->sr->tilfa;
	struct timeval start;
	int64_t spent = 0;

	monotime(&start);
	ospf6_sr_zebra_gather();
	while (job->phase != DONE && spent < SLICE_USEC) {
		if (!steps[job->phase](job)) {
			job->phase = next_phase(job);
			memset(&job->cursor, 0, sizeof(job->cursor));
		}
		spent = monotime_since(&start, NULL);
	}
	ospf6_sr_zebra_send_gathered();
	tilfa->longest_slice_usec = MAX(tilfa->longest_slice_usec, spent);
	tilfa->slices++;
}

static bool is_behind_the_lsas(const struct ospf6_sr *sr)
{
	return sr->ospf6->t_spf_calc || sr->t_algos || sr->t_slice;
}

/* How long to wait for the routes, or 0. Only once, since one change may follow the other. */
static unsigned long msec_to_wait(struct ospf6_sr *sr)
{
	struct event *timer = sr->ospf6->t_spf_calc ? sr->ospf6->t_spf_calc : sr->t_algos;
	unsigned long msec = timer ? event_timer_remain_msec(timer) + START_DELAY_MSEC : WAIT_MSEC;

	return is_behind_the_lsas(sr) && !sr->tilfa->has_waited && msec <= WAIT_MSEC ? msec : 0;
}

static void begin(struct ospf6_sr *sr)
{
	struct ospf6_tilfa *tilfa = sr->tilfa;

	ospf6_sr_debug("computing the repairs");
	tilfa->is_on = ospf6_tilfa_is_configured(sr);
	if (!tilfa->is_on)
		ospf6_gateways_forget(sr);
	else if (ospf6_gateways_follow(sr))
		ospf6_switchover_follow_adjacencies(sr);

	/* What is pending will bring us back. */
	tilfa->outdated = sr->ospf6->t_spf_calc || sr->t_algos;
	tilfa->is_wanted_again = tilfa->has_waited = false;
	tilfa->job = XCALLOC(MTYPE_OSPF6_REPAIR, sizeof(*tilfa->job));
	tilfa->job->sr = sr;
	ospf6_tilfa_part_begin(sr, &tilfa->job->part);
	ospf6_protected_routes_init(&tilfa->job->routes);
}

static void finish(struct ospf6_sr *sr)
{
	struct ospf6_tilfa *tilfa = sr->tilfa;

	if (tilfa->job->part.all)
		ospf6_tilfa_prune_searches(sr);
	job_free(&tilfa->job);
	tilfa->was_restarted = false;
	if (tilfa->is_on)
		ospf6_gateways_synchronize(sr);
	if (tilfa->is_wanted_again)
		ospf6_tilfa_job_schedule_part(sr);
}

static void run(struct event *event)
{
	struct ospf6_sr *sr = EVENT_ARG(event);
	struct ospf6_tilfa *tilfa = sr->tilfa;
	unsigned long msec = tilfa->job ? 0 : msec_to_wait(sr);

	/* The end of the restart will bring us back. */
	if (!tilfa->job && (ospf6_sr_is_frozen(sr) || sr->resuming))
		return;

	if (msec) {
		tilfa->has_waited = true;
		event_add_timer_msec(master, run, sr, msec, &tilfa->t_job);
		return;
	}

	if (!tilfa->job)
		begin(sr);
	run_slice(tilfa->job);
	if (tilfa->job->phase == DONE)
		finish(sr);
	else
		event_add_timer_msec(master, run, sr, 0, &tilfa->t_job);
}

void ospf6_tilfa_job_schedule_part(struct ospf6_sr *sr)
{
	struct ospf6_tilfa *tilfa = sr->tilfa;

	if (!tilfa->is_on && !ospf6_protected_routes_count(&tilfa->routes))
		return;

	tilfa->outdated = tilfa->is_wanted_again = true;
	if (!tilfa->job)
		event_add_timer_msec(master, run, sr, START_DELAY_MSEC, &tilfa->t_job);
}

void ospf6_tilfa_job_schedule(struct ospf6_sr *sr)
{
	sr->tilfa->is_on = ospf6_tilfa_is_configured(sr);
	ospf6_tilfa_outdate_scenes(sr);
	ospf6_tilfa_job_schedule_part(sr);
}

void ospf6_tilfa_job_cancel(struct ospf6_sr *sr)
{
	event_cancel(&sr->tilfa->t_job);
	job_free(&sr->tilfa->job);
	ospf6_tilfa_drop_scenes(sr);
}

void ospf6_tilfa_job_restart(struct ospf6_sr *sr)
{
	ospf6_tilfa_job_cancel(sr);
	ospf6_tilfa_job_schedule(sr);
}

/* A change next to us makes the computation useless. It is dropped, but not twice in a row. */
void ospf6_tilfa_job_follow_paths(struct ospf6_sr *sr)
{
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		if (!sr->tilfa->job || sr->tilfa->was_restarted || !ospf6_scene_is_overturned(area))
			continue;
		ospf6_tilfa_job_cancel(sr);
		sr->tilfa->was_restarted = true;
	}
	ospf6_tilfa_job_schedule_part(sr);
}
