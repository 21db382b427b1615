// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * TI-LFA and microloop avoidance as one: what the rest of the daemon calls.
 */

#include <zebra.h>

#include "ospf6d/protect/detour.h"
#include "ospf6d/protect/gateways.h"
#include "ospf6d/protect/protection.h"
#include "ospf6d/protect/switchover.h"
#include "ospf6d/protect/tilfa.h"
#include "ospf6d/protect/tilfa_scope.h"

bool ospf6_repair_is_configured(struct ospf6_sr *sr)
{
	return ospf6_microloop_msec(sr) || ospf6_tilfa_is_configured(sr);
}

void ospf6_repair_renew_first_segments(struct ospf6_sr *sr)
{
	if (!sr->has_first_segments)
		return;

	sr->has_first_segments = false;
	ospf6_sr_fib_age(sr, OSPF6_SR_LAYER_FIRST_SEGMENT);
	ospf6_switchover_renew_first_segments(sr);
	ospf6_detour_renew_first_segments(sr);
	ospf6_sr_fib_sweep(sr, OSPF6_SR_LAYER_FIRST_SEGMENT);
	ospf6_sr_fib_flush(sr, NULL);
}

void ospf6_repair_amend(struct ospf6_sr *sr, enum ospf6_sr_layer layer, struct zapi_route *api)
{
	if (layer == OSPF6_SR_LAYER_FIRST_SEGMENT)
		return;

	if (!ospf6_switchover_activate(sr, layer, api) && !ospf6_detour_amend(sr, layer, api))
		ospf6_switchover_add_backups(sr, api);
}

void ospf6_repair_forget(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	if (!sr->tilfa->resending) {
		ospf6_tilfa_touch_prefix(sr, prefix);
		ospf6_tilfa_job_schedule_part(sr);
	}

	ospf6_detour_forget(sr, prefix);
	ospf6_switchover_forget(sr, prefix);
}

void ospf6_repair_follow_paths(struct ospf6_sr *sr)
{
	struct ospf6_area *area;
	struct listnode *node;

	ospf6_tilfa_job_follow_paths(sr);
	ospf6_microloop_tidy(sr, NULL);
	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		ospf6_microloop_observe(area, SR_ALGORITHM_SPF);
		for (size_t i = 0; i < sr->config.flex_algo_count; i++)
			ospf6_microloop_observe(area,
						sr->config.flex_algos[i].definition.algorithm);
	}
}

void ospf6_repair_follow_adjacencies(struct ospf6_sr *sr)
{
	unsigned int news;

	if (!sr || ospf6_sr_is_frozen(sr))
		return;

	if (sr->tilfa->is_on != ospf6_tilfa_is_configured(sr))
		ospf6_tilfa_job_restart(sr);

	/* zebra hears of a loss before all else. */
	news = sr->tilfa->is_on ? ospf6_gateways_follow(sr) : 0;
	ospf6_microloop_follow_adjacencies(sr);
	ospf6_switchover_follow_adjacencies(sr);

	if (news)
		ospf6_tilfa_touch_all_after_spf(sr);
	ospf6_tilfa_job_schedule_part(sr);
}

void ospf6_protection_start(struct ospf6_sr *sr)
{
	ospf6_tilfa_start(sr);
	ospf6_tilfa_scope_start(sr);
	ospf6_gateways_start(sr);
	ospf6_microloop_start(sr);
}

void ospf6_protection_stop(struct ospf6_sr *sr)
{
	ospf6_microloop_stop(sr);
	ospf6_tilfa_job_cancel(sr);
	ospf6_tilfa_scope_stop(sr);
	ospf6_gateways_stop(sr);
	ospf6_switchover_stop(sr);
	ospf6_tilfa_stop(sr);
}
