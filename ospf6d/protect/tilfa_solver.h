// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The repairs for the loss of one next hop, against the worst failure that each route can survive.
 */

#ifndef OSPF6_PROTECT_TILFA_SOLVER_H
#define OSPF6_PROTECT_TILFA_SOLVER_H

#include "ospf6d/protect/scene.h"
#include "ospf6d/protect/tilfa.h"

struct ospf6_tilfa_task {
	struct ospf6_protected_route *route;
	struct ospf6_protected_hop *hop;
};

struct ospf6_tilfa_case {
	struct ospf6_sr_nexthop nexthop;
	struct ospf6_sr_interface_config config;

	/* A darr array */
	struct ospf6_tilfa_task *tasks;
};

/* All three must outlast the solver. The algorithm is one of the scene's. */
extern struct ospf6_tilfa_solver *ospf6_tilfa_solver_new(struct ospf6_scene *scene,
							 const struct ospf6_repair_algo *algo,
							 const struct ospf6_tilfa_case *failure);

/* Does a few searches' work at most. False once each task has its plans or its obstacle. */
extern bool ospf6_tilfa_solver_step(struct ospf6_tilfa_solver *solver);
extern void ospf6_tilfa_solver_free(struct ospf6_tilfa_solver **solver);

#endif /* OSPF6_PROTECT_TILFA_SOLVER_H */
