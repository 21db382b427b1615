// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The sub-TLVs of draft-ietf-lsr-algorithm-related-adjacency-sid, section 4.1.
 */

#include <zebra.h>

#include "lib/mpls.h"

#include "isisd/isis_algo_adj_sid_tlv.h"

/* Figures 1 and 2: Flags, Weight, Algorithm, on a LAN the neighbor, and the SID */
enum { AT_FLAGS, AT_WEIGHT, AT_ALGORITHM, AT_NEIGHBOR };

#define LABEL_SIZE 3
#define INDEX_SIZE 4

static size_t sid_offset(const struct isis_algo_adj_sid_tlv *tlv)
{
	return AT_NEIGHBOR + (tlv->is_lan ? ISIS_SYS_ID_LEN : 0);
}

static size_t length_of(const struct isis_algo_adj_sid_tlv *tlv)
{
	return sid_offset(tlv) +
	       (CHECK_FLAG(tlv->flags, EXT_SUBTLV_LINK_ADJ_SID_VFLG) ? LABEL_SIZE : INDEX_SIZE);
}

enum isis_algo_adj_sid_reading isis_algo_adj_sid_decode(const struct isis_raw_subtlv *raw,
							struct isis_algo_adj_sid_types types,
							struct isis_algo_adj_sid_tlv *tlv)
{
	if (raw->type != types.plain && raw->type != types.lan)
		return ISIS_ALGO_ADJ_SID_OTHER_TYPE;

	*tlv = (struct isis_algo_adj_sid_tlv){ .is_lan = raw->type == types.lan,
					       .flags = raw->length ? raw->value[AT_FLAGS] : 0 };
	if (raw->length != length_of(tlv))
		return ISIS_ALGO_ADJ_SID_WRONG_LENGTH;

	tlv->weight = raw->value[AT_WEIGHT];
	tlv->algorithm = raw->value[AT_ALGORITHM];
	if (tlv->is_lan)
		memcpy(tlv->neighbor, &raw->value[AT_NEIGHBOR], sizeof(tlv->neighbor));
	for (size_t i = sid_offset(tlv); i < raw->length; i++)
		tlv->sid = tlv->sid << 8 | raw->value[i];

	/* RFC 8667 section 2.1.1.1: a label is the 20 rightmost bits. */
	if (CHECK_FLAG(tlv->flags, EXT_SUBTLV_LINK_ADJ_SID_VFLG))
		tlv->sid &= MPLS_LABEL_MAX;
	return ISIS_ALGO_ADJ_SID_VALID;
}

bool isis_algo_adj_sid_encode(struct isis_ext_subtlvs *link, size_t *room,
			      struct isis_algo_adj_sid_types types,
			      const struct isis_algo_adj_sid_tlv *tlv)
{
	uint8_t value[AT_NEIGHBOR + ISIS_SYS_ID_LEN + INDEX_SIZE] = { tlv->flags, tlv->weight,
								      tlv->algorithm };
	bool is_ipv6 = CHECK_FLAG(tlv->flags, EXT_SUBTLV_LINK_ADJ_SID_FFLG);
	size_t length = length_of(tlv);

	if (*room < ISIS_SUBTLV_HDR_SIZE + length)
		return false;

	if (tlv->is_lan)
		memcpy(&value[AT_NEIGHBOR], tlv->neighbor, sizeof(tlv->neighbor));
	for (size_t i = sid_offset(tlv); i < length; i++)
		value[i] = tlv->sid >> 8 * (length - 1 - i);

	isis_tlvs_add_raw_subtlv(link, is_ipv6 ? AF_INET6 : AF_INET,
				 tlv->is_lan ? types.lan : types.plain, value, length);
	*room -= ISIS_SUBTLV_HDR_SIZE + length;
	return true;
}
