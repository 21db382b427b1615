// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Configuration commands of fast reroute and microloop avoidance.
 */

#include <zebra.h>

#include "ospf6d/mgmt/edit.h"

#include "ospf6d/mgmt/repair_cli_clippy.c"

DEFPY_YANG (ospf6_ti_lfa,
	    ospf6_ti_lfa_cmd,
	    "[no] ipv6 ospf6 fast-reroute ti-lfa [{node-protection$node|srlg-protection$srlg}]",
	    NO_STR
	    IP6_STR
	    OSPF6_STR
	    "Prepare for the loss of a next hop on this interface\n"
	    "Topology Independent Loop-Free Alternates\n"
	    "Also avoid the neighbor, where that is possible\n"
	    "Also avoid the links that share a risk with this one, where that is possible\n")
{
	set_presence(vty, ".", !no);
	if (!no) {
		set(vty, "./node-protection", node ? "true" : NULL);
		set(vty, "./srlg-protection", srlg ? "true" : NULL);
	}
	return nb_cli_apply_changes_clear_pending(vty, "./" OSPF6_SR_XPATH_INTERFACE "/ti-lfa");
}

DEFPY_YANG (ospf6_srv6_repair_sid,
	    ospf6_srv6_repair_sid_cmd,
	    "[no] repair-sid",
	    NO_STR
	    "Advertise an End.DT6 SID in each locator, at which other routers' repairs can end\n")
{
	set(vty, ".", no ? "false" : NULL);
	return ospf6_srv6_apply(vty, "/repair-sid");
}

DEFPY_YANG (ospf6_srv6_ipv4_repair_sid,
	    ospf6_srv6_ipv4_repair_sid_cmd,
	    "[no] ipv4-repair-sid",
	    NO_STR
	    "Advertise and use End.DT4 SIDs, so that IPv4 routes over IPv6 next hops take repairs\n")
{
	set(vty, ".", no ? NULL : "true");
	return ospf6_srv6_apply(vty, "/ipv4-repair-sid");
}

DEFPY_YANG (ospf6_srv6_sid_hold_time,
	    ospf6_srv6_sid_hold_time_cmd,
	    "[no] sid-hold-time ![(1-3600)$seconds]",
	    NO_STR
	    "How long a protected End.X SID goes on forwarding after its link has failed\n"
	    "Seconds\n")
{
	set(vty, ".", no ? NULL : seconds_str);
	return ospf6_srv6_apply(vty, "/sid-hold-time");
}

DEFPY_YANG (ospf6_microloop,
	    ospf6_microloop_cmd,
	    "[no] microloop-avoidance [delay (1-60000)]",
	    NO_STR
	    "After a link or a router has changed, follow explicit paths while other routers converge\n"
	    "For how long\n"
	    "Milliseconds\n")
{
	set_presence(vty, ".", !no);
	if (!no)
		set(vty, "./delay", delay_str);
	return ospf6_instance_apply(vty, "%s/microloop-avoidance",
				    vty->node == OSPF6_SRV6_NODE ? OSPF6_SR_XPATH_SRV6
								 : OSPF6_SR_XPATH_MPLS);
}

void ospf6_repair_cli_init(void)
{
	install_element(INTERFACE_NODE, &ospf6_ti_lfa_cmd);
	install_element(OSPF6_SRV6_NODE, &ospf6_srv6_repair_sid_cmd);
	install_element(OSPF6_SRV6_NODE, &ospf6_srv6_ipv4_repair_sid_cmd);
	install_element(OSPF6_SRV6_NODE, &ospf6_srv6_sid_hold_time_cmd);
	install_element(OSPF6_SRV6_NODE, &ospf6_microloop_cmd);
	install_element(OSPF6_SR_MPLS_NODE, &ospf6_microloop_cmd);
}
