// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What zebra gets for the policies: their lists for the routes, and for the binding SIDs.
 */

#ifndef OSPF6_POLICY_STEERING_H
#define OSPF6_POLICY_STEERING_H

#include "ospf6d/policy/policy.h"

/* Begins or ends the exchange, as the configuration and the instance's VRF call for. */
extern void ospf6_steering_reconcile(struct ospf6_sr *sr);
/* For a zebra that has none of it */
extern void ospf6_steering_restart(struct ospf6_sr *sr);
/* Call it when no policy is left to evaluate. What zebra has from before a restart goes then. */
extern void ospf6_steering_settle(struct ospf6_sr *sr);

/* The policy's lists have changed, or whether it drops. An undefined policy is withdrawn. */
extern void ospf6_steering_send(struct ospf6_sr *sr, struct ospf6_policy *policy);
/* Whether the routes of an on-demand color drop until they have their policy */
extern void ospf6_steering_send_color(struct ospf6_sr *sr, uint32_t color, bool drops);

/* Sees the route of one of our SIDs on its way to zebra, and completes that of a binding SID. */
extern void ospf6_steering_amend(struct ospf6_sr *sr, struct zapi_route *api);

#endif /* OSPF6_POLICY_STEERING_H */
