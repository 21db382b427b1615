// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What an LSA is about, for the TE database.
 */
#ifndef OSPF6_DB_SUBJECTS_H
#define OSPF6_DB_SUBJECTS_H

#include "ospf6d/db/database.h"
#include "ospf6d/db/topology.h"

/* Appends the LSA's prefixes and End SIDs to a darr array, and in AS scope its router. */
extern void ospf6_sr_lsa_subjects(const struct ospf6_sr_lsa *lsa, struct ospf6_subject **subjects);

/* While the instance exports, these record in its change set what may have changed. */
extern void ospf6_sr_note_lsa_subjects(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa);
extern void ospf6_sr_note_node_subject(struct ospf6_area *area, struct ospf6_sr_node_name name);

static inline struct ospf6_subject ospf6_node_subject(const struct ospf6_area *area,
						      struct ospf6_sr_node_name name)
{
	return (struct ospf6_subject){ .kind = name.is_network ? OSPF6_SUBJECT_LAN
							       : OSPF6_SUBJECT_ROUTER,
				       .router_id = name.router_id,
				       .area_id = area->area_id,
				       .interface_id = name.interface_id };
}

#endif /* OSPF6_DB_SUBJECTS_H */
