// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The sub-TLVs of draft-ietf-lsr-algorithm-related-adjacency-sid, section 4.1.
 */

#ifndef ISIS_ALGO_ADJ_SID_TLV_H
#define ISIS_ALGO_ADJ_SID_TLV_H

#include "isisd/isis_common.h"
#include "isisd/isis_constants.h"
#include "isisd/isis_tlvs.h"

struct isis_algo_adj_sid_types {
	uint8_t plain;
	uint8_t lan;
};

struct isis_algo_adj_sid_tlv {
	bool is_lan;
	/* EXT_SUBTLV_LINK_ADJ_SID_* */
	uint8_t flags;
	uint8_t weight;
	uint8_t algorithm;
	/* Only the LAN form has it. */
	uint8_t neighbor[ISIS_SYS_ID_LEN];
	/* A label with the V-flag, and otherwise an index */
	uint32_t sid;
};

enum isis_algo_adj_sid_reading {
	ISIS_ALGO_ADJ_SID_OTHER_TYPE,
	ISIS_ALGO_ADJ_SID_WRONG_LENGTH,
	ISIS_ALGO_ADJ_SID_VALID,
};

extern enum isis_algo_adj_sid_reading isis_algo_adj_sid_decode(const struct isis_raw_subtlv *raw,
							       struct isis_algo_adj_sid_types types,
							       struct isis_algo_adj_sid_tlv *tlv);

/* Takes its size off "room". False, and nothing is added, if it does not fit. */
extern bool isis_algo_adj_sid_encode(struct isis_ext_subtlvs *link, size_t *room,
				     struct isis_algo_adj_sid_types types,
				     const struct isis_algo_adj_sid_tlv *tlv);

#define isis_each_raw_subtlv(link, each)                                                          \
	for ((each) = (link) ? (const struct isis_raw_subtlv *)(link)->raw.head : NULL; (each);   \
	     (each) = (each)->next)

#endif /* ISIS_ALGO_ADJ_SID_TLV_H */
