// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which routes' repairs have to be computed again.
 */

#ifndef OSPF6_PROTECT_TILFA_SCOPE_H
#define OSPF6_PROTECT_TILFA_SCOPE_H

#include "ospf6d/protect/scene.h"

/* The work of one computation */
struct ospf6_tilfa_part {
	/* Every route; or else these */
	bool all;
	bool all_sids;

	/* The nodes that have "info" */
	struct route_table *prefixes;

	/* The keys of labels whose entries have changed (darr) */
	struct prefix_ipv6 *labels;
};

extern void ospf6_tilfa_scope_start(struct ospf6_sr *sr);
extern void ospf6_tilfa_scope_stop(struct ospf6_sr *sr);

/* These note changes for the next computation. They do not schedule it. */
extern void ospf6_tilfa_touch_all(struct ospf6_sr *sr);
extern void ospf6_tilfa_touch_sids(struct ospf6_sr *sr);
extern void ospf6_tilfa_touch_prefix(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix);
extern void ospf6_tilfa_touch_adverts(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix);
extern void ospf6_tilfa_touch_router(struct ospf6_sr *sr, in_addr_t router);
extern void ospf6_tilfa_touch_asbr(struct ospf6_sr *sr, in_addr_t router);
extern void ospf6_tilfa_touch_lsa(struct ospf6_sr *sr, const struct ospf6_lsa *lsa);

/* All, but not before a pending SPF run, since the graph does not have the change yet */
extern void ospf6_tilfa_touch_all_after_spf(struct ospf6_sr *sr);

/* All, and no search is kept. No computation may be under way. */
extern void ospf6_tilfa_drop_scenes(struct ospf6_sr *sr);

/* The same for the next computation, while one may be */
extern void ospf6_tilfa_outdate_scenes(struct ospf6_sr *sr);

/* Takes what has been noted, and a new copy of each area. */
extern void ospf6_tilfa_part_begin(struct ospf6_sr *sr, struct ospf6_tilfa_part *part);

/* Follows the changes in one more search. False when it is done, and the part is complete. */
extern bool ospf6_tilfa_part_review(struct ospf6_sr *sr, struct ospf6_tilfa_part *part);
extern bool ospf6_tilfa_part_has_router(struct ospf6_sr *sr, struct ospf6_area *area,
					in_addr_t router);
extern void ospf6_tilfa_part_fini(struct ospf6_tilfa_part *part);

/* NULL if the area is newer than the computation */
extern struct ospf6_scene *ospf6_tilfa_scene(struct ospf6_sr *sr, const struct ospf6_area *area);

/* Call the first between two failures, and the second after computing every route. */
extern void ospf6_tilfa_limit_searches(struct ospf6_sr *sr);
extern void ospf6_tilfa_prune_searches(struct ospf6_sr *sr);

#endif /* OSPF6_PROTECT_TILFA_SCOPE_H */
