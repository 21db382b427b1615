// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The prefixes of legacy LSAs, against bytes written from RFC 5340 appendix A.4.
 */

#include <zebra.h>

#include "ospf6d/wire/legacy.h"

#include "wire_fixture.h"

/* Referenced LS type, Link State ID and Advertising Router */
static const char router_lsa[] = "2001 00000000 0a000001";

static struct ospf6_legacy_cursor cursor;

static void expect_next(const char *prefix, uint8_t options, uint32_t metric)
{
	struct ospf6_legacy_prefix next;

	tap_context("%s", prefix);
	EXPECT(ospf6_legacy_next(&cursor, &next));
	EXPECT_PREFIX(&next.prefix, prefix);
	EXPECT_EQ(next.options, options);
	EXPECT_EQ(next.metric, metric);
}

static bool is_at_end(void)
{
	struct ospf6_legacy_prefix next;

	return !ospf6_legacy_next(&cursor, &next);
}

static void walks_an_intra_area_prefix_lsa(void)
{
	cursor = ospf6_legacy_intra_area(HEX("0003", router_lsa,	     /* appendix A.4.10 */
					     "30 80 000a 20010db8 00010000", /* AC-bit */
					     "00 00 0001",		     /* no address words */
					     "80 22 0000 20010db8 00000000 00000000 00000001"));
	expect_next("2001:db8:1::/48", 0x80, 10);
	expect_next("::/0", 0, 1);
	expect_next("2001:db8::1/128", 0x22, 0);
	EXPECT(is_at_end());
}

static void reads_an_inter_area_prefix_lsa(void)
{
	cursor = ospf6_legacy_single(HEX("00 00000a", "40 01 0000 20010db8 00010002"));
	expect_next("2001:db8:1:2::/64", 0x01, 10);
	EXPECT(is_at_end());
}

static void route_tag_of_an_external_lsa_is_not_a_prefix(void)
{
	cursor = ospf6_legacy_single(HEX("05 000014", "20 08 0000 20010db8", "00000064"));
	expect_next("2001:db8::/32", 0x08, 20);
	EXPECT(is_at_end());
}

static void n_bit_is_ignored_beside_the_ac_bit(void)
{
	cursor = ospf6_legacy_single(HEX("00 00000a", "20 a2 0000 20010db8"));
	expect_next("2001:db8::/32", 0x82, 10);
}

static void stops_at_the_count(void)
{
	cursor = ospf6_legacy_intra_area(HEX("0000", router_lsa, "20 00 0000 20010db8"));
	EXPECT(is_at_end());
}

static void stops_where_the_bytes_end(void)
{
	cursor = ospf6_legacy_intra_area(HEX("ffff", router_lsa, "00 00 0000", "40 00 0000 2001"));
	expect_next("::/0", 0, 0);
	EXPECT(is_at_end());

	cursor = ospf6_legacy_intra_area(HEX("0001 2001"));
	EXPECT(is_at_end());
}

static void stops_for_good_at_an_impossible_length(void)
{
	cursor = ospf6_legacy_intra_area(HEX("0002", router_lsa, "81 00 0000", "00 00 0000"));
	EXPECT(is_at_end());
	EXPECT(is_at_end());
}

static void tells_the_prefixes_of_a_lan_from_those_of_a_router(void)
{
	struct ospf6_legacy_source source;

	source = ospf6_legacy_intra_area_source(HEX("0000 2002 00000007 0a000001"));
	EXPECT(source.of_lan);
	EXPECT_EQ(source.lan_id, 7);
	EXPECT_EQ(ntohl(source.owner), 0x0a000001);
	EXPECT(!source.of_router);

	source = ospf6_legacy_intra_area_source(HEX("0000", router_lsa));
	EXPECT(source.of_router && !source.of_lan);
	EXPECT(!ospf6_legacy_intra_area_source(HEX("0000 2001 00000007 0a000001")).of_router);
}

static void reads_a_forwarding_address_only_under_the_f_bit_and_whole(void)
{
	static const char prefix[] = "20 00 0000 20010db8";
	static const char address[] = "20010db8 00000000 00000000 00000009";
	struct ospf6_legacy_source source;

	source = ospf6_legacy_external_source(HEX("06 000014", prefix, address));
	EXPECT(source.type_2);
	EXPECT_EQ(source.forwarding_address.s6_addr[15], 9);

	source = ospf6_legacy_external_source(HEX("01 000014", prefix, address));
	EXPECT(!source.type_2 && IN6_IS_ADDR_UNSPECIFIED(&source.forwarding_address));

	source = ospf6_legacy_external_source(HEX("02 000014", prefix, "20010db8"));
	EXPECT(IN6_IS_ADDR_UNSPECIFIED(&source.forwarding_address));
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(walks_an_intra_area_prefix_lsa),
		TAP_TEST(reads_an_inter_area_prefix_lsa),
		TAP_TEST(route_tag_of_an_external_lsa_is_not_a_prefix),
		TAP_TEST(n_bit_is_ignored_beside_the_ac_bit),
		TAP_TEST(stops_at_the_count),
		TAP_TEST(stops_where_the_bytes_end),
		TAP_TEST(stops_for_good_at_an_impossible_length),
		TAP_TEST(tells_the_prefixes_of_a_lan_from_those_of_a_router),
		TAP_TEST(reads_a_forwarding_address_only_under_the_f_bit_and_whole),
	};

	return tap_run(tests, array_size(tests), wire_fixture_cleanup);
}
