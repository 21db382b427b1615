// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Label blocks and Adj-SIDs, against bytes written from the figures of the RFCs and the draft.
 */

#include <zebra.h>

#include "ospf6d/wire/codepoints.h"
#include "ospf6d/wire/label.h"

#include "wire_fixture.h"

/* RFC 8665 section 3.2: 100 labels from 16000, and 50 from 900 */
#define HIGH_RANGE "0009 000c 000064 00 0001 0003 003e80 00"
#define LOW_RANGE  "0009 000c 000032 00 0001 0003 000384 00"

static const struct ospf6_adj_sid_types experimental = { 32768, 32769 };
static struct ospf6_label_block block;

static void decode_block(struct ospf6_bytes bytes)
{
	struct ospf6_report *report = new_report();
	struct ospf6_tlv tlv;

	ospf6_label_block_free(&block);
	block.spoilt = false;
	while (ospf6_tlv_next(&bytes, &tlv, report))
		ospf6_label_range_decode(&tlv, &block, report);
}

static bool decode_adj_sid(struct ospf6_bytes bytes, struct ospf6_adj_sid *sid)
{
	struct ospf6_report *report = new_report();
	struct ospf6_tlv tlv;

	EXPECT(ospf6_tlv_next(&bytes, &tlv, report));
	EXPECT(ospf6_is_adj_sid(tlv.type, experimental));
	return ospf6_adj_sid_decode(&tlv, experimental, sid, report);
}

static void indexes_count_through_the_ranges_in_their_order(void)
{
	decode_block(HEX(HIGH_RANGE, LOW_RANGE));
	EXPECT_FAULTS("");
	EXPECT_EQ(ospf6_label_block_at(&block, 0), 16000);
	EXPECT_EQ(ospf6_label_block_at(&block, 99), 16099);
	EXPECT_EQ(ospf6_label_block_at(&block, 100), 900);
	EXPECT_EQ(ospf6_label_block_at(&block, 149), 949);
	EXPECT_EQ(ospf6_label_block_at(&block, 150), MPLS_INVALID_LABEL);
	EXPECT_EQ(ospf6_label_block_at(&block, UINT32_MAX), MPLS_INVALID_LABEL);

	ospf6_label_block_encode(new_stream(512), 9, &block);
	EXPECT_ENCODED(HEX(HIGH_RANGE, LOW_RANGE));
}

static void first_label_has_either_type_and_20_bits(void)
{
	decode_block(HEX("0009 000c 000001 00 0007 0003 ffffff 00"));
	EXPECT_FAULTS("");
	EXPECT_EQ(ospf6_label_block_at(&block, 0), 0xfffff);
}

static void one_bad_range_spoils_the_block(void)
{
	static const char *const cases[][2] = {
		{ "0009 000c 000000 00 0001 0003 001000 00", "badLabel" }, /* empty */
		{ "0009 000c 000001 00 0001 0003 00000f 00", "badLabel" }, /* reserved */
		{ "0009 000c 000002 00 0001 0003 0fffff 00", "badLabel" }, /* past the last */
		{ "0009 000c 000002 00 0001 0004 ffffffff", "badLabel" },  /* wrapping round */
		{ "0009 000c 000001 00 0001 0003 003ee3 00", "badLabel" }, /* overlapping */
		{ "0009 0004 000001 00", "badLabel" },
		{ "0009 0014 000001 00 0001 0003 001000 00 0001 0003 002000 00", "badLabel" },
		{ "0009 000c 000001 00 0001 0002 1000 0000", "tlvLength" },
		{ "0009 0003 000001 00", "tlvLength" },
	};

	for (size_t i = 0; i < array_size(cases); i++) {
		tap_context("%s", cases[i][0]);
		decode_block(HEX(HIGH_RANGE, cases[i][0], LOW_RANGE));
		EXPECT_FAULTS(cases[i][1]);
		EXPECT_EQ(block.count, 0);
	}
}

static void adj_sids_of_all_four_kinds_are_decoded_and_encoded(void)
{
	static const struct {
		const char *hex, *neighbor;
		bool per_algorithm;
		uint8_t algorithm;
		uint32_t value;
	} cases[] = {
		{ "0005 0007 60 03 0000 003a98 00", "0.0.0.0", false, 0, 15000 },
		{ "0005 0008 80 03 0000 00000007", "0.0.0.0", false, 0, 7 },
		{ "0006 000b 60 03 0000 0a000009 003a98 00", "10.0.0.9", false, 0, 15000 },
		{ "8000 0007 60 03 80 00 003a99 00", "0.0.0.0", true, 128, 15001 },
		{ "8001 000b 60 03 ff 00 0a000009 003a99 00", "10.0.0.9", true, 255, 15001 },
	};
	struct ospf6_adj_sid sid;

	for (size_t i = 0; i < array_size(cases); i++) {
		tap_context("%s", cases[i].hex);
		EXPECT(decode_adj_sid(HEX(cases[i].hex), &sid));
		EXPECT_EQ(sid.weight, 3);
		EXPECT_EQ(sid.per_algorithm, cases[i].per_algorithm);
		EXPECT_EQ(sid.algorithm, cases[i].algorithm);
		EXPECT_EQ(sid.value, cases[i].value);
		EXPECT_ROUTER_ID(&sid.neighbor, cases[i].neighbor);

		ospf6_adj_sid_encode(new_stream(512), experimental, &sid);
		EXPECT_ENCODED(HEX(cases[i].hex));
	}
}

static void adj_sid_whose_flags_and_value_disagree_is_ignored(void)
{
	static const char *const cases[][2] = {
		{ "0005 0007 40 00 0000 003a98 00", "badLabel" },
		{ "0005 0007 00 00 0000 003a98 00", "badLabel" },
		{ "0005 0008 60 00 0000 00003a98", "badLabel" },
		{ "0005 0007 60 00 0000 000003 00", "badLabel" },
		{ "0005 0006 60 00 0000 3a98 0000", "tlvLength" },
		{ "0006 0007 60 00 0000 003a98 00", "tlvLength" },
		{ "8000 0001 60 000000", "badLabel" }, /* perhaps another experiment */
	};
	struct ospf6_adj_sid sid;

	for (size_t i = 0; i < array_size(cases); i++) {
		tap_context("%s", cases[i][0]);
		EXPECT(!decode_adj_sid(HEX(cases[i][0]), &sid));
		EXPECT_FAULTS(cases[i][1]);
	}
}

static void experimental_types_are_unknown_until_configured(void)
{
	EXPECT(!ospf6_is_adj_sid(32768, NO_TYPES));
	EXPECT(!ospf6_is_adj_sid(0, NO_TYPES));
}

static void cleanup(void)
{
	ospf6_label_block_free(&block);
	wire_fixture_cleanup();
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(indexes_count_through_the_ranges_in_their_order),
		TAP_TEST(first_label_has_either_type_and_20_bits),
		TAP_TEST(one_bad_range_spoils_the_block),
		TAP_TEST(adj_sids_of_all_four_kinds_are_decoded_and_encoded),
		TAP_TEST(adj_sid_whose_flags_and_value_disagree_is_ignored),
		TAP_TEST(experimental_types_are_unknown_until_configured),
	};

	return tap_run(tests, array_size(tests), cleanup);
}
