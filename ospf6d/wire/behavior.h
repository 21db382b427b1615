// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Endpoint behaviors: the one table behind what is installed, advertised and shown.
 */

#ifndef OSPF6_WIRE_BEHAVIOR_H
#define OSPF6_WIRE_BEHAVIOR_H

#include "lib/srv6.h"

/* Flavors, as the bits that zebra and the kernel use */
#define OSPF6_FLAVOR_PSP       (1U << ZEBRA_SEG6_LOCAL_FLV_OP_PSP)
#define OSPF6_FLAVOR_USP       (1U << ZEBRA_SEG6_LOCAL_FLV_OP_USP)
#define OSPF6_FLAVOR_USD       (1U << ZEBRA_SEG6_LOCAL_FLV_OP_USD)
#define OSPF6_FLAVOR_NEXT_CSID (1U << ZEBRA_SEG6_LOCAL_FLV_OP_NEXT_CSID)

struct ospf6_behavior {
	const char *name;
	uint16_t codepoint;
	enum seg6local_action_t action;
	uint32_t flavors;

	/* Goes in the End.X and LAN End.X sub-TLVs, not in the End SID sub-TLV. */
	bool per_link;
	bool in_linux;
};

/* Both return NULL for a behavior that we neither install nor put into a segment list. */
extern const struct ospf6_behavior *ospf6_behavior_by_codepoint(uint16_t codepoint);
extern const struct ospf6_behavior *ospf6_behavior_by_action(enum seg6local_action_t action,
							     uint32_t flavors);

/* Also for the other behaviors of RFC 9800. NULL for an unknown one. */
extern const char *ospf6_behavior_name(uint16_t codepoint);

/* Whether it is known to belong in the other kind of sub-TLV */
extern bool ospf6_behavior_is_misplaced(uint16_t codepoint, bool per_link);

#endif /* OSPF6_WIRE_BEHAVIOR_H */
