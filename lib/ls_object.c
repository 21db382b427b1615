// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Link-state objects of OSPFv3, and the messages that carry them.
 */

#include <zebra.h>

#include "lib/json.h"
#include "lib/ls_object.h"
#include "lib/stream.h"
#include "lib/vty.h"
#include "lib/zclient.h"

DEFINE_MTYPE_STATIC(LIB, LS_OBJECT, "Link State Object");

#define ROUTE_TYPE_MAX 6

void ls_object_send(struct zclient *zclient, enum ls_object_event event,
		    const struct ls_object *object)
{
	struct stream *s = zclient->obuf;
	size_t start;

	zapi_opaque_init(zclient, LINK_STATE_UPDATE, 0);
	stream_putc(s, event);
	stream_putc(s, LS_MSG_TYPE_OBJECT);
	stream_put(s, &object->id, sizeof(object->id));
	stream_putl(s, object->epoch);
	stream_putl(s, object->hold_seconds);

	stream_putw(s, 0);
	start = stream_get_endp(s);
	ls_tlvs_write(s, object->tlvs, LS_OBJECT_TLVS_MAX);
	stream_putw_at(s, start - sizeof(uint16_t), stream_get_endp(s) - start);

	stream_putw_at(s, 0, stream_get_endp(s));
	zclient_send_message(zclient);
}

struct ls_object *ls_object_parse(struct stream *s)
{
	struct ls_object head, *object;
	uint16_t length;

	STREAM_GET(&head.id, s, sizeof(head.id));
	STREAM_GETL(s, head.epoch);
	STREAM_GETL(s, head.hold_seconds);
	STREAM_GETW(s, length);
	if (length > STREAM_READABLE(s) || !head.epoch || head.id.kind >= LS_OBJECT_KIND_COUNT ||
	    head.id.prefix_length > IPV6_MAX_BITLEN || head.id.route_type > ROUTE_TYPE_MAX)
		return NULL;

	object = XMALLOC(MTYPE_LS_OBJECT, sizeof(*object) + length);
	*object = head;
	object->tlvs = (struct ls_bytes){ (uint8_t *)(object + 1), length };
	stream_get(object + 1, s, length);
	return object;

stream_failure:
	return NULL;
}

struct ls_object *ls_object_new_placeholder(const struct ls_object_id *id)
{
	struct ls_object *object = XCALLOC(MTYPE_LS_OBJECT, sizeof(*object));

	object->id = *id;
	return object;
}

void ls_object_free(struct ls_object *object)
{
	XFREE(MTYPE_LS_OBJECT, object);
}

int ls_object_compare(const struct ls_object *a, const struct ls_object *b)
{
	return a && b ? memcmp(&a->id, &b->id, sizeof(a->id)) : !!a - !!b;
}

static void add_node(json_object *json, const char *name, const struct ls_object_node *node)
{
	if (node->is_lan)
		json_object_string_addf(json, name, "%pI4:%u", &node->router_id, node->interface_id);
	else
		json_object_string_addf(json, name, "%pI4", &node->router_id);
}

static json_object *name_json(const struct ls_object_id *id)
{
	static const char *const kinds[] = { "node", "link", "prefix", "sid" };
	static const char *const route_types[] = { "none",	 "intra-area", "inter-area",
						   "external-1", "external-2", "nssa-1",
						   "nssa-2" };
	json_object *json = json_object_new_object();

	json_object_string_add(json, "kind", kinds[id->kind]);
	json_object_int_add(json, "instance", id->instance);
	if (id->has_area)
		json_object_string_addf(json, "area", "%pI4", &id->area_id);
	add_node(json, "node", &id->node);

	if (id->kind == LS_OBJECT_LINK)
		add_node(json, "remote", &id->remote);
	if (id->kind == LS_OBJECT_PREFIX)
		json_object_string_add(json, "routeType", route_types[id->route_type]);
	return json;
}

void ls_object_show(const struct ls_object *object, struct vty *vty, json_object *json)
{
	struct json_object_iter member;
	json_object *name;

	if (!object || (!json && !vty))
		return;

	name = name_json(&object->id);
	if (json) {
		json_object_object_add(name, "tlvs", ls_tlvs_json(object->tlvs));
		json_object_object_add(json, "object", name);
		return;
	}

	vty_out(vty, "    Object:");
	json_object_object_foreachC(name, member)
		vty_out(vty, " %s %s", member.key, json_object_get_string(member.val));
	vty_out(vty, "\n");
	ls_tlvs_show(vty, object->tlvs, 6);
	vty_out(vty, "\n");
	json_object_put(name);
}
