// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What TI-LFA computes on: a copy of an area's graph, with its weights, our first hops and the
 * links that share a risk with ours. SPF may run meanwhile, however often, and disturbs nothing.
 */

#ifndef OSPF6_PROTECT_SCENE_H
#define OSPF6_PROTECT_SCENE_H

#include "ospf6d/path/cache.h"
#include "ospf6d/path/change.h"
#include "ospf6d/protect/repair_algo.h"

struct ospf6_scene_algo {
	uint8_t algorithm;
	uint32_t *weights;
	struct path_cache cache;
};

/* One end of a link, in an SRLG that one of our interfaces is protected against */
struct ospf6_scene_risk {
	struct path_link_name link;
	uint32_t srlg;
};

/* The lists are darr arrays. */
struct ospf6_scene {
	struct ospf6_area *area;
	struct path_graph graph;
	struct ospf6_first_hop *first_hops;
	struct ospf6_scene_algo *algos;
	struct ospf6_scene_risk *risks;

	/* The nodes that have changed since the copy before, and those whose repairs may have */
	struct path_nodes touched;
	struct path_nodes affected;
};

extern struct ospf6_scene *ospf6_scene_new(struct ospf6_area *area);
extern void ospf6_scene_free(struct ospf6_scene *scene);

/* Whether the changes since the last copy have changed the failures themselves */
extern bool ospf6_scene_is_overturned(struct ospf6_area *area);

/* Takes a new copy. False if that has emptied the caches, as "anew" makes it do. */
extern bool ospf6_scene_update(struct ospf6_scene *scene, bool anew);

/* Brings one more search up to date. False when none is left, and "affected" is complete. */
extern bool ospf6_scene_review(struct ospf6_scene *scene);

/* NULL if we had no paths in the algorithm */
extern struct ospf6_scene_algo *ospf6_scene_algo(struct ospf6_scene *scene, uint8_t algorithm);

#endif /* OSPF6_PROTECT_SCENE_H */
