// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The adjacencies that get SIDs, and the protection of those SIDs.
 *
 * Headends go on using a SID after its link has failed, until they have chosen other paths.
 * That takes longer than our own convergence, so a protected one is held, though not advertised.
 */

#include <zebra.h>

#include "ospf6d/sid/adjacency.h"

struct ospf6_adjacency ospf6_adjacency_of(const struct ospf6_neighbor *neighbor)
{
	return (struct ospf6_adjacency){
		.neighbor = neighbor->router_id,
		.nexthop = { neighbor->ospf6_if->interface->ifindex, neighbor->linklocal_addr },
	};
}

/* On a LAN, DR-Others in 2-Way count too (RFC 9513 section 9, RFC 8666 section 8.4.2). */
static bool is_adjacent(const struct ospf6_neighbor *neighbor)
{
	if (neighbor->state == OSPF6_NEIGHBOR_FULL || OSPF6_GR_IS_ACTIVE_HELPER(neighbor))
		return true;
	return neighbor->ospf6_if->type == OSPF_IFTYPE_BROADCAST &&
	       neighbor->state >= OSPF6_NEIGHBOR_TWOWAY;
}

struct ospf6_neighbor **ospf6_sr_adjacent_neighbors(const struct ospf6_sr *sr)
{
	struct listnode *area_node, *interface_node, *neighbor_node;
	struct ospf6_neighbor *neighbor, **all = NULL;
	struct ospf6_interface *oi;
	struct ospf6_area *area;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, area_node, area))
		for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi))
			for (ALL_LIST_ELEMENTS_RO(oi->neighbor_list, neighbor_node, neighbor))
				if (is_adjacent(neighbor))
					darr_push(all, neighbor);
	return all;
}

void ospf6_sid_protection_follow(struct ospf6_sr *sr, struct ospf6_sid_protection *protection,
				 const struct ospf6_adjacency *adjacency, bool eligible)
{
	struct ospf6_interface *oi = ospf6_nexthop_interface(sr, &adjacency->nexthop);
	bool was_enabled = protection->enabled;

	protection->held = false;
	protection->enabled = eligible && oi && oi->sr_config.ti_lfa.enabled;
	if (protection->enabled != was_enabled)
		ospf6_sr_changed(sr, OSPF6_CHANGED_SID_PROTECTION);
	if (!protection->enabled)
		return;

	protection->adjacency = *adjacency;
	protection->area_id = oi->area->area_id;
}

/* With another link-local address the neighbor has a new SID, which needs the same route. */
static bool is_replaced(struct ospf6_sr *sr, const struct ospf6_adjacency *adjacency)
{
	struct ospf6_interface *oi = ospf6_nexthop_interface(sr, &adjacency->nexthop);
	struct ospf6_neighbor *neighbor = NULL;

	if (oi)
		neighbor = ospf6_neighbor_lookup(adjacency->neighbor, oi);
	return neighbor && neighbor->state >= OSPF6_NEIGHBOR_TWOWAY &&
	       !IPV6_ADDR_SAME(&neighbor->linklocal_addr, &adjacency->nexthop.address);
}

static int64_t msec_to_hold(struct ospf6_sr *sr, struct ospf6_sid_protection *protection,
			    unsigned int seconds)
{
	if (!protection->enabled || !protection->has_repair ||
	    is_replaced(sr, &protection->adjacency))
		return 0;

	if (!protection->held && !protection->is_repaired)
		return 0;
	if (!protection->held)
		monotime(&protection->held_since);
	return seconds * 1000LL - monotime_since(&protection->held_since, NULL) / 1000;
}

bool ospf6_sid_protection_hold(struct ospf6_sr *sr, struct ospf6_sid_protection *protection,
			       unsigned int seconds)
{
	int64_t left = msec_to_hold(sr, protection, seconds);

	protection->enabled = protection->held = left > 0;
	if (left <= 0)
		return false;

	ospf6_sr_review_sids_later(sr, left + 1);
	return true;
}
