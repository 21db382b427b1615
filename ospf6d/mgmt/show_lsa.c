// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our LSA types in "show ipv6 ospf6 database".
 *
 * The LSDB holds them with or without segment routing, so they are decoded here on demand.
 */

#include <zebra.h>

#include "ospf6d/core/instance.h"
#include "ospf6d/mgmt/describe.h"
#include "ospf6d/mgmt/flex_describe.h"
#include "ospf6d/mgmt/list_lsdb.h"
#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/mpls_describe.h"
#include "ospf6d/wire/behavior.h"

#include "ospf6d/mgmt/show_lsa_clippy.c"

/* ospf6d asks for the lines of a listing one by one, and each costs a decoding. */
#define SUMMARY_LINES_MAX 80

#define DETAIL_INDENT 5

static void note_ignored(void *rows, enum ospf6_fault fault, const char *detail)
{
	json_object *row = ospf6_json_row(rows);

	json_object_string_add(row, "reason", ospf6_fault_key(fault));
	json_object_string_addf(row, "detail", "%s: %s", ospf6_fault_text(fault), detail);
}

static void describe_ri(json_object *json, struct ospf6_lsa *lsa, struct ospf6_report *report)
{
	json_object *rows;
	struct ospf6_ri ri;

	ospf6_ri_decode(ospf6_lsa_body(lsa), &ri, report);
	if (ri.hostname)
		json_object_string_add(json, "hostname", ri.hostname);
	ospf6_describe_ri(json, &ri);
	rows = ospf6_json_array(json, "definitions");
	for (size_t i = 0; i < ri.definition_count; i++)
		ospf6_describe_definition(ospf6_json_row(rows), &ri.definitions[i]);
	ospf6_ri_free(&ri);
}

static void describe_asbr(json_object *json, struct ospf6_lsa *lsa, struct ospf6_report *report)
{
	struct ospf6_asbr_summary summary;

	if (!ospf6_asbr_summary_decode(ospf6_lsa_body(lsa), &summary, report))
		return;

	ospf6_describe_asbr_summary(json, &summary);
	ospf6_asbr_summary_free(&summary);
}

static void describe_locators(json_object *json, struct ospf6_lsa *lsa, struct ospf6_report *report)
{
	json_object *rows = ospf6_json_array(json, "locators");
	struct ospf6_locators locators;

	ospf6_locators_decode(ospf6_lsa_body(lsa), lsa->header->adv_router, &locators, report);
	for (size_t i = 0; i < locators.count; i++)
		ospf6_describe_locator(ospf6_json_row(rows), &locators.items[i],
				       locators.items[i].options);
	ospf6_locators_free(&locators);
}

static void describe_prefixes(json_object *json, struct ospf6_lsa *lsa, struct ospf6_report *report)
{
	json_object *rows = ospf6_json_array(json, "prefixes");
	struct ospf6_e_prefixes prefixes;

	ospf6_e_prefixes_decode(ospf6_lsa_fcode(lsa), ospf6_lsa_body(lsa), &prefixes, report);
	for (size_t i = 0; i < prefixes.count; i++)
		ospf6_describe_e_prefix(ospf6_json_row(rows), ospf6_lsa_fcode(lsa),
					&prefixes.items[i]);
	ospf6_e_prefixes_free(&prefixes);
}

/* The experimental sub-TLVs mean what the default VRF's instance is told that they mean. */
static bool decode_e_router(struct ospf6_lsa *lsa, struct ospf6_e_router *router,
			    struct ospf6_report *report)
{
	const struct ospf6 *ospf6 = ospf6_lookup_by_vrf_name(VRF_DEFAULT_NAME);
	struct ospf6_adj_sid_types types = {};

	if (ospf6 && ospf6->sr)
		types = ospf6->sr->config.mpls.adj_sid_types;
	return ospf6_e_router_decode(ospf6_lsa_body(lsa), types, router, report);
}

static void describe_e_router(json_object *json, struct ospf6_lsa *lsa, struct ospf6_report *report)
{
	struct ospf6_e_router router;
	json_object *links;
	char text[64];

	if (!decode_e_router(lsa, &router, report))
		return;

	ospf6_capability_printbuf((char)router.bits, text, sizeof(text));
	json_object_string_add(json, "bits", text);
	ospf6_options_printbuf(router.options, text, sizeof(text));
	json_object_string_add(json, "options", text);

	links = ospf6_json_array(json, "links");
	for (size_t i = 0; i < router.link_count; i++) {
		const struct ospf6_e_link *link = &router.links[i];
		json_object *row = ospf6_json_row(links), *sids;

		ospf6_describe_link(row, &link->link);
		ospf6_describe_msd(row, &link->msd);
		if (link->is_shutting_down)
			json_object_boolean_add(row, "gracefulShutdown", true);
		if (link->attributes)
			ospf6_describe_link_attributes(row, link->attributes);
		sids = ospf6_json_array(row, "sids");
		for (size_t j = 0; j < link->sid_count; j++)
			ospf6_describe_sid(ospf6_json_row(sids), &link->sids[j]);
		sids = ospf6_json_array(row, "adjacencySids");
		for (size_t j = 0; j < link->label_count; j++)
			ospf6_describe_adj_sid(ospf6_json_row(sids), &link->labels[j]);
	}
	ospf6_e_router_free(&router);
}

static int show_detail(struct vty *vty, struct ospf6_lsa *lsa, json_object *json, bool use_json)
{
	json_object *ignored = json_object_new_array();
	struct ospf6_report report = { .notify = note_ignored, .arg = ignored };

	if (!use_json)
		json = json_object_new_object();

	if (ospf6_lsa_fcode(lsa) == OSPF6_FCODE_RI)
		describe_ri(json, lsa, &report);
	else if (ospf6_lsa_fcode(lsa) == OSPF6_FCODE_LOCATOR)
		describe_locators(json, lsa, &report);
	else if (ospf6_lsa_fcode(lsa) == OSPF6_FCODE_E_INTER_ROUTER)
		describe_asbr(json, lsa, &report);
	else if (ospf6_fcode_is_e_prefix(ospf6_lsa_fcode(lsa)))
		describe_prefixes(json, lsa, &report);
	else
		describe_e_router(json, lsa, &report);
	json_object_object_add(json, "ignored", ignored);

	if (!use_json) {
		ospf6_output_tree(vty, json, DETAIL_INDENT);
		json_object_put(json);
	}
	return 0;
}

static char *ri_line(struct ospf6_lsa *lsa, char *line, int size, int position)
{
	struct ospf6_report quiet = {};
	struct ospf6_ri ri;

	if (position)
		return NULL;

	ospf6_ri_decode(ospf6_lsa_body(lsa), &ri, &quiet);
	if (ri.global_block.count)
		strlcpy(line, ri.has_srv6 ? "SRv6,SR-MPLS" : "SR-MPLS", size);
	else
		strlcpy(line, ri.has_srv6 ? "SRv6" : "-", size);
	ospf6_ri_free(&ri);
	return line;
}

/* Every LSA has a first line, and a long one ends early. "line" is empty past the last item. */
static char *finish_line(char *line, int size, int position)
{
	if (position > SUMMARY_LINES_MAX || (position && !line[0]))
		return NULL;
	if (position == SUMMARY_LINES_MAX || !line[0])
		strlcpy(line, position ? "..." : "-", size);
	return line;
}

static char *locator_line(struct ospf6_lsa *lsa, char *line, int size, int position)
{
	struct ospf6_report quiet = {};
	struct ospf6_locators locators;

	line[0] = '\0';
	ospf6_locators_decode(ospf6_lsa_body(lsa), lsa->header->adv_router, &locators, &quiet);
	if (position < locators.count)
		prefix2str(&locators.items[position].prefix, line, size);
	ospf6_locators_free(&locators);
	return finish_line(line, size, position);
}

static char *e_router_line(struct ospf6_lsa *lsa, char *line, int size, int position)
{
	struct ospf6_report quiet = {};
	struct ospf6_e_router router;
	int skip = position;

	line[0] = '\0';
	decode_e_router(lsa, &router, &quiet);
	for (size_t i = 0; skip >= 0 && i < router.link_count; i++) {
		const struct ospf6_e_link *link = &router.links[i];

		if (skip < link->sid_count)
			snprintfrr(line, size, "%pI6", &link->sids[skip].value);
		else if (skip < link->sid_count + link->label_count)
			snprintfrr(line, size, "%u", link->labels[skip - link->sid_count].value);
		skip -= link->sid_count + link->label_count;
	}
	ospf6_e_router_free(&router);
	return finish_line(line, size, position);
}

static char *prefix_line(struct ospf6_lsa *lsa, char *line, int size, int position)
{
	struct ospf6_e_prefixes prefixes;
	struct ospf6_report quiet = {};

	line[0] = '\0';
	ospf6_e_prefixes_decode(ospf6_lsa_fcode(lsa), ospf6_lsa_body(lsa), &prefixes, &quiet);
	if (position < prefixes.count && prefixes.items[position].is_range)
		strlcpy(line, "range", size);
	else if (position < prefixes.count)
		prefix2str(&prefixes.items[position].prefix, line, size);
	ospf6_e_prefixes_free(&prefixes);
	return finish_line(line, size, position);
}

static char *asbr_line(struct ospf6_lsa *lsa, char *line, int size, int position)
{
	struct ospf6_asbr_summary summary;
	struct ospf6_report quiet = {};

	line[0] = '\0';
	if (!position && ospf6_asbr_summary_decode(ospf6_lsa_body(lsa), &summary, &quiet)) {
		snprintfrr(line, size, "%pI4", &summary.asbr);
		ospf6_asbr_summary_free(&summary);
	}
	return finish_line(line, size, position);
}

static struct ospf6_lsa_handler handlers[] = {
	{ .lh_type = OSPF6_LSTYPE_RI,
	  .lh_name = "Router-Information",
	  .lh_short_name = "RI",
	  .lh_show = show_detail,
	  .lh_get_prefix_str = ri_line },
	{ .lh_type = OSPF6_LSTYPE_E_ROUTER,
	  .lh_name = "E-Router",
	  .lh_short_name = "ERtr",
	  .lh_show = show_detail,
	  .lh_get_prefix_str = e_router_line },
	{ .lh_type = OSPF6_LSTYPE_E_INTER_ROUTER,
	  .lh_name = "E-Inter-Router",
	  .lh_short_name = "EIAR",
	  .lh_show = show_detail,
	  .lh_get_prefix_str = asbr_line },
	{ .lh_type = OSPF6_LSTYPE_LOCATOR,
	  .lh_name = "SRv6-Locator",
	  .lh_short_name = "Loc",
	  .lh_show = show_detail,
	  .lh_get_prefix_str = locator_line },
	{ .lh_type = OSPF6_LSTYPE_E_INTRA_PREFIX,
	  .lh_name = "E-Intra-Prefix",
	  .lh_short_name = "EINP",
	  .lh_show = show_detail,
	  .lh_get_prefix_str = prefix_line },
	{ .lh_type = OSPF6_LSTYPE_E_INTER_PREFIX,
	  .lh_name = "E-Inter-Prefix",
	  .lh_short_name = "EIAP",
	  .lh_show = show_detail,
	  .lh_get_prefix_str = prefix_line },
	{ .lh_type = OSPF6_LSTYPE_E_EXTERNAL,
	  .lh_name = "E-AS-External",
	  .lh_short_name = "EASE",
	  .lh_show = show_detail,
	  .lh_get_prefix_str = prefix_line },
	{ .lh_type = OSPF6_LSTYPE_E_NSSA,
	  .lh_name = "E-NSSA",
	  .lh_short_name = "ENSS",
	  .lh_show = show_detail,
	  .lh_get_prefix_str = prefix_line },
};

/* By function code, since these LSAs come in every scope. A NULL member matches all. */
struct filter {
	uint16_t fcode;
	const in_addr_t *router;
	const in_addr_t *id;
	void (*show)(struct vty *vty, struct ospf6_lsa *lsa, json_object *rows, bool use_json);
};

static void show_lsdb(struct vty *vty, const struct filter *filter, struct ospf6_lsdb *lsdb,
		      const char *title, json_object *scope)
{
	struct ospf6_lsdb_listing listing = { lsdb, NULL, filter->id, filter->router,
					      filter->show };

	ospf6_list_lsdb(vty, &listing, filter->fcode, title,
			scope ? ospf6_json_array(scope, "lsa") : NULL);
}

static json_object *add_scope(json_object *json, const char *key, const struct ospf6_area *area,
			      const struct ospf6_interface *oi)
{
	json_object *scopes, *scope;

	if (!json)
		return NULL;

	scopes = ospf6_json_get(json, key);
	scope = ospf6_json_row(scopes ? scopes : ospf6_json_array(json, key));
	if (area)
		json_object_string_add(scope, "areaId", area->name);
	if (oi)
		json_object_string_add(scope, "interface", oi->interface->name);
	return scope;
}

static void show_instance(struct vty *vty, const struct filter *filter, struct ospf6 *ospf6,
			  json_object *json)
{
	struct listnode *area_node, *interface_node;
	struct ospf6_interface *oi;
	struct ospf6_area *area;
	char title[128];

	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, area_node, area)) {
		snprintf(title, sizeof(title), "Area Scoped Link State Database (Area %s)",
			 area->name);
		show_lsdb(vty, filter, area->lsdb, title,
			  add_scope(json, "areaScopedLinkStateDb", area, NULL));

		for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi)) {
			snprintf(title, sizeof(title),
				 "I/F Scoped Link State Database (I/F %s in Area %s)",
				 oi->interface->name, area->name);
			show_lsdb(vty, filter, oi->lsdb, title,
				  add_scope(json, "interfaceScopedLinkStateDb", area, oi));
		}
	}
	show_lsdb(vty, filter, ospf6->lsdb, "AS Scoped Link State Database",
		  add_scope(json, "asScopedLinkStateDb", NULL, NULL));
}

struct request {
	struct filter filter;
	bool own;
};

static void show_request(struct vty *vty, struct ospf6 *ospf6, json_object *json, void *arg)
{
	struct request *request = arg;

	if (request->own)
		request->filter.router = &ospf6->router_id;
	show_instance(vty, &request->filter, ospf6, json);
}

DEFPY (show_ospf6_sr_database,
       show_ospf6_sr_database_cmd,
       "show ipv6 ospf6 [vrf <NAME|all>$vrf] database <router-information|e-router|e-inter-router|srv6-locator|e-intra-prefix|e-inter-prefix|e-as-external|e-nssa>$type [{<adv-router A.B.C.D$router|self-originated$own>|linkstate-id A.B.C.D$id}] [<detail$detail|dump$dump|internal$internal>] [json$json]",
       SHOW_STR
       IPV6_STR
       OSPF6_STR
       VRF_CMD_HELP_STR
       "All VRFs\n"
       "Display Link state database\n"
       "Display Router Information LSAs\n"
       "Display E-Router LSAs\n"
       "Display E-Inter-Area-Router LSAs\n"
       "Display SRv6 Locator LSAs\n"
       "Display E-Intra-Area-Prefix LSAs\n"
       "Display E-Inter-Area-Prefix LSAs\n"
       "Display E-AS-External LSAs\n"
       "Display E-NSSA LSAs\n"
       "Search by Advertising Router\n"
       "Specify Advertising Router as IPv4 address notation\n"
       "Display Self-originated LSAs\n"
       "Search by Link state ID\n"
       "Specify Link state ID as IPv4 address notation\n"
       "Display details of LSAs\n"
       "Dump LSAs\n"
       "Display LSA's internal information\n"
       JSON_STR)
{
	struct request request = { .own = own,
				   .filter = { .router = router_str ? &router.s_addr : NULL,
					       .id = id_str ? &id.s_addr : NULL,
					       .show = ospf6_lsa_show_summary } };

	for (size_t i = 0; i < array_size(handlers); i++)
		if (!strcasecmp(type, handlers[i].lh_name))
			request.filter.fcode = handlers[i].lh_type & OSPF6_LSTYPE_FCODE_MASK;

	if (detail)
		request.filter.show = ospf6_lsa_show;
	else if (dump)
		request.filter.show = ospf6_lsa_show_dump;
	else if (internal)
		request.filter.show = ospf6_lsa_show_internal;
	return ospf6_sr_show_instances(vty, vrf, json, show_request, &request);
}

void ospf6_sr_show_lsa_init(void)
{
	for (size_t i = 0; i < array_size(handlers); i++)
		ospf6_install_lsa_handler(&handlers[i]);
	install_element(VIEW_NODE, &show_ospf6_sr_database_cmd);
}
