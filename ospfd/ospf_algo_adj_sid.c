// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Allocating, installing and advertising our Adj-SIDs per algorithm.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/table.h"
#include "lib/zclient.h"

#include "ospfd/ospfd.h"
#include "ospfd/ospf_interface.h"
#include "ospfd/ospf_asbr.h"
#include "ospfd/ospf_lsa.h"
#include "ospfd/ospf_lsdb.h"
#include "ospfd/ospf_neighbor.h"
#include "ospfd/ospf_opaque.h"
#include "ospfd/ospf_route.h"
#include "ospfd/ospf_sr.h"
#include "ospfd/ospf_ext.h"
#include "ospfd/ospf_algo_adj_sid.h"
#include "ospfd/ospf_ism.h"
#include "ospfd/ospf_nsm.h"
#include "ospfd/ospf_zebra.h"

DEFINE_MTYPE_STATIC(OSPFD, ALGO_ADJ_SID, "OSPF Adj-SID per algorithm");

/* So that the LSA fits into a packet of 1500 octets, with any authentication */
#define LSA_SIZE_MAX 1380

static struct ospf_algo_adj_sids state;
static uint32_t srlb_size, label_count;
static struct event *t_reconcile;

/* A darr array of the interfaces whose LSAs are outdated */
static ifindex_t *outdated;

const struct ospf_algo_adj_sids *ospf_algo_adj_sids(void)
{
	return &state;
}

int ospf_algo_adj_sid_compare(const struct ospf_algo_adj_sid *a, const struct ospf_algo_adj_sid *b)
{
	if (a->ifindex != b->ifindex)
		return numcmp(a->ifindex, b->ifindex);
	if (!IPV4_ADDR_SAME(&a->local_address, &b->local_address))
		return IPV4_ADDR_CMP(&a->local_address, &b->local_address);
	if (!IPV4_ADDR_SAME(&a->neighbor, &b->neighbor))
		return IPV4_ADDR_CMP(&a->neighbor, &b->neighbor);
	return numcmp(a->algorithm, b->algorithm);
}

static void mark_outdated(ifindex_t ifindex)
{
	if (!darr_len(outdated) || outdated[darr_lasti(outdated)] != ifindex)
		darr_push(outdated, ifindex);
}

static void send_label(int command, const struct ospf_algo_adj_sid *sid)
{
	ospf_zebra_send_adjacency_sid(command,
				      (struct sr_nhlfe){ .nexthop = sid->gateway,
							 .ifindex = sid->ifindex,
							 .label_in = sid->label,
							 .label_out = MPLS_LABEL_IMPLICIT_NULL });
}

static void sid_delete(struct ospf_algo_adj_sid *sid)
{
	if (sid->label != MPLS_INVALID_LABEL) {
		send_label(ZEBRA_MPLS_LABELS_DELETE, sid);
		ospf_sr_local_block_release_label(sid->label);
		label_count--;
	}
	mark_outdated(sid->ifindex);
	algo_adj_sids_del(&state.sids, sid);
	XFREE(MTYPE_ALGO_ADJ_SID, sid);
}

static void want(const struct ospf_algo_adj_sid *wanted)
{
	struct ospf_algo_adj_sid *sid = algo_adj_sids_find(&state.sids, wanted);

	if (sid && !IPV4_ADDR_SAME(&sid->gateway, &wanted->gateway)) {
		sid_delete(sid);
		sid = NULL;
	}
	if (!sid) {
		sid = XMALLOC(MTYPE_ALGO_ADJ_SID, sizeof(*sid));
		*sid = *wanted;
		algo_adj_sids_add(&state.sids, sid);
	}
	sid->is_wanted = true;
	if (sid->is_lan != wanted->is_lan)
		mark_outdated(sid->ifindex);
	sid->is_lan = wanted->is_lan;
}

/* Half of the SRLB is left to the ordinary Adj-SIDs, for which ospfd does not ask twice. */
static void allocate(struct ospf_algo_adj_sid *sid)
{
	if (sid->label != MPLS_INVALID_LABEL || label_count >= srlb_size / 2)
		return;

	sid->label = ospf_sr_local_block_request_label();
	if (sid->label == MPLS_INVALID_LABEL)
		return;

	label_count++;
	send_label(ZEBRA_MPLS_LABELS_ADD, sid);
	mark_outdated(sid->ifindex);
}

/* RFC 8665 section 7.4: on a LAN the DR gets an Adj-SID, and each other neighbor a LAN one. */
static void want_for(const struct ospf_interface *oi, const struct ospf_neighbor *nbr)
{
	bool on_lan = oi->type == OSPF_IFTYPE_BROADCAST || oi->type == OSPF_IFTYPE_NBMA;
	struct ospf_algo_adj_sid wanted = {
		.ifindex = oi->ifp->ifindex,
		.local_address = oi->address->u.prefix4,
		.neighbor = nbr->router_id,
		.gateway = nbr->src,
		.is_lan = on_lan && !IPV4_ADDR_SAME(&nbr->address.u.prefix4, &DR(oi)),
		.label = MPLS_INVALID_LABEL,
	};

	if (nbr == oi->nbr_self || nbr->state < NSM_TwoWay ||
	    (!on_lan && (oi->type != OSPF_IFTYPE_POINTOPOINT || nbr->state != NSM_Full)))
		return;

	for (int algorithm = 0; algorithm <= UINT8_MAX; algorithm++) {
		wanted.algorithm = algorithm;
		if (state.config.has_algorithm[algorithm])
			want(&wanted);
	}
}

static void want_all(const struct ospf *ospf)
{
	struct ospf_interface *oi;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(ospf->oiflist, node, oi))
		for (struct route_node *rn = route_top(oi->nbrs); rn; rn = route_next(rn))
			if (rn->info)
				want_for(oi, rn->info);
}

static void sweep(void)
{
	struct ospf_algo_adj_sid *sid;

	frr_each_safe (algo_adj_sids, &state.sids, sid) {
		if (sid->is_wanted)
			sid->is_wanted = false;
		else
			sid_delete(sid);
	}
}

static bool is_outdated(ifindex_t ifindex)
{
	for (uint32_t i = 0; i < darr_len(outdated); i++)
		if (outdated[i] == ifindex)
			return true;
	return false;
}

static void refresh(struct ospf_interface *oi)
{
	struct ospf_algo_adj_sid *sid;

	if (ospf_ext_link_refresh(oi))
		return;

	frr_each (algo_adj_sids, &state.sids, sid)
		sid->is_advertised &= sid->ifindex != oi->ifp->ifindex;
}

static void reconcile(struct event *event)
{
	struct ospf *ospf = ospf_lookup_by_vrf_id(VRF_DEFAULT);
	struct ospf_algo_adj_sid *sid;
	struct ospf_interface *oi;
	struct listnode *node;

	if (!ospf)
		return;

	if (state.config.is_enabled && srlb_size)
		want_all(ospf);
	sweep();
	frr_each (algo_adj_sids, &state.sids, sid)
		allocate(sid);
	for (ALL_LIST_ELEMENTS_RO(ospf->oiflist, node, oi))
		if (is_outdated(oi->ifp->ifindex))
			refresh(oi);
	darr_free(outdated);
}

static void schedule(void)
{
	event_add_event(master, reconcile, NULL, 0, &t_reconcile);
}

void ospf_algo_adj_sids_configure(const struct ospf_algo_adj_sid_config *config)
{
	struct ospf_algo_adj_sid *sid;

	if (config->types.plain != state.config.types.plain ||
	    config->types.lan != state.config.types.lan)
		frr_each (algo_adj_sids, &state.sids, sid)
			mark_outdated(sid->ifindex);
	state.config = *config;
	schedule();
}

void ospf_algo_adj_sids_follow_srlb(uint32_t size)
{
	srlb_size = size;
	if (!size)
		sweep();
	if (state.config.is_enabled)
		schedule();
}

void ospf_algo_adj_sids_append(struct stream *s, const struct ext_itf *link)
{
	const size_t length_at = OSPF_LSA_HEADER_SIZE + offsetof(struct tlv_header, length);
	struct ospf_algo_adj_sid first = { .ifindex = link->ifp->ifindex,
					   .local_address = link->link.link_data };
	size_t before = stream_get_endp(s);
	struct ospf_algo_adj_sid *sid = algo_adj_sids_find_gteq(&state.sids, &first);

	if (before == OSPF_LSA_HEADER_SIZE)
		return;

	for (; sid && sid->ifindex == first.ifindex &&
	       IPV4_ADDR_SAME(&sid->local_address, &first.local_address);
	     sid = algo_adj_sids_next(&state.sids, sid)) {
		struct ospf_algo_adj_sid_tlv tlv = {
			.is_lan = sid->is_lan,
			.flags = EXT_SUBTLV_LINK_ADJ_SID_VFLG | EXT_SUBTLV_LINK_ADJ_SID_LFLG,
			.algorithm = sid->algorithm,
			.neighbor = sid->neighbor,
			.sid = sid->label,
		};

		sid->is_advertised = sid->label != MPLS_INVALID_LABEL &&
				     ospf_algo_adj_sid_encode(s, LSA_SIZE_MAX, state.config.types,
							      &tlv);
	}
	if (stream_get_endp(s) != before)
		stream_putw_at(s, length_at,
			       stream_get_endp(s) - OSPF_LSA_HEADER_SIZE - TLV_HDR_SIZE);
}

void ospf_algo_adj_sids_finish(const struct ospf *ospf)
{
	if (ospf->vrf_id != VRF_DEFAULT)
		return;

	sweep();
	darr_free(outdated);
	event_cancel(&t_reconcile);
	memset(&state.config, 0, sizeof(state.config));
}

static int on_neighbor_change(struct ospf_neighbor *nbr, int new_state, int old_state)
{
	if (!state.config.is_enabled)
		return 0;

	/* ospfd flushes a LAN's LSA when any Full neighbor goes down. */
	if (old_state == NSM_Full)
		mark_outdated(nbr->oi->ifp->ifindex);
	schedule();
	return 0;
}

static int on_interface_change(struct ospf_interface *oi, int new_state, int old_state)
{
	if (state.config.is_enabled)
		schedule();
	return 0;
}

void ospf_algo_adj_sid_init(void)
{
	algo_adj_sids_init(&state.sids);
	hook_register(ospf_nsm_change, on_neighbor_change);
	hook_register(ospf_ism_change, on_interface_change);
}
