// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The Extended LSAs that hold prefixes, against bytes written from the RFCs' figures.
 */

#include <zebra.h>

#include "ospf6d/wire/e_prefix.h"

#include "seeded.h"
#include "wire_fixture.h"

#define SEEDS 20000

/* RFC 8362 section 3.7: metric 10, 2001:db8::/32, the N-bit */
#define FIXED	   "0000000a 20 20 0000 20010db8"
#define REFERENCE  "0000 a021 00000000 0a000001"
#define PREFIX_SID "0004 0008 40 80 0000 00000005" /* RFC 8666 section 6 */
#define FAPM	   "001a 0008 80 80 0000 00000014" /* RFC 9350 section 9 */

static struct ospf6_e_prefixes prefixes;

static bool decode(uint16_t fcode, struct ospf6_bytes body)
{
	ospf6_e_prefixes_free(&prefixes);
	return ospf6_e_prefixes_decode(fcode, body, &prefixes, new_report());
}

static struct ospf6_bytes external(void)
{
	return HEX("0005 0040 04010203 20 00 0000 20010db8",
		   "0001 0010 20010db8 00000000 00000000 00000009", "0003 0004 0000004d",
		   PREFIX_SID, FAPM);
}

static void external_is_decoded_and_encoded(void)
{
	const struct ospf6_e_prefix *prefix;

	EXPECT(decode(OSPF6_FCODE_E_EXTERNAL, external()));
	EXPECT_FAULTS("");
	prefix = prefixes.items;
	EXPECT_PREFIX(&prefix->prefix, "2001:db8::/32");
	EXPECT(prefix->type_2);
	EXPECT_EQ(prefix->metric, 0x010203);
	EXPECT_ADDRESS(&prefix->forwarding_address, "2001:db8::9");
	EXPECT_EQ(prefix->tag, 77);
	EXPECT_EQ(prefix->sids[0].flags, OSPF6_PREFIX_SID_NO_PHP);
	EXPECT_EQ(prefix->sids[0].algorithm, 128);
	EXPECT_EQ(prefix->sids[0].value, 5);
	EXPECT_EQ(ospf6_e_prefix_metric(prefix, 128)->metric, 20);
	EXPECT(ospf6_e_prefix_metric(prefix, 128)->type_2);
	EXPECT(!ospf6_e_prefix_metric(prefix, 129));

	ospf6_e_prefix_encode(new_stream(512), OSPF6_FCODE_E_NSSA, prefix);
	EXPECT_ENCODED(external());
}

static void only_an_intra_area_lsa_has_several_prefixes_and_no_fapm(void)
{
	EXPECT(decode(OSPF6_FCODE_E_INTRA_PREFIX,
		      HEX(REFERENCE, "0006 000c", FIXED, "0006 0018", FIXED, FAPM)));
	EXPECT_FAULTS("unknownTlv");
	EXPECT_EQ(prefixes.count, 2);
	EXPECT_EQ(prefixes.items[1].metric_count, 0);

	EXPECT(decode(OSPF6_FCODE_E_INTER_PREFIX,
		      HEX("0003 0024", FIXED, FAPM, FAPM, "0003 000c", FIXED)));
	EXPECT_FAULTS("repeatedTlv repeatedTlv");
	EXPECT_EQ(prefixes.count, 1);
	EXPECT_EQ(prefixes.items[0].metric_count, 1);
}

/* RFC 8362 sections 3.4 and 3.7. The octet before the metric is reserved. */
static void metric_has_24_bits(void)
{
	EXPECT(decode(OSPF6_FCODE_E_INTRA_PREFIX,
		      HEX(REFERENCE, "0006 000c ffabcdef 20 00 0000 20010db8")));
	EXPECT_EQ(prefixes.items[0].metric, 0xabcdef);
	ospf6_e_prefix_encode(new_stream(512), OSPF6_FCODE_E_INTRA_PREFIX, prefixes.items);
	EXPECT_ENCODED(HEX("0006 000c 00abcdef 20 00 0000 20010db8"));

	EXPECT(decode(OSPF6_FCODE_E_INTER_PREFIX, HEX("0003 000c ffabcdef 20 00 0000 20010db8")));
	EXPECT_EQ(prefixes.items[0].metric, 0xabcdef);
}

static void bad_admin_tag_leaves_the_lsa_and_the_other_tags(void)
{
	EXPECT(decode(OSPF6_FCODE_E_INTER_PREFIX,
		      HEX("0003 0020", FIXED, "0027 0002 0001 0000", "0027 0008 00000009 00000003")));
	EXPECT_FAULTS("badAdminTag");
	ospf6_e_prefix_encode(new_stream(512), OSPF6_FCODE_E_INTER_PREFIX, prefixes.items);
	EXPECT_ENCODED(HEX("0003 0018", FIXED, "0027 0008 00000009 00000003"));
}

/* RFC 8666 section 5 */
static void ranges_of_both_families_are_decoded(void)
{
	EXPECT(decode(OSPF6_FCODE_E_INTER_PREFIX,
		      HEX("0009 0018 20 01 0004 00000000 20010db8", PREFIX_SID,
			  "0009 000c 18 00 0007 00000000 c0000200",
			  "0009 000c 18 02 0007 00000000 c0000200")));
	EXPECT_FAULTS("unknownTlv");
	EXPECT_EQ(prefixes.count, 2);
	EXPECT(prefixes.items[0].is_range && !prefixes.items[0].is_ipv4);
	EXPECT_EQ(prefixes.items[0].range_size, 4);
	EXPECT_EQ(prefixes.items[0].sid_count, 1);
	EXPECT(prefixes.items[1].is_ipv4);
}

static void bad_lengths_make_the_lsa_malformed(void)
{
	static const char *const cases[] = {
		"",
		"0003 0004 0000000a",
		"0003 000c 0000000a 21 00 0000 20010db8",
		"0003 001c 0000000a 81 00 0000 20010db8 00000000 00000000 00000000",
		"0003 0018" FIXED "0004 0006 00 00 0000 0005 0000",
		"0003 0014" FIXED "001a 0004 80 00 0000",
		"0003 0014" FIXED "0004 0008 00 00 0000",
	};

	for (size_t i = 0; i < array_size(cases); i++) {
		tap_context("%s", cases[i]);
		EXPECT(!decode(OSPF6_FCODE_E_INTER_PREFIX, HEX(cases[i])));
		EXPECT(strstr(reported_faults(), "malformedLsa"));
		EXPECT_EQ(prefixes.count, 0);
	}
}

static void damaged_external(void)
{
	struct ospf6_bytes bytes = external();
	struct stream *s = new_stream(512);

	stream_put(s, bytes.data, bytes.length);
	if (!decode(OSPF6_FCODE_E_EXTERNAL, damaged(s)))
		EXPECT(!prefixes.items);
	for (size_t i = 0; i < prefixes.count; i++) {
		EXPECT(prefixes.items[i].prefix.prefixlen <= IPV6_MAX_BITLEN);
		EXPECT(prefixes.items[i].metric <= 0xffffff);
	}
}

static void damaged_lsas_yield_valid_values(void)
{
	for_seeds(SEEDS, damaged_external);
}

static void cleanup(void)
{
	ospf6_e_prefixes_free(&prefixes);
	wire_fixture_cleanup();
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(external_is_decoded_and_encoded),
		TAP_TEST(only_an_intra_area_lsa_has_several_prefixes_and_no_fapm),
		TAP_TEST(metric_has_24_bits),
		TAP_TEST(bad_admin_tag_leaves_the_lsa_and_the_other_tags),
		TAP_TEST(ranges_of_both_families_are_decoded),
		TAP_TEST(bad_lengths_make_the_lsa_malformed),
		TAP_TEST(damaged_lsas_yield_valid_values),
	};

	return tap_run(tests, array_size(tests), cleanup);
}
