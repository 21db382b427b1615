// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Microloop avoidance: after one link or one router has changed, the routes that could loop follow
 * an explicit path until the other routers have had time to converge. This part watches the
 * topology; protect/detour.h amends the routes.
 */

#ifndef OSPF6_PROTECT_MICROLOOP_H
#define OSPF6_PROTECT_MICROLOOP_H

#include "ospf6d/path/change.h"
#include "ospf6d/protect/repair_algo.h"
#include "ospf6d/protect/repair_origins.h"

enum ospf6_watch_state {
	OSPF6_WATCH_CALM,
	OSPF6_WATCH_AVOIDING,

	/* More has changed than one link or router, so we cannot tell which routes others have. */
	OSPF6_WATCH_UNSETTLED,
};

enum ospf6_watch_search {
	OSPF6_SEARCH_NEW_PATHS,

	/* For a new link or router that has no SIDs yet */
	OSPF6_SEARCH_AROUND_THE_NEW,

	/* All the way to each ABR and ASBR */
	OSPF6_SEARCH_BORDERS,
	OSPF6_SEARCH_COUNT,
};

/* With SRv6 or with labels. Each part is made once a route needs it. */
struct ospf6_watch_paths {
	struct ospf6_repair_algo algo;
	struct path_repairs *searches[OSPF6_SEARCH_COUNT];
};

PREDECL_DLIST(ospf6_watches);
PREDECL_RBTREE_UNIQ(ospf6_detours);

/* One algorithm in one area */
struct ospf6_watch {
	struct ospf6_watches_item item;
	struct ospf6_sr *sr;
	struct ospf6_area *area;
	uint8_t algorithm;

	enum ospf6_watch_state state;
	struct event *t_end;

	/* The topology now, and unless calm, before the event */
	struct path_snapshot latest;
	struct path_snapshot settled;

	/* Those in the latest topology that are not lost (darr) */
	struct ospf6_first_hop *first_hops;

	/* While avoiding */
	struct path_change change;

	/* The second has labels. */
	struct ospf6_watch_paths paths[2];
	struct path_nodes borders;

	/* Its SIDs have to be read again. */
	bool has_new_sids;
	struct event *t_sids;
};

struct ospf6_detour {
	struct ospf6_detours_item item;

	/* The two differ only if the first is the key of a label. */
	struct prefix_ipv6 prefix;
	struct prefix_ipv6 destination;
	struct ospf6_watch *watch;

	/* NULL if the route only leaves out some of its next hops */
	struct ospf6_repair *repair;

	/* In milliseconds of monotime(), or 0 if it lasts for as long as its watch is avoiding */
	int64_t ends_at;
};

static inline int ospf6_detour_compare(const struct ospf6_detour *a, const struct ospf6_detour *b)
{
	if (a->prefix.family != b->prefix.family)
		return numcmp(b->prefix.family, a->prefix.family);
	return ospf6_sr_prefix_compare(&a->prefix, &b->prefix);
}

/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): an item in a list has neighbors */
DECLARE_DLIST(ospf6_watches, struct ospf6_watch, item);
DECLARE_RBTREE_UNIQ(ospf6_detours, struct ospf6_detour, item, ospf6_detour_compare);

struct ospf6_microloop {
	struct ospf6_watches_head watches;
	struct ospf6_detours_head detours;
	struct ospf6_origins origins;

	/* For the first detour that has an end of its own */
	struct event *t_detours;

	uint64_t started;
	uint64_t ended_early;
};

/* The longer of the two data planes' delays, or 0 */
static inline uint16_t ospf6_microloop_msec(const struct ospf6_sr *sr)
{
	return MAX(sr->config.microloop_msec, sr->config.mpls.microloop_msec);
}

extern void ospf6_microloop_start(struct ospf6_sr *sr);
extern void ospf6_microloop_stop(struct ospf6_sr *sr);

/* Compares the algorithm's topology with what it was at the last call. */
extern void ospf6_microloop_observe(struct ospf6_area *area, uint8_t algorithm);

extern void ospf6_microloop_lsa_changed(struct ospf6_sr *sr, const struct ospf6_lsa *lsa);
extern void ospf6_microloop_follow_adjacencies(struct ospf6_sr *sr);

/* Drops the watches that are no longer wanted, and those of an area that is about to go. */
extern void ospf6_microloop_tidy(struct ospf6_sr *sr, const struct ospf6_area *gone);

/* NULL if there is none */
extern struct ospf6_watch *ospf6_watch_find(struct ospf6_sr *sr, const struct ospf6_area *area,
					    uint8_t algorithm);

/* It has yet to be advanced. NULL if the watch has no such search. */
extern struct path_repairs *ospf6_watch_search(struct ospf6_watch *watch, bool mpls,
					       enum ospf6_watch_search kind);

/* Ends its detours and frees its searches. The routes go out again with the next reconcile step. */
extern void ospf6_watch_drop_paths(struct ospf6_watch *watch);

extern void ospf6_detour_delete(struct ospf6_sr *sr, struct ospf6_detour *detour);

#endif /* OSPF6_PROTECT_MICROLOOP_H */
