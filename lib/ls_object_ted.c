// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Link-state objects in a TE database.
 *
 * Objects come and go in any order. A vertex that has edges or subnets but no object of its own
 * is a placeholder, with the epoch 0 and the status ORPHAN. It goes with the last of them.
 */

#include <zebra.h>

#include "lib/jhash.h"
#include "lib/linklist.h"
#include "lib/ls_object_ted.h"
#include "lib/stream.h"

/* Above the 48 bits of an IS-IS key, and still positive in JSON */
#define VERTEX_KEY_MARK (1ULL << 62)

static struct ls_object node_of(const struct ls_object_id *id, const struct ls_object_node *node)
{
	return (struct ls_object){ .id = { .instance = id->instance,
					   .kind = LS_OBJECT_NODE,
					   .has_area = id->has_area,
					   .area_id = id->area_id,
					   .node = *node } };
}

/* The router ID, below a hash of the rest. The objects decide between equal keys. */
static uint64_t vertex_key(const struct ls_object_id *id)
{
	return VERTEX_KEY_MARK | (uint64_t)(jhash(id, sizeof(*id), 0) >> 2) << 32 |
	       ntohl(id->node.router_id.s_addr);
}

static struct ls_vertex *vertex_find(struct ls_ted *ted, struct ls_object node)
{
	struct ls_vertex key = { .key = vertex_key(&node.id), .object = &node };

	return vertices_find(&ted->vertices, &key);
}

/* Takes the object over. */
static void vertex_set(struct ls_vertex *vertex, struct ls_object *object)
{
	ls_object_free(vertex->object);
	vertex->object = object;
	ls_node_from_object(vertex->node, object);
}

static void vertex_hollow_out(struct ls_vertex *vertex, const struct ls_object *node)
{
	vertex_set(vertex, ls_object_new_placeholder(&node->id));
	vertex->status = ORPHAN;
}

static struct ls_vertex *vertex_get(struct ls_ted *ted, const struct ls_object_id *id)
{
	struct ls_object node = node_of(id, &id->node);
	struct ls_vertex *vertex = vertex_find(ted, node);

	if (vertex)
		return vertex;

	vertex = XCALLOC(MTYPE_LS_DB, sizeof(*vertex));
	vertex->type = VERTEX;
	vertex->key = vertex_key(&node.id);
	vertex->node = XCALLOC(MTYPE_LS_DB, sizeof(*vertex->node));
	vertex->incoming_edges = list_new();
	vertex->outgoing_edges = list_new();
	vertex->prefixes = list_new();
	vertex_hollow_out(vertex, &node);
	vertices_add(&ted->vertices, vertex);
	return vertex;
}

static void vertex_tidy(struct ls_ted *ted, struct ls_vertex *vertex)
{
	if (!vertex->object->epoch && !listcount(vertex->outgoing_edges) &&
	    !listcount(vertex->prefixes))
		ls_vertex_del_all(ted, vertex);
}

static void vertex_delete(struct ls_ted *ted, struct ls_vertex *vertex)
{
	vertex_hollow_out(vertex, vertex->object);
	vertex_tidy(ted, vertex);
}

static bool leads_to(const struct ls_edge *edge, const struct ls_vertex *vertex)
{
	return !memcmp(&edge->object->id.remote, &vertex->object->id.node,
		       sizeof(struct ls_object_node));
}

static bool has_reverse(const struct ls_edge *edge, const struct ls_vertex *to)
{
	const struct ls_object_id *id = &edge->object->id;
	const struct ls_edge *back;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(to->outgoing_edges, node, back))
		if (leads_to(back, edge->source) &&
		    (id->node.is_lan || id->remote.is_lan ||
		     (back->object->id.local_id == id->remote_id &&
		      back->object->id.remote_id == id->local_id)))
			return true;
	return false;
}

/* As for the other protocols, an edge has a destination only while the far end has the link too. */
static void check_two_way(struct ls_vertex *from, struct ls_vertex *to)
{
	struct listnode *node;
	struct ls_edge *edge;

	for (ALL_LIST_ELEMENTS_RO(from->outgoing_edges, node, edge)) {
		if (!leads_to(edge, to) || has_reverse(edge, to) == !!edge->destination)
			continue;

		if (edge->destination) {
			ls_disconnect(to, edge, false);
		} else {
			edge->destination = to;
			listnode_add(to->incoming_edges, edge);
		}
	}
}

static void pair_up(struct ls_vertex *a, struct ls_vertex *b)
{
	if (!b)
		return;

	check_two_way(a, b);
	check_two_way(b, a);
}

static struct ls_vertex *far_end(struct ls_ted *ted, const struct ls_edge *edge)
{
	return vertex_find(ted, node_of(&edge->object->id, &edge->object->id.remote));
}

static struct ls_edge edge_key(struct ls_object *object)
{
	uint64_t ids = (uint64_t)object->id.remote_id << 32 | object->id.local_id;

	return (struct ls_edge){ .type = EDGE,
				 .key = { .family = AF_LOCAL, .k.link_id = ids },
				 .object = object };
}

static struct ls_edge *edge_update(struct ls_ted *ted, struct ls_object *object)
{
	struct ls_edge key = edge_key(object), *edge = edges_find(&ted->edges, &key);

	if (edge) {
		ls_object_free(edge->object);
		ls_attributes_del(edge->attributes);
		edge->object = object;
		edge->status = UPDATE;
	} else {
		edge = XMALLOC(MTYPE_LS_DB, sizeof(*edge));
		*edge = key;
		edge->status = NEW;
		edge->source = vertex_get(ted, &object->id);
		listnode_add(edge->source->outgoing_edges, edge);
		edges_add(&ted->edges, edge);
		pair_up(edge->source, far_end(ted, edge));
	}
	edge->attributes = XCALLOC(MTYPE_LS_DB, sizeof(*edge->attributes));
	ls_attributes_from_object(edge->attributes, object);
	return edge;
}

static void edge_delete(struct ls_ted *ted, struct ls_edge *edge)
{
	struct ls_vertex *from = edge->source, *to = far_end(ted, edge);

	ls_edge_del_all(ted, edge);
	pair_up(from, to);
	vertex_tidy(ted, from);
}

static struct ls_subnet subnet_key(struct ls_object *object)
{
	return (struct ls_subnet){ .type = SUBNET,
				   .key = { .family = AF_INET6,
					    .prefixlen = object->id.prefix_length,
					    .u.prefix6 = object->id.address },
				   .object = object };
}

static struct ls_subnet *subnet_update(struct ls_ted *ted, struct ls_object *object)
{
	struct ls_subnet key = subnet_key(object), *subnet = subnets_find(&ted->subnets, &key);

	if (subnet) {
		ls_object_free(subnet->object);
		subnet->object = object;
		subnet->status = UPDATE;
	} else {
		subnet = XMALLOC(MTYPE_LS_DB, sizeof(*subnet));
		*subnet = key;
		subnet->status = NEW;
		subnet->ls_pref = XMALLOC(MTYPE_LS_DB, sizeof(*subnet->ls_pref));
		subnet->vertex = vertex_get(ted, &object->id);
		listnode_add(subnet->vertex->prefixes, subnet);
		subnets_add(&ted->subnets, subnet);
	}
	ls_prefix_from_object(subnet->ls_pref, object);
	return subnet;
}

static void subnet_delete(struct ls_ted *ted, struct ls_subnet *subnet)
{
	struct ls_vertex *vertex = subnet->vertex;

	ls_subnet_del_all(ted, subnet);
	vertex_tidy(ted, vertex);
}

static struct ls_element *update(struct ls_ted *ted, struct ls_object *object)
{
	struct ls_vertex *vertex;

	if (object->id.kind == LS_OBJECT_LINK)
		return (struct ls_element *)edge_update(ted, object);
	if (object->id.kind != LS_OBJECT_NODE)
		return (struct ls_element *)subnet_update(ted, object);

	object->id = node_of(&object->id, &object->id.node).id;
	vertex = vertex_get(ted, &object->id);
	vertex->status = vertex->object->epoch ? UPDATE : NEW;
	vertex_set(vertex, object);
	return (struct ls_element *)vertex;
}

static void withdraw(struct ls_ted *ted, struct ls_object *object)
{
	if (object->id.kind == LS_OBJECT_NODE) {
		struct ls_vertex *vertex = vertex_find(ted, *object);

		if (vertex)
			vertex_delete(ted, vertex);
	} else if (object->id.kind == LS_OBJECT_LINK) {
		struct ls_edge key = edge_key(object), *edge = edges_find(&ted->edges, &key);

		if (edge)
			edge_delete(ted, edge);
	} else {
		struct ls_subnet key = subnet_key(object);
		struct ls_subnet *subnet = subnets_find(&ted->subnets, &key);

		if (subnet)
			subnet_delete(ted, subnet);
	}
}

static bool is_outdated(const struct ls_object *object, const struct ls_object *complete)
{
	return object && object->epoch && object->id.instance == complete->id.instance &&
	       object->epoch != complete->epoch;
}

static void sweep(struct ls_ted *ted, const struct ls_object *complete)
{
	uint32_t *swept = &ted->swept_epochs[complete->id.instance % array_size(ted->swept_epochs)];
	struct ls_vertex *vertex;
	struct ls_subnet *subnet;
	struct ls_edge *edge;

	/* The producer repeats itself. Instances that share a place only sweep in vain. */
	if (*swept == complete->epoch)
		return;
	*swept = complete->epoch;

	frr_each_safe (edges, &ted->edges, edge)
		if (is_outdated(edge->object, complete))
			edge_delete(ted, edge);
	frr_each_safe (subnets, &ted->subnets, subnet)
		if (is_outdated(subnet->object, complete))
			subnet_delete(ted, subnet);
	frr_each_safe (vertices, &ted->vertices, vertex)
		if (is_outdated(vertex->object, complete))
			vertex_delete(ted, vertex);
}

struct ls_element *ls_object_to_ted(struct ls_ted *ted, struct ls_message *msg)
{
	if (!ted)
		return NULL;

	if (msg->event == LS_OBJECT_UPDATE) {
		msg->owns_data = false;
		return update(ted, msg->data.object);
	}

	if (msg->event == LS_OBJECT_DELETE)
		withdraw(ted, msg->data.object);
	else if (msg->event == LS_OBJECT_COMPLETE)
		sweep(ted, msg->data.object);
	return NULL;
}

struct ls_edge *ls_object_find_edge(struct ls_ted *ted, const struct in6_addr *local,
				    const struct in6_addr *remote)
{
	struct ls_edge *edge;

	if (IN6_IS_ADDR_UNSPECIFIED(local))
		return NULL;

	frr_each (edges, &ted->edges, edge)
		if (edge->object && IPV6_ADDR_SAME(&edge->object->id.address, local) &&
		    IPV6_ADDR_SAME(&edge->object->id.remote_address, remote))
			return edge;
	return NULL;
}
