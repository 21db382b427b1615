// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Decoded TLVs as JSON, the same in every view. Each adds members to "json".
 */

#ifndef OSPF6_MGMT_DESCRIBE_H
#define OSPF6_MGMT_DESCRIBE_H

#include "ospf6d/mgmt/output.h"
#include "ospf6d/wire/e_router.h"
#include "ospf6d/wire/locator.h"
#include "ospf6d/wire/ri.h"

/* A list of them ends with one that has no name. */
struct ospf6_flag_name {
	uint32_t bit;
	const char *name;
};

extern void ospf6_describe_flags(struct json_object *json, const char *key, uint32_t bits,
				 const struct ospf6_flag_name *names);
extern void ospf6_describe_msd(struct json_object *json, const struct ospf6_msd *msd);
extern void ospf6_describe_ri(struct json_object *json, const struct ospf6_ri *ri);
extern void ospf6_describe_sid(struct json_object *json, const struct ospf6_sid *sid);
extern void ospf6_describe_link(struct json_object *json, const struct ospf6_link *link);
extern void ospf6_describe_prefix_options(struct json_object *json, uint8_t options);

/* "options" are the ones to show, which may be the legacy twin's. */
extern void ospf6_describe_admin_tags(struct json_object *json, const struct path_words *tags);
extern void ospf6_describe_locator(struct json_object *json, const struct ospf6_locator *locator,
				   uint8_t options);

#endif /* OSPF6_MGMT_DESCRIBE_H */
