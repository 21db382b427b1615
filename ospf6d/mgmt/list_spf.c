// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ospf6d's SPF trees and link state tables, in slices.
 *
 * With segment routing, and for a simulation, there is no such table. It is then computed, written
 * and freed a vertex at a time. Otherwise the area's own table is read.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "ospf6d/mgmt/list_routes.h"
#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/stream.h"

/* An area's tree is a member of the outermost object, and each hop takes two more levels. */
#define ROOT_INDENT 4
#define HOP_INDENT  4

enum phase {
	PHASE_START,
	PHASE_COMPUTE,
	PHASE_WRITE,
	PHASE_FREE,
};

/* A vertex of the tree, copied in the order in which they are written */
struct line {
	struct prefix vertex;
	uint32_t cost;
	uint32_t depth;
	bool is_last_child;
	bool is_leaf;
};

struct listing {
	/* Without its area */
	struct ospf6_spf_listing request;
	in_addr_t area_id;
	bool use_json;

	enum phase phase;
	struct ospf6_spf_run run;

	/* A tree's lines (darr), and the text before the present one's "+-" (darr) */
	struct line *lines;
	size_t next_line;
	char *margin;

	/* Of a link state table. No family at the start. */
	struct prefix last;
};

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the tree, like ospf6d's own walk */
static void copy_tree(struct listing *listing, struct ospf6_vertex *vertex, uint32_t depth,
		      bool is_last_child)
{
	struct ospf6_vertex *child;
	struct listnode *node;

	*darr_append_mt(listing->lines, MTYPE_OSPF6_SHOW) =
		(struct line){ vertex->vertex_id, vertex->cost, depth, is_last_child,
			       !listcount(vertex->child_list) };
	for (ALL_LIST_ELEMENTS_RO(vertex->child_list, node, child))
		copy_tree(listing, child, depth + 1, !listnextnode(node));
}

static void write_text(struct vty *vty, struct listing *listing, const struct line *line,
		       const char *name)
{
	size_t width = strlen("|  "), end = line->depth * width;

	darr_ensure_cap_mt(listing->margin, end + width, MTYPE_OSPF6_SHOW);
	vty_out(vty, "%.*s+-%s [%u]\n", (int)end, listing->margin, name, line->cost);
	memcpy(listing->margin + end, line->is_last_child ? "   " : "|  ", width);
}

/* "next" is NULL after the last line. */
static void write_json(struct vty *vty, const struct line *line, const struct line *next,
		       const char *name)
{
	int indent = ROOT_INDENT + (int)line->depth * HOP_INDENT;
	int next_indent = ROOT_INDENT + (next ? (int)next->depth : 0) * HOP_INDENT;

	if (!line->depth)
		vty_out(vty, "{\n");
	vty_out(vty, "%*s\"%s\":{\n", indent, "", name);
	vty_out(vty, "%*s  \"cost\":%u,\n", indent, "", line->cost);
	vty_out(vty, "%*s  \"isLeafNode\":%s\n", indent, "", line->is_leaf ? "true" : "false,");
	if (!line->is_leaf) {
		vty_out(vty, "%*s  \"children\":{\n", indent, "");
		return;
	}

	for (; indent > next_indent; indent -= HOP_INDENT / 2)
		vty_out(vty, "%*s}\n", indent, "");
	vty_out(vty, "%*s}%s\n", indent, "", next ? "," : "");
	if (!next)
		vty_out(vty, "  }");
}

static void write_no_root(struct vty *vty, const struct listing *listing,
			  const struct ospf6_area *area)
{
	if (listing->use_json)
		vty_out(vty, "\"LS entry for root not found\"");
	else if (area && !listing->request.is_simulated)
		vty_out(vty, "LS entry for root not found in area %s\n", area->name);
}

static bool write_tree(struct vty *vty, struct listing *listing, const struct ospf6_area *area,
		       struct ospf6_route_table *table)
{
	struct ospf6_route *route;
	struct prefix root;
	struct line *line;
	char name[64];
	bool more;

	if (!listing->lines) {
		ospf6_linkstate_prefix(listing->request.root, 0, &root);
		route = table ? ospf6_route_lookup(&root, table) : NULL;
		if (!route) {
			write_no_root(vty, listing, area);
			return false;
		}
		copy_tree(listing, route->route_option, 0, true);
	}

	line = &listing->lines[listing->next_line++];
	more = listing->next_line < darr_len(listing->lines);
	ospf6_linkstate_prefix2str(&line->vertex, name, sizeof(name));
	if (listing->use_json)
		write_json(vty, line, more ? line + 1 : NULL, name);
	else
		write_text(vty, listing, line, name);
	return more;
}

static bool write_link_state(struct vty *vty, struct listing *listing, struct ospf6 *ospf6,
			     struct ospf6_route_table *table)
{
	struct prefix *only = &listing->request.vertex;
	struct ospf6_route *route;

	if (!table)
		return false;
	route = only->family ? ospf6_route_lookup(only, table)
			     : ospf6_route_after(table, &listing->last);
	if (!route)
		return false;

	/* The instance may have been made anew since the route was computed. */
	route->ospf6 = ospf6;
	ospf6_route_lock(route);
	ospf6_route_show_detail(vty, route, NULL, false);
	ospf6_route_unlock(route);
	return !only->family;
}

static bool step(struct vty *vty, struct ospf6 *ospf6, void *state, json_object *json)
{
	struct listing *listing = state;
	struct ospf6_area *area = ospf6 ? ospf6_area_lookup(listing->area_id, ospf6) : NULL;
	struct ospf6_route_table *table = listing->run.table;
	bool more = false;

	switch (listing->phase) {
	case PHASE_START:
		if (area && (listing->request.is_simulated || ospf6->routes_delegated))
			ospf6_spf_run_start(&listing->run, listing->request.root, area);
		break;
	case PHASE_COMPUTE:
		more = area && table && ospf6_spf_run_step(&listing->run, area);
		break;
	case PHASE_WRITE:
		if (!table || !area)
			table = area ? area->spf_table : NULL;
		more = listing->request.is_tree ? write_tree(vty, listing, area, table)
						: write_link_state(vty, listing, ospf6, table);
		break;
	case PHASE_FREE:
		return ospf6_spf_run_free_some(&listing->run);
	}
	listing->phase += !more;
	return true;
}

static void release(void *state)
{
	struct listing *listing = state;

	while (ospf6_spf_run_free_some(&listing->run))
		continue;
	darr_free(listing->lines);
	darr_free(listing->margin);
}

static int on_spf_list(struct vty *vty, const struct ospf6_spf_listing *request, json_object *json)
{
	static const struct ospf6_producer producer = { step, release, sizeof(struct listing),
							.lays_out_json = true };
	struct ospf6_area *area = request->area;
	struct listing listing = { .request = *request,
				   .area_id = area->area_id,
				   .use_json = json };

	listing.request.area = NULL;
	ospf6_stream(vty, area->ospf6, json ? ospf6_json_object(json, area->name) : NULL, &producer,
		     &listing);
	return 1;
}

void ospf6_list_spf_init(void)
{
	hook_register(ospf6_spf_list, on_spf_list);
}
