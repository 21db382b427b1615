// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The forwarding entries of our SIDs and locators, and how each SID fares.
 */

#ifndef OSPF6_SID_SRV6_FORWARD_H
#define OSPF6_SID_SRV6_FORWARD_H

#include "ospf6d/sid/srv6_sid.h"

extern void ospf6_srv6_forward_reconcile(struct ospf6_sr *sr);

/* The locator block followed directly by the function (RFC 9800 section 5.2) */
extern struct prefix_ipv6 ospf6_sid_local_csid(const struct ospf6_sid *sid);

/* The prefixes of its forwarding entries. Returns how many. */
extern size_t ospf6_sid_routes(const struct ospf6_local_sid *sid,
			       struct prefix_ipv6 routes[OSPF6_SID_ROUTES_MAX]);

extern const char *ospf6_sid_state_name(enum ospf6_sid_state state);

/* What is wrong and how to mend it. Both are NULL for a state that needs nothing done. */
extern const char *ospf6_sid_state_problem(enum ospf6_sid_state state);
extern const char *ospf6_sid_state_remedy(enum ospf6_sid_state state);

#endif /* OSPF6_SID_SRV6_FORWARD_H */
