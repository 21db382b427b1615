// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Prefixes and End SIDs as link-state objects.
 */
#ifndef OSPF6_EXPORT_PREFIXES_H
#define OSPF6_EXPORT_PREFIXES_H

#include "ospf6d/db/database.h"
#include "ospf6d/export/objects.h"

/* One object for each area and route type in which the router has it, and we reach the router */
extern void ospf6_te_add_prefix(struct ospf6_te_objects *objects, struct ospf6_sr_router *router,
				const struct prefix_ipv6 *prefix);
extern void ospf6_te_add_sid(struct ospf6_te_objects *objects, struct ospf6_sr_router *router,
			     const struct in6_addr *value);

#endif /* OSPF6_EXPORT_PREFIXES_H */
