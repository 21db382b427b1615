// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The names of routers (RFC 5642), beside their IDs in the views.
 */

#include <zebra.h>

#include "ospf6d/db/database.h"
#include "ospf6d/mgmt/hostnames.h"

/* The members that hold a router ID. "from" and "to" may also hold a LAN, which has no name. */
static const char *const keys[] = { "router",	 "routerId", "neighbor", "neighborRouterId",
				    "definedBy", "from",     "to" };

static void name_members(struct ospf6_sr *sr, json_object *row)
{
	for (size_t i = 0; i < array_size(keys); i++) {
		const char *id = ospf6_json_text(row, keys[i]), *name;
		in_addr_t router;
		char key[32];

		name = id && inet_pton(AF_INET, id, &router) == 1 ? ospf6_sr_hostname(sr, router)
								  : NULL;
		if (!name)
			continue;
		snprintf(key, sizeof(key), "%s" OSPF6_HOSTNAME_SUFFIX, keys[i]);
		json_object_string_add(row, key, name);
	}
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as our own JSON */
void ospf6_add_hostnames(struct ospf6_sr *sr, json_object *json)
{
	struct json_object_iter member;

	if (json_object_is_type(json, json_type_array)) {
		for (size_t i = 0; i < json_object_array_length(json); i++)
			ospf6_add_hostnames(sr, json_object_array_get_idx(json, i));
	} else if (json_object_is_type(json, json_type_object)) {
		json_object_object_foreachC(json, member)
			ospf6_add_hostnames(sr, member.val);
		name_members(sr, json);
	}
}
