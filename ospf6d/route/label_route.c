// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Deriving the label-switched paths of Prefix-SIDs, and their labels on ospf6d's routes.
 */

#include <zebra.h>

#include "lib/jhash.h"

#include "ospf6d/core/prefix_set.h"
#include "ospf6d/route/label_route.h"
#include "ospf6d/route/prefix_path.h"
#include "ospf6d/sid/label_blocks.h"
#include "ospf6d/spf/prefix_sid.h"
#include "ospf6d/spf/trees.h"

static int index_compare(const struct ospf6_prefix_label *a, const struct ospf6_prefix_label *b)
{
	return a->index != b->index ? numcmp(a->index, b->index) : ospf6_prefix_label_compare(a, b);
}

DECLARE_RBTREE_UNIQ(ospf6_prefix_label_indexes, struct ospf6_prefix_label, index_item,
		    index_compare);

static void settle(struct ospf6_sr *sr, struct ospf6_prefix_label *label);

/* Another label with the same index, or NULL */
static struct ospf6_prefix_label *rival_of(struct ospf6_sr *sr, struct ospf6_prefix_label *label)
{
	struct ospf6_prefix_label_indexes_head *all = &sr->prefix_labels->by_index;
	struct ospf6_prefix_label *other = ospf6_prefix_label_indexes_next(all, label);

	if (!other || other->index != label->index)
		other = ospf6_prefix_label_indexes_prev(all, label);
	return other && other->index == label->index ? other : NULL;
}

struct ospf6_prefix_label *ospf6_prefix_label_of(struct ospf6_sr *sr, mpls_label_t value)
{
	struct ospf6_prefix_label key = { .index = value - sr->prefix_labels->block.first };
	struct ospf6_prefix_label *label =
		ospf6_prefix_label_indexes_find_gteq(&sr->prefix_labels->by_index, &key);

	return label && label->label == value && !label->fault ? label : NULL;
}

static void settle_rival(struct ospf6_sr *sr, struct ospf6_prefix_label *rival)
{
	if (!rival)
		return;
	settle(sr, rival);
	darr_push(sr->changes.computed, rival->prefix);
}

static void leave_fib(struct ospf6_sr *sr, struct ospf6_prefix_label *label)
{
	struct prefix_ipv6 key = ospf6_label_key(label->label);

	if (label->is_in_fib)
		ospf6_sr_fib_unset(sr, OSPF6_SR_LAYER_LABEL, &key);
	label->is_in_fib = false;
}

static void give_up_index(struct ospf6_sr *sr, struct ospf6_prefix_label *label)
{
	struct ospf6_prefix_label *rival;

	leave_fib(sr, label);
	if (label->has_other_index)
		return;
	rival = rival_of(sr, label);
	ospf6_prefix_label_indexes_del(&sr->prefix_labels->by_index, label);
	settle_rival(sr, rival);
}

static void claim_index(struct ospf6_sr *sr, struct ospf6_prefix_label *label,
			const struct ospf6_prefix_path *path)
{
	label->index = path->index;
	label->has_other_index = path->has_other_index;
	if (label->has_other_index)
		return;
	ospf6_prefix_label_indexes_add(&sr->prefix_labels->by_index, label);
	settle_rival(sr, rival_of(sr, label));
}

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

	if (!ospf6_prefix_path_find(sr, dest, algorithm, &path))
		return;

	if (!label) {
		label = XCALLOC(MTYPE_OSPF6_MPLS, sizeof(*label));
		label->prefix = dest->prefix;
		label->algorithm = algorithm;
		ospf6_prefix_label_set_add(&sr->prefix_labels->all, label);
		claim_index(sr, label, &path);
	} else if (label->index != path.index || label->has_other_index != path.has_other_index) {
		give_up_index(sr, label);
		claim_index(sr, label, &path);
	}

	label->renewed = true;
	label->route = path.route;
	label->router = path.router;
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

static void install(struct ospf6_sr *sr, struct ospf6_prefix_label *label)
{
	struct ospf6_label_block block = { .count = 1, .ranges = &sr->prefix_labels->block };
	struct ospf6_label_hops usable;

	label->label = ospf6_label_block_at(&block, label->index);
	if (label->has_other_index)
		label->fault = OSPF6_FAULT_INDEX_MISMATCH;
	else if (rival_of(sr, label))
		label->fault = OSPF6_FAULT_INDEX_CONFLICT;
	else if (label->label == MPLS_INVALID_LABEL)
		label->fault = OSPF6_FAULT_INDEX_OUTSIDE_BLOCK;
	else
		label->fault = OSPF6_FAULT_NONE;

	usable.count = 0;
	for (size_t i = 0; !label->fault && i < label->hop_count; i++)
		if (label->hops[i].label != MPLS_INVALID_LABEL)
			usable.items[usable.count++] = label->hops[i];
	if (!label->fault && !usable.count) {
		label->fault = OSPF6_FAULT_NO_LABEL_AT_NEXT_HOP;
		add_plain_hops(sr, label, &usable);
	}

	if (usable.count)
		ospf6_sr_fib_set_label(sr, OSPF6_SR_LAYER_LABEL, label->label, usable.items,
				       usable.count);
	else
		leave_fib(sr, label);
	label->is_in_fib = usable.count;
}

/* Changes whenever the labels on the prefix's route would. 0 stands for none. */
static uint32_t route_signature(const struct ospf6_sr *sr, const struct ospf6_prefix_label *label)
{
	if (label->algorithm || label->fault || label->router == sr->ospf6->router_id)
		return 0;
	return jhash(label->hops, label->hop_count * sizeof(*label->hops), label->index) | 1;
}

static void settle(struct ospf6_sr *sr, struct ospf6_prefix_label *label)
{
	install(sr, label);
	if (label->route_signature != route_signature(sr, label))
		ospf6_sr_fib_resend(sr, &label->prefix);
	label->route_signature = route_signature(sr, label);
	if (label->fault != label->counted) {
		ospf6_prefix_set_add(sr->prefix_labels->unaudited, &label->prefix);
		ospf6_sr_changed(sr, OSPF6_CHANGED_FAULTS);
	}
}

static void label_free(struct ospf6_sr *sr, struct ospf6_prefix_label *label)
{
	if (label->route_signature)
		ospf6_sr_fib_resend(sr, &label->prefix);
	ospf6_prefix_label_set_del(&sr->prefix_labels->all, label);
	XFREE(MTYPE_OSPF6_MPLS, label->hops);
	XFREE(MTYPE_OSPF6_MPLS, label);
}

static struct ospf6_prefix_label *next_of_prefix(struct ospf6_sr *sr,
						 struct ospf6_prefix_label *label)
{
	struct ospf6_prefix_label *next = ospf6_prefix_label_set_next(&sr->prefix_labels->all, label);

	return next && prefix_same(&next->prefix, &label->prefix) ? next : NULL;
}

/* Of all that others depend on */
static uint32_t add_to_digest(uint32_t digest, const struct ospf6_prefix_label *label)
{
	uint32_t words[] = { label->algorithm,	label->index,	       label->router,
			     label->fault,	label->route.cost,     label->route.type,
			     label->label,	label->route.area_id,  label->route.length };

	digest = jhash2(words, array_size(words), digest);
	return jhash(label->hops, label->hop_count * sizeof(*label->hops), digest);
}

bool ospf6_prefix_labels_compute(struct ospf6_sr *sr, struct ospf6_sr_dest *dest)
{
	struct ospf6_prefix_label *first = ospf6_prefix_label_seek(sr, &dest->prefix, 0), *next;
	bool is_wanted = sr->prefix_labels->block.size &&
			 (ospf6_sr_adverts_count(&dest->labels) || ospf6_prefix_own_advert(sr, dest));
	uint32_t before = 0, after = 0;

	if (!first && !is_wanted && !ospf6_sr_adverts_count(&dest->labels))
		return false;

	for (struct ospf6_prefix_label *label = first; label; label = next_of_prefix(sr, label)) {
		before = add_to_digest(before, label);
		label->renewed = false;
	}
	if (is_wanted)
		take_paths(sr, dest);

	first = ospf6_prefix_label_seek(sr, &dest->prefix, 0);
	for (struct ospf6_prefix_label *label = first; label; label = next) {
		next = next_of_prefix(sr, label);
		if (label->renewed) {
			settle(sr, label);
			after = add_to_digest(after, label);
			continue;
		}
		give_up_index(sr, label);
		label_free(sr, label);
	}
	darr_push(sr->changes.labelled, dest->prefix);
	return before != after;
}

static void queue_prefix(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct ospf6_sr_dest *dest = ospf6_sr_db_dest(sr, prefix);

	if (dest)
		ospf6_sr_db_queue(sr, dest);
}

void ospf6_prefix_labels_queue_own(struct ospf6_sr *sr)
{
	for (size_t i = 0; i < sr->config.mpls.prefix_count; i++)
		queue_prefix(sr, &sr->config.mpls.prefixes[i].prefix);
}

void ospf6_prefix_labels_queue_all(struct ospf6_sr *sr)
{
	struct ospf6_label_block block = ospf6_mpls_block(sr, OSPF6_BLOCK_SRGB);
	struct ospf6_label_range range = block.count ? block.ranges[0]
						     : (struct ospf6_label_range){};
	struct ospf6_prefix_labels *labels = sr->prefix_labels;
	struct ospf6_prefix_label *label;
	struct ospf6_sr_dest *dest;

	frr_each (ospf6_prefix_label_set, &labels->all, label) {
		/* Its value may go to another prefix, whose turn comes first. */
		if (range.first != labels->block.first)
			leave_fib(sr, label);
		if (label->router == sr->ospf6->router_id)
			queue_prefix(sr, &label->prefix);
	}
	if (range.size || labels->block.size)
		frr_each (ospf6_sr_labelled_dests, &sr->db->labelled, dest)
			ospf6_sr_db_queue(sr, dest);
	labels->block = range;
	ospf6_prefix_labels_queue_own(sr);
}

/* Algorithm 0 follows ospf6d's routes, which are touched anyway. */
void ospf6_prefix_labels_queue_crossing(struct ospf6_sr *sr)
{
	struct ospf6_sr_advert *advert;
	struct ospf6_sr_dest *dest;

	if (!sr->prefix_labels->block.size || !sr->config.flex_algo_count)
		return;

	frr_each (ospf6_sr_labelled_dests, &sr->db->labelled, dest)
		frr_each (ospf6_sr_adverts, &dest->labels, advert)
			if (ospf6_sr_lsa_fcode(advert->lsa) != OSPF6_FCODE_E_INTRA_PREFIX &&
			    !ospf6_sr_lsa_is_ours(advert->lsa))
				ospf6_sr_db_queue(sr, dest);
}

void ospf6_prefix_labels_queue_router(struct ospf6_sr *sr, in_addr_t id)
{
	struct ospf6_sr_router *router = ospf6_sr_db_router(sr, id);
	struct ospf6_sr_lsa *lsa;
	struct ospf6_area *area;
	struct listnode *node;

	if (!sr->prefix_labels->block.size)
		return;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		ospf6_sr_schedule(sr, ospf6_sr_tree_has_neighbor(area, id) ? OSPF6_SR_LABELS : 0);
	if (!router)
		return;

	frr_each (ospf6_sr_lsas, &router->lsas, lsa)
		for (size_t i = 0; i < lsa->advert_count && lsa->adverts[i].extended; i++)
			ospf6_sr_db_queue(sr, lsa->adverts[i].dest);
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
	ospf6_prefix_label_indexes_init(&sr->prefix_labels->by_index);
	sr->prefix_labels->unaudited = route_table_init();
}

void ospf6_prefix_labels_stop(struct ospf6_sr *sr)
{
	struct ospf6_prefix_label *label;

	while (ospf6_prefix_label_indexes_pop(&sr->prefix_labels->by_index))
		continue;
	frr_each_safe (ospf6_prefix_label_set, &sr->prefix_labels->all, label)
		label_free(sr, label);
	ospf6_prefix_label_set_fini(&sr->prefix_labels->all);
	route_table_finish(sr->prefix_labels->unaudited);
	XFREE(MTYPE_OSPF6_MPLS, sr->prefix_labels);
}
