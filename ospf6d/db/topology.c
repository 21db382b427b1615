// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An area's Router-LSAs and Network-LSAs as a graph.
 */

#include <zebra.h>

#include "lib/jhash.h"
#include "lib/typesafe.h"

#include "ospf6d/db/topology.h"

DEFINE_MTYPE_STATIC(OSPF6D, OSPF6_SR_TOPOLOGY, "OSPF6 SR topology");

PREDECL_HASH(vertices);
PREDECL_DLIST(vertex_queue);

struct vertex {
	struct vertices_item item;
	struct vertex_queue_item queue_item;
	struct ospf6_sr_node_name name;
	uint32_t node;

	/* There is an LSA for it, not only links to it. */
	bool described;
	bool reached;
	struct ospf6_sr_router_info router_info;
};

static int vertex_compare(const struct vertex *a, const struct vertex *b)
{
	return memcmp(&a->name, &b->name, sizeof(a->name));
}

static uint32_t vertex_hash(const struct vertex *vertex)
{
	return jhash_2words(vertex->name.router_id, vertex->name.interface_id,
			    vertex->name.is_network);
}

DECLARE_HASH(vertices, struct vertex, item, vertex_compare, vertex_hash);
/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): an item in a list has neighbors */
DECLARE_DLIST(vertex_queue, struct vertex, queue_item);

struct ospf6_sr_topology {
	struct ospf6_area *area;
	struct vertices_head vertices;
	struct vertex_queue_head changed;

	struct path_graph graph;

	/* A darr array */
	struct vertex **by_node;
};

static struct ospf6_sr_topology *topology_of(struct ospf6_area *area)
{
	struct ospf6_sr_area *state = ospf6_sr_area(area);

	if (!state->topology) {
		state->topology = XCALLOC(MTYPE_OSPF6_SR_TOPOLOGY, sizeof(*state->topology));
		state->topology->area = area;
		vertices_init(&state->topology->vertices);
		vertex_queue_init(&state->topology->changed);
	}
	return state->topology;
}

void ospf6_sr_topology_free(struct ospf6_sr_topology **pointer)
{
	struct ospf6_sr_topology *topology = *pointer;
	struct vertex *vertex;

	if (!topology)
		return;

	while (vertex_queue_pop(&topology->changed))
		continue;
	while ((vertex = vertices_pop(&topology->vertices)))
		XFREE(MTYPE_OSPF6_SR_TOPOLOGY, vertex);
	vertex_queue_fini(&topology->changed);
	vertices_fini(&topology->vertices);
	path_graph_fini(&topology->graph);
	darr_free(topology->by_node);
	XFREE(MTYPE_OSPF6_SR_TOPOLOGY, *pointer);
}

static struct ospf6_sr_node_name router_name(in_addr_t router_id)
{
	return (struct ospf6_sr_node_name){ .router_id = router_id };
}

static struct ospf6_sr_node_name network_name(in_addr_t dr, uint32_t interface_id)
{
	return (struct ospf6_sr_node_name){ dr, interface_id, true };
}

static struct vertex *vertex_find(struct ospf6_sr_topology *topology,
				  struct ospf6_sr_node_name name)
{
	struct vertex key = { .name = name };

	return vertices_find(&topology->vertices, &key);
}

static struct vertex *vertex_get(struct ospf6_sr_topology *topology, struct ospf6_sr_node_name name)
{
	struct vertex *vertex = vertex_find(topology, name);

	if (vertex)
		return vertex;

	vertex = XCALLOC(MTYPE_OSPF6_SR_TOPOLOGY, sizeof(*vertex));
	vertex->name = name;
	vertex->node = path_graph_add_node(&topology->graph, name.is_network);
	vertices_add(&topology->vertices, vertex);
	*darr_ensure_i(topology->by_node, vertex->node) = vertex;
	return vertex;
}

static void vertex_enqueue(struct ospf6_sr_topology *topology, struct vertex *vertex)
{
	if (!vertex_queue_anywhere(vertex))
		vertex_queue_add_tail(&topology->changed, vertex);
}

void ospf6_sr_topology_lsa_changed(const struct ospf6_lsa *lsa)
{
	struct ospf6_sr_topology *topology = topology_of(lsa->lsdb->data);
	struct ospf6_sr_node_name name = router_name(lsa->header->adv_router);

	if (OSPF6_LSA_IS_TYPE(NETWORK, lsa))
		name = network_name(lsa->header->adv_router, ntohl(lsa->header->id));
	vertex_enqueue(topology, vertex_get(topology, name));
}

/* The far end and the edge's names, for a link that SPF uses */
static bool link_to_edge(const struct ospf6_link *link, struct ospf6_sr_node_name *to,
			 struct path_edge *edge)
{
	*edge = (struct path_edge){ .metric = link->metric,
				    .local_id = link->interface_id,
				    .remote_id = link->neighbor_interface_id };

	if (link->type == OSPF6_ROUTER_LSDESC_POINTTOPOINT)
		*to = router_name(link->neighbor);
	else if (link->type == OSPF6_ROUTER_LSDESC_TRANSIT_NETWORK)
		*to = network_name(link->neighbor, link->neighbor_interface_id);
	else
		return false;
	return true;
}

static void read_router_lsa(struct ospf6_sr_topology *topology, struct vertex *vertex,
			    struct ospf6_lsa *lsa, struct path_edge **edges)
{
	struct ospf6_bytes body = ospf6_lsa_body(lsa);
	uint8_t bits = ospf6_bytes_get8(&body);
	struct ospf6_sr_node_name to;
	struct ospf6_link link;
	struct path_edge edge;

	/* The LSA with the smallest ID speaks for the router (RFC 5340 section 4.8.1). */
	if (!vertex->described) {
		vertex->described = true;
		topology->graph.nodes[vertex->node].no_transit = ospf6_router_is_stub_router(lsa);

		/* What lies beyond an ABR or an ASBR is transit traffic too. */
		vertex->router_info.bits = ospf6_router_is_stub_router(lsa) ? 0 : bits;
		vertex->router_info.advertised_bits = bits;
		vertex->router_info.lsa_id = lsa->header->id;
		memcpy(vertex->router_info.options, body.data, sizeof(vertex->router_info.options));
	}

	ospf6_bytes_skip(&body, OSPF6_ROUTER_LSA_MIN_SIZE - sizeof(bits));
	while (ospf6_link_next(&body, &link)) {
		if (!link_to_edge(&link, &to, &edge))
			continue;
		edge.to = vertex_get(topology, to)->node;
		darr_push(*edges, edge);
	}
}

static void read_router(struct ospf6_sr_topology *topology, struct vertex *vertex,
			struct path_edge **edges)
{
	struct ospf6_lsa *lsa;

	for (ALL_LSDB_TYPED_ADVRTR(topology->area->lsdb, htons(OSPF6_LSTYPE_ROUTER),
				   vertex->name.router_id, lsa))
		if (!OSPF6_LSA_IS_MAXAGE(lsa))
			read_router_lsa(topology, vertex, lsa, edges);
}

static void read_network(struct ospf6_sr_topology *topology, struct vertex *vertex,
			 struct path_edge **edges)
{
	struct ospf6_lsa *lsa = ospf6_lsdb_lookup(htons(OSPF6_LSTYPE_NETWORK),
						  htonl(vertex->name.interface_id),
						  vertex->name.router_id, topology->area->lsdb);
	struct ospf6_bytes body;
	in_addr_t router_id;

	if (!lsa || OSPF6_LSA_IS_MAXAGE(lsa))
		return;

	vertex->described = true;
	body = ospf6_lsa_body(lsa);
	ospf6_bytes_skip(&body, OSPF6_NETWORK_LSA_MIN_SIZE);
	while (body.length >= sizeof(router_id)) {
		ospf6_bytes_get(&body, &router_id, sizeof(router_id));
		*darr_append(*edges) = (struct path_edge){
			.to = vertex_get(topology, router_name(router_id))->node
		};
	}
}

static void update_vertex(struct ospf6_sr_topology *topology, struct vertex *vertex,
			  ospf6_sr_node_notify *notify)
{
	struct path_graph *graph = &topology->graph;
	struct ospf6_sr_router_info before = vertex->router_info;
	bool was_described = vertex->described;
	struct path_edge *edges = NULL;

	/* An edge that goes may have been all that kept its far end. */
	for (uint32_t i = 0; i < graph->nodes[vertex->node].edge_count; i++) {
		struct vertex *to = topology->by_node[path_graph_edge(graph, vertex->node, i)->to];

		if (!to->described)
			vertex_enqueue(topology, to);
	}

	vertex->described = false;
	memset(&vertex->router_info, 0, sizeof(vertex->router_info));
	if (vertex->name.is_network)
		read_network(topology, vertex, &edges);
	else
		read_router(topology, vertex, &edges);

	path_nodes_add_around(&topology->area->sr->touched, graph, vertex->node);
	path_graph_set_edges(graph, vertex->node, edges, darr_len(edges));
	path_nodes_add_around(&topology->area->sr->touched, graph, vertex->node);
	darr_free(edges);
	notify(topology->area, vertex->name,
	       was_described != vertex->described ||
		       memcmp(&before, &vertex->router_info, sizeof(before)) != 0,
	       before.bits | vertex->router_info.bits);

	if (vertex->described || graph->nodes[vertex->node].references)
		return;
	path_graph_remove_node(graph, vertex->node);
	topology->by_node[vertex->node] = NULL;
	vertices_del(&topology->vertices, vertex);
	XFREE(MTYPE_OSPF6_SR_TOPOLOGY, vertex);
}

void ospf6_sr_topology_update(struct ospf6_area *area, ospf6_sr_node_notify *notify)
{
	struct ospf6_sr_topology *topology = topology_of(area);
	struct vertex *vertex;

	while ((vertex = vertex_queue_pop(&topology->changed)))
		update_vertex(topology, vertex, notify);
}

const struct ospf6_sr_router_info *ospf6_sr_topology_router_info(struct ospf6_area *area,
								 uint32_t node)
{
	const struct vertex *vertex = topology_of(area)->by_node[node];

	return vertex ? &vertex->router_info : NULL;
}

bool ospf6_sr_topology_note_reach(struct ospf6_area *area, uint32_t node, bool reached)
{
	struct vertex *vertex = topology_of(area)->by_node[node];
	bool is_news = vertex->reached != reached;

	vertex->reached = reached;
	return is_news;
}

const struct path_graph *ospf6_sr_topology_graph(struct ospf6_area *area)
{
	return &topology_of(area)->graph;
}

uint32_t ospf6_sr_topology_node(struct ospf6_area *area, in_addr_t router_id)
{
	struct vertex *vertex = vertex_find(topology_of(area), router_name(router_id));

	return vertex ? vertex->node : PATH_NONE;
}

uint32_t ospf6_sr_topology_lan(struct ospf6_area *area, in_addr_t dr, uint32_t interface_id)
{
	struct vertex *vertex = vertex_find(topology_of(area), network_name(dr, interface_id));

	return vertex ? vertex->node : PATH_NONE;
}

struct ospf6_sr_node_name ospf6_sr_topology_name(struct ospf6_area *area, uint32_t node)
{
	return topology_of(area)->by_node[node]->name;
}

const char *ospf6_sr_topology_label(struct ospf6_area *area, uint32_t node,
				    char text[OSPF6_SR_NODE_NAME_SIZE])
{
	struct ospf6_sr_node_name name = ospf6_sr_topology_name(area, node);

	if (name.is_network)
		snprintfrr(text, OSPF6_SR_NODE_NAME_SIZE, "%pI4:%u", &name.router_id,
			   name.interface_id);
	else
		snprintfrr(text, OSPF6_SR_NODE_NAME_SIZE, "%pI4", &name.router_id);
	return text;
}

uint32_t ospf6_sr_topology_edge(struct ospf6_area *area, in_addr_t router_id,
				const struct ospf6_link *link)
{
	return ospf6_sr_topology_edge_in(area, ospf6_sr_topology_graph(area), router_id, link);
}

uint32_t ospf6_sr_topology_edge_in(struct ospf6_area *area, const struct path_graph *graph,
				   in_addr_t router_id, const struct ospf6_link *link)
{
	struct ospf6_sr_topology *topology = topology_of(area);
	struct vertex *from = vertex_find(topology, router_name(router_id));
	struct ospf6_sr_node_name to_name;
	struct path_edge wanted;
	struct vertex *to;

	if (!from || from->node >= graph->node_count || !link_to_edge(link, &to_name, &wanted))
		return PATH_NONE;

	to = vertex_find(topology, to_name);
	for (uint32_t i = 0; to && i < graph->nodes[from->node].edge_count; i++) {
		const struct path_edge *edge = path_graph_edge(graph, from->node, i);

		if (edge->to == to->node && edge->local_id == wanted.local_id &&
		    edge->remote_id == wanted.remote_id)
			return edge - graph->edges;
	}
	return PATH_NONE;
}
