// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Computing every route's repairs, in slices, after the routes themselves are out.
 *
 * The routes are first sorted by algorithm and next hop, so that each failure is worked out once
 * for all that it hits. LSAs and routes may change between slices, so none is pointed to.
 */

#include <zebra.h>

#include "ospf6d/protect/tilfa_scope.h"
#include "ospf6d/protect/tilfa_solver.h"
#include "ospf6d/sid/adj_label.h"
#include "ospf6d/sid/srv6_sid.h"

/* Lets the LSAs that follow a change arrive. */
#define START_DELAY_MSEC 100U
#define SLICE_USEC	 2000
#define LIST_BATCH	 64

enum phase {
	REVIEW,
	LIST_PART,
	LIST_BASE_ROUTES,
	LIST_LOCATORS,
	LIST_LABELS,
	LIST_SIDS,
	SOLVE,
	STORE,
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

	/* NULL if every route is computed */
	struct ospf6_tilfa_part *part;

	/* The last prefix listed in this phase, if its family is set */
	struct prefix cursor;
	struct ospf6_protected_routes_head routes;

	/* A darr array */
	struct group *groups;

	size_t next_group;
	struct ospf6_repair_algo algo;
	bool algo_is_read;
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
	job->groups[at].failure.partial = job->part;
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
	struct ospf6_protected_route *route =
		XCALLOC(MTYPE_OSPF6_REPAIR, sizeof(*route) + hop_count * sizeof(route->hops[0]));

	route->prefix = route->destination = *prefix;
	route->hop_count = hop_count;
	for (size_t i = 0; i < hop_count; i++)
		route->hops[i].loss = OSPF6_LOSS_NONE;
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

static bool review(struct ospf6_tilfa_job *job)
{
	struct ospf6_protected_route *route;

	if (job->part && ospf6_tilfa_part_review(&job->part))
		return true;

	job->sr->tilfa->partial_runs += !!job->part;
	if (!job->part)
		frr_each (ospf6_protected_routes, &job->sr->tilfa->routes, route)
			route->renewed = false;
	return false;
}

static bool list_next_of_part(struct ospf6_tilfa_job *job)
{
	struct route_table *table = ospf6_tilfa_part_prefixes(job->part);
	struct route_node *node = job->cursor.family ? route_table_get_next(table, &job->cursor)
						     : route_top(table);
	const struct prefix_ipv6 *prefix = (struct prefix_ipv6 *)&job->cursor;
	struct ospf6_protected_route *old;
	struct ospf6_sr_dest *dest;

	if (!node)
		return false;

	prefix_copy(&job->cursor, &node->p);
	if (node->info) {
		old = ospf6_tilfa_route(job->sr, prefix);
		if (old)
			old->renewed = false;
		dest = ospf6_sr_db_dest(job->sr, prefix);
		list_route(job, prefix, OSPF6_SR_LAYER_BASE, SR_ALGORITHM_SPF);
		if (dest)
			list_route(job, prefix, OSPF6_SR_LAYER_ROUTE, dest->route.algorithm);
	}
	route_unlock_node(node);
	return true;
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

/* Those of the next prefix, in every algorithm */
static bool list_next_labels(struct ospf6_tilfa_job *job)
{
	struct ospf6_prefix_label_set_head *all = &job->sr->prefix_labels->all;
	struct ospf6_prefix_label key = { .prefix = prefix_after_cursor(job) };
	struct ospf6_prefix_label *label = ospf6_prefix_label_set_find_gteq(all, &key);

	if (!label)
		return false;

	prefix_copy(&job->cursor, &label->prefix);
	for (; label && prefix_same(&label->prefix, &job->cursor);
	     label = ospf6_prefix_label_set_next(all, label))
		list_label(job, label);
	return true;
}

static bool is_in_part(struct ospf6_tilfa_job *job, struct ospf6_area *area,
		       const struct ospf6_sid_protection *protection,
		       const struct prefix_ipv6 *prefix)
{
	const struct ospf6_protected_route *old = ospf6_tilfa_route(job->sr, prefix);

	return !job->part || !old || !old->renewed ||
	       ospf6_tilfa_part_has_router(job->part, area, protection->adjacency.neighbor);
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

static bool solve_some(struct ospf6_tilfa_job *job)
{
	struct ospf6_repair_algo *algo = &job->algo;
	struct group *group;

	if (job->next_group == darr_len(job->groups))
		return false;

	group = &job->groups[job->next_group];
	if (algo->area != group->area || algo->algorithm != group->algorithm ||
	    algo->mpls != group->mpls) {
		ospf6_repair_algo_close(algo);
		job->algo_is_read = false;
		if (!ospf6_repair_algo_open(algo, group->area, group->algorithm, group->mpls))
			job->next_group++;
	} else if (!job->algo_is_read) {
		job->algo_is_read = !ospf6_repair_algo_read(algo);
	} else if (!job->solver) {
		job->solver = ospf6_tilfa_solver_new(algo, &group->failure);
	} else if (!ospf6_tilfa_solver_step(job->solver)) {
		ospf6_tilfa_solver_free(&job->solver);
		job->next_group++;
	}
	return true;
}

static bool store_next(struct ospf6_tilfa_job *job)
{
	struct ospf6_protected_route *route = ospf6_protected_routes_pop(&job->routes);

	if (route)
		ospf6_tilfa_store(job->sr, route);
	else
		ospf6_tilfa_sweep(job->sr);
	return route;
}

static void job_free(struct ospf6_tilfa_job **pointer)
{
	struct ospf6_tilfa_job *job = *pointer;
	struct ospf6_protected_route *route;

	if (!job)
		return;

	ospf6_tilfa_part_free(&job->part);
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
	if (job->phase == REVIEW && !job->part)
		return ospf6_tilfa_is_configured(job->sr) ? LIST_BASE_ROUTES : STORE;
	return job->phase == LIST_PART ? LIST_SIDS : job->phase + 1;
}

static void run_slice(struct ospf6_tilfa_job *job)
{
	static bool (*const steps[])(struct ospf6_tilfa_job *) = {
		[REVIEW] = review,
		[LIST_PART] = list_next_of_part,
		[LIST_BASE_ROUTES] = list_some_base_routes,
		[LIST_LOCATORS] = list_some_locators,
		[LIST_LABELS] = list_next_labels,
		[LIST_SIDS] = list_sids,
		[SOLVE] = solve_some,
		[STORE] = store_next,
	};
	struct ospf6_tilfa *tilfa = job->sr->tilfa;
	struct timeval start;
	int64_t spent = 0;

	monotime(&start);
	while (job->phase != DONE && spent < SLICE_USEC) {
		if (!steps[job->phase](job)) {
			job->phase = next_phase(job);
			memset(&job->cursor, 0, sizeof(job->cursor));
		}
		spent = monotime_since(&start, NULL);
	}
	tilfa->longest_slice_usec = MAX(tilfa->longest_slice_usec, spent);
	tilfa->slices++;
}

static void run(struct event *event)
{
	struct ospf6_sr *sr = EVENT_ARG(event);
	struct ospf6_tilfa *tilfa = sr->tilfa;

	if (!tilfa->job) {
		/* The graph is behind the LSAs, and the SPF run will bring us back. */
		if (sr->ospf6->t_spf_calc || sr->t_algos || ospf6_sr_is_frozen(sr))
			return;

		ospf6_sr_debug("computing the repairs");
		tilfa->outdated = false;
		tilfa->job = XCALLOC(MTYPE_OSPF6_REPAIR, sizeof(*tilfa->job));
		tilfa->job->sr = sr;
		tilfa->job->part = ospf6_tilfa_part_begin(sr);
		ospf6_protected_routes_init(&tilfa->job->routes);
	}

	run_slice(tilfa->job);
	if (tilfa->job->phase != DONE) {
		event_add_timer_msec(master, run, sr, 0, &tilfa->t_job);
		return;
	}

	job_free(&tilfa->job);
	if (tilfa->outdated)
		ospf6_tilfa_job_schedule_part(sr);
}

void ospf6_tilfa_job_schedule_part(struct ospf6_sr *sr)
{
	sr->tilfa->outdated = true;
	if (!sr->tilfa->job)
		event_add_timer_msec(master, run, sr, START_DELAY_MSEC, &sr->tilfa->t_job);
}

void ospf6_tilfa_job_schedule(struct ospf6_sr *sr)
{
	ospf6_tilfa_touch_all(sr);
	ospf6_tilfa_job_schedule_part(sr);
}

void ospf6_tilfa_job_cancel(struct ospf6_sr *sr)
{
	event_cancel(&sr->tilfa->t_job);
	job_free(&sr->tilfa->job);
	ospf6_tilfa_touch_all(sr);
}

void ospf6_tilfa_job_restart_part(struct ospf6_sr *sr)
{
	if (sr->tilfa->job)
		ospf6_tilfa_job_cancel(sr);
	ospf6_tilfa_job_schedule_part(sr);
}

void ospf6_tilfa_job_restart(struct ospf6_sr *sr)
{
	ospf6_tilfa_touch_all(sr);
	ospf6_tilfa_job_restart_part(sr);
}
