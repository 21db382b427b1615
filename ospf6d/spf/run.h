// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An SPF run: the graphs and the trees follow the LSAs, and say whose routes have to follow.
 */

#ifndef OSPF6_SPF_RUN_H
#define OSPF6_SPF_RUN_H

#include "ospf6d/core/instance.h"
#include "ospf6d/path/nodes.h"

/* Every area's graph, and algorithm 0 */
extern void ospf6_sr_spf_run(struct ospf6_sr *sr);

/* One algorithm, after changes to the edges of "touched", or with NULL to any */
extern void ospf6_sr_spf_search(struct ospf6_area *area, uint8_t algorithm,
				const struct path_nodes *touched);

#endif /* OSPF6_SPF_RUN_H */
