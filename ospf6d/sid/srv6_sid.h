// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our SIDs: which we want, and their values from zebra's SID manager.
 */

#ifndef OSPF6_SID_SRV6_SID_H
#define OSPF6_SID_SRV6_SID_H

#include "ospf6d/fib/kernel_counters.h"
#include "ospf6d/sid/lease.h"
#include "ospf6d/wire/behavior.h"

/* A compressed SID may have a second route, for its function alone. */
#define OSPF6_SID_ROUTES_MAX 2

/* Later states are further from working. */
enum ospf6_sid_state {
	OSPF6_SID_INSTALLED,
	OSPF6_SID_INSTALLING,
	OSPF6_SID_OVERRULED,
	OSPF6_SID_REFUSED,
	OSPF6_SID_NO_INTERFACE,

	/* From here on there is nothing to advertise, even for a data plane that never answers. */
	OSPF6_SID_NO_ADJACENCY,
	OSPF6_SID_NO_PATH,
	OSPF6_SID_NO_VRF,
	OSPF6_SID_UNSUPPORTED,
	OSPF6_SID_IN_ANYCAST,
	OSPF6_SID_CLASHING,
	OSPF6_SID_ALLOCATING,
	OSPF6_SID_DENIED,
};

enum ospf6_sid_grant {
	OSPF6_SID_TO_REQUEST,
	OSPF6_SID_REQUESTED,
	OSPF6_SID_GRANTED,
	OSPF6_SID_NOT_GRANTED,
};

PREDECL_RBTREE_UNIQ(ospf6_local_sids);

struct ospf6_local_sid {
	struct ospf6_local_sids_item item;

	/* What zebra knows it by */
	struct ospf6_own_locator *locator;
	struct srv6_sid_ctx context;

	bool wanted;
	bool configured;
	enum ospf6_sid_grant grant;

	/* For an automatic SID too. The value is zero if zebra is to choose it. */
	struct ospf6_sid_config config;
	const struct ospf6_behavior *behavior;
	/* Of a binding SID; otherwise the color is 0 */
	struct srv6_policy_key policy;

	/* A darr array */
	struct ospf6_adjacency *adjacencies;
	struct ospf6_sid_protection protection;

	/* As it is advertised */
	struct ospf6_sid sid;
	enum ospf6_sid_state state;
	bool advertised;

	/* The history's last word on it was that state, unless it has had none. */
	bool is_recorded;
	enum ospf6_sid_state recorded_state;

	/* For each of its routes, see sid/srv6_traffic.c */
	struct ospf6_kernel_counters cleared[OSPF6_SID_ROUTES_MAX];

	/* The probes that sid/oam.c has answered since then */
	uint64_t probes;
};

static inline int ospf6_local_sid_compare(const struct ospf6_local_sid *a,
					  const struct ospf6_local_sid *b)
{
	int order = strcmp(a->locator->config.name, b->locator->config.name);

	return order ? order : memcmp(&a->context, &b->context, sizeof(a->context));
}

static inline bool ospf6_is_ipv4_repair_sid(const struct ospf6_local_sid *sid)
{
	return !sid->configured && sid->behavior->action == ZEBRA_SEG6_LOCAL_ACTION_END_DT4;
}

DECLARE_RBTREE_UNIQ(ospf6_local_sids, struct ospf6_local_sid, item, ospf6_local_sid_compare);

struct ospf6_srv6_sids {
	struct ospf6_local_sids_head all;
	struct event *t_retry;
	unsigned int retry_seconds;
};

/* What zebra knows an automatic SID by. The adjacency is an End.X SID's. */
extern struct srv6_sid_ctx ospf6_automatic_context(enum seg6local_action_t action, vrf_id_t vrf_id,
						   const struct ospf6_adjacency *adjacency);

extern struct srv6_sid_ctx ospf6_binding_context(vrf_id_t vrf_id, const struct srv6_policy_key *key);
/* NULL if none of our locators can hold it, or it has yet to be reconciled */
extern struct ospf6_local_sid *ospf6_binding_sid(struct ospf6_sr *sr,
						 const struct ospf6_binding *binding);

/* Tells the history what has become of it. */
extern void ospf6_srv6_sid_record(struct ospf6_sr *sr, const struct ospf6_local_sid *sid,
				  const char *state);

extern void ospf6_srv6_sids_start(struct ospf6_sr *sr);
extern void ospf6_srv6_sids_stop(struct ospf6_sr *sr);

/* Asks zebra for the SIDs that are missing, and gives back those no longer wanted. */
extern void ospf6_srv6_sids_reconcile(struct ospf6_sr *sr);
extern void ospf6_srv6_sids_answer(struct ospf6_sr *sr, const struct ospf6_sid_answer *answer);
extern void ospf6_srv6_sids_release(struct ospf6_sr *sr, const struct ospf6_own_locator *locator);

/* For a zebra that has restarted. The SIDs stay in force meanwhile. */
extern void ospf6_srv6_sids_request_again(struct ospf6_sr *sr,
					  const struct ospf6_own_locator *locator);

/* Tries again, ever less often, while zebra or the data plane says no to any SID. */
extern void ospf6_srv6_sids_retry(struct ospf6_sr *sr, bool needed);

#endif /* OSPF6_SID_SRV6_SID_H */
