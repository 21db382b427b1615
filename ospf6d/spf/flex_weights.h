// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An area's graph under one definition: who takes part, and what each edge weighs.
 */

#ifndef OSPF6_SPF_FLEX_WEIGHTS_H
#define OSPF6_SPF_FLEX_WEIGHTS_H

#include "ospf6d/db/database.h"

struct ospf6_flex_weights {
	/* For each node */
	bool *takes_part;

	/* For each place in the graph's edges. A verdict is an enum path_verdict. */
	uint32_t *weights;
	uint8_t *verdicts;
};

extern void ospf6_flex_weights_build(struct ospf6_area *area,
				     const struct ospf6_definition *definition,
				     struct ospf6_flex_weights *out);
extern void ospf6_flex_weights_free(struct ospf6_flex_weights *weights);

/*
 * Just the weights and optionally which lack only the metric, for the edges of some nodes or with
 * NULL all. A definition of algorithm 0 has an SR Policy's constraints, and all routers take part.
 */
extern void ospf6_flex_weights_update(struct ospf6_area *area,
				      const struct ospf6_definition *definition,
				      const struct path_nodes *nodes, uint32_t *weights,
				      bool *lacks_metric);

#endif /* OSPF6_SPF_FLEX_WEIGHTS_H */
