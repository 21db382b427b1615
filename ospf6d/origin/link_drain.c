// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Graceful link shutdown (RFC 8379): our links that we or their neighbors have drained.
 *
 * For a LAN the RFC asks for a two-part metric, which OSPFv3 has no sub-TLV for. So we raise our
 * cost to a LAN once all the other routers on it are drained. That is exact for a LAN of two.
 */

#include <zebra.h>

#include "ospf6d/core/history.h"
#include "ospf6d/db/database.h"
#include "ospf6d/db/topology.h"
#include "ospf6d/origin/link_drain.h"
#include "ospf6d/sid/adjacency.h"
#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/spf/trees.h"

static bool leads_to_us(const struct ospf6_link *link, const struct ospf6_neighbor *neighbor)
{
	const struct ospf6_interface *oi = neighbor->ospf6_if;

	if (link->interface_id != (uint32_t)neighbor->ifindex)
		return false;
	return link->type == OSPF6_ROUTER_LSDESC_TRANSIT_NETWORK ||
	       (link->neighbor == oi->area->ospf6->router_id &&
		link->neighbor_interface_id == (uint32_t)oi->interface->ifindex);
}

/* With a neighbor, only its link to us counts. */
static bool asks_for_shutdown(struct ospf6_sr *sr, in_addr_t id, const struct ospf6_lsdb *lsdb,
			      const struct ospf6_neighbor *neighbor)
{
	struct ospf6_sr_router *router = sr ? ospf6_sr_db_router(sr, id) : NULL;
	struct ospf6_sr_lsa *lsa;

	if (!router)
		return false;

	ospf6_sr_each_lsa(router, OSPF6_FCODE_E_ROUTER, lsa)
		for (size_t i = 0; lsa->lsdb == lsdb && i < lsa->e_router.link_count; i++)
			if (lsa->e_router.links[i].is_shutting_down &&
			    (!neighbor || leads_to_us(&lsa->e_router.links[i].link, neighbor)))
				return true;
	return false;
}

static bool is_drained_by(const struct ospf6_neighbor *neighbor)
{
	const struct ospf6_area *area = neighbor->ospf6_if->area;

	return asks_for_shutdown(area->ospf6->sr, neighbor->router_id, area->lsdb, neighbor);
}

static bool is_drained_by_all(const struct ospf6_interface *oi)
{
	struct ospf6_neighbor *neighbor;
	struct listnode *node;
	bool has_any = false;

	for (ALL_LIST_ELEMENTS_RO(oi->neighbor_list, node, neighbor)) {
		if (neighbor->state < OSPF6_NEIGHBOR_TWOWAY && !OSPF6_GR_IS_ACTIVE_HELPER(neighbor))
			continue;
		if (!is_drained_by(neighbor))
			return false;
		has_any = true;
	}
	return has_any;
}

/* Its attributes go out before its neighbor's LSAs come in, so we go by how it went down. */
static bool returns_drained(const struct ospf6_neighbor *neighbor)
{
	const struct ospf6_sr *sr = neighbor->ospf6_if->area->ospf6->sr;
	const struct ospf6_drained_link *link;

	if (!sr || OSPF6_GR_COUNTS_AS_FULL(neighbor))
		return false;

	darr_foreach_p (sr->lost_drained_links, link)
		if (link->ifindex == neighbor->ospf6_if->interface->ifindex)
			return true;
	return false;
}

bool ospf6_link_is_last_resort(struct ospf6_interface *oi, struct ospf6_neighbor *neighbor)
{
	if (oi->sr_config.graceful_shutdown)
		return true;
	if (oi->type == OSPF_IFTYPE_BROADCAST)
		return is_drained_by_all(oi);
	return neighbor && (is_drained_by(neighbor) || returns_drained(neighbor));
}

bool ospf6_link_drains_are_configured(const struct ospf6_sr *sr)
{
	struct listnode *area_node, *interface_node;
	struct ospf6_interface *oi;
	struct ospf6_area *area;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, area_node, area))
		for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi))
			if (oi->sr_config.graceful_shutdown)
				return true;
	return false;
}

bool ospf6_link_drains_depend_on(struct ospf6_sr *sr, const struct ospf6_lsa *lsa)
{
	in_addr_t router = lsa->header->adv_router;
	const struct ospf6_drained_link *link;

	if (ospf6_lsa_fcode(lsa) != OSPF6_FCODE_E_ROUTER || router == sr->ospf6->router_id)
		return false;

	darr_foreach_p (sr->drained_links, link)
		if (link->neighbor == router)
			return true;
	return asks_for_shutdown(sr, router, lsa->lsdb, NULL);
}

static const struct ospf6_drained_link *find(const struct ospf6_drained_link *links,
					     const struct ospf6_drained_link *wanted)
{
	for (size_t i = 0; i < darr_len(links); i++)
		if (links[i].ifindex == wanted->ifindex && links[i].neighbor == wanted->neighbor)
			return &links[i];
	return NULL;
}

static struct ospf6_interface *interface_of(struct ospf6_sr *sr,
					    const struct ospf6_drained_link *link)
{
	return ospf6_nexthop_interface(sr, &(struct ospf6_sr_nexthop){ .ifindex = link->ifindex });
}

static void note_change(struct ospf6_sr *sr, const struct ospf6_drained_link *link, const char *how)
{
	const char *name = ifindex2ifname(link->ifindex, sr->ospf6->vrf_id);
	json_object *entry = ospf6_history_log(sr, OSPF6_HISTORY_DRAIN,
					       "the link to %pI4 on %s %s", &link->neighbor, name, how);

	json_object_string_add(entry, "interface", name);
	json_object_string_addf(entry, "neighbor", "%pI4", &link->neighbor);
	if (interface_of(sr, link))
		OSPF6_ROUTER_LSA_SCHEDULE(interface_of(sr, link)->area);
	ospf6_sr_schedule(sr, OSPF6_SR_LSAS);
}

static bool is_up(struct ospf6_sr *sr, const struct ospf6_drained_link *link)
{
	struct ospf6_interface *oi = interface_of(sr, link);
	struct ospf6_neighbor *neighbor = oi ? ospf6_neighbor_lookup(link->neighbor, oi) : NULL;

	return neighbor && neighbor->state >= OSPF6_NEIGHBOR_TWOWAY;
}

static void forget_loss(struct ospf6_sr *sr, ifindex_t ifindex, time_t least_age)
{
	for (size_t i = darr_len(sr->lost_drained_links); i > 0; i--)
		if (sr->lost_drained_links[i - 1].ifindex == ifindex &&
		    monotime(NULL) - sr->lost_drained_links[i - 1].ended_at >= least_age)
			darr_remove(sr->lost_drained_links, i - 1);
}

/* The neighbor may withdraw a link that is down before we notice, so any end counts at first. */
static void note_end(struct ospf6_sr *sr, struct ospf6_drained_link *link)
{
	note_change(sr, link, is_up(sr, link) ? "is no longer drained" : "is down");
	forget_loss(sr, link->ifindex, 0);
	link->ended_at = monotime(NULL);
	if (link->by_neighbor)
		darr_push(sr->lost_drained_links, *link);
}

void ospf6_link_drains_reconcile(struct ospf6_sr *sr)
{
	struct ospf6_neighbor **neighbors = ospf6_sr_adjacent_neighbors(sr);
	struct ospf6_drained_link *links = NULL, *link;

	for (size_t i = 0; i < darr_len(neighbors); i++) {
		const struct ospf6_interface *oi = neighbors[i]->ospf6_if;
		struct ospf6_drained_link each = { oi->interface->ifindex, neighbors[i]->router_id,
						   oi->sr_config.graceful_shutdown,
						   is_drained_by(neighbors[i]) };

		if (OSPF6_GR_COUNTS_AS_FULL(neighbors[i]))
			forget_loss(sr, each.ifindex, oi->dead_interval);
		if (each.by_us || each.by_neighbor)
			darr_push(links, each);

		/* A router that joins or leaves a LAN may be the only one that is not drained. */
		if (each.by_neighbor && oi->type == OSPF_IFTYPE_BROADCAST)
			OSPF6_ROUTER_LSA_SCHEDULE(oi->area);
	}
	darr_free(neighbors);

	darr_foreach_p (sr->drained_links, link)
		if (!find(links, link))
			note_end(sr, link);
	darr_foreach_p (links, link) {
		const struct ospf6_drained_link *old = find(sr->drained_links, link);

		if (!old || old->by_us != link->by_us)
			note_change(sr, link,
				    link->by_us ? "is drained by this router"
						: "is drained by the neighbor");
	}
	darr_free(sr->drained_links);
	sr->drained_links = links;
}

/* Sets "is_drained" if the area has adjacencies, and all are on drained links. */
static bool has_adjacencies(const struct ospf6_area *area, bool *is_drained)
{
	struct listnode *interface_node, *neighbor_node;
	struct ospf6_neighbor *neighbor;
	struct ospf6_interface *oi;
	bool has_any = false;

	*is_drained = false;
	for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi)) {
		for (ALL_LIST_ELEMENTS_RO(oi->neighbor_list, neighbor_node, neighbor)) {
			if (!OSPF6_GR_COUNTS_AS_FULL(neighbor))
				continue;
			if (!ospf6_link_is_last_resort(oi, neighbor))
				return true;
			has_any = true;
		}
	}
	*is_drained = has_any;
	return has_any;
}

/*
 * An ABR prefers a path within the destination's area at any cost. With all its links there
 * drained, it would still draw onto them the traffic that crosses it in its other area. An ABR of
 * more areas has to go on doing so, since it passes on no route that it has by a third one.
 */
bool ospf6_link_drains_rank_areas(struct ospf6_sr *sr)
{
	struct ospf6_area *area, *drained = NULL;
	size_t in_service = 0, attached = 0;
	bool has_changed = false, is_drained;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		if (!has_adjacencies(area, &is_drained))
			continue;
		attached++;
		in_service += !is_drained;
		drained = is_drained ? area : drained;
	}
	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		is_drained = area == drained && attached == 2 && in_service == 1;
		has_changed |= ospf6_sr_area(area)->is_last_resort != is_drained;
		area->sr->is_last_resort = is_drained;
	}
	return has_changed;
}

/* A router of another make may raise only the metrics that RFC 8379 names. */
static bool is_raised(struct ospf6_area *area, const struct path_edge *edge)
{
	size_t place = edge - ospf6_sr_topology_graph(area)->edges;

	for (size_t i = 0; i < area->sr->algo_count; i++) {
		const struct ospf6_area_algo *algo = &area->sr->algos[i];
		const uint32_t *weights = algo->state == OSPF6_ALGO_ACTIVE
						  ? ospf6_sr_tree_weights(area, algo->algorithm)
						  : NULL;

		if (weights && weights[place] < OSPF6_DELAY_MASK &&
		    weights[place] != OSPF6_MAX_LINK_METRIC)
			return false;
	}
	return edge->metric == OSPF6_MAX_LINK_METRIC;
}

/* The neighbor's edge to us or to the LAN, in the graph of the last SPF run */
bool ospf6_drained_link_is_two_way(struct ospf6_sr *sr, const struct ospf6_drained_link *link)
{
	struct ospf6_interface *oi = interface_of(sr, link);
	struct ospf6_neighbor *neighbor = oi ? ospf6_neighbor_lookup(link->neighbor, oi) : NULL;
	uint32_t node = neighbor ? ospf6_sr_topology_node(oi->area, link->neighbor) : PATH_NONE;
	const struct path_graph *graph;

	if (node == PATH_NONE || !ospf6_link_is_last_resort(oi, neighbor))
		return false;

	graph = ospf6_sr_topology_graph(oi->area);
	for (uint32_t i = 0; i < graph->nodes[node].edge_count; i++) {
		const struct path_edge *edge = path_graph_edge(graph, node, i);

		if (edge->local_id == (uint32_t)neighbor->ifindex && !is_raised(oi->area, edge) &&
		    (graph->nodes[edge->to].network ||
		     edge->to == ospf6_sr_topology_node(oi->area, sr->ospf6->router_id)))
			return false;
	}
	return true;
}

void ospf6_link_drains_stop(struct ospf6_sr *sr)
{
	struct ospf6_drained_link *link;

	darr_foreach_p (sr->drained_links, link)
		if (interface_of(sr, link))
			OSPF6_ROUTER_LSA_SCHEDULE(interface_of(sr, link)->area);
	darr_free(sr->drained_links);
	darr_free(sr->lost_drained_links);
}

static int on_router_lsa(struct ospf6_interface *oi, struct ospf6_neighbor *neighbor)
{
	return ospf6_link_is_last_resort(oi, neighbor);
}

void ospf6_link_drain_init(void)
{
	hook_register(ospf6_link_is_drained, on_router_lsa);
}
