// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The link-state objects of one subject, as the database has it now.
 */

#include <zebra.h>

#include "ospf6d/export/objects.h"

struct ls_object_id ospf6_te_node_id(const struct ospf6_area *area, in_addr_t router_id)
{
	return (struct ls_object_id){ .kind = LS_OBJECT_NODE,
				      .has_area = !!area,
				      .area_id = { area ? area->area_id : 0 },
				      .node.router_id = { router_id } };
}

/* Parts of an object may come from several LSAs. Of these TLVs only the first counts. */
static bool may_repeat(uint16_t type)
{
	return type == LS_TLV_DEFINITION || type == LS_TLV_FLEX_PREFIX_METRIC ||
	       type == LS_TLV_ADJ_SID || type == LS_TLV_LAN_ADJ_SID || type == LS_TLV_END_X_SID ||
	       type == LS_TLV_OSPF_LAN_END_X_SID || type == LS_TLV_ASLA ||
	       type == LS_TLV_PREFIX_SID || type == LS_TLV_SOURCE_ADDRESS ||
	       type == LS_TLV_SOURCE_ROUTER_ID;
}

/* Copies the TLVs of one type. Returns the next higher type, or 0. */
static uint16_t copy_type(struct ospf6_te_objects *objects, uint16_t type)
{
	struct ls_bytes rest = { objects->draft, darr_len(objects->draft) };
	bool is_first = true;
	struct ls_tlv tlv;
	uint16_t next = 0;

	while (ls_tlv_next(&rest, &tlv)) {
		if (tlv.type > type && (!next || tlv.type < next))
			next = tlv.type;
		if (tlv.type != type || !(is_first || may_repeat(type)))
			continue;
		ls_tlv_add(&objects->tlvs, type, tlv.value.data, tlv.value.length);
		is_first = false;
	}
	return next;
}

void ospf6_te_objects_add(struct ospf6_te_objects *objects, const struct ls_object_id *id)
{
	struct ospf6_te_object object = { .id = *id, .start = darr_len(objects->tlvs) };

	/* In ascending order, as RFC 9552 section 5.1 recommends */
	for (uint16_t type = copy_type(objects, 0); type;)
		type = copy_type(objects, type);
	darr_reset(objects->draft);

	object.length = darr_len(objects->tlvs) - object.start;
	darr_push(objects->items, object);
}

static int compare_objects(const void *first, const void *second)
{
	const struct ospf6_te_object *a = first, *b = second;
	int order = memcmp(&a->id, &b->id, sizeof(a->id));

	return order ? order : numcmp(a->start, b->start);
}

void ospf6_te_objects_sort(struct ospf6_te_objects *objects)
{
	struct ospf6_te_object *items = objects->items;
	size_t count = 1;

	if (darr_len(items) < 2)
		return;

	qsort(items, darr_len(items), sizeof(*items), compare_objects);
	for (size_t i = 1; i < darr_len(items); i++)
		if (memcmp(&items[i].id, &items[count - 1].id, sizeof(items->id)) != 0)
			items[count++] = items[i];
	darr_setlen(items, count);
}

void ospf6_te_objects_clear(struct ospf6_te_objects *objects)
{
	darr_reset(objects->items);
	darr_reset(objects->tlvs);
}

void ospf6_te_objects_fini(struct ospf6_te_objects *objects)
{
	darr_free(objects->items);
	darr_free(objects->tlvs);
	darr_free(objects->draft);
}
