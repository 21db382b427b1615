// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Configuration commands.
 */

#include <zebra.h>

#include "ospf6d/mgmt/edit.h"
#include "ospf6d/ospf6_sr.h"

#include "ospf6d/mgmt/cli_clippy.c"

#define PREFIX_LIST_NAME_MAX 128

#define ALGORITHM_HELP "IGP algorithm that paths to it follow\nAlgorithm number\n"

#define MSD_HELP                                                                                  \
	"Largest Segments Left in a packet sent to a SID\n"                                       \
	"Most SIDs in an SRH that PSP or USP can remove\n"                                        \
	"Most SIDs that an encapsulation can add\n"                                               \
	"Most SIDs in the SRH of a packet to decapsulate\n"                                       \
	"Maximum SID depth\n"

/* The policies' last batch must not share the fate of what follows. */
static int leave_srv6(struct vty *vty)
{
	nb_cli_pending_commit_check(vty);
	return 1;
}

/* "router ospf6" keeps no XPath, so these nodes find their instance as its commands do. */
static struct cmd_node srv6_node = {
	.name = "ospf6-srv6",
	.node = OSPF6_SRV6_NODE,
	.parent_node = OSPF6_NODE,
	.prompt = "%s(config-ospf6-srv6)# ",
	.node_exit = leave_srv6,
	.no_xpath = true,
};

static struct cmd_node node_msd_node = {
	.name = "ospf6-srv6-node-msd",
	.node = OSPF6_SRV6_MSD_NODE,
	.parent_node = OSPF6_SRV6_NODE,
	.prompt = "%s(config-ospf6-srv6-node-msd)# ",
	.no_xpath = true,
};

DEFUN_YANG_NOSH (ospf6_srv6,
		 ospf6_srv6_cmd,
		 "segment-routing srv6",
		 SR_STR
		 OSPF6_SRV6_STR)
{
	int result;

	set_presence(vty, ".", true);
	result = ospf6_srv6_apply(vty, "");
	if (result == CMD_SUCCESS)
		vty->node = OSPF6_SRV6_NODE;
	return result;
}

DEFPY_YANG (no_ospf6_srv6,
	    no_ospf6_srv6_cmd,
	    "no segment-routing srv6",
	    NO_STR
	    SR_STR
	    OSPF6_SRV6_STR)
{
	set_presence(vty, ".", false);
	return ospf6_srv6_apply(vty, "");
}

DEFPY_YANG (ospf6_srv6_sid_reuse_delay,
	    ospf6_srv6_sid_reuse_delay_cmd,
	    "[no] sid-reuse-delay ![(0-65535)$seconds]",
	    NO_STR
	    "How long the value of an automatic SID is kept for it after the SID has gone\n"
	    "Seconds\n")
{
	set(vty, ".", no ? NULL : seconds_str);
	return ospf6_srv6_apply(vty, "/sid-reuse-delay");
}

DEFPY_YANG (ospf6_srv6_locator,
	    ospf6_srv6_locator_cmd,
	    "[no] locator NAME$name [{algorithm (0-255)|anycast$anycast|metric (0-16777214)}] [external$external [{metric-type (1-2)|tag (1-4294967295)|forwarding-address X:X::X:X}]]",
	    NO_STR
	    "Advertise a locator and allocate SIDs from it\n"
	    "The locator's name in zebra\n"
	    ALGORITHM_HELP
	    "Other routers have the same locator\n"
	    "Metric to advertise\n"
	    "Metric; at most 65535 unless external\n"
	    "Advertise it as an external route\n"
	    "External metric type\n"
	    "Metric type\n"
	    "Route tag\n"
	    "Tag\n"
	    "Where other routers send its traffic\n"
	    "Global IPv6 address\n")
{
	if (!is_valid_name(vty, "Locator", name, SRV6_LOCNAME_SIZE - 1))
		return CMD_WARNING_CONFIG_FAILED;

	set_presence(vty, ".", !no);
	if (!no) {
		set(vty, "./algorithm", algorithm_str);
		set(vty, "./anycast", anycast ? "true" : NULL);
		set(vty, "./metric", metric_str);
		set_presence(vty, "./external", external);
		set(vty, "./external/metric-type", metric_type_str);
		set(vty, "./external/tag", tag_str);
		set(vty, "./external/forwarding-address", forwarding_address_str);
	}
	return ospf6_srv6_apply(vty, "/locator[name='%s']", name);
}

DEFPY_YANG (ospf6_srv6_external_locators,
	    ospf6_srv6_external_locators_cmd,
	    "[no] external-locators ![prefix-list PREFIXLIST6_NAME$list [algorithm (0-255)]]",
	    NO_STR
	    "Advertise redistributed routes as locators too\n"
	    "Which of them are locators\n"
	    "IPv6 prefix-list name\n"
	    ALGORITHM_HELP)
{
	if (!is_valid_name(vty, "Prefix-list", list, PREFIX_LIST_NAME_MAX))
		return CMD_WARNING_CONFIG_FAILED;

	set_presence(vty, ".", !no);
	if (!no) {
		set(vty, "./prefix-list", list);
		set(vty, "./algorithm", algorithm_str);
	}
	return ospf6_srv6_apply(vty, "/external-locators");
}

DEFPY_YANG (ospf6_srv6_sid,
	    ospf6_srv6_sid_cmd,
	    "[no] sid X:X::X:X$value ![behavior <end|end-x|end-dx6|end-dx4|end-dt6|end-dt4|end-dt46>$behavior [{vrf NAME$vrf|interface IFNAME$ifname|neighbor A.B.C.D|nexthop <A.B.C.D|X:X::X:X>$nexthop|weight (0-255)}] [flavor {psp$psp|usp$usp|usd$usd}]]",
	    NO_STR
	    "Add a SID with a value of your choice\n"
	    "An address in one of the locators\n"
	    "Endpoint behavior\n"
	    "Endpoint\n"
	    "Endpoint with a cross-connect to a neighbor\n"
	    "Decapsulation and IPv6 cross-connect\n"
	    "Decapsulation and IPv4 cross-connect\n"
	    "Decapsulation and IPv6 table lookup\n"
	    "Decapsulation and IPv4 table lookup\n"
	    "Decapsulation and IP table lookup\n"
	    "VRF of the table lookup\n"
	    "VRF name\n"
	    "Link of the cross-connect; without it, all links to the neighbor\n"
	    "Interface name\n"
	    "Far end of the cross-connect; without it, all neighbors on the link\n"
	    "Router ID\n"
	    "Next hop of End.DX4 or End.DX6\n"
	    "IPv4 address\n"
	    "IPv6 address\n"
	    "Weight to advertise\n"
	    "Weight\n"
	    "Flavors of End or End.X\n"
	    "Penultimate segment pop\n"
	    "Ultimate segment pop\n"
	    "Ultimate segment decapsulation\n")
{
	char flavors[sizeof("psp usp usd ")];

	if (!is_valid_name(vty, "VRF", vrf, VRF_NAMSIZ) ||
	    !is_valid_name(vty, "Interface", ifname, IFNAMSIZ - 1))
		return CMD_WARNING_CONFIG_FAILED;

	snprintf(flavors, sizeof(flavors), "%s%s%s", psp ? "psp " : "", usp ? "usp " : "",
		 usd ? "usd " : "");
	set_presence(vty, ".", !no);
	if (!no) {
		set(vty, "./behavior", behavior);
		set(vty, "./flavors", flavors[0] ? flavors : NULL);
		set(vty, "./vrf", vrf);
		set(vty, "./interface", ifname);
		set(vty, "./neighbor", neighbor_str);
		set(vty, "./nexthop", nexthop_str);
		set(vty, "./weight", weight_str);
	}
	return ospf6_srv6_apply(vty, "/sid[value='%pI6']", &value);
}

DEFPY_YANG (ospf6_srv6_sid_interface,
	    ospf6_srv6_sid_interface_cmd,
	    "[no] sid-interface ![IFNAME$ifname]",
	    NO_STR
	    "Device for the SIDs that belong to no link\n"
	    "Interface name\n")
{
	if (!is_valid_name(vty, "Interface", ifname, IFNAMSIZ - 1))
		return CMD_WARNING_CONFIG_FAILED;

	set(vty, ".", no ? NULL : ifname);
	return ospf6_srv6_apply(vty, "/sid-interface");
}

DEFPY_YANG (ospf6_srv6_data_plane,
	    ospf6_srv6_data_plane_cmd,
	    "[no] data-plane ![<linux|hardware>$kind]",
	    NO_STR
	    "What forwards the packets\n"
	    "The Linux kernel\n"
	    "A data plane with every flavor, and End.X to link-local addresses\n")
{
	set(vty, ".", no ? NULL : kind);
	return ospf6_srv6_apply(vty, "/data-plane");
}

DEFPY_YANG (ospf6_srv6_switch,
	    ospf6_srv6_switch_cmd,
	    "[no] <advertise-uninstalled-sids|o-flag|full-width-locators>$leaf",
	    NO_STR
	    "Advertise SIDs that the data plane has not confirmed\n"
	    "Advertise that the data plane processes the SRH O-flag\n"
	    "Pad locators to 128 bits, for peers that follow early drafts\n")
{
	set(vty, ".", no ? NULL : "true");
	return ospf6_srv6_apply(vty, "/%s", leaf);
}

DEFUN_YANG_NOSH (ospf6_srv6_node_msd,
		 ospf6_srv6_node_msd_cmd,
		 "node-msd",
		 "The router's maximum SID depths\n")
{
	vty->node = OSPF6_SRV6_MSD_NODE;
	return CMD_SUCCESS;
}

DEFPY_YANG (no_ospf6_srv6_node_msd,
	    no_ospf6_srv6_node_msd_cmd,
	    "no node-msd",
	    NO_STR
	    "The router's maximum SID depths\n")
{
	for (int kind = 0; kind < OSPF6_MSD_COUNT; kind++) {
		char leaf[32];

		snprintf(leaf, sizeof(leaf), "./%s", ospf6_msd_types[kind].name);
		set(vty, leaf, NULL);
	}
	return ospf6_srv6_apply(vty, "/node-msd");
}

DEFPY_YANG (ospf6_srv6_msd,
	    ospf6_srv6_msd_cmd,
	    "[no] <max-segs-left|max-end-pop|max-h-encaps|max-end-d>$leaf ![(0-255)$depth]",
	    NO_STR
	    MSD_HELP)
{
	set(vty, ".", no ? NULL : depth_str);
	return ospf6_srv6_apply(vty, "/node-msd/%s", leaf);
}

DEFPY_YANG (ospf6_link_msd,
	    ospf6_link_msd_cmd,
	    "[no] ipv6 ospf6 link-msd <max-segs-left|max-end-pop|max-h-encaps|max-end-d>$leaf ![(0-255)$depth]",
	    NO_STR
	    IP6_STR
	    OSPF6_STR
	    "Where the link differs from the router's maximum SID depths\n"
	    MSD_HELP)
{
	set(vty, ".", no ? NULL : depth_str);
	return nb_cli_apply_changes_clear_pending(vty, "./" OSPF6_SR_XPATH_INTERFACE "/link-msd/%s",
						  leaf);
}

DEFPY_YANG (ospf6_adjacency_weight,
	    ospf6_adjacency_weight_cmd,
	    "[no] ipv6 ospf6 adjacency-weight ![(0-255)$weight]",
	    NO_STR
	    IP6_STR
	    OSPF6_STR
	    "Weight to advertise with the automatic End.X SIDs\n"
	    "Weight\n")
{
	set(vty, "./" OSPF6_SR_XPATH_INTERFACE "/adjacency-weight", no ? NULL : weight_str);
	return nb_cli_apply_changes_clear_pending(vty, NULL);
}

DEFPY_YANG (ospf6_prefix_attribute,
	    ospf6_prefix_attribute_cmd,
	    "[no] ipv6 ospf6 prefix-attribute ![<anycast|node>$attribute]",
	    NO_STR
	    IP6_STR
	    OSPF6_STR
	    "What the interface's prefixes are advertised as\n"
	    "Other routers have the same prefixes (AC-bit)\n"
	    "The host addresses identify this router (N-bit)\n")
{
	set(vty, "./" OSPF6_SR_XPATH_INTERFACE "/prefix-attribute", no ? NULL : attribute);
	return nb_cli_apply_changes_clear_pending(vty, NULL);
}

DEFPY_YANG (ospf6_srv6_oam,
	    ospf6_srv6_oam_cmd,
	    "[no] oam",
	    NO_STR
	    "Answer ping and traceroute to our End SIDs\n")
{
	set(vty, ".", no ? "false" : NULL);
	return ospf6_srv6_apply(vty, "/oam");
}

DEFPY_YANG (ospf6_hostname_dynamic,
	    ospf6_hostname_dynamic_cmd,
	    "[no] hostname dynamic [NAME$name]",
	    NO_STR
	    "This router's name\n"
	    "Advertise it, for other routers to show beside our router ID\n"
	    "The name to advertise, instead of the system's\n")
{
	set_presence(vty, ".", !no);
	if (!no)
		set(vty, "./name", name);
	return ospf6_instance_apply(vty, "/dynamic-hostname");
}

DEFPY (debug_ospf6_sr,
       debug_ospf6_sr_cmd,
       "[no] debug ospf6 segment-routing",
       NO_STR
       DEBUG_STR
       OSPF6_STR
       SR_STR)
{
	ospf6_sr_debugging = !no;
	return CMD_SUCCESS;
}

/* "router ospf6" is outside the northbound, so its "no" form removes our entry by hand. */
static int on_unconfigure(struct vty *vty, struct ospf6 *ospf6)
{
	char xpath[XPATH_MAXLEN];

	ospf6_sr_shut_down(ospf6);

	snprintf(xpath, sizeof(xpath), OSPF6_SR_XPATH_INSTANCE "[vrf='%s']", ospf6->name);
	if (strchr(ospf6->name, '\'') || !yang_dnode_exists(vty->candidate_config->dnode, xpath))
		return 0;

	set_presence(vty, xpath, false);
	nb_cli_apply_changes_clear_pending(vty, NULL);
	return 0;
}

void ospf6_sr_cli_init(void)
{
	ospf6_sr_northbound_init();

	install_node(&srv6_node);
	install_default(OSPF6_SRV6_NODE);
	install_node(&node_msd_node);
	install_default(OSPF6_SRV6_MSD_NODE);

	install_element(OSPF6_NODE, &ospf6_srv6_cmd);
	install_element(OSPF6_NODE, &no_ospf6_srv6_cmd);
	install_element(OSPF6_NODE, &ospf6_hostname_dynamic_cmd);
	install_element(OSPF6_SRV6_NODE, &ospf6_srv6_locator_cmd);
	install_element(OSPF6_SRV6_NODE, &ospf6_srv6_oam_cmd);
	install_element(OSPF6_SRV6_NODE, &ospf6_srv6_sid_reuse_delay_cmd);
	install_element(OSPF6_SRV6_NODE, &ospf6_srv6_external_locators_cmd);
	install_element(OSPF6_SRV6_NODE, &ospf6_srv6_sid_cmd);
	install_element(OSPF6_SRV6_NODE, &ospf6_srv6_sid_interface_cmd);
	install_element(OSPF6_SRV6_NODE, &ospf6_srv6_data_plane_cmd);
	install_element(OSPF6_SRV6_NODE, &ospf6_srv6_switch_cmd);
	install_element(OSPF6_SRV6_NODE, &ospf6_srv6_node_msd_cmd);
	install_element(OSPF6_SRV6_NODE, &no_ospf6_srv6_node_msd_cmd);
	install_element(OSPF6_SRV6_MSD_NODE, &ospf6_srv6_msd_cmd);

	install_element(INTERFACE_NODE, &ospf6_link_msd_cmd);
	install_element(INTERFACE_NODE, &ospf6_adjacency_weight_cmd);
	install_element(INTERFACE_NODE, &ospf6_prefix_attribute_cmd);

	install_element(ENABLE_NODE, &debug_ospf6_sr_cmd);
	install_element(CONFIG_NODE, &debug_ospf6_sr_cmd);

	hook_register(ospf6_unconfigure, on_unconfigure);
}
