// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The LSAs of "show ipv6 ospf6 database", in slices. It needs no segment routing.
 */

#include <zebra.h>

#include "ospf6d/mgmt/list_lsdb.h"
#include "ospf6d/mgmt/stream.h"

/* In network order */
struct lsa_key {
	uint16_t type;
	in_addr_t router;
	uint32_t id;
};

struct listing {
	/* Which LSDB */
	uint16_t scope;
	in_addr_t area_id;
	char interface[IFNAMSIZ];

	/* Which LSAs */
	bool by_type;
	bool by_router;
	bool by_id;
	struct lsa_key wanted;
	uint16_t fcode;

	void (*show)(struct vty *vty, struct ospf6_lsa *lsa, json_object *rows, bool use_json);
	char title[128];

	bool started;
	struct lsa_key last;
};

/* Sets the scope, the area and the interface. NULL if the LSDB is nobody's. */
static struct ospf6 *name_lsdb(const struct ospf6_lsdb *lsdb, struct listing *listing)
{
	struct listnode *node, *area_node, *interface_node;
	struct ospf6_interface *oi;
	struct ospf6_area *area;
	struct ospf6 *ospf6;

	for (ALL_LIST_ELEMENTS_RO(om6->ospf6, node, ospf6)) {
		listing->scope = OSPF6_SCOPE_AS;
		if (ospf6->lsdb == lsdb)
			return ospf6;

		for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, area_node, area)) {
			listing->scope = OSPF6_SCOPE_AREA;
			listing->area_id = area->area_id;
			if (area->lsdb == lsdb)
				return ospf6;

			for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi)) {
				if (oi->lsdb != lsdb)
					continue;
				listing->scope = OSPF6_SCOPE_LINKLOCAL;
				strlcpy(listing->interface, oi->interface->name,
					sizeof(listing->interface));
				return ospf6;
			}
		}
	}
	return NULL;
}

static struct ospf6_lsdb *find_lsdb(struct ospf6 *ospf6, const struct listing *listing)
{
	struct ospf6_interface *oi;
	struct ospf6_area *area;
	struct listnode *node;

	if (listing->scope == OSPF6_SCOPE_AS)
		return ospf6->lsdb;

	area = ospf6_area_lookup(listing->area_id, ospf6);
	if (!area || listing->scope == OSPF6_SCOPE_AREA)
		return area ? area->lsdb : NULL;

	for (ALL_LIST_ELEMENTS_RO(area->if_list, node, oi))
		if (strmatch(oi->interface->name, listing->interface))
			return oi->lsdb;
	return NULL;
}

/* The first LSA from that key on, in the order of type, router and ID */
static struct ospf6_lsa *lsdb_seek(struct ospf6_lsdb *lsdb, const struct lsa_key *key, bool past_it)
{
	struct ospf6_lsa *lsa = past_it ? NULL
					: ospf6_lsdb_lookup(key->type, key->id, key->router, lsdb);

	return lsa ? lsa : ospf6_lsdb_lookup_next(key->type, key->id, key->router, lsdb);
}

static bool step(struct vty *vty, struct ospf6 *ospf6, void *state, json_object *rows)
{
	struct listing *listing = state;
	struct ospf6_lsdb *lsdb = find_lsdb(ospf6, listing);
	struct ospf6_lsa *lsa = lsdb ? lsdb_seek(lsdb, &listing->last, listing->started) : NULL;
	const struct lsa_key *wanted = &listing->wanted, *key = &listing->last;

	if (!lsa)
		return false;
	listing->started = true;
	listing->last = (struct lsa_key){ lsa->header->type, lsa->header->adv_router,
					  lsa->header->id };

	if (listing->by_type && key->type != wanted->type)
		return false;
	if (listing->by_router && key->router != wanted->router)
		return !listing->by_type;
	if ((listing->by_id && key->id != wanted->id) ||
	    (listing->fcode && ospf6_lsa_fcode(lsa) != listing->fcode))
		return true;

	if (!rows && listing->title[0]) {
		vty_out(vty, "\n        %s\n\n", listing->title);
		if (listing->show == ospf6_lsa_show_summary)
			ospf6_lsa_show_summary_header(vty);
		listing->title[0] = '\0';
	}
	listing->show(vty, lsa, rows, rows);
	return true;
}

bool ospf6_list_lsdb(struct vty *vty, const struct ospf6_lsdb_listing *request, uint16_t fcode,
		     const char *title, json_object *rows)
{
	static const struct ospf6_producer producer = { step, NULL, sizeof(struct listing) };
	struct listing listing = {
		.by_type = request->type,
		.by_router = request->adv_router,
		.by_id = request->id,
		.wanted = { request->type ? *request->type : 0,
			    request->adv_router ? *request->adv_router : 0,
			    request->id ? *request->id : 0 },
		.fcode = fcode,
		.show = request->show,
	};
	struct ospf6 *ospf6 = name_lsdb(request->lsdb, &listing);

	if (!ospf6)
		return false;

	if (listing.by_type)
		listing.last = (struct lsa_key){ listing.wanted.type, listing.wanted.router, 0 };
	strlcpy(listing.title, title, sizeof(listing.title));
	ospf6_stream(vty, ospf6, rows, &producer, &listing);
	return true;
}

static int on_lsdb_list(struct vty *vty, const struct ospf6_lsdb_listing *listing,
			json_object *rows)
{
	return ospf6_list_lsdb(vty, listing, 0, "", rows);
}

void ospf6_list_lsdb_init(void)
{
	hook_register(ospf6_lsdb_list, on_lsdb_list);
}
