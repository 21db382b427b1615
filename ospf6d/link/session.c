// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The STAMP session with one neighbor: its probes, and the samples that their replies give.
 */

#include <zebra.h>

#include "ospf6d/link/session.h"

/* A new link is probed this fast until it has a value, or has stayed silent for so many probes. */
#define HURRIED_MSEC  100U
#define SILENT_PROBES 10U

#define SILENT_MSEC  5000
#define OVERDUE_MSEC 2000

/* Over a longer time, the drift between the two clocks would show. */
#define RESIDENCE_MAX_NSEC 1000000000

/* Probes go at multiples of their interval, so that one wake-up serves all links. */
int64_t ospf6_session_next_probe(const struct ospf6_session *session, uint32_t interval)
{
	if (!session->sent)
		return 0;

	if (session->samples.count < OSPF6_DELAY_RECENT && session->fruitless_probes < SILENT_PROBES)
		interval = MIN(interval, HURRIED_MSEC);
	return (session->probes[(session->sent - 1) % OSPF6_SESSION_PROBES].sent / interval + 1) *
	       interval;
}

void ospf6_session_probe(struct ospf6_session *session, int64_t now, int64_t now_nsec,
			 uint8_t packet[OSPF6_STAMP_SIZE])
{
	struct ospf6_stamp_id id = { session->sent, ospf6_stamp_timestamp(now_nsec) };

	if (!session->sent)
		session->fruitless_since = now;
	session->fruitless_probes += session->fruitless_probes < SILENT_PROBES;
	session->probes[session->sent++ % OSPF6_SESSION_PROBES] =
		(struct ospf6_session_probe){ id.timestamp, now, now_nsec };
	ospf6_stamp_encode_probe(packet, id);
}

/* NULL unless it is waiting for its reply */
static struct ospf6_session_probe *probe_of(struct ospf6_session *session, struct ospf6_stamp_id id)
{
	struct ospf6_session_probe *probe = &session->probes[id.sequence % OSPF6_SESSION_PROBES];
	uint32_t age = (uint32_t)session->sent - 1 - id.sequence;

	if (age >= MIN(session->sent, OSPF6_SESSION_PROBES) || probe->timestamp != id.timestamp)
		return NULL;
	return probe->is_answered ? NULL : probe;
}

bool ospf6_session_note_departure(struct ospf6_session *session, struct ospf6_stamp_id id,
				  int64_t nsec)
{
	struct ospf6_session_probe *probe = probe_of(session, id);

	/* A VLAN and the device under it each give one. The first is before every queue. */
	if (probe && nsec && ospf6_stamp_timestamp(probe->departure_nsec) == probe->timestamp)
		probe->departure_nsec = nsec;
	return probe;
}

enum ospf6_session_reply ospf6_session_take_reply(struct ospf6_session *session,
						  const struct ospf6_stamp_reply *reply,
						  int64_t now, int64_t arrival_nsec)
{
	struct ospf6_session_probe *probe = probe_of(session, reply->probe);
	int64_t in_flight;

	if (!probe)
		return OSPF6_REPLY_UNMATCHED;

	probe->is_answered = true;
	session->answered++;
	in_flight = arrival_nsec - probe->departure_nsec - reply->residence_nsec;
	if (in_flight < 0 || reply->residence_nsec < 0 || reply->residence_nsec > RESIDENCE_MAX_NSEC)
		return OSPF6_REPLY_BAD_TIMES;

	ospf6_delay_samples_add(&session->samples, MIN(in_flight / 2 / 1000, (int64_t)UINT32_MAX));
	session->fruitless_probes = 0;
	session->fruitless_since = now;
	return OSPF6_REPLY_SAMPLED;
}

bool ospf6_session_is_silent(const struct ospf6_session *session, int64_t now)
{
	return session->fruitless_probes >= SILENT_PROBES &&
	       now - session->fruitless_since >= SILENT_MSEC;
}

uint64_t ospf6_session_lost(const struct ospf6_session *session, int64_t now, unsigned int *percent)
{
	unsigned int awaited = 0, due = 0, overdue = 0;

	for (size_t i = 0; i < MIN(session->sent, OSPF6_SESSION_PROBES); i++) {
		bool is_due = now - session->probes[i].sent >= OVERDUE_MSEC;

		due += is_due;
		overdue += is_due && !session->probes[i].is_answered;
		awaited += !is_due && !session->probes[i].is_answered;
	}
	*percent = due ? (100 * overdue + due / 2) / due : 0;
	return session->sent - session->answered - awaited;
}
