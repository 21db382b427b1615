// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Prefixes and End SIDs as link-state objects.
 */

#include <zebra.h>

#include "ospf6d/export/nodes.h"
#include "ospf6d/export/prefixes.h"
#include "ospf6d/spf/rules.h"
#include "ospf6d/wire/bgp_ls.h"

/* What a router's LSAs say of a prefix under one name. Any of it may be missing. */
struct entry {
	struct ls_object_id id;
	const struct ospf6_sr_advert *legacy;
	const struct ospf6_locator *locator;
	const struct ospf6_e_prefix *extended;
	const struct ospf6_e_prefix *range;
};

static struct ls_object_id name_of(const struct ospf6_sr_lsa *lsa, const struct prefix_ipv6 *prefix,
				   enum ospf6_locator_type type)
{
	struct ls_object_id id = ospf6_te_node_id(lsa->area, lsa->router->id);

	/* BGP-LS numbers the route types as the Locator TLV does. */
	id.kind = LS_OBJECT_PREFIX;
	id.route_type = type;
	id.address = prefix->prefix;
	id.prefix_length = prefix->prefixlen;
	return id;
}

static struct entry *entry_get(struct entry **entries, const struct ls_object_id *id)
{
	struct entry *entry;

	darr_foreach_p (*entries, entry)
		if (!memcmp(&entry->id, id, sizeof(*id)))
			return entry;

	entry = darr_appendz(*entries);
	entry->id = *id;
	return entry;
}

static bool is_live(const struct ospf6_sr_lsa *lsa)
{
	return ospf6_sr_lsa_is_live(lsa->router->sr, lsa);
}

/* A LAN's prefixes are its pseudonode's. */
static void take_legacy(struct entry **entries, const struct ospf6_sr_advert *advert)
{
	const struct ospf6_sr_lsa *lsa = advert->lsa;
	struct ls_object_id id = name_of(lsa, &advert->dest->prefix, advert->type);
	struct entry *entry;

	if (!is_live(lsa))
		return;

	if (lsa->legacy.of_lan && lsa->legacy.owner == lsa->router->id) {
		if (!ospf6_te_reaches_lan(lsa->area, lsa->router->id, lsa->legacy.lan_id))
			return;
		id.node.is_lan = true;
		id.node.interface_id = lsa->legacy.lan_id;
	}

	entry = entry_get(entries, &id);
	if (!entry->legacy || advert->metric < entry->legacy->metric)
		entry->legacy = advert;
}

/* A consumer may have a use for a locator that gives us no route. */
static bool locator_counts(struct ospf6_sr_advert *advert)
{
	enum ospf6_fault fault = ospf6_sr_locator_fault(advert);

	return fault != OSPF6_FAULT_REPEATED_LOCATOR && fault != OSPF6_FAULT_WRONG_SCOPE &&
	       is_live(advert->lsa);
}

static void take_locator(struct entry **entries, struct ospf6_sr_advert *advert)
{
	struct ls_object_id id = name_of(advert->lsa, &advert->dest->prefix, advert->type);

	if (locator_counts(advert))
		entry_get(entries, &id)->locator = advert->locator;
}

/* The route type of an Extended LSA's prefix, or 0 if the LSA has the wrong scope for it */
static enum ospf6_locator_type extended_type(const struct ospf6_sr_lsa *lsa,
					     const struct ospf6_e_prefix *prefix)
{
	uint16_t fcode = ospf6_sr_lsa_fcode(lsa);
	uint16_t scope = fcode == OSPF6_FCODE_E_EXTERNAL ? OSPF6_SCOPE_AS : OSPF6_SCOPE_AREA;

	if ((lsa->type & OSPF6_LSTYPE_SCOPE_MASK) != scope)
		return 0;
	return ospf6_legacy_route_type(scope | (fcode - OSPF6_FCODE_EXTENDED_OFFSET), prefix->type_2);
}

static void take_extended(struct entry **entries, const struct ospf6_sr_lsa *lsa,
			  const struct ospf6_e_prefix *prefix)
{
	struct ls_object_id id = name_of(lsa, &prefix->prefix, extended_type(lsa, prefix));
	struct entry *entry;

	if (!id.route_type || !is_live(lsa))
		return;

	entry = entry_get(entries, &id);
	if (prefix->is_range && !entry->range)
		entry->range = prefix;
	else if (!prefix->is_range && !entry->extended)
		entry->extended = prefix;
}

/* Only a mapping server has ranges, so the database keeps no index of them. */
static void take_ranges(struct entry **entries, struct ospf6_sr_router *router,
			const struct prefix_ipv6 *prefix)
{
	struct ospf6_sr_lsa *lsa;

	frr_each (ospf6_sr_lsas, &router->lsas, lsa) {
		if (!ospf6_fcode_is_e_prefix(ospf6_sr_lsa_fcode(lsa)))
			continue;

		for (size_t i = 0; i < lsa->prefixes.count; i++) {
			const struct ospf6_e_prefix *range = &lsa->prefixes.items[i];

			if (range->is_range && !range->is_ipv4 &&
			    !ospf6_sr_prefix_compare(&range->prefix, prefix))
				take_extended(entries, lsa, range);
		}
	}
}

/* The route tag, then the administrative tags (RFC 9825) */
static void add_tags(uint8_t **tlvs, uint32_t tag, const struct path_words *admin_tags)
{
	size_t start;

	if (!tag && !admin_tags->count)
		return;

	start = ls_tlv_open(tlvs, LS_TLV_ROUTE_TAGS);
	if (tag)
		ls_tlv_put_number(tlvs, tag, sizeof(tag));
	for (size_t i = 0; i < admin_tags->count; i++)
		ls_tlv_put_number(tlvs, admin_tags->words[i], sizeof(tag));
	ls_tlv_close(tlvs, start);
}

/* What all three kinds of LSA can say comes from the legacy one first. */
static void add_common(uint8_t **tlvs, const struct entry *entry)
{
	const struct ospf6_e_prefix *extended = entry->extended;
	const struct ospf6_locator *locator = entry->locator;
	struct ospf6_legacy_source source = {};
	struct path_words admin_tags = {};
	uint8_t options = 0;

	if (extended) {
		options = extended->options;
		source.tag = extended->tag;
		source.forwarding_address = extended->forwarding_address;
		admin_tags = extended->admin_tags;
	}
	if (locator) {
		options = locator->options;
		source.tag = locator->tag;
		source.forwarding_address = locator->forwarding_address;
		admin_tags = locator->admin_tags.count ? locator->admin_tags : admin_tags;
	}
	if (entry->legacy) {
		options = entry->legacy->options;
		source = entry->legacy->lsa->legacy;
	}

	ospf6_ls_add_prefix_options(tlvs, options);
	add_tags(tlvs, source.tag, &admin_tags);
	if (!IN6_IS_ADDR_UNSPECIFIED(&source.forwarding_address))
		ls_tlv_add(tlvs, LS_TLV_FORWARDING_ADDRESS, &source.forwarding_address,
			   sizeof(source.forwarding_address));
}

static void add_entry(struct ospf6_te_objects *objects, const struct entry *entry)
{
	uint8_t **tlvs = &objects->draft;

	add_common(tlvs, entry);
	/* Only with a metric is it a route (RFC 9552 section 5.3.3.4). */
	if (entry->legacy && entry->legacy->metric != OSPF_LS_INFINITY)
		ls_tlv_add_number(tlvs, LS_TLV_PREFIX_METRIC, entry->legacy->metric, sizeof(uint32_t));
	if (entry->locator)
		ospf6_ls_add_locator(tlvs, entry->locator);
	if (entry->extended)
		ospf6_ls_add_e_prefix(tlvs, entry->extended);
	if (entry->range)
		ospf6_ls_add_e_prefix(tlvs, entry->range);
	ospf6_te_objects_add(objects, &entry->id);
}

void ospf6_te_add_prefix(struct ospf6_te_objects *objects, struct ospf6_sr_router *router,
			 const struct prefix_ipv6 *prefix)
{
	struct ospf6_sr_dest *dest = ospf6_sr_db_dest(router->sr, prefix);
	struct entry *entries = NULL, *entry;
	struct ospf6_sr_advert *advert;

	if (dest) {
		ospf6_sr_each_advert_of(&dest->legacy, router, 0, advert)
			take_legacy(&entries, advert);
		ospf6_sr_each_advert_of(&dest->locators, router, 0, advert)
			take_locator(&entries, advert);
		ospf6_sr_each_advert_of(&dest->labels, router, 0, advert)
			take_extended(&entries, advert->lsa, advert->extended);
	}
	if (router->has_had_ranges)
		take_ranges(&entries, router, prefix);

	darr_foreach_p (entries, entry)
		add_entry(objects, entry);
	darr_free(entries);
}

/* An ABR passes on the SIDs of other routers, but a SID's node is the router that has it. */
static bool is_relayed(const struct ospf6_sr_advert *advert)
{
	const struct ospf6_locator *locator = advert->locator;

	for (size_t i = 0; i < locator->source_count; i++)
		if (locator->sources[i] == advert->lsa->router->id)
			return locator->type == OSPF6_LOCATOR_INTER_AREA;
	return locator->source_count || locator->type == OSPF6_LOCATOR_INTER_AREA;
}

static void add_sid_of(struct ospf6_te_objects *objects, struct ospf6_sr_advert *advert,
		       const struct in6_addr *value)
{
	struct ls_object_id id = ospf6_te_node_id(advert->lsa->area, advert->lsa->router->id);
	const struct ospf6_locator *locator = advert->locator;

	id.kind = LS_OBJECT_SID;
	id.address = *value;
	id.prefix_length = IPV6_MAX_BITLEN;
	for (size_t i = 0; i < locator->sid_count; i++) {
		if (!IPV6_ADDR_SAME(&locator->sids[i].value, value) || is_relayed(advert) ||
		    !locator_counts(advert))
			continue;
		ospf6_ls_add_end_sid(&objects->draft, &locator->sids[i], locator->algorithm);
		ospf6_te_objects_add(objects, &id);
	}
}

void ospf6_te_add_sid(struct ospf6_te_objects *objects, struct ospf6_sr_router *router,
		      const struct in6_addr *value)
{
	struct ospf6_sr *sr = router->sr;
	struct ospf6_sr_advert *advert;
	struct ospf6_sr_dest *dest;

	ospf6_sr_each_match(sr, sr->db->locators_of_length, value, dest)
		ospf6_sr_each_advert_of(&dest->locators, router, 0, advert)
			add_sid_of(objects, advert, value);
}
