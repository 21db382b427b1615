// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Segment lists that follow the new shortest paths, whichever routes the other routers have.
 */

#include <zebra.h>

#include "ospf6d/path/repair.h"

/* A few are usual. The bound is for topologies made to hurt. */
#define NODE_LABELS_MAX 64

/* A SID of some repair, and the one before it */
struct step {
	const struct path_sid *sid;
	uint32_t previous;
};

/* One way in which a packet can get to a node */
struct label {
	uint32_t next;
	uint32_t exit;
	uint32_t step;

	/* From here on it has followed the routers' own routes. */
	uint32_t anchor;

	/* A bare label that it displaced: as many SIDs, but the last of them sooner */
	uint32_t sooner;

	uint8_t sid_count;

	/* Among as many SIDs, global ones are better: they outlast a flap and share the load. */
	uint8_t local_count;

	uint8_t segments;
	uint8_t max_segments;
	uint8_t room;

	/* It is no longer encapsulated, or never was. */
	bool bare;

	/* Its anchor is the node, or a router on this LAN. */
	bool arrived;

	/* It has passed a closed node. */
	bool crossed;

	/* No hazard can draw it off any new shortest path. */
	bool clear;
};

struct turn {
	uint64_t key;
	uint32_t node;
};

struct path_repairs {
	struct path_repair_query query;
	struct path_tree tree;

	size_t clearance_count;
	struct path_clearance *clearances;

	/* For each node */
	uint32_t *first_label;

	/* See find_clear_lures(). NULL if no label can be known to be clear. */
	int64_t *clear_lures;
	bool *before_exact;

	struct label *labels;
	uint32_t label_count;
	uint32_t label_room;

	struct step *steps;
	uint32_t step_count;
	uint32_t step_room;

	/* The nodes in the order of the search, and how many it has done */
	struct turn *turns;
	uint32_t turn_count;
	uint32_t turn;
};

/* Other routers know no tie-breaker below the metric. */
static int64_t metric_of(uint64_t length)
{
	return (int64_t)(length >> PATH_LENGTH_SHIFT);
}

/* The way to the node, and from there through the hazard */
static int64_t lure(const struct path_repairs *repairs, const struct path_clearance *clearance,
		    uint32_t node)
{
	if (node >= clearance->node_count || clearance->before[node] == PATH_LENGTH_INFINITE)
		return INT64_MAX / 2;
	return metric_of(repairs->tree.length[node]) + metric_of(clearance->before[node]);
}

static uint64_t length_to(const struct path_repairs *repairs, const struct path_origin *origin)
{
	uint64_t length = path_tree_length(&repairs->tree, origin->node);

	if (length == PATH_LENGTH_INFINITE)
		return length;
	return length + ((uint64_t)origin->cost << PATH_LENGTH_SHIFT);
}

/* For an anchor on a new shortest path of this length, whether no hazard can compete */
static bool is_safe(const struct path_repairs *repairs, uint32_t anchor,
		    const struct path_destination *destination, uint64_t length)
{
	for (size_t i = 0; i < repairs->clearance_count; i++) {
		const struct path_clearance *clearance = &repairs->clearances[i];
		int64_t through = lure(repairs, clearance, anchor);

		for (size_t j = 0; j < destination->count; j++) {
			const struct path_origin *origin = &destination->origins[j];

			if (origin->node < clearance->node_count &&
			    clearance->after[origin->node] != PATH_LENGTH_INFINITE &&
			    through + metric_of(clearance->after[origin->node]) + origin->cost <=
				    metric_of(length))
				return false;
		}
	}
	return true;
}

static bool is_clear(const struct path_repairs *repairs, uint32_t anchor)
{
	for (size_t i = 0; repairs->clear_lures && i < repairs->clearance_count; i++)
		if (lure(repairs, &repairs->clearances[i], anchor) < repairs->clear_lures[i])
			return false;
	return repairs->clear_lures;
}

/* Whether "a" is a whole repair from here on, and no worse than any that "b" can become */
static bool outdoes(const struct label *a, const struct label *b)
{
	if (!a->bare || !a->clear || a->crossed || b->bare)
		return false;
	if (a->sid_count != b->sid_count + 1)
		return a->sid_count <= b->sid_count;
	return a->segments <= b->segments + !b->room && a->local_count <= b->local_count;
}

static bool has_room_of(const struct path_repairs *repairs, const struct label *a,
			const struct label *b)
{
	return !b->room || (a->room >= b->room && path_sid_same_block(repairs->steps[a->step].sid,
								      repairs->steps[b->step].sid));
}

/* Whether "a" can go on in every way that "b" can, at no greater cost */
static bool dominates(const struct path_repairs *repairs, const struct label *a,
		      const struct label *b)
{
	int spare = (a->max_segments - a->segments) - (b->max_segments - b->segments);

	if (a->bare != b->bare || a->sid_count > b->sid_count || a->arrived < b->arrived ||
	    a->crossed > b->crossed ||
	    (a->sid_count == b->sid_count && a->local_count > b->local_count))
		return false;
	if (!a->bare && (a->segments > b->segments || spare < 0 ||
			 !((spare && a->segments < b->segments) || has_room_of(repairs, a, b))))
		return false;

	if (a->clear || b->clear)
		return a->clear;
	for (size_t i = 0; i < repairs->clearance_count; i++)
		if (lure(repairs, &repairs->clearances[i], a->anchor) <
		    lure(repairs, &repairs->clearances[i], b->anchor))
			return false;
	return true;
}

/* False if the node has a label that is as good. */
static bool offer(struct path_repairs *repairs, uint32_t node, struct label label)
{
	uint32_t *link = &repairs->first_label[node];
	size_t count = 0;

	label.crossed |= node < repairs->query.closed_count && repairs->query.closed[node];
	if (label.crossed && !label.bare)
		return false;

	for (uint32_t i = *link; i != PATH_NONE; i = repairs->labels[i].next)
		if (dominates(repairs, &repairs->labels[i], &label))
			return false;

	while (*link != PATH_NONE) {
		const struct label *other = &repairs->labels[*link];

		if (dominates(repairs, &label, other)) {
			if (label.bare && label.sid_count == other->sid_count &&
			    label.local_count == other->local_count &&
			    label.segments >= other->segments && label.crossed == other->crossed)
				label.sooner = *link;
			*link = other->next;
		} else {
			link = &repairs->labels[*link].next;
			count++;
		}
	}
	if (count == NODE_LABELS_MAX)
		return false;

	*link = repairs->label_count;
	if (repairs->label_count == repairs->label_room) {
		repairs->label_room *= 2;
		repairs->labels = XREALLOC(MTYPE_OSPF6_GRAPH, repairs->labels,
					   repairs->label_room * sizeof(*repairs->labels));
	}
	label.next = PATH_NONE;
	repairs->labels[repairs->label_count++] = label;
	return true;
}

/* False if it would break a limit. The first segment is not in the SRH (H.Encaps.Red). */
static bool count_sid(const struct path_repairs *repairs, struct label *label,
		      const struct path_sid *sid)
{
	const struct path_sid *last = label->sid_count ? repairs->steps[label->step].sid : NULL;
	unsigned int most = label->max_segments;

	if (label->sid_count == PATH_SIDS_MAX)
		return false;

	label->sid_count++;
	label->local_count += sid->local;
	if (repairs->query.unlimited)
		return true;
	if (!path_sid_joins(last, sid, &label->room))
		label->segments++;
	most = MIN(most, (unsigned int)label->segments + sid->max_left);
	most = MIN(most, (unsigned int)(sid->max_listed + 1));
	label->max_segments = most;
	return label->segments <= most;
}

static void add_sid(struct path_repairs *repairs, struct label label, const struct path_sid *sid,
		    uint32_t node)
{
	if (label.bare || (sid->local && !label.arrived) || !count_sid(repairs, &label, sid))
		return;

	if (repairs->step_count == repairs->step_room) {
		repairs->step_room *= 2;
		repairs->steps = XREALLOC(MTYPE_OSPF6_GRAPH, repairs->steps,
					  repairs->step_room * sizeof(*repairs->steps));
	}
	repairs->steps[repairs->step_count] = (struct step){ sid, label.step };

	label.step = repairs->step_count;
	label.anchor = node;
	label.clear = is_clear(repairs, node);
	label.arrived = true;
	label.bare = sid->decapsulates;
	if (offer(repairs, node, label))
		repairs->step_count++;
}

/* Returns whether a label is left that can take another SID. */
static bool drop_outdone(struct path_repairs *repairs, uint32_t node)
{
	bool needed = !repairs->before_exact || repairs->before_exact[node], any = false;
	uint32_t *link = &repairs->first_label[node];

	while (*link != PATH_NONE) {
		struct label *label = &repairs->labels[*link];
		uint32_t other = needed || label->bare ? PATH_NONE : repairs->first_label[node];

		while (other != PATH_NONE && !outdoes(&repairs->labels[other], label))
			other = repairs->labels[other].next;
		if (other != PATH_NONE) {
			*link = label->next;
			continue;
		}
		any = any || !label->bare;
		link = &label->next;
	}
	return any;
}

/* Copies them, since offers change the node's list. */
static size_t labels_at(const struct path_repairs *repairs, uint32_t node,
			struct label labels[NODE_LABELS_MAX])
{
	size_t count = 0;

	for (uint32_t i = repairs->first_label[node]; i != PATH_NONE; i = repairs->labels[i].next)
		labels[count++] = repairs->labels[i];
	return count;
}

static bool is_on_a_new_path(const struct path_repairs *repairs, uint32_t from,
			     const struct path_edge *edge)
{
	return path_tree_has_edge(&repairs->tree, repairs->query.graph, repairs->query.weights,
				  from, edge);
}

static bool follows_a_new_path(const struct path_repairs *repairs, const struct path_sid *sid)
{
	const struct path_graph *graph = repairs->query.graph;
	const struct path_edge *edge = &graph->edges[sid->edge];

	if (!is_on_a_new_path(repairs, sid->router, edge))
		return false;
	if (!graph->nodes[edge->to].network)
		return true;

	for (uint32_t i = 0; i < graph->nodes[edge->to].edge_count; i++) {
		const struct path_edge *across = path_graph_edge(graph, edge->to, i);

		if (across->to == sid->neighbor)
			return is_on_a_new_path(repairs, edge->to, across);
	}
	return false;
}

static void use_sids(struct path_repairs *repairs, uint32_t node, bool of_adjacencies)
{
	struct label labels[NODE_LABELS_MAX];
	struct path_sid_list sids;
	size_t count;

	if (!drop_outdone(repairs, node))
		return;

	sids = repairs->query.sids_of(repairs->query.arg, node);
	count = labels_at(repairs, node, labels);
	for (uint32_t i = 0; i < sids.count; i++) {
		const struct path_sid *sid = &sids.items[i];

		if (of_adjacencies != (sid->edge != PATH_NONE) ||
		    (of_adjacencies && !follows_a_new_path(repairs, sid)))
			continue;
		for (size_t j = 0; j < count; j++)
			add_sid(repairs, labels[j], sid, of_adjacencies ? sid->neighbor : node);
	}
}

static void follow_routes(struct path_repairs *repairs, uint32_t node)
{
	const struct path_graph *graph = repairs->query.graph;
	struct label labels[NODE_LABELS_MAX];
	size_t count = labels_at(repairs, node, labels);

	for (uint32_t i = 0; i < graph->nodes[node].edge_count; i++) {
		const struct path_edge *edge = path_graph_edge(graph, node, i);
		struct path_origin next = { .node = edge->to };
		struct path_destination there = { .origins = &next, .count = 1 };

		if (!is_on_a_new_path(repairs, node, edge))
			continue;
		for (size_t j = 0; j < count; j++) {
			struct label label = labels[j];

			label.arrived = label.bare && label.anchor == node &&
					graph->nodes[edge->to].network;
			if (label.arrived || label.clear ||
			    is_safe(repairs, label.anchor, &there, repairs->tree.length[edge->to]))
				offer(repairs, edge->to, label);
		}
	}
}

/* Whether a new shortest path to the node takes the exit */
static bool leads_to(const struct path_repairs *repairs, uint32_t exit, uint32_t node)
{
	const struct path_hop *hop = &repairs->query.exits[exit].hop;
	const struct path_tree *tree = &repairs->tree;

	for (uint32_t i = 0; i < tree->hop_count; i++)
		if (tree->hops[i].edge == hop->edge && tree->hops[i].router == hop->router)
			return path_tree_uses_hop(tree, node, i);
	return false;
}

static void leave_root(struct path_repairs *repairs)
{
	for (uint32_t i = 0; i < repairs->query.exit_count; i++) {
		const struct path_exit *exit = &repairs->query.exits[i];
		struct label label = {
			.exit = i,
			.step = PATH_NONE,
			.anchor = exit->hop.router,
			.clear = is_clear(repairs, exit->hop.router),
			.sooner = PATH_NONE,
			.max_segments = MIN(exit->max_segments, PATH_SEGMENTS_MAX),
			.arrived = true,
		};

		if (!leads_to(repairs, i, label.anchor))
			continue;
		offer(repairs, label.anchor, label);
		label.bare = true;
		offer(repairs, label.anchor, label);
	}
}

static int turn_compare(const void *a, const void *b)
{
	const struct turn *x = a, *y = b;

	return x->key != y->key ? numcmp(x->key, y->key) : numcmp(x->node, y->node);
}

/* Nearest first, and a LAN before its routers. The graph may have more nodes by now. */
static void sort_turns(struct path_repairs *repairs)
{
	const struct path_tree *tree = &repairs->tree;

	repairs->turns = XMALLOC(MTYPE_OSPF6_GRAPH, tree->node_count * sizeof(struct turn));
	for (uint32_t node = 0; node < tree->node_count; node++) {
		bool is_router = !repairs->query.graph->nodes[node].network;

		if (tree->length[node] < PATH_LENGTH_MAX)
			repairs->turns[repairs->turn_count++] =
				(struct turn){ tree->length[node] << 1 | is_router, node };
	}
	qsort(repairs->turns, repairs->turn_count, sizeof(struct turn), turn_compare);
}

/*
 * For each hazard, the lure from which it competes for no destination at all. There is none if
 * it leads to a node that we have lost, whose offer of a prefix may beat the others by any sum.
 */
static void find_clear_lures(struct path_repairs *repairs)
{
	const struct path_tree *tree = &repairs->tree;

	repairs->clear_lures = XCALLOC(MTYPE_OSPF6_GRAPH,
				       (repairs->clearance_count + 1) * sizeof(int64_t));
	for (size_t i = 0; i < repairs->clearance_count; i++) {
		const struct path_clearance *clearance = &repairs->clearances[i];

		for (uint32_t node = 0; node < clearance->node_count; node++) {
			uint64_t length = path_tree_length(tree, node);
			int64_t enough;

			if (clearance->after[node] == PATH_LENGTH_INFINITE)
				continue;
			if (length == PATH_LENGTH_INFINITE) {
				XFREE(MTYPE_OSPF6_GRAPH, repairs->clear_lures);
				return;
			}
			enough = metric_of(length) - metric_of(clearance->after[node]) + 1;
			repairs->clear_lures[i] = MAX(repairs->clear_lures[i], enough);
		}
	}
}

/* For each node, whether it is one of the ends or on a new shortest path to one */
static bool *mark_ways_to(const struct path_repairs *repairs, const struct path_nodes *ends)
{
	const struct path_graph *graph = repairs->query.graph;
	bool *marks = XCALLOC(MTYPE_OSPF6_GRAPH, repairs->tree.node_count * sizeof(*marks));

	for (uint32_t turn = repairs->turn_count; ends->count && turn--;) {
		uint32_t node = repairs->turns[turn].node;

		marks[node] = path_nodes_have(ends, node);
		for (uint32_t i = 0; !marks[node] && i < graph->nodes[node].edge_count; i++) {
			const struct path_edge *edge = path_graph_edge(graph, node, i);

			marks[node] = marks[edge->to] && is_on_a_new_path(repairs, node, edge);
		}
	}
	return marks;
}

static void drop_unwanted_turns(struct path_repairs *repairs)
{
	bool *needed = mark_ways_to(repairs, repairs->query.wanted);
	uint32_t count = 0;

	for (uint32_t i = 0; i < repairs->turn_count; i++)
		if (needed[repairs->turns[i].node])
			repairs->turns[count++] = repairs->turns[i];
	repairs->turn_count = count;
	XFREE(MTYPE_OSPF6_GRAPH, needed);
}

static void prepare(struct path_repairs *repairs)
{
	struct path_nodes exact = {};

	sort_turns(repairs);
	if (repairs->query.wanted)
		drop_unwanted_turns(repairs);

	/* The way to an exact destination needs SIDs to its very end. */
	find_clear_lures(repairs);
	if (repairs->query.exact != PATH_NONE)
		path_nodes_add(&exact, repairs->query.exact);
	if (repairs->clear_lures)
		repairs->before_exact = mark_ways_to(repairs, &exact);
	path_nodes_fini(&exact);
	leave_root(repairs);
}

bool path_repairs_advance(struct path_repairs *repairs)
{
	uint32_t node;

	if (!repairs->turns)
		prepare(repairs);
	if (repairs->turn == repairs->turn_count)
		return false;

	node = repairs->turns[repairs->turn++].node;
	use_sids(repairs, node, false);
	if (!repairs->query.graph->nodes[node].no_transit) {
		use_sids(repairs, node, true);
		follow_routes(repairs, node);
	}
	return true;
}

struct path_repairs *path_repairs_search(const struct path_repair_query *query,
					 const struct path_hazards *hazards)
{
	struct path_repairs *repairs = path_repairs_new(query);

	for (size_t i = 0; i < hazards->count; i++)
		path_repairs_avoid(repairs, &hazards->items[i]);
	while (path_repairs_advance(repairs))
		continue;
	return repairs;
}

struct path_repairs *path_repairs_new(const struct path_repair_query *query)
{
	struct path_repairs *repairs = XCALLOC(MTYPE_OSPF6_GRAPH, sizeof(*repairs));
	size_t size = query->graph->node_count * sizeof(*repairs->first_label);

	repairs->query = *query;
	path_spf(query->graph,
		 &(struct path_query){ .root = query->root, .weights = query->weights },
		 &repairs->tree);

	repairs->first_label = XMALLOC(MTYPE_OSPF6_GRAPH, size);
	memset(repairs->first_label, 0xff, size);

	repairs->label_room = repairs->step_room = query->graph->node_count;
	repairs->labels = XMALLOC(MTYPE_OSPF6_GRAPH, repairs->label_room * sizeof(struct label));
	repairs->steps = XMALLOC(MTYPE_OSPF6_GRAPH, repairs->step_room * sizeof(struct step));
	return repairs;
}

void path_repairs_avoid(struct path_repairs *repairs, const struct path_hazard *hazard)
{
	repairs->clearances =
		XREALLOC(MTYPE_OSPF6_GRAPH, repairs->clearances,
			 (repairs->clearance_count + 1) * sizeof(*repairs->clearances));
	path_clearance_measure(&repairs->clearances[repairs->clearance_count++], hazard);
}

struct path_outlook path_repairs_take_outlook(struct path_repairs *repairs)
{
	struct path_outlook outlook = { repairs->tree, repairs->clearance_count,
					repairs->clearances };

	memset(&repairs->tree, 0, sizeof(repairs->tree));
	repairs->clearance_count = 0;
	repairs->clearances = NULL;
	return outlook;
}

void path_repairs_free(struct path_repairs **pointer)
{
	struct path_repairs *repairs = *pointer;
	struct path_outlook outlook;

	if (!repairs)
		return;

	outlook = path_repairs_take_outlook(repairs);
	path_outlook_fini(&outlook);
	XFREE(MTYPE_OSPF6_GRAPH, repairs->first_label);
	XFREE(MTYPE_OSPF6_GRAPH, repairs->clear_lures);
	XFREE(MTYPE_OSPF6_GRAPH, repairs->before_exact);
	XFREE(MTYPE_OSPF6_GRAPH, repairs->labels);
	XFREE(MTYPE_OSPF6_GRAPH, repairs->steps);
	XFREE(MTYPE_OSPF6_GRAPH, repairs->turns);
	XFREE(MTYPE_OSPF6_GRAPH, *pointer);
}

static uint64_t shortest_length(const struct path_repairs *repairs,
				const struct path_destination *destination)
{
	uint64_t shortest = PATH_LENGTH_INFINITE;

	for (size_t i = 0; i < destination->count; i++)
		if (length_to(repairs, &destination->origins[i]) < shortest)
			shortest = length_to(repairs, &destination->origins[i]);
	return shortest;
}

static bool delivers(const struct path_repairs *repairs, const struct label *label,
		     const struct path_destination *destination, uint64_t length)
{
	if (!label->bare || (label->crossed && destination->labelled))
		return false;
	return label->arrived ||
	       (!destination->exact && is_safe(repairs, label->anchor, destination, length));
}

static bool is_shorter(const struct label *a, const struct label *b)
{
	if (a->sid_count != b->sid_count)
		return a->sid_count < b->sid_count;
	return a->segments != b->segments ? a->segments < b->segments
					  : a->local_count < b->local_count;
}

enum path_outcome path_repairs_find(const struct path_repairs *repairs,
				    const struct path_destination *destination,
				    struct path_repair *repair)
{
	uint64_t length = shortest_length(repairs, destination);
	const struct label *best = NULL;
	uint32_t step;

	if (length == PATH_LENGTH_INFINITE)
		return PATH_NO_WAY;

	for (size_t i = 0; i < destination->count; i++) {
		if (length_to(repairs, &destination->origins[i]) != length)
			continue;
		for (uint32_t j = repairs->first_label[destination->origins[i].node];
		     j != PATH_NONE; j = repairs->labels[j].next)
			if ((!best || is_shorter(&repairs->labels[j], best)) &&
			    delivers(repairs, &repairs->labels[j], destination, length))
				best = &repairs->labels[j];
	}
	if (!best)
		return PATH_NO_SIDS;

	/* Repairs that end early are shared by more routes, and so are fewer to install. */
	while (!destination->exact && best->sooner != PATH_NONE &&
	       is_safe(repairs, repairs->labels[best->sooner].anchor, destination, length))
		best = &repairs->labels[best->sooner];

	repair->exit = best->exit;
	repair->sid_count = best->sid_count;
	step = best->step;
	for (size_t i = repair->sid_count; i--; step = repairs->steps[step].previous)
		repair->sids[i] = repairs->steps[step].sid;
	return PATH_REPAIRED;
}

bool path_repairs_exit_is_safe(const struct path_repairs *repairs,
			       const struct path_destination *destination, uint32_t exit)
{
	const struct path_hop *hop = &repairs->query.exits[exit].hop;
	uint64_t length = shortest_length(repairs, destination);

	for (size_t i = 0; i < destination->count; i++) {
		const struct path_origin *origin = &destination->origins[i];
		struct label label = { .anchor = hop->router,
				       .bare = true,
				       .arrived = origin->node == hop->router };

		if (length_to(repairs, origin) == length && leads_to(repairs, exit, origin->node) &&
		    delivers(repairs, &label, destination, length))
			return true;
	}
	return false;
}
