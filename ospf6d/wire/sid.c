// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The End, End.X and LAN End.X SID sub-TLVs (RFC 9513 sections 8 to 10).
 */

#include <zebra.h>

#include "ospf6d/wire/behavior.h"
#include "ospf6d/wire/codepoints.h"
#include "ospf6d/wire/sid.h"

#define STRUCTURE_SIZE 4U

/* The two kinds of LSA number their sub-TLVs in separate registries. */
static const struct {
	const char *name;
	uint16_t type;
	uint16_t structure_type;
	size_t fixed_size;
} layouts[] = {
	[OSPF6_SID_END] = { "End SID", OSPF6_LOCATOR_SUB_END_SID, OSPF6_LOCATOR_SUB_SID_STRUCTURE,
			    20 },
	[OSPF6_SID_END_X] = { "End.X SID", OSPF6_EXT_SUB_END_X_SID, OSPF6_EXT_SUB_SID_STRUCTURE,
			      24 },
	[OSPF6_SID_LAN_END_X] = { "LAN End.X SID", OSPF6_EXT_SUB_LAN_END_X_SID,
				  OSPF6_EXT_SUB_SID_STRUCTURE, 28 },
};

static void decode_fixed_part(struct ospf6_bytes *bytes, struct ospf6_sid *sid)
{
	if (sid->kind == OSPF6_SID_END) {
		ospf6_bytes_skip(bytes, 2);
		sid->behavior = ospf6_bytes_get16(bytes);
	} else {
		sid->behavior = ospf6_bytes_get16(bytes);
		sid->flags = ospf6_bytes_get8(bytes) &
			     (OSPF6_END_X_BACKUP | OSPF6_END_X_SET | OSPF6_END_X_PERSISTENT);
		ospf6_bytes_skip(bytes, 1);
		sid->algorithm = ospf6_bytes_get8(bytes);
		sid->weight = ospf6_bytes_get8(bytes);
		ospf6_bytes_skip(bytes, 2);
	}
	if (sid->kind == OSPF6_SID_LAN_END_X)
		ospf6_bytes_get(bytes, &sid->neighbor, sizeof(sid->neighbor));
	ospf6_bytes_get(bytes, &sid->value, sizeof(sid->value));
}

static bool decode_structure(struct ospf6_tlv *tlv, struct ospf6_sid *sid,
			     struct ospf6_report *report)
{
	struct ospf6_sid_structure *lengths = &sid->structure;
	unsigned int bits;

	if (!ospf6_tlv_holds(tlv, STRUCTURE_SIZE, "SID Structure", report))
		return false;
	if (sid->has_structure) {
		ospf6_report_fault(report, OSPF6_FAULT_REPEATED_STRUCTURE, "SID %pI6", &sid->value);
		return false;
	}
	sid->has_structure = true;
	if (tlv->value.length != STRUCTURE_SIZE) {
		ospf6_report_fault(report, OSPF6_FAULT_BAD_STRUCTURE, "SID %pI6, %zu octets",
				   &sid->value, tlv->value.length);
		return false;
	}

	lengths->block = ospf6_bytes_get8(&tlv->value);
	lengths->node = ospf6_bytes_get8(&tlv->value);
	lengths->function = ospf6_bytes_get8(&tlv->value);
	lengths->argument = ospf6_bytes_get8(&tlv->value);
	bits = lengths->block + lengths->node + lengths->function + lengths->argument;
	if (bits > IPV6_MAX_BITLEN) {
		ospf6_report_fault(report, OSPF6_FAULT_BAD_STRUCTURE, "SID %pI6, %u bits",
				   &sid->value, bits);
		return false;
	}
	return true;
}

/* Walks to the end even past a fault, since a later one may make the LSA malformed. */
static bool decode_sub_tlvs(struct ospf6_bytes rest, struct ospf6_sid *sid,
			    struct ospf6_report *report)
{
	unsigned int broken_before = report->broken;
	struct ospf6_tlv sub;
	bool valid = true;

	while (ospf6_tlv_next(&rest, &sub, report)) {
		/* Section 10 names only type 30, so peers send it under End SIDs too. */
		if (sub.type != layouts[sid->kind].structure_type &&
		    sub.type != OSPF6_EXT_SUB_SID_STRUCTURE)
			ospf6_tlv_unknown(&sub, layouts[sid->kind].name, report);
		else if (!decode_structure(&sub, sid, report))
			valid = false;
	}
	return valid && report->broken == broken_before;
}

static bool check_behavior(const struct ospf6_sid *sid, struct ospf6_report *report)
{
	const char *name = ospf6_behavior_name(sid->behavior);

	if (!name)
		ospf6_report_fault(report, OSPF6_FAULT_UNKNOWN_BEHAVIOR, "SID %pI6, code point %u",
				   &sid->value, sid->behavior);
	if (!ospf6_behavior_is_misplaced(sid->behavior, sid->kind != OSPF6_SID_END))
		return true;

	ospf6_report_fault(report, OSPF6_FAULT_MISPLACED_BEHAVIOR, "SID %pI6, %s in %s",
			   &sid->value, name, layouts[sid->kind].name);
	return false;
}

bool ospf6_sid_decode(const struct ospf6_tlv *tlv, enum ospf6_sid_kind kind, struct ospf6_sid *sid,
		      struct ospf6_report *report)
{
	struct ospf6_bytes bytes = tlv->value;

	if (!ospf6_tlv_holds(tlv, layouts[kind].fixed_size, layouts[kind].name, report))
		return false;

	memset(sid, 0, sizeof(*sid));
	sid->kind = kind;
	decode_fixed_part(&bytes, sid);
	return decode_sub_tlvs(bytes, sid, report) && check_behavior(sid, report);
}

void ospf6_sid_encode(struct stream *s, const struct ospf6_sid *sid)
{
	size_t start = ospf6_tlv_open(s, layouts[sid->kind].type);

	if (sid->kind == OSPF6_SID_END) {
		stream_putw(s, 0);
		stream_putw(s, sid->behavior);
	} else {
		stream_putw(s, sid->behavior);
		stream_putc(s, sid->flags);
		stream_putc(s, 0);
		stream_putc(s, sid->algorithm);
		stream_putc(s, sid->weight);
		stream_putw(s, 0);
	}
	if (sid->kind == OSPF6_SID_LAN_END_X)
		stream_put(s, &sid->neighbor, sizeof(sid->neighbor));
	stream_put(s, &sid->value, sizeof(sid->value));

	if (sid->has_structure) {
		size_t structure = ospf6_tlv_open(s, layouts[sid->kind].structure_type);

		stream_putc(s, sid->structure.block);
		stream_putc(s, sid->structure.node);
		stream_putc(s, sid->structure.function);
		stream_putc(s, sid->structure.argument);
		ospf6_tlv_close(s, structure);
	}
	ospf6_tlv_close(s, start);
}

size_t ospf6_sid_encoded_size(const struct ospf6_sid *sid)
{
	return OSPF6_TLV_HEADER_SIZE + layouts[sid->kind].fixed_size +
	       (sid->has_structure ? OSPF6_TLV_HEADER_SIZE + STRUCTURE_SIZE : 0);
}

bool ospf6_sid_is_within(const struct in6_addr *sid, const struct prefix_ipv6 *locator)
{
	struct prefix_ipv6 host = { .family = AF_INET6,
				    .prefixlen = IPV6_MAX_BITLEN,
				    .prefix = *sid };

	return prefix_match(locator, &host);
}
