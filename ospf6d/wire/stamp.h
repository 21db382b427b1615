// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The test packets of STAMP in unauthenticated mode (RFC 8762), which TWAMP Light shares.
 */

#ifndef OSPF6_WIRE_STAMP_H
#define OSPF6_WIRE_STAMP_H

#include "ospf6d/wire/tlv.h"

#define OSPF6_STAMP_PORT 862
#define OSPF6_STAMP_SIZE 44U

/* The shortest reply of TWAMP Light. It lacks only the last MBZ octets. */
#define OSPF6_STAMP_REPLY_MIN 41U

/* What tells a probe from others, and comes back in its reply */
struct ospf6_stamp_id {
	uint32_t sequence;
	uint64_t timestamp;
};

struct ospf6_stamp_reply {
	struct ospf6_stamp_id probe;

	/* How long the reflector says that it has held the probe. It may be negative. */
	int64_t residence_nsec;
};

/* The NTP timestamp of a time since 1970 */
extern uint64_t ospf6_stamp_timestamp(int64_t nsec);

extern void ospf6_stamp_encode_probe(uint8_t packet[OSPF6_STAMP_SIZE], struct ospf6_stamp_id id);
extern struct ospf6_stamp_id ospf6_stamp_decode_probe(struct ospf6_bytes packet);

/* False if it is too short. */
extern bool ospf6_stamp_decode_reply(struct ospf6_bytes packet, struct ospf6_stamp_reply *reply);

/* Whether it has a likely Receive Timestamp, where a probe has zeros or padding */
extern bool ospf6_stamp_may_be_reply(struct ospf6_bytes packet);

/*
 * Turns a probe into its reply, as a stateless reflector does. That has the same length, so it is
 * false for a probe that is shorter than a reply.
 */
extern bool ospf6_stamp_reflect(uint8_t *packet, size_t length, uint8_t hop_limit,
				uint64_t received, uint64_t sent);

#endif /* OSPF6_WIRE_STAMP_H */
