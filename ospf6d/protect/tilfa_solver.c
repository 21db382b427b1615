// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The repairs for the loss of one next hop, against the worst failure that each route can survive.
 */

#include <zebra.h>

#include "ospf6d/db/topology.h"
#include "ospf6d/protect/repair_origins.h"
#include "ospf6d/protect/tilfa_scope.h"
#include "ospf6d/protect/tilfa_solver.h"

#define ATTEMPTS_MAX 13

/* Ends of links. Each costs two searches, whose results are all kept. */
#define SHARED_RISKS_MAX 128

/* For so many routes or fewer, only the paths to their origins are searched. */
#define FEW_TASKS 4096

struct attempt {
	enum ospf6_loss loss;
	unsigned int scope;

	/* Only finds out why there is no repair. */
	bool unlimited;
};

struct ospf6_tilfa_solver {
	const struct ospf6_scene *scene;
	struct path_cache *cache;
	const struct ospf6_repair_algo *algo;
	const struct ospf6_tilfa_case *failure;
	struct path_failure_query query;
	struct path_link_name shared_risks[SHARED_RISKS_MAX];

	size_t attempt_count;
	struct attempt attempts[ATTEMPTS_MAX];

	/* How far we are: in which attempt, through its hazards, its search and the tasks */
	size_t attempt;
	struct path_failure broken;
	struct path_repairs *repairs;
	size_t hazard;
	bool searched;
	size_t task;

	/* The tasks of this round, and those that a quick one leaves to a thorough one (darr) */
	const struct ospf6_tilfa_task **tasks;
	const struct ospf6_tilfa_task **left_over;

	struct ospf6_origins origins;
	struct path_origin neighbor;
	struct path_nodes wanted;
};

static bool is_ours(const struct ospf6_sr_interface_config *config, uint32_t srlg)
{
	for (size_t i = 0; i < config->srlg_count; i++)
		if (config->srlgs[i] == srlg)
			return true;
	return false;
}

/* False if there are too many. A link's entries in the scene are next to each other. */
static bool find_shared_risks(struct ospf6_tilfa_solver *solver)
{
	size_t *count = &solver->query.shared_risk_count;
	const struct ospf6_scene_risk *risk;

	darr_foreach_p (solver->scene->risks, risk) {
		if (!is_ours(&solver->failure->config, risk->srlg) ||
		    (*count &&
		     !memcmp(&solver->shared_risks[*count - 1], &risk->link, sizeof(risk->link))))
			continue;
		if (*count == SHARED_RISKS_MAX) {
			ospf6_sr_debug("too many links share a risk to protect against it");
			return false;
		}
		solver->shared_risks[(*count)++] = risk->link;
	}
	return true;
}

static void add_attempt(struct ospf6_tilfa_solver *solver, enum ospf6_loss loss, unsigned int scope,
			bool unlimited)
{
	solver->attempts[solver->attempt_count++] = (struct attempt){ loss, scope, unlimited };
}

static size_t links_of_interface(const struct path_failure_query *query, uint32_t interface_id)
{
	size_t count = 0;

	for (uint32_t i = 0; i < query->graph->nodes[query->root].edge_count; i++)
		count += path_graph_edge(query->graph, query->root, i)->local_id == interface_id;
	return count;
}

/* A lost carrier may be the whole LAN's, and a lost neighbor leaves the LAN usable. */
static void plan_attempts(struct ospf6_tilfa_solver *solver)
{
	static const unsigned int tiers[] = { PATH_FAILS_NODE | PATH_FAILS_SRLG, PATH_FAILS_NODE,
					      PATH_FAILS_SRLG, 0 };
	const struct ospf6_sr_interface_config *config = &solver->failure->config;
	const struct path_failure_query *query = &solver->query;
	const struct path_edge *out = path_graph_edge(query->graph, query->root, query->hop.edge);
	bool on_lan = query->graph->nodes[out->to].network;
	unsigned int wanted = config->ti_lfa.node ? PATH_FAILS_NODE : 0;

	if (config->ti_lfa.srlg && config->srlg_count && find_shared_risks(solver))
		wanted |= PATH_FAILS_SRLG;

	for (size_t i = 0; i < array_size(tiers); i++) {
		if (tiers[i] & ~wanted)
			continue;
		if (on_lan)
			add_attempt(solver, OSPF6_LOSS_CARRIER,
				    tiers[i] | PATH_FAILS_INTERFACE | PATH_FAILS_LAN, false);
		add_attempt(solver, OSPF6_LOSS_CARRIER, tiers[i] | PATH_FAILS_INTERFACE, false);
	}
	add_attempt(solver, OSPF6_LOSS_CARRIER, PATH_FAILS_INTERFACE, true);

	if (!on_lan && links_of_interface(query, out->local_id) == 1)
		return;
	for (size_t i = 0; i < array_size(tiers); i++)
		if (!(tiers[i] & ~wanted))
			add_attempt(solver, OSPF6_LOSS_NEIGHBOR, tiers[i] | PATH_FAILS_ADJACENCY,
				    false);
}

/* Also finds one that is lost, while it is in the graph. */
static bool find_first_hop(struct ospf6_tilfa_solver *solver)
{
	const struct ospf6_first_hop *first;

	darr_foreach_p (solver->scene->first_hops, first) {
		if (ospf6_sr_nexthop_same(&first->nexthop, &solver->failure->nexthop)) {
			solver->query.hop = first->hop;
			return true;
		}
	}
	return false;
}

struct ospf6_tilfa_solver *ospf6_tilfa_solver_new(struct ospf6_scene *scene,
						  const struct ospf6_repair_algo *algo,
						  const struct ospf6_tilfa_case *failure)
{
	struct ospf6_tilfa_solver *solver = XCALLOC(MTYPE_OSPF6_REPAIR, sizeof(*solver));

	solver->scene = scene;
	solver->cache = &ospf6_scene_algo(scene, algo->algorithm)->cache;
	solver->algo = algo;
	solver->failure = failure;
	solver->query = (struct path_failure_query){ .graph = algo->query.graph,
						     .weights = algo->query.weights,
						     .root = algo->query.root,
						     .shared_risks = solver->shared_risks };

	/* The graph has lost the link already. A held SID then takes the shortest path. */
	if (find_first_hop(solver))
		plan_attempts(solver);
	else
		add_attempt(solver, OSPF6_LOSS_CARRIER, 0, false);
	return solver;
}

static bool is_open(const struct attempt *attempt, const struct ospf6_tilfa_task *task)
{
	if (task->hop->plans[attempt->loss].repair)
		return false;
	if (attempt->unlimited)
		return task->hop->obstacle == OSPF6_OBSTACLE_NO_SIDS;

	/* An adjacency's SID leads to the neighbor itself. */
	if (task->route->layer == OSPF6_SR_LAYER_SID)
		return !(attempt->scope & PATH_FAILS_NODE);
	return attempt->scope;
}

static uint64_t find_survivors(const struct ospf6_tilfa_solver *solver,
			       const struct ospf6_protected_route *route,
			       const struct path_destination *destination)
{
	uint64_t survivors = 0;

	for (size_t i = 0; route->hop_count > 1 && i < route->hop_count && i < 64; i++) {
		uint32_t exit = ospf6_repair_algo_exit(solver->algo, &route->hops[i].nexthop);

		if (exit != PATH_NONE &&
		    path_repairs_exit_is_safe(solver->repairs, destination, exit))
			survivors |= 1ULL << i;
	}
	return survivors;
}

/* Valid until the next call */
static struct path_destination destination_of(struct ospf6_tilfa_solver *solver,
					      const struct ospf6_protected_route *route)
{
	const struct ospf6_repair_algo *algo = solver->algo;

	if (route->layer != OSPF6_SR_LAYER_SID)
		return ospf6_origins_find(&solver->origins, algo->area, algo->algorithm,
					  route->layer, &route->destination);

	solver->neighbor.node = ospf6_sr_topology_node(algo->area, route->neighbor);
	return (struct path_destination){ .origins = &solver->neighbor, .count = 1, .exact = true };
}

/* An origin that comes before its task is solved has the prefix computed again. */
static const struct path_nodes *find_wanted(struct ospf6_tilfa_solver *solver)
{
	path_nodes_clear(&solver->wanted);
	for (size_t i = 0; i < darr_len(solver->tasks); i++) {
		struct path_destination destination = destination_of(solver,
								     solver->tasks[i]->route);

		for (size_t j = 0; j < destination.count; j++)
			if (destination.origins[j].node != PATH_NONE)
				path_nodes_add(&solver->wanted, destination.origins[j].node);
	}
	return &solver->wanted;
}

static void solve(struct ospf6_tilfa_solver *solver, const struct attempt *attempt,
		  const struct ospf6_tilfa_task *task)
{
	const struct ospf6_repair_algo *algo = solver->algo;
	const struct ospf6_protected_route *route = task->route;
	struct path_destination destination = destination_of(solver, route);
	const struct ospf6_prefix_label *label = NULL;
	struct ospf6_repair *repair = NULL;
	enum path_outcome outcome;
	struct path_repair found;

	if (!path_repairs_can_serve(solver->repairs, &destination)) {
		darr_push(solver->left_over, task);
		return;
	}

	if (route->layer == OSPF6_SR_LAYER_BASE && algo->mpls)
		label = ospf6_prefix_label_find(algo->area->ospf6->sr, &route->destination,
						route->algorithm);
	destination.labelled = label;
	outcome = path_repairs_find(solver->repairs, &destination, &found);

	if (outcome == PATH_REPAIRED && attempt->unlimited) {
		if (!algo->mpls || found.sid_count > PATH_SEGMENTS_MAX)
			task->hop->obstacle = OSPF6_OBSTACLE_MSD;
		return;
	}
	if (outcome == PATH_REPAIRED && algo->mpls)
		repair = ospf6_repair_labels_new(algo, &found, label, attempt->scope);
	else if (outcome == PATH_REPAIRED)
		repair = ospf6_repair_new(algo->area->ospf6->sr, &algo->query,
					  &algo->nexthops[found.exit], &found, attempt->scope);

	if (repair)
		task->hop->plans[attempt->loss] =
			(struct ospf6_plan){ repair, find_survivors(solver, route, &destination) };
	else if (attempt->loss == OSPF6_LOSS_CARRIER)
		task->hop->obstacle = outcome == PATH_UNREACHABLE ? OSPF6_OBSTACLE_NO_PATH
								  : OSPF6_OBSTACLE_NO_SIDS;
}

/* SIDs are listed last, and those of one next hop all lead to the same router. */
static uint32_t neighbor_of_sids(const struct ospf6_tilfa_solver *solver)
{
	size_t count = darr_len(solver->tasks);
	const struct ospf6_protected_route *last = count ? solver->tasks[count - 1]->route : NULL;

	if (!last || last->layer != OSPF6_SR_LAYER_SID)
		return PATH_NONE;
	return ospf6_sr_topology_node(solver->algo->area, last->neighbor);
}

static void begin_round(struct ospf6_tilfa_solver *solver, const struct attempt *attempt, bool quick)
{
	struct path_repair_query query = solver->algo->query;

	query.weights = solver->broken.weights;
	query.tree = path_cache_after(solver->cache, &solver->query, &solver->broken);
	query.quick = quick;
	query.unlimited = attempt->unlimited;
	query.exact = neighbor_of_sids(solver);
	query.wanted = darr_len(solver->tasks) <= FEW_TASKS ? find_wanted(solver) : NULL;
	solver->repairs = path_repairs_new(&query);
}

static void begin_attempt(struct ospf6_tilfa_solver *solver, const struct attempt *attempt)
{
	const struct ospf6_tilfa_task *task;

	darr_foreach_p (solver->failure->tasks, task)
		if (is_open(attempt, task))
			darr_push(solver->tasks, task);
	if (!solver->tasks) {
		solver->attempt++;
		return;
	}

	solver->query.scope = attempt->scope;
	path_failure_init(&solver->broken, &solver->query);
	begin_round(solver, attempt, true);
}

static void end_round(struct ospf6_tilfa_solver *solver, const struct attempt *attempt)
{
	path_repairs_free(&solver->repairs);
	solver->hazard = solver->task = 0;
	solver->searched = false;
	darr_free(solver->tasks);
	solver->tasks = solver->left_over;
	solver->left_over = NULL;
	if (solver->tasks) {
		begin_round(solver, attempt, false);
		return;
	}

	path_failure_fini(&solver->broken);
	ospf6_tilfa_limit_searches(solver->algo->area->ospf6->sr);
	solver->attempt++;
}

bool ospf6_tilfa_solver_step(struct ospf6_tilfa_solver *solver)
{
	const struct attempt *attempt = &solver->attempts[solver->attempt];

	if (!solver->repairs)
		begin_attempt(solver, attempt);
	else if (solver->hazard < darr_len(solver->broken.hazards))
		path_repairs_avoid(solver->repairs, &solver->broken.hazards[solver->hazard++],
				   solver->cache);
	else if (!solver->searched)
		solver->searched = !path_repairs_advance(solver->repairs);
	else if (solver->task < darr_len(solver->tasks))
		solve(solver, attempt, solver->tasks[solver->task++]);
	else
		end_round(solver, attempt);
	return solver->attempt < solver->attempt_count;
}

void ospf6_tilfa_solver_free(struct ospf6_tilfa_solver **solver)
{
	if (!*solver)
		return;

	path_repairs_free(&(*solver)->repairs);
	path_failure_fini(&(*solver)->broken);
	darr_free((*solver)->tasks);
	darr_free((*solver)->left_over);
	darr_free((*solver)->origins.items);
	path_nodes_fini(&(*solver)->wanted);
	XFREE(MTYPE_OSPF6_REPAIR, *solver);
}
