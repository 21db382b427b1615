// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The bodies of the four Extended LSAs that hold prefixes (RFC 8362 section 4), with Prefix-SIDs
 * and ranges (RFC 8666) and metrics per algorithm (RFC 9350 section 9).
 */

#ifndef OSPF6_WIRE_E_PREFIX_H
#define OSPF6_WIRE_E_PREFIX_H

#include "ospf6d/wire/codepoints.h"
#include "ospf6d/wire/label.h"
#include "ospf6d/wire/words.h"

/* What precedes the TLVs of an E-Intra-Area-Prefix-LSA */
#define OSPF6_E_INTRA_PREFIX_HEAD_SIZE 12U

/* A FAPM sub-TLV */
struct ospf6_prefix_metric {
	uint8_t algorithm;
	bool type_2;
	uint32_t metric;
};

struct ospf6_e_prefix {
	struct prefix_ipv6 prefix;
	uint8_t options;
	uint32_t metric;

	/* Of an external. Zero where the sub-TLV is absent. */
	bool type_2;
	struct in6_addr forwarding_address;
	uint32_t tag;

	/* An Extended Prefix Range TLV. With IPv4, the address is the prefix's first word. */
	bool is_range;
	bool is_ipv4;
	uint16_t range_size;

	uint16_t sid_count;
	uint16_t metric_count;
	struct ospf6_prefix_sid *sids;
	struct ospf6_prefix_metric *metrics;
	struct path_words admin_tags;
};

struct ospf6_e_prefixes {
	uint16_t count;
	struct ospf6_e_prefix *items;
};

/* False, with nothing left to free, if the LSA is malformed (RFC 8362 section 5). */
extern bool ospf6_e_prefixes_decode(uint16_t fcode, struct ospf6_bytes body,
				    struct ospf6_e_prefixes *prefixes, struct ospf6_report *report);
extern void ospf6_e_prefixes_free(struct ospf6_e_prefixes *prefixes);

/* Writes the prefix TLV of that kind of LSA, with the SIDs, metrics and tags that fit. */
extern void ospf6_e_prefix_encode(struct stream *s, uint16_t fcode,
				  const struct ospf6_e_prefix *prefix);

/* NULL if there is none for the algorithm */
extern const struct ospf6_prefix_metric *ospf6_e_prefix_metric(const struct ospf6_e_prefix *prefix,
							       uint8_t algorithm);

static inline bool ospf6_fcode_is_e_prefix(uint16_t fcode)
{
	return fcode == OSPF6_FCODE_E_INTRA_PREFIX || fcode == OSPF6_FCODE_E_INTER_PREFIX ||
	       fcode == OSPF6_FCODE_E_EXTERNAL || fcode == OSPF6_FCODE_E_NSSA;
}

#endif /* OSPF6_WIRE_E_PREFIX_H */
