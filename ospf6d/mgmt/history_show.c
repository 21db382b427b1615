// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "show ipv6 ospf6 segment-routing history", and its "clear".
 */

#include <zebra.h>

#include "ospf6d/core/history.h"
#include "ospf6d/db/database.h"
#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/rows.h"

#include "ospf6d/mgmt/history_show_clippy.c"

/* The place has the number of the last entry. */
static bool view_events(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	json_object *entry = ospf6_history_next(sr, walk->filter.kinds, &walk->place.number);
	json_object *copy = NULL;

	if (entry && !json_object_deep_copy(entry, &copy, NULL))
		json_object_array_add(rows, copy);
	return entry;
}

/* The text is as it was logged, so the names that are known now follow it. */
static void write_event(struct vty *vty, json_object *row)
{
	json_object *lsas = ospf6_json_get(row, "lsas");
	const char *name = ospf6_json_text(row, "neighborHostname"), *last = "";

	vty_out(vty, " %s  %-11s  %s", ospf6_json_text(row, "time"), ospf6_json_text(row, "kind"),
		ospf6_json_text(row, "text"));
	if (ospf6_json_text(row, "outcome"))
		vty_out(vty, "; %s", ospf6_json_text(row, "outcome"));
	if (name || ospf6_json_text(row, "definedByHostname"))
		vty_out(vty, " [%s]", name ? name : ospf6_json_text(row, "definedByHostname"));
	for (size_t i = 0; lsas && i < json_object_array_length(lsas); i++) {
		name = ospf6_json_text(json_object_array_get_idx(lsas, i), "routerHostname");
		if (name && !strmatch(name, last))
			vty_out(vty, " [%s]", name);
		last = name ? name : "";
	}
	vty_out(vty, "\n");
}

static void show_history(struct vty *vty, struct ospf6 *ospf6, json_object *json, void *start)
{
	static const struct ospf6_list list = { "events", view_events, .write_row = write_event };

	if (ospf6_sr_show_is_enabled(vty, json, ospf6->sr, "Segment routing", "<srv6|mpls>") &&
	    ospf6->sr)
		ospf6_show_list(vty, ospf6->sr, json, &list, start);
}

DEFPY (show_ospf6_sr_history,
       show_ospf6_sr_history_cmd,
       "show ipv6 ospf6 [vrf <NAME|all>$vrf] segment-routing history [<calculation|repair|microloop|definition|sid|drain|problem|policy|delay>$kind] [json$json]",
       SHOW_STR
       IPV6_STR
       OSPF6_STR
       VRF_CMD_HELP_STR
       "All VRFs\n"
       SR_STR
       "What has happened and why, the oldest first\n"
       "Route calculations\n"
       "Switches to repairs\n"
       "Microloop avoidance\n"
       "Changes of a Flexible Algorithm's definition\n"
       "Changes of local SIDs\n"
       "Drains of this router and its links\n"
       "Problems that came and went\n"
       "Changes of SR Policies\n"
       "Changes of measured delays\n"
       JSON_STR)
{
	struct ospf6_walk start = {};

	for (int each = 0; each < OSPF6_HISTORY_KIND_COUNT; each++)
		if (!kind || strmatch(kind, ospf6_history_kind_name(each)))
			start.filter.kinds |= 1U << each;
	return ospf6_sr_show_instances(vty, vrf, json, show_history, &start);
}

DEFPY (clear_ospf6_sr_history,
       clear_ospf6_sr_history_cmd,
       "clear ipv6 ospf6 [vrf NAME$vrf] segment-routing history",
       CLEAR_STR
       IPV6_STR
       OSPF6_STR
       VRF_CMD_HELP_STR
       SR_STR
       "Forget what has happened\n")
{
	struct ospf6_sr *sr = ospf6_sr_of_command(vty, vrf);

	if (sr)
		ospf6_history_clear(sr);
	return sr ? CMD_SUCCESS : CMD_WARNING;
}

void ospf6_history_show_init(void)
{
	install_element(VIEW_NODE, &show_ospf6_sr_history_cmd);
	install_element(ENABLE_NODE, &clear_ospf6_sr_history_cmd);
}
