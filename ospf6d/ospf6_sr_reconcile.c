// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The reconcile step: it runs the layers in their order, and hands on what each has changed.
 */

#include <zebra.h>

#include "ospf6d/core/calculation.h"
#include "ospf6d/db/limit.h"
#include "ospf6d/db/store.h"
#include "ospf6d/export/te.h"
#include "ospf6d/link/flex_local.h"
#include "ospf6d/origin/flex_external.h"
#include "ospf6d/origin/link_drain.h"
#include "ospf6d/origin/locator_abr.h"
#include "ospf6d/origin/originate.h"
#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/ospf6_locator_lsa.h"
#include "ospf6d/ospf6_nssa.h"
#include "ospf6d/ospf6_sr_audit.h"
#include "ospf6d/ospf6_sr_reconcile.h"
#include "ospf6d/ospf6_sr_restart.h"
#include "ospf6d/ospf6_srv6.h"
#include "ospf6d/origin/own_lsas.h"
#include "ospf6d/policy/job.h"
#include "ospf6d/protect/detour.h"
#include "ospf6d/protect/protection.h"
#include "ospf6d/protect/tilfa.h"
#include "ospf6d/protect/tilfa_scope.h"
#include "ospf6d/route/label_route.h"
#include "ospf6d/route/routing.h"
#include "ospf6d/sid/adj_label.h"
#include "ospf6d/sid/label_blocks.h"
#include "ospf6d/sid/lease.h"
#include "ospf6d/sid/oam.h"
#include "ospf6d/sid/srv6_forward.h"
#include "ospf6d/spf/trees.h"

/* Long enough for zebra's answers about one change to go into the same LSA */
#define ORIGINATE_DELAY_MSEC 50U

static void readmit(struct ospf6_sr *sr, struct ospf6_lsa *lsa)
{
	ospf6_sr_lsa_changed(sr, lsa, true);
}

/* True, once, if any of the flags is set */
static bool take(struct ospf6_sr *sr, unsigned int flags)
{
	bool any = sr->changes.flags & flags;

	sr->changes.flags &= ~flags;
	return any;
}

/* Empties the change set. A consumer may add to it, but only what comes later here. */
static void hand_on(struct ospf6_sr *sr)
{
	struct ospf6_sr_changes *changes = &sr->changes;
	uint32_t i;

	if (take(sr, OSPF6_CHANGED_USAGE))
		ospf6_sr_limits_each_with_room(sr, readmit);

	/* To export/ */
	ospf6_te_follow_changes(sr);

	/* To route/ */
	if (take(sr, OSPF6_CHANGED_OWN_LINKS))
		ospf6_sr_routing_touch_all(sr);
	darr_foreach_i (changes->asbrs, i)
		ospf6_sr_routing_touch_border(sr, changes->asbrs[i]);
	darr_foreach_i (changes->routers, i)
		ospf6_sr_routing_touch_router(sr, changes->routers[i].id, changes->routers[i].base,
					      changes->routers[i].is_border);
	if (changes->flags & OSPF6_CHANGED_ALGORITHM) {
		ospf6_sr_schedule(sr, OSPF6_SR_SIDS | OSPF6_SR_ROUTES);
		ospf6_sr_db_queue_routers(sr);
	}

	/* To policy/ */
	if (changes->flags & (OSPF6_CHANGED_WEIGHTS | OSPF6_CHANGED_ALGORITHM))
		ospf6_policies_touch_all(sr);
	darr_foreach_i (changes->computed, i)
		ospf6_policies_touch_prefix(sr, &changes->computed[i]);

	/* To protect/ */
	if (take(sr, OSPF6_CHANGED_WEIGHTS | OSPF6_CHANGED_ALGORITHM) ||
	    (changes->flags & OSPF6_CHANGED_ALL_ROUTES))
		ospf6_tilfa_job_schedule(sr);
	if (take(sr, OSPF6_CHANGED_SID_PROTECTION)) {
		ospf6_tilfa_touch_sids(sr);
		ospf6_tilfa_job_schedule_part(sr);
	}
	darr_foreach_i (changes->asbrs, i)
		ospf6_tilfa_touch_asbr(sr, changes->asbrs[i]);
	darr_foreach_i (changes->computed, i) {
		ospf6_tilfa_touch_adverts(sr, &changes->computed[i]);
		ospf6_detour_review(sr, &changes->computed[i]);
	}
	if (darr_len(changes->computed) || darr_len(changes->asbrs))
		ospf6_tilfa_job_schedule_part(sr);

	/* To origin/ */
	if (take(sr, OSPF6_CHANGED_ALL_ROUTES))
		ospf6_locator_abr_touch_all(sr);
	darr_foreach_i (changes->relayed, i)
		ospf6_locator_abr_touch(sr, &changes->relayed[i]);
	darr_foreach_i (changes->labelled, i)
		ospf6_e_prefix_lsa_touch(sr, &changes->labelled[i]);
	if (darr_len(changes->relayed) || darr_len(changes->labelled))
		ospf6_sr_originate_later(sr, ORIGINATE_DELAY_MSEC);

	if (take(sr, OSPF6_CHANGED_FAULTS))
		ospf6_sr_audit_schedule(sr);
	ospf6_sr_changes_fini(changes);
}

static void run_algorithms(struct ospf6_sr *sr, const struct timeval *start)
{
	event_cancel(&sr->t_algos);
	ospf6_policies_expect_paths(sr);
	ospf6_calculation_note_search(sr);
	ospf6_flex_algo_compute(sr);
	monotime(&sr->algos_computed);
	if (ospf6_link_drains_rank_areas(sr))
		ospf6_sr_routing_touch_all(sr);
	hand_on(sr);
	ospf6_repair_follow_paths(sr);
	ospf6_calculation_note_work(sr, start);

	/* An ABR advertises its distances to ASBRs in each algorithm. */
	ospf6_sr_schedule(sr, sr->config.flex_algo_count && IS_OSPF6_ABR(sr->ospf6) ? OSPF6_SR_LSAS
										    : 0);
}

void ospf6_sr_run_algorithms(struct ospf6_sr *sr)
{
	struct timeval start;

	monotime(&start);
	run_algorithms(sr, &start);
}

void ospf6_sr_run_spf(struct ospf6_sr *sr)
{
	struct timeval start;

	monotime(&start);
	ospf6_sr_spf_run(sr);
	run_algorithms(sr, &start);
}

static void algorithms_are_due(struct event *event)
{
	struct ospf6_sr *sr = EVENT_ARG(event);

	/* A pending SPF run has a newer graph, and ends here too. */
	if (!sr->ospf6->t_spf_calc)
		ospf6_sr_run_algorithms(sr);
}

/* A timer of our own, so that a change of delay does not cost a run of ospf6d's SPF. */
static void schedule_algorithms(struct ospf6_sr *sr)
{
	int64_t held = sr->ospf6->spf_holdtime - monotime_since(&sr->algos_computed, NULL) / 1000;

	event_add_timer_msec(master, algorithms_are_due, sr,
			     MAX(held, (int64_t)sr->ospf6->spf_delay), &sr->t_algos);
}

void ospf6_sr_lsa_changed(struct ospf6_sr *sr, struct ospf6_lsa *lsa, bool present)
{
	if (OSPF6_LSA_IS_TYPE(ROUTER, lsa) || OSPF6_LSA_IS_TYPE(NETWORK, lsa))
		ospf6_sr_topology_lsa_changed(lsa);
	else if (present)
		ospf6_sr_db_store(sr, lsa);
	else
		ospf6_sr_db_remove(sr, lsa);

	if (ospf6_flex_algo_lsa_changed(sr, lsa))
		schedule_algorithms(sr);
	if (ospf6_link_drains_depend_on(sr, lsa))
		ospf6_sr_schedule(sr, OSPF6_SR_LINKS | OSPF6_SR_LSAS);
	ospf6_microloop_lsa_changed(sr, lsa);
	ospf6_policies_touch_lsa(sr, lsa);
	ospf6_tilfa_touch_lsa(sr, lsa);
	ospf6_tilfa_job_schedule_part(sr);
	if (ospf6_lsa_fcode(lsa) == OSPF6_FCODE_RI)
		ospf6_prefix_labels_queue_router(sr, lsa->header->adv_router);
	if (lsa->header->adv_router != sr->ospf6->router_id)
		return;

	/*
	 * Our Router-LSA says which adjacencies count. Any other LSA of ours may be a
	 * redistributed locator's twin, or one from before a restart.
	 */
	ospf6_sr_origins_note(sr, lsa);
	ospf6_sr_schedule(sr, OSPF6_LSA_IS_TYPE(ROUTER, lsa) ? OSPF6_SR_SIDS | OSPF6_SR_LINKS
							     : OSPF6_SR_LSAS);
}

static void reconcile_sids(struct ospf6_sr *sr)
{
	ospf6_srv6_reconcile(sr);
	ospf6_tilfa_mark_sids(sr);
	ospf6_srv6_sids_reconcile(sr);
}

/* Returns the work that follows for the routes. */
static unsigned int reconcile_own_labels(struct ospf6_sr *sr)
{
	bool kernel_has_changed = ospf6_mpls_follow_kernel(sr);

	if (kernel_has_changed)
		ospf6_prefix_labels_resend_routes(sr);
	ospf6_mpls_reserve_blocks(sr);
	if (sr->config.mpls.enabled)
		ospf6_tilfa_mark_sids(sr);
	ospf6_adj_labels_reconcile(sr);
	return kernel_has_changed ? OSPF6_SR_LABELS : 0;
}

/* ospf6d's ABR task would flush the summaries of the routes that are not yet back. */
static void hold_abr_task(struct ospf6 *ospf6)
{
	if (!ospf6->t_abr_task || event_timer_remain_second(ospf6->t_abr_task))
		return;
	event_cancel(&ospf6->t_abr_task);
	ospf6_schedule_abr_task(ospf6);
}

/* False if the slice is over before all is done. */
static bool reconcile_routes(struct ospf6_sr *sr, unsigned int work, const struct ospf6_slice *slice)
{
	bool is_done = ospf6_sr_routing_reconcile(sr, work, slice);
	struct ospf6_slice for_sending;

	hand_on(sr);
	if (sr->resuming && !is_done) {
		hold_abr_task(sr->ospf6);
		return false;
	}
	if (sr->resuming)
		ospf6_sr_restart_await_sids(sr);
	sr->resuming = false;

	for_sending = ospf6_slice_begin();
	return ospf6_sr_fib_flush(sr, &for_sending) && is_done;
}

/* True if our LSAs may have to change. */
static bool apply_work(struct ospf6_sr *sr)
{
	struct ospf6_slice slice = ospf6_slice_begin();
	struct timeval start;
	unsigned int work;
	bool is_done;

	monotime(&start);
	hand_on(sr);
	work = sr->work;
	sr->work = 0;
	sr->has_answers &= !(work & OSPF6_SR_SIDS);
	event_cancel(&sr->t_slice);

	ospf6_sr_zebra_gather();
	ospf6_sr_fib_follow_vrf(sr);
	if (work & OSPF6_SR_ROUTES)
		ospf6_locator_abr_touch_all(sr);
	if (work & OSPF6_SR_SIDS) {
		ospf6_sr_zebra_send_data_plane();
		reconcile_sids(sr);
		ospf6_srv6_forward_reconcile(sr);
		ospf6_oam_reconcile(sr);
	}
	if (work & (OSPF6_SR_SIDS | OSPF6_SR_LINKS))
		ospf6_link_drains_reconcile(sr);
	if (work & (OSPF6_SR_SIDS | OSPF6_SR_ROUTES | OSPF6_SR_LABELS))
		work |= reconcile_own_labels(sr);

	/* A timer, unlike an event, lets waiting packets in. */
	is_done = reconcile_routes(sr, work, &slice);
	if (is_done)
		ospf6_repair_renew_first_segments(sr);
	else
		event_add_timer_msec(master, sr->reconcile, sr, 0, &sr->t_slice);
	ospf6_sr_zebra_send_gathered();
	ospf6_calculation_note_work(sr, &start);
	if (is_done) {
		ospf6_calculation_finish(sr);
		ospf6_policies_follow(sr);
	}

	if (sr->t_slice)
		event_cancel(&sr->t_reconcile);
	return (work & (OSPF6_SR_SIDS | OSPF6_SR_ROUTES | OSPF6_SR_LSAS | OSPF6_SR_LABELS)) ||
	       ((work & OSPF6_SR_BORDER_ROUTES) && IS_OSPF6_ABR(sr->ospf6));
}

/* What does not depend on the state file */
static void originate_without_own_values(struct ospf6_sr *sr)
{
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		ospf6_ri_lsa_originate(sr, area);
		ospf6_e_router_lsa_originate_links(sr, area);
		ospf6_asbr_lsa_originate(sr, area);
	}
	ospf6_flex_external_reconcile(sr);
	ospf6_e_prefix_lsa_originate(sr, &sr->origin_slice);
}

/*
 * No value is advertised that a restart could forget. The write will bring us back. If one write
 * follows another, the other LSAs do not wait for the second.
 */
static bool save_first(struct ospf6_sr *sr)
{
	bool has_waited = sr->lsas_await_saving && !sr->is_saving;

	sr->lsas_await_saving = !ospf6_sr_state_save(sr);
	sr->origin_slice = ospf6_slice_begin();
	if (sr->lsas_await_saving && has_waited && !sr->ospf6->gr_info.finishing_restart)
		originate_without_own_values(sr);
	return !sr->lsas_await_saving;
}

static bool may_originate(const struct ospf6 *ospf6)
{
	return ospf6->router_id && !ospf6_is_shut_down(ospf6);
}

static void originate(struct event *event)
{
	struct ospf6_sr *sr = EVENT_ARG(event);
	bool ends_restart = sr->ospf6->gr_info.finishing_restart;
	const struct ospf6_slice *listing = ends_restart ? NULL : &sr->origin_slice;
	struct ospf6_area *area;
	struct listnode *node;
	bool is_done;

	if (ospf6_sr_is_frozen(sr) || !may_originate(sr->ospf6))
		return;

	/* LSAs derive from the rest, so that has to be up to date. */
	sr->work |= sr->has_answers ? OSPF6_SR_SIDS : 0;
	if (!sr->t_slice || (sr->work & OSPF6_SR_SIDS))
		apply_work(sr);
	if (sr->resuming || ospf6_sr_restart_holds_lsas(sr) || (ends_restart && sr->t_slice)) {
		ospf6_sr_originate_later(sr, ORIGINATE_DELAY_MSEC);
		return;
	}

	if (!save_first(sr))
		return;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		ospf6_ri_lsa_originate(sr, area);
		ospf6_e_router_lsa_originate(sr, area);
		ospf6_asbr_lsa_originate(sr, area);
	}
	ospf6_ri_lsa_originate(sr, NULL);
	ospf6_flex_external_reconcile(sr);
	ospf6_locator_lsa_add_own(sr);

	/*
	 * What we pass on follows the routes, and waits while those are being computed. After a
	 * restart it is listed in one go, since the LSAs of what is not listed would be flushed.
	 */
	sr->origin_slice = ospf6_slice_begin();
	is_done = !sr->t_slice && ospf6_locator_abr_add(sr, listing);
	ospf6_locator_lsa_commit(sr);
	is_done = ospf6_e_prefix_lsa_originate(sr, listing) && is_done;
	if (!ospf6_sr_fib_flush(sr, &sr->origin_slice))
		ospf6_sr_schedule(sr, 0);
	if (!is_done)
		ospf6_sr_originate_later(sr, sr->t_slice ? ORIGINATE_DELAY_MSEC : 0);
}

static void originate_links(struct ospf6_sr *sr)
{
	struct ospf6_area *area;
	struct listnode *node;
	bool is_saved;

	if ((!ospf6_has_link_attributes(sr) && !ospf6_link_drains_are_configured(sr)) ||
	    !may_originate(sr->ospf6) || sr->awaits_sids || sr->resuming)
		return;

	is_saved = ospf6_sr_state_save(sr);
	sr->origin_slice = ospf6_slice_begin();
	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		if (is_saved)
			ospf6_e_router_lsa_originate(sr, area);
		else
			ospf6_e_router_lsa_originate_links(sr, area);
	}
}

void ospf6_sr_reconcile(struct ospf6_sr *sr)
{
	bool links;

	hand_on(sr);
	links = sr->work & OSPF6_SR_LINKS;
	event_cancel(&sr->t_reconcile);

	/*
	 * The moment that the restart ends, ospf6d's LSAs go out and must have our twins, and its
	 * routes must have our labels.
	 */
	if (ospf6_spf_awaits_restart(sr->ospf6)) {
		sr->resuming = true;
		sr->work |= OSPF6_SR_SIDS;
		reconcile_sids(sr);
		ospf6_mpls_reserve_blocks(sr);
	}

	/* The SPF run that ends a restart brings us back here. */
	if (ospf6_sr_is_frozen(sr))
		return;

	if (apply_work(sr))
		ospf6_sr_originate_later(sr, ORIGINATE_DELAY_MSEC);
	if (links)
		originate_links(sr);
}

static void reconcile(struct event *event)
{
	ospf6_sr_reconcile(EVENT_ARG(event));
}

void ospf6_sr_reconcile_start(struct ospf6_sr *sr)
{
	sr->reconcile = reconcile;
	sr->originate = originate;
}
