// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How much of one router's advertisements we take in.
 *
 * An LSA that would take its router past a limit stays in the LSDB and is flooded, but is left
 * out of the segment routing database until there is room.
 */

#ifndef OSPF6_DB_LIMIT_H
#define OSPF6_DB_LIMIT_H

#include "ospf6d/db/database.h"

extern void ospf6_sr_limits_start(struct ospf6_sr *sr);
extern void ospf6_sr_limits_stop(struct ospf6_sr *sr);

/* Charges a decoded LSA to its router. False, with the fault counted, if there is no room. */
extern bool ospf6_sr_limits_admit(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa);
extern void ospf6_sr_limits_refund(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa);

/* Whether this very instance has been left out */
extern bool ospf6_sr_limits_exclude(struct ospf6_sr *sr, const struct ospf6_lsa *lsa);

/* The LSA is replaced or gone; so are all of an area. */
extern void ospf6_sr_limits_forget(struct ospf6_sr *sr, const struct ospf6_lsa *lsa);
extern void ospf6_sr_limits_forget_area(struct ospf6_sr *sr, const struct ospf6_area *area);

/* Calls back once for each router that has LSAs left out, with their number. */
extern void ospf6_sr_limits_each_offender(struct ospf6_sr *sr,
					  void (*visit)(in_addr_t, size_t, void *), void *arg);

/* Calls back for each LSA that was left out and now fits, and no longer counts it as left out. */
extern void ospf6_sr_limits_each_with_room(struct ospf6_sr *sr,
					   void (*visit)(struct ospf6_sr *, struct ospf6_lsa *));

#endif /* OSPF6_DB_LIMIT_H */
