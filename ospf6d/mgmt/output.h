// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Text output, rendered from the JSON output so that the two cannot differ.
 */

#ifndef OSPF6_MGMT_OUTPUT_H
#define OSPF6_MGMT_OUTPUT_H

#include "lib/vty.h"

#include "ospf6d/core/json_build.h"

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

#endif /* OSPF6_MGMT_OUTPUT_H */
