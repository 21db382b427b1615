// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the configuration commands share in editing the candidate.
 */

#include <zebra.h>

#include "ospf6d/mgmt/edit.h"

/* Commits at once, also when a file is read, so that a refused line takes no other with it. */
int ospf6_instance_apply(struct vty *vty, const char *format, ...)
{
	VTY_DECLVAR_CONTEXT(ospf6, ospf6);
	char below[XPATH_MAXLEN];
	va_list args;

	if (!is_valid_name(vty, "VRF", ospf6->name, VRF_NAMSIZ))
		return CMD_WARNING_CONFIG_FAILED;

	va_start(args, format);
	vsnprintfrr(below, sizeof(below), format, args);
	va_end(args);
	nb_cli_pending_commit_check(vty);
	return nb_cli_apply_changes_clear_pending(vty, OSPF6_SR_XPATH_INSTANCE "[vrf='%s']%s",
						  ospf6->name, below);
}

static void edit(struct vty *vty, const char *xpath, const char *below, enum nb_operation operation,
		 const char *value)
{
	struct nb_cfg_change change = { .operation = operation, .value = value };
	char message[BUFSIZ];
	bool has_failed = false;

	snprintf(change.xpath, sizeof(change.xpath), "%s%s", strmatch(below, ".") ? "" : "./", below);
	nb_candidate_edit_config_changes(vty->candidate_config, &change, 1, xpath, false, message,
					 sizeof(message), &has_failed);
	if (has_failed)
		vty_out(vty, "%s", message);
}

void ospf6_edit_create(struct vty *vty, const char *xpath, const char *format, ...)
{
	char below[128];
	va_list args;

	va_start(args, format);
	vsnprintfrr(below, sizeof(below), format, args);
	va_end(args);
	edit(vty, xpath, below, NB_OP_CREATE, NULL);
}

void ospf6_edit_destroy(struct vty *vty, const char *xpath, const char *below)
{
	edit(vty, xpath, below, NB_OP_DESTROY, NULL);
}

void ospf6_edit_leaf(struct vty *vty, const char *xpath, const char *leaf, const char *format, ...)
{
	char value[INET6_ADDRSTRLEN];
	va_list args;

	va_start(args, format);
	vsnprintfrr(value, sizeof(value), format, args);
	va_end(args);
	edit(vty, xpath, leaf, NB_OP_MODIFY, value);
}
