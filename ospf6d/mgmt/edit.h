// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the configuration commands share in editing the candidate.
 */

#ifndef OSPF6_MGMT_EDIT_H
#define OSPF6_MGMT_EDIT_H

#include "lib/northbound_cli.h"

#include "ospf6d/core/instance.h"
#include "ospf6d/mgmt/mgmt.h"

/* Commits the edits, whose paths start below the instance with the one given. */
extern int ospf6_instance_apply(struct vty *vty, const char *format, ...) PRINTFRR(2, 3);

#define ospf6_srv6_apply(vty, ...) ospf6_instance_apply(vty, OSPF6_SR_XPATH_SRV6 __VA_ARGS__)

/*
 * For a command with more edits than can be queued. These change the candidate at once, below an
 * absolute path, and the next commit takes them along.
 */
extern void ospf6_edit_create(struct vty *vty, const char *xpath, const char *format, ...)
	PRINTFRR(3, 4);
extern void ospf6_edit_destroy(struct vty *vty, const char *xpath, const char *below);
extern void ospf6_edit_leaf(struct vty *vty, const char *xpath, const char *leaf, const char *format,
			    ...) PRINTFRR(4, 5);

/* A name goes into an XPath between apostrophes. */
static inline bool is_valid_name(struct vty *vty, const char *what, const char *name,
				 size_t longest)
{
	if (name && strlen(name) > longest)
		vty_out(vty, "%% %s name is longer than %zu characters\n", what, longest);
	else if (name && strchr(name, '\''))
		vty_out(vty, "%% %s name cannot contain an apostrophe\n", what);
	else
		return true;
	return false;
}

/* Sets the leaf, or with NULL returns it to its default. */
static inline void set(struct vty *vty, const char *leaf, const char *value)
{
	nb_cli_enqueue_change(vty, leaf, value ? NB_OP_MODIFY : NB_OP_DESTROY, value);
}

static inline void set_presence(struct vty *vty, const char *node, bool present)
{
	nb_cli_enqueue_change(vty, node, present ? NB_OP_CREATE : NB_OP_DESTROY, NULL);
}

#endif /* OSPF6_MGMT_EDIT_H */
