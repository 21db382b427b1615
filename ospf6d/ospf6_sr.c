// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Starting, configuring and stopping segment routing in one OSPFv3 instance.
 */

#include <zebra.h>

#include "ospf6d/core/calculation.h"
#include "ospf6d/core/counters.h"
#include "ospf6d/core/history.h"
#include "ospf6d/db/limit.h"
#include "ospf6d/db/store.h"
#include "ospf6d/export/te.h"
#include "ospf6d/fib/zapi.h"
#include "ospf6d/origin/flex_external.h"
#include "ospf6d/origin/link_drain.h"
#include "ospf6d/origin/locator_abr.h"
#include "ospf6d/origin/own_lsas.h"
#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/ospf6_sr.h"
#include "ospf6d/ospf6_sr_reconcile.h"
#include "ospf6d/ospf6_srv6.h"
#include "ospf6d/policy/headend.h"
#include "ospf6d/policy/job.h"
#include "ospf6d/problem/problem_log.h"
#include "ospf6d/protect/microloop.h"
#include "ospf6d/protect/protection.h"
#include "ospf6d/protect/tilfa.h"
#include "ospf6d/route/label_route.h"
#include "ospf6d/route/routing.h"
#include "ospf6d/sid/adj_label.h"
#include "ospf6d/sid/label_blocks.h"
#include "ospf6d/sid/lease.h"
#include "ospf6d/sid/oam.h"
#include "ospf6d/sid/srv6_sid.h"
#include "ospf6d/spf/trees.h"

/*
 * ospf6d computes all routes in one event. With more LSAs or routes than this, that would hold the
 * daemon up, so we go on computing them when segment routing is turned off.
 */
#define HAND_BACK_MAX 4000U

static void area_free(struct ospf6_area *area)
{
	if (!area->sr)
		return;

	for (int algorithm = 0; algorithm <= UINT8_MAX; algorithm++)
		ospf6_sr_tree_drop(area, algorithm);
	path_nodes_fini(&area->sr->touched);
	path_nodes_fini(&area->sr->moved);
	path_nodes_fini(&area->sr->unweighed);
	path_nodes_fini(&area->sr->unreviewed);
	ospf6_path_news_fini(&area->sr->for_policies);
	ospf6_sr_topology_free(&area->sr->topology);
	darr_free_func(area->sr->origins, ospf6_sr_origin_free);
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
	ospf6_policies_start_over(sr);
	ospf6_te_start_over(sr);
	ospf6_sr_db_forget_area(sr, area);
	ospf6_sr_limits_forget_area(sr, area);
	ospf6_sr_routing_forget_area(sr, area);
	area_free(area);
	ospf6_sr_schedule(sr, OSPF6_SR_SIDS | OSPF6_SR_ROUTES);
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
	ospf6_sr_reconcile_start(sr);
	ospf6_sr_counters_start(sr);
	ospf6_history_start(sr);
	ospf6_calculation_start(sr);
	ospf6_problem_log_start(sr);
	ospf6_sr_limits_start(sr);
	ospf6_sr_db_start(sr);
	ospf6_sr_fib_start(sr);
	ospf6_locator_abr_start(sr);
	ospf6_sr_routing_start(sr);
	ospf6_protection_start(sr);
	ospf6_srv6_start(sr);
	ospf6_srv6_sids_start(sr);
	ospf6_leases_start(sr);
	ospf6_policies_start(sr);
	ospf6_mpls_start(sr);
	ospf6_prefix_labels_start(sr);
	ospf6_adj_labels_start(sr);
	ospf6_flex_external_start(sr);
	sr->unaccompanied = route_table_init();
	ospf6_sr_state_load(sr);

	read_lsdb(sr, ospf6->lsdb);
	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, area_node, area)) {
		read_lsdb(sr, area->lsdb);
		for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi))
			read_lsdb(sr, oi->lsdb);
	}
	ospf6_sr_run_spf(sr);
}

static void config_free(struct ospf6_sr_config *config)
{
	for (size_t i = 0; i < config->flex_algo_count; i++)
		for (int direction = 0; direction < PATH_DIRECTION_COUNT; direction++)
			for (int kind = 0; kind < PATH_AFFINITY_COUNT; kind++)
				darr_free_free(config->flex_algos[i].colors[direction][kind]);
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
	ospf6_policies_follow_settings(ospf6->sr);
	ospf6_te_follow_settings(ospf6->sr);
	ospf6_sr_run_algorithms(ospf6->sr);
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
	ospf6_te_stop(sr);
	ospf6_protection_stop(sr);
	ospf6_policies_stop(sr);
	ospf6_oam_stop(sr);
	ospf6_link_drains_stop(sr);

	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area)) {
		ospf6_sr_origins_withdraw(sr, area);
		area_free(area);
	}
	ospf6_sr_origins_withdraw(sr, NULL);
	darr_free_func(sr->origins, ospf6_sr_origin_free);

	ospf6_adj_labels_stop(sr);
	ospf6_prefix_labels_stop(sr);
	ospf6_sr_fib_stop(sr);
	ospf6_sr_zebra_send_data_plane();
	ospf6_mpls_stop(sr);
	ospf6_srv6_stop(sr);
	ospf6_leases_stop(sr);
	ospf6_srv6_sids_stop(sr);
	ospf6_flex_external_stop(sr);
	ospf6_sr_db_forget_area(sr, NULL);
	ospf6_sr_db_stop(sr);
	ospf6_sr_limits_stop(sr);
	ospf6_sr_routing_stop(sr);
	ospf6_locator_abr_stop(sr);
	ospf6_problem_log_stop(sr);
	ospf6_calculation_stop(sr);
	ospf6_history_stop(sr);
	ospf6_sr_counters_stop(sr);

	event_cancel(&sr->t_reconcile);
	event_cancel(&sr->t_slice);
	event_cancel(&sr->t_algos);
	event_cancel(&sr->t_originate);
	event_cancel(&sr->t_hold);
	event_cancel(&sr->t_audit);
	route_table_finish(sr->unaccompanied);
	ospf6_sr_changes_fini(&sr->changes);
	json_object_put(sr->saved);
	config_free(&sr->config);
	XFREE(MTYPE_OSPF6_SR, sr);
}

static size_t count_lsas(const struct ospf6 *ospf6)
{
	size_t count = ospf6->lsdb->count;
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area))
		count += area->lsdb->count;
	return count;
}

void ospf6_sr_stop(struct ospf6 *ospf6)
{
	static const struct ospf6_sr_config nothing;

	if (!ospf6->sr)
		return;

	if (MAX(count_lsas(ospf6), (size_t)ospf6->route_table->count) > HAND_BACK_MAX) {
		ospf6_sr_configure(ospf6, &nothing);
		return;
	}
	stop(ospf6);
	ospf6_sr_routing_hand_back(ospf6);
}

void ospf6_sr_shut_down(struct ospf6 *ospf6)
{
	if (!ospf6->sr)
		return;

	/*
	 * Makes ospf6d flood at once. Its queues will not be served again. Before a graceful
	 * restart that is as it should be: a DR flushes its Network-LSAs on the way out, and the
	 * neighbors would stop helping.
	 */
	if (!ospf6->gr_info.prepare_in_progress)
		ospf6->inst_shutdown = 1;
	stop(ospf6);
}
