// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which policies a change affects, and evaluating those in slices.
 *
 * A dynamic path has a footprint in its topology, which a change of the graph is held against. All
 * else rests on addresses: the endpoint and the SIDs. It is evaluated again when a prefix around one
 * of those has changed, or the router of such a locator.
 */

#include <zebra.h>

#include "ospf6d/core/slice.h"
#include "ospf6d/db/topology.h"
#include "ospf6d/fib/zapi.h"
#include "ospf6d/policy/job.h"
#include "ospf6d/policy/selection.h"
#include "ospf6d/policy/steering.h"

/* Gathers the LSAs of one update, if no SPF run follows them. */
#define LSA_DELAY_MSEC 50

void ospf6_policies_expect_paths(struct ospf6_sr *sr)
{
	ospf6_policies_interrupt(sr);
	ospf6_sid_cache_empty(&sr->policies->cache);
	sr->policies->generation++;
}

static void note_router(struct ospf6_sr *sr, in_addr_t router, bool with_links)
{
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		uint32_t at = ospf6_sr_topology_node(area, router);
		struct ospf6_path_news *news = &ospf6_sr_area(area)->for_policies;

		if (at != PATH_NONE && with_links)
			path_nodes_add_around(&news->touched, ospf6_sr_topology_graph(area), at);
		else if (at != PATH_NONE)
			path_nodes_add(&news->relisted, at);
	}
}

void ospf6_policies_touch_lsa(struct ospf6_sr *sr, const struct ospf6_lsa *lsa)
{
	uint16_t fcode = ospf6_lsa_fcode(lsa);

	if (!sr->has_policies || (fcode != OSPF6_FCODE_RI && fcode != OSPF6_FCODE_LOCATOR &&
				  fcode != OSPF6_FCODE_E_ROUTER))
		return;

	note_router(sr, lsa->header->adv_router, fcode == OSPF6_FCODE_E_ROUTER);
	ospf6_policies_schedule(sr, LSA_DELAY_MSEC);
}

static void outdate_watchers(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct ospf6_policy_watches_head *watches = &sr->policies->watches;
	struct ospf6_policy_watch first = { .address = prefix->prefix };
	struct ospf6_policy_watch *watch = ospf6_policy_watches_find_gteq(watches, &first);

	for (; watch && ospf6_sid_is_within(&watch->address, prefix);
	     watch = ospf6_policy_watches_next(watches, watch))
		ospf6_policy_outdate(sr, watch->policy);
}

/* Whether a SID may be used depends on all who advertise its locator's prefix. */
void ospf6_policies_touch_prefix(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct ospf6_sr_dest *dest = sr->has_policies ? ospf6_sr_db_dest(sr, prefix) : NULL;
	struct ospf6_sr_advert *advert;

	outdate_watchers(sr, prefix);
	if (!dest || !dest->is_locator)
		return;

	sr->policies->has_new_locators = true;
	frr_each (ospf6_sr_adverts, &dest->locators, advert)
		if (advert->type == OSPF6_LOCATOR_INTRA_AREA)
			note_router(sr, advert->lsa->router->id, false);
}

void ospf6_policies_touch_all(struct ospf6_sr *sr)
{
	struct ospf6_policies *policies = sr->policies;
	struct ospf6_policy *policy;

	ospf6_policies_expect_paths(sr);
	for (size_t i = 0; i < darr_len(policies->topologies); i++)
		ospf6_pruned_topology_clear(&policies->topologies[i]->topology);
	frr_each (ospf6_policy_set, &policies->all, policy)
		ospf6_policy_outdate(sr, policy);
}

/* Frees those without users, and drops from the others what old footprints have left. */
static void tidy_topologies(struct ospf6_policies *policies)
{
	struct ospf6_candidate_path *user;

	for (size_t i = darr_len(policies->topologies); i > 0; i--) {
		struct ospf6_shared_topology *shared = policies->topologies[i - 1];

		if (!shared->has_old_footprints)
			continue;

		shared->has_old_footprints = false;
		path_footprint_fini(&shared->footprint);
		frr_each (ospf6_topology_users, &shared->users, user)
			path_footprint_merge(&shared->footprint, &user->footprint);
		if (ospf6_topology_users_count(&shared->users))
			continue;

		ospf6_pruned_topology_clear(&shared->topology);
		ospf6_topology_users_fini(&shared->users);
		XFREE(MTYPE_OSPF6_POLICY, shared);
		darr_remove(policies->topologies, i - 1);
	}
}

void ospf6_policies_free_topologies(struct ospf6_sr *sr)
{
	ospf6_sid_cache_empty(&sr->policies->cache);
	tidy_topologies(sr->policies);
	darr_free(sr->policies->topologies);
}

void ospf6_policies_start_over(struct ospf6_sr *sr)
{
	struct ospf6_policy *policy;

	ospf6_policies_touch_all(sr);
	frr_each (ospf6_policy_set, &sr->policies->all, policy)
		ospf6_policy_reset(sr, policy);
	tidy_topologies(sr->policies);
}

static void outdate_by_locators(struct ospf6_sr *sr, struct ospf6_area *area,
				const struct path_nodes *nodes)
{
	for (uint32_t i = 0; i < nodes->count; i++) {
		struct ospf6_sr_router *router = NULL;
		struct ospf6_sr_lsa *lsa;

		if (ospf6_sr_topology_router_info(area, nodes->items[i]))
			router = ospf6_sr_db_router(sr, ospf6_sr_topology_name(area, nodes->items[i])
								.router_id);
		if (!router)
			continue;
		ospf6_sr_each_lsa(router, OSPF6_FCODE_LOCATOR, lsa)
			for (size_t j = 0; lsa->area == area && j < lsa->advert_count; j++)
				if (lsa->adverts[j].type == OSPF6_LOCATOR_INTRA_AREA)
					outdate_watchers(sr, &lsa->adverts[j].dest->prefix);
	}
}

/* False if there are none. */
static bool hand_out_news(struct ospf6_sr *sr, struct ospf6_area *area)
{
	struct ospf6_path_news *news = &ospf6_sr_area(area)->for_policies;
	struct ospf6_shared_topology **all = sr->policies->topologies;

	if (!ospf6_path_news_exist(news))
		return false;

	ospf6_sid_cache_empty(&sr->policies->cache);
	for (size_t i = 0; i < darr_len(all); i++) {
		struct ospf6_pruned_topology *topology = &all[i]->topology;

		if (topology->area != area)
			continue;
		/* One that is not built follows nothing, and only has to hear that there is news. */
		if (!ospf6_pruned_topology_is_built(topology)) {
			path_nodes_add(&topology->news.relisted, 0);
			continue;
		}
		path_nodes_add_all(&topology->news.touched, &news->touched);
		path_nodes_add_all(&topology->news.relisted, &news->relisted);
		path_nodes_add_all(&topology->news.moved, &news->moved);
	}
	path_nodes_add_all(&news->relisted, &news->touched);
	outdate_by_locators(sr, area, &news->relisted);
	sr->policies->has_new_locators |= news->moved.count > 0;
	ospf6_path_news_clear(news);
	return true;
}

static void follow_news(struct ospf6_sr *sr, struct ospf6_shared_topology *shared)
{
	struct ospf6_candidate_path *user;
	struct path_impact impact = {};
	bool is_known = ospf6_pruned_topology_follow(&shared->topology, &impact);

	if (!is_known || path_impact_hits(&impact, &shared->footprint))
		frr_each (ospf6_topology_users, &shared->users, user)
			if (!is_known || path_impact_hits(&impact, &user->footprint))
				ospf6_policy_outdate(sr, user->policy);
	path_impact_fini(&impact);
}

/* Does a part of finding out which policies are outdated. False if nothing was left. */
static bool take_news(struct ospf6_sr *sr)
{
	struct ospf6_policies *policies = sr->policies;
	struct ospf6_policy *policy;
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		if (hand_out_news(sr, area))
			return true;

	for (size_t i = 0; i < darr_len(policies->topologies); i++) {
		if (ospf6_path_news_exist(&policies->topologies[i]->topology.news)) {
			follow_news(sr, policies->topologies[i]);
			return true;
		}
	}

	if (policies->has_new_locators && policies->has_waiting)
		frr_each (ospf6_policy_set, &policies->all, policy)
			if (policy->awaits_locators)
				ospf6_policy_outdate(sr, policy);
	policies->has_waiting &= !policies->has_new_locators;
	policies->has_new_locators = false;
	return false;
}

/* False if nothing is left to do. */
static bool step(struct ospf6_sr *sr)
{
	struct ospf6_policies *policies = sr->policies;
	struct ospf6_policy *policy = policies->current;

	if (policy) {
		ospf6_selection_advance(sr);
		policies->has_waiting |= policy->awaits_locators;
		return true;
	}
	if (take_news(sr))
		return true;

	policy = ospf6_policy_queue_pop(&policies->outdated);
	if (policy)
		ospf6_selection_begin(sr, policy);
	return policy;
}

void ospf6_policies_run(struct event *event)
{
	struct ospf6_slice slice = ospf6_slice_begin();
	struct ospf6_sr *sr = EVENT_ARG(event);
	bool more;

	/* The routes go first, and the reconcile step brings us back. */
	ospf6_steering_reconcile(sr);
	if (ospf6_sr_is_frozen(sr) || sr->resuming || sr->t_slice || sr->t_reconcile)
		return;

	ospf6_sr_zebra_gather();
	do
		more = step(sr);
	while (more && !ospf6_slice_is_over(&slice));

	if (more) {
		ospf6_policies_schedule(sr, 0);
	} else {
		ospf6_sid_cache_empty(&sr->policies->cache);
		tidy_topologies(sr->policies);
		ospf6_steering_settle(sr);
	}
	ospf6_sr_zebra_send_gathered();
}

void ospf6_policies_follow(struct ospf6_sr *sr)
{
	if (sr->has_policies)
		ospf6_policies_schedule(sr, 0);
}

bool ospf6_policies_are_busy(struct ospf6_sr *sr)
{
	const struct ospf6_policies *policies = sr->policies;

	return policies->current || ospf6_policy_queue_count(&policies->outdated) ||
	       policies->state == OSPF6_STEERING_BEGUN || (sr->has_policies && sr->has_answers);
}
