// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The account of one calculation for the history: its causes, what it moved, and its time.
 */

#include <zebra.h>

#include "lib/sbuf.h"

#include "ospf6d/core/calculation.h"
#include "ospf6d/core/history.h"

/* Of the causes and of the routes, so many are named. The rest are counted. */
#define NAMED_MAX 4

struct cause {
	struct ospf6_lsa_header header;
	const char *change;
	bool has_area;
	in_addr_t area_id;
};

struct causes {
	size_t count;
	struct cause first[NAMED_MAX];
};

struct account {
	struct causes causes;
	bool has_searched;

	size_t changed;
	size_t removed;
	size_t labels;
	struct prefix_ipv6 first[NAMED_MAX];
	struct prefix_ipv6 last;

	struct timeval start;
	int64_t busy_usec;
};

struct ospf6_calculation {
	struct account account;
	struct causes awaiting_search;
};

static void add_cause(struct causes *causes, const struct cause *cause)
{
	if (causes->count < NAMED_MAX)
		causes->first[causes->count] = *cause;
	causes->count++;
}

static bool awaits_search(const struct ospf6_sr *sr, const struct ospf6_lsa *lsa)
{
	uint16_t fcode = ospf6_lsa_fcode(lsa);

	if (fcode == OSPF6_FCODE_RI || fcode == OSPF6_FCODE_E_ROUTER)
		return sr->config.flex_algo_count;
	return OSPF6_LSA_IS_TYPE(ROUTER, lsa) || OSPF6_LSA_IS_TYPE(NETWORK, lsa) ||
	       OSPF6_LSA_IS_TYPE(LINK, lsa);
}

/* An old LSA that is about to be flushed has MaxAge already. */
static const char *change_of(struct ospf6_lsa *old, struct ospf6_lsa *lsa)
{
	if (!lsa)
		return OSPF6_LSA_IS_MAXAGE(old) ? NULL : "flushed";
	if (OSPF6_LSA_IS_MAXAGE(lsa))
		return old ? "flushed" : NULL;
	if (!old || OSPF6_LSA_IS_MAXAGE(old))
		return "new";
	return OSPF6_LSA_IS_CHANGED(old, lsa) ? "changed" : NULL;
}

void ospf6_calculation_note_lsa(struct ospf6_sr *sr, struct ospf6_lsa *old, struct ospf6_lsa *lsa)
{
	const struct ospf6_lsa *either = lsa ? lsa : old;
	struct cause cause = { *either->header, change_of(old, lsa) };

	if (!cause.change)
		return;

	cause.has_area = OSPF6_LSA_SCOPE(either->header->type) == OSPF6_SCOPE_AREA;
	if (cause.has_area)
		cause.area_id = OSPF6_AREA(either->lsdb->data)->area_id;
	if (awaits_search(sr, either)) {
		add_cause(&sr->calculation->awaiting_search, &cause);
		return;
	}

	/* If it moves no route, that step lets go of it, so that it is not blamed for the next. */
	add_cause(&sr->calculation->account.causes, &cause);
	ospf6_sr_schedule(sr, 0);
}

/* Their causes go first, since they move the most. */
void ospf6_calculation_note_search(struct ospf6_sr *sr)
{
	struct account *account = &sr->calculation->account;
	struct causes all = sr->calculation->awaiting_search;
	size_t count = all.count + account->causes.count;

	for (size_t i = 0; i < account->causes.count && i < NAMED_MAX; i++)
		add_cause(&all, &account->causes.first[i]);
	all.count = count;
	account->causes = all;
	account->has_searched = true;
	sr->calculation->awaiting_search.count = 0;
}

void ospf6_calculation_note_route(struct ospf6_sr *sr, const struct prefix_ipv6 *prefix,
				  bool is_removed)
{
	struct account *account = &sr->calculation->account;
	size_t routes = account->changed + account->removed;

	if (prefix->family != AF_INET6) {
		account->labels++;
		return;
	}

	/* A locator and its twin are one route. */
	if (routes && prefix_same(prefix, &account->last))
		return;
	if (routes < NAMED_MAX)
		account->first[routes] = *prefix;
	account->last = *prefix;
	account->changed += !is_removed;
	account->removed += is_removed;
}

void ospf6_calculation_note_work(struct ospf6_sr *sr, const struct timeval *since)
{
	struct account *account = &sr->calculation->account;

	if (!timerisset(&account->start))
		account->start = *since;
	account->busy_usec += monotime_since(since, NULL);
}

static void describe_causes(struct sbuf *text, const struct causes *causes)
{
	for (size_t i = 0; i < causes->count && i < NAMED_MAX; i++) {
		const struct cause *cause = &causes->first[i];
		char name[96];

		snprintfrr(name, sizeof(name), "%s %pI4 from %pI4",
			   ospf6_lstype_name(cause->header.type), &cause->header.id,
			   &cause->header.adv_router);
		sbuf_push(text, 0, "%s%s %s", i ? ", " : "", cause->change, name);
	}
	if (causes->count > NAMED_MAX)
		sbuf_push(text, 0, " and %zu more LSAs", causes->count - NAMED_MAX);
	if (!causes->count)
		sbuf_push(text, 0, "a change on this router");
}

static void describe(struct sbuf *text, const struct account *account)
{
	size_t routes = account->changed + account->removed;
	char prefix[PREFIX_STRLEN];

	describe_causes(text, &account->causes);
	sbuf_push(text, 0, ": %zu routes changed, %zu removed", account->changed, account->removed);
	for (size_t i = 0; i < routes && i < NAMED_MAX; i++)
		sbuf_push(text, 0, "%s%s", i ? ", " : " (",
			  prefix2str(&account->first[i], prefix, sizeof(prefix)));
	if (routes)
		sbuf_push(text, 0, routes > NAMED_MAX ? ", ...)" : ")");
	if (account->labels)
		sbuf_push(text, 0, ", %zu labels", account->labels);
	sbuf_push(text, 0, ", in %.1f ms", (double)account->busy_usec / 1000);
}

static void add_details(json_object *json, const struct account *account)
{
	json_object *array = ospf6_json_array(json, "lsas");

	for (size_t i = 0; i < account->causes.count && i < NAMED_MAX; i++) {
		const struct cause *cause = &account->causes.first[i];
		json_object *row = ospf6_json_row(array);

		json_object_string_add(row, "type", ospf6_lstype_name(cause->header.type));
		json_object_string_addf(row, "linkStateId", "%pI4", &cause->header.id);
		json_object_string_addf(row, "router", "%pI4", &cause->header.adv_router);
		if (cause->has_area)
			json_object_string_addf(row, "area", "%pI4", &cause->area_id);
		json_object_string_addf(row, "sequence", "0x%08x", ntohl(cause->header.seqnum));
		json_object_string_add(row, "change", cause->change);
	}
	json_object_int_add(json, "lsaCount", (int64_t)account->causes.count);
	json_object_boolean_add(json, "spf", account->has_searched);

	array = ospf6_json_array(json, "routes");
	for (size_t i = 0; i < account->changed + account->removed && i < NAMED_MAX; i++)
		json_array_string_addf(array, "%pFX", &account->first[i]);
	json_object_int_add(json, "routesChanged", (int64_t)account->changed);
	json_object_int_add(json, "routesRemoved", (int64_t)account->removed);
	json_object_int_add(json, "labelsChanged", (int64_t)account->labels);
	json_object_int_add(json, "busyUsec", account->busy_usec);
	json_object_int_add(json, "durationUsec", monotime_since(&account->start, NULL));
}

void ospf6_calculation_finish(struct ospf6_sr *sr)
{
	struct account *account = &sr->calculation->account;
	struct sbuf text;

	if ((account->has_searched && account->causes.count) || account->changed ||
	    account->removed || account->labels) {
		sbuf_init(&text, NULL, 0);
		describe(&text, account);
		add_details(ospf6_history_log(sr, OSPF6_HISTORY_CALCULATION, "%s", sbuf_buf(&text)),
			    account);
		sbuf_free(&text);
	}
	memset(account, 0, sizeof(*account));
}

void ospf6_calculation_start(struct ospf6_sr *sr)
{
	sr->calculation = XCALLOC(MTYPE_OSPF6_SR, sizeof(*sr->calculation));
}

void ospf6_calculation_stop(struct ospf6_sr *sr)
{
	XFREE(MTYPE_OSPF6_SR, sr->calculation);
}
