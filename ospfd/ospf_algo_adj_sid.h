// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Adj-SIDs per algorithm (draft-ietf-lsr-algorithm-related-adjacency-sid).
 *
 * ospfd computes no planes, so the allocation is the static one of section 5: each adjacency
 * has a label for each algorithm that the operator names.
 */

#ifndef OSPF_ALGO_ADJ_SID_H
#define OSPF_ALGO_ADJ_SID_H

#include "lib/json.h"
#include "lib/mpls.h"
#include "lib/typesafe.h"
#include "lib/vty.h"

#include "ospfd/ospf_algo_adj_sid_tlv.h"

struct ext_itf;
struct ospf;
struct tlv_header;

PREDECL_RBTREE_UNIQ(algo_adj_sids);

struct ospf_algo_adj_sid {
	struct algo_adj_sids_item item;

	/* These four are the key. */
	ifindex_t ifindex;
	struct in_addr local_address;
	struct in_addr neighbor;
	uint8_t algorithm;

	struct in_addr gateway;
	bool is_lan;

	/* MPLS_INVALID_LABEL while the SRLB has none left */
	mpls_label_t label;
	bool is_advertised;
	bool is_wanted;
};

extern int ospf_algo_adj_sid_compare(const struct ospf_algo_adj_sid *a,
				     const struct ospf_algo_adj_sid *b);

DECLARE_RBTREE_UNIQ(algo_adj_sids, struct ospf_algo_adj_sid, item, ospf_algo_adj_sid_compare);

struct ospf_algo_adj_sid_config {
	bool is_enabled;
	struct ospf_algo_adj_sid_types types;
	bool has_algorithm[UINT8_MAX + 1];
};

/* Like the rest of ospfd's segment routing, it is for the default VRF. */
struct ospf_algo_adj_sids {
	struct ospf_algo_adj_sid_config config;
	struct algo_adj_sids_head sids;
};

extern const struct ospf_algo_adj_sids *ospf_algo_adj_sids(void);
extern void ospf_algo_adj_sids_configure(const struct ospf_algo_adj_sid_config *config);

extern void ospf_algo_adj_sid_init(void);
extern void ospf_algo_adj_sids_finish(const struct ospf *ospf);

/* After the SRLB is reserved, and with 0 before it is released */
extern void ospf_algo_adj_sids_follow_srlb(uint32_t size);

/* Adds the sub-TLVs to the Extended Link TLV with which the LSA in the stream ends. */
extern void ospf_algo_adj_sids_append(struct stream *s, const struct ext_itf *link);

/* ospf_algo_adj_sid_vty.c */
extern void ospf_algo_adj_sid_vty_init(void);
extern void ospf_algo_adj_sids_write(struct vty *vty, const struct ospf *ospf);

/* False if it is another sub-TLV, or longer than "left". Without "vty" it goes to the log. */
extern bool ospf_algo_adj_sid_show(struct vty *vty, json_object *json,
				   const struct tlv_header *sub_tlv, size_t left);

#endif /* OSPF_ALGO_ADJ_SID_H */
