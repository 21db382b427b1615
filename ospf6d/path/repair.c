// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Segment lists that follow the new shortest paths, whichever routes the other routers have.
 *
 * The problem. After a failure, the root (the PLR of RFC 9855) wants packets on the new shortest
 * paths, while the other routers still forward by their old routes. A stretch from X to Y of a
 * new shortest path needs no SID only if no old shortest path from X to Y meets a hazard, that
 * is, the failed link or node H:
 *
 *     old(X, H) + old(H, Y) > new(root, Y) - new(root, X)
 *
 * With a neighbor of the root as X, the Ys that pass are its P-space. With the destination as Y,
 * the Xs that pass are the Q-space. Neither set is ever built. One reverse and one forward search
 * from each hazard give old(X, H) and old(H, Y) for all nodes, one search from the root gives
 * new(), and is_safe() then tests any pair.
 *
 * The search. A trail is one state in which a packet can arrive at a node: its first hop, its
 * SIDs so far, and its anchor, the node at which the last SID left it. The anchor is the X above.
 * The nodes are taken nearest first, so all of a node's trails are known at its turn. Each goes on:
 *
 *   - by a SID of the node itself, which makes the node its anchor;
 *   - by an adjacency SID along a new shortest path, which makes the neighbor its anchor;
 *   - without a SID along a new shortest path, if the inequality holds for the next node.
 *
 * A SID that decapsulates makes the trail bare, after which it takes no more. A trail is dropped
 * if it breaks an MSD, or if another at its node is as good in every respect, so few are left.
 * The repair for a destination is the bare trail with the fewest SIDs at its nearest origins. One
 * pass thus serves all destinations.
 *
 * An example, in which the link from S to D fails. All costs are 1, but for B-C:
 *
 *         S ---x--- D          node             A   B   C   D
 *         |         |          new(S, node)     1   2   7   8
 *         A -- B -- C          old(node, H)     1   2   2   1     to the link's end at S
 *                5             old(H, node)     3   4   2   1     over the link, and on
 *
 *   A  S starts two trails, both with A as the anchor: a bare one, and one that may take SIDs.
 *   B  1 + 4 > 2 - 1, so B is in A's P-space, and both trails arrive without a SID.
 *   C  1 + 2 > 7 - 1 is false: A would send the packet back to S. With B as the anchor,
 *      2 + 2 > 7 - 2 is false too. Only the trail that takes B's End.X SID for C arrives, with C
 *      as its anchor. A SID of C that decapsulates then makes it bare.
 *   D  2 + 1 > 8 - 7, so C is in D's Q-space, and the bare trail arrives.
 *
 * So the repair for D is: first hop A, then B's End.X SID for C, then C's End.DT6 SID. If that
 * End.X SID has the USD flavor, it decapsulates too, and is the only SID.
 */

#include <zebra.h>

#include "ospf6d/path/repair.h"

/* A few are usual. The bound is for topologies made to hurt. */
#define NODE_TRAILS_MAX 64

/* A SID of some repair, and the one before it */
struct step {
	const struct path_sid *sid;
	uint32_t previous;
};

/* One state in which a packet can arrive at a node */
struct trail {
	uint32_t next;
	uint32_t exit;
	uint32_t step;

	/* From here on it has followed the routers' own routes. */
	uint32_t anchor;

	/* A bare trail that it displaced: as many SIDs, but the last of them sooner */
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
	bool safe_for_all;
};

struct turn {
	uint64_t key;
	uint32_t node;
};

struct path_repairs {
	struct path_repair_query query;
	const struct path_tree *tree;

	/* Where there is no cache: the tree, and a darr array with a cache for each hazard */
	struct path_tree own_tree;
	struct path_cache *own_caches;

	/* A darr array */
	struct path_hazard_spf *hazard_spfs;

	/* For each node */
	uint32_t *first_trail;

	/* For each hazard, see find_q_bounds(). NULL if no trail can be safe for all. */
	int64_t *q_bounds;

	/* The nodes on new shortest paths to the wanted ones, and to the exact one */
	struct path_nodes needed;
	struct path_nodes before_exact;

	/* darr arrays, whose members name each other by index */
	struct trail *trails;
	struct step *steps;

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

/* new(root, X) + old(X, H): the terms of the inequality that depend on the anchor alone */
static int64_t cost_to_hazard(const struct path_repairs *repairs,
			      const struct path_hazard_spf *hazard_spf, uint32_t node)
{
	uint64_t before = path_hazard_before(hazard_spf, node);

	if (before == PATH_LENGTH_INFINITE)
		return INT64_MAX / 2;
	return metric_of(repairs->tree->length[node]) + metric_of(before);
}

static uint64_t length_to(const struct path_repairs *repairs, const struct path_origin *origin)
{
	uint64_t length = path_tree_length(repairs->tree, origin->node);

	if (length == PATH_LENGTH_INFINITE)
		return length;
	return length + ((uint64_t)origin->cost << PATH_LENGTH_SHIFT);
}

/* The inequality: whether an anchor on a new shortest path of this length is in the Q-space */
static bool is_safe(const struct path_repairs *repairs, uint32_t anchor,
		    const struct path_destination *destination, uint64_t length)
{
	for (size_t i = 0; i < darr_len(repairs->hazard_spfs); i++) {
		const struct path_hazard_spf *hazard_spf = &repairs->hazard_spfs[i];
		int64_t through = cost_to_hazard(repairs, hazard_spf, anchor);

		for (size_t j = 0; j < destination->count; j++) {
			const struct path_origin *origin = &destination->origins[j];
			uint64_t after = path_hazard_after(hazard_spf, origin->node);

			if (after != PATH_LENGTH_INFINITE &&
			    through + metric_of(after) + origin->cost <= metric_of(length))
				return false;
		}
	}
	return true;
}

/* Whether the anchor is in the Q-space of every destination beyond it */
static bool is_safe_for_all(const struct path_repairs *repairs, uint32_t anchor)
{
	for (size_t i = 0; repairs->q_bounds && i < darr_len(repairs->hazard_spfs); i++)
		if (cost_to_hazard(repairs, &repairs->hazard_spfs[i], anchor) <
		    repairs->q_bounds[i])
			return false;
	return repairs->q_bounds;
}

/* Whether "a" is a whole repair from here on, and no worse than any that "b" can become */
static bool outdoes(const struct trail *a, const struct trail *b)
{
	if (!a->bare || !a->safe_for_all || a->crossed || b->bare)
		return false;
	if (a->sid_count != b->sid_count + 1)
		return a->sid_count <= b->sid_count;
	return a->segments <= b->segments + !b->room && a->local_count <= b->local_count;
}

static bool has_room_of(const struct path_repairs *repairs, const struct trail *a,
			const struct trail *b)
{
	return !b->room || (a->room >= b->room && path_sid_same_block(repairs->steps[a->step].sid,
								      repairs->steps[b->step].sid));
}

/* Whether "a" can go on in every way that "b" can, at no greater cost */
static bool dominates(const struct path_repairs *repairs, const struct trail *a,
		      const struct trail *b)
{
	int spare = (a->max_segments - a->segments) - (b->max_segments - b->segments);

	if (a->bare != b->bare || a->sid_count > b->sid_count || a->arrived < b->arrived ||
	    a->crossed > b->crossed ||
	    (a->sid_count == b->sid_count && a->local_count > b->local_count))
		return false;
	if (!a->bare && (a->segments > b->segments || spare < 0 ||
			 !((spare && a->segments < b->segments) || has_room_of(repairs, a, b))))
		return false;

	if (a->safe_for_all || b->safe_for_all)
		return a->safe_for_all;
	for (size_t i = 0; i < darr_len(repairs->hazard_spfs); i++)
		if (cost_to_hazard(repairs, &repairs->hazard_spfs[i], a->anchor) <
		    cost_to_hazard(repairs, &repairs->hazard_spfs[i], b->anchor))
			return false;
	return true;
}

/* False if the node has a trail that is as good. */
static bool add_trail(struct path_repairs *repairs, uint32_t node, struct trail trail)
{
	uint32_t *link = &repairs->first_trail[node];
	size_t count = 0;

	trail.crossed |= repairs->query.is_closed &&
			 repairs->query.is_closed(repairs->query.arg, node);
	if (trail.crossed && !trail.bare)
		return false;

	for (uint32_t i = *link; i != PATH_NONE; i = repairs->trails[i].next)
		if (dominates(repairs, &repairs->trails[i], &trail))
			return false;

	while (*link != PATH_NONE) {
		const struct trail *other = &repairs->trails[*link];

		if (dominates(repairs, &trail, other)) {
			if (trail.bare && trail.sid_count == other->sid_count &&
			    trail.local_count == other->local_count &&
			    trail.segments >= other->segments && trail.crossed == other->crossed)
				trail.sooner = *link;
			*link = other->next;
		} else {
			link = &repairs->trails[*link].next;
			count++;
		}
	}
	if (count == NODE_TRAILS_MAX)
		return false;

	*link = darr_len(repairs->trails);
	trail.next = PATH_NONE;
	darr_push(repairs->trails, trail);
	return true;
}

/* False if it would break a limit. The first segment is not in the SRH (H.Encaps.Red). */
static bool count_sid(const struct path_repairs *repairs, struct trail *trail,
		      const struct path_sid *sid)
{
	const struct path_sid *last = trail->sid_count ? repairs->steps[trail->step].sid : NULL;
	unsigned int most = trail->max_segments;
	bool is_followed = repairs->query.is_followed;

	if (trail->sid_count == PATH_SIDS_MAX)
		return false;

	trail->sid_count++;
	trail->local_count += sid->local;
	if (repairs->query.unlimited)
		return true;
	if (!path_sid_joins(last, sid, &trail->room))
		trail->segments++;
	most = MIN(most, (unsigned int)trail->segments + sid->max_left);
	most = MIN(most, (unsigned int)MAX(sid->max_listed + 1 - is_followed, 0));
	trail->max_segments = most;
	return (unsigned int)(trail->segments + is_followed) <= most;
}

static void add_sid(struct path_repairs *repairs, struct trail trail, const struct path_sid *sid,
		    uint32_t node)
{
	if (trail.bare || (sid->local && !trail.arrived) || !count_sid(repairs, &trail, sid))
		return;

	*darr_append(repairs->steps) = (struct step){ sid, trail.step };
	trail.step = darr_lasti(repairs->steps);
	trail.anchor = node;
	trail.safe_for_all = is_safe_for_all(repairs, node);
	trail.arrived = true;
	trail.bare = sid->decapsulates;
	if (!add_trail(repairs, node, trail))
		darr_setlen(repairs->steps, trail.step);
}

/* Returns whether a trail is left that can take another SID. */
static bool drop_outdone(struct path_repairs *repairs, uint32_t node)
{
	bool needed = !repairs->q_bounds || path_nodes_have(&repairs->before_exact, node);
	bool any = false;
	uint32_t *link = &repairs->first_trail[node];

	while (*link != PATH_NONE) {
		struct trail *trail = &repairs->trails[*link];
		uint32_t other = needed || trail->bare ? PATH_NONE : repairs->first_trail[node];

		while (other != PATH_NONE && !outdoes(&repairs->trails[other], trail))
			other = repairs->trails[other].next;
		if (other != PATH_NONE) {
			*link = trail->next;
			continue;
		}
		any = any || !trail->bare;
		link = &trail->next;
	}
	return any;
}

/* Copies them, since add_trail() changes the node's list. */
static size_t trails_at(const struct path_repairs *repairs, uint32_t node,
			struct trail trails[NODE_TRAILS_MAX])
{
	size_t count = 0;

	for (uint32_t i = repairs->first_trail[node]; i != PATH_NONE; i = repairs->trails[i].next)
		trails[count++] = repairs->trails[i];
	return count;
}

static bool is_on_a_new_path(const struct path_repairs *repairs, uint32_t from,
			     const struct path_edge *edge)
{
	return path_tree_has_edge(repairs->tree, repairs->query.graph, repairs->query.weights,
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
	struct trail trails[NODE_TRAILS_MAX];
	struct path_sid_list sids;
	size_t count;

	if (!drop_outdone(repairs, node))
		return;

	sids = repairs->query.sids_of(repairs->query.arg, node);
	count = trails_at(repairs, node, trails);
	for (uint32_t i = 0; i < sids.count; i++) {
		const struct path_sid *sid = &sids.items[i];

		if (of_adjacencies != (sid->edge != PATH_NONE) ||
		    (of_adjacencies && !follows_a_new_path(repairs, sid)))
			continue;
		for (size_t j = 0; j < count; j++)
			add_sid(repairs, trails[j], sid, of_adjacencies ? sid->neighbor : node);
	}
}

static void follow_routes(struct path_repairs *repairs, uint32_t node)
{
	const struct path_graph *graph = repairs->query.graph;
	struct trail trails[NODE_TRAILS_MAX];
	size_t count = trails_at(repairs, node, trails);

	for (uint32_t i = 0; i < graph->nodes[node].edge_count; i++) {
		const struct path_edge *edge = path_graph_edge(graph, node, i);
		struct path_origin next = { .node = edge->to };
		struct path_destination there = { .origins = &next, .count = 1 };

		if (!is_on_a_new_path(repairs, node, edge) ||
		    (repairs->query.wanted && !path_nodes_have(&repairs->needed, edge->to)))
			continue;
		for (size_t j = 0; j < count; j++) {
			struct trail trail = trails[j];

			trail.arrived = trail.bare && trail.anchor == node &&
					graph->nodes[edge->to].network;
			if (trail.arrived || trail.safe_for_all ||
			    is_safe(repairs, trail.anchor, &there, repairs->tree->length[edge->to]))
				add_trail(repairs, edge->to, trail);
		}
	}
}

/* Whether a new shortest path to the node takes the exit */
static bool leads_to(const struct path_repairs *repairs, uint32_t exit, uint32_t node)
{
	const struct path_hop *hop = &repairs->query.exits[exit].hop;
	const struct path_tree *tree = repairs->tree;

	for (uint32_t i = 0; i < tree->hop_count; i++)
		if (tree->hops[i].edge == hop->edge && tree->hops[i].router == hop->router)
			return path_tree_uses_hop(tree, node, i);
	return false;
}

static void leave_root(struct path_repairs *repairs)
{
	for (uint32_t i = 0; i < repairs->query.exit_count; i++) {
		const struct path_exit *exit = &repairs->query.exits[i];
		struct trail trail = {
			.exit = i,
			.step = PATH_NONE,
			.anchor = exit->hop.router,
			.safe_for_all = is_safe_for_all(repairs, exit->hop.router),
			.sooner = PATH_NONE,
			.max_segments = MIN(exit->max_segments, PATH_SEGMENTS_MAX),
			.arrived = true,
		};

		if (!leads_to(repairs, i, trail.anchor))
			continue;
		add_trail(repairs, trail.anchor, trail);
		trail.bare = true;
		add_trail(repairs, trail.anchor, trail);
	}
}

static int turn_compare(const void *a, const void *b)
{
	const struct turn *x = a, *y = b;

	return x->key != y->key ? numcmp(x->key, y->key) : numcmp(x->node, y->node);
}

static bool is_reached(const struct path_repairs *repairs, uint32_t node)
{
	return path_tree_length(repairs->tree, node) < PATH_LENGTH_MAX;
}

/* Nearest first, and a LAN before its routers. The graph may have more nodes by now. */
static void sort_turns(struct path_repairs *repairs)
{
	const struct path_nodes *only = repairs->query.wanted ? &repairs->needed : NULL;
	uint32_t count = only ? only->count : repairs->tree->node_count;

	repairs->turns = XMALLOC(MTYPE_OSPF6_GRAPH, (count + 1) * sizeof(struct turn));
	for (uint32_t i = 0; i < count; i++) {
		uint32_t node = only ? only->items[i] : i;
		bool is_router = !repairs->query.graph->nodes[node].network;

		if (is_reached(repairs, node))
			repairs->turns[repairs->turn_count++] =
				(struct turn){ repairs->tree->length[node] << 1 | is_router, node };
	}
	qsort(repairs->turns, repairs->turn_count, sizeof(struct turn), turn_compare);
}

/*
 * For each hazard, the least cost_to_hazard() with which the inequality holds for every wanted
 * node, and so for those before them. There is none if the hazard leads to a node that we have
 * lost, since that node's metric for a prefix may beat the others by any amount.
 */
static void find_q_bounds(struct path_repairs *repairs)
{
	const struct path_nodes *only = repairs->query.wanted;
	uint32_t count = only ? only->count : repairs->query.graph->node_count;

	repairs->q_bounds = XCALLOC(MTYPE_OSPF6_GRAPH,
				    (darr_len(repairs->hazard_spfs) + 1) * sizeof(int64_t));
	for (size_t i = 0; i < darr_len(repairs->hazard_spfs); i++) {
		for (uint32_t j = 0; j < count; j++) {
			uint32_t node = only ? only->items[j] : j;
			uint64_t after = path_hazard_after(&repairs->hazard_spfs[i], node);
			uint64_t length = path_tree_length(repairs->tree, node);

			if (after == PATH_LENGTH_INFINITE ||
			    (length == PATH_LENGTH_INFINITE && repairs->query.quick))
				continue;
			if (length == PATH_LENGTH_INFINITE) {
				XFREE(MTYPE_OSPF6_GRAPH, repairs->q_bounds);
				return;
			}
			repairs->q_bounds[i] = MAX(repairs->q_bounds[i],
						   metric_of(length) - metric_of(after) + 1);
		}
	}
}

/* A router may have several edges onto a LAN. */
static bool comes_before(const struct path_repairs *repairs, uint32_t node,
			 const struct path_edge *out)
{
	const struct path_graph *graph = repairs->query.graph;

	if (out->back == PATH_NONE)
		return false;
	if (!graph->nodes[node].network)
		return is_on_a_new_path(repairs, out->to, path_graph_edge(graph, out->to, out->back));

	for (uint32_t i = 0; i < graph->nodes[out->to].edge_count; i++) {
		const struct path_edge *in = path_graph_edge(graph, out->to, i);

		if (in->to == node && is_on_a_new_path(repairs, out->to, in))
			return true;
	}
	return false;
}

/* Adds the node, and those on the new shortest paths to it. */
static void add_paths_to(const struct path_repairs *repairs, uint32_t end, struct path_nodes *nodes)
{
	const struct path_graph *graph = repairs->query.graph;
	uint32_t done = nodes->count;

	if (is_reached(repairs, end))
		path_nodes_add(nodes, end);
	for (; done < nodes->count; done++) {
		uint32_t node = nodes->items[done];

		for (uint32_t i = 0; i < graph->nodes[node].edge_count; i++) {
			const struct path_edge *out = path_graph_edge(graph, node, i);

			if (!path_nodes_have(nodes, out->to) && comes_before(repairs, node, out))
				path_nodes_add(nodes, out->to);
		}
	}
}

static void begin_search(struct path_repairs *repairs)
{
	const struct path_nodes *wanted = repairs->query.wanted;
	size_t size = repairs->tree->node_count * sizeof(*repairs->first_trail);

	for (uint32_t i = 0; wanted && i < wanted->count; i++)
		add_paths_to(repairs, wanted->items[i], &repairs->needed);
	sort_turns(repairs);
	if (!repairs->query.all_are_exact)
		find_q_bounds(repairs);

	/* The path to an exact destination needs SIDs to its very end. */
	add_paths_to(repairs, repairs->query.exact, &repairs->before_exact);

	repairs->first_trail = XMALLOC(MTYPE_OSPF6_GRAPH, size);
	memset(repairs->first_trail, 0xff, size);
	darr_ensure_cap(repairs->trails, repairs->turn_count + 1);
	leave_root(repairs);
}

bool path_repairs_advance(struct path_repairs *repairs)
{
	uint32_t node;

	if (!repairs->turns)
		begin_search(repairs);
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

struct path_repairs *path_repairs_new(const struct path_repair_query *query)
{
	struct path_repairs *repairs = XCALLOC(MTYPE_OSPF6_GRAPH, sizeof(*repairs));

	repairs->query = *query;
	repairs->tree = query->tree ? query->tree : &repairs->own_tree;
	if (!query->tree)
		path_spf(query->graph,
			 &(struct path_query){ .root = query->root, .weights = query->weights },
			 &repairs->own_tree);
	return repairs;
}

void path_repairs_avoid(struct path_repairs *repairs, const struct path_hazard *hazard,
			struct path_cache *cache)
{
	if (!cache) {
		cache = darr_appendz(repairs->own_caches);
		path_cache_rebase(cache, hazard->graph, hazard->weights);
	}
	darr_push(repairs->hazard_spfs, path_cache_hazard(cache, hazard));
}

struct path_repairs *path_repairs_prepare(const struct path_repair_query *query,
					  const struct path_hazard *hazards)
{
	struct path_repairs *repairs = path_repairs_new(query);

	for (size_t i = 0; i < darr_len(hazards); i++)
		path_repairs_avoid(repairs, &hazards[i], NULL);
	return repairs;
}

void path_repairs_free(struct path_repairs **pointer)
{
	struct path_repairs *repairs = *pointer;
	struct path_cache *cache;

	if (!repairs)
		return;

	darr_foreach_p (repairs->own_caches, cache)
		path_cache_empty(cache);
	darr_free(repairs->own_caches);
	darr_free(repairs->hazard_spfs);
	path_tree_fini(&repairs->own_tree);
	XFREE(MTYPE_OSPF6_GRAPH, repairs->first_trail);
	XFREE(MTYPE_OSPF6_GRAPH, repairs->q_bounds);
	path_nodes_fini(&repairs->needed);
	path_nodes_fini(&repairs->before_exact);
	darr_free(repairs->trails);
	darr_free(repairs->steps);
	XFREE(MTYPE_OSPF6_GRAPH, repairs->turns);
	XFREE(MTYPE_OSPF6_GRAPH, *pointer);
}

bool path_repairs_can_serve(const struct path_repairs *repairs,
			    const struct path_destination *destination)
{
	size_t lost = 0;

	for (size_t i = 0; i < destination->count; i++)
		lost += length_to(repairs, &destination->origins[i]) == PATH_LENGTH_INFINITE;
	return !repairs->query.quick || !lost || lost == destination->count;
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

static bool delivers(const struct path_repairs *repairs, const struct trail *trail,
		     const struct path_destination *destination, uint64_t length)
{
	if (!trail->bare || (trail->crossed && destination->labelled))
		return false;
	return trail->arrived ||
	       (!destination->exact && is_safe(repairs, trail->anchor, destination, length));
}

static bool is_shorter(const struct trail *a, const struct trail *b)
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
	const struct trail *best = NULL;
	uint32_t step;

	if (length == PATH_LENGTH_INFINITE)
		return PATH_UNREACHABLE;

	for (size_t i = 0; i < destination->count; i++) {
		if (length_to(repairs, &destination->origins[i]) != length)
			continue;
		for (uint32_t j = repairs->first_trail[destination->origins[i].node];
		     j != PATH_NONE; j = repairs->trails[j].next)
			if ((!best || is_shorter(&repairs->trails[j], best)) &&
			    delivers(repairs, &repairs->trails[j], destination, length))
				best = &repairs->trails[j];
	}
	if (!best)
		return PATH_NO_SIDS;

	/* Repairs that end early are shared by more routes, and so are fewer to install. */
	while (!destination->exact && best->sooner != PATH_NONE &&
	       is_safe(repairs, repairs->trails[best->sooner].anchor, destination, length))
		best = &repairs->trails[best->sooner];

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
		struct trail trail = { .anchor = hop->router,
				       .bare = true,
				       .arrived = origin->node == hop->router };

		if (length_to(repairs, origin) == length && leads_to(repairs, exit, origin->node) &&
		    delivers(repairs, &trail, destination, length))
			return true;
	}
	return false;
}
