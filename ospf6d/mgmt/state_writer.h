// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A series of YANG data trees, written as one document in libyang's layout.
 */

#ifndef OSPF6_MGMT_STATE_WRITER_H
#define OSPF6_MGMT_STATE_WRITER_H

#include "lib/vty.h"
#include "lib/yang.h"

/* More than our module has */
#define OSPF6_STATE_DEPTH_MAX 8

struct ospf6_state_writer {
	struct vty *vty;
	LYD_FORMAT format;

	/* The latest node at each depth. The first "open" of them may still get children. */
	size_t open;
	struct ospf6_state_level {
		const struct lysc_node *schema;
		char keys[128];

		/* Of the node's own line */
		int indent;
	} levels[OSPF6_STATE_DEPTH_MAX];
};

/* Where the tree starts with the nodes that the last one ended in, it continues these. */
extern void ospf6_state_write(struct ospf6_state_writer *writer, const struct lyd_node *tree);
extern void ospf6_state_write_end(struct ospf6_state_writer *writer);

#endif /* OSPF6_MGMT_STATE_WRITER_H */
