// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our shortest paths through an area's graph, in each algorithm, and whose routes have to follow
 * them when they change.
 */

#include <zebra.h>

#include "ospf6d/db/database.h"
#include "ospf6d/db/subjects.h"
#include "ospf6d/spf/trees.h"

struct ospf6_sr_search {
	struct path_tree tree;

	/* NULL for the IGP's own */
	uint32_t *weights;
	bool *lacks_metric;
	uint32_t weight_room;

	/* For each of the tree's hops. The interface is 0 where there is no Link-LSA. */
	struct ospf6_sr_nexthop *nexthops;
};

static struct ospf6_sr_search **place_of(struct ospf6_area *area, uint8_t algorithm)
{
	size_t index = ospf6_algorithm_is_flexible(algorithm)
			       ? 1 + algorithm - SR_ALGORITHM_FLEX_MIN
			       : 0;

	return &ospf6_sr_area(area)->searches[index];
}

static const struct ospf6_sr_search *search_of(struct ospf6_area *area, uint8_t algorithm)
{
	static const struct ospf6_sr_search nowhere;
	const struct ospf6_sr_search *search = *place_of(area, algorithm);

	return search ? search : &nowhere;
}

static struct ospf6_sr_search *search_get(struct ospf6_area *area, uint8_t algorithm)
{
	struct ospf6_sr_search **place = place_of(area, algorithm);

	if (!*place)
		*place = XCALLOC(MTYPE_OSPF6_GRAPH, sizeof(**place));
	return *place;
}

void ospf6_sr_tree_drop(struct ospf6_area *area, uint8_t algorithm)
{
	struct ospf6_sr_search **place = place_of(area, algorithm);

	if (!*place)
		return;

	path_tree_fini(&(*place)->tree);
	XFREE(MTYPE_OSPF6_GRAPH, (*place)->weights);
	XFREE(MTYPE_OSPF6_GRAPH, (*place)->lacks_metric);
	XFREE(MTYPE_OSPF6_GRAPH, (*place)->nexthops);
	XFREE(MTYPE_OSPF6_GRAPH, *place);
}

static uint32_t root_of(struct ospf6_area *area)
{
	return ospf6_sr_topology_node(area, area->ospf6->router_id);
}

/* The address comes from the neighbor's Link-LSA (RFC 5340 section 4.8.2). */
struct ospf6_sr_nexthop ospf6_sr_tree_nexthop(struct ospf6_area *area, const struct path_hop *hop)
{
	const struct path_graph *graph = ospf6_sr_topology_graph(area);
	const struct path_edge *edge = path_graph_edge(graph, root_of(area), hop->edge);
	struct ospf6_sr_nexthop nexthop = {};
	struct ospf6_interface *oi;

	oi = ospf6_interface_lookup_by_ifindex((ifindex_t)edge->local_id, area->ospf6->vrf_id);
	if (!oi)
		return nexthop;

	/* The neighbor's own edge to us, or to the LAN, has its Interface ID. */
	for (uint32_t i = 0; i < graph->nodes[hop->router].edge_count; i++) {
		const struct path_edge *back = path_graph_edge(graph, hop->router, i);
		const struct ospf6_link_lsa *link_lsa;
		struct ospf6_lsa *lsa;

		if (edge->to == hop->router ? i != edge->back : back->to != edge->to)
			continue;
		lsa = ospf6_lsdb_lookup(htons(OSPF6_LSTYPE_LINK), htonl(back->local_id),
					ospf6_sr_topology_name(area, hop->router).router_id,
					oi->lsdb);
		if (!lsa || OSPF6_LSA_IS_MAXAGE(lsa))
			continue;

		link_lsa = lsa_after_header(lsa->header);
		nexthop.ifindex = oi->interface->ifindex;
		nexthop.address = link_lsa->linklocal_addr;
		break;
	}
	return nexthop;
}

static void move_all(const struct path_tree *tree, struct path_nodes *moved)
{
	for (uint32_t node = 0; node < tree->node_count; node++)
		if (tree->length[node] != PATH_LENGTH_INFINITE)
			path_nodes_add(moved, node);
}

static void resolve_hops(struct ospf6_area *area, struct ospf6_sr_search *search,
			 uint32_t old_count, struct path_nodes *moved)
{
	const struct path_tree *tree = &search->tree;
	bool same = old_count == tree->hop_count;

	search->nexthops = XREALLOC(MTYPE_OSPF6_GRAPH, search->nexthops,
				    (tree->hop_count + 1) * sizeof(*search->nexthops));
	for (uint32_t i = 0; i < tree->hop_count; i++) {
		struct ospf6_sr_nexthop nexthop = ospf6_sr_tree_nexthop(area, &tree->hops[i]);

		same = same && ospf6_sr_nexthop_same(&search->nexthops[i], &nexthop);
		search->nexthops[i] = nexthop;
	}
	if (!same)
		move_all(tree, moved);
}

/* As path_spf_update(), with new next hops counting as moves */
static bool search_tree(struct ospf6_area *area, uint8_t algorithm,
			const struct path_nodes *touched, struct path_nodes *moved)
{
	const struct path_graph *graph = ospf6_sr_topology_graph(area);
	struct ospf6_sr_search *search = search_get(area, algorithm);
	struct path_query query = { .root = root_of(area), .weights = search->weights };
	uint32_t old_count = search->tree.hop_count;
	bool partial = false;

	if (query.root == PATH_NONE) {
		move_all(&search->tree, moved);
		path_tree_fini(&search->tree);
		return true;
	}

	if (touched)
		partial = path_spf_update(graph, &query, &search->tree, touched, moved);
	else
		path_spf_again(graph, &query, &search->tree, moved);
	resolve_hops(area, search, old_count, moved);
	return partial;
}

uint32_t *ospf6_sr_tree_edit_weights(struct ospf6_area *area, uint8_t algorithm)
{
	struct ospf6_sr_search *search = search_get(area, algorithm);
	uint32_t room = ospf6_sr_topology_graph(area)->edges_room + 1;

	if (search->weight_room != room) {
		XFREE(MTYPE_OSPF6_GRAPH, search->weights);
		search->weights = XCALLOC(MTYPE_OSPF6_GRAPH, room * sizeof(*search->weights));
		XFREE(MTYPE_OSPF6_GRAPH, search->lacks_metric);
		search->lacks_metric = XCALLOC(MTYPE_OSPF6_GRAPH, room * sizeof(bool));
		search->weight_room = room;
	}
	return search->weights;
}

bool *ospf6_sr_tree_lacks_metric(struct ospf6_area *area, uint8_t algorithm)
{
	return search_of(area, algorithm)->lacks_metric;
}

const uint32_t *ospf6_sr_tree_weights(struct ospf6_area *area, uint8_t algorithm)
{
	return search_of(area, algorithm)->weights;
}

const struct path_tree *ospf6_sr_tree(struct ospf6_area *area, uint8_t algorithm)
{
	return &search_of(area, algorithm)->tree;
}

uint32_t ospf6_sr_tree_distance(struct ospf6_area *area, uint8_t algorithm, uint32_t node)
{
	return path_tree_distance(&search_of(area, algorithm)->tree, node);
}

bool ospf6_sr_tree_reach_in(struct ospf6_area *area, uint8_t algorithm, in_addr_t router_id,
			    struct ospf6_sr_reached *reached)
{
	uint32_t node = ospf6_sr_topology_node(area, router_id);
	uint64_t length = path_tree_length(&search_of(area, algorithm)->tree, node);

	if (reached && node != PATH_NONE)
		*reached = (struct ospf6_sr_reached){
			node, length, ospf6_sr_topology_router_info(area, node)->bits
		};
	return node != PATH_NONE && length != PATH_LENGTH_INFINITE;
}

void ospf6_sr_tree_add_nexthops(struct ospf6_area *area, uint8_t algorithm, uint32_t node,
				struct ospf6_sr_nexthops *nexthops)
{
	const struct ospf6_sr_search *search = search_of(area, algorithm);

	for (uint32_t i = 0; i < search->tree.hop_count; i++)
		if (path_tree_uses_hop(&search->tree, node, i) && search->nexthops[i].ifindex)
			ospf6_sr_nexthops_add(nexthops, &search->nexthops[i]);
}

bool ospf6_sr_tree_add_own_lan(struct ospf6_area *area, uint32_t lan,
			       struct ospf6_sr_nexthops *nexthops)
{
	const struct path_graph *graph = ospf6_sr_topology_graph(area);
	uint32_t distance = ospf6_sr_tree_distance(area, SR_ALGORITHM_SPF, lan);
	uint32_t root = root_of(area);
	bool direct = false;

	for (uint32_t i = 0; root != PATH_NONE && i < graph->nodes[root].edge_count; i++) {
		const struct path_edge *edge = path_graph_edge(graph, root, i);
		struct ospf6_sr_nexthop nexthop = { .ifindex = (ifindex_t)edge->local_id };

		if (edge->to != lan || path_edge_weight(graph, NULL, edge) != distance)
			continue;
		direct = true;
		if (nexthops)
			ospf6_sr_nexthops_add(nexthops, &nexthop);
	}
	return direct;
}

bool ospf6_sr_tree_neighbor(struct ospf6_area *area, uint8_t algorithm,
			    const struct ospf6_sr_nexthop *nexthop, in_addr_t *router_id)
{
	const struct ospf6_sr_search *search = search_of(area, algorithm);

	for (uint32_t i = 0; i < search->tree.hop_count; i++) {
		if (!ospf6_sr_nexthop_same(&search->nexthops[i], nexthop))
			continue;
		*router_id = ospf6_sr_topology_name(area, search->tree.hops[i].router).router_id;
		return true;
	}
	return false;
}

bool ospf6_sr_tree_has_neighbor(struct ospf6_area *area, in_addr_t router_id)
{
	uint32_t node = ospf6_sr_topology_node(area, router_id);

	for (size_t i = 0; node != PATH_NONE && i < array_size(area->sr->searches); i++) {
		const struct ospf6_sr_search *search = area->sr->searches[i];

		for (uint32_t hop = 0; search && hop < search->tree.hop_count; hop++)
			if (search->tree.hops[hop].router == node)
				return true;
	}
	return false;
}

static void note_move(struct ospf6_sr *sr, in_addr_t id, bool base, uint8_t bits)
{
	struct ospf6_moved_router router = { id, base, bits & OSPF6_BORDER_BITS };

	darr_push(sr->changes.routers, router);
}

static void on_vertex(struct ospf6_area *area, struct ospf6_sr_node_name name, bool altered,
		      uint8_t bits)
{
	struct ospf6_sr *sr = area->ospf6->sr;

	/* Our own links say which areas we are in, and which LANs we are on. */
	if (name.router_id == area->ospf6->router_id && !name.is_network)
		ospf6_sr_changed(sr, OSPF6_CHANGED_OWN_LINKS);
	else if (altered || name.is_network)
		note_move(sr, name.router_id, true, bits);
	ospf6_sr_db_queue_router(sr, name.router_id);
	ospf6_sr_note_node_subject(area, name);
}

static void follow_reach(struct ospf6_area *area, uint32_t node, in_addr_t router)
{
	bool reached = ospf6_sr_tree_distance(area, SR_ALGORITHM_SPF, node) != PATH_INFINITE;

	if (!ospf6_sr_topology_note_reach(area, node, reached))
		return;

	ospf6_sr_db_queue_router(area->ospf6->sr, router);
	ospf6_sr_note_node_subject(area, ospf6_sr_topology_name(area, node));
}

void ospf6_sr_spf_search(struct ospf6_area *area, uint8_t algorithm,
			 const struct path_nodes *touched)
{
	bool base = !ospf6_algorithm_is_flexible(algorithm);
	struct ospf6_sr *sr = area->ospf6->sr;
	struct path_nodes *moved = &ospf6_sr_area(area)->moved;

	if (!touched)
		ospf6_sr_changed(sr, OSPF6_CHANGED_WEIGHTS);
	else
		path_nodes_add_all(&area->sr->unreviewed, touched);

	if (search_tree(area, algorithm, touched, moved))
		sr->stats.partial_searches++;
	else
		sr->stats.whole_searches++;

	for (uint32_t i = 0; i < moved->count; i++) {
		const struct ospf6_sr_router_info *router_info =
			ospf6_sr_topology_router_info(area, moved->items[i]);
		in_addr_t router;

		if (!router_info)
			continue;

		/* A LAN's prefixes are in an LSA of its DR. */
		router = ospf6_sr_topology_name(area, moved->items[i]).router_id;
		note_move(sr, router, base, router_info->bits);
		if (base)
			follow_reach(area, moved->items[i], router);
	}
	if (sr->has_policies && touched)
		path_nodes_add_all(&area->sr->for_policies.touched, touched);
	if (sr->has_policies)
		path_nodes_add_all(&area->sr->for_policies.moved, moved);
	path_nodes_clear(moved);
}

static void run_in_area(struct ospf6_area *area)
{
	struct ospf6_sr_area *state = ospf6_sr_area(area);

	monotime(&area->ts_spf);
	area->spf_calculation++;
	ospf6_spf_table_finish(area->spf_table);

	ospf6_sr_topology_update(area, on_vertex);
	ospf6_sr_spf_search(area, SR_ALGORITHM_SPF, &state->touched);
	path_nodes_add_all(&state->unweighed, &state->touched);
	path_nodes_clear(&state->touched);
}

void ospf6_sr_spf_run(struct ospf6_sr *sr)
{
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		run_in_area(area);
}
