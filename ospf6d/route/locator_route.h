// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Routes to other routers' locators.
 */

#ifndef OSPF6_ROUTE_LOCATOR_ROUTE_H
#define OSPF6_ROUTE_LOCATOR_ROUTE_H

#include "ospf6d/core/instance.h"

/* Recomputes the routes that are queued or that "work" calls for. True if there were any. */
extern bool ospf6_locator_routes_reconcile(struct ospf6_sr *sr, unsigned int work);

#endif /* OSPF6_ROUTE_LOCATOR_ROUTE_H */
