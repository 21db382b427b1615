// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * TI-LFA and microloop avoidance as one: what the rest of the daemon calls.
 */

#include <zebra.h>

#include "ospf6d/protect/microloop.h"
#include "ospf6d/protect/protection.h"
#include "ospf6d/protect/tilfa.h"
#include "ospf6d/protect/tilfa_scope.h"

bool ospf6_repair_is_configured(struct ospf6_sr *sr)
{
	return sr->config.microloop_msec || ospf6_tilfa_is_configured(sr);
}

void ospf6_repair_renew_first_segments(struct ospf6_sr *sr)
{
	if (!sr->has_first_segments)
		return;

	sr->has_first_segments = false;
	ospf6_sr_fib_age(sr, OSPF6_SR_LAYER_FIRST_SEGMENT);
	ospf6_tilfa_renew_first_segments(sr);
	ospf6_microloop_renew_first_segments(sr);
	ospf6_sr_fib_sweep(sr, OSPF6_SR_LAYER_FIRST_SEGMENT);
	ospf6_sr_fib_flush(sr);
}

void ospf6_repair_amend(struct ospf6_sr *sr, enum ospf6_sr_layer layer, struct zapi_route *api)
{
	if (layer == OSPF6_SR_LAYER_FIRST_SEGMENT)
		return;

	if (!ospf6_tilfa_activate(sr, api) && !ospf6_microloop_amend(sr, layer, api))
		ospf6_tilfa_add_backups(sr, api);
}

void ospf6_repair_forget(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	if (!sr->tilfa->resending) {
		ospf6_tilfa_touch_prefix(sr, prefix);
		ospf6_tilfa_job_schedule_part(sr);
	}

	ospf6_microloop_forget(sr, prefix);
	ospf6_tilfa_forget(sr, prefix);
}

void ospf6_repair_follow_paths(struct ospf6_sr *sr)
{
	struct ospf6_area *area;
	struct listnode *node;

	ospf6_tilfa_job_restart_part(sr);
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
	if (!sr || ospf6_sr_is_frozen(sr))
		return;

	ospf6_microloop_follow_adjacencies(sr);
	ospf6_tilfa_follow_adjacencies(sr);
	ospf6_tilfa_job_restart(sr);
}

void ospf6_protection_start(struct ospf6_sr *sr)
{
	ospf6_tilfa_start(sr);
	ospf6_tilfa_scope_start(sr);
	ospf6_microloop_start(sr);
}

void ospf6_protection_stop(struct ospf6_sr *sr)
{
	ospf6_microloop_stop(sr);
	ospf6_tilfa_job_cancel(sr);
	ospf6_tilfa_scope_stop(sr);
	ospf6_tilfa_stop(sr);
}
