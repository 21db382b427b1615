// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our locators in the legacy LSAs, for routers without SRv6 (RFC 9513 section 5).
 */

#ifndef OSPF6_SID_LOCATOR_TWIN_H
#define OSPF6_SID_LOCATOR_TWIN_H

#include "ospf6d/sid/own_locator.h"

/* For a locator that zebra defines */
extern void ospf6_locator_twin_update(struct ospf6 *ospf6, const struct ospf6_own_locator *locator);
extern void ospf6_locator_twin_withdraw(struct ospf6 *ospf6,
					const struct ospf6_own_locator *locator);

/* Whether the route is the twin of an external locator that we send into the AS ourselves */
extern bool ospf6_locator_twin_needs_no_translation(struct ospf6_sr *sr,
						    const struct ospf6_route *route);

/* Adds to the prefixes of the area's Intra-Area-Prefix-LSA. */
extern void ospf6_locator_twins_add(struct ospf6_sr *sr, const struct ospf6_area *area,
				    struct ospf6_route_table *prefixes);

#endif /* OSPF6_SID_LOCATOR_TWIN_H */
