// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The link-state objects of one subject, as the database has it now.
 */
#ifndef OSPF6_EXPORT_OBJECTS_H
#define OSPF6_EXPORT_OBJECTS_H

#include "lib/ls_object.h"

#include "ospf6d/core/instance.h"

struct ospf6_te_object {
	struct ls_object_id id;
	/* Its place in the TLVs of all */
	size_t start;
	size_t length;
};

/* Three darr arrays, to be used for one subject after the other */
struct ospf6_te_objects {
	struct ospf6_te_object *items;
	uint8_t *tlvs;
	/* Those of the object that is being built, in any order */
	uint8_t *draft;
};

/* The name of a node of an area, or with NULL of the AS */
extern struct ls_object_id ospf6_te_node_id(const struct ospf6_area *area, in_addr_t router_id);

/* Makes an object of the draft. */
extern void ospf6_te_objects_add(struct ospf6_te_objects *objects, const struct ls_object_id *id);

/* Orders them by name, and keeps the first of each name. */
extern void ospf6_te_objects_sort(struct ospf6_te_objects *objects);
extern void ospf6_te_objects_clear(struct ospf6_te_objects *objects);
extern void ospf6_te_objects_fini(struct ospf6_te_objects *objects);

static inline struct ls_bytes ospf6_te_object_tlvs(const struct ospf6_te_objects *objects,
						   const struct ospf6_te_object *object)
{
	return (struct ls_bytes){ object->length ? objects->tlvs + object->start : NULL,
				  object->length };
}

#endif /* OSPF6_EXPORT_OBJECTS_H */
