// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "max-lsa": how much one router may put into the LSDBs.
 *
 * An LSA that its router has no room for is not requested, installed or flooded, but it is
 * acknowledged. So the neighbor will not send it again, and we note that the neighbor has it. Once
 * there is room we ask for it, which a neighbor answers in state Full too (RFC 2328 section 10.7).
 * Asking for an LSA that the neighbor lacks would reset the adjacency, so the note goes with the
 * LSA's flush and with the adjacency.
 */

#include <zebra.h>

#include "ospf6d/core/counters.h"
#include "ospf6d/db/lsa_quota.h"
#include "ospf6d/db/max_lsa.h"
#include "ospf6d/ospf6_message.h"

DEFINE_MTYPE_STATIC(OSPF6D, OSPF6_MAX_LSA, "OSPF6 max-lsa");
DEFINE_MTYPE_STATIC(OSPF6D, OSPF6_REFUSED_LSA, "OSPF6 refused LSA");

/* An LSA without a note comes with its next refresh. Each offer may have a few in any case. */
#define NOTES_MAX	 200000U
#define NOTES_PER_OFFER	 1000U
#define REQUESTS_AT_ONCE 2000U

/* A request list this short needs no watching, and neither does one within the limit. */
#define SHORT_REQUEST_LIST 500U

#define REVIEW_MSEC	     500
#define LOG_INTERVAL_SECONDS 10

PREDECL_RBTREE_UNIQ(accounts);
PREDECL_RBTREE_UNIQ(offers);
PREDECL_RBTREE_UNIQ(notes);

/* What the LSDBs hold of one router */
struct account {
	struct accounts_item item;
	in_addr_t router;
	struct ospf6_quota held;
};

/* What one neighbor has of one router, and we do not */
struct offer {
	struct offers_item item;
	in_addr_t router;
	ifindex_t ifindex;
	in_addr_t neighbor;

	/* In the exchange that is going on */
	struct ospf6_quota requested;
	struct notes_head notes;

	/* Something has happened that may let us ask for more. */
	bool due;
};

/* A refused LSA */
struct note {
	struct notes_item item;

	/* Only to compare */
	const struct ospf6_lsdb *lsdb;
	in_addr_t id;
	struct ospf6_charge charge;

	/* What it would add to an instance that we hold */
	uint16_t growth;
	uint32_t asked_until;
};

struct ospf6_max_lsa {
	struct ospf6 *ospf6;
	uint32_t limit;
	struct accounts_head accounts;

	/* The one that was last asked for, or NULL. A router's LSAs mostly come together. */
	struct account *recent;

	/* No account has ever been larger, its flushed LSAs included. */
	int64_t peak;

	struct offers_head offers;
	size_t note_count;
	struct event *t_review;

	uint64_t refusals;
	uint64_t logged_refusals;
	time_t quiet_until;
};

static int account_compare(const struct account *a, const struct account *b)
{
	return numcmp(ntohl(a->router), ntohl(b->router));
}

static int offer_compare(const struct offer *a, const struct offer *b)
{
	if (a->router != b->router)
		return numcmp(ntohl(a->router), ntohl(b->router));
	if (a->ifindex != b->ifindex)
		return numcmp(a->ifindex, b->ifindex);
	return numcmp(a->neighbor, b->neighbor);
}

static int note_compare(const struct note *a, const struct note *b)
{
	if (a->charge.type != b->charge.type)
		return numcmp(ntohs(a->charge.type), ntohs(b->charge.type));
	return numcmp(ntohl(a->id), ntohl(b->id));
}

DECLARE_RBTREE_UNIQ(accounts, struct account, item, account_compare);
DECLARE_RBTREE_UNIQ(offers, struct offer, item, offer_compare);
DECLARE_RBTREE_UNIQ(notes, struct note, item, note_compare);

#define each_offer_of(state, id, offer)                                                           \
	for ((offer) = offers_find_gteq(&(state)->offers, &(struct offer){ .router = (id) });     \
	     (offer) && (offer)->router == (id); (offer) = offers_next(&(state)->offers, offer))

static struct ospf6_max_lsa *state_get(struct ospf6 *ospf6)
{
	if (!ospf6->max_lsa) {
		ospf6->max_lsa = XCALLOC(MTYPE_OSPF6_MAX_LSA, sizeof(*ospf6->max_lsa));
		ospf6->max_lsa->ospf6 = ospf6;
		ospf6->max_lsa->limit = OSPF6_MAX_LSA_DEFAULT;
		accounts_init(&ospf6->max_lsa->accounts);
		offers_init(&ospf6->max_lsa->offers);
	}
	return ospf6->max_lsa;
}

static struct account *account_find(struct ospf6_max_lsa *state, in_addr_t router)
{
	if (!state->recent || state->recent->router != router)
		state->recent = accounts_find(&state->accounts,
					      &(struct account){ .router = router });
	return state->recent;
}

static struct ospf6_quota held_of(struct ospf6_max_lsa *state, in_addr_t router)
{
	const struct account *account = account_find(state, router);

	return account ? account->held : (struct ospf6_quota){};
}

static struct ospf6_charge charged_for(const struct ospf6_lsa *lsa)
{
	if (!lsa)
		return (struct ospf6_charge){};
	return (struct ospf6_charge){ lsa->header->type, lsa->charge, lsa->charged_as_flushed };
}

static struct offer *offer_get(struct ospf6_max_lsa *state, const struct ospf6_neighbor *from,
			       in_addr_t router)
{
	struct offer key = { .router = router,
			     .ifindex = from->ospf6_if->interface->ifindex,
			     .neighbor = from->router_id };
	struct offer *offer = offers_find(&state->offers, &key);

	if (!offer) {
		offer = XMALLOC(MTYPE_OSPF6_MAX_LSA, sizeof(*offer));
		*offer = key;
		notes_init(&offer->notes);
		offers_add(&state->offers, offer);
	}
	return offer;
}

static void note_delete(struct ospf6_max_lsa *state, struct offer *offer, struct note *note)
{
	notes_del(&offer->notes, note);
	state->note_count--;
	XFREE(MTYPE_OSPF6_REFUSED_LSA, note);
}

static void offer_delete(struct ospf6_max_lsa *state, struct offer *offer)
{
	struct note *note;

	frr_each_safe (notes, &offer->notes, note)
		note_delete(state, offer, note);
	notes_fini(&offer->notes);
	offers_del(&state->offers, offer);
	XFREE(MTYPE_OSPF6_MAX_LSA, offer);
}

/* Asks for the LSAs that fit, besides those on their way. True while any are on their way. */
static bool ask(struct ospf6_max_lsa *state, struct offer *offer, struct ospf6_neighbor *neighbor)
{
	struct ospf6_quota quota = held_of(state, offer->router);
	struct ospf6_lsreq_entry entries[REQUESTS_AT_ONCE];
	uint32_t now = monotime(NULL);
	size_t count = 0, awaited = 0;
	struct note *note;

	frr_each (notes, &offer->notes, note) {
		struct ospf6_charge growth = { note->charge.type, note->growth };

		if (!ospf6_quota_allows(&quota, state->limit, (struct ospf6_charge){}, growth))
			continue;
		ospf6_quota_add(&quota, growth);
		if (now >= note->asked_until) {
			note->asked_until = now + neighbor->ospf6_if->rxmt_interval;
			entries[count++] = (struct ospf6_lsreq_entry){ 0, note->charge.type,
								       note->id, offer->router };
		}
		if (++awaited == REQUESTS_AT_ONCE)
			break;
	}
	ospf6_lsreq_send_entries(neighbor, entries, count);
	return awaited;
}

static struct ospf6_neighbor *neighbor_of(const struct ospf6 *ospf6, const struct offer *offer)
{
	struct ospf6_interface *oi = ospf6_interface_lookup_by_ifindex(offer->ifindex,
								       ospf6->vrf_id);

	return oi ? ospf6_neighbor_lookup(offer->neighbor, oi) : NULL;
}

static void review(struct event *event)
{
	struct ospf6_max_lsa *state = EVENT_ARG(event);
	struct offer *offer;

	frr_each_safe (offers, &state->offers, offer) {
		struct ospf6_neighbor *neighbor = neighbor_of(state->ospf6, offer);

		if (neighbor && neighbor->state != OSPF6_NEIGHBOR_FULL)
			continue;
		if (!neighbor || !notes_count(&offer->notes)) {
			offer_delete(state, offer);
			continue;
		}
		offer->due = offer->due && ask(state, offer, neighbor);
		if (offer->due)
			event_add_timer_msec(master, review, state, REVIEW_MSEC, &state->t_review);
	}
}

static void review_later(struct ospf6_max_lsa *state, struct offer *offer)
{
	offer->due = true;
	event_add_timer_msec(master, review, state, REVIEW_MSEC, &state->t_review);
}

/* We have the LSA now, or it is being flushed. */
static void forget(struct ospf6_max_lsa *state, const struct ospf6_lsa *lsa,
		   const struct ospf6_lsdb *lsdb)
{
	struct note key = { .id = lsa->header->id, .charge.type = lsa->header->type };
	struct offer *offer;

	each_offer_of(state, lsa->header->adv_router, offer) {
		struct note *note = notes_find(&offer->notes, &key);

		if (note && note->lsdb == lsdb)
			note_delete(state, offer, note);
		if (!notes_count(&offer->notes))
			review_later(state, offer);
	}
}

static void remember(struct ospf6_max_lsa *state, struct offer *offer, const struct note *refused)
{
	struct note *note = notes_find(&offer->notes, refused);

	if (note) {
		note->growth = refused->growth;
		return;
	}
	if (state->note_count >= NOTES_MAX && notes_count(&offer->notes) >= NOTES_PER_OFFER)
		return;

	note = XMALLOC(MTYPE_OSPF6_REFUSED_LSA, sizeof(*note));
	*note = *refused;
	notes_add(&offer->notes, note);
	state->note_count++;
}

static void count_refusal(struct ospf6_max_lsa *state, const struct ospf6_neighbor *from,
			  const struct ospf6_lsa *lsa)
{
	time_t now = monotime(NULL);

	state->refusals++;
	if (state->ospf6->sr)
		ospf6_sr_count_quietly(state->ospf6->sr, OSPF6_FAULT_MAX_LSA);
	if (now < state->quiet_until)
		return;

	flog_warn(EC_OSPF6_MAX_LSA,
		  "Router %pI4 is past max-lsa %u in VRF %s: refused %s from neighbor %s (%" PRIu64
		  " more since the last such message)",
		  &lsa->header->adv_router, state->limit, state->ospf6->name, lsa->name, from->name,
		  state->refusals - state->logged_refusals - 1);
	state->logged_refusals = state->refusals;
	state->quiet_until = now + LOG_INTERVAL_SECONDS;
}

static bool has_few_requests(const struct ospf6_max_lsa *state, const struct ospf6_neighbor *from)
{
	return from->request_list->count < MAX(SHORT_REQUEST_LIST, state->limit);
}

/* A neighbor may describe LSAs faster than it sends them, so our requests have the limit too. */
static bool may_request(struct ospf6_max_lsa *state, const struct ospf6_neighbor *from,
			const struct ospf6_lsa *lsa, struct ospf6_charge charge)
{
	struct offer *offer;

	if (has_few_requests(state, from))
		return true;

	offer = offer_get(state, from, lsa->header->adv_router);
	if (!ospf6_quota_allows(&offer->requested, state->limit, (struct ospf6_charge){}, charge))
		return false;
	ospf6_quota_add(&offer->requested, charge);
	return true;
}

bool ospf6_max_lsa_admit(struct ospf6_neighbor *from, struct ospf6_lsa *lsa,
			 struct ospf6_lsdb *lsdb)
{
	struct ospf6_max_lsa *state = state_get(from->ospf6_if->area->ospf6);
	bool described = CHECK_FLAG(lsa->flag, OSPF6_LSA_HEADERONLY);
	in_addr_t router = lsa->header->adv_router;
	struct ospf6_charge charge = ospf6_charge_of(lsa), before;
	struct note note = { .lsdb = lsdb, .id = lsa->header->id, .charge = charge };
	struct ospf6_quota held;
	struct ospf6_lsa *old;

	/* ospf6d has to see those in our name, to replace or flush them. */
	if (router == state->ospf6->router_id)
		return true;

	lsa->charge = charge.amount;

	/* The usual case needs no search: any router has room, and there is no note to forget. */
	if (state->peak + charge.amount <= state->limit &&
	    (described ? has_few_requests(state, from) : !state->note_count))
		return true;

	old = ospf6_lsdb_lookup(lsa->header->type, lsa->header->id, router, lsdb);
	before = charged_for(old);
	held = held_of(state, router);
	if (old && ospf6_lsa_compare(lsa, old) >= 0)
		return true;

	if (ospf6_quota_allows(&held, state->limit, before, charge) &&
	    (!described || may_request(state, from, lsa, charge))) {
		if (!described)
			forget(state, lsa, lsdb);
		return true;
	}
	if (charge.flushed) {
		forget(state, lsa, lsdb);
		return false;
	}

	note.growth = charge.amount - (before.flushed ? 0 : before.amount);
	remember(state, offer_get(state, from, router), &note);
	count_refusal(state, from, lsa);
	return false;
}

void ospf6_max_lsa_replace(struct ospf6 *ospf6, struct ospf6_lsa *old, struct ospf6_lsa *lsa)
{
	struct ospf6_max_lsa *state = ospf6->max_lsa;
	in_addr_t router = (lsa ? lsa : old)->header->adv_router;
	struct ospf6_charge before = charged_for(old), after;
	struct account *account;
	struct offer *offer;

	if (lsa)
		lsa->charged_as_flushed = OSPF6_LSA_IS_MAXAGE(lsa);
	after = charged_for(lsa);
	if (!state || (!before.amount && !after.amount))
		return;

	account = account_find(state, router);
	if (!account) {
		account = XCALLOC(MTYPE_OSPF6_MAX_LSA, sizeof(*account));
		account->router = router;
		accounts_add(&state->accounts, account);
	}
	ospf6_quota_subtract(&account->held, before);
	ospf6_quota_add(&account->held, after);
	state->peak = MAX(state->peak, account->held.live + account->held.flushed);
	if (!account->held.live && !account->held.flushed) {
		accounts_del(&state->accounts, account);
		state->recent = NULL;
		XFREE(MTYPE_OSPF6_MAX_LSA, account);
	}

	if (after.amount < before.amount || (after.flushed && !before.flushed))
		each_offer_of(state, router, offer)
			review_later(state, offer);
}

void ospf6_max_lsa_follow_neighbor(struct ospf6_neighbor *neighbor)
{
	struct ospf6_interface *oi = neighbor->ospf6_if;
	struct ospf6_max_lsa *state = oi->area ? oi->area->ospf6->max_lsa : NULL;
	struct offer *offer;

	if (!state)
		return;

	frr_each_safe (offers, &state->offers, offer) {
		if (offer->neighbor != neighbor->router_id ||
		    offer->ifindex != oi->interface->ifindex)
			continue;
		if (neighbor->state <= OSPF6_NEIGHBOR_EXCHANGE)
			offer_delete(state, offer);
		else
			review_later(state, offer);
	}
}

/* In FRR 10.3, the neighbors of a link that goes down vanish without a change of state. */
void ospf6_max_lsa_follow_interface(struct ospf6_interface *oi)
{
	struct ospf6_max_lsa *state = oi->area ? oi->area->ospf6->max_lsa : NULL;

	if (state && offers_count(&state->offers))
		event_add_timer_msec(master, review, state, REVIEW_MSEC, &state->t_review);
}

bool ospf6_max_lsa_next_offender(const struct ospf6 *ospf6, struct ospf6_max_lsa_offender *offender)
{
	struct ospf6_max_lsa *state = ospf6->max_lsa;
	uint64_t next = (uint64_t)ntohl(offender->router) + (offender->held || offender->waiting);

	while (state && next <= UINT32_MAX) {
		struct account first_account = { .router = htonl(next) };
		struct offer first_offer = { .router = htonl(next) };
		struct account *account = accounts_find_gteq(&state->accounts, &first_account);
		struct offer *offer = offers_find_gteq(&state->offers, &first_offer);

		if (!account && !offer)
			break;
		next = MIN(account ? ntohl(account->router) : UINT32_MAX,
			   offer ? ntohl(offer->router) : UINT32_MAX);
		*offender = (struct ospf6_max_lsa_offender){ .router = htonl(next) };
		offender->held = held_of(state, offender->router).live;
		each_offer_of(state, offender->router, offer)
			offender->waiting = MAX(offender->waiting, notes_count(&offer->notes));
		if (offender->waiting || offender->held > state->limit)
			return true;
		next++;
	}
	return false;
}

uint64_t ospf6_max_lsa_refusals(const struct ospf6 *ospf6)
{
	return ospf6->max_lsa ? ospf6->max_lsa->refusals : 0;
}

uint32_t ospf6_max_lsa_get(const struct ospf6 *ospf6)
{
	return ospf6->max_lsa ? ospf6->max_lsa->limit : OSPF6_MAX_LSA_DEFAULT;
}

void ospf6_max_lsa_set(struct ospf6 *ospf6, uint32_t limit)
{
	struct ospf6_max_lsa *state = state_get(ospf6);
	struct offer *offer;

	state->limit = limit;
	frr_each (offers, &state->offers, offer)
		review_later(state, offer);
}

void ospf6_max_lsa_stop(struct ospf6 *ospf6)
{
	struct ospf6_max_lsa *state = ospf6->max_lsa;
	struct account *account;
	struct offer *offer;

	if (!state)
		return;

	event_cancel(&state->t_review);
	frr_each_safe (offers, &state->offers, offer)
		offer_delete(state, offer);
	while ((account = accounts_pop(&state->accounts)))
		XFREE(MTYPE_OSPF6_MAX_LSA, account);
	offers_fini(&state->offers);
	accounts_fini(&state->accounts);
	XFREE(MTYPE_OSPF6_MAX_LSA, ospf6->max_lsa);
}
