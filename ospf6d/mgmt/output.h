// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Text output, rendered from the JSON output so that the two cannot differ.
 */

#ifndef OSPF6_MGMT_OUTPUT_H
#define OSPF6_MGMT_OUTPUT_H

#include "lib/json.h"
#include "lib/vty.h"

#define OSPF6_COLUMNS_MAX 16

struct ospf6_column {
	const char *title;

	/* A member of each row, or "member.member" */
	const char *key;
};

/* The columns end with one that has no title. One that is empty in all rows is left out. */
extern void ospf6_output_table(struct vty *vty, json_object *rows,
			       const struct ospf6_column *columns);

/* One "Label: value" line for each member, nested by indentation */
extern void ospf6_output_tree(struct vty *vty, json_object *object, int indent);

/* NULL if either the object or the member is missing */
extern json_object *ospf6_json_get(json_object *object, const char *key);

/* These add a new object or array to an array, or to an object under a key. */
extern json_object *ospf6_json_row(json_object *rows);
extern json_object *ospf6_json_array(json_object *object, const char *key);
extern json_object *ospf6_json_object(json_object *object, const char *key);

#endif /* OSPF6_MGMT_OUTPUT_H */
