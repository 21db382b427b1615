// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The E-Inter-Area-Router-LSA and its FAAM sub-TLVs, against bytes written from the RFCs' figures.
 */

#include <zebra.h>

#include "ospf6d/wire/asbr.h"

#include "wire_fixture.h"

#define NO_METRIC (1ULL << 32)

/* RFC 8362 section 3.5: options 0x000113, metric 0x010203, ASBR 10.0.0.9 */
#define FIXED "00 000113 00 010203 0a000009"

static struct ospf6_asbr_summary summary;

static bool decode(struct ospf6_bytes body)
{
	ospf6_asbr_summary_free(&summary);
	return ospf6_asbr_summary_decode(body, &summary, new_report());
}

static void encode(size_t room, uint32_t metric)
{
	struct ospf6_asbr_metric metrics[] = { { 128, 20 }, { 255, 0xfffffffe } };
	struct ospf6_asbr_summary value = { htonl(0x0a000009), { 0, 1, 0x13 }, metric, 2, metrics };

	ospf6_asbr_summary_encode(new_stream(room), &value);
}

static uint64_t metric_in(uint8_t algorithm)
{
	uint32_t metric;

	return ospf6_asbr_summary_metric(&summary, algorithm, &metric) ? metric : NO_METRIC;
}

static void expect_fixed_part(void)
{
	EXPECT_STR(to_hex((struct ospf6_bytes){ summary.options, 3 }), "000113");
	EXPECT_EQ(summary.metric, 0x010203);
	EXPECT_ROUTER_ID(&summary.asbr, "10.0.0.9");
}

static struct ospf6_bytes two_metrics(void)
{
	return HEX("0004 0024", FIXED,
		   "0021 0008 80 000000 00000014", /* RFC 9350 section 10.2 */
		   "0021 0008 ff 000000 fffffffe");
}

static void decodes_a_metric_for_each_algorithm(void)
{
	EXPECT(decode(two_metrics()));
	EXPECT_FAULTS("");
	expect_fixed_part();
	EXPECT_EQ(metric_in(128), 20);
	EXPECT_EQ(metric_in(255), 0xfffffffe);
	EXPECT_EQ(metric_in(129), NO_METRIC);
}

static void encodes_a_metric_for_each_algorithm(void)
{
	encode(512, 0x010203);
	EXPECT_ENCODED(two_metrics());
}

static void encodes_as_many_metrics_as_fit(void)
{
	encode(40, 0x010203);
	EXPECT_ENCODED(two_metrics());
	encode(39, 0x010203);
	EXPECT_ENCODED(HEX("0004 0018", FIXED, "0021 0008 80 000000 00000014"));
}

static void base_metric_stops_at_24_bits(void)
{
	encode(16, 0x01000000);
	EXPECT_ENCODED(HEX("0004 000c 00 000113 00 ffffff 0a000009"));
}

static void decodes_the_legacy_lsa(void)
{
	ospf6_asbr_summary_decode_legacy(HEX(FIXED), &summary);
	expect_fixed_part();
	EXPECT_EQ(summary.metric_count, 0);
}

static void reserved_octets_are_ignored(void)
{
	EXPECT(decode(HEX("0004 0018 ff 000113 ff 010203 0a000009",
			  "0021 0008 80 ffffff 00000014")));
	EXPECT_FAULTS("");
	expect_fixed_part();
	EXPECT_EQ(metric_in(128), 20);
}

static void first_metric_of_an_algorithm_wins(void)
{
	EXPECT(decode(HEX("0004 0024", FIXED, "0021 0008 80 000000 00000014",
			  "0021 0008 80 000000 00000001")));
	EXPECT_FAULTS("repeatedTlv");
	EXPECT_EQ(metric_in(128), 20);
}

static void metric_of_a_fixed_algorithm_is_ignored(void)
{
	EXPECT(decode(HEX("0004 0018", FIXED, "0021 0008 7f 000000 00000014")));
	EXPECT_FAULTS("unsupportedAlgorithm");
	EXPECT_EQ(summary.metric_count, 0);
}

static void first_inter_area_router_tlv_wins(void)
{
	EXPECT(decode(HEX("0004 000c", FIXED, "0004 0018 00 000000 00 000001 0a000001",
			  "0021 0008 80 000000 00000014")));
	EXPECT_FAULTS("repeatedTlv");
	expect_fixed_part();
	EXPECT_EQ(summary.metric_count, 0);
}

static void unknown_tlv_and_sub_tlv_are_skipped(void)
{
	EXPECT(decode(HEX("0063 0001 ff 000000", "0004 0024", FIXED, "0024 0008 80 000000 00000001",
			  "0021 0008 80 000000 00000014")));
	EXPECT_FAULTS("unknownTlv unknownTlv");
	EXPECT_EQ(metric_in(128), 20);
}

/* RFC 8362 section 4.4 */
static void lsa_without_its_tlv_is_malformed(void)
{
	EXPECT(!decode(HEX("")));
	EXPECT_FAULTS("malformedLsa");
	EXPECT(!decode(HEX("0003 000c", FIXED)));
	EXPECT_FAULTS("unknownTlv malformedLsa");
}

static void broken_tlv_makes_the_lsa_malformed(void)
{
	EXPECT(!decode(HEX("0004 0008 00 000113 00 010203")));
	EXPECT_FAULTS("tlvLength malformedLsa");
	EXPECT(!decode(HEX("0004 0020", FIXED, "0021 0008 80 000000 00000014",
			   "0021 0004 81 000000")));
	EXPECT_FAULTS("tlvLength malformedLsa");
	EXPECT(!summary.metrics);
	EXPECT(!decode(HEX("0004 0014", FIXED, "0021 0008 80 000000")));
	EXPECT_FAULTS("tlvOverrun malformedLsa");
}

static void cleanup(void)
{
	ospf6_asbr_summary_free(&summary);
	wire_fixture_cleanup();
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(decodes_a_metric_for_each_algorithm),
		TAP_TEST(encodes_a_metric_for_each_algorithm),
		TAP_TEST(encodes_as_many_metrics_as_fit),
		TAP_TEST(base_metric_stops_at_24_bits),
		TAP_TEST(decodes_the_legacy_lsa),
		TAP_TEST(reserved_octets_are_ignored),
		TAP_TEST(first_metric_of_an_algorithm_wins),
		TAP_TEST(metric_of_a_fixed_algorithm_is_ignored),
		TAP_TEST(first_inter_area_router_tlv_wins),
		TAP_TEST(unknown_tlv_and_sub_tlv_are_skipped),
		TAP_TEST(lsa_without_its_tlv_is_malformed),
		TAP_TEST(broken_tlv_makes_the_lsa_malformed),
	};

	return tap_run(tests, array_size(tests), cleanup);
}
