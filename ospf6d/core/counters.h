// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Counting and logging what other routers send that we do not use, and our log references.
 */

#ifndef OSPF6_CORE_COUNTERS_H
#define OSPF6_CORE_COUNTERS_H

#include "lib/ferr.h"

#include "ospf6d/core/instance.h"

enum ospf6_sr_log_ref {
	EC_OSPF6_SR_IGNORED = OSPFV3_FERR_START,
	EC_OSPF6_SR_SID,
	EC_OSPF6_SR_STATE,
	EC_OSPF6_SR_PROBLEM,
	EC_OSPF6_MAX_LSA,
	EC_OSPF6_STAMP,
};

/* The LSA that a fault is found in. All but the router are in host order. */
struct ospf6_sr_lsa_id {
	struct ospf6_sr *sr;
	uint16_t type;
	uint32_t id;
	in_addr_t router;
	uint32_t sequence;
};

extern void ospf6_sr_log_refs_init(void);
extern void ospf6_sr_counters_start(struct ospf6_sr *sr);
extern void ospf6_sr_counters_stop(struct ospf6_sr *sr);

/* Fits struct ospf6_report, with a struct ospf6_sr_lsa_id as the argument. */
extern void ospf6_sr_count(void *arg, enum ospf6_fault fault, const char *detail);

/* For a fault that has a log line of its own */
extern void ospf6_sr_count_quietly(struct ospf6_sr *sr, enum ospf6_fault fault);

extern uint64_t ospf6_sr_counter(const struct ospf6_sr *sr, enum ospf6_fault fault);

#endif /* OSPF6_CORE_COUNTERS_H */
