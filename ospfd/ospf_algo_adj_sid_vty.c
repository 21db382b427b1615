// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Configuring and showing Adj-SIDs per algorithm.
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/table.h"
#include "lib/termtable.h"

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
#include "ospfd/ospf_vty.h"

#include "ospfd/ospf_algo_adj_sid_vty_clippy.c"

/* From the range for experimental use, whose first type is the Remote Interface Address */
static const struct ospf_algo_adj_sid_types default_types = { 32770, 32771 };

#define ADJACENCY_SID_STR "Adjacency SIDs\n"

static int configure(struct vty *vty, const struct ospf *ospf,
		     const struct ospf_algo_adj_sid_config *config)
{
	if (ospf->vrf_id != VRF_DEFAULT) {
		vty_out(vty, "%% Segment Routing is only supported in default VRF\n");
		return CMD_WARNING_CONFIG_FAILED;
	}
	ospf_algo_adj_sids_configure(config);
	return CMD_SUCCESS;
}

DEFPY(ospf_adj_sid_per_algorithm, ospf_adj_sid_per_algorithm_cmd,
      "[no] segment-routing adjacency-sid per-algorithm [sub-tlv-types (35-65535)$plain (35-65535)$lan]",
      NO_STR SR_STR ADJACENCY_SID_STR
      "One more for each algorithm that is named (experimental)\n"
      "Types of the sub-TLVs, which IANA has not assigned\n"
      "Adj-SID per algorithm\n"
      "LAN Adj-SID per algorithm\n")
{
	VTY_DECLVAR_INSTANCE_CONTEXT(ospf, ospf);
	struct ospf_algo_adj_sid_config config = ospf_algo_adj_sids()->config;

	if (!no && plain &&
	    (plain == lan || plain == EXT_SUBTLV_RMT_ITF_ADDR || lan == EXT_SUBTLV_RMT_ITF_ADDR)) {
		vty_out(vty, "%% The two sub-TLV types must differ, and ospfd uses %u itself\n",
			EXT_SUBTLV_RMT_ITF_ADDR);
		return CMD_WARNING_CONFIG_FAILED;
	}

	config.is_enabled = !no;
	config.types = plain ? (struct ospf_algo_adj_sid_types){ plain, lan } : default_types;
	return configure(vty, ospf, &config);
}

DEFPY(ospf_adj_sid_algorithm, ospf_adj_sid_algorithm_cmd,
      "[no] segment-routing adjacency-sid algorithm (128-255)$algorithm",
      NO_STR SR_STR ADJACENCY_SID_STR
      "Give each adjacency a label for an algorithm\n"
      "Flexible Algorithm\n")
{
	VTY_DECLVAR_INSTANCE_CONTEXT(ospf, ospf);
	struct ospf_algo_adj_sid_config config = ospf_algo_adj_sids()->config;

	config.has_algorithm[algorithm] = !no;
	return configure(vty, ospf, &config);
}

void ospf_algo_adj_sids_write(struct vty *vty, const struct ospf *ospf)
{
	const struct ospf_algo_adj_sid_config *config = &ospf_algo_adj_sids()->config;

	if (ospf->vrf_id != VRF_DEFAULT)
		return;

	if (config->is_enabled) {
		vty_out(vty, " segment-routing adjacency-sid per-algorithm");
		if (config->types.plain != default_types.plain ||
		    config->types.lan != default_types.lan)
			vty_out(vty, " sub-tlv-types %u %u", config->types.plain, config->types.lan);
		vty_out(vty, "\n");
	}
	for (int algorithm = 0; algorithm <= UINT8_MAX; algorithm++)
		if (config->has_algorithm[algorithm])
			vty_out(vty, " segment-routing adjacency-sid algorithm %d\n", algorithm);
}

static const char *sid_kind(const struct ospf_algo_adj_sid_tlv *tlv)
{
	return CHECK_FLAG(tlv->flags, EXT_SUBTLV_LINK_ADJ_SID_VFLG) ? "label" : "index";
}

static void describe(json_object *row, const struct ospf_algo_adj_sid_tlv *tlv)
{
	json_object_boolean_add(row, "lan", tlv->is_lan);
	if (tlv->is_lan)
		json_object_string_addf(row, "neighbor", "%pI4", &tlv->neighbor);
	json_object_int_add(row, "algorithm", tlv->algorithm);
	json_object_int_add(row, sid_kind(tlv), tlv->sid);
	json_object_int_add(row, "mtId", tlv->mtid);
	json_object_int_add(row, "weight", tlv->weight);
	json_object_int_add(row, "flags", tlv->flags);
}

static json_object *add_row(json_object *rows)
{
	json_object *row = json_object_new_object();

	json_object_array_add(rows, row);
	return row;
}

static json_object *array_in(json_object *json, const char *key)
{
	json_object *array;

	if (!json_object_object_get_ex(json, key, &array)) {
		array = json_object_new_array();
		json_object_object_add(json, key, array);
	}
	return array;
}

bool ospf_algo_adj_sid_show(struct vty *vty, json_object *json, const struct tlv_header *sub_tlv,
			    size_t left)
{
	const struct ospf_algo_adj_sid_config *config = &ospf_algo_adj_sids()->config;
	struct ospf_tlv_cursor cursor = { (const uint8_t *)sub_tlv, left };
	struct ospf_algo_adj_sid_tlv tlv;
	enum ospf_algo_adj_sid_reading reading = ospf_algo_adj_sid_decode(cursor, config->types,
									  &tlv);
	char text[160];

	if (!config->is_enabled || reading == OSPF_ALGO_ADJ_SID_OTHER_TYPE ||
	    TLV_SIZE(sub_tlv) > left)
		return false;

	if (json) {
		json_object *row = add_row(array_in(json, "algorithmAdjSids"));

		if (reading == OSPF_ALGO_ADJ_SID_VALID)
			describe(row, &tlv);
		else
			json_object_int_add(row, "wrongLength", ntohs(sub_tlv->length));
		return true;
	}

	if (reading != OSPF_ALGO_ADJ_SID_VALID)
		snprintf(text, sizeof(text), "wrong length %u, ignored", ntohs(sub_tlv->length));
	else
		snprintf(text, sizeof(text), "%s %u, Algorithm %u, MT-ID %u, Weight %u, Flags 0x%x",
			 sid_kind(&tlv), tlv.sid, tlv.algorithm, tlv.mtid, tlv.weight, tlv.flags);
	if (!vty) {
		zlog_debug("  Adj-SID per Algorithm Sub-TLV: %s", text);
		return true;
	}
	vty_out(vty, "  %sAdj-SID per Algorithm Sub-TLV: %s\n", tlv.is_lan ? "LAN-" : "", text);
	if (reading == OSPF_ALGO_ADJ_SID_VALID && tlv.is_lan)
		vty_out(vty, "\tNeighbor ID: %pI4\n", &tlv.neighbor);
	return true;
}

/* It fills both; the command prints one. */
struct view {
	json_object *rows;
	struct ttable *table;
	const struct ospf_lsa *lsa;
	unsigned int malformed;
};

static void add_own(struct view *view, const struct ospf_algo_adj_sid *sid)
{
	const char *interface = ifindex2ifname(sid->ifindex, VRF_DEFAULT);
	const char *state = sid->is_advertised ? "advertised" : "not-in-lsa";
	json_object *row = add_row(view->rows);
	char label[16] = "-";

	json_object_string_add(row, "interface", interface);
	json_object_string_addf(row, "neighbor", "%pI4", &sid->neighbor);
	json_object_boolean_add(row, "lan", sid->is_lan);
	json_object_int_add(row, "algorithm", sid->algorithm);
	if (sid->label == MPLS_INVALID_LABEL) {
		state = "srlb-full";
	} else {
		json_object_int_add(row, "label", sid->label);
		snprintf(label, sizeof(label), "%u", sid->label);
	}
	json_object_string_add(row, "state", state);
	ttable_add_row(view->table, "%s|%pI4|%u|%s|%s", interface, &sid->neighbor, sid->algorithm,
		       label, state);
}

static void add_received(void *arg, struct in_addr link_id, const struct ospf_algo_adj_sid_tlv *tlv)
{
	struct view *view = arg;
	const struct in_addr *router = &view->lsa->data->adv_router;
	json_object *row;

	if (!tlv) {
		view->malformed++;
		return;
	}

	row = add_row(view->rows);
	json_object_string_addf(row, "router", "%pI4", router);
	json_object_string_addf(row, "linkId", "%pI4", &link_id);
	describe(row, tlv);
	ttable_add_row(view->table, "%pI4|%pI4|%pI4|%u|%s %u", router, &link_id,
		       tlv->is_lan ? &tlv->neighbor : &link_id, tlv->algorithm, sid_kind(tlv),
		       tlv->sid);
}

static void add_area(struct view *view, struct ospf_area *area)
{
	struct route_node *rn;
	struct ospf_lsa *lsa;

	LSDB_LOOP (OPAQUE_AREA_LSDB(area), rn, lsa) {
		struct ospf_tlv_cursor body = { (const uint8_t *)lsa->data + OSPF_LSA_HEADER_SIZE,
						lsa->size - OSPF_LSA_HEADER_SIZE };

		if (IS_LSA_SELF(lsa) || IS_LSA_MAXAGE(lsa) ||
		    GET_OPAQUE_TYPE(ntohl(lsa->data->id.s_addr)) != OPAQUE_TYPE_EXTENDED_LINK_LSA)
			continue;
		view->lsa = lsa;
		ospf_algo_adj_sid_decode_all(body, ospf_algo_adj_sids()->config.types, add_received,
					     view);
	}
}

static struct view view_of(json_object *rows)
{
	return (struct view){ .rows = rows, .table = ttable_new(&ttable_styles[TTSTYLE_BLANK]) };
}

static void print_table(struct vty *vty, const char *title, struct ttable *table)
{
	char *text = ttable_dump(table, "\n");

	vty_out(vty, "\n%s:\n%s", title, text);
	XFREE(MTYPE_TMP_TTABLE, text);
}

DEFPY(show_ip_ospf_adj_sid, show_ip_ospf_adj_sid_cmd,
      "show ip ospf segment-routing adjacency-sid [json]$wants_json",
      SHOW_STR IP_STR OSPF_STR SR_STR
      "Adj-SIDs per algorithm\n" JSON_STR)
{
	const struct ospf_algo_adj_sids *state = ospf_algo_adj_sids();
	struct ospf *ospf = ospf_lookup_by_vrf_id(VRF_DEFAULT);
	const struct ospf_algo_adj_sid *sid;
	struct view own, received;
	struct ospf_area *area;
	struct listnode *node;
	json_object *json;

	if (!ospf || !state->config.is_enabled) {
		vty_out(vty, wants_json ? "{}\n" : "OSPF has no 'adjacency-sid per-algorithm'\n");
		return CMD_SUCCESS;
	}

	json = json_object_new_object();
	json_object_int_add(json, "adjSidType", state->config.types.plain);
	json_object_int_add(json, "lanAdjSidType", state->config.types.lan);
	own = view_of(array_in(json, "localSids"));
	ttable_add_row(own.table, "Interface|Neighbor|Algorithm|Label|State");
	frr_each (algo_adj_sids_const, &state->sids, sid)
		add_own(&own, sid);
	received = view_of(array_in(json, "receivedSids"));
	ttable_add_row(received.table, "Router|Link ID|Neighbor|Algorithm|SID");
	for (ALL_LIST_ELEMENTS_RO(ospf->areas, node, area))
		add_area(&received, area);
	json_object_int_add(json, "malformedSubTlvs", received.malformed);

	if (wants_json) {
		vty_json(vty, json);
	} else {
		vty_out(vty, "The experimental sub-TLV types are %u and %u\n",
			state->config.types.plain, state->config.types.lan);
		print_table(vty, "This router", own.table);
		print_table(vty, "Other routers", received.table);
		vty_out(vty, "\nSub-TLVs ignored for a wrong length: %u\n", received.malformed);
		json_object_free(json);
	}
	ttable_del(own.table);
	ttable_del(received.table);
	return CMD_SUCCESS;
}

void ospf_algo_adj_sid_vty_init(void)
{
	install_element(OSPF_NODE, &ospf_adj_sid_per_algorithm_cmd);
	install_element(OSPF_NODE, &ospf_adj_sid_algorithm_cmd);
	install_element(VIEW_NODE, &show_ip_ospf_adj_sid_cmd);
}
