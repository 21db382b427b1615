// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The Node MSD TLV and the Link MSD sub-TLV (RFC 8476).
 */

#ifndef OSPF6_WIRE_MSD_H
#define OSPF6_WIRE_MSD_H

#include "ospf6d/wire/tlv.h"

enum ospf6_msd_kind {
	OSPF6_MSD_SEGS_LEFT,
	OSPF6_MSD_END_POP,
	OSPF6_MSD_H_ENCAPS,
	OSPF6_MSD_END_D,
	OSPF6_MSD_COUNT
};

struct ospf6_msd_type {
	uint8_t codepoint;
	const char *name; /* in commands and in YANG */
	const char *key;  /* in JSON */
};

extern const struct ospf6_msd_type ospf6_msd_types[OSPF6_MSD_COUNT];

#define OSPF6_MSD_OTHERS_MAX 4

struct ospf6_msd {
	/* The TLV is there, even if it holds no type that we know. */
	bool advertised;
	bool present[OSPF6_MSD_COUNT];
	uint8_t value[OSPF6_MSD_COUNT];

	/* The type and value of those that we only pass on to BGP-LS, such as SR-MPLS's */
	uint8_t other_count;
	uint8_t others[OSPF6_MSD_OTHERS_MAX][2];
};

/* Leaves "msd" alone if it is already advertised: the first TLV wins. */
extern void ospf6_msd_decode(const struct ospf6_tlv *tlv, struct ospf6_msd *msd,
			     struct ospf6_report *report);
extern void ospf6_msd_encode(struct stream *s, uint16_t tlv_type, const struct ospf6_msd *msd);

#endif /* OSPF6_WIRE_MSD_H */
