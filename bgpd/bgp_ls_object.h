// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP-LS routes for the link-state objects of OSPFv3.
 */
#ifndef _FRR_BGP_LS_OBJECT_H
#define _FRR_BGP_LS_OBJECT_H

#include "lib/ls_object.h"

struct bgp;

extern void bgp_ls_object_process(struct bgp *bgp, enum ls_object_event event,
				  const struct ls_object *object);

/* Stops following the producers, and leaves the routes to the caller. */
extern void bgp_ls_object_cleanup(struct bgp *bgp);

#endif /* _FRR_BGP_LS_OBJECT_H */
