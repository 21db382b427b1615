// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Repairs in a Flexible Algorithm: those that use Adj-SIDs per algorithm, and those of such SIDs.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/srcdest_table.h"

#include "isisd/isisd.h"
#include "isisd/isis_algo_adj_sid.h"
#include "isisd/isis_circuit.h"
#include "isisd/isis_lsp.h"
#include "isisd/isis_route.h"
#include "isisd/isis_spf.h"
#include "isisd/isis_spf_private.h"
#include "isisd/isis_flex_algo.h"
#include "isisd/isis_zebra.h"

/* NULL if the area did not have that level when the algorithm was configured */
static struct isis_spftree *tree_of(const struct flex_algo *algo, int family, int level)
{
	const struct isis_flex_algo_data *data = algo->data;

	return data->spftree[family == AF_INET ? SPFTREE_IPV4 : SPFTREE_IPV6][level - 1];
}

static struct isis_route_info *route_in(struct route_table *table, const struct prefix *prefix)
{
	struct route_node *node = srcdest_rnode_lookup(table, prefix, NULL);
	struct isis_route_info *route;

	if (!node)
		return NULL;
	route = node->info;
	route_unlock_node(node);
	return route && CHECK_FLAG(route->flag, ISIS_ROUTE_FLAG_ACTIVE) ? route : NULL;
}

struct link_search {
	const struct isis_spftree *tree;
	const uint8_t *neighbor;
	uint32_t metric;
	mpls_label_t *label;
};

/* A link with a SID for the algorithm is in its plane. Of parallel ones, take the cheapest. */
static int consider_link(const uint8_t *id, uint32_t metric, bool oldmetric,
			 struct isis_ext_subtlvs *link, void *arg)
{
	const uint8_t local_label = EXT_SUBTLV_LINK_ADJ_SID_VFLG | EXT_SUBTLV_LINK_ADJ_SID_LFLG;
	struct link_search *search = arg;
	const struct isis_spftree *tree = search->tree;
	uint8_t flags = local_label | (tree->family == AF_INET6 ? EXT_SUBTLV_LINK_ADJ_SID_FFLG : 0);
	const struct isis_raw_subtlv *raw;
	struct isis_algo_adj_sid_tlv tlv;

	if (LSP_PSEUDO_ID(id) || memcmp(id, search->neighbor, ISIS_SYS_ID_LEN) != 0)
		return LSP_ITER_CONTINUE;

	isis_each_raw_subtlv(link, raw) {
		if (isis_algo_adj_sid_decode(raw, tree->area->srdb.algo_adj_sids->config.types,
					     &tlv) != ISIS_ALGO_ADJ_SID_VALID ||
		    tlv.is_lan || tlv.algorithm != tree->algorithm || metric >= search->metric ||
		    (tlv.flags & (local_label | EXT_SUBTLV_LINK_ADJ_SID_FFLG)) != flags ||
		    !IS_MPLS_UNRESERVED_LABEL(tlv.sid))
			continue;
		search->metric = metric;
		*search->label = tlv.sid;
	}
	return LSP_ITER_CONTINUE;
}

/* Section 6: the algorithm's own Adj-SID must be used where there is one. */
static int choose_adj_sid(struct isis_spftree *tree, struct isis_lsp *lsp, const uint8_t *neighbor,
			  mpls_label_t *label)
{
	struct link_search search = { tree, neighbor, UINT32_MAX, label };

	if (tree->area->srdb.algo_adj_sids && flex_algo_id_valid(tree->algorithm))
		isis_lsp_iterate_is_reach(lsp, tree->mtid, consider_link, &search);
	return 0;
}

static void add_other_links(struct isis_algo_adj_sid *sid, const struct isis_route_info *route)
{
	struct isis_nexthop *nexthop;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(route->nexthops, node, nexthop)) {
		const struct mpls_label_stack *stack = nexthop->label_stack;
		struct zapi_nexthop hop = {
			.type = nexthop->family == AF_INET ? NEXTHOP_TYPE_IPV4_IFINDEX
							   : NEXTHOP_TYPE_IPV6_IFINDEX,
			.gate = nexthop->ip,
			.ifindex = nexthop->ifindex,
			.label_num = 1,
			.labels = { nexthop->sr.label },
		};

		if (nexthop->ifindex == sid->ifindex ||
		    (stack ? stack->num_labels > MPLS_MAX_LABELS : !nexthop->sr.present) ||
		    darr_len(sid->repair) == MIN(NEXTHOP_MAX_BACKUPS, MULTIPATH_NUM))
			continue;
		if (stack) {
			hop.label_num = stack->num_labels;
			memcpy(hop.labels, stack->label, stack->num_labels * sizeof(*hop.labels));
		}
		darr_push(sid->repair, hop);
	}
}

struct node_search {
	struct isis_algo_adj_sid *sid;
	const struct isis_spftree *tree;
};

static bool has_node_sid(const struct isis_subtlvs *subtlvs, uint8_t algorithm)
{
	for (struct isis_item *item = subtlvs->prefix_sids.head; item; item = item->next) {
		const struct isis_prefix_sid *sid = (const struct isis_prefix_sid *)item;

		if (sid->algorithm == algorithm && CHECK_FLAG(sid->flags, ISIS_PREFIX_SID_NODE) &&
		    !CHECK_FLAG(sid->flags, ISIS_PREFIX_SID_READVERTISED))
			return true;
	}
	return false;
}

/* The plane's path to the neighbor if that avoids the link, and otherwise that path's repair */
static int consider_prefix(const struct prefix *prefix, uint32_t metric, bool external,
			   struct isis_subtlvs *subtlvs, void *arg)
{
	struct node_search *search = arg;
	struct route_table *tables[] = { search->tree->route_table,
					 search->tree->route_table_backup };

	if (!subtlvs || !has_node_sid(subtlvs, search->sid->algorithm))
		return LSP_ITER_CONTINUE;

	for (size_t i = 0; i < array_size(tables); i++) {
		const struct isis_route_info *route = route_in(tables[i], prefix);

		if (route)
			add_other_links(search->sid, route);
		if (darr_len(search->sid->repair))
			return LSP_ITER_STOP;
	}
	return LSP_ITER_CONTINUE;
}

void isis_algo_adj_sid_find_repair(struct isis_algo_adj_sid *sid)
{
	int level = sid->level;
	const struct flex_algo *algo = flex_algo_lookup(sid->area->flex_algos, sid->algorithm);
	struct node_search search = { sid, tree_of(algo, sid->family, level) };
	struct isis_lsp *lsp = isis_root_system_lsp(&sid->area->lspdb[level - 1], sid->neighbor);

	darr_free(sid->repair);
	if (search.tree && lsp && (!sid->circuit || sid->circuit->tilfa_protection[level - 1]))
		isis_lsp_iterate_ip_reach(lsp, sid->family, search.tree->mtid, consider_prefix,
					  &search);
}

static bool leaves_by(const struct isis_route_info *route, const union g_addr *address,
		      ifindex_t ifindex)
{
	struct isis_nexthop *nexthop;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(route->nexthops, node, nexthop))
		if (nexthop->ifindex == ifindex &&
		    (!address || (nexthop->family == AF_INET
					  ? IPV4_ADDR_SAME(&nexthop->ip.ipv4, &address->ipv4)
					  : IPV6_ADDR_SAME(&nexthop->ip.ipv6, &address->ipv6))))
			return true;
	return false;
}

static void switch_tree(struct isis_spftree *tree, const union g_addr *address, ifindex_t ifindex)
{
	for (struct route_node *node = route_top(tree->route_table_backup); node;
	     node = route_next(node)) {
		struct isis_route_info *repair = node->info;
		struct isis_route_info *route = repair ? route_in(tree->route_table, &node->p)
						       : NULL;

		if (!route || !leaves_by(route, address, ifindex) ||
		    !repair->sr_algo[tree->algorithm].present)
			continue;
		isis_zebra_prefix_sid_install(tree->area, &node->p,
					      &repair->sr_algo[tree->algorithm]);
		UNSET_FLAG(route->flag, ISIS_ROUTE_FLAG_ZEBRA_SYNCED);
	}
}

/* isisd itself switches only algorithm 0. An area of both levels has no labels in planes. */
static int switch_planes(struct isis_area *area, int level, int family, const union g_addr *address,
			 ifindex_t ifindex)
{
	struct flex_algo *algo;
	struct listnode *node;

	if (!area->srdb.algo_adj_sids || area->is_type != level)
		return 0;

	for (ALL_LIST_ELEMENTS_RO(area->flex_algos->flex_algos, node, algo))
		if (tree_of(algo, family, level))
			switch_tree(tree_of(algo, family, level), address, ifindex);
	return 0;
}

void isis_algo_adj_sid_repair_init(void)
{
	hook_register(isis_tilfa_adj_sid, choose_adj_sid);
	hook_register(isis_spf_switchover, switch_planes);
}
