// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "max-lsa" and its view. Like the other lines of "router ospf6", it is outside the northbound.
 */

#include <zebra.h>

#include "ospf6d/db/max_lsa.h"
#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/rows.h"
#include "ospf6d/mgmt/stream.h"

#include "ospf6d/mgmt/max_lsa_cli_clippy.c"

#define MAX_LSA_STR "Limit what any one router may put into the link state database\n"
#define NUMBER_STR  "Number of LSAs\n"

DEFPY (ospf6_max_lsa,
       ospf6_max_lsa_cmd,
       "max-lsa (1-4294967295)$limit",
       MAX_LSA_STR
       NUMBER_STR)
{
	VTY_DECLVAR_CONTEXT(ospf6, ospf6);

	ospf6_max_lsa_set(ospf6, limit);
	return CMD_SUCCESS;
}

DEFPY (no_ospf6_max_lsa,
       no_ospf6_max_lsa_cmd,
       "no max-lsa [(1-4294967295)]",
       NO_STR
       MAX_LSA_STR
       NUMBER_STR)
{
	VTY_DECLVAR_CONTEXT(ospf6, ospf6);

	ospf6_max_lsa_set(ospf6, OSPF6_MAX_LSA_DEFAULT);
	return CMD_SUCCESS;
}

static int on_instance_write(struct vty *vty, struct ospf6 *ospf6)
{
	if (ospf6_max_lsa_get(ospf6) != OSPF6_MAX_LSA_DEFAULT)
		vty_out(vty, " max-lsa %u\n", ospf6_max_lsa_get(ospf6));
	return 0;
}

static bool step_offenders(struct vty *vty, struct ospf6 *ospf6, void *state, json_object *rows)
{
	struct ospf6_max_lsa_offender *offender = state;
	bool is_first = !offender->held && !offender->waiting;
	json_object *row;

	if (!ospf6_max_lsa_next_offender(ospf6, offender))
		return false;

	row = rows ? ospf6_json_row(rows) : json_object_new_object();
	json_object_string_addf(row, "router", "%pI4", &offender->router);
	json_object_int_add(row, "held", (int64_t)offender->held);
	json_object_int_add(row, "waiting", (int64_t)offender->waiting);
	if (rows)
		return true;

	if (is_first)
		vty_out(vty, " Routers:\n");
	ospf6_output_element(vty, row, 1);
	json_object_put(row);
	return true;
}

static void show_limit(struct vty *vty, struct ospf6 *ospf6, json_object *json)
{
	json_object *tree = json ? json : json_object_new_object();

	json_object_int_add(tree, "limit", ospf6_max_lsa_get(ospf6));
	json_object_int_add(tree, "refused", (int64_t)ospf6_max_lsa_refusals(ospf6));
	if (!json) {
		ospf6_output_tree(vty, tree, 1);
		json_object_put(tree);
	}
}

static void show(struct vty *vty, struct ospf6 *ospf6, json_object *json, void *arg)
{
	struct ospf6_max_lsa_offender start = {};
	static const struct ospf6_producer offenders = { step_offenders, NULL, sizeof(start) };

	show_limit(vty, ospf6, json);
	ospf6_stream(vty, ospf6, json ? ospf6_json_array(json, "routers") : NULL, &offenders,
		     &start);
	ospf6_show_problems_of(vty, ospf6, json, ospf6_check_max_lsa);
}

DEFPY (show_ospf6_max_lsa,
       show_ospf6_max_lsa_cmd,
       "show ipv6 ospf6 [vrf <NAME|all>$vrf] max-lsa [json$json]",
       SHOW_STR
       IPV6_STR
       OSPF6_STR
       VRF_CMD_HELP_STR
       "All VRFs\n"
       "The limit on each router's LSAs, and the routers that are past it\n"
       JSON_STR)
{
	return ospf6_sr_show_instances(vty, vrf, json, show, NULL);
}

void ospf6_max_lsa_cli_init(void)
{
	/* Before the nodes of segment routing: this hook runs the lowest priority first. */
	hook_register_prio(ospf6_config_write, HOOK_DEFAULT_PRIORITY - 1, on_instance_write);
	install_element(OSPF6_NODE, &ospf6_max_lsa_cmd);
	install_element(OSPF6_NODE, &no_ospf6_max_lsa_cmd);
	install_element(VIEW_NODE, &show_ospf6_max_lsa_cmd);
}
