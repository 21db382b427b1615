// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Next hops, and sets of them.
 */

#include <zebra.h>

#include "ospf6d/core/nexthop.h"

int ospf6_sr_nexthop_compare(const struct ospf6_sr_nexthop *a, const struct ospf6_sr_nexthop *b)
{
	if (a->ifindex != b->ifindex)
		return numcmp(a->ifindex, b->ifindex);
	return IPV6_ADDR_CMP(&a->address, &b->address);
}

void ospf6_sr_nexthops_add(struct ospf6_sr_nexthops *set, const struct ospf6_sr_nexthop *nexthop)
{
	size_t at = 0;

	while (at < set->count && ospf6_sr_nexthop_compare(&set->items[at], nexthop) < 0)
		at++;
	if (set->count == array_size(set->items) ||
	    (at < set->count && ospf6_sr_nexthop_same(&set->items[at], nexthop)))
		return;

	memmove(&set->items[at + 1], &set->items[at], (set->count - at) * sizeof(*nexthop));
	set->items[at] = *nexthop;
	set->count++;
}

struct ospf6_interface *ospf6_nexthop_interface(const struct ospf6_sr *sr,
						const struct ospf6_sr_nexthop *nexthop)
{
	struct ospf6_interface *oi = ospf6_interface_lookup_by_ifindex(nexthop->ifindex,
								       sr->ospf6->vrf_id);

	return oi && oi->area ? oi : NULL;
}

struct ospf6_sr_nexthop ospf6_nexthop_of_zapi(const struct zapi_nexthop *nexthop)
{
	struct ospf6_sr_nexthop result = { .ifindex = nexthop->ifindex };

	if (CHECK_FLAG(nexthop->flags, ZAPI_NEXTHOP_FLAG_SEG6LOCAL))
		result.address = nexthop->seg6local_ctx.nh6;
	else if (nexthop->type == NEXTHOP_TYPE_IPV6_IFINDEX)
		result.address = nexthop->gate.ipv6;
	return result;
}
