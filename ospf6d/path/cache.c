// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The searches behind the repairs in one graph, shared among failures and kept across changes.
 *
 * The lengths to a node are those from it under transposed weights. Every search is thus a
 * forward one, which path_spf_update() can follow.
 */

#include <zebra.h>

#include "ospf6d/path/cache.h"

enum kind { FROM_NODE, TO_NODE, AFTER_FAILURE };

struct path_search {
	enum kind kind;
	uint32_t node;
	bool is_used;
	struct path_tree tree;

	/* After a failure. The shared risks are a darr array. */
	struct path_hop hop;
	unsigned int scope;
	struct path_link_name *shared_risks;
};

void path_cache_rebase(struct path_cache *cache, const struct path_graph *graph,
		       const uint32_t *weights)
{
	cache->graph = graph;
	cache->weights = weights;
	cache->reviewed = 0;
	XFREE(MTYPE_OSPF6_GRAPH, cache->transposed);
	path_nodes_fini(&cache->moved);
}

static struct path_query query_of(struct path_cache *cache, const struct path_search *search)
{
	if (search->kind == TO_NODE && !cache->transposed)
		cache->transposed = path_weights_transpose(cache->graph, cache->weights);

	return (struct path_query){
		.root = search->node,
		.weights = search->kind == TO_NODE ? cache->transposed : cache->weights,
		.lengths_only = search->kind != AFTER_FAILURE,
	};
}

static struct path_search *find(struct path_cache *cache, const struct path_search *wanted)
{
	for (size_t i = 0; i < darr_len(cache->searches); i++) {
		struct path_search *search = cache->searches[i];

		if (search->kind == wanted->kind && search->node == wanted->node &&
		    search->scope == wanted->scope && search->hop.edge == wanted->hop.edge &&
		    search->hop.router == wanted->hop.router) {
			search->is_used = true;
			return search;
		}
	}
	return NULL;
}

static struct path_search *add(struct path_cache *cache, const struct path_search *wanted,
			       const struct path_query *query)
{
	struct path_search *search = XMALLOC(MTYPE_OSPF6_GRAPH, sizeof(*search));
	size_t at = wanted->kind == AFTER_FAILURE ? darr_len(cache->searches) : 0;

	*search = *wanted;
	search->is_used = true;
	path_spf(cache->graph, query, &search->tree);
	path_tree_compact(&search->tree);
	*darr_insert(cache->searches, at) = search;
	return search;
}

static const struct path_tree *lengths(struct path_cache *cache, enum kind kind, uint32_t node)
{
	struct path_search wanted = { .kind = kind, .node = node };
	struct path_search *search = find(cache, &wanted);
	struct path_query query;

	if (!search) {
		query = query_of(cache, &wanted);
		search = add(cache, &wanted, &query);
	}
	return &search->tree;
}

struct path_hazard_spf path_cache_hazard(struct path_cache *cache, const struct path_hazard *hazard)
{
	const struct path_tree *towards = lengths(cache, TO_NODE, hazard->from);

	return path_hazard_spf_of(hazard, towards, lengths(cache, FROM_NODE, hazard->to));
}

const struct path_tree *path_cache_after(struct path_cache *cache,
					 const struct path_failure_query *query,
					 const struct path_failure *failure)
{
	struct path_search wanted = {
		.kind = AFTER_FAILURE, .node = query->root, .hop = query->hop, .scope = query->scope
	};
	struct path_search *search = find(cache, &wanted);

	if (search)
		return &search->tree;

	for (size_t i = 0; (query->scope & PATH_FAILS_SRLG) && i < query->shared_risk_count; i++)
		darr_push(wanted.shared_risks, query->shared_risks[i]);
	search = add(cache, &wanted,
		     &(struct path_query){ .root = query->root, .weights = failure->weights });
	return &search->tree;
}

static void add_all_beyond(const struct path_graph *graph, const uint32_t *weights,
			   const struct path_tree *tree, struct path_nodes *nodes)
{
	for (uint32_t done = 0; done < nodes->count; done++) {
		uint32_t node = nodes->items[done];

		for (uint32_t i = 0; i < graph->nodes[node].edge_count; i++) {
			const struct path_edge *edge = path_graph_edge(graph, node, i);

			if (path_tree_has_edge(tree, graph, weights, node, edge))
				path_nodes_add(nodes, edge->to);
		}
	}
}

/* By now "cache->moved" has the nodes that are nearer to a hazard or farther from it. */
static void review_failure(struct path_cache *cache, struct path_search *search,
			   const struct path_nodes *touched, struct path_nodes *affected)
{
	struct path_failure_query query = { cache->graph,
					    cache->weights,
					    search->node,
					    search->hop,
					    search->scope,
					    search->shared_risks,
					    darr_len(search->shared_risks) };
	struct path_nodes moved = {}, nodes = {};
	struct path_failure failure;

	path_failure_init(&failure, &query);
	path_spf_update(cache->graph,
			&(struct path_query){ .root = query.root, .weights = failure.weights },
			&search->tree, touched, &moved);

	/* A node that has moved away is no longer before the neighbors that it was before. */
	for (uint32_t i = 0; i < moved.count; i++)
		path_nodes_add_around(&nodes, cache->graph, moved.items[i]);
	path_nodes_add_all(&nodes, touched);
	path_nodes_add_all(&nodes, &cache->moved);
	add_all_beyond(cache->graph, failure.weights, &search->tree, &nodes);
	path_nodes_add_all(affected, &nodes);

	path_nodes_fini(&nodes);
	path_nodes_fini(&moved);
	path_failure_fini(&failure);
}

static void review_lengths(struct path_cache *cache, struct path_search *search,
			   const struct path_nodes *touched)
{
	struct path_query query = query_of(cache, search);
	struct path_nodes moved = {};

	path_spf_update(cache->graph, &query, &search->tree, touched, &moved);
	path_nodes_add_all(&cache->moved, &moved);
	path_nodes_fini(&moved);
}

bool path_cache_review(struct path_cache *cache, const struct path_nodes *touched,
		       struct path_nodes *affected)
{
	struct path_search *search;

	if (!touched->count || cache->reviewed >= darr_len(cache->searches))
		return false;

	search = cache->searches[cache->reviewed++];
	if (search->kind == AFTER_FAILURE)
		review_failure(cache, search, touched, affected);
	else
		review_lengths(cache, search, touched);
	path_tree_compact(&search->tree);
	return true;
}

static void search_free(struct path_search *search)
{
	path_tree_fini(&search->tree);
	darr_free(search->shared_risks);
	XFREE(MTYPE_OSPF6_GRAPH, search);
}

void path_cache_prune(struct path_cache *cache)
{
	for (size_t i = darr_len(cache->searches); i > 0; i--) {
		struct path_search *search = cache->searches[i - 1];

		if (search->is_used) {
			search->is_used = false;
			continue;
		}
		darr_remove(cache->searches, i - 1);
		search_free(search);
	}
}

size_t path_cache_size(const struct path_cache *cache)
{
	size_t words = 0;

	for (size_t i = 0; i < darr_len(cache->searches); i++)
		words += (size_t)cache->searches[i]->tree.node_count *
			 (1 + cache->searches[i]->tree.set_words);
	return words * sizeof(uint64_t);
}

void path_cache_empty(struct path_cache *cache)
{
	darr_free_func(cache->searches, search_free);
	path_cache_rebase(cache, cache->graph, cache->weights);
}
