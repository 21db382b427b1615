// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * STAMP's packets, against bytes written from RFC 8762; and a session's samples and losses.
 */

#include <zebra.h>

#include "ospf6d/link/session.h"

#include "wire_fixture.h"

#define USEC   1000LL
#define SECOND 1000000000LL
#define TODAY  (1800000000 * SECOND)

static const char zeros_28[] = "00000000 00000000 00000000 00000000 00000000 00000000 00000000";

static const char *hex_of(const uint8_t *data, size_t length)
{
	return to_hex((struct ospf6_bytes){ data, length });
}

static void timestamp_counts_from_1900_and_wraps_in_2036(void)
{
	EXPECT_EQ(ospf6_stamp_timestamp(SECOND / 2), 0x83aa7e8080000000);
	EXPECT_EQ(ospf6_stamp_timestamp(2085978497 * SECOND), 0x0000000100000000);
}

static void probe_has_44_octets(void)
{
	struct ospf6_bytes wanted = HEX("01020304 e0000000 80000000 0c01 0000", zeros_28);
	uint8_t packet[OSPF6_STAMP_SIZE];

	ospf6_stamp_encode_probe(packet, (struct ospf6_stamp_id){ 0x01020304, 0xe000000080000000 });
	EXPECT_EQ(wanted.length, sizeof(packet));
	EXPECT(!memcmp(packet, wanted.data, sizeof(packet)));
}

static void reply_quotes_the_probe_and_keeps_its_padding(void)
{
	struct ospf6_bytes probe = HEX("00000007 aaaaaaaa bbbbbbbb 4102 0009",
				       "ffffffff ffffffff ffffffff ffffffff ffffffff ffffffff ffffffff",
				       "cafe");
	uint8_t packet[46];

	memcpy(packet, probe.data, sizeof(packet));
	EXPECT(ospf6_stamp_reflect(packet, sizeof(packet), 64, 0x1111111122222222, 0x3333333344444444));
	EXPECT_STR(hex_of(packet, 24), "0000000733333333444444440c0100091111111122222222");
	EXPECT_STR(hex_of(packet + 24, 22), "00000007aaaaaaaabbbbbbbb4102000040000000cafe");
}

static void reply_is_never_longer_than_its_probe(void)
{
	for (size_t length = 0; length < OSPF6_STAMP_SIZE; length++) {
		uint8_t packet[OSPF6_STAMP_SIZE];

		memset(packet, 0xee, sizeof(packet));
		EXPECT_EQ(ospf6_stamp_reflect(packet, length, 1, 2, 3), length >= 41);
		EXPECT_EQ(packet[length], 0xee);
	}
}

static int64_t residence_of(const char *sent, const char *error, const char *received)
{
	struct ospf6_stamp_reply reply;

	EXPECT(ospf6_stamp_decode_reply(HEX("00000063", sent, error, "0000", received,
					    "00000007 aaaaaaaa bbbbbbbb 0001 0000 ff"),
					&reply));
	EXPECT_EQ(reply.probe.sequence, 7);
	EXPECT_EQ(reply.probe.timestamp, 0xaaaaaaaabbbbbbbb);
	return reply.residence_nsec;
}

static void residence_is_read_in_both_formats(void)
{
	EXPECT_EQ(residence_of("00000005 40000000", "0001", "00000004 c0000000"), SECOND / 2);
	EXPECT_EQ(residence_of("00000000 00000000", "0001", "ffffffff c0000000"), SECOND / 4);
	EXPECT_EQ(residence_of("00000004 00000000", "0001", "00000004 80000000"), -SECOND / 2);
	EXPECT_EQ(residence_of("00000005 00000001", "4001", "00000004 3b9ac9ff"), 2);
}

static void reply_that_is_cut_short_is_refused(void)
{
	static const uint8_t packet[OSPF6_STAMP_SIZE];
	struct ospf6_stamp_reply reply;

	for (size_t length = 0; length <= sizeof(packet); length++)
		EXPECT_EQ(ospf6_stamp_decode_reply(exact_copy(packet, length), &reply), length >= 38);
}

/* The two clocks are one here. */
static struct ospf6_stamp_id send_probe(struct ospf6_session *session, int64_t msec)
{
	uint8_t packet[OSPF6_STAMP_SIZE];

	ospf6_session_probe(session, msec, TODAY + msec * 1000 * USEC, packet);
	return ospf6_stamp_decode_probe((struct ospf6_bytes){ packet, sizeof(packet) });
}

static enum ospf6_session_reply answer(struct ospf6_session *session, struct ospf6_stamp_id id,
				       int64_t held_usec, int64_t arrival_usec)
{
	return ospf6_session_take_reply(session, &(struct ospf6_stamp_reply){ id, held_usec * USEC },
					arrival_usec / 1000, TODAY + arrival_usec * USEC);
}

static void sample_is_half_the_round_trip_less_the_residence(void)
{
	struct ospf6_session session = {};
	struct ospf6_stamp_id id = send_probe(&session, 0);

	EXPECT(ospf6_session_note_departure(&session, id, TODAY + 1000 * USEC));
	EXPECT(ospf6_session_note_departure(&session, id, TODAY + 2000 * USEC));
	EXPECT_EQ(answer(&session, id, 50000, 57000), OSPF6_REPLY_SAMPLED);
	EXPECT_EQ(ospf6_delay_sample(&session.samples, 0), 3000);
}

static void only_the_first_true_reply_counts(void)
{
	struct ospf6_session session = {};
	struct ospf6_stamp_id id = {}, old;

	EXPECT_EQ(answer(&session, id, 0, 100), OSPF6_REPLY_UNMATCHED);
	old = send_probe(&session, 0);
	for (unsigned int i = 0; i < OSPF6_SESSION_PROBES; i++)
		id = send_probe(&session, 0);

	EXPECT_EQ(answer(&session, old, 0, 100), OSPF6_REPLY_UNMATCHED);
	EXPECT_EQ(answer(&session, (struct ospf6_stamp_id){ id.sequence, 1 }, 0, 100),
		  OSPF6_REPLY_UNMATCHED);
	EXPECT_EQ(answer(&session, id, 0, 100), OSPF6_REPLY_SAMPLED);
	EXPECT_EQ(answer(&session, id, 0, 100), OSPF6_REPLY_UNMATCHED);
	EXPECT_EQ(session.samples.count, 1);
}

static void impossible_times_give_no_sample(void)
{
	struct ospf6_session session = {};

	EXPECT_EQ(answer(&session, send_probe(&session, 0), 200, 100), OSPF6_REPLY_BAD_TIMES);
	EXPECT_EQ(answer(&session, send_probe(&session, 0), -1, 100), OSPF6_REPLY_BAD_TIMES);
	EXPECT_EQ(answer(&session, send_probe(&session, 0), 1000001, 2000000), OSPF6_REPLY_BAD_TIMES);
	EXPECT_EQ(session.samples.count, 0);
}

static void new_session_hurries_only_for_a_while(void)
{
	struct ospf6_session silent = {}, answering = {};
	int64_t now = 0;

	for (int i = 0; i < 11; i++) {
		now = ospf6_session_next_probe(&silent, 1000);
		EXPECT_EQ(now, i * 100);
		EXPECT(!ospf6_session_is_silent(&silent, now));
		send_probe(&silent, now);
	}
	EXPECT_EQ(ospf6_session_next_probe(&silent, 1000), 2000);
	EXPECT(ospf6_session_is_silent(&silent, 5000));

	for (now = 0; now < 500; now += 100)
		answer(&answering, send_probe(&answering, now), 0, now * 1000 + 10);
	EXPECT_EQ(ospf6_session_next_probe(&answering, 1000), 1000);
}

static void probe_is_lost_after_two_seconds(void)
{
	struct ospf6_session session = {};
	unsigned int percent;

	for (int64_t second = 0; second < 100; second++) {
		struct ospf6_stamp_id id = send_probe(&session, second * 1000);

		if (second % 4 != 3)
			answer(&session, id, 0, second * 1000000 + 10);
	}
	EXPECT_EQ(ospf6_session_lost(&session, 100000, &percent), 24);
	EXPECT_EQ(ospf6_session_lost(&session, 101000, &percent), 25);
	EXPECT_EQ(percent, 25);
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(timestamp_counts_from_1900_and_wraps_in_2036),
		TAP_TEST(probe_has_44_octets),
		TAP_TEST(reply_quotes_the_probe_and_keeps_its_padding),
		TAP_TEST(reply_is_never_longer_than_its_probe),
		TAP_TEST(residence_is_read_in_both_formats),
		TAP_TEST(reply_that_is_cut_short_is_refused),
		TAP_TEST(sample_is_half_the_round_trip_less_the_residence),
		TAP_TEST(only_the_first_true_reply_counts),
		TAP_TEST(impossible_times_give_no_sample),
		TAP_TEST(new_session_hurries_only_for_a_while),
		TAP_TEST(probe_is_lost_after_two_seconds),
	};

	return tap_run(tests, array_size(tests), wire_fixture_cleanup);
}
