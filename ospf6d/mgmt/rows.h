// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A view's list as JSON or as a table, in slices.
 */

#ifndef OSPF6_MGMT_ROWS_H
#define OSPF6_MGMT_ROWS_H

#include "ospf6d/mgmt/output.h"
#include "ospf6d/mgmt/walk.h"

struct ospf6_list {
	const char *key;
	ospf6_view_step *step;

	/* The text is a table, or else each row is written by this function. */
	const struct ospf6_column *columns;
	void (*write_row)(struct vty *vty, json_object *row);
};

/* Adds the list to "json", or with NULL writes its text. "start" has the filter and the area. */
extern void ospf6_show_list(struct vty *vty, struct ospf6_sr *sr, json_object *json,
			    const struct ospf6_list *list, const struct ospf6_walk *start);

#endif /* OSPF6_MGMT_ROWS_H */
