// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The counters that Linux keeps for a SID's route.
 *
 * They are read from the kernel directly. A view needs them at once, and waiting for zebra's answer
 * would hold the daemon for as long as zebra is busy.
 */

#ifndef OSPF6_FIB_KERNEL_COUNTERS_H
#define OSPF6_FIB_KERNEL_COUNTERS_H

#include "ospf6d/core/base.h"

struct ospf6_traffic {
	uint64_t packets;
	uint64_t bytes;
	uint64_t errors;
};

struct ospf6_kernel_counters {
	struct ospf6_traffic traffic;

	/* The next-hop object that has them, or 0 if the route itself does */
	uint32_t object;
};

/* False if the kernel has no such route, or no counters for it. */
extern bool ospf6_kernel_counters_read(vrf_id_t vrf_id, const struct prefix_ipv6 *prefix,
				       struct ospf6_kernel_counters *counters);

#endif /* OSPF6_FIB_KERNEL_COUNTERS_H */
