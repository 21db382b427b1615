// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A segment list in its three forms.
 */

#include <zebra.h>

#include "ospf6d/db/topology.h"
#include "ospf6d/path/list.h"
#include "ospf6d/policy/stacks.h"
#include "ospf6d/sid/srv6_sid.h"

static const struct ospf6_msd *msd_of_link(struct ospf6_sr_router *router, struct ospf6_area *area,
					   uint32_t edge)
{
	struct ospf6_sr_msd *msd;

	frr_each (ospf6_sr_msds, &router->msds, msd)
		if (msd->lsa->area == area &&
		    ospf6_sr_topology_edge(area, router->id, &msd->link->link) == edge)
			return ospf6_sr_link_msd(msd->lsa, msd->link);
	return NULL;
}

uint8_t ospf6_headend_depth(struct ospf6_sr *sr, struct ospf6_area *area, in_addr_t router_id,
			    uint32_t edge)
{
	struct ospf6_sr_router *router = ospf6_sr_db_router(sr, router_id);
	struct ospf6_ri ri = { .msd = sr->config.msd };
	uint8_t depth;

	if (router_id != sr->ospf6->router_id && router)
		ospf6_sr_router_ri(router, area, &ri);
	depth = ospf6_msd_depth(router && edge != PATH_NONE ? msd_of_link(router, area, edge) : NULL,
				&ri.msd, OSPF6_MSD_H_ENCAPS);

	/* One segment needs no SRH, so every router can add it (RFC 9513 section 4.3). */
	return depth ? MIN(depth, SRV6_MAX_SEGS) : 1;
}

static bool takes_ipv4(const struct path_sid *sid)
{
	return !IN6_IS_ADDR_UNSPECIFIED(&sid->ipv4_value);
}

void ospf6_list_plan_end(struct ospf6_list_plan *plan, const struct path_sid *of_endpoint,
			 bool is_there)
{
	const struct path_sid *sid;

	plan->kept = plan->count - is_there;
	darr_foreach_p (of_endpoint, sid)
		if (sid->decapsulates && sid->edge == PATH_NONE &&
		    (!plan->last || takes_ipv4(sid) > takes_ipv4(plan->last)))
			plan->last = sid;
}

static void build_stack(const struct ospf6_list_plan *plan, size_t first, size_t end,
			const struct path_sid *last, struct srv6_policy_stack *stack)
{
	const struct path_sid *sids[PATH_LIST_SIDS_MAX + 1];
	struct path_packing packing;
	size_t count = 0;

	for (size_t i = first; i < end; i++)
		sids[count++] = &plan->sids[i];
	if (last)
		sids[count++] = last;
	if (!path_pack_within_limits(sids, count, !last, &packing) ||
	    packing.count + !last > plan->max_segments)
		return;

	/* The service SID is in the SRH of a packet that the endpoint decapsulates. */
	if (!last && plan->last && (int)packing.count > plan->last->max_listed)
		return;

	stack->is_usable = true;
	stack->count = packing.count;
	memcpy(stack->segments, packing.segments, packing.count * sizeof(*packing.segments));
}

/* Linux looks a first segment up like any other, so ours works. Hardware wants the next hop. */
static bool take_own_link(struct ospf6_sr *sr, const struct ospf6_list_plan *plan,
			  struct srv6_policy_list *list)
{
	struct ospf6_local_sid *sid;

	if (!sr->config.hardware || plan->is_foreign || !plan->kept)
		return false;

	frr_each (ospf6_local_sids, &sr->sids->all, sid) {
		if (darr_len(sid->adjacencies) != 1 ||
		    !IPV6_ADDR_SAME(&sid->sid.value, &plan->sids[0].value))
			continue;
		list->ifindex = sid->adjacencies[0].nexthop.ifindex;
		list->gateway = sid->adjacencies[0].nexthop.address;
		return true;
	}
	return false;
}

void ospf6_list_plan_build(struct ospf6_sr *sr, const struct ospf6_list_plan *plan,
			   struct srv6_policy_list *list)
{
	struct path_sid for_ipv4;
	size_t first;

	memset(list, 0, sizeof(*list));
	first = take_own_link(sr, plan, list);
	if (plan->count)
		build_stack(plan, first, plan->count, NULL, &list->stacks[SRV6_PAYLOAD_SERVICE]);
	if (plan->last && !plan->is_for_ipv4_only)
		build_stack(plan, first, plan->kept, plan->last, &list->stacks[SRV6_PAYLOAD_IPV6]);
	if (!plan->last || !takes_ipv4(plan->last))
		return;

	for_ipv4 = *plan->last;
	for_ipv4.value = for_ipv4.ipv4_value;
	build_stack(plan, first, plan->kept, &for_ipv4, &list->stacks[SRV6_PAYLOAD_IPV4]);
}
