// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The bodies of the four Extended LSAs that hold prefixes.
 */

#include <zebra.h>

#include "ospf6d/wire/e_prefix.h"

#define FIXED_SIZE     8U
#define FAPM_SIZE      8U
#define SID_SIZE       8U
#define METRIC_MASK    0x00ffffffU
#define EXTERNAL_E_BIT 0x04000000U
#define FAPM_E_BIT     0x80U

enum range_family { RANGE_IPV4, RANGE_IPV6 };

static uint16_t tlv_type_of(uint16_t fcode)
{
	if (fcode == OSPF6_FCODE_E_INTRA_PREFIX)
		return OSPF6_EXT_TLV_INTRA_AREA_PREFIX;
	return fcode == OSPF6_FCODE_E_INTER_PREFIX ? OSPF6_EXT_TLV_INTER_AREA_PREFIX
						   : OSPF6_EXT_TLV_EXTERNAL_PREFIX;
}

const struct ospf6_prefix_metric *ospf6_e_prefix_metric(const struct ospf6_e_prefix *prefix,
							uint8_t algorithm)
{
	for (size_t i = 0; i < prefix->metric_count; i++)
		if (prefix->metrics[i].algorithm == algorithm)
			return &prefix->metrics[i];
	return NULL;
}

static void decode_fapm(struct ospf6_tlv *tlv, struct ospf6_e_prefix *prefix,
			struct ospf6_report *report)
{
	struct ospf6_prefix_metric fapm;

	if (!ospf6_tlv_holds(tlv, FAPM_SIZE, "FAPM", report))
		return;

	fapm.algorithm = ospf6_bytes_get8(&tlv->value);
	fapm.type_2 = ospf6_bytes_get8(&tlv->value) & FAPM_E_BIT;
	ospf6_bytes_skip(&tlv->value, 2);
	fapm.metric = ospf6_bytes_get32(&tlv->value);
	if (!ospf6_algorithm_is_flexible(fapm.algorithm))
		ospf6_report_fault(report, OSPF6_FAULT_UNSUPPORTED_ALGORITHM,
				   "FAPM for algorithm %u", fapm.algorithm);
	else if (ospf6_e_prefix_metric(prefix, fapm.algorithm))
		ospf6_report_fault(report, OSPF6_FAULT_REPEATED_TLV, "FAPM for algorithm %u",
				   fapm.algorithm);
	else
		OSPF6_DECODED_APPEND(prefix->metrics, prefix->metric_count, fapm);
}

static void decode_sub_tlvs(struct ospf6_bytes rest, uint16_t parent, struct ospf6_e_prefix *prefix,
			    struct ospf6_report *report)
{
	bool external = parent == OSPF6_EXT_TLV_EXTERNAL_PREFIX;
	bool seen_address = false, seen_tag = false;
	struct ospf6_prefix_sid sid;
	struct ospf6_tlv sub;

	while (ospf6_tlv_next(&rest, &sub, report)) {
		if (sub.type == OSPF6_EXT_SUB_PREFIX_SID) {
			if (ospf6_prefix_sid_decode(&sub, &sid, report))
				OSPF6_DECODED_APPEND(prefix->sids, prefix->sid_count, sid);
		} else if (sub.type == OSPF6_EXT_SUB_FAPM &&
			   (external || parent == OSPF6_EXT_TLV_INTER_AREA_PREFIX)) {
			decode_fapm(&sub, prefix, report);
		} else if (sub.type == OSPF6_EXT_SUB_FORWARDING_ADDRESS && external) {
			if (ospf6_tlv_holds(&sub, IPV6_MAX_BYTELEN, "Forwarding Address", report) &&
			    ospf6_tlv_is_first(&seen_address, "Forwarding Address", report))
				ospf6_bytes_get(&sub.value, &prefix->forwarding_address,
						IPV6_MAX_BYTELEN);
		} else if (sub.type == OSPF6_EXT_SUB_ROUTE_TAG && external) {
			if (ospf6_tlv_holds(&sub, sizeof(prefix->tag), "Route Tag", report) &&
			    ospf6_tlv_is_first(&seen_tag, "Route Tag", report))
				prefix->tag = ospf6_bytes_get32(&sub.value);
		} else if (sub.type == OSPF6_EXT_SUB_ADMIN_TAG && !prefix->is_range) {
			ospf6_admin_tags_decode(sub.value, &prefix->admin_tags, report);
		} else {
			ospf6_tlv_unknown(&sub, "a prefix TLV", report);
		}
	}
}

/* Returns the prefix's length. */
static uint8_t get_fixed_part(struct ospf6_bytes *bytes, uint16_t type,
			      struct ospf6_e_prefix *prefix)
{
	uint32_t word = ospf6_bytes_get32(bytes);
	uint8_t length = ospf6_bytes_get8(bytes);

	prefix->metric = word & METRIC_MASK;
	prefix->type_2 = type == OSPF6_EXT_TLV_EXTERNAL_PREFIX && (word & EXTERNAL_E_BIT);
	prefix->options = ospf6_bytes_get_prefix_options(bytes);
	ospf6_bytes_skip(bytes, 2);
	return length;
}

static bool get_address(struct ospf6_bytes *bytes, uint8_t length, struct ospf6_e_prefix *prefix)
{
	struct ospf6_bytes word = { bytes->data, IPV4_MAX_BYTELEN };

	if (!prefix->is_ipv4)
		return ospf6_bytes_get_prefix(bytes, length, &prefix->prefix);
	if (bytes->length < word.length)
		return false;

	ospf6_bytes_skip(bytes, word.length);
	return ospf6_bytes_get_prefix(&word, length, &prefix->prefix);
}

static void decode_prefix(const struct ospf6_tlv *tlv, struct ospf6_e_prefixes *prefixes,
			  struct ospf6_report *report)
{
	struct ospf6_e_prefix prefix = { .is_range = tlv->type == OSPF6_EXT_TLV_PREFIX_RANGE };
	struct ospf6_bytes bytes = tlv->value;
	uint8_t length, family = RANGE_IPV6;

	if (!ospf6_tlv_holds(tlv, FIXED_SIZE, "a prefix TLV", report))
		return;

	if (prefix.is_range) {
		length = ospf6_bytes_get8(&bytes);
		family = ospf6_bytes_get8(&bytes);
		prefix.range_size = ospf6_bytes_get16(&bytes);
		prefix.is_ipv4 = family == RANGE_IPV4;
		ospf6_bytes_skip(&bytes, 4);
	} else {
		length = get_fixed_part(&bytes, tlv->type, &prefix);
	}

	if (family > RANGE_IPV6) {
		ospf6_report_fault(report, OSPF6_FAULT_UNKNOWN_TLV, "a range of address family %u",
				   family);
	} else if (!get_address(&bytes, length, &prefix)) {
		ospf6_report_fault(report, OSPF6_FAULT_TLV_LENGTH,
				   "a TLV of %zu octets for a prefix of %u bits", tlv->value.length,
				   length);
	} else {
		decode_sub_tlvs(bytes, tlv->type, &prefix, report);
		OSPF6_DECODED_APPEND(prefixes->items, prefixes->count, prefix);
	}
}

/* NULL if it is in order. A mapping server's LSA may hold nothing but ranges. */
static const char *decode_tlvs(uint16_t fcode, struct ospf6_bytes body,
			       struct ospf6_e_prefixes *prefixes, struct ospf6_report *report)
{
	bool intra_area = fcode == OSPF6_FCODE_E_INTRA_PREFIX;
	bool has_prefix = false, has_range = false;
	unsigned int broken_before = report->broken;
	struct ospf6_tlv tlv;

	if (intra_area && body.length < OSPF6_E_INTRA_PREFIX_HEAD_SIZE)
		return "its body is too short";
	if (intra_area)
		ospf6_bytes_skip(&body, OSPF6_E_INTRA_PREFIX_HEAD_SIZE);

	while (ospf6_tlv_next(&body, &tlv, report)) {
		if (tlv.type == OSPF6_EXT_TLV_PREFIX_RANGE) {
			has_range = true;
			decode_prefix(&tlv, prefixes, report);
		} else if (tlv.type != tlv_type_of(fcode)) {
			ospf6_tlv_unknown(&tlv, "the LSA", report);
		} else if (intra_area || ospf6_tlv_is_first(&has_prefix, "a prefix TLV", report)) {
			decode_prefix(&tlv, prefixes, report);
		}
	}
	if (report->broken != broken_before)
		return "it holds a broken TLV";
	return intra_area || has_prefix || has_range ? NULL : "it has no prefix";
}

bool ospf6_e_prefixes_decode(uint16_t fcode, struct ospf6_bytes body,
			     struct ospf6_e_prefixes *prefixes, struct ospf6_report *report)
{
	const char *fault;

	memset(prefixes, 0, sizeof(*prefixes));
	fault = decode_tlvs(fcode, body, prefixes, report);
	if (!fault)
		return true;

	ospf6_report_fault(report, OSPF6_FAULT_MALFORMED_LSA, "%s", fault);
	ospf6_e_prefixes_free(prefixes);
	return false;
}

void ospf6_e_prefixes_free(struct ospf6_e_prefixes *prefixes)
{
	for (size_t i = 0; i < prefixes->count; i++) {
		XFREE(MTYPE_OSPF6_DECODED, prefixes->items[i].sids);
		XFREE(MTYPE_OSPF6_DECODED, prefixes->items[i].metrics);
		ospf6_words_free(&prefixes->items[i].admin_tags);
	}
	XFREE(MTYPE_OSPF6_DECODED, prefixes->items);
	prefixes->count = 0;
}

static void encode_fapm(struct stream *s, const struct ospf6_prefix_metric *fapm)
{
	size_t start = ospf6_tlv_open(s, OSPF6_EXT_SUB_FAPM);

	stream_putc(s, fapm->algorithm);
	stream_putc(s, fapm->type_2 ? FAPM_E_BIT : 0);
	stream_putw(s, 0);
	stream_putl(s, fapm->metric);
	ospf6_tlv_close(s, start);
}

static size_t room_in(const struct stream *s, uint16_t fcode)
{
	size_t head = fcode == OSPF6_FCODE_E_INTRA_PREFIX ? OSPF6_E_INTRA_PREFIX_HEAD_SIZE : 0;

	return STREAM_WRITEABLE(s) > head ? STREAM_WRITEABLE(s) - head : 0;
}

static bool has_room(const struct stream *s, uint16_t fcode, size_t size)
{
	return room_in(s, fcode) >= OSPF6_TLV_HEADER_SIZE + size;
}

void ospf6_e_prefix_encode(struct stream *s, uint16_t fcode, const struct ospf6_e_prefix *prefix)
{
	size_t words = (prefix->prefix.prefixlen + 31) / 32;
	size_t start = ospf6_tlv_open(s, tlv_type_of(fcode)), sub;

	stream_putl(s, prefix->metric | (prefix->type_2 ? EXTERNAL_E_BIT : 0));
	stream_putc(s, prefix->prefix.prefixlen);
	stream_putc(s, prefix->options);
	stream_putw(s, 0);
	stream_put(s, &prefix->prefix.prefix, words * 4);

	if (!IN6_IS_ADDR_UNSPECIFIED(&prefix->forwarding_address)) {
		sub = ospf6_tlv_open(s, OSPF6_EXT_SUB_FORWARDING_ADDRESS);
		stream_put(s, &prefix->forwarding_address, IPV6_MAX_BYTELEN);
		ospf6_tlv_close(s, sub);
	}
	if (prefix->tag)
		ospf6_word_encode(s, OSPF6_EXT_SUB_ROUTE_TAG, prefix->tag);
	for (size_t i = 0; i < prefix->sid_count && has_room(s, fcode, SID_SIZE); i++)
		ospf6_prefix_sid_encode(s, &prefix->sids[i]);
	for (size_t i = 0; i < prefix->metric_count && has_room(s, fcode, FAPM_SIZE); i++)
		encode_fapm(s, &prefix->metrics[i]);
	ospf6_admin_tags_encode(s, OSPF6_EXT_SUB_ADMIN_TAG, prefix->admin_tags, room_in(s, fcode));
	ospf6_tlv_close(s, start);
}
