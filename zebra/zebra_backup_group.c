// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Kernel nexthop groups that fall back on a backup nexthop by themselves.
 *
 * Linux has no backup nexthops, but it has resilient groups, whose traffic is divided into a fixed
 * number of buckets. With weight 1 against 255, the backup's share rounds to no bucket at all:
 *
 *     ip nexthop add id 10 group 1,255/2,1 type resilient buckets 1
 *
 * When a link loses its carrier, the kernel deletes the link's nexthops and hands their buckets to
 * the members that are left. Deleting a nexthop ourselves has the same effect on all its groups at
 * once, however many routes they have. A route that named the nexthop directly would be deleted
 * with it, so the members are objects of their own, apart from zebra's other nexthops.
 */

#include <zebra.h>

#ifdef GNU_LINUX
#include <linux/if.h>
#else
#define IFF_LOWER_UP 0
#endif

#include "lib/darr.h"
#include "lib/nexthop_group_private.h"
#include "lib/typesafe.h"

#include "zebra/zebra_dplane.h"
#include "zebra/zebra_nhg.h"
#include "zebra/zebra_nhg_private.h"
#include "zebra/zebra_router.h"

#include "zebra/zebra_backup_group.h"

DEFINE_MTYPE_STATIC(ZEBRA, BACKUP_GROUP, "Backup nexthop group");

DEFINE_HOOK(backup_groups_changed, (), ());
DEFINE_HOOK(backup_support_changed, (), ());

#define PRIMARY_WEIGHT 255U
#define BACKUP_WEIGHT  1U

/* Divides evenly among up to six primaries. With 128, a backup would get a bucket. */
#define BUCKETS 120U

/* For the dataplane to move a retired group's last routes */
#define RETIRE_SECONDS 5

PREDECL_RBTREE_UNIQ(objects);
PREDECL_RBTREE_UNIQ(members);
PREDECL_DLIST(groups);

/* A member or a group, as the kernel has it */
struct object {
	struct objects_item item;
	uint32_t id;
	struct nhg_hash_entry *nhe;
	bool is_group;
	/* One of ZAPI_BACKUPS_*, or 0 for a nexthop that every kernel takes */
	uint8_t kind;
	/* Requests that the dataplane has not answered yet, and its last answer */
	unsigned int pending;
	bool refused;
};

struct member {
	struct object object;
	struct members_item item;
	const struct nexthop *nexthop;
	/* It leaves the kernel while its gateway is reported down. */
	bool follows_gateway;
	unsigned int references;
	/* Differs for each time that it is put into the kernel, and is 0 while it is not there */
	uint32_t life;
};

struct place {
	struct member *member;
	uint8_t weight;
	/* The member's life when the group was last sent with it, or 0 */
	uint32_t life;
};

struct backup_group {
	struct object object;
	struct groups_item item;
	/* A darr array: the primaries, and then the backup if there is one */
	struct place *places;
	size_t primary_count;
	bool is_usable;
	/* Routes may have been removed with the group, or refused for want of it. */
	bool has_lost_routes;
	uint32_t since;
	struct event *t_retire;
};

struct gateway {
	vrf_id_t vrf_id;
	ifindex_t ifindex;
	struct ipaddr address;
};

static int object_compare(const struct object *a, const struct object *b)
{
	return numcmp(a->id, b->id);
}

static int member_compare(const struct member *a, const struct member *b)
{
	if (a->follows_gateway != b->follows_gateway)
		return numcmp(a->follows_gateway, b->follows_gateway);
	return nexthop_cmp(a->nexthop, b->nexthop);
}

DECLARE_RBTREE_UNIQ(objects, struct object, item, object_compare);
DECLARE_RBTREE_UNIQ(members, struct member, item, member_compare);
/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): an item in a list has neighbors */
DECLARE_DLIST(groups, struct backup_group, item);

static struct objects_head objects;
static struct members_head members;
static struct groups_head groups = INIT_DLIST(groups);
static struct gateway *lost_gateways;
static struct event *t_sync;

/* Once the kernel has taken one of a kind, the next is used without waiting for its answer. */
static uint8_t proven_kinds, refused_kinds;

static bool is_proven(const struct object *object)
{
	return !(object->kind & ~proven_kinds);
}

static bool is_hopeless(uint8_t kind)
{
	return kind & refused_kinds & ~proven_kinds;
}

static void object_init(struct object *object, afi_t afi, uint8_t kind)
{
	object->nhe = zebra_nhg_new_unshared(afi);
	object->id = object->nhe->id;
	object->kind = kind;
	objects_add(&objects, object);
}

static void object_send(struct object *object)
{
	SET_FLAG(object->nhe->flags, NEXTHOP_GROUP_VALID | NEXTHOP_GROUP_INSTALLED);
	object->refused = dplane_nexthop_add(object->nhe) != ZEBRA_DPLANE_REQUEST_QUEUED;
	object->pending += !object->refused;
}

static void object_note_gone(struct object *object)
{
	UNSET_FLAG(object->nhe->flags, NEXTHOP_GROUP_VALID | NEXTHOP_GROUP_INSTALLED);
}

/* When zebra exits in retain mode, nothing counts as installed. */
static void object_withdraw(struct object *object)
{
	if (CHECK_FLAG(object->nhe->flags, NEXTHOP_GROUP_INSTALLED))
		dplane_nexthop_delete(object->nhe);
	object_note_gone(object);
}

static void object_fini(struct object *object)
{
	object_withdraw(object);
	objects_del(&objects, object);
	nhg_connected_tree_free(&object->nhe->nhg_depends);
	hash_release(zrouter.nhgs_id, object->nhe);
	zebra_nhg_free(object->nhe);
}

static struct object *object_find(uint32_t id)
{
	struct object key = { .id = id };

	return objects_find(&objects, &key);
}

static bool has_segments(const struct nexthop *nexthop)
{
	return nexthop->nh_srv6 && nexthop->nh_srv6->seg6_segs &&
	       nexthop->nh_srv6->seg6_segs->num_segs;
}

static bool is_gateway_of(const struct gateway *gateway, const struct nexthop *nexthop)
{
	if (gateway->vrf_id != nexthop->vrf_id || gateway->ifindex != nexthop->ifindex)
		return false;
	if (nexthop->type == NEXTHOP_TYPE_IPV6_IFINDEX)
		return IS_IPADDR_V6(&gateway->address) &&
		       IPV6_ADDR_SAME(&gateway->address.ipaddr_v6, &nexthop->gate.ipv6);
	return IS_IPADDR_V4(&gateway->address) &&
	       IPV4_ADDR_SAME(&gateway->address.ipaddr_v4, &nexthop->gate.ipv4);
}

static bool member_is_wanted(const struct member *member)
{
	struct interface *ifp = if_lookup_by_index(member->nexthop->ifindex,
						   member->nexthop->vrf_id);
	const struct gateway *gateway;

	darr_foreach_p (lost_gateways, gateway)
		if (member->follows_gateway && is_gateway_of(gateway, member->nexthop))
			return false;
	return ifp && if_is_operative(ifp) && !member->object.refused &&
	       !is_hopeless(member->object.kind);
}

static void member_sync(struct member *member)
{
	bool wanted = member_is_wanted(member);

	if (wanted && !member->life)
		object_send(&member->object);
	else if (!wanted)
		object_withdraw(&member->object);

	if (!wanted || member->object.refused)
		member->life = 0;
	else if (!member->life)
		member->life = zebra_router_get_next_sequence();
	COND_FLAG(member->object.nhe->nhg.nexthop->flags, NEXTHOP_FLAG_ACTIVE, member->life);
}

static void member_note_gone(struct member *member)
{
	object_note_gone(&member->object);
	member->life = 0;
}

/*
 * A packet with segments is routed again by the first, so the gateway of such a nexthop does not
 * matter. A nexthop that is alone stays too, or its routes would go.
 */
static struct member *member_get(const struct nexthop *original, bool is_alone)
{
	struct nexthop *nexthop = nexthop_dup_no_recurse(original, NULL);
	struct member key = { .nexthop = nexthop,
			      .follows_gateway = !is_alone && !has_segments(nexthop) };
	uint8_t kind = has_segments(nexthop) ? ZAPI_BACKUPS_SEGMENTS : 0;
	struct member *member;

	nexthop->flags &= NEXTHOP_FLAG_ONLINK;
	nexthop->backup_num = 0;
	nexthop->weight = 1;
	member = members_find(&members, &key);
	if (member) {
		nexthop_free(nexthop);
		member->references++;
		return member;
	}

	if (nexthop->nh_label && nexthop->nh_label->label[0] != MPLS_LABEL_IMPLICIT_NULL)
		kind = ZAPI_BACKUPS_LABELS;
	member = XMALLOC(MTYPE_BACKUP_GROUP, sizeof(*member));
	*member = key;
	member->references = 1;
	object_init(&member->object,
		    nexthop->type == NEXTHOP_TYPE_IPV6_IFINDEX ? AFI_IP6 : AFI_IP, kind);
	member->object.nhe->nhg.nexthop = nexthop;
	members_add(&members, member);
	member_sync(member);
	return member;
}

static void member_put(struct member *member)
{
	if (--member->references)
		return;
	members_del(&members, member);
	object_fini(&member->object);
	XFREE(MTYPE_BACKUP_GROUP, member);
}

static bool place_is_wanted(const struct place *place)
{
	const struct member *member = place->member;

	return member->life && (is_proven(&member->object) || !member->object.pending);
}

static bool place_is_in_kernel(const struct place *place)
{
	return place->life && place->life == place->member->life;
}

/* The entry is what the dataplane reads, and what "show nexthop-group rib" lists. */
static void describe(struct backup_group *group)
{
	struct nhg_hash_entry *nhe = group->object.nhe;
	const struct place *place;

	nhg_connected_tree_free(&nhe->nhg_depends);
	nexthops_free(nhe->nhg.nexthop);
	nhe->nhg.nexthop = NULL;
	darr_foreach_p (group->places, place) {
		struct nexthop *nexthop = nexthop_dup_no_recurse(place->member->nexthop, NULL);

		nexthop->weight = place->weight;
		COND_FLAG(nexthop->flags, NEXTHOP_FLAG_ACTIVE, place->life);
		_nexthop_add(&nhe->nhg.nexthop, nexthop);
		if (place->life)
			nhg_connected_tree_add_nhe(&nhe->nhg_depends, place->member->object.nhe);
	}
	nhe->uptime = monotime(NULL);
}

static void judge(struct backup_group *group)
{
	const struct object *object = &group->object;
	bool is_usable = CHECK_FLAG(object->nhe->flags, NEXTHOP_GROUP_INSTALLED) &&
			 !object->refused && (is_proven(object) || !object->pending);

	if (is_usable == group->is_usable && !(is_usable && group->has_lost_routes))
		return;

	group->is_usable = is_usable;
	group->has_lost_routes = false;
	group->since = zebra_router_get_next_sequence();
	hook_call(backup_groups_changed);
}

/* Replacing a group makes the kernel visit its routes, so one that only lost members is left. */
static void group_sync(struct backup_group *group, bool must_send)
{
	bool exists = false, is_wanted = false, has_gained = false, has_changed = must_send;
	struct place *place;

	darr_foreach_p (group->places, place) {
		uint32_t life = place_is_wanted(place) ? place->member->life : 0;

		exists = exists || place_is_in_kernel(place);
		is_wanted = is_wanted || life;
		has_gained = has_gained || (life && !place_is_in_kernel(place));
		has_changed = has_changed || life != place->life;
		place->life = life;
	}
	if (!has_changed)
		return;

	describe(group);
	group->has_lost_routes |= !exists && !must_send;
	if (!is_wanted)
		object_note_gone(&group->object);
	else if (must_send || has_gained || group->object.refused)
		object_send(&group->object);
	judge(group);
}

static void sync_all(void)
{
	struct backup_group *group;
	struct member *member;

	event_cancel(&t_sync);
	frr_each (members, &members, member)
		member_sync(member);
	frr_each (groups, &groups, group)
		group_sync(group, false);
}

static void sync_is_due(struct event *event)
{
	sync_all();
}

/* Equal weights get equal numbers of buckets. */
static uint16_t count_buckets(const struct backup_group *group)
{
	size_t count = group->primary_count;

	return count == 1 || count > BUCKETS ? count : BUCKETS - BUCKETS % count;
}

static unsigned int weight_of(const struct nexthop *nexthop)
{
	return nexthop->weight ? nexthop->weight : 1;
}

struct backup_group *backup_group_new(const struct nexthop *const *primaries, size_t count,
				      const struct nexthop *backup)
{
	struct backup_group *group;
	unsigned int heaviest = 1;

	if (is_hopeless(ZAPI_BACKUPS_GROUPS))
		return NULL;

	group = XCALLOC(MTYPE_BACKUP_GROUP, sizeof(*group));
	object_init(&group->object, AFI_UNSPEC, ZAPI_BACKUPS_GROUPS);
	group->object.is_group = true;
	groups_add_tail(&groups, group);

	for (size_t i = 0; i < count; i++)
		heaviest = MAX(heaviest, weight_of(primaries[i]));
	for (size_t i = 0; i < count; i++) {
		unsigned int weight = weight_of(primaries[i]) * PRIMARY_WEIGHT / heaviest;

		*darr_append(group->places) =
			(struct place){ .member = member_get(primaries[i], count == 1 && !backup),
					.weight = weight ? weight : 1 };
	}
	if (backup)
		*darr_append(group->places) = (struct place){ .member = member_get(backup, false),
							      .weight = BACKUP_WEIGHT };

	group->primary_count = count;
	group->object.nhe->nhg.nhgr.buckets = count_buckets(group);

	/* It has no routes yet, unless they wait for the kernel's answer. */
	group->is_usable = is_proven(&group->object);
	group_sync(group, true);
	return group;
}

static bool has_a_primary(const struct backup_group *group)
{
	for (size_t i = 0; i < group->primary_count; i++)
		if (place_is_in_kernel(&group->places[i]))
			return true;
	return false;
}

void backup_group_set_backup(struct backup_group *group, const struct nexthop *backup)
{
	bool had_backup = darr_len(group->places) > group->primary_count;
	struct member *old = had_backup ? darr_last(group->places)->member : NULL;
	struct member *new, *first = group->places[0].member;

	if (!has_a_primary(group) && group->is_usable)
		return;

	new = backup ? member_get(backup, false) : NULL;
	if (new != old) {
		darr_setlen(group->places, group->primary_count);
		if (new)
			*darr_append(group->places) = (struct place){ new, BACKUP_WEIGHT, 0 };

		/* The first member is swapped if it is now alone, or no longer is. */
		group->places[0].member = member_get(first->nexthop, darr_len(group->places) == 1);
		if (group->places[0].life)
			group->places[0].life = group->places[0].member->life;
		group_sync(group, true);
		member_put(first);
	}
	if (old)
		member_put(old);
}

static void group_delete(struct backup_group *group)
{
	struct place *place;

	event_cancel(&group->t_retire);
	groups_del(&groups, group);
	object_fini(&group->object);
	darr_foreach_p (group->places, place)
		member_put(place->member);
	darr_free(group->places);
	XFREE(MTYPE_BACKUP_GROUP, group);
}

static void retirement_is_over(struct event *event)
{
	group_delete(EVENT_ARG(event));
}

void backup_group_retire(struct backup_group **pointer)
{
	if (*pointer)
		event_add_timer(zrouter.master, retirement_is_over, *pointer, RETIRE_SECONDS,
				&(*pointer)->t_retire);
	*pointer = NULL;
}

uint32_t backup_group_id(const struct backup_group *group)
{
	return group && group->is_usable ? group->object.id : 0;
}

uint32_t backup_group_since(const struct backup_group *group)
{
	return group ? group->since : 0;
}

uint8_t backup_groups_support(void)
{
	return proven_kinds;
}

bool backup_groups_have_id(uint32_t id)
{
	return object_find(id);
}

bool backup_group_weighs_as_backup(const struct nexthop_group *nhg, const struct nexthop *nexthop)
{
	if (!nhg->nhgr.buckets || nexthop->weight != BACKUP_WEIGHT)
		return false;

	for (const struct nexthop *other = nhg->nexthop; other; other = other->next)
		if (other->weight == PRIMARY_WEIGHT)
			return true;
	return false;
}

/*
 * A link that comes up may have been down unseen, so its members are sent again either way. What
 * the kernel has refused may have met this very change, and gets another try.
 */
void backup_groups_follow_link(const struct interface *ifp)
{
	/* The kernel keeps the nexthops of a link that is dormant, or disabled by PTM. */
	bool is_only_disabled = if_is_up(ifp) && (ifp->flags & (IFF_RUNNING | IFF_LOWER_UP)) &&
				!if_is_operative(ifp);
	struct backup_group *group;
	struct member *member;

	refused_kinds = 0;
	frr_each (members, &members, member) {
		if (member->nexthop->ifindex != ifp->ifindex)
			continue;
		if (!is_only_disabled)
			member_note_gone(member);
		member->object.refused = false;
	}
	sync_all();
	frr_each (groups, &groups, group)
		if (group->object.refused)
			group_sync(group, true);
}

void backup_groups_set_gateway(vrf_id_t vrf_id, ifindex_t ifindex, const struct ipaddr *address,
			       bool is_up)
{
	struct member *member;

	for (uint32_t i = darr_len(lost_gateways); i > 0; i--) {
		const struct gateway *lost = &lost_gateways[i - 1];

		if (lost->vrf_id == vrf_id &&
		    (!ifindex || (lost->ifindex == ifindex && !ipaddr_cmp(&lost->address, address))))
			darr_remove(lost_gateways, i - 1);
	}
	if (!is_up && ifindex)
		*darr_append(lost_gateways) = (struct gateway){ vrf_id, ifindex, *address };

	/* A neighbor shows that the link works, which it may not have when it came up. */
	frr_each (members, &members, member)
		if (is_up && member->nexthop->ifindex == ifindex)
			member->object.refused = false;
	sync_all();
}

bool backup_groups_dplane_result(const struct zebra_dplane_ctx *ctx)
{
	struct object *object = object_find(dplane_ctx_get_nhe_id(ctx));
	bool succeeded = dplane_ctx_get_status(ctx) == ZEBRA_DPLANE_REQUEST_SUCCESS;
	bool was_proven;

	if (!object)
		return false;
	if (dplane_ctx_get_op(ctx) == DPLANE_OP_NH_DELETE || !object->pending)
		return true;

	was_proven = is_proven(object);
	object->pending--;
	object->refused = !succeeded && !object->pending;
	if (succeeded)
		proven_kinds |= object->kind;
	else
		refused_kinds |= object->kind;

	if (object->is_group) {
		struct backup_group *group = container_of(object, struct backup_group, object);

		group->has_lost_routes |= !succeeded;
		judge(group);
	} else if (object->refused) {
		member_note_gone(container_of(object, struct member, object));
	}
	if (!was_proven || !succeeded)
		event_add_event(zrouter.master, sync_is_due, NULL, 0, &t_sync);
	if (!was_proven && succeeded) {
		struct backup_group *group;

		frr_each (groups, &groups, group)
			judge(group);
		hook_call(backup_support_changed);
	}
	return true;
}

bool backup_groups_kernel_change(uint32_t id)
{
	struct object *object = object_find(id);
	struct backup_group *group;
	struct place *place;

	if (!object)
		return false;

	if (object->is_group) {
		group = container_of(object, struct backup_group, object);
		darr_foreach_p (group->places, place)
			place->life = 0;
	} else {
		member_note_gone(container_of(object, struct member, object));
	}
	event_add_event(zrouter.master, sync_is_due, NULL, 0, &t_sync);
	return true;
}

void backup_groups_terminate(void)
{
	struct backup_group *group;

	event_cancel(&t_sync);
	frr_each_safe (groups, &groups, group)
		group_delete(group);
	darr_free(lost_gateways);
}
