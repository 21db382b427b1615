// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Routes to other routers' locators.
 */

#ifndef OSPF6_ROUTE_LOCATOR_ROUTE_H
#define OSPF6_ROUTE_LOCATOR_ROUTE_H

#include "ospf6d/db/database.h"

extern void ospf6_locator_route_compute(struct ospf6_sr *sr, struct ospf6_sr_dest *dest);

/* Whether it has an advertisement with a forwarding address; or one that only a locator leads to */
extern bool ospf6_locator_route_is_forwarded(struct ospf6_sr_dest *dest);
extern bool ospf6_locator_route_is_dependent(struct ospf6_sr_dest *dest);

/* These queue locators: all; those beyond a border; the dependent ones. */
extern void ospf6_locator_routes_queue_all(struct ospf6_sr *sr);
extern void ospf6_locator_routes_queue_crossing(struct ospf6_sr *sr);
extern void ospf6_locator_routes_queue_dependent(struct ospf6_sr *sr);

#endif /* OSPF6_ROUTE_LOCATOR_ROUTE_H */
