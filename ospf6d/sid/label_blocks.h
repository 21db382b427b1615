// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR-MPLS in one instance (RFC 8666): our SRGB and SRLB, and whether we can switch labels.
 */

#ifndef OSPF6_SID_LABEL_BLOCKS_H
#define OSPF6_SID_LABEL_BLOCKS_H

#include "ospf6d/core/instance.h"

struct ospf6_own_block {
	/* What zebra's label manager has given us. Its size is 0 while we have nothing. */
	struct ospf6_label_range range;
	bool requested;
	bool denied;
};

/* Exists for as long as the instance's segment routing does, and idles without configuration. */
struct ospf6_mpls {
	struct ospf6_own_block blocks[OSPF6_BLOCK_COUNT];
	struct event *t_retry;

	/* The kernel takes labels from at least one link, and has room for ours. */
	bool kernel_ready;
};

extern void ospf6_mpls_start(struct ospf6_sr *sr);
extern void ospf6_mpls_stop(struct ospf6_sr *sr);

/* True if the kernel has become ready for labels, or has ceased to be. */
extern bool ospf6_mpls_follow_kernel(struct ospf6_sr *sr);

/* Asks zebra for the configured SRGB and SRLB, and gives back any others. */
extern void ospf6_mpls_reserve_blocks(struct ospf6_sr *sr);

/* The block that we use and advertise. It is empty while we cannot. */
extern struct ospf6_label_block ospf6_mpls_block(struct ospf6_sr *sr, enum ospf6_block_kind kind);

/* With "sr" NULL, or for a range that is not wanted, gives the range back. NULL is a denial. */
extern void ospf6_mpls_block_answer(struct ospf6_sr *sr, const struct ospf6_label_range *range);
extern void ospf6_mpls_zebra_restarted(struct ospf6_sr *sr);

/* Linux's settings: how many labels it has room for, and whether the link takes any */
extern uint32_t ospf6_mpls_platform_labels(void);
extern bool ospf6_mpls_takes_input(const char *interface);

/* How many it needs room for */
extern uint32_t ospf6_mpls_labels_needed(const struct ospf6_sr *sr);

#endif /* OSPF6_SID_LABEL_BLOCKS_H */
