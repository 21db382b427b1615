// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The shortest segment list whose every branch is an optimal path.
 *
 * The search goes back from the target, a SID at a time. A stop is a node at which a packet may be
 * with some SID as its active one, and with the rest of a list behind that. Level N has the stops
 * with N SIDs to go, and is made in two phases:
 *
 *   - Gather. A SID that leaves the packet at a stop of the level before makes a stop at its own
 *     router: the node's End SID, or a neighbor's End.X SID.
 *   - Spread. Every node in that SID's funnel (path/funnel.h) becomes a stop too.
 *
 * The first level that has the root is the answer. Going back, each SID knows how many segments
 * follow it, and so whether its router's limit holds. Among as many SIDs, fewer End.X SIDs are
 * better, since the others outlast a failure; then an End SID at the end, since a SID that
 * decapsulates can take its place; and then more branches.
 */

#include <zebra.h>

#include "darr.h"

#include "ospf6d/path/list.h"

/* In a larger level the search looks for any answer, and not for the one with the most branches. */
#define THOROUGH_SIDS_MAX 64
#define STOPS_PER_STEP	  256
/* For networks made to hurt */
#define STOPS_MAX 400000

struct stop {
	uint32_t node;
	uint32_t next_at_node;
	struct path_tail tail;
	/* NULL at the target. The other two are stops: at its router, and where it leads. */
	const struct path_sid *sid;
	uint32_t owner;
	uint32_t then;

	uint32_t branches;
	uint8_t level;
	/* Two for each End.X SID, and three for a last one */
	uint8_t cross_connects;
	/* Packed from the end, which needs the fewest; and the bits that the first has free */
	uint8_t segments;
	uint8_t room;
};

struct path_list_search {
	struct path_list_query query;
	struct path_optimum *optimum;
	struct path_funnel funnel;
	struct path_list list;
	enum { OPTIMIZING, GATHERING, SPREADING, TRACING, DONE } phase;

	/* A darr array, level by level; and the first stop of each node */
	struct stop *stops;
	uint32_t *first_stop;
	/* The stops that the phase works on, and the next of them */
	uint32_t begin;
	uint32_t end;
	uint32_t cursor;
	uint32_t best;
	uint32_t legs;

	/* What an earlier answer has shown */
	size_t least_segments;
	bool has_met_a_limit;
};

/* For whatever may come before them */
static bool is_no_worse(const struct stop *a, const struct stop *b)
{
	if (a->tail.cost > b->tail.cost || a->tail.load > b->tail.load ||
	    a->tail.via_count > b->tail.via_count)
		return false;
	if (a->segments != b->segments)
		return a->segments < b->segments;
	return !b->room || (a->room >= b->room && path_sid_same_block(a->sid, b->sid));
}

static bool dominates(const struct stop *a, const struct stop *b)
{
	if (a->level > b->level || !is_no_worse(a, b))
		return false;
	if (a->level < b->level || a->cross_connects < b->cross_connects)
		return true;
	return a->cross_connects == b->cross_connects && a->branches >= b->branches;
}

static bool is_owner(const struct stop *stop)
{
	return stop->sid && stop->sid->router == stop->node;
}

static void note_if_at_root(struct path_list_search *search, uint32_t index)
{
	const struct stop *stop = &search->stops[index];

	if (stop->node == search->query.goal.root && !stop->tail.via_count &&
	    (search->best == PATH_NONE || !dominates(&search->stops[search->best], stop)))
		search->best = index;
}

/* An owner yields only to another, since it has yet to spread. */
static void add_stop(struct path_list_search *search, struct stop stop)
{
	uint32_t index = darr_len(search->stops);

	stop.next_at_node = search->first_stop[stop.node];
	for (uint32_t i = stop.next_at_node; i != PATH_NONE; i = search->stops[i].next_at_node) {
		const struct stop *other = &search->stops[i];

		if (dominates(other, &stop) && (is_owner(other) || !is_owner(&stop)))
			return;
		if (is_owner(other) == is_owner(&stop) && dominates(&stop, other))
			index = i;
	}

	if (is_owner(&stop))
		stop.owner = index;
	if (index == darr_len(search->stops)) {
		search->first_stop[stop.node] = index;
		darr_push(search->stops, stop);
	} else {
		stop.next_at_node = search->stops[index].next_at_node;
		search->stops[index] = stop;
	}
	note_if_at_root(search, index);
}

static bool is_within_limits(const struct path_list_search *search, const struct stop *stop)
{
	const struct path_list_query *query = &search->query;
	int segments = stop->segments + query->reserved;

	return stop->level <= query->max_sids && segments <= query->max_segments &&
	       segments - 1 <= stop->sid->max_left &&
	       MAX(segments, (int)search->least_segments) - 1 <= stop->sid->max_listed;
}

static void add_owner(struct path_list_search *search, uint32_t then, const struct path_sid *sid,
		      const struct path_tail *tail)
{
	const struct stop *next = &search->stops[then];
	uint8_t penalty = sid->edge == PATH_NONE ? 0 : 2 + !next->sid;
	struct stop stop = { .node = sid->router,
			     .tail = *tail,
			     .sid = sid,
			     .then = then,
			     .branches = next->branches,
			     .level = next->level + 1,
			     .cross_connects = next->cross_connects + penalty,
			     .room = next->room };

	stop.segments = next->segments + !path_sid_precedes(sid, next->sid, &stop.room);
	if (is_within_limits(search, &stop))
		add_stop(search, stop);
	else
		search->has_met_a_limit = true;
}

/* With PATH_NONE as the edge, its End SIDs */
static void add_owners(struct path_list_search *search, uint32_t then, uint32_t router,
		       uint32_t edge, const struct path_tail *tail)
{
	struct path_sid_list sids = search->query.sids_of(search->query.arg, router);
	uint32_t neighbor = edge == PATH_NONE ? PATH_NONE : search->stops[then].node;

	path_footprint_add(&search->list.footprint, router);
	for (uint32_t i = 0; i < sids.count; i++)
		if (sids.items[i].edge == edge && sids.items[i].neighbor == neighbor &&
		    !sids.items[i].decapsulates)
			add_owner(search, then, &sids.items[i], tail);
}

static bool step_back(const struct path_list_search *search, struct path_tail *tail, uint32_t node,
		      uint32_t edge)
{
	return path_tail_extend(&search->query.goal, tail, node, edge) &&
	       path_optimum_allows(search->optimum, node, tail);
}

/* The End.X SIDs of a router's links to "to", which is the stop's node or a LAN of it */
static void gather_links(struct path_list_search *search, uint32_t then, uint32_t router,
			 uint32_t to, const struct path_tail *tail)
{
	const struct path_graph *graph = search->query.goal.graph;
	const struct path_node *run = &graph->nodes[router];

	for (uint32_t at = run->first_edge; at < run->first_edge + run->edge_count; at++) {
		struct path_tail longer = *tail;

		if (graph->edges[at].to == to && step_back(search, &longer, router, at))
			add_owners(search, then, router, at, &longer);
	}
}

static void gather(struct path_list_search *search, uint32_t then)
{
	const struct path_graph *graph = search->query.goal.graph;
	struct stop stop = search->stops[then];

	add_owners(search, then, stop.node, PATH_NONE, &stop.tail);
	for (uint32_t i = 0; i < graph->nodes[stop.node].edge_count; i++) {
		const struct path_edge *out = path_graph_edge(graph, stop.node, i);
		const struct path_node *far = &graph->nodes[out->to];
		struct path_tail tail = stop.tail;

		if (!far->network) {
			gather_links(search, then, out->to, stop.node, &tail);
			continue;
		}

		path_footprint_add(&search->list.footprint, out->to);
		if (out->back == PATH_NONE ||
		    !step_back(search, &tail, out->to, far->first_edge + out->back))
			continue;
		for (uint32_t j = 0; j < far->edge_count; j++)
			gather_links(search, then, path_graph_edge(graph, out->to, j)->to, out->to,
				     &tail);
	}
}

/* Whether a SID of the node itself does as well, for all that lies before it too */
static bool is_covered(const struct path_list_search *search, const struct stop *stop,
		       bool is_thorough)
{
	uint32_t i = search->first_stop[stop->node];

	for (; i != PATH_NONE; i = search->stops[i].next_at_node) {
		const struct stop *other = &search->stops[i];

		if (is_owner(other) && is_no_worse(other, stop) &&
		    (other->level < stop->level ||
		     (!is_thorough && other->cross_connects <= stop->cross_connects)))
			return true;
	}
	return false;
}

/* Returns how many nodes it has looked at. */
static size_t spread(struct path_list_search *search, uint32_t owner, bool is_thorough)
{
	struct path_funnel *funnel = &search->funnel;
	struct stop stop = search->stops[owner];
	uint64_t branches = stop.branches;

	path_funnel_open(funnel, stop.node, &stop.tail);
	while ((stop.node = path_funnel_next(funnel)) != PATH_NONE) {
		struct path_funnel_cell *cell = &funnel->cells[stop.node];

		path_footprint_add(&search->list.footprint, stop.node);
		stop.tail = cell->tail;
		stop.branches = MIN(branches * cell->branches, (uint64_t)UINT32_MAX);
		if (is_covered(search, &stop, is_thorough))
			cell->is_inside = false;
		else if (!search->query.goal.graph->nodes[stop.node].network)
			add_stop(search, stop);
	}
	path_footprint_add_rim(&search->list.footprint, funnel);
	return darr_len(funnel->seen);
}

static void finish(struct path_list_search *search, enum path_list_outcome outcome)
{
	const struct path_goal *goal = &search->query.goal;
	struct path_list *list = &search->list;

	list->outcome = outcome;
	search->phase = DONE;
	path_footprint_add(&list->footprint, goal->root);
	path_footprint_add(&list->footprint, goal->target);
	/* The root's tree does not tell when these costs change. */
	if (goal->via_count || goal->loads)
		list->footprint.radius = list->cost + (list->cost != PATH_COST_INFINITE);
	if (outcome != PATH_LIST_FOUND)
		darr_free(list->sids);
}

static void begin_levels(struct path_list_search *search)
{
	const struct path_goal *goal = &search->query.goal;
	struct stop last = { .node = goal->target,
			     .next_at_node = PATH_NONE,
			     .tail = path_tail_at_target(goal),
			     .branches = 1 };

	memset(search->first_stop, 0xff, search->funnel.tree.node_count * sizeof(uint32_t));
	darr_reset(search->stops);
	darr_push(search->stops, last);
	search->first_stop[last.node] = 0;
	search->begin = search->cursor = 0;
	search->end = 1;
	search->best = PATH_NONE;
	search->phase = GATHERING;
}

static void optimize(struct path_list_search *search)
{
	if (path_optimum_advance(search->optimum))
		return;

	if (path_optimum_outcome(search->optimum) != PATH_LIST_FOUND) {
		finish(search, path_optimum_outcome(search->optimum));
		return;
	}

	search->list.cost = path_optimum_cost(search->optimum);
	path_funnel_init(&search->funnel);
	search->first_stop = XMALLOC(MTYPE_OSPF6_GRAPH,
				     search->funnel.tree.node_count * sizeof(uint32_t));
	begin_levels(search);
}

/* Only now is it known how long the SRH is that a SID with PSP has to remove. */
static void check_answer(struct path_list_search *search)
{
	const struct stop *first = &search->stops[search->best];
	int segments = first->segments + search->query.reserved;

	for (const struct stop *stop = first; stop->sid; stop = &search->stops[stop->then]) {
		if (segments - 1 > stop->sid->max_listed) {
			search->least_segments = segments;
			begin_levels(search);
			return;
		}
	}

	/* Nothing is shorter than one SID, whatever becomes of the other paths. */
	if (first->level == 1 && !first->cross_connects && !search->least_segments)
		path_footprint_fini(&search->list.footprint);
	search->cursor = search->best;
	search->phase = TRACING;
}

static void gather_some(struct path_list_search *search)
{
	for (int left = STOPS_PER_STEP; left && search->cursor < search->end; left--)
		gather(search, search->cursor++);
	if (search->cursor < search->end)
		return;

	search->begin = search->end;
	search->cursor = search->end = darr_len(search->stops);
	search->phase = SPREADING;
	if (search->begin == search->end)
		finish(search, search->has_met_a_limit ? PATH_LIST_TOO_LONG : PATH_LIST_NO_SIDS);
}

/* The last owners first, since those are nearest to the root. */
static void spread_some(struct path_list_search *search)
{
	bool is_thorough = search->end - search->begin <= THOROUGH_SIDS_MAX;

	for (size_t seen = 0; seen < STOPS_PER_STEP && search->cursor > search->begin;)
		seen += spread(search, --search->cursor, is_thorough);

	if (search->best != PATH_NONE &&
	    (search->cursor == search->begin ||
	     (!is_thorough && !search->stops[search->best].cross_connects))) {
		check_answer(search);
	} else if (darr_len(search->stops) > STOPS_MAX) {
		finish(search, PATH_LIST_TOO_HARD);
	} else if (search->cursor == search->begin) {
		search->end = darr_len(search->stops);
		search->phase = GATHERING;
	}
}

static void add_edge(struct path_list_search *search, uint32_t from, uint32_t edge)
{
	*darr_append(search->list.edges) = (struct path_list_edge){ from, edge, search->legs };
	path_footprint_add(&search->list.footprint, from);
}

/* The funnel must have got as far as the node. */
static void trace_routes(struct path_list_search *search, uint32_t start)
{
	const struct path_graph *graph = search->query.goal.graph;
	const struct path_funnel *funnel = &search->funnel;
	struct path_nodes passed = {};

	path_nodes_add(&passed, start);
	for (size_t i = darr_len(funnel->settled) - 1; i > 0; i--) {
		uint32_t node = funnel->settled[i];
		const struct path_node *run = &graph->nodes[node];

		for (uint32_t j = 0; path_nodes_have(&passed, node) && j < run->edge_count; j++) {
			const struct path_edge *edge = path_graph_edge(graph, node, j);
			uint32_t weight = path_edge_weight(graph, funnel->weights, edge);
			uint64_t left = funnel->tree.length[edge->to];

			if (weight == PATH_INFINITE || left == PATH_LENGTH_INFINITE ||
			    left + path_edge_length(run, weight) != funnel->tree.length[node] ||
			    (left && graph->nodes[edge->to].no_transit))
				continue;
			add_edge(search, node, run->first_edge + j);
			path_nodes_add(&passed, edge->to);
		}
	}
	path_nodes_fini(&passed);
	search->legs++;
}

static void trace_cross_connect(struct path_list_search *search, const struct path_sid *sid)
{
	const struct path_graph *graph = search->query.goal.graph;
	uint32_t to = graph->edges[sid->edge].to;
	const struct path_node *lan = &graph->nodes[to];

	add_edge(search, sid->router, sid->edge);
	for (uint32_t i = 0; lan->network && i < lan->edge_count; i++)
		if (path_graph_edge(graph, to, i)->to == sid->neighbor)
			add_edge(search, to, lan->first_edge + i);
	search->legs++;
}

static void trace_one(struct path_list_search *search)
{
	const struct stop *stop = &search->stops[search->cursor];
	const struct stop *owner = &search->stops[stop->owner];

	if (stop != owner) {
		uint32_t node;

		path_funnel_open(&search->funnel, owner->node, &owner->tail);
		do
			node = path_funnel_next(&search->funnel);
		while (node != stop->node && node != PATH_NONE);
		trace_routes(search, stop->node);
		if (stop->node != search->query.goal.root)
			path_footprint_add_inside(&search->list.footprint, &search->funnel);
	}
	if (stop->sid->edge != PATH_NONE)
		trace_cross_connect(search, stop->sid);

	darr_push(search->list.sids, *stop->sid);
	search->cursor = stop->then;
	if (!search->stops[search->cursor].sid)
		finish(search, PATH_LIST_FOUND);
}

bool path_list_search_advance(struct path_list_search *search)
{
	if (search->phase == OPTIMIZING)
		optimize(search);
	else if (search->phase == GATHERING)
		gather_some(search);
	else if (search->phase == SPREADING)
		spread_some(search);
	else if (search->phase == TRACING)
		trace_one(search);
	return search->phase != DONE;
}

struct path_list_search *path_list_search_new(const struct path_list_query *query)
{
	struct path_list_search *search = XCALLOC(MTYPE_OSPF6_GRAPH, sizeof(*search));

	search->query = *query;
	search->query.max_sids = MIN(query->max_sids, PATH_LIST_SIDS_MAX);
	search->optimum = path_optimum_new(&query->goal);
	search->funnel = (struct path_funnel){ &search->query.goal, search->optimum, query->weights,
					       query->from_root };
	search->list.cost = PATH_COST_INFINITE;
	return search;
}

struct path_list path_list_search_take(struct path_list_search *search)
{
	struct path_list list = search->list;

	memset(&search->list, 0, sizeof(search->list));
	return list;
}

void path_list_search_free(struct path_list_search **pointer)
{
	struct path_list_search *search = *pointer;

	if (!search)
		return;

	path_list_fini(&search->list);
	path_funnel_fini(&search->funnel);
	path_optimum_free(&search->optimum);
	darr_free(search->stops);
	XFREE(MTYPE_OSPF6_GRAPH, search->first_stop);
	XFREE(MTYPE_OSPF6_GRAPH, *pointer);
}

uint64_t path_list_cost(const struct path_list *list, const struct path_graph *graph,
			const uint32_t *weights)
{
	uint64_t *costs = XCALLOC(MTYPE_OSPF6_GRAPH, graph->node_count * sizeof(*costs));
	const struct path_list_edge *each;
	uint64_t worst = 0;

	/* A later leg starts where the one before ends, and costs only grow. */
	darr_foreach_p (list->edges, each) {
		const struct path_edge *edge = &graph->edges[each->edge];
		uint32_t weight = path_edge_weight(graph, weights, edge);

		if (weight == PATH_INFINITE) {
			worst = PATH_COST_INFINITE;
			break;
		}
		costs[edge->to] = MAX(costs[edge->to], costs[each->from] + weight);
		worst = MAX(worst, costs[edge->to]);
	}
	XFREE(MTYPE_OSPF6_GRAPH, costs);
	return worst;
}

void path_list_fini(struct path_list *list)
{
	darr_free(list->sids);
	darr_free(list->edges);
	path_footprint_fini(&list->footprint);
}
