// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Checking an explicit segment list against the database (RFC 9256 section 5.1).
 */

#ifndef OSPF6_POLICY_EXPLICIT_H
#define OSPF6_POLICY_EXPLICIT_H

#include "ospf6d/policy/endpoint.h"
#include "ospf6d/policy/stacks.h"

/* Compressed SIDs share segments, so there can be more SIDs than zebra takes segments. */
#define OSPF6_EXPLICIT_SIDS_MAX 16

/* Compared as bytes, so start from zeros. */
struct ospf6_explicit_list {
	uint8_t number;
	uint8_t weight;
	/* Only the first SID has to be reached. The others may be unknown to the IGP. */
	bool is_unchecked;
	uint8_t sid_count;
	struct in6_addr sids[OSPF6_EXPLICIT_SIDS_MAX];
};

struct ospf6_explicit_answer {
	struct ospf6_verdict verdict;
	/* How many of its SIDs the database could not confirm */
	uint8_t unconfirmed;
	struct srv6_policy_list stacks;
	/* The addresses that it rests on, in containers too (darr) */
	struct in6_addr *basis;
};

/* The endpoint's router may be zero. */
extern void ospf6_explicit_check(struct ospf6_sr *sr, const struct ospf6_explicit_list *list,
				 const struct ospf6_endpoint *endpoint,
				 struct ospf6_explicit_answer *answer);

#endif /* OSPF6_POLICY_EXPLICIT_H */
