// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An ABR's legacy summaries, for one prefix or one ASBR at a time.
 */

#ifndef OSPF6_ROUTE_BASE_SUMMARY_H
#define OSPF6_ROUTE_BASE_SUMMARY_H

#include "ospf6d/core/instance.h"
#include "ospf6d/core/slice.h"

extern void ospf6_base_summary_init(void);

/* Notes that the prefix's summaries, and those of the ranges around it, may have to change. */
extern void ospf6_base_summaries_note(struct ospf6 *ospf6, struct route_table *noted,
				      const struct prefix_ipv6 *prefix);

/* Notes those that no route stands for: the ranges and the default route. */
extern void ospf6_base_summaries_note_configured(struct ospf6 *ospf6, struct route_table *noted);

/* Originates or flushes the noted ones. False if the slice is over before the table is empty. */
extern bool ospf6_base_summaries_update(struct ospf6_sr *sr, struct route_table *noted,
					const struct ospf6_slice *slice);

extern void ospf6_base_summaries_update_asbr(struct ospf6 *ospf6, in_addr_t router);

#endif /* OSPF6_ROUTE_BASE_SUMMARY_H */
