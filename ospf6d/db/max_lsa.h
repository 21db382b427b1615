// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "max-lsa": how much one router may put into the LSDBs. It needs no segment routing.
 */

#ifndef OSPF6_DB_MAX_LSA_H
#define OSPF6_DB_MAX_LSA_H

#include "ospf6d/core/instance.h"

#define OSPF6_MAX_LSA_DEFAULT 50000U

/* A router that is past the limit, or has LSAs that wait for room */
struct ospf6_max_lsa_offender {
	in_addr_t router;
	uint64_t held;

	/* Of the neighbor that offers the most */
	size_t waiting;
};

/* Lowering the limit takes nothing out of the LSDBs. */
extern void ospf6_max_lsa_set(struct ospf6 *ospf6, uint32_t limit);
extern uint32_t ospf6_max_lsa_get(const struct ospf6 *ospf6);
extern void ospf6_max_lsa_stop(struct ospf6 *ospf6);

/* False if the LSA, which the neighbor has described or sent, has to stay out of the LSDB. */
extern bool ospf6_max_lsa_admit(struct ospf6_neighbor *from, struct ospf6_lsa *lsa,
				struct ospf6_lsdb *lsdb);

/* One instance takes another's place in an LSDB. Either may be NULL. */
extern void ospf6_max_lsa_replace(struct ospf6 *ospf6, struct ospf6_lsa *old,
				  struct ospf6_lsa *lsa);
extern void ospf6_max_lsa_follow_neighbor(struct ospf6_neighbor *neighbor);
extern void ospf6_max_lsa_follow_interface(struct ospf6_interface *oi);

extern uint64_t ospf6_max_lsa_refusals(const struct ospf6 *ospf6);

/* Finds the offender after this one. Start with zeros. */
extern bool ospf6_max_lsa_next_offender(const struct ospf6 *ospf6,
					struct ospf6_max_lsa_offender *offender);

#endif /* OSPF6_DB_MAX_LSA_H */
