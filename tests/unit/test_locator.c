// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The SRv6 Locator LSA, against bytes written from RFC 9513 figures 5, 6 and 9.
 */

#include <zebra.h>

#include "ospf6d/wire/locator.h"

#include "wire_fixture.h"

#define ADV_ROUTER "10.0.0.1"

/* The 16 octets of an intra-area Locator TLV for 2001:db8:1::/48, after its header */
static const char intra_48[] = "01 00 30 00 0000000a 20010db8 00010000";
static const char inter_48[] = "02 00 30 00 0000000a 20010db8 00010000";

/* The 20 octets of an End SID sub-TLV with behavior End, after its header */
static const char end_1[] = "00 00 0001 20010db8 00010000 00000000 00000001";
static const char end_2[] = "00 00 0001 20010db8 00010000 00000000 00000002";

static struct ospf6_locators locators;

static void decode(struct ospf6_bytes body)
{
	ospf6_locators_free(&locators);
	ospf6_locators_decode(body, inet_addr(ADV_ROUTER), &locators, new_report());
}

static const struct ospf6_locator *decode_one(struct ospf6_bytes body)
{
	decode(body);
	EXPECT_EQ(locators.count, 1);
	return &locators.items[0];
}

static void expect_only_sid(const struct ospf6_locator *locator, const char *sid)
{
	EXPECT_EQ(locator->sid_count, 1);
	EXPECT_ADDRESS(&locator->sids[0].value, sid);
}

static struct ospf6_locator intra_area(const char *prefix)
{
	struct ospf6_locator locator = { .type = OSPF6_LOCATOR_INTRA_AREA, .metric = 10 };

	EXPECT(str2prefix_ipv6(prefix, &locator.prefix));
	return locator;
}

static struct ospf6_bytes every_sub_tlv(void)
{
	return HEX("0001 0068",		/* Locator TLV */
		   "04 80 30 88",	/* external type 2, algorithm 128, /48, AC and P */
		   "01020304",		/* metric */
		   "20010db8 00010000", /* locator */
		   "0002 0010 20010db8 ffff0000 00000000 00000002", /* forwarding address */
		   "0003 0004 0a0b0c0d",			    /* route tag */
		   "0001 001c 00 00 0002", /* End SID: flags, reserved, End with PSP */
		   "20010db8 00010040 00000000 00000000",	     /* SID */
		   "000a 0004 20 10 18 08",			     /* SID Structure */
		   "0004 0004 0a000009",			     /* source Router ID */
		   "0005 0010 20010db8 ffff0000 00000000 00000009"); /* source address */
}

static void decodes_every_sub_tlv(void)
{
	const struct ospf6_locator *locator = decode_one(every_sub_tlv());

	EXPECT_FAULTS("");
	EXPECT_PREFIX(&locator->prefix, "2001:db8:1::/48");
	EXPECT_EQ(locator->type, OSPF6_LOCATOR_EXTERNAL_2);
	EXPECT_EQ(locator->algorithm, 128);
	EXPECT_EQ(locator->options, 0x88);
	EXPECT_EQ(locator->metric, 0x01020304);
	EXPECT_ADDRESS(&locator->forwarding_address, "2001:db8:ffff::2");
	EXPECT_EQ(locator->tag, 0x0a0b0c0d);

	expect_only_sid(locator, "2001:db8:1:40::");
	EXPECT_EQ(locator->sids[0].kind, OSPF6_SID_END);
	EXPECT_EQ(locator->sids[0].behavior, 2);
	EXPECT(locator->sids[0].has_structure);
	EXPECT_EQ(locator->sids[0].structure.block, 32);
	EXPECT_EQ(locator->sids[0].structure.node, 16);
	EXPECT_EQ(locator->sids[0].structure.function, 24);
	EXPECT_EQ(locator->sids[0].structure.argument, 8);

	EXPECT_EQ(locator->source_count, 1);
	EXPECT_ROUTER_ID(&locator->sources[0], "10.0.0.9");
	EXPECT_EQ(locator->source_address_count, 1);
	EXPECT_ADDRESS(&locator->source_addresses[0], "2001:db8:ffff::9");
}

static void encodes_every_sub_tlv(void)
{
	struct in6_addr source_address = address_of("2001:db8:ffff::9");
	in_addr_t source = inet_addr("10.0.0.9");
	struct ospf6_sid sid = {
		.kind = OSPF6_SID_END,
		.value = address_of("2001:db8:1:40::"),
		.behavior = 2,
		.has_structure = true,
		.structure = { .block = 32, .node = 16, .function = 24, .argument = 8 },
	};
	struct ospf6_locator locator = {
		.prefix = intra_area("2001:db8:1::/48").prefix,
		.type = OSPF6_LOCATOR_EXTERNAL_2,
		.algorithm = 128,
		.options = 0x88,
		.metric = 0x01020304,
		.forwarding_address = address_of("2001:db8:ffff::2"),
		.tag = 0x0a0b0c0d,
		.sid_count = 1,
		.sids = &sid,
		.source_count = 1,
		.sources = &source,
		.source_address_count = 1,
		.source_addresses = &source_address,
	};

	ospf6_locator_encode(new_stream(512), &locator, false);
	EXPECT_ENCODED(every_sub_tlv());
}

static void locator_field_takes_whole_words(void)
{
	static const char *const cases[][2] = {
		{ "8000::/1", "0001 000c 01000100 0000000a 80000000" },
		{ "2001:db8::/32", "0001 000c 01002000 0000000a 20010db8" },
		{ "2001:db8:8000::/33", "0001 0010 01002100 0000000a 20010db8 80000000" },
		{ "3fff::/96", "0001 0014 01006000 0000000a 3fff0000 00000000 00000000" },
		{ "3fff::1/128",
		  "0001 0018 01008000 0000000a 3fff0000 00000000 00000000 00000001" },
	};

	for (size_t i = 0; i < array_size(cases); i++) {
		struct ospf6_locator locator = intra_area(cases[i][0]);

		tap_context("%s", cases[i][0]);
		ospf6_locator_encode(new_stream(512), &locator, false);
		EXPECT_ENCODED(HEX(cases[i][1]));
		EXPECT_PREFIX(&decode_one(HEX(cases[i][1]))->prefix, cases[i][0]);
		EXPECT_FAULTS("");
	}
}

static void locator_field_of_128_bits_is_read_and_written(void)
{
	struct ospf6_bytes body = HEX("0001 0030", intra_48, "00000000 00000000", "0001 0014",
				      end_1);
	const struct ospf6_locator *locator = decode_one(body);

	EXPECT_FAULTS("");
	EXPECT_PREFIX(&locator->prefix, "2001:db8:1::/48");
	expect_only_sid(locator, "2001:db8:1::1");
	ospf6_locator_encode(new_stream(512), locator, true);
	EXPECT_ENCODED(body);
}

static void encodes_only_what_the_stream_has_room_for(void)
{
	const struct ospf6_locator *locator = decode_one(HEX("0001 0048", intra_48, "0001 0014",
							     end_1, "0001 0014", end_2,
							     "0004 0004 0a000001"));

	EXPECT(ospf6_locator_encode(new_stream(76), locator, false));
	EXPECT(!ospf6_locator_encode(new_stream(75), locator, false));
	EXPECT(!ospf6_locator_encode(new_stream(44), locator, false));
	EXPECT_ENCODED(HEX("0001 0028", intra_48, "0001 0014", end_1));
	EXPECT(!ospf6_locator_encode(new_stream(27), locator, false));
	EXPECT_ENCODED(HEX("0001 0010", intra_48));
}

static void route_types_1_to_6_are_known(void)
{
	static const char *const names[] = {
		"intra-area", "inter-area", "external-1", "external-2", "nssa-1", "nssa-2",
	};

	for (unsigned int number = 1; number <= array_size(names); number++) {
		const char *octet = to_text("%02x", number);
		enum ospf6_locator_type type =
			decode_one(HEX("0001 000c", octet, "00 20 00 0000000a 20010db8"))->type;

		EXPECT_STR(ospf6_locator_type_name(type), names[number - 1]);
		EXPECT_EQ(ospf6_locator_is_external(type), number >= 3);
		EXPECT_EQ(ospf6_locator_is_nssa(type), number >= 5);
		EXPECT_EQ(ospf6_locator_is_type_2(type), number == 4 || number == 6);
	}
}

static void bad_tlv_is_left_out_and_the_next_is_read(void)
{
	static const char *const cases[][2] = {
		{ "0001 000c 00002000 0000000a 20010db8", "unknownRouteType" },
		{ "0001 000c 07002000 0000000a 20010db8", "unknownRouteType" },
		{ "0001 0008 01000000 0000000a", "badLocator" },
		{ "0001 000c 01008100 0000000a 20010db8", "badLocator" },
		{ "0001 000c 01002000 0000000a ff020000", "badLocator" },
		{ "0001 000c 01002000 0000000a fe800000", "badLocator" },
		{ "0001 0018 01008000 0000000a 00000000 00000000 00000000 00000001", "badLocator" },
		{ "0001 000c 01002100 0000000a 20010db8", "tlvLength" },
		{ "0001 0007 01002000 000000 00", "tlvLength" },
		{ "0001 0000", "tlvLength" },
		{ "0002 0001 ff 000000", "unknownTlv" },
	};

	for (size_t i = 0; i < array_size(cases); i++) {
		tap_context("%s", cases[i][0]);
		EXPECT_PREFIX(&decode_one(HEX(cases[i][0], "0001 0010", intra_48))->prefix,
			      "2001:db8:1::/48");
		EXPECT_FAULTS(cases[i][1]);
	}
}

static void overrunning_tlv_keeps_those_before_it(void)
{
	EXPECT_EQ(decode_one(HEX("0001 0010", intra_48, "0001 0011", inter_48))->type,
		  OSPF6_LOCATOR_INTRA_AREA);
	EXPECT_FAULTS("tlvOverrun");
}

static void repeated_and_unreachable_locators_are_left_to_the_database(void)
{
	decode(HEX("0001 0010", intra_48, "0001 0010 01003000 ffffffff 20010db8 00010000"));
	EXPECT_FAULTS("");
	EXPECT_EQ(locators.count, 2);
	EXPECT_EQ(locators.items[0].metric, 10);
	EXPECT_EQ(locators.items[1].metric, OSPF6_LOCATOR_UNREACHABLE);
}

static void n_bit_is_ignored_beside_the_ac_bit(void)
{
	EXPECT_EQ(decode_one(HEX("0001 000c 010020 a2 0000000a 20010db8"))->options, 0x82);
	EXPECT_EQ(decode_one(HEX("0001 000c 010020 22 0000000a 20010db8"))->options, 0x22);
}

static void end_sid_flags_and_reserved_bits_are_ignored(void)
{
	const struct ospf6_locator *locator =
		decode_one(HEX("0001 0028", intra_48,
			       "0001 0014 ff ff 0001 20010db8 00010000 00000000 00000001"));

	EXPECT_FAULTS("");
	expect_only_sid(locator, "2001:db8:1::1");
	EXPECT_EQ(locator->sids[0].flags, 0);
	EXPECT(!locator->sids[0].has_structure);
}

static void bad_end_sid_is_left_out_and_the_next_is_read(void)
{
	static const char *const cases[][2] = {
		{ "0001 0014 0000 0001 20010db8 00000000 00000000 00000001", "sidOutsideLocator" },
		{ "0001 0014 0000 0069 20010db8 00010000 00000000 00000001", "misplacedBehavior" },
		{ "0001 0014 0000 0005 20010db8 00010000 00000000 00000001", "misplacedBehavior" },
		{ "0001 0014 0000 0010 20010db8 00010000 00000000 00000001", "misplacedBehavior" },
		{ "0001 0013 0000 0001 20010db8 00010000 00000000 000000 00", "tlvLength" },
		{ "001f 0014 0000 0001 20010db8 00010000 00000000 00000001", "unknownTlv" },
	};

	for (size_t i = 0; i < array_size(cases); i++) {
		tap_context("%s", cases[i][0]);
		expect_only_sid(decode_one(HEX("0001 0040", intra_48, cases[i][0], "0001 0014",
					       end_2)),
				"2001:db8:1::2");
		EXPECT_FAULTS(cases[i][1]);
	}
}

static void end_sid_of_a_foreign_behavior_is_kept(void)
{
	static const char *const cases[][2] = {
		{ "0000", "unknownBehavior" },
		{ "0009", "unknownBehavior" },
		{ "0065", "" },
		{ "0083", "" },
	};

	for (size_t i = 0; i < array_size(cases); i++) {
		struct ospf6_bytes bytes = HEX("0001 0028", intra_48, "0001 0014 0000", cases[i][0],
					       "20010db8 00010000 00000000 00000001");

		tap_context("%s", cases[i][0]);
		EXPECT(ospf6_locator_encode(new_stream(512), decode_one(bytes), false));
		EXPECT_FAULTS(cases[i][1]);
		EXPECT_ENCODED(bytes);
	}
}

static void admin_tags_keep_their_order_and_the_first_that_fit_are_sent(void)
{
	const struct ospf6_locator *locator =
		decode_one(HEX("0001 0034", intra_48, "0006 0008 00000009 00000003", "0006 0000",
			       "0006 0005 00000001 01000000", "0006 0004 ffffffff"));

	EXPECT_FAULTS("badAdminTag badAdminTag");
	EXPECT(ospf6_locator_encode(new_stream(36), locator, false));
	EXPECT_ENCODED(HEX("0001 0020", intra_48, "0006 000c 00000009 00000003 ffffffff"));
	EXPECT(!ospf6_locator_encode(new_stream(35), locator, false));
	EXPECT_ENCODED(HEX("0001 001c", intra_48, "0006 0008 00000009 00000003"));
	EXPECT(!ospf6_locator_encode(new_stream(27), locator, false));
	EXPECT_ENCODED(HEX("0001 0010", intra_48));
}

static void first_end_sid_of_a_value_wins(void)
{
	const struct ospf6_locator *locator =
		decode_one(HEX("0001 0040", intra_48, "0001 0014", end_1,
			       "0001 0014 00 00 0012 20010db8 00010000 00000000 00000001"));

	EXPECT_FAULTS("repeatedSid");
	expect_only_sid(locator, "2001:db8:1::1");
	EXPECT_EQ(locator->sids[0].behavior, 1);
}

static void structure_may_be_type_10_or_30_and_fill_128_bits(void)
{
	static const char *const cases[] = { "000a 0004 20101040", "001e 0004 20101040" };

	for (size_t i = 0; i < array_size(cases); i++) {
		const struct ospf6_locator *locator =
			decode_one(HEX("0001 0030", intra_48, "0001 001c", end_1, cases[i]));

		EXPECT_FAULTS("");
		expect_only_sid(locator, "2001:db8:1::1");
		EXPECT_EQ(locator->sids[0].structure.argument, 64);
	}
}

static void bad_structure_takes_only_its_sid_with_it(void)
{
	/* 16 octets each, filled up with zeros */
	static const char *const cases[][2] = {
		{ "000a 0004 20101041 00000000 00000000", "badSidStructure" },
		{ "000a 0004 80800000 00000000 00000000", "badSidStructure" },
		{ "000a 000c 20101000 00000000 00000000", "badSidStructure" },
		{ "000a 0004 20101000 000a 0004 20101000", "repeatedSidStructure" },
		{ "000a 0004 20101000 001e 0004 20101000", "repeatedSidStructure" },
		{ "000a 0003 20101000 00000000 00000000", "tlvLength" },
		{ "000a 000d 20101000 00000000 00000000", "tlvOverrun" },
	};

	for (size_t i = 0; i < array_size(cases); i++) {
		tap_context("%s", cases[i][0]);
		expect_only_sid(decode_one(HEX("0001 0050", intra_48, "0001 0024", end_1,
					       cases[i][0], "0001 0014", end_2)),
				"2001:db8:1::2");
		EXPECT_FAULTS(cases[i][1]);
	}
}

static void unknown_sub_tlv_leaves_its_sid_in_use(void)
{
	expect_only_sid(decode_one(HEX("0001 002c", intra_48, "0001 0018", end_1, "8000 0000")),
			"2001:db8:1::1");
	EXPECT_FAULTS("unknownTlv");
}

static void overrunning_sub_tlv_stays_within_its_locator(void)
{
	decode(HEX("0001 0028", intra_48, "0001 0018", end_1, "0001 0010", inter_48));
	EXPECT_FAULTS("tlvOverrun");
	EXPECT_EQ(locators.count, 2);
	EXPECT_EQ(locators.items[0].sid_count, 0);
}

static void first_forwarding_address_and_tag_win(void)
{
	const struct ospf6_locator *locator =
		decode_one(HEX("0001 0048 03003000 0000000a 20010db8 00010000",
			       "0002 0010 20010db8 00000000 00000000 00000001",
			       "0002 0010 20010db8 00000000 00000000 00000002",
			       "0003 0004 00000001", "0003 0004 00000002"));

	EXPECT_FAULTS("repeatedTlv repeatedTlv");
	EXPECT_ADDRESS(&locator->forwarding_address, "2001:db8::1");
	EXPECT_EQ(locator->tag, 1);
}

static void short_attributes_are_left_out(void)
{
	const struct ospf6_locator *locator =
		decode_one(HEX("0001 0030", inter_48, "0002 0004 20010db8", "0003 0003 ffffff 00",
			       "0004 0003 0a0000 00", "0005 0004 0a000009"));

	EXPECT_FAULTS("tlvLength tlvLength tlvLength badPrefixSource");
	EXPECT_ADDRESS(&locator->forwarding_address, "::");
	EXPECT_EQ(locator->tag, 0);
	EXPECT_EQ(locator->source_count, 0);
	EXPECT_EQ(locator->source_address_count, 0);
}

/* RFC 9084 section 2.1 */
static void intra_area_source_must_be_the_advertising_router(void)
{
	const struct ospf6_locator *locator =
		decode_one(HEX("0001 0020", intra_48, "0004 0004 0a000009", "0004 0004 0a000001"));

	EXPECT_FAULTS("badPrefixSource");
	EXPECT_EQ(locator->source_count, 1);
	EXPECT_ROUTER_ID(&locator->sources[0], ADV_ROUTER);
}

static void inter_area_sources_may_be_anything_but_zero(void)
{
	const struct ospf6_locator *locator =
		decode_one(HEX("0001 0028", inter_48, "0004 0004 0a000008", "0004 0004 00000000",
			       "0004 0004 0a000009"));

	EXPECT_FAULTS("badPrefixSource");
	EXPECT_EQ(locator->source_count, 2);
	EXPECT_ROUTER_ID(&locator->sources[0], "10.0.0.8");
	EXPECT_ROUTER_ID(&locator->sources[1], "10.0.0.9");
}

static void cleanup(void)
{
	ospf6_locators_free(&locators);
	wire_fixture_cleanup();
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(decodes_every_sub_tlv),
		TAP_TEST(encodes_every_sub_tlv),
		TAP_TEST(locator_field_takes_whole_words),
		TAP_TEST(locator_field_of_128_bits_is_read_and_written),
		TAP_TEST(encodes_only_what_the_stream_has_room_for),
		TAP_TEST(route_types_1_to_6_are_known),
		TAP_TEST(bad_tlv_is_left_out_and_the_next_is_read),
		TAP_TEST(overrunning_tlv_keeps_those_before_it),
		TAP_TEST(repeated_and_unreachable_locators_are_left_to_the_database),
		TAP_TEST(n_bit_is_ignored_beside_the_ac_bit),
		TAP_TEST(end_sid_flags_and_reserved_bits_are_ignored),
		TAP_TEST(bad_end_sid_is_left_out_and_the_next_is_read),
		TAP_TEST(end_sid_of_a_foreign_behavior_is_kept),
		TAP_TEST(admin_tags_keep_their_order_and_the_first_that_fit_are_sent),
		TAP_TEST(first_end_sid_of_a_value_wins),
		TAP_TEST(structure_may_be_type_10_or_30_and_fill_128_bits),
		TAP_TEST(bad_structure_takes_only_its_sid_with_it),
		TAP_TEST(unknown_sub_tlv_leaves_its_sid_in_use),
		TAP_TEST(overrunning_sub_tlv_stays_within_its_locator),
		TAP_TEST(first_forwarding_address_and_tag_win),
		TAP_TEST(short_attributes_are_left_out),
		TAP_TEST(intra_area_source_must_be_the_advertising_router),
		TAP_TEST(inter_area_sources_may_be_anything_but_zero),
	};

	return tap_run(tests, array_size(tests), cleanup);
}
