// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Repairs over SR-MPLS: the SIDs that they may use, and their label stacks.
 */

#ifndef OSPF6_PROTECT_REPAIR_LABELS_H
#define OSPF6_PROTECT_REPAIR_LABELS_H

#include "ospf6d/protect/repair_algo.h"
#include "ospf6d/route/prefix_label.h"

/* Adds the router's node SID and Adj-SIDs to "algo", or notes that it takes no labels. */
extern void ospf6_repair_labels_read(struct ospf6_repair_algo *algo,
				     struct ospf6_sr_router *router, uint32_t node);

/*
 * With "destination", which may be NULL, the stack ends in that prefix's label.
 * NULL if a router has no label for an index that it would get.
 */
extern struct ospf6_repair *ospf6_repair_labels_new(const struct ospf6_repair_algo *algo,
						    const struct path_repair *path,
						    const struct ospf6_prefix_label *destination,
						    unsigned int scope);

#endif /* OSPF6_PROTECT_REPAIR_LABELS_H */
