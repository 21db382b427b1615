// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Deriving the label-switched paths of Prefix-SIDs, and their labels on ospf6d's routes.
 */

#include <zebra.h>

#include "lib/jhash.h"

#include "ospf6d/route/label_route.h"
#include "ospf6d/route/prefix_path.h"
#include "ospf6d/sid/label_blocks.h"
#include "ospf6d/spf/prefix_sid.h"
#include "ospf6d/spf/trees.h"

/* A next hop that is no router is the prefix's own link, or a forwarding address on ours. */
static mpls_label_t label_for(struct ospf6_sr *sr, const struct ospf6_prefix_label *label,
			      const struct ospf6_sr_nexthop *nexthop)
{
	struct ospf6_interface *oi = ospf6_nexthop_interface(sr, nexthop);
	in_addr_t neighbor;

	if (!IN6_IS_ADDR_LINKLOCAL(&nexthop->address))
		return MPLS_LABEL_IMPLICIT_NULL;
	if (!oi || !ospf6_sr_tree_neighbor(oi->area, label->algorithm, nexthop, &neighbor))
		return MPLS_INVALID_LABEL;
	return ospf6_label_at_router(oi->area, neighbor, ospf6_sr_db_dest(sr, &label->prefix),
				     label->algorithm, label->index);
}

static void take_path(struct ospf6_sr *sr, struct ospf6_sr_dest *dest, uint8_t algorithm)
{
	struct ospf6_prefix_label *label = ospf6_prefix_label_at(sr, &dest->prefix, algorithm);
	struct ospf6_prefix_path path;

	if (!ospf6_prefix_path_find(sr, dest, algorithm, &path)) {
		if (label)
			label->renewed = false;
		return;
	}
	if (!label) {
		label = XCALLOC(MTYPE_OSPF6_MPLS, sizeof(*label));
		label->prefix = dest->prefix;
		label->algorithm = algorithm;
		ospf6_prefix_label_set_add(&sr->prefix_labels->all, label);
	}

	label->renewed = true;
	label->index = path.index;
	label->route = path.route;
	label->router = path.router;
	label->fault = path.has_other_index ? OSPF6_FAULT_INDEX_MISMATCH : OSPF6_FAULT_NONE;
	label->hop_count = MIN(path.nexthops.count, sr->ospf6->max_multipath);
	label->hops = XREALLOC(MTYPE_OSPF6_MPLS, label->hops,
			       label->hop_count * sizeof(*label->hops));
	for (size_t i = 0; i < label->hop_count; i++)
		label->hops[i] = (struct ospf6_label_hop){
			path.nexthops.items[i], label_for(sr, label, &path.nexthops.items[i])
		};
}

static void take_paths(struct ospf6_sr *sr, struct ospf6_sr_dest *dest)
{
	take_path(sr, dest, SR_ALGORITHM_SPF);
	take_path(sr, dest, SR_ALGORITHM_STRICT_SPF);
	for (size_t i = 0; i < sr->config.flex_algo_count; i++)
		take_path(sr, dest, sr->config.flex_algos[i].definition.algorithm);
}

static bool has_forwarding_address(struct ospf6_sr_dest *dest)
{
	struct ospf6_sr_advert *advert;

	frr_each (ospf6_sr_adverts, &dest->legacy, advert)
		if (!IN6_IS_ADDR_UNSPECIFIED(&advert->lsa->legacy.forwarding_address))
			return true;
	return false;
}

static void find_paths(struct ospf6_sr *sr)
{
	struct ospf6_sr_dest *dest;

	for (size_t i = 0; i < sr->config.mpls.prefix_count; i++) {
		dest = ospf6_sr_db_dest(sr, &sr->config.mpls.prefixes[i].prefix);
		if (dest)
			take_paths(sr, dest);
	}
	frr_each (ospf6_sr_labelled_dests, &sr->db->labelled, dest)
		take_paths(sr, dest);

	/* In a Flexible Algorithm, the path to a forwarding address is one of those paths. */
	if (sr->config.flex_algo_count)
		frr_each (ospf6_sr_labelled_dests, &sr->db->labelled, dest)
			if (has_forwarding_address(dest))
				take_paths(sr, dest);
}

static int index_compare(const void *a, const void *b)
{
	const struct ospf6_prefix_label *const *x = a, *const *y = b;

	return numcmp((*x)->index, (*y)->index);
}

static void find_conflicts(struct ospf6_sr *sr)
{
	size_t room = ospf6_prefix_label_set_count(&sr->prefix_labels->all), count = 0;
	struct ospf6_prefix_label **sorted = XCALLOC(MTYPE_TMP, (room + 1) * sizeof(void *));
	struct ospf6_prefix_label *label;

	frr_each (ospf6_prefix_label_set, &sr->prefix_labels->all, label)
		if (label->renewed && !label->fault)
			sorted[count++] = label;
	qsort(sorted, count, sizeof(void *), index_compare);
	for (size_t i = 1; i < count; i++)
		if (sorted[i - 1]->index == sorted[i]->index)
			sorted[i - 1]->fault = sorted[i]->fault = OSPF6_FAULT_INDEX_CONFLICT;
	XFREE(MTYPE_TMP, sorted);
}

static bool lacks_mpls(struct ospf6_sr *sr, const struct ospf6_sr_nexthop *nexthop)
{
	struct ospf6_interface *oi = ospf6_nexthop_interface(sr, nexthop);
	struct ospf6_sr_router *router;
	struct ospf6_ri ri;
	in_addr_t neighbor;

	if (!oi || !ospf6_sr_tree_neighbor(oi->area, SR_ALGORITHM_SPF, nexthop, &neighbor))
		return false;

	router = ospf6_sr_db_router(sr, neighbor);
	if (!router)
		return true;
	ospf6_sr_router_ri(router, oi->area, &ri);
	return !ri.global_block.count;
}

/*
 * Routers before us label plain traffic without looking beyond us, so the path ends here and
 * IPv6 takes over. In a Flexible Algorithm that would leave its topology (RFC 9350 section 14.1).
 */
static void add_plain_hops(struct ospf6_sr *sr, const struct ospf6_prefix_label *label,
			   struct ospf6_label_hops *hops)
{
	for (size_t i = 0; !ospf6_algorithm_is_flexible(label->algorithm) && i < label->hop_count;
	     i++)
		if (lacks_mpls(sr, &label->hops[i].nexthop))
			hops->items[hops->count++] =
				(struct ospf6_label_hop){ label->hops[i].nexthop,
							  MPLS_LABEL_IMPLICIT_NULL };
}

static void install(struct ospf6_sr *sr, struct ospf6_prefix_label *label,
		    const struct ospf6_label_block *block)
{
	struct ospf6_label_hops usable;

	label->label = ospf6_label_block_at(block, label->index);
	if (!label->fault && label->label == MPLS_INVALID_LABEL)
		label->fault = OSPF6_FAULT_INDEX_OUTSIDE_BLOCK;
	if (label->fault)
		return;

	usable.count = 0;
	for (size_t i = 0; i < label->hop_count; i++)
		if (label->hops[i].label != MPLS_INVALID_LABEL)
			usable.items[usable.count++] = label->hops[i];
	if (!usable.count) {
		label->fault = OSPF6_FAULT_NO_LABEL_AT_NEXT_HOP;
		add_plain_hops(sr, label, &usable);
	}
	if (usable.count)
		ospf6_sr_fib_set_label(sr, label->label, usable.items, usable.count);
}

/* Changes whenever the labels on the prefix's route would. 0 stands for none. */
static uint32_t route_signature(const struct ospf6_sr *sr, const struct ospf6_prefix_label *label)
{
	if (label->algorithm || !label->renewed || label->fault ||
	    label->router == sr->ospf6->router_id)
		return 0;
	return jhash(label->hops, label->hop_count * sizeof(*label->hops), label->index) | 1;
}

static void label_delete(struct ospf6_sr *sr, struct ospf6_prefix_label *label)
{
	ospf6_prefix_label_set_del(&sr->prefix_labels->all, label);
	XFREE(MTYPE_OSPF6_MPLS, label->hops);
	XFREE(MTYPE_OSPF6_MPLS, label);
}

void ospf6_prefix_labels_reconcile(struct ospf6_sr *sr)
{
	struct ospf6_label_block block = ospf6_mpls_block(sr, OSPF6_BLOCK_SRGB);
	struct ospf6_prefix_label *label;

	frr_each (ospf6_prefix_label_set, &sr->prefix_labels->all, label)
		label->renewed = false;
	if (block.count)
		find_paths(sr);
	find_conflicts(sr);

	frr_each_safe (ospf6_prefix_label_set, &sr->prefix_labels->all, label) {
		if (label->renewed)
			install(sr, label, &block);
		if (label->route_signature != route_signature(sr, label))
			ospf6_sr_fib_resend(sr, &label->prefix);
		label->route_signature = route_signature(sr, label);

		if (!label->renewed)
			label_delete(sr, label);
		else if (label->fault != label->counted)
			ospf6_sr_changed(sr, OSPF6_CHANGED_FAULTS);
	}
}

void ospf6_prefix_label_impose(struct ospf6_sr *sr, struct zapi_route *api)
{
	const struct ospf6_prefix_label *label =
		ospf6_prefix_label_find(sr, (struct prefix_ipv6 *)&api->prefix, SR_ALGORITHM_SPF);

	/* A kernel without MPLS would refuse the whole route. */
	if (!label || label->router == sr->ospf6->router_id || !sr->mpls->kernel_ready)
		return;

	for (size_t i = 0; i < api->nexthop_num; i++) {
		struct ospf6_sr_nexthop nexthop = ospf6_nexthop_of_zapi(&api->nexthops[i]);
		mpls_label_t out = label_for(sr, label, &nexthop);

		if (out != MPLS_INVALID_LABEL && api->nexthops[i].type == NEXTHOP_TYPE_IPV6_IFINDEX)
			ospf6_sr_zebra_set_labels(&api->nexthops[i], &out, 1);
	}
}

void ospf6_prefix_labels_resend_routes(struct ospf6_sr *sr)
{
	struct ospf6_prefix_label *label;

	frr_each (ospf6_prefix_label_set, &sr->prefix_labels->all, label)
		if (label->route_signature)
			ospf6_sr_fib_resend(sr, &label->prefix);
}

void ospf6_prefix_labels_start(struct ospf6_sr *sr)
{
	sr->prefix_labels = XCALLOC(MTYPE_OSPF6_MPLS, sizeof(*sr->prefix_labels));
	ospf6_prefix_label_set_init(&sr->prefix_labels->all);
}

void ospf6_prefix_labels_stop(struct ospf6_sr *sr)
{
	struct ospf6_prefix_label *label;

	ospf6_prefix_labels_resend_routes(sr);
	frr_each_safe (ospf6_prefix_label_set, &sr->prefix_labels->all, label)
		label_delete(sr, label);
	ospf6_prefix_label_set_fini(&sr->prefix_labels->all);
	XFREE(MTYPE_OSPF6_MPLS, sr->prefix_labels);
}
