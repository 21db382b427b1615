// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which routes a change affects, and computing those in the order in which they depend on each
 * other: border routers, prefixes, prefixes behind forwarding addresses, summaries.
 *
 * Each result follows from the LSAs and the paths as they are, and touches what rests on it. So the
 * work can stop after any prefix, and the order only spares us routes that would not last.
 */

#include <zebra.h>

#include "ospf6d/core/counters.h"
#include "ospf6d/core/prefix_set.h"
#include "ospf6d/db/topology.h"
#include "ospf6d/route/base_route.h"
#include "ospf6d/route/base_summary.h"
#include "ospf6d/route/border_route.h"
#include "ospf6d/route/label_route.h"
#include "ospf6d/route/locator_route.h"
#include "ospf6d/route/routing.h"
#include "ospf6d/sid/label_blocks.h"
#include "ospf6d/ospf6_nssa.h"

#define COMMAND_BURST_MSEC 200

struct ospf6_sr_routing {
	bool all;
	bool was_abr;
	struct event *t_all;

	/* What ospf6d translates from an NSSA may have changed. */
	bool translations;

	/* All summaries of ASBRs are to be reviewed; these kinds of locator are to be queued. */
	bool all_borders;
	bool crossing;
	bool dependents;

	/* Some router has moved since the last round. */
	bool moved;
	uint64_t round;

	/* The routers whose entries are to be computed, and the prefixes to be summarized */
	struct route_table *borders;
	struct route_table *summaries;

	struct ospf6_table_candidates candidates;
};

void ospf6_sr_routing_touch_border(struct ospf6_sr *sr, in_addr_t router)
{
	struct prefix_ipv4 name = { AF_INET, IPV4_MAX_BITLEN, { router } };

	ospf6_prefix_set_add(sr->routing->borders, &name);
}

static void touch_adverts(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa)
{
	for (size_t i = 0; i < lsa->advert_count; i++)
		ospf6_sr_db_touch(sr, lsa->adverts[i].dest);
}

/* While its router is reached, any legacy LSA for a locator's prefix can spoil the SIDs. */
static void touch_locators(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa)
{
	for (size_t i = 0; i < lsa->advert_count; i++)
		if (lsa->adverts[i].dest->is_locator)
			ospf6_sr_db_touch(sr, lsa->adverts[i].dest);
}

void ospf6_sr_routing_touch_router(struct ospf6_sr *sr, in_addr_t id, bool base, bool is_border)
{
	struct ospf6_sr_router *router = sr->routing->all ? NULL : ospf6_sr_db_router(sr, id);
	struct ospf6_sr_lsa *lsa;

	sr->routing->moved = true;
	ospf6_sr_schedule(sr, is_border ? OSPF6_SR_BORDER_ROUTES : 0);
	if (base && is_border)
		ospf6_sr_routing_touch_border(sr, id);

	/* A DR comes here for each of its LANs. */
	if (!router || router->touched_in[base] == sr->routing->round)
		return;
	router->touched_in[base] = sr->routing->round;

	/* External routes follow the router's entry, if that changes. */
	frr_each (ospf6_sr_lsas, &router->lsas, lsa) {
		if (base && lsa->type == OSPF6_LSTYPE_INTER_ROUTER)
			ospf6_sr_routing_touch_border(sr, lsa->asbr->summary.asbr);
		else if ((base && !ospf6_sr_lsa_is_external(lsa)) ||
			 ospf6_fcode_is_e_prefix(ospf6_sr_lsa_fcode(lsa)))
			touch_adverts(sr, lsa);
		else if (base || ospf6_sr_lsa_fcode(lsa) == OSPF6_FCODE_LOCATOR)
			touch_locators(sr, lsa);
	}
}

static void touch_externals(struct ospf6_sr *sr, in_addr_t id)
{
	struct ospf6_sr_router *router = ospf6_sr_db_router(sr, id);
	struct ospf6_sr_lsa *lsa;

	if (!router)
		return;

	frr_each (ospf6_sr_lsas, &router->lsas, lsa)
		if (ospf6_sr_lsa_is_external(lsa))
			touch_adverts(sr, lsa);
}

/* Touches the LSAs that rely on an address in the prefix. */
static void touch_dependents(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct ospf6_sr_dependency key = { .address = prefix->prefix };
	struct ospf6_sr_dependency *each = ospf6_sr_dependencies_find_gteq(&sr->db->dependencies,
									   &key);

	for (; each; each = ospf6_sr_dependencies_next(&sr->db->dependencies, each)) {
		struct prefix_ipv6 host = { AF_INET6, IPV6_MAX_BITLEN, each->address };

		if (!prefix_match(prefix, &host))
			break;
		touch_adverts(sr, each->lsa);
	}
}

void ospf6_sr_routing_touch_addresses(struct ospf6_sr *sr)
{
	struct listnode *node, *if_node;
	struct ospf6_interface *oi;
	struct ospf6_area *area;

	touch_dependents(sr, &(struct prefix_ipv6){ .family = AF_INET6 });
	ospf6_sr_routing_touch_router(sr, sr->ospf6->router_id, true, false);

	/* A LAN's prefixes are in the LSA of its DR. */
	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		for (ALL_LIST_ELEMENTS_RO(area->if_list, if_node, oi))
			if (oi->drouter)
				ospf6_sr_routing_touch_router(sr, oi->drouter, true, false);
}

void ospf6_sr_routing_touch_all(struct ospf6_sr *sr)
{
	sr->routing->all = true;
	ospf6_sr_changed(sr, OSPF6_CHANGED_ALL_ROUTES);
	ospf6_sr_schedule(sr, OSPF6_SR_LSAS | OSPF6_SR_LABELS);
}

static void burst_is_over(struct event *event)
{
	ospf6_sr_routing_touch_all(EVENT_ARG(event));
	ospf6_sr_db_queue_routers(EVENT_ARG(event));
}

void ospf6_sr_routing_touch_all_later(struct ospf6_sr *sr)
{
	event_add_timer_msec(master, burst_is_over, sr, COMMAND_BURST_MSEC, &sr->routing->t_all);
}

static void touch_borders_of(struct ospf6_sr *sr, struct ospf6_area *area)
{
	const struct path_graph *graph = ospf6_sr_topology_graph(area);

	for (uint32_t node = 0; node < graph->node_count; node++) {
		const struct ospf6_sr_router_info *router_info =
			ospf6_sr_topology_router_info(area, node);

		if (router_info && (router_info->bits & OSPF6_BORDER_BITS))
			ospf6_sr_routing_touch_border(sr,
						      ospf6_sr_topology_name(area, node).router_id);
	}
}

static void touch_everything(struct ospf6_sr *sr)
{
	struct ospf6 *ospf6 = sr->ospf6;
	struct ospf6_sr_asbr *asbr;
	struct ospf6_route *route;
	struct ospf6_area *area;
	struct listnode *node;

	ospf6_sr_db_touch_all(sr, IS_OSPF6_ABR(ospf6));
	sr->routing->all_borders = true;
	if (IS_OSPF6_ABR(ospf6)) {
		ospf6_base_summaries_note_configured(ospf6, sr->routing->summaries);
		ospf6_abr_nssa_type_7_defaults(ospf6);
	}
	for (route = ospf6_route_head(ospf6->brouter_table); route; route = ospf6_route_next(route))
		ospf6_sr_routing_touch_border(sr, ADV_ROUTER_IN_PREFIX(&route->prefix));
	frr_each (ospf6_sr_asbrs, &sr->db->asbrs, asbr)
		ospf6_sr_routing_touch_border(sr, asbr->summary.asbr);
	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area))
		touch_borders_of(sr, area);
}

static bool compute_borders(struct ospf6_sr *sr, const struct ospf6_slice *slice)
{
	struct ospf6_sr_routing *routing = sr->routing;
	struct prefix name;

	while (ospf6_prefix_set_pop(routing->borders, &name)) {
		in_addr_t router = name.u.prefix4.s_addr;
		bool changed = ospf6_border_route_compute(sr, router, &routing->candidates);

		sr->stats.border_routers++;
		routing->crossing = routing->translations = true;
		if (changed) {
			touch_externals(sr, router);
			ospf6_sr_db_queue_router(sr, router);
		}
		if ((changed || routing->all_borders) && IS_OSPF6_ABR(sr->ospf6))
			ospf6_base_summaries_update_asbr(sr->ospf6, router);
		if (ospf6_slice_is_over(slice))
			return false;
	}
	routing->all_borders = false;
	return true;
}

static bool has_internal_route(struct ospf6_sr *sr, struct ospf6_sr_dest *dest)
{
	struct ospf6_route *route = ospf6_route_lookup((struct prefix *)&dest->prefix,
						       sr->ospf6->route_table);

	return route && route->path.type < OSPF6_PATH_TYPE_EXTERNAL1;
}

/* A translation outlasts its NSSA-LSA until ospf6d has another look. */
static bool may_be_translated(struct ospf6_sr_dest *dest)
{
	struct ospf6_sr_advert *advert;

	frr_each (ospf6_sr_adverts, &dest->legacy, advert)
		if (advert->lsa->type == OSPF6_LSTYPE_TYPE_7 ||
		    (ospf6_sr_lsa_is_external(advert->lsa) && ospf6_sr_lsa_is_ours(advert->lsa)))
			return true;
	return false;
}

static void note_for_other_areas(struct ospf6_sr *sr, struct ospf6_sr_dest *dest, bool changed,
				 bool was_nssa)
{
	/* The AC-bit of a path that is not used still belongs in the summaries. */
	if (!changed && !dest->is_readvertised)
		return;

	ospf6_base_summaries_note(sr->ospf6, sr->routing->summaries, &dest->prefix);
	if (changed && (was_nssa || may_be_translated(dest)))
		sr->routing->translations = true;

	/* Which algorithm a range serves depends on whether ospf6d advertises it too. */
	darr_push(sr->changes.relayed, dest->prefix);
}

static bool has_nssa_route(struct ospf6_sr *sr, struct ospf6_sr_dest *dest)
{
	struct ospf6_route *route;

	ospf6_each_entry(sr->ospf6->route_table, (struct prefix *)&dest->prefix, route)
		if (route->path.origin.type == htons(OSPF6_LSTYPE_TYPE_7))
			return true;
	return false;
}

/* True if the entries have changed. */
static bool compute_prefix(struct ospf6_sr *sr, struct ospf6_sr_dest *dest)
{
	bool relied_on = ospf6_sr_dependencies_count(&sr->db->dependencies);
	bool was_internal = relied_on && has_internal_route(sr, dest);
	bool was_nssa = sr->ospf6->anyNSSA && IS_OSPF6_ABR(sr->ospf6) && has_nssa_route(sr, dest);
	enum ospf6_table_change change;

	dest->is_stale = false;
	sr->stats.prefixes++;
	darr_push(sr->changes.computed, dest->prefix);
	change = ospf6_base_route_compute(sr, dest, &sr->routing->candidates);

	/* An external route leads to no forwarding address, so this ends. */
	if (change == OSPF6_TABLE_FORWARDING && relied_on &&
	    (was_internal || has_internal_route(sr, dest)))
		touch_dependents(sr, &dest->prefix);

	if (IS_OSPF6_ABR(sr->ospf6))
		note_for_other_areas(sr, dest, change, was_nssa);
	dest->is_readvertised = false;
	return change;
}

static bool has_dependencies(struct ospf6_sr_dest *dest)
{
	struct ospf6_sr_advert *advert;

	frr_each (ospf6_sr_adverts, &dest->legacy, advert)
		if (advert->lsa->dependency)
			return true;
	return false;
}

static bool rests_on_others(struct ospf6_sr *sr, struct ospf6_sr_dest *dest)
{
	return (ospf6_sr_dependencies_count(&sr->db->dependencies) && has_dependencies(dest)) ||
	       (sr->db->forwarded && ospf6_locator_route_is_forwarded(dest));
}

static void compute_dest(struct ospf6_sr *sr, struct ospf6_sr_dest *dest)
{
	struct ospf6_sr_routing *routing = sr->routing;
	bool was_stale = dest->is_stale;

	if (was_stale && compute_prefix(sr, dest) && sr->db->forwarded)
		routing->crossing = true;

	if (dest->is_locator) {
		bool had_route = dest->route.type;

		ospf6_locator_route_compute(sr, dest);
		if (sr->has_policies && !was_stale && had_route != !!dest->route.type)
			darr_push(sr->changes.computed, dest->prefix);
		routing->dependents |= was_stale || !ospf6_locator_route_is_dependent(dest);
	}

	/* In a Flexible Algorithm, the path to a forwarding address is a label's. */
	if (ospf6_prefix_labels_compute(sr, dest)) {
		darr_push(sr->changes.computed, dest->prefix);
		if (sr->config.flex_algo_count)
			touch_dependents(sr, &dest->prefix);
	}
	ospf6_sr_db_tidy(sr, dest);
}

/* False if none is left. */
static bool compute_next(struct ospf6_sr *sr)
{
	struct ospf6_sr_routing *routing = sr->routing;
	struct ospf6_sr_dest *dest = ospf6_sr_dest_queue_pop(&sr->db->changed);

	if (dest && rests_on_others(sr, dest)) {
		ospf6_sr_dest_queue_add_tail(&sr->db->waiting, dest);
	} else if (dest) {
		compute_dest(sr, dest);
	} else if (ospf6_sr_dest_queue_count(&sr->db->waiting)) {
		compute_dest(sr, ospf6_sr_dest_queue_pop(&sr->db->waiting));
	} else if (routing->crossing) {
		routing->crossing = false;
		ospf6_locator_routes_queue_crossing(sr);
		ospf6_prefix_labels_queue_crossing(sr);
	} else if (routing->dependents) {
		routing->dependents = false;
		ospf6_locator_routes_queue_dependent(sr);
	} else {
		return false;
	}
	return true;
}

/* ospf6d's task flushes the summaries of a former ABR, and translates NSSA-LSAs. */
static void schedule_abr_task(struct ospf6_sr *sr)
{
	struct ospf6 *ospf6 = sr->ospf6;

	if (sr->routing->was_abr != !!IS_OSPF6_ABR(ospf6) ||
	    (sr->routing->translations && ospf6->anyNSSA && IS_OSPF6_ABR(ospf6)))
		ospf6_schedule_abr_task(ospf6);
	sr->routing->was_abr = IS_OSPF6_ABR(ospf6);
	sr->routing->translations = false;
}

static void take_on(struct ospf6_sr *sr, unsigned int work)
{
	static const struct prefix_ipv6 no_address = { AF_INET6, IPV6_MAX_BITLEN, {} };
	struct ospf6_sr_routing *routing = sr->routing;

	if (routing->all) {
		ospf6_check_and_set_router_abr(sr->ospf6);
		touch_everything(sr);
		routing->translations = true;
	} else if (routing->moved) {
		touch_dependents(sr, &no_address);
	}
	routing->all = routing->moved = false;
	routing->round++;

	routing->crossing |= !!(work & OSPF6_SR_BORDER_ROUTES);
	if (work & OSPF6_SR_ROUTES)
		ospf6_locator_routes_queue_all(sr);
	if (work & (OSPF6_SR_ROUTES | OSPF6_SR_LABELS))
		ospf6_prefix_labels_queue_all(sr);
	else if (work & OSPF6_SR_SIDS)
		ospf6_prefix_labels_queue_own(sr);
}

bool ospf6_sr_routing_reconcile(struct ospf6_sr *sr, unsigned int work,
				const struct ospf6_slice *slice)
{
	take_on(sr, work);
	if (!compute_borders(sr, slice))
		return false;
	while (compute_next(sr))
		if (ospf6_slice_is_over(slice))
			return false;
	if (!ospf6_base_summaries_update(sr, sr->routing->summaries, slice))
		return false;

	schedule_abr_task(sr);
	return true;
}

/* ospf6_abr_task() may run before we do, and expects the area of each entry to exist. */
void ospf6_sr_routing_forget_area(struct ospf6_sr *sr, const struct ospf6_area *area)
{
	ospf6_base_table_remove(sr->ospf6->brouter_table, area);
	ospf6_sr_routing_touch_all(sr);
}

void ospf6_sr_routing_start(struct ospf6_sr *sr)
{
	struct ospf6_area *area;
	struct listnode *node;

	sr->routing = XCALLOC(MTYPE_OSPF6_SR, sizeof(*sr->routing));
	sr->routing->borders = route_table_init();
	sr->routing->round = 1;
	sr->routing->summaries = route_table_init();
	sr->routing->was_abr = IS_OSPF6_ABR(sr->ospf6);

	sr->ospf6->routes_delegated = true;
	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		ospf6_base_table_remove(area->route_table, NULL);

	/* The table may have entries that no LSA accounts for. */
	ospf6_sr_db_touch_routed(sr);
	ospf6_sr_routing_touch_all(sr);
}

void ospf6_sr_routing_stop(struct ospf6_sr *sr)
{
	event_cancel(&sr->routing->t_all);
	route_table_finish(sr->routing->borders);
	route_table_finish(sr->routing->summaries);
	darr_free(sr->routing->candidates.items);
	XFREE(MTYPE_OSPF6_SR, sr->routing);
}

void ospf6_sr_routing_hand_back(struct ospf6 *ospf6)
{
	struct ospf6_route_table *old = ospf6->route_table;
	struct ospf6_route *route;

	/* Without hooks, each new route neither goes to zebra nor recomputes every external. */
	ospf6->route_table = OSPF6_ROUTE_TABLE_CREATE(GLOBAL, ROUTES);
	ospf6->route_table->scope = ospf6;
	ospf6_base_table_remove(ospf6->brouter_table, NULL);
	ospf6->routes_delegated = false;
	ospf6_spf_run_now(ospf6);
	ospf6->route_table->hook_add = old->hook_add;
	ospf6->route_table->hook_remove = old->hook_remove;

	ospf6_reinstall_routes(ospf6);
	for (route = ospf6_route_head(old); route; route = ospf6_route_best_next(route))
		if (ospf6_base_route_is_for_zebra(route) && !ospf6_is_restarting(ospf6) &&
		    !ospf6_base_route_is_for_zebra(
			    ospf6_route_lookup(&route->prefix, ospf6->route_table)))
			ospf6_zebra_route_delete_prefix(route, ospf6);

	ospf6_base_table_remove(old, NULL);
	ospf6_route_table_delete(old);
}
