// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The Router Information LSA, against bytes written from the RFCs' figures.
 */

#include <zebra.h>

#include "ospf6d/wire/codepoints.h"
#include "ospf6d/wire/ri.h"

#include "wire_fixture.h"

static struct ospf6_ri ri;

static void decode(struct ospf6_bytes body)
{
	ospf6_ri_free(&ri);
	ospf6_ri_decode(body, &ri, new_report());
}

static void encode(const struct ospf6_ri *value)
{
	ospf6_ri_encode(new_stream(512), value);
}

static unsigned int count_algorithms(void)
{
	unsigned int count = 0;

	for (unsigned int algorithm = 0; algorithm <= UINT8_MAX; algorithm++)
		count += ospf6_algorithms_have(&ri.algorithms, algorithm);
	return count;
}

static struct ospf6_bytes every_tlv(void)
{
	return HEX("0001 0004 60000000",	    /* RFC 7770 figure 4: bits 1 and 2 */
		   "0008 0003 00 01 ff 00",	    /* RFC 8665 section 3.1, padded */
		   "000c 0008 2903 2a04 2c05 2d06", /* RFC 8476 figure 1: types 41, 42, 44, 45 */
		   "0014 0004 4000 0000");	    /* RFC 9513 figure 1: O-flag */
}

static void decodes_every_tlv(void)
{
	decode(every_tlv());
	EXPECT_FAULTS("");
	EXPECT(ri.has_capabilities && ri.has_algorithms && ri.has_srv6 && ri.msd.advertised);
	EXPECT_EQ(ri.capabilities, OSPF6_RI_CAP_RESTART_HELPER | OSPF6_RI_CAP_STUB_ROUTER);
	EXPECT_EQ(count_algorithms(), 3);
	EXPECT(ospf6_algorithms_have(&ri.algorithms, SR_ALGORITHM_SPF));
	EXPECT(ospf6_algorithms_have(&ri.algorithms, SR_ALGORITHM_STRICT_SPF));
	EXPECT(ospf6_algorithms_have(&ri.algorithms, 255));
	EXPECT_EQ(ri.msd.value[OSPF6_MSD_SEGS_LEFT], 3);
	EXPECT_EQ(ri.msd.value[OSPF6_MSD_END_POP], 4);
	EXPECT_EQ(ri.msd.value[OSPF6_MSD_H_ENCAPS], 5);
	EXPECT_EQ(ri.msd.value[OSPF6_MSD_END_D], 6);
	EXPECT(ri.o_flag);
}

static void encodes_every_tlv(void)
{
	struct ospf6_ri value = {
		.has_capabilities = true,
		.capabilities = OSPF6_RI_CAP_RESTART_HELPER | OSPF6_RI_CAP_STUB_ROUTER,
		.has_algorithms = true,
		.has_srv6 = true,
		.o_flag = true,
		.msd = { true, { true, true, true, true }, { 3, 4, 5, 6 } },
	};

	ospf6_algorithms_add(&value.algorithms, 255);
	ospf6_algorithms_add(&value.algorithms, 1);
	ospf6_algorithms_add(&value.algorithms, 0);
	encode(&value);
	EXPECT_ENCODED(every_tlv());
}

static void encodes_only_what_is_there(void)
{
	struct ospf6_ri value = { .has_srv6 = true, .msd.advertised = true };

	encode(&value);
	EXPECT_ENCODED(HEX("0014 0004 0000 0000"));

	value.msd.present[OSPF6_MSD_H_ENCAPS] = true;
	encode(&value);
	EXPECT_ENCODED(HEX("000c 0002 2c00 0000", "0014 0004 0000 0000"));
}

static void algorithm_0_is_always_sent(void)
{
	encode(&(struct ospf6_ri){ .has_algorithms = true });
	EXPECT_ENCODED(HEX("0008 0001 00 000000"));
}

static void empty_body_advertises_nothing(void)
{
	decode(HEX(""));
	EXPECT_FAULTS("");
	EXPECT(!ri.has_capabilities && !ri.has_algorithms && !ri.has_srv6 && !ri.msd.advertised);
}

static void reserved_bits_and_padding_are_ignored(void)
{
	decode(HEX("0014 0004 bfff ffff", "0008 0001 00 808182"));
	EXPECT_FAULTS("");
	EXPECT(ri.has_srv6 && !ri.o_flag);
	EXPECT_EQ(count_algorithms(), 1);
}

static void further_capability_words_are_allowed(void)
{
	decode(HEX("0001 0008 80000000 ffffffff"));
	EXPECT_FAULTS("");
	EXPECT_EQ(ri.capabilities, OSPF6_RI_CAP_RESTART);
}

static void first_occurrence_wins(void)
{
	decode(HEX("0001 0004 10000000", "0001 0004 80000000",	  /* capabilities */
		   "0008 0001 00 000000", "0008 0002 00 80 0000", /* algorithms */
		   "000c 0002 2903 0000", "000c 0004 2909 2a09",  /* MSD */
		   "0014 0004 0000 0000", "0014 0004 4000 0000"));
	EXPECT_FAULTS("repeatedTlv repeatedTlv repeatedTlv repeatedTlv");
	EXPECT_EQ(ri.capabilities, OSPF6_RI_CAP_TE);
	EXPECT_EQ(count_algorithms(), 1);
	EXPECT_EQ(ri.msd.value[OSPF6_MSD_SEGS_LEFT], 3);
	EXPECT(!ri.msd.present[OSPF6_MSD_END_POP]);
	EXPECT(!ri.o_flag);
}

static void first_msd_pair_of_a_type_wins(void)
{
	decode(HEX("000c 0004 2903 2909"));
	EXPECT_FAULTS("repeatedTlv");
	EXPECT_EQ(ri.msd.value[OSPF6_MSD_SEGS_LEFT], 3);
}

static void unknown_msd_type_and_half_a_pair_are_skipped(void)
{
	decode(HEX("000c 0005 010a 2d06 29 070000"));
	EXPECT_FAULTS("unknownTlv unknownTlv");
	EXPECT_EQ(ri.msd.value[OSPF6_MSD_END_D], 6);
	EXPECT(!ri.msd.present[OSPF6_MSD_SEGS_LEFT]);
}

static void unknown_tlv_and_sub_tlv_are_skipped(void)
{
	decode(HEX("0063 0002 7231 0000", "0014 000c 4000 0000", "0001 0001 ff 000000"));
	EXPECT_FAULTS("unknownTlv unknownTlv");
	EXPECT(ri.o_flag && !ri.has_capabilities);
}

static void short_tlvs_are_left_out(void)
{
	decode(HEX("0001 0003 ffffff 00", "0008 0000", "000c 0001 29 000000",
		   "0014 0002 4000 0000"));
	EXPECT_FAULTS("tlvLength tlvLength tlvLength tlvLength");
	EXPECT(!ri.has_capabilities && !ri.has_algorithms && !ri.has_srv6 && !ri.msd.advertised);
}

static void short_tlv_is_not_the_first_occurrence(void)
{
	decode(HEX("0014 0000", "0014 0004 4000 0000"));
	EXPECT_FAULTS("tlvLength");
	EXPECT(ri.o_flag);
}

static void overrun_keeps_what_came_before(void)
{
	decode(HEX("0008 0001 00 000000", "0014 0008 4000 0000"));
	EXPECT_FAULTS("tlvOverrun");
	EXPECT(ri.has_algorithms && !ri.has_srv6);
}

static void overrunning_sub_tlv_stays_within_its_parent(void)
{
	decode(HEX("0014 0008 4000 0000", "0001 0008", "0008 0001 00 000000"));
	EXPECT_FAULTS("tlvOverrun");
	EXPECT(ri.o_flag && ri.has_algorithms);
}

/* RFC 5642 section 3.1 */
static void hostname_is_padded_and_not_terminated(void)
{
	EXPECT(ospf6_hostname_encode(new_stream(512), "pe-1a"));
	EXPECT_ENCODED(HEX("0007 0005 70652d31 61000000"));
	decode(HEX("0007 0005 70652d31 61000000"));
	EXPECT_STR(ri.hostname, "pe-1a");

	decode(HEX("0007 0004 70650000"));
	EXPECT_FAULTS("");
	EXPECT_STR(ri.hostname, "pe");
}

static void unprintable_hostname_is_neither_sent_nor_taken(void)
{
	EXPECT(!ospf6_hostname_encode(new_stream(512), "a\tb"));
	EXPECT(!ospf6_hostname_encode(new_stream(512), ""));
	decode(HEX("0007 0003 610062 00", "0007 0001 7f 000000", "0007 0001 63 000000"));
	EXPECT_FAULTS("badHostname badHostname");
	EXPECT_STR(ri.hostname, "c");
}

static void cleanup(void)
{
	ospf6_ri_free(&ri);
	wire_fixture_cleanup();
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(decodes_every_tlv),
		TAP_TEST(encodes_every_tlv),
		TAP_TEST(encodes_only_what_is_there),
		TAP_TEST(algorithm_0_is_always_sent),
		TAP_TEST(empty_body_advertises_nothing),
		TAP_TEST(reserved_bits_and_padding_are_ignored),
		TAP_TEST(further_capability_words_are_allowed),
		TAP_TEST(first_occurrence_wins),
		TAP_TEST(first_msd_pair_of_a_type_wins),
		TAP_TEST(unknown_msd_type_and_half_a_pair_are_skipped),
		TAP_TEST(unknown_tlv_and_sub_tlv_are_skipped),
		TAP_TEST(short_tlvs_are_left_out),
		TAP_TEST(short_tlv_is_not_the_first_occurrence),
		TAP_TEST(overrun_keeps_what_came_before),
		TAP_TEST(overrunning_sub_tlv_stays_within_its_parent),
		TAP_TEST(hostname_is_padded_and_not_terminated),
		TAP_TEST(unprintable_hostname_is_neither_sent_nor_taken),
	};

	return tap_run(tests, array_size(tests), cleanup);
}
