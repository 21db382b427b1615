// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The table of checks.
 */

#include <zebra.h>

#include "ospf6d/problem/checks.h"

#define EITHER (OSPF6_PROBLEMS_SRV6 | OSPF6_PROBLEMS_MPLS)

/* The router's own problems come before the network's. */
static const struct {
	ospf6_problem_check *run;
	unsigned int scope;
} checks[] = {
	{ ospf6_check_instance, EITHER },
	{ ospf6_check_srv6, OSPF6_PROBLEMS_SRV6 },
	{ ospf6_check_mpls, OSPF6_PROBLEMS_MPLS },
	{ ospf6_check_prefix_labels, OSPF6_PROBLEMS_MPLS },
	{ ospf6_check_sysctls, OSPF6_PROBLEMS_SRV6 },
	{ ospf6_check_source_address, OSPF6_PROBLEMS_SRV6 },
	{ ospf6_check_repair_mtu, OSPF6_PROBLEMS_SRV6 },
	{ ospf6_check_delays, EITHER },
	{ ospf6_check_policies, OSPF6_PROBLEMS_SRV6 },
	{ ospf6_check_drained_links, EITHER },
	{ ospf6_check_drained_routes, EITHER },
	{ ospf6_check_drained_locators, EITHER },
	{ ospf6_check_peers, EITHER },
	{ ospf6_check_locators, OSPF6_PROBLEMS_SRV6 },
	{ ospf6_check_prefixes, OSPF6_PROBLEMS_SRV6 },
	{ ospf6_check_definitions, EITHER },
	{ ospf6_check_link_metrics, EITHER },
};

bool ospf6_problems_advance(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	if (!problems->paused)
		problems->place = (struct prefix_ipv6){ .family = AF_INET6 };
	problems->paused = false;

	if (checks[problems->next_check].scope & problems->scope)
		checks[problems->next_check].run(sr, problems);
	problems->next_check += !problems->paused;
	return problems->next_check < array_size(checks);
}
