// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A view's list as JSON or as a table, in slices.
 */

#ifndef OSPF6_MGMT_ROWS_H
#define OSPF6_MGMT_ROWS_H

#include "ospf6d/mgmt/output.h"
#include "ospf6d/mgmt/walk.h"
#include "ospf6d/problem/problem.h"

struct ospf6_list {
	const char *key;
	ospf6_view_step *step;

	/* The text is a table, or else each row is written by this function. */
	const struct ospf6_column *columns;
	void (*write_row)(struct vty *vty, json_object *row);

	/* In place of "step", for a list that needs no segment routing */
	bool (*instance_step)(struct ospf6 *ospf6, struct ospf6_walk *walk, json_object *rows);
};

/* Adds the list to "json", or with NULL writes its text. "start" has the filter and the area. */
extern void ospf6_show_instance_list(struct vty *vty, struct ospf6 *ospf6, json_object *json,
				     const struct ospf6_list *list, const struct ospf6_walk *start);

static inline void ospf6_show_list(struct vty *vty, struct ospf6_sr *sr, json_object *json,
				   const struct ospf6_list *list, const struct ospf6_walk *start)
{
	ospf6_show_instance_list(vty, sr->ospf6, json, list, start);
}

/* The same for what one check finds that needs no segment routing */
extern void ospf6_show_problems_of(struct vty *vty, struct ospf6 *ospf6, json_object *json,
				   void (*check)(struct ospf6 *, struct ospf6_problems *));

#endif /* OSPF6_MGMT_ROWS_H */
