// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The test packets of STAMP in unauthenticated mode (RFC 8762), which TWAMP Light shares.
 */

#include <zebra.h>

#include "ospf6d/wire/stamp.h"

#define NSEC_PER_SECOND	 1000000000LL
#define NTP_TO_UNIX_DAYS 25567LL

/* Section 4.2.1. Ours is in NTP format, not synchronized, and good to 2^-20 seconds. */
#define ERROR_IS_PTP 0x4000
#define OUR_ERROR    0x0c01

/* The first three fields of either kind of packet. A reply quotes those of its probe. */
#define HEAD_SIZE 14U

/* Section 4.3.1 */
#define SSID_AT	     14U
#define RECEIVED_AT  16U
#define QUOTE_AT     24U
#define HOP_LIMIT_AT 40U

uint64_t ospf6_stamp_timestamp(int64_t nsec)
{
	uint64_t seconds = nsec / NSEC_PER_SECOND + NTP_TO_UNIX_DAYS * 24 * 3600;

	return seconds << 32 | ((uint64_t)(nsec % NSEC_PER_SECOND) << 32) / NSEC_PER_SECOND;
}

static uint64_t get64(struct ospf6_bytes *bytes)
{
	uint64_t high = ospf6_bytes_get32(bytes);

	return high << 32 | ospf6_bytes_get32(bytes);
}

static void put(uint8_t *at, uint64_t value, size_t size)
{
	for (; size; value >>= 8)
		at[--size] = (uint8_t)value;
}

void ospf6_stamp_encode_probe(uint8_t packet[OSPF6_STAMP_SIZE], struct ospf6_stamp_id id)
{
	memset(packet, 0, OSPF6_STAMP_SIZE);
	put(packet, id.sequence, 4);
	put(packet + 4, id.timestamp, 8);
	put(packet + 12, OUR_ERROR, 2);
}

struct ospf6_stamp_id ospf6_stamp_decode_probe(struct ospf6_bytes packet)
{
	uint32_t sequence = ospf6_bytes_get32(&packet);

	return (struct ospf6_stamp_id){ sequence, get64(&packet) };
}

/* The seconds may have wrapped in between. The fraction of PTP's format is in nanoseconds. */
static int64_t nsec_between(uint64_t from, uint64_t to, bool is_ptp)
{
	int32_t seconds = (int32_t)(uint32_t)((to >> 32) - (from >> 32));
	int64_t fraction = (int64_t)(uint32_t)to - (uint32_t)from;

	return seconds * NSEC_PER_SECOND +
	       (is_ptp ? fraction : fraction * NSEC_PER_SECOND / (1LL << 32));
}

bool ospf6_stamp_decode_reply(struct ospf6_bytes packet, struct ospf6_stamp_reply *reply)
{
	uint64_t sent = ospf6_stamp_decode_probe(packet).timestamp;
	bool is_ptp;

	if (packet.length < QUOTE_AT + HEAD_SIZE)
		return false;

	ospf6_bytes_skip(&packet, HEAD_SIZE - sizeof(uint16_t));
	is_ptp = ospf6_bytes_get16(&packet) & ERROR_IS_PTP;
	ospf6_bytes_skip(&packet, RECEIVED_AT - SSID_AT);
	reply->residence_nsec = nsec_between(get64(&packet), sent, is_ptp);
	reply->probe = ospf6_stamp_decode_probe(packet);
	return true;
}

bool ospf6_stamp_may_be_reply(struct ospf6_bytes packet)
{
	uint64_t sent = ospf6_stamp_decode_probe(packet).timestamp, received;

	ospf6_bytes_skip(&packet, RECEIVED_AT);
	received = get64(&packet);
	return received && llabs(nsec_between(received, sent, false)) < 3600 * NSEC_PER_SECOND;
}

bool ospf6_stamp_reflect(uint8_t *packet, size_t length, uint8_t hop_limit, uint64_t received,
			 uint64_t sent)
{
	uint8_t reply[OSPF6_STAMP_SIZE];

	if (length < OSPF6_STAMP_REPLY_MIN)
		return false;

	ospf6_stamp_encode_probe(reply, (struct ospf6_stamp_id){ 0, sent });
	memcpy(reply, packet, sizeof(uint32_t));
	/* RFC 8972 section 3 */
	memcpy(reply + SSID_AT, packet + SSID_AT, sizeof(uint16_t));
	put(reply + RECEIVED_AT, received, sizeof(received));
	memcpy(reply + QUOTE_AT, packet, HEAD_SIZE);
	reply[HOP_LIMIT_AT] = hop_limit;
	memcpy(packet, reply, MIN(length, sizeof(reply)));
	return true;
}
