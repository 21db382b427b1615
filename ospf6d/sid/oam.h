// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Answering ping and traceroute to our End SIDs (RFC 9259 section 2.2).
 */

#ifndef OSPF6_SID_OAM_H
#define OSPF6_SID_OAM_H

#include "ospf6d/core/instance.h"
#include "ospf6d/sid/oam_socket.h"

struct ospf6_oam {
	/* -1 while they are closed */
	int listener;
	int sender;
	vrf_id_t vrf_id;
	struct event *t_read;

	/* The SIDs that the listener's filter has */
	struct ospf6_oam_sids sids;

	/* Why the sockets do not work, or 0 */
	int error;

	/* In that second */
	unsigned int answers_left;
	unsigned int reads_left;
	time_t second;

	struct ospf6_oam_counters {
		uint64_t answered;
		uint64_t ignored;
		uint64_t over_rate;
	} counters;
};

/* Follows the SIDs that are installed. "sr->oam" is NULL until there has been one. */
extern void ospf6_oam_reconcile(struct ospf6_sr *sr);
extern void ospf6_oam_stop(struct ospf6_sr *sr);

#endif /* OSPF6_SID_OAM_H */
