// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which policies a change affects, and evaluating those in slices.
 */

#ifndef OSPF6_POLICY_JOB_H
#define OSPF6_POLICY_JOB_H

#include "ospf6d/policy/policy.h"

/* Fits the "run" of struct ospf6_policies. */
extern void ospf6_policies_run(struct event *event);
/* Frees the topologies. No policy may be left. */
extern void ospf6_policies_free_topologies(struct ospf6_sr *sr);

/* These only note a change. The first is for before SPF runs. */
extern void ospf6_policies_expect_paths(struct ospf6_sr *sr);
extern void ospf6_policies_touch_lsa(struct ospf6_sr *sr, const struct ospf6_lsa *lsa);
extern void ospf6_policies_touch_prefix(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix);
extern void ospf6_policies_touch_all(struct ospf6_sr *sr);
/* The same before an area goes */
extern void ospf6_policies_start_over(struct ospf6_sr *sr);

/* Call it when the routes are up to date. */
extern void ospf6_policies_follow(struct ospf6_sr *sr);
/* Whether zebra may not yet have what follows from all that has been noted */
extern bool ospf6_policies_are_busy(struct ospf6_sr *sr);

#endif /* OSPF6_POLICY_JOB_H */
