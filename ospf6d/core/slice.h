// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How long one event may work before it lets packets and timers in.
 */

#ifndef OSPF6_CORE_SLICE_H
#define OSPF6_CORE_SLICE_H

#include "lib/monotime.h"

#define OSPF6_SLICE_USEC 10000

struct ospf6_slice {
	struct timeval start;
};

static inline struct ospf6_slice ospf6_slice_begin(void)
{
	struct ospf6_slice slice;

	monotime(&slice.start);
	return slice;
}

/* NULL is a slice without end. */
static inline bool ospf6_slice_is_over(const struct ospf6_slice *slice)
{
	return slice && monotime_since(&slice->start, NULL) >= OSPF6_SLICE_USEC;
}

#endif /* OSPF6_CORE_SLICE_H */
