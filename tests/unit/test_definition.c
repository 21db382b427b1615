// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The Flexible Algorithm Definition TLV, against bytes written from the RFCs' figures.
 */

#include <zebra.h>

#include "ospf6d/wire/codepoints.h"
#include "ospf6d/wire/ri.h"

#include "wire_fixture.h"

static struct ospf6_ri ri;

/* The first definition decoded */
static const struct ospf6_definition *fad;
static const struct path_rules *rules;

static bool decode(struct ospf6_bytes body)
{
	ospf6_ri_free(&ri);
	ospf6_ri_decode(body, &ri, new_report());
	fad = ri.definitions;
	rules = fad ? &fad->rules : NULL;
	return ri.definition_count;
}

/* Within a definition of algorithm 128 with the IGP metric */
static bool decode_sub_tlvs(const char *first, const char *second)
{
	size_t length = HEX(first, second).length + 4;

	tap_context("%s %s", first, second);
	return decode(HEX(to_text("0010 %04zx 80 00 00 00", length), first, second));
}

static void expect_ignored(const char *first, const char *second)
{
	EXPECT(!decode_sub_tlvs(first, second));
	EXPECT_FAULTS("badDefinition");
}

static void expect_unsupported(enum ospf6_unsupported what, uint32_t number)
{
	EXPECT_FAULTS("");
	EXPECT(fad);
	EXPECT_EQ(fad->unsupported, what);
	EXPECT_EQ(fad->unsupported_number, number);
}

static void encode(const struct ospf6_definition *definition)
{
	ospf6_definition_encode(new_stream(512), definition);
}

static struct ospf6_bytes every_constraint(void)
{
	return HEX("0010 0060 81 01 00 c8",	  /* RFC 9350 section 5.2: delay, priority 200 */
		   "0001 0008 00000001 80000000", /* section 7.1 */
		   "0002 0004 00000006",	  /* section 7.2 */
		   "0003 0004 00000018",	  /* section 7.3 */
		   "0004 0004 80000000",	  /* section 7.4: M-flag */
		   "0005 0008 00000007 fffffffe", /* section 7.5 */
		   "0006 0004 4cee6b28",	  /* RFC 9843 figure 5: 1 Gbit/s */
		   "0007 0004 00 012345",	  /* figure 6 */
		   "000a 0004 00000020",	  /* RFC 9917 section 8 */
		   "000b 0008 00000000 00000040", /* section 9 */
		   "000c 0004 00000080");	  /* section 10 */
}

static void decodes_every_constraint(void)
{
	EXPECT(decode(every_constraint()));
	expect_unsupported(OSPF6_ALL_SUPPORTED, 0);
	EXPECT_EQ(fad->algorithm, 129);
	EXPECT_EQ(fad->metric_type, OSPF6_METRIC_DELAY);
	EXPECT_EQ(fad->calculation_type, SR_ALGORITHM_SPF);
	EXPECT_EQ(fad->priority, 200);
	EXPECT(fad->m_flag);
	EXPECT_WORDS(rules->affinity[PATH_FORWARD][PATH_EXCLUDE_ANY], "1 80000000");
	EXPECT_WORDS(rules->affinity[PATH_FORWARD][PATH_INCLUDE_ANY], "6");
	EXPECT_WORDS(rules->affinity[PATH_FORWARD][PATH_INCLUDE_ALL], "18");
	EXPECT_WORDS(rules->affinity[PATH_REVERSE][PATH_EXCLUDE_ANY], "20");
	EXPECT_WORDS(rules->affinity[PATH_REVERSE][PATH_INCLUDE_ANY], "0 40");
	EXPECT_WORDS(rules->affinity[PATH_REVERSE][PATH_INCLUDE_ALL], "80");
	EXPECT_WORDS(rules->excluded_srlgs, "7 fffffffe");
	EXPECT(rules->has_minimum_bandwidth && rules->has_maximum_delay);
	EXPECT_BANDWIDTH(rules->minimum_bandwidth, 125e6F);
	EXPECT_EQ(rules->maximum_delay, 0x12345);
}

static void encodes_every_constraint(void)
{
	encode(&(struct ospf6_definition){
		.algorithm = 129,
		.metric_type = OSPF6_METRIC_DELAY,
		.priority = 200,
		.m_flag = true,
		.rules.affinity[PATH_FORWARD] = { WORDS(1, 0x80000000), WORDS(6), WORDS(0x18) },
		.rules.affinity[PATH_REVERSE] = { WORDS(0x20), WORDS(0, 0x40), WORDS(0x80) },
		.rules.excluded_srlgs = WORDS(7, 0xfffffffe),
		.rules.has_minimum_bandwidth = true,
		.rules.minimum_bandwidth = 125e6F,
		.rules.has_maximum_delay = true,
		.rules.maximum_delay = 0x12345,
	});
	EXPECT_ENCODED(every_constraint());
}

static void bare_definition_has_no_constraints(void)
{
	encode(&(struct ospf6_definition){ 255, OSPF6_METRIC_TE, SR_ALGORITHM_STRICT_SPF, 7 });
	EXPECT_ENCODED(HEX("0010 0004 ff 02 01 07"));

	EXPECT(decode(HEX("0010 0004 ff 02 01 07")));
	expect_unsupported(OSPF6_ALL_SUPPORTED, 0);
	EXPECT(!fad->m_flag && !rules->has_minimum_bandwidth && !rules->has_maximum_delay);
	EXPECT_WORDS(rules->affinity[PATH_FORWARD][PATH_INCLUDE_ANY], "absent");
	EXPECT_WORDS(rules->excluded_srlgs, "absent");
}

static void reference_bandwidth_both_ways(void)
{
	/* RFC 9843 figure 10: G-flag, 100 Gbit/s in steps of 1 Gbit/s */
	const char *tlv = "0010 0014 80 03 00 00 0008 000c 80 000000 503a43b7 4cee6b28";

	encode(&(struct ospf6_definition){ 128, OSPF6_METRIC_BANDWIDTH, .rules.group_mode = true,
					   .rules.reference_bandwidth = 125e8F,
					   .rules.granularity = 125e6F });
	EXPECT_ENCODED(HEX(tlv));

	EXPECT(decode(HEX(tlv)));
	expect_unsupported(OSPF6_ALL_SUPPORTED, 0);
	EXPECT(rules->group_mode);
	EXPECT_BANDWIDTH(rules->reference_bandwidth, 125e8F);
	EXPECT_BANDWIDTH(rules->granularity, 125e6F);
}

static void thresholds_both_ways(void)
{
	/* RFC 9843 figure 11: G-flag, 100 from 1 Gbit/s, 10 from 10 Gbit/s */
	const char *head = "0010 001c 80 03 00 00";
	const char *sub = "0009 0014 80 000000 4cee6b28 00000064 4e9502f9 0000000a";
	struct path_threshold steps[] = { { 125e6F, 100 }, { 125e7F, 10 } };

	encode(&(struct ospf6_definition){
		128, OSPF6_METRIC_BANDWIDTH,
		.rules = { .threshold_count = 2, .thresholds = steps, .group_mode = true } });
	EXPECT_ENCODED(HEX(head, sub));

	EXPECT(decode(HEX(head, sub)));
	expect_unsupported(OSPF6_ALL_SUPPORTED, 0);
	EXPECT(rules->group_mode);
	EXPECT_EQ(rules->threshold_count, 2);
	for (int i = 0; i < 2; i++) {
		EXPECT_BANDWIDTH(rules->thresholds[i].bandwidth, steps[i].bandwidth);
		EXPECT_EQ(rules->thresholds[i].metric, steps[i].metric);
	}
}

static void reference_may_have_the_length_that_the_rfc_text_gives(void)
{
	EXPECT(decode_sub_tlvs("0008 000e 00000000 503a43b7 4cee6b28 0000 0000", ""));
	EXPECT_BANDWIDTH(rules->reference_bandwidth, 125e8F);
}

static void zero_reference_voids_only_its_sub_tlv(void)
{
	EXPECT(decode_sub_tlvs("0008 000c 80000000 00000000 4cee6b28", "0001 0004 00000001"));
	EXPECT(!rules->group_mode);
	EXPECT_BANDWIDTH(rules->granularity, 0);
	EXPECT_WORDS(rules->affinity[PATH_FORWARD][PATH_EXCLUDE_ANY], "1");
}

static void reference_with_thresholds_voids_the_definition(void)
{
	const char *reference = "0008 000c 00000000 503a43b7 00000000";
	const char *thresholds = "0009 000c 00000000 4cee6b28 00000064";

	expect_ignored(reference, thresholds);
	expect_ignored(thresholds, reference);
}

static void reserved_bits_are_ignored(void)
{
	EXPECT(decode_sub_tlvs("0007 0004 ff 000009", "0008 000c 7f ffffff 503a43b7 00000000"));
	expect_unsupported(OSPF6_ALL_SUPPORTED, 0);
	EXPECT_EQ(rules->maximum_delay, 9);
	EXPECT(!rules->group_mode);

	EXPECT(decode_sub_tlvs("0009 000c 7f ffffff 4cee6b28 00000064", ""));
	EXPECT(!rules->group_mode);
}

static void srlgs_come_out_sorted(void)
{
	EXPECT(decode_sub_tlvs("0005 0010 ffffffff 00000002 80000000 00000001", ""));
	EXPECT_WORDS(rules->excluded_srlgs, "1 2 80000000 ffffffff");
}

static void empty_mask_is_still_a_rule(void)
{
	EXPECT(decode_sub_tlvs("0002 0000", "0004 0000"));
	expect_unsupported(OSPF6_ALL_SUPPORTED, 0);
	EXPECT_WORDS(rules->affinity[PATH_FORWARD][PATH_INCLUDE_ANY], "");
	EXPECT(!fad->m_flag);
}

static void any_repeated_sub_tlv_voids_the_definition(void)
{
	static const char *const sub_tlvs[] = {
		"0001 0004 00000001",
		"0002 0004 00000001",
		"0003 0004 00000001",
		"0004 0004 80000000",
		"0005 0004 00000001",
		"0006 0004 4cee6b28",
		"0007 0004 00000001",
		"0008 000c 00000000 503a43b7 00000000",
		"0009 000c 00000000 4cee6b28 00000064",
		"000a 0004 00000001",
		"000b 0004 00000001",
		"000c 0004 00000001",
	};

	for (size_t i = 0; i < array_size(sub_tlvs); i++) {
		EXPECT(decode_sub_tlvs(sub_tlvs[i], ""));
		expect_ignored(sub_tlvs[i], sub_tlvs[i]);
	}
}

static void bad_length_voids_the_definition(void)
{
	expect_ignored("0001 0003 000001 00", "");
	expect_ignored("0002 0005 00000001 01 000000", "");
	expect_ignored("0003 0006 00000001 0001 0000", "");
	expect_ignored("0004 0001 80 000000", "");
	expect_ignored("0005 0007 00000001 000001 00", "");
	expect_ignored("0006 0000", "");
	expect_ignored("0006 0008 4cee6b28 00000000", "");
	expect_ignored("0007 0003 000001 00", "");
	expect_ignored("0007 0008 00000001 00000000", "");
	expect_ignored("0008 0008 00000000 503a43b7", "");
	expect_ignored("0009 0000", "");
	expect_ignored("0009 0004 00000000", "");
}

static void part_of_a_threshold_voids_the_definition(void)
{
	expect_ignored("0009 0010 00000000 4cee6b28 00000064 4e9502f9", "");
	expect_ignored("0009 0012 00000000 4cee6b28 00000064 4e9502f9 0000 000a", "");
}

static void reverse_mask_of_bad_length_is_ignored_alone(void)
{
	EXPECT(decode_sub_tlvs("000b 0005 00000001 01 000000", "000c 0004 00000002"));
	EXPECT_FAULTS("tlvLength");
	EXPECT_WORDS(rules->affinity[PATH_REVERSE][PATH_INCLUDE_ANY], "absent");
	EXPECT_WORDS(rules->affinity[PATH_REVERSE][PATH_INCLUDE_ALL], "2");
}

static void impossible_bandwidth_voids_the_definition(void)
{
	expect_ignored("0006 0004 7fc00000", ""); /* no number */
	expect_ignored("0006 0004 7f800000", ""); /* infinite */
	expect_ignored("0006 0004 bf800000", ""); /* -1 */
	expect_ignored("0008 000c 00000000 7fc00000 00000000", "");
	expect_ignored("0008 000c 00000000 503a43b7 bf800000", "");
	expect_ignored("0009 0014 00000000 4cee6b28 00000064 7f800000 0000000a", "");
}

static void overrunning_sub_tlv_voids_only_its_definition(void)
{
	EXPECT(decode(HEX("0010 0014 80 00 00 00", "0001 0004 00000001", "0002 0008 00000001",
			  "0010 0004 81 00 00 00")));
	EXPECT_FAULTS("tlvOverrun badDefinition");
	EXPECT_EQ(ri.definition_count, 1);
	EXPECT_EQ(fad->algorithm, 129);
}

static void short_tlv_and_fixed_algorithm_are_ignored(void)
{
	EXPECT(!decode(HEX("0010 0003 80 00 00 00", "0010 0004 7f 00 00 00")));
	EXPECT_FAULTS("tlvLength badDefinition");
}

/* Such a definition must stay: it may win, and then we must not take part. */
static void unknown_calculation_and_metric_types_are_unsupported(void)
{
	decode(HEX("0010 0004 80 00 02 00"));
	expect_unsupported(OSPF6_UNSUPPORTED_CALCULATION, 2);
	decode(HEX("0010 0004 80 04 00 00"));
	expect_unsupported(OSPF6_UNSUPPORTED_METRIC, 4);
	decode(HEX("0010 0004 80 7f 00 00"));
	expect_unsupported(OSPF6_UNSUPPORTED_METRIC, 127);
	decode(HEX("0010 0004 80 80 00 00"));
	expect_unsupported(OSPF6_ALL_SUPPORTED, 0);
}

static void unknown_flag_in_any_word_is_unsupported(void)
{
	decode_sub_tlvs("0004 0004 c0000000", "");
	expect_unsupported(OSPF6_UNSUPPORTED_FLAG, 1);
	decode_sub_tlvs("0004 0008 00000000 80000000", "");
	expect_unsupported(OSPF6_UNSUPPORTED_FLAG, 32);
	EXPECT(!fad->m_flag);
	decode_sub_tlvs("0004 0008 80000000 00000000", "");
	expect_unsupported(OSPF6_ALL_SUPPORTED, 0);
	EXPECT(fad->m_flag);
}

static void unknown_sub_tlv_is_unsupported(void)
{
	decode_sub_tlvs("000d 0001 ff 000000", "8000 0000");
	expect_unsupported(OSPF6_UNSUPPORTED_SUB_TLV, 13);
	decode_sub_tlvs("0021 0000", "0021 0000");
	expect_unsupported(OSPF6_UNSUPPORTED_SUB_TLV, 33);
}

static void first_definition_of_each_algorithm_wins(void)
{
	decode(HEX("0010 0004 80 09 00 01", "0010 0004 81 00 00 02",
		   "0010 000c 80 00 00 ff 0001 0004 00000001"));
	EXPECT_FAULTS("repeatedTlv");
	EXPECT_EQ(ri.definition_count, 2);
	EXPECT_EQ(ri.definitions[0].priority, 1);
	EXPECT_EQ(ri.definitions[1].algorithm, 129);
}

static void ignored_definition_is_not_the_first(void)
{
	EXPECT(decode(HEX("0010 000c 80 00 00 01 0001 0000 0001 0000", "0010 0004 80 00 00 02")));
	EXPECT_FAULTS("badDefinition");
	EXPECT_EQ(fad->priority, 2);
}

static void cleanup(void)
{
	ospf6_ri_free(&ri);
	wire_fixture_cleanup();
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(decodes_every_constraint),
		TAP_TEST(encodes_every_constraint),
		TAP_TEST(bare_definition_has_no_constraints),
		TAP_TEST(reference_bandwidth_both_ways),
		TAP_TEST(thresholds_both_ways),
		TAP_TEST(reference_may_have_the_length_that_the_rfc_text_gives),
		TAP_TEST(zero_reference_voids_only_its_sub_tlv),
		TAP_TEST(reference_with_thresholds_voids_the_definition),
		TAP_TEST(reserved_bits_are_ignored),
		TAP_TEST(srlgs_come_out_sorted),
		TAP_TEST(empty_mask_is_still_a_rule),
		TAP_TEST(any_repeated_sub_tlv_voids_the_definition),
		TAP_TEST(bad_length_voids_the_definition),
		TAP_TEST(part_of_a_threshold_voids_the_definition),
		TAP_TEST(reverse_mask_of_bad_length_is_ignored_alone),
		TAP_TEST(impossible_bandwidth_voids_the_definition),
		TAP_TEST(overrunning_sub_tlv_voids_only_its_definition),
		TAP_TEST(short_tlv_and_fixed_algorithm_are_ignored),
		TAP_TEST(unknown_calculation_and_metric_types_are_unsupported),
		TAP_TEST(unknown_flag_in_any_word_is_unsupported),
		TAP_TEST(unknown_sub_tlv_is_unsupported),
		TAP_TEST(first_definition_of_each_algorithm_wins),
		TAP_TEST(ignored_definition_is_not_the_first),
	};

	return tap_run(tests, array_size(tests), cleanup);
}
