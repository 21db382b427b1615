// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A Router-Link TLV's ASLA and Maximum Link Bandwidth sub-TLVs, against bytes written from
 * the RFCs' figures.
 */

#include <zebra.h>

#include "ospf6d/wire/codepoints.h"
#include "ospf6d/wire/e_router.h"

#include "wire_fixture.h"

#define NO_METRIC (1ULL << 32)

static struct ospf6_e_router router;
static const struct ospf6_link_attributes *attributes;
static const struct ospf6_asla *ours, *unmarked;

/* As the sub-TLVs of the one link in an E-Router-LSA. False if that is malformed. */
static bool decode(struct ospf6_bytes sub_tlvs)
{
	struct ospf6_bytes body = HEX("00 000013", to_text("0001 %04zx", 16 + sub_tlvs.length),
				      "01 00 000a 00000001 00000002 0a000002", to_hex(sub_tlvs));

	ospf6_e_router_free(&router);
	if (!ospf6_e_router_decode(body, NO_TYPES, &router, new_report()))
		return false;

	attributes = router.links[0].attributes;
	EXPECT(attributes);
	ours = &attributes->flex_algo;
	unmarked = &attributes->unmarked;
	return true;
}

static void expect_malformed(struct ospf6_bytes sub_tlvs)
{
	tap_context("%s", to_hex(sub_tlvs));
	EXPECT(!decode(sub_tlvs));
	EXPECT_FAULTS("tlvLength malformedLsa");
}

static uint64_t metric_of(const struct ospf6_asla *asla, uint8_t type)
{
	uint32_t metric;

	return ospf6_asla_metric(asla, type, &metric) ? metric : NO_METRIC;
}

static struct ospf6_bytes every_attribute(void)
{
	return HEX("000b 0054 04 00 0000 10000000", /* RFC 9492 section 5: X-bit */
		   "000c 0008 00000009 00000003",   /* SRLG */
		   "000e 0008 00 0003e8 00 0007d0", /* minimum and maximum delay */
		   "0014 0004 80000001",	    /* admin group */
		   "0015 0008 80000001 00000004",   /* extended admin group */
		   "0016 0004 fffffffe",	    /* TE metric */
		   "0022 0008 03 000000 00000064",  /* RFC 9843 figure 2: bandwidth metric */
		   "0022 0008 80 000000 ffffffff",  /* user-defined metric */
		   "0017 0004 4e9502f9");	    /* RFC 9492 section 7: 10 Gbit/s */
}

static void decodes_every_attribute(void)
{
	EXPECT(decode(every_attribute()));
	EXPECT_FAULTS("");
	EXPECT(ours->present && ours->has_admin_group && !unmarked->present);
	EXPECT_WORDS(ours->srlgs, "9 3");
	EXPECT_EQ(ours->admin_group, 0x80000001);
	EXPECT_WORDS(ours->extended_admin_group, "80000001 4");
	EXPECT_EQ(ours->maximum_delay, 2000);
	EXPECT_EQ(metric_of(ours, OSPF6_METRIC_DELAY), 1000);
	EXPECT_EQ(metric_of(ours, OSPF6_METRIC_TE), 0xfffffffe);
	EXPECT_EQ(metric_of(ours, OSPF6_METRIC_BANDWIDTH), 100);
	EXPECT_EQ(metric_of(ours, 128), 0xffffffff);
	EXPECT_EQ(metric_of(ours, 129), NO_METRIC);
	EXPECT(attributes->has_bandwidth);
	EXPECT_BANDWIDTH(attributes->bandwidth, 125e7F);
}

static void encodes_every_attribute(void)
{
	struct ospf6_generic_metric metrics[] = { { OSPF6_METRIC_BANDWIDTH, 100 },
						  { 128, 0xffffffff } };
	struct ospf6_link_attributes value = { .has_bandwidth = true, .bandwidth = 125e7F };

	value.flex_algo = (struct ospf6_asla){
		.present = true,
		.srlgs = WORDS(9, 3),
		.has_delay = true,
		.minimum_delay = 1000,
		.maximum_delay = 2000,
		.has_admin_group = true,
		.admin_group = 0x80000001,
		.extended_admin_group = WORDS(0x80000001, 4),
		.has_te_metric = true,
		.te_metric = 0xfffffffe,
		.metric_count = 2,
		.metrics = metrics,
	};
	ospf6_link_attributes_encode(new_stream(512), &value);
	EXPECT_ENCODED(every_attribute());
}

static void encodes_only_what_is_there(void)
{
	struct ospf6_link_attributes value = {};

	ospf6_link_attributes_encode(new_stream(512), &value);
	EXPECT_ENCODED(HEX(""));

	value.flex_algo.present = true;
	ospf6_link_attributes_encode(new_stream(512), &value);
	EXPECT_ENCODED(HEX("000b 0008 04 00 0000 10000000"));
}

static void missing_metric_is_not_zero(void)
{
	EXPECT(decode(HEX("000b 0010 04 00 0000 10000000", "0016 0004 00000000")));
	EXPECT_EQ(metric_of(ours, OSPF6_METRIC_TE), 0);
	EXPECT_EQ(metric_of(ours, OSPF6_METRIC_DELAY), NO_METRIC);
	EXPECT_EQ(metric_of(ours, OSPF6_METRIC_BANDWIDTH), NO_METRIC);
	EXPECT(!attributes->has_bandwidth);
}

static void x_bit_counts_among_other_bits_and_long_masks(void)
{
	EXPECT(decode(HEX("000b 001c 08 08 ffff", "f0000001 ffffffff", "ffffffff ffffffff",
			  "0016 0004 00000005")));
	EXPECT_FAULTS("");
	EXPECT_EQ(metric_of(ours, OSPF6_METRIC_TE), 5);
}

static void zero_length_masks_are_kept_apart(void)
{
	EXPECT(decode(HEX("000b 000c 00 00 0000", "0016 0004 00000005")));
	EXPECT_FAULTS("");
	EXPECT(unmarked->present && !ours->present);
	EXPECT_EQ(metric_of(unmarked, OSPF6_METRIC_TE), 5);

	EXPECT(decode(HEX("000b 000c 00 00 0000", "0016 0004 00000005",
			  "000b 0008 04 00 0000 10000000")));
	EXPECT_FAULTS("");
	EXPECT(ours->present);
	EXPECT_EQ(metric_of(ours, OSPF6_METRIC_TE), NO_METRIC);
}

static void f_bit_marks_the_attributes_for_repairs(void)
{
	static const char only_lfa[] = "000b 0010 04 00 0000 20000000 000c 0004 00000009";
	struct ospf6_link_attributes value = { .lfa = { .present = true, .srlgs = WORDS(9) } };

	EXPECT(decode(HEX(only_lfa)));
	EXPECT_FAULTS("");
	EXPECT_WORDS(attributes->lfa.srlgs, "9");
	EXPECT(!ours->present && !unmarked->present);

	ospf6_link_attributes_encode(new_stream(512), &value);
	EXPECT_ENCODED(HEX(only_lfa));

	EXPECT(decode(HEX("000b 0010 04 00 0000 30000000", "000c 0004 00000009")));
	EXPECT_WORDS(attributes->lfa.srlgs, "9");
	EXPECT_WORDS(ours->srlgs, "9");
}

static void s_bit_marks_the_attributes_for_policies(void)
{
	static const char only_policy[] = "000b 0010 04 00 0000 40000000 000c 0004 00000009";
	static const char both[] = "000b 0010 04 00 0000 50000000 000c 0004 00000009";
	struct ospf6_link_attributes value = { .policy = { .present = true, .srlgs = WORDS(9) } };

	EXPECT(decode(HEX(only_policy)));
	EXPECT_FAULTS("");
	EXPECT_WORDS(attributes->policy.srlgs, "9");
	EXPECT(!ours->present && !unmarked->present);
	ospf6_link_attributes_encode(new_stream(512), &value);
	EXPECT_ENCODED(HEX(only_policy));

	EXPECT(decode(HEX(both)));
	EXPECT_WORDS(ours->srlgs, "9");
	EXPECT(attributes->policy_shares_flex_algo && !attributes->policy.present);
	value = (struct ospf6_link_attributes){ .flex_algo = value.policy,
						.policy_shares_flex_algo = true };
	ospf6_link_attributes_encode(new_stream(512), &value);
	EXPECT_ENCODED(HEX(both));
}

static void other_applications_are_left_out(void)
{
	static const char *const heads[] = {
		"000b 0010 04 00 0000 8fffffff",	  /* all but the S-bit, F-bit and X-bit */
		"000b 0010 04 00 0000 00000000",	  /* empty, but not of zero length */
		"000b 0010 00 04 0000 10000000",	  /* bit 3 of the user's mask */
		"000b 0014 04 04 0000 80000000 10000000", /* the same, beside RSVP-TE */
		"000b 0014 08 00 0000 00000000 10000000", /* bit 35 */
	};

	for (size_t i = 0; i < array_size(heads); i++) {
		tap_context("%s", heads[i]);
		EXPECT(decode(HEX(heads[i], "0016 0004 00000005")));
		EXPECT_FAULTS("otherApplication");
		EXPECT(!ours->present && !unmarked->present);
	}
}

static void bad_mask_length_voids_only_its_asla(void)
{
	EXPECT(decode(HEX("000b 0008 01 00 0000 10000000", "000b 000c 04 02 0000 10000000 00000000",
			  "000b 0010 0c 00 0000 10000000 00000000 00000000",
			  "000b 0004 00 ff 0000", "0017 0004 4e9502f9")));
	EXPECT_FAULTS("badLinkAttribute badLinkAttribute badLinkAttribute badLinkAttribute");
	EXPECT(!ours->present && !unmarked->present && attributes->has_bandwidth);
}

static void first_of_each_attribute_wins_across_aslas(void)
{
	EXPECT(decode(HEX("000b 002c 04 00 0000 10000000", "000c 0004 00000001",
			  "000e 0008 00000001 00000001", "0014 0004 00000001", "0015 0004 00000001",
			  "000b 003c 04 00 0000 10000000", "000c 0004 00000002",
			  "000e 0008 00000002 00000002", "0014 0004 00000002", "0015 0004 00000002",
			  "0016 0004 00000002", "0016 0004 00000003")));
	EXPECT_FAULTS("repeatedTlv repeatedTlv repeatedTlv repeatedTlv repeatedTlv");
	EXPECT_WORDS(ours->srlgs, "1");
	EXPECT_WORDS(ours->extended_admin_group, "1");
	EXPECT_EQ(ours->admin_group, 1);
	EXPECT_EQ(metric_of(ours, OSPF6_METRIC_DELAY), 1);
	EXPECT_EQ(metric_of(ours, OSPF6_METRIC_TE), 2);
}

static void first_generic_metric_of_a_type_wins(void)
{
	EXPECT(decode(HEX("000b 0020 04 00 0000 10000000", "0022 0008 80 000000 00000001",
			  "0022 0008 80 000000 00000002")));
	EXPECT_FAULTS("repeatedTlv");
	EXPECT_EQ(metric_of(ours, 128), 1);
}

static void generic_metric_of_a_legacy_type_is_ignored(void)
{
	EXPECT(decode(HEX("000b 002c 04 00 0000 10000000", "0022 0008 00 000000 00000001",
			  "0022 0008 01 000000 00000001", "0022 0008 02 000000 00000001")));
	EXPECT_FAULTS("badLinkAttribute badLinkAttribute badLinkAttribute");
	for (int type = OSPF6_METRIC_IGP; type <= OSPF6_METRIC_TE; type++)
		EXPECT_EQ(metric_of(ours, type), NO_METRIC);
}

static void anomalous_and_reserved_bits_are_ignored(void)
{
	EXPECT(decode(HEX("000b 0020 04 00 0000 10000000", "000e 0008 ff 000001 ff ffffff",
			  "0022 0008 03 ffffff 00000002")));
	EXPECT_FAULTS("");
	EXPECT_EQ(ours->minimum_delay, 1);
	EXPECT_EQ(ours->maximum_delay, 0xffffff);
	EXPECT_EQ(metric_of(ours, OSPF6_METRIC_BANDWIDTH), 2);
}

static void measured_delays_are_written_and_read(void)
{
	static const char average[] = "000b 0024 04 00 0000 10000000 000d 0004 80 00044c";
	static const char others[] = "000e 0008 80 0003e8 00 0007d0 000f 0004 00 00001e";
	struct ospf6_link_attributes value = {};

	EXPECT(decode(HEX(average, others)));
	EXPECT_FAULTS("");
	EXPECT(ours->is_anomalous);
	EXPECT_EQ(ours->average_delay, 1100);
	EXPECT_EQ(ours->delay_variation, 30);
	EXPECT_EQ(metric_of(ours, OSPF6_METRIC_DELAY), 1000);

	value.flex_algo = *ours;
	ospf6_link_attributes_encode(new_stream(512), &value);
	EXPECT_ENCODED(HEX(average, others));
}

/* The average delay is no metric, and the bandwidth must not be in an ASLA. */
static void unused_attributes_are_skipped(void)
{
	EXPECT(decode(HEX("000b 0020 04 00 0000 10000000", "000d 0004 00000001",
			  "0017 0004 4e9502f9", "0016 0004 00000005")));
	EXPECT_FAULTS("unknownTlv");
	EXPECT(!ours->has_delay && !attributes->has_bandwidth);
	EXPECT_EQ(metric_of(ours, OSPF6_METRIC_TE), 5);
}

static void attribute_outside_an_asla_is_not_used(void)
{
	EXPECT(decode(HEX("0016 0004 00000005", "0017 0004 4e9502f9")));
	EXPECT_FAULTS("unknownTlv");
	EXPECT(!ours->has_te_metric && !unmarked->has_te_metric);
}

static void lists_keep_their_whole_words(void)
{
	EXPECT(decode(HEX("000b 0018 04 00 0000 10000000", "000c 0000",
			  "0015 0006 00000001 ffff 0000")));
	EXPECT_WORDS(ours->srlgs, "");
	EXPECT_WORDS(ours->extended_admin_group, "1");
}

static void first_possible_bandwidth_wins(void)
{
	EXPECT(decode(HEX("0017 0004 7fc00000", "0017 0004 7f800000", "0017 0004 bf800000",
			  "0017 0004 4cee6b28", "0017 0004 4e9502f9")));
	EXPECT_FAULTS("badLinkAttribute badLinkAttribute badLinkAttribute repeatedTlv");
	EXPECT_BANDWIDTH(attributes->bandwidth, 125e6F);
}

/* RFC 8362 section 6.3 */
static void short_sub_tlv_makes_the_lsa_malformed(void)
{
	expect_malformed(HEX("000b 0000"));
	expect_malformed(HEX("000b 0003 00 00 00 00"));
	expect_malformed(HEX("000b 0004 04 00 0000"));
	expect_malformed(HEX("000b 000c 04 08 0000 10000000 00000000"));
	expect_malformed(HEX("000b 000c 00 00 0000", "000e 0004 00000001"));
	expect_malformed(HEX("000b 000c 00 00 0000", "0014 0003 000001 00"));
	expect_malformed(HEX("000b 0010 00 00 0000", "000c 0004 00000001", "0016 0000"));
	expect_malformed(HEX("000b 000c 00 00 0000", "0022 0004 80 000000"));
	expect_malformed(HEX("0017 0002 4e95 0000"));
}

static void attribute_overrunning_its_asla_makes_the_lsa_malformed(void)
{
	EXPECT(!decode(HEX("000b 000c 00 00 0000", "000c 0008 00000001", "0017 0004 4e9502f9")));
	EXPECT_FAULTS("tlvOverrun malformedLsa");
}

static void cleanup(void)
{
	ospf6_e_router_free(&router);
	wire_fixture_cleanup();
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(decodes_every_attribute),
		TAP_TEST(encodes_every_attribute),
		TAP_TEST(encodes_only_what_is_there),
		TAP_TEST(missing_metric_is_not_zero),
		TAP_TEST(x_bit_counts_among_other_bits_and_long_masks),
		TAP_TEST(zero_length_masks_are_kept_apart),
		TAP_TEST(f_bit_marks_the_attributes_for_repairs),
		TAP_TEST(s_bit_marks_the_attributes_for_policies),
		TAP_TEST(other_applications_are_left_out),
		TAP_TEST(bad_mask_length_voids_only_its_asla),
		TAP_TEST(first_of_each_attribute_wins_across_aslas),
		TAP_TEST(first_generic_metric_of_a_type_wins),
		TAP_TEST(generic_metric_of_a_legacy_type_is_ignored),
		TAP_TEST(anomalous_and_reserved_bits_are_ignored),
		TAP_TEST(measured_delays_are_written_and_read),
		TAP_TEST(unused_attributes_are_skipped),
		TAP_TEST(attribute_outside_an_asla_is_not_used),
		TAP_TEST(lists_keep_their_whole_words),
		TAP_TEST(first_possible_bandwidth_wins),
		TAP_TEST(short_sub_tlv_makes_the_lsa_malformed),
		TAP_TEST(attribute_overrunning_its_asla_makes_the_lsa_malformed),
	};

	return tap_run(tests, array_size(tests), cleanup);
}
