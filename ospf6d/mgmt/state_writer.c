// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A series of YANG data trees, written as one document: libyang prints only whole trees. It
 * handles what our state module has, which is one namespace with containers, lists and leaves.
 */

#include <zebra.h>

#include "ospf6d/mgmt/state_writer.h"

#define INDENT 2

static bool is_json(const struct ospf6_state_writer *writer)
{
	return writer->format == LYD_JSON;
}

static bool is_array(const struct lysc_node *schema)
{
	return schema && CHECK_FLAG(schema->nodetype, LYS_LIST | LYS_LEAFLIST);
}

static void write_escaped(const struct ospf6_state_writer *writer, const char *text)
{
	while (*text) {
		int plain = (int)strcspn(text, is_json(writer) ? "\"\\" : "&<>");

		vty_out(writer->vty, "%.*s", plain, text);
		text += plain;
		if (!*text)
			return;
		if (is_json(writer))
			vty_out(writer->vty, "\\%c", *text);
		else
			vty_out(writer->vty, "&%s;",
				*text == '&' ? "amp" : (*text == '<' ? "lt" : "gt"));
		text++;
	}
}

/* RFC 7951 section 6 */
static bool is_quoted(const struct lyd_node *node)
{
	const struct lyd_value *value = &((const struct lyd_node_term *)node)->value;
	LY_DATA_TYPE type;

	while (value->realtype->basetype == LY_TYPE_UNION)
		value = &value->subvalue->value;
	type = value->realtype->basetype;
	return type != LY_TYPE_BOOL && type != LY_TYPE_UINT8 && type != LY_TYPE_UINT16 &&
	       type != LY_TYPE_UINT32 && type != LY_TYPE_INT8 && type != LY_TYPE_INT16 &&
	       type != LY_TYPE_INT32;
}

static void write_value(const struct ospf6_state_writer *writer, const struct lyd_node *node)
{
	bool quoted = is_json(writer) && is_quoted(node);

	if (quoted)
		vty_out(writer->vty, "\"");
	write_escaped(writer, lyd_get_value(node));
	if (quoted)
		vty_out(writer->vty, "\"");
	if (!is_json(writer))
		vty_out(writer->vty, "</%s>\n", node->schema->name);
}

/* "| include" needs a newline to be the end of its call. */
static void start_line(const struct ospf6_state_writer *writer, const char *before, int indent,
		       const char *text)
{
	vty_out(writer->vty, "%s\n", before);
	vty_out(writer->vty, "%*s%s", indent, "", text);
}

static void end_array(const struct ospf6_state_writer *writer,
		      const struct ospf6_state_level *level)
{
	if (is_json(writer) && is_array(level->schema))
		start_line(writer, "", level->indent - INDENT, "]");
}

static void close_to(struct ospf6_state_writer *writer, size_t depth)
{
	for (; writer->open > depth; writer->open--) {
		const struct ospf6_state_level *level = &writer->levels[writer->open - 1];

		end_array(writer, level + 1);
		if (is_json(writer))
			start_line(writer, "", level->indent, "}");
		else
			vty_out(writer->vty, "%*s</%s>\n", level->indent, "", level->schema->name);
	}
}

/* Up to the value. "level" has the node's previous sibling, and gets the node's indentation. */
static void start_json(struct ospf6_state_writer *writer, struct ospf6_state_level *level,
		       const struct lysc_node *schema, size_t depth)
{
	int indent = (depth ? level[-1].indent : 0) + INDENT;

	if (level->schema == schema) {
		start_line(writer, ",", level->indent, "");
		return;
	}

	end_array(writer, level);
	start_line(writer, level->schema ? "," : depth ? "" : "{", indent, "\"");
	if (!depth)
		vty_out(writer->vty, "%s:", schema->module->name);
	vty_out(writer->vty, "%s\": ", schema->name);

	level->indent = indent + (is_array(schema) ? INDENT : 0);
	if (is_array(schema))
		start_line(writer, "[", level->indent, "");
}

static void start_xml(struct ospf6_state_writer *writer, struct ospf6_state_level *level,
		      const struct lysc_node *schema, size_t depth)
{
	level->indent = (int)depth * INDENT;
	if (depth)
		vty_out(writer->vty, "%*s<%s>", level->indent, "", schema->name);
	else
		vty_out(writer->vty, "<%s xmlns=\"%s\">", schema->name, schema->module->ns);
}

static void join_keys(const struct lyd_node *node, char *keys, size_t size)
{
	keys[0] = '\0';
	for (node = lyd_child(node); node && lysc_is_key(node->schema); node = node->next) {
		strlcat(keys, lyd_get_value(node), size);
		strlcat(keys, " ", size);
	}
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as our module */
static void write_node(struct ospf6_state_writer *writer, const struct lyd_node *node, size_t depth)
{
	struct ospf6_state_level *level = &writer->levels[depth];
	const struct lyd_node *child = lyd_child_no_keys(node);
	char keys[sizeof(level->keys)];

	if (node->schema->nodetype == LYS_CONTAINER && !child)
		return;

	join_keys(node, keys, sizeof(keys));
	if (depth >= writer->open || level->schema != node->schema ||
	    !strmatch(level->keys, keys)) {
		close_to(writer, depth);
		(is_json(writer) ? start_json : start_xml)(writer, level, node->schema, depth);
		level->schema = node->schema;
		if (CHECK_FLAG(node->schema->nodetype, LYD_NODE_TERM)) {
			write_value(writer, node);
			return;
		}

		assert(depth + 1 < OSPF6_STATE_DEPTH_MAX);
		vty_out(writer->vty, "%s", is_json(writer) ? "{" : "\n");
		strlcpy(level->keys, keys, sizeof(level->keys));
		level[1].schema = NULL;
		writer->open = depth + 1;
		child = lyd_child(node);
	}

	for (; child; child = child->next)
		write_node(writer, child, depth + 1);
}

void ospf6_state_write(struct ospf6_state_writer *writer, const struct lyd_node *tree)
{
	if (tree)
		write_node(writer, tree, 0);
}

void ospf6_state_write_end(struct ospf6_state_writer *writer)
{
	bool is_empty = !writer->open;

	close_to(writer, 0);
	if (is_json(writer))
		vty_out(writer->vty, "%s}\n", is_empty ? "{" : "\n");
	else if (is_empty)
		vty_out(writer->vty, "<!-- Not found -->\n");
}
