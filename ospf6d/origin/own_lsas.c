// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our LSAs of one type in one scope.
 */

#include <zebra.h>

#include "ospf6d/core/slice.h"
#include "ospf6d/db/database.h"
#include "ospf6d/origin/own_lsas.h"

DEFINE_MTYPE_STATIC(OSPF6D, OSPF6_SR_ORIGIN, "OSPF6 SR originated TLV");

#define UNPLACED UINT32_MAX

/* We number our LSAs from 0, so one with a higher ID is not from this code. */
#define FORMER_ID_MAX (1U << 17)

/* On top of MinLSArrival, for the jitter between two instances on their way */
#define HOLD_MARGIN_MSEC 100U

PREDECL_RBTREE_UNIQ(items);
PREDECL_RBTREE_UNIQ(page_items);
PREDECL_DLIST(reviewed);

struct item {
	struct items_item item;
	struct page_items_item page_item;
	struct reviewed_item reviewed_item;
	struct ospf6_sr_item_key key;
	bool listed;
	bool lasting;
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
DECLARE_RBTREE_UNIQ(page_items, struct item, page_item, item_compare);
/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): an item in a list has neighbors */
DECLARE_DLIST(reviewed, struct item, reviewed_item);

/* The items of one LSA */
struct page {
	struct page_items_head items;

	/* The LSA and the size of its items. A change to the items frees the one and voids both. */
	struct stream *stream;
	size_t size;

	/* The LSDB has been seen to agree. */
	bool is_checked;
};

struct ospf6_sr_origin {
	struct ospf6 *ospf6;
	struct ospf6_area *area;
	uint16_t type;
	struct stream *scratch;

	struct items_head items;

	/* Those that go at the next commit, unless they are listed */
	struct reviewed_head reviewed;

	/* By Link State ID (darr) */
	struct page *pages;
	struct page unplaced;

	/* As of the last commit; and the LSDB has no LSA of ours that no page stands for. */
	in_addr_t router_id;
	bool has_no_strays;
};

struct ospf6_sr_origin *ospf6_sr_origin(struct ospf6_sr *sr, struct ospf6_area *area,
					uint16_t fcode)
{
	struct ospf6_sr_origin ***origins = area ? &ospf6_sr_area(area)->origins : &sr->origins;
	struct ospf6_sr_origin *origin;

	for (size_t i = 0; i < darr_len(*origins); i++)
		if (((*origins)[i]->type & OSPF6_LSTYPE_FCODE_MASK) == fcode)
			return (*origins)[i];

	origin = XCALLOC(MTYPE_OSPF6_SR_ORIGIN, sizeof(*origin));
	origin->ospf6 = sr->ospf6;
	origin->area = area;
	origin->type = OSPF6_LSTYPE_UBIT_MASK | (area ? OSPF6_SCOPE_AREA : OSPF6_SCOPE_AS) | fcode;
	origin->scratch = stream_new(OSPF6_SR_LSA_BODY_MAX);
	items_init(&origin->items);
	reviewed_init(&origin->reviewed);
	page_items_init(&origin->unplaced.items);
	darr_push(*origins, origin);
	return origin;
}

static struct page *page_of(struct ospf6_sr_origin *origin, const struct item *item)
{
	return item->lsa_id == UNPLACED ? &origin->unplaced : &origin->pages[item->lsa_id];
}

static void page_outdate(struct page *page)
{
	stream_free(page->stream);
	page->stream = NULL;
	page->is_checked = false;
}

static void item_move(struct ospf6_sr_origin *origin, struct item *item, uint32_t lsa_id)
{
	page_items_del(&page_of(origin, item)->items, item);
	item->lsa_id = lsa_id;
	page_items_add(&page_of(origin, item)->items, item);
	page_outdate(page_of(origin, item));
}

static void item_delete(struct ospf6_sr_origin *origin, struct item *item)
{
	page_outdate(page_of(origin, item));
	page_items_del(&page_of(origin, item)->items, item);
	if (reviewed_anywhere(item))
		reviewed_del(&origin->reviewed, item);
	items_del(&origin->items, item);
	XFREE(MTYPE_OSPF6_SR_ORIGIN, item->bytes);
	XFREE(MTYPE_OSPF6_SR_ORIGIN, item);
}

void ospf6_sr_origin_free(struct ospf6_sr_origin *origin)
{
	struct item *item;

	frr_each_safe (items, &origin->items, item)
		item_delete(origin, item);
	reviewed_fini(&origin->reviewed);
	items_fini(&origin->items);
	stream_free(origin->scratch);
	darr_free(origin->pages);
	XFREE(MTYPE_OSPF6_SR_ORIGIN, origin);
}

struct stream *ospf6_sr_origin_stream(struct ospf6_sr_origin *origin)
{
	stream_reset(origin->scratch);
	return origin->scratch;
}

static void review(struct ospf6_sr_origin *origin, struct item *item)
{
	if (!reviewed_anywhere(item))
		reviewed_add_tail(&origin->reviewed, item);
}

static struct page *page_get(struct ospf6_sr_origin *origin, uint32_t id)
{
	while (darr_len(origin->pages) <= id)
		page_items_init(&darr_appendz(origin->pages)->items);
	return &origin->pages[id];
}

/* A prefix keeps its Link State ID across a graceful restart (RFC 5187 section 3.1). */
static void return_to_former_lsa(struct ospf6_sr_origin *origin, struct item *item)
{
	struct prefix_ipv6 prefix = { AF_INET6, item->key.detail, item->key.address };
	uint32_t id;

	if (ospf6_sr_db_former_id(origin->ospf6->sr, origin->area, origin->type, &prefix, &id) &&
	    id < FORMER_ID_MAX) {
		page_get(origin, id);
		item_move(origin, item, id);
	}
}

static void list(struct ospf6_sr_origin *origin, const struct ospf6_sr_item_key *key,
		 size_t parent_size, bool lasting)
{
	struct item wanted = { .key = *key, .lsa_id = UNPLACED };
	struct item *item = items_find(&origin->items, &wanted);
	size_t size = stream_get_endp(origin->scratch);

	if (!item) {
		item = XMALLOC(MTYPE_OSPF6_SR_ORIGIN, sizeof(*item));
		*item = wanted;
		items_add(&origin->items, item);
		page_items_add(&origin->unplaced.items, item);
		return_to_former_lsa(origin, item);
	}
	if (item->listed)
		return;

	review(origin, item);
	item->listed = true;
	item->lasting = lasting;
	if (item->bytes && item->size == size &&
	    !memcmp(item->bytes, STREAM_DATA(origin->scratch), size))
		return;

	page_outdate(page_of(origin, item));
	item->parent_size = parent_size;
	item->size = size;
	item->bytes = XREALLOC(MTYPE_OSPF6_SR_ORIGIN, item->bytes, size);
	memcpy(item->bytes, STREAM_DATA(origin->scratch), size);
}

void ospf6_sr_origin_add(struct ospf6_sr_origin *origin, const struct ospf6_sr_item_key *key,
			 size_t parent_size)
{
	list(origin, key, parent_size, false);
}

void ospf6_sr_origin_add_lasting(struct ospf6_sr_origin *origin,
				 const struct ospf6_sr_item_key *key)
{
	list(origin, key, 0, true);
}

void ospf6_sr_origin_review(struct ospf6_sr_origin *origin, const struct ospf6_sr_item_key *first,
			    const struct ospf6_sr_item_key *last)
{
	struct item from = { .key = *first }, to = { .key = *last };

	for (struct item *item = items_find_gteq(&origin->items, &from);
	     item && item_compare(item, &to) <= 0; item = items_next(&origin->items, item))
		review(origin, item);
}

void ospf6_sr_origin_keep(struct ospf6_sr_origin *origin, uint32_t kind)
{
	struct item *item;

	frr_each (reviewed, &origin->reviewed, item)
		item->listed |= item->key.kind == kind;
}

void ospf6_sr_origins_note(struct ospf6_sr *sr, const struct ospf6_lsa *lsa)
{
	uint16_t scope = OSPF6_LSA_SCOPE(lsa->header->type);
	struct ospf6_sr_origin **origins = scope == OSPF6_SCOPE_AS ? sr->origins : NULL;
	uint32_t id = ntohl(lsa->header->id);

	if (scope == OSPF6_SCOPE_AREA)
		origins = ospf6_sr_area(lsa->lsdb->data)->origins;
	for (size_t i = 0; i < darr_len(origins); i++) {
		if (origins[i]->type != ntohs(lsa->header->type))
			continue;
		if (id < darr_len(origins[i]->pages))
			origins[i]->pages[id].is_checked = false;
		else
			origins[i]->has_no_strays = false;
	}
}

static void drop_unlisted(struct ospf6_sr_origin *origin)
{
	struct item *item;

	frr_each_safe (reviewed, &origin->reviewed, item) {
		if (!item->listed) {
			item_delete(origin, item);
			continue;
		}
		item->listed = false;
		if (item->lasting)
			reviewed_del(&origin->reviewed, item);
	}
}

static bool shares_parent(const struct item *item, const struct item *other)
{
	return other && item->parent_size &&
	       !memcmp(item->key.group, other->key.group, sizeof(item->key.group));
}

/* What the item adds to an LSA in which "other" is of its group, if any is */
static size_t added_size(const struct item *item, const struct item *other)
{
	return item->size - (shares_parent(item, other) ? item->parent_size : 0);
}

/* RFC 8362 sections 4.3 to 4.6 */
static bool holds_one_item(uint16_t type)
{
	return type == OSPF6_LSTYPE_E_INTER_ROUTER || type == OSPF6_LSTYPE_E_INTER_PREFIX ||
	       type == OSPF6_LSTYPE_E_EXTERNAL || type == OSPF6_LSTYPE_E_NSSA;
}

/* Items keep their LSA while they fit. */
static void measure(struct ospf6_sr_origin *origin, struct page *page, size_t room)
{
	const struct item *last = NULL;
	struct item *item;

	page->size = 0;
	frr_each_safe (page_items, &page->items, item) {
		if (last &&
		    (holds_one_item(origin->type) || page->size + added_size(item, last) > room)) {
			item_move(origin, item, UNPLACED);
			continue;
		}
		page->size += added_size(item, last);
		last = item;
	}
}

static bool try_place(struct ospf6_sr_origin *origin, uint32_t id, struct item *item, size_t room)
{
	struct page *page = page_get(origin, id);
	size_t size = item->size;

	if (item->parent_size) {
		struct item group = {};

		memcpy(group.key.group, item->key.group, sizeof(group.key.group));
		size = added_size(item, page_items_find_gteq(&page->items, &group));
	}
	if (page_items_count(&page->items) &&
	    (holds_one_item(origin->type) || page->size + size > room))
		return false;

	page->size += size;
	item_move(origin, item, id);
	return true;
}

/* The others go into the first with room. One of the same size need not look any earlier. */
static void place_items(struct ospf6_sr_origin *origin, size_t room)
{
	size_t last_size = 0;
	struct item *item;
	uint32_t id;

	for (id = 0; id < darr_len(origin->pages); id++)
		if (!origin->pages[id].stream && !origin->pages[id].is_checked)
			measure(origin, &origin->pages[id], room);

	id = 0;
	frr_each_safe (page_items, &origin->unplaced.items, item) {
		if (!holds_one_item(origin->type) && (item->size < last_size || item->parent_size))
			id = 0;
		last_size = item->size;
		while (!try_place(origin, id, item, room))
			id++;
	}
}

static void write_page(struct page *page, struct ospf6_bytes head)
{
	const struct item *last = NULL;
	size_t open_parent = 0;
	struct item *item;

	page->stream = stream_new(OSPF6_LSA_HEADER_SIZE + head.length + page->size);
	stream_put(page->stream, NULL, OSPF6_LSA_HEADER_SIZE + head.length);
	frr_each (page_items, &page->items, item) {
		size_t size = added_size(item, last);

		if (size == item->size)
			open_parent = stream_get_endp(page->stream);
		stream_put(page->stream, item->bytes + item->size - size, size);
		if (item->parent_size)
			ospf6_tlv_close(page->stream, open_parent);
		last = item;
	}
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

/* It is flushed for now, and ospf6d will bring it back with the first sequence number. */
static bool is_wrapping(const struct ospf6_lsa *lsa)
{
	return lsa && CHECK_FLAG(lsa->flag, OSPF6_LSA_SEQWRAPPED);
}

/* False if it has to wait. */
static bool originate(struct ospf6_sr_origin *origin, uint32_t id, struct stream *stream)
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
	if ((has_body(lsa, stream) || is_wrapping(lsa)) && has_body(own, stream))
		return true;
	if (lsa && (own || !origin->ospf6->gr_info.finishing_restart) && must_wait(origin, lsa))
		return false;

	header.seqnum = ospf6_new_ls_seqnum(header.type, header.id, header.adv_router,
					    lsdb_of(origin));
	memcpy(STREAM_DATA(stream), &header, sizeof(header));
	lsa = ospf6_lsa_create((struct ospf6_lsa_header *)STREAM_DATA(stream));
	ospf6_lsa_checksum(lsa->header);
	lsa->lsdb = lsdb_of(origin);

	ospf6_sr_debug("originating %s", lsa->name);
	ospf6_lsa_originate(origin->ospf6, lsa);
	return true;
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

/* The LSA may be NULL. False if it has to wait. */
static bool flush(struct ospf6_sr_origin *origin, struct ospf6_lsa *lsa, bool may_wait)
{
	if (!lsa || (OSPF6_LSA_IS_MAXAGE(lsa) && !is_wrapping(lsa)))
		return true;
	if (may_wait && must_wait(origin, lsa))
		return false;

	ospf6_sr_debug("flushing %s", lsa->name);
	ospf6_lsa_purge(lsa);
	return true;
}

/* Those with an ID from "first" on. False if any has to wait. */
static bool flush_from(struct ospf6_sr_origin *origin, uint32_t first, bool may_wait)
{
	struct ospf6_lsa *lsa;
	bool all = true;

	flush_under_former_id(origin);
	for (ALL_LSDB_TYPED_ADVRTR(lsdb_of(origin), htons(origin->type), origin->ospf6->router_id,
				   lsa))
		if (ntohl(lsa->header->id) >= first)
			all = flush(origin, lsa, may_wait) && all;
	return all;
}

/* False if it has to wait. */
static bool commit_page(struct ospf6_sr_origin *origin, uint32_t id, struct ospf6_bytes head)
{
	struct page *page = &origin->pages[id];

	if (!page_items_count(&page->items))
		return flush(origin, find_lsa(origin, id, lsdb_of(origin)), true);

	if (!page->stream)
		write_page(page, head);
	if (head.length)
		memcpy(STREAM_DATA(page->stream) + OSPF6_LSA_HEADER_SIZE, head.data, head.length);
	return originate(origin, id, page->stream);
}

void ospf6_sr_origin_commit(struct ospf6_sr_origin *origin, struct ospf6_bytes head)
{
	struct ospf6_sr *sr = origin->ospf6->sr;
	bool is_new_router = origin->router_id != origin->ospf6->router_id;

	origin->router_id = origin->ospf6->router_id;
	for (uint32_t id = 0; (is_new_router || head.length) && id < darr_len(origin->pages); id++)
		origin->pages[id].is_checked = false;

	drop_unlisted(origin);
	place_items(origin, OSPF6_SR_LSA_BODY_MAX - head.length);
	if (is_new_router || !origin->has_no_strays)
		origin->has_no_strays = flush_from(origin, darr_len(origin->pages), true);

	for (uint32_t id = 0; id < darr_len(origin->pages); id++) {
		if (origin->pages[id].is_checked)
			continue;

		origin->pages[id].is_checked = commit_page(origin, id, head);
		if (!head.length && ospf6_slice_is_over(&sr->origin_slice)) {
			ospf6_sr_originate_later(sr, 0);
			break;
		}
	}
}

void ospf6_sr_origins_withdraw(struct ospf6_sr *sr, struct ospf6_area *area)
{
	/* Also those not listed yet, since the LSDB may have some from before a restart */
	static const uint16_t fcodes[] = { OSPF6_FCODE_RI,	       OSPF6_FCODE_LOCATOR,
					   OSPF6_FCODE_E_ROUTER,       OSPF6_FCODE_E_INTER_ROUTER,
					   OSPF6_FCODE_E_INTRA_PREFIX, OSPF6_FCODE_E_INTER_PREFIX,
					   OSPF6_FCODE_E_NSSA,	       OSPF6_FCODE_E_EXTERNAL };

	for (size_t i = 0; !ospf6_sr_is_frozen(sr) && i < array_size(fcodes); i++)
		flush_from(ospf6_sr_origin(sr, area, fcodes[i]), 0, false);
}
