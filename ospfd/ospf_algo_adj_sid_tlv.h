// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The sub-TLVs of draft-ietf-lsr-algorithm-related-adjacency-sid, section 4.2.
 */

#ifndef OSPF_ALGO_ADJ_SID_TLV_H
#define OSPF_ALGO_ADJ_SID_TLV_H

#include "lib/stream.h"

struct ospf_algo_adj_sid_types {
	uint16_t plain;
	uint16_t lan;
};

struct ospf_algo_adj_sid_tlv {
	bool is_lan;
	/* EXT_SUBTLV_LINK_ADJ_SID_* */
	uint8_t flags;
	uint8_t algorithm;
	uint8_t mtid;
	uint8_t weight;
	/* Only the LAN form has it. */
	struct in_addr neighbor;
	/* A label with the V-flag, and otherwise an index */
	uint32_t sid;
};

/* A TLV or a sub-TLV, within the octets that are left of what holds it */
struct ospf_tlv_cursor {
	const uint8_t *at;
	size_t left;
};

enum ospf_algo_adj_sid_reading {
	OSPF_ALGO_ADJ_SID_OTHER_TYPE,
	OSPF_ALGO_ADJ_SID_WRONG_LENGTH,
	OSPF_ALGO_ADJ_SID_VALID,
};

extern enum ospf_algo_adj_sid_reading ospf_algo_adj_sid_decode(struct ospf_tlv_cursor sub_tlv,
							       struct ospf_algo_adj_sid_types types,
							       struct ospf_algo_adj_sid_tlv *tlv);

/* "tlv" is NULL for a wrong length. */
typedef void ospf_algo_adj_sid_visitor(void *arg, struct in_addr link_id,
				       const struct ospf_algo_adj_sid_tlv *tlv);

/* Visits those in the body of an Extended Link LSA. */
extern void ospf_algo_adj_sid_decode_all(struct ospf_tlv_cursor body,
					 struct ospf_algo_adj_sid_types types,
					 ospf_algo_adj_sid_visitor *visit, void *arg);

/* False, and nothing is written, if the stream would grow beyond "end". */
extern bool ospf_algo_adj_sid_encode(struct stream *s, size_t end,
				     struct ospf_algo_adj_sid_types types,
				     const struct ospf_algo_adj_sid_tlv *tlv);

#endif /* OSPF_ALGO_ADJ_SID_TLV_H */
