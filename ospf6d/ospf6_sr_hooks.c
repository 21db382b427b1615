// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Where segment routing attaches to ospf6d. Without it configured, only max-lsa, the stub
 * router and delay measurement act.
 */

#include <zebra.h>

#include "ospf6d/core/calculation.h"
#include "ospf6d/core/counters.h"
#include "ospf6d/core/instance.h"
#include "ospf6d/db/max_lsa.h"
#include "ospf6d/db/store.h"
#include "ospf6d/fib/slots.h"
#include "ospf6d/link/delay.h"
#include "ospf6d/origin/flex_external.h"
#include "ospf6d/origin/link_drain.h"
#include "ospf6d/origin/locator_abr.h"
#include "ospf6d/origin/prefix_options.h"
#include "ospf6d/ospf6_sr.h"
#include "ospf6d/ospf6_sr_hooks.h"
#include "ospf6d/ospf6_sr_reconcile.h"
#include "ospf6d/ospf6_sr_restart.h"
#include "ospf6d/ospf6_sr_zebra.h"
#include "ospf6d/origin/stub_router.h"
#include "ospf6d/policy/steering.h"
#include "ospf6d/protect/protection.h"
#include "ospf6d/route/base_summary.h"
#include "ospf6d/route/label_route.h"
#include "ospf6d/route/routing.h"
#include "ospf6d/sid/label_blocks.h"
#include "ospf6d/sid/locator_twin.h"
#include "ospf6d/sid/state_writer.h"

static struct ospf6_sr *sr_of_interface(const struct ospf6_interface *oi)
{
	return oi->area ? oi->area->ospf6->sr : NULL;
}

static struct ospf6 *instance_of_lsa(struct ospf6_lsa *lsa)
{
	/* An interface's LSDB outlives its area. */
	if (OSPF6_LSA_SCOPE(lsa->header->type) == OSPF6_SCOPE_LINKLOCAL &&
	    !OSPF6_INTERFACE(lsa->lsdb->data)->area)
		return NULL;
	return ospf6_get_by_lsdb(lsa);
}

static struct ospf6_sr *sr_of_lsa(struct ospf6_lsa *lsa)
{
	struct ospf6 *ospf6 = instance_of_lsa(lsa);

	return ospf6 ? ospf6->sr : NULL;
}

static int on_lsa_offer(struct ospf6_neighbor *from, struct ospf6_lsa *lsa, struct ospf6_lsdb *lsdb)
{
	return !ospf6_max_lsa_admit(from, lsa, lsdb);
}

static int on_lsdb_replace(struct ospf6_lsa *old, struct ospf6_lsa *lsa)
{
	struct ospf6 *ospf6 = instance_of_lsa(lsa ? lsa : old);

	if (ospf6)
		ospf6_max_lsa_replace(ospf6, old, lsa);
	if (ospf6 && ospf6->sr)
		ospf6_calculation_note_lsa(ospf6->sr, old, lsa);
	return 0;
}

/* We may hold a malformed LSA from before segment routing was configured. */
static bool flushes_our_copy(struct ospf6_lsa *lsa)
{
	struct ospf6_bytes body = ospf6_lsa_body(lsa);
	struct ospf6_lsa *held = ospf6_lsdb_lookup(lsa->header->type, lsa->header->id,
						   lsa->header->adv_router, lsa->lsdb);

	return held && OSPF6_LSA_IS_MAXAGE(lsa) && ospf6_lsa_body(held).length == body.length &&
	       !memcmp(ospf6_lsa_body(held).data, body.data, body.length);
}

static int on_lsa_screen(struct ospf6_lsa *lsa)
{
	struct ospf6_sr *sr = sr_of_lsa(lsa);

	return sr && ospf6_lsa_is_extended(lsa) && !flushes_our_copy(lsa) &&
	       !ospf6_sr_db_store(sr, lsa);
}

static int on_lsdb_change(struct ospf6_lsa *lsa, bool present)
{
	struct ospf6_sr *sr = sr_of_lsa(lsa);

	if (sr)
		ospf6_sr_lsa_changed(sr, lsa, present);
	return 0;
}

static int on_spf(struct ospf6 *ospf6)
{
	/* ospf6d has emptied its tables, or has to originate all its summaries again. */
	if (ospf6->spf_reason & (OSPF6_SPF_FLAGS_CONFIG_CHANGE | OSPF6_SPF_FLAGS_GR_FINISH))
		ospf6_sr_routing_touch_all(ospf6->sr);
	ospf6_sr_run_spf(ospf6->sr);
	ospf6_sr_reconcile(ospf6->sr);
	return 0;
}

static int on_border_change(struct ospf6 *ospf6)
{
	if (ospf6->sr)
		ospf6_locator_abr_touch_all(ospf6->sr);
	ospf6_sr_schedule(ospf6->sr, OSPF6_SR_BORDER_ROUTES | OSPF6_SR_LSAS);
	return 0;
}

static int on_setting_change(struct ospf6 *ospf6, enum ospf6_setting setting)
{
	if (ospf6->sr && (setting == OSPF6_SETTING_AREA || setting == OSPF6_SETTING_DISTANCE))
		ospf6_sr_routing_touch_all_later(ospf6->sr);
	else
		ospf6_sr_schedule(ospf6->sr, OSPF6_SR_LSAS);
	return 0;
}

static int on_instance_delete(struct ospf6 *ospf6)
{
	ospf6_sr_shut_down(ospf6);
	ospf6_max_lsa_stop(ospf6);
	ospf6_stub_router_stop(ospf6);
	return 0;
}

static int on_area_delete(struct ospf6_area *area)
{
	ospf6_sr_area_forget(area);
	return 0;
}

static int on_neighbor_address(struct ospf6_neighbor *neighbor)
{
	ospf6_delay_follow_neighbor(neighbor);
	ospf6_sr_schedule(sr_of_interface(neighbor->ospf6_if), OSPF6_SR_SIDS);
	return 0;
}

static int on_neighbor_change(struct ospf6_neighbor *neighbor, int state, int old_state)
{
	ospf6_max_lsa_follow_neighbor(neighbor);
	ospf6_stub_router_follow_neighbor(neighbor);
	if ((state < OSPF6_NEIGHBOR_TWOWAY) != (old_state < OSPF6_NEIGHBOR_TWOWAY) ||
	    state == OSPF6_NEIGHBOR_FULL)
		ospf6_repair_follow_adjacencies(sr_of_interface(neighbor->ospf6_if));
	if (state == OSPF6_NEIGHBOR_EXSTART)
		ospf6_sr_schedule(sr_of_interface(neighbor->ospf6_if), OSPF6_SR_LINKS);
	return on_neighbor_address(neighbor);
}

static int on_interface_change(struct ospf6_interface *oi, int state, int old_state)
{
	ospf6_max_lsa_follow_interface(oi);
	ospf6_delay_follow_interface(oi);
	ospf6_repair_follow_adjacencies(sr_of_interface(oi));
	ospf6_sr_schedule(sr_of_interface(oi), OSPF6_SR_SIDS);
	return 0;
}

static int on_addresses(struct ospf6_interface *oi)
{
	struct ospf6_sr *sr = sr_of_interface(oi);

	if (!sr)
		return 0;

	/* An address may be the forwarding address of a twin in an NSSA. */
	if (IS_AREA_NSSA(oi->area))
		ospf6_sr_schedule(sr, OSPF6_SR_SIDS);
	ospf6_sr_routing_touch_addresses(sr);
	return 0;
}

/* Any instance may have a SID on the device, or one that decapsulates into its VRF. */
static int on_device_change(struct interface *ifp)
{
	struct listnode *node;
	struct ospf6 *ospf6;

	for (ALL_LIST_ELEMENTS_RO(om6->ospf6, node, ospf6))
		ospf6_sr_schedule(ospf6->sr, OSPF6_SR_SIDS);
	return 0;
}

static int on_device_down(struct interface *ifp)
{
	if (ifp->info)
		ospf6_repair_follow_adjacencies(sr_of_interface(ifp->info));
	return on_device_change(ifp);
}

static int on_stub_prefixes(struct ospf6_area *area, struct ospf6_route_table *prefixes)
{
	if (area->ospf6->sr)
		ospf6_locator_twins_add(area->ospf6->sr, area, prefixes);
	return 0;
}

static int on_nssa_lsa(struct ospf6 *ospf6, struct ospf6_route *route)
{
	return ospf6->sr && ospf6_locator_twin_needs_no_translation(ospf6->sr, route);
}

static int on_route_send(struct ospf6 *ospf6, uint8_t command, struct zapi_route *api)
{
	if (!ospf6->sr)
		return false;

	return ospf6_sr_fib_intercept(ospf6->sr, command, api);
}

static int on_amend(struct ospf6_sr *sr, enum ospf6_sr_layer layer,
		    const struct prefix_ipv6 *prefix, struct zapi_route *api)
{
	/* The last routes go out after the repairs and the labels have stopped. */
	if (!sr->tilfa)
		return 0;

	if (!api) {
		ospf6_repair_forget(sr, prefix);
		return 0;
	}
	if (layer == OSPF6_SR_LAYER_BASE)
		ospf6_prefix_label_impose(sr, api);
	else if (layer == OSPF6_SR_LAYER_SID)
		ospf6_steering_amend(sr, api);
	ospf6_repair_amend(sr, layer, api);
	return 0;
}

void ospf6_sr_init(void)
{
	hook_register(ospf6_lsa_offer, on_lsa_offer);
	hook_register(ospf6_lsdb_replace, on_lsdb_replace);
	hook_register(ospf6_lsa_screen, on_lsa_screen);
	hook_register(ospf6_lsdb_change, on_lsdb_change);
	hook_register(ospf6_spf_delegate, on_spf);
	hook_register(ospf6_border_change, on_border_change);
	hook_register(ospf6_setting_change, on_setting_change);
	hook_register(ospf6_instance_delete, on_instance_delete);
	hook_register(ospf6_area_deleted, on_area_delete);
	hook_register(ospf6_neighbor_change, on_neighbor_change);
	hook_register(ospf6_neighbor_address, on_neighbor_address);
	hook_register(ospf6_interface_change, on_interface_change);
	hook_register(ospf6_connected_routes, on_addresses);
	hook_register(if_real, on_device_change);
	hook_register(if_unreal, on_device_change);
	hook_register(if_up, on_device_change);

	/* Before ospf6d takes the interface apart: this hook runs the highest priority first. */
	hook_register_prio(if_down, 1, on_device_down);

	hook_register(ospf6_stub_prefixes, on_stub_prefixes);
	hook_register(ospf6_nssa_no_propagate, on_nssa_lsa);
	hook_register(ospf6_zebra_route_send, on_route_send);
	hook_register(ospf6_sr_fib_amend, on_amend);

	ospf6_base_summary_init();
	ospf6_flex_external_init();
	ospf6_link_drain_init();
	ospf6_prefix_options_init();
	ospf6_stub_router_init();
	ospf6_sr_log_refs_init();
	ospf6_state_writer_init();
	ospf6_sr_restart_init();
	ospf6_sr_zebra_init();
	ospf6_sr_cli_init();
	ospf6_sr_cli_write_init();
	ospf6_sr_show_init();
	ospf6_sr_show_lsa_init();
	ospf6_sr_show_dot_init();
	ospf6_delay_cli_init();
	ospf6_delay_show_init();
	ospf6_flex_cli_init();
	ospf6_flex_show_init();
	ospf6_history_show_init();
	ospf6_maintenance_cli_init();
	ospf6_maintenance_show_init();
	ospf6_max_lsa_cli_init();
	ospf6_mpls_cli_init();
	ospf6_path_show_init();
	ospf6_policy_cli_init();
	ospf6_policy_show_init();
	ospf6_repair_cli_init();
	ospf6_repair_show_init();
	ospf6_te_cli_init();
}
