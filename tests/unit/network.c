// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Networks with SIDs, as tests/oracle/repair_driver.py writes them.
 */

#include <zebra.h>

#include "network.h"
#include "numbers.h"

#define MOST_SIDS 1024

static struct path_sid all_sids[MOST_SIDS];
static uint32_t sid_count;

void read_graph(struct path_graph *graph)
{
	uint32_t node_count = read_count(MOST_NODES);

	path_graph_fini(graph);
	for (uint32_t node = 0; node < node_count; node++) {
		path_graph_add_node(graph, read_number());
		graph->nodes[node].no_transit = read_number();
	}
	for (uint32_t node = 0; node < node_count; node++) {
		struct path_edge edges[MOST_EDGES] = {};
		uint32_t count = read_count(MOST_EDGES);

		for (uint32_t i = 0; i < count; i++) {
			edges[i].to = read_count(node_count - 1);
			edges[i].metric = read_number();
			edges[i].local_id = read_number();
			edges[i].remote_id = read_number();
		}
		path_graph_set_edges(graph, node, edges, count);
	}
}

static void read_sid(const struct path_graph *graph, struct path_sid *sid)
{
	for (size_t i = 0; i < array_size(sid->value.s6_addr32); i++)
		sid->value.s6_addr32[i] = htonl(read_number());
	sid->router = read_count(graph->node_count - 1);
	sid->edge = read_number();
	if (sid->edge != PATH_NONE)
		sid->edge += graph->nodes[sid->router].first_edge;
	sid->neighbor = read_number();
	sid->decapsulates = read_number();
	sid->max_left = read_number();
	sid->max_listed = read_number();
	sid->block_bits = read_number();
	sid->own_bits = read_number();
	sid->shifts = read_number();
}

void read_sids(const struct path_graph *graph)
{
	sid_count = read_count(MOST_SIDS);
	for (uint32_t i = 0; i < sid_count; i++)
		read_sid(graph, &all_sids[i]);
}

/* Each router's are next to each other. */
struct path_sid_list sids_of(void *unused, uint32_t node)
{
	struct path_sid_list own = {};

	for (uint32_t i = sid_count; i--;)
		if (all_sids[i].router == node)
			own = (struct path_sid_list){ &all_sids[i], own.count + 1 };
	return own;
}

void print_segments(const struct path_packing *packing)
{
	for (size_t i = 0; i < packing->count; i++) {
		char text[INET6_ADDRSTRLEN];

		separate(i);
		printf("\"%s\"", inet_ntop(AF_INET6, &packing->segments[i], text, sizeof(text)));
	}
}
