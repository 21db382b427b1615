// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ospf6d's routes, border routers and redistributed routes, in slices.
 */

#ifndef OSPF6_MGMT_LIST_ROUTES_H
#define OSPF6_MGMT_LIST_ROUTES_H

#include "ospf6d/core/base.h"

/* The first route of the prefix that follows "last", and sets that. It starts with no family. */
extern struct ospf6_route *ospf6_route_after(struct ospf6_route_table *table, struct prefix *last);

/* Takes over the listings of ospf6d's own commands. */
extern void ospf6_list_routes_init(void);

#endif /* OSPF6_MGMT_LIST_ROUTES_H */
