// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Paths and segment lists as JSON.
 */

#include <zebra.h>

#include "ospf6d/core/json_build.h"
#include "ospf6d/mgmt/constraints.h"
#include "ospf6d/mgmt/policy_describe.h"

void ospf6_describe_verdict(json_object *json, const struct ospf6_verdict *verdict)
{
	if (!verdict->kind)
		return;

	json_object_string_add(json, "reason", ospf6_verdict_key(verdict->kind));
	json_object_string_add(json, "explanation", verdict->text);
}

void ospf6_describe_constraints(json_object *json, const struct ospf6_constraints *constraints)
{
	struct sbuf text;

	sbuf_init(&text, NULL, 0);
	ospf6_constraints_write(&text, constraints);
	if (*sbuf_buf(&text))
		json_object_string_add(json, "constraints", sbuf_buf(&text) + 1);
	sbuf_free(&text);
}

static void add_stack(json_object *json, const char *key, const struct srv6_policy_stack *stack)
{
	json_object *array = stack->is_usable ? ospf6_json_array(json, key) : NULL;

	for (size_t i = 0; i < stack->count; i++)
		json_array_string_addf(array, "%pI6", &stack->segments[i]);
}

void ospf6_describe_segments(json_object *json, const char *key, const struct srv6_policy_list *list)
{
	add_stack(json, key, ospf6_first_stack(list));
}

void ospf6_describe_stacks(json_object *json, const struct ospf6_sr *sr,
			   const struct srv6_policy_list *list)
{
	ospf6_describe_segments(json, "segments", list);
	json_object_boolean_add(json, "takesServiceSid",
				list->stacks[SRV6_PAYLOAD_SERVICE].is_usable);
	add_stack(json, "ipv6Segments", &list->stacks[SRV6_PAYLOAD_IPV6]);
	add_stack(json, "ipv4Segments", &list->stacks[SRV6_PAYLOAD_IPV4]);
	if (list->ifindex)
		json_object_string_add(json, "interface",
				       ifindex2ifname(list->ifindex, sr->ospf6->vrf_id));
}
