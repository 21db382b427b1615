// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Next hops, and sets of them.
 */

#ifndef OSPF6_CORE_NEXTHOP_H
#define OSPF6_CORE_NEXTHOP_H

#include "ospf6d/core/instance.h"

struct ospf6_sr_nexthop {
	ifindex_t ifindex;
	struct in6_addr address;
};

/* Sorted, and without repeats. Only "count" needs to be cleared. */
struct ospf6_sr_nexthops {
	uint16_t count;
	struct ospf6_sr_nexthop items[MULTIPATH_NUM];
};

static inline bool ospf6_sr_nexthop_same(const struct ospf6_sr_nexthop *a,
					 const struct ospf6_sr_nexthop *b)
{
	return a->ifindex == b->ifindex && IPV6_ADDR_SAME(&a->address, &b->address);
}

extern int ospf6_sr_nexthop_compare(const struct ospf6_sr_nexthop *a,
				    const struct ospf6_sr_nexthop *b);
extern void ospf6_sr_nexthops_add(struct ospf6_sr_nexthops *set,
				  const struct ospf6_sr_nexthop *nexthop);

/* NULL if the next hop's interface is in no area */
extern struct ospf6_interface *ospf6_nexthop_interface(const struct ospf6_sr *sr,
						       const struct ospf6_sr_nexthop *nexthop);

extern struct ospf6_sr_nexthop ospf6_nexthop_of_zapi(const struct zapi_nexthop *nexthop);

#endif /* OSPF6_CORE_NEXTHOP_H */
