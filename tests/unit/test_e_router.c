// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The E-Router-LSA, against bytes written from RFC 8362 and RFC 9513 figures 7 to 9.
 */

#include <zebra.h>

#include "ospf6d/wire/codepoints.h"
#include "ospf6d/wire/e_router.h"

#include "wire_fixture.h"

/* The B-bit, and options R, E and V6 */
static const char head[] = "01 000013";

/* The 16 octets of a Router-Link TLV after its header */
static const char transit[] = "02 00 0102 00000005 00000006 0a000002";

/* The 24 octets of an End.X SID sub-TLV after its header */
static const char end_x_1[] = "0005 00 00 00 00 0000 20010db8 00010000 00000000 00000001";
static const char end_x_2[] = "0005 00 00 00 00 0000 20010db8 00010000 00000000 00000002";

static struct ospf6_e_router router;

static bool decode(struct ospf6_bytes body)
{
	ospf6_e_router_free(&router);
	return ospf6_e_router_decode(body, NO_TYPES, &router, new_report());
}

static const struct ospf6_e_link *decode_one(struct ospf6_bytes body)
{
	EXPECT(decode(body));
	EXPECT_EQ(router.link_count, 1);
	return &router.links[0];
}

/* Wraps sub-TLVs in an LSA with one link. */
static const struct ospf6_e_link *decode_sub_tlvs(struct ospf6_bytes sub_tlvs)
{
	return decode_one(
		HEX(head, to_text("0001 %04zx", 16 + sub_tlvs.length), transit, to_hex(sub_tlvs)));
}

static void expect_only_sid(const struct ospf6_e_link *link, const char *sid)
{
	EXPECT_EQ(link->sid_count, 1);
	EXPECT_ADDRESS(&link->sids[0].value, sid);
}

static struct ospf6_bytes every_sub_tlv(void)
{
	return HEX(head,			 /* RFC 8362 section 4.1 */
		   "0001 0064",			 /* Router-Link TLV */
		   "02 00 0102",		 /* transit link, metric */
		   "00000005 00000006 0a000002", /* both interface IDs, neighbor */
		   "001f 0020 0006 a0 00",	 /* End.X SID: with PSP, B and P, reserved */
		   "80 07 0000",		 /* algorithm, weight, reserved */
		   "20010db8 00010041 00000000 00000000", /* SID */
		   "001e 0004 20 10 18 08",		  /* SID Structure */
		   "0020 0024 0034 40 00", /* LAN End.X SID: with NEXT-CSID, S, reserved */
		   "01 09 0000",	   /* algorithm, weight, reserved */
		   "0a000003",		   /* neighbor */
		   "20010db8 0001e000 00000000 00000000", /* SID */
		   "001e 0004 20 10 10 40",		  /* SID Structure */
		   "0009 0002 2c05 0000");		  /* Link MSD, RFC 8476 figure 2 */
}

static void decodes_the_head_and_the_link(void)
{
	const struct ospf6_e_link *link = decode_one(every_sub_tlv());

	EXPECT_FAULTS("");
	EXPECT_EQ(router.bits, 0x01);
	EXPECT_STR(to_hex((struct ospf6_bytes){ router.options, 3 }), "000013");
	EXPECT_EQ(link->link.type, 2);
	EXPECT_EQ(link->link.metric, 0x0102);
	EXPECT_EQ(link->link.interface_id, 5);
	EXPECT_EQ(link->link.neighbor_interface_id, 6);
	EXPECT_ROUTER_ID(&link->link.neighbor, "10.0.0.2");
	EXPECT(link->msd.present[OSPF6_MSD_H_ENCAPS] && !link->msd.present[OSPF6_MSD_END_D]);
	EXPECT_EQ(link->msd.value[OSPF6_MSD_H_ENCAPS], 5);
}

static void decodes_both_kinds_of_sid(void)
{
	const struct ospf6_e_link *link = decode_one(every_sub_tlv());
	const struct ospf6_sid *sids = link->sids;

	EXPECT_EQ(link->sid_count, 2);
	EXPECT_EQ(sids[0].kind, OSPF6_SID_END_X);
	EXPECT_EQ(sids[0].behavior, 6);
	EXPECT_EQ(sids[0].flags, OSPF6_END_X_BACKUP | OSPF6_END_X_PERSISTENT);
	EXPECT_EQ(sids[0].algorithm, 128);
	EXPECT_EQ(sids[0].weight, 7);
	EXPECT_ADDRESS(&sids[0].value, "2001:db8:1:41::");
	EXPECT_EQ(sids[0].structure.function, 24);

	EXPECT_EQ(sids[1].kind, OSPF6_SID_LAN_END_X);
	EXPECT_EQ(sids[1].behavior, 52);
	EXPECT_EQ(sids[1].flags, OSPF6_END_X_SET);
	EXPECT_EQ(sids[1].algorithm, 1);
	EXPECT_EQ(sids[1].weight, 9);
	EXPECT_ROUTER_ID(&sids[1].neighbor, "10.0.0.3");
	EXPECT_ADDRESS(&sids[1].value, "2001:db8:1:e000::");
	EXPECT_EQ(sids[1].structure.argument, 64);
}

static void encodes_every_sub_tlv(void)
{
	struct ospf6_link link = {
		.type = 2,
		.metric = 0x0102,
		.interface_id = 5,
		.neighbor_interface_id = 6,
		.neighbor = inet_addr("10.0.0.2"),
	};
	struct ospf6_sid end_x = {
		.kind = OSPF6_SID_END_X,
		.behavior = 6,
		.flags = OSPF6_END_X_BACKUP | OSPF6_END_X_PERSISTENT,
		.algorithm = 128,
		.weight = 7,
		.value = address_of("2001:db8:1:41::"),
		.has_structure = true,
		.structure = { 32, 16, 24, 8 },
	};
	struct ospf6_sid lan_end_x = {
		.kind = OSPF6_SID_LAN_END_X,
		.behavior = 52,
		.flags = OSPF6_END_X_SET,
		.algorithm = 1,
		.weight = 9,
		.neighbor = inet_addr("10.0.0.3"),
		.value = address_of("2001:db8:1:e000::"),
		.has_structure = true,
		.structure = { 32, 16, 16, 64 },
	};
	struct ospf6_msd msd = {
		.advertised = true,
		.present[OSPF6_MSD_H_ENCAPS] = true,
		.value[OSPF6_MSD_H_ENCAPS] = 5,
	};
	struct stream *s = new_stream(512);
	size_t start;

	stream_putl(s, 0x01000013);
	start = ospf6_e_link_open(s, &link);
	ospf6_sid_encode(s, &end_x);
	ospf6_sid_encode(s, &lan_end_x);
	ospf6_msd_encode(s, OSPF6_EXT_SUB_LINK_MSD, &msd);
	ospf6_tlv_close(s, start);
	EXPECT_ENCODED(every_sub_tlv());
}

static void lsa_without_links_is_valid(void)
{
	EXPECT(decode(HEX(head)));
	EXPECT_FAULTS("");
	EXPECT_EQ(router.link_count, 0);
}

static void reserved_bits_are_ignored(void)
{
	const struct ospf6_e_link *link =
		decode_sub_tlvs(HEX("001f 0018 0005 1f ff 00 00 ffff", /* all reserved bits set */
				    "20010db8 00010000 00000000 00000001"));

	EXPECT_FAULTS("");
	expect_only_sid(link, "2001:db8:1::1");
	EXPECT_EQ(link->sids[0].flags | link->sids[0].algorithm | link->sids[0].weight, 0);
}

static void unknown_types_are_skipped_at_every_level(void)
{
	/* Type 10 is a SID Structure only in the Locator LSA's registry. */
	const struct ospf6_e_link *link = decode_one(HEX(head, "0002 0000", "0001 0038", transit,
							 "7777 0000", "001f 0020", end_x_1,
							 "000a 0004 ffffffff"));

	EXPECT_FAULTS("unknownTlv unknownTlv unknownTlv");
	expect_only_sid(link, "2001:db8:1::1");
	EXPECT(!link->sids[0].has_structure);
}

/* RFC 9513 section 9 */
static void one_sid_may_serve_several_neighbors(void)
{
	static const char sid[] = "20010db8 00010000 00000000 00000001";
	const struct ospf6_e_link *link =
		decode_sub_tlvs(HEX("0020 001c 0005 4000 0000 0000 0a000003", sid,
				    "0020 001c 0005 4000 0000 0000 0a000004", sid));

	EXPECT_FAULTS("");
	EXPECT_EQ(link->sid_count, 2);
	EXPECT_ROUTER_ID(&link->sids[1].neighbor, "10.0.0.4");
}

static void sid_with_a_bad_behavior_is_left_out(void)
{
	static const char *const cases[][2] = {
		{ "001f 0018 0001 0000 0000 0000", "misplacedBehavior" },
		{ "001f 0018 0012 0000 0000 0000", "misplacedBehavior" },
		{ "0020 001c 002b 0000 0000 0000 0a000003", "misplacedBehavior" },
		{ "001f 0018 0065 0000 0000 0000", "misplacedBehavior" },
	};

	for (size_t i = 0; i < array_size(cases); i++) {
		tap_context("%s", cases[i][0]);
		expect_only_sid(decode_sub_tlvs(HEX(cases[i][0],
						    "20010db8 00010000 00000000 00000001",
						    "001f 0018", end_x_2)),
				"2001:db8:1::2");
		EXPECT_FAULTS(cases[i][1]);
	}
}

static void sid_of_a_foreign_behavior_is_kept(void)
{
	static const char *const cases[][2] = {
		{ "001f 0018 ffff 0000 0000 0000", "unknownBehavior" },
		{ "0020 001c 0000 0000 0000 0000 0a000003", "unknownBehavior" },
		{ "001f 0018 0069 0000 0000 0000", "" },
	};

	for (size_t i = 0; i < array_size(cases); i++) {
		tap_context("%s", cases[i][0]);
		expect_only_sid(decode_sub_tlvs(HEX(cases[i][0],
						    "20010db8 00010000 00000000 00000001")),
				"2001:db8:1::1");
		EXPECT_FAULTS(cases[i][1]);
	}
}

static void bad_structure_takes_only_its_sid_with_it(void)
{
	static const char *const cases[][3] = {
		{ "001f 0020", "001e 0004 20101041", "badSidStructure" },
		{ "001f 0024", "001e 0008 20101000 00000000", "badSidStructure" },
		{ "001f 0028", "001e 0004 20101000 001e 0004 20101000", "repeatedSidStructure" },
	};

	for (size_t i = 0; i < array_size(cases); i++) {
		tap_context("%s", cases[i][1]);
		expect_only_sid(decode_sub_tlvs(HEX(cases[i][0], end_x_1, cases[i][1], "001f 0018",
						    end_x_2)),
				"2001:db8:1::2");
		EXPECT_FAULTS(cases[i][2]);
	}
}

static void first_link_msd_wins(void)
{
	const struct ospf6_e_link *link =
		decode_sub_tlvs(HEX("0009 0002 2903 0000", "0009 0002 2909 0000"));

	EXPECT_FAULTS("repeatedTlv");
	EXPECT_EQ(link->msd.value[OSPF6_MSD_SEGS_LEFT], 3);
}

/* RFC 8362 section 5 */
static void expect_malformed(const char *what, struct ospf6_bytes body, const char *faults)
{
	tap_context("%s", what);
	EXPECT(!decode(body));
	EXPECT_FAULTS(faults);
	EXPECT(!router.link_count && !router.links);
}

static void short_tlv_at_any_level_makes_the_lsa_malformed(void)
{
	static const char faults[] = "tlvLength malformedLsa";

	expect_malformed("no body", HEX(""), "malformedLsa");
	expect_malformed("head", HEX("01 0000"), "malformedLsa");
	expect_malformed("Router-Link", HEX(head, "0001 000f", transit), faults);
	expect_malformed("End.X", HEX(head, "0001 002c", transit, "001f 0016", end_x_1), faults);
	expect_malformed("LAN End.X", HEX(head, "0001 002c", transit, "0020 0018", end_x_1),
			 faults);
	expect_malformed("Link MSD", HEX(head, "0001 0014", transit, "0009 0000"), faults);
	expect_malformed("SID Structure",
			 HEX(head, "0001 0030", transit, "001f 001c", end_x_1, "001e 0000"),
			 faults);
}

static void overrun_at_any_level_makes_the_lsa_malformed(void)
{
	static const char faults[] = "tlvOverrun malformedLsa";

	expect_malformed("Router-Link", HEX(head, "0001 0011", transit), faults);
	expect_malformed("half a header", HEX(head, "0001 0010", transit, "0001"), faults);
	expect_malformed("End.X",
			 HEX(head, "0001 002c", transit, "001f 001c", end_x_1, "0001 0010",
			     transit),
			 faults);
	expect_malformed("SID Structure",
			 HEX(head, "0001 0030", transit, "001f 001c", end_x_1, "001e 0004"),
			 faults);
}

static void ignored_sid_does_not_hide_a_broken_tlv(void)
{
	expect_malformed("after a bad SID Structure",
			 HEX(head, "0001 0038", transit, "001f 0024", end_x_1,
			     "001e 0004 ffffffff", "8000 0001"),
			 "badSidStructure tlvOverrun malformedLsa");
}

static void faults_of_an_earlier_lsa_do_not_count(void)
{
	struct ospf6_report used = { .broken = 1 };

	EXPECT(ospf6_e_router_decode(HEX(head, "0001 002c", transit, "001f 0018", end_x_1),
				     NO_TYPES, &router, &used));
	expect_only_sid(&router.links[0], "2001:db8:1::1");
}

static void links_are_the_same_whatever_their_metrics(void)
{
	struct ospf6_bytes links = HEX(transit, /* as in a Router-LSA */
				       "02 ff 0909 00000005 00000006 0a000002",
				       "01 00 0102 00000005 00000006 0a000002",
				       "02 00 0102 00000009 00000006 0a000002",
				       "02 00 0102 00000005 00000009 0a000002",
				       "02 00 0102 00000005 00000006 0a000009",
				       "02 00 0102 00000005 00000006 0a0000");
	struct ospf6_link first, other;

	EXPECT(ospf6_link_next(&links, &first));
	for (int i = 0; i < 5; i++) {
		EXPECT(ospf6_link_next(&links, &other));
		EXPECT_EQ(ospf6_link_same(&first, &other), i == 0);
	}
	EXPECT(!ospf6_link_next(&links, &other));
}

/* RFC 8379 section 4.1 */
static void link_shutdown_has_no_value(void)
{
	ospf6_link_shutdown_encode(new_stream(16));
	EXPECT_ENCODED(HEX("0008 0000"));
	EXPECT(decode_sub_tlvs(HEX("0008 0000"))->is_shutting_down);
	EXPECT(!decode_sub_tlvs(HEX("0008 0004 00000000"))->is_shutting_down);
	EXPECT_FAULTS("badLinkAttribute");
}

static void cleanup(void)
{
	ospf6_e_router_free(&router);
	wire_fixture_cleanup();
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(decodes_the_head_and_the_link),
		TAP_TEST(decodes_both_kinds_of_sid),
		TAP_TEST(encodes_every_sub_tlv),
		TAP_TEST(lsa_without_links_is_valid),
		TAP_TEST(reserved_bits_are_ignored),
		TAP_TEST(unknown_types_are_skipped_at_every_level),
		TAP_TEST(one_sid_may_serve_several_neighbors),
		TAP_TEST(sid_with_a_bad_behavior_is_left_out),
		TAP_TEST(sid_of_a_foreign_behavior_is_kept),
		TAP_TEST(bad_structure_takes_only_its_sid_with_it),
		TAP_TEST(first_link_msd_wins),
		TAP_TEST(short_tlv_at_any_level_makes_the_lsa_malformed),
		TAP_TEST(overrun_at_any_level_makes_the_lsa_malformed),
		TAP_TEST(ignored_sid_does_not_hide_a_broken_tlv),
		TAP_TEST(faults_of_an_earlier_lsa_do_not_count),
		TAP_TEST(links_are_the_same_whatever_their_metrics),
		TAP_TEST(link_shutdown_has_no_value),
	};

	return tap_run(tests, array_size(tests), cleanup);
}
