// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The body of a Router Information LSA (RFC 7770, RFC 9513 sections 2 to 4).
 */

#include <zebra.h>

#include "ospf6d/wire/codepoints.h"
#include "ospf6d/wire/ri.h"

static void decode_capabilities(struct ospf6_tlv *tlv, struct ospf6_ri *ri,
				struct ospf6_report *report)
{
	const char *name = "Informational Capabilities";

	if (ospf6_tlv_holds(tlv, 4, name, report) &&
	    ospf6_tlv_is_first(&ri->has_capabilities, name, report))
		ri->capabilities = ospf6_bytes_get32(&tlv->value);
}

static void decode_srv6(struct ospf6_tlv *tlv, struct ospf6_ri *ri, struct ospf6_report *report)
{
	const char *name = "SRv6 Capabilities";
	struct ospf6_tlv sub;

	if (!ospf6_tlv_holds(tlv, 4, name, report) ||
	    !ospf6_tlv_is_first(&ri->has_srv6, name, report))
		return;

	ri->o_flag = ospf6_bytes_get16(&tlv->value) & OSPF6_SRV6_CAP_O_FLAG;
	ospf6_bytes_skip(&tlv->value, 2);
	while (ospf6_tlv_next(&tlv->value, &sub, report))
		ospf6_tlv_unknown(&sub, name, report);
}

static void decode_algorithms(struct ospf6_tlv *tlv, struct ospf6_ri *ri,
			      struct ospf6_report *report)
{
	const char *name = "SR-Algorithm";

	if (!ospf6_tlv_holds(tlv, 1, name, report) ||
	    !ospf6_tlv_is_first(&ri->has_algorithms, name, report))
		return;

	while (tlv->value.length)
		ospf6_algorithms_add(&ri->algorithms, ospf6_bytes_get8(&tlv->value));
}

static void decode_mapping_preference(struct ospf6_tlv *tlv, struct ospf6_ri *ri,
				      struct ospf6_report *report)
{
	const char *name = "SRMS Preference";

	if (ospf6_tlv_holds(tlv, 4, name, report) &&
	    ospf6_tlv_is_first(&ri->has_mapping_preference, name, report))
		ri->mapping_preference = ospf6_bytes_get8(&tlv->value);
}

/* The name goes to terminals and into the log, so control characters are refused. */
static bool is_hostname(const uint8_t *text, size_t length)
{
	for (size_t i = 0; i < length; i++)
		if (text[i] < ' ' || text[i] > '~')
			return false;
	return length && length <= OSPF6_HOSTNAME_MAX;
}

static void decode_hostname(const struct ospf6_tlv *tlv, struct ospf6_ri *ri,
			    struct ospf6_report *report)
{
	size_t length = tlv->value.length;
	bool is_seen = ri->hostname;

	/* Some routers count a terminator or the padding in the length. */
	while (length && !tlv->value.data[length - 1])
		length--;

	if (!is_hostname(tlv->value.data, length)) {
		ospf6_report_fault(report, OSPF6_FAULT_BAD_HOSTNAME, "%zu octets", length);
	} else if (ospf6_tlv_is_first(&is_seen, "Dynamic Hostname", report)) {
		ri->hostname = XCALLOC(MTYPE_OSPF6_DECODED, length + 1);
		memcpy(ri->hostname, tlv->value.data, length);
	}
}

static void decode_definition(const struct ospf6_tlv *tlv, struct ospf6_ri *ri,
			      struct ospf6_report *report)
{
	struct ospf6_definition definition;

	if (!ospf6_definition_decode(tlv, &definition, report))
		return;

	for (size_t i = 0; i < ri->definition_count; i++) {
		if (ri->definitions[i].algorithm != definition.algorithm)
			continue;
		ospf6_report_fault(report, OSPF6_FAULT_REPEATED_TLV, "definition of algorithm %u",
				   definition.algorithm);
		ospf6_definition_free(&definition);
		return;
	}
	OSPF6_DECODED_APPEND(ri->definitions, ri->definition_count, definition);
}

void ospf6_ri_decode(struct ospf6_bytes body, struct ospf6_ri *ri, struct ospf6_report *report)
{
	struct ospf6_tlv tlv;

	memset(ri, 0, sizeof(*ri));
	while (ospf6_tlv_next(&body, &tlv, report)) {
		switch (tlv.type) {
		case OSPF6_RI_TLV_CAPABILITIES:
			decode_capabilities(&tlv, ri, report);
			break;
		case OSPF6_RI_TLV_SRV6_CAPABILITIES:
			decode_srv6(&tlv, ri, report);
			break;
		case OSPF6_RI_TLV_SR_ALGORITHM:
			decode_algorithms(&tlv, ri, report);
			break;
		case OSPF6_RI_TLV_HOSTNAME:
			decode_hostname(&tlv, ri, report);
			break;
		case OSPF6_RI_TLV_NODE_MSD:
			ospf6_msd_decode(&tlv, &ri->msd, report);
			break;
		case OSPF6_RI_TLV_DEFINITION:
			decode_definition(&tlv, ri, report);
			break;
		case OSPF6_RI_TLV_GLOBAL_BLOCK:
			ospf6_label_range_decode(&tlv, &ri->global_block, report);
			break;
		case OSPF6_RI_TLV_LOCAL_BLOCK:
			ospf6_label_range_decode(&tlv, &ri->local_block, report);
			break;
		case OSPF6_RI_TLV_SRMS_PREFERENCE:
			decode_mapping_preference(&tlv, ri, report);
			break;
		default:
			ospf6_tlv_unknown(&tlv, "the LSA", report);
		}
	}
}

void ospf6_ri_free(struct ospf6_ri *ri)
{
	for (size_t i = 0; i < ri->definition_count; i++)
		ospf6_definition_free(&ri->definitions[i]);
	XFREE(MTYPE_OSPF6_DECODED, ri->definitions);
	ri->definition_count = 0;
	XFREE(MTYPE_OSPF6_DECODED, ri->hostname);
	ospf6_label_block_free(&ri->global_block);
	ospf6_label_block_free(&ri->local_block);
}

void ospf6_ri_encode(struct stream *s, const struct ospf6_ri *ri)
{
	size_t start;

	/* This one must come first (RFC 7770 section 2.4). */
	if (ri->has_capabilities) {
		start = ospf6_tlv_open(s, OSPF6_RI_TLV_CAPABILITIES);
		stream_putl(s, ri->capabilities);
		ospf6_tlv_close(s, start);
	}
	if (ri->has_algorithms) {
		start = ospf6_tlv_open(s, OSPF6_RI_TLV_SR_ALGORITHM);
		/* Mandatory, RFC 8665 section 3.1 */
		stream_putc(s, SR_ALGORITHM_SPF);
		for (unsigned int algorithm = 1; algorithm <= UINT8_MAX; algorithm++)
			if (ospf6_algorithms_have(&ri->algorithms, algorithm))
				stream_putc(s, algorithm);
		ospf6_tlv_close(s, start);
	}
	ospf6_label_block_encode(s, OSPF6_RI_TLV_GLOBAL_BLOCK, &ri->global_block);
	ospf6_label_block_encode(s, OSPF6_RI_TLV_LOCAL_BLOCK, &ri->local_block);
	ospf6_msd_encode(s, OSPF6_RI_TLV_NODE_MSD, &ri->msd);
	if (ri->has_srv6) {
		start = ospf6_tlv_open(s, OSPF6_RI_TLV_SRV6_CAPABILITIES);
		stream_putw(s, ri->o_flag ? OSPF6_SRV6_CAP_O_FLAG : 0);
		stream_putw(s, 0);
		ospf6_tlv_close(s, start);
	}
}

bool ospf6_hostname_encode(struct stream *s, const char *hostname)
{
	size_t start, length = strlen(hostname);

	if (!is_hostname((const uint8_t *)hostname, length))
		return false;

	start = ospf6_tlv_open(s, OSPF6_RI_TLV_HOSTNAME);
	stream_put(s, hostname, length);
	ospf6_tlv_close(s, start);
	return true;
}
