// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a dynamic path has to meet (RFC 9256 section 5.2).
 */

#ifndef OSPF6_POLICY_CONSTRAINTS_H
#define OSPF6_POLICY_CONSTRAINTS_H

#include "lib/affinitymap.h"

#include "ospf6d/fad/constraints.h"
#include "ospf6d/path/list.h"

/* The YANG module has these limits too. */
#define OSPF6_PATH_COLORS_MAX	8
#define OSPF6_PATH_EXCLUDED_MAX 16

/* Stands for the algorithm's own metric, and for no bound. */
#define OSPF6_METRIC_UNSET UINT8_MAX

/* All that decides what a link weighs. Compared as bytes, so start from zeros. */
struct ospf6_link_constraints {
	uint8_t algorithm;
	uint8_t metric_type;
	uint8_t bounded_type;

	uint8_t color_counts[PATH_AFFINITY_COUNT];
	uint8_t srlg_count;
	uint8_t excluded_count;
	char colors[PATH_AFFINITY_COUNT][OSPF6_PATH_COLORS_MAX][AFFINITY_NAME_SIZE];
	/* Sorted */
	uint32_t srlgs[OSPF6_PATH_EXCLUDED_MAX];
	in_addr_t excluded[OSPF6_PATH_EXCLUDED_MAX];
	/* In Mbit/s, or 0 */
	uint32_t minimum_bandwidth;
};

struct ospf6_constraints {
	struct ospf6_link_constraints links;
	/* On the metric of "bounded_type" */
	uint32_t bound;
	/* 0 for any number */
	uint32_t max_sids;
	/* The routers to pass, in this order */
	uint32_t via_count;
	in_addr_t via[PATH_VIA_MAX];
};

static inline void ospf6_constraints_init(struct ospf6_constraints *constraints)
{
	memset(constraints, 0, sizeof(*constraints));
	constraints->links.metric_type = OSPF6_METRIC_UNSET;
	constraints->links.bounded_type = OSPF6_METRIC_UNSET;
}

/* Whether any link may be pruned for its attributes */
static inline bool ospf6_constraints_read_links(const struct ospf6_link_constraints *links)
{
	return links->color_counts[PATH_EXCLUDE_ANY] || links->color_counts[PATH_INCLUDE_ANY] ||
	       links->color_counts[PATH_INCLUDE_ALL] || links->srlg_count ||
	       links->minimum_bandwidth;
}

#endif /* OSPF6_POLICY_CONSTRAINTS_H */
