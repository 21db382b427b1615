// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Counting and logging what other routers send that we do not use.
 */

#ifndef OSPF6_SR_AUDIT_H
#define OSPF6_SR_AUDIT_H

#include "lib/ferr.h"

#include "ospf6d/db/database.h"

enum ospf6_sr_log_ref {
	EC_OSPF6_SR_IGNORED = OSPFV3_FERR_START,
	EC_OSPF6_SR_SID,
	EC_OSPF6_SR_STATE,
	EC_OSPF6_SR_PROBLEM,
};

/* The LSA that a fault is found in. All but the router are in host order. */
struct ospf6_sr_witness {
	struct ospf6_sr *sr;
	uint16_t type;
	uint32_t id;
	in_addr_t router;
	uint32_t sequence;
};

extern void ospf6_sr_audit_init(void);
extern void ospf6_sr_audit_start(struct ospf6_sr *sr);
extern void ospf6_sr_audit_stop(struct ospf6_sr *sr);

/* Fits struct ospf6_report, with a struct ospf6_sr_witness as the argument. */
extern void ospf6_sr_audit_count(void *arg, enum ospf6_fault fault, const char *detail);

/* Counts once for each instance of the advertisement. */
extern void ospf6_sr_audit_relayed_in_part(struct ospf6_sr *sr, struct ospf6_sr_advert *advert);

/*
 * Looks for faults between a router's LSAs, or every router's, once those have had time to
 * arrive. The rules apply at once; only the counting waits.
 */
extern void ospf6_sr_audit_router(struct ospf6_sr *sr, in_addr_t id);
extern void ospf6_sr_audit_all(struct ospf6_sr *sr);

/* The same for the labels alone */
extern void ospf6_sr_audit_schedule(struct ospf6_sr *sr);

extern uint64_t ospf6_sr_audit_counter(const struct ospf6_sr *sr, enum ospf6_fault fault);

#endif /* OSPF6_SR_AUDIT_H */
