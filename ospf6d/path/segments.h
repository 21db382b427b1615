// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SIDs as a search sees them, and their packing into containers (RFC 9800 section 6.2).
 */

#ifndef OSPF6_PATH_SEGMENTS_H
#define OSPF6_PATH_SEGMENTS_H

#include "ospf6d/path/graph.h"

/* The most that a repair may have: SIDs, and addresses once they are packed */
#define PATH_SIDS_MAX	  128
#define PATH_SEGMENTS_MAX 8

/* A SID that can both pass a packet on and decapsulate it, as with USD, counts as two. */
struct path_sid {
	struct in6_addr value;

	/* With MPLS instead: an index, or the label of a local SID */
	uint32_t label;

	uint32_t router;

	/* For an adjacency SID, a place in graph->edges and the router beyond; else PATH_NONE */
	uint32_t edge;
	uint32_t neighbor;

	/* Only its own router knows it. */
	bool local;

	bool decapsulates;

	/* The SID of the same form that does so for IPv4, or zero */
	struct in6_addr ipv4_value;

	/* Its router's limits: on Segments Left, and on the addresses in the SRH */
	uint8_t max_left;
	int16_t max_listed;

	/* Without "own_bits", which follow the block, it cannot join a container. */
	uint8_t block_bits;
	uint8_t own_bits;

	/* It has the NEXT-CSID flavor, so others can follow it in a container. */
	bool shifts;

	/* What follows it must not begin with 16 bits in this range: its router's functions. */
	bool has_functions;
	uint16_t lowest_function;
	uint16_t highest_function;
};

struct path_sid_list {
	const struct path_sid *items;
	uint32_t count;
};

/*
 * "room" is how many bits are free behind "last", which is NULL before the first SID.
 * Returns whether the SID joins that container, and sets "room" to what is free behind it.
 */
extern bool path_sid_joins(const struct path_sid *last, const struct path_sid *sid, uint8_t *room);

/* The same from the end, with "room" as what is free before the SID. It is 0 if "next" is NULL. */
extern bool path_sid_precedes(const struct path_sid *sid, const struct path_sid *next,
			      uint8_t *room);

/* The 16 bits from there on, with zeros beyond the end */
extern uint16_t path_address_bits(const struct in6_addr *address, unsigned int from);

extern bool path_sid_same_block(const struct path_sid *a, const struct path_sid *b);

/* Returns the number of segments. "segments" must have room for them. */
extern size_t path_pack(const struct path_sid *const *sids, size_t count,
			struct in6_addr *segments);

struct path_packing {
	size_t count;
	struct in6_addr segments[PATH_SIDS_MAX];
};

/*
 * Whether each SID's router can take the packet, if "more" segments follow these. If need be, the
 * last containers are the full ones, which leaves each SID the fewest segments.
 */
extern bool path_pack_within_limits(const struct path_sid *const *sids, size_t count, size_t more,
				    struct path_packing *packing);

#endif /* OSPF6_PATH_SEGMENTS_H */
