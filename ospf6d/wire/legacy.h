// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The prefixes of the legacy LSAs (RFC 5340 appendix A.4), among them locators' twins.
 */

#ifndef OSPF6_WIRE_LEGACY_H
#define OSPF6_WIRE_LEGACY_H

#include "ospf6d/wire/tlv.h"

struct ospf6_legacy_prefix {
	struct prefix_ipv6 prefix;
	uint8_t options;
};

/* Walks the prefixes of one LSA. */
struct ospf6_legacy_cursor {
	struct ospf6_bytes rest;
	uint16_t left;
};

/* For the body of an Intra-Area-Prefix-LSA */
extern struct ospf6_legacy_cursor ospf6_legacy_intra_area(struct ospf6_bytes body);

/* For the body of an Inter-Area-Prefix-LSA, an AS-External-LSA or an NSSA-LSA */
extern struct ospf6_legacy_cursor ospf6_legacy_single(struct ospf6_bytes body);

extern bool ospf6_legacy_next(struct ospf6_legacy_cursor *cursor, struct ospf6_legacy_prefix *out);

#endif /* OSPF6_WIRE_LEGACY_H */
