// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading from the database the SIDs that the repairs of one algorithm may use.
 */

#ifndef OSPF6_PROTECT_REPAIR_SIDS_H
#define OSPF6_PROTECT_REPAIR_SIDS_H

#include "ospf6d/protect/repair_algo.h"

/* False, with nothing to close, if we have no paths in it. Algorithms 0 and 1 count as one. */
extern bool ospf6_repair_algo_open(struct ospf6_repair_algo *algo, struct ospf6_area *area,
				   uint8_t algorithm, bool mpls);

/* Reads one more of the routers that must be read before a search. False when none is left. */
extern bool ospf6_repair_algo_read(struct ospf6_repair_algo *algo);

#endif /* OSPF6_PROTECT_REPAIR_SIDS_H */
