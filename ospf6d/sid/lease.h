// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The values of our automatic SIDs and labels.
 *
 * Segment lists outlive a SID, and a value that meant another link would send their packets
 * astray. So a value stays with its purpose: across restarts, and for a while after its SID.
 * An Adj-SID has a lease only from a restart until its adjacency is back.
 */

#ifndef OSPF6_SID_LEASE_H
#define OSPF6_SID_LEASE_H

#include "ospf6d/sid/adjacency.h"
#include "ospf6d/sid/own_locator.h"

/* Compared as bytes, so start from zeros. A locator that is defined anew has other leases. */
struct ospf6_lease_key {
	struct in6_addr locator;
	uint8_t locator_length;
	uint8_t format;
	struct ospf6_sid_structure structure;
	struct srv6_sid_ctx context;

	/* An Adj-SID has no locator. Its context has the neighbor and the interface. */
	bool of_label;
	uint8_t algorithm;
};

PREDECL_RBTREE_UNIQ(ospf6_lease_set);
PREDECL_DLIST(ospf6_resting_leases);

struct ospf6_lease {
	struct ospf6_lease_set_item item;
	struct ospf6_resting_leases_item resting_item;
	struct ospf6_lease_key key;
	struct in6_addr value;
	mpls_label_t label;

	/* zebra has been asked to keep it for us. */
	bool reserved;

	/* Since when it rests, and whether that is since a restart */
	struct timeval rests_since;
	bool restored;
};

static inline int ospf6_lease_compare(const struct ospf6_lease *a, const struct ospf6_lease *b)
{
	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): keys start from zeros */
	return memcmp(&a->key, &b->key, sizeof(a->key));
}

DECLARE_RBTREE_UNIQ(ospf6_lease_set, struct ospf6_lease, item, ospf6_lease_compare);
/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): an item in a list has neighbors */
DECLARE_DLIST(ospf6_resting_leases, struct ospf6_lease, resting_item);

struct ospf6_leases {
	struct ospf6_lease_set_head all;

	/* Those without a SID, the oldest first */
	struct ospf6_resting_leases_head resting;

	/* Set when a lease ends, for the SIDs that zebra has denied */
	bool has_freed_a_value;
};

/* What zebra says to a request for a SID */
struct ospf6_sid_answer {
	enum zapi_srv6_sid_notify note;
	char locator[SRV6_LOCNAME_SIZE];
	struct srv6_sid_ctx context;
	struct in6_addr value;
	uint32_t function;
};

extern void ospf6_leases_start(struct ospf6_sr *sr);
extern void ospf6_leases_stop(struct ospf6_sr *sr);

/* Adds a resting one from before a restart. The caller fills in its value or its label. */
extern struct ospf6_lease *ospf6_lease_restore(struct ospf6_sr *sr,
					       const struct ospf6_lease_key *key);

extern void ospf6_lease_key_of_label(struct ospf6_lease_key *key,
				     const struct ospf6_adjacency *adjacency, uint8_t algorithm);

/* Ends an Adj-SID's lease and returns its label. MPLS_INVALID_LABEL without a lease. */
extern mpls_label_t ospf6_lease_take_label(struct ospf6_sr *sr,
					   const struct ospf6_adjacency *adjacency,
					   uint8_t algorithm);

/* The SID is wanted; zebra has chosen its value; it is gone. The last is false without a lease. */
extern void ospf6_lease_resume(struct ospf6_sr *sr, const struct ospf6_own_locator *locator,
			       const struct srv6_sid_ctx *context);
extern void ospf6_lease_record(struct ospf6_sr *sr, const struct ospf6_own_locator *locator,
			       const struct srv6_sid_ctx *context, const struct in6_addr *value);
extern bool ospf6_lease_rest(struct ospf6_sr *sr, const struct ospf6_own_locator *locator,
			     const struct srv6_sid_ctx *context);

/* zebra's answer about a context that has no SID */
extern void ospf6_lease_answer(struct ospf6_sr *sr, const struct ospf6_own_locator *locator,
			       const struct ospf6_sid_answer *answer);

/* Ends the leases that have rested enough, and has zebra reserve the others. */
extern void ospf6_leases_reconcile(struct ospf6_sr *sr);

/* Gives a locator's values back to zebra, but remembers them. */
extern void ospf6_leases_release(struct ospf6_sr *sr, const struct ospf6_own_locator *locator);
extern void ospf6_leases_zebra_restarted(struct ospf6_sr *sr);

extern int64_t ospf6_lease_msec_left(const struct ospf6_sr *sr, const struct ospf6_lease *lease);

/* Takes all of the instance's values from ospf6d's state file, or says why it takes none. */
extern void ospf6_sr_state_load(struct ospf6_sr *sr);

/*
 * Has that file written if something has changed. False until the write has ended, which then
 * brings about a new origination.
 */
extern bool ospf6_sr_state_save(struct ospf6_sr *sr);

#endif /* OSPF6_SID_LEASE_H */
