// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Evaluating a policy's candidate paths, and choosing the active one (RFC 9256 section 2.9).
 */

#ifndef OSPF6_POLICY_SELECTION_H
#define OSPF6_POLICY_SELECTION_H

#include "ospf6d/policy/policy.h"

/* Makes it the current policy. */
extern void ospf6_selection_begin(struct ospf6_sr *sr, struct ospf6_policy *policy);
/* Does about one search's work on the current policy. At the end there is none. */
extern void ospf6_selection_advance(struct ospf6_sr *sr);

#endif /* OSPF6_POLICY_SELECTION_H */
