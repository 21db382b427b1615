// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Segment routing in one OSPFv3 instance: its life cycle and the reconcile step.
 */

#include <zebra.h>

#include "ospf6d/db/database.h"
#include "ospf6d/db/limit.h"
#include "ospf6d/fib/slots.h"
#include "ospf6d/origin/e_prefix_lsa.h"
#include "ospf6d/origin/e_router_lsa.h"
#include "ospf6d/origin/flex_external.h"
#include "ospf6d/origin/locator_abr.h"
#include "ospf6d/origin/own_lsas.h"
#include "ospf6d/origin/ri_lsa.h"
#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/ospf6_locator_lsa.h"
#include "ospf6d/ospf6_sr.h"
#include "ospf6d/ospf6_sr_audit.h"
#include "ospf6d/ospf6_sr_restart.h"
#include "ospf6d/ospf6_srv6.h"
#include "ospf6d/problem/problem_log.h"
#include "ospf6d/protect/microloop.h"
#include "ospf6d/protect/tilfa.h"
#include "ospf6d/protect/tilfa_job.h"
#include "ospf6d/protect/tilfa_scope.h"
#include "ospf6d/route/flex_asbr.h"
#include "ospf6d/route/routing.h"
#include "ospf6d/sid/label_blocks.h"
#include "ospf6d/sid/lease.h"
#include "ospf6d/sid/srv6_forward.h"
#include "ospf6d/sid/srv6_sid.h"
#include "ospf6d/sid/state_file.h"
#include "ospf6d/spf/run.h"
#include "ospf6d/spf/trees.h"

DEFINE_MTYPE(OSPF6D, OSPF6_SR, "OSPF6 segment routing");

/* Long enough for zebra's answers about one change to go into the same LSA */
#define ORIGINATE_DELAY_MSEC 50U

bool ospf6_sr_debugging;

struct ospf6_sr_area *ospf6_sr_area(struct ospf6_area *area)
{
	static const uint16_t types[OSPF6_OWN_COUNT] = {
		[OSPF6_OWN_RI] = OSPF6_LSTYPE_RI,
		[OSPF6_OWN_LOCATOR] = OSPF6_LSTYPE_LOCATOR,
		[OSPF6_OWN_E_ROUTER] = OSPF6_LSTYPE_E_ROUTER,
		[OSPF6_OWN_ASBR] = OSPF6_LSTYPE_E_INTER_ROUTER,
		[OSPF6_OWN_INTRA_PREFIX] = OSPF6_LSTYPE_E_INTRA_PREFIX,
		[OSPF6_OWN_INTER_PREFIX] = OSPF6_LSTYPE_E_INTER_PREFIX,
		[OSPF6_OWN_NSSA] = OSPF6_LSTYPE_E_NSSA,
	};

	if (!area->sr) {
		area->sr = XCALLOC(MTYPE_OSPF6_SR, sizeof(*area->sr));
		area->sr->topology = ospf6_sr_topology_new(area);
		for (int own = 0; own < OSPF6_OWN_COUNT; own++)
			area->sr->lsas[own] = ospf6_sr_origin_new(area->ospf6, area, types[own]);
	}
	return area->sr;
}

static void area_free(struct ospf6_area *area)
{
	if (!area->sr)
		return;

	for (int algorithm = 0; algorithm <= UINT8_MAX; algorithm++)
		ospf6_sr_paths_drop(area, algorithm);
	path_nodes_fini(&area->sr->touched);
	path_nodes_fini(&area->sr->moved);
	path_nodes_fini(&area->sr->unweighed);
	path_nodes_fini(&area->sr->unreviewed);
	ospf6_sr_topology_free(&area->sr->topology);
	for (int own = 0; own < OSPF6_OWN_COUNT; own++)
		ospf6_sr_origin_free(&area->sr->lsas[own]);
	ospf6_flex_algo_forget(area);
	XFREE(MTYPE_OSPF6_SR, area->sr);
}

void ospf6_sr_area_forget(struct ospf6_area *area)
{
	struct ospf6_sr *sr = area->ospf6->sr;

	if (!sr)
		return;

	ospf6_tilfa_job_restart(sr);
	ospf6_microloop_tidy(sr, area);
	ospf6_sr_db_forget_area(sr, area);
	ospf6_sr_limits_forget_area(sr, area);
	ospf6_sr_routing_forget_area(sr, area);
	area_free(area);
	ospf6_sr_schedule(sr, OSPF6_SR_SIDS | OSPF6_SR_ROUTES);
}

/* True if our LSAs may have to change. */
static bool apply_work(struct ospf6_sr *sr)
{
	unsigned int work = sr->work;
	bool labels = work & ~(OSPF6_SR_LSAS | OSPF6_SR_LINKS), routes_changed;

	sr->work = 0;
	ospf6_sr_fib_follow_vrf(sr);
	if (work & (OSPF6_SR_SIDS | OSPF6_SR_ROUTES))
		ospf6_locator_abr_touch_all(sr);
	if (work & OSPF6_SR_SIDS) {
		ospf6_srv6_reconcile(sr);
		ospf6_srv6_sids_reconcile(sr);
		ospf6_srv6_forward_reconcile(sr);
	}
	routes_changed = ospf6_sr_routing_reconcile(sr, work);
	if (labels)
		ospf6_mpls_reconcile(sr);
	if (sr->resuming)
		ospf6_sr_restart_await_sids(sr);
	sr->resuming = false;
	ospf6_sr_fib_flush(sr);
	ospf6_repair_renew_pins(sr);

	return (work & (OSPF6_SR_SIDS | OSPF6_SR_LSAS)) || (labels && sr->config.mpls.enabled) ||
	       (routes_changed && IS_OSPF6_ABR(sr->ospf6));
}

static void originate(struct event *event)
{
	struct ospf6_sr *sr = EVENT_ARG(event);
	struct ospf6_area *area;
	struct listnode *node;

	if (ospf6_sr_is_frozen(sr) || !sr->ospf6->router_id)
		return;

	/* LSAs derive from the rest, so that has to be up to date. */
	apply_work(sr);

	if (ospf6_sr_restart_holds_lsas(sr)) {
		ospf6_sr_originate_later(sr, ORIGINATE_DELAY_MSEC);
		return;
	}

	/* No value is advertised that a restart could forget. */
	ospf6_sr_state_save(sr);

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		ospf6_ri_lsa_originate(sr, area);
		ospf6_e_router_lsa_originate(sr, area);
		ospf6_flex_asbr_originate(sr, area);
	}
	ospf6_flex_external_reconcile(sr);
	ospf6_locator_lsa_originate(sr);
	ospf6_e_prefix_lsa_originate(sr);
	ospf6_sr_fib_flush(sr);
}

void ospf6_sr_originate_later(struct ospf6_sr *sr, unsigned int msec)
{
	if (sr->t_originate && event_timer_remain_msec(sr->t_originate) > msec)
		event_cancel(&sr->t_originate);
	event_add_timer_msec(master, originate, sr, msec, &sr->t_originate);
}

static void originate_links(struct ospf6_sr *sr)
{
	struct ospf6_area *area;
	struct listnode *node;

	if (!sr->config.flex_algo_count || !sr->ospf6->router_id || sr->awaits_sids)
		return;

	ospf6_sr_state_save(sr);
	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		ospf6_e_router_lsa_originate(sr, area);
}

void ospf6_sr_reconcile(struct ospf6_sr *sr)
{
	bool links = sr->work & OSPF6_SR_LINKS;

	event_cancel(&sr->t_reconcile);

	/*
	 * The moment that the restart ends, ospf6d's LSAs go out and must have our twins, and its
	 * routes must have our labels.
	 */
	if (ospf6_spf_awaits_restart(sr->ospf6)) {
		sr->resuming = true;
		sr->work |= OSPF6_SR_SIDS;
		ospf6_srv6_reconcile(sr);
		ospf6_srv6_sids_reconcile(sr);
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

void ospf6_sr_schedule(struct ospf6_sr *sr, unsigned int work)
{
	if (!sr)
		return;

	sr->work |= work;
	event_add_event(master, reconcile, sr, 0, &sr->t_reconcile);
}

void ospf6_sr_lsa_changed(struct ospf6_sr *sr, struct ospf6_lsa *lsa, bool present)
{
	if (OSPF6_LSA_IS_TYPE(ROUTER, lsa) || OSPF6_LSA_IS_TYPE(NETWORK, lsa))
		ospf6_sr_topology_lsa_changed(ospf6_sr_area(lsa->lsdb->data)->topology, lsa);
	else if (present)
		ospf6_sr_db_store(sr, lsa);
	else
		ospf6_sr_db_remove(sr, lsa);

	ospf6_flex_algo_lsa_changed(sr, lsa);
	ospf6_microloop_lsa_changed(sr, lsa);
	ospf6_tilfa_touch_router(sr, lsa->header->adv_router);
	ospf6_tilfa_job_schedule_part(sr);
	if (!OSPF6_LSA_IS_TYPE(ROUTER, lsa) && !OSPF6_LSA_IS_TYPE(NETWORK, lsa) &&
	    ospf6_lsa_fcode(lsa) != OSPF6_FCODE_E_ROUTER &&
	    ospf6_lsa_fcode(lsa) != OSPF6_FCODE_LOCATOR)
		ospf6_mpls_schedule(sr);

	/*
	 * Our Router-LSA says which adjacencies count. Any other LSA of ours may be a
	 * redistributed locator's twin, or one from before a restart.
	 */
	if (lsa->header->adv_router == sr->ospf6->router_id)
		ospf6_sr_schedule(sr, OSPF6_LSA_IS_TYPE(ROUTER, lsa)
					      ? OSPF6_SR_SIDS | OSPF6_SR_LINKS
					      : OSPF6_SR_LSAS);
}

static void read_lsdb(struct ospf6_sr *sr, struct ospf6_lsdb *lsdb)
{
	struct ospf6_lsa *lsa, *next;

	for (ALL_LSDB(lsdb, lsa, next))
		if (!OSPF6_LSA_IS_MAXAGE(lsa))
			ospf6_sr_lsa_changed(sr, lsa, true);
}

static void start(struct ospf6 *ospf6)
{
	struct ospf6_sr *sr = XCALLOC(MTYPE_OSPF6_SR, sizeof(*sr));
	struct listnode *area_node, *interface_node;
	struct ospf6_interface *oi;
	struct ospf6_area *area;

	ospf6->sr = sr;
	sr->ospf6 = ospf6;
	sr->external_lsas = ospf6_sr_origin_new(ospf6, NULL, OSPF6_LSTYPE_LOCATOR_AS);
	sr->external_label_lsas = ospf6_sr_origin_new(ospf6, NULL, OSPF6_LSTYPE_E_EXTERNAL);
	ospf6_sr_audit_start(sr);
	ospf6_problem_log_start(sr);
	ospf6_sr_limits_start(sr);
	ospf6_sr_db_start(sr);
	ospf6_sr_fib_start(sr);
	ospf6_locator_abr_start(sr);
	ospf6_sr_routing_start(sr);
	ospf6_tilfa_start(sr);
	ospf6_microloop_start(sr);
	ospf6_srv6_start(sr);
	ospf6_srv6_sids_start(sr);
	ospf6_leases_start(sr);
	ospf6_mpls_start(sr);
	ospf6_flex_external_start(sr);
	ospf6_sr_state_load(sr);

	read_lsdb(sr, ospf6->lsdb);
	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, area_node, area)) {
		read_lsdb(sr, area->lsdb);
		for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi))
			read_lsdb(sr, oi->lsdb);
	}
	ospf6_sr_spf_run(sr);
}

static void config_free(struct ospf6_sr_config *config)
{
	for (size_t i = 0; i < config->flex_algo_count; i++)
		for (int way = 0; way < PATH_DIRECTION_COUNT; way++)
			for (int kind = 0; kind < PATH_AFFINITY_COUNT; kind++)
				XFREE(MTYPE_OSPF6_SR,
				      config->flex_algos[i].colors[way][kind].names);
	XFREE(MTYPE_OSPF6_SR, config->flex_algos);
	XFREE(MTYPE_OSPF6_SR, config->locators);
	XFREE(MTYPE_OSPF6_SR, config->sids);
	XFREE(MTYPE_OSPF6_SR, config->external_locators);
	XFREE(MTYPE_OSPF6_SR, config->mpls.prefixes);
	XFREE(MTYPE_OSPF6_SR, config->mpls.adjacencies);
}

static void decode_links_again(struct ospf6_sr *sr)
{
	struct ospf6_area *area;
	struct ospf6_lsa *lsa;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		for (ALL_LSDB_TYPED(area->lsdb, htons(OSPF6_LSTYPE_E_ROUTER), lsa)) {
			ospf6_sr_db_remove(sr, lsa);
			if (!OSPF6_LSA_IS_MAXAGE(lsa))
				ospf6_sr_db_store(sr, lsa);
		}
	}
}

void ospf6_sr_configure(struct ospf6 *ospf6, const struct ospf6_sr_config *config)
{
	struct ospf6_adj_sid_types before;

	if (!ospf6->sr)
		start(ospf6);

	before = ospf6->sr->config.mpls.adj_sid_types;
	config_free(&ospf6->sr->config);
	ospf6->sr->config = *config;
	if (before.plain != config->mpls.adj_sid_types.plain ||
	    before.lan != config->mpls.adj_sid_types.lan)
		decode_links_again(ospf6->sr);
	ospf6_flex_algo_compute(ospf6->sr);
	ospf6_tilfa_job_schedule(ospf6->sr);
	ospf6_sr_schedule(ospf6->sr, OSPF6_SR_SIDS | OSPF6_SR_ROUTES);
}

static void stop(struct ospf6 *ospf6)
{
	struct ospf6_sr *sr = ospf6->sr;
	struct ospf6_area *area;
	struct listnode *node;

	/* From here on the hooks pass us by. */
	ospf6->sr = NULL;
	ospf6_microloop_stop(sr);
	ospf6_tilfa_stop(sr);

	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area)) {
		for (int own = 0; area->sr && !ospf6_sr_is_frozen(sr) && own < OSPF6_OWN_COUNT;
		     own++)
			ospf6_sr_origin_withdraw(area->sr->lsas[own]);
		area_free(area);
	}
	if (!ospf6_sr_is_frozen(sr)) {
		ospf6_sr_origin_withdraw(sr->external_lsas);
		ospf6_sr_origin_withdraw(sr->external_label_lsas);
	}
	ospf6_sr_origin_free(&sr->external_lsas);
	ospf6_sr_origin_free(&sr->external_label_lsas);

	ospf6_mpls_stop(sr);
	ospf6_sr_fib_stop(sr);
	ospf6_srv6_stop(sr);
	ospf6_leases_stop(sr);
	ospf6_srv6_sids_stop(sr);
	ospf6_flex_external_stop(sr);
	ospf6_sr_db_stop(sr);
	ospf6_sr_limits_stop(sr);
	ospf6_sr_routing_stop(sr);
	ospf6_locator_abr_stop(sr);
	ospf6_problem_log_stop(sr);
	ospf6_sr_audit_stop(sr);

	event_cancel(&sr->t_reconcile);
	event_cancel(&sr->t_planes);
	event_cancel(&sr->t_originate);
	json_object_put(sr->saved);
	config_free(&sr->config);
	XFREE(MTYPE_OSPF6_SR, sr);
}

void ospf6_sr_stop(struct ospf6 *ospf6)
{
	if (!ospf6->sr)
		return;

	stop(ospf6);
	ospf6_sr_routing_hand_back(ospf6);
}

void ospf6_sr_shut_down(struct ospf6 *ospf6)
{
	if (!ospf6->sr)
		return;

	/* Makes ospf6d flood at once. Its queues will not be served again. */
	ospf6->inst_shutdown = 1;
	stop(ospf6);
}
