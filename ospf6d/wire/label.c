// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The values of SR-MPLS.
 */

#include <zebra.h>

#include "ospf6d/wire/codepoints.h"
#include "ospf6d/wire/label.h"

#define FIXED_SIZE 4U
#define LABEL_SIZE 3U
#define INDEX_SIZE 4U
#define LABEL_MASK 0x000fffffU

static uint32_t get24(struct ospf6_bytes *bytes)
{
	uint32_t high = ospf6_bytes_get8(bytes);

	return high << 16 | ospf6_bytes_get16(bytes);
}

/* A label or an index must be all that is left (RFC 8666 section 10). */
static bool get_value(struct ospf6_bytes bytes, uint32_t *value, const char *name,
		      enum ospf6_fault fault, struct ospf6_report *report)
{
	if (bytes.length != LABEL_SIZE && bytes.length != INDEX_SIZE) {
		ospf6_report_fault(report, fault, "%s has %zu octets for its value", name,
				   bytes.length);
		return false;
	}
	*value = bytes.length == LABEL_SIZE ? get24(&bytes) & LABEL_MASK
					    : ospf6_bytes_get32(&bytes);
	return true;
}

static void put_value(struct stream *s, bool is_label, uint32_t value)
{
	if (is_label)
		stream_put3(s, value);
	else
		stream_putl(s, value);
}

static bool read_range(struct ospf6_bytes bytes, struct ospf6_label_range *range,
		       struct ospf6_report *report)
{
	unsigned int broken_before = report->broken, count = 0;
	struct ospf6_tlv sub;

	range->size = get24(&bytes);
	ospf6_bytes_skip(&bytes, 1);
	while (ospf6_tlv_next(&bytes, &sub, report)) {
		if (sub.type != OSPF6_RANGE_SUB_SID_LABEL && sub.type != OSPF6_EXT_SUB_SID_LABEL)
			ospf6_tlv_unknown(&sub, "a label range", report);
		else if (get_value(sub.value, &range->first, "SID/Label", OSPF6_FAULT_TLV_LENGTH,
				   report))
			count++;
	}
	if (report->broken != broken_before)
		return false;
	if (count == 1)
		return true;

	ospf6_report_fault(report, OSPF6_FAULT_BAD_LABEL, "a range with %u first labels", count);
	return false;
}

/* RFC 8660 section 2.3 */
static bool fits(const struct ospf6_label_block *block, const struct ospf6_label_range *range,
		 struct ospf6_report *report)
{
	uint64_t end = (uint64_t)range->first + range->size;
	bool valid = range->size && range->first >= MPLS_LABEL_UNRESERVED_MIN &&
		     end - 1 <= MPLS_LABEL_UNRESERVED_MAX;

	for (size_t i = 0; valid && i < block->count; i++)
		valid = end <= block->ranges[i].first ||
			range->first >= block->ranges[i].first + block->ranges[i].size;
	if (!valid)
		ospf6_report_fault(report, OSPF6_FAULT_BAD_LABEL, "a range of %u labels from %u",
				   range->size, range->first);
	return valid;
}

void ospf6_label_range_decode(const struct ospf6_tlv *tlv, struct ospf6_label_block *block,
			      struct ospf6_report *report)
{
	struct ospf6_label_range range = {};

	if (!ospf6_tlv_holds(tlv, FIXED_SIZE, "a label range", report) ||
	    !read_range(tlv->value, &range, report) || !fits(block, &range, report)) {
		ospf6_label_block_free(block);
		block->spoilt = true;
	} else if (!block->spoilt) {
		OSPF6_DECODED_APPEND(block->ranges, block->count, range);
	}
}

void ospf6_label_block_encode(struct stream *s, uint16_t type,
			      const struct ospf6_label_block *block)
{
	for (size_t i = 0; i < block->count; i++) {
		size_t start = ospf6_tlv_open(s, type), sub;

		stream_put3(s, block->ranges[i].size);
		stream_putc(s, 0);
		sub = ospf6_tlv_open(s, OSPF6_RANGE_SUB_SID_LABEL);
		put_value(s, true, block->ranges[i].first);
		ospf6_tlv_close(s, sub);
		ospf6_tlv_close(s, start);
	}
}

void ospf6_label_block_free(struct ospf6_label_block *block)
{
	XFREE(MTYPE_OSPF6_DECODED, block->ranges);
	block->count = 0;
}

mpls_label_t ospf6_label_block_at(const struct ospf6_label_block *block, uint32_t index)
{
	for (size_t i = 0; i < block->count; i++) {
		if (index < block->ranges[i].size)
			return block->ranges[i].first + index;
		index -= block->ranges[i].size;
	}
	return MPLS_INVALID_LABEL;
}

/* The V-flag and the L-flag go together, and with a label (RFC 8666 section 6). */
static bool get_sid_value(struct ospf6_bytes bytes, bool v_flag, bool l_flag, uint32_t *value,
			  enum ospf6_fault length_fault, struct ospf6_report *report)
{
	if (!get_value(bytes, value, "a SID", length_fault, report))
		return false;
	if (v_flag == l_flag && v_flag == (bytes.length == LABEL_SIZE) &&
	    (!v_flag || *value >= MPLS_LABEL_UNRESERVED_MIN))
		return true;

	ospf6_report_fault(report, OSPF6_FAULT_BAD_LABEL,
			   "SID %u of %zu octets, V-flag %u, L-flag %u", *value, bytes.length,
			   v_flag, l_flag);
	return false;
}

bool ospf6_prefix_sid_decode(const struct ospf6_tlv *tlv, struct ospf6_prefix_sid *sid,
			     struct ospf6_report *report)
{
	struct ospf6_bytes bytes = tlv->value;

	sid->flags = ospf6_bytes_get8(&bytes);
	sid->algorithm = ospf6_bytes_get8(&bytes);
	ospf6_bytes_skip(&bytes, 2);
	return get_sid_value(bytes, sid->flags & OSPF6_PREFIX_SID_VALUE,
			     sid->flags & OSPF6_PREFIX_SID_LOCAL, &sid->value,
			     OSPF6_FAULT_TLV_LENGTH, report);
}

void ospf6_prefix_sid_encode(struct stream *s, const struct ospf6_prefix_sid *sid)
{
	size_t start = ospf6_tlv_open(s, OSPF6_EXT_SUB_PREFIX_SID);

	stream_putc(s, sid->flags);
	stream_putc(s, sid->algorithm);
	stream_putw(s, 0);
	put_value(s, sid->flags & OSPF6_PREFIX_SID_VALUE, sid->value);
	ospf6_tlv_close(s, start);
}

bool ospf6_is_adj_sid(uint16_t type, struct ospf6_adj_sid_types types)
{
	return type == OSPF6_EXT_SUB_ADJ_SID || type == OSPF6_EXT_SUB_LAN_ADJ_SID ||
	       (type && (type == types.plain || type == types.lan));
}

bool ospf6_adj_sid_decode(const struct ospf6_tlv *tlv, struct ospf6_adj_sid_types types,
			  struct ospf6_adj_sid *sid, struct ospf6_report *report)
{
	struct ospf6_bytes bytes = tlv->value;

	*sid = (struct ospf6_adj_sid){
		.per_algorithm = tlv->type == types.plain || tlv->type == types.lan,
		.lan = tlv->type == OSPF6_EXT_SUB_LAN_ADJ_SID || tlv->type == types.lan,
	};
	sid->flags = ospf6_bytes_get8(&bytes);
	sid->weight = ospf6_bytes_get8(&bytes);
	if (sid->per_algorithm)
		sid->algorithm = ospf6_bytes_get8(&bytes);
	ospf6_bytes_skip(&bytes, sid->per_algorithm ? 1 : 2);
	if (sid->lan)
		ospf6_bytes_get(&bytes, &sid->neighbor, sizeof(sid->neighbor));

	/* Another experiment may use the same type, and routers must agree on what to flood. */
	return get_sid_value(bytes, sid->flags & OSPF6_ADJ_SID_VALUE,
			     sid->flags & OSPF6_ADJ_SID_LOCAL, &sid->value,
			     sid->per_algorithm ? OSPF6_FAULT_BAD_LABEL : OSPF6_FAULT_TLV_LENGTH,
			     report);
}

void ospf6_adj_sid_encode(struct stream *s, struct ospf6_adj_sid_types types,
			  const struct ospf6_adj_sid *sid)
{
	size_t start;

	if (!sid->per_algorithm)
		types = (struct ospf6_adj_sid_types){ OSPF6_EXT_SUB_ADJ_SID,
						      OSPF6_EXT_SUB_LAN_ADJ_SID };
	start = ospf6_tlv_open(s, sid->lan ? types.lan : types.plain);
	stream_putc(s, sid->flags);
	stream_putc(s, sid->weight);
	stream_putc(s, sid->per_algorithm ? sid->algorithm : 0);
	stream_putc(s, 0);
	if (sid->lan)
		stream_put(s, &sid->neighbor, sizeof(sid->neighbor));
	put_value(s, sid->flags & OSPF6_ADJ_SID_VALUE, sid->value);
	ospf6_tlv_close(s, start);
}
