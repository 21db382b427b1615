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
	return nb_cli_apply_changes_clear_pending(vty, OSPF6_SR_XPATH_INSTANCE "[vrf='%s']%s",
						  ospf6->name, below);
}
