// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The locators that an area border router passes on: summaries (RFC 2328 section 12.4.3)
 * and NSSA translations (RFC 3101 section 3.2), under the areas' ranges and filters.
 */

#include <zebra.h>

#include "lib/filter.h"
#include "lib/plist.h"

#include "ospf6d/core/counters.h"
#include "ospf6d/core/prefix_set.h"
#include "ospf6d/fib/slots.h"
#include "ospf6d/origin/locator_abr.h"
#include "ospf6d/ospf6_locator_lsa.h"
#include "ospf6d/path/spf.h"
#include "ospf6d/spf/rules.h"

#define SOURCES_MAX 16

/* Locators in one step of a pass through all */
#define STEP 128

struct ospf6_locator_abr {
	/* A pass through all is under way, and goes on at this prefix. */
	bool all;
	struct prefix_ipv6 next;

	/* Another is to follow. To start over instead could keep it from ever ending. */
	bool again;
	struct route_table *touched;
};

/* The locators that depend on each other: a range's, or just one. In the database's order. */
struct scope {
	struct ospf6_sr_dest first;
	struct ospf6_sr_dest last;
};

#define each_in_scope(sr, scope, dest)                                                            \
	for ((dest) = ospf6_sr_locator_dests_find_gteq(&(sr)->db->locators, &(scope)->first);     \
	     (dest) && ospf6_sr_dest_compare(dest, &(scope)->last) <= 0;                          \
	     (dest) = ospf6_sr_locator_dests_next(&(sr)->db->locators, dest))

/* Another router's locator as we send it. Its SIDs and tags stay in the database. */
struct relay {
	struct ospf6_locator locator;
	in_addr_t sources[SOURCES_MAX];
	struct in6_addr source_addresses[SOURCES_MAX];
	bool lacks_sources;

	/* NULL for a range that is no locator itself */
	struct ospf6_sr_advert *advert;
};

/* A configured range and what it has taken in */
struct range {
	struct ospf6_route *config;
	unsigned int members;
	uint8_t algorithm;
	uint32_t cost;
	bool type_2;
	uint32_t type_2_cost;

	/* A member with the range's very prefix */
	struct ospf6_sr_advert *namesake;

	/* The algorithm of the locator with that prefix, be it a member or not */
	uint8_t prefix_algorithm;
};

static void add_source(struct relay *relay, in_addr_t source)
{
	for (size_t i = 0; i < relay->locator.source_count; i++)
		if (relay->sources[i] == source)
			return;
	if (relay->locator.source_count < SOURCES_MAX)
		relay->sources[relay->locator.source_count++] = source;
	else
		relay->lacks_sources = true;
}

static void add_source_address(struct relay *relay, const struct in6_addr *address)
{
	for (size_t i = 0; i < relay->locator.source_address_count; i++)
		if (IPV6_ADDR_SAME(&relay->source_addresses[i], address))
			return;
	if (relay->locator.source_address_count < SOURCES_MAX)
		relay->source_addresses[relay->locator.source_address_count++] = *address;
	else
		relay->lacks_sources = true;
}

/* RFC 9084 section 3: the origins of the equal-cost paths, or none if any is unknown. */
static void name_sources(struct relay *relay, struct ospf6_sr_dest *dest)
{
	struct ospf6_sr_advert *advert;

	frr_each (ospf6_sr_adverts, &dest->locators, advert) {
		const struct ospf6_locator *locator = advert->locator;

		if (!advert->best)
			continue;
		if (locator->type == OSPF6_LOCATOR_INTER_AREA && !locator->source_count) {
			relay->locator.source_count = 0;
			relay->locator.source_address_count = 0;
			relay->lacks_sources = false;
			return;
		}

		if (!locator->source_count)
			add_source(relay, advert->lsa->router->id);
		for (size_t i = 0; i < locator->source_count; i++)
			add_source(relay, locator->sources[i]);
		for (size_t i = 0; i < locator->source_address_count; i++)
			add_source_address(relay, &locator->source_addresses[i]);
	}
}

static void relay_init(struct ospf6_sr *sr, struct relay *relay, struct ospf6_sr_advert *advert)
{
	sr->stats.relayed_locators++;
	relay->locator = *advert->locator;
	relay->locator.options = ospf6_sr_relayed_options(sr, advert) & ~OSPF6_PREFIX_OPTION_P;
	relay->locator.sources = relay->sources;
	relay->locator.source_count = 0;
	relay->locator.source_addresses = relay->source_addresses;
	relay->locator.source_address_count = 0;
	relay->lacks_sources = false;
	relay->advert = advert;
	name_sources(relay, advert->dest);
}

static void relay_send(struct ospf6_sr *sr, struct ospf6_area *to, const struct relay *relay)
{
	bool whole = ospf6_locator_lsa_relay(sr, to, &relay->locator) && !relay->lacks_sources;

	if (!whole && relay->advert)
		ospf6_sr_count_once(sr, relay->advert->lsa, &relay->advert->counted_relay,
				    OSPF6_FAULT_RELAYED_IN_PART, "locator %pFX",
				    &relay->advert->dest->prefix);
}

static bool passes(struct access_list *access, struct prefix_list *list,
		   const struct prefix_ipv6 *prefix)
{
	return (!access || access_list_apply(access, prefix) != FILTER_DENY) &&
	       (!list || prefix_list_apply(list, prefix) == PREFIX_PERMIT);
}

/* As with prefixes, filters apply to single locators and not to ranges. */
static void send_summary(struct ospf6_sr *sr, const struct ospf6_area *from, struct relay *relay,
			 bool filtered)
{
	struct ospf6_locator *locator = &relay->locator;
	struct ospf6_area *to;
	struct listnode *node;

	if (filtered && !passes(EXPORT_LIST(from), PREFIX_LIST_OUT(from), &locator->prefix))
		return;

	locator->type = OSPF6_LOCATOR_INTER_AREA;
	locator->forwarding_address = in6addr_any;
	locator->tag = 0;
	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, to))
		if (to != from && !to->no_summary &&
		    (!filtered || passes(IMPORT_LIST(to), PREFIX_LIST_IN(to), &locator->prefix)))
			relay_send(sr, to, relay);
}

static void send_translation(struct ospf6_sr *sr, struct ospf6_sr_advert *advert)
{
	struct relay relay;

	relay_init(sr, &relay, advert);
	relay.locator.type = ospf6_locator_is_type_2(advert->locator->type)
				     ? OSPF6_LOCATOR_EXTERNAL_2
				     : OSPF6_LOCATOR_EXTERNAL_1;
	relay_send(sr, NULL, &relay);
}

/*
 * A prefix has one route, so a range serves one algorithm: its members' lowest algorithm, or the
 * shortest paths if ospf6d advertises the range too. NULL if no range covers the locator.
 */
static struct range *apply_to_range(struct route_table *ranges,
				    struct ospf6_route_table *configured,
				    const struct ospf6_sr_dest *dest)
{
	uint8_t algorithm = dest->route.algorithm;
	struct ospf6_route *config;
	struct route_node *node;
	struct range *range;

	config = ospf6_route_lookup_bestmatch((struct prefix *)&dest->prefix, configured);
	if (!config || CHECK_FLAG(config->flag, OSPF6_ROUTE_REMOVE))
		return NULL;

	node = route_node_get(ranges, &config->prefix);
	if (node->info) {
		route_unlock_node(node);
	} else {
		node->info = XMALLOC(MTYPE_TMP, sizeof(*range));
		*(struct range *)node->info = (struct range){ .config = config,
							      .algorithm = UINT8_MAX };
	}

	range = node->info;
	if (prefix_same(&config->prefix, &dest->prefix))
		range->prefix_algorithm = algorithm;
	if (!ospf6_algorithm_is_flexible(algorithm) ||
	    !CHECK_FLAG(config->flag, OSPF6_ROUTE_ACTIVE_SUMMARY))
		range->algorithm = MIN(range->algorithm, algorithm);
	else
		range->algorithm = MIN(range->algorithm, SR_ALGORITHM_STRICT_SPF);
	return range;
}

static bool serves(const struct range *range, uint8_t algorithm)
{
	return !ospf6_algorithm_is_flexible(algorithm) || algorithm == range->algorithm;
}

/* False if the locator is to be sent by itself. Every locator must have applied to its range. */
static bool join_range(struct route_table *ranges, struct ospf6_route_table *configured,
		       struct ospf6_sr_advert *advert)
{
	struct ospf6_sr_dest *dest = advert->dest;
	struct range *range = apply_to_range(ranges, configured, dest);

	if (!range || CHECK_FLAG(range->config->flag, OSPF6_ROUTE_DO_NOT_ADVERTISE))
		return range;

	/* Under a prefix that is another algorithm's locator, members would take its paths. */
	if (!serves(range, dest->route.algorithm) || !serves(range, range->prefix_algorithm))
		return false;

	range->members++;
	range->cost = MAX(range->cost, dest->route.cost);
	range->type_2 = range->type_2 || ospf6_locator_is_type_2(dest->route.type);
	range->type_2_cost = MAX(range->type_2_cost, dest->route.type_2_cost);
	if (prefix_same(&range->config->prefix, &dest->prefix))
		range->namesake = advert;
	return true;
}

static void send_range(struct ospf6_sr *sr, const struct ospf6_area *from,
		       const struct range *range, bool nssa)
{
	struct relay relay = { .locator.algorithm = range->algorithm };
	struct ospf6_locator *locator = &relay.locator;
	const struct ospf6_path path = range->config->path;

	/* ::/0 is no locator. */
	if (!range->members || !range->config->prefix.prefixlen)
		return;
	if (nssa && range->namesake && range->members == 1) {
		send_translation(sr, range->namesake);
		return;
	}

	/* A range has no SIDs, unless it is a locator itself. */
	if (range->namesake)
		relay_init(sr, &relay, range->namesake);

	/* RFC 9825 section 4: one member's tags do not speak for the others. */
	if (range->members > 1)
		locator->admin_tags = (struct path_words){};
	prefix_copy(&locator->prefix, &range->config->prefix);
	locator->metric = range->type_2 ? path_sum(range->type_2_cost, 1) : range->cost;
	if (OSPF6_PATH_COST_IS_CONFIGURED(path))
		locator->metric = path.u.cost_config;
	ospf6_sr_fib_set_discard(sr, nssa ? OSPF6_SR_LAYER_NSSA_RANGE : OSPF6_SR_LAYER_RANGE,
				 &locator->prefix);

	if (!nssa) {
		send_summary(sr, from, &relay, false);
		return;
	}
	locator->type = range->type_2 ? OSPF6_LOCATOR_EXTERNAL_2 : OSPF6_LOCATOR_EXTERNAL_1;
	locator->forwarding_address = in6addr_any;
	relay_send(sr, NULL, &relay);
}

static void send_ranges(struct ospf6_sr *sr, const struct ospf6_area *from,
			struct route_table *ranges, bool nssa)
{
	for (struct route_node *node = route_top(ranges); node; node = route_next(node)) {
		if (!node->info)
			continue;
		send_range(sr, from, node->info, nssa);
		XFREE(MTYPE_TMP, node->info);
		route_unlock_node(node);
	}
	route_table_finish(ranges);
}

static struct ospf6_sr_advert *first_best(struct ospf6_sr_dest *dest)
{
	struct ospf6_sr_advert *advert;

	frr_each (ospf6_sr_adverts, &dest->locators, advert)
		if (advert->best)
			break;
	return advert;
}

static void summarize(struct ospf6_sr *sr, struct ospf6_area *from, const struct scope *scope)
{
	struct route_table *ranges = route_table_init();
	struct ospf6_sr_dest *dest;
	struct relay relay;

	each_in_scope(sr, scope, dest)
		if (dest->route.type == OSPF6_LOCATOR_INTRA_AREA &&
		    dest->route.area_id == from->area_id &&
		    !ospf6_srv6_locator_at(sr, &dest->prefix))
			apply_to_range(ranges, from->range_table, dest);

	each_in_scope(sr, scope, dest) {
		bool intra_area = dest->route.type == OSPF6_LOCATOR_INTRA_AREA;

		/* Only the backbone's summaries go further, which is what prevents loops. */
		if (!intra_area &&
		    (dest->route.type != OSPF6_LOCATOR_INTER_AREA || from != sr->ospf6->backbone))
			continue;
		if (dest->route.area_id != from->area_id ||
		    ospf6_srv6_locator_at(sr, &dest->prefix))
			continue;
		if (intra_area && join_range(ranges, from->range_table, first_best(dest)))
			continue;

		relay_init(sr, &relay, first_best(dest));
		relay.locator.metric = dest->route.cost;
		send_summary(sr, from, &relay, true);
	}
	send_ranges(sr, from, ranges, false);
}

/* Of equals, the one from the highest router ID (RFC 3101 section 2.5) */
static struct ospf6_sr_advert *translatable(struct ospf6_sr_dest *dest,
					    const struct ospf6_area *from)
{
	struct ospf6_sr_advert *advert, *found = NULL;

	frr_each (ospf6_sr_adverts, &dest->locators, advert)
		if (advert->best && advert->lsa->area == from &&
		    ospf6_locator_is_nssa(advert->locator->type) &&
		    (ospf6_sr_advert_options(advert) & OSPF6_PREFIX_OPTION_P) &&
		    !IN6_IS_ADDR_UNSPECIFIED(&advert->locator->forwarding_address))
			found = advert;
	return dest->route.type ? found : NULL;
}

static void translate(struct ospf6_sr *sr, struct ospf6_area *from, const struct scope *scope)
{
	struct route_table *ranges = route_table_init();
	struct ospf6_sr_dest *dest;

	each_in_scope(sr, scope, dest)
		if (translatable(dest, from))
			apply_to_range(ranges, from->nssa_range_table, dest);

	each_in_scope(sr, scope, dest) {
		struct ospf6_sr_advert *advert = translatable(dest, from);

		if (advert && !join_range(ranges, from->nssa_range_table, advert))
			send_translation(sr, advert);
	}
	send_ranges(sr, from, ranges, true);
}

static void relay_again(struct ospf6_sr *sr, const struct prefix_ipv6 *first,
			const struct prefix_ipv6 *last)
{
	struct scope scope = { .first.prefix = *first, .last.prefix = *last };
	struct ospf6_area *area;
	struct listnode *node;

	ospf6_locator_lsa_review(sr, first, last);

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area)) {
		if (!IS_OSPF6_ABR(sr->ospf6))
			break;
		summarize(sr, area, &scope);
		if (IS_AREA_NSSA(area) && area->NSSATranslatorState == OSPF6_NSSA_TRANSLATE_ENABLED)
			translate(sr, area, &scope);
	}
	ospf6_sr_fib_sweep_between(sr, OSPF6_SR_LAYER_RANGE, first, last);
	ospf6_sr_fib_sweep_between(sr, OSPF6_SR_LAYER_NSSA_RANGE, first, last);
}

static bool widen_to(struct ospf6_route_table *ranges, struct prefix *prefix)
{
	struct ospf6_route *range = ospf6_route_lookup_bestmatch(prefix, ranges);

	for (struct route_node *up = range ? range->rnode : NULL; up; up = up->parent)
		if (up->info)
			*prefix = up->p;
	return range;
}

/* Makes the prefix the shortest range that covers it. False if there is none. */
static bool widen(const struct ospf6 *ospf6, struct prefix *prefix)
{
	struct ospf6_area *area;
	struct listnode *node;
	bool found = false;

	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area)) {
		found = widen_to(area->range_table, prefix) || found;
		found = widen_to(area->nssa_range_table, prefix) || found;
	}
	return found;
}

/* The last in the database's order of all that the prefix covers */
static struct prefix_ipv6 end_of(const struct prefix *prefix)
{
	struct prefix_ipv6 end = { AF_INET6, IPV6_MAX_BITLEN, prefix->u.prefix6 };
	struct in6_addr mask;

	masklen2ip6(prefix->prefixlen, &mask);
	for (size_t i = 0; i < sizeof(mask); i++)
		end.prefix.s6_addr[i] |= ~mask.s6_addr[i];
	return end;
}

/* A step never ends inside a range. */
static void step_through_all(struct ospf6_sr *sr)
{
	struct ospf6_locator_abr *abr = sr->locator_abr;
	struct ospf6_sr_dest key = { .prefix = abr->next };
	struct ospf6_sr_dest *dest = ospf6_sr_locator_dests_find_gteq(&sr->db->locators, &key);
	struct prefix around = { .family = AF_INET6 };
	struct prefix_ipv6 last;

	for (int left = STEP; dest && left; left--)
		dest = ospf6_sr_locator_dests_next(&sr->db->locators, dest);
	if (dest)
		prefix_copy(&around, &dest->prefix);
	last = !dest || widen(sr->ospf6, &around) ? end_of(&around) : dest->prefix;

	relay_again(sr, &abr->next, &last);
	abr->all = dest;
	abr->next = last;
	abr->next.prefixlen++;
}

bool ospf6_locator_abr_add(struct ospf6_sr *sr, const struct ospf6_slice *slice)
{
	struct prefix prefix, done = { .family = AF_UNSPEC };
	struct prefix_ipv6 first, last;

	while (sr->locator_abr->all) {
		step_through_all(sr);
		if (ospf6_slice_is_over(slice))
			return false;
	}

	while (ospf6_prefix_set_pop(sr->locator_abr->touched, &prefix)) {
		if (done.family && prefix_match(&done, &prefix))
			continue;

		prefix_copy(&last, &prefix);
		if (widen(sr->ospf6, &prefix)) {
			done = prefix;
			last = end_of(&prefix);
		}
		prefix_copy(&first, &prefix);
		relay_again(sr, &first, &last);
		if (!done.family && ospf6_slice_is_over(slice))
			return false;
		if (!prefix_same(&done, &prefix))
			done.family = AF_UNSPEC;
	}
	if (!sr->locator_abr->again)
		return true;
	ospf6_locator_abr_touch_all(sr);
	return false;
}

void ospf6_locator_abr_touch(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	const struct ospf6_locator_abr *abr = sr->locator_abr;

	if (IS_OSPF6_ABR(sr->ospf6) && (!abr->all || ospf6_sr_prefix_compare(prefix, &abr->next) < 0))
		ospf6_prefix_set_add(abr->touched, prefix);
}

void ospf6_locator_abr_touch_all(struct ospf6_sr *sr)
{
	struct ospf6_locator_abr *abr = sr->locator_abr;

	abr->again = abr->all && abr->next.prefixlen;
	if (abr->all)
		return;
	abr->all = true;
	abr->next = (struct prefix_ipv6){ .family = AF_INET6 };
}

void ospf6_locator_abr_start(struct ospf6_sr *sr)
{
	sr->locator_abr = XCALLOC(MTYPE_OSPF6_SR, sizeof(*sr->locator_abr));
	sr->locator_abr->touched = route_table_init();
}

void ospf6_locator_abr_stop(struct ospf6_sr *sr)
{
	route_table_finish(sr->locator_abr->touched);
	XFREE(MTYPE_OSPF6_SR, sr->locator_abr);
}
