// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Probes to a SID, against bytes written from RFC 8200, RFC 8754 and RFC 4443.
 */

#include <zebra.h>

#include "ospf6d/wire/probe.h"

#include "wire_fixture.h"

static const char source[] = "20010db8 00000000 00000000 00000001";
static const char sid[] = "fc000000 00020000 00000000 00000000";
static const char echo[] = "80 00 abcd 0102 0304 cafe";

static struct ospf6_probe probe;

static bool decode(struct ospf6_bytes packet)
{
	return ospf6_probe_decode(packet, &probe);
}

static const char *header(void)
{
	return to_hex((struct ospf6_bytes){ probe.header, sizeof(probe.header) });
}

static void echo_is_answered_with_its_data_and_without_link_padding(void)
{
	EXPECT(decode(HEX("60000000 000a 3a 40", source, sid, echo, "0000")));
	EXPECT_ADDRESS(&probe.source, "2001:db8::1");
	EXPECT_ADDRESS(&probe.target, "fc00:0:2::");
	EXPECT_STR(header(), "8100000001020304");
	EXPECT_STR(to_hex(probe.body), "cafe");
}

static void udp_is_quoted_as_far_as_the_least_mtu_allows(void)
{
	struct stream *s = new_stream(1500);
	struct ospf6_bytes head = HEX("60000000 0578 11 01", source, sid);

	stream_put(s, head.data, head.length);
	stream_put(s, NULL, 0x578);
	EXPECT(decode(intact(s)));
	EXPECT_STR(header(), "0104000000000000");
	EXPECT_EQ(probe.body.length, 1280 - 40 - 8);
	EXPECT_EQ(probe.body.data[0], 0x60);
}

static void srh_must_have_no_segment_left(void)
{
	EXPECT(decode(HEX("60000000 0022 2b 40", source, sid, "3a 02 04 00 00000000", sid, echo)));
	EXPECT(!decode(HEX("60000000 0022 2b 40", source, sid, "3a 02 04 01 00000000", sid, echo)));
	EXPECT(!decode(HEX("60000000 0022 2b 40", source, sid, "3a 02 03 00 00000000", sid, echo)));
	EXPECT(!decode(HEX("60000000 0022 2b 40", source, sid, "3a 09 04 00 00000000", sid, echo)));
}

static void one_outer_header_is_looked_through(void)
{
	const char *inner = "60000000 000a 3a 40";

	EXPECT(decode(HEX("60000000 0032 29 40", source, source, inner, source, sid, echo)));
	EXPECT_ADDRESS(&probe.outer, "2001:db8::1");
	EXPECT_ADDRESS(&probe.target, "fc00:0:2::");
	EXPECT(!decode(HEX("60000000 005a 29 40", source, sid, "60000000 0032 29 40", source, sid,
			   inner, source, sid, echo)));
}

static void other_messages_and_sources_get_no_answer(void)
{
	static const char *const sources[] = {
		"00000000 00000000 00000000 00000000", "00000000 00000000 00000000 00000001",
		"ff020000 00000000 00000000 00000001", "fe800000 00000000 00000000 00000001",
		"00000000 00000000 0000ffff 0a000001",
	};

	for (size_t i = 0; i < array_size(sources); i++)
		EXPECT(!decode(HEX("60000000 000a 3a 40", sources[i], sid, echo)));
	EXPECT(!decode(HEX("60000000 0008 3a 40", source, sid, "81 00 abcd 0102 0304")));
	EXPECT(!decode(HEX("60000000 000a 06 40", source, sid, echo)));
}

static void packet_that_is_cut_short_gets_no_answer(void)
{
	struct stream *s = new_stream(128);
	struct ospf6_bytes whole = HEX("60000000 0022 2b 40", source, sid, "3a 02 04 00 00000000",
				       sid, echo);

	stream_put(s, whole.data, whole.length);
	for (size_t length = 0; length < stream_get_endp(s); length++)
		EXPECT(!decode(exact_copy(STREAM_DATA(s), length)));
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(echo_is_answered_with_its_data_and_without_link_padding),
		TAP_TEST(udp_is_quoted_as_far_as_the_least_mtu_allows),
		TAP_TEST(srh_must_have_no_segment_left),
		TAP_TEST(one_outer_header_is_looked_through),
		TAP_TEST(other_messages_and_sources_get_no_answer),
		TAP_TEST(packet_that_is_cut_short_gets_no_answer),
	};

	return tap_run(tests, array_size(tests), wire_fixture_cleanup);
}
