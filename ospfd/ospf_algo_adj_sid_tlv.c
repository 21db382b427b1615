// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The sub-TLVs of draft-ietf-lsr-algorithm-related-adjacency-sid, section 4.2.
 */

#include <zebra.h>

#include "lib/mpls.h"

#include "ospfd/ospfd.h"
#include "ospfd/ospf_interface.h"
#include "ospfd/ospf_asbr.h"
#include "ospfd/ospf_lsa.h"
#include "ospfd/ospf_lsdb.h"
#include "ospfd/ospf_neighbor.h"
#include "ospfd/ospf_opaque.h"
#include "ospfd/ospf_route.h"
#include "ospfd/ospf_sr.h"
#include "ospfd/ospf_ext.h"
#include "ospfd/ospf_algo_adj_sid_tlv.h"

/* Figures 3 and 4: Flags, Algorithm, MT-ID, Weight, on a LAN the neighbor, and the SID */
enum { AT_FLAGS, AT_ALGORITHM, AT_MTID, AT_WEIGHT, AT_NEIGHBOR };

#define LABEL_SIZE 3
#define INDEX_SIZE 4

/* In the value of an Extended Link TLV (RFC 7684 section 3.1) */
#define AT_LINK_ID 4

static uint32_t number_at(const uint8_t *at, size_t size)
{
	uint32_t number = 0;

	for (size_t i = 0; i < size; i++)
		number = number << 8 | at[i];
	return number;
}

static uint16_t type_of(struct ospf_tlv_cursor tlv)
{
	return number_at(tlv.at, 2);
}

/* Empty if it is longer than what is left */
static struct ospf_tlv_cursor value_of(struct ospf_tlv_cursor tlv)
{
	size_t length = number_at(tlv.at + 2, 2);

	return (struct ospf_tlv_cursor){ tlv.at + TLV_HDR_SIZE,
					 length <= tlv.left - TLV_HDR_SIZE ? length : 0 };
}

static struct ospf_tlv_cursor skip(struct ospf_tlv_cursor cursor, size_t size)
{
	size = MIN(size, cursor.left);
	return (struct ospf_tlv_cursor){ cursor.at + size, cursor.left - size };
}

static struct ospf_tlv_cursor next_after(struct ospf_tlv_cursor tlv)
{
	return skip(tlv, TLV_HDR_SIZE + ROUNDUP(number_at(tlv.at + 2, 2), sizeof(uint32_t)));
}

static size_t sid_offset(const struct ospf_algo_adj_sid_tlv *tlv)
{
	return AT_NEIGHBOR + (tlv->is_lan ? sizeof(tlv->neighbor) : 0);
}

static size_t sid_size(const struct ospf_algo_adj_sid_tlv *tlv)
{
	return CHECK_FLAG(tlv->flags, EXT_SUBTLV_LINK_ADJ_SID_VFLG) ? LABEL_SIZE : INDEX_SIZE;
}

enum ospf_algo_adj_sid_reading ospf_algo_adj_sid_decode(struct ospf_tlv_cursor sub_tlv,
							struct ospf_algo_adj_sid_types types,
							struct ospf_algo_adj_sid_tlv *tlv)
{
	struct ospf_tlv_cursor value;

	if (sub_tlv.left < TLV_HDR_SIZE ||
	    (type_of(sub_tlv) != types.plain && type_of(sub_tlv) != types.lan))
		return OSPF_ALGO_ADJ_SID_OTHER_TYPE;

	value = value_of(sub_tlv);
	*tlv = (struct ospf_algo_adj_sid_tlv){ .is_lan = type_of(sub_tlv) == types.lan,
					       .flags = value.left ? value.at[AT_FLAGS] : 0 };
	if (value.left != sid_offset(tlv) + sid_size(tlv))
		return OSPF_ALGO_ADJ_SID_WRONG_LENGTH;

	tlv->algorithm = value.at[AT_ALGORITHM];
	tlv->mtid = value.at[AT_MTID];
	tlv->weight = value.at[AT_WEIGHT];
	if (tlv->is_lan)
		memcpy(&tlv->neighbor, value.at + AT_NEIGHBOR, sizeof(tlv->neighbor));
	tlv->sid = number_at(value.at + sid_offset(tlv), sid_size(tlv));

	/* RFC 8665 section 5: a label is the 20 rightmost bits. */
	if (sid_size(tlv) == LABEL_SIZE)
		tlv->sid &= MPLS_LABEL_MAX;
	return OSPF_ALGO_ADJ_SID_VALID;
}

void ospf_algo_adj_sid_decode_all(struct ospf_tlv_cursor body, struct ospf_algo_adj_sid_types types,
				  ospf_algo_adj_sid_visitor *visit, void *arg)
{
	for (; body.left >= TLV_HDR_SIZE; body = next_after(body)) {
		struct ospf_tlv_cursor link = value_of(body);
		struct ospf_algo_adj_sid_tlv tlv;
		struct in_addr link_id;

		if (type_of(body) != EXT_TLV_LINK || link.left < EXT_TLV_LINK_SIZE)
			continue;

		memcpy(&link_id, link.at + AT_LINK_ID, sizeof(link_id));
		for (link = skip(link, EXT_TLV_LINK_SIZE); link.left >= TLV_HDR_SIZE;
		     link = next_after(link)) {
			enum ospf_algo_adj_sid_reading reading;

			reading = ospf_algo_adj_sid_decode(link, types, &tlv);
			if (reading != OSPF_ALGO_ADJ_SID_OTHER_TYPE)
				visit(arg, link_id, reading == OSPF_ALGO_ADJ_SID_VALID ? &tlv : NULL);
		}
	}
}

bool ospf_algo_adj_sid_encode(struct stream *s, size_t end, struct ospf_algo_adj_sid_types types,
			      const struct ospf_algo_adj_sid_tlv *tlv)
{
	if (stream_get_endp(s) + TLV_HDR_SIZE + sid_offset(tlv) + INDEX_SIZE > end)
		return false;

	stream_putw(s, tlv->is_lan ? types.lan : types.plain);
	stream_putw(s, sid_offset(tlv) + sid_size(tlv));
	stream_putc(s, tlv->flags);
	stream_putc(s, tlv->algorithm);
	stream_putc(s, tlv->mtid);
	stream_putc(s, tlv->weight);
	if (tlv->is_lan)
		stream_put_in_addr(s, &tlv->neighbor);
	/* A label is followed by an octet of padding. */
	stream_putl(s, tlv->sid << 8 * (INDEX_SIZE - sid_size(tlv)));
	return true;
}
