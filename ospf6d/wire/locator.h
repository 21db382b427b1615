// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The body of an SRv6 Locator LSA (RFC 9513 section 7).
 */

#ifndef OSPF6_WIRE_LOCATOR_H
#define OSPF6_WIRE_LOCATOR_H

#include "ospf6d/wire/codepoints.h"
#include "ospf6d/wire/sid.h"
#include "ospf6d/wire/words.h"

struct ospf6_locator {
	struct prefix_ipv6 prefix;
	enum ospf6_locator_type type;
	uint32_t metric;
	uint8_t algorithm;
	uint8_t options;

	/* Zero where the sub-TLV is absent */
	struct in6_addr forwarding_address;
	uint32_t tag;

	uint16_t sid_count;
	uint16_t source_count;
	uint16_t source_address_count;
	struct ospf6_sid *sids;

	/* The routers that first advertised the locator (RFC 9084) */
	in_addr_t *sources;
	struct in6_addr *source_addresses;

	struct path_words admin_tags;
};

struct ospf6_locators {
	uint16_t count;
	struct ospf6_locator *items;
};

/*
 * Leaves out broken TLVs and those that must be ignored. A repeated locator stays,
 * since which one counts depends on the router's other LSAs too.
 */
extern void ospf6_locators_decode(struct ospf6_bytes body, in_addr_t adv_router,
				  struct ospf6_locators *locators, struct ospf6_report *report);
extern void ospf6_locators_free(struct ospf6_locators *locators);
extern void ospf6_locator_free(struct ospf6_locator *locator);

/*
 * Writes one Locator TLV, with as many of its SIDs, sources and tags as the stream has room for.
 * There must be room for the 28 octets that may precede them.
 * "full_width" pads the locator to 128 bits, as early drafts did. False if any is left out.
 */
extern bool ospf6_locator_encode(struct stream *s, const struct ospf6_locator *locator,
				 bool full_width);

extern const char *ospf6_locator_type_name(enum ospf6_locator_type type);

static inline bool ospf6_locator_is_external(enum ospf6_locator_type type)
{
	return type >= OSPF6_LOCATOR_EXTERNAL_1;
}

static inline bool ospf6_locator_is_nssa(enum ospf6_locator_type type)
{
	return type >= OSPF6_LOCATOR_NSSA_1;
}

static inline bool ospf6_locator_is_type_2(enum ospf6_locator_type type)
{
	return type == OSPF6_LOCATOR_EXTERNAL_2 || type == OSPF6_LOCATOR_NSSA_2;
}

#endif /* OSPF6_WIRE_LOCATOR_H */
