// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Taking over from before a restart without a gap.
 *
 * After a graceful restart (RFC 5187) the neighbors have our LSAs and zebra our routes. Both
 * are replaced once their successors are complete, and only then is the rest removed.
 */

#include <zebra.h>

#include "ospf6d/db/database.h"
#include "ospf6d/link/delay.h"
#include "ospf6d/ospf6_sr_restart.h"
#include "ospf6d/policy/job.h"
#include "ospf6d/sid/label_blocks.h"
#include "ospf6d/sid/srv6_sid.h"
#include "ospf6d/sid/state_writer.h"

#define SIDS_WAIT_MSEC 5000

/* ospf6d translates NSSA-LSAs and joins externals 5 seconds after the fact. */
#define LEGACY_WAIT_MSEC 12000

/* A graceful restart ends when the DR is back. The others on a LAN come with their next Hello. */
static int64_t msec_for_hellos(const struct ospf6 *ospf6)
{
	struct listnode *area_node, *interface_node;
	struct ospf6_interface *oi;
	struct ospf6_area *area;
	int64_t longest = 0;

	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, area_node, area))
		for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi))
			if (oi->state == OSPF6_INTERFACE_DROTHER)
				longest = MAX(longest, 1000LL * (oi->hello_interval + 1));
	return ospf6->gr_info.finishing_restart ? longest : 0;
}

static bool has_settled(struct ospf6_sr *sr)
{
	struct ospf6_local_sid *sid;

	frr_each (ospf6_local_sids, &sr->sids->all, sid)
		if (!sid->advertised &&
		    (sid->state == OSPF6_SID_ALLOCATING || sid->state == OSPF6_SID_INSTALLING))
			return false;
	for (int kind = 0; kind < OSPF6_BLOCK_COUNT; kind++)
		if (sr->mpls->blocks[kind].requested && !sr->mpls->blocks[kind].denied)
			return false;
	return !sr->ospf6->t_spf_calc && !sr->t_algos && !sr->t_slice;
}

static int64_t msec_waited(const struct ospf6_sr *sr)
{
	return monotime_since(&sr->awaits_since, NULL) / 1000 - msec_for_hellos(sr->ospf6);
}

void ospf6_sr_restart_await_sids(struct ospf6_sr *sr)
{
	sr->awaits_sids = true;
	monotime(&sr->awaits_since);
}

bool ospf6_sr_restart_holds_lsas(struct ospf6_sr *sr)
{
	if (sr->awaits_sids && msec_waited(sr) >= (has_settled(sr) ? 0 : SIDS_WAIT_MSEC))
		sr->awaits_sids = false;
	return sr->awaits_sids;
}

/* Those have had their IDs since they were configured. */
static bool is_id_of_a_range(const struct ospf6 *ospf6, uint32_t id)
{
	struct ospf6_route *range;
	struct ospf6_area *area;
	struct listnode *node;
	bool taken = false;

	for (struct route_node *each = route_top(ospf6->rt_aggr_tbl); each; each = route_next(each))
		taken = taken ||
			(each->info && ((struct ospf6_external_aggr_rt *)each->info)->id == id);
	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area))
		for (range = ospf6_route_head(area->nssa_range_table); range;
		     range = ospf6_route_next(range))
			taken = taken || ntohl(range->path.origin.id) == id;
	return taken;
}

static uint32_t former_external_id(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct ospf6_area *area;
	struct listnode *node;
	uint32_t id;

	if (ospf6_sr_db_former_id(sr, NULL, OSPF6_LSTYPE_AS_EXTERNAL, prefix, &id))
		return id;
	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		if (ospf6_sr_db_former_id(sr, area, OSPF6_LSTYPE_TYPE_7, prefix, &id))
			return id;
	return 0;
}

/* RFC 5187 section 3.1. ospf6d has numbered them in the order in which they came. */
static int keep_external_ids(struct ospf6 *ospf6)
{
	struct ospf6_sr_router *us = ospf6->sr ? ospf6_sr_db_router(ospf6->sr, ospf6->router_id)
					       : NULL;
	struct ospf6_route *route;
	struct ospf6_sr_lsa *lsa;

	if (!us)
		return 0;

	frr_each (ospf6_sr_lsas, &us->lsas, lsa)
		if (ospf6_sr_lsa_is_external(lsa) && lsa->id < INT32_MAX)
			ospf6->external_id = MAX(ospf6->external_id, lsa->id + 1);

	for (route = ospf6_route_head(ospf6->external_table); route;
	     route = ospf6_route_next(route)) {
		struct ospf6_external_info *info = route->route_option;
		uint32_t id = former_external_id(ospf6->sr, (struct prefix_ipv6 *)&route->prefix);

		if (!route->aggr_route)
			info->id = is_id_of_a_range(ospf6, id) ? 0 : id;
	}
	return 0;
}

/* New samples would differ a little, and could move traffic for no reason. */
static int keep_delays(struct ospf6 *ospf6)
{
	struct ospf6_sr_router *us = ospf6->sr ? ospf6_sr_db_router(ospf6->sr, ospf6->router_id)
					       : NULL;
	struct ospf6_sr_lsa *lsa;

	if (!us)
		return 0;

	ospf6_sr_each_lsa(us, OSPF6_FCODE_E_ROUTER, lsa) {
		for (size_t i = 0; i < lsa->e_router.link_count; i++) {
			const struct ospf6_e_link *link = &lsa->e_router.links[i];
			const struct ospf6_link_attributes *former = link->attributes;
			struct ospf6_interface *oi = ospf6_interface_lookup_by_ifindex(
				(ifindex_t)link->link.interface_id, ospf6->vrf_id);

			if (oi && former)
				ospf6_delay_adopt(oi, link->link.neighbor,
						  former->flex_algo.present ? &former->flex_algo
									    : &former->policy);
		}
	}
	return 0;
}

static int finish_or_postpone(struct ospf6 *ospf6)
{
	struct ospf6_sr *sr = ospf6->sr;

	if (!sr)
		return false;
	if (sr->resuming || sr->awaits_sids ||
	    ((ospf6->t_abr_task || ospf6->t_external_aggr || sr->t_originate || sr->t_slice ||
	      ospf6_state_writer_is_busy() || ospf6_policies_are_busy(sr)) &&
	     msec_waited(sr) < LEGACY_WAIT_MSEC))
		return true;

	ospf6_gr_flush_leftovers(ospf6);
	return false;
}

void ospf6_sr_restart_init(void)
{
	hook_register(ospf6_restart_exit, keep_external_ids);
	hook_register(ospf6_restart_exit, keep_delays);
	hook_register(ospf6_restart_postpone, finish_or_postpone);
}
