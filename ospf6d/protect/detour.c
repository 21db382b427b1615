// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Microloop avoidance: the routes that follow an explicit path for a while.
 *
 * A route that has not changed cannot start a loop, so only those on their way to zebra are looked
 * at. They are sent again when the time is up.
 *
 * Routers may also disagree on where a packet leaves the area: when an ABR or ASBR is drained or
 * returns, or a summary changes. A route that moves then is taken all the way to its new exit.
 */

#include <zebra.h>

#include "lib/jhash.h"

#include "ospf6d/protect/detour.h"
#include "ospf6d/route/label_route.h"

/* Detours that end at about the same time end together. */
#define SWEEP_MSEC 100

/* A route on its way to zebra */
struct subject {
	struct zapi_route *api;
	struct ospf6_watch *watch;
	bool mpls;

	/* The Prefix-SID that its packets carry, or NULL */
	const struct ospf6_prefix_label *label;
	const struct prefix_ipv6 *prefix;
	struct ospf6_sent_route *sent;
	struct path_destination destination;
};

static int64_t now_msec(void)
{
	struct timeval now;

	monotime(&now);
	return (int64_t)now.tv_sec * 1000 + now.tv_usec / 1000;
}

static struct ospf6_detour *find(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct ospf6_detour key = { .prefix = *prefix };

	return ospf6_detours_find(&sr->microloop->detours, &key);
}

void ospf6_detour_forget(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct ospf6_detour *detour = find(sr, prefix);

	if (detour)
		ospf6_detour_delete(sr, detour);
}

static void resend_if_to_an_exit(struct ospf6_sr *sr, const struct prefix_ipv6 *key)
{
	struct ospf6_detour *detour = find(sr, key);

	if (!detour || !detour->ends_at)
		return;
	ospf6_sr_fib_resend(sr, key);
	ospf6_sr_schedule(sr, 0);
}

void ospf6_detour_review(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix)
{
	struct ospf6_prefix_label *label;

	if (!sr->microloop->t_detours)
		return;

	resend_if_to_an_exit(sr, prefix);
	for (label = ospf6_prefix_label_seek(sr, prefix, 0);
	     label && prefix_same(&label->prefix, prefix);
	     label = ospf6_prefix_label_set_next(&sr->prefix_labels->all, label)) {
		struct prefix_ipv6 key = ospf6_label_key(label->label);

		resend_if_to_an_exit(sr, &key);
	}
}

static void sweep(struct event *event)
{
	struct ospf6_sr *sr = EVENT_ARG(event);
	int64_t now = now_msec(), next = INT64_MAX;
	struct ospf6_detour *detour;
	struct ospf6_watch *watch;

	frr_each_safe (ospf6_detours, &sr->microloop->detours, detour) {
		if (detour->ends_at > now) {
			next = MIN(next, detour->ends_at);
		} else if (detour->ends_at) {
			ospf6_sr_fib_resend(sr, &detour->prefix);
			ospf6_detour_delete(sr, detour);
		}
	}
	if (next != INT64_MAX) {
		event_add_timer_msec(master, sweep, sr, next - now + SWEEP_MSEC,
				     &sr->microloop->t_detours);
		return;
	}
	frr_each (ospf6_watches, &sr->microloop->watches, watch)
		if (watch->state == OSPF6_WATCH_CALM)
			ospf6_watch_drop_paths(watch);
}

/* A route with a label has to keep it. Of the others, SRv6 takes those that it can. */
static bool identify(struct ospf6_sr *sr, enum ospf6_sr_layer layer, struct subject *subject,
		     uint8_t *algorithm)
{
	const struct prefix_ipv6 *key = (const struct prefix_ipv6 *)&subject->api->prefix;
	struct ospf6_prefix_label *label;
	struct ospf6_sr_dest *dest;

	if (layer == OSPF6_SR_LAYER_LABEL) {
		label = ospf6_prefix_label_of(sr, ospf6_key_label(key));
		if (!label)
			return false;
		subject->mpls = true;
		subject->label = label;
		subject->prefix = &label->prefix;
		subject->sent = &label->sent;
		*algorithm = label->algorithm;
		return true;
	}

	dest = layer == OSPF6_SR_LAYER_BASE || layer == OSPF6_SR_LAYER_ROUTE
		       ? ospf6_sr_db_dest(sr, key)
		       : NULL;
	if (!dest)
		return false;

	if (CHECK_FLAG(subject->api->nexthops[0].flags, ZAPI_NEXTHOP_FLAG_LABEL))
		subject->label = ospf6_prefix_label_find(sr, key, SR_ALGORITHM_SPF);
	subject->mpls = subject->label || !sr->config.srv6;
	subject->prefix = &dest->prefix;
	subject->sent = &dest->sent;
	*algorithm = layer == OSPF6_SR_LAYER_ROUTE ? dest->route.algorithm : SR_ALGORITHM_SPF;
	return true;
}

static uint16_t delay_of(const struct ospf6_sr *sr, const struct subject *subject)
{
	return subject->mpls ? sr->config.mpls.microloop_msec : sr->config.microloop_msec;
}

/* False unless microloop avoidance applies to it. */
static bool read_subject(struct ospf6_sr *sr, enum ospf6_sr_layer layer, struct subject *subject)
{
	struct ospf6_sr_nexthop first = ospf6_nexthop_of_zapi(&subject->api->nexthops[0]);
	struct ospf6_interface *oi = ospf6_nexthop_interface(sr, &first);
	uint8_t algorithm;

	/* A next hop that is no router is a forwarding address, and the end of the path. */
	if (!oi || !IN6_IS_ADDR_LINKLOCAL(&first.address) ||
	    !identify(sr, layer, subject, &algorithm) || !delay_of(sr, subject))
		return false;

	subject->watch = ospf6_watch_find(sr, oi->area, ospf6_algorithm_for_spf(algorithm));
	if (!subject->watch)
		return false;

	subject->destination =
		ospf6_origins_find(&sr->microloop->origins, oi->area, subject->watch->algorithm,
				   layer == OSPF6_SR_LAYER_ROUTE ? layer : OSPF6_SR_LAYER_BASE,
				   subject->prefix);
	subject->destination.labelled = subject->label;
	return true;
}

static void note_digest(uint32_t *digest, int64_t *changed_at, uint32_t now)
{
	if (*digest && *digest != (now | 1))
		*changed_at = now_msec();
	*digest = now | 1;
}

static uint32_t nexthops_digest(const struct zapi_route *api)
{
	uint32_t digest = 0;

	for (size_t i = 0; i < api->nexthop_num; i++) {
		struct ospf6_sr_nexthop nexthop = ospf6_nexthop_of_zapi(&api->nexthops[i]);

		digest = jhash(&nexthop, sizeof(nexthop), digest);
	}
	return digest;
}

/* So that its first move after avoidance is turned on is seen. Its exits then count as new. */
static void note_unwatched(struct ospf6_sr *sr, enum ospf6_sr_layer layer, struct subject *subject)
{
	uint8_t algorithm;

	if (identify(sr, layer, subject, &algorithm))
		*subject->sent = (struct ospf6_sent_route){ nexthops_digest(subject->api) | 1, 1 };
}

/* Until when other routers may still send its packets to another exit; or 0 */
static int64_t exits_settle_at(struct ospf6_sr *sr, const struct subject *subject)
{
	const struct path_destination *destination = &subject->destination;
	const struct ospf6_merit *merit = &sr->microloop->origins.merit;
	struct ospf6_sent_route *sent = subject->sent;
	int64_t end;

	note_digest(&sent->nexthops, &sent->moved_at, nexthops_digest(subject->api));
	note_digest(&sent->exits, &sent->exits_changed_at,
		    jhash(destination->origins, destination->count * sizeof(*destination->origins),
			  jhash_2words(merit->area_id, merit->type_2_metric, merit->kind)));

	if (!destination->count || merit->kind == OSPF6_INTRA_AREA || !sent->moved_at ||
	    !sent->exits_changed_at)
		return 0;
	end = MIN(sent->moved_at, sent->exits_changed_at) + ospf6_microloop_msec(sr);
	return end > now_msec() ? end : 0;
}

/* Keeps the next hops that need no SID, and returns how many. With none, keeps all. */
static size_t narrow(const struct subject *subject, const struct path_repairs *search)
{
	const struct ospf6_repair_algo *algo = &subject->watch->paths[subject->mpls].algo;
	bool safe[MULTIPATH_NUM];

	for (size_t i = 0; i < subject->api->nexthop_num; i++) {
		struct ospf6_sr_nexthop nexthop = ospf6_nexthop_of_zapi(&subject->api->nexthops[i]);
		uint32_t exit = ospf6_repair_algo_exit(algo, &nexthop);

		safe[i] = exit != PATH_NONE &&
			  path_repairs_exit_is_safe(search, &subject->destination, exit);
	}
	return ospf6_repair_narrow(subject->api, safe);
}

/* Most changes leave every route a safe next hop, and then the search need not be advanced. */
static enum path_outcome find_path(const struct subject *subject, struct path_repairs *search,
				   struct ospf6_repair **repair)
{
	const struct ospf6_repair_algo *algo = &subject->watch->paths[subject->mpls].algo;
	enum path_outcome outcome;
	struct path_repair found;

	if (!search)
		return PATH_NO_SIDS;

	while (path_repairs_advance(search))
		continue;
	outcome = path_repairs_find(search, &subject->destination, &found);
	if (outcome == PATH_REPAIRED)
		*repair = subject->mpls ? ospf6_repair_labels_new(algo, &found, subject->label, 0)
					: ospf6_repair_new(algo->area->ospf6->sr, &algo->query,
							   &algo->nexthops[found.exit], &found, 0);
	return outcome;
}

enum verdict { IS_SAFE, IS_AMENDED, HAS_NO_PATH };

static enum verdict amend(struct ospf6_sr *sr, struct subject *subject, int64_t ends_at)
{
	struct ospf6_watch *watch = subject->watch;
	struct path_repairs *search = ospf6_watch_search(watch, subject->mpls,
							 ends_at ? OSPF6_SEARCH_BORDERS
								 : OSPF6_SEARCH_NEW_PATHS);
	size_t count = subject->api->nexthop_num, kept;
	struct ospf6_repair *repair = NULL;
	struct ospf6_detour *detour;

	subject->destination.exact = ends_at;
	kept = search ? narrow(subject, search) : 0;
	if (kept == count)
		return IS_SAFE;

	if (!kept && find_path(subject, search, &repair) == PATH_NO_SIDS && !ends_at)
		find_path(subject,
			  ospf6_watch_search(watch, subject->mpls, OSPF6_SEARCH_AROUND_THE_NEW),
			  &repair);
	if (!kept && !repair)
		return HAS_NO_PATH;

	detour = XMALLOC(MTYPE_OSPF6_REPAIR, sizeof(*detour));
	*detour = (struct ospf6_detour){ .prefix = *(struct prefix_ipv6 *)&subject->api->prefix,
					 .destination = *subject->prefix,
					 .watch = watch,
					 .repair = repair,
					 .ends_at = ends_at };
	ospf6_detours_add(&sr->microloop->detours, detour);
	if (repair)
		ospf6_repair_steer(sr, repair, subject->api);
	return IS_AMENDED;
}

bool ospf6_detour_amend(struct ospf6_sr *sr, enum ospf6_sr_layer layer, struct zapi_route *api)
{
	struct subject subject = { .api = api };
	enum verdict verdict = HAS_NO_PATH;
	int64_t ends_at;

	if (!ospf6_microloop_msec(sr) && api->nexthop_num)
		note_unwatched(sr, layer, &subject);
	if (!ospf6_microloop_msec(sr) || !api->nexthop_num || !read_subject(sr, layer, &subject))
		return false;

	ends_at = exits_settle_at(sr, &subject);
	if (ends_at && subject.watch->state != OSPF6_WATCH_UNSETTLED) {
		verdict = amend(sr, &subject, ends_at);
		event_add_timer_msec(master, sweep, sr, ends_at - now_msec() + SWEEP_MSEC,
				     &sr->microloop->t_detours);
	}
	if (verdict == HAS_NO_PATH && subject.watch->state == OSPF6_WATCH_AVOIDING)
		verdict = amend(sr, &subject, 0);
	return verdict == IS_AMENDED;
}

void ospf6_detour_renew_first_segments(struct ospf6_sr *sr)
{
	struct ospf6_detour *detour;

	frr_each (ospf6_detours, &sr->microloop->detours, detour)
		if (detour->repair)
			ospf6_repair_route_first_segment(sr, detour->repair);
}
