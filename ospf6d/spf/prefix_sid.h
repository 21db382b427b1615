// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which advertised Prefix-SIDs count (RFC 8666 section 6), and the label that a router expects.
 */

#ifndef OSPF6_SPF_PREFIX_SID_H
#define OSPF6_SPF_PREFIX_SID_H

#include "ospf6d/db/database.h"

/* Why the SID, one of the advert's own, is not used. NONE also for one that we only show. */
extern enum ospf6_fault ospf6_prefix_sid_fault(struct ospf6_sr_advert *advert,
					       const struct ospf6_prefix_sid *sid);

/* A mapping server's SID, or a label of local significance */
static inline bool ospf6_prefix_sid_is_only_shown(const struct ospf6_prefix_sid *sid)
{
	return sid->flags & (OSPF6_PREFIX_SID_MAPPED | OSPF6_PREFIX_SID_VALUE);
}

/* The index that an advert from an Extended LSA gives its prefix. NULL if there is none to use. */
extern const struct ospf6_prefix_sid *ospf6_prefix_sid_of(struct ospf6_sr_advert *advert,
							  uint8_t algorithm);

/* What a legacy advert is worth in an algorithm */
struct ospf6_prefix_cost {
	enum ospf6_locator_type type;
	uint32_t metric;
};

/*
 * For a path through the area. False if the prefix is not reachable so in a Flexible Algorithm:
 * without a SID, or under the M-flag without a FAPM (RFC 9350 section 13.1).
 */
extern bool ospf6_prefix_cost_in(struct ospf6_sr_advert *legacy, const struct ospf6_area *area,
				 uint8_t algorithm, struct ospf6_prefix_cost *cost);

/*
 * The label with which a router of the area takes packets for an index: implicit null if it
 * wants none, and MPLS_INVALID_LABEL if it has none. "dest" may be NULL for a prefix that is
 * not the router's.
 */
extern mpls_label_t ospf6_label_at_router(struct ospf6_area *area, in_addr_t router_id,
					  struct ospf6_sr_dest *dest, uint8_t algorithm,
					  uint32_t index);

/* The Extended LSA's function code for a legacy LS type with prefixes */
static inline uint16_t ospf6_extended_fcode(uint16_t legacy_type)
{
	return (legacy_type & OSPF6_LSTYPE_FCODE_MASK) + OSPF6_FCODE_EXTENDED_OFFSET;
}

#endif /* OSPF6_SPF_PREFIX_SID_H */
