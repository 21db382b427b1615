// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * TI-LFA (RFC 9855): the table of each route's repairs, and when they are computed. This
 * router is the point of local repair (PLR).
 */

#ifndef OSPF6_PROTECT_TILFA_H
#define OSPF6_PROTECT_TILFA_H

#include "lib/typesafe.h"

#include "ospf6d/protect/backup.h"

/* Why a next hop has no repair */
enum ospf6_obstacle {
	OSPF6_OBSTACLE_NOT_CONFIGURED,
	OSPF6_OBSTACLE_NO_ROUTER,
	OSPF6_OBSTACLE_NO_PATH,
	OSPF6_OBSTACLE_NO_SIDS,
	OSPF6_OBSTACLE_MSD,
	OSPF6_OBSTACLE_PENDING,
	OSPF6_OBSTACLE_COUNT,
};

/* What to do on one kind of loss */
struct ospf6_plan {
	/* NULL if there is none */
	struct ospf6_repair *repair;

	/* Which of the route's first 64 next hops the failure does not touch */
	uint64_t survivors;
};

struct ospf6_protected_hop {
	struct ospf6_sr_nexthop nexthop;
	enum ospf6_loss loss;
	enum ospf6_obstacle obstacle;

	/* Only an interface with several neighbors has a plan for losing just this one. */
	struct ospf6_plan plans[OSPF6_LOSS_NONE];
};

PREDECL_RBTREE_UNIQ(ospf6_protected_routes);

/* A route of ospf6d, a locator route, the route by which an End.X SID leaves, or a label's entry */
struct ospf6_protected_route {
	struct ospf6_protected_routes_item item;
	struct prefix_ipv6 prefix;

	/* The same, unless that is the key of a label */
	struct prefix_ipv6 destination;

	/* A Prefix-SID counts as a base route, and an Adj-SID as a SID. */
	enum ospf6_sr_layer layer;
	uint8_t algorithm;

	/* For the SID of an adjacency */
	in_addr_t neighbor;
	struct in6_addr sid;

	bool renewed;

	/* zebra has got other next hops than these since. */
	bool has_moved;

	/* zebra was asked to put it onto a kernel group, which takes these ZAPI_BACKUPS_* bits. */
	bool is_for_groups;
	uint8_t group_needs;

	/* It forwards without a lost next hop: with the others, or else with "in_use". */
	bool active;
	const struct ospf6_repair *in_use;
	struct timeval lost_since;

	uint16_t hop_count;
	struct ospf6_protected_hop hops[];
};

static inline int ospf6_protected_route_compare(const struct ospf6_protected_route *a,
						const struct ospf6_protected_route *b)
{
	if (a->prefix.family != b->prefix.family)
		return numcmp(b->prefix.family, a->prefix.family);
	return ospf6_sr_prefix_compare(&a->prefix, &b->prefix);
}

DECLARE_RBTREE_UNIQ(ospf6_protected_routes, struct ospf6_protected_route, item,
		    ospf6_protected_route_compare);

struct ospf6_tilfa {
	struct ospf6_protected_routes_head routes;

	/* ospf6_tilfa_is_configured(), as of the last change to an interface or the configuration */
	bool is_on;

	/* Through the routes after a loss, see protect/switchover.c */
	struct {
		struct event *t_slice;
		struct prefix_ipv6 next;
		struct timeval start;
		size_t activated;
	} walk;

	/* False only if no route has "in_use" */
	bool has_repairs_in_use;

	/* The routes that go to zebra now have changed only in their repairs. */
	bool resending;
	struct event *t_settle;

	/* See protect/tilfa_job.c */
	struct ospf6_tilfa_job *job;
	struct event *t_job;
	bool outdated;
	bool is_wanted_again;
	bool has_waited;
	bool was_restarted;

	uint64_t activations;
	size_t last_activated_routes;
	int64_t last_activation_usec;
	int64_t longest_slice_usec;
	uint64_t slices;
	uint64_t partial_runs;
};

extern void ospf6_tilfa_start(struct ospf6_sr *sr);
extern void ospf6_tilfa_stop(struct ospf6_sr *sr);

extern bool ospf6_tilfa_is_configured(const struct ospf6_sr *sr);

extern struct ospf6_protected_route *ospf6_tilfa_route(struct ospf6_sr *sr,
						       const struct prefix_ipv6 *prefix);

/* The first from that prefix on, or NULL */
extern struct ospf6_protected_route *ospf6_tilfa_route_from(struct ospf6_sr *sr,
							    const struct prefix_ipv6 *prefix);

/* Its next hops are blank, and not lost. */
extern struct ospf6_protected_route *ospf6_protected_route_new(const struct prefix_ipv6 *prefix,
							       size_t hop_count);
extern void ospf6_protected_route_free(struct ospf6_protected_route **pointer);

/* The plan that the hop follows on that loss. It may have no repair. */
extern const struct ospf6_plan *ospf6_protected_hop_plan(const struct ospf6_protected_hop *hop,
							 enum ospf6_loss loss);

/* Tells our End.X SIDs and Adj-SIDs how their repairs stand. */
extern void ospf6_tilfa_mark_sids(struct ospf6_sr *sr);

/* zebra takes one backup for all failures. NULL if there is none. */
extern const struct ospf6_repair *ospf6_protected_hop_backup(const struct ospf6_protected_hop *hop);

/* Has tilfa_job.c compute the repairs again soon. A computation under way finishes first. */
extern void ospf6_tilfa_job_schedule(struct ospf6_sr *sr);

/* The same, but drops one that is under way. Call it when an area or an interface changes. */
extern void ospf6_tilfa_job_restart(struct ospf6_sr *sr);
extern void ospf6_tilfa_job_cancel(struct ospf6_sr *sr);

/* Schedules what has been noted in protect/tilfa_scope.h. The second is for after an SPF run. */
extern void ospf6_tilfa_job_schedule_part(struct ospf6_sr *sr);
extern void ospf6_tilfa_job_follow_paths(struct ospf6_sr *sr);

#endif /* OSPF6_PROTECT_TILFA_H */
