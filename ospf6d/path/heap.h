// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The nodes that a search has yet to leave, nearest first. Its memory is the tree's.
 */

#ifndef OSPF6_PATH_HEAP_H
#define OSPF6_PATH_HEAP_H

#include "ospf6d/path/tree.h"

#define PATH_HEAP_ARITY 4

/* The position of a node that has been taken. One that was never offered has all ones. */
#define PATH_SETTLED (UINT32_MAX - 1)

/*
 * The key is the length, then a bit for coming late. The step from a LAN to a router is free,
 * so at one length routers come late, to have all their first hops before they pass them on.
 * In reverse the free step leads to the LAN, and LANs come late.
 */
struct path_heap_entry {
	uint64_t key;
	uint32_t node;
};

struct path_heap {
	struct path_tree *tree;
	uint32_t count;
};

static inline void path_heap_place(struct path_tree *tree, uint32_t position,
				   struct path_heap_entry entry)
{
	tree->heap[position] = entry;
	tree->heap_position[entry.node] = position;
}

/* Adds the node, or moves it up to its shorter length. */
static inline void path_heap_push(struct path_heap *heap, uint32_t node, bool late)
{
	struct path_tree *tree = heap->tree;
	uint32_t position = tree->heap_position[node];
	struct path_heap_entry entry = { tree->length[node] << 1 | late, node };

	if (position >= PATH_SETTLED)
		position = heap->count++;

	while (position && tree->heap[(position - 1) / PATH_HEAP_ARITY].key > entry.key) {
		path_heap_place(tree, position, tree->heap[(position - 1) / PATH_HEAP_ARITY]);
		position = (position - 1) / PATH_HEAP_ARITY;
	}
	path_heap_place(tree, position, entry);
}

static inline uint32_t path_heap_take(struct path_heap *heap)
{
	struct path_tree *tree = heap->tree;
	uint32_t nearest = tree->heap[0].node;
	uint32_t count = --heap->count;
	struct path_heap_entry last = tree->heap[count];
	uint32_t position = 0;

	for (uint32_t first = 1; first < count; first = position * PATH_HEAP_ARITY + 1) {
		uint32_t least = first;

		for (uint32_t child = first + 1; child < first + PATH_HEAP_ARITY && child < count;
		     child++)
			if (tree->heap[child].key < tree->heap[least].key)
				least = child;
		if (tree->heap[least].key >= last.key)
			break;
		path_heap_place(tree, position, tree->heap[least]);
		position = least;
	}
	path_heap_place(tree, position, last);
	tree->heap_position[nearest] = PATH_SETTLED;
	return nearest;
}

#endif /* OSPF6_PATH_HEAP_H */
