// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How much of one router's advertisements we take in.
 */

#include <zebra.h>

#include "ospf6d/core/counters.h"
#include "ospf6d/db/limit.h"

DEFINE_MTYPE_STATIC(OSPF6D, OSPF6_SR_LIMIT, "OSPF6 SR LSA past a limit");

#define REVIEW_SECONDS 2

/* An ABR passes on a whole network's locators in every algorithm, so these are far from tight. */
static const struct {
	const char *name;
	uint32_t most;
} limits[OSPF6_LIMIT_COUNT] = {
	[OSPF6_LIMIT_LOCATORS] = { "locators", 1 << 17 },
	[OSPF6_LIMIT_SIDS] = { "SIDs", 1 << 19 },
	[OSPF6_LIMIT_DEFINITIONS] = { "definitions", 1 << 10 },
	[OSPF6_LIMIT_INFORMATION] = { "Router Information LSAs", 1 << 10 },
};

PREDECL_RBTREE_UNIQ(exclusions);

struct exclusion {
	struct exclusions_item item;
	in_addr_t router;
	uint16_t type;
	uint32_t id;
	const struct ospf6_lsdb *lsdb;

	const struct ospf6_area *area;
	uint32_t sequence;
	uint16_t checksum;
	struct ospf6_sr_usage demand;
};

static int exclusion_compare(const struct exclusion *a, const struct exclusion *b)
{
	if (a->router != b->router)
		return numcmp(ntohl(a->router), ntohl(b->router));
	if (a->type != b->type)
		return numcmp(a->type, b->type);
	if (a->id != b->id)
		return numcmp(a->id, b->id);
	return numcmp((uintptr_t)a->lsdb, (uintptr_t)b->lsdb);
}

DECLARE_RBTREE_UNIQ(exclusions, struct exclusion, item, exclusion_compare);

struct ospf6_sr_limits {
	struct exclusions_head exclusions;
	struct event *t_review;
};

/* A link or a prefix takes memory even without a SID, and counts as one then. */
static struct ospf6_sr_usage demand_of(const struct ospf6_sr_lsa *lsa)
{
	uint16_t fcode = ospf6_sr_lsa_fcode(lsa);
	struct ospf6_sr_usage demand = {};
	uint32_t *sids = &demand.of[OSPF6_LIMIT_SIDS];

	if (fcode == OSPF6_FCODE_RI) {
		demand.of[OSPF6_LIMIT_INFORMATION] = 1;
		demand.of[OSPF6_LIMIT_DEFINITIONS] = lsa->ri->definition_count;
	} else if (fcode == OSPF6_FCODE_LOCATOR) {
		demand.of[OSPF6_LIMIT_LOCATORS] = lsa->locators.count;
		for (size_t i = 0; i < lsa->locators.count; i++)
			*sids += lsa->locators.items[i].sid_count;
	} else if (fcode == OSPF6_FCODE_E_ROUTER) {
		for (size_t i = 0; i < lsa->e_router.link_count; i++)
			*sids += MAX(1, lsa->e_router.links[i].sid_count +
						lsa->e_router.links[i].label_count);
	} else if (ospf6_fcode_is_e_prefix(fcode)) {
		for (size_t i = 0; i < lsa->prefixes.count; i++)
			*sids += MAX(1, lsa->prefixes.items[i].sid_count);
	}
	return demand;
}

/* OSPF6_LIMIT_COUNT if there is room. Our own LSAs always have. */
static enum ospf6_limit limit_passed(const struct ospf6_sr_router *router,
				     const struct ospf6_sr_usage *demand)
{
	enum ospf6_limit limit = 0;

	if (!router || router->id == router->sr->ospf6->router_id)
		return OSPF6_LIMIT_COUNT;

	while (limit < OSPF6_LIMIT_COUNT &&
	       (!demand->of[limit] ||
		router->usage.of[limit] + demand->of[limit] <= limits[limit].most))
		limit++;
	return limit;
}

static void exclude(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa,
		    const struct ospf6_sr_usage *demand, enum ospf6_limit limit)
{
	struct exclusion *exclusion = XMALLOC(MTYPE_OSPF6_SR_LIMIT, sizeof(*exclusion));
	struct ospf6_sr_lsa_id lsa_id = { sr, lsa->type, lsa->id, lsa->router->id,
					  ntohl(lsa->sequence) };
	char detail[80];

	*exclusion = (struct exclusion){ .router = lsa->router->id,
					 .type = lsa->type,
					 .id = lsa->id,
					 .lsdb = lsa->lsdb,
					 .area = lsa->area,
					 .sequence = lsa->sequence,
					 .checksum = lsa->checksum,
					 .demand = *demand };
	exclusions_add(&sr->limits->exclusions, exclusion);

	snprintf(detail, sizeof(detail), "more than %u %s", limits[limit].most, limits[limit].name);
	ospf6_sr_count(&lsa_id, OSPF6_FAULT_OVER_LIMIT, detail);
}

bool ospf6_sr_limits_admit(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa)
{
	struct ospf6_sr_usage demand = demand_of(lsa);
	enum ospf6_limit limit = limit_passed(lsa->router, &demand);

	if (limit < OSPF6_LIMIT_COUNT) {
		exclude(sr, lsa, &demand, limit);
		return false;
	}
	for (limit = 0; limit < OSPF6_LIMIT_COUNT; limit++)
		lsa->router->usage.of[limit] += demand.of[limit];
	return true;
}

static void exclusion_delete(struct ospf6_sr *sr, struct exclusion *exclusion)
{
	exclusions_del(&sr->limits->exclusions, exclusion);
	XFREE(MTYPE_OSPF6_SR_LIMIT, exclusion);
}

static void review(struct event *event)
{
	ospf6_sr_changed(EVENT_ARG(event), OSPF6_CHANGED_USAGE);
}

void ospf6_sr_limits_each_with_room(struct ospf6_sr *sr,
				    void (*visit)(struct ospf6_sr *, struct ospf6_lsa *))
{
	struct exclusion *each;

	frr_each_safe (exclusions, &sr->limits->exclusions, each) {
		struct ospf6_lsa *lsa;

		if (limit_passed(ospf6_sr_db_router(sr, each->router), &each->demand) <
		    OSPF6_LIMIT_COUNT)
			continue;
		lsa = ospf6_lsdb_lookup(htons(each->type), htonl(each->id), each->router,
					(struct ospf6_lsdb *)each->lsdb);
		exclusion_delete(sr, each);
		if (lsa && !OSPF6_LSA_IS_MAXAGE(lsa))
			visit(sr, lsa);
	}
}

void ospf6_sr_limits_refund(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa)
{
	struct ospf6_sr_usage demand = demand_of(lsa);

	for (int limit = 0; limit < OSPF6_LIMIT_COUNT; limit++)
		lsa->router->usage.of[limit] -= demand.of[limit];
	if (exclusions_count(&sr->limits->exclusions))
		event_add_timer(master, review, sr, REVIEW_SECONDS, &sr->limits->t_review);
}

static struct exclusion *find(struct ospf6_sr *sr, const struct ospf6_lsa *lsa)
{
	struct exclusion key = { .router = lsa->header->adv_router,
				 .type = ntohs(lsa->header->type),
				 .id = ntohl(lsa->header->id),
				 .lsdb = lsa->lsdb };

	return exclusions_find(&sr->limits->exclusions, &key);
}

bool ospf6_sr_limits_exclude(struct ospf6_sr *sr, const struct ospf6_lsa *lsa)
{
	const struct exclusion *exclusion = find(sr, lsa);

	return exclusion && exclusion->sequence == lsa->header->seqnum &&
	       exclusion->checksum == lsa->header->checksum;
}

void ospf6_sr_limits_forget(struct ospf6_sr *sr, const struct ospf6_lsa *lsa)
{
	struct exclusion *exclusion = find(sr, lsa);

	if (exclusion)
		exclusion_delete(sr, exclusion);
}

void ospf6_sr_limits_forget_area(struct ospf6_sr *sr, const struct ospf6_area *area)
{
	struct exclusion *each;

	frr_each_safe (exclusions, &sr->limits->exclusions, each)
		if (!area || each->area == area)
			exclusion_delete(sr, each);
}

void ospf6_sr_limits_each_offender(struct ospf6_sr *sr, void (*visit)(in_addr_t, size_t, void *),
				   void *arg)
{
	struct exclusion *each;
	size_t count = 0;

	frr_each (exclusions, &sr->limits->exclusions, each) {
		const struct exclusion *next = exclusions_next(&sr->limits->exclusions, each);

		count++;
		if (next && next->router == each->router)
			continue;
		visit(each->router, count, arg);
		count = 0;
	}
}

void ospf6_sr_limits_start(struct ospf6_sr *sr)
{
	sr->limits = XCALLOC(MTYPE_OSPF6_SR_LIMIT, sizeof(*sr->limits));
	exclusions_init(&sr->limits->exclusions);
}

void ospf6_sr_limits_stop(struct ospf6_sr *sr)
{
	event_cancel(&sr->limits->t_review);
	ospf6_sr_limits_forget_area(sr, NULL);
	exclusions_fini(&sr->limits->exclusions);
	XFREE(MTYPE_OSPF6_SR_LIMIT, sr->limits);
}
