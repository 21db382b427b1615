// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Configuration commands for SR Policies.
 */

#include <zebra.h>

#include "ospf6d/mgmt/constraints.h"
#include "ospf6d/mgmt/edit.h"
#include "ospf6d/mgmt/model.h"
#include "ospf6d/policy/explicit.h"

#include "ospf6d/mgmt/policy_cli_clippy.c"

#define POLICY_HELP                                                                               \
	"An SR Policy, for the routes with its color and its endpoint as their next hop\n"        \
	"The color of those routes\n"                                                             \
	"Color\n"                                                                                 \
	"Where it leads\n"                                                                        \
	"An address of that router\n"
#define CANDIDATE_HELP                                                                            \
	"One way to the endpoint\n"                                                               \
	"The valid one with the highest preference is used\n"                                     \
	"Preference\n"
#define DYNAMIC_HELP "Computed by this router\n"
#define EXPLICIT_HELP                                                                             \
	"A segment list of your own\n"                                                            \
	"One of several lists, which share the traffic\n"                                         \
	"Its number; 1 by default\n"                                                              \
	"Its share of the traffic\n"                                                              \
	"Weight; 1 by default\n"                                                                  \
	"Allow SIDs that are not advertised\n"
#define ON_DEMAND_HELP                                                                            \
	"Make a policy for each next hop of the routes with a color\n"                            \
	"The color of those routes\n"                                                             \
	"Color\n"
#define DROP_HELP "Without a valid path, drop the packets instead of taking the shortest one\n"

#define BATCH_LINES 100

static struct cmd_node policy_node = {
	.name = "ospf6-srv6-policy",
	.node = OSPF6_SR_POLICY_NODE,
	.parent_node = OSPF6_SRV6_NODE,
	.prompt = "%s(config-ospf6-srv6-policy)# ",
};

/*
 * A commit costs what the whole configuration is long, so a file's lines go in batches. A refused
 * line would take its batch with it, so each must have been checked before.
 */
static int apply(struct vty *vty)
{
	if (vty->buffer_cmd_count >= BATCH_LINES)
		return nb_cli_apply_changes_clear_pending(vty, NULL);
	return nb_cli_apply_changes(vty, NULL);
}

static bool is_global(struct vty *vty, const struct in6_addr *address, const char *what)
{
	if (ospf6_policy_takes_address(address))
		return true;

	vty_out(vty, "%% %s %pI6 is not a global unicast address\n", what, address);
	return false;
}

/* The absolute path of one of the instance's policies or colors */
static int find_xpath(struct vty *vty, char xpath[XPATH_MAXLEN], long color,
		      const struct in6_addr *endpoint)
{
	VTY_DECLVAR_CONTEXT(ospf6, ospf6);

	if (!is_valid_name(vty, "VRF", ospf6->name, VRF_NAMSIZ))
		return CMD_WARNING_CONFIG_FAILED;

	if (endpoint)
		snprintfrr(xpath, XPATH_MAXLEN,
			   OSPF6_SR_XPATH_INSTANCE "[vrf='%s']" OSPF6_SR_XPATH_SRV6
						   "/policy[color='%ld'][endpoint='%pI6']",
			   ospf6->name, color, endpoint);
	else
		snprintfrr(xpath, XPATH_MAXLEN,
			   OSPF6_SR_XPATH_INSTANCE "[vrf='%s']" OSPF6_SR_XPATH_SRV6
						   "/on-demand[color='%ld']",
			   ospf6->name, color);
	return CMD_SUCCESS;
}

static int set_entry(struct vty *vty, char xpath[XPATH_MAXLEN], long color,
		     const struct in6_addr *endpoint, bool present)
{
	int result = find_xpath(vty, xpath, color, endpoint);

	if (result != CMD_SUCCESS)
		return result;

	set_presence(vty, xpath, present);
	return apply(vty);
}

DEFPY_YANG_NOSH (ospf6_policy,
		 ospf6_policy_cmd,
		 "policy color (1-4294967295)$color endpoint X:X::X:X$endpoint",
		 POLICY_HELP)
{
	char xpath[XPATH_MAXLEN];
	int result;

	if (!is_global(vty, &endpoint, "The endpoint"))
		return CMD_WARNING_CONFIG_FAILED;

	result = set_entry(vty, xpath, color, &endpoint, true);
	if (result == CMD_SUCCESS)
		VTY_PUSH_XPATH(OSPF6_SR_POLICY_NODE, xpath);
	return result;
}

DEFPY_YANG (no_ospf6_policy,
	    no_ospf6_policy_cmd,
	    "no policy color (1-4294967295)$color endpoint X:X::X:X$endpoint",
	    NO_STR
	    POLICY_HELP)
{
	char xpath[XPATH_MAXLEN];

	return set_entry(vty, xpath, color, &endpoint, false);
}

DEFUN_YANG (ospf6_on_demand,
	    ospf6_on_demand_cmd,
	    "[no] on-demand color (1-4294967295) [{" OSPF6_CONSTRAINTS_CMD "|drop-upon-invalid}]",
	    NO_STR
	    ON_DEMAND_HELP
	    OSPF6_CONSTRAINTS_STR
	    DROP_HELP)
{
	bool no = strmatch(argv[0]->text, "no");
	long color = strtol(argv[2 + no]->arg, NULL, 10);
	char xpath[XPATH_MAXLEN], dynamic[XPATH_MAXLEN];
	struct ospf6_constraints constraints;
	int index = 0;

	if (no)
		return set_entry(vty, xpath, color, NULL, false);
	if (!ospf6_constraints_parse(vty, argc, argv, &constraints) ||
	    find_xpath(vty, xpath, color, NULL) != CMD_SUCCESS)
		return CMD_WARNING_CONFIG_FAILED;

	snprintfrr(dynamic, sizeof(dynamic), "%s/dynamic", xpath);
	ospf6_edit_destroy(vty, xpath, ".");
	ospf6_edit_create(vty, xpath, ".");
	ospf6_constraints_edit(vty, dynamic, &constraints);
	if (argv_find(argv, argc, "drop-upon-invalid", &index))
		ospf6_edit_leaf(vty, xpath, "drop-upon-invalid", "true");
	return apply(vty);
}

DEFPY_YANG (ospf6_policy_drop,
	    ospf6_policy_drop_cmd,
	    "[no] drop-upon-invalid",
	    NO_STR
	    DROP_HELP)
{
	set(vty, "./drop-upon-invalid", no ? NULL : "true");
	return apply(vty);
}

DEFPY_YANG (ospf6_policy_binding_sid,
	    ospf6_policy_binding_sid_cmd,
	    "[no] binding-sid [X:X::X:X$value]",
	    NO_STR
	    "A SID whose packets take the policy (End.B6.Encaps)\n"
	    "An address in one of the locators; without it, zebra chooses one\n")
{
	if (value_str)
		nb_cli_pending_commit_check(vty);
	set_presence(vty, "./binding-sid", !no);
	if (!no)
		set(vty, "./binding-sid/value", value_str);
	if (no || !value_str)
		return apply(vty);

	/* Only the commit knows whether the value is taken. */
	return nb_cli_apply_changes_clear_pending(vty, NULL);
}

/* Before a candidate path is edited */
static int begin_candidate(struct vty *vty, const char *preference, char xpath[XPATH_MAXLEN])
{
	VTY_CHECK_XPATH;
	snprintfrr(xpath, XPATH_MAXLEN, "%s/candidate-path[preference='%lu']", VTY_CURR_XPATH,
		   strtoul(preference, NULL, 10));
	return CMD_SUCCESS;
}

DEFUN_YANG (ospf6_dynamic_path,
	    ospf6_dynamic_path_cmd,
	    "candidate-path preference (0-4294967295) dynamic [{" OSPF6_CONSTRAINTS_CMD "}]",
	    CANDIDATE_HELP
	    DYNAMIC_HELP
	    OSPF6_CONSTRAINTS_STR)
{
	char xpath[XPATH_MAXLEN], dynamic[XPATH_MAXLEN];
	struct ospf6_constraints constraints;

	if (!ospf6_constraints_parse(vty, argc, argv, &constraints) ||
	    begin_candidate(vty, argv[2]->arg, xpath) != CMD_SUCCESS)
		return CMD_WARNING_CONFIG_FAILED;

	snprintfrr(dynamic, sizeof(dynamic), "%s/dynamic", xpath);
	ospf6_edit_destroy(vty, xpath, ".");
	ospf6_constraints_edit(vty, dynamic, &constraints);
	return apply(vty);
}

DEFUN_YANG (no_ospf6_candidate_path,
	    no_ospf6_candidate_path_cmd,
	    "no candidate-path preference (0-4294967295) [dynamic [{" OSPF6_CONSTRAINTS_CMD "}]]",
	    NO_STR
	    CANDIDATE_HELP
	    DYNAMIC_HELP
	    OSPF6_CONSTRAINTS_STR)
{
	char xpath[XPATH_MAXLEN];

	if (begin_candidate(vty, argv[3]->arg, xpath) != CMD_SUCCESS)
		return CMD_WARNING_CONFIG_FAILED;

	ospf6_edit_destroy(vty, xpath, ".");
	return apply(vty);
}

DEFPY_YANG (ospf6_explicit_path,
	    ospf6_explicit_path_cmd,
	    "candidate-path preference (0-4294967295) explicit [list (1-8)] [weight (1-255)] [unchecked$unchecked] X:X::X:X...",
	    CANDIDATE_HELP
	    EXPLICIT_HELP
	    "SID\n")
{
	char xpath[XPATH_MAXLEN], of_list[XPATH_MAXLEN];
	int first = argc;

	while (argv[first - 1]->type == IPV6_TKN)
		first--;
	if (argc - first > OSPF6_EXPLICIT_SIDS_MAX) {
		vty_out(vty, "%% A list has at most %d SIDs\n", OSPF6_EXPLICIT_SIDS_MAX);
		return CMD_WARNING_CONFIG_FAILED;
	}
	for (int i = first; i < argc; i++) {
		struct in6_addr sid = {};

		inet_pton(AF_INET6, argv[i]->arg, &sid);
		if (!is_global(vty, &sid, "SID"))
			return CMD_WARNING_CONFIG_FAILED;
	}
	if (begin_candidate(vty, preference_str, xpath) != CMD_SUCCESS)
		return CMD_WARNING_CONFIG_FAILED;

	snprintfrr(of_list, sizeof(of_list), "%s/segment-list[number='%d']", xpath,
		   list ? (int)list : 1);
	ospf6_edit_destroy(vty, xpath, "dynamic");
	ospf6_edit_destroy(vty, of_list, ".");
	ospf6_edit_create(vty, of_list, ".");
	ospf6_edit_leaf(vty, of_list, "weight", "%d", weight ? (int)weight : 1);
	ospf6_edit_leaf(vty, of_list, "unchecked", "%s", unchecked ? "true" : "false");
	for (int i = first; i < argc; i++) {
		char leaf[sizeof("segment[index='255']/sid")];

		snprintf(leaf, sizeof(leaf), "segment[index='%u']/sid", (uint8_t)(i - first + 1));
		ospf6_edit_leaf(vty, of_list, leaf, "%s", argv[i]->arg);
	}
	return apply(vty);
}

DEFPY_YANG (no_ospf6_explicit_path,
	    no_ospf6_explicit_path_cmd,
	    "no candidate-path preference (0-4294967295) explicit [list (1-8)] [weight (1-255)] [unchecked] X:X::X:X...",
	    NO_STR
	    CANDIDATE_HELP
	    EXPLICIT_HELP
	    "SID\n")
{
	char xpath[XPATH_MAXLEN], below[sizeof("segment-list[number='255']")];
	const struct lyd_node *candidate;

	if (begin_candidate(vty, preference_str, xpath) != CMD_SUCCESS)
		return CMD_WARNING_CONFIG_FAILED;

	snprintf(below, sizeof(below), "segment-list[number='%u']", (uint8_t)(list ? list : 1));
	ospf6_edit_destroy(vty, xpath, below);

	/* Only its key is left. */
	candidate = yang_dnode_get(vty->candidate_config->dnode, xpath);
	if (candidate && !lyd_child(candidate)->next)
		ospf6_edit_destroy(vty, xpath, ".");
	return apply(vty);
}

ALIAS_YANG (no_ospf6_explicit_path,
	    no_ospf6_explicit_list_cmd,
	    "no candidate-path preference (0-4294967295) explicit [list (1-8)] [weight (1-255)] [unchecked]",
	    NO_STR
	    CANDIDATE_HELP
	    EXPLICIT_HELP)

void ospf6_policy_cli_init(void)
{
	install_node(&policy_node);
	install_default(OSPF6_SR_POLICY_NODE);

	install_element(OSPF6_SRV6_NODE, &ospf6_policy_cmd);
	install_element(OSPF6_SRV6_NODE, &no_ospf6_policy_cmd);
	install_element(OSPF6_SRV6_NODE, &ospf6_on_demand_cmd);
	install_element(OSPF6_SR_POLICY_NODE, &ospf6_policy_drop_cmd);
	install_element(OSPF6_SR_POLICY_NODE, &ospf6_policy_binding_sid_cmd);
	install_element(OSPF6_SR_POLICY_NODE, &ospf6_dynamic_path_cmd);
	install_element(OSPF6_SR_POLICY_NODE, &no_ospf6_candidate_path_cmd);
	install_element(OSPF6_SR_POLICY_NODE, &ospf6_explicit_path_cmd);
	install_element(OSPF6_SR_POLICY_NODE, &no_ospf6_explicit_path_cmd);
	install_element(OSPF6_SR_POLICY_NODE, &no_ospf6_explicit_list_cmd);
}
