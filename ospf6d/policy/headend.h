// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which SR Policies exist: the configured ones, and those that routes ask for.
 */

#ifndef OSPF6_POLICY_HEADEND_H
#define OSPF6_POLICY_HEADEND_H

#include "ospf6d/policy/policy.h"

extern void ospf6_policies_start(struct ospf6_sr *sr);
extern void ospf6_policies_stop(struct ospf6_sr *sr);

/* Follows the instance's settings. Without SRv6, all policies go. */
extern void ospf6_policies_follow_settings(struct ospf6_sr *sr);
/* Takes the configuration over. With the endpoint zero, it is that of an on-demand color. */
extern void ospf6_policy_configure(struct ospf6_sr *sr, struct ospf6_policy_config *config);
extern void ospf6_policy_unconfigure(struct ospf6_sr *sr, struct srv6_policy_key key);

/* zebra's word on the routes that ask for a policy (RFC 9256 section 8.5) */
extern void ospf6_policy_note_use(struct ospf6_sr *sr, const struct zapi_srv6_policy_use *use);

#endif /* OSPF6_POLICY_HEADEND_H */
