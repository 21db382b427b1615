// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeping the consumers' TE databases equal to ours.
 *
 * The change set names subjects: a node with its links, or one prefix or SID of a router. Each
 * has a record of the objects that were sent for it, with a digest of their TLVs. The objects of a
 * changed subject are built again, and only those that differ are sent.
 */

#include <zebra.h>

#include "lib/jhash.h"
#include "lib/network.h"

#include "ospf6d/core/compat.h"
#include "ospf6d/db/subjects.h"
#include "ospf6d/export/nodes.h"
#include "ospf6d/export/prefixes.h"
#include "ospf6d/export/te.h"
#include "ospf6d/fib/zapi.h"

DEFINE_MTYPE_STATIC(OSPF6D, OSPF6_TE, "OSPF6 TE export");

/* bgpd drops our objects once it has missed four signs of life. */
#define REFRESH_SECONDS 10U
#define HOLD_SECONDS	(4 * REFRESH_SECONDS)

/* How soon to look again while the routes or zebra keep us waiting; and while a restart does */
#define BUSY_MSEC   10U
#define FROZEN_MSEC 200U

PREDECL_HASH(records);
PREDECL_DLIST(record_queue);
PREDECL_DLIST(as_routers);

struct sent_object {
	struct ls_object_id id;
	bool is_truncated;
	uint64_t digest;
};

struct record {
	struct records_item item;
	struct record_queue_item queue_item;
	struct as_routers_item as_item;
	struct ospf6_subject subject;

	/* In the order of their names */
	uint32_t count;
	struct sent_object *sent;

	/* Of OSPF6_SUBJECT_LSAS: the LSA with which to go on, or zeros */
	uint16_t next_type;
	uint32_t next_id;

	/* Of a node: the export's "leaves_built" when it was queued, and see enqueue() */
	uint32_t queued_at;
	bool may_have_flapped;
};

struct ospf6_te {
	uint32_t instance;
	uint32_t epoch;
	/* The records of this epoch have yet to be made. */
	bool starts_over;

	struct records_head records;
	struct record_queue_head queue;
	/* Whether we reach these may depend on any border router. */
	struct as_routers_head as_routers;

	/* Counts the prefixes and SIDs that have been looked at. */
	uint32_t leaves_built;

	struct ospf6_te_objects objects;
	struct ospf6_te_status status;
	struct event *t_export;
	struct event *t_refresh;
};

static int record_compare(const struct record *a, const struct record *b)
{
	return memcmp(&a->subject, &b->subject, sizeof(a->subject));
}

static uint32_t record_hash(const struct record *record)
{
	return jhash(&record->subject, sizeof(record->subject), 0);
}

DECLARE_HASH(records, struct record, item, record_compare, record_hash);
/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): an item in a list has neighbors */
DECLARE_DLIST(record_queue, struct record, queue_item);
/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): an item in a list has neighbors */
DECLARE_DLIST(as_routers, struct record, as_item);

/*
 * A node that changes again while it waits may have gone and returned, or the reverse. That would
 * not show in its own objects, but in those of its prefixes and SIDs that were built in between.
 */
static void enqueue(struct ospf6_te *te, struct record *record)
{
	record->next_type = 0;
	if (record_queue_anywhere(record)) {
		record->may_have_flapped |= record->queued_at != te->leaves_built;
		return;
	}
	record->queued_at = te->leaves_built;
	record->may_have_flapped = false;
	record_queue_add_tail(&te->queue, record);
}

static void touch(struct ospf6_te *te, struct ospf6_subject subject)
{
	struct record key = { .subject = subject }, *record = records_find(&te->records, &key);

	if (!record) {
		record = XMALLOC(MTYPE_OSPF6_TE, sizeof(*record));
		*record = key;
		records_add(&te->records, record);
	}
	enqueue(te, record);
}

static void touch_lsas(struct ospf6_te *te, in_addr_t router_id)
{
	touch(te, (struct ospf6_subject){ .kind = OSPF6_SUBJECT_LSAS, .router_id = router_id });
}

static void touch_as_routers(struct ospf6_te *te)
{
	struct record *record;

	frr_each (as_routers, &te->as_routers, record)
		enqueue(te, record);
}

static void record_free(struct ospf6_te *te, struct record *record)
{
	if (record_queue_anywhere(record))
		record_queue_del(&te->queue, record);
	if (as_routers_anywhere(record))
		as_routers_del(&te->as_routers, record);
	records_del(&te->records, record);
	XFREE(MTYPE_OSPF6_TE, record->sent);
	XFREE(MTYPE_OSPF6_TE, record);
}

/* False if the slice is over first. */
static bool forget_records(struct ospf6_te *te, const struct ospf6_slice *slice)
{
	struct record *record;

	frr_each_safe (records, &te->records, record) {
		if (ospf6_slice_is_over(slice))
			return false;
		record_free(te, record);
	}
	return true;
}

/* The consumers keep our objects through a graceful restart, planned or not. */
static uint32_t hold_seconds(const struct ospf6_sr *sr)
{
	const struct ospf6_gr_info *restart = &sr->ospf6->gr_info;

	return HOLD_SECONDS + (restart->restart_support ? restart->grace_period : 0);
}

static void send_message(struct ospf6_sr *sr, enum ls_object_event event, struct ls_object_id id,
			 struct ls_bytes tlvs)
{
	struct ls_object object = { id, sr->te->epoch, hold_seconds(sr), tlvs };

	object.id.instance = sr->te->instance;
	ospf6_sr_zebra_send_object(event, &object);
}

static void send_complete(struct ospf6_sr *sr)
{
	send_message(sr, LS_OBJECT_COMPLETE, (struct ls_object_id){}, (struct ls_bytes){});
}

static void tally(struct ospf6_te_status *status, const struct sent_object *sent, int step)
{
	status->objects[sent->id.kind] += step;
	status->truncated += sent->is_truncated ? step : 0;
}

static void withdraw(struct ospf6_sr *sr, const struct sent_object *sent)
{
	send_message(sr, LS_OBJECT_DELETE, sent->id, (struct ls_bytes){});
	tally(&sr->te->status, sent, -1);
	sr->te->status.withdrawals++;
}

/* "before" is NULL for a new object. */
static struct sent_object update(struct ospf6_sr *sr, const struct ospf6_te_object *object,
				 const struct sent_object *before)
{
	struct ls_bytes tlvs = ospf6_te_object_tlvs(&sr->te->objects, object);
	struct sent_object sent = {
		.id = object->id,
		.is_truncated = tlvs.length > LS_OBJECT_TLVS_MAX,
		.digest = (uint64_t)jhash(tlvs.data, tlvs.length, 1) << 32 |
			  jhash(tlvs.data, tlvs.length, 2),
	};

	if (before && before->digest == sent.digest)
		return sent;

	send_message(sr, LS_OBJECT_UPDATE, sent.id, tlvs);
	if (before)
		tally(&sr->te->status, before, -1);
	tally(&sr->te->status, &sent, 1);
	sr->te->status.updates++;
	return sent;
}

static int compare_ids(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct ls_object_id));
}

/* Withdrawals go first, since a link with new IDs but its old addresses keeps its NLRI. */
static void send_difference(struct ospf6_sr *sr, struct record *record)
{
	const struct ospf6_te_object *wanted = sr->te->objects.items;
	size_t count = darr_len(wanted);
	struct sent_object *sent = count ? XMALLOC(MTYPE_OSPF6_TE, count * sizeof(*sent)) : NULL;

	for (size_t i = 0; i < record->count; i++)
		if (!count || !bsearch(&record->sent[i].id, wanted, count, sizeof(*wanted), compare_ids))
			withdraw(sr, &record->sent[i]);

	for (size_t i = 0; i < count; i++)
		sent[i] = update(sr, &wanted[i],
				 record->count ? bsearch(&wanted[i].id, record->sent, record->count,
							 sizeof(*sent), compare_ids)
					       : NULL);

	XFREE(MTYPE_OSPF6_TE, record->sent);
	record->sent = sent;
	record->count = count;
}

/* True if the record is needed even without objects */
static bool build_objects(struct ospf6_sr *sr, const struct ospf6_subject *subject)
{
	struct prefix_ipv6 prefix = { AF_INET6, subject->length, subject->address };
	struct ospf6_sr_router *router = ospf6_sr_db_router(sr, subject->router_id);
	struct ospf6_area *area = ospf6_area_lookup(subject->area_id, sr->ospf6);
	struct ospf6_te_objects *objects = &sr->te->objects;

	if (subject->kind == OSPF6_SUBJECT_AS_ROUTER)
		return ospf6_te_add_as_router(objects, sr, subject->router_id);

	if (subject->kind == OSPF6_SUBJECT_ROUTER && area)
		ospf6_te_add_router(objects, area, subject->router_id);
	else if (subject->kind == OSPF6_SUBJECT_LAN && area)
		ospf6_te_add_lan(objects, area, subject->router_id, subject->interface_id);
	else if (subject->kind == OSPF6_SUBJECT_PREFIX && router)
		ospf6_te_add_prefix(objects, router, &prefix);
	else if (subject->kind == OSPF6_SUBJECT_SID && router)
		ospf6_te_add_sid(objects, router, &subject->address);
	return false;
}

static void export_subject(struct ospf6_sr *sr, struct record *record)
{
	struct ospf6_te *te = sr->te;
	bool was_reached = record->count, is_as_router;

	ospf6_te_objects_clear(&te->objects);
	is_as_router = build_objects(sr, &record->subject);
	ospf6_te_objects_sort(&te->objects);
	send_difference(sr, record);

	/* Its prefixes and SIDs come and go with a node. */
	if (record->subject.kind >= OSPF6_SUBJECT_PREFIX)
		te->leaves_built++;
	else if (was_reached != !!record->count || record->may_have_flapped)
		touch_lsas(te, record->subject.router_id);

	if (is_as_router && !as_routers_anywhere(record))
		as_routers_add_tail(&te->as_routers, record);
	if (!is_as_router && !record->count)
		record_free(te, record);
}

/* Queues the subjects of all of a router's LSAs. An ASBR may have more than one slice takes. */
static void list_subjects(struct ospf6_sr *sr, struct record *record, const struct ospf6_slice *slice)
{
	struct ospf6_sr_router *router = ospf6_sr_db_router(sr, record->subject.router_id);
	struct ospf6_sr_lsa from = { .type = record->next_type, .id = record->next_id };
	struct ospf6_sr_lsa *lsa = router ? ospf6_sr_lsas_find_gteq(&router->lsas, &from) : NULL;
	struct ospf6_subject *subjects = NULL, *subject;

	for (; lsa; lsa = ospf6_sr_lsas_next(&router->lsas, lsa)) {
		if ((lsa->type != from.type || lsa->id != from.id) && ospf6_slice_is_over(slice))
			break;

		darr_reset(subjects);
		ospf6_sr_lsa_subjects(lsa, &subjects);
		darr_foreach_p (subjects, subject)
			touch(sr->te, *subject);
	}
	darr_free(subjects);

	if (!lsa) {
		record_free(sr->te, record);
		return;
	}
	record->next_type = lsa->type;
	record->next_id = lsa->id;
	record_queue_add_head(&sr->te->queue, record);
}

static void touch_everything(struct ospf6_sr *sr)
{
	struct ospf6_sr_router *router;
	struct ospf6_area *area;
	struct listnode *item;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, item, area))
		for (uint32_t node = 0; node < ospf6_sr_topology_graph(area)->node_count; node++)
			if (ospf6_sr_topology_router_info(area, node))
				touch(sr->te,
				      ospf6_node_subject(area, ospf6_sr_topology_name(area, node)));

	/* An ASBR need not be in any of our areas. */
	frr_each (ospf6_sr_routers, &sr->db->routers, router)
		touch_lsas(sr->te, router->id);
}

static void choose_epoch(struct ospf6_te *te)
{
	uint32_t before = te->epoch;

	while (!te->epoch || te->epoch == before)
		te->epoch = frr_weak_random() ^ monotime(NULL);
}

static void begin_epoch(struct ospf6_sr *sr)
{
	struct ospf6_te *te = sr->te;

	choose_epoch(te);
	te->starts_over = false;
	te->status.whole_exports++;
	te->status.truncated = 0;
	memset(te->status.objects, 0, sizeof(te->status.objects));
	touch_everything(sr);
}

/* False if the slice is over before all is done. */
static bool export_slice(struct ospf6_sr *sr)
{
	struct ospf6_slice slice = ospf6_slice_begin();
	struct ospf6_te *te = sr->te;
	struct record *record;

	if (te->starts_over) {
		if (forget_records(te, &slice))
			begin_epoch(sr);
		return false;
	}

	while (!ospf6_slice_is_over(&slice) && (record = record_queue_pop(&te->queue))) {
		if (record->subject.kind == OSPF6_SUBJECT_LSAS)
			list_subjects(sr, record, &slice);
		else
			export_subject(sr, record);
	}
	return !record_queue_count(&te->queue);
}

/* What the consumers have from before is better than a database that lacks our own LSAs. */
bool ospf6_te_awaits_restart(const struct ospf6_sr *sr)
{
	return ospf6_sr_is_frozen(sr) || sr->resuming || sr->ospf6->gr_info.finishing_restart;
}

static void export(struct event *event);

static void export_later(struct ospf6_sr *sr, unsigned int msec)
{
	event_add_timer_msec(master, export, sr, msec, &sr->te->t_export);
}

static void export(struct event *event)
{
	struct ospf6_sr *sr = EVENT_ARG(event);
	struct ospf6_te *te = sr->te;

	/* A connection starts over. */
	if (!ospf6_sr_zebra_is_connected())
		return;

	if (ospf6_te_awaits_restart(sr)) {
		export_later(sr, FROZEN_MSEC);
		return;
	}
	/* Routes come first, and must not queue behind our messages. */
	if (sr->t_slice || sr->t_reconcile || ospf6_sr_zebra_is_backed_up()) {
		export_later(sr, BUSY_MSEC);
		return;
	}

	ospf6_sr_zebra_gather();
	if (!export_slice(sr)) {
		export_later(sr, 0);
	} else if (!te->status.is_complete) {
		te->status.is_complete = true;
		send_complete(sr);
	}
	ospf6_sr_zebra_send_gathered();
}

static void refresh(struct event *event)
{
	struct ospf6_sr *sr = EVENT_ARG(event);

	if (sr->te->status.is_complete)
		send_complete(sr);
	event_add_timer(master, refresh, sr, REFRESH_SECONDS, &sr->te->t_refresh);
}

void ospf6_te_start_over(struct ospf6_sr *sr)
{
	if (!sr->te)
		return;

	sr->te->starts_over = true;
	sr->te->status.is_complete = false;
	export_later(sr, 0);
}

void ospf6_te_follow_changes(struct ospf6_sr *sr)
{
	const struct ospf6_sr_changes *changes = &sr->changes;
	bool borders = darr_len(changes->asbrs) || (changes->flags & OSPF6_CHANGED_OWN_LINKS);
	struct ospf6_te *te = sr->te;
	uint32_t i;

	if (!te || te->starts_over)
		return;

	darr_foreach_i (changes->subjects, i)
		touch(te, changes->subjects[i]);
	darr_foreach_i (changes->routers, i)
		borders |= changes->routers[i].base && changes->routers[i].is_border;
	if (borders)
		touch_as_routers(te);

	if (record_queue_count(&te->queue))
		export_later(sr, 0);
}

static void start(struct ospf6_sr *sr)
{
	struct ospf6_te *te = XCALLOC(MTYPE_OSPF6_TE, sizeof(*te));

	sr->te = te;
	te->instance = sr->config.te_instance;
	records_init(&te->records);
	record_queue_init(&te->queue);
	as_routers_init(&te->as_routers);
	event_add_timer(master, refresh, sr, REFRESH_SECONDS, &te->t_refresh);
	ospf6_te_start_over(sr);
}

void ospf6_te_stop(struct ospf6_sr *sr)
{
	struct ospf6_te *te = sr->te;

	if (!te)
		return;

	/* An epoch without objects outdates all that the consumers have. */
	if (!sr->ospf6->gr_info.prepare_in_progress) {
		choose_epoch(te);
		send_complete(sr);
	} else if (te->status.is_complete) {
		send_complete(sr);
	}

	event_cancel(&te->t_export);
	event_cancel(&te->t_refresh);
	forget_records(te, NULL);
	as_routers_fini(&te->as_routers);
	record_queue_fini(&te->queue);
	records_fini(&te->records);
	ospf6_te_objects_fini(&te->objects);
	XFREE(MTYPE_OSPF6_TE, sr->te);
}

void ospf6_te_follow_settings(struct ospf6_sr *sr)
{
	if (sr->te && (!sr->config.te_export || sr->config.te_instance != sr->te->instance))
		ospf6_te_stop(sr);
	if (!sr->te && sr->config.te_export)
		start(sr);
}

struct ospf6_te_status ospf6_te_status(const struct ospf6_sr *sr)
{
	struct ospf6_te_status status = sr->te->status;

	status.pending = record_queue_count(&sr->te->queue);
	return status;
}
