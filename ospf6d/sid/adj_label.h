// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our Adj-SIDs: one for each adjacency (RFC 8666 section 7), and one more for each algorithm that
 * it is in (draft-ietf-lsr-algorithm-related-adjacency-sid sections 5 and 6).
 */

#ifndef OSPF6_SID_ADJ_LABEL_H
#define OSPF6_SID_ADJ_LABEL_H

#include "lib/typesafe.h"

#include "ospf6d/sid/adjacency.h"

PREDECL_RBTREE_UNIQ(ospf6_adj_label_set);

struct ospf6_adj_label {
	struct ospf6_adj_label_set_item item;
	struct ospf6_adjacency adjacency;
	uint8_t algorithm;

	/* MPLS_INVALID_LABEL while the local block has none for it */
	mpls_label_t label;
	bool configured;
	uint8_t weight;

	/* The label that the history has last heard of, or 0 */
	mpls_label_t recorded;

	bool wanted;
	struct ospf6_sid_protection protection;
};

static inline int ospf6_adj_label_compare(const struct ospf6_adj_label *a,
					  const struct ospf6_adj_label *b)
{
	if (a->adjacency.nexthop.ifindex != b->adjacency.nexthop.ifindex)
		return numcmp(a->adjacency.nexthop.ifindex, b->adjacency.nexthop.ifindex);
	if (a->adjacency.neighbor != b->adjacency.neighbor)
		return numcmp(ntohl(a->adjacency.neighbor), ntohl(b->adjacency.neighbor));
	return numcmp(a->algorithm, b->algorithm);
}

DECLARE_RBTREE_UNIQ(ospf6_adj_label_set, struct ospf6_adj_label, item, ospf6_adj_label_compare);

struct ospf6_adj_labels {
	struct ospf6_adj_label_set_head all;

	/* Labels are handed out in turn, so that a freed one rests for as long as it can. */
	uint32_t next_offset;
};

extern void ospf6_adj_labels_start(struct ospf6_sr *sr);
extern void ospf6_adj_labels_stop(struct ospf6_sr *sr);
extern void ospf6_adj_labels_reconcile(struct ospf6_sr *sr);

/* False if it is not to be advertised. */
extern bool ospf6_adj_label_sid(const struct ospf6_adj_label *own, struct ospf6_adj_sid *sid);

#endif /* OSPF6_SID_ADJ_LABEL_H */
