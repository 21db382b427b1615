// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The weights under a Flexible Algorithm Definition (FAD): which edges it keeps, and at what
 * metric (RFC 9350 section 13, RFC 9843 sections 4 to 6, RFC 9917 section 11).
 */

#ifndef OSPF6_PATH_ALGO_H
#define OSPF6_PATH_ALGO_H

#include "ospf6d/fad/constraints.h"
#include "ospf6d/path/spf.h"

/* What a router says of one of its edges. All zeros says nothing. */
struct path_link {
	/* The first word stands apart, as it may come from another TLV than the rest. */
	uint32_t first_colors;
	struct path_words colors;
	struct path_words srlgs;

	bool has_metric;
	bool has_delay;
	bool has_bandwidth;
	uint32_t metric;
	uint32_t delay;
	float bandwidth;
};

enum path_metric {
	/* The edge's own */
	PATH_METRIC_IGP,
	/* The link's "metric" */
	PATH_METRIC_ADVERTISED,
	/* The same, or else one derived from its bandwidth if the rules say how */
	PATH_METRIC_BANDWIDTH,
};

struct path_algo {
	const struct path_rules *rules;
	enum path_metric metric;

	/* For each node; not read for LANs */
	const bool *takes_part;

	/* For each place in graph->edges */
	const struct path_link *links;
};

/* From PATH_PRUNED_EXCLUDE_ANY on, in the order in which the rules apply */
enum path_verdict {
	PATH_KEPT,
	PATH_PRUNED_ONE_WAY,
	PATH_PRUNED_BYSTANDER,
	PATH_PRUNED_EXCLUDE_ANY,
	PATH_PRUNED_SRLG,
	PATH_PRUNED_INCLUDE_ANY,
	PATH_PRUNED_INCLUDE_ALL,
	PATH_PRUNED_NO_METRIC,
	PATH_PRUNED_BANDWIDTH,
	PATH_PRUNED_DELAY,
	PATH_PRUNED_REVERSE_EXCLUDE_ANY,
	PATH_PRUNED_REVERSE_INCLUDE_ANY,
	PATH_PRUNED_REVERSE_INCLUDE_ALL,
	/* By no definition, but by the constraints of one path */
	PATH_PRUNED_CONSTRAINTS,
};

/*
 * For each of the node's places in graph->edges, fills in the weight and optionally the verdict,
 * and whether the edge is pruned only for want of the metric. Reads no further than its neighbors.
 */
extern void path_algo_weigh_node(const struct path_graph *graph, const struct path_algo *algo,
				 uint32_t node, uint32_t *weights, uint8_t *verdicts,
				 bool *lacks_metric);

extern const char *path_verdict_name(enum path_verdict verdict);

#endif /* OSPF6_PATH_ALGO_H */
