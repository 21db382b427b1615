// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The commands of the TE database's export.
 */

#include <zebra.h>

#include "lib/command.h"

#include "ospf6d/core/json_build.h"
#include "ospf6d/export/te.h"
#include "ospf6d/fib/zapi.h"
#include "ospf6d/mgmt/edit.h"
#include "ospf6d/mgmt/model.h"
#include "ospf6d/mgmt/output.h"
#include "ospf6d/mgmt/views.h"

#include "ospf6d/mgmt/te_cli_clippy.c"

#define TE_STR "Traffic engineering\n"

DEFPY_YANG (ospf6_te_export,
	    ospf6_te_export_cmd,
	    "[no] mpls-te export [instance-id (0-4294967295)$id]",
	    NO_STR
	    TE_STR
	    "Give the link state to other daemons, as for BGP-LS\n"
	    "Tell this OSPFv3 domain from others\n"
	    "BGP-LS Instance-ID\n")
{
	set_presence(vty, ".", !no);
	if (!no)
		set(vty, "./instance-id", id_str);
	return ospf6_instance_apply(vty, "/te-export");
}

void ospf6_te_config_write(struct vty *vty, const struct lyd_node *dnode, bool defaults)
{
	vty_out(vty, " mpls-te export");
	if (defaults || child_number(dnode, "instance-id"))
		vty_out(vty, " instance-id %s", child_text(dnode, "instance-id"));
	vty_out(vty, "\n");
}

int ospf6_te_config_validate(struct nb_cb_pre_validate_args *args)
{
	uint32_t id = child_number(args->dnode, "instance-id");
	const struct lyd_node *ours = lyd_parent(args->dnode), *instance, *other;

	each_child(lyd_parent(ours), "instance", instance)
		each_child(instance, "te-export", other)
			if (instance != ours && child_number(other, "instance-id") == id) {
				refuse(args, "VRF %s and VRF %s cannot both export with instance-id %u",
				       child_text(ours, "vrf"), child_text(instance, "vrf"), id);
				return NB_ERR_VALIDATION;
			}
	return NB_OK;
}

static const char *state_of(const struct ospf6_sr *sr, const struct ospf6_te_status *status)
{
	if (!ospf6_sr_zebra_is_connected())
		return "no zebra";
	if (ospf6_te_awaits_restart(sr))
		return "restarting";
	return status->is_complete && !status->pending ? "up to date" : "sending";
}

void ospf6_view_te_export(struct ospf6_sr *sr, json_object *json)
{
	struct ospf6_te_status status = ospf6_te_status(sr);

	json_object_int_add(json, "instanceId", sr->config.te_instance);
	json_object_string_add(json, "state", state_of(sr, &status));
	json_object_int_add(json, "nodes", (int64_t)status.objects[LS_OBJECT_NODE]);
	json_object_int_add(json, "links", (int64_t)status.objects[LS_OBJECT_LINK]);
	json_object_int_add(json, "prefixes", (int64_t)status.objects[LS_OBJECT_PREFIX]);
	json_object_int_add(json, "sids", (int64_t)status.objects[LS_OBJECT_SID]);
	json_object_int_add(json, "truncated", (int64_t)status.truncated);
	json_object_int_add(json, "wholeExports", (int64_t)status.whole_exports);
	json_object_int_add(json, "updates", (int64_t)status.updates);
	json_object_int_add(json, "withdrawals", (int64_t)status.withdrawals);
}

static void show(struct vty *vty, struct ospf6 *ospf6, json_object *json, void *arg)
{
	bool is_enabled = ospf6->sr && ospf6->sr->te;
	json_object *tree;

	if (json)
		json_object_boolean_add(json, "enabled", is_enabled);
	else if (!is_enabled)
		vty_out(vty, "Nothing is exported. Configure 'mpls-te export' under 'router ospf6'.\n");
	if (!is_enabled)
		return;

	tree = json ? json : json_object_new_object();
	ospf6_view_te_export(ospf6->sr, tree);
	if (!json) {
		ospf6_output_tree(vty, tree, 1);
		json_object_put(tree);
	}
}

DEFPY (show_ospf6_te,
       show_ospf6_te_cmd,
       "show ipv6 ospf6 [vrf <NAME|all>$vrf] mpls-te [json$json]",
       SHOW_STR
       IPV6_STR
       OSPF6_STR
       VRF_CMD_HELP_STR
       "All VRFs\n"
       TE_STR
       JSON_STR)
{
	return ospf6_sr_show_instances(vty, vrf, json, show, NULL);
}

void ospf6_te_cli_init(void)
{
	install_element(OSPF6_NODE, &ospf6_te_export_cmd);
	install_element(VIEW_NODE, &show_ospf6_te_cmd);
}
