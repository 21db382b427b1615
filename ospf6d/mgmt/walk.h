// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A view's way through a long list, a few rows at a time, and the filter on those rows.
 */

#ifndef OSPF6_MGMT_WALK_H
#define OSPF6_MGMT_WALK_H

#include "ospf6d/core/json_build.h"
#include "ospf6d/db/database.h"
#include "ospf6d/sid/adj_label.h"
#include "ospf6d/sid/srv6_sid.h"

/* A row passes if it has all that is asked for. */
struct ospf6_filter {
	bool by_router;
	bool by_prefix;
	bool by_algorithm;

	in_addr_t router;
	uint8_t algorithm;

	/* The row's prefix or SID lies within this one, or if exact is this one. */
	struct prefix_ipv6 prefix;
	bool is_exact;

	/* For policies: the only color, or 0 */
	uint32_t color;
	/* For the history: a bit for each kind of entry */
	unsigned int kinds;
};

/* NULL, or a negative algorithm, passes every row. */
extern struct ospf6_filter ospf6_filter_of(const struct in_addr *router,
					   const struct prefix_ipv6 *prefix, long algorithm);

static inline bool ospf6_filter_router(const struct ospf6_filter *filter, in_addr_t router)
{
	return !filter->by_router || filter->router == router;
}

static inline bool ospf6_filter_algorithm(const struct ospf6_filter *filter, uint8_t algorithm)
{
	return !filter->by_algorithm || filter->algorithm == algorithm;
}

static inline bool ospf6_filter_prefix(const struct ospf6_filter *filter,
				       const struct prefix_ipv6 *prefix)
{
	if (!filter->by_prefix)
		return true;
	if (filter->is_exact)
		return prefix_same(&filter->prefix, prefix);
	return prefix->family == AF_INET6 && prefix_match(&filter->prefix, prefix);
}

static inline bool ospf6_filter_sid(const struct ospf6_filter *filter, const struct in6_addr *sid)
{
	struct prefix_ipv6 host = { .family = AF_INET6,
				    .prefixlen = IPV6_MAX_BITLEN,
				    .prefix = *sid };

	return ospf6_filter_prefix(filter, &host);
}

/* Keys only, since anything may go between two steps. Zeros are the start. */
struct ospf6_place {
	/* In host order, and past the last ID at the end */
	uint64_t router;

	/* Whether "lsa", "prefix" or "own" is set, and whether the next step gets it again */
	bool started;
	bool stays;

	struct {
		size_t kind;
		uint16_t type;
		uint32_t id;
		bool has_area;
		in_addr_t area_id;

		/* Tells link-scoped LSAs apart. It is compared, and never followed. */
		const struct ospf6_lsdb *lsdb;
	} lsa;
	struct prefix_ipv6 prefix;

	/* Of the last entry of the history */
	uint64_t number;

	/* The last of our own SIDs, leases or labels */
	struct {
		char locator[SRV6_LOCNAME_SIZE];
		struct srv6_sid_ctx context;
		struct ospf6_lease_key lease;
		struct ospf6_adjacency adjacency;
		uint8_t algorithm;
	} own;

	/* Within that LSA or prefix, or in a list that has no keys */
	size_t index;
	in_addr_t advertiser;
	size_t adverts_seen;
};

struct ospf6_walk;

/* Adds the next few rows, or none. False at the end. */
typedef bool ospf6_view_step(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows);

struct ospf6_walk {
	struct ospf6_filter filter;

	/* For the lists of one Flexible Algorithm, which is the filter's */
	in_addr_t area_id;

	struct ospf6_place place;

	/* What the view has computed for itself, and how that is freed */
	void *held;
	void (*release)(void *held);
};

extern void ospf6_walk_fini(struct ospf6_walk *walk);

/* Each gives the next one that the filter lets pass, or NULL at the end. */
extern struct ospf6_sr_router *ospf6_walk_router(struct ospf6_sr *sr, struct ospf6_walk *walk);
extern struct ospf6_sr_dest *ospf6_walk_locator(struct ospf6_sr *sr, struct ospf6_walk *walk);

/* By router, then in the order of "fcodes". That ends with 0, or is NULL for all. */
extern struct ospf6_sr_lsa *ospf6_walk_lsa(struct ospf6_sr *sr, struct ospf6_walk *walk,
					   const uint16_t *fcodes);

/* These pass by no filter. */
extern struct ospf6_local_sid *ospf6_walk_local_sid(struct ospf6_sr *sr, struct ospf6_walk *walk);
extern struct ospf6_lease *ospf6_walk_lease(struct ospf6_sr *sr, struct ospf6_walk *walk);
extern struct ospf6_adj_label *ospf6_walk_adj_label(struct ospf6_sr *sr, struct ospf6_walk *walk);

/* A prefix's adverts. If there are many, the loop ends early and the place stays. */
extern struct ospf6_sr_advert *ospf6_walk_advert(struct ospf6_walk *walk,
						 struct ospf6_sr_adverts_head *adverts,
						 struct ospf6_sr_advert *previous);

#define ospf6_walk_each_advert(walk, adverts, advert)                                             \
	for ((advert) = NULL; ((advert) = ospf6_walk_advert(walk, adverts, advert));)

#endif /* OSPF6_MGMT_WALK_H */
