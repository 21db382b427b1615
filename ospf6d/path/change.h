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
	/* How many edges came, went or changed weight */
	size_t count;

	/* They all belong to one link or one LAN. Only then is the rest filled in. */
	bool single;

	/* Valid for as long as both snapshots are (darr) */
	struct path_hazard *hazards;

	/* The new weights without the edges that came or got cheaper; NULL if there are none */
	uint32_t *unimproved;
};

extern void path_snapshot_take(struct path_snapshot *snapshot, const struct path_graph *graph,
			       const uint32_t *weights);
extern void path_snapshot_fini(struct path_snapshot *snapshot);

extern void path_change_find(struct path_change *change, const struct path_snapshot *before,
			     const struct path_snapshot *after);
extern void path_change_fini(struct path_change *change);

#endif /* OSPF6_PATH_CHANGE_H */
