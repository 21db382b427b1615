// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Link-state objects in a TE database.
 */
#ifndef _FRR_LS_OBJECT_TED_H
#define _FRR_LS_OBJECT_TED_H

/* Before FRR 10.7, link_state.h relies on this. */
#include "lib/prefix.h"

#include "lib/link_state.h"

#ifdef __cplusplus
extern "C" {
#endif

/*
 * Applies a message of LS_MSG_TYPE_OBJECT. A node becomes a vertex, a link an edge, and a prefix
 * or a SID a subnet. Each keeps its object, with all of the TLVs. Returns that element, or NULL
 * after any event but an update.
 */
extern struct ls_element *ls_object_to_ted(struct ls_ted *ted, struct ls_message *msg);

/* An object's edge has the link's IDs as its key, so this searches all of them. */
extern struct ls_edge *ls_object_find_edge(struct ls_ted *ted, const struct in6_addr *local,
					   const struct in6_addr *remote);

/* These fill in the fixed members that the TLVs have a value for, the first if they have several. */
extern void ls_node_from_object(struct ls_node *node, const struct ls_object *object);
extern void ls_attributes_from_object(struct ls_attributes *link, const struct ls_object *object);
extern void ls_prefix_from_object(struct ls_prefix *prefix, const struct ls_object *object);

#ifdef __cplusplus
}
#endif

#endif /* _FRR_LS_OBJECT_TED_H */
