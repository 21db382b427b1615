// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A view's list as JSON or as a table, in slices. No row is kept, so a table is walked twice:
 * first for the widths of its columns.
 */

#include <zebra.h>

#include "ospf6d/mgmt/hostnames.h"
#include "ospf6d/mgmt/rows.h"
#include "ospf6d/mgmt/stream.h"
#include "ospf6d/mgmt/views.h"

struct listing {
	const struct ospf6_list *list;
	struct ospf6_walk walk;

	struct ospf6_table table;
	bool is_measuring;
	bool has_rows;
};

static void take_row(struct vty *vty, struct listing *listing, json_object *row)
{
	listing->has_rows = true;
	if (listing->is_measuring)
		ospf6_table_measure(&listing->table, row);
	else if (listing->list->columns)
		ospf6_table_write(vty, &listing->table, row);
	else
		listing->list->write_row(vty, row);
}

static bool step(struct vty *vty, struct ospf6 *ospf6, void *state, json_object *json)
{
	struct listing *listing = state;
	json_object *rows = json ? json : json_object_new_array();
	const struct ospf6_list *list = listing->list;
	bool more = list->instance_step ? list->instance_step(ospf6, &listing->walk, rows)
					: ospf6->sr && list->step(ospf6->sr, &listing->walk, rows);

	if (ospf6->sr)
		ospf6_add_hostnames(ospf6->sr, rows);
	if (json)
		return more;

	for (size_t i = 0; i < json_object_array_length(rows); i++)
		take_row(vty, listing, json_object_array_get_idx(rows, i));
	json_object_put(rows);
	if (more)
		return true;

	if (!listing->has_rows)
		vty_out(vty, " None\n");
	if (!listing->has_rows || !listing->is_measuring)
		return false;

	ospf6_table_write(vty, &listing->table, NULL);
	listing->is_measuring = false;
	listing->walk.place = (struct ospf6_place){};
	return true;
}

static void release(void *state)
{
	ospf6_walk_fini(&((struct listing *)state)->walk);
}

void ospf6_show_instance_list(struct vty *vty, struct ospf6 *ospf6, json_object *json,
			      const struct ospf6_list *list, const struct ospf6_walk *start)
{
	static const struct ospf6_producer producer = { step, release, sizeof(struct listing) };
	struct listing listing = { .list = list,
				   .walk = *start,
				   .table.columns = list->columns,
				   .is_measuring = list->columns };

	ospf6_stream(vty, ospf6, json ? ospf6_json_array(json, list->key) : NULL, &producer, &listing);
}

void ospf6_show_problems_of(struct vty *vty, struct ospf6 *ospf6, json_object *json,
			    void (*check)(struct ospf6 *, struct ospf6_problems *))
{
	json_object *tree = json ? json : json_object_new_object();
	json_object *rows = ospf6_json_array(tree, "problems");
	struct ospf6_problems problems;

	ospf6_problems_init(&problems, 0);
	check(ospf6, &problems);
	ospf6_add_problem_rows(&problems, rows);
	ospf6_problems_fini(&problems);
	if (!json) {
		ospf6_output_tree(vty, tree, 1);
		json_object_put(tree);
	}
}
