// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The TLVs of Flexible Algorithm as JSON. Each adds members to "json".
 */

#ifndef OSPF6_MGMT_FLEX_DESCRIBE_H
#define OSPF6_MGMT_FLEX_DESCRIBE_H

#include "ospf6d/mgmt/output.h"
#include "ospf6d/wire/asbr.h"
#include "ospf6d/wire/attributes.h"
#include "ospf6d/wire/definition.h"

extern void ospf6_describe_definition(struct json_object *json,
				      const struct ospf6_definition *definition);
extern void ospf6_describe_link_attributes(struct json_object *json,
					   const struct ospf6_link_attributes *attributes);
extern void ospf6_describe_asbr_summary(struct json_object *json,
					const struct ospf6_asbr_summary *summary);

#endif /* OSPF6_MGMT_FLEX_DESCRIBE_H */
