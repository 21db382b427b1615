// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Locators and prefixes that get in the way of each other's SIDs.
 */

#include <zebra.h>

#include "ospf6d/problem/problem.h"
#include "ospf6d/protect/backup.h"
#include "ospf6d/protect/protection.h"
#include "ospf6d/route/prefix_path.h"
#include "ospf6d/sid/own_locator.h"
#include "ospf6d/spf/rules.h"
#include "ospf6d/wire/behavior.h"

#define LOCATORS_PER_STEP 2048

static void check_conflict(struct ospf6_sr *sr, struct ospf6_sr_dest *dest,
			   struct ospf6_problems *problems)
{
	in_addr_t routers[2];
	enum ospf6_fault fault = ospf6_sr_dest_conflict(sr, dest, routers);

	if (fault == OSPF6_FAULT_LOCATOR_CONFLICT)
		ospf6_problem_add(problems, ospf6_fault_key(fault),
				  "Give each router a locator of its own, or mark this one 'anycast'.",
				  "Locator %pFX is on both %pI4 and %pI4", &dest->prefix,
				  &routers[0], &routers[1]);
	else if (fault)
		ospf6_problem_add(problems, ospf6_fault_key(fault),
				  "Give it the same SIDs on every router.",
				  "Anycast locator %pFX has different SIDs on %pI4 and %pI4",
				  &dest->prefix, &routers[0], &routers[1]);
}

/* Its algorithm's routers follow a locator even if we take no part in that algorithm. */
static bool is_followed(struct ospf6_sr *sr, struct ospf6_sr_advert *advert)
{
	enum ospf6_fault fault = advert->locator ? ospf6_sr_locator_fault(advert)
						 : OSPF6_FAULT_NONE;

	if (!advert->locator &&
	    (advert->metric == OSPF_LS_INFINITY || (advert->options & OSPF6_PREFIX_OPTION_NU)))
		return false;
	return (!fault || fault == OSPF6_FAULT_UNSUPPORTED_ALGORITHM) &&
	       ospf6_sr_lsa_is_live(sr, advert->lsa);
}

/* ABRs hand our own prefixes back to us, as summaries and as translations. */
static bool is_ours(struct ospf6_sr *sr, struct ospf6_sr_dest *dest)
{
	const struct ospf6_sr_advert *own = ospf6_prefix_own_advert(sr, dest);

	return (own && own->lsa->type == OSPF6_LSTYPE_INTRA_PREFIX) ||
	       ospf6_srv6_locator_at(sr, &dest->prefix) ||
	       ospf6_prefix_is_redistributed(sr, &dest->prefix);
}

static const struct ospf6_sr_advert *foreign_locator(struct ospf6_sr *sr,
						     struct ospf6_sr_dest *dest)
{
	struct ospf6_sr_advert *advert;

	frr_each (ospf6_sr_adverts, &dest->locators, advert)
		if (!ospf6_sr_lsa_is_ours(advert->lsa) && is_followed(sr, advert))
			return advert;
	return NULL;
}

static void report_overlap(struct ospf6_problems *problems, const char *what,
			   const struct prefix_ipv6 *prefix, in_addr_t router,
			   const struct ospf6_own_locator *own)
{
	ospf6_problem_add(problems, "locatorOverlap",
			  "Renumber one of the two, or stop advertising the other router's.",
			  "%s %pFX from %pI4 lies within our locator %s, %pFX, and draws its packets away",
			  what, prefix, &router, own->config.name, &own->prefix);
}

static void check_overlap(struct ospf6_sr *sr, struct ospf6_sr_dest *dest,
			  const struct ospf6_own_locator *own, struct ospf6_problems *problems)
{
	const struct ospf6_sr_advert *advert;

	if (!prefix_match(&own->prefix, &dest->prefix) || is_ours(sr, dest))
		return;

	advert = foreign_locator(sr, dest);
	if (advert)
		report_overlap(problems, "Locator", &dest->prefix, advert->lsa->router->id, own);
}

/* A SID that is local to its router may have no node number. */
static const struct ospf6_sid *structured_sid(const struct ospf6_locator *locator)
{
	for (size_t i = 0; i < locator->sid_count; i++) {
		const struct ospf6_sid *sid = &locator->sids[i];

		if (sid->has_structure && sid->structure.block && sid->structure.node &&
		    ospf6_behavior_by_codepoint(sid->behavior))
			return sid;
	}
	return NULL;
}

/* No router reads the lengths of a SID that is not compressed. */
static bool lengths_clash(const struct ospf6_own_locator *own, const struct ospf6_sid *sid)
{
	return (sid->structure.block != own->structure.block ||
		sid->structure.node != own->structure.node) &&
	       (ospf6_own_locator_is_compressed(own) ||
		(ospf6_behavior_by_codepoint(sid->behavior)->flavors & OSPF6_FLAVOR_NEXT_CSID));
}

/* True if it has reported the locator. */
static bool check_lengths(struct ospf6_sr *sr, struct ospf6_sr_dest *dest,
			  const struct ospf6_own_locator *own, struct ospf6_problems *problems)
{
	struct prefix_ipv6 block = { AF_INET6, own->structure.block, own->prefix.prefix };
	struct ospf6_sr_advert *advert;

	if (!block.prefixlen || block.prefixlen > own->prefix.prefixlen ||
	    !prefix_match(&block, &dest->prefix))
		return false;

	frr_each (ospf6_sr_adverts, &dest->locators, advert) {
		const struct ospf6_sid *sid = structured_sid(advert->locator);

		if (!sid || !lengths_clash(own, sid) || !is_followed(sr, advert))
			continue;
		ospf6_problem_add(problems, "structureMismatch",
				  "Give the locators of one block the same 'block-len' and 'node-len', or 'format'.",
				  "Locator %pFX from %pI4 has block and node lengths of %u and %u, in the block where our locator %s has %u and %u",
				  &dest->prefix, &advert->lsa->router->id, sid->structure.block,
				  sid->structure.node, own->config.name, own->structure.block,
				  own->structure.node);
		return true;
	}
	return false;
}

static void check_other_instances(struct ospf6_sr *sr, const struct ospf6_sr_dest *dest,
				  struct ospf6_problems *problems)
{
	const struct ospf6 *rival;

	if (!dest->route.type || !ospf6_sr_fib_needs_main_table(sr))
		return;

	rival = ospf6_sr_fib_main_table_rival(sr, &dest->prefix.prefix);
	if (rival && ospf6_repair_is_configured(sr))
		ospf6_problem_add(problems, "sharedAddresses",
				  "Give the locators of each VRF a block of their own.",
				  "This router's own packets cannot take a repair through %pFX, as the instance in VRF %s uses its addresses too",
				  &dest->prefix, rival->name);
}

static void check_locator(struct ospf6_sr *sr, struct ospf6_sr_dest *dest,
			  struct ospf6_problems *problems)
{
	struct ospf6_own_locator *own;
	bool clashes = false;

	check_conflict(sr, dest, problems);
	check_other_instances(sr, dest, problems);
	frr_each (ospf6_own_locators, &sr->srv6->locators, own) {
		if (!ospf6_own_locator_is_defined(own))
			continue;
		check_overlap(sr, dest, own, problems);
		clashes = clashes || check_lengths(sr, dest, own, problems);
	}
}

void ospf6_check_locators(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	struct ospf6_sr_dest key = { .prefix = problems->place };
	struct ospf6_sr_dest *dest = ospf6_sr_locator_dests_find_gteq(&sr->db->locators, &key);

	for (int left = LOCATORS_PER_STEP; dest && left; left--) {
		check_locator(sr, dest, problems);
		dest = ospf6_sr_locator_dests_next(&sr->db->locators, dest);
	}
	if (dest) {
		problems->paused = true;
		problems->place = dest->prefix;
	}
}

/* Those that share an anycast locator may each have prefixes in it. */
static bool shares_locator(struct ospf6_sr *sr, const struct ospf6_own_locator *own, in_addr_t id)
{
	struct ospf6_sr_dest *dest = ospf6_sr_db_dest(sr, &own->prefix);
	struct ospf6_sr_router *router = ospf6_sr_db_router(sr, id);
	const struct ospf6_sr_advert *advert = NULL;

	if (dest && router)
		advert = ospf6_sr_advert_seek(&dest->locators, router, 0);
	return advert && advert->lsa->router == router;
}

/*
 * A summary or an external for the locator's very prefix is our own come back, or loses to its
 * twin. A Flexible Algorithm's locator has no twin, and loses to any legacy route. A router that
 * also has the prefix as a locator is left to check_conflict().
 */
static void check_same_prefix(struct ospf6_sr *sr, const struct ospf6_own_locator *own,
			      struct ospf6_problems *problems)
{
	struct ospf6_sr_dest *dest = ospf6_sr_db_dest(sr, &own->prefix);
	struct ospf6_sr_advert *advert;

	if (!dest || own->config.anycast)
		return;

	frr_each (ospf6_sr_adverts, &dest->legacy, advert) {
		in_addr_t router = advert->lsa->router->id;

		if ((advert->lsa->type != OSPF6_LSTYPE_INTRA_PREFIX &&
		     !ospf6_algorithm_is_flexible(own->config.algorithm)) ||
		    ospf6_sr_lsa_is_ours(advert->lsa) || shares_locator(sr, own, router) ||
		    !is_followed(sr, advert))
			continue;
		report_overlap(problems, "Prefix", &dest->prefix, router, own);
		return;
	}
}

static void check_longer_prefix(struct ospf6_sr *sr, const struct ospf6_own_locator *own,
				const struct ospf6_route *route, struct ospf6_problems *problems)
{
	struct ospf6_sr_dest *dest = ospf6_sr_db_dest(sr, (struct prefix_ipv6 *)&route->prefix);
	in_addr_t router = route->path.origin.adv_router;

	if (!dest || route->connected || is_ours(sr, dest) || foreign_locator(sr, dest) ||
	    (own->config.anycast && shares_locator(sr, own, router)))
		return;
	report_overlap(problems, "Prefix", &dest->prefix, router, own);
}

static void check_longer_prefixes(struct ospf6_sr *sr, const struct ospf6_own_locator *own,
				  struct ospf6_problems *problems)
{
	struct route_node *top = route_node_get(sr->ospf6->route_table->table, &own->prefix);
	struct route_node *node = route_next_until(route_lock_node(top), top);

	while (node && !ospf6_problems_overflow(problems, "locatorOverlap")) {
		if (node->info)
			check_longer_prefix(sr, own, node->info, problems);
		node = route_next_until(node, top);
	}
	if (node)
		route_unlock_node(node);
	route_unlock_node(top);
}

void ospf6_check_prefixes(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	struct ospf6_own_locator *own;

	frr_each (ospf6_own_locators, &sr->srv6->locators, own) {
		if (!ospf6_own_locator_is_defined(own))
			continue;
		check_same_prefix(sr, own, problems);
		check_longer_prefixes(sr, own, problems);
	}
}
