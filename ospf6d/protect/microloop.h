// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Microloop avoidance: after one link has changed, the routes that could loop follow an
 * explicit path until the other routers have had time to converge.
 */

#ifndef OSPF6_PROTECT_MICROLOOP_H
#define OSPF6_PROTECT_MICROLOOP_H

#include "ospf6d/path/change.h"
#include "ospf6d/protect/repair_algo.h"
#include "ospf6d/protect/repair_origins.h"

enum ospf6_watch_state {
	OSPF6_WATCH_CALM,
	OSPF6_WATCH_AVOIDING,

	/* More has changed than one link, so we cannot tell which routes the others have. */
	OSPF6_WATCH_UNSETTLED,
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

	/* While avoiding, once a route needs them. The fallback is for a new link without a SID. */
	struct path_change change;
	struct ospf6_repair_algo algo;
	struct path_repairs *repairs;
	struct path_repairs *fallback;

	/* Its SIDs have to be read again. */
	bool has_new_sids;
	struct event *t_sids;
};

struct ospf6_detour {
	struct ospf6_detours_item item;
	struct prefix_ipv6 prefix;
	struct ospf6_watch *watch;

	/* NULL if the route only leaves out some of its next hops */
	struct ospf6_repair *repair;
};

static inline int ospf6_detour_compare(const struct ospf6_detour *a, const struct ospf6_detour *b)
{
	return prefix_cmp(&a->prefix, &b->prefix);
}

/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): an item in a list has neighbors */
DECLARE_DLIST(ospf6_watches, struct ospf6_watch, item);
DECLARE_RBTREE_UNIQ(ospf6_detours, struct ospf6_detour, item, ospf6_detour_compare);

struct ospf6_microloop {
	struct ospf6_watches_head watches;
	struct ospf6_detours_head detours;
	struct ospf6_origins origins;

	uint64_t started;
	uint64_t ended_early;
};

extern void ospf6_microloop_start(struct ospf6_sr *sr);
extern void ospf6_microloop_stop(struct ospf6_sr *sr);

/* Compares the algorithm's topology with what it was at the last call. */
extern void ospf6_microloop_observe(struct ospf6_area *area, uint8_t algorithm);

extern void ospf6_microloop_lsa_changed(struct ospf6_sr *sr, const struct ospf6_lsa *lsa);

/* Drops the watches that are no longer wanted, and those of an area that is about to go. */
extern void ospf6_microloop_tidy(struct ospf6_sr *sr, const struct ospf6_area *gone);

/* The parts of their namesakes in protection.h. The first is true if it changed the route. */
extern bool ospf6_microloop_amend(struct ospf6_sr *sr, enum ospf6_sr_layer layer,
				  struct zapi_route *api);
extern void ospf6_microloop_forget(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix);
extern void ospf6_microloop_renew_first_segments(struct ospf6_sr *sr);
extern void ospf6_microloop_follow_adjacencies(struct ospf6_sr *sr);

#endif /* OSPF6_PROTECT_MICROLOOP_H */
