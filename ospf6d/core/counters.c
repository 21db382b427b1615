// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Counting and logging what other routers send that we do not use, and our log references.
 */

#include <zebra.h>

#include "ospf6d/core/counters.h"

/* At most one line for each kind of fault in this time */
#define LOG_INTERVAL_SECONDS 10

struct tally {
	uint64_t count;
	uint64_t unlogged;
	time_t quiet_until;
};

struct ospf6_sr_counters {
	struct tally tallies[OSPF6_FAULT_COUNT];
};

static struct log_ref log_refs[] = {
	{
		.code = EC_OSPF6_SR_IGNORED,
		.title = "Segment routing information ignored",
		.description = "An LSA holds something that is malformed or must not be used.",
		.suggestion =
			"Inspect it with 'show ipv6 ospf6 database detail', and correct the router that sent it.",
	},
	{
		.code = EC_OSPF6_SR_SID,
		.title = "Local SID not installed",
		.description = "zebra or the data plane did not accept one of this router's SIDs.",
		.suggestion =
			"'show ipv6 ospf6 segment-routing srv6' names the cause and the remedy.",
	},
	{
		.code = EC_OSPF6_SR_STATE,
		.title = "Saved SIDs ignored",
		.description =
			"The segment routing part of ospf6d's state file is damaged, or from a later release.",
		.suggestion =
			"It is written anew. Automatic SIDs may have other values than before the restart.",
	},
	{
		.code = EC_OSPF6_SR_PROBLEM,
		.title = "Segment routing problem",
		.description =
			"A setting of this router or of another keeps segment routing from working as intended.",
		.suggestion =
			"Apply the remedy in the message. 'show ipv6 ospf6 segment-routing srv6' and 'mpls' list the present problems.",
	},
	{
		.code = EC_OSPF6_MAX_LSA,
		.title = "LSA refused by max-lsa",
		.description = "A router advertises more than 'max-lsa' lets into the database.",
		.suggestion =
			"'show ipv6 ospf6 max-lsa' names the router. Have it advertise less, or raise the limit on every router.",
	},
	{
		.code = EC_OSPF6_STAMP,
		.title = "Delay probe not answered",
		.description = "The STAMP reflector has ignored a packet. An interface logs one a minute.",
		.suggestion =
			"'show ipv6 ospf6 delay-measurement' counts them by cause. Correct the sender.",
	},
	{
		.code = END_FERR,
	},
};

void ospf6_sr_count(void *arg, enum ospf6_fault fault, const char *detail)
{
	const struct ospf6_sr_lsa_id *lsa_id = arg;
	struct tally *tally = &lsa_id->sr->counters->tallies[fault];
	struct in_addr id = { htonl(lsa_id->id) };
	time_t now = monotime(NULL);
	char line[400];

	tally->count++;
	if (now < tally->quiet_until) {
		tally->unlogged++;
		return;
	}

	snprintfrr(line, sizeof(line),
		   "SR: [%s Id:%pI4 Adv:%pI4] seq %#x in VRF %s: %s: %s (%" PRIu64
		   " more since the last such message)",
		   ospf6_lstype_name(htons(lsa_id->type)), &id, &lsa_id->router, lsa_id->sequence,
		   lsa_id->sr->ospf6->name, ospf6_fault_text(fault), detail, tally->unlogged);
	tally->unlogged = 0;
	tally->quiet_until = now + LOG_INTERVAL_SECONDS;

	/* Routers with more features than ours do nothing wrong. */
	if (fault == OSPF6_FAULT_UNKNOWN_TLV || fault == OSPF6_FAULT_UNSUPPORTED_ALGORITHM ||
	    fault == OSPF6_FAULT_OTHER_APPLICATION || fault == OSPF6_FAULT_UNKNOWN_BEHAVIOR)
		zlog_info("%s", line);
	else
		flog_warn(EC_OSPF6_SR_IGNORED, "%s", line);
}

void ospf6_sr_count_quietly(struct ospf6_sr *sr, enum ospf6_fault fault)
{
	sr->counters->tallies[fault].count++;
}

uint64_t ospf6_sr_counter(const struct ospf6_sr *sr, enum ospf6_fault fault)
{
	return sr->counters->tallies[fault].count;
}

void ospf6_sr_counters_start(struct ospf6_sr *sr)
{
	sr->counters = XCALLOC(MTYPE_OSPF6_SR, sizeof(*sr->counters));
}

void ospf6_sr_counters_stop(struct ospf6_sr *sr)
{
	XFREE(MTYPE_OSPF6_SR, sr->counters);
}

void ospf6_sr_log_refs_init(void)
{
	log_ref_add(log_refs);
}
