// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The table of SRv6 policies, and the routes that ask for each.
 *
 * A route's owner does not hear when a policy or the way to its first segment changes: bgpd tracks
 * the service SID, and staticd knows nothing of policies. So each policy lists its routes, and
 * zebra resolves them again by itself.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"
#include "lib/typesafe.h"

#include "zebra/zebra_router.h"
#include "zebra/zebra_vrf.h"
#include "zebra/zebra_srv6_policy.h"

DEFINE_MTYPE_STATIC(ZEBRA, SRV6_POLICY, "SRv6 policy");
DEFINE_MTYPE_STATIC(ZEBRA, SRV6_POLICY_USER, "SRv6 policy user");

/* Gathers the routes of one update into one message. */
#define REPORT_MSEC 20

PREDECL_RBTREE_UNIQ(policies);
PREDECL_RBTREE_UNIQ(watches);
PREDECL_DLIST(users);
PREDECL_DLIST(unreported);
PREDECL_DLIST(unreviewed);

/* One nexthop of a route. They are chained from the route. */
struct srv6_policy_user {
	struct users_item item;
	struct srv6_policy_user *next_of_route;
	struct policy *policy;
	struct route_node *rn;
	struct route_entry *re;
	enum srv6_payload payload;
};

/* A first segment */
struct watch {
	struct watches_item item;
	struct in6_addr segment;
	struct policy *policy;
};

/* It exists while it is set or has users. */
struct policy {
	struct policies_item item;
	struct unreported_item unreported_item;
	struct unreviewed_item unreviewed_item;
	vrf_id_t vrf_id;
	struct zapi_srv6_policy_use use;
	struct users_head users;

	bool is_set;
	bool is_stale;
	bool drops;
	/* darr arrays */
	struct srv6_policy_list *lists;
	struct watch **watches;
	/* Of the nexthops to its first segments */
	uint32_t digest;
};

/* The daemon that has a VRF's policies. While it restarts, the timer runs instead. */
struct headend {
	vrf_id_t vrf_id;
	struct zserv *client;
	struct event *t_grace;
};

static int policy_compare(const struct policy *a, const struct policy *b)
{
	return a->vrf_id != b->vrf_id ? numcmp(a->vrf_id, b->vrf_id)
				      : srv6_policy_key_compare(&a->use.key, &b->use.key);
}

static int watch_compare(const struct watch *a, const struct watch *b)
{
	int order = IPV6_ADDR_CMP(&a->segment, &b->segment);

	return order ? order : numcmp((uintptr_t)a->policy, (uintptr_t)b->policy);
}

DECLARE_RBTREE_UNIQ(policies, struct policy, item, policy_compare);
DECLARE_RBTREE_UNIQ(watches, struct watch, item, watch_compare);
/* NOLINTBEGIN(clang-analyzer-core.NullDereference): an item in a list has neighbors */
DECLARE_DLIST(users, struct srv6_policy_user, item);
DECLARE_DLIST(unreported, struct policy, unreported_item);
DECLARE_DLIST(unreviewed, struct policy, unreviewed_item);
/* NOLINTEND(clang-analyzer-core.NullDereference) */

static struct policies_head policies = INIT_RBTREE_UNIQ(policies);
static struct watches_head watches = INIT_RBTREE_UNIQ(watches);
static struct unreported_head unreported = INIT_DLIST(unreported);
static struct unreviewed_head unreviewed = INIT_DLIST(unreviewed);
static struct event *t_report, *t_review;
/* A darr array */
static struct headend **headends;

static struct policy *policy_from(vrf_id_t vrf_id, struct srv6_policy_key key)
{
	struct policy wanted = { .vrf_id = vrf_id, .use.key = key };

	return policies_find_gteq(&policies, &wanted);
}

static struct policy *policy_find(vrf_id_t vrf_id, struct srv6_policy_key key)
{
	struct policy wanted = { .vrf_id = vrf_id, .use.key = key };

	return policies_find(&policies, &wanted);
}

static struct policy *policy_get(vrf_id_t vrf_id, struct srv6_policy_key key)
{
	struct policy *policy = policy_find(vrf_id, key);

	if (policy)
		return policy;

	policy = XCALLOC(MTYPE_SRV6_POLICY, sizeof(*policy));
	policy->vrf_id = vrf_id;
	policy->use.key = key;
	users_init(&policy->users);
	policies_add(&policies, policy);
	return policy;
}

static void policy_tidy(struct policy *policy)
{
	if (policy->is_set || users_count(&policy->users) || unreported_anywhere(policy))
		return;

	if (unreviewed_anywhere(policy))
		unreviewed_del(&unreviewed, policy);
	policies_del(&policies, policy);
	users_fini(&policy->users);
	XFREE(MTYPE_SRV6_POLICY, policy);
}

static struct headend *headend_of(vrf_id_t vrf_id)
{
	for (size_t i = 0; i < darr_len(headends); i++)
		if (headends[i]->vrf_id == vrf_id)
			return headends[i];
	return NULL;
}

static void send_use(vrf_id_t vrf_id, const struct zapi_srv6_policy_use *use)
{
	const struct headend *headend = headend_of(vrf_id);
	struct stream *s;

	if (!headend || !headend->client)
		return;

	s = stream_new(ZEBRA_SMALL_PACKET_SIZE);
	zclient_create_header(s, ZEBRA_SRV6_POLICY_USE, vrf_id);
	zapi_srv6_policy_use_encode(s, use);
	stream_putw_at(s, 0, stream_get_endp(s));
	zserv_send_message(headend->client, s);
}

static void report(struct event *event)
{
	struct policy *policy;

	while ((policy = unreported_pop(&unreported))) {
		send_use(policy->vrf_id, &policy->use);
		policy_tidy(policy);
	}
}

static void report_later(struct policy *policy)
{
	if (!headend_of(policy->vrf_id) || unreported_anywhere(policy))
		return;

	unreported_add_tail(&unreported, policy);
	event_add_timer_msec(zrouter.master, report, NULL, REPORT_MSEC, &t_report);
}

static bool has_segments(const struct nexthop *nexthop)
{
	return nexthop->nh_srv6 && nexthop->nh_srv6->seg6_segs &&
	       nexthop->nh_srv6->seg6_segs->num_segs && !sid_zero(nexthop->nh_srv6->seg6_segs);
}

/* A label means nothing at the end of a segment list. Beside a SID it is only a part of that. */
static bool asks_for_policy(const struct nexthop *nexthop)
{
	const struct in6_addr *gateway = &nexthop->gate.ipv6;

	if (!nexthop->srte_color ||
	    (nexthop->type != NEXTHOP_TYPE_IPV6 && nexthop->type != NEXTHOP_TYPE_IPV6_IFINDEX) ||
	    CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_ONLINK | NEXTHOP_FLAG_EVPN))
		return false;
	return !IN6_IS_ADDR_LINKLOCAL(gateway) && !IN6_IS_ADDR_UNSPECIFIED(gateway) &&
	       !IS_MAPPED_IPV6(gateway) && (!nexthop->nh_label || has_segments(nexthop));
}

static struct srv6_policy_key key_of(const struct nexthop *nexthop)
{
	return (struct srv6_policy_key){ nexthop->srte_color, nexthop->gate.ipv6 };
}

enum srv6_payload zebra_srv6_payload(const struct nexthop *nexthop, int family)
{
	if (has_segments(nexthop))
		return SRV6_PAYLOAD_SERVICE;
	return family == AF_INET ? SRV6_PAYLOAD_IPV4 : SRV6_PAYLOAD_IPV6;
}

struct zebra_srv6_policy_paths zebra_srv6_policy_paths(const struct nexthop *nexthop)
{
	struct srv6_policy_key any = { .color = nexthop->srte_color };
	const struct policy *policy;

	if (!asks_for_policy(nexthop))
		return (struct zebra_srv6_policy_paths){};

	policy = policy_find(nexthop->vrf_id, key_of(nexthop));
	if (policy && policy->is_set)
		return (struct zebra_srv6_policy_paths){ policy->drops, policy->lists };
	policy = policy_find(nexthop->vrf_id, any);
	return (struct zebra_srv6_policy_paths){ .drops = policy && policy->drops };
}

void zebra_srv6_policy_bind(struct route_node *rn, struct route_entry *re)
{
	const struct nexthop *nexthop = re->policy_users ? NULL : re->nhe->nhg.nexthop;

	for (; nexthop; nexthop = nexthop->next) {
		struct srv6_policy_user *user;
		struct policy *policy;

		if (!asks_for_policy(nexthop))
			continue;

		policy = policy_get(nexthop->vrf_id, key_of(nexthop));
		user = XMALLOC(MTYPE_SRV6_POLICY_USER, sizeof(*user));
		*user = (struct srv6_policy_user){
			.next_of_route = re->policy_users,
			.policy = policy,
			.rn = rn,
			.re = re,
			.payload = zebra_srv6_payload(nexthop, rn->p.family),
		};
		re->policy_users = user;
		users_add_tail(&policy->users, user);
		policy->use.routes[user->payload]++;
		if (user->payload == SRV6_PAYLOAD_SERVICE)
			policy->use.service_sid = nexthop->nh_srv6->seg6_segs->seg[0];
		report_later(policy);
	}
}

void zebra_srv6_policy_unbind(struct route_entry *re)
{
	struct srv6_policy_user *user;

	while ((user = re->policy_users)) {
		re->policy_users = user->next_of_route;
		users_del(&user->policy->users, user);
		user->policy->use.routes[user->payload]--;
		report_later(user->policy);
		policy_tidy(user->policy);
		XFREE(MTYPE_SRV6_POLICY_USER, user);
	}
}

static void resolve_users(struct policy *policy)
{
	struct srv6_policy_user *user;

	if (zebra_router_in_shutdown())
		return;

	frr_each (users, &policy->users, user) {
		SET_FLAG(user->re->status, ROUTE_ENTRY_CHANGED);
		rib_queue_add(user->rn);
	}
}

/* The endpoint zero comes first, and speaks for those of its color that are not set. */
static void resolve_again(struct policy *policy)
{
	struct policy *other = policy;

	resolve_users(policy);
	while (IN6_IS_ADDR_UNSPECIFIED(&policy->use.key.endpoint) &&
	       (other = policies_next(&policies, other)) && other->vrf_id == policy->vrf_id &&
	       other->use.key.color == policy->use.key.color)
		if (!other->is_set)
			resolve_users(other);
}

struct route_entry *zebra_selected_route(union prefixconstptr host, vrf_id_t vrf_id,
					 struct route_node **node)
{
	struct route_table *table = zebra_vrf_table(family2afi(host.p->family), SAFI_UNICAST,
						    vrf_id);
	struct route_node *rn = table ? route_node_match(table, host) : NULL;

	if (rn)
		route_unlock_node(rn);
	while (rn && !(rib_dest_from_rnode(rn) && rib_dest_from_rnode(rn)->selected_fib))
		rn = rn->parent;
	*node = rn;
	return rn ? rib_dest_from_rnode(rn)->selected_fib : NULL;
}

bool zebra_srv6_is_steered(const struct route_entry *re)
{
	const struct nexthop *nexthop = re->policy_users ? re->nhe->nhg.nexthop : NULL;

	for (; nexthop; nexthop = nexthop_next(nexthop))
		if (nexthop->rparent && has_segments(nexthop))
			return true;
	return false;
}

static uint32_t digest_of(const struct policy *policy)
{
	uint32_t digest = 0;

	for (size_t i = 0; i < darr_len(policy->watches); i++) {
		struct prefix_ipv6 host = { AF_INET6, IPV6_MAX_BITLEN, policy->watches[i]->segment };
		struct route_node *rn;
		struct route_entry *re = zebra_selected_route(&host, policy->vrf_id, &rn);
		struct nexthop *nexthop;

		digest = jhash_1word(re ? 1 + rn->p.prefixlen : 0, digest);
		if (!re || zebra_srv6_is_steered(re))
			continue;
		for (ALL_NEXTHOPS(re->nhe->nhg, nexthop))
			if (CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_ACTIVE))
				digest = jhash(&nexthop->gate, sizeof(nexthop->gate),
					       jhash_1word(nexthop->ifindex, digest));
	}
	return digest;
}

static void review(struct event *event)
{
	struct policy *policy;

	while ((policy = unreviewed_pop(&unreviewed))) {
		uint32_t digest = digest_of(policy);

		if (digest != policy->digest)
			resolve_users(policy);
		policy->digest = digest;
	}
}

void zebra_srv6_policy_follow_route(struct route_node *rn)
{
	struct watch first = { .segment = rn->p.u.prefix6 };
	struct watch *watch = rn->p.family == AF_INET6 ? watches_find_gteq(&watches, &first) : NULL;

	for (; watch; watch = watches_next(&watches, watch)) {
		struct prefix_ipv6 host = { AF_INET6, IPV6_MAX_BITLEN, watch->segment };

		if (!prefix_match(&rn->p, &host))
			break;
		if (!unreviewed_anywhere(watch->policy))
			unreviewed_add_tail(&unreviewed, watch->policy);
		event_add_event(zrouter.master, review, NULL, 0, &t_review);
	}
}

static void add_watch(struct policy *policy, const struct srv6_policy_stack *stack)
{
	struct watch wanted = { .segment = stack->segments[0], .policy = policy }, *watch;

	if (!stack->is_usable || watches_find(&watches, &wanted))
		return;

	watch = XMALLOC(MTYPE_SRV6_POLICY, sizeof(*watch));
	*watch = wanted;
	watches_add(&watches, watch);
	darr_push(policy->watches, watch);
}

static void drop_lists(struct policy *policy)
{
	for (size_t i = 0; i < darr_len(policy->watches); i++) {
		watches_del(&watches, policy->watches[i]);
		XFREE(MTYPE_SRV6_POLICY, policy->watches[i]);
	}
	darr_free(policy->watches);
	darr_free(policy->lists);
}

static void policy_set(struct policy *policy, const struct zapi_srv6_policy *message)
{
	size_t count = message->list_count;

	policy->is_stale = false;
	if (policy->is_set && policy->drops == message->drops && darr_len(policy->lists) == count &&
	    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): they start from zeros */
	    (!count || !memcmp(policy->lists, message->lists, count * sizeof(*policy->lists))))
		return;

	drop_lists(policy);
	policy->is_set = true;
	policy->drops = message->drops;
	for (size_t i = 0; i < count; i++) {
		const struct srv6_policy_list *list = &message->lists[i];

		memcpy(darr_append(policy->lists), list, sizeof(*list));
		for (int payload = 0; !list->ifindex && payload < SRV6_PAYLOAD_COUNT; payload++)
			add_watch(policy, &list->stacks[payload]);
	}
	policy->digest = digest_of(policy);
	resolve_again(policy);
}

static void policy_unset(struct policy *policy)
{
	if (!policy || !policy->is_set)
		return;

	drop_lists(policy);
	policy->is_set = policy->drops = false;
	resolve_again(policy);
	policy_tidy(policy);
}

static void each_policy(vrf_id_t vrf_id, void (*visit)(struct policy *policy))
{
	struct policy *policy = policy_from(vrf_id, (struct srv6_policy_key){}), *next;

	for (; policy && policy->vrf_id == vrf_id; policy = next) {
		next = policies_next(&policies, policy);
		visit(policy);
	}
}

static void hand_over(struct policy *policy)
{
	policy->is_stale = true;
	if (users_count(&policy->users))
		send_use(policy->vrf_id, &policy->use);
}

static void unset_if_stale(struct policy *policy)
{
	if (policy->is_stale)
		policy_unset(policy);
}

static void headend_begin(struct zserv *client, vrf_id_t vrf_id)
{
	struct headend *headend = headend_of(vrf_id);

	if (!headend) {
		headend = XCALLOC(MTYPE_SRV6_POLICY, sizeof(*headend));
		headend->vrf_id = vrf_id;
		darr_push(headends, headend);
	}
	headend->client = client;
	event_cancel(&headend->t_grace);
	each_policy(vrf_id, hand_over);
	send_use(vrf_id, &(struct zapi_srv6_policy_use){});
}

static void headend_end(struct headend *headend)
{
	for (size_t i = darr_len(headends); i > 0; i--)
		if (headends[i - 1] == headend)
			darr_remove(headends, i - 1);
	each_policy(headend->vrf_id, policy_unset);
	event_cancel(&headend->t_grace);
	XFREE(MTYPE_SRV6_POLICY, headend);
}

void zread_srv6_policy(ZAPI_HANDLER_ARGS)
{
	struct headend *headend = headend_of(hdr->vrf_id);
	struct zapi_srv6_policy message;

	if (!zapi_srv6_policy_decode(msg, &message)) {
		zlog_warn("Ignoring a malformed SRv6 policy from %s",
			  zebra_route_string(client->proto));
		return;
	}

	if (message.operation == SRV6_POLICY_BEGIN)
		headend_begin(client, hdr->vrf_id);
	else if (!headend || headend->client != client)
		return;
	else if (message.operation == SRV6_POLICY_SET)
		policy_set(policy_get(hdr->vrf_id, message.key), &message);
	else if (message.operation == SRV6_POLICY_DELETE)
		policy_unset(policy_find(hdr->vrf_id, message.key));
	else if (message.operation == SRV6_POLICY_SWEEP)
		each_policy(hdr->vrf_id, unset_if_stale);
	else
		headend_end(headend);
}

static void grace_is_over(struct event *event)
{
	headend_end(EVENT_ARG(event));
}

/* In a graceful restart, the policies last as long as the daemon's routes. */
static int on_client_close(struct zserv *client)
{
	for (size_t i = darr_len(headends); i > 0; i--) {
		struct headend *headend = headends[i - 1];
		struct client_gr_info *info;

		if (headend->client != client)
			continue;

		headend->client = NULL;
		TAILQ_FOREACH (info, &client->gr_info_queue, gr_info)
			if (info->gr_enable && info->vrf_id == headend->vrf_id)
				event_add_timer(zrouter.master, grace_is_over, headend,
						info->stale_removal_time, &headend->t_grace);
		if (!headend->t_grace)
			headend_end(headend);
	}
	return 0;
}

void zebra_srv6_policy_init(void)
{
	hook_register(zserv_client_close, on_client_close);
}

void zebra_srv6_policy_terminate(void)
{
	while (darr_len(headends))
		headend_end(headends[0]);
	darr_free(headends);
	report(NULL);
	event_cancel(&t_report);
	event_cancel(&t_review);
}
