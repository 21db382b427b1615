// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The account of one calculation for the history: its causes, what it moved, and its time.
 */

#ifndef OSPF6_CORE_CALCULATION_H
#define OSPF6_CORE_CALCULATION_H

#include "ospf6d/core/instance.h"

extern void ospf6_calculation_start(struct ospf6_sr *sr);
extern void ospf6_calculation_stop(struct ospf6_sr *sr);

/* An LSA takes the place of another. Either may be NULL, and a mere refresh is no cause. */
extern void ospf6_calculation_note_lsa(struct ospf6_sr *sr, struct ospf6_lsa *old,
				       struct ospf6_lsa *lsa);

/* The shortest paths are being computed, which takes up the LSAs that have waited for that. */
extern void ospf6_calculation_note_search(struct ospf6_sr *sr);

/* It takes the key of a label too. */
extern void ospf6_calculation_note_route(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix,
					 bool is_removed);

/* We have worked on it from then until now. */
extern void ospf6_calculation_note_work(struct ospf6_sr *sr, const struct timeval *since);

/* All routes are out. A step that has neither searched nor moved a route leaves no entry. */
extern void ospf6_calculation_finish(struct ospf6_sr *sr);

#endif /* OSPF6_CORE_CALCULATION_H */
