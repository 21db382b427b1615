// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A repair, and how it goes into a route on its way to zebra.
 */

#ifndef OSPF6_PROTECT_BACKUP_H
#define OSPF6_PROTECT_BACKUP_H

#include "ospf6d/fib/slots.h"
#include "ospf6d/path/repair.h"

DECLARE_MTYPE(OSPF6_REPAIR);

/* A first hop, and the segments of an encapsulation or a stack of labels, if it takes any */
struct ospf6_repair {
	struct ospf6_sr_nexthop nexthop;

	/* The failure that it holds against, as bits of enum path_failure_scope */
	uint8_t scope;

	uint8_t sid_count;

	/* The top one first. The last may be the destination's own. */
	bool mpls;
	uint8_t label_count;
	mpls_label_t labels[PATH_SEGMENTS_MAX + 1];

	/* The last segment for IPv4 packets, or zero if they cannot take the segments */
	struct in6_addr ipv4_last;

	/* For hardware, the last segment if a VPN's SID follows; otherwise zero */
	struct in6_addr onward_last;

	uint8_t segment_count;
	struct in6_addr segments[];
};

/* How a next hop was lost */
enum ospf6_loss {
	OSPF6_LOSS_CARRIER,
	OSPF6_LOSS_NEIGHBOR,
	OSPF6_LOSS_NONE,
};

extern bool ospf6_nexthop_is_lost(const struct ospf6_sr *sr,
				  const struct ospf6_sr_nexthop *nexthop);

/* A neighbor that was lost may have lost its routes too, so it is back only once it is Full. */
extern enum ospf6_loss ospf6_nexthop_loss(const struct ospf6_sr *sr,
					  const struct ospf6_sr_nexthop *nexthop,
					  enum ospf6_loss so_far);

/* The caller frees it, as MTYPE_OSPF6_REPAIR. */
extern struct ospf6_repair *ospf6_repair_new(const struct ospf6_sr *sr,
					     const struct path_repair_query *query,
					     const struct ospf6_sr_nexthop *nexthop,
					     const struct path_repair *path, unsigned int scope);

/* Either may be NULL. */
extern bool ospf6_repair_same(const struct ospf6_repair *a, const struct ospf6_repair *b);

/* Turns a copy of a primary next hop into the repair. */
extern void ospf6_repair_fill(const struct ospf6_repair *repair, struct zapi_nexthop *nexthop);

/* Makes the repair the route's only next hop. */
extern void ospf6_repair_steer(struct ospf6_sr *sr, const struct ospf6_repair *repair,
			       struct zapi_route *api);

/* Keeps the route's next hops that are marked, and returns how many. With none, keeps all. */
extern size_t ospf6_repair_narrow(struct zapi_route *api, const bool *keep);

/* Sets or renews the first-segment route of a repair that is in use. */
extern void ospf6_repair_route_first_segment(struct ospf6_sr *sr,
					     const struct ospf6_repair *repair);

/* The same, and sends it at once, unless it has the prefix of the repaired route. */
extern void ospf6_repair_send_first_segments(struct ospf6_sr *sr, const struct ospf6_repair *repair,
					     const struct prefix_ipv6 *of);

#endif /* OSPF6_PROTECT_BACKUP_H */
