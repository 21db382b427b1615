// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The SIDs that the segment lists of one algorithm may use.
 */

#ifndef OSPF6_SPF_USABLE_SIDS_H
#define OSPF6_SPF_USABLE_SIDS_H

#include "ospf6d/db/database.h"
#include "ospf6d/path/segments.h"
#include "ospf6d/wire/behavior.h"

/* Of one router in one algorithm */
#define OSPF6_USABLE_SIDS_MAX 2048

struct ospf6_sid_source {
	struct ospf6_area *area;
	/* Algorithms 0 and 1 count as one. */
	uint8_t algorithm;
	/* The area's, or a copy */
	const struct path_graph *graph;
	/* Found out when it is first needed */
	enum { OSPF6_SRV6_UNKNOWN, OSPF6_SRV6_ON_ALL, OSPF6_SRV6_ON_SOME } coverage;
};

/* Those that lead to the router at that node and to no other, as a darr array. Never NULL. */
extern struct path_sid *ospf6_usable_sids(struct ospf6_sid_source *source,
					  struct ospf6_sr_router *router, uint32_t node);
/* The same for any one locator, whoever it leads to. They have no place in a graph. */
extern struct path_sid *ospf6_locator_sids(const struct ospf6_sr_advert *advert);
/* And for any one SID. Without the limits of its router, it has none. */
extern struct path_sid ospf6_path_sid(const struct ospf6_sid *sid,
				      const struct ospf6_behavior *behavior,
				      const struct ospf6_msd *link, const struct ospf6_msd *node);

/* A link's value goes before its router's, and one that is not advertised is 0. */
static inline uint8_t ospf6_msd_depth(const struct ospf6_msd *link, const struct ospf6_msd *node,
				      enum ospf6_msd_kind kind)
{
	if (link && link->present[kind])
		return link->value[kind];
	return node->present[kind] ? node->value[kind] : 0;
}

#endif /* OSPF6_SPF_USABLE_SIDS_H */
