// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A segment list in its three forms: before a service SID, and for IPv6 and IPv4 packets that
 * have none, which the list itself has to decapsulate.
 */

#ifndef OSPF6_POLICY_STACKS_H
#define OSPF6_POLICY_STACKS_H

#include "lib/srv6_policy.h"

#include "ospf6d/spf/usable_sids.h"

struct ospf6_list_plan {
	/* None decapsulates. */
	const struct path_sid *sids;
	size_t count;
	/* For plain packets: so many of those, and then this one. Without it, they cannot go. */
	size_t kept;
	const struct path_sid *last;
	bool is_for_ipv4_only;
	/* The headend is another router. */
	bool is_foreign;
	/* What the headend can add */
	uint8_t max_segments;
};

/*
 * Finds the ending among the endpoint's SIDs (darr). "is_there" says that the list's last SID is
 * one of them, which the ending can then replace.
 */
extern void ospf6_list_plan_end(struct ospf6_list_plan *plan, const struct path_sid *of_endpoint,
				bool is_there);
/* A form that breaks a limit is left unusable. The weight is left 0. */
extern void ospf6_list_plan_build(struct ospf6_sr *sr, const struct ospf6_list_plan *plan,
				  struct srv6_policy_list *list);

/* The form that stands for the list: the first that is usable */
static inline const struct srv6_policy_stack *ospf6_first_stack(const struct srv6_policy_list *list)
{
	const struct srv6_policy_stack *stack = list->stacks;

	while (!stack->is_usable && stack < &list->stacks[SRV6_PAYLOAD_COUNT - 1])
		stack++;
	return stack;
}

/* How many segments a router can add, on any link or on the one at that place in the graph */
extern uint8_t ospf6_headend_depth(struct ospf6_sr *sr, struct ospf6_area *area, in_addr_t router_id,
				   uint32_t edge);

#endif /* OSPF6_POLICY_STACKS_H */
