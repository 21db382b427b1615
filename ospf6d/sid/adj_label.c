// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our Adj-SIDs.
 */

#include <zebra.h>

/* The bitfield.h of FRR 10.3 needs it first. */
#include "lib/memory.h"

#include "lib/bitfield.h"

#include "ospf6d/core/history.h"
#include "ospf6d/fib/slots.h"
#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/sid/adj_label.h"
#include "ospf6d/sid/label_blocks.h"
#include "ospf6d/sid/lease.h"

/* One without a neighbor is for a link that can have only one. */
static mpls_label_t chosen_label(const struct ospf6_mpls_config *config,
				 const struct ospf6_neighbor *neighbor, uint8_t algorithm)
{
	const struct ospf6_interface *oi = neighbor->ospf6_if;
	mpls_label_t label = MPLS_INVALID_LABEL;

	for (size_t i = 0; i < config->adjacency_count; i++) {
		const struct ospf6_adj_sid_config *each = &config->adjacencies[i];

		if (each->algorithm != algorithm || !strmatch(each->interface, oi->interface->name))
			continue;
		if (each->neighbor == neighbor->router_id)
			return each->label;
		if (!each->neighbor && oi->type == OSPF_IFTYPE_POINTOPOINT)
			label = each->label;
	}
	return label;
}

static void record(struct ospf6_sr *sr, const struct ospf6_adj_label *own, const char *state)
{
	const char *name = ifindex2ifname(own->adjacency.nexthop.ifindex, sr->ospf6->vrf_id);
	json_object *entry = ospf6_history_log(sr, OSPF6_HISTORY_SID,
					       "Adj-SID %u of algorithm %u to %pI4 on %s: %s",
					       own->recorded, own->algorithm,
					       &own->adjacency.neighbor, name, state);

	json_object_int_add(entry, "label", own->recorded);
	json_object_int_add(entry, "algorithm", own->algorithm);
	json_object_string_add(entry, "interface", name);
	json_object_string_addf(entry, "neighbor", "%pI4", &own->adjacency.neighbor);
	json_object_string_add(entry, "state", state);
}

static void record_label(struct ospf6_sr *sr, struct ospf6_adj_label *own, mpls_label_t label)
{
	label = label == MPLS_INVALID_LABEL ? 0 : label;
	if (label == own->recorded)
		return;

	if (own->recorded)
		record(sr, own, "removed");
	own->recorded = label;
	if (own->recorded)
		record(sr, own, "installed");
}

static void own_delete(struct ospf6_adj_label_set_head *set, struct ospf6_adj_label *own)
{
	ospf6_adj_label_set_del(set, own);
	XFREE(MTYPE_OSPF6_MPLS, own);
}

static void want(struct ospf6_sr *sr, const struct ospf6_neighbor *neighbor, uint8_t algorithm)
{
	struct ospf6_adj_label key = { .adjacency = ospf6_adjacency_of(neighbor),
				       .algorithm = algorithm };
	mpls_label_t chosen = chosen_label(&sr->config.mpls, neighbor, algorithm);
	struct ospf6_adj_label *own = ospf6_adj_label_set_find(&sr->adj_labels->all, &key);

	if (!own) {
		own = XMALLOC(MTYPE_OSPF6_MPLS, sizeof(*own));
		*own = key;
		own->label = ospf6_lease_take_label(sr, &key.adjacency, algorithm);
		ospf6_adj_label_set_add(&sr->adj_labels->all, own);
	}
	if (own->configured || chosen != MPLS_INVALID_LABEL)
		own->label = chosen;
	own->configured = chosen != MPLS_INVALID_LABEL;
	own->wanted = true;
	own->adjacency = key.adjacency;
	own->weight = neighbor->ospf6_if->sr_config.weight;
	ospf6_sid_protection_follow(sr, &own->protection, &own->adjacency, true);
}

static void want_all_of(struct ospf6_sr *sr, const struct ospf6_neighbor *neighbor)
{
	const struct ospf6_mpls_config *config = &sr->config.mpls;

	want(sr, neighbor, SR_ALGORITHM_SPF);
	for (size_t i = 0; config->adj_sid_types.plain && i < sr->config.flex_algo_count; i++) {
		uint8_t algorithm = sr->config.flex_algos[i].definition.algorithm;

		if (!ospf6_algorithms_have(&config->excluded_algorithms, algorithm) &&
		    ospf6_sr_algorithm_uses(neighbor, algorithm))
			want(sr, neighbor, algorithm);
	}
}

static bool is_inside(const struct ospf6_label_range *range, mpls_label_t label)
{
	return label >= range->first && label - range->first < range->size;
}

/* False if it has none in the block, or if the operator has given that to another. */
static bool keeps_its_label(const struct ospf6_adj_label *own,
			    const struct ospf6_label_range *range, const bitfield_t *taken)
{
	return is_inside(range, own->label) && ((own->configured && own->wanted) ||
						!bf_test_index(*taken, own->label - range->first));
}

static mpls_label_t next_free(struct ospf6_adj_labels *labels,
			      const struct ospf6_label_range *range, bitfield_t *taken)
{
	for (uint32_t tries = 0; tries < range->size; tries++) {
		uint32_t offset = labels->next_offset++ % range->size;

		if (!bf_test_index(*taken, offset)) {
			bf_set_bit(*taken, offset);
			return range->first + offset;
		}
	}
	return MPLS_INVALID_LABEL;
}

static void hand_out_labels(struct ospf6_sr *sr, const struct ospf6_label_range *range)
{
	const struct ospf6_mpls_config *config = &sr->config.mpls;
	struct ospf6_adj_labels *labels = sr->adj_labels;
	struct ospf6_adj_label *own;
	struct ospf6_lease *lease;
	bitfield_t taken;

	bf_init(taken, range->size);
	for (size_t i = 0; i < config->adjacency_count; i++)
		if (is_inside(range, config->adjacencies[i].label))
			bf_set_bit(taken, config->adjacencies[i].label - range->first);

	frr_each (ospf6_adj_label_set, &labels->all, own) {
		if (own->configured && is_inside(range, own->label))
			continue;
		if (keeps_its_label(own, range, &taken))
			bf_set_bit(taken, own->label - range->first);
		else
			own->label = MPLS_INVALID_LABEL;
	}
	frr_each (ospf6_resting_leases, &sr->leases->resting, lease)
		if (lease->key.of_label && is_inside(range, lease->label))
			bf_set_bit(taken, lease->label - range->first);
	frr_each (ospf6_adj_label_set, &labels->all, own)
		if (own->label == MPLS_INVALID_LABEL && own->wanted)
			own->label = next_free(labels, range, &taken);
	bf_free(taken);
}

static bool is_still_chosen(const struct ospf6_sr *sr, const struct ospf6_adj_label *own)
{
	const char *interface = ifindex2ifname(own->adjacency.nexthop.ifindex, sr->ospf6->vrf_id);

	for (size_t i = 0; i < sr->config.mpls.adjacency_count; i++) {
		const struct ospf6_adj_sid_config *each = &sr->config.mpls.adjacencies[i];

		if (each->label == own->label)
			return each->algorithm == own->algorithm &&
			       strmatch(each->interface, interface) &&
			       (!each->neighbor || each->neighbor == own->adjacency.neighbor);
	}
	return false;
}

static bool is_held(struct ospf6_sr *sr, struct ospf6_adj_label *own)
{
	return own->label != MPLS_INVALID_LABEL &&
	       (!own->configured || is_still_chosen(sr, own)) &&
	       ospf6_sid_protection_hold(sr, &own->protection, sr->config.mpls.sid_hold_seconds);
}

void ospf6_adj_labels_reconcile(struct ospf6_sr *sr)
{
	struct ospf6_label_block block = ospf6_mpls_block(sr, OSPF6_BLOCK_SRLB);
	struct ospf6_adj_label_set_head *all = &sr->adj_labels->all;
	const struct ospf6_own_block *asked = &sr->mpls->blocks[OSPF6_BLOCK_SRLB];
	struct ospf6_neighbor **neighbors;
	struct ospf6_adj_label *own;

	/* Other routers' repairs hold our labels, so they outlast a restart of zebra. */
	if (asked->requested && !asked->denied)
		return;

	frr_each (ospf6_adj_label_set, all, own)
		own->wanted = false;
	neighbors = block.count ? ospf6_sr_adjacent_neighbors(sr) : NULL;
	for (size_t i = 0; i < darr_len(neighbors); i++)
		want_all_of(sr, neighbors[i]);
	darr_free(neighbors);
	frr_each_safe (ospf6_adj_label_set, all, own) {
		if (own->wanted || (block.count && is_held(sr, own)))
			continue;
		record_label(sr, own, MPLS_INVALID_LABEL);
		own_delete(all, own);
	}
	if (block.count)
		hand_out_labels(sr, block.ranges);

	frr_each (ospf6_adj_label_set, all, own) {
		struct ospf6_label_hop hop = { own->adjacency.nexthop, MPLS_LABEL_IMPLICIT_NULL };

		record_label(sr, own, own->label);
		own->protection.route_count = own->label != MPLS_INVALID_LABEL;
		own->protection.routes[0] = ospf6_label_key(own->label);
		if (own->label != MPLS_INVALID_LABEL)
			ospf6_sr_fib_set_label(sr, OSPF6_SR_LAYER_ADJ_LABEL, own->label, &hop, 1);
	}
	ospf6_sr_fib_sweep(sr, OSPF6_SR_LAYER_ADJ_LABEL);
}

bool ospf6_adj_label_sid(const struct ospf6_adj_label *own, struct ospf6_adj_sid *sid)
{
	*sid = (struct ospf6_adj_sid){
		.flags = OSPF6_ADJ_SID_VALUE | OSPF6_ADJ_SID_LOCAL |
			 (own->protection.enabled ? OSPF6_ADJ_SID_BACKUP : 0) |
			 (own->configured ? OSPF6_ADJ_SID_PERSISTENT : 0),
		.weight = own->weight,
		.per_algorithm = ospf6_algorithm_is_flexible(own->algorithm),
		.algorithm = own->algorithm,
		.value = own->label,
	};
	return own->wanted && own->label != MPLS_INVALID_LABEL;
}

void ospf6_adj_labels_start(struct ospf6_sr *sr)
{
	sr->adj_labels = XCALLOC(MTYPE_OSPF6_MPLS, sizeof(*sr->adj_labels));
	ospf6_adj_label_set_init(&sr->adj_labels->all);
}

void ospf6_adj_labels_stop(struct ospf6_sr *sr)
{
	struct ospf6_adj_label *own;

	frr_each_safe (ospf6_adj_label_set, &sr->adj_labels->all, own)
		own_delete(&sr->adj_labels->all, own);
	ospf6_adj_label_set_fini(&sr->adj_labels->all);
	XFREE(MTYPE_OSPF6_MPLS, sr->adj_labels);
}
