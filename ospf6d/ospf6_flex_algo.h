// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Flexible Algorithm (RFC 9350): each area's winning definition (FAD) of each algorithm, and
 * where we take part.
 */

#ifndef OSPF6_FLEX_ALGO_H
#define OSPF6_FLEX_ALGO_H

#include "ospf6d/db/database.h"

enum ospf6_algo_state {
	OSPF6_ALGO_ACTIVE,
	OSPF6_ALGO_UNDEFINED,
	OSPF6_ALGO_UNSUPPORTED,
	OSPF6_ALGO_NO_DATA_PLANE,
	OSPF6_ALGO_NOT_CONFIGURED,
};

/* One configured algorithm in one area, as of the last computation */
struct ospf6_area_algo {
	uint8_t algorithm;
	enum ospf6_algo_state state;
	bool m_flag;

	/* Of the winning definition, or 0 */
	uint32_t digest;

	/* If any of this changes, every link is weighed again. */
	struct ospf6_algo_basis {
		in_addr_t winner;
		uint32_t definition_changes;
		uint32_t repacks;
		uint32_t has_externals;
	} basis;

	/* Our links that are in its topology, and the routers that they lead to (darr) */
	struct ospf6_algo_exit {
		uint32_t interface_id;
		in_addr_t neighbor;
	} *exits;
};

/* The one with which a router stands for election in the area, or NULL */
extern const struct ospf6_definition *ospf6_flex_algo_definition_by(struct ospf6_sr_router *router,
								    struct ospf6_area *area,
								    uint8_t algorithm);

/* The winning definition in an area, and its router (section 5.3). Valid until an LSA changes. */
extern const struct ospf6_definition *ospf6_flex_algo_elect(struct ospf6_sr *sr,
							    struct ospf6_area *area,
							    uint8_t algorithm, in_addr_t *winner);

/* Elects, weighs and searches for each configured algorithm, as far as anything has changed. */
extern void ospf6_flex_algo_compute(struct ospf6_sr *sr);

/* Notes whose links have to be weighed again. False if the LSA has no bearing on that. */
extern bool ospf6_flex_algo_lsa_changed(struct ospf6_sr *sr, const struct ospf6_lsa *lsa);
extern void ospf6_flex_algo_forget(struct ospf6_area *area);

extern const char *ospf6_algo_state_text(enum ospf6_algo_state state);

/* NULL if the algorithm is not configured */
extern const struct ospf6_area_algo *ospf6_flex_algo_in(const struct ospf6_area *area,
							uint8_t algorithm);

/* Whether we route by any algorithm, flexible or not, in the area; or with NULL, in some area. */
extern bool ospf6_sr_runs_algorithm(const struct ospf6_sr *sr, const struct ospf6_area *area,
				    uint8_t algorithm);

/* Whether the link to the neighbor is in an algorithm's topology */
extern bool ospf6_sr_algorithm_uses(const struct ospf6_neighbor *neighbor, uint8_t algorithm);

/* Whether we take part in the algorithm in an area that AS-scoped LSAs enter */
extern bool ospf6_sr_algorithm_reaches_the_as(const struct ospf6_sr *sr, uint8_t algorithm);

#endif /* OSPF6_FLEX_ALGO_H */
