// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The searches behind the repairs in one graph, shared among failures and kept across changes.
 *
 * The repair to a node rests on the nodes before it on its new shortest paths: on their edges,
 * their SIDs, and their distances from the root and to and from each hazard. So bringing these
 * searches up to date also tells which repairs a change affects.
 */

#ifndef OSPF6_PATH_CACHE_H
#define OSPF6_PATH_CACHE_H

#include "ospf6d/path/failure.h"

struct path_search;

/* All zeros is empty. A tree lasts until the cache is reviewed, pruned or emptied. */
struct path_cache {
	const struct path_graph *graph;
	const uint32_t *weights;

	/* Each edge with the weight of the edge back, once it is needed */
	uint32_t *transposed;

	/* A darr array, with the searches after failures last */
	struct path_search **searches;

	/* Of the review that is under way */
	size_t reviewed;
	struct path_nodes moved;
};

/* Both must outlast their use. After a change, review the cache before using it. */
extern void path_cache_rebase(struct path_cache *cache, const struct path_graph *graph,
			      const uint32_t *weights);

/* The hazard must be in the cache's graph and under its weights. It may take two searches. */
extern struct path_hazard_spf path_cache_hazard(struct path_cache *cache,
						const struct path_hazard *hazard);

/* The tree from the root after the failure. A hop and a scope must keep their shared risks. */
extern const struct path_tree *path_cache_after(struct path_cache *cache,
						const struct path_failure_query *query,
						const struct path_failure *failure);

/*
 * Has one more search follow the changes at "touched", as path_spf_update() takes them, and adds
 * the nodes whose repairs may have changed. False when none is left. The root's edges and its
 * neighbors' must be as they were.
 */
extern bool path_cache_review(struct path_cache *cache, const struct path_nodes *touched,
			      struct path_nodes *affected);

/* Drops the searches that were not asked for since the last call. */
extern void path_cache_prune(struct path_cache *cache);

/* In octets, roughly */
extern size_t path_cache_size(const struct path_cache *cache);

/* Keeps the graph and the weights. */
extern void path_cache_empty(struct path_cache *cache);

#endif /* OSPF6_PATH_CACHE_H */
