// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which routes' repairs have to be computed again.
 */

#ifndef OSPF6_PROTECT_TILFA_SCOPE_H
#define OSPF6_PROTECT_TILFA_SCOPE_H

#include "ospf6d/protect/repair_algo.h"

/* The work of one computation, if that is less than all */
struct ospf6_tilfa_part;

extern void ospf6_tilfa_scope_start(struct ospf6_sr *sr);
extern void ospf6_tilfa_scope_stop(struct ospf6_sr *sr);

/* These note changes for the next computation. They do not schedule it. */
extern void ospf6_tilfa_touch_all(struct ospf6_sr *sr);
extern void ospf6_tilfa_touch_prefix(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix);
extern void ospf6_tilfa_touch_adverts(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix);
extern void ospf6_tilfa_touch_router(struct ospf6_sr *sr, in_addr_t router);

/* Takes over the searches of a failure whose repairs have just been computed. */
extern void ospf6_tilfa_remember(const struct ospf6_repair_algo *algo,
				 const struct path_failure_query *failure,
				 struct path_spf_cache cache);

/* Takes what has been noted. NULL if everything is to be computed. */
extern struct ospf6_tilfa_part *ospf6_tilfa_part_begin(struct ospf6_sr *sr);

/* Looks at one more failure. False when it is done; the part is freed if it has become all. */
extern bool ospf6_tilfa_part_review(struct ospf6_tilfa_part **pointer);

/* After the review: the prefixes, which are the nodes that have "info", and single routers */
extern struct route_table *ospf6_tilfa_part_prefixes(const struct ospf6_tilfa_part *part);
extern bool ospf6_tilfa_part_has_router(const struct ospf6_tilfa_part *part,
					struct ospf6_area *area, in_addr_t router);
extern void ospf6_tilfa_part_free(struct ospf6_tilfa_part **pointer);

#endif /* OSPF6_PROTECT_TILFA_SCOPE_H */
