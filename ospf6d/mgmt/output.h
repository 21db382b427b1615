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

struct ospf6_table {
	/* They end with one that has no title. */
	const struct ospf6_column *columns;

	/* 0 for a column that is empty in all rows, which is left out */
	int widths[OSPF6_COLUMNS_MAX];
};

/* Measure all rows first. Without a row, the titles are written. */
extern void ospf6_table_measure(struct ospf6_table *table, json_object *row);
extern void ospf6_table_write(struct vty *vty, const struct ospf6_table *table, json_object *row);

/* One "Label: value" line for each member, nested by indentation */
extern void ospf6_output_tree(struct vty *vty, json_object *object, int indent);

/* The same for one element of an array that is a member at that indentation */
extern void ospf6_output_element(struct vty *vty, json_object *object, int indent);

#endif /* OSPF6_MGMT_OUTPUT_H */
