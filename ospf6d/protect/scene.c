// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What TI-LFA computes on: a copy of an area's graph, with its weights, our first hops and the
 * links that share a risk with ours.
 */

#include <zebra.h>

#include "ospf6d/protect/scene.h"
#include "ospf6d/spf/trees.h"
#include "ospf6d/ospf6_flex_algo.h"

struct ospf6_scene *ospf6_scene_new(struct ospf6_area *area)
{
	struct ospf6_scene *scene = XCALLOC(MTYPE_OSPF6_REPAIR, sizeof(*scene));

	scene->area = area;
	return scene;
}

static void drop_algos(struct ospf6_scene *scene)
{
	struct ospf6_scene_algo *algo;

	darr_foreach_p (scene->algos, algo) {
		path_cache_empty(&algo->cache);
		XFREE(MTYPE_OSPF6_GRAPH, algo->weights);
	}
	darr_free(scene->algos);
}

void ospf6_scene_free(struct ospf6_scene *scene)
{
	drop_algos(scene);
	path_graph_fini(&scene->graph);
	darr_free(scene->first_hops);
	darr_free(scene->risks);
	path_nodes_fini(&scene->touched);
	path_nodes_fini(&scene->affected);
	XFREE(MTYPE_OSPF6_REPAIR, scene);
}

static uint32_t root_of(struct ospf6_area *area)
{
	return ospf6_sr_topology_node(area, area->ospf6->router_id);
}

bool ospf6_scene_is_overturned(struct ospf6_area *area)
{
	const struct path_nodes *touched = &ospf6_sr_area(area)->unreviewed;
	const struct path_graph *graph = ospf6_sr_topology_graph(area);
	uint32_t root = root_of(area);

	if (root == PATH_NONE || path_nodes_have(touched, root))
		return touched->count;

	for (uint32_t i = 0; i < graph->nodes[root].edge_count; i++)
		if (path_nodes_have(touched, path_graph_edge(graph, root, i)->to))
			return true;
	return false;
}

/* The SRLGs that some interface is protected against, as a darr array */
static uint32_t *our_srlgs(const struct ospf6_area *area)
{
	struct ospf6_interface *oi;
	struct listnode *node;
	uint32_t *srlgs = NULL;

	for (ALL_LIST_ELEMENTS_RO(area->if_list, node, oi))
		for (size_t i = 0; oi->sr_config.ti_lfa.srlg && i < oi->sr_config.srlg_count; i++)
			darr_push(srlgs, oi->sr_config.srlgs[i]);
	return srlgs;
}

/* Those marked for LFA, or else those marked for no application (RFC 9492 section 5) */
static void add_risks(struct ospf6_scene_risk **risks, const uint32_t *ours,
		      const struct ospf6_sr_lsa *lsa, const struct ospf6_e_link *link)
{
	const struct ospf6_link_attributes *attributes = link->attributes;
	const struct path_words *theirs = attributes->lfa.present ? &attributes->lfa.srlgs
								  : &attributes->unmarked.srlgs;
	const struct path_graph *graph = ospf6_sr_topology_graph(lsa->area);
	uint32_t node, edge;

	for (size_t j = 0; j < darr_len(ours); j++) {
		size_t i = 0;

		while (i < theirs->count && theirs->words[i] != ours[j])
			i++;
		edge = i < theirs->count
			       ? ospf6_sr_topology_edge(lsa->area, lsa->router->id, &link->link)
			       : PATH_NONE;
		if (edge == PATH_NONE)
			continue;

		node = ospf6_sr_topology_node(lsa->area, lsa->router->id);
		*darr_append(*risks) = (struct ospf6_scene_risk){
			{ node, edge - graph->nodes[node].first_edge }, ours[j]
		};
	}
}

static void read_risks(struct ospf6_scene_risk **risks, const uint32_t *ours,
		       struct ospf6_area *area, uint32_t node)
{
	struct ospf6_sr_router *router = NULL;
	struct ospf6_sr_lsa *lsa;

	if (node != PATH_NONE && ospf6_sr_topology_router_info(area, node) &&
	    !ospf6_sr_topology_name(area, node).is_network)
		router = ospf6_sr_db_router(area->ospf6->sr,
					    ospf6_sr_topology_name(area, node).router_id);
	if (!router)
		return;

	ospf6_sr_each_lsa(router, OSPF6_FCODE_E_ROUTER, lsa)
		for (size_t i = 0; lsa->lsdb == area->lsdb && i < lsa->e_router.link_count; i++)
			if (lsa->e_router.links[i].attributes)
				add_risks(risks, ours, lsa, &lsa->e_router.links[i]);
}

static int risk_compare(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct ospf6_scene_risk));
}

/* Our own LSAs touch nothing, so they are read each time. True if the risks are as they were. */
static bool update_risks(struct ospf6_scene *scene, bool anew)
{
	uint32_t *ours = our_srlgs(scene->area), root = root_of(scene->area);
	uint32_t count = anew ? scene->graph.node_count : scene->touched.count;
	struct ospf6_scene_risk *risks = NULL, *risk;
	bool same;

	darr_foreach_p (scene->risks, risk)
		if (!anew && risk->link.node != root &&
		    !path_nodes_have(&scene->touched, risk->link.node))
			darr_push(risks, *risk);
	for (uint32_t i = 0; ours && i < count; i++)
		read_risks(&risks, ours, scene->area, anew ? i : scene->touched.items[i]);
	if (ours && !anew)
		read_risks(&risks, ours, scene->area, root);
	if (risks)
		qsort(risks, darr_len(risks), sizeof(*risks), risk_compare);

	same = darr_len(risks) == darr_len(scene->risks) &&
	       (!risks || !memcmp(risks, scene->risks, darr_len(risks) * sizeof(*risks)));
	darr_free(scene->risks);
	scene->risks = risks;
	darr_free(ours);
	return same;
}

static void add_algo(struct ospf6_scene *scene, uint8_t algorithm)
{
	if (ospf6_sr_tree_reach_in(scene->area, algorithm, scene->area->ospf6->router_id, NULL))
		darr_appendz(scene->algos)->algorithm = algorithm;
}

static void choose_algos(struct ospf6_scene *scene)
{
	const struct ospf6_sr_area *state = scene->area->sr;

	drop_algos(scene);
	add_algo(scene, SR_ALGORITHM_SPF);
	for (size_t i = 0; i < state->algo_count; i++)
		add_algo(scene, state->algos[i].algorithm);
}

bool ospf6_scene_update(struct ospf6_scene *scene, bool anew)
{
	struct ospf6_area *area = scene->area;
	struct ospf6_scene_algo *algo;
	bool has_changed;

	anew = ospf6_scene_is_overturned(area) || anew || !scene->algos;
	path_nodes_fini(&scene->touched);
	path_nodes_clear(&scene->affected);
	scene->touched = area->sr->unreviewed;
	memset(&area->sr->unreviewed, 0, sizeof(area->sr->unreviewed));

	has_changed = anew || scene->touched.count;
	if (has_changed) {
		path_graph_fini(&scene->graph);
		path_graph_copy(&scene->graph, ospf6_sr_topology_graph(area));
	}
	darr_free(scene->first_hops);
	scene->first_hops = ospf6_first_hops(area);

	anew = !update_risks(scene, anew) || anew;
	if (anew)
		choose_algos(scene);
	darr_foreach_p (scene->algos, algo) {
		if (algo->weights && !has_changed)
			continue;
		XFREE(MTYPE_OSPF6_GRAPH, algo->weights);
		algo->weights = path_weights_copy(&scene->graph,
						  ospf6_sr_tree_weights(area, algo->algorithm));
		path_cache_rebase(&algo->cache, &scene->graph, algo->weights);
	}

	/* An area in which we reach nothing has no repairs to lose. */
	return !anew || !scene->algos;
}

bool ospf6_scene_review(struct ospf6_scene *scene)
{
	struct ospf6_scene_algo *algo;

	darr_foreach_p (scene->algos, algo)
		if (path_cache_review(&algo->cache, &scene->touched, &scene->affected))
			return true;
	return false;
}

struct ospf6_scene_algo *ospf6_scene_algo(struct ospf6_scene *scene, uint8_t algorithm)
{
	struct ospf6_scene_algo *algo;

	darr_foreach_p (scene->algos, algo)
		if (algo->algorithm == algorithm)
			return algo;
	return NULL;
}
