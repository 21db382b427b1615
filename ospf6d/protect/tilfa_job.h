// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Computing every route's repairs, in slices, after the routes themselves are out.
 */

#ifndef OSPF6_PROTECT_TILFA_JOB_H
#define OSPF6_PROTECT_TILFA_JOB_H

#include "ospf6d/core/instance.h"

/* Has the repairs computed again soon. A computation that is under way finishes first. */
extern void ospf6_tilfa_job_schedule(struct ospf6_sr *sr);

/* The same, but drops one that is under way. Call it when a graph or an area changes. */
extern void ospf6_tilfa_job_restart(struct ospf6_sr *sr);
extern void ospf6_tilfa_job_cancel(struct ospf6_sr *sr);

/* The same two for a change that has been noted in protect/tilfa_scope.h */
extern void ospf6_tilfa_job_schedule_part(struct ospf6_sr *sr);
extern void ospf6_tilfa_job_restart_part(struct ospf6_sr *sr);

#endif /* OSPF6_PROTECT_TILFA_JOB_H */
