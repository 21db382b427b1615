// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a segment list rests on.
 *
 * The root's own trees are kept up to date, so they tell when a new path from the root joins the
 * list's. No tree is kept for a later segment, from X to the router Z of its SID. But a path from
 * X over a node V that is as short as theirs gives, by the triangle inequality,
 *
 *     root(V) + length(V, Z) <= root(X) + length(X, Z)
 *
 * The right side is the funnel's horizon. So only the nodes within that ellipse matter, and the
 * others only when they move into it.
 */

#include <zebra.h>

#include "darr.h"

#include "ospf6d/path/footprint.h"

#define WORD_BITS 64

/* NOLINTBEGIN(clang-analyzer-core.NullDereference): a darr that has grown is not NULL */
static void grow(uint64_t **set, size_t words)
{
	if (darr_len(*set) < words)
		darr_append_nz(*set, words - darr_len(*set));
}

static void add(uint64_t **set, uint32_t node)
{
	grow(set, node / WORD_BITS + 1);
	(*set)[node / WORD_BITS] |= 1ULL << (node % WORD_BITS);
}
/* NOLINTEND(clang-analyzer-core.NullDereference) */

void path_footprint_add(struct path_footprint *footprint, uint32_t node)
{
	add(&footprint->near, node);
}

void path_footprint_add_rim(struct path_footprint *footprint, const struct path_funnel *funnel)
{
	for (size_t i = 0; i < darr_len(funnel->seen); i++) {
		uint32_t node = funnel->seen[i];
		uint64_t before = path_tree_length(funnel->from_root, node);

		if (!i || (before != PATH_LENGTH_INFINITE &&
			   before + funnel->tree.length[node] <= funnel->horizon))
			add(&footprint->near, node);
	}
}

static void raise_length(struct path_footprint *footprint, size_t word, uint64_t length)
{
	grow(&footprint->lengths, word + 1);
	footprint->lengths[word] = MAX(footprint->lengths[word], length);
}

void path_footprint_add_inside(struct path_footprint *footprint, const struct path_funnel *funnel)
{
	path_footprint_add_rim(footprint, funnel);
	for (size_t i = 0; i < darr_len(funnel->settled); i++) {
		uint32_t node = funnel->settled[i];
		uint64_t left = funnel->tree.length[node];

		if (left > funnel->horizon)
			continue;
		add(&footprint->reach, node);
		raise_length(footprint, node / WORD_BITS, funnel->horizon - left);
	}
}

static void unite(uint64_t **set, const uint64_t *other)
{
	grow(set, darr_len(other));
	for (size_t i = 0; i < darr_len(other); i++)
		(*set)[i] |= other[i];
}

void path_footprint_merge(struct path_footprint *footprint, const struct path_footprint *other)
{
	unite(&footprint->near, other->near);
	unite(&footprint->reach, other->reach);
	for (size_t i = 0; i < darr_len(other->lengths); i++)
		raise_length(footprint, i, other->lengths[i]);
	footprint->radius = MAX(footprint->radius, other->radius);
}

void path_footprint_fini(struct path_footprint *footprint)
{
	darr_free(footprint->near);
	darr_free(footprint->reach);
	darr_free(footprint->lengths);
	memset(footprint, 0, sizeof(*footprint));
}

/* Frees the set. */
static struct path_impact_word *words_of(uint64_t *set)
{
	struct path_impact_word *words = NULL;

	for (uint32_t i = 0; i < darr_len(set); i++)
		if (set[i])
			*darr_append(words) = (struct path_impact_word){ i, set[i] };
	darr_free(set);
	return words;
}

static void add_one(struct path_impact *impact, uint64_t **set, const struct path_tree *by_cost,
		    uint32_t node)
{
	uint64_t length = path_tree_length(by_cost, node);

	add(set, node);
	if (length != PATH_LENGTH_INFINITE)
		impact->least_cost = MIN(impact->least_cost, length >> PATH_LENGTH_SHIFT);
}

static void add_around(struct path_impact *impact, uint64_t **set, const struct path_graph *graph,
		       const struct path_tree *by_cost, const struct path_nodes *nodes)
{
	for (uint32_t i = 0; i < nodes->count; i++) {
		uint32_t node = nodes->items[i];

		add_one(impact, set, by_cost, node);
		for (uint32_t j = 0; j < graph->nodes[node].edge_count; j++)
			add_one(impact, set, by_cost, path_graph_edge(graph, node, j)->to);
	}
}

void path_impact_init(struct path_impact *impact, const struct path_graph *graph,
		      const struct path_nodes *changed, const struct path_tree *by_cost,
		      const struct path_nodes *moved, const struct path_tree *from_root)
{
	uint64_t *all = NULL, *only_moved = NULL;

	*impact = (struct path_impact){ .least_cost = PATH_COST_INFINITE, .from_root = from_root };
	add_around(impact, &all, graph, by_cost, changed);
	add_around(impact, &all, graph, by_cost, moved);
	for (uint32_t i = 0; i < moved->count; i++)
		add(&only_moved, moved->items[i]);
	impact->changed = words_of(all);
	impact->moved = words_of(only_moved);
}

void path_impact_fini(struct path_impact *impact)
{
	darr_free(impact->changed);
	darr_free(impact->moved);
}

static uint64_t common_bits(const struct path_impact_word *word, const uint64_t *set)
{
	return word->index < darr_len(set) ? word->bits & set[word->index] : 0;
}

bool path_impact_hits(const struct path_impact *impact, const struct path_footprint *footprint)
{
	const struct path_impact_word *word;

	if (impact->least_cost < footprint->radius)
		return true;

	darr_foreach_p (impact->changed, word)
		if (common_bits(word, footprint->near))
			return true;

	darr_foreach_p (impact->moved, word) {
		for (uint64_t bits = common_bits(word, footprint->reach); bits; bits &= bits - 1) {
			uint32_t node = word->index * WORD_BITS + __builtin_ctzll(bits);

			if (path_tree_length(impact->from_root, node) <=
			    footprint->lengths[word->index])
				return true;
		}
	}
	return false;
}
