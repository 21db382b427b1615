// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The commands that drain a link or the router. Like "stub-router administrative", those of
 * "router ospf6" are outside the northbound.
 */

#include <zebra.h>

#include "ospf6d/mgmt/edit.h"
#include "ospf6d/origin/stub_router.h"

#include "ospf6d/mgmt/maintenance_cli_clippy.c"

#define STUB_ROUTER_STR "Make router a stub router\n"

DEFPY_YANG (ospf6_graceful_shutdown,
	    ospf6_graceful_shutdown_cmd,
	    "[no] ipv6 ospf6 graceful-shutdown",
	    NO_STR
	    IP6_STR
	    OSPF6_STR
	    "Make the link the last resort, in both directions and in every algorithm\n")
{
	set(vty, "./" OSPF6_SR_XPATH_INTERFACE "/graceful-shutdown", no ? NULL : "true");
	return nb_cli_apply_changes_clear_pending(vty, NULL);
}

DEFPY (ospf6_stub_router_startup,
       ospf6_stub_router_startup_cmd,
       "[no] stub-router on-startup ![(1-86400)$seconds [wait-for-bgp$bgp]]",
       NO_STR
       STUB_ROUTER_STR
       "After the start\n"
       "Seconds from the first adjacency\n"
       "End it sooner once BGP has converged\n")
{
	VTY_DECLVAR_CONTEXT(ospf6, ospf6);
	struct ospf6_stub_config config = ospf6_stub_router_config(ospf6);

	config.startup_seconds = no ? 0 : seconds;
	config.waits_for_bgp = !no && bgp;
	ospf6_stub_router_configure(ospf6, &config);
	return CMD_SUCCESS;
}

/* watchfrr gives a restart of all daemons 90 seconds. */
DEFPY (ospf6_stub_router_shutdown,
       ospf6_stub_router_shutdown_cmd,
       "[no] stub-router on-shutdown ![(1-60)$seconds]",
       NO_STR
       STUB_ROUTER_STR
       "Before the daemon ends\n"
       "Seconds\n")
{
	VTY_DECLVAR_CONTEXT(ospf6, ospf6);
	struct ospf6_stub_config config = ospf6_stub_router_config(ospf6);

	config.shutdown_seconds = no ? 0 : seconds;
	ospf6_stub_router_configure(ospf6, &config);
	return CMD_SUCCESS;
}

static int on_instance_write(struct vty *vty, struct ospf6 *ospf6)
{
	struct ospf6_stub_config config = ospf6_stub_router_config(ospf6);

	if (config.startup_seconds)
		vty_out(vty, " stub-router on-startup %u%s\n", config.startup_seconds,
			config.waits_for_bgp ? " wait-for-bgp" : "");
	if (config.shutdown_seconds)
		vty_out(vty, " stub-router on-shutdown %u\n", config.shutdown_seconds);
	return 0;
}

void ospf6_maintenance_cli_init(void)
{
	/* Before the nodes of segment routing: this hook runs the lowest priority first. */
	hook_register_prio(ospf6_config_write, HOOK_DEFAULT_PRIORITY - 1, on_instance_write);
	install_element(INTERFACE_NODE, &ospf6_graceful_shutdown_cmd);
	install_element(OSPF6_NODE, &ospf6_stub_router_startup_cmd);
	install_element(OSPF6_NODE, &ospf6_stub_router_shutdown_cmd);
}
