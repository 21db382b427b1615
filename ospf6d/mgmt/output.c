// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Text output, rendered from the JSON output so that the two cannot differ.
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/sbuf.h"

#include "ospf6d/mgmt/hostnames.h"
#include "ospf6d/mgmt/output.h"

static void append_scalar(struct sbuf *text, json_object *value)
{
	if (json_object_is_type(value, json_type_boolean))
		sbuf_push(text, 0, "%s", json_object_get_boolean(value) ? "yes" : "no");
	else if (value)
		sbuf_push(text, 0, "%s", json_object_get_string(value));
}

static bool is_hostname(const char *key)
{
	const char *suffix = strstr(key, OSPF6_HOSTNAME_SUFFIX);

	return suffix && suffix != key;
}

/* A router's name follows its ID, and has no place of its own. */
static void append_hostname(struct sbuf *text, json_object *object, const char *key)
{
	char name_key[64];
	json_object *name;

	snprintf(name_key, sizeof(name_key), "%s" OSPF6_HOSTNAME_SUFFIX, key);
	name = ospf6_json_get(object, name_key);
	if (name)
		sbuf_push(text, 0, " (%s)", json_object_get_string(name));
}

/* An object's values stand side by side. */
static void append_element(struct sbuf *text, json_object *value, const char *separator)
{
	const char *before = "";
	struct json_object_iter member;

	if (!json_object_is_type(value, json_type_object)) {
		append_scalar(text, value);
		return;
	}
	json_object_object_foreachC(value, member) {
		if (is_hostname(member.key))
			continue;
		sbuf_push(text, 0, "%s", before);
		append_scalar(text, member.val);
		append_hostname(text, value, member.key);
		before = separator;
	}
}

static void append_value(struct sbuf *text, json_object *value)
{
	if (!json_object_is_type(value, json_type_array)) {
		append_element(text, value, "/");
		return;
	}
	for (size_t i = 0; i < json_object_array_length(value); i++) {
		sbuf_push(text, 0, "%s", i ? ", " : "");
		append_element(text, json_object_array_get_idx(value, i), " ");
	}
}

static json_object *cell_of(json_object *row, const char *key)
{
	const char *dot = strchr(key, '.');
	char outer[32];

	if (!dot)
		return ospf6_json_get(row, key);

	snprintf(outer, sizeof(outer), "%.*s", (int)(dot - key), key);
	return ospf6_json_get(ospf6_json_get(row, outer), dot + 1);
}

static bool is_empty(json_object *value)
{
	return !value ||
	       (json_object_is_type(value, json_type_array) && !json_object_array_length(value));
}

/* Without a row, the column's title */
static const char *cell_text(struct sbuf *text, json_object *row, const struct ospf6_column *column)
{
	if (!row)
		return column->title;
	if (is_empty(cell_of(row, column->key)))
		return "-";

	sbuf_reset(text);
	append_value(text, cell_of(row, column->key));
	append_hostname(text, row, column->key);
	return sbuf_buf(text);
}

void ospf6_table_measure(struct ospf6_table *table, json_object *row)
{
	struct sbuf text;

	sbuf_init(&text, NULL, 0);
	for (size_t i = 0; table->columns[i].title; i++) {
		const struct ospf6_column *column = &table->columns[i];
		int width = 0;

		if (!is_empty(cell_of(row, column->key)))
			width = MAX((int)strlen(cell_text(&text, row, column)), 1);
		if (width > table->widths[i])
			table->widths[i] = MAX(width, (int)strlen(column->title));
	}
	sbuf_free(&text);
}

/* libfrr's ttable keeps all rows, and cannot leave a column out. */
void ospf6_table_write(struct vty *vty, const struct ospf6_table *table, json_object *row)
{
	struct sbuf text;
	int padding = 1;

	sbuf_init(&text, NULL, 0);
	for (size_t i = 0; table->columns[i].title; i++) {
		const char *cell;

		if (!table->widths[i])
			continue;
		cell = cell_text(&text, row, &table->columns[i]);
		vty_out(vty, "%*s%s", padding, "", cell);

		/* A row may have changed since it was measured. */
		padding = MAX(table->widths[i] - (int)strlen(cell), 0) + 2;
	}

	/* It may also have gained a value for which there is no column. */
	for (size_t i = 0; row && table->columns[i].title; i++)
		if (!table->widths[i] && !is_empty(cell_of(row, table->columns[i].key)))
			vty_out(vty, "  %s: %s", table->columns[i].title,
				cell_text(&text, row, &table->columns[i]));
	vty_out(vty, "\n");
	sbuf_free(&text);
}

static const char *spelling(const char *word)
{
	static const char *const spellings[] = { "ID",	"MSD",	"SID", "SIDs",
						 "SRv6", "VRF", "H",   "D",
						 "M",	 "TE",	"ASBR", "SRLGs",
						 "BGP", "IPv4", "IPv6", "IGP" };

	for (size_t i = 0; i < array_size(spellings); i++)
		if (!strcasecmp(word, spellings[i]))
			return spellings[i];
	return word;
}

/* "endSids" becomes "End SIDs". */
static void write_label(struct vty *vty, const char *key)
{
	for (const char *start = key; *start;) {
		size_t length = 1 + strcspn(start + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
		char word[32];

		snprintf(word, sizeof(word), "%.*s", (int)length, start);
		word[0] = (char)toupper((unsigned char)word[0]);
		vty_out(vty, "%s%s", start == key ? "" : " ", spelling(word));
		start += length;
	}
	vty_out(vty, ":");
}

static bool holds_objects(json_object *value)
{
	return json_object_is_type(value, json_type_array) &&
	       json_object_is_type(json_object_array_get_idx(value, 0), json_type_object);
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as our own JSON */
static void write_members(struct vty *vty, json_object *object, int indent, const char *bullet)
{
	struct json_object_iter member;
	struct sbuf text;

	json_object_object_foreachC(object, member) {
		if (is_empty(member.val) || is_hostname(member.key))
			continue;

		vty_out(vty, "%*s", indent, bullet);
		write_label(vty, member.key);
		bullet = "";
		if (json_object_is_type(member.val, json_type_object)) {
			vty_out(vty, "\n");
			write_members(vty, member.val, indent + 2, "");
		} else if (holds_objects(member.val)) {
			vty_out(vty, "\n");
			for (size_t i = 0; i < json_object_array_length(member.val); i++)
				write_members(vty, json_object_array_get_idx(member.val, i),
					      indent + 4, "- ");
		} else {
			sbuf_init(&text, NULL, 0);
			append_value(&text, member.val);
			append_hostname(&text, object, member.key);
			vty_out(vty, " %s\n", sbuf_buf(&text));
			sbuf_free(&text);
		}
	}
}

void ospf6_output_tree(struct vty *vty, json_object *object, int indent)
{
	write_members(vty, object, indent, "");
}

void ospf6_output_element(struct vty *vty, json_object *object, int indent)
{
	write_members(vty, object, indent + 4, "- ");
}
