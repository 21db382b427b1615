// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The one place that decides what zebra gets for a prefix or an incoming label.
 */

#include <zebra.h>

#include "lib/jhash.h"

#include "ospf6d/core/calculation.h"
#include "ospf6d/db/database.h"
#include "ospf6d/fib/slots.h"

DEFINE_MTYPE_STATIC(OSPF6D, OSPF6_SR_FIB, "OSPF6 SR forwarding entry");

/* One refusal may be about the entry before, so a SID gives up its slot only at the second. */
#define REFUSALS_TO_YIELD 2

PREDECL_HASH(slots);
PREDECL_DLIST(slot_queue);
PREDECL_DLIST(candidates);

struct candidate {
	struct candidates_item item;
	struct slot *slot;
	bool renewed;
	uint16_t nexthop_count;
	struct ospf6_sr_entry entry;
	struct ospf6_label_hop hops[];
};

struct slot {
	struct slots_item item;
	struct slot_queue_item queue_item;
	struct prefix_ipv6 prefix;
	struct candidate *candidates[OSPF6_SR_LAYER_NONE];

	/* Whose entry zebra has, and whether that entry has changed since */
	enum ospf6_sr_layer holder;
	bool outdated;

	/* The main table has a copy of this first-segment route. */
	bool in_main_table;

	enum ospf6_sr_install sid_status;
	uint8_t refusals;
	bool sent_to_hardware;
};

static int slot_compare(const struct slot *a, const struct slot *b)
{
	if (a->prefix.family != b->prefix.family)
		return numcmp(a->prefix.family, b->prefix.family);
	return ospf6_sr_prefix_compare(&a->prefix, &b->prefix);
}

static uint32_t slot_hash(const struct slot *slot)
{
	return jhash(&slot->prefix.prefix, sizeof(slot->prefix.prefix), slot->prefix.prefixlen);
}

DECLARE_HASH(slots, struct slot, item, slot_compare, slot_hash);
/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): an item in a list has neighbors */
DECLARE_DLIST(slot_queue, struct slot, queue_item);
/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): the same */
DECLARE_DLIST(candidates, struct candidate, item);

struct ospf6_sr_fib {
	struct slots_head slots;
	struct slot_queue_head changed;
	struct candidates_head layers[OSPF6_SR_LAYER_NONE];

	/* Where the entries were sent */
	vrf_id_t vrf_id;
};

DEFINE_HOOK(ospf6_sr_fib_amend,
	    (struct ospf6_sr *sr, enum ospf6_sr_layer layer, const struct prefix_ipv6 *prefix,
	     struct zapi_route *api),
	    (sr, layer, prefix, api));

static void forget(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	hook_call(ospf6_sr_fib_amend, sr, OSPF6_SR_LAYER_NONE, prefix, NULL);
}

static void amend(struct ospf6_sr *sr, enum ospf6_sr_layer layer, struct zapi_route *api)
{
	hook_call(ospf6_sr_fib_amend, sr, layer, (struct prefix_ipv6 *)&api->prefix, api);
}

static struct slot *slot_find(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct slot key = { .prefix = *prefix };

	return slots_find(&sr->fib->slots, &key);
}

static void slot_changed(struct ospf6_sr *sr, struct slot *slot, enum ospf6_sr_layer layer)
{
	if (slot->holder == layer)
		slot->outdated = true;
	if (!slot_queue_anywhere(slot))
		slot_queue_add_tail(&sr->fib->changed, slot);

	/* An active range hides other ABRs' advertisements of its prefix. */
	if (layer == OSPF6_SR_LAYER_RANGE || layer == OSPF6_SR_LAYER_NSSA_RANGE)
		ospf6_sr_schedule(sr, OSPF6_SR_BORDER_ROUTES);
}

/* The route that ospf6d prefers, unless it leads nowhere */
static struct ospf6_route *base_route(struct ospf6 *ospf6, struct prefix_ipv6 *prefix)
{
	struct ospf6_route *route = ospf6_route_lookup((struct prefix *)prefix, ospf6->route_table);

	return route && (route->connected || ospf6_route_num_nexthops(route)) ? route : NULL;
}

static bool range_discards(struct ospf6_route_table *ranges, struct prefix_ipv6 *prefix)
{
	struct ospf6_route *range = ospf6_route_lookup((struct prefix *)prefix, ranges);

	return range && CHECK_FLAG(range->flag, OSPF6_ROUTE_BLACKHOLE_ADDED);
}

/* ospf6d's discard routes for ranges and summary addresses are not in its route table. */
static bool base_discards(struct ospf6 *ospf6, struct prefix_ipv6 *prefix)
{
	struct ospf6_external_aggr_rt *summary;
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area))
		if (range_discards(area->range_table, prefix) ||
		    range_discards(area->nssa_range_table, prefix))
			return true;

	summary = ospf6_external_aggr_config_lookup(ospf6, (struct prefix *)prefix);
	return summary && summary->route;
}

/*
 * ospf6d follows another ABR's summary of its own range, which RFC 2328 section 16.2 forbids.
 * An unknown SID in the range would then go back and forth between the two.
 */
static bool range_overrules_base(struct ospf6 *ospf6, struct slot *slot)
{
	const struct ospf6_route *route;

	if (!slot->candidates[OSPF6_SR_LAYER_RANGE] || slot->candidates[OSPF6_SR_LAYER_ROUTE])
		return false;

	route = base_route(ospf6, &slot->prefix);
	return route && route->path.type == OSPF6_PATH_TYPE_INTER;
}

static enum ospf6_sr_layer choose_layer(struct ospf6 *ospf6, struct slot *slot)
{
	bool owned = slot->candidates[OSPF6_SR_LAYER_OWN_LOCATOR];

	if (slot->candidates[OSPF6_SR_LAYER_ADJ_LABEL])
		return OSPF6_SR_LAYER_ADJ_LABEL;
	if (ospf6_key_label(&slot->prefix) != MPLS_INVALID_LABEL)
		return slot->candidates[OSPF6_SR_LAYER_LABEL] ? OSPF6_SR_LAYER_LABEL
							      : OSPF6_SR_LAYER_NONE;
	if (slot->candidates[OSPF6_SR_LAYER_SID] && !(owned && slot->refusals >= REFUSALS_TO_YIELD))
		return OSPF6_SR_LAYER_SID;
	if (owned)
		return OSPF6_SR_LAYER_OWN_LOCATOR;
	if (slot->candidates[OSPF6_SR_LAYER_FIRST_SEGMENT])
		return OSPF6_SR_LAYER_FIRST_SEGMENT;
	if (range_overrules_base(ospf6, slot))
		return OSPF6_SR_LAYER_RANGE;
	if (base_route(ospf6, &slot->prefix) || base_discards(ospf6, &slot->prefix))
		return OSPF6_SR_LAYER_BASE;
	if (slot->candidates[OSPF6_SR_LAYER_ROUTE])
		return OSPF6_SR_LAYER_ROUTE;
	if (slot->candidates[OSPF6_SR_LAYER_RANGE])
		return OSPF6_SR_LAYER_RANGE;
	return slot->candidates[OSPF6_SR_LAYER_NSSA_RANGE] ? OSPF6_SR_LAYER_NSSA_RANGE
							   : OSPF6_SR_LAYER_NONE;
}

static struct slot *slot_get(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct slot *slot = slot_find(sr, prefix);

	if (!slot) {
		slot = XCALLOC(MTYPE_OSPF6_SR_FIB, sizeof(*slot));
		slot->prefix = *prefix;
		slot->holder = choose_layer(sr->ospf6, slot);
		slots_add(&sr->fib->slots, slot);
	}
	return slot;
}

static bool same_behavior(const struct ospf6_sr_entry *a, const struct ospf6_sr_entry *b)
{
	return a->action == b->action && a->context.flv.flv_ops == b->context.flv.flv_ops;
}

static void note_route(struct ospf6_sr *sr, const struct slot *slot, enum ospf6_sr_layer layer)
{
	if (layer == OSPF6_SR_LAYER_ROUTE || layer == OSPF6_SR_LAYER_LABEL)
		ospf6_calculation_note_route(sr, &slot->prefix, !slot->candidates[layer]);
}

static bool set(struct ospf6_sr *sr, enum ospf6_sr_layer layer, const struct prefix_ipv6 *prefix,
		const struct ospf6_sr_entry *entry, const struct ospf6_label_hop *hops,
		uint16_t count)
{
	size_t size = count * sizeof(*hops);
	struct slot *slot = slot_get(sr, prefix);
	struct candidate *candidate = slot->candidates[layer];

	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): entries start from zeros */
	if (candidate && !memcmp(&candidate->entry, entry, sizeof(*entry)) &&
	    candidate->nexthop_count == count && !memcmp(candidate->hops, hops, size)) {
		candidate->renewed = true;
		return true;
	}

	/* Two that took turns would be sent, acknowledged and sent again for ever. */
	if (layer == OSPF6_SR_LAYER_SID && candidate && candidate->renewed)
		return false;

	if (layer == OSPF6_SR_LAYER_FIRST_SEGMENT && candidate && candidate->renewed &&
	    candidate->entry.metric <= entry->metric)
		return false;

	/* A SID that only moves stays installed, so that its LSA does not flap. */
	if (layer == OSPF6_SR_LAYER_SID) {
		if (!candidate || !same_behavior(&candidate->entry, entry))
			slot->sid_status = OSPF6_SR_PENDING;
		slot->refusals = 0;
	}

	if (candidate)
		candidates_del(&sr->fib->layers[layer], candidate);
	candidate = XREALLOC(MTYPE_OSPF6_SR_FIB, candidate, sizeof(*candidate) + size);
	candidates_add_tail(&sr->fib->layers[layer], candidate);
	candidate->slot = slot;
	candidate->renewed = true;
	candidate->nexthop_count = count;
	memcpy(&candidate->entry, entry, sizeof(*entry));
	memcpy(candidate->hops, hops, size);
	slot->candidates[layer] = candidate;
	slot_changed(sr, slot, layer);
	note_route(sr, slot, layer);
	return true;
}

bool ospf6_sr_fib_set(struct ospf6_sr *sr, enum ospf6_sr_layer layer,
		      const struct prefix_ipv6 *prefix, const struct ospf6_sr_entry *entry,
		      const struct ospf6_sr_nexthops *nexthops)
{
	struct ospf6_label_hop hops[MULTIPATH_NUM];
	uint16_t count = nexthops->count;

	/* A SID is advertised on each of its links, so it must forward on each. */
	if (layer != OSPF6_SR_LAYER_SID)
		count = MIN(count, sr->ospf6->max_multipath);
	for (size_t i = 0; i < count; i++)
		hops[i] = (struct ospf6_label_hop){ nexthops->items[i], MPLS_INVALID_LABEL };
	return set(sr, layer, prefix, entry, hops, count);
}

void ospf6_sr_fib_set_label(struct ospf6_sr *sr, enum ospf6_sr_layer layer, mpls_label_t label,
			    const struct ospf6_label_hop *hops, uint16_t count)
{
	static const struct ospf6_sr_entry plain;
	struct prefix_ipv6 key = ospf6_label_key(label);

	set(sr, layer, &key, &plain, hops, count);
}

void ospf6_sr_fib_set_discard(struct ospf6_sr *sr, enum ospf6_sr_layer layer,
			      const struct prefix_ipv6 *prefix)
{
	static const struct ospf6_sr_nexthops nowhere;
	static const struct ospf6_sr_entry discard;

	ospf6_sr_fib_set(sr, layer, prefix, &discard, &nowhere);
}

static void slot_release(struct ospf6_sr *sr, struct slot *slot, enum ospf6_sr_layer layer)
{
	if (!slot || !slot->candidates[layer])
		return;

	candidates_del(&sr->fib->layers[layer], slot->candidates[layer]);
	XFREE(MTYPE_OSPF6_SR_FIB, slot->candidates[layer]);
	slot_changed(sr, slot, layer);
	note_route(sr, slot, layer);
}

void ospf6_sr_fib_unset(struct ospf6_sr *sr, enum ospf6_sr_layer layer,
			const struct prefix_ipv6 *prefix)
{
	slot_release(sr, slot_find(sr, prefix), layer);
}

bool ospf6_sr_fib_is_set(struct ospf6_sr *sr, enum ospf6_sr_layer layer,
			 const struct prefix_ipv6 *prefix)
{
	struct slot *slot = slot_find(sr, prefix);

	return slot && slot->candidates[layer];
}

void ospf6_sr_fib_age(struct ospf6_sr *sr, enum ospf6_sr_layer layer)
{
	struct candidate *candidate;

	frr_each (candidates, &sr->fib->layers[layer], candidate)
		candidate->renewed = false;
}

void ospf6_sr_fib_sweep_between(struct ospf6_sr *sr, enum ospf6_sr_layer layer,
				const struct prefix_ipv6 *first, const struct prefix_ipv6 *last)
{
	struct candidate *candidate;

	frr_each_safe (candidates, &sr->fib->layers[layer], candidate) {
		if (candidate->renewed)
			candidate->renewed = false;
		else if (!first || (ospf6_sr_prefix_compare(first, &candidate->slot->prefix) <= 0 &&
				    ospf6_sr_prefix_compare(&candidate->slot->prefix, last) <= 0))
			slot_release(sr, candidate->slot, layer);
	}
}

void ospf6_sr_fib_sweep(struct ospf6_sr *sr, enum ospf6_sr_layer layer)
{
	ospf6_sr_fib_sweep_between(sr, layer, NULL, NULL);
}

static void send_candidate(struct ospf6_sr *sr, const struct slot *slot,
			   const struct candidate *candidate)
{
	struct zapi_route api;

	if (!ospf6_sr_zebra_build_route(&api, sr->ospf6, &slot->prefix, &candidate->entry,
					candidate->hops, candidate->nexthop_count))
		return;
	if (slot->holder == OSPF6_SR_LAYER_SID)
		SET_FLAG(api.flags, ZEBRA_FLAG_NOTIFY_OWNER);
	amend(sr, slot->holder, &api);
	ospf6_sr_zebra_add_route(&api);
}

static void send_base(struct ospf6_sr *sr, struct slot *slot)
{
	static const struct candidate discard;
	struct ospf6_route *route = base_route(sr->ospf6, &slot->prefix);

	if (!route)
		send_candidate(sr, slot, &discard);
	else if (route->connected)
		ospf6_sr_zebra_delete_route(sr->ospf6->vrf_id, &slot->prefix);
	else
		ospf6_zebra_route_update_add(route, sr->ospf6);
}

bool ospf6_sr_fib_needs_main_table(const struct ospf6_sr *sr)
{
	return sr->ospf6->vrf_id != VRF_DEFAULT && !vrf_is_backend_netns() && !sr->config.hardware;
}

static bool has_locator_over(struct ospf6_sr *sr, const struct in6_addr *address)
{
	struct ospf6_sr_dest *dest;

	ospf6_sr_each_match(sr, sr->db->locators_of_length, address, dest)
		if (ospf6_sr_adverts_count(&dest->locators))
			return true;
	return false;
}

const struct ospf6 *ospf6_sr_fib_main_table_rival(const struct ospf6_sr *sr,
						  const struct in6_addr *segment)
{
	struct prefix host = { .family = AF_INET6,
			       .prefixlen = IPV6_MAX_BITLEN,
			       .u.prefix6 = *segment };
	struct ospf6_route *route;
	struct listnode *node;
	struct ospf6 *other;

	for (ALL_LIST_ELEMENTS_RO(om6->ospf6, node, other)) {
		if (other == sr->ospf6)
			continue;
		if (other->sr && has_locator_over(other->sr, segment))
			return other;
		route = ospf6_route_lookup_bestmatch(&host, other->route_table);
		if (other->vrf_id == VRF_DEFAULT && route && route->prefix.prefixlen)
			return other;
	}
	return NULL;
}

static void send_to_main_table(struct ospf6_sr *sr, struct slot *slot)
{
	const struct candidate *first_segment = slot->candidates[OSPF6_SR_LAYER_FIRST_SEGMENT];
	bool wanted = slot->holder == OSPF6_SR_LAYER_FIRST_SEGMENT &&
		      ospf6_sr_fib_needs_main_table(sr) &&
		      !ospf6_sr_fib_main_table_rival(sr, &slot->prefix.prefix);
	struct zapi_route api;

	if (wanted &&
	    ospf6_sr_zebra_build_route(&api, sr->ospf6, &slot->prefix, &first_segment->entry,
				       first_segment->hops, first_segment->nexthop_count)) {
		api.vrf_id = VRF_DEFAULT;
		ospf6_sr_zebra_add_route(&api);
	} else if (slot->in_main_table) {
		ospf6_sr_zebra_delete_route(VRF_DEFAULT, &slot->prefix);
	}
	slot->in_main_table = wanted;
}

/* Hardware may never answer, and the kernel's refusal says nothing about it. */
static void follow_data_plane(struct ospf6_sr *sr, struct slot *slot)
{
	if (sr->config.hardware && !slot->sent_to_hardware &&
	    slot->sid_status == OSPF6_SR_REFUSED) {
		slot->sid_status = OSPF6_SR_PENDING;
		ospf6_sr_review_sids_soon(sr);
	}
	slot->sent_to_hardware = sr->config.hardware;
}

static void slot_send(struct ospf6_sr *sr, struct slot *slot)
{
	enum ospf6_sr_layer layer = choose_layer(sr->ospf6, slot);

	if (ospf6_sr_is_frozen(sr) || (layer == slot->holder && !slot->outdated))
		return;

	slot->holder = layer;
	slot->outdated = false;
	if (layer == OSPF6_SR_LAYER_SID)
		follow_data_plane(sr, slot);
	if (layer != OSPF6_SR_LAYER_FIRST_SEGMENT)
		forget(sr, &slot->prefix);

	if (layer == OSPF6_SR_LAYER_NONE)
		ospf6_sr_zebra_delete_route(sr->ospf6->vrf_id, &slot->prefix);
	else if (layer == OSPF6_SR_LAYER_BASE)
		send_base(sr, slot);
	else
		send_candidate(sr, slot, slot->candidates[layer]);
	send_to_main_table(sr, slot);
}

void ospf6_sr_fib_send_now(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct slot *slot = slot_find(sr, prefix);

	if (slot)
		slot_send(sr, slot);
}

void ospf6_sr_fib_reconsider(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct slot *slot = slot_find(sr, prefix);

	if (slot)
		slot_changed(sr, slot, OSPF6_SR_LAYER_BASE);
}

void ospf6_sr_fib_resend(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct slot *slot = slot_get(sr, prefix);

	slot->outdated = slot->outdated || slot->holder != OSPF6_SR_LAYER_NONE;
	slot_changed(sr, slot, OSPF6_SR_LAYER_BASE);
}

void ospf6_sr_fib_resend_labels(struct ospf6_sr *sr)
{
	struct candidate *candidate;

	for (int layer = OSPF6_SR_LAYER_LABEL; layer <= OSPF6_SR_LAYER_ADJ_LABEL; layer++)
		frr_each (candidates, &sr->fib->layers[layer], candidate)
			slot_changed(sr, candidate->slot, layer);
}

static bool slot_has_candidates(const struct slot *slot)
{
	for (size_t layer = 0; layer < array_size(slot->candidates); layer++)
		if (slot->candidates[layer])
			return true;
	return false;
}

bool ospf6_sr_fib_flush(struct ospf6_sr *sr, const struct ospf6_slice *slice)
{
	struct slot *slot;

	while (!ospf6_slice_is_over(slice) && (slot = slot_queue_pop(&sr->fib->changed))) {
		slot_send(sr, slot);
		if (slot_has_candidates(slot) || slot_queue_anywhere(slot))
			continue;
		slots_del(&sr->fib->slots, slot);
		XFREE(MTYPE_OSPF6_SR_FIB, slot);
	}
	return !slot_queue_count(&sr->fib->changed);
}

static bool holds_back(struct ospf6_sr *sr, uint8_t command, const struct zapi_route *api)
{
	struct slot *slot = slot_find(sr, (const struct prefix_ipv6 *)&api->prefix);

	/* zebra has the route from before the restart, which beats one without its labels. */
	if (sr->resuming) {
		ospf6_sr_fib_resend(sr, (const struct prefix_ipv6 *)&api->prefix);
		return true;
	}

	if (!slot)
		return false;
	if (slot->candidates[OSPF6_SR_LAYER_SID] || slot->candidates[OSPF6_SR_LAYER_OWN_LOCATOR] ||
	    slot->candidates[OSPF6_SR_LAYER_FIRST_SEGMENT])
		return true;

	if (command == ZEBRA_ROUTE_ADD && !range_overrules_base(sr->ospf6, slot)) {
		slot->holder = OSPF6_SR_LAYER_BASE;
		slot->outdated = false;
		return false;
	}

	/* A locator route or a range can take over without a gap. */
	slot_changed(sr, slot, OSPF6_SR_LAYER_BASE);
	ospf6_sr_schedule(sr, 0);
	return true;
}

bool ospf6_sr_fib_intercept(struct ospf6_sr *sr, uint8_t command, struct zapi_route *api)
{
	if (holds_back(sr, command, api))
		return true;

	forget(sr, (struct prefix_ipv6 *)&api->prefix);
	if (command == ZEBRA_ROUTE_ADD)
		amend(sr, OSPF6_SR_LAYER_BASE, api);
	return false;
}

void ospf6_sr_fib_acknowledge(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix,
			      enum ospf6_sr_install status)
{
	struct slot *slot = slot_find(sr, prefix);

	if (!slot || slot->holder != OSPF6_SR_LAYER_SID || slot->outdated)
		return;

	slot->sid_status = status;
	slot->refusals = status == OSPF6_SR_REFUSED ? MIN(slot->refusals + 1, REFUSALS_TO_YIELD)
						    : 0;
	slot_changed(sr, slot, OSPF6_SR_LAYER_BASE);
	ospf6_sr_review_sids_soon(sr);
}

void ospf6_sr_fib_retry_refused(struct ospf6_sr *sr)
{
	struct candidate *candidate;

	frr_each (candidates, &sr->fib->layers[OSPF6_SR_LAYER_SID], candidate) {
		if (candidate->slot->sid_status != OSPF6_SR_REFUSED)
			continue;
		candidate->slot->refusals = REFUSALS_TO_YIELD - 1;
		slot_changed(sr, candidate->slot, OSPF6_SR_LAYER_SID);
	}
}

void ospf6_sr_fib_resend_all(struct ospf6_sr *sr)
{
	struct slot *slot;

	frr_each (slots, &sr->fib->slots, slot) {
		slot->sid_status = OSPF6_SR_PENDING;
		slot->refusals = 0;
		slot_changed(sr, slot, slot->holder);
	}
}

void ospf6_sr_fib_follow_vrf(struct ospf6_sr *sr)
{
	if (sr->fib->vrf_id != sr->ospf6->vrf_id)
		ospf6_sr_fib_resend_all(sr);
	sr->fib->vrf_id = sr->ospf6->vrf_id;
}

enum ospf6_sr_install ospf6_sr_fib_sid_status(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct slot *slot = slot_find(sr, prefix);

	return slot && slot->candidates[OSPF6_SR_LAYER_SID] ? slot->sid_status : OSPF6_SR_PENDING;
}

enum ospf6_sr_layer ospf6_sr_fib_holder(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct slot *slot = slot_find(sr, prefix);

	return slot ? slot->holder : OSPF6_SR_LAYER_NONE;
}

void ospf6_sr_fib_route_nexthops(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix,
				 struct ospf6_sr_nexthops *nexthops)
{
	struct slot *slot = slot_find(sr, prefix);
	struct candidate *candidate = slot ? slot->candidates[OSPF6_SR_LAYER_ROUTE] : NULL;

	for (size_t i = 0; candidate && i < candidate->nexthop_count; i++)
		ospf6_sr_nexthops_add(nexthops, &candidate->hops[i].nexthop);
}

static void add_base_nexthops(struct ospf6 *ospf6, const struct ospf6_route *route,
			      struct ospf6_sr_nexthops *nexthops)
{
	struct ospf6_nexthop *base;
	struct listnode *node;

	if (!route || route->connected ||
	    (route->path.origin.adv_router == ospf6->router_id &&
	     route->path.type >= OSPF6_PATH_TYPE_EXTERNAL1))
		return;

	for (ALL_LIST_ELEMENTS_RO(route->nh_list, node, base))
		if (base->ifindex && nexthops->count < ospf6->max_multipath)
			ospf6_sr_nexthops_add(nexthops, &(struct ospf6_sr_nexthop){
								base->ifindex, base->address });
}

enum ospf6_sr_layer ospf6_sr_fib_sent_nexthops(struct ospf6_sr *sr,
					       const struct prefix_ipv6 *prefix,
					       struct ospf6_sr_nexthops *nexthops)
{
	struct slot empty = { .prefix = *prefix }, *slot = slot_find(sr, prefix);
	enum ospf6_sr_layer layer = choose_layer(sr->ospf6, slot ? slot : &empty);

	nexthops->count = 0;
	if (layer == OSPF6_SR_LAYER_ROUTE)
		ospf6_sr_fib_route_nexthops(sr, prefix, nexthops);
	else if (layer == OSPF6_SR_LAYER_BASE)
		add_base_nexthops(sr->ospf6, base_route(sr->ospf6, &empty.prefix), nexthops);
	return layer;
}

void ospf6_sr_fib_start(struct ospf6_sr *sr)
{
	sr->fib = XCALLOC(MTYPE_OSPF6_SR_FIB, sizeof(*sr->fib));
	slots_init(&sr->fib->slots);
	slot_queue_init(&sr->fib->changed);
	for (size_t layer = 0; layer < array_size(sr->fib->layers); layer++)
		candidates_init(&sr->fib->layers[layer]);
	sr->fib->vrf_id = sr->ospf6->vrf_id;
}

void ospf6_sr_fib_stop(struct ospf6_sr *sr)
{
	struct slot *slot;

	sr->resuming = false;
	frr_each (slots, &sr->fib->slots, slot)
		for (size_t layer = 0; layer < array_size(slot->candidates); layer++)
			slot_release(sr, slot, layer);
	ospf6_sr_fib_flush(sr, NULL);

	for (size_t layer = 0; layer < array_size(sr->fib->layers); layer++)
		candidates_fini(&sr->fib->layers[layer]);
	slot_queue_fini(&sr->fib->changed);
	slots_fini(&sr->fib->slots);
	XFREE(MTYPE_OSPF6_SR_FIB, sr->fib);
}
