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
	uint32_t metric;
};

/* What an LSA says of all its prefixes */
struct ospf6_legacy_source {
	/* Whose the prefixes of an Intra-Area-Prefix-LSA are: a router's, or one of its LANs' */
	in_addr_t owner;
	uint32_t lan_id;
	bool of_router;
	bool of_lan;

	/* An AS-External-LSA or an NSSA-LSA. The address is zero if there is none. */
	bool type_2;
	struct in6_addr forwarding_address;
	uint32_t tag;
};

/* Walks the prefixes of one LSA. */
struct ospf6_legacy_cursor {
	struct ospf6_bytes rest;
	uint16_t left;

	/* Otherwise each prefix has its own. */
	bool has_metric;
	uint32_t metric;
};

/* For the body of an Intra-Area-Prefix-LSA */
extern struct ospf6_legacy_cursor ospf6_legacy_intra_area(struct ospf6_bytes body);

/* For the body of an Inter-Area-Prefix-LSA, an AS-External-LSA or an NSSA-LSA */
extern struct ospf6_legacy_cursor ospf6_legacy_single(struct ospf6_bytes body);

extern bool ospf6_legacy_next(struct ospf6_legacy_cursor *cursor, struct ospf6_legacy_prefix *out);

extern struct ospf6_legacy_source ospf6_legacy_intra_area_source(struct ospf6_bytes body);
extern struct ospf6_legacy_source ospf6_legacy_external_source(struct ospf6_bytes body);

#endif /* OSPF6_WIRE_LEGACY_H */
