// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The table of Prefix-SIDs in use: one label-switched path for each prefix and algorithm.
 */

#ifndef OSPF6_ROUTE_PREFIX_LABEL_H
#define OSPF6_ROUTE_PREFIX_LABEL_H

#include "ospf6d/db/database.h"
#include "ospf6d/fib/slots.h"

PREDECL_RBTREE_UNIQ(ospf6_prefix_label_set);
PREDECL_RBTREE_UNIQ(ospf6_prefix_label_indexes);

struct ospf6_prefix_label {
	struct ospf6_prefix_label_set_item item;
	struct prefix_ipv6 prefix;
	uint8_t algorithm;
	uint32_t index;

	/* The path, and a router on it that advertises the SID, which may be this one */
	struct ospf6_locator_route route;
	in_addr_t router;

	/* Why it is not installed. Only without a fault does it have a label and next hops. */
	enum ospf6_fault fault;
	mpls_label_t label;

	/* All of the path's. Those that cannot take it have MPLS_INVALID_LABEL. */
	uint16_t hop_count;
	struct ospf6_label_hop *hops;

	/* The rest is the reconcile step's own. */
	struct ospf6_prefix_label_indexes_item index_item;
	bool renewed;
	bool has_other_index;
	bool is_in_fib;
	uint8_t counted;
	uint32_t route_signature;
	struct ospf6_sent_route sent;
};

static inline int ospf6_prefix_label_compare(const struct ospf6_prefix_label *a,
					     const struct ospf6_prefix_label *b)
{
	int order = ospf6_sr_prefix_compare(&a->prefix, &b->prefix);

	return order ? order : numcmp(a->algorithm, b->algorithm);
}

DECLARE_RBTREE_UNIQ(ospf6_prefix_label_set, struct ospf6_prefix_label, item,
		    ospf6_prefix_label_compare);

struct ospf6_prefix_labels {
	struct ospf6_prefix_label_set_head all;

	/* Those that have just one index, by that */
	struct ospf6_prefix_label_indexes_head by_index;

	/* The SRGB that the labels are from. Its size is 0 while we have none. */
	struct ospf6_label_range block;

	/* The set of prefixes with a fault that has not been counted yet */
	struct route_table *unaudited;
};

/* The first of the prefix from that algorithm on, or NULL */
extern struct ospf6_prefix_label *
ospf6_prefix_label_seek(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix, uint8_t algorithm);

/* NULL unless there is one, and it is installed */
extern const struct ospf6_prefix_label *
ospf6_prefix_label_find(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix, uint8_t algorithm);

/* The same, installed or not */
extern struct ospf6_prefix_label *
ospf6_prefix_label_at(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix, uint8_t algorithm);

/* The longest intra-area or inter-area one that covers a forwarding address, or NULL */
extern const struct ospf6_prefix_label *ospf6_prefix_label_covering(struct ospf6_sr *sr,
								    const struct in6_addr *address,
								    uint8_t algorithm);

#endif /* OSPF6_ROUTE_PREFIX_LABEL_H */
