// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Flexible Algorithm (RFC 9350): each area's winning definitions, and where we take part.
 */

#include <zebra.h>

#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/core/history.h"
#include "ospf6d/spf/flex_weights.h"
#include "ospf6d/spf/trees.h"

/*
 * All routers of an area must elect alike, so only what all of them know may count: no
 * link-scoped LSA, and not whether a router of another area is reachable.
 */
static bool may_define(const struct ospf6_sr_lsa *lsa, struct ospf6_area *area)
{
	in_addr_t router = lsa->router->id;

	if ((lsa->type & OSPF6_LSTYPE_SCOPE_MASK) == OSPF6_SCOPE_LINKLOCAL ||
	    !ospf6_sr_lsa_covers(lsa, area))
		return false;
	return ospf6_sr_tree_reach(area, router, NULL) ||
	       (!lsa->area && ospf6_sr_topology_node(area, router) == PATH_NONE);
}

/* Of a router's own definitions, the first in its preferred LSA counts (section 5.2). */
const struct ospf6_definition *ospf6_flex_algo_definition_by(struct ospf6_sr_router *router,
							     struct ospf6_area *area,
							     uint8_t algorithm)
{
	struct ospf6_sr_lsa *lsa;

	ospf6_sr_each_lsa(router, OSPF6_FCODE_RI, lsa)
		for (size_t i = 0; i < lsa->ri->definition_count; i++)
			if (lsa->ri->definitions[i].algorithm == algorithm && may_define(lsa, area))
				return &lsa->ri->definitions[i];
	return NULL;
}

const struct ospf6_definition *ospf6_flex_algo_elect(struct ospf6_sr *sr, struct ospf6_area *area,
						     uint8_t algorithm, in_addr_t *winner)
{
	const struct ospf6_definition *best = NULL;
	struct ospf6_sr_router *router = NULL;
	struct ospf6_sr_fad_source *fad_source;

	/* Routers come in ascending order, so a tie goes to the greater ID. */
	frr_each (ospf6_sr_fad_sources, &sr->db->fad_sources, fad_source) {
		const struct ospf6_definition *definition;

		if (fad_source->lsa->router == router)
			continue;
		router = fad_source->lsa->router;
		definition = ospf6_flex_algo_definition_by(router, area, algorithm);
		if (definition && (!best || definition->priority >= best->priority)) {
			best = definition;
			*winner = router->id;
		}
	}
	return best;
}

const struct ospf6_area_algo *ospf6_flex_algo_in(const struct ospf6_area *area, uint8_t algorithm)
{
	for (size_t i = 0; area->sr && i < area->sr->algo_count; i++)
		if (area->sr->algos[i].algorithm == algorithm)
			return &area->sr->algos[i];
	return NULL;
}

static bool is_active(const struct ospf6_area *area, uint8_t algorithm)
{
	const struct ospf6_area_algo *algo = ospf6_flex_algo_in(area, algorithm);

	return algo && algo->state == OSPF6_ALGO_ACTIVE;
}

bool ospf6_sr_runs_algorithm(const struct ospf6_sr *sr, const struct ospf6_area *area,
			     uint8_t algorithm)
{
	struct listnode *node;

	if (!ospf6_algorithm_is_flexible(algorithm))
		return algorithm <= SR_ALGORITHM_STRICT_SPF;
	if (area)
		return is_active(area, algorithm);

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		if (is_active(area, algorithm))
			return true;
	return false;
}

bool ospf6_sr_algorithm_uses(const struct ospf6_neighbor *neighbor, uint8_t algorithm)
{
	const struct ospf6_interface *oi = neighbor->ospf6_if;
	const struct ospf6_area_algo *algo = ospf6_flex_algo_in(oi->area, algorithm);

	for (size_t i = 0; algo && i < darr_len(algo->exits); i++)
		if (algo->exits[i].neighbor == neighbor->router_id &&
		    algo->exits[i].interface_id == (uint32_t)oi->interface->ifindex)
			return true;
	return !ospf6_algorithm_is_flexible(algorithm);
}

static void add_exit(struct ospf6_area_algo *algo, struct ospf6_area *area,
		     const struct path_edge *out, uint32_t router)
{
	*darr_append(algo->exits) = (struct ospf6_algo_exit){
		out->local_id, ospf6_sr_topology_name(area, router).router_id
	};
}

static void find_exits(struct ospf6_area_algo *algo, struct ospf6_area *area,
		       const uint32_t *weights)
{
	const struct path_graph *graph = ospf6_sr_topology_graph(area);
	uint32_t root = ospf6_sr_topology_node(area, area->ospf6->router_id);

	for (uint32_t i = 0; root != PATH_NONE && i < graph->nodes[root].edge_count; i++) {
		const struct path_edge *out = path_graph_edge(graph, root, i);
		const struct path_node *to = &graph->nodes[out->to];

		if (weights[out - graph->edges] == PATH_INFINITE)
			continue;
		if (!to->network)
			add_exit(algo, area, out, out->to);
		for (uint32_t j = 0; to->network && j < to->edge_count; j++)
			if (weights[to->first_edge + j] != PATH_INFINITE)
				add_exit(algo, area, out, path_graph_edge(graph, out->to, j)->to);
	}
}

static void search_algo(struct ospf6_area *area, const struct ospf6_definition *definition,
			struct ospf6_area_algo *algo)
{
	const struct ospf6_area_algo *before = ospf6_flex_algo_in(area, algo->algorithm);
	uint32_t *weights = ospf6_sr_tree_edit_weights(area, algo->algorithm);
	const struct path_nodes *touched = NULL;

	if (is_active(area, algo->algorithm) &&
	    !memcmp(&before->basis, &algo->basis, sizeof(algo->basis)))
		touched = &area->sr->unweighed;

	ospf6_flex_weights_update(area, definition, touched, weights,
				  ospf6_sr_tree_lacks_metric(area, algo->algorithm));
	ospf6_sr_spf_search(area, algo->algorithm, touched);
	find_exits(algo, area, weights);
}

static void compute_algo(struct ospf6_sr *sr, struct ospf6_area *area, struct ospf6_area_algo *algo)
{
	const struct ospf6_definition *definition;
	in_addr_t winner = 0;

	if (!ospf6_sr_has_data_plane(&sr->config)) {
		algo->state = OSPF6_ALGO_NO_DATA_PLANE;
		return;
	}

	definition = ospf6_flex_algo_elect(sr, area, algo->algorithm, &winner);
	algo->basis.winner = winner;
	algo->digest = definition ? ospf6_definition_digest(definition) : 0;
	if (!definition || definition->unsupported) {
		algo->state = definition ? OSPF6_ALGO_UNSUPPORTED : OSPF6_ALGO_UNDEFINED;
		return;
	}

	algo->m_flag = definition->m_flag;
	algo->basis = (struct ospf6_algo_basis){ winner, sr->db->definition_changes,
						 ospf6_sr_topology_graph(area)->repacks,
						 ospf6_area_has_externals(area) };
	search_algo(area, definition, algo);
}

const char *ospf6_algo_state_text(enum ospf6_algo_state state)
{
	static const char *const texts[] = {
		[OSPF6_ALGO_ACTIVE] = "taking part",
		[OSPF6_ALGO_UNDEFINED] = "not taking part: no router advertises a definition",
		[OSPF6_ALGO_UNSUPPORTED] = "not taking part: the winning definition is unsupported",
		[OSPF6_ALGO_NO_DATA_PLANE] =
			"not taking part: SRv6 is not enabled, and neither is SR-MPLS",
		[OSPF6_ALGO_NOT_CONFIGURED] = "not taking part: not configured on this router",
	};

	return texts[state];
}

static void log_change(struct ospf6_sr *sr, struct ospf6_area *area,
		       const struct ospf6_area_algo *algo)
{
	const struct ospf6_area_algo *before = ospf6_flex_algo_in(area, algo->algorithm);
	const struct ospf6_definition *definition = NULL;
	char detail[64] = "";
	in_addr_t winner;

	if (algo->state == (before ? before->state : OSPF6_ALGO_UNDEFINED))
		return;

	if (algo->state == OSPF6_ALGO_UNSUPPORTED)
		definition = ospf6_flex_algo_elect(sr, area, algo->algorithm, &winner);
	if (definition)
		snprintfrr(detail, sizeof(detail), ": %s %u, from %pI4",
			   ospf6_unsupported_name(definition->unsupported),
			   definition->unsupported_number, &winner);
	zlog_notice("SR: algorithm %u in area %s of VRF %s: %s%s", algo->algorithm, area->name,
		    area->ospf6->name, ospf6_algo_state_text(algo->state), detail);
}

static void record_definition(struct ospf6_sr *sr, struct ospf6_area *area,
			      const struct ospf6_area_algo *algo)
{
	const struct ospf6_area_algo *before = ospf6_flex_algo_in(area, algo->algorithm);
	in_addr_t winner = algo->basis.winner, former = before ? before->basis.winner : 0;
	bool differs = algo->digest != (before ? before->digest : 0);
	char what[80];
	json_object *entry;

	if (!differs && winner == former)
		return;

	if (!winner)
		snprintfrr(what, sizeof(what), "the definition of %pI4 is gone", &former);
	else if (winner == former)
		snprintfrr(what, sizeof(what), "%pI4 has changed its definition", &winner);
	else
		snprintfrr(what, sizeof(what), "%pI4 wins with %s definition", &winner,
			   differs ? "a new" : "the same");

	entry = ospf6_history_log(sr, OSPF6_HISTORY_DEFINITION, "algorithm %u in area %pI4: %s",
				  algo->algorithm, &area->area_id, what);
	json_object_int_add(entry, "algorithm", algo->algorithm);
	json_object_string_addf(entry, "area", "%pI4", &area->area_id);
	if (winner)
		json_object_string_addf(entry, "definedBy", "%pI4", &winner);
	json_object_string_add(entry, "outcome", ospf6_algo_state_text(algo->state));
	json_object_boolean_add(entry, "participating", algo->state == OSPF6_ALGO_ACTIVE);
}

void ospf6_flex_algo_forget(struct ospf6_area *area)
{
	for (size_t i = 0; i < area->sr->algo_count; i++)
		darr_free(area->sr->algos[i].exits);
	XFREE(MTYPE_OSPF6_SR, area->sr->algos);
	area->sr->algo_count = 0;
}

/* As far as our SIDs and the rules for routes go */
static bool is_unchanged(const struct ospf6_area *area, const struct ospf6_area_algo *algo)
{
	const struct ospf6_area_algo *before = ospf6_flex_algo_in(area, algo->algorithm);

	return before && before->state == algo->state && before->m_flag == algo->m_flag &&
	       darr_len(before->exits) == darr_len(algo->exits) &&
	       (!darr_len(algo->exits) ||
		!memcmp(before->exits, algo->exits, darr_len(algo->exits) * sizeof(*algo->exits)));
}

static void compute_area(struct ospf6_sr *sr, struct ospf6_area *area)
{
	size_t count = sr->config.flex_algo_count;
	struct ospf6_area_algo *algos = XCALLOC(MTYPE_OSPF6_SR, (count + 1) * sizeof(*algos));
	bool unchanged = count == area->sr->algo_count;

	for (size_t i = 0; i < count; i++) {
		algos[i].algorithm = sr->config.flex_algos[i].definition.algorithm;
		compute_algo(sr, area, &algos[i]);
		log_change(sr, area, &algos[i]);
		record_definition(sr, area, &algos[i]);
		unchanged = unchanged && is_unchanged(area, &algos[i]);
	}

	ospf6_flex_algo_forget(area);
	area->sr->algos = algos;
	area->sr->algo_count = count;
	if (unchanged)
		return;

	for (int algorithm = SR_ALGORITHM_FLEX_MIN; algorithm <= UINT8_MAX; algorithm++)
		if (!is_active(area, algorithm))
			ospf6_sr_tree_drop(area, algorithm);
	ospf6_sr_changed(sr, OSPF6_CHANGED_ALGORITHM);
}

void ospf6_flex_algo_compute(struct ospf6_sr *sr)
{
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		if (ospf6_sr_area(area)->algo_count || sr->config.flex_algo_count)
			compute_area(sr, area);
		path_nodes_clear(&area->sr->unweighed);
	}
}

bool ospf6_flex_algo_lsa_changed(struct ospf6_sr *sr, const struct ospf6_lsa *lsa)
{
	uint16_t fcode = ospf6_lsa_fcode(lsa);
	struct ospf6_area *area;
	struct listnode *node;

	if (!sr->config.flex_algo_count ||
	    (fcode != OSPF6_FCODE_RI && fcode != OSPF6_FCODE_E_ROUTER))
		return false;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		uint32_t router = ospf6_sr_topology_node(area, lsa->header->adv_router);

		if (router != PATH_NONE)
			path_nodes_add_around(&area->sr->unweighed, ospf6_sr_topology_graph(area),
					      router);
	}
	return true;
}

bool ospf6_sr_algorithm_reaches_the_as(const struct ospf6_sr *sr, uint8_t algorithm)
{
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		if (IS_AREA_ENABLED(area) && ospf6_area_has_externals(area) &&
		    ospf6_sr_runs_algorithm(sr, area, algorithm))
			return true;
	return false;
}
