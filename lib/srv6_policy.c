// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The messages about SRv6 policies.
 */

#include <zebra.h>

#include "srv6_policy.h"

static void encode_key(struct stream *s, const struct srv6_policy_key *key)
{
	stream_putl(s, key->color);
	stream_put(s, &key->endpoint, sizeof(key->endpoint));
}

static bool decode_key(struct stream *s, struct srv6_policy_key *key)
{
	return stream_getl2(s, &key->color) && stream_get2(&key->endpoint, s, sizeof(key->endpoint));
}

static void encode_list(struct stream *s, const struct srv6_policy_list *list)
{
	stream_putl(s, list->ifindex);
	stream_put(s, &list->gateway, sizeof(list->gateway));
	stream_putl(s, list->weight);
	for (int payload = 0; payload < SRV6_PAYLOAD_COUNT; payload++) {
		const struct srv6_policy_stack *stack = &list->stacks[payload];

		stream_putc(s, stack->is_usable);
		stream_putc(s, stack->count);
		stream_put(s, stack->segments, stack->count * sizeof(*stack->segments));
	}
}

static bool decode_list(struct stream *s, struct srv6_policy_list *list)
{
	STREAM_GETL(s, list->ifindex);
	STREAM_GET(&list->gateway, s, sizeof(list->gateway));
	STREAM_GETL(s, list->weight);
	for (int payload = 0; payload < SRV6_PAYLOAD_COUNT; payload++) {
		struct srv6_policy_stack *stack = &list->stacks[payload];
		bool may_be_empty = payload == SRV6_PAYLOAD_SERVICE && list->ifindex;

		STREAM_GETC(s, stack->is_usable);
		STREAM_GETC(s, stack->count);
		if (stack->count > SRV6_MAX_SEGS ||
		    (stack->is_usable && !stack->count && !may_be_empty))
			return false;
		STREAM_GET(stack->segments, s, stack->count * sizeof(*stack->segments));
	}
	return list->weight;

stream_failure:
	return false;
}

void zapi_srv6_policy_encode(struct stream *s, const struct zapi_srv6_policy *policy)
{
	stream_putc(s, policy->operation);
	encode_key(s, &policy->key);
	stream_putc(s, policy->drops);
	stream_putc(s, policy->list_count);
	for (size_t i = 0; i < policy->list_count; i++)
		encode_list(s, &policy->lists[i]);
}

bool zapi_srv6_policy_decode(struct stream *s, struct zapi_srv6_policy *policy)
{
	memset(policy, 0, sizeof(*policy));
	STREAM_GETC(s, policy->operation);
	if (policy->operation > SRV6_POLICY_END || !decode_key(s, &policy->key))
		return false;

	STREAM_GETC(s, policy->drops);
	STREAM_GETC(s, policy->list_count);
	for (size_t i = 0; i < policy->list_count; i++)
		if (i == SRV6_POLICY_LISTS_MAX || !decode_list(s, &policy->lists[i]))
			return false;
	return true;

stream_failure:
	return false;
}

void zapi_srv6_policy_use_encode(struct stream *s, const struct zapi_srv6_policy_use *use)
{
	encode_key(s, &use->key);
	for (int payload = 0; payload < SRV6_PAYLOAD_COUNT; payload++)
		stream_putl(s, use->routes[payload]);
	stream_put(s, &use->service_sid, sizeof(use->service_sid));
}

bool zapi_srv6_policy_use_decode(struct stream *s, struct zapi_srv6_policy_use *use)
{
	if (!decode_key(s, &use->key))
		return false;
	for (int payload = 0; payload < SRV6_PAYLOAD_COUNT; payload++)
		if (!stream_getl2(s, &use->routes[payload]))
			return false;
	return stream_get2(&use->service_sid, s, sizeof(use->service_sid));
}
