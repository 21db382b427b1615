// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our LSAs of one type in one scope.
 */

#include <zebra.h>

#include "lib/typesafe.h"

#include "ospf6d/ospf6_sr_origin.h"

DEFINE_MTYPE_STATIC(OSPF6D, OSPF6_SR_ORIGIN, "OSPF6 SR originated TLV");

#define UNPLACED UINT32_MAX

/* On top of MinLSArrival, for the jitter between two instances on their way */
#define HOLD_MARGIN_MSEC 100U

PREDECL_RBTREE_UNIQ(items);

struct item {
	struct items_item item;
	struct ospf6_sr_item_key key;
	bool listed;
	uint32_t lsa_id;

	size_t parent_size;
	size_t size;
	uint8_t *bytes;
};

static int item_compare(const struct item *a, const struct item *b)
{
	return memcmp(&a->key, &b->key, sizeof(a->key));
}

DECLARE_RBTREE_UNIQ(items, struct item, item, item_compare);

struct ospf6_sr_origin {
	struct ospf6 *ospf6;
	struct ospf6_area *area;
	uint16_t type;
	struct items_head items;
	struct stream *scratch;
};

/* An LSA in the making */
struct draft {
	size_t size;
	const struct item *last;
	struct stream *stream;
	size_t open_parent;
};

struct drafts {
	size_t head_size;
	bool one_item_each;
	uint32_t count;
	struct draft *by_id;
};

struct ospf6_sr_origin *ospf6_sr_origin_new(struct ospf6 *ospf6, struct ospf6_area *area,
					    uint16_t type)
{
	struct ospf6_sr_origin *origin = XCALLOC(MTYPE_OSPF6_SR_ORIGIN, sizeof(*origin));

	origin->ospf6 = ospf6;
	origin->area = area;
	origin->type = type;
	origin->scratch = stream_new(OSPF6_SR_LSA_BODY_MAX);
	items_init(&origin->items);
	return origin;
}

static void item_delete(struct ospf6_sr_origin *origin, struct item *item)
{
	items_del(&origin->items, item);
	XFREE(MTYPE_OSPF6_SR_ORIGIN, item->bytes);
	XFREE(MTYPE_OSPF6_SR_ORIGIN, item);
}

void ospf6_sr_origin_free(struct ospf6_sr_origin **origin)
{
	struct item *item;

	frr_each_safe (items, &(*origin)->items, item)
		item_delete(*origin, item);
	items_fini(&(*origin)->items);
	stream_free((*origin)->scratch);
	XFREE(MTYPE_OSPF6_SR_ORIGIN, *origin);
}

struct stream *ospf6_sr_origin_stream(struct ospf6_sr_origin *origin)
{
	stream_reset(origin->scratch);
	return origin->scratch;
}

void ospf6_sr_origin_add(struct ospf6_sr_origin *origin, const struct ospf6_sr_item_key *key,
			 size_t parent_size)
{
	struct item wanted = { .key = *key, .lsa_id = UNPLACED };
	struct item *item = items_find(&origin->items, &wanted);

	if (!item) {
		item = XMALLOC(MTYPE_OSPF6_SR_ORIGIN, sizeof(*item));
		*item = wanted;
		items_add(&origin->items, item);
	}
	if (item->listed)
		return;

	item->listed = true;
	item->parent_size = parent_size;
	item->size = stream_get_endp(origin->scratch);
	item->bytes = XREALLOC(MTYPE_OSPF6_SR_ORIGIN, item->bytes, item->size);
	memcpy(item->bytes, STREAM_DATA(origin->scratch), item->size);
}

static bool shares_parent(const struct item *item, const struct item *other)
{
	return other && item->parent_size &&
	       !memcmp(item->key.group, other->key.group, sizeof(item->key.group));
}

static bool try_place(struct drafts *drafts, uint32_t id, struct item *item)
{
	struct draft *draft;
	size_t size;

	if (id >= drafts->count) {
		drafts->by_id = XREALLOC(MTYPE_TMP, drafts->by_id, (id + 1) * sizeof(*draft));
		while (drafts->count <= id)
			drafts->by_id[drafts->count++] =
				(struct draft){ .size = drafts->head_size };
	}

	draft = &drafts->by_id[id];
	size = item->size - (shares_parent(item, draft->last) ? item->parent_size : 0);
	if (draft->last && (drafts->one_item_each || draft->size + size > OSPF6_SR_LSA_BODY_MAX))
		return false;

	draft->size += size;
	draft->last = item;
	item->lsa_id = id;
	return true;
}

/* Items keep their LSA while they fit. The others go into the first with room. */
static void place_items(struct ospf6_sr_origin *origin, struct drafts *drafts)
{
	uint32_t first_with_room = 0;
	struct item *item;

	frr_each_safe (items, &origin->items, item) {
		if (!item->listed)
			item_delete(origin, item);
		else if (item->lsa_id != UNPLACED && !try_place(drafts, item->lsa_id, item))
			item->lsa_id = UNPLACED;
	}
	frr_each (items, &origin->items, item) {
		item->listed = false;
		for (uint32_t id = first_with_room; item->lsa_id == UNPLACED; id++) {
			try_place(drafts, id, item);
			first_with_room += drafts->one_item_each;
		}
	}
}

static void write_item(struct draft *draft, const struct item *item, struct ospf6_bytes head)
{
	size_t skip = 0;

	/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): every item has a draft */
	if (!draft->stream) {
		draft->stream = stream_new(OSPF6_LSA_HEADER_SIZE + draft->size);
		draft->last = NULL;
		stream_put(draft->stream, NULL, OSPF6_LSA_HEADER_SIZE);
		stream_put(draft->stream, head.data, head.length);
	}

	if (shares_parent(item, draft->last))
		skip = item->parent_size;
	else
		draft->open_parent = stream_get_endp(draft->stream);
	stream_put(draft->stream, item->bytes + skip, item->size - skip);
	if (item->parent_size)
		ospf6_tlv_close(draft->stream, draft->open_parent);
	draft->last = item;
}

static struct ospf6_lsdb *lsdb_of(const struct ospf6_sr_origin *origin)
{
	return origin->area ? origin->area->lsdb : origin->ospf6->lsdb;
}

static struct ospf6_lsdb *own_lsdb_of(const struct ospf6_sr_origin *origin)
{
	return origin->area ? origin->area->lsdb_self : origin->ospf6->lsdb_self;
}

static struct ospf6_lsa *find_lsa(const struct ospf6_sr_origin *origin, uint32_t id,
				  struct ospf6_lsdb *lsdb)
{
	return ospf6_lsdb_lookup(htons(origin->type), htonl(id), origin->ospf6->router_id, lsdb);
}

/* Neighbors drop an instance that follows the last within MinLSArrival, so wait that out. */
static bool must_wait(const struct ospf6_sr_origin *origin, struct ospf6_lsa *lsa)
{
	int64_t hold = (int64_t)origin->ospf6->lsa_minarrival + HOLD_MARGIN_MSEC;
	int64_t left = hold - monotime_since(&lsa->installed, NULL) / 1000;

	if (left <= 0)
		return false;

	ospf6_sr_originate_later(origin->ospf6->sr, left);
	return true;
}

static bool has_body(struct ospf6_lsa *lsa, struct stream *stream)
{
	return lsa && !OSPF6_LSA_IS_MAXAGE(lsa) &&
	       ospf6_lsa_size(lsa->header) == stream_get_endp(stream) &&
	       !memcmp(ospf6_lsa_body(lsa).data, STREAM_DATA(stream) + OSPF6_LSA_HEADER_SIZE,
		       ospf6_lsa_body(lsa).length);
}

static void originate(struct ospf6_sr_origin *origin, uint32_t id, struct stream *stream)
{
	struct ospf6_lsa *lsa = find_lsa(origin, id, lsdb_of(origin));
	struct ospf6_lsa *own = find_lsa(origin, id, own_lsdb_of(origin));
	struct ospf6_lsa_header header = {
		.type = htons(origin->type),
		.id = htonl(id),
		.adv_router = origin->ospf6->router_id,
		.length = htons(stream_get_endp(stream)),
	};

	/* A copy from before a restart is in the LSDB, but nothing refreshes it. */
	if (has_body(lsa, stream) && has_body(own, stream))
		return;
	if (lsa && (own || !origin->ospf6->gr_info.finishing_restart) && must_wait(origin, lsa))
		return;

	header.seqnum = ospf6_new_ls_seqnum(header.type, header.id, header.adv_router,
					    lsdb_of(origin));
	memcpy(STREAM_DATA(stream), &header, sizeof(header));
	lsa = ospf6_lsa_create((struct ospf6_lsa_header *)STREAM_DATA(stream));
	ospf6_lsa_checksum(lsa->header);
	lsa->lsdb = lsdb_of(origin);

	ospf6_sr_debug("originating %s", lsa->name);
	ospf6_lsa_originate(origin->ospf6, lsa);
}

/* ospf6d takes a new router ID from zebra without a reset, and would refresh these for ever. */
static void flush_under_former_id(struct ospf6_sr_origin *origin)
{
	struct ospf6_lsa *own, *lsa;

	for (ALL_LSDB_TYPED(own_lsdb_of(origin), htons(origin->type), own)) {
		if (own->header->adv_router == origin->ospf6->router_id)
			continue;
		lsa = ospf6_lsdb_lookup(own->header->type, own->header->id, own->header->adv_router,
					lsdb_of(origin));
		if (lsa)
			ospf6_lsa_purge(lsa);
	}
}

/* Without drafts, flushes every LSA without waiting. */
static void flush_unwanted(struct ospf6_sr_origin *origin, const struct drafts *drafts)
{
	struct ospf6_lsa *lsa;

	flush_under_former_id(origin);

	for (ALL_LSDB_TYPED_ADVRTR(lsdb_of(origin), htons(origin->type), origin->ospf6->router_id,
				   lsa)) {
		uint32_t id = ntohl(lsa->header->id);

		if (OSPF6_LSA_IS_MAXAGE(lsa))
			continue;
		if (drafts && ((id < drafts->count && drafts->by_id[id].stream) ||
			       must_wait(origin, lsa)))
			continue;
		ospf6_sr_debug("flushing %s", lsa->name);
		ospf6_lsa_purge(lsa);
	}
}

/* RFC 8362 sections 4.3 to 4.6 */
static bool holds_one_item(uint16_t type)
{
	return type == OSPF6_LSTYPE_E_INTER_ROUTER || type == OSPF6_LSTYPE_E_INTER_PREFIX ||
	       type == OSPF6_LSTYPE_E_EXTERNAL || type == OSPF6_LSTYPE_E_NSSA;
}

void ospf6_sr_origin_commit(struct ospf6_sr_origin *origin, struct ospf6_bytes head)
{
	struct drafts drafts = { .head_size = head.length,
				 .one_item_each = holds_one_item(origin->type) };
	struct item *item;

	place_items(origin, &drafts);
	frr_each (items, &origin->items, item)
		write_item(&drafts.by_id[item->lsa_id], item, head);

	for (uint32_t id = 0; id < drafts.count; id++)
		if (drafts.by_id[id].stream)
			originate(origin, id, drafts.by_id[id].stream);
	flush_unwanted(origin, &drafts);

	for (uint32_t id = 0; id < drafts.count; id++)
		stream_free(drafts.by_id[id].stream);
	XFREE(MTYPE_TMP, drafts.by_id);
}

void ospf6_sr_origin_withdraw(struct ospf6_sr_origin *origin)
{
	flush_unwanted(origin, NULL);
}
