// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our own locators: configured here, defined in zebra.
 */

#include <zebra.h>

#include "ospf6d/fib/zapi.h"
#include "ospf6d/ospf6_srv6.h"
#include "ospf6d/sid/locator_twin.h"
#include "ospf6d/sid/srv6_sid.h"

/* For zebra to read its configuration, in which a locator takes shape line by line */
#define CONFIRM_SECONDS 10

static void locator_undefine(struct ospf6_sr *sr, struct ospf6_own_locator *locator)
{
	const struct ospf6_own_locator former = *locator;

	if (!ospf6_own_locator_is_defined(locator))
		return;

	ospf6_sr_debug("locator %s no longer has %pFX", locator->config.name, &locator->prefix);
	ospf6_srv6_sids_release(sr, locator);
	ospf6_leases_release(sr, locator);
	locator->answers_stale = locator->answers_due;
	locator->unconfirmed = false;
	memset(&locator->prefix, 0, sizeof(locator->prefix));
	ospf6_locator_twin_withdraw(sr->ospf6, &former);
}

static void locator_delete(struct ospf6_sr *sr, struct ospf6_own_locator *locator)
{
	locator_undefine(sr, locator);
	ospf6_own_locators_del(&sr->srv6->locators, locator);
	XFREE(MTYPE_OSPF6_SR, locator);
}

static void confirm(struct ospf6_sr *sr, struct ospf6_own_locator *locator)
{
	if (!locator->unconfirmed)
		return;

	locator->unconfirmed = false;
	ospf6_leases_reconcile(sr);
	ospf6_srv6_sids_request_again(sr, locator);
	ospf6_sr_schedule(sr, OSPF6_SR_SIDS);
}

void ospf6_srv6_locator_update(struct ospf6_sr *sr, const struct srv6_locator *update)
{
	struct ospf6_own_locator *locator = ospf6_srv6_locator_named(sr, update->name);
	struct ospf6_sid_structure structure = { update->block_bits_length,
						 update->node_bits_length,
						 update->function_bits_length,
						 update->argument_bits_length };
	struct prefix_ipv6 prefix = update->prefix;

	if (!locator || prefix.prefixlen > IPV6_MAX_BITLEN)
		return;

	apply_mask_ipv6(&prefix);
	if (prefix_same(&locator->prefix, &prefix) && locator->zebra_flags == update->flags &&
	    !memcmp(&locator->structure, &structure, sizeof(structure))) {
		confirm(sr, locator);
		return;
	}
	if (locator->unconfirmed)
		return;

	locator_undefine(sr, locator);
	if (prefix.prefixlen) {
		ospf6_sr_debug("locator %s has %pFX", locator->config.name, &prefix);
		locator->prefix = prefix;
		locator->structure = structure;
		locator->zebra_flags = update->flags;
	}
	ospf6_sr_schedule(sr, OSPF6_SR_SIDS | OSPF6_SR_ROUTES);
}

static void drop_unconfirmed(struct event *event)
{
	struct ospf6_sr *sr = EVENT_ARG(event);
	struct ospf6_own_locator *locator;

	frr_each (ospf6_own_locators, &sr->srv6->locators, locator) {
		if (!locator->unconfirmed)
			continue;
		locator_undefine(sr, locator);
		ospf6_sr_zebra_get_locator(locator->config.name);
		ospf6_sr_schedule(sr, OSPF6_SR_SIDS);
	}
}

void ospf6_srv6_zebra_restarted(struct ospf6_sr *sr)
{
	struct ospf6_own_locator *locator;

	ospf6_leases_zebra_restarted(sr);
	frr_each (ospf6_own_locators, &sr->srv6->locators, locator) {
		locator->unconfirmed = ospf6_own_locator_is_defined(locator);
		locator->answers_due = locator->answers_stale = 0;
		ospf6_sr_zebra_get_locator(locator->config.name);
	}
	event_cancel(&sr->srv6->t_confirm);
	event_add_timer(master, drop_unconfirmed, sr, CONFIRM_SECONDS, &sr->srv6->t_confirm);
	ospf6_sr_schedule(sr, OSPF6_SR_SIDS);
}

static bool is_configured(const struct ospf6_sr_config *config, const char *name)
{
	for (size_t i = 0; i < config->locator_count; i++)
		if (strmatch(config->locators[i].name, name))
			return true;
	return false;
}

static void follow_configuration(struct ospf6_sr *sr)
{
	struct ospf6_own_locator *locator;

	frr_each_safe (ospf6_own_locators, &sr->srv6->locators, locator)
		if (!is_configured(&sr->config, locator->config.name))
			locator_delete(sr, locator);

	for (size_t i = 0; i < sr->config.locator_count; i++) {
		const struct ospf6_locator_config *config = &sr->config.locators[i];

		locator = ospf6_srv6_locator_named(sr, config->name);
		if (!locator) {
			locator = XCALLOC(MTYPE_OSPF6_SR, sizeof(*locator));
			ospf6_own_locators_add_tail(&sr->srv6->locators, locator);

			/* If zebra does not have it yet, it will announce it unasked. */
			ospf6_sr_zebra_get_locator(config->name);
		}
		locator->config = *config;
		if (ospf6_own_locator_is_defined(locator))
			ospf6_locator_twin_update(sr->ospf6, locator);
	}
}

/* Linux takes a SID on the loopback device, and then does not forward. */
static bool can_hold_sids(const struct interface *ifp)
{
	return ifp && ifp->ifindex != IFINDEX_INTERNAL && if_is_operative(ifp) &&
	       !if_is_loopback(ifp);
}

static ifindex_t choose_sid_interface(struct ospf6_sr *sr)
{
	const char *const names[] = { sr->config.sid_interface, DEFAULT_SRV6_IFNAME };
	struct vrf *vrf = vrf_lookup_by_id(sr->ospf6->vrf_id);
	struct interface *ifp;
	ifindex_t chosen = 0;

	if (!vrf)
		return 0;

	for (size_t i = 0; i < array_size(names); i++) {
		ifp = if_lookup_by_name_vrf(names[i], vrf);
		if (can_hold_sids(ifp))
			return ifp->ifindex;
	}

	/* Stay on the present one for as long as it will do. */
	FOR_ALL_INTERFACES (vrf, ifp) {
		const struct ospf6_interface *oi = ifp->info;

		if (oi && oi->area && can_hold_sids(ifp) &&
		    (!chosen || ifp->ifindex == sr->srv6->sid_ifindex))
			chosen = ifp->ifindex;
	}
	return chosen;
}

void ospf6_srv6_reconcile(struct ospf6_sr *sr)
{
	follow_configuration(sr);
	ospf6_srv6_list_binding_values(sr);
	sr->srv6->sid_ifindex = choose_sid_interface(sr);
}

void ospf6_srv6_start(struct ospf6_sr *sr)
{
	sr->srv6 = XCALLOC(MTYPE_OSPF6_SR, sizeof(*sr->srv6));
	ospf6_own_locators_init(&sr->srv6->locators);
	ospf6_bindings_init(&sr->srv6->bindings);
}

void ospf6_srv6_stop(struct ospf6_sr *sr)
{
	struct ospf6_own_locator *locator;

	frr_each_safe (ospf6_own_locators, &sr->srv6->locators, locator)
		locator_delete(sr, locator);
	event_cancel(&sr->srv6->t_confirm);
	ospf6_own_locators_fini(&sr->srv6->locators);
	ospf6_bindings_fini(&sr->srv6->bindings);
	darr_free(sr->srv6->binding_values);
	XFREE(MTYPE_OSPF6_SR, sr->srv6);
}
