// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which routes go into the kernel with a backup nexthop.
 *
 * Routes with the same nexthops and backups share an nhg_hash_entry, so that is where their group
 * hangs. A recursive route takes the backup of the route that it resolves over. Its owner does not
 * hear when only that backup changes, so the group follows by itself, and no route is touched.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/typesafe.h"

#include "zebra/rt.h"
#include "zebra/zebra_dplane.h"
#include "zebra/zebra_nhg.h"
#include "zebra/zebra_router.h"

#include "zebra/zebra_srv6_policy.h"
#include "zebra/zebra_backup_group.h"
#include "zebra/zebra_backup_route.h"

DEFINE_MTYPE_STATIC(ZEBRA, BACKUP_PLAN, "Backup nexthop plan");

/* Gathers the routes of one calculation. */
#define REVIEW_MSEC 100

/* Of routes that resolve over recursive routes */
#define DEPTH_MAX 4

PREDECL_DLIST(plans);

/* For the routes of one family on one entry. The two families end a segment list differently. */
struct backup_plan {
	struct plans_item item;
	struct nhg_hash_entry *nhe;
	int family;
	int route_type;
	bool is_recursive;
	/* NULL if these routes do without */
	struct backup_group *group;
	/* The dataplane sequence number at which the group came or went */
	uint32_t since;
};

/* What a group is made from. The backup is a copy. */
struct recipe {
	size_t count;
	const struct nexthop *primaries[MULTIPATH_NUM];
	struct nexthop *backup;
	/* Some owner asks for a group; and no route that this rests on is in flux. */
	bool is_asked_for;
	bool is_settled;
};

/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): an item in a list has neighbors */
DECLARE_DLIST(plans, struct backup_plan, item);

static struct plans_head plans = INIT_DLIST(plans);
static struct event *t_review;

/* Until a route asks for a group, the others cost nothing. */
static bool is_in_use;
static bool has_asked[ZEBRA_ROUTE_MAX];

static bool asks_for_group(const struct route_entry *re)
{
	return CHECK_FLAG(re->flags, ZEBRA_FLAG_INSTALL_BACKUPS);
}

static bool link_is_up(const struct nexthop *nexthop)
{
	struct interface *ifp = if_lookup_by_index(nexthop->ifindex, nexthop->vrf_id);

	return ifp && if_is_operative(ifp);
}

static bool can_be_member(const struct nexthop *nexthop)
{
	if (CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_EVPN) || nexthop->resolved ||
	    (nexthop->nh_srv6 && nexthop->nh_srv6->seg6local_action))
		return false;
	return nexthop->type == NEXTHOP_TYPE_IPV6_IFINDEX ||
	       nexthop->type == NEXTHOP_TYPE_IPV4_IFINDEX;
}

/* One that is inactive though its link is up was refused by a route-map or by the ECMP limit. */
static bool is_primary(const struct nexthop *nexthop)
{
	if (CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_RECURSIVE | NEXTHOP_FLAG_DUPLICATE))
		return false;
	if (nexthop->rparent && !CHECK_FLAG(nexthop->rparent->flags, NEXTHOP_FLAG_ACTIVE))
		return false;
	return CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_ACTIVE) ||
	       (nexthop->ifindex && !link_is_up(nexthop));
}

static const struct nexthop *own_backup(const struct nexthop *nexthop, struct nhg_hash_entry *nhe)
{
	const struct nexthop_group *backups = zebra_nhg_get_backup_nhg(nhe);
	const struct nexthop *backup = backups && nexthop->backup_num ? backups->nexthop : NULL;

	for (size_t i = 0; backup && i < nexthop->backup_idx[0]; i++)
		backup = backup->next;
	return backup && can_be_member(backup) ? backup : NULL;
}

/* The first segment of a nexthop that a policy has resolved, or NULL */
static const struct in6_addr *steered_segment(const struct nexthop *resolved)
{
	const struct seg6_seg_stack *segs = resolved->nh_srv6 ? resolved->nh_srv6->seg6_segs : NULL;

	return segs && segs->num_segs && zebra_srv6_policy_paths(resolved->rparent).lists
		       ? &segs->seg[0]
		       : NULL;
}

static struct route_entry *resolving_route(const struct nexthop *resolved, int route_type)
{
	const struct in6_addr *segment = steered_segment(resolved);
	vrf_id_t vrf_id = resolved->rparent->vrf_id;
	struct route_node *rn;
	struct prefix host;

	if (segment)
		host = (struct prefix){ AF_INET6, IPV6_MAX_BITLEN, .u.prefix6 = *segment };
	else if (!zebra_nhg_resolves_by(resolved->rparent, route_type, &host))
		return NULL;
	return zebra_selected_route(&host, vrf_id, &rn);
}

/* It keeps its segments, by the first of which its packets are routed again. */
static struct nexthop *steer_over(const struct nexthop *resolved, const struct nexthop *backup)
{
	struct nexthop *copy = nexthop_dup_no_recurse(resolved, NULL);

	copy->type = backup->type;
	copy->ifindex = backup->ifindex;
	copy->gate = backup->gate;
	SET_FLAG(copy->flags, NEXTHOP_FLAG_ACTIVE);
	return copy;
}

static const struct nexthop *same_gateway_in(struct route_entry *re, const struct nexthop *wanted)
{
	struct nexthop *nexthop;

	for (ALL_NEXTHOPS(re->nhe->nhg, nexthop))
		if (nexthop->type == wanted->type && nexthop->ifindex == wanted->ifindex &&
		    !nexthop_g_addr_cmp(nexthop->type, &nexthop->gate, &wanted->gate) &&
		    !nexthop->resolved)
			return nexthop;
	return NULL;
}

/* A copy of the backup that a resolved nexthop inherits, or NULL */
/* NOLINTNEXTLINE(misc-no-recursion): DEPTH_MAX */
static struct nexthop *inherited_backup(const struct nexthop *resolved, int route_type, int family,
					struct recipe *recipe, int depth)
{
	struct route_entry *re = resolving_route(resolved, route_type);
	const struct nexthop *nexthop = re ? same_gateway_in(re, resolved) : NULL;
	struct nexthop *inherited = NULL, *result = NULL;
	const struct nexthop *backup = NULL;

	/* That route has moved, and the owner of this one has yet to follow. */
	if (!nexthop) {
		recipe->is_settled = false;
		return NULL;
	}

	if (nexthop->rparent && depth < DEPTH_MAX) {
		inherited = inherited_backup(nexthop, re->type, family, recipe, depth + 1);
		backup = inherited;
	} else if (asks_for_group(re)) {
		recipe->is_asked_for = true;
		backup = own_backup(nexthop, re->nhe);
	}
	if (backup && CHECK_FLAG(backup->flags, NEXTHOP_FLAG_ACTIVE))
		result = steered_segment(resolved)
				 ? steer_over(resolved, backup)
				 : zebra_nhg_resolve_over(resolved->rparent, backup, family);
	nexthops_free(inherited);
	return result;
}

static struct nexthop *backup_of(const struct backup_plan *plan, const struct nexthop *primary,
				 struct recipe *recipe)
{
	const struct nexthop *backup;

	if (primary->rparent)
		return inherited_backup(primary, plan->route_type, plan->family, recipe, 1);

	backup = plan->is_recursive ? NULL : own_backup(primary, plan->nhe);
	if (!backup || !CHECK_FLAG(backup->flags, NEXTHOP_FLAG_ACTIVE))
		return NULL;
	return nexthop_dup_no_recurse(backup, NULL);
}

/*
 * The backup is for when no primary is left, so among several it must be on none of their links.
 * A single primary may have it on its own LAN, which helps against the loss of the neighbor.
 */
static bool outlasts_primaries(const struct nexthop *backup, const struct recipe *recipe)
{
	if (recipe->count == 1)
		return backup->ifindex != recipe->primaries[0]->ifindex ||
		       nexthop_g_addr_cmp(backup->type, &backup->gate,
					  &recipe->primaries[0]->gate);

	for (size_t i = 0; i < recipe->count; i++)
		if (recipe->primaries[i]->ifindex == backup->ifindex)
			return false;
	return recipe->count < MULTIPATH_NUM;
}

static void write_recipe(const struct backup_plan *plan, struct recipe *recipe)
{
	struct nexthop *nexthop;

	recipe->count = 0;
	recipe->backup = NULL;
	recipe->is_asked_for = false;
	recipe->is_settled = true;
	for (ALL_NEXTHOPS(plan->nhe->nhg, nexthop)) {
		if (!is_primary(nexthop))
			continue;
		if (!can_be_member(nexthop) || recipe->count == MULTIPATH_NUM)
			return;
		recipe->primaries[recipe->count++] = nexthop;
	}

	for (size_t i = 0; i < recipe->count && !recipe->backup; i++) {
		struct nexthop *backup = backup_of(plan, recipe->primaries[i], recipe);

		if (backup && outlasts_primaries(backup, recipe))
			recipe->backup = backup;
		else
			nexthops_free(backup);
	}

	/* A recursive route gets its group even before there is a backup to put into it. */
	if (!plan->is_recursive)
		recipe->is_asked_for = recipe->backup || recipe->count > 1;
}

/* True if the routes have to be installed again. */
static bool follow_recipe(struct backup_plan *plan)
{
	const struct backup_group *before = plan->group;
	struct recipe recipe;

	write_recipe(plan, &recipe);
	if (!plan->group && recipe.is_asked_for)
		plan->group = backup_group_new(recipe.primaries, recipe.count, recipe.backup);
	else if (plan->group && recipe.is_settled && recipe.is_asked_for)
		backup_group_set_backup(plan->group, recipe.backup);
	else if (plan->group && recipe.is_settled)
		backup_group_retire(&plan->group);
	nexthops_free(recipe.backup);
	if (plan->group != before)
		plan->since = zebra_router_get_next_sequence();
	return plan->group != before;
}

/*
 * While a group forwards, its primaries stay active for zebra. Otherwise nexthop tracking would
 * call their destinations unreachable, and BGP would withdraw routes that still work. When
 * a link returns, no route is installed again that would mark its nexthop as being in the FIB.
 */
static void mark_primaries(const struct backup_plan *plan)
{
	struct nexthop *nexthop = plan->group && !plan->is_recursive ? plan->nhe->nhg.nexthop : NULL;

	for (; nexthop; nexthop = nexthop->next) {
		if (nexthop->ifindex && !link_is_up(nexthop))
			COND_FLAG(nexthop->flags, NEXTHOP_FLAG_ACTIVE, backup_group_id(plan->group));
		else if (backup_group_id(plan->group) &&
			 CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_ACTIVE))
			SET_FLAG(nexthop->flags, NEXTHOP_FLAG_FIB);
	}
}

static void review(struct event *event)
{
	struct backup_plan *plan;

	frr_each (plans, &plans, plan) {
		if ((plan->is_recursive || !plan->group) && follow_recipe(plan))
			rib_reinstall_lost_routes();
		mark_primaries(plan);
	}
}

static void review_later(void)
{
	event_add_timer_msec(zrouter.master, review, NULL, REVIEW_MSEC, &t_review);
}

static bool has_recursion(const struct nhg_hash_entry *nhe)
{
	for (const struct nexthop *nexthop = nhe->nhg.nexthop; nexthop; nexthop = nexthop->next)
		if (nexthop->resolved)
			return true;
	return false;
}

static struct backup_plan **place_of(struct nhg_hash_entry *nhe, int family)
{
	return &nhe->backup_plans[family == AF_INET6];
}

static struct backup_plan *plan_get(struct route_entry *re, const struct route_node *rn)
{
	struct backup_plan **place = place_of(re->nhe, rn->p.family);

	if (*place || !is_in_use || zebra_router_in_shutdown() || PROTO_OWNED(re->nhe) ||
	    RIB_SYSTEM_ROUTE(re) || !(asks_for_group(re) || has_recursion(re->nhe)) ||
	    !dplane_takes_backup_groups())
		return *place;

	*place = XCALLOC(MTYPE_BACKUP_PLAN, sizeof(**place));
	(*place)->nhe = re->nhe;
	(*place)->family = rn->p.family;
	(*place)->route_type = re->type;
	(*place)->is_recursive = has_recursion(re->nhe);
	plans_add_tail(&plans, *place);
	follow_recipe(*place);
	return *place;
}

static bool applies_to(const struct backup_plan *plan, const struct route_entry *re)
{
	return plan && (plan->is_recursive || asks_for_group(re)) && dplane_takes_backup_groups();
}

uint32_t zebra_backup_group_for(struct route_entry *re, const struct route_node *rn)
{
	const struct backup_plan *plan;

	/* The recursive routes that were there before the first have no plans yet. */
	if (asks_for_group(re) && !is_in_use) {
		is_in_use = true;
		rib_reinstall_lost_routes();
	}
	has_asked[re->type] |= asks_for_group(re);
	if (has_asked[re->type] && !zebra_router_in_shutdown())
		review_later();

	plan = plan_get(re, rn);
	return applies_to(plan, re) ? backup_group_id(plan->group) : 0;
}

bool zebra_backup_route_is_outdated(struct route_entry *re, const struct route_node *rn)
{
	const struct backup_plan *plan = plan_get(re, rn);

	if (!applies_to(plan, re) ||
	    re->dplane_sequence > MAX(plan->since, backup_group_since(plan->group)))
		return false;
	return backup_group_id(plan->group) ||
	       CHECK_FLAG(zebra_nhg_resolve(re->nhe)->flags, NEXTHOP_GROUP_VALID);
}

bool zebra_backup_keeps_route(const struct route_entry *re, const struct route_node *rn)
{
	const struct backup_plan *plan = *place_of(re->nhe, rn->p.family);

	return applies_to(plan, re) && backup_group_id(plan->group) &&
	       re->dplane_sequence > backup_group_since(plan->group);
}

bool zebra_backup_stands_in(const struct nexthop *nexthop, struct nhg_hash_entry *nhe,
			    uint32_t route_flags)
{
	const struct nexthop *backup = nhe ? own_backup(nexthop, nhe) : NULL;

	return CHECK_FLAG(route_flags, ZEBRA_FLAG_INSTALL_BACKUPS) && backup &&
	       link_is_up(backup) && dplane_takes_backup_groups() &&
	       CHECK_FLAG(backup_groups_support(), ZAPI_BACKUPS_GROUPS);
}

bool zebra_backup_was_standing_by(const struct route_entry *re, const struct nexthop *nexthop)
{
	return CHECK_FLAG(re->flags, ZEBRA_FLAG_SELFROUTE) &&
	       backup_group_weighs_as_backup(&re->nhe->nhg, nexthop);
}

struct nhg_hash_entry *zebra_backup_lookup_foreign_id(uint32_t id)
{
	return backup_groups_have_id(id) ? NULL : zebra_nhg_lookup_id(id);
}

void zebra_backup_follow_link(const struct interface *ifp)
{
	struct backup_plan *plan;

	if (!is_in_use || zebra_router_in_shutdown())
		return;

	backup_groups_follow_link(ifp);
	frr_each (plans, &plans, plan)
		mark_primaries(plan);
	review_later();
}

static void plan_delete(struct backup_plan **place)
{
	if (!*place)
		return;
	backup_group_retire(&(*place)->group);
	plans_del(&plans, *place);
	XFREE(MTYPE_BACKUP_PLAN, *place);
}

void zebra_backup_forget(struct nhg_hash_entry *nhe)
{
	plan_delete(place_of(nhe, AF_INET));
	plan_delete(place_of(nhe, AF_INET6));
}

/* The clients that have asked what the kernel takes (darr) */
static struct zserv **listeners;

static int drop_listener(struct zserv *client)
{
	for (uint32_t i = darr_len(listeners); i > 0; i--)
		if (listeners[i - 1] == client)
			darr_remove(listeners, i - 1);
	return 0;
}

static void send_support(struct zserv *client)
{
	struct stream *s = stream_new(ZEBRA_SMALL_PACKET_SIZE);

	zclient_create_header(s, ZEBRA_BACKUP_SUPPORT, VRF_DEFAULT);
	stream_putc(s, dplane_takes_backup_groups() ? backup_groups_support() : 0);
	stream_putw_at(s, 0, stream_get_endp(s));
	zserv_send_message(client, s);
}

int zebra_backup_announce(void)
{
	for (size_t i = 0; i < darr_len(listeners); i++)
		send_support(listeners[i]);
	return 0;
}

void zread_gateway_state(ZAPI_HANDLER_ARGS)
{
	struct ipaddr address;
	ifindex_t ifindex;
	uint8_t is_up;

	STREAM_GETL(msg, ifindex);
	STREAM_GET_IPADDR(msg, &address);
	STREAM_GETC(msg, is_up);
	backup_groups_set_gateway(hdr->vrf_id, ifindex, &address, is_up);
	review_later();
	if (!ifindex && CHECK_FLAG(client->caps, ZAPI_CLIENT_CAP_BACKUPS)) {
		drop_listener(client);
		darr_push(listeners, client);
		send_support(client);
	}

stream_failure:
	return;
}

static int on_groups_changed(void)
{
	if (zebra_router_in_shutdown())
		return 0;
	rib_reinstall_lost_routes();
	review_later();
	return 0;
}

void zebra_backup_init(void)
{
	hook_register(backup_groups_changed, on_groups_changed);
	hook_register(backup_support_changed, zebra_backup_announce);
	hook_register(zserv_client_close, drop_listener);
}

void zebra_backup_terminate(void)
{
	struct backup_plan *plan;

	event_cancel(&t_review);
	darr_free(listeners);
	frr_each_safe (plans, &plans, plan)
		plan_delete(place_of(plan->nhe, plan->family));
	backup_groups_terminate();
}
