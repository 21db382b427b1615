// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ospf6d's routes to the prefixes of the legacy LSAs.
 */

#ifndef OSPF6_ROUTE_BASE_ROUTE_H
#define OSPF6_ROUTE_BASE_ROUTE_H

#include "ospf6d/route/base_table.h"

/* Brings one prefix's entries and zebra up to date. "candidates" is only room to work in. */
extern enum ospf6_table_change ospf6_base_route_compute(struct ospf6_sr *sr,
							struct ospf6_sr_dest *dest,
							struct ospf6_table_candidates *candidates);

/* For the preferred entry of a prefix, or NULL */
static inline bool ospf6_base_route_is_for_zebra(const struct ospf6_route *route)
{
	return route && !route->connected && listcount(route->nh_list);
}

#endif /* OSPF6_ROUTE_BASE_ROUTE_H */
