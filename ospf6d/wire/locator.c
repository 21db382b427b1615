// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The body of an SRv6 Locator LSA (RFC 9513 section 7).
 */

#include <zebra.h>

#include "ospf6d/wire/locator.h"

#define LOCATOR_FIXED_SIZE 8U

static void decode_end_sid(const struct ospf6_tlv *tlv, struct ospf6_locator *locator,
			   struct ospf6_report *report)
{
	struct ospf6_sid sid;

	if (!ospf6_sid_decode(tlv, OSPF6_SID_END, &sid, report))
		return;

	/* Section 8 */
	if (!ospf6_sid_is_within(&sid.value, &locator->prefix)) {
		ospf6_report_fault(report, OSPF6_FAULT_SID_OUTSIDE_LOCATOR,
				   "SID %pI6, locator %pFX", &sid.value, &locator->prefix);
		return;
	}
	for (size_t i = 0; i < locator->sid_count; i++) {
		if (IPV6_ADDR_SAME(&locator->sids[i].value, &sid.value)) {
			ospf6_report_fault(report, OSPF6_FAULT_REPEATED_SID, "SID %pI6",
					   &sid.value);
			return;
		}
	}
	OSPF6_DECODED_APPEND(locator->sids, locator->sid_count, sid);
}

/* RFC 9084 section 2.1 */
static void decode_source(struct ospf6_tlv *tlv, in_addr_t adv_router,
			  struct ospf6_locator *locator, struct ospf6_report *report)
{
	in_addr_t source;

	if (!ospf6_tlv_holds(tlv, sizeof(source), "Prefix Source Router-ID", report))
		return;

	ospf6_bytes_get(&tlv->value, &source, sizeof(source));
	if (!source || (locator->type == OSPF6_LOCATOR_INTRA_AREA && source != adv_router))
		ospf6_report_fault(report, OSPF6_FAULT_PREFIX_SOURCE, "locator %pFX, router %pI4",
				   &locator->prefix, &source);
	else
		OSPF6_DECODED_APPEND(locator->sources, locator->source_count, source);
}

/* RFC 9084 section 2.2 */
static void decode_source_address(struct ospf6_tlv *tlv, struct ospf6_locator *locator,
				  struct ospf6_report *report)
{
	struct in6_addr address;

	if (tlv->value.length != sizeof(address)) {
		ospf6_report_fault(report, OSPF6_FAULT_PREFIX_SOURCE,
				   "locator %pFX, address of %zu octets", &locator->prefix,
				   tlv->value.length);
		return;
	}
	ospf6_bytes_get(&tlv->value, &address, sizeof(address));
	OSPF6_DECODED_APPEND(locator->source_addresses, locator->source_address_count, address);
}

static void decode_sub_tlvs(struct ospf6_bytes rest, in_addr_t adv_router,
			    struct ospf6_locator *locator, struct ospf6_report *report)
{
	bool seen_address = false, seen_tag = false;
	struct ospf6_tlv sub;

	while (ospf6_tlv_next(&rest, &sub, report)) {
		switch (sub.type) {
		case OSPF6_LOCATOR_SUB_END_SID:
			decode_end_sid(&sub, locator, report);
			break;
		case OSPF6_LOCATOR_SUB_FORWARDING_ADDRESS:
			if (ospf6_tlv_holds(&sub, IPV6_MAX_BYTELEN, "Forwarding Address", report) &&
			    ospf6_tlv_is_first(&seen_address, "Forwarding Address", report))
				ospf6_bytes_get(&sub.value, &locator->forwarding_address,
						IPV6_MAX_BYTELEN);
			break;
		case OSPF6_LOCATOR_SUB_ROUTE_TAG:
			if (ospf6_tlv_holds(&sub, sizeof(locator->tag), "Route Tag", report) &&
			    ospf6_tlv_is_first(&seen_tag, "Route Tag", report))
				locator->tag = ospf6_bytes_get32(&sub.value);
			break;
		case OSPF6_LOCATOR_SUB_SOURCE_ROUTER_ID:
			decode_source(&sub, adv_router, locator, report);
			break;
		case OSPF6_LOCATOR_SUB_SOURCE_ADDRESS:
			decode_source_address(&sub, locator, report);
			break;
		case OSPF6_LOCATOR_SUB_ADMIN_TAG:
			ospf6_admin_tags_decode(sub.value, &locator->admin_tags, report);
			break;
		default:
			ospf6_tlv_unknown(&sub, "a Locator TLV", report);
		}
	}
}

static bool is_routable(const struct prefix_ipv6 *prefix)
{
	return prefix->prefixlen && !IN6_IS_ADDR_MULTICAST(&prefix->prefix) &&
	       !IN6_IS_ADDR_LINKLOCAL(&prefix->prefix) && !IN6_IS_ADDR_LOOPBACK(&prefix->prefix);
}

static bool decode_locator(const struct ospf6_tlv *tlv, in_addr_t adv_router,
			   struct ospf6_locator *locator, struct ospf6_report *report)
{
	struct ospf6_bytes bytes = tlv->value;
	uint8_t type, length;

	if (!ospf6_tlv_holds(tlv, LOCATOR_FIXED_SIZE, "Locator", report))
		return false;

	memset(locator, 0, sizeof(*locator));
	type = ospf6_bytes_get8(&bytes);
	locator->algorithm = ospf6_bytes_get8(&bytes);
	length = ospf6_bytes_get8(&bytes);
	locator->options = ospf6_bytes_get_prefix_options(&bytes);
	locator->metric = ospf6_bytes_get32(&bytes);

	if (length > IPV6_MAX_BITLEN) {
		ospf6_report_fault(report, OSPF6_FAULT_LOCATOR_PREFIX, "length %u", length);
		return false;
	}
	if (!ospf6_bytes_get_prefix(&bytes, length, &locator->prefix)) {
		ospf6_report_fault(report, OSPF6_FAULT_TLV_LENGTH,
				   "Locator has %zu octets for a prefix of %u bits", bytes.length,
				   length);
		return false;
	}
	if (!is_routable(&locator->prefix)) {
		ospf6_report_fault(report, OSPF6_FAULT_LOCATOR_PREFIX, "%pFX", &locator->prefix);
		return false;
	}
	if (type < OSPF6_LOCATOR_INTRA_AREA || type > OSPF6_LOCATOR_NSSA_2) {
		ospf6_report_fault(report, OSPF6_FAULT_ROUTE_TYPE, "locator %pFX, type %u",
				   &locator->prefix, type);
		return false;
	}
	locator->type = type;
	decode_sub_tlvs(bytes, adv_router, locator, report);
	return true;
}

void ospf6_locators_decode(struct ospf6_bytes body, in_addr_t adv_router,
			   struct ospf6_locators *locators, struct ospf6_report *report)
{
	struct ospf6_locator locator;
	struct ospf6_tlv tlv;

	memset(locators, 0, sizeof(*locators));
	while (ospf6_tlv_next(&body, &tlv, report)) {
		if (tlv.type != OSPF6_LOCATOR_TLV)
			ospf6_tlv_unknown(&tlv, "the LSA", report);
		else if (decode_locator(&tlv, adv_router, &locator, report))
			OSPF6_DECODED_APPEND(locators->items, locators->count, locator);
	}
}

void ospf6_locator_free(struct ospf6_locator *locator)
{
	XFREE(MTYPE_OSPF6_DECODED, locator->sids);
	XFREE(MTYPE_OSPF6_DECODED, locator->sources);
	XFREE(MTYPE_OSPF6_DECODED, locator->source_addresses);
	ospf6_words_free(&locator->admin_tags);
	memset(locator, 0, sizeof(*locator));
}

void ospf6_locators_free(struct ospf6_locators *locators)
{
	for (size_t i = 0; i < locators->count; i++)
		ospf6_locator_free(&locators->items[i]);
	XFREE(MTYPE_OSPF6_DECODED, locators->items);
	locators->count = 0;
}

static bool put_if_room(struct stream *s, uint16_t type, const void *value, size_t length)
{
	size_t start;

	if (STREAM_WRITEABLE(s) < OSPF6_TLV_HEADER_SIZE + length)
		return false;

	start = ospf6_tlv_open(s, type);
	stream_put(s, value, length);
	ospf6_tlv_close(s, start);
	return true;
}

bool ospf6_locator_encode(struct stream *s, const struct ospf6_locator *locator, bool full_width)
{
	size_t words = full_width ? 4 : (locator->prefix.prefixlen + 31) / 32;
	size_t start = ospf6_tlv_open(s, OSPF6_LOCATOR_TLV);
	uint32_t tag = htonl(locator->tag);
	bool whole = true;

	stream_putc(s, locator->type);
	stream_putc(s, locator->algorithm);
	stream_putc(s, locator->prefix.prefixlen);
	stream_putc(s, locator->options);
	stream_putl(s, locator->metric);
	stream_put(s, &locator->prefix.prefix, words * 4);

	/* In order of importance, as the last may not fit. */
	if (!IN6_IS_ADDR_UNSPECIFIED(&locator->forwarding_address))
		whole &= put_if_room(s, OSPF6_LOCATOR_SUB_FORWARDING_ADDRESS,
				     &locator->forwarding_address, IPV6_MAX_BYTELEN);
	if (tag)
		whole &= put_if_room(s, OSPF6_LOCATOR_SUB_ROUTE_TAG, &tag, sizeof(tag));
	for (size_t i = 0; i < locator->sid_count; i++) {
		if (STREAM_WRITEABLE(s) >= ospf6_sid_encoded_size(&locator->sids[i]))
			ospf6_sid_encode(s, &locator->sids[i]);
		else
			whole = false;
	}
	for (size_t i = 0; i < locator->source_count; i++)
		whole &= put_if_room(s, OSPF6_LOCATOR_SUB_SOURCE_ROUTER_ID, &locator->sources[i],
				     sizeof(in_addr_t));
	for (size_t i = 0; i < locator->source_address_count; i++)
		whole &= put_if_room(s, OSPF6_LOCATOR_SUB_SOURCE_ADDRESS,
				     &locator->source_addresses[i], IPV6_MAX_BYTELEN);
	whole &= ospf6_admin_tags_encode(s, OSPF6_LOCATOR_SUB_ADMIN_TAG, locator->admin_tags,
					 STREAM_WRITEABLE(s));
	ospf6_tlv_close(s, start);
	return whole;
}

const char *ospf6_locator_type_name(enum ospf6_locator_type type)
{
	static const char *const names[] = {
		[OSPF6_LOCATOR_INTRA_AREA] = "intra-area",
		[OSPF6_LOCATOR_INTER_AREA] = "inter-area",
		[OSPF6_LOCATOR_EXTERNAL_1] = "external-1",
		[OSPF6_LOCATOR_EXTERNAL_2] = "external-2",
		[OSPF6_LOCATOR_NSSA_1] = "nssa-1",
		[OSPF6_LOCATOR_NSSA_2] = "nssa-2",
	};

	return names[type];
}
