// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a Flexible Algorithm Definition (FAD) demands of a link, as plain data.
 */

#ifndef OSPF6_FAD_CONSTRAINTS_H
#define OSPF6_FAD_CONSTRAINTS_H

#include <stdbool.h>
#include <stdint.h>

/* A mask of colors, or a list of SRLGs */
struct path_words {
	bool present;
	uint16_t count;
	uint32_t *words;
};

enum path_affinity {
	PATH_EXCLUDE_ANY,
	PATH_INCLUDE_ANY,
	PATH_INCLUDE_ALL,
	PATH_AFFINITY_COUNT,
};

enum path_direction {
	PATH_FORWARD,
	PATH_REVERSE,
	PATH_DIRECTION_COUNT,
};

struct path_threshold {
	float bandwidth;
	uint32_t metric;
};

/* Bandwidths are in bytes per second, finite and not negative; delays in microseconds. */
struct path_rules {
	struct path_words affinity[PATH_DIRECTION_COUNT][PATH_AFFINITY_COUNT];

	/* Sorted */
	struct path_words excluded_srlgs;

	bool has_minimum_bandwidth;
	bool has_maximum_delay;
	float minimum_bandwidth;
	uint32_t maximum_delay;

	/* At most one of these two ways to derive a metric from a link's bandwidth */
	float reference_bandwidth;
	float granularity;
	uint16_t threshold_count;
	struct path_threshold *thresholds;

	/* Parallel links add up their bandwidths for it. */
	bool group_mode;
};

#endif /* OSPF6_FAD_CONSTRAINTS_H */
