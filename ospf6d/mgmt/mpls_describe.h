// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Decoded SR-MPLS values as JSON, the same in every view. Each adds members to "json".
 */

#ifndef OSPF6_MGMT_MPLS_DESCRIBE_H
#define OSPF6_MGMT_MPLS_DESCRIBE_H

#include "ospf6d/mgmt/output.h"
#include "ospf6d/wire/e_prefix.h"
#include "ospf6d/wire/ri.h"

extern void ospf6_describe_prefix_sid(struct json_object *json, const struct ospf6_prefix_sid *sid);
extern void ospf6_describe_adj_sid(struct json_object *json, const struct ospf6_adj_sid *sid);

/* Just the prefix or the range, and then all of the TLV */
extern void ospf6_describe_prefix_range(struct json_object *json,
					const struct ospf6_e_prefix *prefix);
extern void ospf6_describe_e_prefix(struct json_object *json, uint16_t fcode,
				    const struct ospf6_e_prefix *prefix);

#endif /* OSPF6_MGMT_MPLS_DESCRIBE_H */
