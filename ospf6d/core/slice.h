// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How long one event may work before it lets packets and timers in.
 */

#ifndef OSPF6_CORE_SLICE_H
#define OSPF6_CORE_SLICE_H

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

#define OSPF6_SLICE_MSEC 10

/* It is read after each route. Its steps of a few milliseconds are fine enough. */
#ifdef CLOCK_MONOTONIC_COARSE
#define OSPF6_SLICE_CLOCK CLOCK_MONOTONIC_COARSE
#else
#define OSPF6_SLICE_CLOCK CLOCK_MONOTONIC
#endif

struct ospf6_slice {
	int64_t start_msec;
};

static inline struct ospf6_slice ospf6_slice_begin(void)
{
	struct timespec now;

	clock_gettime(OSPF6_SLICE_CLOCK, &now);
	return (struct ospf6_slice){ (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000 };
}

/* NULL is a slice without end. */
static inline bool ospf6_slice_is_over(const struct ospf6_slice *slice)
{
	return slice && ospf6_slice_begin().start_msec - slice->start_msec >= OSPF6_SLICE_MSEC;
}

#endif /* OSPF6_CORE_SLICE_H */
