// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Checking an explicit segment list against the database.
 *
 * Within our areas every SID has to be advertised, and an End.X SID's link has to be up. Of other
 * areas we know the locators with their End SIDs, but no End.X SIDs.
 */

#include <zebra.h>

#include "ospf6d/db/topology.h"
#include "ospf6d/path/list.h"
#include "ospf6d/policy/explicit.h"
#include "ospf6d/sid/srv6_sid.h"
#include "ospf6d/spf/rules.h"

/* The advertised SID that an address begins with */
struct match {
	const struct ospf6_sid *sid;
	const struct ospf6_behavior *behavior;
	unsigned int length;
	const struct ospf6_msd *link_msd;
	struct ospf6_sr_advert *advert;
	/* Who has the packet afterwards, or zero */
	in_addr_t lands_at;
};

/* What is known of one of the list's addresses, as of the last SID in it */
struct finding {
	struct match last;
	bool is_container;
};

static void consider(struct match *best, struct match match, const struct in6_addr *address)
{
	const struct ospf6_sid *sid = match.sid;
	struct prefix_ipv6 prefix = { AF_INET6, IPV6_MAX_BITLEN, sid->value };
	struct path_sid form;

	match.behavior = ospf6_behavior_by_codepoint(sid->behavior);
	if (match.behavior) {
		form = ospf6_path_sid(sid, match.behavior, NULL, NULL);
		if (form.shifts)
			prefix.prefixlen = form.block_bits + form.own_bits;
	}
	match.length = prefix.prefixlen;
	if (match.length > best->length && ospf6_sid_is_within(address, &prefix))
		*best = match;
}

static bool link_is_up(const struct ospf6_sr_lsa *lsa, const struct ospf6_e_link *link)
{
	uint32_t edge = ospf6_sr_topology_edge(lsa->area, lsa->router->id, &link->link);

	return edge != PATH_NONE &&
	       ospf6_sr_topology_graph(lsa->area)->edges[edge].back != PATH_NONE;
}

static void consider_link(struct match *best, struct ospf6_sr_advert *advert,
			  const struct ospf6_sr_lsa *lsa, const struct ospf6_e_link *link,
			  const struct in6_addr *address)
{
	for (size_t i = 0; i < link->sid_count; i++) {
		const struct ospf6_sid *sid = &link->sids[i];
		struct match match = { .sid = sid, .advert = advert };

		if (!ospf6_sid_is_within(&sid->value, &advert->dest->prefix) ||
		    ospf6_sr_end_x_fault(lsa->router->sr, lsa, link, sid) || !link_is_up(lsa, link))
			continue;
		match.link_msd = ospf6_sr_link_msd(lsa, link);
		match.lands_at = sid->kind == OSPF6_SID_LAN_END_X ? sid->neighbor
								  : link->link.neighbor;
		consider(best, match, address);
	}
}

static void consider_locator(struct match *best, struct ospf6_sr_advert *advert,
			     const struct in6_addr *address)
{
	struct match match = { .advert = advert, .lands_at = ospf6_locator_source(advert) };
	struct ospf6_sr_lsa *lsa;

	for (size_t i = 0; i < advert->locator->sid_count; i++) {
		match.sid = &advert->locator->sids[i];
		consider(best, match, address);
	}
	if (advert->type != OSPF6_LOCATOR_INTRA_AREA)
		return;

	ospf6_sr_each_lsa(advert->lsa->router, OSPF6_FCODE_E_ROUTER, lsa)
		for (size_t i = 0; lsa->area && i < lsa->e_router.link_count; i++)
			consider_link(best, advert, lsa, &lsa->e_router.links[i], address);
}

/* The longest locator around the address whose router is reached; one of our areas' if any is. */
static struct ospf6_sr_advert *look_up(struct ospf6_sr *sr, const struct in6_addr *address,
				       struct match *best)
{
	struct ospf6_sr_advert *advert, *found = NULL;
	struct ospf6_sr_dest *dest;

	*best = (struct match){};
	ospf6_sr_each_match(sr, sr->db->locators_of_length, address, dest) {
		frr_each (ospf6_sr_adverts, &dest->locators, advert) {
			bool is_inside = advert->type == OSPF6_LOCATOR_INTRA_AREA;

			if ((!is_inside && ospf6_sr_lsa_is_ours(advert->lsa)) ||
			    !ospf6_sr_lsa_is_live(sr, advert->lsa) || ospf6_sr_locator_fault(advert))
				continue;
			if (!found || is_inside)
				found = advert;
			consider_locator(best, advert, address);
		}
		if (found)
			break;
	}
	return found;
}

static struct ospf6_route *base_route(struct ospf6_sr *sr, const struct in6_addr *address)
{
	struct prefix host = { AF_INET6, IPV6_MAX_BITLEN, .u.prefix6 = *address };

	return ospf6_route_lookup_bestmatch(&host, sr->ospf6->route_table);
}

static bool is_our_binding_sid(struct ospf6_sr *sr, const struct in6_addr *address)
{
	struct ospf6_local_sid *sid;

	frr_each (ospf6_local_sids, &sr->sids->all, sid)
		if (sid->policy.color && IPV6_ADDR_SAME(&sid->sid.value, address))
			return true;
	return false;
}

static bool check_first(struct ospf6_sr *sr, const struct in6_addr *address,
			struct ospf6_verdict *verdict)
{
	struct match match;
	const struct ospf6_sr_advert *advert = look_up(sr, address, &match);

	/* A binding SID could lead back into the list, without the packet ever leaving. */
	if (advert && ospf6_sr_lsa_is_ours(advert->lsa))
		return (match.sid && !is_our_binding_sid(sr, address)) ||
		       ospf6_verdict_set(verdict, OSPF6_VERDICT_UNREACHABLE_SID,
					 "the first SID, %pI6, is none that this router advertises",
					 address);
	if (advert ? advert->dest->route.type : !!base_route(sr, address))
		return true;
	return ospf6_verdict_set(verdict, OSPF6_VERDICT_UNREACHABLE_SID,
				 "this router has no route to the first SID, %pI6", address);
}

static bool check_unknown(struct ospf6_sr *sr, const struct in6_addr *address,
			  const struct ospf6_sr_advert *advert, struct ospf6_verdict *verdict)
{
	const struct ospf6_route *route = advert ? NULL : base_route(sr, address);

	if (advert && advert->type == OSPF6_LOCATOR_INTRA_AREA)
		return ospf6_verdict_set(verdict, OSPF6_VERDICT_UNKNOWN_SID,
					 "%pI4 advertises no SID %pI6, or its link is down",
					 &advert->lsa->router->id, address);
	if (advert || (route && route->prefix.prefixlen && route->path.type != OSPF6_PATH_TYPE_INTRA))
		return true;
	return ospf6_verdict_set(verdict, OSPF6_VERDICT_UNKNOWN_SID,
				 "%pI6 is in no locator that we reach", address);
}

/* Takes bits out after the block (RFC 9800 section 4.1), or with a negative count makes room. */
static struct in6_addr shift(const struct in6_addr *address, unsigned int block, int bits)
{
	struct in6_addr result = {};

	for (int to = 0; to < IPV6_MAX_BITLEN; to++) {
		int from = to < (int)block ? to : to + bits;

		if ((to < (int)block || from >= (int)block) && from < IPV6_MAX_BITLEN &&
		    (address->s6_addr[from / 8] & (0x80 >> (from % 8))))
			result.s6_addr[to / 8] |= 0x80 >> (to % 8);
	}
	return result;
}

/* A function alone means something at the router that has the packet (RFC 9800 section 5.2). */
static void add_node(struct ospf6_sr *sr, const struct match *before, struct in6_addr *address)
{
	struct ospf6_endpoint there = ospf6_endpoint_of_router(sr, before->lands_at, 0);
	uint8_t algorithm = ospf6_algorithm_for_spf(before->advert->locator->algorithm);
	const struct ospf6_sr_advert *advert = ospf6_endpoint_locator(sr, &there, algorithm);
	unsigned int block = before->sid->structure.block;

	if (!advert || advert->dest->prefix.prefixlen <= block)
		return;

	*address = shift(address, block, (int)block - advert->dest->prefix.prefixlen);
	for (size_t i = 0; i < sizeof(address->s6_addr); i++)
		address->s6_addr[i] |= advert->dest->prefix.prefix.s6_addr[i];
}

/* Follows a container from SID to SID. Each has at least a bit of its own, so this ends. */
static bool check_address(struct ospf6_sr *sr, struct in6_addr address, struct finding *finding,
			  struct ospf6_explicit_answer *answer)
{
	*finding = (struct finding){};
	for (int left = PATH_LIST_SIDS_MAX; left; left--) {
		struct match before = finding->last;
		struct ospf6_sr_advert *advert = look_up(sr, &address, &finding->last);
		const struct ospf6_sid *sid;

		if (!advert && before.sid) {
			add_node(sr, &before, &address);
			advert = look_up(sr, &address, &finding->last);
		}
		darr_push(answer->basis, address);
		sid = finding->last.sid;
		if (!sid)
			return check_unknown(sr, &address, advert, &answer->verdict);
		if (IPV6_ADDR_SAME(&sid->value, &address))
			break;

		finding->is_container = true;
		address = shift(&address, sid->structure.block,
				(int)finding->last.length - sid->structure.block);
	}
	return true;
}

static struct path_sid path_sid_of(const struct in6_addr *address, const struct finding *finding)
{
	const struct match *match = &finding->last;
	struct path_sid sid = { .edge = PATH_NONE, .max_left = UINT8_MAX, .max_listed = UINT8_MAX };
	bool is_inside = match->sid && match->advert->type == OSPF6_LOCATOR_INTRA_AREA;
	struct ospf6_ri ri;

	if (is_inside)
		ospf6_sr_router_ri(match->advert->lsa->router, match->advert->lsa->area, &ri);
	if (match->behavior)
		sid = ospf6_path_sid(match->sid, match->behavior, match->link_msd,
				     is_inside ? &ri.msd : NULL);
	sid.value = *address;
	if (finding->is_container)
		sid.own_bits = 0;

	/* What follows a uN could pass for one of its router's functions; only its locator knows. */
	sid.has_functions = sid.shifts && match->sid->kind == OSPF6_SID_END;
	return sid;
}

static void note_functions(struct path_sid *sid, const struct match *match)
{
	struct ospf6_sr_router *router = match->advert->lsa->router;
	struct ospf6_sid_source source = { match->advert->lsa->area,
					   ospf6_algorithm_for_spf(match->advert->locator->algorithm) };
	struct path_sid *sids = NULL, *each;

	sid->highest_function = UINT16_MAX;
	if (match->advert->type == OSPF6_LOCATOR_INTRA_AREA) {
		source.graph = ospf6_sr_topology_graph(source.area);
		sids = ospf6_usable_sids(&source, router, PATH_NONE);
	}
	darr_foreach_p (sids, each)
		if (!each->decapsulates && IPV6_ADDR_SAME(&each->value, &sid->value))
			*sid = *each;
	darr_free(sids);
}

static bool delivers(const struct ospf6_behavior *behavior, bool ipv4)
{
	switch ((int)behavior->action) {
	case ZEBRA_SEG6_LOCAL_ACTION_END_DT4:
	case ZEBRA_SEG6_LOCAL_ACTION_END_DX4:
		return ipv4;
	case ZEBRA_SEG6_LOCAL_ACTION_END_DT6:
	case ZEBRA_SEG6_LOCAL_ACTION_END_DX6:
		return !ipv4;
	default:
		return true;
	}
}

/* The list ends in a SID that decapsulates. Before a service SID, its router's End SID stands in. */
static void end_as_given(struct ospf6_list_plan *plan, struct path_sid *sids, struct path_sid *last,
			 const struct finding *finding, const struct path_sid *of_locator)
{
	const struct ospf6_behavior *behavior = finding->last.behavior;
	const struct path_sid *end;

	*last = sids[plan->count - 1];
	plan->last = last;
	plan->kept = plan->count - 1;
	if (!behavior || delivers(behavior, true))
		last->ipv4_value = last->value;
	plan->is_for_ipv4_only = behavior && !delivers(behavior, false);
	if (!last->decapsulates)
		return;

	darr_foreach_p (of_locator, end) {
		if (end->decapsulates || finding->is_container)
			continue;
		sids[plan->kept] = *end;
		return;
	}
	plan->count = 0;
}

static void build(struct ospf6_sr *sr, const struct ospf6_explicit_list *list, struct path_sid *sids,
		  const struct finding *finding, const struct ospf6_endpoint *endpoint,
		  struct ospf6_explicit_answer *answer)
{
	const struct match *match = &finding->last;
	struct ospf6_sr_advert *ending = match->advert;
	bool is_there = match->sid && match->sid->kind == OSPF6_SID_END &&
			(!endpoint->router || match->lands_at == endpoint->router);
	bool is_final = match->behavior ? sids[list->sid_count - 1].decapsulates
					: list->is_unchecked;
	struct ospf6_list_plan plan = {
		sids, list->sid_count,
		.max_segments = ospf6_headend_depth(sr, NULL, sr->ospf6->router_id, PATH_NONE)
	};
	struct path_sid *of_locator = NULL, last;

	if (!is_final && !is_there)
		ending = ospf6_endpoint_locator(sr, endpoint, SR_ALGORITHM_SPF);
	if (ending) {
		of_locator = ospf6_locator_sids(ending);
		darr_push(answer->basis, ending->dest->prefix.prefix);
	}

	if (is_final)
		end_as_given(&plan, sids, &last, finding, of_locator);
	else
		ospf6_list_plan_end(&plan, of_locator, is_there && !finding->is_container);
	ospf6_list_plan_build(sr, &plan, &answer->stacks);
	answer->stacks.weight = list->weight;
	darr_free(of_locator);
}

void ospf6_explicit_check(struct ospf6_sr *sr, const struct ospf6_explicit_list *list,
			  const struct ospf6_endpoint *endpoint,
			  struct ospf6_explicit_answer *answer)
{
	struct path_sid sids[OSPF6_EXPLICIT_SIDS_MAX];
	struct finding finding = {};

	memset(answer, 0, sizeof(*answer));
	for (size_t i = 0; i < list->sid_count; i++) {
		if (!check_address(sr, list->sids[i], &finding, answer) && !list->is_unchecked)
			return;
		answer->verdict = (struct ospf6_verdict){};
		answer->unconfirmed += !finding.last.sid;
		sids[i] = path_sid_of(&list->sids[i], &finding);
		if (sids[i].has_functions && !finding.is_container)
			note_functions(&sids[i], &finding.last);
		if (sids[i].decapsulates && i + 1 < list->sid_count) {
			ospf6_verdict_set(&answer->verdict, OSPF6_VERDICT_UNKNOWN_SID,
					  "%pI6 decapsulates, so no SID can follow it",
					  &list->sids[i]);
			return;
		}
	}
	if (!list->sid_count || !check_first(sr, &list->sids[0], &answer->verdict))
		return;

	build(sr, list, sids, &finding, endpoint, answer);
	for (int payload = 0; payload < SRV6_PAYLOAD_COUNT; payload++)
		if (answer->stacks.stacks[payload].is_usable)
			return;
	ospf6_verdict_set(&answer->verdict, OSPF6_VERDICT_TOO_LONG,
			  "with the SID that ends it, the list exceeds a router's MSD");
}
