// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The values of SR-MPLS: label blocks (RFC 8665 section 3), Prefix-SIDs and Adj-SIDs (RFC 8666),
 * and Adj-SIDs per algorithm (draft-ietf-lsr-algorithm-related-adjacency-sid section 4.3).
 */

#ifndef OSPF6_WIRE_LABEL_H
#define OSPF6_WIRE_LABEL_H

#include "lib/mpls.h"

#include "ospf6d/wire/tlv.h"

struct ospf6_label_range {
	mpls_label_t first;
	uint32_t size;
};

/* The ranges of a global or a local block, in the order that indexes count them */
struct ospf6_label_block {
	uint16_t count;
	struct ospf6_label_range *ranges;

	/* Without one of its ranges, indexes would mean other labels. So it is left empty. */
	bool spoilt;
};

struct ospf6_prefix_sid {
	uint8_t flags;
	uint8_t algorithm;

	/* An index, or with the V-flag a label */
	uint32_t value;
};

struct ospf6_adj_sid {
	uint8_t flags;
	uint8_t weight;

	/* Only a per-algorithm one has an algorithm, and only a LAN Adj-SID a neighbor. */
	bool per_algorithm;
	bool lan;
	uint8_t algorithm;
	in_addr_t neighbor;

	/* An index, or with the V-flag a label */
	uint32_t value;
};

/* The sub-TLV types of the per-algorithm Adj-SIDs, which IANA has not assigned; 0 for none */
struct ospf6_adj_sid_types {
	uint16_t plain;
	uint16_t lan;
};

/* Adds a SID/Label Range TLV or an SR Local Block TLV to its block. */
extern void ospf6_label_range_decode(const struct ospf6_tlv *tlv, struct ospf6_label_block *block,
				     struct ospf6_report *report);
extern void ospf6_label_block_encode(struct stream *s, uint16_t type,
				     const struct ospf6_label_block *block);
extern void ospf6_label_block_free(struct ospf6_label_block *block);

/* MPLS_INVALID_LABEL if the index is outside the block */
extern mpls_label_t ospf6_label_block_at(const struct ospf6_label_block *block, uint32_t index);

/* These two are false if the SID must be ignored. */
extern bool ospf6_prefix_sid_decode(const struct ospf6_tlv *tlv, struct ospf6_prefix_sid *sid,
				    struct ospf6_report *report);
extern bool ospf6_adj_sid_decode(const struct ospf6_tlv *tlv, struct ospf6_adj_sid_types types,
				 struct ospf6_adj_sid *sid, struct ospf6_report *report);

extern bool ospf6_is_adj_sid(uint16_t type, struct ospf6_adj_sid_types types);
extern void ospf6_prefix_sid_encode(struct stream *s, const struct ospf6_prefix_sid *sid);
extern void ospf6_adj_sid_encode(struct stream *s, struct ospf6_adj_sid_types types,
				 const struct ospf6_adj_sid *sid);

#endif /* OSPF6_WIRE_LABEL_H */
