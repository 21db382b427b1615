// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The Node MSD TLV and the Link MSD sub-TLV (RFC 8476).
 */

#include <zebra.h>

#include "ospf6d/wire/codepoints.h"
#include "ospf6d/wire/msd.h"

#define MSD_PAIR_SIZE 2U

const struct ospf6_msd_type ospf6_msd_types[OSPF6_MSD_COUNT] = {
	[OSPF6_MSD_SEGS_LEFT] = { OSPF6_MSD_TYPE_SEGS_LEFT, "max-segs-left", "maxSegsLeft" },
	[OSPF6_MSD_END_POP] = { OSPF6_MSD_TYPE_END_POP, "max-end-pop", "maxEndPop" },
	[OSPF6_MSD_H_ENCAPS] = { OSPF6_MSD_TYPE_H_ENCAPS, "max-h-encaps", "maxHEncaps" },
	[OSPF6_MSD_END_D] = { OSPF6_MSD_TYPE_END_D, "max-end-d", "maxEndD" },
};

static void keep_other(struct ospf6_msd *msd, uint8_t type, uint8_t value)
{
	for (size_t i = 0; i < msd->other_count; i++)
		if (msd->others[i][0] == type)
			return;

	/* Type 0 is reserved, and is what padding reads as. */
	if (!type || msd->other_count == OSPF6_MSD_OTHERS_MAX)
		return;

	msd->others[msd->other_count][0] = type;
	msd->others[msd->other_count++][1] = value;
}

static void decode_pair(struct ospf6_bytes *pairs, struct ospf6_msd *msd,
			struct ospf6_report *report)
{
	uint8_t type = ospf6_bytes_get8(pairs);
	uint8_t value = ospf6_bytes_get8(pairs);

	for (int kind = 0; kind < OSPF6_MSD_COUNT; kind++) {
		if (ospf6_msd_types[kind].codepoint != type)
			continue;
		if (ospf6_tlv_is_first(&msd->present[kind], ospf6_msd_types[kind].name, report))
			msd->value[kind] = value;
		return;
	}
	keep_other(msd, type, value);
	ospf6_report_fault(report, OSPF6_FAULT_UNKNOWN_TLV, "MSD type %u with value %u", type,
			   value);
}

void ospf6_msd_decode(const struct ospf6_tlv *tlv, struct ospf6_msd *msd,
		      struct ospf6_report *report)
{
	struct ospf6_bytes pairs = tlv->value;

	if (!ospf6_tlv_holds(tlv, MSD_PAIR_SIZE, "MSD", report) ||
	    !ospf6_tlv_is_first(&msd->advertised, "MSD", report))
		return;

	while (pairs.length >= MSD_PAIR_SIZE)
		decode_pair(&pairs, msd, report);

	/* Longer than the minimum is never malformed (RFC 8362 section 5). */
	if (pairs.length)
		ospf6_report_fault(report, OSPF6_FAULT_UNKNOWN_TLV, "MSD type %u without a value",
				   ospf6_bytes_get8(&pairs));
}

static bool has_pairs(const struct ospf6_msd *msd)
{
	for (int kind = 0; kind < OSPF6_MSD_COUNT; kind++)
		if (msd->present[kind])
			return true;
	return false;
}

void ospf6_msd_encode(struct stream *s, uint16_t tlv_type, const struct ospf6_msd *msd)
{
	size_t start;

	/* An empty Link MSD would make the whole LSA malformed. */
	if (!msd->advertised || !has_pairs(msd))
		return;

	start = ospf6_tlv_open(s, tlv_type);
	for (int kind = 0; kind < OSPF6_MSD_COUNT; kind++) {
		if (!msd->present[kind])
			continue;
		stream_putc(s, ospf6_msd_types[kind].codepoint);
		stream_putc(s, msd->value[kind]);
	}
	ospf6_tlv_close(s, start);
}
