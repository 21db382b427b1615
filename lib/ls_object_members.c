// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The fixed members of a vertex, an edge and a subnet, for those who do not read an object's TLVs.
 */

#include <zebra.h>

#include "lib/ls_object_ted.h"

#define MSD_LABELS    1
#define MSD_SEGS_LEFT 41
#define MSD_END_POP   42
#define MSD_H_ENCAPS  44
#define MSD_END_D     45

#define NO_ALGORITHM 255
#define BACKUP_FLAG  0x80
#define SR_POLICY    0x40000000U
#define DELAY_MASK   0x00ffffffU

static struct ls_node_id advertiser(const struct ls_object *object)
{
	return (struct ls_node_id){ .origin = OSPFv3,
				    .id.ip = { object->id.node.router_id, object->id.area_id } };
}

static void read_block(struct ls_bytes value, uint32_t *first, uint32_t *size)
{
	ls_bytes_take(&value, 2);
	*size = ls_bytes_number(&value, 3);
	ls_bytes_take(&value, LS_TLV_HEADER_SIZE);
	*first = ls_bytes_number(&value, 3);
}

static void read_depth(struct ls_node *node, struct ls_bytes *pairs)
{
	uint8_t type = ls_bytes_number(pairs, 1), depth = ls_bytes_number(pairs, 1);

	switch (type) {
	case MSD_LABELS:
		node->flags |= LS_NODE_MSD;
		node->msd = depth;
		break;
	case MSD_SEGS_LEFT:
		node->srv6_msd.max_seg_left_msd = depth;
		break;
	case MSD_END_POP:
		node->srv6_msd.max_end_pop_msd = depth;
		break;
	case MSD_H_ENCAPS:
		node->srv6_msd.max_h_encaps_msd = depth;
		break;
	case MSD_END_D:
		node->srv6_msd.max_end_d_msd = depth;
		break;
	default:
		break;
	}
}

static void read_node_tlv(struct ls_node *node, struct ls_tlv *tlv)
{
	switch (tlv->type) {
	case LS_TLV_NODE_MSD:
		while (tlv->value.length)
			read_depth(node, &tlv->value);
		break;
	case LS_TLV_NODE_FLAGS:
		node->flags |= LS_NODE_FLAG;
		node->node_flag = ls_bytes_number(&tlv->value, 1);
		if (node->node_flag & (LS_TLV_NODE_ABR | LS_TLV_NODE_EXTERNAL))
			node->type = node->node_flag & LS_TLV_NODE_ABR ? ABR : ASBR;
		break;
	case LS_TLV_NODE_NAME:
		node->flags |= LS_NODE_NAME;
		ls_bytes_copy(&tlv->value, node->name, sizeof(node->name) - 1);
		break;
	case LS_TLV_GLOBAL_BLOCK:
		node->flags |= LS_NODE_SR;
		read_block(tlv->value, &node->srgb.lower_bound, &node->srgb.range_size);
		break;
	case LS_TLV_LOCAL_BLOCK:
		node->flags |= LS_NODE_SRLB;
		read_block(tlv->value, &node->srlb.lower_bound, &node->srlb.range_size);
		break;
	case LS_TLV_ALGORITHMS:
		/* Its readers know only SPF and strict SPF. */
		for (size_t i = 0; i < tlv->value.length; i++)
			if (tlv->value.data[i] < array_size(node->algo))
				node->algo[tlv->value.data[i]] = tlv->value.data[i];
		break;
	case LS_TLV_SRV6_CAPABILITIES:
		node->flags |= LS_NODE_SRV6;
		node->srv6_cap_flags = ls_bytes_number(&tlv->value, 2);
		break;
	default:
		break;
	}
}

void ls_node_from_object(struct ls_node *node, const struct ls_object *object)
{
	struct ls_tlv tlv;

	*node = (struct ls_node){ .flags = LS_NODE_ROUTER_ID | LS_NODE_TYPE,
				  .adv = advertiser(object),
				  .router_id = object->id.node.router_id,
				  .type = object->id.node.is_lan ? PSEUDO : STANDARD,
				  .algo = { NO_ALGORITHM, NO_ALGORITHM } };
	for (struct ls_bytes rest = object->tlvs; ls_tlv_next(&rest, &tlv);)
		read_node_tlv(node, &tlv);
}

/* True if the link had no such member yet */
static bool claim(struct ls_attributes *link, uint32_t flag)
{
	bool is_first = !(link->flags & flag);

	link->flags |= flag;
	return is_first;
}

static void read_srlgs(struct ls_attributes *link, struct ls_bytes value)
{
	link->srlg_len = MIN(value.length / sizeof(uint32_t), (size_t)UINT8_MAX);
	link->srlgs = XCALLOC(MTYPE_LS_DB, (link->srlg_len + 1) * sizeof(uint32_t));
	for (size_t i = 0; i < link->srlg_len; i++)
		link->srlgs[i] = ls_bytes_number(&value, sizeof(uint32_t));
}

static void read_attribute(struct ls_attributes *link, uint16_t type, struct ls_bytes value)
{
	struct ls_bytes rest = value;
	uint32_t word = ls_bytes_number(&rest, sizeof(word));

	if (type == LS_TLV_ADMIN_GROUP && claim(link, LS_ATTR_ADM_GRP)) {
		link->standard.admin_group = word;
	} else if (type == LS_TLV_TE_METRIC && claim(link, LS_ATTR_TE_METRIC)) {
		link->standard.te_metric = word;
	} else if (type == LS_TLV_SRLGS && claim(link, LS_ATTR_SRLG)) {
		read_srlgs(link, value);
	} else if (type == LS_TLV_DELAY && claim(link, LS_ATTR_DELAY)) {
		link->extended.delay = word & DELAY_MASK;
	} else if (type == LS_TLV_MIN_MAX_DELAY && claim(link, LS_ATTR_MIN_MAX_DELAY)) {
		link->extended.min_delay = word & DELAY_MASK;
		link->extended.max_delay = ls_bytes_number(&rest, sizeof(word)) & DELAY_MASK;
	} else if (type == LS_TLV_DELAY_VARIATION && claim(link, LS_ATTR_JITTER)) {
		link->extended.jitter = word & DELAY_MASK;
	} else if (type == LS_TLV_LOSS && claim(link, LS_ATTR_PACKET_LOSS)) {
		link->extended.pkt_loss = word & DELAY_MASK;
	} else if (type == LS_TLV_RESIDUAL_BANDWIDTH && claim(link, LS_ATTR_RSV_BW)) {
		link->extended.rsv_bw = ls_bytes_float(&value);
	} else if (type == LS_TLV_AVAILABLE_BANDWIDTH && claim(link, LS_ATTR_AVA_BW)) {
		link->extended.ava_bw = ls_bytes_float(&value);
	} else if (type == LS_TLV_UTILIZED_BANDWIDTH && claim(link, LS_ATTR_USE_BW)) {
		link->extended.used_bw = ls_bytes_float(&value);
	} else if (type == LS_TLV_EXTENDED_ADMIN_GROUP && claim(link, LS_ATTR_EXT_ADM_GRP)) {
		for (size_t i = 0; value.length && i < EXT_ADMIN_GROUP_MAX_POSITIONS / 32; i++)
			admin_group_bulk_set(&link->ext_admin_group,
					     ls_bytes_number(&value, sizeof(word)), i);
	}
}

/* Reads the ASLA TLVs for SR Policy, or else those for any application. False if there is none. */
static bool read_aslas(struct ls_attributes *link, struct ls_bytes tlvs, bool for_any)
{
	bool is_found = false;
	struct ls_tlv tlv, sub;

	while (ls_tlv_next(&tlvs, &tlv)) {
		size_t standard = ls_bytes_number(&tlv.value, 1);
		size_t user = ls_bytes_number(&tlv.value, 1);
		struct ls_bytes mask;

		ls_bytes_take(&tlv.value, 2);
		mask = ls_bytes_take(&tlv.value, standard);
		ls_bytes_take(&tlv.value, user);
		if (tlv.type != LS_TLV_ASLA ||
		    (for_any ? standard + user : !(ls_bytes_number(&mask, 4) & SR_POLICY)))
			continue;

		is_found = true;
		while (ls_tlv_next(&tlv.value, &sub))
			read_attribute(link, sub.type, sub.value);
	}
	return is_found;
}

static void read_adj_sid(struct ls_attributes *link, struct ls_bytes value)
{
	uint8_t flags = ls_bytes_number(&value, 1);
	bool is_backup = flags & BACKUP_FLAG;
	struct ls_adjacency *sid = &link->adj_sid[is_backup ? ADJ_BCK_IPV6 : ADJ_PRI_IPV6];

	if (!claim(link, is_backup ? LS_ATTR_BCK_ADJ_SID6 : LS_ATTR_ADJ_SID6))
		return;

	sid->flags = flags;
	sid->weight = ls_bytes_number(&value, 1);
	ls_bytes_take(&value, 2);
	sid->sid = ls_bytes_number(&value, sizeof(sid->sid));
}

static void read_end_x_sid(struct ls_attributes *link, struct ls_bytes value)
{
	uint16_t behavior = ls_bytes_number(&value, 2);
	uint8_t flags = ls_bytes_number(&value, 1), algorithm = ls_bytes_number(&value, 1);
	bool is_backup = flags & BACKUP_FLAG;
	struct ls_srv6_adjacency *sid =
		&link->adj_srv6_sid[is_backup ? ADJ_SRV6_BCK_IPV6 : ADJ_SRV6_PRI_IPV6];

	/* The member has no algorithm, so it stands for algorithm 0. */
	if (algorithm || !claim(link, is_backup ? LS_ATTR_BCK_ADJ_SRV6SID : LS_ATTR_ADJ_SRV6SID))
		return;

	sid->endpoint_behavior = behavior;
	sid->flags = flags;
	sid->weight = ls_bytes_number(&value, 1);
	ls_bytes_take(&value, 1);
	ls_bytes_copy(&value, &sid->sid, sizeof(sid->sid));
}

void ls_attributes_from_object(struct ls_attributes *link, const struct ls_object *object)
{
	const struct ls_object_id *id = &object->id;
	struct ls_tlv tlv;

	*link = (struct ls_attributes){ .adv = advertiser(object),
					.standard = { .local6 = id->address,
						      .remote6 = id->remote_address,
						      .local_id = id->local_id,
						      .remote_id = id->remote_id } };
	admin_group_init(&link->ext_admin_group);
	if (!id->node.is_lan)
		link->flags |= LS_ATTR_LOCAL_ID | LS_ATTR_NEIGH_ID;
	if (!IN6_IS_ADDR_UNSPECIFIED(&id->address))
		link->flags |= LS_ATTR_LOCAL_ADDR6 | LS_ATTR_NEIGH_ADDR6;

	if (!read_aslas(link, object->tlvs, false))
		read_aslas(link, object->tlvs, true);

	for (struct ls_bytes rest = object->tlvs; ls_tlv_next(&rest, &tlv);) {
		if (tlv.type == LS_TLV_IGP_METRIC && claim(link, LS_ATTR_METRIC))
			link->metric = ls_bytes_number(&tlv.value, sizeof(link->metric));
		else if (tlv.type == LS_TLV_MAX_BANDWIDTH && claim(link, LS_ATTR_MAX_BW))
			link->standard.max_bw = ls_bytes_float(&tlv.value);
		else if (tlv.type == LS_TLV_ADJ_SID)
			read_adj_sid(link, tlv.value);
		else if (tlv.type == LS_TLV_END_X_SID)
			read_end_x_sid(link, tlv.value);
	}
}

static void read_prefix_sid(struct ls_prefix *prefix, struct ls_bytes value)
{
	uint8_t flags = ls_bytes_number(&value, 1), algorithm = ls_bytes_number(&value, 1);

	if ((prefix->flags & LS_PREF_SR) && algorithm >= prefix->sr.algo)
		return;

	prefix->flags |= LS_PREF_SR;
	prefix->sr.sid_flag = flags;
	prefix->sr.algo = algorithm;
	ls_bytes_take(&value, 2);
	prefix->sr.sid = ls_bytes_number(&value, sizeof(prefix->sr.sid));
}

static void read_prefix_tlv(struct ls_prefix *prefix, struct ls_tlv *tlv)
{
	switch (tlv->type) {
	case LS_TLV_IGP_FLAGS:
		prefix->flags |= LS_PREF_IGP_FLAG;
		prefix->igp_flag = ls_bytes_number(&tlv->value, 1);
		break;
	case LS_TLV_ROUTE_TAGS:
		prefix->flags |= LS_PREF_ROUTE_TAG;
		prefix->route_tag = ls_bytes_number(&tlv->value, 4);
		break;
	case LS_TLV_PREFIX_METRIC:
		prefix->flags |= LS_PREF_METRIC;
		prefix->metric = ls_bytes_number(&tlv->value, 4);
		break;
	case LS_TLV_PREFIX_SID:
		read_prefix_sid(prefix, tlv->value);
		break;
	case LS_TLV_ENDPOINT_BEHAVIOR:
		prefix->flags |= LS_PREF_SRV6;
		prefix->srv6.sid = prefix->pref.u.prefix6;
		prefix->srv6.behavior = ls_bytes_number(&tlv->value, 2);
		prefix->srv6.flags = ls_bytes_number(&tlv->value, 1);
		break;
	default:
		break;
	}
}

void ls_prefix_from_object(struct ls_prefix *prefix, const struct ls_object *object)
{
	struct ls_tlv tlv;

	*prefix = (struct ls_prefix){ .adv = advertiser(object),
				      .pref = { .family = AF_INET6,
						.prefixlen = object->id.prefix_length,
						.u.prefix6 = object->id.address } };
	for (struct ls_bytes rest = object->tlvs; ls_tlv_next(&rest, &tlv);)
		read_prefix_tlv(prefix, &tlv);
}
