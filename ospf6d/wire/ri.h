// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The body of a Router Information LSA (RFC 7770, RFC 9513 sections 2 to 4).
 */

#ifndef OSPF6_WIRE_RI_H
#define OSPF6_WIRE_RI_H

#include "ospf6d/wire/definition.h"
#include "ospf6d/wire/label.h"
#include "ospf6d/wire/msd.h"

#define OSPF6_HOSTNAME_MAX 255

/* A set of algorithm numbers */
struct ospf6_algorithms {
	uint32_t bits[8];
};

static inline void ospf6_algorithms_add(struct ospf6_algorithms *set, uint8_t algorithm)
{
	set->bits[algorithm / 32] |= 1U << (algorithm % 32);
}

static inline bool ospf6_algorithms_have(const struct ospf6_algorithms *set, uint8_t algorithm)
{
	return set->bits[algorithm / 32] & (1U << (algorithm % 32));
}

struct ospf6_ri {
	bool has_capabilities;
	bool has_srv6;
	bool has_algorithms;
	bool o_flag;
	uint32_t capabilities;
	struct ospf6_algorithms algorithms;
	struct ospf6_msd msd;

	struct ospf6_label_block global_block;
	struct ospf6_label_block local_block;
	bool has_mapping_preference;
	uint8_t mapping_preference;

	/* NULL, or printable ASCII */
	char *hostname;

	/* The first valid one of each algorithm */
	uint16_t definition_count;
	struct ospf6_definition *definitions;
};

/* Keeps the first occurrence of each TLV and leaves out the broken ones. */
extern void ospf6_ri_decode(struct ospf6_bytes body, struct ospf6_ri *ri,
			    struct ospf6_report *report);
extern void ospf6_ri_free(struct ospf6_ri *ri);

/* Leaves out the definitions and the hostname, which may need an LSA of their own. */
extern void ospf6_ri_encode(struct stream *s, const struct ospf6_ri *ri);

/* False, with nothing written, for a name that the decoder would refuse */
extern bool ospf6_hostname_encode(struct stream *s, const char *hostname);

#endif /* OSPF6_WIRE_RI_H */
