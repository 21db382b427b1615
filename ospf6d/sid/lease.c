// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The values of our automatic SIDs and labels.
 */

#include <zebra.h>

#include "ospf6d/fib/zapi.h"
#include "ospf6d/sid/lease.h"

DEFINE_MTYPE_STATIC(OSPF6D, OSPF6_SID_LEASE, "OSPF6 SID lease");

/* Neighbors that come and go under ever new names must not fill the memory. */
#define RESTING_MAX 4096

/* After a restart, adjacencies get at least so long to come back. */
#define RESTORED_SID_SECONDS   120
#define RESTORED_LABEL_SECONDS 300

static void make_key(struct ospf6_lease_key *key, const struct ospf6_own_locator *locator,
		     const struct srv6_sid_ctx *context)
{
	memset(key, 0, sizeof(*key));
	key->locator = locator->prefix.prefix;
	key->locator_length = locator->prefix.prefixlen;
	key->format = locator->zebra_flags & ~SRV6_LOCATOR_PSP;
	key->structure = locator->structure;
	key->context = *context;
}

static struct ospf6_lease *find(struct ospf6_sr *sr, const struct ospf6_own_locator *locator,
				const struct srv6_sid_ctx *context)
{
	struct ospf6_lease wanted;

	make_key(&wanted.key, locator, context);
	return ospf6_lease_set_find(&sr->leases->all, &wanted);
}

/* NULL while none of our locators is defined as it was */
static struct ospf6_own_locator *locator_of(struct ospf6_sr *sr, const struct ospf6_lease *lease)
{
	struct ospf6_own_locator *locator;
	struct ospf6_lease same;

	frr_each (ospf6_own_locators, &sr->srv6->locators, locator) {
		make_key(&same.key, locator, &lease->key.context);
		if (!ospf6_lease_compare(&same, lease))
			break;
	}
	return locator;
}

static struct ospf6_lease *get(struct ospf6_sr *sr, const struct ospf6_lease_key *key)
{
	struct ospf6_lease *lease = XCALLOC(MTYPE_OSPF6_SID_LEASE, sizeof(*lease)), *known;

	memcpy(&lease->key, key, sizeof(*key));
	known = ospf6_lease_set_add(&sr->leases->all, lease);
	if (!known)
		return lease;
	XFREE(MTYPE_OSPF6_SID_LEASE, lease);
	return known;
}

static void wake(struct ospf6_sr *sr, struct ospf6_lease *lease)
{
	if (lease && ospf6_resting_leases_anywhere(lease))
		ospf6_resting_leases_del(&sr->leases->resting, lease);
}

static void rest(struct ospf6_sr *sr, struct ospf6_lease *lease)
{
	wake(sr, lease);
	lease->restored = false;
	monotime(&lease->rests_since);
	ospf6_resting_leases_add_tail(&sr->leases->resting, lease);
}

static void release(struct ospf6_sr *sr, struct ospf6_lease *lease)
{
	const struct ospf6_own_locator *locator = locator_of(sr, lease);

	if (lease->reserved && locator)
		ospf6_sr_zebra_release_sid(locator->config.name, &lease->key.context);
	lease->reserved = false;
}

static void lease_delete(struct ospf6_sr *sr, struct ospf6_lease *lease)
{
	wake(sr, lease);
	ospf6_lease_set_del(&sr->leases->all, lease);
	XFREE(MTYPE_OSPF6_SID_LEASE, lease);
}

static void end(struct ospf6_sr *sr, struct ospf6_lease *lease)
{
	if (!lease->key.of_label) {
		ospf6_sr_debug("giving up the value %pI6", &lease->value);
		sr->leases->has_freed_a_value = true;
	}
	release(sr, lease);
	lease_delete(sr, lease);
}

struct ospf6_lease *ospf6_lease_restore(struct ospf6_sr *sr, const struct ospf6_lease_key *key)
{
	struct ospf6_lease *lease = get(sr, key);

	rest(sr, lease);
	lease->restored = true;
	return lease;
}

void ospf6_lease_key_of_label(struct ospf6_lease_key *key, const struct ospf6_adjacency *adjacency,
			      uint8_t algorithm)
{
	memset(key, 0, sizeof(*key));
	key->of_label = true;
	key->algorithm = algorithm;
	key->context.nh4.s_addr = adjacency->neighbor;
	key->context.ifindex = adjacency->nexthop.ifindex;
}

mpls_label_t ospf6_lease_take_label(struct ospf6_sr *sr, const struct ospf6_adjacency *adjacency,
				    uint8_t algorithm)
{
	struct ospf6_lease wanted, *lease;
	mpls_label_t label;

	ospf6_lease_key_of_label(&wanted.key, adjacency, algorithm);
	lease = ospf6_lease_set_find(&sr->leases->all, &wanted);
	if (!lease)
		return MPLS_INVALID_LABEL;

	label = lease->label;
	lease_delete(sr, lease);
	return label;
}

void ospf6_lease_resume(struct ospf6_sr *sr, const struct ospf6_own_locator *locator,
			const struct srv6_sid_ctx *context)
{
	wake(sr, find(sr, locator, context));
}

void ospf6_lease_record(struct ospf6_sr *sr, const struct ospf6_own_locator *locator,
			const struct srv6_sid_ctx *context, const struct in6_addr *value)
{
	struct ospf6_lease_key key;
	struct ospf6_lease *lease;

	make_key(&key, locator, context);
	lease = get(sr, &key);
	lease->value = *value;
	lease->reserved = true;
}

bool ospf6_lease_rest(struct ospf6_sr *sr, const struct ospf6_own_locator *locator,
		      const struct srv6_sid_ctx *context)
{
	struct ospf6_lease *lease = find(sr, locator, context);

	if (lease)
		rest(sr, lease);
	return lease;
}

void ospf6_lease_answer(struct ospf6_sr *sr, const struct ospf6_own_locator *locator,
			const struct ospf6_sid_answer *answer)
{
	struct ospf6_lease *lease = find(sr, locator, &answer->context);

	/* Another daemon has been quicker. */
	if (lease &&
	    (answer->note == ZAPI_SRV6_SID_FAIL_ALLOC ||
	     (answer->note == ZAPI_SRV6_SID_ALLOCATED &&
	      !IPV6_ADDR_SAME(&answer->value, &lease->value))))
		end(sr, lease);
}

int64_t ospf6_lease_msec_left(const struct ospf6_sr *sr, const struct ospf6_lease *lease)
{
	int64_t seconds = sr->config.sid_reuse_seconds;

	if (lease->key.of_label)
		seconds = RESTORED_LABEL_SECONDS;
	else if (lease->restored)
		seconds = MAX(seconds, RESTORED_SID_SECONDS);
	return seconds * 1000 - monotime_since(&lease->rests_since, NULL) / 1000;
}

static void expire(struct ospf6_sr *sr)
{
	struct ospf6_leases *leases = sr->leases;
	int64_t soonest = INT64_MAX;
	struct ospf6_lease *lease;

	frr_each_safe (ospf6_resting_leases, &leases->resting, lease) {
		int64_t left = ospf6_lease_msec_left(sr, lease);

		if (left <= 0 || (!lease->restored &&
				  ospf6_resting_leases_count(&leases->resting) > RESTING_MAX))
			end(sr, lease);
		else
			soonest = MIN(soonest, left);
	}

	if (soonest < INT64_MAX)
		ospf6_sr_review_sids_later(sr, soonest + 1);
}

void ospf6_leases_reconcile(struct ospf6_sr *sr)
{
	struct ospf6_lease *lease;

	/* Until a graceful restart is over, the kernel still has their SIDs. */
	if (!sr->resuming)
		expire(sr);

	frr_each_safe (ospf6_lease_set, &sr->leases->all, lease) {
		struct ospf6_own_locator *locator;

		if (!lease->key.of_label && ospf6_srv6_is_configured_value(sr, &lease->value)) {
			end(sr, lease);
			continue;
		}
		if (sr->resuming)
			monotime(&lease->rests_since);

		locator = lease->reserved ? NULL : locator_of(sr, lease);
		if (!locator || locator->unconfirmed)
			continue;
		lease->reserved = true;
		locator->answers_due++;
		ospf6_sr_zebra_get_former_sid(locator->config.name, &lease->key.context,
					      &lease->value);
	}
}

void ospf6_leases_release(struct ospf6_sr *sr, const struct ospf6_own_locator *locator)
{
	struct ospf6_lease *lease;

	frr_each (ospf6_lease_set, &sr->leases->all, lease)
		if (locator_of(sr, lease) == locator)
			release(sr, lease);
}

void ospf6_leases_zebra_restarted(struct ospf6_sr *sr)
{
	struct ospf6_lease *lease;

	frr_each (ospf6_lease_set, &sr->leases->all, lease)
		lease->reserved = false;
}

void ospf6_leases_start(struct ospf6_sr *sr)
{
	sr->leases = XCALLOC(MTYPE_OSPF6_SID_LEASE, sizeof(*sr->leases));
	ospf6_lease_set_init(&sr->leases->all);
	ospf6_resting_leases_init(&sr->leases->resting);
}

void ospf6_leases_stop(struct ospf6_sr *sr)
{
	struct ospf6_lease *lease;

	frr_each_safe (ospf6_lease_set, &sr->leases->all, lease)
		lease_delete(sr, lease);
	ospf6_resting_leases_fini(&sr->leases->resting);
	ospf6_lease_set_fini(&sr->leases->all);
	XFREE(MTYPE_OSPF6_SID_LEASE, sr->leases);
}
