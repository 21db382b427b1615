// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Bringing a tree up to date by visiting only the nodes that a change affects.
 */

#ifndef OSPF6_PATH_UPDATE_H
#define OSPF6_PATH_UPDATE_H

#include "ospf6d/path/spf.h"

/*
 * Both leave the tree as path_spf() would for a forward query, and add to "moved" at least the
 * nodes whose length or first hops have changed.
 */
extern void path_spf_again(const struct path_graph *graph, const struct path_query *query,
			   struct path_tree *tree, struct path_nodes *moved);

/*
 * "touched" has both ends of every edge that has come, gone or changed weight since the last
 * search, and of the edges of a node whose "no_transit" has changed. False if it took a whole
 * search, which is for changes next to the root and those that reach far.
 */
extern bool path_spf_update(const struct path_graph *graph, const struct path_query *query,
			    struct path_tree *tree, const struct path_nodes *touched,
			    struct path_nodes *moved);

#endif /* OSPF6_PATH_UPDATE_H */
