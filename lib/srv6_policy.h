// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The messages about SRv6 policies (RFC 9256) between zebra and the daemon that computes them.
 *
 * That daemon sends ZEBRA_SRV6_POLICY. zebra steers routes with a color onto the policy of their
 * gateway, and says with ZEBRA_SRV6_POLICY_USE which policies its routes ask for.
 */

#ifndef FRR_SRV6_POLICY_H
#define FRR_SRV6_POLICY_H

#include "if.h"
#include "srv6.h"
#include "stream.h"

#define SRV6_POLICY_LISTS_MAX 8

enum srv6_policy_operation {
	/* Takes over the VRF's policies. zebra answers with all uses, and then one of color 0. */
	SRV6_POLICY_BEGIN,
	SRV6_POLICY_SET,
	SRV6_POLICY_DELETE,
	/* Deletes those that have not been set since the beginning. */
	SRV6_POLICY_SWEEP,
	/* Deletes all. */
	SRV6_POLICY_END,
};

/* What a route's packets are. Unless it has a SID of its own, the list has to decapsulate them. */
enum srv6_payload {
	SRV6_PAYLOAD_SERVICE,
	SRV6_PAYLOAD_IPV6,
	SRV6_PAYLOAD_IPV4,
	SRV6_PAYLOAD_COUNT,
};

struct srv6_policy_stack {
	bool is_usable;
	uint8_t count;
	struct in6_addr segments[SRV6_MAX_SEGS];
};

/* Compared as bytes, so start from zeros. */
struct srv6_policy_list {
	/* The first hop, or 0 for that of the route to the first segment */
	ifindex_t ifindex;
	struct in6_addr gateway;
	uint32_t weight;
	struct srv6_policy_stack stacks[SRV6_PAYLOAD_COUNT];
};

struct srv6_policy_key {
	uint32_t color;
	struct in6_addr endpoint;
};

struct zapi_srv6_policy {
	enum srv6_policy_operation operation;
	struct srv6_policy_key key;
	/*
	 * Packets that no list takes are dropped, and do not take the shortest path. With the
	 * endpoint zero, this holds for the endpoints that have no policy of that color yet.
	 */
	bool drops;
	uint8_t list_count;
	struct srv6_policy_list lists[SRV6_POLICY_LISTS_MAX];
};

struct zapi_srv6_policy_use {
	struct srv6_policy_key key;
	uint32_t routes[SRV6_PAYLOAD_COUNT];
	/* That of one of the routes, or zero */
	struct in6_addr service_sid;
};

static inline int srv6_policy_key_compare(const struct srv6_policy_key *a,
					  const struct srv6_policy_key *b)
{
	return a->color != b->color ? numcmp(a->color, b->color)
				    : IPV6_ADDR_CMP(&a->endpoint, &b->endpoint);
}

/* These write and read what follows the header. Reading is false if the message is malformed. */
extern void zapi_srv6_policy_encode(struct stream *s, const struct zapi_srv6_policy *policy);
extern bool zapi_srv6_policy_decode(struct stream *s, struct zapi_srv6_policy *policy);
extern void zapi_srv6_policy_use_encode(struct stream *s, const struct zapi_srv6_policy_use *use);
extern bool zapi_srv6_policy_use_decode(struct stream *s, struct zapi_srv6_policy_use *use);

#endif /* FRR_SRV6_POLICY_H */
