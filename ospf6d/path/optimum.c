// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The least cost at which a path meets its constraints.
 *
 * The nodes to pass cut a path into legs. Without a second metric, one tree for each leg says what
 * it costs to get anywhere. With one, a node has a label for each way to it that no other beats in
 * both metrics. That problem is NP-hard, so the labels are limited. They are taken in the order of
 * the least cost that they can lead to (A*), which keeps them to a band around the answer.
 */

#include <zebra.h>

#include "typesafe.h"

#include "ospf6d/path/optimum.h"

#define LEGS_MAX (PATH_VIA_MAX + 1)

#define LABELS_MAX	300000
#define LABELS_PER_STEP 2000

PREDECL_HEAP(labels);

struct label {
	struct labels_item item;
	/* The one before it at its node, which has less cost and more load */
	struct label *cheaper;
	uint64_t cost;
	uint64_t load;
	uint64_t least_total;
	uint32_t node;
	uint32_t leg;
};

static int label_compare(const struct label *a, const struct label *b)
{
	return a->least_total != b->least_total ? numcmp(a->least_total, b->least_total)
						: numcmp(a->load, b->load);
}

DECLARE_HEAP(labels, struct label, item, label_compare);

enum { OF_COST, OF_LOAD, METRIC_COUNT };

struct path_optimum {
	struct path_goal goal;
	enum path_list_outcome outcome;
	uint64_t cost;
	bool is_done;

	/*
	 * For each leg: the tree from its start, and the cost up to that. With a second metric:
	 * the trees towards its end, and what is left beyond that.
	 */
	struct path_tree trees[LEGS_MAX][METRIC_COUNT];
	uint64_t outside[LEGS_MAX][METRIC_COUNT];
	uint32_t trees_made;

	struct labels_head waiting;
	/* The last label that was taken, for each leg and node */
	struct label **taken;
	uint32_t node_count;
	uint32_t label_count;
};

static uint64_t plus(uint64_t sum, const struct path_tree *tree, uint32_t node)
{
	uint64_t length = path_tree_length(tree, node);

	if (sum == PATH_COST_INFINITE || length == PATH_LENGTH_INFINITE)
		return PATH_COST_INFINITE;
	return sum + (length >> PATH_LENGTH_SHIFT);
}

static uint32_t end_of(const struct path_goal *goal, uint32_t leg)
{
	return leg < goal->via_count ? goal->via[leg] : goal->target;
}

static bool finish(struct path_optimum *optimum, enum path_list_outcome outcome)
{
	optimum->outcome = outcome;
	optimum->is_done = true;
	return false;
}

static uint64_t cost_from_root(const struct path_optimum *optimum, uint32_t leg, uint32_t node)
{
	return plus(optimum->outside[leg][OF_COST],
		    leg ? &optimum->trees[leg][OF_COST] : optimum->goal.tree, node);
}

static bool add_leg(struct path_optimum *optimum)
{
	const struct path_goal *goal = &optimum->goal;
	uint32_t leg = optimum->trees_made++;
	struct path_query query = { end_of(goal, leg), .weights = goal->costs,
				    .lengths_only = true };

	optimum->cost = cost_from_root(optimum, leg, query.root);
	if (optimum->cost == PATH_COST_INFINITE)
		return finish(optimum, PATH_LIST_NO_PATH);
	if (leg == goal->via_count)
		return finish(optimum, optimum->cost > goal->max_cost ? PATH_LIST_OVER_BOUND
								      : PATH_LIST_FOUND);

	optimum->outside[leg + 1][OF_COST] = optimum->cost;
	path_spf(goal->graph, &query, &optimum->trees[leg + 1][OF_COST]);
	path_tree_compact(&optimum->trees[leg + 1][OF_COST]);
	return true;
}

static uint64_t least_left(const struct path_optimum *optimum, int metric, uint32_t leg,
			   uint32_t node)
{
	return plus(optimum->outside[leg][metric], &optimum->trees[leg][metric], node);
}

/* The last leg first, since each counts on the next. */
static void add_tree_towards(struct path_optimum *optimum)
{
	const struct path_goal *goal = &optimum->goal;
	uint32_t leg = goal->via_count - optimum->trees_made / METRIC_COUNT;
	int metric = (int)(optimum->trees_made++ % METRIC_COUNT);
	struct path_query query = { end_of(goal, leg), true,
				    metric == OF_COST ? goal->costs : goal->loads, true };

	path_spf(goal->graph, &query, &optimum->trees[leg][metric]);
	path_tree_compact(&optimum->trees[leg][metric]);
	if (leg < goal->via_count)
		optimum->outside[leg][metric] = least_left(optimum, metric, leg + 1, query.root);
}

static struct label **taken_at(const struct path_optimum *optimum, uint32_t leg, uint32_t node)
{
	return &optimum->taken[(size_t)leg * optimum->node_count + node];
}

static bool is_beaten(const struct path_optimum *optimum, const struct label *label)
{
	const struct label *last = *taken_at(optimum, label->leg, label->node);

	return last && last->load <= label->load;
}

static void offer(struct path_optimum *optimum, struct label label)
{
	uint64_t cost_left = least_left(optimum, OF_COST, label.leg, label.node);
	uint64_t load_left = least_left(optimum, OF_LOAD, label.leg, label.node);
	struct label *copy;

	if (cost_left == PATH_COST_INFINITE || load_left == PATH_COST_INFINITE ||
	    label.load + load_left > optimum->goal.max_load || is_beaten(optimum, &label))
		return;

	copy = XMALLOC(MTYPE_OSPF6_GRAPH, sizeof(*copy));
	*copy = label;
	copy->least_total = label.cost + cost_left;
	labels_add(&optimum->waiting, copy);
	optimum->label_count++;
}

static void pass_on(struct path_optimum *optimum, const struct label *label)
{
	const struct path_goal *goal = &optimum->goal;
	const struct path_node *node = &goal->graph->nodes[label->node];
	struct label next = { .cost = label->cost, .load = label->load, .node = label->node };

	if (label->node == end_of(goal, label->leg) && label->leg == goal->via_count) {
		optimum->cost = MIN(optimum->cost, label->cost);
	} else if (label->node == end_of(goal, label->leg)) {
		next.leg = label->leg + 1;
		offer(optimum, next);
	}
	if (node->no_transit && (label->node != goal->root || label->leg))
		return;

	next.leg = label->leg;
	for (uint32_t at = node->first_edge; at < node->first_edge + node->edge_count; at++) {
		if (goal->costs[at] == PATH_INFINITE || goal->loads[at] == PATH_INFINITE)
			continue;
		next.cost = label->cost + goal->costs[at];
		next.load = label->load + goal->loads[at];
		next.node = goal->graph->edges[at].to;
		offer(optimum, next);
	}
}

/* It goes on past the first path, for those that cost the same. */
static bool take_labels(struct path_optimum *optimum)
{
	for (int left = LABELS_PER_STEP; left; left--) {
		struct label *label = labels_first(&optimum->waiting);

		if (!label || label->least_total > MIN(optimum->cost, optimum->goal.max_cost))
			return finish(optimum, optimum->cost == PATH_COST_INFINITE
						       ? PATH_LIST_OVER_BOUND
						       : PATH_LIST_FOUND);

		labels_pop(&optimum->waiting);
		if (is_beaten(optimum, label)) {
			XFREE(MTYPE_OSPF6_GRAPH, label);
			continue;
		}
		label->cheaper = *taken_at(optimum, label->leg, label->node);
		*taken_at(optimum, label->leg, label->node) = label;
		pass_on(optimum, label);
	}
	return optimum->label_count < LABELS_MAX || finish(optimum, PATH_LIST_TOO_HARD);
}

static bool search_labels(struct path_optimum *optimum)
{
	const struct path_goal *goal = &optimum->goal;
	size_t legs = goal->via_count + 1;

	if (optimum->trees_made < legs * METRIC_COUNT) {
		add_tree_towards(optimum);
		return true;
	}
	if (least_left(optimum, OF_COST, 0, goal->root) == PATH_COST_INFINITE)
		return finish(optimum, PATH_LIST_NO_PATH);

	if (!optimum->taken) {
		optimum->taken = XCALLOC(MTYPE_OSPF6_GRAPH,
					 legs * optimum->node_count * sizeof(struct label *));
		offer(optimum, (struct label){ .node = goal->root });
	}
	return take_labels(optimum);
}

bool path_optimum_advance(struct path_optimum *optimum)
{
	if (optimum->is_done)
		return false;
	return optimum->goal.loads ? search_labels(optimum) : add_leg(optimum);
}

enum path_list_outcome path_optimum_outcome(const struct path_optimum *optimum)
{
	return optimum->outcome;
}

uint64_t path_optimum_cost(const struct path_optimum *optimum)
{
	return optimum->cost;
}

static void pass_vias(const struct path_goal *goal, struct path_tail *tail, uint32_t node)
{
	while (tail->via_count && goal->via[tail->via_count - 1] == node)
		tail->via_count--;
}

struct path_tail path_tail_at_target(const struct path_goal *goal)
{
	struct path_tail tail = { .via_count = goal->via_count };

	pass_vias(goal, &tail, goal->target);
	return tail;
}

bool path_tail_extend(const struct path_goal *goal, struct path_tail *tail, uint32_t node,
		      uint32_t edge)
{
	uint32_t load = goal->loads ? goal->loads[edge] : 0;

	if (goal->costs[edge] == PATH_INFINITE || load == PATH_INFINITE)
		return false;

	tail->cost += goal->costs[edge];
	tail->load += load;
	pass_vias(goal, tail, node);
	return true;
}

bool path_optimum_allows(const struct path_optimum *optimum, uint32_t node,
			 const struct path_tail *tail)
{
	const struct path_goal *goal = &optimum->goal;
	const struct label *label;

	if (tail->cost > optimum->cost ||
	    (goal->graph->nodes[node].no_transit && (node != goal->root || tail->via_count)))
		return false;
	if (!goal->loads)
		return cost_from_root(optimum, tail->via_count, node) <= optimum->cost - tail->cost;

	label = *taken_at(optimum, tail->via_count, node);
	while (label && label->cost + tail->cost > optimum->cost)
		label = label->cheaper;
	return label && label->load + tail->load <= goal->max_load;
}

struct path_optimum *path_optimum_new(const struct path_goal *goal)
{
	struct path_optimum *optimum = XCALLOC(MTYPE_OSPF6_GRAPH, sizeof(*optimum));

	optimum->goal = *goal;
	optimum->cost = PATH_COST_INFINITE;
	optimum->node_count = goal->graph->node_count;
	labels_init(&optimum->waiting);
	for (uint32_t i = 0; i < goal->via_count; i++)
		if (goal->graph->nodes[goal->via[i]].no_transit)
			finish(optimum, PATH_LIST_NO_PATH);
	return optimum;
}

void path_optimum_free(struct path_optimum **pointer)
{
	struct path_optimum *optimum = *pointer;
	struct label *label;
	size_t places;

	if (!optimum)
		return;

	places = optimum->taken ? (size_t)(optimum->goal.via_count + 1) * optimum->node_count : 0;
	for (size_t i = 0; i < places; i++) {
		while ((label = optimum->taken[i])) {
			optimum->taken[i] = label->cheaper;
			XFREE(MTYPE_OSPF6_GRAPH, label);
		}
	}
	while ((label = labels_pop(&optimum->waiting)))
		XFREE(MTYPE_OSPF6_GRAPH, label);
	labels_fini(&optimum->waiting);
	for (size_t leg = 0; leg < LEGS_MAX; leg++)
		for (int metric = 0; metric < METRIC_COUNT; metric++)
			path_tree_fini(&optimum->trees[leg][metric]);
	XFREE(MTYPE_OSPF6_GRAPH, optimum->taken);
	XFREE(MTYPE_OSPF6_GRAPH, *pointer);
}
