// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our SIDs: which we want, and their values from zebra's SID manager.
 */

#include <zebra.h>

#include "ospf6d/core/history.h"
#include "ospf6d/fib/slots.h"
#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/sid/srv6_sid.h"

DEFINE_MTYPE_STATIC(OSPF6D, OSPF6_LOCAL_SID, "OSPF6 local SID");

#define RETRY_SECONDS_MIN 1U
#define RETRY_SECONDS_MAX 64U

/*
 * zebra gives all daemons that name one context the same SID, and changes it under the others
 * when one of them chooses a value. So we mark our contexts, in a field that they leave empty.
 */
#define OUR_CONTEXT .nh4 = { .s_addr = htonl(ZEBRA_ROUTE_OSPF6) }

/* With the router ID as the mark, another router at the same address gets another value. */
struct srv6_sid_ctx ospf6_automatic_context(enum seg6local_action_t action, vrf_id_t vrf_id,
					    const struct ospf6_adjacency *adjacency)
{
	struct srv6_sid_ctx context = { .behavior = action, OUR_CONTEXT, .vrf_id = vrf_id };

	if (action == ZEBRA_SEG6_LOCAL_ACTION_END_X) {
		context.nh4.s_addr = adjacency->neighbor;
		context.nh6 = adjacency->nexthop.address;
		context.ifindex = adjacency->nexthop.ifindex;
	}
	return context;
}

struct srv6_sid_ctx ospf6_binding_context(vrf_id_t vrf_id, const struct srv6_policy_key *key)
{
	return (struct srv6_sid_ctx){ .behavior = ZEBRA_SEG6_LOCAL_ACTION_END_B6_ENCAP,
				      .nh4 = { htonl(key->color) },
				      .nh6 = key->endpoint,
				      .vrf_id = vrf_id };
}

/* A new SID has no failures behind it, and an old one may leave its value to another. */
static void retry_soon(struct ospf6_sr *sr)
{
	struct ospf6_srv6_sids *sids = sr->sids;

	sids->retry_seconds = RETRY_SECONDS_MIN;
	if (sids->t_retry && event_timer_remain_second(sids->t_retry) > RETRY_SECONDS_MIN)
		event_cancel(&sids->t_retry);
}

void ospf6_srv6_sid_record(struct ospf6_sr *sr, const struct ospf6_local_sid *sid,
			   const char *state)
{
	char link[sizeof(" to 255.255.255.255 on ") + IFNAMSIZ] = "";
	json_object *entry;

	if (darr_len(sid->adjacencies))
		snprintfrr(link, sizeof(link), " to %pI4 on %s", &sid->adjacencies[0].neighbor,
			   ifindex2ifname(sid->adjacencies[0].nexthop.ifindex, sr->ospf6->vrf_id));
	entry = ospf6_history_log(sr, OSPF6_HISTORY_SID, "%s %pI6%s: %s", sid->behavior->name,
				  &sid->sid.value, link, state);
	json_object_string_addf(entry, "sid", "%pI6", &sid->sid.value);
	json_object_string_add(entry, "behavior", sid->behavior->name);
	json_object_string_add(entry, "locator", sid->locator->config.name);
	json_object_string_add(entry, "state", state);
}

static void sid_delete(struct ospf6_sr *sr, struct ospf6_local_sid *sid)
{
	if (sid->is_recorded)
		ospf6_srv6_sid_record(sr, sid, "removed");
	if (!ospf6_lease_rest(sr, sid->locator, &sid->context) &&
	    sid->grant != OSPF6_SID_TO_REQUEST) {
		ospf6_sr_debug("releasing %s %pI6", sid->behavior->name, &sid->sid.value);
		ospf6_sr_zebra_release_sid(sid->locator->config.name, &sid->context);
	}
	retry_soon(sr);
	ospf6_local_sids_del(&sr->sids->all, sid);
	darr_free(sid->adjacencies);
	XFREE(MTYPE_OSPF6_LOCAL_SID, sid);
}

void ospf6_srv6_sids_release(struct ospf6_sr *sr, const struct ospf6_own_locator *locator)
{
	struct ospf6_local_sid *sid;

	frr_each_safe (ospf6_local_sids, &sr->sids->all, sid)
		if (sid->locator == locator)
			sid_delete(sr, sid);
}

/* An automatic SID takes PSP from zebra's locator, if the data plane has it. */
static const struct ospf6_behavior *behavior_of(const struct ospf6_sr *sr,
						const struct ospf6_local_sid *sid)
{
	enum seg6local_action_t action = sid->config.action;
	const struct ospf6_behavior *with_psp;
	uint32_t flavors = sid->config.flavors;

	if (ospf6_own_locator_is_compressed(sid->locator) &&
	    (action == ZEBRA_SEG6_LOCAL_ACTION_END || action == ZEBRA_SEG6_LOCAL_ACTION_END_X))
		flavors |= OSPF6_FLAVOR_NEXT_CSID;

	with_psp = ospf6_behavior_by_action(action, flavors | OSPF6_FLAVOR_PSP);
	if (!sid->configured && CHECK_FLAG(sid->locator->zebra_flags, SRV6_LOCATOR_PSP) &&
	    with_psp && (with_psp->in_linux || sr->config.hardware))
		return with_psp;
	return ospf6_behavior_by_action(action, flavors);
}

static struct ospf6_local_sid *want(struct ospf6_sr *sr, const struct ospf6_local_sid *wanted)
{
	struct ospf6_local_sid *sid = ospf6_local_sids_find(&sr->sids->all, wanted);

	if (!sid) {
		sid = XMALLOC(MTYPE_OSPF6_LOCAL_SID, sizeof(*sid));
		*sid = *wanted;
		sid->sid.value = wanted->config.value;
		sid->state = OSPF6_SID_ALLOCATING;
		ospf6_local_sids_add(&sr->sids->all, sid);
		ospf6_lease_resume(sr, sid->locator, &sid->context);
		retry_soon(sr);
	} else if (sid->wanted) {
		return sid;
	}

	sid->wanted = true;
	sid->configured = wanted->configured;
	sid->config = wanted->config;
	sid->policy = wanted->policy;
	sid->behavior = behavior_of(sr, sid);
	darr_reset(sid->adjacencies);
	return sid;
}

/* zebra shows a SID under the VRF that it delivers to. */
static vrf_id_t vrf_of(const struct ospf6_sr *sr, const struct ospf6_sid_config *config)
{
	const struct vrf *vrf;

	if (!config->vrf[0])
		return sr->ospf6->vrf_id;
	vrf = vrf_lookup_by_name(config->vrf);
	return vrf ? vrf->vrf_id : VRF_UNKNOWN;
}

/* The value is the context, so the SID keeps its reservation while its link is down. */
static struct ospf6_local_sid *want_value(struct ospf6_sr *sr, struct ospf6_own_locator *locator,
					  const struct ospf6_sid_config *config, bool configured)
{
	struct ospf6_local_sid wanted = {
		.locator = locator,
		.context = { .behavior = config->action,
			     OUR_CONTEXT,
			     .nh6 = config->value,
			     .vrf_id = vrf_of(sr, config) },
		.configured = configured,
		.config = *config,
	};

	return want(sr, &wanted);
}

static void want_end(struct ospf6_sr *sr, struct ospf6_own_locator *locator)
{
	struct ospf6_local_sid wanted = {
		.locator = locator,
		.context = ospf6_automatic_context(ZEBRA_SEG6_LOCAL_ACTION_END, 0, NULL),
		.config = { .action = ZEBRA_SEG6_LOCAL_ACTION_END },
	};

	if (ospf6_srv6_is_configured_value(sr, &locator->prefix.prefix))
		return;
	if (!locator->config.anycast) {
		want(sr, &wanted);
		return;
	}

	/* Every router must have the same value (RFC 9513 section 6), whatever zebra's format. */
	wanted.config.value = locator->prefix.prefix;
	want_value(sr, locator, &wanted.config, false);
}

/* A repair has to end in a SID that removes what it added, and Linux has no USD. */
static void want_repair_sid(struct ospf6_sr *sr, struct ospf6_own_locator *locator,
			    enum seg6local_action_t action)
{
	struct ospf6_local_sid wanted = {
		.locator = locator,
		.context = ospf6_automatic_context(action, sr->ospf6->vrf_id, NULL),
		.config = { .action = action },
	};

	if (sr->config.repair_sid && ospf6_own_locator_serves_repairs(locator))
		want(sr, &wanted);
}

static void want_end_x(struct ospf6_sr *sr, struct ospf6_own_locator *locator,
		       const struct ospf6_neighbor *neighbor)
{
	const struct ospf6_interface *oi = neighbor->ospf6_if;
	struct ospf6_adjacency adjacency = ospf6_adjacency_of(neighbor);
	struct ospf6_local_sid wanted = {
		.locator = locator,
		.context = ospf6_automatic_context(ZEBRA_SEG6_LOCAL_ACTION_END_X, sr->ospf6->vrf_id,
						   &adjacency),
		.config = { .action = ZEBRA_SEG6_LOCAL_ACTION_END_X,
			    .neighbor = neighbor->router_id,
			    .weight = oi->sr_config.weight },
	};
	struct ospf6_local_sid *sid;

	strlcpy(wanted.config.interface, oi->interface->name, sizeof(wanted.config.interface));
	sid = want(sr, &wanted);
	darr_push(sid->adjacencies, adjacency);
}

/* A SID is of use only where its locator is advertised (RFC 9513 section 9). */
static bool serves(const struct ospf6_own_locator *locator, const struct ospf6_neighbor *neighbor)
{
	return ospf6_sr_algorithm_uses(neighbor, locator->config.algorithm) &&
	       !(locator->config.external && IS_AREA_STUB(neighbor->ospf6_if->area));
}

static bool leads_to(const struct ospf6_local_sid *sid, const struct ospf6_neighbor *neighbor)
{
	const struct ospf6_sid_config *config = &sid->config;

	if (config->neighbor && config->neighbor != neighbor->router_id)
		return false;
	if (config->interface[0] &&
	    !strmatch(config->interface, neighbor->ospf6_if->interface->name))
		return false;
	return serves(sid->locator, neighbor);
}

/* Of the lowest algorithm, so that it does not depend on the order of the configuration */
static struct ospf6_own_locator *locator_for_bindings(struct ospf6_sr *sr)
{
	struct ospf6_own_locator *locator, *best = NULL;

	frr_each (ospf6_own_locators, &sr->srv6->locators, locator) {
		const struct ospf6_locator_config *config = &locator->config;

		if (!config->anycast &&
		    (!best || config->algorithm < best->config.algorithm ||
		     (config->algorithm == best->config.algorithm &&
		      strcmp(config->name, best->config.name) < 0)))
			best = locator;
	}
	return best && ospf6_own_locator_is_defined(best) ? best : NULL;
}

/* False if no locator can hold it. */
static bool describe_binding(struct ospf6_sr *sr, const struct ospf6_binding *binding,
			     struct ospf6_local_sid *sid)
{
	*sid = (struct ospf6_local_sid){
		.context = ospf6_binding_context(sr->ospf6->vrf_id, &binding->key),
		.configured = !IN6_IS_ADDR_UNSPECIFIED(&binding->value),
		.config = { .value = binding->value, .action = ZEBRA_SEG6_LOCAL_ACTION_END_B6_ENCAP },
		.policy = binding->key,
	};

	/* As for any chosen value. No policy has the color 0. */
	if (sid->configured)
		sid->context = ospf6_binding_context(sr->ospf6->vrf_id,
						     &(struct srv6_policy_key){ 0, binding->value });
	sid->locator = sid->configured ? ospf6_srv6_locator_of(sr, &binding->value)
				       : locator_for_bindings(sr);
	return sid->locator;
}

struct ospf6_local_sid *ospf6_binding_sid(struct ospf6_sr *sr, const struct ospf6_binding *binding)
{
	struct ospf6_local_sid key;

	return describe_binding(sr, binding, &key) ? ospf6_local_sids_find(&sr->sids->all, &key)
						   : NULL;
}

static void want_bindings(struct ospf6_sr *sr)
{
	struct ospf6_binding *binding;
	struct ospf6_local_sid wanted;

	frr_each (ospf6_bindings, &sr->srv6->bindings, binding)
		if (describe_binding(sr, binding, &wanted))
			want(sr, &wanted);
}

static void want_all(struct ospf6_sr *sr)
{
	struct ospf6_neighbor **neighbors = ospf6_sr_adjacent_neighbors(sr);
	struct ospf6_own_locator *locator;
	struct ospf6_local_sid *sid;

	for (size_t i = 0; i < sr->config.sid_count; i++) {
		locator = ospf6_srv6_locator_of(sr, &sr->config.sids[i].value);
		if (!locator || !ospf6_sr_runs_algorithm(sr, NULL, locator->config.algorithm))
			continue;
		sid = want_value(sr, locator, &sr->config.sids[i], true);
		for (size_t j = 0; sid->behavior->per_link && j < darr_len(neighbors); j++)
			if (leads_to(sid, neighbors[j]))
				darr_push(sid->adjacencies, ospf6_adjacency_of(neighbors[j]));
	}

	frr_each (ospf6_own_locators, &sr->srv6->locators, locator) {
		if (!ospf6_own_locator_is_defined(locator) ||
		    !ospf6_sr_runs_algorithm(sr, NULL, locator->config.algorithm))
			continue;
		want_end(sr, locator);
		want_repair_sid(sr, locator, ZEBRA_SEG6_LOCAL_ACTION_END_DT6);
		if (sr->config.ipv4_repair_sid)
			want_repair_sid(sr, locator, ZEBRA_SEG6_LOCAL_ACTION_END_DT4);

		/* An anycast locator's SIDs are the same on every router; adjacencies are not. */
		for (size_t i = 0; !locator->config.anycast && i < darr_len(neighbors); i++)
			if (serves(locator, neighbors[i]))
				want_end_x(sr, locator, neighbors[i]);
	}
	darr_free(neighbors);
}

static bool has_bits_from(const struct in6_addr *value, unsigned int position)
{
	struct prefix_ipv6 masked = { .family = AF_INET6,
				      .prefixlen = MIN(position, (unsigned int)IPV6_MAX_BITLEN),
				      .prefix = *value };

	apply_mask_ipv6(&masked);
	return !IPV6_ADDR_SAME(&masked.prefix, value);
}

static struct ospf6_sid_structure structure_of(const struct ospf6_local_sid *sid)
{
	struct ospf6_sid_structure structure = sid->locator->structure;
	unsigned int locator_bits = structure.block + structure.node;

	/* zebra's wide functions are twice as long. */
	if (has_bits_from(&sid->sid.value, locator_bits + structure.function))
		structure.function = MIN(2U * structure.function, IPV6_MAX_BITLEN - locator_bits);

	/* RFC 9800 sections 5.3 and 8: uN has no function, and the rest is the argument. */
	structure.argument = 0;
	if (sid->behavior->flavors & OSPF6_FLAVOR_NEXT_CSID) {
		if (!has_bits_from(&sid->sid.value, locator_bits))
			structure.function = 0;
		structure.argument = IPV6_MAX_BITLEN - locator_bits - structure.function;
	}
	return structure;
}

static void describe(struct ospf6_local_sid *local)
{
	struct ospf6_sid *sid = &local->sid;

	sid->kind = local->behavior->per_link ? OSPF6_SID_END_X : OSPF6_SID_END;
	sid->behavior = local->behavior->codepoint;
	sid->algorithm = local->locator->config.algorithm;
	sid->weight = local->config.weight;
	sid->has_structure = true;
	sid->structure = structure_of(local);

	sid->flags = 0;
	if (!local->behavior->per_link)
		return;
	if (local->protection.enabled)
		sid->flags |= OSPF6_END_X_BACKUP;
	if (local->configured)
		sid->flags |= OSPF6_END_X_PERSISTENT;
	if (!local->config.interface[0] || darr_len(local->adjacencies) > 1)
		sid->flags |= OSPF6_END_X_SET;
}

static bool has_chosen_value(const struct ospf6_local_sid *sid)
{
	return !IN6_IS_ADDR_UNSPECIFIED(&sid->config.value);
}

/*
 * Chosen values go first, so that zebra does not hand them out meanwhile. Those of links go
 * last, so that the others get the same values however many adjacencies are up.
 */
enum turn { TURN_OF_CHOSEN, TURN_OF_NODE, TURN_OF_BINDINGS, TURN_OF_LINKS };

static enum turn turn_of(const struct ospf6_local_sid *sid)
{
	if (has_chosen_value(sid))
		return TURN_OF_CHOSEN;
	if (sid->policy.color)
		return TURN_OF_BINDINGS;
	return sid->behavior->per_link ? TURN_OF_LINKS : TURN_OF_NODE;
}

static void request(struct ospf6_local_sid *sid)
{
	if (sid->locator->unconfirmed)
		return;

	ospf6_sr_debug("requesting %s from locator %s", sid->behavior->name,
		       sid->locator->config.name);
	sid->locator->answers_due++;
	ospf6_sr_zebra_get_sid(sid->locator->config.name, &sid->context, sid->config.value);
	if (sid->grant == OSPF6_SID_TO_REQUEST)
		sid->grant = OSPF6_SID_REQUESTED;
}

void ospf6_srv6_sids_request_again(struct ospf6_sr *sr, const struct ospf6_own_locator *locator)
{
	struct ospf6_local_sid *sid;

	frr_each (ospf6_local_sids, &sr->sids->all, sid)
		if (sid->locator == locator && sid->grant != OSPF6_SID_TO_REQUEST)
			request(sid);
}

/* Only an End.X SID for one adjacency is protected. A held one is wanted without it. */
static void protect(struct ospf6_sr *sr, struct ospf6_local_sid *sid)
{
	bool unconfigured = sid->configured && !sid->wanted;

	if (sid->wanted && darr_len(sid->adjacencies)) {
		bool eligible = sid->behavior->action == ZEBRA_SEG6_LOCAL_ACTION_END_X &&
				sid->config.interface[0] && darr_len(sid->adjacencies) == 1;

		ospf6_sid_protection_follow(sr, &sid->protection, &sid->adjacencies[0], eligible);
	} else if (!unconfigured &&
		   ospf6_sid_protection_hold(sr, &sid->protection, sr->config.sid_hold_seconds)) {
		sid->wanted = true;
		darr_reset(sid->adjacencies);
	}
}

void ospf6_srv6_sids_reconcile(struct ospf6_sr *sr)
{
	struct ospf6_local_sid *sid;

	/* An automatic SID makes way when the operator chooses its value for another. */
	frr_each_safe (ospf6_local_sids, &sr->sids->all, sid) {
		sid->wanted = false;
		if (!has_chosen_value(sid) && ospf6_srv6_is_configured_value(sr, &sid->sid.value))
			sid_delete(sr, sid);
	}

	want_all(sr);
	want_bindings(sr);
	frr_each (ospf6_local_sids, &sr->sids->all, sid)
		protect(sr, sid);
	frr_each_safe (ospf6_local_sids, &sr->sids->all, sid) {
		if (sid->wanted)
			describe(sid);
		else
			sid_delete(sr, sid);
	}

	/* The values from before go first of all. */
	ospf6_leases_reconcile(sr);
	for (enum turn turn = 0; turn <= TURN_OF_LINKS; turn++)
		frr_each (ospf6_local_sids, &sr->sids->all, sid)
			if (sid->grant == OSPF6_SID_TO_REQUEST && turn_of(sid) == turn)
				request(sid);
}

/* zebra does not notice when it runs out of function bits, or drops bits of a chosen value. */
static bool is_usable(const struct ospf6_local_sid *sid, const struct ospf6_sid_answer *answer)
{
	uint8_t bits = sid->locator->structure.function;

	if (has_chosen_value(sid))
		return IPV6_ADDR_SAME(&answer->value, &sid->config.value);
	return ospf6_sid_is_within(&answer->value, &sid->locator->prefix) &&
	       (bits >= 32 || !(answer->function >> bits));
}

/* zebra may have served an earlier request from the new locator, with another SID's value. */
static bool is_stale(struct ospf6_own_locator *locator, const struct ospf6_sid_answer *answer)
{
	if (!locator->answers_due ||
	    (answer->note != ZAPI_SRV6_SID_ALLOCATED && answer->note != ZAPI_SRV6_SID_FAIL_ALLOC))
		return false;

	locator->answers_due--;
	if (!locator->answers_stale)
		return false;
	locator->answers_stale--;
	return true;
}

void ospf6_srv6_sids_answer(struct ospf6_sr *sr, const struct ospf6_sid_answer *answer)
{
	struct ospf6_local_sid key = { .locator = ospf6_srv6_locator_named(sr, answer->locator),
				       .context = answer->context };
	struct ospf6_local_sid *sid;

	if (!key.locator || is_stale(key.locator, answer))
		return;

	sid = ospf6_local_sids_find(&sr->sids->all, &key);
	if (!sid)
		ospf6_lease_answer(sr, key.locator, answer);
	if (!sid || answer->note == ZAPI_SRV6_SID_FAIL_RELEASE)
		return;

	ospf6_sr_debug("zebra on %s %pI6: %s", sid->behavior->name, &answer->value,
		       zapi_srv6_sid_notify2str(answer->note));
	if (answer->note == ZAPI_SRV6_SID_RELEASED) {
		/* Most likely about an earlier SID of the same context, with a grant to follow. */
		if (sid->grant == OSPF6_SID_GRANTED)
			sid->grant = OSPF6_SID_REQUESTED;
	} else if (answer->note == ZAPI_SRV6_SID_FAIL_ALLOC) {
		sid->grant = OSPF6_SID_NOT_GRANTED;
	} else if (is_usable(sid, answer)) {
		sid->grant = OSPF6_SID_GRANTED;
		sid->sid.value = answer->value;
		if (!has_chosen_value(sid) && answer->function)
			ospf6_lease_record(sr, sid->locator, &sid->context, &sid->sid.value);
	} else {
		sid->grant = OSPF6_SID_NOT_GRANTED;
		ospf6_sr_zebra_release_sid(sid->locator->config.name, &sid->context);
	}
	ospf6_sr_review_sids_soon(sr);
}

static void retry(struct event *event)
{
	struct ospf6_sr *sr = EVENT_ARG(event);
	struct ospf6_local_sid *sid;

	sr->sids->retry_seconds = MIN(2 * sr->sids->retry_seconds, RETRY_SECONDS_MAX);
	frr_each (ospf6_local_sids, &sr->sids->all, sid)
		if (sid->grant != OSPF6_SID_GRANTED)
			request(sid);
	ospf6_sr_fib_retry_refused(sr);
	ospf6_sr_schedule(sr, OSPF6_SR_SIDS);
}

void ospf6_srv6_sids_retry(struct ospf6_sr *sr, bool needed)
{
	if (sr->leases->has_freed_a_value)
		retry_soon(sr);
	sr->leases->has_freed_a_value = false;

	if (needed) {
		event_add_timer(master, retry, sr, sr->sids->retry_seconds, &sr->sids->t_retry);
		return;
	}
	event_cancel(&sr->sids->t_retry);
	sr->sids->retry_seconds = RETRY_SECONDS_MIN;
}

void ospf6_srv6_sids_start(struct ospf6_sr *sr)
{
	sr->sids = XCALLOC(MTYPE_OSPF6_LOCAL_SID, sizeof(*sr->sids));
	sr->sids->retry_seconds = RETRY_SECONDS_MIN;
	ospf6_local_sids_init(&sr->sids->all);
}

void ospf6_srv6_sids_stop(struct ospf6_sr *sr)
{
	event_cancel(&sr->sids->t_retry);
	ospf6_local_sids_fini(&sr->sids->all);
	XFREE(MTYPE_OSPF6_LOCAL_SID, sr->sids);
}
