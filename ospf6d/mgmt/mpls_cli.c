// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Configuration commands of SR-MPLS.
 */

#include <zebra.h>

#include "ospf6d/mgmt/edit.h"

#include "ospf6d/mgmt/mpls_cli_clippy.c"

#define apply(vty, ...) ospf6_instance_apply(vty, OSPF6_SR_XPATH_MPLS __VA_ARGS__)

#define ADJACENCY_SID_STR "Labels of adjacencies\n"
#define BOUNDS_HELP	  "First label\nLast label\n"

static struct cmd_node mpls_node = {
	.name = "ospf6-sr-mpls",
	.node = OSPF6_SR_MPLS_NODE,
	.parent_node = OSPF6_NODE,
	.prompt = "%s(config-ospf6-sr-mpls)# ",
	.no_xpath = true,
};

DEFUN_YANG_NOSH (ospf6_mpls,
		 ospf6_mpls_cmd,
		 "segment-routing mpls",
		 SR_STR
		 OSPF6_MPLS_STR)
{
	int result;

	set_presence(vty, ".", true);
	result = apply(vty, "");
	if (result == CMD_SUCCESS)
		vty->node = OSPF6_SR_MPLS_NODE;
	return result;
}

DEFPY_YANG (no_ospf6_mpls,
	    no_ospf6_mpls_cmd,
	    "no segment-routing mpls",
	    NO_STR
	    SR_STR
	    OSPF6_MPLS_STR)
{
	set_presence(vty, ".", false);
	return apply(vty, "");
}

DEFPY_YANG (ospf6_mpls_blocks,
	    ospf6_mpls_blocks_cmd,
	    "[no] global-block ![(16-1048575)$low (16-1048575)$high [local-block (16-1048575)$local_low (16-1048575)$local_high]]",
	    NO_STR
	    "The labels that the indexes of Prefix-SIDs count in\n"
	    BOUNDS_HELP
	    "The labels of Adj-SIDs\n"
	    BOUNDS_HELP)
{
	set(vty, "./global-block/lower-bound", no ? NULL : low_str);
	set(vty, "./global-block/upper-bound", no ? NULL : high_str);
	set(vty, "./local-block/lower-bound", no ? NULL : local_low_str);
	set(vty, "./local-block/upper-bound", no ? NULL : local_high_str);
	return apply(vty, "");
}

DEFPY_YANG (ospf6_mpls_prefix,
	    ospf6_mpls_prefix_cmd,
	    "[no] prefix X:X::X:X/M ![index (0-1048559)$sid] [{algorithm (0-255)|<no-php-flag|explicit-null>$last_hop|n-flag-clear$not_a_node}]",
	    NO_STR
	    "Give one of this router's prefixes a Prefix-SID\n"
	    "IPv6 prefix\n"
	    "Its place in each router's global block\n"
	    "Index\n"
	    "IGP algorithm that paths to it follow\n"
	    "Algorithm number\n"
	    "The hop before this router keeps the label\n"
	    "The hop before this router swaps the label for explicit null\n"
	    "The prefix does not identify this router\n")
{
	struct prefix_ipv6 masked = *prefix;

	apply_mask_ipv6(&masked);
	set_presence(vty, ".", !no);
	if (!no) {
		set(vty, "./index", sid_str);
		set(vty, "./last-hop", last_hop);
		set(vty, "./n-flag-clear", not_a_node ? "true" : NULL);
	}
	return apply(vty, "/prefix[prefix='%pFX'][algorithm='%ld']", &masked, (long)algorithm);
}

DEFPY_YANG (ospf6_mpls_per_algorithm,
	    ospf6_mpls_per_algorithm_cmd,
	    "[no] adjacency-sid per-algorithm [sub-tlv-types (35-65535)$plain (35-65535)$lan]",
	    NO_STR
	    ADJACENCY_SID_STR
	    "One more for each Flexible Algorithm that the link is in (experimental)\n"
	    "The code points, which all routers must share\n"
	    "Type of the Adj-SID per Algorithm sub-TLV\n"
	    "Type of the LAN Adj-SID per Algorithm sub-TLV\n")
{
	set_presence(vty, ".", !no);
	if (!no) {
		set(vty, "./sub-tlv-type", plain_str);
		set(vty, "./lan-sub-tlv-type", lan_str);
	}
	return apply(vty, "/per-algorithm");
}

DEFPY_YANG (ospf6_mpls_exclude_algorithm,
	    ospf6_mpls_exclude_algorithm_cmd,
	    "[no] adjacency-sid exclude-algorithm (128-255)$algorithm",
	    NO_STR
	    ADJACENCY_SID_STR
	    "Give this algorithm none of its own\n"
	    "Algorithm number\n")
{
	set_presence(vty, ".", !no);
	return apply(vty, "/exclude-algorithm[.='%ld']", (long)algorithm);
}

DEFPY_YANG (ospf6_mpls_adjacency_label,
	    ospf6_mpls_adjacency_label_cmd,
	    "[no] adjacency-sid label (16-1048575) ![interface IFNAME$ifname [{neighbor A.B.C.D|algorithm (128-255)}]]",
	    NO_STR
	    ADJACENCY_SID_STR
	    "Give an adjacency a label of your choice\n"
	    "A label from the local block\n"
	    "Its link\n"
	    "Interface name\n"
	    "Its far end; needed unless the link is point-to-point\n"
	    "Router ID\n"
	    "The Flexible Algorithm that the label is for\n"
	    "Algorithm number\n")
{
	if (!is_valid_name(vty, "Interface", ifname, IFNAMSIZ - 1))
		return CMD_WARNING_CONFIG_FAILED;

	set_presence(vty, ".", !no);
	if (!no) {
		set(vty, "./interface", ifname);
		set(vty, "./neighbor", neighbor.s_addr ? neighbor_str : NULL);
		set(vty, "./algorithm", algorithm_str);
	}
	return apply(vty, "/adjacency-sid[label='%ld']", (long)label);
}

DEFPY_YANG (ospf6_mpls_uninstalled,
	    ospf6_mpls_uninstalled_cmd,
	    "[no] advertise-uninstalled-sids",
	    NO_STR
	    "Advertise labels even if the kernel is not set up to switch them\n")
{
	set(vty, ".", no ? NULL : "true");
	return apply(vty, "/advertise-uninstalled-sids");
}

DEFPY_YANG (ospf6_mpls_sid_hold_time,
	    ospf6_mpls_sid_hold_time_cmd,
	    "[no] sid-hold-time ![(1-3600)$seconds]",
	    NO_STR
	    "How long a protected Adj-SID goes on forwarding after its link has failed\n"
	    "Seconds\n")
{
	set(vty, ".", no ? NULL : seconds_str);
	return apply(vty, "/sid-hold-time");
}

void ospf6_mpls_cli_init(void)
{
	install_node(&mpls_node);
	install_default(OSPF6_SR_MPLS_NODE);

	install_element(OSPF6_NODE, &ospf6_mpls_cmd);
	install_element(OSPF6_NODE, &no_ospf6_mpls_cmd);
	install_element(OSPF6_SR_MPLS_NODE, &ospf6_mpls_blocks_cmd);
	install_element(OSPF6_SR_MPLS_NODE, &ospf6_mpls_prefix_cmd);
	install_element(OSPF6_SR_MPLS_NODE, &ospf6_mpls_per_algorithm_cmd);
	install_element(OSPF6_SR_MPLS_NODE, &ospf6_mpls_exclude_algorithm_cmd);
	install_element(OSPF6_SR_MPLS_NODE, &ospf6_mpls_adjacency_label_cmd);
	install_element(OSPF6_SR_MPLS_NODE, &ospf6_mpls_uninstalled_cmd);
	install_element(OSPF6_SR_MPLS_NODE, &ospf6_mpls_sid_hold_time_cmd);
}
