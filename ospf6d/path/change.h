// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How a graph has changed since a snapshot of it, and the hazards of that change.
 */

#ifndef OSPF6_PATH_CHANGE_H
#define OSPF6_PATH_CHANGE_H

#include "ospf6d/path/hazard.h"

/* All zeros is a snapshot of an empty graph. */
struct path_snapshot {
	struct path_graph graph;
	uint32_t *weights;
};

struct path_change {
	/* How many edges came, went or changed weight, and routers began or ceased to be stubs */
	size_t count;

	/* Whether any of that has made paths shorter, and whether any has made them longer */
	bool has_gains;
	bool has_losses;

	/*
	 * It all belongs to one link or one LAN; or else to one router, and goes one way. Only then
	 * is the rest filled in.
	 */
	bool single;
	bool is_of_a_router;

	/* The routers that all of it touches, or PATH_NONE. A link has two. */
	uint32_t routers[2];

	/* Valid for as long as both snapshots are (darr) */
	struct path_hazard *hazards;

	/* The new weights without what came or got cheaper; NULL if nothing did */
	uint32_t *unimproved;
};

extern void path_snapshot_take(struct path_snapshot *snapshot, const struct path_graph *graph,
			       const uint32_t *weights);
extern void path_snapshot_fini(struct path_snapshot *snapshot);

extern void path_change_find(struct path_change *change, const struct path_snapshot *before,
			     const struct path_snapshot *after);

/*
 * Whether a change is still one event after its latest step, since not all its routers report at
 * once. "so_far" is what it was before that step.
 */
extern bool path_change_goes_on(const struct path_change *change, const struct path_change *so_far,
				const struct path_change *step);
extern void path_change_fini(struct path_change *change);

#endif /* OSPF6_PATH_CHANGE_H */
