// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The long parts of a command's text or JSON, written in later events.
 *
 * A command builds its JSON as ever, but leaves the long arrays empty, and gives each a serializer
 * of its own. When json-c gets to one, that serializer writes out the text so far and defers the
 * rows. The vty keeps the parts in order. All layout is thus json-c's, and FRR's own commands
 * need not know of any of this.
 */

#include <zebra.h>

#include "ospf6d/mgmt/stream.h"

DEFINE_MTYPE(OSPF6D, OSPF6_SHOW, "OSPF6 show in progress");

/* What json-c indents a level by */
#define LEVEL_WIDTH 2

struct part {
	struct vty *vty;
	char *vrf;
	const struct ospf6_producer *producer;
	void *state;

	/* How json-c would have written the array or object, and whether we have begun to */
	int level;
	int flags;
	bool is_open;
};

static void part_free(void *arg)
{
	struct part *part = arg;

	if (part->producer->release)
		part->producer->release(part->state);
	XFREE(MTYPE_OSPF6_SHOW, part->state);
	XFREE(MTYPE_OSPF6_SHOW, part->vrf);
	XFREE(MTYPE_OSPF6_SHOW, part);
}

static bool produce(struct part *part, json_object *json)
{
	struct ospf6 *ospf6 = ospf6_lookup_by_vrf_name(part->vrf);

	return (ospf6 || part->producer->lays_out_json) &&
	       part->producer->step(part->vty, ospf6, part->state, json);
}

static bool step_text(struct vty *vty, void *part)
{
	return produce(part, NULL);
}

/* "| include" waits for the rest of a line only if its start comes in a call of its own. */
void ospf6_stream_text(struct vty *vty, const char *text)
{
	const char *rest = strrchr(text, '\n');

	rest = rest ? rest + 1 : text;
	if (rest > text)
		vty_out(vty, "%.*s", (int)(rest - text), text);
	if (*rest)
		vty_out(vty, "%s", rest);
}

static void write_indented(const struct part *part, const char *text, size_t length)
{
	struct printbuf *out = printbuf_new();
	const char *end = text + length, *newline;

	while ((newline = memchr(text, '\n', end - text))) {
		printbuf_memappend(out, text, (int)(newline + 1 - text));
		printbuf_memset(out, -1, ' ', LEVEL_WIDTH * part->level);
		text = newline + 1;
	}
	printbuf_memappend(out, text, (int)(end - text));
	ospf6_stream_text(part->vty, out->buf);
	printbuf_free(out);
}

/* Each batch is serialized as if it were the whole, and loses its brackets. */
static bool step_json(struct vty *vty, void *whole)
{
	struct part *part = json_object_get_userdata(whole);
	bool is_array = json_object_is_type(whole, json_type_array);
	json_object *batch = is_array ? json_object_new_array() : json_object_new_object();
	bool more = produce(part, batch);
	const char *text, *close = is_array ? "\n]" : "\n}";
	size_t length;

	if (is_array ? json_object_array_length(batch) > 0 : json_object_object_length(batch) > 0) {
		text = json_object_to_json_string_length(batch, part->flags, &length);
		vty_out(vty, "%c", part->is_open ? ',' : text[0]);
		write_indented(part, text + 1, length - 1 - strlen(close));
		part->is_open = true;
	}
	if (!more) {
		text = part->is_open ? close
				       : json_object_to_json_string_ext(batch, part->flags);
		write_indented(part, text, strlen(text));
	}
	json_object_put(batch);
	return more;
}

static bool step_laid_out(struct vty *vty, void *whole)
{
	return produce(json_object_get_userdata(whole), NULL);
}

static void release_json(void *whole)
{
	json_object_put(whole);
}

static int serialize_later(json_object *whole, struct printbuf *so_far, int level, int flags)
{
	struct part *part = json_object_get_userdata(whole);

	ospf6_stream_text(part->vty, so_far->buf);
	printbuf_reset(so_far);

	part->level = level;
	part->flags = flags;
	vty_defer(part->vty, part->producer->lays_out_json ? step_laid_out : step_json,
		  release_json, json_object_get(whole));
	return 0;
}

static void forget_part(json_object *whole, void *part)
{
	part_free(part);
}

void ospf6_stream(struct vty *vty, const struct ospf6 *ospf6, json_object *json,
		  const struct ospf6_producer *producer, const void *state)
{
	struct part *part = XCALLOC(MTYPE_OSPF6_SHOW, sizeof(*part));

	part->vty = vty;
	part->vrf = XSTRDUP(MTYPE_OSPF6_SHOW, ospf6->name);
	part->producer = producer;
	part->state = XMALLOC(MTYPE_OSPF6_SHOW, producer->state_size);
	memcpy(part->state, state, producer->state_size);

	if (json)
		json_object_set_serializer(json, serialize_later, part, forget_part);
	else
		vty_defer(vty, step_text, part_free, part);
}
