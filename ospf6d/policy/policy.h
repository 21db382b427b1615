// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The table of SR Policies (RFC 9256 section 2), configured and on demand.
 */

#ifndef OSPF6_POLICY_POLICY_H
#define OSPF6_POLICY_POLICY_H

#include "ospf6d/policy/dynamic.h"
#include "ospf6d/policy/explicit.h"
#include "ospf6d/sid/binding.h"

#define OSPF6_POLICY_EVENTS 8

PREDECL_RBTREE_UNIQ(ospf6_policy_set);
PREDECL_RBTREE_UNIQ(ospf6_policy_watches);
PREDECL_DLIST(ospf6_policy_queue);
PREDECL_DLIST(ospf6_topology_users);

/* A topology, and the candidate paths that were computed in it */
struct ospf6_shared_topology {
	struct ospf6_pruned_topology topology;
	struct ospf6_topology_users_head users;
	/* All their footprints in one, so that most changes cost one look. It may have more. */
	struct path_footprint footprint;
	bool has_old_footprints;
};

struct ospf6_candidate_path {
	uint32_t preference;
	/* It is dynamic if it has no lists (darr). */
	struct ospf6_constraints constraints;
	struct ospf6_explicit_list *lists;

	/* As of the last evaluation, which ends at the first that is valid */
	bool is_evaluated;
	struct ospf6_verdict verdict;
	/* For each list; a dynamic path has one if it is valid (darr) */
	struct ospf6_explicit_answer *answers;
	uint64_t cost;

	struct ospf6_topology_users_item item;
	struct ospf6_policy *policy;
	struct ospf6_shared_topology *shared;
	struct path_footprint footprint;
};

/* What the operator asks for. The candidates are a darr array, the most preferred first. */
struct ospf6_policy_config {
	/* The endpoint of an on-demand color is zero. */
	struct srv6_policy_key key;
	bool drops;
	bool has_binding;
	struct in6_addr binding_value;
	struct ospf6_candidate_path *candidates;
};

/* A change of a prefix around the address may change the policy. */
struct ospf6_policy_watch {
	struct ospf6_policy_watches_item item;
	struct in6_addr address;
	struct ospf6_policy *policy;
};

/* It exists while it is configured or routes ask for it, and a little longer. */
struct ospf6_policy {
	struct ospf6_policy_set_item item;
	struct ospf6_policy_queue_item queue_item;
	struct ospf6_policy_config config;
	enum { OSPF6_POLICY_UNDEFINED, OSPF6_POLICY_CONFIGURED, OSPF6_POLICY_ON_DEMAND } origin;
	struct ospf6_binding binding;

	/* zebra's word on the routes that ask for it, and since when none does */
	struct zapi_srv6_policy_use use;
	time_t unused_since;

	/* What it rests on besides its candidates' footprints (darr) */
	struct ospf6_policy_watch **watches;
	bool awaits_locators;
	/* Its endpoint is in none of our areas, so the service SID may be what names it. */
	bool is_elsewhere;
	/* Since when its lists outlast their candidate, in milliseconds; or 0 */
	int64_t held_since;

	/* The outcome. Without lists (darr) it is down. */
	struct ospf6_verdict verdict;
	in_addr_t router;
	uint32_t preference;
	uint64_t cost;
	struct srv6_policy_list *lists;
	/* What zebra has been told */
	bool is_sent;
	bool sent_drops;

	uint64_t event_count;
	struct ospf6_policy_event {
		struct timeval time;
		char *text;
	} events[OSPF6_POLICY_EVENTS];
};

static inline int ospf6_policy_compare(const struct ospf6_policy *a, const struct ospf6_policy *b)
{
	return srv6_policy_key_compare(&a->config.key, &b->config.key);
}

static inline int ospf6_policy_watch_compare(const struct ospf6_policy_watch *a,
					     const struct ospf6_policy_watch *b)
{
	int order = IPV6_ADDR_CMP(&a->address, &b->address);

	return order ? order : numcmp((uintptr_t)a->policy, (uintptr_t)b->policy);
}

DECLARE_RBTREE_UNIQ(ospf6_policy_set, struct ospf6_policy, item, ospf6_policy_compare);
DECLARE_RBTREE_UNIQ(ospf6_policy_watches, struct ospf6_policy_watch, item,
		    ospf6_policy_watch_compare);
/* NOLINTBEGIN(clang-analyzer-core.NullDereference): an item in a list has neighbors */
DECLARE_DLIST(ospf6_policy_queue, struct ospf6_policy, queue_item);
DECLARE_DLIST(ospf6_topology_users, struct ospf6_candidate_path, item);
/* NOLINTEND(clang-analyzer-core.NullDereference) */

struct ospf6_policies {
	struct ospf6_policy_set_head all;
	size_t configured_count;
	/* Routes have asked for more than we keep: with an on-demand color, and with any. */
	bool is_full;
	bool has_refused;
	/* Since then there is room, or a definition for more. */
	bool may_accept;
	/* Where the review of the unconfigured ones goes on */
	struct srv6_policy_key reviewed;
	/* The on-demand colors (darr) */
	struct ospf6_policy_config *templates;

	/* Those to be evaluated, and what tells which. See policy/job.c. */
	struct ospf6_policy_queue_head outdated;
	struct ospf6_policy_watches_head watches;
	struct ospf6_shared_topology **topologies;
	/* A router or a locator may have appeared; and some policy may wait for one. */
	bool has_new_locators;
	bool has_waiting;
	/* Changes with each SPF run, after which a search has to begin again. */
	uint64_t generation;

	/* The evaluation that is under way */
	struct ospf6_policy *current;
	size_t candidate;
	struct ospf6_path_job job;
	struct ospf6_sid_cache cache;
	void (*run)(struct event *event);
	struct event *t_job;
	struct event *t_held;
	struct event *t_demand;

	/* The settings that the lists were made with */
	bool hardware;
	bool ipv4_repair_sid;
	struct ospf6_msd msd;

	/* See policy/steering.c */
	enum { OSPF6_STEERING_OFF, OSPF6_STEERING_BEGUN, OSPF6_STEERING_HEARD, OSPF6_STEERING_ON } state;
	vrf_id_t vrf_id;
};

extern struct ospf6_policy *ospf6_policy_find(struct ospf6_sr *sr, struct srv6_policy_key key);
/* The first from that key on, or NULL */
extern struct ospf6_policy *ospf6_policy_from(struct ospf6_sr *sr, struct srv6_policy_key key);
extern struct ospf6_policy *ospf6_policy_get(struct ospf6_sr *sr, struct srv6_policy_key key);
/* zebra must have forgotten it. */
extern void ospf6_policy_delete(struct ospf6_sr *sr, struct ospf6_policy *policy);

/* Takes the configuration over. Returns at once if it is what the policy has. */
extern void ospf6_policy_reconfigure(struct ospf6_sr *sr, struct ospf6_policy *policy,
				     struct ospf6_policy_config *config);
/* For an on-demand color, which has no explicit lists */
extern void ospf6_policy_config_copy(struct ospf6_policy_config *copy,
				     const struct ospf6_policy_config *config);
extern void ospf6_policy_config_fini(struct ospf6_policy_config *config);

/* Has the job run within this time; and evaluate the policy then. */
extern void ospf6_policies_schedule(struct ospf6_sr *sr, long msec);
extern void ospf6_policy_outdate(struct ospf6_sr *sr, struct ospf6_policy *policy);
/* Drops the evaluation that is under way, which will begin again. */
extern void ospf6_policies_interrupt(struct ospf6_sr *sr);

/* Before an evaluation: forgets what the last has found, and what that rested on. */
extern void ospf6_policy_reset(struct ospf6_sr *sr, struct ospf6_policy *policy);
extern void ospf6_policy_watch(struct ospf6_sr *sr, struct ospf6_policy *policy,
			       const struct in6_addr *address);
/* Tells the policy's own history and the instance's. */
extern void ospf6_policy_record(struct ospf6_sr *sr, struct ospf6_policy *policy, const char *text);

static inline uint32_t ospf6_policy_routes(const struct ospf6_policy *policy)
{
	const uint32_t *routes = policy->use.routes;

	return routes[SRV6_PAYLOAD_SERVICE] + routes[SRV6_PAYLOAD_IPV6] + routes[SRV6_PAYLOAD_IPV4];
}

/* Whether one of its lists can take such packets */
extern bool ospf6_policy_carries(const struct ospf6_policy *policy, enum srv6_payload payload);

#endif /* OSPF6_POLICY_POLICY_H */
