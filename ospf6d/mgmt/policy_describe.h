// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Paths and segment lists as JSON, the same in every view. Each adds members to "json".
 */

#ifndef OSPF6_MGMT_POLICY_DESCRIBE_H
#define OSPF6_MGMT_POLICY_DESCRIBE_H

#include "ospf6d/policy/policy.h"

/* "reason" and "explanation", unless it is valid */
extern void ospf6_describe_verdict(struct json_object *json, const struct ospf6_verdict *verdict);
extern void ospf6_describe_constraints(json_object *json,
				       const struct ospf6_constraints *constraints);
/* Its three forms, each if it is usable */
extern void ospf6_describe_stacks(json_object *json, const struct ospf6_sr *sr,
				  const struct srv6_policy_list *list);
/* The first of those, as an array under that key */
extern void ospf6_describe_segments(json_object *json, const char *key,
				    const struct srv6_policy_list *list);

#endif /* OSPF6_MGMT_POLICY_DESCRIBE_H */
