// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policies that cannot take the routes which ask for them.
 */

#include <zebra.h>

#include "ospf6d/policy/policy.h"
#include "ospf6d/problem/problem.h"
#include "ospf6d/sid/srv6_sid.h"

#define add ospf6_problem_add

static const char *fate_of(const struct ospf6_policy *policy)
{
	return policy->config.drops ? "are dropped" : "take the shortest path";
}

static void check_payloads(const struct ospf6_policy *policy, struct ospf6_problems *problems)
{
	static const char *const names[] = { [SRV6_PAYLOAD_IPV6] = "IPv6",
					     [SRV6_PAYLOAD_IPV4] = "IPv4" };
	static const char *const remedies[] = {
		[SRV6_PAYLOAD_IPV6] =
			"The endpoint needs 'repair-sid' or the USD flavor, and the MSDs need room for that SID.",
		[SRV6_PAYLOAD_IPV4] =
			"Configure 'ipv4-repair-sid' here and at the endpoint, or give the routes a service SID.",
	};
	const struct srv6_policy_key *key = &policy->config.key;

	for (int payload = SRV6_PAYLOAD_IPV6; payload <= SRV6_PAYLOAD_IPV4; payload++) {
		bool is_needed = policy->use.routes[payload] ||
				 (payload == SRV6_PAYLOAD_IPV6 && policy->config.has_binding);

		if (is_needed && !ospf6_policy_carries(policy, payload))
			add(problems, "policyCannotEnd", remedies[payload],
			    "The policy of color %u to %pI6 ends in no SID that decapsulates %s, so such packets %s",
			    key->color, &key->endpoint, names[payload], fate_of(policy));
	}
}

static void check_policy(struct ospf6_sr *sr, const struct ospf6_policy *policy,
			 struct ospf6_problems *problems)
{
	const struct srv6_policy_key *key = &policy->config.key;

	if (policy->config.has_binding && !ospf6_binding_sid(sr, &policy->binding))
		add(problems, "bindingSidOutside",
		    "Choose a value in one of this router's locators, or none.",
		    "No locator holds the binding SID of the policy of color %u to %pI6", key->color,
		    &key->endpoint);

	if (policy->lists)
		check_payloads(policy, problems);
	else if (policy->is_sent && (policy->origin == OSPF6_POLICY_CONFIGURED ||
				     ospf6_policy_routes(policy)))
		add(problems, "policyDown",
		    "'show ipv6 ospf6 segment-routing srv6 policy detail' has each candidate path's reason.",
		    "The policy of color %u to %pI6 is down, and its packets %s: %s", key->color,
		    &key->endpoint, fate_of(policy), policy->verdict.text);
}

void ospf6_check_policies(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	struct ospf6_policy *policy;

	frr_each (ospf6_policy_set, &sr->policies->all, policy)
		check_policy(sr, policy, problems);
	if (sr->policies->is_full)
		add(problems, "tooManyPolicies",
		    "Filter the colors of received routes.",
		    "Routes have asked for more policies than are kept, and some have got none");
}
