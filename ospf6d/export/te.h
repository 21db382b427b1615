// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeping the consumers' TE databases equal to ours. lib/ls_object.h has the protocol.
 */
#ifndef OSPF6_EXPORT_TE_H
#define OSPF6_EXPORT_TE_H

#include "lib/ls_object.h"

#include "ospf6d/core/instance.h"

struct ospf6_te_status {
	bool is_complete;
	/* The subjects that have yet to be looked at */
	size_t pending;
	/* What the consumers have, and how much of that was too long for a message */
	size_t objects[LS_OBJECT_KIND_COUNT];
	size_t truncated;

	uint64_t whole_exports;
	uint64_t updates;
	uint64_t withdrawals;
};

/* Starts or stops the export as the configuration says. */
extern void ospf6_te_follow_settings(struct ospf6_sr *sr);

/* Withdraws everything, unless a graceful restart follows. */
extern void ospf6_te_stop(struct ospf6_sr *sr);

/* These do nothing while the instance does not export. The first sends everything again. */
extern void ospf6_te_start_over(struct ospf6_sr *sr);
extern void ospf6_te_follow_changes(struct ospf6_sr *sr);

/* Nothing is sent until a graceful restart is over. */
extern bool ospf6_te_awaits_restart(const struct ospf6_sr *sr);

/* The instance must export. */
extern struct ospf6_te_status ospf6_te_status(const struct ospf6_sr *sr);

#endif /* OSPF6_EXPORT_TE_H */
