// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The adjacencies that get SIDs, in either data plane, and the protection of those SIDs.
 */

#ifndef OSPF6_SID_ADJACENCY_H
#define OSPF6_SID_ADJACENCY_H

#include "ospf6d/core/nexthop.h"

struct ospf6_adjacency {
	in_addr_t neighbor;
	struct ospf6_sr_nexthop nexthop;
};

/* The protection of an End.X SID or an Adj-SID (RFC 9855 section 6.2) */
struct ospf6_sid_protection {
	bool enabled;
	struct ospf6_adjacency adjacency;
	in_addr_t area_id;

	/* The routes that have the adjacency as their next hop */
	size_t route_count;
	struct prefix_ipv6 routes[2];

	/* TI-LFA marks whether the first of them has a repair, and whether that is in use. */
	bool has_repair;
	bool is_repaired;

	/* The adjacency is gone. */
	bool held;
	struct timeval held_since;
};

extern struct ospf6_adjacency ospf6_adjacency_of(const struct ospf6_neighbor *neighbor);

/* A darr array, for the caller to free */
extern struct ospf6_neighbor **ospf6_sr_adjacent_neighbors(const struct ospf6_sr *sr);

/* For a SID that has its adjacency. It is protected if it is eligible and the interface is. */
extern void ospf6_sid_protection_follow(struct ospf6_sr *sr,
					struct ospf6_sid_protection *protection,
					const struct ospf6_adjacency *adjacency, bool eligible);

/* For one that has lost it: whether it is still to be held, for that long in all. */
extern bool ospf6_sid_protection_hold(struct ospf6_sr *sr, struct ospf6_sid_protection *protection,
				      unsigned int seconds);

#endif /* OSPF6_SID_ADJACENCY_H */
