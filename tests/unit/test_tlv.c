// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * TLV framing (RFC 8362 section 3), prefixes (RFC 5340 appendix A.4.1) and fault reports.
 */

#include <zebra.h>

#include "wire_fixture.h"

static void reads_network_order_then_zeros(void)
{
	struct ospf6_bytes bytes = HEX("01 0203 04050607 ff");

	EXPECT_EQ(ospf6_bytes_get8(&bytes), 0x01);
	EXPECT_EQ(ospf6_bytes_get16(&bytes), 0x0203);
	EXPECT_EQ(ospf6_bytes_get32(&bytes), 0x04050607);
	EXPECT_EQ(ospf6_bytes_get16(&bytes), 0);
	EXPECT_EQ(bytes.length, 0);
}

static void prefix_takes_whole_words_and_loses_host_bits(void)
{
	struct ospf6_bytes bytes = HEX("20010db8 ffffffff aa");
	struct prefix_ipv6 prefix;

	EXPECT(ospf6_bytes_get_prefix(&bytes, 35, &prefix));
	EXPECT_PREFIX(&prefix, "2001:db8:e000::/35");
	EXPECT_EQ(ospf6_bytes_get8(&bytes), 0xaa);
}

static void prefix_is_refused_if_too_long_or_cut_short(void)
{
	struct ospf6_bytes bytes = HEX("20010db8 00000000 00000000 00000000 00000000");
	struct prefix_ipv6 prefix;

	EXPECT(!ospf6_bytes_get_prefix(&bytes, 129, &prefix));
	bytes = HEX("20010db8");
	EXPECT(!ospf6_bytes_get_prefix(&bytes, 33, &prefix));
}

static void padding_is_skipped_and_may_be_missing_at_the_end(void)
{
	struct ospf6_bytes rest = HEX("0007 0001 aa ffffff", "8001 0000", "0009 0003 bbccdd");
	struct ospf6_report *report = new_report();
	struct ospf6_tlv tlv;

	EXPECT(ospf6_tlv_next(&rest, &tlv, report));
	EXPECT_EQ(tlv.type, 7);
	EXPECT_STR(to_hex(tlv.value), "aa");
	EXPECT(ospf6_tlv_next(&rest, &tlv, report));
	EXPECT_EQ(tlv.type, 0x8001);
	EXPECT_EQ(tlv.value.length, 0);
	EXPECT(ospf6_tlv_next(&rest, &tlv, report));
	EXPECT_STR(to_hex(tlv.value), "bbccdd");
	EXPECT(!ospf6_tlv_next(&rest, &tlv, report));
	EXPECT_FAULTS("");
}

static void overrun_ends_the_walk(void)
{
	static const char *const cases[] = { "0001 0005 aabbccdd", "0001 ffff", "0001 00", "00" };

	for (size_t i = 0; i < array_size(cases); i++) {
		struct ospf6_bytes rest = HEX(cases[i]);
		struct ospf6_report *report = new_report();
		struct ospf6_tlv tlv;

		tap_context("%s", cases[i]);
		EXPECT(!ospf6_tlv_next(&rest, &tlv, report));
		EXPECT(!ospf6_tlv_next(&rest, &tlv, report));
		EXPECT_FAULTS("tlvOverrun");
	}
}

static void length_counts_inner_padding_but_not_its_own(void)
{
	struct stream *s = new_stream(64);
	size_t outer = ospf6_tlv_open(s, 1);
	size_t inner = ospf6_tlv_open(s, 0x0203);

	stream_putc(s, 0xaa);
	ospf6_tlv_close(s, inner);
	ospf6_tlv_close(s, outer);
	EXPECT_ENCODED(HEX("0001 0008", "0203 0001 aa 000000"));
}

static void only_broken_encodings_count_as_broken(void)
{
	for (int fault = 0; fault < OSPF6_FAULT_COUNT; fault++) {
		struct ospf6_report silent = {};

		ospf6_report_fault(&silent, fault, "detail");
		EXPECT_EQ(silent.broken,
			  fault == OSPF6_FAULT_TLV_OVERRUN || fault == OSPF6_FAULT_TLV_LENGTH);
	}
}

static void every_fault_has_a_text_and_its_own_key(void)
{
	for (int fault = 0; fault < OSPF6_FAULT_COUNT; fault++) {
		tap_context("fault %d", fault);
		EXPECT(ospf6_fault_key(fault) && ospf6_fault_text(fault));
		for (int other = 0; other < fault; other++)
			EXPECT(strcmp(ospf6_fault_key(fault), ospf6_fault_key(other)));
	}
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(reads_network_order_then_zeros),
		TAP_TEST(prefix_takes_whole_words_and_loses_host_bits),
		TAP_TEST(prefix_is_refused_if_too_long_or_cut_short),
		TAP_TEST(padding_is_skipped_and_may_be_missing_at_the_end),
		TAP_TEST(overrun_ends_the_walk),
		TAP_TEST(length_counts_inner_padding_but_not_its_own),
		TAP_TEST(only_broken_encodings_count_as_broken),
		TAP_TEST(every_fault_has_a_text_and_its_own_key),
	};

	return tap_run(tests, array_size(tests), wire_fixture_cleanup);
}
