// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The STAMP session with one neighbor: its probes, and the samples that their replies give.
 */

#ifndef OSPF6_LINK_SESSION_H
#define OSPF6_LINK_SESSION_H

#include "ospf6d/link/delay_filter.h"
#include "ospf6d/wire/stamp.h"

/* At the shortest probe interval, that is over three seconds. */
#define OSPF6_SESSION_PROBES 64U

/* Times are in milliseconds of the monotonic clock, unless they say "nsec". */
struct ospf6_session {
	in_addr_t neighbor;
	struct in6_addr address;

	/* By sequence number */
	struct ospf6_session_probe {
		uint64_t timestamp;
		int64_t sent;
		int64_t departure_nsec;
		bool is_answered;
	} probes[OSPF6_SESSION_PROBES];
	uint64_t sent;
	uint64_t answered;

	/* Since the last sample, or the start */
	uint32_t fruitless_probes;
	int64_t fruitless_since;

	struct ospf6_delay_samples samples;

	/* Unless the link is a LAN, which has one filter for all */
	struct ospf6_delay_filter filter;
};

enum ospf6_session_reply {
	OSPF6_REPLY_SAMPLED,
	OSPF6_REPLY_UNMATCHED,
	OSPF6_REPLY_BAD_TIMES,
};

/* The time from which the next probe is due */
extern int64_t ospf6_session_next_probe(const struct ospf6_session *session, uint32_t interval);

/* Writes the next probe, and counts it as sent. */
extern void ospf6_session_probe(struct ospf6_session *session, int64_t now, int64_t now_nsec,
				uint8_t packet[OSPF6_STAMP_SIZE]);

/* The kernel's time for a probe. False if that is not this session's. */
extern bool ospf6_session_note_departure(struct ospf6_session *session, struct ospf6_stamp_id id,
					 int64_t nsec);

extern enum ospf6_session_reply ospf6_session_take_reply(struct ospf6_session *session,
							 const struct ospf6_stamp_reply *reply,
							 int64_t now, int64_t arrival_nsec);

/* Whether it has given no sample for longer than a little loss explains */
extern bool ospf6_session_is_silent(const struct ospf6_session *session, int64_t now);

/* The probes that are overdue: in all, and as a percentage of the last ones */
extern uint64_t ospf6_session_lost(const struct ospf6_session *session, int64_t now,
				   unsigned int *percent);

#endif /* OSPF6_LINK_SESSION_H */
