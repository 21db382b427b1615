// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Decoding LSAs into the database, and taking them out again.
 */

#include <zebra.h>

#include "ospf6d/core/counters.h"
#include "ospf6d/db/limit.h"
#include "ospf6d/db/store.h"
#include "ospf6d/db/subjects.h"

static struct ospf6_sr_adverts_head *advert_list(const struct ospf6_sr_advert *advert)
{
	if (advert->extended)
		return &advert->dest->labels;
	return advert->locator ? &advert->dest->locators : &advert->dest->legacy;
}

static void advert_changed(struct ospf6_sr *sr, const struct ospf6_sr_advert *advert)
{
	const struct ospf6_locator *locator = advert->locator;
	bool is_our_summary = locator ? locator->type == OSPF6_LOCATOR_INTER_AREA &&
						ospf6_sr_lsa_is_ours(advert->lsa)
				      : ospf6_sr_lsa_is_our_summary(advert->lsa);

	if (!locator && !advert->extended && sr->config.mpls.enabled &&
	    ospf6_sr_lsa_is_ours(advert->lsa))
		darr_push(sr->changes.labelled, advert->dest->prefix);

	/* It changes no route of ours, but the prefix may have to be tidied away. */
	if (is_our_summary && ospf6_sr_adverts_count(advert_list(advert)))
		return;

	advert->dest->is_readvertised |= !is_our_summary;
	ospf6_sr_db_touch(sr, advert->dest);
	ospf6_sr_schedule(sr, 0);
}

static void advert_add(struct ospf6_sr *sr, struct ospf6_sr_lsa *lsa,
		       const struct prefix_ipv6 *prefix, uint8_t options,
		       const struct ospf6_locator *locator)
{
	struct ospf6_sr_advert *advert = &lsa->adverts[lsa->advert_count++];
	struct ospf6_sr_dest *dest = ospf6_sr_db_dest_get(sr, prefix);

	advert->lsa = lsa;
	advert->dest = dest;
	advert->locator = locator;
	advert->options = options;

	ospf6_sr_adverts_add(advert_list(advert), advert);
	if (advert->extended && ospf6_sr_adverts_count(&dest->labels) == 1)
		ospf6_sr_labelled_dests_add(&sr->db->labelled, dest);

	if (locator && !dest->is_locator) {
		dest->is_locator = true;
		ospf6_sr_locator_dests_add(&sr->db->locators, dest);
		sr->db->locators_of_length[dest->prefix.prefixlen]++;
	}
	advert_changed(sr, advert);
}

static void count_locators(struct ospf6_sr_db *db, const struct ospf6_locators *locators, int step)
{
	for (size_t i = 0; i < locators->count; i++) {
		const struct ospf6_locator *locator = &locators->items[i];

		db->crossing += locator->type != OSPF6_LOCATOR_INTRA_AREA ? step : 0;
		db->forwarded += !IN6_IS_ADDR_UNSPECIFIED(&locator->forwarding_address) ? step : 0;
		db->dependents += ospf6_locator_is_dependent(locator) ? step : 0;
	}
}

static void index_locators(struct ospf6_sr *sr, struct ospf6_sr_lsa *lsa)
{
	size_t count = lsa->locators.count;

	if (!count)
		return;

	lsa->adverts = XCALLOC(MTYPE_OSPF6_SR_DB, count * sizeof(*lsa->adverts));
	for (size_t i = 0; i < count; i++) {
		const struct ospf6_locator *locator = &lsa->locators.items[i];

		lsa->adverts[i].type = locator->type;
		lsa->adverts[i].metric = locator->metric;
		advert_add(sr, lsa, &locator->prefix, locator->options, locator);
	}
	count_locators(sr->db, &lsa->locators, 1);
}

static void index_dependency(struct ospf6_sr *sr, struct ospf6_sr_lsa *lsa)
{
	if (lsa->type == OSPF6_LSTYPE_INTRA_PREFIX
		    ? lsa->legacy.owner == lsa->router->id
		    : IN6_IS_ADDR_UNSPECIFIED(&lsa->legacy.forwarding_address))
		return;

	lsa->dependency = XCALLOC(MTYPE_OSPF6_SR_DB, sizeof(*lsa->dependency));
	lsa->dependency->address = lsa->legacy.forwarding_address;
	lsa->dependency->lsa = lsa;
	ospf6_sr_dependencies_add(&sr->db->dependencies, lsa->dependency);
}

static void index_legacy(struct ospf6_sr *sr, struct ospf6_sr_lsa *lsa, struct ospf6_bytes body)
{
	struct ospf6_legacy_cursor cursor = lsa->type == OSPF6_LSTYPE_INTRA_PREFIX
						    ? ospf6_legacy_intra_area(body)
						    : ospf6_legacy_single(body);
	struct ospf6_legacy_prefix legacy;

	/* ospf6d has checked the count against the LSA's length. */
	if (!cursor.left)
		return;

	lsa->adverts = XCALLOC(MTYPE_OSPF6_SR_DB, cursor.left * sizeof(*lsa->adverts));
	if (lsa->type == OSPF6_LSTYPE_INTRA_PREFIX)
		lsa->legacy = ospf6_legacy_intra_area_source(body);
	else if (lsa->type != OSPF6_LSTYPE_INTER_PREFIX)
		lsa->legacy = ospf6_legacy_external_source(body);
	while (ospf6_legacy_next(&cursor, &legacy)) {
		lsa->adverts[lsa->advert_count].type = ospf6_legacy_route_type(lsa->type,
									       lsa->legacy.type_2);
		lsa->adverts[lsa->advert_count].metric = legacy.metric;
		advert_add(sr, lsa, &legacy.prefix, legacy.options, NULL);
	}
	index_dependency(sr, lsa);
}

static void index_definitions(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa)
{
	struct ospf6_sr_fad_source *fad_source;

	if (!lsa->ri->definition_count)
		return;

	fad_source = XCALLOC(MTYPE_OSPF6_SR_DB, sizeof(*fad_source));
	fad_source->lsa = lsa;
	ospf6_sr_fad_sources_add(&sr->db->fad_sources, fad_source);
	sr->db->definition_changes++;
}

static void forget_definitions(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa)
{
	struct ospf6_sr_fad_source key = { .lsa = lsa };
	struct ospf6_sr_fad_source *fad_source = ospf6_sr_fad_sources_find(&sr->db->fad_sources,
									   &key);

	if (!fad_source)
		return;

	ospf6_sr_fad_sources_del(&sr->db->fad_sources, fad_source);
	XFREE(MTYPE_OSPF6_SR_DB, fad_source);
	sr->db->definition_changes++;
}

/* Ranges are only shown. */
static void index_extended(struct ospf6_sr *sr, struct ospf6_sr_lsa *lsa)
{
	lsa->adverts = XCALLOC(MTYPE_OSPF6_SR_DB,
			       (lsa->prefixes.count + 1) * sizeof(*lsa->adverts));
	for (size_t i = 0; i < lsa->prefixes.count; i++) {
		const struct ospf6_e_prefix *prefix = &lsa->prefixes.items[i];

		lsa->router->has_had_ranges |= prefix->is_range;
		if (prefix->is_range)
			continue;
		lsa->adverts[lsa->advert_count].extended = prefix;
		advert_add(sr, lsa, &prefix->prefix, prefix->options, NULL);
	}
}

static void index_msds(struct ospf6_sr_lsa *lsa)
{
	for (size_t i = 0; i < lsa->e_router.link_count; i++) {
		const struct ospf6_e_link *link = &lsa->e_router.links[i];

		if (!link->msd.advertised)
			continue;
		if (!lsa->msds)
			lsa->msds = XCALLOC(MTYPE_OSPF6_SR_DB,
					    lsa->e_router.link_count * sizeof(*lsa->msds));
		lsa->msds[lsa->msd_count] = (struct ospf6_sr_msd){ .lsa = lsa, .link = link };
		ospf6_sr_msds_add(&lsa->router->msds, &lsa->msds[lsa->msd_count++]);
	}
}

/* The length of "counted" */
static size_t audited_items(const struct ospf6_sr_lsa *lsa)
{
	uint16_t fcode = ospf6_sr_lsa_fcode(lsa);
	size_t items = 0;

	if (fcode == OSPF6_FCODE_LOCATOR) {
		items = lsa->locators.count;
	} else if (fcode == OSPF6_FCODE_E_ROUTER) {
		for (size_t i = 0; i < lsa->e_router.link_count; i++)
			items += 1 + lsa->e_router.links[i].sid_count;
	} else if (ospf6_fcode_is_e_prefix(fcode)) {
		for (size_t i = 0; i < lsa->prefixes.count; i++)
			items += lsa->prefixes.items[i].sid_count;
	}
	return items;
}

static struct ospf6_sr_lsa *lsa_new(const struct ospf6_sr_lsa *decoded)
{
	size_t size = offsetof(struct ospf6_sr_lsa, counted) + audited_items(decoded);
	struct ospf6_sr_lsa *lsa = XMALLOC(MTYPE_OSPF6_SR_DB, MAX(size, sizeof(*lsa)));

	*lsa = *decoded;
	lsa->arrived = monotime(NULL);
	memset(lsa->counted, OSPF6_FAULT_NONE, size - offsetof(struct ospf6_sr_lsa, counted));
	return lsa;
}

static bool is_asbr_summary(uint16_t type)
{
	return type == OSPF6_LSTYPE_INTER_ROUTER ||
	       (type & OSPF6_LSTYPE_FCODE_MASK) == OSPF6_FCODE_E_INTER_ROUTER;
}

static bool is_wanted(const struct ospf6_lsa *lsa)
{
	uint16_t fcode = ospf6_lsa_fcode(lsa);

	return fcode == OSPF6_FCODE_RI || ospf6_lsa_is_extended(lsa) ||
	       fcode == OSPF6_FCODE_LOCATOR || OSPF6_LSA_IS_TYPE(INTRA_PREFIX, lsa) ||
	       OSPF6_LSA_IS_TYPE(INTER_PREFIX, lsa) || OSPF6_LSA_IS_TYPE(AS_EXTERNAL, lsa) ||
	       OSPF6_LSA_IS_TYPE(TYPE_7, lsa) || is_asbr_summary(ntohs(lsa->header->type));
}

static struct ospf6_sr_lsa identity_of(const struct ospf6_lsa *lsa)
{
	struct ospf6_sr_lsa identity = {
		.lsdb = lsa->lsdb,
		.type = ntohs(lsa->header->type),
		.id = ntohl(lsa->header->id),
		.sequence = lsa->header->seqnum,
		.checksum = lsa->header->checksum,
	};

	if (OSPF6_LSA_SCOPE(lsa->header->type) == OSPF6_SCOPE_AREA)
		identity.area = lsa->lsdb->data;
	else if (OSPF6_LSA_SCOPE(lsa->header->type) == OSPF6_SCOPE_LINKLOCAL)
		identity.area = OSPF6_INTERFACE(lsa->lsdb->data)->area;
	return identity;
}

static struct ospf6_sr_router *router_get(struct ospf6_sr *sr, in_addr_t id)
{
	struct ospf6_sr_router *router = ospf6_sr_db_router(sr, id);

	if (!router) {
		router = XCALLOC(MTYPE_OSPF6_SR_DB, sizeof(*router));
		router->sr = sr;
		router->id = id;
		ospf6_sr_lsas_init(&router->lsas);
		ospf6_sr_msds_init(&router->msds);
		ospf6_sr_routers_add(&sr->db->routers, router);
	}
	return router;
}

static struct ospf6_sr_lsa *lsa_find(struct ospf6_sr *sr, const struct ospf6_lsa *lsa)
{
	struct ospf6_sr_router *router = ospf6_sr_db_router(sr, lsa->header->adv_router);
	struct ospf6_sr_lsa identity = identity_of(lsa);

	return router ? ospf6_sr_lsas_find(&router->lsas, &identity) : NULL;
}

static void content_free(struct ospf6_sr_lsa *lsa)
{
	if (ospf6_sr_lsa_fcode(lsa) == OSPF6_FCODE_RI) {
		ospf6_ri_free(lsa->ri);
		XFREE(MTYPE_OSPF6_SR_DB, lsa->ri);
	} else if (ospf6_sr_lsa_fcode(lsa) == OSPF6_FCODE_E_ROUTER) {
		ospf6_e_router_free(&lsa->e_router);
	} else if (ospf6_sr_lsa_fcode(lsa) == OSPF6_FCODE_LOCATOR) {
		ospf6_locators_free(&lsa->locators);
	} else if (ospf6_fcode_is_e_prefix(ospf6_sr_lsa_fcode(lsa))) {
		ospf6_e_prefixes_free(&lsa->prefixes);
	} else if (is_asbr_summary(lsa->type)) {
		ospf6_asbr_summary_free(&lsa->asbr->summary);
		XFREE(MTYPE_OSPF6_SR_DB, lsa->asbr);
	}
}

static void asbr_changed(struct ospf6_sr *sr, const struct ospf6_sr_asbr *entry)
{
	darr_push(sr->changes.asbrs, entry->summary.asbr);
	ospf6_sr_schedule(sr, OSPF6_SR_BORDER_ROUTES);
}

static void forget_content(struct ospf6_sr *sr, struct ospf6_sr_lsa *lsa)
{
	ospf6_sr_limits_refund(sr, lsa);
	if (ospf6_sr_lsa_fcode(lsa) == OSPF6_FCODE_RI) {
		forget_definitions(sr, lsa);
	} else if (ospf6_sr_lsa_fcode(lsa) == OSPF6_FCODE_LOCATOR) {
		count_locators(sr->db, &lsa->locators, -1);
	} else if (is_asbr_summary(lsa->type)) {
		asbr_changed(sr, lsa->asbr);
		ospf6_sr_asbrs_del(&sr->db->asbrs, lsa->asbr);
	}
	content_free(lsa);
}

/* Frees the router with its last LSA. */
static void lsa_delete(struct ospf6_sr *sr, struct ospf6_sr_lsa *lsa)
{
	struct ospf6_sr_router *router = lsa->router;

	ospf6_sr_note_lsa_subjects(sr, lsa);
	for (size_t i = 0; i < lsa->advert_count; i++) {
		struct ospf6_sr_advert *advert = &lsa->adverts[i];

		ospf6_sr_adverts_del(advert_list(advert), advert);
		if (advert->extended && !ospf6_sr_adverts_count(&advert->dest->labels))
			ospf6_sr_labelled_dests_del(&sr->db->labelled, advert->dest);
		advert_changed(sr, advert);

		/* Its conflict with the others may be over. */
		if (advert->locator && ospf6_sr_adverts_count(&advert->dest->locators))
			ospf6_sr_db_queue_router(sr, ospf6_sr_adverts_last(&advert->dest->locators)
							     ->lsa->router->id);
	}
	for (size_t i = 0; i < lsa->msd_count; i++)
		ospf6_sr_msds_del(&router->msds, &lsa->msds[i]);
	if (lsa->dependency)
		ospf6_sr_dependencies_del(&sr->db->dependencies, lsa->dependency);

	forget_content(sr, lsa);
	XFREE(MTYPE_OSPF6_SR_DB, lsa->dependency);
	XFREE(MTYPE_OSPF6_SR_DB, lsa->msds);
	XFREE(MTYPE_OSPF6_SR_DB, lsa->adverts);
	ospf6_sr_lsas_del(&router->lsas, lsa);
	XFREE(MTYPE_OSPF6_SR_DB, lsa);

	if (ospf6_sr_lsas_count(&router->lsas))
		return;
	if (ospf6_sr_router_queue_anywhere(router))
		ospf6_sr_router_queue_del(&sr->db->unaudited, router);
	ospf6_sr_routers_del(&sr->db->routers, router);
	sr->db->recent_router = NULL;
	ospf6_sr_lsas_fini(&router->lsas);
	ospf6_sr_msds_fini(&router->msds);
	XFREE(MTYPE_OSPF6_SR_DB, router);
}

static bool decode_asbr(struct ospf6_bytes body, struct ospf6_sr_lsa *out,
			struct ospf6_report *report)
{
	struct ospf6_asbr_summary summary;

	if (out->type == OSPF6_LSTYPE_INTER_ROUTER)
		ospf6_asbr_summary_decode_legacy(body, &summary);
	else if (!ospf6_asbr_summary_decode(body, &summary, report))
		return false;

	out->asbr = XCALLOC(MTYPE_OSPF6_SR_DB, sizeof(*out->asbr));
	out->asbr->summary = summary;
	return true;
}

static void index_asbr(struct ospf6_sr *sr, struct ospf6_sr_lsa *lsa)
{
	lsa->asbr->lsa = lsa;
	ospf6_sr_asbrs_add(&sr->db->asbrs, lsa->asbr);
	asbr_changed(sr, lsa->asbr);
}

static bool decode(struct ospf6_sr *sr, const struct ospf6_lsa *lsa, struct ospf6_sr_lsa *out)
{
	struct ospf6_sr_lsa_id lsa_id = { sr, out->type, out->id, lsa->header->adv_router,
					  ntohl(out->sequence) };
	struct ospf6_report report = { .notify = ospf6_sr_count, .arg = &lsa_id };
	struct ospf6_bytes body = ospf6_lsa_body(lsa);

	switch (ospf6_lsa_fcode(lsa)) {
	case OSPF6_FCODE_RI:
		out->ri = XMALLOC(MTYPE_OSPF6_SR_DB, sizeof(*out->ri));
		ospf6_ri_decode(body, out->ri, &report);
		return true;
	case OSPF6_FCODE_LOCATOR:
		ospf6_locators_decode(body, lsa->header->adv_router, &out->locators, &report);
		return true;
	case OSPF6_FCODE_E_ROUTER:
		return ospf6_e_router_decode(body, sr->config.mpls.adj_sid_types, &out->e_router,
					     &report);
	default:
		if (ospf6_fcode_is_e_prefix(ospf6_lsa_fcode(lsa)))
			return ospf6_e_prefixes_decode(ospf6_lsa_fcode(lsa), body, &out->prefixes,
						       &report);
		return !is_asbr_summary(out->type) || decode_asbr(body, out, &report);
	}
}

bool ospf6_sr_db_store(struct ospf6_sr *sr, struct ospf6_lsa *lsa)
{
	struct ospf6_sr_lsa decoded, *stored;
	struct ospf6_sr_router *router;

	if (!is_wanted(lsa))
		return true;

	/* An Extended LSA comes here twice: to be screened, then as it is installed. */
	decoded = identity_of(lsa);
	router = ospf6_sr_db_router(sr, lsa->header->adv_router);
	stored = router ? ospf6_sr_lsas_find(&router->lsas, &decoded) : NULL;
	if (stored && ospf6_lsa_is_extended(lsa) && stored->sequence == decoded.sequence &&
	    stored->checksum == decoded.checksum)
		return true;
	if (ospf6_sr_limits_exclude(sr, lsa))
		return true;
	if (!decode(sr, lsa, &decoded))
		return false;
	ospf6_sr_limits_forget(sr, lsa);
	if (stored)
		lsa_delete(sr, stored);
	if (stored || !router)
		router = router_get(sr, lsa->header->adv_router);

	/* Any one LSA is within the limits, so a router that is refused one has others. */
	decoded.router = router;
	if (!ospf6_sr_limits_admit(sr, &decoded)) {
		content_free(&decoded);
		return true;
	}

	stored = lsa_new(&decoded);
	ospf6_sr_lsas_add(&stored->router->lsas, stored);

	if (ospf6_lsa_fcode(lsa) == OSPF6_FCODE_LOCATOR)
		index_locators(sr, stored);
	else if (ospf6_lsa_fcode(lsa) == OSPF6_FCODE_E_ROUTER)
		index_msds(stored);
	else if (is_asbr_summary(stored->type))
		index_asbr(sr, stored);
	else if (ospf6_fcode_is_e_prefix(ospf6_lsa_fcode(lsa)))
		index_extended(sr, stored);
	else if (ospf6_lsa_fcode(lsa) == OSPF6_FCODE_RI)
		index_definitions(sr, stored);
	else
		index_legacy(sr, stored, ospf6_lsa_body(lsa));

	ospf6_sr_note_lsa_subjects(sr, stored);
	ospf6_sr_debug("decoded %s", lsa->name);
	if (!ospf6_sr_router_queue_anywhere(router))
		ospf6_sr_db_queue_router(sr, router->id);
	return true;
}

void ospf6_sr_db_remove(struct ospf6_sr *sr, const struct ospf6_lsa *lsa)
{
	struct ospf6_sr_lsa *stored = is_wanted(lsa) ? lsa_find(sr, lsa) : NULL;

	ospf6_sr_limits_forget(sr, lsa);
	if (!stored)
		return;

	lsa_delete(sr, stored);
	ospf6_sr_db_queue_router(sr, lsa->header->adv_router);
}

void ospf6_sr_db_forget_area(struct ospf6_sr *sr, const struct ospf6_area *area)
{
	struct ospf6_sr_router *router;
	struct ospf6_sr_lsa *lsa, *next;

	frr_each_safe (ospf6_sr_routers, &sr->db->routers, router) {
		for (lsa = ospf6_sr_lsas_first(&router->lsas); lsa; lsa = next) {
			next = ospf6_sr_lsas_next(&router->lsas, lsa);
			if (!area || lsa->area == area)
				lsa_delete(sr, lsa);
		}
	}
}
