// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ASBRs of other areas in a Flexible Algorithm (RFC 9350 sections 10.2 and 13.1).
 */

#ifndef OSPF6_ROUTE_FLEX_ASBR_H
#define OSPF6_ROUTE_FLEX_ASBR_H

#include "ospf6d/core/nexthop.h"

/*
 * The length of the path to the ASBR through the area's ABRs, or PATH_LENGTH_INFINITE. Adds its
 * next hops to "nexthops", unless it is NULL.
 */
extern uint64_t ospf6_flex_asbr_length(struct ospf6_sr *sr, struct ospf6_area *area,
				       uint8_t algorithm, in_addr_t asbr,
				       struct ospf6_sr_nexthops *nexthops);

/* What each of the area's ABRs says of its distance to the ASBR, in any algorithm */
extern void ospf6_asbr_each_summary(struct ospf6_area *area, uint8_t algorithm, in_addr_t asbr,
				    void (*visit)(void *arg, in_addr_t abr, uint32_t metric),
				    void *arg);

#endif /* OSPF6_ROUTE_FLEX_ASBR_H */
