// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a segment list rests on, so that a change elsewhere costs no search.
 */

#ifndef OSPF6_PATH_FOOTPRINT_H
#define OSPF6_PATH_FOOTPRINT_H

#include "ospf6d/path/funnel.h"

/* All zeros rests on nothing. The sets are darr arrays with a bit for each node. */
struct path_footprint {
	/* Any change at or next to these counts. */
	uint64_t *near;
	/* One of these counts if it moves to within its word's length of the root. */
	uint64_t *reach;
	uint64_t *lengths;
	/* Any change counts that costs less than this to get to. */
	uint64_t radius;
};

/* A change, as footprints are held against it. Both are darr arrays. */
struct path_impact {
	struct path_impact_word {
		uint32_t index;
		uint64_t bits;
	} *changed, *moved;
	uint64_t least_cost;
	const struct path_tree *from_root;
};

extern void path_footprint_add(struct path_footprint *footprint, uint32_t node);
/* What it takes for the funnel to be no smaller than it is; and no larger */
extern void path_footprint_add_inside(struct path_footprint *footprint,
				      const struct path_funnel *funnel);
extern void path_footprint_add_rim(struct path_footprint *footprint,
				   const struct path_funnel *funnel);
extern void path_footprint_merge(struct path_footprint *footprint,
				 const struct path_footprint *other);
extern void path_footprint_fini(struct path_footprint *footprint);

/*
 * "changed" has the ends of the edges that have changed, the routers whose SIDs have, and the
 * nodes that have moved in "by_cost". "moved" has those that have in "from_root".
 */
extern void path_impact_init(struct path_impact *impact, const struct path_graph *graph,
			     const struct path_nodes *changed, const struct path_tree *by_cost,
			     const struct path_nodes *moved, const struct path_tree *from_root);
extern void path_impact_fini(struct path_impact *impact);
/* If not, the list is as valid and as short as it was. */
extern bool path_impact_hits(const struct path_impact *impact,
			     const struct path_footprint *footprint);

#endif /* OSPF6_PATH_FOOTPRINT_H */
