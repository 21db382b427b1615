// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Configuration commands for Flexible Algorithms and the link attributes that they use.
 */

#include <zebra.h>

#include "ospf6d/mgmt/edit.h"

#include "ospf6d/mgmt/flex_cli_clippy.c"

#define FLEX_ALGO_HELP "Flexible Algorithm\nAlgorithm number\n"
#define MEGABITS_HELP  "Mbit/s\n"

static struct cmd_node flex_algo_node = {
	.name = "ospf6-flex-algo",
	.node = OSPF6_FLEX_ALGO_NODE,
	.parent_node = OSPF6_NODE,
	.prompt = "%s(config-ospf6-flex-algo)# ",
};

/* Commits at once, also when a file is read, so that a refused line takes no other with it. */
static int apply(struct vty *vty)
{
	return nb_cli_apply_changes_clear_pending(vty, NULL);
}

static int set_algorithm(struct vty *vty, long algorithm, bool present, char xpath[XPATH_MAXLEN])
{
	VTY_DECLVAR_CONTEXT(ospf6, ospf6);

	if (!is_valid_name(vty, "VRF", ospf6->name, VRF_NAMSIZ))
		return CMD_WARNING_CONFIG_FAILED;

	snprintf(xpath, XPATH_MAXLEN,
		 OSPF6_SR_XPATH_INSTANCE "[vrf='%s']/flex-algo[algorithm='%ld']",
		 ospf6->name, algorithm);
	set_presence(vty, xpath, present);
	return apply(vty);
}

/* Adds or removes the values that end the command. */
static int edit_list(struct vty *vty, const char *list, bool add, int argc,
		     struct cmd_token *argv[])
{
	int first = argc;

	while (argv[first - 1]->type != WORD_TKN)
		first--;
	if (argc - first > VTY_MAXCFGCHANGES) {
		vty_out(vty, "%% One command takes at most %d values\n", VTY_MAXCFGCHANGES);
		return CMD_WARNING_CONFIG_FAILED;
	}
	for (int i = first; i < argc; i++)
		if (!is_valid_name(vty, "Affinity", argv[i]->arg, AFFINITY_NAME_SIZE - 1))
			return CMD_WARNING_CONFIG_FAILED;

	for (int i = first; i < argc; i++) {
		char xpath[XPATH_MAXLEN];

		snprintf(xpath, sizeof(xpath), "./%s[.='%s']", list, argv[i]->arg);
		set_presence(vty, xpath, add);
	}
	return apply(vty);
}

DEFPY_YANG_NOSH (ospf6_flex_algo,
		 ospf6_flex_algo_cmd,
		 "flex-algo (128-255)$algorithm",
		 FLEX_ALGO_HELP)
{
	char xpath[XPATH_MAXLEN];
	int result = set_algorithm(vty, algorithm, true, xpath);

	if (result == CMD_SUCCESS)
		VTY_PUSH_XPATH(OSPF6_FLEX_ALGO_NODE, xpath);
	return result;
}

DEFPY_YANG (no_ospf6_flex_algo,
	    no_ospf6_flex_algo_cmd,
	    "no flex-algo (128-255)$algorithm",
	    NO_STR
	    FLEX_ALGO_HELP)
{
	char xpath[XPATH_MAXLEN];

	return set_algorithm(vty, algorithm, false, xpath);
}

DEFPY_YANG (ospf6_flex_switch,
	    ospf6_flex_switch_cmd,
	    "[no] <advertise-definition|prefix-metric|group-mode>$leaf",
	    NO_STR
	    "Advertise this router's definition\n"
	    "Have ABRs advertise their distances to ASBRs in this algorithm (M-flag)\n"
	    "Add up the bandwidths of parallel links for a derived metric\n")
{
	set(vty, ".", no ? NULL : "true");
	return nb_cli_apply_changes_clear_pending(vty, "./%s", leaf);
}

DEFPY_YANG (ospf6_flex_priority,
	    ospf6_flex_priority_cmd,
	    "[no] priority ![(0-255)$priority]",
	    NO_STR
	    "The definition with the highest priority wins\n"
	    "Priority\n")
{
	set(vty, "./priority", no ? NULL : priority_str);
	return apply(vty);
}

DEFPY_YANG (ospf6_flex_metric_type,
	    ospf6_flex_metric_type_cmd,
	    "[no] metric-type ![<<igp|te|delay|bandwidth>$name|generic (128-255)$number>]",
	    NO_STR
	    "What paths minimize\n"
	    "OSPF cost\n"
	    "Traffic engineering metric\n"
	    "Minimum delay\n"
	    "Bandwidth metric\n"
	    "A metric of your own\n"
	    "Metric type\n")
{
	if (!name)
		name = number_str;
	set(vty, "./metric-type", no ? NULL : name);
	return apply(vty);
}

DEFPY_YANG (ospf6_flex_affinity,
	    ospf6_flex_affinity_cmd,
	    "[no] affinity [reverse$reverse] <exclude-any|include-any|include-all>$rule NAME...",
	    NO_STR
	    "Rules on the colors of links\n"
	    "Judge a link by the colors of its opposite direction\n"
	    "Prune the links with any of these\n"
	    "Prune the links with none of these\n"
	    "Prune the links that lack any of these\n"
	    "Name of an affinity-map\n")
{
	char list[sizeof("reverse-affinity/exclude-any")];

	snprintf(list, sizeof(list), "%saffinity/%s", reverse ? "reverse-" : "", rule);
	return edit_list(vty, list, !no, argc, argv);
}

DEFPY_YANG (ospf6_flex_exclude_srlg,
	    ospf6_flex_exclude_srlg_cmd,
	    "[no] exclude-srlg (0-4294967295)...",
	    NO_STR
	    "Prune the links in any of these shared risk groups\n"
	    "SRLG\n")
{
	return edit_list(vty, "exclude-srlg", !no, argc, argv);
}

DEFPY_YANG (ospf6_flex_minimum_bandwidth,
	    ospf6_flex_minimum_bandwidth_cmd,
	    "[no] minimum-bandwidth ![(1-4294967295)$bandwidth]",
	    NO_STR
	    "Prune the links that advertise less bandwidth\n"
	    MEGABITS_HELP)
{
	set(vty, "./minimum-bandwidth", no ? NULL : bandwidth_str);
	return apply(vty);
}

DEFPY_YANG (ospf6_flex_maximum_delay,
	    ospf6_flex_maximum_delay_cmd,
	    "[no] maximum-delay ![(1-16777215)$delay]",
	    NO_STR
	    "Prune the links that advertise more delay\n"
	    "Microseconds\n")
{
	set(vty, "./maximum-delay", no ? NULL : delay_str);
	return apply(vty);
}

DEFPY_YANG (ospf6_flex_reference_bandwidth,
	    ospf6_flex_reference_bandwidth_cmd,
	    "[no] reference-bandwidth ![(1-4294967295)$bandwidth [granularity (1-4294967295)]]",
	    NO_STR
	    "Derive bandwidth metrics by dividing this by each link's bandwidth\n"
	    MEGABITS_HELP
	    "First round the link's bandwidth down to a multiple of this\n"
	    MEGABITS_HELP)
{
	set_presence(vty, "./reference-bandwidth", !no);
	if (!no) {
		set(vty, "./reference-bandwidth/bandwidth", bandwidth_str);
		set(vty, "./reference-bandwidth/granularity", granularity_str);
	}
	return apply(vty);
}

DEFPY_YANG (ospf6_flex_bandwidth_threshold,
	    ospf6_flex_bandwidth_threshold_cmd,
	    "[no] bandwidth-threshold (1-4294967295)$bandwidth ![metric (1-4294967295)]",
	    NO_STR
	    "Derive one bandwidth metric for the links with at least this bandwidth\n"
	    MEGABITS_HELP
	    "Their metric\n"
	    "Metric\n")
{
	set_presence(vty, ".", !no);
	if (!no)
		set(vty, "./metric", metric_str);
	return nb_cli_apply_changes_clear_pending(vty, "./bandwidth-threshold[bandwidth='%s']",
						  bandwidth_str);
}

DEFPY_YANG (ospf6_srlg,
	    ospf6_srlg_cmd,
	    "[no] ipv6 ospf6 srlg (0-4294967295)...",
	    NO_STR
	    IP6_STR
	    OSPF6_STR
	    "The link's shared risk groups\n"
	    "SRLG\n")
{
	return edit_list(vty, OSPF6_SR_XPATH_INTERFACE "/srlg", !no, argc, argv);
}

DEFPY_YANG (ospf6_generic_metric,
	    ospf6_generic_metric_cmd,
	    "[no] ipv6 ospf6 generic-metric <bandwidth$name|(128-255)$number> ![(1-4294967295)$value]",
	    NO_STR
	    IP6_STR
	    OSPF6_STR
	    "A metric for Flexible Algorithms\n"
	    "The bandwidth metric\n"
	    "A metric type of your own\n"
	    "Metric\n")
{
	set_presence(vty, ".", !no);
	if (!no)
		set(vty, "./value", value_str);
	return nb_cli_apply_changes_clear_pending(vty,
						  "./" OSPF6_SR_XPATH_INTERFACE
						  "/generic-metric[type='%s']",
						  name ? name : number_str);
}

void ospf6_flex_cli_init(void)
{
	install_node(&flex_algo_node);
	install_default(OSPF6_FLEX_ALGO_NODE);

	install_element(OSPF6_NODE, &ospf6_flex_algo_cmd);
	install_element(OSPF6_NODE, &no_ospf6_flex_algo_cmd);
	install_element(OSPF6_FLEX_ALGO_NODE, &ospf6_flex_switch_cmd);
	install_element(OSPF6_FLEX_ALGO_NODE, &ospf6_flex_priority_cmd);
	install_element(OSPF6_FLEX_ALGO_NODE, &ospf6_flex_metric_type_cmd);
	install_element(OSPF6_FLEX_ALGO_NODE, &ospf6_flex_affinity_cmd);
	install_element(OSPF6_FLEX_ALGO_NODE, &ospf6_flex_exclude_srlg_cmd);
	install_element(OSPF6_FLEX_ALGO_NODE, &ospf6_flex_minimum_bandwidth_cmd);
	install_element(OSPF6_FLEX_ALGO_NODE, &ospf6_flex_maximum_delay_cmd);
	install_element(OSPF6_FLEX_ALGO_NODE, &ospf6_flex_reference_bandwidth_cmd);
	install_element(OSPF6_FLEX_ALGO_NODE, &ospf6_flex_bandwidth_threshold_cmd);

	install_element(INTERFACE_NODE, &ospf6_srlg_cmd);
	install_element(INTERFACE_NODE, &ospf6_generic_metric_cmd);
}
