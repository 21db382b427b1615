// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which neighbors are lost as next hops.
 */

#include <zebra.h>

#include "lib/bfd.h"

#include "ospf6d/core/history.h"
#include "ospf6d/protect/gateways.h"
#include "ospf6d/sid/adjacency.h"

/* Until then some route may still name a lost neighbor: SPF can be held back for so long. */
#define REMEMBER_SECONDS 660

#define DEAD_TIMER_SLACK_MSEC 10

PREDECL_RBTREE_UNIQ(gateways);

struct gateway {
	struct gateways_item item;
	struct ospf6_sr_nexthop nexthop;
	enum ospf6_loss loss;
	time_t lost_at;
	in_addr_t neighbor;

	/* Why it was lost, until the history has been told */
	const char *cause;
};

static int gateway_compare(const struct gateway *a, const struct gateway *b)
{
	return ospf6_sr_nexthop_compare(&a->nexthop, &b->nexthop);
}

DECLARE_RBTREE_UNIQ(gateways, struct gateway, item, gateway_compare);

struct ospf6_gateways {
	struct gateways_head all;
	bool is_synchronized;
};

static struct gateway *find(const struct ospf6_sr *sr, const struct ospf6_sr_nexthop *nexthop)
{
	struct gateway key = { .nexthop = *nexthop };

	return gateways_find(&sr->gateways->all, &key);
}

static void report(const struct ospf6_sr *sr, const struct gateway *gateway)
{
	ospf6_sr_zebra_set_gateway(sr->ospf6->vrf_id, &gateway->nexthop,
				   gateway->loss == OSPF6_LOSS_NONE);
}

static void gateway_delete(struct ospf6_sr *sr, struct gateway *gateway)
{
	bool was_lost = gateway->loss != OSPF6_LOSS_NONE;

	gateway->loss = OSPF6_LOSS_NONE;
	if (was_lost && !ospf6_sr_is_frozen(sr))
		report(sr, gateway);
	gateways_del(&sr->gateways->all, gateway);
	XFREE(MTYPE_OSPF6_REPAIR, gateway);
}

/* True if there are any. */
static bool add_new_neighbors(struct ospf6_sr *sr)
{
	struct ospf6_neighbor **neighbors = ospf6_sr_adjacent_neighbors(sr);
	size_t known = gateways_count(&sr->gateways->all);

	for (size_t i = 0; i < darr_len(neighbors); i++) {
		struct ospf6_sr_nexthop nexthop = ospf6_adjacency_of(neighbors[i]).nexthop;
		struct gateway *gateway;

		if (find(sr, &nexthop))
			continue;
		gateway = XMALLOC(MTYPE_OSPF6_REPAIR, sizeof(*gateway));
		*gateway = (struct gateway){ .nexthop = nexthop,
					     .loss = OSPF6_LOSS_NONE,
					     .neighbor = neighbors[i]->router_id };
		gateways_add(&sr->gateways->all, gateway);
	}
	darr_free(neighbors);
	return gateways_count(&sr->gateways->all) > known;
}

/* ospf6d ends an adjacency by the same call for BFD as for its dead timer. */
static const char *cause_of_loss(const struct ospf6_sr *sr, const struct gateway *gateway)
{
	struct ospf6_interface *oi = ospf6_nexthop_interface(sr, &gateway->nexthop);
	struct ospf6_neighbor *neighbor;

	if (!oi || !if_is_operative(oi->interface))
		return "link down";

	neighbor = ospf6_neighbor_lookup(gateway->neighbor, oi);
	if (!neighbor || neighbor->state != OSPF6_NEIGHBOR_DOWN ||
	    oi->state == OSPF6_INTERFACE_DOWN)
		return "adjacency reset";
	if (monotime_since(&neighbor->last_hello, NULL) / 1000 >=
	    1000LL * oi->dead_interval - DEAD_TIMER_SLACK_MSEC)
		return "dead interval";
	if (neighbor->bfd_session && bfd_sess_status(neighbor->bfd_session) == BSS_DOWN)
		return "BFD down";
	return "adjacency reset";
}

static unsigned int follow(struct ospf6_sr *sr, struct gateway *gateway)
{
	enum ospf6_loss before = gateway->loss;

	gateway->loss = ospf6_nexthop_loss(sr, &gateway->nexthop, before);
	if ((before == OSPF6_LOSS_NONE) != (gateway->loss == OSPF6_LOSS_NONE)) {
		gateway->lost_at = monotime(NULL);
		report(sr, gateway);
		gateway->cause = before == OSPF6_LOSS_NONE ? cause_of_loss(sr, gateway) : NULL;
	}
	if (gateway->loss != before)
		return gateway->loss == OSPF6_LOSS_NONE ? OSPF6_GATEWAY_FOUND : OSPF6_GATEWAY_LOST;

	if (before != OSPF6_LOSS_NONE && monotime(NULL) - gateway->lost_at > REMEMBER_SECONDS)
		gateway_delete(sr, gateway);
	return 0;
}

unsigned int ospf6_gateways_follow(struct ospf6_sr *sr)
{
	unsigned int news = add_new_neighbors(sr) ? OSPF6_GATEWAY_FOUND : 0;
	struct gateway *gateway;

	frr_each_safe (gateways, &sr->gateways->all, gateway)
		news |= follow(sr, gateway);
	return news;
}

void ospf6_gateways_record_losses(struct ospf6_sr *sr, size_t routes, int64_t usec)
{
	struct gateway *gateway;

	frr_each (gateways, &sr->gateways->all, gateway) {
		const char *name = ifindex2ifname(gateway->nexthop.ifindex, sr->ospf6->vrf_id);
		json_object *entry;

		if (!gateway->cause)
			continue;
		entry = ospf6_history_log(sr, OSPF6_HISTORY_REPAIR,
					  "lost %pI4 on %s (%s): %zu routes in all switched to repairs",
					  &gateway->neighbor, name, gateway->cause, routes);
		json_object_string_add(entry, "interface", name);
		json_object_string_addf(entry, "neighbor", "%pI4", &gateway->neighbor);
		json_object_string_add(entry, "cause", gateway->cause);
		json_object_int_add(entry, "routesSwitched", (int64_t)routes);
		json_object_int_add(entry, "durationUsec", usec);
		gateway->cause = NULL;
	}
}

void ospf6_gateways_forget(struct ospf6_sr *sr)
{
	struct gateway *gateway;

	frr_each_safe (gateways, &sr->gateways->all, gateway)
		gateway_delete(sr, gateway);
}

/* Not any sooner, since the routes from before a graceful restart may name lost neighbors. */
void ospf6_gateways_synchronize(struct ospf6_sr *sr)
{
	static const struct ospf6_sr_nexthop all;
	struct gateway *gateway;

	if (sr->gateways->is_synchronized)
		return;

	sr->gateways->is_synchronized = true;
	ospf6_sr_zebra_set_gateway(sr->ospf6->vrf_id, &all, true);
	frr_each (gateways, &sr->gateways->all, gateway)
		if (gateway->loss != OSPF6_LOSS_NONE)
			report(sr, gateway);
}

void ospf6_gateways_zebra_restarted(struct ospf6_sr *sr)
{
	sr->gateways->is_synchronized = false;
}

enum ospf6_loss ospf6_gateway_loss(const struct ospf6_sr *sr,
				   const struct ospf6_sr_nexthop *nexthop, enum ospf6_loss so_far)
{
	const struct gateway *gateway = find(sr, nexthop);

	return gateway ? gateway->loss : ospf6_nexthop_loss(sr, nexthop, so_far);
}

bool ospf6_gateway_is_reported(const struct ospf6_sr *sr, const struct ospf6_sr_nexthop *nexthop)
{
	const struct gateway *gateway = find(sr, nexthop);

	return gateway && gateway->loss != OSPF6_LOSS_NONE;
}

void ospf6_gateways_start(struct ospf6_sr *sr)
{
	sr->gateways = XCALLOC(MTYPE_OSPF6_REPAIR, sizeof(*sr->gateways));
	gateways_init(&sr->gateways->all);
}

void ospf6_gateways_stop(struct ospf6_sr *sr)
{
	ospf6_gateways_forget(sr);
	gateways_fini(&sr->gateways->all);
	XFREE(MTYPE_OSPF6_REPAIR, sr->gateways);
}
