// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The nodes from which every shortest path to a SID keeps a packet on an optimal path.
 */

#ifndef OSPF6_PATH_FUNNEL_H
#define OSPF6_PATH_FUNNEL_H

#include "ospf6d/path/optimum.h"

/* What becomes of a packet at a node, over all its equal-cost paths */
struct path_funnel_cell {
	struct path_tail tail;
	/* How many paths those are. It saturates. */
	uint32_t branches;
	bool is_inside;
};

struct path_funnel {
	const struct path_goal *goal;
	const struct path_optimum *optimum;
	/* The weights by which the routers forward, as in a path_query; and the root's tree */
	const uint32_t *weights;
	const struct path_tree *from_root;

	/* The lengths to the SID's router, and a cell for each node that has a length */
	struct path_tree tree;
	struct path_funnel_cell *cells;
	/* Those nodes; and the ones that are final, nearest first (darr) */
	uint32_t *seen;
	uint32_t *settled;

	/* No node that was weighed for the funnel lies on a longer way from the root to the SID. */
	uint64_t horizon;

	uint32_t heap_count;
	uint32_t waiting_inside;
};

/* Set the first four members before. */
extern void path_funnel_init(struct path_funnel *funnel);
extern void path_funnel_fini(struct path_funnel *funnel);

/* Begins anew, for a SID of that router. "tail" is what follows when the packet is there. */
extern void path_funnel_open(struct path_funnel *funnel, uint32_t router,
			     const struct path_tail *tail);
/* The next nearest node inside, or PATH_NONE. To go no further from it, clear "is_inside". */
extern uint32_t path_funnel_next(struct path_funnel *funnel);

#endif /* OSPF6_PATH_FUNNEL_H */
