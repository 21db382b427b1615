// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The traffic that each of our SIDs has handled.
 *
 * Linux cannot reset its counters, so we subtract what they were when they were cleared.
 */

#include <zebra.h>

#include "ospf6d/sid/srv6_forward.h"
#include "ospf6d/sid/srv6_traffic.h"

/* A route that has got another next hop counts from zero again. */
static void add_since(struct ospf6_traffic *sum, const struct ospf6_kernel_counters *now,
		      struct ospf6_kernel_counters *cleared)
{
	if (now->object != cleared->object || now->traffic.packets < cleared->traffic.packets ||
	    now->traffic.bytes < cleared->traffic.bytes ||
	    now->traffic.errors < cleared->traffic.errors)
		memset(cleared, 0, sizeof(*cleared));

	sum->packets += now->traffic.packets - cleared->traffic.packets;
	sum->bytes += now->traffic.bytes - cleared->traffic.bytes;
	sum->errors += now->traffic.errors - cleared->traffic.errors;
}

bool ospf6_sid_traffic(const struct ospf6_sr *sr, struct ospf6_local_sid *sid,
		       struct ospf6_traffic *traffic)
{
	struct prefix_ipv6 routes[OSPF6_SID_ROUTES_MAX];
	size_t count = sid->state == OSPF6_SID_INSTALLED ? ospf6_sid_routes(sid, routes) : 0;
	struct ospf6_kernel_counters now;
	bool is_counted = false;

	memset(traffic, 0, sizeof(*traffic));
	for (size_t i = 0; i < count; i++) {
		if (!ospf6_kernel_counters_read(sr->ospf6->vrf_id, &routes[i], &now))
			continue;
		add_since(traffic, &now, &sid->cleared[i]);
		is_counted = true;
	}

	/* Linux drops a probe, of which we answer a copy. */
	traffic->errors -= MIN(traffic->errors, sid->probes);
	return is_counted;
}

bool ospf6_sid_traffic_clear(struct ospf6_sr *sr, const struct in6_addr *value)
{
	struct prefix_ipv6 routes[OSPF6_SID_ROUTES_MAX];
	struct ospf6_local_sid *sid;
	bool is_found = !value;

	frr_each (ospf6_local_sids, &sr->sids->all, sid) {
		if (value && !IPV6_ADDR_SAME(value, &sid->sid.value))
			continue;
		is_found = true;
		sid->probes = 0;
		for (size_t i = ospf6_sid_routes(sid, routes); i > 0; i--)
			if (!ospf6_kernel_counters_read(sr->ospf6->vrf_id, &routes[i - 1],
							&sid->cleared[i - 1]))
				memset(&sid->cleared[i - 1], 0, sizeof(sid->cleared[i - 1]));
	}
	return is_found;
}
