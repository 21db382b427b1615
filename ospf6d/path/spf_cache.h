// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The searches behind one failure's repairs, kept to tell which repairs a later change affects.
 *
 * The repair to a node rests on the nodes before it on its new shortest paths: on their edges,
 * their SIDs, and their distances from the root and to and from each hazard.
 */

#ifndef OSPF6_PATH_SPF_CACHE_H
#define OSPF6_PATH_SPF_CACHE_H

#include "ospf6d/path/failure.h"
#include "ospf6d/path/nodes.h"

struct path_spf_cache {
	/* After the failure */
	struct path_tree tree;

	size_t hazard_count;
	struct path_hazard_spf *hazard_spfs;
};

/*
 * Follows the changes at "touched", as path_spf_update() takes them, and adds the nodes whose
 * repairs may have changed. The failure must have the same hazards as it had.
 */
extern void path_spf_cache_review(struct path_spf_cache *cache,
				  const struct path_failure_query *query,
				  const struct path_nodes *touched, struct path_nodes *affected);
extern void path_spf_cache_fini(struct path_spf_cache *cache);

#endif /* OSPF6_PATH_SPF_CACHE_H */
